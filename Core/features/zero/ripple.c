#include "features/zero/ripple.h"

#include "base/numeric.h"
#include "features/zero/span.h"

/* At which the whole domain is judged, and the share of h's terms there that must be in ripple. */
enum { PLACES = 128 };
#define MOSTLY 0.5
/* So many places with the largest terms count alike, or one narrow peak would decide. */
enum { OUTLIERS = 8 };

/* The jumps of the highest derivative along an axis, at both ends of a span, on the lines of the
 * net that pass nearest to its middle. The interval is empty if neither knot is simple. */
static inline mfa_interval find_jumps(const mfa_span_basis *along, const double *first, size_t p,
                                      size_t q, size_t step, size_t next) {
  mfa_interval jump = {INFINITY, -INFINITY};
  for (size_t end = 0; end < 2; end++)
    for (size_t line = (q - 1) / 2; along->jump[end][0] != 0 && line <= q / 2 + 1; line++) {
      const double *values = first + line * next + end * step - step;
      double sum = 0;
      for (size_t k = 0; k <= p + 1; k++)
        sum += along->jump[end][k] * values[k * step];
      jump = (mfa_interval){mfa_min(jump.low, sum), mfa_max(jump.high, sum)};
    }
  return jump;
}

/* A spline that follows a smooth function is off by a Bernoulli polynomial on each span, times the
 * jump of its highest derivative at the knots. Each derivative of that is 2 pi times larger. */
static void find_ripple(const mfa_zero *zero, const mfa_span *span, int which,
                        double ripple[MFA_FUUU], double steady[MFA_FUUU]) {
  const mfa_field *field = zero->field[which];
  const mfa_span_basis *basis[2] = {&zero->spans[which][0]->basis[span->index[0]],
                                    &zero->spans[which][1]->basis[span->index[1]]};
  const size_t step[2] = {1, field->axis[0].count};
  const double *first = field->values + basis[1]->first * step[1] + basis[0]->first;
  for (int a = 0; a < 2; a++) {
    const mfa_span_basis *along = basis[a];
    const int p = field->axis[a].degree, q = field->axis[1 - a].degree;
    const mfa_interval jump =
        mfa_has_usual_degrees(p, q, 0)
            ? find_jumps(along, first, MFA_USUAL_DEGREE, MFA_USUAL_DEGREE, step[a], step[1 - a])
            : find_jumps(along, first, (size_t)p, (size_t)q, step[a], step[1 - a]);
    double size = 2 * mfa_max(mfa_max(jump.high, -jump.low), 0) / field->unit;
    for (int k = 0; k < p; k++)
      size *= 1 / (2 * MFA_PI);
    ripple[a ? MFA_FV : MFA_FU] = size *= along->part;
    ripple[a ? MFA_FVV : MFA_FUU] = 2 * MFA_PI * along->part * size;
    steady[a ? MFA_FV : MFA_FU] =
        field->local_rounding && (jump.low > 0 || jump.high < 0) ? size : 0;
    steady[a ? MFA_FVV : MFA_FUU] = 2 * MFA_PI * along->part * steady[a ? MFA_FV : MFA_FU];
  }
}

/* Least squares may have too few spans for their jumps to tell. Its error has about one wave to a
 * span too. */
static void spread_fit_error(const mfa_zero *zero, const mfa_span *span, int which,
                             double ripple[MFA_FUUU]) {
  const mfa_field *field = zero->field[which];
  const double size = sqrt(2) * field->fit_error / field->unit;
  for (int a = 0; a < 2; a++) {
    const double rate = 2 * MFA_PI * zero->spans[which][a]->basis[span->index[a]].part;
    ripple[a ? MFA_FV : MFA_FU] += rate * size;
    ripple[a ? MFA_FVV : MFA_FUU] += rate * rate * size;
  }
}

