/* A layout says at which parameters the samples lie. */
#pragma once

#include "base/numeric.h"
#include "spline/subdomain.h"

/* Where a rank's lines lie in a grid that is spread over ranks. */
typedef struct mfa_subgrid {
  mfa_halo *halo; /* null if the lines are the whole grid's; the rest is then 0 */
  size_t count[3];
  const double *at[3];
  size_t first[3], end[3]; /* of the rank's lines, among those */
  mfa_extent own;          /* among its lines, and among the spans that have their numbers */
} mfa_subgrid;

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
  bool is_cut;     /* the mesh looks like a cut through the cells of a volume */
  mfa_subgrid whole;
} mfa_layout;

/* For the entries of an array over the lines, the spans or the control points. */
static inline bool mfa_layout_owns(const mfa_layout *layout, const size_t index[3]) {
  return !layout->whole.halo || mfa_extent_has(&layout->whole.own, index[0], index[1], index[2]);
}

/* Free the layout even on failure. For a mesh, this only checks and counts its points. */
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

static inline size_t mfa_spans_along(const mfa_fit_options *options, int axis) {
  return axis < 2 ? options->spans[axis] : options->w.spans;
}

/* In samples. The options' `smoothing` is the least along any axis. */
static inline double mfa_smoothing_along(const mfa_fit_options *options, int axis) {
  return mfa_max(options->smoothing_along[axis], options->smoothing);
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
