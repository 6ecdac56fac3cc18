#include "zero/span.h"

#include "base/numeric.h"

#include <string.h>

/* The size, over the field's unit, of which a control value's rounding is a share. A sample's
 * position is rounded too, which changes its value by that much times the slope. */
static double rounded_size(const mfa_zero *zero, const mfa_field *field, const mfa_span *span,
                           double offset, double range) {
  const double largest = field->largest / field->unit, *width = span->evaluator.width;
  if (!field->local_rounding)
    return largest;
  const double spans =
      mfa_max(zero->resolution[0] / width[0], zero->resolution[1] / width[1]) / (4 * DBL_EPSILON);
  return mfa_clamp(fabs(offset) + range * (1 + spans), MFA_LEAST_LOCAL * largest, largest);
}

/* Returns the largest move. */
static double move_plateaus(const mfa_zero *zero, size_t u, size_t v, double level,
                            double *window) {
  const mfa_field *field = zero->field[0];
  double most = 0;
  for (size_t j = 0; j <= (size_t)field->axis[1].degree; j++)
    for (size_t i = 0; i <= (size_t)field->axis[0].degree; i++) {
      const double move =
          mfa_plateau_move(field, &zero->plateaus, level, u + i, v + j) / field->unit;
      window[j * MFA_MAX_ORDER + i] += move;
      most = mfa_max(most, fabs(move));
    }
  return most;
}

static void load_field(const mfa_zero *zero, int which, double level, mfa_span *span) {
  const mfa_field *field = zero->field[which];
  const mfa_span_basis *u = &zero->spans[which][0]->basis[span->index[0]];
  const mfa_span_basis *v = &zero->spans[which][1]->basis[span->index[1]];
  const size_t width = field->axis[0].count;
  const size_t pu = (size_t)field->axis[0].degree, pv = (size_t)field->axis[1].degree;
  const double *values = field->values + v->first * width + u->first;

  /* Taking out a central value keeps a large offset from swamping the derivatives. */
  const double offset = values[pv / 2 * width + pu / 2], scale = 1 / field->unit;
  _Alignas(64) double window[MFA_FIELD_PATCH];
  if (pu != (size_t)zero->degree || pv != pu)
    memset(window, 0, sizeof window);
  double range = 0;
  for (size_t j = 0; j <= pv; j++) {
    double most = 0;
    for (size_t i = 0; i <= pu; i++) {
      window[j * MFA_MAX_ORDER + i] = (values[j * width + i] - offset) * scale;
      most = mfa_max(most, fabs(window[j * MFA_MAX_ORDER + i]));
    }
    range = mfa_max(range, most);
  }
  const double moved =
      zero->plateaus.member ? move_plateaus(zero, u->first, v->first, level, window) : 0;
  span->on_outline = moved > 0;
  range += moved;
  mfa_span_field *out = &span->field[which];
  zero->algebra->transform(window, u->matrix, v->matrix, out->bezier);
  span->evaluator.offset[which] = offset * scale;

  const double p = zero->degree;
  const double given =
      MFA_CONTROL_ROUNDING * rounded_size(zero, field, span, offset * scale, range);
  const double made = 4 * p * DBL_EPSILON * range;
  out->noise[MFA_F] = given + made;
  out->noise[MFA_FU] = given * u->gain[0] + made * 2 * p;
  out->noise[MFA_FV] = given * v->gain[0] + made * 2 * p;
  out->noise[MFA_FUU] = given * u->gain[1] + made * 4 * p * p;
  out->noise[MFA_FUV] = given * u->gain[0] * v->gain[0] + made * 4 * p * p;
  out->noise[MFA_FVV] = given * v->gain[1] + made * 4 * p * p;
}

void mfa_span_load(const mfa_zero *zero, size_t i, size_t j, double level, mfa_span *span) {
  mfa_evaluator *e = &span->evaluator;
  span->index[0] = i;
  span->index[1] = j;
  for (int a = 0; a < 2; a++) {
    const double *breaks = mfa_zero_axis(zero, a)->breaks + span->index[a];
    e->origin[a] = breaks[0];
    e->width[a] = breaks[1] - breaks[0];
    span->length[a] = e->width[a] * zero->length[a];
    e->offset[a] = e->label_noise[a] = 0;
  }
  const double cosine = zero->field[0]->geometry.cosine, skew = 1 / (1 - cosine * cosine);
  const double x = 1 / span->length[0], y = 1 / span->length[1];
  e->metric = (mfa_metric){skew * x * x, -cosine * skew * x * y, skew * y * y, sqrt(skew) * x * y};
  e->level = level / zero->field[0]->unit;
  e->along_contour = zero->along_contour;
  e->implicit = zero->implicit;
  span->on_outline = false;
  for (int which = 0; !zero->implicit && which < zero->field_count; which++)
    load_field(zero, which, level, span);
}

void mfa_span_differentiate(const mfa_zero *zero, mfa_span *span) {
  for (int which = 0; which < zero->field_count; which++) {
    mfa_span_field *f = &span->field[which];
    f->slope = zero->algebra->differentiate(f->bezier, f->derivative[0], f->derivative[1]);
  }
}

