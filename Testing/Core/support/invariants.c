#include "invariants.h"

#include <stdio.h>

/* In spans. Near a junction the gradient of h vanishes, and rounding moves the curve further. */
#define ON_CURVE 1e-8
#define NEAR_JUNCTION 1e-3
#define NOISY_JUNCTION 0.05
#define ON_CURVE_IF_THIN 1e-6
/* Of its terms: a sum whose sign neither rounding nor that distance can have changed. */
#define CLEAR 1e-5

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

static bool is_on_knot_line(const double spans[2]) {
  return fmin(fabs(spans[0] - round(spans[0])), fabs(spans[1] - round(spans[1]))) <
         ON_CURVE_IF_THIN;
}

/* How many of the four corners of a tiny box around a point are known. */
static int known_corners(const subject *s, const double at[2], const double width[2]) {
  int known = 0;
  for (int k = 0; k < 4; k++) {
    const double corner[2] = {at[0] + (k % 2 ? ON_CURVE : -ON_CURVE) * width[0],
                              at[1] + (k / 2 ? ON_CURVE : -ON_CURVE) * width[1]};
    double f, g = 0;
    mfa_field_values(s->f, corner, 1, &f, 1);
    if (s->feature == MFA_JACOBI_SET)
      mfa_field_values(s->g, corner, 1, &g, 1);
    known += !isnan(f + g);
  }
  return known;
}

