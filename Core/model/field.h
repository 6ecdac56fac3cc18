/* The inside of a field. */
#pragma once

#include "model/geometry.h"
#include "model/mask.h"
#include "model/spans.h"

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
  double (*range)[2]; /* least and greatest control value of each span */
  mfa_geometry geometry;
  mfa_mask mask;
};

/* Whether a derivative of order `up_to` or less jumps, beyond rounding, across the line at which
 * the spans whose control points start at `before` and `after` meet. That may be the seam. */
bool mfa_field_jumps(const mfa_field *field, int axis, size_t before, size_t after, int up_to);

/* Of samples to a span. */
mfa_status mfa_check_ratio(int ratio, mfa_error *error);
