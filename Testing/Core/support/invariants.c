#include "invariants.h"

#include <stdio.h>

/* In spans. Near a junction the gradient of h vanishes, and rounding moves the curve further. */
#define ON_CURVE 1e-8
#define NEAR_JUNCTION 1e-3

static const char *describe(const char *fault, const double at[2], double amount) {
  static char text[256];
  (void)snprintf(text, sizeof text, "%s at (%.12g, %.12g), by %g", fault, at[0], at[1], amount);
  return text;
}

/* h and its gradient by the paper's formulas, from plain B-spline evaluation. */
static double zero_function(const subject *s, const double at[2], double gradient[2]) {
  double f[MFA_JET_SIZE], g[MFA_JET_SIZE];
  mfa_field_evaluate(s->f, at[0], at[1], f);
  const double x = f[MFA_FU], y = f[MFA_FV], xx = f[MFA_FUU], xy = f[MFA_FUV], yy = f[MFA_FVV];
  if (s->feature == MFA_CONTOUR) {
    gradient[0] = x;
    gradient[1] = y;
    return f[MFA_F] - s->level;
  }
  if (s->feature == MFA_JACOBI_SET) {
    mfa_field_evaluate(s->g, at[0], at[1], g);
  } else {
    g[MFA_FU] = 2 * (xx * x + xy * y);
    g[MFA_FV] = 2 * (xy * x + yy * y);
    g[MFA_FUU] = 2 * (xx * xx + f[MFA_FUUU] * x + f[MFA_FUUV] * y + xy * xy);
    g[MFA_FUV] = 2 * (f[MFA_FUUV] * x + xx * xy + f[MFA_FUVV] * y + xy * yy);
    g[MFA_FVV] = 2 * (f[MFA_FUVV] * x + xy * xy + yy * yy + f[MFA_FVVV] * y);
  }
  gradient[0] = x * g[MFA_FUV] + g[MFA_FV] * xx - y * g[MFA_FUU] - g[MFA_FU] * xy;
  gradient[1] = x * g[MFA_FVV] + g[MFA_FV] * xy - y * g[MFA_FUV] - g[MFA_FU] * yy;
  return x * g[MFA_FV] - y * g[MFA_FU];
}

/* Coordinates in which every span is a unit square. Returns the distance to the border. */
static double to_spans(const subject *s, const double at[2], double out[2], double width[2]) {
  double inside = INFINITY;
  for (int a = 0; a < 2; a++) {
    const double *breaks;
    const size_t count = mfa_field_spans(s->f, a, &breaks);
    size_t k = 0;
    while (k + 1 < count && breaks[k + 1] <= at[a])
      k++;
    width[a] = breaks[k + 1] - breaks[k];
    out[a] = (double)k + (at[a] - breaks[k]) / width[a];
    inside = fmin(inside, fmin(out[a], (double)count - out[a]));
  }
  return inside;
}

static bool is_near_junction(const subject *s, const curves *c, const double at[2],
                             const double width[2]) {
  for (size_t k = 0; k < c->summary.point_count; k++) {
    const double *other = c->data.parameters + 2 * k;
    /* A saddle on the border has only two of its branches. */
    const bool singular =
        c->valence[k] > 2 || c->valence[k] == 0 || c->data.node_types[k] == MFA_NODE_JUNCTION ||
        (s->feature != MFA_JACOBI_SET && c->data.node_types[k] == MFA_NODE_SADDLE);
    if (singular &&
        hypot((other[0] - at[0]) / width[0], (other[1] - at[1]) / width[1]) < NEAR_JUNCTION)
      return true;
  }
  return false;
}

static const char *check_points(const subject *s, const curves *c) {
  const bool may_end = strstr(c->warning, "jump") || c->summary.undecided_cells > 0;
  for (size_t k = 0; k < c->summary.point_count; k++) {
    double uv[2], width[2], gradient[2];
    const double *at = c->data.parameters + 2 * k, inside = to_spans(s, at, uv, width);
    const int type = c->data.node_types[k];
    if (!(inside >= 0))
      return "a point lies outside the domain";
    if (c->valence[k] % 2 && inside > 1e-7 && !(may_end && type != MFA_NODE_REGULAR))
      return describe("a loose end inside the domain", at, 0);
    if (c->valence[k] != 2 && (type == MFA_NODE_REGULAR || type == MFA_NODE_CLASS_CHANGE))
      return "a node has the type of a plain point";
    if (c->summary.undecided_cells > 0 || (may_end && type == MFA_NODE_END))
      continue; /* at a jump, evaluation may take the other side */
    const double h = zero_function(s, at, gradient),
                 slope = hypot(gradient[0] * width[0], gradient[1] * width[1]);
    if (fabs(h) > ON_CURVE * slope && !is_near_junction(s, c, at, width))
      return describe("a point is off the curve", at, fabs(h) / slope);
  }
  return NULL;
}

typedef struct segment {
  double left, end[2][2];
} segment;

