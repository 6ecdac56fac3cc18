/* Fits grids that close on themselves. Their samples are continued across each seam and pole,
 * either fit takes that as an open grid, and its net is cut back to one that closes exactly. */
#pragma once

#include "fit/faithful/faithful.h"
#include "grid/closing.h"

/* Free the result even on failure, which is only for want of memory. */
bool mfa_pad(const mfa_data *grid, const mfa_closing *closing, const mfa_fit_options *options,
             mfa_data *padded);

/* Cuts an axis of a model back to the domain. False for want of memory. */
bool mfa_crop(const mfa_closing *closing, int axis, mfa_model *model);

/* Makes the fields smooth at the poles of a model that is cropped across them, but not yet around.
 * `reach` is how far smoothing has blurred the samples, in parameters. False for want of memory. */
bool mfa_smooth_poles(const mfa_data *grid, const mfa_closing *closing, const mfa_limits *limits,
                      int axis, double reach, mfa_model *model);
