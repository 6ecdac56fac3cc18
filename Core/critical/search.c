/* The tests by which subdivide.h finds the critical points of a surface. */
#include "critical/search.h"

#include "base/numeric.h"

/* Cells are never smaller than 1e-5 spans. A search that passes MAX_CELLS has met a curve of
 * critical points, and starts again with the next depth. */
static const int DEPTHS[] = {34, 18, 10};
enum { MAX_CELLS = 4096 };
/* In spans: the strip along a level edge, and along each of several, in whose corner the slope
 * fades faster. They are as wide as the cells of the last two depths. */
#define NARROW_STRIP (1.0 / 512)
#define WIDE_STRIP (1.0 / 32)
/* Unresolved cells within a box this wide, in spans, are one degenerate point. */
#define DEGENERATE_SIZE (1.0 / 8)
/* Twice a span's bound covers the rounding of every later split. */
enum { WITH_SPLITS = 2 };

typedef struct search {
  const mfa_zero *zero;
  const double *power;
  double roundoff[2];
  mfa_criticals *found;
  size_t first; /* of this search's points */
  int which, cells, max_depth;
  bool failed;
} search;

enum { DIMENSION = 2 };
typedef mfa_box box;
typedef struct gradient {
  const double *by[2];
} gradient;
typedef struct halves {
  _Alignas(64) double patch[2][2][MFA_FIELD_PATCH];
} halves;
typedef struct jet {
  double by[MFA_FUUU], determinant;
} jet;

#include "critical/subdivide.h"

mfa_node_type mfa_critical_type(double xx, double xy, double yy) {
  if (xx * yy < xy * xy)
    return MFA_NODE_SADDLE;
  return xx + yy > 0 ? MFA_NODE_MINIMUM : MFA_NODE_MAXIMUM;
}

static void restart(search *s) {
  s->found->points.count = s->first;
  s->found->unresolved.count = s->found->level_parts = 0;
}

static bool has_given_up(const search *s) { return s->cells > MAX_CELLS; }
static void note_search(search *s) { s->found->searched = true; }

static mfa_interval range_of(const search *s, gradient g, int component) {
  return s->zero->field_patch->range(g.by[component]);
}

static void find_turn(const search *s, gradient g, double turn[2][2]) {
  const size_t p = (size_t)s->zero->degree, top = p * MFA_MAX_ORDER;
  for (int k = 0; k < 2; k++) {
    const double *c = g.by[k], sign = k ? 1 : -1;
    turn[1][1 - k] = sign * (c[p] - c[0] + c[top + p] - c[top]);
    turn[0][1 - k] = sign * (c[top] - c[0] + c[top + p] - c[p]);
  }
}

static bool excludes_when_turned(search *s, gradient g, const double weight[2], double roundoff,
                                 mfa_interval step[2]) {
  _Alignas(64) double turned[MFA_FIELD_PATCH];
  mfa_bounds bounds;
  s->zero->algebra->combine(weight[0], g.by[0], weight[1], g.by[1], turned);
  s->zero->field_patch->bound(turned, &bounds);
  step[0] = bounds.step[0], step[1] = bounds.step[1];
  return mfa_excludes_zero(bounds.value, roundoff);
}

/* The rows have been turned to be nearly diagonal. */
static bool is_one_to_one(mfa_interval step[2][2], const double roundoff[2]) {
  double diagonal = 1, off = 1;
  for (int k = 0; k < 2; k++) {
    const mfa_interval on = mfa_widened(step[k][k], roundoff[k]);
    const mfa_interval across = mfa_widened(step[k][1 - k], roundoff[k]);
    diagonal *= mfa_max(mfa_max(on.low, -on.high), 0);
    off *= mfa_max(across.high, -across.low);
  }
  return diagonal > off;
}

static void record(search *s, mfa_critical point) {
  if (!mfa_box_near(&MFA_WHOLE_SPAN, point.at, point.radius))
    return;
  for (int a = 0; a < 2; a++)
    point.at[a] = mfa_clamp(point.at[a], 0, 1);
  for (size_t k = s->first; k < s->found->points.count; k++) {
    const mfa_critical *known = &s->found->points.at[k];
    if (mfa_norm(known->at[0] - point.at[0], known->at[1] - point.at[1]) <= 2 * point.radius)
      return;
  }
  s->failed |= !MFA_PUSH(s->found->points, point);
}

