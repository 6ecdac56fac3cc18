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
  return shift_on(entries(p, row, i - WIDTH), entries(p, row, i), 1);
}

/* With binomials folded into the coefficients, a product is a convolution. Zeros fill the last
 * vector of each row. */
enum { FACTOR_ROW = MFA_STRIDE(2 * MFA_MAX_DEGREE), PRODUCT_ROW = MFA_STRIDE(3 * MFA_MAX_DEGREE) };
typedef struct factor {
  _Alignas(64) double row[2 * MFA_MAX_DEGREE][FACTOR_ROW];
} factor;

typedef struct factor_size {
  int rows, columns;
} factor_size;

/* The derivatives of patch[0] by x and of patch[1] by y, over p. The second is also
 * multiplied by a sign. */
INLINE void derivative_factors(int p, const double *const patch[2], double sign_of_y, factor *by_x,
                               factor *by_y) {
  UNROLL
  for (int i = 0; i <= p; i += WIDTH) {
    UNROLL
    for (int j = 0; j <= p; j++) {
      const double *row = patch[0] + j * ROW, *under = patch[1] + j * ROW;
      const vec here = entries(p, row, i);
      if (i < p)
        store(by_x->row[j] + i, (next_entries(p, row, i) - here) * mfa_binomials[p][j] *
                                    load(mfa_binomials[p - 1] + i));
      if (j < p)
        store(by_y->row[j] + i, (entries(p, under + ROW, i) - entries(p, under, i)) *
                                    mfa_binomials[p - 1][j] *
                                    (sign_of_y * load(mfa_binomials[p] + i)));
    }
  }
}

/* What each column of a adds to one row of the product below, for `count` vectors of b. */
INLINE void sum_columns(const factor *const a[2], factor_size of_a, const factor *const b[2],
                        int b_rows, int row, int first, int count, vec sums[][FACTOR_ROW / WIDTH]) {
  UNROLL
  for (int n = 0; n < of_a.columns * count; n++)
    sums[n / count][first + n % count] = splat(0);
  const int end = row < of_a.rows ? row + 1 : of_a.rows;
  UNROLL
  for (int k = 0; k < 2; k++) {
    NO_UNROLL
    for (int j = row < b_rows ? 0 : row - b_rows + 1; j < end; j++) {
      UNROLL
      for (int n = 0; n < of_a.columns * count; n++) {
        const int i = n / count, v = first + n % count;
        sums[i][v] += a[k]->row[j][i] * load(b[k]->row[row - j] + v * WIDTH);
      }
    }
  }
}

/* One row of a[0] b[0] + a[1] b[1]. Each column of a has sums of its own, which are moved into
 * place only at the end. So every load of b is aligned, and few lanes are idle. */
INLINE void convolve(const factor *const a[2], factor_size of_a, const factor *const b[2],
                     factor_size of_b, int row, vec *out) {
  enum { SUMS_IN_REGISTERS = WIDTH == 8 ? 24 : 12 };
  const int given = (of_b.columns + WIDTH - 1) / WIDTH;
  const int group = given * of_a.columns <= SUMS_IN_REGISTERS ? given : 1;
  const int made = (of_a.columns + of_b.columns + WIDTH - 2) / WIDTH;
  vec sums[MFA_MAX_ORDER][FACTOR_ROW / WIDTH];
  UNROLL
  for (int v = 0; v < given; v += group)
    sum_columns(a, of_a, b, of_b.rows, row, v, group, sums);
  UNROLL
  for (int v = 0; v < made; v++) {
    out[v] = splat(-0.0); /* which the compiler may leave out of a sum, unlike 0 */
    UNROLL
    for (int i = 0; i < of_a.columns; i++) {
      const int from = v - i / WIDTH;
      if (from >= 0 && from * WIDTH - i % WIDTH < of_b.columns)
        out[v] += shift_on(from > 0 ? sums[i][from - 1] : splat(0),
                           from < given ? sums[i][from] : splat(0), i % WIDTH);
    }
  }
}

/* One row of (fx gy - fy gx) / p^2, where fy is given negated. */
INLINE void cross(int p, const factor f[2], const factor g[2], int row, vec *out) {
  convolve((const factor *[]){&g[1], &f[1]}, (factor_size){p, p + 1},
           (const factor *[]){&f[0], &g[0]}, (factor_size){p + 1, p}, row, out);
}

/* The reciprocals of the binomials of a product of order n, and then zeros. */
INLINE void invert_binomials(int n, double *inverse) {
  UNROLL
  for (int at = 0; at < n; at += WIDTH)
    store(inverse + at,
          choose(below(at, n), 1 / vmax(load(mfa_binomials[n - 1] + at), splat(1)), splat(0)));
}

/* Takes the binomials out of a row again. */
INLINE void store_product(int n, const vec *sums, double scale, const double *inverse, int row,
                          double *h) {
  UNROLL
  for (int at = 0; at < n; at += WIDTH)
    store(h + row * MFA_STRIDE(n) + at,
          sums[at / WIDTH] * (load(inverse + at) * (scale * inverse[row])));
}
