/* Ridge-valley graphs: h is the Jacobi function of f and its squared slope. Label 0 tells valleys
 * from ridges, and label 1 pseudo-ridges and pseudo-valleys from true ones. The strength is the
 * curvature of f along its contour's tangent. */
#include "features/features.h"

enum { FIELD_COUNT = 1, DERIVATIVES = 2, SEARCHED_LABELS = 2 };

#if defined(MFA_ISA)
#include "kernels/form.h"
#include "kernels/product.h"

INLINE sample sample_of(const mfa_evaluator *e, const vec at[2], const vec *f, const vec *g) {
  (void)at, (void)g;
  const mfa_metric *m = &e->metric;
  const vec x = f[MFA_FU], y = f[MFA_FV], xx = f[MFA_FUU], xy = f[MFA_FUV], yy = f[MFA_FVV];
  const vec p = m->xx * x + m->xy * y, q = m->xy * x + m->yy * y;
  /* The Hessian and its derivatives, applied to the contour's tangent (-y, x). */
  const vec wx = x * xy - y * xx, wy = x * yy - y * xy;
  const vec txx = x * f[MFA_FUUV] - y * f[MFA_FUUU], txy = x * f[MFA_FUVV] - y * f[MFA_FUUV],
            tyy = x * f[MFA_FVVV] - y * f[MFA_FUVV];
  const vec determinant = xx * yy - xy * xy;
  const double twice = 2 * m->per_area;
  sample s = {.h = twice * (p * wx + q * wy), .value = {f[MFA_F] + e->offset[0]}};
  s.hx = twice * (inner(m, wx, wy, xx, xy) + p * txx + q * (txy + determinant));
  s.hy = twice * (inner(m, wx, wy, xy, yy) + p * (txy - determinant) + q * tyy);

  const vec per_tangent =
      m->per_area * m->per_area / vmax(p * x + q * y, splat(DBL_MIN / DBL_EPSILON / DBL_EPSILON));
  const vec f_mm = (x * wy - y * wx) * per_tangent;
  vec half_g_mm =
      (inner(m, wx, wy, wx, wy) + p * (x * txy - y * txx) + q * (x * tyy - y * txy)) * per_tangent;
  if (e->along_contour)
    half_g_mm -= f_mm * (m->xx * xx + 2 * m->xy * xy + m->yy * yy - f_mm);
  s.label[0] = f_mm - e->label_roundoff[0];
  s.label[1] = -half_g_mm - e->label_roundoff[1];
  s.strength = vabs(f_mm);
  return s;
}

/* The labels times the squared slope. On the curve, (wx, wy) is f_mm times the tangent. So label 0
 * changes where both vanish, which takes less to bound than h and the label. The Hessian is
 * then singular, which rules out the many boxes around a critical point. */
INLINE enclosed enclose(const mfa_evaluator *e, box_vector on, const form *f, const form *g) {
  (void)g;
  const double slack = on.span->metric_roundoff;
  const mfa_metric *m = &e->metric;
  const form x = f[MFA_FU], y = f[MFA_FV], xx = f[MFA_FUU], xy = f[MFA_FUV], yy = f[MFA_FVV];
  const form p = raised(m, slack, 0, x, y), q = raised(m, slack, 1, x, y);
  const form wx = det(x, xy, y, xx), wy = det(x, yy, y, xy);
  const form h = dot(p, wx, q, wy), f_mm = det(x, wy, y, wx), square = squared(m, slack, wx, wy);
  /* The third derivative along the tangent twice and the gradient once. Taken one after the other,
   * their terms cancel before they are bounded. */
  const form txx = det(x, f[MFA_FUUV], y, f[MFA_FUUU]), txy = det(x, f[MFA_FUVV], y, f[MFA_FUUV]),
             tyy = det(x, f[MFA_FVVV], y, f[MFA_FUVV]);
  form half_g_mm = add_product(add_product(square, p, det(x, txy, y, txx)), q, det(x, tyy, y, txy));
  if (e->along_contour) {
    const form laplacian = sum(raised(m, slack, 0, xx, xy), raised(m, slack, 1, xy, yy));
    half_g_mm = add_product(sum(half_g_mm, square), negated(f_mm), laplacian);
  }
  return (enclosed){
      h, {f_mm, negated(half_g_mm)}, {{wx, wy}, {h, half_g_mm}}, {det(xx, yy, xy, xy)}};
}

