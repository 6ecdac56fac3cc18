/* Gaussian smoothing of a grid, onto fewer lines as it grows. */
#pragma once

#include "distribute/plan.h"

/* For a faithful fit, this leaves out the blur that its spline will add. For least squares it keeps
 * all the lines. Free the result even on failure. The plan is null unless the grid is a subdomain. */
mfa_status mfa_smooth(const mfa_data *grid, const mfa_fit_options *options, const mfa_plan *plan,
                      mfa_data *smoothed, mfa_error *error);