static void find_rounding(const mfa_zero *zero, const mfa_span *span, int which,
                          double of[MFA_FUUU]) {
  const mfa_span_field *f = &span->field[which];
  const double size = zero->field[which]->sample_rounding *
                      (fabs(span->evaluator.offset[which]) + f->slope.x + f->slope.y);
  const double *u = zero->spans[which][0]->basis[span->index[0]].gain,
               *v = zero->spans[which][1]->basis[span->index[1]].gain;
  for (int order = 1, k = MFA_FU; order <= 2; order++)
    for (int j = 0; j <= order; j++)
      of[k++] = size * u[order - j] * v[j];
}

static bool tells_of_fit(const mfa_field *field) {
  return field->local_rounding || field->fit_error > 0 || field->sample_rounding > 0;
}

static bool is_known(const mfa_zero *zero) {
  return zero->rules->error_of_h && (tells_of_fit(zero->field[0]) || tells_of_fit(zero->field[1]));
}

mfa_ripple mfa_span_ripple(const mfa_zero *zero, const mfa_span *span) {
  if (!is_known(zero))
    return (mfa_ripple){0};
  double any[2][MFA_FUUU] = {{0}}, steady[2][MFA_FUUU] = {{0}}, rounding[2][MFA_FUUU] = {{0}};
  for (int which = 0; which < zero->field_count; which++) {
    if (!tells_of_fit(zero->field[which]))
      continue;
    find_ripple(zero, span, which, any[which], steady[which]);
    spread_fit_error(zero, span, which, any[which]);
    find_rounding(zero, span, which, rounding[which]);
  }
  const double of_metric = zero->metric.control ? span->surface.ripple : 0;
  return (mfa_ripple){true, zero->rules->error_of_h(zero, span, any) + of_metric,
                      zero->rules->error_of_h(zero, span, steady) + of_metric,
                      zero->rules->error_of_h(zero, span, rounding)};
}

typedef struct place {
  double scale; /* the sort key */
  double size;
  double explained; /* 1 or 0 */
} place;

/* Leaves one as it is that is masked, or another rank's. */
static void weigh_place(const mfa_zero *zero, int k, place *found) {
  /* The powers of the plastic number spread points evenly, and on no line of symmetry. */
  double at[2] = {fmod(0.7548776662 * k, 1), fmod(0.5698402910 * k, 1)}, parameters[2];
  mfa_box box;
  for (int a = 0; a < 2; a++) {
    at[a] *= (double)mfa_zero_axis(zero, a)->count;
    parameters[a] = mfa_spans_parameter(mfa_zero_axis(zero, a), at[a]);
    box.low[a] = at[a] - floor(at[a]);
    box.high[a] = box.low[a] + MFA_TINY;
  }
  if (!mfa_zero_owns(zero, at) || !mfa_zero_holds(zero, parameters))
    return;
  mfa_span span, part;
  mfa_span_load(zero, (size_t)at[0], (size_t)at[1], 0, &span);
  mfa_span_build(zero, &span);
  mfa_span_prepare(zero, &span);
  mfa_span_part(zero, &span, &box, &part);
  const mfa_ripple ripple = mfa_span_ripple(zero, &span);
  const double size = fabs(part.h[0]);
  *found = (place){part.scale, size, size < MFA_WITHIN_RIPPLE * (ripple.any + ripple.rounding)};
}

bool mfa_find_all_ripple(const mfa_zero *zero, mfa_halo *halo, bool *all) {
  *all = false;
  if (!is_known(zero))
    return true;
  place places[PLACES] = {{0}};
  for (int k = 0; k < PLACES; k++)
    weigh_place(zero, k + 1, &places[k]);
  if (!mfa_halo_reduce(halo, MFA_SUM, (double *)places, PLACES * sizeof(place) / sizeof(double)))
    return false;
  qsort(places, PLACES, sizeof *places, mfa_compare_doubles);
  double size = 0, scale = 0, explained = 0;
  for (const place *p = places; p < places + PLACES; p++) {
    const double weight = mfa_min(p->scale, places[PLACES - OUTLIERS].scale);
    size += weight > 0 ? weight * (p->size / p->scale) : 0;
    scale += weight;
    explained += p->explained * weight;
  }
  *all = size < zero->rules->usual_share * scale && explained > MOSTLY * scale;
  return true;
}