/* h = 2 (P J(f, fx) + Q J(f, fy)), where (P, Q) is the gradient raised by the metric and J is the
 * Jacobi function. For a Euclidean metric this is the paper's formula. */
INLINE void multiply(int p, const mfa_bezier_forms fields[2], const mfa_metric *metric, double *h) {
  const double *fx = fields->by_x, *fy = fields->by_y;
  factor df[2], dg[2], turn[2], raised[2];
  vec row[PRODUCT_ROW / WIDTH];
  derivative_factors(p, fields->varying[0], -1, &df[0], &df[1]);
  for (int k = 0; k < 2; k++) {
    derivative_factors(p, fields->varying[1 + k], 1, &dg[0], &dg[1]);
    const double a = k ? metric->xy : metric->xx, b = k ? metric->yy : metric->xy;
    for (int i = 0; i <= p; i += WIDTH) {
      UNROLL
      for (int j = 0; j <= p; j++)
        store(raised[k].row[j] + i, (a * load(fx + j * ROW + i) + b * load(fy + j * ROW + i)) *
                                        mfa_binomials[p][j] * load(mfa_binomials[p] + i));
    }
    NO_UNROLL
    for (int j = 0; j < 2 * p; j++) {
      cross(p, df, dg, j, row);
      UNROLL
      for (int at = 0; at < 2 * p; at += WIDTH)
        store(turn[k].row[j] + at, row[at / WIDTH]);
    }
  }
  double inverse[PRODUCT_ROW];
  invert_binomials(3 * p, inverse);
  NO_UNROLL
  for (int j = 0; j < 3 * p; j++) {
    convolve((const factor *[]){&raised[0], &raised[1]}, (factor_size){p + 1, p + 1},
             (const factor *[]){&turn[0], &turn[1]}, (factor_size){2 * p, 2 * p}, j, row);
    store_product(3 * p, row, 2 * p * p * metric->per_area, inverse, j, h);
  }
}

#include "kernels/label.h"
#include "kernels/point.h"
MFA_DEFINE_FEATURE_KERNELS(ridge);

#else
#include "features/ridge.h"
#include "features/zero/ball.h"
#include "features/zero/span.h"

#include <string.h>

/* In spans: the side of the box around a critical point on which the third derivative is bounded.
 */
#define AROUND 0.125

static int order(int f, int g) {
  (void)g;
  return 3 * f;
}

void mfa_ridge_units(mfa_zero *zero) {
  const double slope = zero->field[0]->unit / zero->length_unit;
  zero->strength_unit = slope / zero->length_unit;
  zero->residual_unit = slope * zero->strength_unit * slope;
}

/* The ridge function where the gradient and the Hessian are no larger than given. */
static ball ridge_ball(const mfa_zero *zero, const mfa_span *span, mfa_sizes slope,
                       const double bending[3], const double *roundoff) {
  const mfa_metric *m = &span->evaluator.metric;
  const double slack = zero->metric_roundoff;
  const ball x = {slope.x, roundoff[MFA_FU]}, y = {slope.y, roundoff[MFA_FV]};
  const ball xx = {bending[0], roundoff[MFA_FUU]}, xy = {bending[1], roundoff[MFA_FUV]},
             yy = {bending[2], roundoff[MFA_FVV]};
  const ball a = {m->xx, slack * m->xx}, b = {fabs(m->xy), slack * m->per_area},
             c = {m->yy, slack * m->yy};
  const ball p = plus(times(a, x), times(b, y)), q = plus(times(b, x), times(c, y));
  return times((ball){2 * m->per_area, 0}, plus(times(p, plus(times(x, xy), times(y, xx))),
                                                times(q, plus(times(x, yy), times(y, xy)))));
}

