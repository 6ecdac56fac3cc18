/* The inside of a field. */
#pragma once

#include "spline/geometry.h"
#include "spline/mask.h"
#include "spline/subdomain.h"

#include <float.h>

/* The error that control values are taken to have, relative to the largest of them. A careful
 * least-squares fit of exact data leaves up to about half of this. */
#define MFA_CONTROL_ROUNDING (16 * DBL_EPSILON)

/* With local rounding, values still count as no smaller than this share of the largest. Below it,
 * the sixth powers that decide a ridge would underflow. */
#define MFA_LEAST_LOCAL 1e-28

struct mfa_field {
  mfa_axis axis[2];
  double *knots[2];
  double *values;
  double domain[4];
  double unit;    /* a power of two near the largest value; the kernels work on values / unit */
  double largest; /* magnitude of a control value */
  double sample_rounding, fit_error;
  bool local_rounding;
  bool pole[2][2]; /* the spans say whether an axis is periodic */
  int degree;      /* of both axes' Bezier forms: the higher of the two */
  mfa_spans spans[2];
  mfa_interval hull;    /* of the control values that act on its domain */
  mfa_interval *blocks; /* likewise for each tile of spans; empty outside the window */
  mfa_subdomain subdomain;
  mfa_geometry geometry;
  mfa_mask mask;
};

static inline size_t mfa_field_blocks(const mfa_field *field, int axis) {
  return (field->spans[axis].count - 1) / MFA_TILE_SPANS + 1;
}

/* The least and the greatest control value of the span whose first one is at (u, v). */
mfa_interval mfa_window_hull(const mfa_field *field, size_t u, size_t v);
static inline mfa_interval mfa_span_hull(const mfa_field *field, size_t i, size_t j) {
  return mfa_window_hull(field, field->spans[0].basis[i].first, field->spans[1].basis[j].first);
}
/* A lower bound on their difference, at a glance. */
static inline double mfa_span_relief(const mfa_field *field, size_t i, size_t j) {
  const size_t width = field->axis[0].count;
  const double *c =
      field->values + field->spans[1].basis[j].first * width + field->spans[0].basis[i].first;
  return fabs(c[(size_t)field->axis[1].degree * width + (size_t)field->axis[0].degree] - c[0]);
}

/* The control points that act on some spans. */
mfa_extent mfa_field_controls(const mfa_field *field, mfa_extent spans);

/* Whether a derivative of order `up_to` or less jumps, beyond rounding, across the line at which
 * the spans whose control points start at `before` and `after` meet. That may be the seam. */
bool mfa_field_jumps(const mfa_field *field, int axis, size_t before, size_t after, int up_to);

/* Of samples to a span. */
mfa_status mfa_check_ratio(int ratio, mfa_error *error);
