/* The eigenvalues of a small symmetric matrix. */
#pragma once

#include "base/numeric.h"

/* Ascending. Jacobi's rotations keep the small ones of a graded matrix accurate, signs included. */
static inline void mfa_eigenvalues3(double matrix[3][3], double values[3]) {
  enum { SWEEPS = 8 }; /* the error is squared in each */
  double off[3];       /* the entry in neither row k nor column k */
  for (int k = 0; k < 3; k++)
    values[k] = matrix[k][k], off[k] = matrix[(k + 1) % 3][(k + 2) % 3];
  for (int turn = 0; turn < 3 * SWEEPS; turn++) {
    const int r = turn % 3, p = (r + 1) % 3, q = (r + 2) % 3;
    if (off[r] == 0)
      continue;
    const double cotangent = (values[q] - values[p]) / off[r] / 2;
    const double t = copysign(1, cotangent) / (fabs(cotangent) + hypot(cotangent, 1));
    const double c = 1 / mfa_norm(t, 1), s = t * c, with_p = off[q], with_q = off[p];
    values[p] -= t * off[r];
    values[q] += t * off[r];
    off[r] = 0, off[q] = c * with_p - s * with_q, off[p] = s * with_p + c * with_q;
  }
  for (int k = 0; k < 3; k++) {
    const double a = values[k % 2], b = values[k % 2 + 1];
    values[k % 2] = mfa_min(a, b), values[k % 2 + 1] = mfa_max(a, b);
  }
}
