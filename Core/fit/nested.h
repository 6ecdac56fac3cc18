/* Nested grids, such as the levels of AMR, as one. */
#pragma once

#include "grid/data.h"

/* Makes the grid that has the finest lines of all, and at each node the value of the finest grid
 * that covers it. Free the result even on failure. */
mfa_status mfa_merge_nested(const mfa_samples *finest, const mfa_fit_options *options,
                            mfa_data *merged, mfa_error *error);
