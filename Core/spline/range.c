/* A field's least and greatest value, by branch and bound on its Bezier coefficients. */
#include "base/numeric.h"
#include "kernels/kernels.h"
#include "spline/field.h"

/* Of the control values' range: the search ends once nothing can beat the best value by this. */
#define TOLERANCE 1e-7
/* Cells of 1/4096 span. Only the edge of a mask keeps the search going that far. */
enum { MAX_DEPTH = 24 };

/* Of a cell's side: one that only touches the area of a mask's node does not cover it. */
#define TOUCHING 1e-6

typedef struct search {
  const mfa_field *field;
  const mfa_patch_kernels *kernels;
  double sign, best, tolerance; /* over the field's unit, with the sign as the way up */
} search;

typedef struct cell {
  _Alignas(64) double patch[MFA_FIELD_PATCH];
  double low[2], high[2];
} cell;

/* Cuts alternate between the axes, v first, and each half is transposed for the next. */
static void visit(search *s, const cell *c, int depth) {
  const double x = TOUCHING * (c->high[0] - c->low[0]), y = TOUCHING * (c->high[1] - c->low[1]);
  const mfa_cover cover = mfa_mask_cover(&s->field->mask, (double[]){c->low[0] + x, c->low[1] + y},
                                         (double[]){c->high[0] - x, c->high[1] - y})
                              .cover;
  if (cover == MFA_COVER_NONE)
    return;
  const size_t p = (size_t)s->field->degree;
  for (size_t k = 0; k < 4 && (cover == MFA_COVER_ALL || depth == MAX_DEPTH); k++)
    s->best = mfa_max(s->best, c->patch[p * (k / 2 * MFA_MAX_ORDER + k % 2)]);
  if (depth == MAX_DEPTH || s->kernels->range(c->patch).high <= s->best + s->tolerance)
    return;
  _Alignas(64) double parts[2][MFA_FIELD_PATCH];
  s->kernels->split(c->patch, 0.5, parts[0], parts[1]);
  const int axis = 1 - depth % 2;
  const bool upper_first = s->kernels->range(parts[1]).high > s->kernels->range(parts[0]).high;
  for (int turn = 0; turn < 2; turn++) {
    const int upper = turn != upper_first;
    cell half = *c;
    (upper ? half.low : half.high)[axis] = c->low[axis] + (c->high[axis] - c->low[axis]) / 2;
    s->kernels->transpose(parts[upper], half.patch);
    visit(s, &half, depth + 1);
  }
}

static bool may_beat(const search *s, mfa_interval hull) {
  return (s->sign > 0 ? hull.high : -hull.low) / s->field->unit > s->best + s->tolerance;
}

static void visit_span(search *s, const mfa_field_kernels *algebra, size_t i, size_t j) {
  const mfa_field *field = s->field;
  if (!may_beat(s, mfa_span_hull(field, i, j)))
    return;
  const mfa_span_basis *u = &field->spans[0].basis[i], *v = &field->spans[1].basis[j];
  _Alignas(64) double window[MFA_FIELD_PATCH] = {0};
  for (size_t y = 0; y <= (size_t)field->axis[1].degree; y++)
    for (size_t x = 0; x <= (size_t)field->axis[0].degree; x++)
      window[y * MFA_MAX_ORDER + x] =
          s->sign * field->values[(v->first + y) * field->axis[0].count + u->first + x] /
          field->unit;
  cell whole = {.low = {field->spans[0].breaks[i], field->spans[1].breaks[j]},
                .high = {field->spans[0].breaks[i + 1], field->spans[1].breaks[j + 1]}};
  algebra->transform(window, u->matrix, v->matrix, whole.patch);
  visit(s, &whole, 0);
}

static void visit_block(search *s, const mfa_field_kernels *algebra, size_t block) {
  const mfa_field *field = s->field;
  if (!may_beat(s, field->blocks[block]))
    return;
  const size_t x = block % mfa_field_blocks(field, 0) * MFA_TILE_SPANS,
               y = block / mfa_field_blocks(field, 0) * MFA_TILE_SPANS;
  for (size_t j = y; j < mfa_min_size(y + MFA_TILE_SPANS, field->spans[1].count); j++)
    for (size_t i = x; i < mfa_min_size(x + MFA_TILE_SPANS, field->spans[0].count); i++)
      visit_span(s, algebra, i, j);
}

bool mfa_field_range(const mfa_field *field, double range[2]) {
  mfa_kernels kernels;
  (void)mfa_kernels_select(MFA_ISA_BEST, &kernels, NULL);
  const size_t blocks = mfa_field_blocks(field, 0) * mfa_field_blocks(field, 1);
  const mfa_interval hull = field->hull;
  size_t extreme[2] = {0};
  for (size_t k = 0; k < blocks; k++) {
    extreme[0] = field->blocks[k].low == hull.low ? k : extreme[0];
    extreme[1] = field->blocks[k].high == hull.high ? k : extreme[1];
  }
  for (int end = 0; end < 2; end++) {
    search s = {field, &kernels.patch[field->degree + 1], end ? 1 : -1, -INFINITY,
                mfa_max(TOLERANCE * (hull.high - hull.low), MFA_CONTROL_ROUNDING * field->largest) /
                    field->unit};
    /* A good value early on rules out nearly every block at a glance. */
    visit_block(&s, &kernels.field[field->degree], extreme[end]);
    for (size_t k = 0; k < blocks; k++)
      if (k != extreme[end])
        visit_block(&s, &kernels.field[field->degree], k);
    if (s.best == -INFINITY)
      return false;
    range[end] = mfa_clamp(s.sign * s.best * field->unit, hull.low, hull.high);
  }
  return true;
}
