/* Ridge-valley graphs on a surface whose metric varies. The patch of h is that of surface_terms.h,
 * a polynomial; at points, h is divided down to the ridge function itself. */
#include "features/features.h"

enum { FIELD_COUNT = 1, DERIVATIVES = 2, SEARCHED_LABELS = 2 };

#if defined(MFA_ISA)
#include "kernels/form.h"
#include "kernels/powers.h"

#define NUMBER vec
#define NAMED(name) name##_at_points
#define PLUS(a, b) ((a) + (b))
#define MINUS(a, b) ((a) - (b))
#define TIMES(a, b) ((a) * (b))
#define SCALED(by, a) ((double)(by) * (a))
#include "features/surface_terms.h"

#define NUMBER form
#define NAMED(name) name##_on_boxes
#define PLUS sum
#define MINUS(a, b) sum(a, negated(b))
#define TIMES product
#define SCALED scaled
#include "features/surface_terms.h"

/* Keeps a degenerate place, such as a critical point, from dividing by 0. */
#define LEAST (DBL_MIN / DBL_EPSILON / DBL_EPSILON)

/* The derivative of G by the axes i and j, where i <= j. */
INLINE vec second_of_g(const vec *f, vec m[][MFA_JET_SIZE], const terms_at_points *t, int i,
                       int j) {
  const vec *a = m[MFA_A], *b = m[MFA_B], *c = m[MFA_C], x = f[MFA_FU], y = f[MFA_FV];
  const vec *u = f + MFA_FUU + i, *v = f + MFA_FUU + j, *third = f + MFA_FUUU + i + j;
  const int by = MFA_FUU + i + j;
  return 2 * (t->p * third[0] + t->q * third[1] + (*a * v[0] + *b * v[1] + t->plain_p[j]) * u[0] +
              (*b * v[0] + *c * v[1] + t->plain_q[j]) * u[1] + t->plain_p[i] * v[0] +
              t->plain_q[i] * v[1]) +
         (a[by] * x + 2 * b[by] * y) * x + c[by] * y * y;
}

static __attribute__((noinline)) sample sample_of(const mfa_evaluator *e, const vec at[2],
                                                  const vec *f, const vec *g) {
  (void)g;
  vec m[MFA_METRIC_PARTS][MFA_JET_SIZE], second[3];
  for (int k = 0; k < MFA_METRIC_PARTS; k++)
    polynomial_jet(MFA_METRIC_DEGREE, 2, e->surface[k], at[0], at[1], m[k]);
  terms_at_points t;
  find_terms_at_points(f, m, e->along_contour, &t);
  const vec *w = m[MFA_W], x = f[MFA_FU], y = f[MFA_FV];
  UNROLL
  for (int k = 0; k < 3; k++)
    second[k] = *w * second_of_g(f, m, &t, k / 2, (k + 1) / 2) - t.g * w[MFA_FUU + k];
  const vec twist = w[MFA_FU] * t.of_g[1] - w[MFA_FV] * t.of_g[0];
  const vec per_w = 1 / vmax(*w, splat(DBL_EPSILON * DBL_EPSILON));
  const vec scale = vsqrt(vmax(t.d, splat(LEAST))) * per_w * per_w * per_w;
  const vec per_tangent = per_w / vmax(t.g, splat(LEAST)), f_mm = t.bending * per_tangent;
  return (sample){
      scale * t.h,
      scale * (f[MFA_FUU] * t.k[1] - f[MFA_FUV] * t.k[0] + x * (second[1] + twist) - y * second[0]),
      scale * (f[MFA_FUV] * t.k[1] - f[MFA_FVV] * t.k[0] + x * second[2] - y * (second[1] - twist)),
      {f[MFA_F] + e->offset[0]},
      {f_mm - e->label_roundoff[0],
       -0.5 * t.turning * per_tangent * per_w * per_w - e->label_roundoff[1]},
      vmin(vabs(f_mm), splat(FLT_MAX))};
}

