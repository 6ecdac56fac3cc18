/* Jacobi sets: h = fx gy - fy gx. Label 0 tells maxima of f along g's contours from minima, and
 * label 1 opposed gradients from parallel ones. The strength is the size of h's gradient. */
#include "features/features.h"

enum { FIELD_COUNT = 2, DERIVATIVES = 1, SEARCHED_LABELS = 1 };

#if defined(MFA_ISA)
#include "kernels/form.h"
#include "kernels/product.h"

INLINE sample sample_of(const mfa_evaluator *e, const vec at[2], const vec *f, const vec *g) {
  (void)at;
  const mfa_metric *m = &e->metric;
  const vec fx = f[MFA_FU], fy = f[MFA_FV], gx = g[MFA_FU], gy = g[MFA_FV];
  sample s = {.h = m->per_area * (fx * gy - fy * gx),
              .value = {f[MFA_F] + e->offset[0], g[MFA_F] + e->offset[1]}};
  s.hx = m->per_area * (f[MFA_FUU] * gy + fx * g[MFA_FUV] - f[MFA_FUV] * gx - fy * g[MFA_FUU]);
  s.hy = m->per_area * (f[MFA_FUV] * gy + fx * g[MFA_FVV] - f[MFA_FVV] * gx - fy * g[MFA_FUV]);
  /* h is the derivative of f along g's contour, so this is minus the second derivative. */
  s.label[0] = s.hy * gx - s.hx * gy - e->label_roundoff[0] * (vabs(gx) + vabs(gy));
  s.label[1] = -inner(m, fx, fy, gx, gy) -
               e->label_roundoff[1] * (vabs(fx) + vabs(fy) + vabs(gx) + vabs(gy));
  s.strength = vsqrt(vabs(inner(m, s.hx, s.hy, s.hx, s.hy)));
  return s;
}

/* The gradients are parallel on the curve, so label 1 changes only where one of them vanishes. */
INLINE enclosed enclose(const mfa_evaluator *e, box_vector on, const form *f, const form *g) {
  const double slack = on.span->metric_roundoff;
  const mfa_metric *m = &e->metric;
  const form fx = f[MFA_FU], fy = f[MFA_FV], gx = g[MFA_FU], gy = g[MFA_FV];
  const form h = det(fx, gy, fy, gx);
  const form hx = sum(det(f[MFA_FUU], gy, f[MFA_FUV], gx), det(fx, g[MFA_FUV], fy, g[MFA_FUU]));
  const form hy = sum(det(f[MFA_FUV], gy, f[MFA_FVV], gx), det(fx, g[MFA_FVV], fy, g[MFA_FUV]));
  const form turning = det(hy, gx, hx, gy);
  const form aligned = dot(raised(m, slack, 0, fx, fy), gx, raised(m, slack, 1, fx, fy), gy);
  return (enclosed){h, {turning, negated(aligned)}, .pair = {{h, turning}}};
}

INLINE void multiply(int p, const mfa_bezier_forms fields[2], const mfa_metric *metric, double *h) {
  factor df[2], dg[2];
  double inverse[PRODUCT_ROW];
  derivative_factors(p, fields[0].varying[0], -1, &df[0], &df[1]);
  derivative_factors(p, fields[1].varying[0], 1, &dg[0], &dg[1]);
  invert_binomials(2 * p, inverse);
  NO_UNROLL
  for (int j = 0; j < 2 * p; j++) {
    vec row[PRODUCT_ROW / WIDTH];
    cross(p, df, dg, j, row);
    store_product(2 * p, row, p * p * metric->per_area, inverse, j, h);
  }
}

#include "kernels/label.h"
#include "kernels/point.h"
MFA_DEFINE_FEATURE_KERNELS(jacobi);

#else
#include "features/zero/ball.h"
#include "features/zero/zero.h"

static int order(int f, int g) { return f + g; }

static void set_units(mfa_zero *zero) {
  const double length = zero->length_unit;
  zero->residual_unit = zero->field[0]->unit / length * (zero->field[1]->unit / length);
  zero->strength_unit = zero->residual_unit / length;
}

static ball jacobi_ball(const mfa_span *span, const double *of_f, const double *of_g) {
  const mfa_sizes f = span->field[0].slope, g = span->field[1].slope;
  return plus(times((ball){f.x, of_f[MFA_FU]}, (ball){g.y, of_g[MFA_FV]}),
              times((ball){f.y, of_f[MFA_FV]}, (ball){g.x, of_g[MFA_FU]}));
}

static void build(const mfa_zero *zero, mfa_span *span) {
  mfa_evaluator *e = &span->evaluator;
  const mfa_span_field *f = &span->field[0], *g = &span->field[1];
  mfa_span_differentiate(zero, span);
  mfa_span_multiply(zero, span);
  const ball fx = {f->slope.x, f->roundoff[MFA_FU]}, fy = {f->slope.y, f->roundoff[MFA_FV]};
  const ball gx = {g->slope.x, g->roundoff[MFA_FU]}, gy = {g->slope.y, g->roundoff[MFA_FV]};
  const ball h = jacobi_ball(span, f->roundoff, g->roundoff);
  span->roundoff = span->even_roundoff = e->metric.per_area * (h.error + product_rounding(zero, h));
  span->scale = sqrt((e->metric.xx * fx.size * fx.size + e->metric.yy * fy.size * fy.size) *
                     (e->metric.xx * gx.size * gx.size + e->metric.yy * gy.size * gy.size));
  e->label_roundoff[0] = 2 * zero->order * span->roundoff;
  e->label_roundoff[1] =
      e->metric.xx * (fx.error + gx.error) + e->metric.yy * (fy.error + gy.error);
}

