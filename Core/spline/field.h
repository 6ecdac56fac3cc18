/* A field is one scalar B-spline with its geometry and its mask. The same type serves surfaces and
 * volumes. A surface's third axis is flat: it has one control point and one span. */
#pragma once

#include "mfa/volume.h"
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
  int dimension;
  mfa_axis axis[3];
  double *knots[3];
  double *values; /* with room for one more vector */
  double domain[6];
  double unit;    /* a power of two near the largest value; the kernels work on values / unit */
  double largest; /* magnitude of a control value */
  double sample_rounding, fit_error;
  bool local_rounding;
  bool pole[3][2];      /* the spans say whether an axis is periodic */
  int around_poles;     /* in a volume, the periodic axis that goes round them */
  bool creased_seam[3]; /* in a volume, the slope jumps across it */
  int degree;           /* of the Bezier forms along all axes: the highest of their degrees */
  mfa_spans spans[3];
  /* In a volume, the spans are cut further at the edges of the mask; see bricks.h. A surface's
   * bricks are its spans. */
  mfa_spans bricks[3];
  size_t *mask_node[3]; /* the node of a volume's mask that each brick lies in */
  double jump;          /* the most by which a volume differs between the sides of a plane */
  size_t tiles[3];
  mfa_interval hull;        /* of the control values that act on the domain */
  mfa_interval *tile_range; /* likewise for each tile; empty outside the subdomain */
  mfa_subdomain subdomain;
  mfa_geometry geometry;
  mfa_mask mask;
};

/* Makes the field of a net whose dimension is the given one, or any if that is 0. The sibling may
 * be null; see mfa_field_create_sibling. */
mfa_status mfa_field_of_net(const mfa_field *sibling, const mfa_net *given, int dimension,
                            mfa_field **field, mfa_error *error);

/* The public functions for values, ranges, spans, samples and images take either dimension. These
 * two do as well, while mfa_field_position and mfa_field_evaluate are for surfaces. */
void mfa_field_place(const mfa_field *field, const double *parameters, double xyz[3]);
mfa_volume_jet mfa_field_hessian(const mfa_field *field, const double *parameters);

static inline size_t mfa_tile_side(int dimension) {
  return dimension == 3 ? MFA_BRICK_TILE : MFA_TILE_SPANS;
}
static inline size_t mfa_field_tile_count(const mfa_field *field) {
  return field->tiles[0] * field->tiles[1] * field->tiles[2];
}
mfa_extent mfa_tile_bricks(const mfa_field *field, size_t tile);

static inline bool mfa_extent_has_tile(const mfa_extent *extent, const mfa_field *field,
                                       size_t tile) {
  const mfa_extent bricks = mfa_tile_bricks(field, tile);
  return mfa_extent_has(extent, bricks.first[0], bricks.first[1], bricks.first[2]);
}

static inline bool mfa_field_is_periodic(const mfa_field *field) {
  return field->spans[0].periodic || field->spans[1].periodic || field->spans[2].periodic;
}
/* Whether an axis has a seam that is two sides of the picture, as that of a periodic box is. */
static inline bool mfa_field_is_cut(const mfa_field *field, int axis) {
  return field->spans[axis].periodic && !field->geometry.closed[axis];
}

/* Whether a derivative of order `up_to` or less jumps, beyond rounding, across the line at which
 * the spans whose control points start at `before` and `after` meet. That may be the seam. */
bool mfa_field_jumps(const mfa_field *field, int axis, size_t before, size_t after, int up_to);

/* The rest is for surfaces. */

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

/* Of samples to a span. */
mfa_status mfa_check_ratio(int ratio, mfa_error *error);
