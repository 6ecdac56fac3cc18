/* A cell is a box within a span, with the places at which the curve crosses its border. */
#pragma once

#include "base/numeric.h"
#include "extract/tiles/span_graph.h"

/* A difference of two coefficients has twice their rounding error, and a second difference four
 * times. */
enum { MFA_SLOPE_ROUNDOFF = 2, MFA_BENDING_ROUNDOFF = 4 };

/* A run of the span graph's vertices, ascending along the side. */
typedef struct mfa_side {
  uint32_t first, count;
  /* With which its crossings were found, if there were ties; else 0. A cell that took itself to be
   * more exact would contradict them. */
  double roundoff;
} mfa_side;

typedef struct mfa_cell {
  mfa_box box;
  mfa_side side[2][2]; /* side[a][e] is where coordinate a is lowest (e = 0) or highest */
  int sign;            /* of h at the lowest corner; the crossings give the others by parity */
  int depth, rebuilt_at;
  int rows; /* the axis along which the patch's rows follow each other */
  bool may_be_masked;
  bool in_trough;       /* a larger cell has seemed to hold one */
  double roundoff;      /* bounds the error of its coefficients */
  double even_roundoff; /* the part of that which no smaller cell escapes */
} mfa_cell;

/* Of the two sides across an axis. */
static inline double mfa_side_roundoff(const mfa_cell *cell, int axis) {
  return mfa_max(cell->side[axis][0].roundoff, cell->side[axis][1].roundoff);
}

static inline uint32_t mfa_cell_crossings(const mfa_cell *cell) {
  return cell->side[0][0].count + cell->side[0][1].count + cell->side[1][0].count +
         cell->side[1][1].count;
}

/* How many of a side's crossings come before a place on it. */
static inline uint32_t mfa_side_passed(const mfa_span_graph *graph, const mfa_cell *cell, int axis,
                                       int end, double at) {
  const mfa_side side = cell->side[axis][end];
  uint32_t passed = 0;
  for (uint32_t k = 0; k < side.count; k++)
    passed += graph->vertices.at[side.first + k].at[1 - axis] < at;
  return passed;
}

/* The sign of h on a side, after `passed` of its crossings. */
static inline int mfa_side_sign(const mfa_cell *cell, int axis, int end, uint32_t passed) {
  return (passed + (end ? cell->side[1 - axis][0].count : 0)) & 1 ? -cell->sign : cell->sign;
}

/* Whether the curve, with h positive on its left, enters the cell at a side's k-th crossing. */
static inline bool mfa_side_enters(const mfa_cell *cell, int axis, int end, uint32_t k) {
  return (mfa_side_sign(cell, axis, end, k) > 0) == (axis != end);
}