void mfa_span_prepare(const mfa_zero *zero, mfa_span *span) {
  for (int which = 0; !zero->implicit && which < zero->field_count; which++)
    zero->algebra->transform(span->field[which].bezier, zero->to_power, zero->to_power,
                             span->evaluator.power[which]);
}

/* Bounds on a patch's coefficients and on their errors. The coefficients of a product are convex
 * combinations of the factors' products, so the rules for plain numbers hold for patches. */
typedef struct ball {
  double size, error;
} ball;

static ball plus(ball a, ball b) { return (ball){a.size + b.size, a.error + b.error}; }
static ball times(ball a, ball b) {
  return (ball){a.size * b.size, a.size * b.error + b.size * a.error + a.error * b.error};
}

/* Of the sums that make the coefficients of a product, each of at most 4 (degree + 1)^2 terms. */
static double product_rounding(const mfa_zero *zero, ball h) {
  return 2 * mfa_square(zero->degree + 1) * DBL_EPSILON * h.size;
}

static void build_contour(const mfa_zero *zero, mfa_span *span) {
  const double shift = span->evaluator.offset[0] - span->evaluator.level;
  for (int k = 0; k < zero->order * MFA_MAX_ORDER; k++)
    span->h[k] = span->field[0].bezier[k] + shift;
  span->noise = span->even_noise = span->field[0].noise[MFA_F] + 2 * DBL_EPSILON * fabs(shift);
  span->scale = 0;
}

static ball jacobi_ball(const mfa_span *span, const double *of_f, const double *of_g) {
  const mfa_sizes f = span->field[0].slope, g = span->field[1].slope;
  return plus(times((ball){f.x, of_f[MFA_FU]}, (ball){g.y, of_g[MFA_FV]}),
              times((ball){f.y, of_f[MFA_FV]}, (ball){g.x, of_g[MFA_FU]}));
}

static void build_jacobi(const mfa_zero *zero, mfa_span *span) {
  mfa_evaluator *e = &span->evaluator;
  const mfa_span_field *f = &span->field[0], *g = &span->field[1];
  zero->algebra->jacobi(f->bezier, g->bezier, &e->metric, span->h);
  const ball fx = {f->slope.x, f->noise[MFA_FU]}, fy = {f->slope.y, f->noise[MFA_FV]};
  const ball gx = {g->slope.x, g->noise[MFA_FU]}, gy = {g->slope.y, g->noise[MFA_FV]};
  const ball h = jacobi_ball(span, f->noise, g->noise);
  span->noise = span->even_noise = e->metric.per_area * (h.error + product_rounding(zero, h));
  span->scale = sqrt((e->metric.xx * fx.size * fx.size + e->metric.yy * fy.size * fy.size) *
                     (e->metric.xx * gx.size * gx.size + e->metric.yy * gy.size * gy.size));
  e->label_noise[0] = 2 * zero->order * span->noise;
  e->label_noise[1] = e->metric.xx * (fx.error + gx.error) + e->metric.yy * (fy.error + gy.error);
}

/* The ridge function where the gradient is no larger than `slope`. */
static ball ridge_ball(const mfa_zero *zero, const mfa_span *span, mfa_sizes slope,
                       const double *noise) {
  const mfa_metric *m = &span->evaluator.metric;
  const double slack = zero->field[0]->geometry.metric_noise;
  const ball x = {slope.x, noise[MFA_FU]}, y = {slope.y, noise[MFA_FV]};
  const ball xx = {span->bending[0], noise[MFA_FUU]}, xy = {span->bending[1], noise[MFA_FUV]},
             yy = {span->bending[2], noise[MFA_FVV]};
  const ball a = {m->xx, slack * m->xx}, b = {fabs(m->xy), slack * m->per_area},
             c = {m->yy, slack * m->yy};
  const ball p = plus(times(a, x), times(b, y)), q = plus(times(b, x), times(c, y));
  return times((ball){2 * m->per_area, 0}, plus(times(p, plus(times(x, xy), times(y, xx))),
                                                times(q, plus(times(x, yy), times(y, xy)))));
}

static void build_ridge(const mfa_zero *zero, mfa_span *span) {
  mfa_evaluator *e = &span->evaluator;
  const mfa_metric *m = &e->metric;
  const mfa_span_field *f = &span->field[0];
  zero->algebra->ridge(f->bezier, f->derivative[0], f->derivative[1], m, span->h);

  _Alignas(64) double unused[2][MFA_FIELD_PATCH];
  const mfa_sizes of_x = zero->algebra->differentiate(f->derivative[0], unused[0], unused[1]);
  const mfa_sizes of_y = zero->algebra->differentiate(f->derivative[1], unused[0], unused[1]);
  span->bending[0] = of_x.x;
  span->bending[1] = of_x.y;
  span->bending[2] = of_y.y;
  const ball h = ridge_ball(zero, span, f->slope, f->noise);
  span->even_noise = product_rounding(zero, h);
  span->noise = span->even_noise + h.error;

  const double bending = m->xx * of_x.x + 2 * m->per_area * of_x.y + m->yy * of_y.y;
  const double p = m->xx * f->slope.x, q = m->yy * f->slope.y;
  span->scale = 2 * (p * f->slope.x + q * f->slope.y) * bending;
  e->label_noise[0] =
      m->xx * f->noise[MFA_FUU] + 2 * m->per_area * f->noise[MFA_FUV] + m->yy * f->noise[MFA_FVV];
  e->label_noise[1] = 2 * e->label_noise[0] * (bending + zero->degree * (p + q));
}