static int by_left(const void *a, const void *b) {
  const double x = ((const segment *)a)->left, y = ((const segment *)b)->left;
  return (x > y) - (x < y);
}

/* Whether b's ends lie on both sides of a's line, by more than rounding. */
static bool straddles(const segment *a, const segment *b) {
  const double x = a->end[1][0] - a->end[0][0], y = a->end[1][1] - a->end[0][1];
  double side[2];
  for (int e = 0; e < 2; e++)
    side[e] = x * (b->end[e][1] - a->end[0][1]) - y * (b->end[e][0] - a->end[0][0]);
  return side[0] * side[1] < 0 && fmin(fabs(side[0]), fabs(side[1])) > 1e-11 * hypot(x, y);
}

static const char *check_segments(const subject *s, const curves *c, segment *all) {
  size_t count = 0;
  for (size_t arc = 0; arc < c->summary.arc_count; arc++)
    for (int64_t k = c->data.offsets[arc] + 1; k < c->data.offsets[arc + 1]; k++) {
      segment *added = &all[count++];
      double width[2];
      for (int e = 0; e < 2; e++)
        to_spans(s, c->data.parameters + 2 * c->data.connectivity[k - e], added->end[e], width);
      added->left = fmin(added->end[0][0], added->end[1][0]);
      const double length =
          hypot(added->end[0][0] - added->end[1][0], added->end[0][1] - added->end[1][1]);
      if (length == 0 || length * s->steps > 1 + 1e-6)
        return describe("a segment has no length, or is longer than the step", added->end[0],
                        length * s->steps);
      count -= !c->data.certified[c->summary.isolated_count + arc];
    }
  qsort(all, count, sizeof *all, by_left);
  for (size_t k = 0; k < count; k++) {
    const double right = fmax(all[k].end[0][0], all[k].end[1][0]);
    for (size_t m = k + 1; m < count && all[m].left < right; m++)
      if (fabs(all[k].end[0][1] - all[m].end[0][1]) * s->steps < 2 && straddles(&all[k], &all[m]) &&
          straddles(&all[m], &all[k]))
        return describe("two segments cross", all[k].end[0], 0);
  }
  return NULL;
}

const char *find_fault(const subject *s, const curves *c) {
  segment *all = calloc(c->summary.connectivity_count + 1, sizeof *all);
  const char *fault = check_points(s, c);
  fault = fault ? fault : check_segments(s, c, all);
  free(all);
  return fault;
}

static double distance_to(const segment *s, const double at[2]) {
  const double x = s->end[1][0] - s->end[0][0], y = s->end[1][1] - s->end[0][1];
  const double a = at[0] - s->end[0][0], b = at[1] - s->end[0][1];
  const double t = fmin(fmax((a * x + b * y) / (x * x + y * y), 0), 1);
  return sqrt((a - t * x) * (a - t * x) + (b - t * y) * (b - t * y));
}

const char *find_stray_point(const subject *s, const curves *c, const curves *dense, double limit) {
  segment *all = calloc(c->summary.connectivity_count + 1, sizeof *all);
  size_t count = 0, near = 0;
  double width[2], at[2];
  for (size_t arc = 0; arc < c->summary.arc_count; arc++)
    for (int64_t k = c->data.offsets[arc] + 1; k < c->data.offsets[arc + 1]; k++, count++)
      for (int e = 0; e < 2; e++)
        to_spans(s, c->data.parameters + 2 * c->data.connectivity[k - e], all[count].end[e], width);
  const char *fault = NULL;
  for (size_t k = dense->summary.isolated_count; k < dense->summary.point_count && !fault; k++) {
    to_spans(s, dense->data.parameters + 2 * k, at, width);
    size_t tried = 0;
    for (; tried < count && distance_to(&all[near], at) > limit; tried++)
      near = (near + 1) % count;
    fault = tried == count ? describe("the curve leaves its segments", at, limit) : NULL;
  }
  free(all);
  return fault;
}

const char *find_missed_piece(const subject *s, const curves *c) {
  enum { PROBES = 12 };
  const double *breaks[2];
  const size_t count[2] = {mfa_field_spans(s->f, 0, &breaks[0]),
                           mfa_field_spans(s->f, 1, &breaks[1])};
  for (size_t span = 0; span < count[0] * count[1]; span++) {
    const double *u = breaks[0] + span % count[0], *v = breaks[1] + span / count[0];
    double before = 0, gradient[2], distance;
    for (int k = 0; k < PROBES; k++) {
      const double t = (k + 0.37) / PROBES,
                   at[2] = {u[0] + t * (u[1] - u[0]), v[1] - 0.9 * t * (v[1] - v[0])};
      const double h = zero_function(s, at, gradient);
      if (h * before < -1e-20) {
        nearest_point(c, at[0], at[1], &distance);
        if (distance > (1.0 / PROBES + 1.0 / s->steps) * hypot(u[1] - u[0], v[1] - v[0]))
          return "a sign change has no curve near it";
      }
      before = h;
    }
  }
  return NULL;
}
