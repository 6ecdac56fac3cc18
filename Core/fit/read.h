/* The first step of every fit: the caller's samples, of whatever kind, become data. */
#pragma once

#include "grid/closing.h"

/* Merges nested grids, lays a mesh out in its plane, and finds where a grid closes. The data and
 * the closing start as all zeros; free the data even on failure. The subgrid is null unless the
 * samples are a subdomain. */
mfa_status mfa_read_samples(const mfa_samples *samples, const mfa_fit_options *options,
                            const mfa_subgrid *whole, mfa_data *data, mfa_closing *closing,
                            mfa_error *error);