void mfa_ridge_scale(const mfa_zero *zero, mfa_span *span) {
  mfa_evaluator *e = &span->evaluator;
  const mfa_metric *m = &e->metric;
  const mfa_span_field *f = &span->field[0];
  const double bending =
      m->xx * span->bending[0] + 2 * m->per_area * span->bending[1] + m->yy * span->bending[2];
  const double p = m->xx * f->slope.x, q = m->yy * f->slope.y;
  span->scale = 2 * (p * f->slope.x + q * f->slope.y) * bending;
  e->label_roundoff[0] = m->xx * f->roundoff[MFA_FUU] + 2 * m->per_area * f->roundoff[MFA_FUV] +
                         m->yy * f->roundoff[MFA_FVV];
  e->label_roundoff[1] = 2 * e->label_roundoff[0] * (bending + zero->degree * (p + q));
}

mfa_sizes mfa_ridge_slopes(const mfa_zero *zero, const mfa_span *span, const double low[2],
                           const double high[2], double jet[MFA_FUUU]) {
  const double x = (high[0] - low[0]) / 2, y = (high[1] - low[1]) / 2, *bending = span->bending;
  zero->algebra->jet(span->evaluator.power[0], low[0] + x, low[1] + y, jet);
  return (mfa_sizes){fabs(jet[MFA_FU]) + x * bending[0] + y * bending[1],
                     fabs(jet[MFA_FV]) + x * bending[1] + y * bending[2]};
}

static void measure(const mfa_zero *zero, mfa_span *span) {
  const mfa_span_field *f = &span->field[0];
  mfa_span_differentiate(zero, span);
  const mfa_sizes of_x = zero->algebra->differentiate(f->derivative[0], NULL, NULL);
  const mfa_sizes of_y = zero->algebra->differentiate(f->derivative[1], NULL, NULL);
  span->bending[0] = of_x.x;
  span->bending[1] = of_x.y;
  span->bending[2] = of_y.y;
  const ball h = ridge_ball(zero, span, f->slope, span->bending, f->roundoff);
  span->even_roundoff = product_rounding(zero, h);
  span->roundoff = span->even_roundoff + h.error;
  mfa_ridge_scale(zero, span);
}

static void build(const mfa_zero *zero, mfa_span *span) {
  measure(zero, span);
  mfa_span_multiply(zero, span);
}

static double clearance(const mfa_zero *zero, mfa_span *span) {
  mfa_span_prepare(zero, span);
  const mfa_enclosure enclosure = mfa_span_enclosure(zero, span);
  const mfa_interval h = zero->point->range(&span->evaluator, &enclosure);
  if (!mfa_excludes_zero(h, 0))
    return 0;
  measure(zero, span);
  return 2 * span->evaluator.metric.per_area * (h.low > 0 ? h.low : h.high);
}

/* The error that comes from that of f vanishes with the gradient. And h does not change if a
 * multiple of the metric is taken from the Hessian, so on a round hill it vanishes faster still. */
static double local_roundoff(const mfa_zero *zero, const mfa_span *span, const double low[2],
                             const double high[2]) {
  const double x = (high[0] - low[0]) / 2, y = (high[1] - low[1]) / 2, *bending = span->bending;
  const mfa_metric *m = &span->evaluator.metric;
  double jet[MFA_FUUU], moved[3];
  const mfa_sizes slope = mfa_ridge_slopes(zero, span, low, high, jet);
  for (int k = 0; k < 3; k++) /* a derivative's coefficients are the degree times differences */
    moved[k] = 2 * zero->degree * bending[k] * (x + y);
  const double mean = (m->xx * jet[MFA_FUU] + 2 * m->xy * jet[MFA_FUV] + m->yy * jet[MFA_FVV]) /
                      (2 * m->per_area * m->per_area);
  const double slack = zero->metric_roundoff * fabs(mean);
  const double uneven[3] = {fabs(jet[MFA_FUU] - mean * m->yy) + moved[0],
                            fabs(jet[MFA_FUV] + mean * m->xy) + moved[1],
                            fabs(jet[MFA_FVV] - mean * m->xx) + moved[2]};
  double roundoff[MFA_FUUU];
  memcpy(roundoff, span->field[0].roundoff, sizeof roundoff);
  const double plain = ridge_ball(zero, span, slope, bending, roundoff).error;
  roundoff[MFA_FUU] += slack * m->yy;
  roundoff[MFA_FUV] += slack * m->per_area;
  roundoff[MFA_FVV] += slack * m->xx;
  return mfa_min(plain, ridge_ball(zero, span, slope, uneven, roundoff).error);
}

