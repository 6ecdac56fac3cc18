#include "zero/ripple.h"

#include "base/numeric.h"

/* A spline that follows a smooth function is off by a Bernoulli polynomial on each span, times the
 * jump of its highest derivative at the knots. Each derivative of that is 2 pi times larger. */
static void find_ripple(const mfa_zero *zero, const mfa_span *span, int which,
                        double ripple[MFA_FUUU], double steady[MFA_FUUU]) {
  const mfa_field *field = zero->field[which];
  for (int a = 0; a < 2 && field->local_rounding; a++) {
    const mfa_span_basis *along = &zero->spans[which][a]->basis[span->index[a]];
    const size_t p = (size_t)field->axis[a].degree, q = (size_t)field->axis[1 - a].degree;
    const size_t step = a ? field->axis[0].count : 1, next = a ? 1 : field->axis[0].count;
    const size_t across = zero->spans[which][1 - a]->basis[span->index[1 - a]].first;
    mfa_interval jump = {INFINITY, -INFINITY};
    for (size_t line = across + (q - 1) / 2; line <= across + q / 2 + 1; line++)
      for (size_t end = 0; end < 2; end++) {
        double sum = 0;
        for (size_t k = 0; k <= p + 1 && along->jump[end][0] != 0; k++)
          sum += along->jump[end][k] *
                 field->values[line * next + (along->first + end + k - 1) * step];
        jump = along->jump[end][0] != 0
                   ? (mfa_interval){mfa_min(jump.low, sum), mfa_max(jump.high, sum)}
                   : jump;
      }
    double size = 2 * mfa_max(mfa_max(jump.high, -jump.low), 0) / field->unit;
    for (size_t k = 0; k < p; k++)
      size /= 2 * MFA_PI;
    ripple[a ? MFA_FV : MFA_FU] = size *= along->part;
    ripple[a ? MFA_FVV : MFA_FUU] = 2 * MFA_PI * along->part * size;
    steady[a ? MFA_FV : MFA_FU] = jump.low > 0 || jump.high < 0 ? size : 0;
    steady[a ? MFA_FVV : MFA_FUU] = 2 * MFA_PI * along->part * steady[a ? MFA_FV : MFA_FU];
  }
}

/* The error of least squares has about one wave to a span too, but only its mean size is known. */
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

mfa_ripple mfa_span_ripple(const mfa_zero *zero, const mfa_span *span) {
  double any[2][MFA_FUUU] = {{0}}, steady[2][MFA_FUUU] = {{0}}, rounding[2][MFA_FUUU] = {{0}};
  bool told = false;
  for (int which = 0; zero->rules->error_of_h && which < zero->field_count; which++) {
    const mfa_field *field = zero->field[which];
    if (!field->local_rounding && !(field->fit_error > 0) && !(field->sample_rounding > 0))
      continue;
    told = true;
    find_ripple(zero, span, which, any[which], steady[which]);
    spread_fit_error(zero, span, which, any[which]);
    find_rounding(zero, span, which, rounding[which]);
  }
  if (!told)
    return (mfa_ripple){0};
  return (mfa_ripple){zero->rules->error_of_h(zero, span, any),
                      zero->rules->error_of_h(zero, span, steady),
                      zero->rules->error_of_h(zero, span, rounding)};
}
