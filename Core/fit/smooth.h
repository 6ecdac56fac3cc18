/* Gaussian smoothing of a grid, onto fewer lines as it grows. */
#pragma once

#include "fit/data.h"

/* Where the Gaussian is cut off, in standard deviations: at 4e-6 of its height. */
#define MFA_SMOOTHING_REACH 5.0

/* The most samples that a faithful fit has to a span. */
double mfa_widest_stride(double sigma);

/* For a faithful fit, this leaves out the blur that its spline will add. For least squares it keeps
 * all the lines. Free the result even on failure. */
mfa_status mfa_smooth(const mfa_data *grid, const mfa_fit_options *options, mfa_data *smoothed,
                      mfa_error *error);