static bool newton_step(search *s, double at[2], jet *derivatives) {
  double *j = derivatives->by, step[2];
  s->zero->algebra->jet(s->power, at[0], at[1], j);
  derivatives->determinant = mfa_newton_step(j, step);
  at[0] += step[0], at[1] += step[1];
  return fabs(j[MFA_FU]) <= s->roundoff[0] && fabs(j[MFA_FV]) <= s->roundoff[1];
}

static bool stays_near(const box *b, const double at[2]) {
  return mfa_box_near(b, at, mfa_box_size(b) / 2);
}

static void record_point(search *s, const double at[2], jet *derivatives) {
  const double *j = derivatives->by;
  const double radius =
      fabs(1 / derivatives->determinant) * ((fabs(j[MFA_FVV]) + fabs(j[MFA_FUV])) * s->roundoff[0] +
                                            (fabs(j[MFA_FUU]) + fabs(j[MFA_FUV])) * s->roundoff[1]);
  record(s, (mfa_critical){{at[0], at[1]},
                           radius + 4 * DBL_EPSILON,
                           mfa_critical_type(j[MFA_FUU], j[MFA_FUV], j[MFA_FVV]),
                           s->which,
                           MFA_NONE,
                           {0, 0}});
}

static bool is_hopeless(const search *s, gradient g, const mfa_interval range[2], int depth) {
  (void)g;
  bool flat = true;
  for (int k = 0; k < 2; k++)
    flat &= mfa_max(range[k].high, -range[k].low) <= MFA_FLAT_WITHIN * s->roundoff[k];
  return flat || depth == s->max_depth;
}

static void note_level_point(mfa_criticals *found, const double at[2]) {
  double middle[2];
  unsigned part = 0;
  for (int a = 1; a >= 0; a--) {
    const unsigned index = (unsigned)mfa_min(at[a] * MFA_LEVEL_PARTS, MFA_LEVEL_PARTS - 1);
    middle[a] = (index + 0.5) / MFA_LEVEL_PARTS;
    part = part * MFA_LEVEL_PARTS + index;
  }
  double *known = found->level[part];
  if (!(found->level_parts >> part & 1) || mfa_norm(at[0] - middle[0], at[1] - middle[1]) <
                                               mfa_norm(known[0] - middle[0], known[1] - middle[1]))
    known[0] = at[0], known[1] = at[1];
  found->level_parts |= 1U << part;
}

static void leave_unresolved(search *s, const box *b, int depth) {
  s->found->all_level = depth == 0;
  s->failed |= !mfa_unresolved_add(&s->found->unresolved, b);
  note_level_point(s->found,
                   (double[]){(b->low[0] + b->high[0]) / 2, (b->low[1] + b->high[1]) / 2});
}

/* The kernel cuts across rows, so below the top the patches are transposed before each cut. */
static void split(const search *s, gradient g, int axis, int depth, halves *room,
                  gradient half[2]) {
  (void)axis;
  const mfa_patch_kernels *kernels = s->zero->field_patch;
  for (int k = 0; k < 2; k++) {
    _Alignas(64) double transposed[MFA_FIELD_PATCH];
    if (depth > 0)
      kernels->transpose(g.by[k], transposed);
    kernels->split(depth > 0 ? transposed : g.by[k], MFA_OFF_CENTRE, room->patch[0][k],
                   room->patch[1][k]);
    half[0].by[k] = room->patch[0][k], half[1].by[k] = room->patch[1][k];
  }
}

/* Whether the gradient vanishes all along a side, which is 2 * axis + end. */
static bool is_level_edge(const search *s, gradient g, int side) {
  const ptrdiff_t p = s->zero->degree, across = side / 2 ? MFA_MAX_ORDER : 1,
                  along = MFA_MAX_ORDER + 1 - across;
  for (ptrdiff_t k = 0; k <= p; k++)
    for (int c = 0; c < 2; c++)
      if (fabs(g.by[c][side % 2 * p * across + k * along]) > s->roundoff[c])
        return false;
  return true;
}

