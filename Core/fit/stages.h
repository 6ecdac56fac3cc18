/* Every fit reads the caller's samples into data, and then fits that. These are those stages. */
#pragma once

#include "grid/closing.h"
#include "spline/model.h"

/* Merges nested grids, lays a mesh out in its plane, and finds where a grid closes. The data and
 * the closing start as all zeros; free the data even on failure. The subgrid is null unless the
 * samples are a subdomain. */
mfa_status mfa_read_samples(const mfa_samples *samples, const mfa_fit_options *options,
                            const mfa_subgrid *whole, mfa_data *data, mfa_closing *closing,
                            mfa_error *error);
/* nested.c: for the levels of AMR, makes the grid that has the finest lines of all, and at each
 * node the value of the finest grid that covers it. Free the result even on failure. */
mfa_status mfa_merge_nested(const mfa_samples *finest, const mfa_fit_options *options,
                            mfa_data *merged, mfa_error *error);

/* Makes the faithful fit or the one by least squares. The data and the closing are those of the
 * samples, and the options have been adopted. `nodes` is null for a whole grid; for a subdomain it
 * says which lines the fit holds after smoothing. */
mfa_status mfa_fit_data(const mfa_samples *samples, const mfa_fit_options *options, mfa_data *data,
                        const mfa_closing *closing, const mfa_subgrid *nodes, mfa_model **model,
                        mfa_error *error);
/* extrema.c: counts the extrema of the samples and of a finished model, to tell if it ripples. */
mfa_status mfa_count_extrema(const mfa_data *grid, const mfa_runtime *runtime, mfa_model *model,
                             mfa_error *error);