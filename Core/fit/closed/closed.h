/* Grids that close on themselves. Their samples are continued across each seam and pole, either fit
 * takes that as an open grid, and its net is cut back to one that closes exactly. */
#pragma once

#include "fit/faithful/faithful.h"

/* Starts out as all zeros, which is an open grid. */
typedef struct mfa_closing {
  bool periodic[2], pole[2][2];
  bool closed[2];  /* the points themselves repeat, and are not shifted by a period */
  bool in_degrees; /* it is on their sphere that they close */
  size_t lines[2]; /* that are not repeats of others */
  double domain[2][2];
  bool between[2][2]; /* that end of the domain lies between two lines */
} mfa_closing;

mfa_status mfa_find_closing(const mfa_data *grid, mfa_closure closure, mfa_closing *closing,
                            mfa_error *error);

/* Whether the grid goes on past an end. A pole that it does not go round is only a corner. */
static inline bool mfa_goes_on(const mfa_closing *closing, int axis, int end) {
  return closing->periodic[axis] || (closing->pole[axis][end] && closing->periodic[1 - axis]);
}

/* Free the result even on failure, which is only for want of memory. */
bool mfa_pad(const mfa_data *grid, const mfa_closing *closing, const mfa_fit_options *options,
             mfa_data *padded);

/* Cuts an axis of a model back to the domain. False for want of memory. */
bool mfa_crop(const mfa_closing *closing, int axis, mfa_model *model);

/* Makes the fields smooth at the poles of a model that is cropped across them, but not yet around.
 * `reach` is how far smoothing has blurred the samples, in parameters. False for want of memory. */
bool mfa_smooth_poles(const mfa_data *grid, const mfa_closing *closing, const mfa_limits *limits,
                      int axis, double reach, mfa_model *model);
