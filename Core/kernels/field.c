/* From a span's control values to the Bernstein coefficients of h, for a field of degree p. */
#include "kernels/jet.h"

enum { ROW = MFA_MAX_ORDER };

INLINE void transform(int p, const double *in, const double *along_x, const double *along_y,
                      double *out) {
  for (int i = 0; i <= p; i += WIDTH) {
    vec row[ROW];
    UNROLL
    for (int j = 0; j <= p; j++) {
      row[j] = in[j * ROW] * load(along_x + i);
      UNROLL
      for (int k = 1; k <= p; k++)
        row[j] += in[j * ROW + k] * load(along_x + k * ROW + i);
    }
    UNROLL
    for (int j = 0; j <= p; j++) {
      vec sum = along_y[j] * row[0];
      UNROLL
      for (int k = 1; k <= p; k++)
        sum += along_y[k * ROW + j] * row[k];
      store(out + j * ROW + i, sum);
    }
  }
}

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

INLINE mfa_sizes differentiate(int p, const double *patch, double *by_x, double *by_y) {
  vec most_x = {0}, most_y = {0};
  for (int i = 0; i <= p; i += WIDTH) {
    const vec index = lane_numbers() + (double)i;
    UNROLL
    for (int j = 0; j <= p; j++) {
      const double *row = patch + j * ROW;
      const vec here = entries(p, row, i);
      const vec ahead = choose(below(i, p), next_entries(p, row, i) - here, splat(0));
      const vec behind = choose(below(i, p + 1), here - previous_entries(p, row, i), splat(0));
      store(by_x + j * ROW + i, index * behind + ((double)p - index) * ahead);
      const vec up = j < p ? entries(p, row + ROW, i) - here : splat(0);
      const vec down = j > 0 ? here - entries(p, row - ROW, i) : splat(0);
      store(by_y + j * ROW + i, (double)j * down + (double)(p - j) * up);
      most_x = vmax(most_x, vabs(ahead));
      most_y = vmax(most_y, vabs(up));
    }
  }
  return (mfa_sizes){p * greatest(most_x), p * greatest(most_y)};
}

INLINE void combine(int p, double a, const double *first, double b, const double *second,
                    double *out) {
  for (int i = 0; i <= p; i += WIDTH) {
    UNROLL
    for (int j = 0; j <= p; j++)
      store(out + j * ROW + i, a * load(first + j * ROW + i) + b * load(second + j * ROW + i));
  }
}

/* With binomials folded into the coefficients, a product is a convolution. Rows of a factor have
 * zeros on both sides, so that a load from further left shifts them. */
enum { MARGIN = 8, FACTOR_ROW = MARGIN + MFA_MAX_STRIDE };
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

/* The two derivatives of a patch, over p, as factors of a product with 2p columns. */
INLINE void derivative_factors(int p, const double *patch, factor *by_x, factor *by_y) {
  clear(by_x, p + 1, 2 * p);
  clear(by_y, p, 2 * p);
  for (int i = 0; i <= p; i += WIDTH) {
    UNROLL
    for (int j = 0; j <= p; j++) {
      const double *row = patch + j * ROW;
      const vec here = entries(p, row, i);
      store(by_x->row[j] + MARGIN + i, (next_entries(p, row, i) - here) * mfa_binomials[p][j] *
                                           load(mfa_binomials[p - 1] + i));
      if (j < p)
        store(by_y->row[j] + MARGIN + i, (entries(p, row + ROW, i) - here) *
                                             mfa_binomials[p - 1][j] * load(mfa_binomials[p] + i));
    }
  }
}

/* Adds sign a b to the vector of columns that starts at `at`. */
INLINE void convolve(double sign, const factor *a, int a_rows, int a_columns, const factor *b,
                     int b_rows, int at, vec *sum) {
  _Pragma("GCC unroll 1") for (int i = 0; i < a_columns; i++) {
    UNROLL
    for (int l = 0; l < b_rows; l++) {
      const vec shifted = sign * load(b->row[l] + MARGIN + at - i);
      UNROLL
      for (int j = 0; j < a_rows; j++)
        sum[j + l] += a->row[j][MARGIN + i] * shifted;
    }
  }
}

/* One vector of columns of (fx gy - fy gx) / p^2. */
INLINE void cross(int p, const factor f[2], const factor g[2], int at, vec *sum) {
  UNROLL
  for (int j = 0; j < 2 * p; j++)
    sum[j] = splat(0);
  convolve(1, &f[0], p + 1, p, &g[1], p, at, sum);
  convolve(-1, &f[1], p, p + 1, &g[0], p + 1, at, sum);
}

