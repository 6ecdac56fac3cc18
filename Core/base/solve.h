/* Least squares with a few unknowns. */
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