static __attribute__((noinline)) enclosed enclose(const mfa_evaluator *e, box_vector on,
                                                  const form *f, const form *g) {
  (void)g;
  form m[MFA_METRIC_PARTS][MFA_JET_SIZE];
  for (int k = 0; k < MFA_METRIC_PARTS; k++)
    enclose_field(MFA_METRIC_DEGREE, 2, true, e->surface[k], on.span->surface_roundoff[k],
                  on.centre, on.radius, m[k]);
  terms_on_boxes t;
  find_terms_on_boxes(f, m, e->along_contour, &t);
  return (enclosed){
      t.h, {t.bending, negated(t.turning)}, .pair = {{t.h, t.bending}, {t.h, t.turning}}};
}

static void multiply_powers(int p, const mfa_evaluator *e, polynomial *h) {
  enum { Q = MFA_METRIC_DEGREE };
  small by[2], m[MFA_METRIC_PARTS];
  polynomial wide[2], g, spare;
  for (int k = 0; k < MFA_METRIC_PARTS; k++)
    m[k] = derivative_of_small(e->surface[k], Q, 0, 0);
  for (int a = 0; a < 2; a++) {
    by[a] = derivative_of_small(e->power[0], p, !a, a);
    widen_small(&by[a], &wide[a]);
  }
  start_polynomial(&g, 2 * p + Q + 1, 2 * p + Q + 1);
  for (int a = 0; a < 2; a++) {
    start_polynomial(&spare, p + Q + 1, p + Q + 1);
    add_polynomial(1, &m[MFA_A + a], &wide[0], &spare);
    add_polynomial(1, &m[MFA_B + a], &wide[1], &spare);
    add_polynomial(1, &by[a], &spare, &g);
  }
  start_polynomial(h, 3 * p + 2 * Q, 3 * p + 2 * Q);
  for (int a = 0; a < 2; a++) {
    const small of_w = derivative_of_small(e->surface[MFA_W], Q, !a, a);
    differentiate_polynomial(&g, a, &spare);
    start_polynomial(&wide[0], spare.columns + Q, spare.rows + Q);
    add_polynomial(1, &m[MFA_W], &spare, &wide[0]);
    add_polynomial(-1, &of_w, &g, &wide[0]);
    add_polynomial(a ? 1 : -1, &by[1 - a], &wide[0], h);
  }
}

INLINE void multiply(int p, const mfa_bezier_forms fields[2], const mfa_metric *metric, double *h) {
  polynomial powers;
  multiply_powers(p, fields->powers, &powers);
  to_bernstein(3 * p + 2 * MFA_METRIC_DEGREE, &powers, fields->from_power, metric->per_area, h);
}

#include "kernels/label.h"
#include "kernels/point.h"
MFA_DEFINE_FEATURE_KERNELS(surface_ridge);

#else
#include "features/ridge.h"
#include "features/zero/ball.h"
#include "features/zero/span.h"

/* The products that follow each other in h, and the two passes that convert it. */
enum { ROUNDS = 4 };

static int order(int f, int g) {
  (void)g;
  return 3 * f + 2 * MFA_METRIC_DEGREE;
}

/* h where the gradient is no larger than given, and the metric has these relative errors in its
 * value and its slopes. Null means its rounding error. */
