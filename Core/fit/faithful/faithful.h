/* The faithful fit is a local one with a span for each sample, which keeps the samples' shape. */
#pragma once

#include "fit/faithful/limits.h"
#include "fit/shared/solve.h"

/* Fits a grid, with limits for each field. The spline's own blur is undone only as far as
 * `options->smoothing` does not ask for it. The model has no masks or reports yet. */
mfa_status mfa_fit_faithful(const mfa_data *grid, const mfa_limits *limits,
                            const mfa_fit_options *options, mfa_model **model, mfa_error *error);