static double error_of_h(const mfa_zero *zero, const mfa_span *span, double of[2][MFA_FUUU]) {
  (void)zero;
  return span->evaluator.metric.per_area * jacobi_ball(span, of[0], of[1]).error;
}

/* On curved geometry, h is that of the parameter plane. Its gradient is brought onto the surface.
 */
static void restate_strengths(const mfa_zero *zero, const mfa_span *span, const mfa_lanes *lanes,
                              size_t count) {
  const mfa_evaluator *e = &span->evaluator;
  for (size_t k = 0; !zero->field[0]->geometry.affine && k < count; k++) {
    mfa_surface_jet surface = mfa_surface_at(&zero->field[0]->geometry, MFA_METRIC_SURFACE,
                                             e->origin[0] + lanes->x[k] * e->width[0],
                                             e->origin[1] + lanes->y[k] * e->width[1]);
    double gradient[3], normal[3];
    mfa_surface_gradient(&surface, lanes->hx[k] / span->length[0], lanes->hy[k] / span->length[1],
                         gradient);
    mfa_cross3(surface.by[MFA_FU], surface.by[MFA_FV], normal);
    const double strength = mfa_norm3(gradient) / mfa_norm3(normal);
    lanes->strength[k] = strength <= FLT_MAX ? strength : 0;
  }
}

/* The values of both fields at the control points where f is least and greatest. */
static bool find_ends(const mfa_zero *zero, const mfa_extent *own, mfa_halo *halo, double f[2],
                      double g[2]) {
  const double *values = zero->field[0]->values;
  const size_t width = zero->field[0]->axis[0].count;
  size_t low = own->first[1] * width + own->first[0], high = low;
  for (size_t j = own->first[1]; j < own->end[1]; j++)
    for (size_t k = j * width + own->first[0]; k < j * width + own->end[0]; k++) {
      low = values[k] < values[low] ? k : low;
      high = values[k] > values[high] ? k : high;
    }
  f[0] = -values[low], f[1] = values[high];
  const bool ok = mfa_halo_reduce(halo, MFA_MOST, f, 2);
  f[0] = -f[0];
  g[0] = f[0] == values[low] ? zero->field[1]->values[low] : -INFINITY;
  g[1] = f[1] == values[high] ? zero->field[1]->values[high] : -INFINITY;
  return ok && mfa_halo_reduce(halo, MFA_MOST, g, 2);
}

/* Whether g is a f + b to within the rounding of the data that they were fitted to. */
static bool find_degenerate(const mfa_zero *zero, mfa_halo *halo, bool *degenerate) {
  const mfa_field *f = zero->field[0], *g = zero->field[1];
  *degenerate = false;
  if (f->sample_rounding + g->sample_rounding == 0 || !mfa_same_basis(f, g))
    return true;
  const mfa_extent own = mfa_field_controls(f, f->subdomain.own);
  double of_f[2], of_g[2];
  if (!find_ends(zero, &own, halo, of_f, of_g))
    return false;
  const double slope = (of_g[1] - of_g[0]) / (of_f[1] - of_f[0]);
  /* Control values can be this many times further off than the samples that they fit. */
  const double gain = 32;
  const double allowed =
      gain * (g->sample_rounding * g->largest + fabs(slope) * f->sample_rounding * f->largest);
  const size_t width = f->axis[0].count;
  bool strays = false;
  for (size_t j = own.first[1]; j < own.end[1] && !strays; j++)
    for (size_t k = j * width + own.first[0]; k < j * width + own.end[0]; k++)
      strays |= !(fabs(g->values[k] - of_g[0] - slope * (f->values[k] - of_f[0])) <= allowed);
  const bool ok = mfa_halo_any(halo, &strays);
  *degenerate = !strays;
  return ok;
}

MFA_DECLARE_FEATURE_KERNELS(jacobi);
const mfa_feature_rules mfa_jacobi_rules = {
    .field_count = FIELD_COUNT,
    .derivatives = DERIVATIVES,
    .order = order,
    .set_units = set_units,
    .build = build,
    .name = "Jacobi sets",
    .criticals = MFA_CRITICALS_PASSED,
    .singular_type = MFA_NODE_JUNCTION,
    .class_bits = 1,
    .weighing = MFA_BY_REGIONS,
    .searched_labels = SEARCHED_LABELS,
    .error_of_h = error_of_h,
    .restate_strengths = restate_strengths,
    .usual_share = 0.2,
    .find_degenerate = find_degenerate,
    .why_degenerate =
        "The fields are degenerate, so the Jacobi set is undecided: to within the rounding "
        "of their samples, one is a multiple of the other plus a constant.",
    .why_flat = "the two gradients are parallel everywhere there (a field is constant, or is a "
                "function of the other)",
    .why_cancelled = "one field is nearly a function of the other",
    .kernels = MFA_FEATURE_KERNELS(jacobi)};
#endif