/* Within a distance r of a critical point, each eigenvalue of the Hessian moves by at most s = T r,
 * where T bounds the third derivative, and the slope is at most (larger + s) r. On the curve, f_mm
 * is one of the eigenvalues. Half g_mm is within T times the slope of its square, or along the
 * contour, of its product with their difference. */
static mfa_sizes constant_labels(const mfa_zero *zero, const mfa_span *span, const double at[2]) {
  const mfa_metric *m = &span->evaluator.metric;
  const double *roundoff = span->field[0].roundoff, x = sqrt(m->xx), y = sqrt(m->yy);
  const double skew = 1 + fabs(zero->cosine);
  double jet[MFA_FUUU], third = 0;
  zero->algebra->jet(span->evaluator.power[0], at[0], at[1], jet);
  _Alignas(64) double sizes[MFA_FIELD_PATCH], bound[MFA_FIELD_PATCH];
  mfa_shift_powers(zero, span->evaluator.power[0], at, (double[]){AROUND, AROUND}, sizes);
  mfa_bound_powers(zero, sizes, bound);
  const double per_length[4] = {m->xx * x, m->xx * y, m->yy * x, m->yy * y};
  for (int k = 0; k < 4; k++)
    third +=
        mfa_binomials[3][k] *
        mfa_square(per_length[k] * (bound[k * MFA_MAX_ORDER + 3 - k] / (AROUND * AROUND * AROUND) +
                                    roundoff[MFA_FUUU + k]));
  const double mean =
      fabs(m->xx * jet[MFA_FUU] + 2 * m->xy * jet[MFA_FUV] + m->yy * jet[MFA_FVV]) / 2;
  const double determinant =
      m->per_area * m->per_area * (jet[MFA_FUU] * jet[MFA_FVV] - jet[MFA_FUV] * jet[MFA_FUV]);
  const double half_gap = sqrt(mfa_max(mean * mean - determinant, 0)), larger = mean + half_gap;
  const double smaller = fabs(determinant) / larger;
  const double other = zero->along_contour ? 2 * half_gap : smaller;
  const double s =
      smaller * other / (larger + other + 2 * smaller) - skew * span->evaluator.label_roundoff[0];
  const double r = mfa_max(s, 0) / sqrt(2 * third) / (skew * skew);
  return (mfa_sizes){mfa_min(r / span->length[0], AROUND / 2),
                     mfa_min(r / span->length[1], AROUND / 2)};
}

static double error_of_h(const mfa_zero *zero, const mfa_span *span, double of[2][MFA_FUUU]) {
  return ridge_ball(zero, span, span->field[0].slope, span->bending, of[0]).error;
}

MFA_DECLARE_FEATURE_KERNELS(ridge);
const mfa_feature_rules mfa_ridge_rules = {MFA_RIDGE_RULES,
                                           .order = order,
                                           .build = build,
                                           .clearance = clearance,
                                           .constant_labels = constant_labels,
                                           .local_roundoff = local_roundoff,
                                           .error_of_h = error_of_h,
                                           .on_surface = &mfa_surface_ridge_rules,
                                           .kernels = MFA_FEATURE_KERNELS(ridge)};
#endif