/* Takes the binomials out again. */
INLINE void store_product(int n, const vec *sum, double scale, int at, double *h) {
  const vec column =
      choose(below(at, n), scale / vmax(load(mfa_binomials[n - 1] + at), splat(1)), splat(0));
  UNROLL
  for (int j = 0; j < n; j++)
    store(h + j * MFA_STRIDE(n) + at, sum[j] * (column * (1 / mfa_binomials[n - 1][j])));
}

INLINE void jacobi(int p, const double *f, const double *g, const mfa_metric *metric, double *h) {
  factor df[2], dg[2];
  derivative_factors(p, f, &df[0], &df[1]);
  derivative_factors(p, g, &dg[0], &dg[1]);
  for (int at = 0; at < 2 * p; at += WIDTH) {
    vec sum[2 * MFA_MAX_DEGREE];
    cross(p, df, dg, at, sum);
    store_product(2 * p, sum, p * p * metric->per_area, at, h);
  }
}

/* h = 2 (P J(f, fx) + Q J(f, fy)), where (P, Q) is the gradient raised by the metric and J is the
 * Jacobi function. For a Euclidean metric this is the paper's formula. */
INLINE void ridge(int p, const double *f, const double *fx, const double *fy,
                  const mfa_metric *metric, double *h) {
  factor df[2], dg[2], turn[2], raised[2];
  derivative_factors(p, f, &df[0], &df[1]);
  for (int k = 0; k < 2; k++) {
    derivative_factors(p, k ? fy : fx, &dg[0], &dg[1]);
    clear(&turn[k], 2 * p, 3 * p);
    for (int at = 0; at < 2 * p; at += WIDTH) {
      vec sum[2 * MFA_MAX_DEGREE];
      cross(p, df, dg, at, sum);
      UNROLL
      for (int j = 0; j < 2 * p; j++)
        store(turn[k].row[j] + MARGIN + at, sum[j]);
    }
    const double a = k ? metric->xy : metric->xx, b = k ? metric->yy : metric->xy;
    for (int i = 0; i <= p; i += WIDTH) {
      UNROLL
      for (int j = 0; j <= p; j++)
        store(raised[k].row[j] + MARGIN + i,
              (a * load(fx + j * ROW + i) + b * load(fy + j * ROW + i)) * mfa_binomials[p][j] *
                  load(mfa_binomials[p] + i));
    }
  }
  for (int at = 0; at < 3 * p; at += WIDTH) {
    vec sum[3 * MFA_MAX_DEGREE];
    UNROLL
    for (int j = 0; j < 3 * p; j++)
      sum[j] = splat(0);
    for (int k = 0; k < 2; k++)
      convolve(1, &raised[k], p + 1, p + 1, &turn[k], 2 * p, at, sum);
    store_product(3 * p, sum, 2 * p * p * metric->per_area, at, h);
  }
}

INLINE void jet(int p, const double *power, double x, double y, double out[MFA_FUUU]) {
  vec all[MFA_JET_SIZE];
  polynomial_jet(p, 2, power, splat(x), splat(y), all);
  UNROLL
  for (int k = 0; k < MFA_FUUU; k++)
    out[k] = all[k][0];
}

#define DEFINE(p)                                                                                  \
  static void transform_##p(const double *in, const double *x, const double *y, double *out) {     \
    transform(p, in, x, y, out);                                                                   \
  }                                                                                                \
  static mfa_sizes differentiate_##p(const double *patch, double *by_x, double *by_y) {            \
    return differentiate(p, patch, by_x, by_y);                                                    \
  }                                                                                                \
  static void combine_##p(double a, const double *x, double b, const double *y, double *out) {     \
    combine(p, a, x, b, y, out);                                                                   \
  }                                                                                                \
  static void jet_##p(const double *power, double x, double y, double out[MFA_FUUU]) {             \
    jet(p, power, x, y, out);                                                                      \
  }                                                                                                \
  static void jacobi_##p(const double *f, const double *g, const mfa_metric *metric, double *h) {  \
    jacobi(p, f, g, metric, h);                                                                    \
  }                                                                                                \
  static void ridge_##p(const double *f, const double *fx, const double *fy,                       \
                        const mfa_metric *metric, double *h) {                                     \
    ridge(p, f, fx, fy, metric, h);                                                                \
  }
MFA_EACH_DEGREE(DEFINE)

#define LIST(p)                                                                                    \
  [p] = {transform_##p, differentiate_##p, combine_##p, jet_##p, jacobi_##p, ridge_##p},
const mfa_field_kernels MFA_TABLE(field)[MFA_MAX_DEGREE + 1] = {MFA_EACH_DEGREE(LIST)};
