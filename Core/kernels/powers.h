/* Multiplies polynomials of any size that are in powers of x - 1/2 and y - 1/2. */
#pragma once

#include "kernels/jet.h"

/* Rows have zeros on both sides, so that a load from further left shifts them. */
typedef struct polynomial {
  _Alignas(64) double row[MFA_MAX_PATCH_ORDER][MFA_MAX_ORDER + MFA_MAX_STRIDE];
  int columns, rows;
} polynomial;

/* A polynomial that is no larger than a field's. */
typedef struct small {
  double row[MFA_MAX_ORDER][MFA_MAX_ORDER];
  int columns, rows;
} small;

INLINE double *entries_of(polynomial *p, int row) { return p->row[row] + MFA_MAX_ORDER; }

static void start_polynomial(polynomial *p, int columns, int rows) {
  p->columns = columns;
  p->rows = rows;
  memset(p->row, 0, (size_t)rows * sizeof p->row[0]);
}

/* Of a field's patch of some degree; by x if `x` is 1, and by y if `y` is. */
static small derivative_of_small(const double *power, int degree, int x, int y) {
  small d = {.columns = degree + 1 - x, .rows = degree + 1 - y};
  for (int j = 0; j < d.rows; j++)
    for (int i = 0; i < d.columns; i++)
      d.row[j][i] = power[(j + y) * MFA_MAX_ORDER + i + x] * (1 + x * i) * (1 + y * j);
  return d;
}

static void widen_small(const small *from, polynomial *to) {
  start_polynomial(to, from->columns, from->rows);
  for (int j = 0; j < from->rows; j++)
    memcpy(entries_of(to, j), from->row[j], sizeof from->row[j]);
}

static void differentiate_polynomial(polynomial *p, int axis, polynomial *d) {
  start_polynomial(d, p->columns - !axis, p->rows - axis);
  for (int j = 0; j < d->rows; j++)
    for (int i = 0; i < d->columns; i += WIDTH)
      store(entries_of(d, j) + i,
            axis ? load(entries_of(p, j + 1) + i) * (double)(j + 1)
                 : load(entries_of(p, j) + i + 1) * (lane_numbers() + (double)(i + 1)));
}

/* A row's sums are independent of each other, which hides the time that each takes. */
INLINE void add_rows(int columns, double sign, const small *a, polynomial *b, polynomial *out) {
  for (int j = 0; j < a->rows + b->rows - 1; j++) {
    vec sum[MFA_MAX_STRIDE / WIDTH] = {{0}};
    for (int l = j < b->rows ? 0 : j - b->rows + 1; l < a->rows && l <= j; l++)
      for (int i = 0; i < a->columns; i++) {
        UNROLL
        for (int k = 0; k < columns / WIDTH; k++)
          sum[k] += a->row[l][i] * load(entries_of(b, j - l) + k * WIDTH - i);
      }
    UNROLL
    for (int k = 0; k < columns / WIDTH; k++)
      store(entries_of(out, j) + k * WIDTH, load(entries_of(out, j) + k * WIDTH) + sign * sum[k]);
  }
}

/* Adds sign a b to a polynomial that is large enough. */
static void add_polynomial(double sign, const small *a, polynomial *b, polynomial *out) {
  switch (MFA_STRIDE(a->columns + b->columns - 1)) {
  case 8:
    add_rows(8, sign, a, b, out);
    break;
  case 16:
    add_rows(16, sign, a, b, out);
    break;
  case 24:
    add_rows(24, sign, a, b, out);
    break;
  default:
    add_rows(MFA_MAX_STRIDE, sign, a, b, out);
  }
}

/* The Bernstein patch of a square polynomial of order n, times a factor. Row k of the matrix is the
 * k-th power in Bernstein form, padded as a patch's rows are. */
INLINE void to_bernstein(int n, polynomial *p, const double *matrix, double factor, double *patch) {
  const int stride = MFA_STRIDE(n);
  _Alignas(64) double halfway[MFA_MAX_PATCH];
  for (int pass = 0; pass < 2; pass++)
    for (int j = 0; j < n; j++) {
      vec sum[MFA_MAX_STRIDE / WIDTH] = {{0}};
      NO_UNROLL
      for (int k = 0; k < n; k++) {
        const double weight = pass ? matrix[k * stride + j] : factor * entries_of(p, j)[k];
        UNROLL
        for (int i = 0; i < stride / WIDTH; i++)
          sum[i] += weight * load((pass ? halfway : matrix) + k * stride + i * WIDTH);
      }
      UNROLL
      for (int i = 0; i < stride / WIDTH; i++)
        store((pass ? patch : halfway) + j * stride + i * WIDTH, sum[i]);
    }
}
