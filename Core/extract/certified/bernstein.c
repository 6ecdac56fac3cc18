/* Works on Bernstein coefficients in plain C, for cases that are too rare to need a kernel. */
#include "extract/certified/roots.h"
#include <string.h>

double mfa_bernstein_value(int order, const double *c, double t) {
  double value = c[0], power = t;
  for (int k = 1; k < order; k++, power *= t)
    value = value * (1 - t) + c[k] * mfa_binomials[order - 1][k] * power;
  return value;
}

void mfa_differentiate(int order, const double *c, ptrdiff_t step, double *slope) {
  for (int k = 0; k < order; k++, c += step, slope += step) {
    const double behind = k > 0 ? c[0] - c[-step] : 0, ahead = k < order - 1 ? c[step] - c[0] : 0;
    *slope = (k * behind + (order - 1 - k) * ahead) / (order - 1);
  }
}

void mfa_restrict_rows(const mfa_zero *zero, const double *patch, double low, double high,
                       double *part) {
  const ptrdiff_t n = zero->order, stride = MFA_STRIDE(n);
  const double start = high > 0 ? low / high : 0;
  memcpy(part, patch, (size_t)(n * stride) * sizeof *part);
  for (ptrdiff_t k = 1; k < n; k++)
    for (double *c = part + n * stride - 1; c >= part + k * stride; c--)
      *c = c[-stride] + high * (*c - c[-stride]);
  for (ptrdiff_t k = n - 1; k > 0; k--)
    for (double *c = part; c < part + k * stride; c++)
      *c += start * (c[stride] - *c);
}
