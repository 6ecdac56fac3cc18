/* The preconditioner is an incomplete Cholesky factor on the same stencil. Where the grid is
 * complete the matrix is a Kronecker product, whose exact factor has that shape, so iterations are
 * spent on the holes alone. */
#include "fit/least_squares/stencil.h"

#include "base/array.h"
#include "base/numeric.h"

#include <string.h>

enum { MAX_ITERATIONS = 400 };

bool mfa_stencil_create(const size_t count[2], const int reach[2], mfa_stencil *s) {
  *s = (mfa_stencil){{count[0], count[1]}, {reach[0], reach[1]}, 2 * reach[0] + 1, 0, NULL};
  s->row_size = s->width * (reach[1] + 1);
  return MFA_NEW_ZEROED(s->entries, mfa_stencil_size(s) * (size_t)s->row_size) != NULL;
}

/* Takes row n, scaled by its pivot, out of the later rows, keeping to the stencil. */
static void eliminate(const mfa_stencil *f, size_t n) {
  const double *row = mfa_stencil_row(f, n);
  const ptrdiff_t r = f->reach[0], w = f->width;
  for (ptrdiff_t dj = 0; dj <= f->reach[1]; dj++)
    for (ptrdiff_t di = dj ? -r : 1; di <= r; di++) {
      const double entry = row[dj * w + di];
      if (entry == 0)
        continue;
      double *restrict other =
          mfa_stencil_row(f, (size_t)((ptrdiff_t)n + dj * (ptrdiff_t)f->count[0] + di)) - dj * w -
          di;
      const ptrdiff_t last = di < 0 ? r + di : r;
      for (ptrdiff_t ej = dj; ej <= f->reach[1]; ej++)
        for (ptrdiff_t ei = ej == dj ? di : di > 0 ? di - r : -r; ei <= last; ei++)
          other[ej * w + ei] -= entry * row[ej * w + ei];
    }
}

/* False if a pivot is lost. The diagonal is left inverted. */
static bool factorise(const mfa_stencil *matrix, double shift, const mfa_stencil *f) {
  const size_t size = mfa_stencil_size(f);
  memcpy(f->entries, matrix->entries, size * (size_t)f->row_size * sizeof *f->entries);
  for (size_t n = 0; n < size; n++) {
    double *row = mfa_stencil_row(f, n);
    const double given = *mfa_stencil_row(matrix, n), pivot = row[0] + shift * given;
    if (!(pivot > 1e-12 * given))
      return false;
    row[0] = 1 / sqrt(pivot);
    for (ptrdiff_t k = 1; k < f->row_size - f->reach[0]; k++)
      row[k] *= row[0];
    eliminate(f, n);
  }
  return true;
}

/* Vectors have a margin of zeros on both sides, and entries that would cross the net's edge are 0,
 * so these two need no bounds. Neither includes the diagonal. */
static double gather(const mfa_stencil *s, const double *row, const double *x) {
  double sum = 0;
  for (ptrdiff_t di = s->reach[0]; di >= -s->reach[0]; di--) {
    double column = 0;
    for (ptrdiff_t dj = di <= 0; dj <= s->reach[1]; dj++)
      column += row[dj * s->width + di] * x[dj * (ptrdiff_t)s->count[0] + di];
    sum += column;
  }
  return sum;
}

static void scatter(const mfa_stencil *s, const double *restrict row, double factor,
                    double *restrict y) {
  for (ptrdiff_t dj = 0; dj <= s->reach[1]; dj++)
    for (ptrdiff_t di = dj ? -s->reach[0] : 1; di <= s->reach[0]; di++)
      y[dj * (ptrdiff_t)s->count[0] + di] += factor * row[dj * s->width + di];
}

static void multiply(const mfa_stencil *s, const double *x, double *y) {
  memset(y, 0, mfa_stencil_size(s) * sizeof *y);
  for (size_t n = 0; n < mfa_stencil_size(s); n++) {
    const double *row = mfa_stencil_row(s, n);
    y[n] += row[0] * x[n] + gather(s, row, x + n);
    scatter(s, row, x[n], y + n);
  }
}

static void precondition(const mfa_stencil *f, const double *r, double *z) {
  const size_t size = mfa_stencil_size(f);
  memcpy(z, r, size * sizeof *z);
  for (size_t n = 0; n < size; n++) {
    const double *row = mfa_stencil_row(f, n);
    z[n] *= row[0];
    scatter(f, row, -z[n], z + n);
  }
  for (size_t n = size; n-- > 0;) {
    const double *row = mfa_stencil_row(f, n);
    z[n] = (z[n] - gather(f, row, z + n)) * row[0];
  }
}

static double dot(const double *a, const double *b, size_t count) {
  double sum = 0;
  for (size_t k = 0; k < count; k++)
    sum += a[k] * b[k];
  return sum;
}

mfa_status mfa_stencil_solve(const mfa_stencil *matrix, const double *b, double *x, double enough,
                             const mfa_runtime *runtime, double progress, mfa_error *error) {
  const size_t size = mfa_stencil_size(matrix);
  const size_t margin = (size_t)(matrix->reach[1] + 1) * matrix->count[0] + (size_t)matrix->width,
               stride = size + margin;
  mfa_stencil factor = *matrix;
  double *vectors = mfa_allocate_zeroed(3 * stride + margin, sizeof *vectors);
  if (!vectors || !MFA_NEW(factor.entries, size * (size_t)factor.row_size)) {
    free(vectors);
    return MFA_NO_MEMORY(error);
  }
  double shift = 0;
  while (!factorise(matrix, shift, &factor) && shift < 1e6)
    shift = shift > 0 ? 4 * shift : 1e-4;

  double *r = vectors + margin, *z = r + stride, *direction = z + stride, energy = INFINITY;
  memcpy(direction, x, size * sizeof *x);
  multiply(matrix, direction, r);
  for (size_t n = 0; n < size; n++)
    r[n] = b[n] - r[n];
  bool wanted = true;
  for (int iteration = 0; wanted && iteration < MAX_ITERATIONS; iteration++) {
    precondition(&factor, r, z);
    const double before = energy;
    energy = dot(r, z, size);
    if (!(energy > enough))
      break;
    for (size_t n = 0; n < size; n++)
      direction[n] = z[n] + energy / before * direction[n];
    multiply(matrix, direction, z);
    const double step = energy / dot(direction, z, size);
    for (size_t n = 0; n < size; n++) {
      x[n] += step * direction[n];
      r[n] -= step * z[n];
    }
    wanted = !runtime->progress || runtime->progress(runtime->user, progress);
  }
  free(vectors);
  free(factor.entries);
  return wanted ? MFA_OK : MFA_FAIL(error, MFA_CANCELLED, "cancelled");
}