static bool is_near_junction(const subject *s, const curves *c, const double at[2],
                             const double width[2]) {
  for (size_t k = 0; k < c->summary.point_count; k++) {
    const double *other = c->data.parameters + 2 * k;
    /* A crossing on the border has only two of its branches. */
    const bool singular =
        c->valence[k] > 2 || c->valence[k] == 0 || c->data.node_types[k] == MFA_NODE_JUNCTION ||
        (s->feature != MFA_JACOBI_SET && c->data.node_types[k] == MFA_NODE_SADDLE) ||
        (s->feature == MFA_RIDGE_VALLEY &&
         (c->data.node_types[k] == MFA_NODE_MINIMUM || c->data.node_types[k] == MFA_NODE_MAXIMUM));
    if (singular && hypot((other[0] - at[0]) / width[0], (other[1] - at[1]) / width[1]) <
                        (s->noisy ? NOISY_JUNCTION : NEAR_JUNCTION))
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
    if (c->valence[k] % 2 && inside > 1e-7 && !(may_end && type != MFA_NODE_REGULAR) &&
        known_corners(s, at, width) == 4)
      return describe("a loose end inside the domain", at, 0);
    if (c->valence[k] != 2 && (type == MFA_NODE_REGULAR || type == MFA_NODE_CLASS_CHANGE))
      return "a node has the type of a plain point";
    if (c->summary.undecided_cells > 0 || (may_end && type == MFA_NODE_END))
      continue; /* at a jump, evaluation may take the other side */
    const double h = zero_function(s, at, gradient),
                 slope = hypot(gradient[0] * width[0], gradient[1] * width[1]);
    if (fabs(h) > (s->thin ? ON_CURVE_IF_THIN : ON_CURVE) * slope &&
        !((s->noisy || s->thin) && is_on_knot_line(uv)) && !is_near_junction(s, c, at, width))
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
      const bool certified = c->data.certified[c->summary.isolated_count + arc];
      const double *a = c->data.parameters + 2 * c->data.connectivity[k - 1],
                   *b = c->data.parameters + 2 * c->data.connectivity[k];
      const double middle[2] = {(a[0] + b[0]) / 2, (a[1] + b[1]) / 2};
      if (s->masked && certified && known_corners(s, middle, width) == 0)
        return describe("a segment lies in the mask", middle, 0);
      count -= !certified;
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

static bool is_known_between(const subject *s, const double a[2], const double b[2]) {
  enum { LOOKS = 32 };
  bool known = true;
  for (int k = 0; k <= LOOKS; k++)
    known &= known_corners(
                 s, (double[]){a[0] + (b[0] - a[0]) * k / LOOKS, a[1] + (b[1] - a[1]) * k / LOOKS},
                 (double[]){0, 0}) == 4;
  return known;
}

const char *find_missed_piece(const subject *s, const curves *c) {
  enum { PROBES = 12 };
  const double *breaks[2];
  const size_t count[2] = {mfa_field_spans(s->f, 0, &breaks[0]),
                           mfa_field_spans(s->f, 1, &breaks[1])};
  for (size_t span = 0; span < count[0] * count[1]; span++) {
    const double *u = breaks[0] + span % count[0], *v = breaks[1] + span / count[0];
    double before = 0, last[2] = {0, 0}, gradient[2], distance;
    for (int k = 0; k < PROBES; k++) {
      const double t = (k + 0.37) / PROBES,
                   at[2] = {u[0] + t * (u[1] - u[0]), v[1] - 0.9 * t * (v[1] - v[0])};
      const double h = zero_function(s, at, gradient);
      if (h * before < -1e-20 && (!s->masked || is_known_between(s, last, at))) {
        nearest_point(c, at[0], at[1], &distance);
        if (distance > (1.0 / PROBES + 1.0 / s->steps) * hypot(u[1] - u[0], v[1] - v[0]))
          return "a sign change has no curve near it";
      }
      before = h;
      memcpy(last, at, sizeof last);
    }
  }
  return NULL;
}

/* The sign of a sum, or 0 if it is small beside its terms. */
static int clear_sign(const double *terms, size_t count) {
  double sum = 0, size = 0;
  for (size_t k = 0; k < count; k++) {
    sum += terms[k];
    size += fabs(terms[k]);
  }
  return (sum > CLEAR * size) - (sum < -CLEAR * size);
}
#define CLEAR_SIGN(...) clear_sign((double[]){__VA_ARGS__}, COUNT(((double[]){__VA_ARGS__})))

/* The signs that make the two bits of a class. (a, b) is the tangent of f's contour. */
static void class_signs(const subject *s, const double at[2], int sign[2]) {
  double f[MFA_JET_SIZE], g[MFA_JET_SIZE];
  mfa_field_evaluate(s->f, at[0], at[1], f);
  const double x = f[MFA_FU], y = f[MFA_FV], xx = f[MFA_FUU], xy = f[MFA_FUV], yy = f[MFA_FVV];
  const double a = -y, b = x;
  if (s->feature == MFA_JACOBI_SET) {
    /* f along g's contour: its own bending, less the contour's times the ratio of the slopes. */
    mfa_field_evaluate(s->g, at[0], at[1], g);
    const double c = -g[MFA_FV], d = g[MFA_FU];
    sign[0] = -CLEAR_SIGN(xx * c * c, 2 * xy * c * d, yy * d * d, -g[MFA_FUU] * a * c,
                          -g[MFA_FUV] * a * d, -g[MFA_FUV] * b * c, -g[MFA_FVV] * b * d);
    sign[1] = -CLEAR_SIGN(a * c, b * d);
    return;
  }
  const double f_mm = (xx * a * a + 2 * xy * a * b + yy * b * b) / (a * a + b * b);
  const double along = s->classification == MFA_ALONG_CONTOUR ? (a * a + b * b) * f_mm : 0;
  sign[0] = CLEAR_SIGN(xx * a * a, 2 * xy * a * b, yy * b * b);
  sign[1] = -CLEAR_SIGN(xx * xx * a * a, xy * xy * a * a, 2 * xy * xx * a * b, 2 * xy * yy * a * b,
                        xy * xy * b * b, yy * yy * b * b, f[MFA_FUUU] * x * a * a,
                        f[MFA_FUUV] * y * a * a, 2 * f[MFA_FUUV] * x * a * b,
                        2 * f[MFA_FUVV] * y * a * b, f[MFA_FUVV] * x * b * b,
                        f[MFA_FVVV] * y * b * b, -along * xx, -along * yy, along * f_mm);
}

/* Whether a sign holds wherever the true curve may be. */
static bool is_steady(const subject *s, const double at[2], const double width[2], int bit,
                      int wanted) {
  bool steady = true;
  for (int k = 0; k < 4; k++) {
    double beside[2] = {at[0], at[1]};
    int sign[2];
    beside[k / 2] += (k % 2 ? 1 : -1) * (s->thin ? ON_CURVE_IF_THIN : ON_CURVE) * width[k / 2];
    class_signs(s, beside, sign);
    steady &= sign[bit] == wanted;
  }
  return steady;
}

static bool is_near_node(const subject *s, const curves *c, size_t arc, const double at[2]) {
  double here[2], there[2], width[2];
  to_spans(s, at, here, width);
  bool near = is_near_junction(s, c, at, width);
  for (size_t end = 0; end < 2; end++) {
    to_spans(
        s, c->data.parameters + 2 * c->data.connectivity[c->data.offsets[arc + end] - (int64_t)end],
        there, width);
    near |= hypot(here[0] - there[0], here[1] - there[1]) < NEAR_JUNCTION;
  }
  return near;
}

const char *find_wrong_class(const subject *s, const curves *c) {
  for (size_t arc = 0; s->feature != MFA_CONTOUR && arc < c->summary.arc_count; arc++) {
    const size_t cell = c->summary.isolated_count + arc;
    const int given[2] = {c->data.classes[cell] & 1, s->feature == MFA_JACOBI_SET
                                                         ? c->data.alignments[cell] < 0
                                                         : c->data.classes[cell] >> 1};
    for (int64_t k = c->data.offsets[arc] + 1;
         c->data.certified[cell] && k + 1 < c->data.offsets[arc + 1]; k++) {
      /* Derivatives may jump at a knot, so a point on one is left out. */
      const double *at = c->data.parameters + 2 * c->data.connectivity[k];
      double spans[2], width[2];
      int sign[2];
      to_spans(s, at, spans, width);
      if (is_on_knot_line(spans))
        continue;
      class_signs(s, at, sign);
      for (int bit = 0; bit < 2; bit++)
        if (sign[bit] == (given[bit] ? -1 : 1) && !is_near_node(s, c, arc, at) &&
            is_steady(s, at, width, bit, sign[bit]))
          return describe("a point is not of its arc's class", at, bit);
    }
  }
  return NULL;
}

enum { NODE_TYPES = MFA_NODE_JUNCTION + 1, CENSUS = NODE_TYPES + 8 };

static void add_census(const curves *c, int by, int census[CENSUS]) {
  for (size_t k = 0; k < c->summary.point_count; k++)
    census[c->data.node_types[k]] += c->data.node_types[k] == MFA_NODE_REGULAR ? 0 : by;
  for (size_t cell = c->summary.isolated_count;
       cell < c->summary.isolated_count + c->summary.arc_count; cell++)
    census[NODE_TYPES + (c->data.classes[cell] | (c->data.alignments[cell] < 0) << 2)] += by;
}

const char *find_other_classes(const curves *a, const curves *b) {
  static char text[128];
  int more[CENSUS] = {0};
  add_census(a, -1, more);
  add_census(b, 1, more);
  for (int k = 0; k < CENSUS; k++)
    if (more[k]) {
      (void)snprintf(text, sizeof text, "%+d %s %d", more[k],
                     k < NODE_TYPES ? "nodes of type" : "arcs of class", k % NODE_TYPES);
      return text;
    }
  return NULL;
}
