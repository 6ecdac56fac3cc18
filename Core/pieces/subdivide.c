#include "pieces/subdivide.h"

#include "base/numeric.h"
#include "pieces/roots.h"
#include "pieces/singular.h"

typedef struct subdivision {
  const mfa_zero *zero;
  mfa_sketch *sketch;
  size_t patch_size;
  double *spare; /* one patch */
  int cells, max_depth;
} subdivision;

typedef struct crossing {
  uint32_t vertex;
  int side;
  bool enters;
} crossing;

static crossing crossing_at(const mfa_cell *cell, int axis, int end, uint32_t k) {
  return (crossing){cell->side[axis][end].first + k, 2 * axis + end,
                    mfa_side_enters(cell, axis, end, k)};
}

/* h is monotone along `axis`, with the given sign of slope, so the arcs cover disjoint intervals
 * of the other coordinate and neighbours in it belong together. */
static void pair_in_order(mfa_sketch *sketch, const mfa_cell *cell, int axis, int slope) {
  const int other = 1 - axis;
  const mfa_side *sides = cell->side[axis];
  const mfa_vertex *vertices = sketch->vertices.at;
  crossing sorted[4 * MFA_MAX_ROOTS];
  int count = 0;
  for (uint32_t k = 0; k < cell->side[other][0].count; k++)
    sorted[count++] = crossing_at(cell, other, 0, k);
  for (uint32_t next[2] = {0, 0}; next[0] < sides[0].count || next[1] < sides[1].count;) {
    const int end = next[0] == sides[0].count ||
                    (next[1] < sides[1].count && vertices[sides[1].first + next[1]].at[other] <
                                                     vertices[sides[0].first + next[0]].at[other]);
    sorted[count++] = crossing_at(cell, axis, end, next[end]++);
  }
  for (uint32_t k = 0; k < cell->side[other][1].count; k++)
    sorted[count++] = crossing_at(cell, other, 1, k);

  const double bound[2] = {cell->box.low[axis], cell->box.high[axis]};
  for (int k = 0; k + 1 < count; k += 2) {
    const int first = sorted[k].enters ? k : k + 1;
    mfa_piece *piece = mfa_sketch_piece(sketch, sorted[first].vertex, sorted[first ^ 1].vertex);
    piece->across[axis] = slope;
    piece->low[0] = slope * bound[slope < 0];
    piece->high[0] = slope * bound[slope > 0];
    piece->low[1 + axis] = piece->high[1 + axis] = -slope;
    piece->bulges = sorted[k].side == sorted[k + 1].side;
  }
}

/* How far from zero the slope stays, relative to its size. Positive if its sign is certain. */
static double steadiness(mfa_interval step, double noise) {
  return (mfa_max(step.low, -step.high) - 2 * noise) / (mfa_max(step.high, -step.low) + DBL_MIN);
}

static bool pair_if_monotone(subdivision *s, const mfa_cell *cell, const mfa_bounds *bounds) {
  const bool sure[2] = {mfa_max(bounds->step[0].low, -bounds->step[0].high) > 2 * cell->noise,
                        mfa_max(bounds->step[1].low, -bounds->step[1].high) > 2 * cell->noise};
  if (!sure[0] && !sure[1])
    return false;
  const int best = sure[1] && (!sure[0] || steadiness(bounds->step[1], cell->noise) >
                                               steadiness(bounds->step[0], cell->noise));
  pair_in_order(s->sketch, cell, best ? cell->rows : 1 - cell->rows,
                bounds->step[best].low > 0 ? 1 : -1);
  return true;
}

static void give_up(mfa_sketch *sketch, const mfa_cell *cell) {
  for (int side = 0; side < 4; side++) {
    const mfa_side run = cell->side[side / 2][side % 2];
    for (uint32_t k = 0; k < run.count; k++)
      sketch->vertices.at[run.first + k].contact = true;
  }
  sketch->failed |= !mfa_sites_add(&sketch->sites, &cell->box);
}

/* A little off centre, to miss lines of symmetry, and well clear of the critical points. */
static double choose_cut(const mfa_sketch *sketch, const mfa_cell *cell, int axis) {
  static const double choices[] = {0.4871, 0.3529, 0.6447};
  const double low = cell->box.low[axis], width = cell->box.high[axis] - low;
  for (size_t c = 0; c < sizeof choices / sizeof *choices; c++) {
    bool clear = true;
    for (size_t k = 0; k < sketch->criticals.points.count; k++) {
      const double *at = sketch->criticals.points.at[k].at;
      clear &=
          fabs(at[axis] - low - choices[c] * width) > width / 8 || !mfa_box_near(&cell->box, at, 0);
    }
    if (clear)
      return choices[c];
  }
  return choices[0];
}

