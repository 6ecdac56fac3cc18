/* A box within a span, with the crossings on its border. */
#pragma once

#include "pieces/sketch.h"

/* A run of the sketch's vertices, ascending along the side. */
typedef struct mfa_side {
  uint32_t first, count;
} mfa_side;

typedef struct mfa_cell {
  mfa_box box;
  mfa_side side[2][2]; /* side[a][e] is where coordinate a is lowest (e = 0) or highest */
  int sign;            /* of h at the lowest corner; the crossings give the others by parity */
  int depth;
  int rows; /* the axis along which the patch's rows follow each other */
  double noise;
} mfa_cell;

/* Coefficients within this many times the noise make a cell flat. Its differences can exceed the
 * noise from about 2 per coefficient on, so a cell that is not flat can still be resolved. */
static inline double mfa_flat_limit(const mfa_zero *zero, double noise) {
  return 4 * zero->order * noise;
}

static inline uint32_t mfa_cell_crossings(const mfa_cell *cell) {
  return cell->side[0][0].count + cell->side[0][1].count + cell->side[1][0].count +
         cell->side[1][1].count;
}

/* The sign of h on a side, after `passed` of its crossings. */
static inline int mfa_side_sign(const mfa_cell *cell, int axis, int end, uint32_t passed) {
  return (passed + (end ? cell->side[1 - axis][0].count : 0)) & 1 ? -cell->sign : cell->sign;
}

/* Whether the curve, with h positive on its left, enters the cell at a side's k-th crossing. */
static inline bool mfa_side_enters(const mfa_cell *cell, int axis, int end, uint32_t k) {
  return (mfa_side_sign(cell, axis, end, k) > 0) == (axis != end);
}
