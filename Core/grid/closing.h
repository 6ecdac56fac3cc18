/* Finds where a grid closes on itself: its seams and poles. */
#pragma once

#include "grid/data.h"

/* Starts out as all zeros, which is an open grid. */
typedef struct mfa_closing {
  bool periodic[3], pole[3][2];
  int around;      /* the axis that goes round the poles */
  bool closed[3];  /* the points themselves repeat, and are not shifted by a period */
  bool in_degrees; /* it is on their sphere that they close */
  size_t lines[3]; /* that are not repeats of others */
  double domain[3][2];
  bool between[3][2]; /* that end of the domain lies between two lines */
} mfa_closing;

mfa_status mfa_find_closing(const mfa_data *grid, mfa_closure closure, mfa_closing *closing,
                            mfa_error *error);

/* Whether the grid goes on past an end. A pole that it does not go round is only a corner. */
static inline bool mfa_goes_on(const mfa_closing *closing, int axis, int end) {
  return closing->periodic[axis] ||
         (closing->pole[axis][end] && closing->periodic[closing->around]);
}

static inline bool mfa_closes(const mfa_closing *closing) {
  return closing->periodic[0] || closing->periodic[1] || closing->periodic[2];
}