static void restrict_to(const search *s, const double *patch, const box *b, double *part) {
  const mfa_patch_kernels *kernels = s->zero->field_patch;
  _Alignas(64) double cut[2][MFA_FIELD_PATCH];
  for (int a = 1; a >= 0; a--, patch = part) {
    if (b->high[a] < 1)
      kernels->split(patch, b->high[a], cut[0], cut[1]), patch = cut[0];
    if (b->low[a] > 0)
      kernels->split(patch, b->low[a] / b->high[a], cut[0], cut[1]), patch = cut[1];
    kernels->transpose(patch, part);
  }
}

/* A plateau ends on knot lines. Subdivision would follow such an edge with thousands of cells, only
 * to leave them unresolved. So a strip along it is left at once, and the rest is searched. */
static void search_inside(search *s, gradient g) {
  unsigned level = 0;
  for (int side = 0; side < 4; side++)
    level |= (unsigned)is_level_edge(s, g, side) << side;
  if (!level || is_hopeless(s, g, (mfa_interval[]){range_of(s, g, 0), range_of(s, g, 1)}, -1)) {
    search_span(s, g, MFA_WHOLE_SPAN);
    return;
  }
  const double width = level & (level - 1) ? WIDE_STRIP : NARROW_STRIP;
  const box inside = {{level & 1 ? width : 0, level & 4 ? width : 0},
                      {level & 2 ? 1 - width : 1, level & 8 ? 1 - width : 1}};
  _Alignas(64) double part[2][MFA_FIELD_PATCH];
  for (int c = 0; c < 2; c++)
    restrict_to(s, g.by[c], &inside, part[c]);
  search_span(s, (gradient){{part[0], part[1]}}, inside);
  note_search(s);
  for (int side = 0; side < 4; side++) {
    const int a = side / 2;
    if (!(level >> side & 1))
      continue;
    box strip = MFA_WHOLE_SPAN;
    *(side % 2 ? &strip.low[a] : &strip.high[a]) = side % 2 ? 1 - width : width;
    s->failed |= !mfa_unresolved_add(&s->found->unresolved, &strip);
    for (int k = 0; k < MFA_LEVEL_PARTS; k++) {
      double at[2];
      at[a] = side % 2, at[1 - a] = (k + 0.5) / MFA_LEVEL_PARTS;
      note_level_point(s->found, at);
    }
  }
  s->found->all_level = false;
}

bool mfa_may_have_criticals(const mfa_zero *zero, const mfa_span *span, int which) {
  const mfa_span_field *f = &span->field[which];
  bool excluded = false;
  for (int a = 0; a < 2; a++)
    excluded |= mfa_excludes_zero(zero->field_patch->range(f->derivative[a]),
                                  WITH_SPLITS * f->roundoff[MFA_FU + a]);
  return !excluded;
}

bool mfa_find_criticals(const mfa_zero *zero, const mfa_span *span, int which,
                        mfa_criticals *found) {
  const mfa_span_field *f = &span->field[which];
  search s = {.zero = zero,
              .power = span->evaluator.power[which],
              .roundoff = {WITH_SPLITS * f->roundoff[MFA_FU], WITH_SPLITS * f->roundoff[MFA_FV]},
              .which = which,
              .found = found,
              .first = found->points.count};
  found->searched = false;
  search_inside(&s, (gradient){{f->derivative[0], f->derivative[1]}});
  for (size_t k = 0; k < found->unresolved.count; k++) {
    const mfa_box *b = &found->unresolved.at[k].box;
    const mfa_critical point = {{(b->low[0] + b->high[0]) / 2, (b->low[1] + b->high[1]) / 2},
                                mfa_box_size(b) / 2,
                                MFA_NODE_DEGENERATE,
                                which,
                                MFA_NONE,
                                {0, 0}};
    if (mfa_box_size(b) <= DEGENERATE_SIZE)
      s.failed |= !MFA_PUSH(found->points, point);
  }
  return !s.failed;
}

void mfa_criticals_free(mfa_criticals *found) {
  free(found->points.at);
  free(found->unresolved.at);
}