/* Shares out the crossings, and finds those on the cut once for both halves. */
static void cut(subdivision *s, const mfa_cell *cell, int axis, double t, const double *line,
                mfa_cell half[2]) {
  const int other = 1 - axis;
  const mfa_box *box = &cell->box;
  double at[2], roots[MFA_MAX_ROOTS];
  at[axis] = box->low[axis] + t * (box->high[axis] - box->low[axis]);
  half[0].box.high[axis] = half[1].box.low[axis] = at[axis];

  /* Parity gives the signs at the cut's ends. A fresh evaluation might contradict the border. */
  int sign[2];
  for (int end = 0; end < 2; end++) {
    const mfa_side side = cell->side[other][end];
    uint32_t before = 0;
    for (uint32_t k = 0; k < side.count; k++)
      before += s->sketch->vertices.at[side.first + k].at[axis] < at[axis];
    half[0].side[other][end].count = before;
    half[1].side[other][end] = (mfa_side){side.first + before, side.count - before};
    sign[end] = mfa_side_sign(cell, other, end, before);
  }
  half[1].sign = sign[0];

  const int count = mfa_roots(s->zero, line, half[0].noise, sign[0], sign[1], roots);
  half[0].side[axis][1] = half[1].side[axis][0] =
      (mfa_side){(uint32_t)s->sketch->vertices.count, (uint32_t)count};
  for (int k = 0; k < count; k++) {
    at[other] = box->low[other] + roots[k] * (box->high[other] - box->low[other]);
    mfa_sketch_vertex(s->sketch, at[0], at[1], MFA_NODE_REGULAR);
  }
}

/* The halves' patches go to `slot` and the one after it. The patch may be in `slot` itself. */
static void visit(subdivision *s, const mfa_cell *cell, const double *patch, double *slot) {
  const mfa_zero *zero = s->zero;
  if (++s->cells > MFA_MAX_CELLS_PER_SPAN ||
      !mfa_sketch_reserve(s->sketch, 2 * (size_t)MFA_MAX_ROOTS))
    return;
  mfa_bounds bounds;
  zero->patch->bound(patch, &bounds);
  const uint32_t crossings = mfa_cell_crossings(cell);
  if (crossings == 0 && (bounds.value.low > cell->noise || bounds.value.high < -cell->noise))
    return;
  if (pair_if_monotone(s, cell, &bounds))
    return;
  if (crossings == 4 && mfa_join_at_critical(zero, cell, patch, s->sketch))
    return;
  const double largest = mfa_max(bounds.value.high, -bounds.value.low);
  if (largest <= mfa_flat_limit(zero, cell->noise) || cell->depth == s->max_depth ||
      mfa_holds_multiple_curve(zero, cell, patch)) {
    give_up(s->sketch, cell);
    return;
  }

  const mfa_box *box = &cell->box;
  const int axis = box->high[1] - box->low[1] >= box->high[0] - box->low[0];
  if (axis != cell->rows) {
    zero->patch->transpose(patch, s->spare);
    patch = s->spare;
  }
  const double t = choose_cut(s->sketch, cell, axis);
  double *second = slot + s->patch_size;
  zero->patch->split(patch, t, slot, second);

  mfa_cell half[2] = {*cell, *cell};
  for (int k = 0; k < 2; k++) {
    half[k].depth++;
    half[k].rows = axis;
    half[k].noise += 2 * zero->order * DBL_EPSILON * largest;
  }
  cut(s, cell, axis, t, second, half);
  visit(s, &half[1], second, second);
  visit(s, &half[0], slot, slot);
}

void mfa_subdivide(const mfa_zero *zero, const mfa_span *span, const mfa_cell *whole, double *stack,
                   mfa_sketch *sketch) {
  const size_t on_edges = sketch->vertices.count;
  subdivision s = {zero,  sketch, (size_t)(zero->order * MFA_STRIDE(zero->order)),
                   stack, 0,      MFA_MAX_DEPTH};
  visit(&s, whole, span->h, stack + s.patch_size);
  if (s.cells <= MFA_MAX_CELLS_PER_SPAN)
    return;

  sketch->vertices.count = on_edges;
  sketch->pieces.count = sketch->sites.count = 0;
  for (size_t k = 0; k < on_edges; k++) {
    sketch->vertices.at[k].leaving = MFA_NONE;
    sketch->vertices.at[k].contact = false;
  }
  s.cells = 0;
  s.max_depth = MFA_COARSE_DEPTH;
  visit(&s, whole, span->h, stack + s.patch_size);
}
