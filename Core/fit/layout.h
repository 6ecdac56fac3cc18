/* Where the samples lie among the parameters. */
#pragma once

#include "base/error.h"
#include "mfa/fit.h"

typedef struct mfa_layout {
  size_t total;
  /* The grid's lines. A mesh gets a grid of the same density, which only places the knots. A
   * surface has one line along w, at 0. */
  size_t count[3];
  double *at[3];
  double (*scattered)[2]; /* a mesh's parameters; null for a grid */
  double frame[4][3];     /* origin, du, dv, dw */
  double *coordinates[3]; /* of a curvilinear grid, to be fitted; otherwise null */
  double spacing;         /* its mean distance between samples */
  /* Along a padded axis, the lines go on past the model's domain, whose ends are at these numbers
   * of lines. */
  bool padded[3], periodic[3];
  double inner[3][2];
  double *heights; /* of a mesh's samples above the frame, unless it is flat */
} mfa_layout;

/* Free the layout even on failure. */
mfa_status mfa_layout_create(const mfa_samples *samples, const mfa_fit_options *options,
                             mfa_layout *layout, mfa_error *error);
void mfa_layout_free(mfa_layout *layout);

/* Such as "3 x 4", for a message. */
typedef struct mfa_counts_text {
  char text[72];
} mfa_counts_text;
mfa_counts_text mfa_describe_counts(const size_t count[3], int dimension);

static inline int mfa_layout_dimension(const mfa_layout *layout) {
  return layout->count[2] > 1 ? 3 : 2;
}
static inline int mfa_degree_along(const mfa_fit_options *options, int axis) {
  return axis < 2            ? options->degree[axis]
         : options->w.degree ? options->w.degree
                             : options->degree[1];
}

/* In lines: the ends of the model's domain along an axis. */
static inline double mfa_inner_end(const mfa_layout *layout, int axis, int end) {
  return layout->padded[axis] ? layout->inner[axis][end]
         : end                ? (double)layout->count[axis] - 1
                              : 0;
}
static inline double mfa_inner_length(const mfa_layout *layout, int axis) {
  return mfa_inner_end(layout, axis, 1) - mfa_inner_end(layout, axis, 0);
}
