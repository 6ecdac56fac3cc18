/* From a span's control values to Bezier forms and their derivatives, for a field of degree p. */
#include "kernels/product.h"

/* The vectors of a row are made together, so that each factor is loaded once. */
INLINE void transform(int p, const double *in, const double *along_x, const double *along_y,
                      double *out) {
  const int count = p / WIDTH + 1;
  vec rows[ROW][ROW / WIDTH], sum[ROW / WIDTH];
  UNROLL
  for (int k = 0; k <= p; k++) {
    UNROLL
    for (int n = 0; n < (p + 1) * count; n++) {
      const int j = n / count, v = n % count;
      rows[j][v] =
          (k ? rows[j][v] : splat(-0.0)) + in[j * ROW + k] * load(along_x + k * ROW + v * WIDTH);
    }
  }
  UNROLL
  for (int j = 0; j <= p; j++) {
    UNROLL
    for (int n = 0; n < (p + 1) * count; n++) {
      const int k = n / count, v = n % count;
      sum[v] = (k ? sum[v] : splat(-0.0)) + along_y[k * ROW + j] * rows[k][v];
      if (k == p)
        store(out + j * ROW + v * WIDTH, sum[v]);
    }
  }
}

INLINE mfa_sizes differentiate(int p, const double *patch, double *by_x, double *by_y) {
  vec most_x = {0}, most_y = {0};
  UNROLL
  for (int i = 0; i <= p; i += WIDTH) {
    const vec index = lane_numbers() + (double)i;
    UNROLL
    for (int j = 0; j <= p; j++) {
      const double *row = patch + j * ROW;
      const vec here = entries(p, row, i);
      const vec ahead = choose(below(i, p), next_entries(p, row, i) - here, splat(0));
      const vec behind = choose(below(i, p + 1), here - previous_entries(p, row, i), splat(0));
      const vec up = j < p ? entries(p, row + ROW, i) - here : splat(0);
      const vec down = j > 0 ? here - entries(p, row - ROW, i) : splat(0);
      if (by_x) {
        store(by_x + j * ROW + i, index * behind + ((double)p - index) * ahead);
        store(by_y + j * ROW + i, (double)j * down + (double)(p - j) * up);
      }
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
    return by_x ? differentiate(p, patch, by_x, by_y) : differentiate(p, patch, NULL, NULL);       \
  }                                                                                                \
  static void combine_##p(double a, const double *x, double b, const double *y, double *out) {     \
    combine(p, a, x, b, y, out);                                                                   \
  }                                                                                                \
  static void jet_##p(const double *power, double x, double y, double out[MFA_FUUU]) {             \
    jet(p, power, x, y, out);                                                                      \
  }
MFA_EACH_DEGREE(DEFINE)

#define LIST(p) [p] = {transform_##p, differentiate_##p, combine_##p, jet_##p},
const mfa_field_kernels MFA_TABLE(field)[MFA_MAX_DEGREE + 1] = {MFA_EACH_DEGREE(LIST)};
