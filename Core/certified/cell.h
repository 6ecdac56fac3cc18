/* A cell is a box within a span, with the crossings on its border. */
#pragma once

#include "base/numeric.h"
#include "tiles/sketch.h"

/* A difference of two coefficients has twice their noise, and a second difference four times. */
enum { MFA_SLOPE_NOISE = 2, MFA_BENDING_NOISE = 4 };

/* A run of the sketch's vertices, ascending along the side. */
typedef struct mfa_side {
  uint32_t first, count;
  /* With which its crossings were found, if there were ties; else 0. A cell that took itself to be
   * more exact would contradict them. */
  double noise;
} mfa_side;

typedef struct mfa_cell {
  mfa_box box;
  mfa_side side[2][2]; /* side[a][e] is where coordinate a is lowest (e = 0) or highest */
  int sign;            /* of h at the lowest corner; the crossings give the others by parity */
  int depth, rebuilt_at;
  int rows; /* the axis along which the patch's rows follow each other */
  bool may_be_masked;
  bool in_trough;    /* a larger cell has seemed to hold one */
  double noise;      /* bounds the error of its coefficients */
  double even_noise; /* the part of that which no smaller cell escapes */
} mfa_cell;

/* Of the two sides across an axis. */
static inline double mfa_side_noise(const mfa_cell *cell, int axis) {
  return mfa_max(cell->side[axis][0].noise, cell->side[axis][1].noise);
}

static inline uint32_t mfa_cell_crossings(const mfa_cell *cell) {
  return cell->side[0][0].count + cell->side[0][1].count + cell->side[1][0].count +
         cell->side[1][1].count;
}

/* How many of a side's crossings come before a place on it. */
static inline uint32_t mfa_side_passed(const mfa_sketch *sketch, const mfa_cell *cell, int axis,
                                       int end, double at) {
  const mfa_side side = cell->side[axis][end];
  uint32_t passed = 0;
  for (uint32_t k = 0; k < side.count; k++)
    passed += sketch->vertices.at[side.first + k].at[1 - axis] < at;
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
