/* Runs the fit that the options ask for, on a whole grid or on one subdomain of it. */
#pragma once

#include "fit/interpolating/interpolant.h"

/* The options have been adopted. `held` says which of the whole grid's samples these are, and
 * `nodes` is as for mfa_fit_data. Both are null for a whole grid. */
mfa_status mfa_fit_subgrid(const mfa_samples *samples, const mfa_fit_options *options,
                           const mfa_subgrid *held, const mfa_subgrid *nodes, mfa_model **model,
                           mfa_error *error);

/* Adopts a caller's samples and options for the interpolating fit. */
mfa_status mfa_interpolant_adopt(const mfa_samples *given_samples,
                                 const mfa_fit_options *given_options, mfa_samples *samples,
                                 mfa_fit_options *options, mfa_error *error);
mfa_status mfa_interpolate_subgrid(const mfa_samples *samples, const mfa_fit_options *options,
                                   const mfa_subgrid *held, mfa_interpolant **interpolant,
                                   mfa_error *error);
