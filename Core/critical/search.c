/* Subdivides the two derivatives' patches until each cell either excludes a common zero or can
 * hold only one, which Newton's method then finds. */
#include "critical/search.h"

#include "base/numeric.h"

/* Cells are never smaller than 1e-5 spans. A search that passes MAX_CELLS has met a curve of
 * critical points, and starts again with the next depth. */
static const int DEPTHS[] = {34, 18, 10};
enum { MAX_CELLS = 4096 };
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

typedef struct cell {
  _Alignas(64) double gradient[2][MFA_FIELD_PATCH];
} cell;

mfa_node_type mfa_critical_type(double xx, double xy, double yy) {
  if (xx * yy < xy * xy)
    return MFA_NODE_SADDLE;
  return xx + yy > 0 ? MFA_NODE_MINIMUM : MFA_NODE_MAXIMUM;
}

/* True if every matrix within the bounds on the two rows is regular, given that they have been
 * turned to be nearly diagonal. The map is then one-to-one on the cell. */
static bool one_to_one(const mfa_bounds row[2], const double roundoff[2]) {
  double diagonal = 1, off = 1;
  for (int k = 0; k < 2; k++) {
    const mfa_interval on = mfa_widened(row[k].step[k], roundoff[k]);
    const mfa_interval across = mfa_widened(row[k].step[1 - k], roundoff[k]);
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

/* True if Newton's method finds the one critical point that the grown box can hold. */
static bool converge(search *s, const mfa_box *box) {
  double at[2] = {(box->low[0] + box->high[0]) / 2, (box->low[1] + box->high[1]) / 2};
  for (int iteration = 0; iteration < MFA_NEWTON_STEPS; iteration++) {
    double j[MFA_FUUU];
    s->zero->algebra->jet(s->power, at[0], at[1], j);
    double step[2];
    const double inverse = 1 / mfa_newton_step(j, step);
    at[0] += step[0], at[1] += step[1];
    if (!mfa_box_near(box, at, mfa_box_size(box) / 2))
      return false;
    if (fabs(j[MFA_FU]) > s->roundoff[0] || fabs(j[MFA_FV]) > s->roundoff[1])
      continue;
    for (int a = 0; a < 2; a++) {
      const double growth = MFA_CELL_GROWTH * (box->high[a] - box->low[a]);
      if (at[a] < box->low[a] - growth || at[a] > box->high[a] + growth)
        return false;
    }
    const double radius = fabs(inverse) * ((fabs(j[MFA_FVV]) + fabs(j[MFA_FUV])) * s->roundoff[0] +
                                           (fabs(j[MFA_FUU]) + fabs(j[MFA_FUV])) * s->roundoff[1]);
    record(s, (mfa_critical){{at[0], at[1]},
                             radius + 4 * DBL_EPSILON,
                             mfa_critical_type(j[MFA_FUU], j[MFA_FUV], j[MFA_FVV]),
                             s->which,
                             MFA_NONE,
                             {0, 0}});
    return true;
  }
  return false;
}

/* Multiplies the gradient by the adjugate of its mean Jacobian. Each component then varies along
 * one axis only, to first order, which makes both tests sharp. */
static bool settled_when_turned(search *s, const double *const gradient[2], const mfa_box *box) {
  const size_t p = (size_t)s->zero->degree, top = p * MFA_MAX_ORDER;
  double slope[2][2], roundoff[2];
  for (int k = 0; k < 2; k++) {
    const double *c = gradient[k];
    slope[k][0] = c[p] - c[0] + c[top + p] - c[top];
    slope[k][1] = c[top] - c[0] + c[top + p] - c[p];
  }
  mfa_bounds bounds[2];
  for (int k = 0; k < 2; k++) {
    _Alignas(64) double turned[MFA_FIELD_PATCH];
    const double a = slope[1][1 - k], b = -slope[0][1 - k];
    s->zero->algebra->combine(a, gradient[0], b, gradient[1], turned);
    s->zero->field_patch->bound(turned, &bounds[k]);
    roundoff[k] = fabs(a) * s->roundoff[0] + fabs(b) * s->roundoff[1];
    if (mfa_excludes_zero(bounds[k].value, roundoff[k]))
      return true;
  }
  return one_to_one(bounds, roundoff) && converge(s, box);
}

static void leave_unresolved(search *s, const mfa_box *box) {
  mfa_criticals *found = s->found;
  s->failed |= !mfa_unresolved_add(&found->unresolved, box);
  double at[2], middle[2];
  unsigned part = 0;
  for (int a = 1; a >= 0; a--) {
    at[a] = (box->low[a] + box->high[a]) / 2;
    middle[a] = (floor(at[a] * MFA_LEVEL_PARTS) + 0.5) / MFA_LEVEL_PARTS;
    part = part * MFA_LEVEL_PARTS + (unsigned)(at[a] * MFA_LEVEL_PARTS);
  }
  double *known = found->level[part];
  if (!(found->level_parts >> part & 1) || mfa_norm(at[0] - middle[0], at[1] - middle[1]) <
                                               mfa_norm(known[0] - middle[0], known[1] - middle[1]))
    known[0] = at[0], known[1] = at[1];
  found->level_parts |= 1U << part;
}

/* Cuts alternate between the axes, y first. Below the top, the patches are transposed before each.
 */
static void visit(search *s, const double *const gradient[2], const mfa_box *box, int depth) {
  const mfa_patch_kernels *kernels = s->zero->field_patch;
  bool flat = true;
  if (++s->cells > MAX_CELLS)
    return;
  for (int k = 0; k < 2; k++) {
    const mfa_interval range = kernels->range(gradient[k]);
    if (mfa_excludes_zero(range, s->roundoff[k]))
      return; /* on the whole span, this is the paper's span filtration */
    flat &= mfa_max(range.high, -range.low) <= MFA_FLAT_WITHIN * s->roundoff[k];
  }
  s->found->searched = true;
  /* The test costs more than a split, so it is made on square cells only. */
  if (depth % 2 == 0 && settled_when_turned(s, gradient, box))
    return;
  if (flat || depth == s->max_depth) {
    s->found->all_level = depth == 0;
    leave_unresolved(s, box);
    return;
  }
  cell half[2];
  for (int k = 0; k < 2; k++) {
    _Alignas(64) double transposed[MFA_FIELD_PATCH];
    if (depth > 0)
      kernels->transpose(gradient[k], transposed);
    kernels->split(depth > 0 ? transposed : gradient[k], MFA_OFF_CENTRE, half[0].gradient[k],
                   half[1].gradient[k]);
  }
  const int axis = 1 - depth % 2;
  mfa_box part[2] = {*box, *box};
  part[0].high[axis] = part[1].low[axis] =
      box->low[axis] + MFA_OFF_CENTRE * (box->high[axis] - box->low[axis]);
  for (int k = 0; k < 2; k++)
    visit(s, (const double *[]){half[k].gradient[0], half[k].gradient[1]}, &part[k], depth + 1);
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
  for (size_t attempt = 0; attempt < sizeof DEPTHS / sizeof *DEPTHS; attempt++) {
    found->points.count = s.first;
    found->unresolved.count = found->level_parts = 0;
    s.cells = 0;
    s.max_depth = DEPTHS[attempt];
    visit(&s, (const double *[]){f->derivative[0], f->derivative[1]}, &MFA_WHOLE_SPAN, 0);
    if (s.cells <= MAX_CELLS)
      break;
  }
  for (size_t k = 0; k < found->unresolved.count; k++) {
    const mfa_box *box = &found->unresolved.at[k].box;
    const mfa_critical point = {
        {(box->low[0] + box->high[0]) / 2, (box->low[1] + box->high[1]) / 2},
        mfa_box_size(box) / 2,
        MFA_NODE_DEGENERATE,
        which,
        MFA_NONE,
        {0, 0}};
    if (mfa_box_size(box) <= DEGENERATE_SIZE)
      s.failed |= !MFA_PUSH(found->points, point);
  }
  return !s.failed;
}

void mfa_criticals_free(mfa_criticals *found) {
  free(found->points.at);
  free(found->unresolved.at);
}