double mfa_span_local_noise(const mfa_zero *zero, const mfa_span *span, const double low[2],
                            const double high[2]) {
  if (zero->feature != MFA_RIDGE_VALLEY)
    return 0;
  const double x = (high[0] - low[0]) / 2, y = (high[1] - low[1]) / 2, *bending = span->bending;
  double jet[MFA_FUUU];
  zero->algebra->jet(span->evaluator.power[0], low[0] + x, low[1] + y, jet);
  return ridge_ball(zero, span,
                    (mfa_sizes){fabs(jet[MFA_FU]) + x * bending[0] + y * bending[1],
                                fabs(jet[MFA_FV]) + x * bending[1] + y * bending[2]},
                    span->field[0].noise)
      .error;
}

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
    ripple[a ? MFA_FV : MFA_FU] = size;
    ripple[a ? MFA_FVV : MFA_FUU] = 2 * MFA_PI * size;
    steady[a ? MFA_FV : MFA_FU] = jump.low > 0 || jump.high < 0 ? size : 0;
    steady[a ? MFA_FVV : MFA_FUU] = 2 * MFA_PI * steady[a ? MFA_FV : MFA_FU];
  }
}

static double error_of_h(const mfa_zero *zero, const mfa_span *span, double of[2][MFA_FUUU]) {
  return zero->feature == MFA_JACOBI_SET
             ? span->evaluator.metric.per_area * jacobi_ball(span, of[0], of[1]).error
             : ridge_ball(zero, span, span->field[0].slope, of[0]).error;
}

mfa_ripple mfa_span_ripple(const mfa_zero *zero, const mfa_span *span) {
  if (zero->feature == MFA_CONTOUR ||
      !(zero->field[0]->local_rounding || zero->field[1]->local_rounding))
    return (mfa_ripple){0};
  double any[2][MFA_FUUU] = {{0}}, steady[2][MFA_FUUU] = {{0}};
  for (int which = 0; which < zero->field_count; which++)
    find_ripple(zero, span, which, any[which], steady[which]);
  return (mfa_ripple){error_of_h(zero, span, any), error_of_h(zero, span, steady)};
}

void mfa_span_build(const mfa_zero *zero, mfa_span *span) {
  if (zero->feature == MFA_CONTOUR) {
    build_contour(zero, span);
    return;
  }
  mfa_span_differentiate(zero, span);
  if (zero->feature == MFA_JACOBI_SET)
    build_jacobi(zero, span);
  else
    build_ridge(zero, span);
}

void mfa_span_measure_outline(const mfa_zero *zero, const mfa_span *span, const mfa_lanes *lanes,
                              size_t count) {
  mfa_span exact;
  mfa_span_load(zero, span->index[0], span->index[1], NAN, &exact); /* nothing is at that level */
  exact.evaluator.level = span->evaluator.level;
  mfa_span_prepare(zero, &exact);
  zero->point->evaluate(&exact.evaluator, lanes, 0, count);
}

mfa_lanes mfa_lanes_in(double *buffer, size_t stride) {
  double *arrays[MFA_LANE_ARRAYS];
  for (size_t k = 0; k < MFA_LANE_ARRAYS; k++)
    arrays[k] = buffer + k * stride;
  mfa_lanes lanes;
  memcpy(&lanes, arrays, sizeof lanes);
  return lanes;
}

mfa_probe mfa_span_probe(const mfa_zero *zero, const mfa_span *span, double x, double y) {
  _Alignas(64) double buffer[MFA_LANE_ARRAYS * MFA_MAX_WIDTH];
  const mfa_lanes lanes = mfa_lanes_in(buffer, MFA_MAX_WIDTH);
  for (int k = 0; k < MFA_MAX_WIDTH; k++) {
    lanes.x[k] = x;
    lanes.y[k] = y;
  }
  zero->point->evaluate(&span->evaluator, &lanes, 0, 1);
  return (mfa_probe){
      *lanes.h, {*lanes.hx, *lanes.hy}, {*lanes.value[0], *lanes.value[1]}, *lanes.strength};
}

mfa_probe mfa_zero_probe(const mfa_zero *zero, double level, const double at[2], mfa_span *span) {
  size_t index[2];
  for (int a = 0; a < 2; a++)
    index[a] = (size_t)mfa_clamp(at[a], 0, (double)mfa_zero_axis(zero, a)->count - 1);
  if (index[0] != span->index[0] || index[1] != span->index[1]) {
    mfa_span_load(zero, index[0], index[1], level, span);
    mfa_span_prepare(zero, span);
  }
  span->evaluator.level = level / zero->field[0]->unit;
  return mfa_span_probe(zero, span, at[0] - (double)index[0], at[1] - (double)index[1]);
}
