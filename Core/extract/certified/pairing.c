/* Joins a cell's crossings into pieces. */
#include "extract/certified/roots.h"
#include "extract/certified/steps.h"

typedef struct crossing {
  uint32_t vertex;
  int side;
  bool enters;
} crossing;

/* The part of a cell between two lines across `axis`, and which of each side's crossings it has. */
typedef struct band {
  int axis, slope;
  double sway;        /* see mfa_piece */
  double bound[2][2]; /* lower and upper: constant, and factor of the other coordinate */
  uint32_t from[2][2], to[2][2];
} band;

static inline band whole_cell(const mfa_cell *cell, int axis, int slope, double sway) {
  return (band){axis,
                slope,
                sway,
                {{cell->box.low[axis], 0}, {cell->box.high[axis], 0}},
                {{0}},
                {{cell->side[0][0].count, cell->side[0][1].count},
                 {cell->side[1][0].count, cell->side[1][1].count}}};
}

static inline crossing crossing_at(const mfa_cell *cell, int axis, int end, uint32_t k) {
  return (crossing){cell->side[axis][end].first + k, 2 * axis + end,
                    mfa_side_enters(cell, axis, end, k)};
}

/* The arcs cover disjoint intervals of the other coordinate, so neighbours in it belong together.
 */
static inline void pair_in_order(mfa_span_graph *graph, const mfa_cell *cell, const band *b) {
  const int axis = b->axis, other = 1 - axis;
  const mfa_vertex *lower = graph->vertices.at + cell->side[axis][0].first;
  const mfa_vertex *upper = graph->vertices.at + cell->side[axis][1].first;
  const uint32_t *to = b->to[axis];
  crossing sorted[4 * MFA_MAX_ROOTS];
  int count = 0;
  for (uint32_t k = b->from[other][0]; k < b->to[other][0]; k++)
    sorted[count++] = crossing_at(cell, other, 0, k);
  for (uint32_t next[2] = {0, 0}; next[0] < to[0] || next[1] < to[1];) {
    const int end = next[0] == to[0] ||
                    (next[1] < to[1] && upper[next[1]].at[other] < lower[next[0]].at[other]);
    sorted[count++] = crossing_at(cell, axis, end, next[end]++);
  }
  for (uint32_t k = b->from[other][1]; k < b->to[other][1]; k++)
    sorted[count++] = crossing_at(cell, other, 1, k);

  const double slope = b->slope, *behind = b->bound[slope < 0], *ahead = b->bound[slope > 0];
  for (int k = 0; k + 1 < count; k += 2) {
    const int first = k + !sorted[k].enters;
    mfa_piece *piece = mfa_span_graph_piece(graph, sorted[first].vertex, sorted[first ^ 1].vertex);
    piece->bracket.across[axis] = slope;
    piece->bracket.low[0] = slope * behind[0];
    piece->bracket.high[0] = slope * ahead[0];
    piece->bracket.low[1 + other] = slope * behind[1];
    piece->bracket.high[1 + other] = slope * ahead[1];
    piece->bracket.low[1 + axis] = piece->bracket.high[1 + axis] = -slope;
    piece->sway = b->sway;
    piece->bulges = sorted[k].side == sorted[k + 1].side;
  }
}

void mfa_pair_monotone(mfa_span_graph *graph, const mfa_cell *cell, int axis, int slope,
                       double sway) {
  const band all = whole_cell(cell, axis, slope, sway);
  pair_in_order(graph, cell, &all);
}

bool mfa_pair_divided(mfa_span_graph *graph, const mfa_cell *cell, const mfa_trough *trough) {
  const int axis = trough->axis, other = 1 - axis;
  band part[2] = {whole_cell(cell, axis, -trough->sign, INFINITY),
                  whole_cell(cell, axis, trough->sign, INFINITY)};
  for (int end = 0; end < 2; end++) {
    const uint32_t below = mfa_side_passed(graph, cell, other, end, trough->line[end]);
    if (mfa_side_sign(cell, other, end, below) == trough->sign)
      return false;
    part[0].to[other][end] = part[1].from[other][end] = below;
  }
  const double factor =
      (trough->line[1] - trough->line[0]) / (cell->box.high[other] - cell->box.low[other]);
  for (int k = 0; k < 2; k++) {
    part[k].to[axis][1 - k] = 0;
    part[k].bound[1 - k][0] = trough->line[0] - factor * cell->box.low[other];
    part[k].bound[1 - k][1] = factor;
    pair_in_order(graph, cell, &part[k]);
  }
  return true;
}
