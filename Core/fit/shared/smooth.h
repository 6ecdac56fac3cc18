/* Smooths a grid with a Gaussian. The wider that is, the fewer lines the result needs. */
#pragma once

#include "grid/data.h"

/* For a faithful fit, this leaves out the blur that its spline will add. For least squares it keeps
 * all the lines. Free the result even on failure. `nodes` says which of the smoothed grid a
 * subdomain holds, and is null for a whole grid. */
mfa_status mfa_smooth(const mfa_data *grid, const mfa_fit_options *options,
                      const mfa_subgrid *nodes, mfa_data *smoothed, mfa_error *error);
