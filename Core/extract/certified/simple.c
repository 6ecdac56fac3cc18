#include "extract/certified/simple.h"

/* Of a tile's relief. An edge's coefficients are this far from the level, and so a crossing is well
 * clear of the corners. A slope this steep leaves the points as exact as subdivision would. */
#define CLEAR_VALUE 1e-6
#define CLEAR_STEP 1e-3
/* In margins of the level: signs are so far beyond any rounding error that no neighbour can doubt
 * them. */
enum { BEYOND_DOUBT = 16 };

/* Whether parameters tell the points of a span apart, as they do unless it is thin or far out. */
static bool is_resolved(const mfa_sweep *s) {
  bool resolved = true;
  for (int a = 0; a < 2; a++) {
    const double *breaks = mfa_zero_axis(s->zero, a)->breaks;
    for (size_t k = s->from[a]; k < s->to[a]; k++)
      resolved &= s->zero->resolution[a] < MFA_SAME_POINT * (breaks[k + 1] - breaks[k]);
  }
  return resolved;
}

void mfa_solve_simples(const mfa_sweep *s, mfa_simples *simples) {
  const mfa_zero *zero = s->zero;
  const mfa_forms *forms = s->forms;
  const double doubt = BEYOND_DOUBT * mfa_level_margin(zero->field[0]) / zero->field[0]->unit;
  simples->solved = forms && CLEAR_VALUE * forms->relief > doubt && is_resolved(s);
  if (!simples->solved)
    return;
  const mfa_clearance clear = {CLEAR_VALUE * forms->relief, CLEAR_STEP * forms->relief};
  const double level = mfa_forms_level(zero, forms, s->level);
  const size_t size = (size_t)zero->order * (size_t)zero->order;
  _Alignas(64) mfa_simple_row patches[MFA_FIELD_PATCH];
  size_t count = 0, all = 0;
  for (size_t j = 0; j < forms->count[1]; j++)
    all += (size_t)__builtin_popcount(s->wanted[j]);
  for (size_t j = 0; j < forms->count[1]; j++)
    for (uint32_t left = s->wanted[j]; left; left &= left - 1) {
      const size_t i = (size_t)__builtin_ctz(left), lane = count % MFA_SIMPLE_LANES;
      simples->place[j][i] = (uint16_t)count++;
      /* The last span fills the lanes that are left. */
      const size_t end = count == all ? MFA_SIMPLE_LANES : lane + 1;
      for (size_t at = lane; at < end; at++)
        for (size_t k = 0; k < size; k++)
          patches[k][at] = forms->patches[j * size + k][i] - level;
      if (end == MFA_SIMPLE_LANES)
        zero->level->solve_simple((const mfa_simple_row *)patches, zero->to_power, clear,
                                  s->options->steps_per_span > 0,
                                  &simples->batches[(count - 1) / MFA_SIMPLE_LANES]);
    }
}

bool mfa_find_simple(const mfa_sweep *s, const mfa_simples *simples, size_t i, size_t j,
                     mfa_simple *simple) {
  if (!simples->solved)
    return false;
  const size_t place = simples->place[j - s->start[1]][i - s->start[0]];
  const mfa_simple_spans *batch = simple->batch = &simples->batches[place / MFA_SIMPLE_LANES];
  const size_t lane = simple->lane = place % MFA_SIMPLE_LANES;
  if (!(batch->simple >> lane & 1))
    return false;
  for (size_t e = 0; e < 2; e++)
    simple->side[e] = (int)batch->side[e ^ (batch->reversed >> lane & 1)][lane];
  return true;
}

void mfa_simple_edge(const mfa_simple *simple, int axis, int end, mfa_edge *edge) {
  /* Sides are counted anticlockwise from that of the lowest x, and corner k comes before side k. */
  static const int turns[4] = {0, 2, 1, 3}, lower_corner[4] = {1, 2, 1, 0};
  const int side = 2 * axis + end, start = turns[simple->side[0]];
  const bool on_right =
      (lower_corner[side] - start + 3) % 4 < (turns[simple->side[1]] - start + 4) % 4;
  const size_t last = (side == simple->side[1]) != (simple->batch->reversed >> simple->lane & 1);
  edge->sign = on_right ? -1 : 1;
  edge->count = side == simple->side[0] || side == simple->side[1];
  edge->roundoff = 0;
  edge->at[0] = simple->batch->at[last * MFA_SIMPLE_STEPS][1 - axis][simple->lane];
}

bool mfa_draw_simple(mfa_sweep *s, const mfa_simple *simple, size_t i, size_t j,
                     const uint32_t nodes[2]) {
  mfa_tile *tile = s->tile;
  if (!MFA_RESERVE(tile->points, MFA_SIMPLE_STEPS + 1) || !MFA_RESERVE(tile->polylines, 1))
    return false;
  const mfa_simple_spans *batch = simple->batch;
  const double *u = mfa_zero_axis(s->zero, 0)->breaks + i,
               *v = mfa_zero_axis(s->zero, 1)->breaks + j,
               level = s->level / s->zero->field[0]->unit;
  const size_t lane = simple->lane, flip = batch->reversed >> lane & 1;
  mfa_point *points = tile->points.at + tile->points.count;
  uint32_t needed = 0, count = 0;
  for (size_t k = 0; k <= MFA_SIMPLE_STEPS; k++)
    needed |= (batch->needed[flip ? MFA_SIMPLE_STEPS - k : k] >> lane & 1) << k;
  for (; needed; needed &= needed - 1) {
    const size_t next = (size_t)__builtin_ctz(needed), k = flip ? MFA_SIMPLE_STEPS - next : next;
    points[count++] = (mfa_point){{mfa_parameter_within(u, batch->at[k][0][lane]),
                                   mfa_parameter_within(v, batch->at[k][1][lane])},
                                  level,
                                  (float)fabs(batch->h[k][lane]),
                                  0};
  }
  tile->polylines.at[tile->polylines.count++] =
      (mfa_polyline){.first = (uint32_t)tile->points.count,
                     .count = count,
                     .node = {nodes[0], nodes[1]},
                     .level = s->level_index,
                     .certified = true};
  tile->points.count += count;
  tile->counts.spans++;
  tile->counts.drawn_spans++;
  return true;
}
