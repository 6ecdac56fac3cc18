/* Fits samples that have been read, by the faithful fit or by least squares. */
#pragma once

#include "grid/closing.h"
#include "spline/model.h"

/* The data and the closing are those of the samples, and the options have been adopted. `nodes` is
 * null for a whole grid; for a subdomain it says which lines the fit holds after smoothing. */
mfa_status mfa_fit_data(const mfa_samples *samples, const mfa_fit_options *options, mfa_data *data,
                        const mfa_closing *closing, const mfa_subgrid *nodes, mfa_model **model,
                        mfa_error *error);
