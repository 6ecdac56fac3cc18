#include "certified/bernstein.h"

#include <string.h>

double mfa_de_casteljau(int order, const double *c, double t) {
  double row[MFA_MAX_PATCH_ORDER];
  memcpy(row, c, (size_t)order * sizeof *c);
  for (int k = order - 1; k > 0; k--)
    for (int i = 0; i < k; i++)
      row[i] += t * (row[i + 1] - row[i]);
  return row[0];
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