static ball surface_ball(const mfa_span *span, mfa_sizes slope, const double *roundoff,
                         const double *off) {
  const mfa_span_surface *s = &span->surface;
  const ball x = {slope.x, roundoff[MFA_FU]}, y = {slope.y, roundoff[MFA_FV]};
  ball m[MFA_METRIC_PARTS][MFA_FUU], plain[MFA_FUU], k[2];
  for (int by = 0; by < MFA_FUU; by++) {
    for (int c = 0; c < MFA_METRIC_PARTS; c++)
      m[c][by] = (ball){s->size[c][by], off ? off[by > 0] * s->scale[c] : s->roundoff[c][by]};
    plain[by] = plus(times(x, plus(times(m[MFA_A][by], x), times(m[MFA_B][by], plus(y, y)))),
                     times(m[MFA_C][by], times(y, y)));
  }
  const ball p = plus(times(*m[MFA_A], x), times(*m[MFA_B], y)),
             q = plus(times(*m[MFA_B], x), times(*m[MFA_C], y));
  for (int a = 0; a < 2; a++) {
    const ball half = plus(times(p, (ball){span->bending[a], roundoff[MFA_FUU + a]}),
                           times(q, (ball){span->bending[a + 1], roundoff[MFA_FUV + a]}));
    k[a] = plus(times(*m[MFA_W], plus(plus(half, half), plain[MFA_FU + a])),
                times(plain[MFA_F], m[MFA_W][MFA_FU + a]));
  }
  return times((ball){s->per_cell, 0}, plus(times(x, k[1]), times(y, k[0])));
}

/* The ridge function over the patch's h. */
static double weight(const mfa_zero *zero, const mfa_span *span, const double at[2]) {
  double m[MFA_METRIC_PARTS][MFA_FUUU];
  for (int c = 0; c < MFA_METRIC_PARTS; c++)
    zero->algebra->jet(span->evaluator.surface[c], at[0], at[1], m[c]);
  const double d = *m[MFA_A] * *m[MFA_C] - *m[MFA_B] * *m[MFA_B];
  return d > 0 && *m[MFA_W] > 0 ? sqrt(d) / pow(*m[MFA_W], 3) / span->surface.per_cell : 1;
}

static void build(const mfa_zero *zero, mfa_span *span) {
  const mfa_span_field *f = &span->field[0];
  mfa_span_differentiate(zero, span);
  const mfa_bezier_forms forms[2] = {
      {.powers = &span->evaluator, .from_power = zero->h_from_power}};
  zero->point->multiply(forms, &(mfa_metric){.per_area = span->surface.per_cell}, span->h);

  /* Rounding in powers goes by the sizes of all their terms. */
  _Alignas(64) double bound[MFA_FIELD_PATCH];
  mfa_bound_powers(zero, span->evaluator.power[0], bound);
  for (int k = 0; k < 3; k++)
    span->bending[k] = bound[k * MFA_MAX_ORDER + 2 - k];
  const ball terms =
      surface_ball(span, (mfa_sizes){bound[1], bound[MFA_MAX_ORDER]}, f->roundoff, NULL);
  span->even_roundoff = ROUNDS * product_rounding(zero, terms);
  span->roundoff = span->even_roundoff + surface_ball(span, f->slope, f->roundoff, NULL).error;

  const double none[MFA_FUUU] = {0}, error = span->surface.error;
  const ball rippled = surface_ball(span, f->slope, none, (double[]){error, 2 * MFA_PI * error});
  span->surface.ripple = rippled.error;
  mfa_ridge_scale(zero, span);
  span->scale = mfa_max(span->scale / weight(zero, span, (double[]){0.5, 0.5}), rippled.size);
}

static double local_roundoff(const mfa_zero *zero, const mfa_span *span, const double low[2],
                             const double high[2]) {
  double jet[MFA_FUUU];
  return surface_ball(span, mfa_ridge_slopes(zero, span, low, high, jet), span->field[0].roundoff,
                      NULL)
      .error;
}

static double error_of_h(const mfa_zero *zero, const mfa_span *span, double of[2][MFA_FUUU]) {
  (void)zero;
  return surface_ball(span, span->field[0].slope, of[0], (double[]){0, 0}).error;
}

MFA_DECLARE_FEATURE_KERNELS(surface_ridge);
const mfa_feature_rules mfa_surface_ridge_rules = {MFA_RIDGE_RULES,
                                                   .order = order,
                                                   .build = build,
                                                   .local_roundoff = local_roundoff,
                                                   .error_of_h = error_of_h,
                                                   .weight = weight,
                                                   .kernels = MFA_FEATURE_KERNELS(surface_ridge)};
#endif
