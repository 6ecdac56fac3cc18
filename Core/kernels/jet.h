/* Evaluates a field's derivatives at a vector of points. */
#pragma once

#include "kernels/kernels.h"
#include "kernels/simd.h"

/* Of the derivative a times by x and b times by y. */
INLINE int jet_index(int a, int b) { return (a + b) * (a + b + 1) / 2 + b; }

/* Horner's scheme, repeated: leaves the first Taylor coefficients at t in c[0] to c[orders]. */
INLINE void taylor_shift(int p, int orders, vec t, vec c[MFA_MAX_ORDER]) {
  UNROLL
  for (int k = 0; k <= orders; k++) {
    UNROLL
    for (int i = p - 1; i >= k; i--)
      c[i] += t * c[i + 1];
  }
}

/* Fills the jet to the given order, from powers of x - 1/2 and y - 1/2. */
INLINE void polynomial_jet(int p, int orders, const double *power, vec x, vec y,
                           vec jet[MFA_JET_SIZE]) {
  static const double factorial[] = {1, 1, 2, 6};
  vec column[4][MFA_MAX_ORDER];
  UNROLL
  for (int j = 0; j <= p; j++) {
    vec row[MFA_MAX_ORDER];
    UNROLL
    for (int i = 0; i <= p; i++)
      row[i] = splat(power[j * MFA_MAX_ORDER + i]);
    taylor_shift(p, orders, x - 0.5, row);
    UNROLL
    for (int a = 0; a <= orders; a++)
      column[a][j] = a <= p ? row[a] : splat(0);
  }
  UNROLL
  for (int a = 0; a <= orders; a++) {
    taylor_shift(p, orders - a, y - 0.5, column[a]);
    UNROLL
    for (int b = 0; a + b <= orders; b++)
      jet[jet_index(a, b)] = b <= p ? column[a][b] * (factorial[a] * factorial[b]) : splat(0);
  }
}
