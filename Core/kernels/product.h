/* Multiplies a field's patches and their derivatives, from which features build h. */
#pragma once

#include "kernels/jet.h"

enum { ROW = MFA_MAX_ORDER };

/* The vector at column i of a row, and its neighbours to either side, with 0 outside the row. */
INLINE vec entries(int p, const double *row, int i) {
  return i < 0 || i > p ? splat(0) : choose(below(i, p + 1), load(row + i), splat(0));
}
INLINE vec next_entries(int p, const double *row, int i) {
  return shift_in(entries(p, row, i), entries(p, row, i + WIDTH));
}
INLINE vec previous_entries(int p, const double *row, int i) {
  return __builtin_shufflevector(entries(p, row, i - WIDTH), entries(p, row, i), LANES(WIDTH - 1));
}

/* With binomials folded into the coefficients, a product is a convolution. Rows of a factor have
 * zeros on both sides, so that a load from further left shifts them. */
enum { MARGIN = 8, FACTOR_ROW = MARGIN + MFA_STRIDE(3 * MFA_MAX_DEGREE) };
typedef struct factor {
  _Alignas(64) double row[2 * MFA_MAX_DEGREE][FACTOR_ROW];
} factor;

INLINE void clear(factor *f, int rows, int columns) {
  UNROLL
  for (int j = 0; j < rows; j++) {
    UNROLL
    for (int i = 0; i < MARGIN + MFA_STRIDE(columns); i += WIDTH)
      store(f->row[j] + i, splat(0));
  }
}

/* The derivatives of patch[0] by x and of patch[1] by y, over p, as factors of a product with 2p
 * columns. */
INLINE void derivative_factors(int p, const double *const patch[2], factor *by_x, factor *by_y) {
  clear(by_x, p + 1, 2 * p);
  clear(by_y, p, 2 * p);
  for (int i = 0; i <= p; i += WIDTH) {
    UNROLL
    for (int j = 0; j <= p; j++) {
      const double *row = patch[0] + j * ROW, *under = patch[1] + j * ROW;
      const vec here = entries(p, row, i);
      store(by_x->row[j] + MARGIN + i, (next_entries(p, row, i) - here) * mfa_binomials[p][j] *
                                           load(mfa_binomials[p - 1] + i));
      if (j < p)
        store(by_y->row[j] + MARGIN + i, (entries(p, under + ROW, i) - entries(p, under, i)) *
                                             mfa_binomials[p - 1][j] * load(mfa_binomials[p] + i));
    }
  }
}

/* Adds sign a b to the vector of columns that starts at `at`. Columns of a that would meet only the
 * zeros beside b are left out. */
INLINE void convolve(double sign, const factor *a, int a_rows, int a_columns, const factor *b,
                     int b_rows, int b_columns, int at, vec *rows) {
  const int end = a_columns < at + WIDTH ? a_columns : at + WIDTH;
  _Pragma("GCC unroll 1") for (int i = at < b_columns ? 0 : at - b_columns + 1; i < end; i++) {
    UNROLL
    for (int l = 0; l < b_rows; l++) {
      const vec shifted = sign * load(b->row[l] + MARGIN + at - i);
      UNROLL
      for (int j = 0; j < a_rows; j++)
        rows[j + l] += a->row[j][MARGIN + i] * shifted;
    }
  }
}

/* One vector of columns of (fx gy - fy gx) / p^2. */
INLINE void cross(int p, const factor f[2], const factor g[2], int at, vec *rows) {
  UNROLL
  for (int j = 0; j < 2 * p; j++)
    rows[j] = splat(0);
  convolve(1, &f[0], p + 1, p, &g[1], p, p + 1, at, rows);
  convolve(-1, &f[1], p, p + 1, &g[0], p + 1, p, at, rows);
}

/* Takes the binomials out again. */
INLINE void store_product(int n, const vec *rows, double scale, int at, double *h) {
  const vec column =
      choose(below(at, n), scale / vmax(load(mfa_binomials[n - 1] + at), splat(1)), splat(0));
  UNROLL
  for (int j = 0; j < n; j++)
    store(h + j * MFA_STRIDE(n) + at, rows[j] * (column * (1 / mfa_binomials[n - 1][j])));
}
