/* Every feature is the zero set of some function h. This sets h up over a grid of spans. */
#pragma once

#include "features/zero/metric.h"
#include "features/zero/plateau.h"
#include "features/zero/rules.h"
#include "features/zero/unresolved.h"

/* Of the largest coordinate: positions that are closer may be one. */
#define MFA_RESOLUTION (4 * DBL_EPSILON)

/* What h does across a knot line: at a kink its gradient jumps, and at a wall h itself. Curves end
 * at a wall, and the domain's border is one too. */
typedef enum mfa_continuity { MFA_SMOOTH, MFA_KINK, MFA_WALL } mfa_continuity;

/* Values and lengths are divided by powers of two near their size, so that nothing overflows and
 * no decision depends on units. */
typedef struct mfa_zero {
  const mfa_feature_rules *rules;
  int degree; /* of the fields' Bezier forms */
  int order;  /* of h's patches */
  int field_count;
  const mfa_field *field[2];
  const mfa_implicit *implicit; /* if set, the fields only supply the grid of cells */
  bool along_contour;
  mfa_plateaus plateaus; /* at the levels, if there are any */

  const mfa_spans *spans[2][2]; /* by field, then axis; both fields have the same breaks */
  mfa_spans merged[2][2];       /* their storage, unless they are the fields' own */
  /* That of f, less a cap around each pole. A cap's rim is a border to all that works on spans. */
  double domain[4];
  bool capped[2][2];
  uint8_t *continuity[2]; /* an mfa_continuity for each break */
  size_t inner_walls;

  mfa_metric_kind metric_kind;
  bool in_degrees; /* curves are measured on the sphere, whether or not h depends on the metric */
  mfa_metric_net metric;          /* only if h depends on it and it varies */
  double length[2];               /* scaled length per unit of u and v, in the metric */
  double cosine, metric_roundoff; /* of a flat metric, as the geometry has them */
  double length_unit, residual_unit, strength_unit;
  double resolution[2]; /* parameters closer than this may map to one point */
  double to_power[MFA_FIELD_PATCH], from_power[MFA_FIELD_PATCH];
  double power_bounds[MFA_FIELD_PATCH]; /* of mfa_power_bound */
  double h_from_power[MFA_MAX_PATCH];   /* with a metric that varies */

  const mfa_patch_kernels *patch;       /* for h */
  const mfa_patch_kernels *field_patch; /* for f and g */
  const mfa_field_kernels *algebra;
  const mfa_feature_kernels *point;
  const mfa_lane_kernels *lane;
  const mfa_level_kernels *level;
} mfa_zero;

/* Only a feature of two fields uses g. Of the options, this reads isa, metric and runtime. Free the
 * result even on failure. */
mfa_status mfa_zero_create(const mfa_feature_rules *rules, const mfa_field *f, const mfa_field *g,
                           const mfa_implicit *implicit, const mfa_extract_options *options,
                           mfa_zero *zero, mfa_error *error);
void mfa_zero_free(mfa_zero *zero);

static inline const mfa_spans *mfa_zero_axis(const mfa_zero *zero, int axis) {
  return zero->spans[0][axis];
}

static inline const mfa_subdomain *mfa_zero_subdomain(const mfa_zero *zero) {
  return &zero->field[0]->subdomain;
}

/* Whether this rank answers for a span, or for a place in span coordinates. */
static inline bool mfa_zero_owns_span(const mfa_zero *zero, size_t i, size_t j) {
  return mfa_extent_has(&mfa_zero_subdomain(zero)->own, i, j, 0);
}
static inline bool mfa_zero_owns(const mfa_zero *zero, const double at[2]) {
  return mfa_zero_owns_span(zero, mfa_spans_index(zero->spans[0][0], at[0]),
                            mfa_spans_index(zero->spans[0][1], at[1]));
}

/* The spans that this rank works on, and so many more around them. */
static inline mfa_extent mfa_zero_near(const mfa_zero *zero, size_t more) {
  return mfa_extent_widened(mfa_zero_subdomain(zero)->near, more,
                            (size_t[]){zero->spans[0][0]->count, zero->spans[0][1]->count, 1});
}

/* That of f, on a span that may be one step outside a periodic axis. */
static inline const mfa_span_basis *mfa_zero_basis(const mfa_zero *zero, int axis, size_t index) {
  const mfa_spans *spans = mfa_zero_axis(zero, axis);
  return &spans->basis[mfa_spans_wrap(spans, index)];
}

/* Moves span coordinates by whole periods, to be nearest to a place. */
static inline void mfa_zero_bring_near(const mfa_zero *zero, const double place[2], double at[2]) {
  for (int a = 0; a < 2; a++)
    at[a] += mfa_spans_shift(mfa_zero_axis(zero, a), at[a], place[a]);
}

/* Whether all the fields are known at a point, given in f's parameters. */
bool mfa_zero_holds(const mfa_zero *zero, const double at[2]);
/* The box and the edge are in the coordinates of one span. */
mfa_coverage mfa_zero_cover(const mfa_zero *zero, const size_t span[2], const mfa_box *box);

/* Carries a parameter from one field's domain to the same place in another's. */
static inline double mfa_carry(const mfa_field *from, const mfa_field *to, size_t axis, double t) {
  const double *a = from->domain + 2 * axis, *b = to->domain + 2 * axis;
  return a[0] == b[0] && a[1] == b[1] ? t : b[0] + (t - a[0]) / (a[1] - a[0]) * (b[1] - b[0]);
}

/* pair.c: whether two fields have the same degrees, knots and domain. */
bool mfa_same_basis(const mfa_field *f, const mfa_field *g);

/* Checks that f and g cover one domain, and gives them the same spans if their knots differ. */
mfa_status mfa_pair_fields(mfa_zero *zero, mfa_error *error);
