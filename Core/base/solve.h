/* Solves least-squares problems and eigenvalue problems that have only a few unknowns. */
#pragma once

#include "base/numeric.h"

enum { MFA_MOST_TERMS = 6 };

/* Starts as all zeros but for `terms`. Column `terms` is the right-hand side. */
typedef struct mfa_normal_equations {
  int terms;
  double m[MFA_MOST_TERMS][MFA_MOST_TERMS + 1];
} mfa_normal_equations;

static inline void mfa_normal_add(mfa_normal_equations *e, const double *row, double value) {
  for (int a = 0; a < e->terms; a++)
    for (int b = 0; b <= e->terms; b++)
      e->m[a][b] += row[a] * (b < e->terms ? row[b] : value);
}

/* Uses up the equations. False, with the solution untouched, if the rows do not determine it. */
static inline bool mfa_normal_solve(mfa_normal_equations *e, double *solution) {
  const double singular = 1e-9; /* a pivot, beside its diagonal entry */
  const int n = e->terms;
  double diagonal[MFA_MOST_TERMS];
  for (int k = 0; k < n; k++)
    diagonal[k] = e->m[k][k];
  for (int k = 0; k < n; k++) {
    if (!(e->m[k][k] > singular * diagonal[k]))
      return false;
    for (int c = n; c >= k; c--)
      e->m[k][c] /= e->m[k][k];
    for (int row = 0; row < n; row++)
      for (int c = n; row != k && c >= k; c--)
        e->m[row][c] -= e->m[row][k] * e->m[k][c];
  }
  for (int k = 0; k < n; k++)
    solution[k] = e->m[k][n];
  return true;
}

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
