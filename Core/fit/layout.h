/* Where the samples lie in the parameter plane. */
#pragma once

#include "base/error.h"
#include "mfa/fit.h"

typedef struct mfa_layout {
  size_t total;
  /* The grid's lines. A mesh gets a grid of the same density, which only places the knots. */
  size_t count[2];
  double *at[2];
  double (*scattered)[2]; /* a mesh's parameters; null for a grid */
  double frame[3][3];     /* origin, du, dv */
  double *coordinates[3]; /* of a curvilinear grid, to be fitted; otherwise null */
  double spacing;         /* its mean distance between samples */
  /* Along a padded axis, the lines go on past the model's domain, whose ends are at these numbers
   * of lines. */
  bool padded[2], periodic[2];
  double inner[2][2];
  double *heights; /* of a mesh's samples above the frame, unless it is flat */
} mfa_layout;

/* Free the layout even on failure. */
mfa_status mfa_layout_create(const mfa_samples *samples, const int degree[2], mfa_layout *layout,
                             mfa_error *error);
void mfa_layout_free(mfa_layout *layout);

/* In lines: the ends of the model's domain along an axis. */
static inline double mfa_inner_end(const mfa_layout *layout, int axis, int end) {
  return layout->padded[axis] ? layout->inner[axis][end]
         : end                ? (double)layout->count[axis] - 1
                              : 0;
}
static inline double mfa_inner_length(const mfa_layout *layout, int axis) {
  return mfa_inner_end(layout, axis, 1) - mfa_inner_end(layout, axis, 0);
}
