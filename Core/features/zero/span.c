#include "features/zero/span.h"

#include "base/numeric.h"

#include <string.h>

/* A span is thin if a change in its control values changes it by less than this share of that. */
#define THIN_GAIN 0.05

/* The size, over the field's unit, of which a control value's rounding is a share. A sample's
 * position is rounded too, which changes its value by that much times the slope. */
static double rounded_size(const mfa_zero *zero, const mfa_field *field, const mfa_span *span,
                           double offset, double range) {
  const double largest = field->largest / field->unit, *width = span->evaluator.width;
  if (!field->local_rounding)
    return largest;
  const double spans =
      mfa_max(zero->resolution[0] / width[0], zero->resolution[1] / width[1]) / MFA_RESOLUTION;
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

/* Returns the largest size in the window. */
static inline double read_window(const double *restrict values, size_t width, size_t pu, size_t pv,
                                 double offset, double scale, double *restrict window) {
  double range = 0;
  for (size_t j = 0; j <= pv; j++) {
    double most = 0;
    for (size_t i = 0; i <= pu; i++) {
      window[j * MFA_MAX_ORDER + i] = (values[j * width + i] - offset) * scale;
      most = mfa_max(most, fabs(window[j * MFA_MAX_ORDER + i]));
    }
    range = mfa_max(range, most);
  }
  return range;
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
  double range =
      mfa_has_usual_degrees((int)pu, (int)pv, 0)
          ? read_window(values, width, MFA_USUAL_DEGREE, MFA_USUAL_DEGREE, offset, scale, window)
          : read_window(values, width, pu, pv, offset, scale, window);
  const double moved =
      zero->plateaus.member ? move_plateaus(zero, u->first, v->first, level, window) : 0;
  span->on_outline = moved > 0;
  range += moved;
  mfa_span_field *out = &span->field[which];
  zero->algebra->transform(window, u->matrix, v->matrix, out->bezier);
  span->evaluator.offset[which] = offset * scale;

  if (span->graded)
    zero->algebra->transform(window, u->taylor, v->taylor, span->evaluator.power[which]);

  const double p = zero->degree;
  const double given =
      MFA_CONTROL_ROUNDING * rounded_size(zero, field, span, offset * scale, range);
  /* Each of the two transforms sums p + 1 products whose weights add up to 1, and are themselves
   * rounded. A derivative is p times a difference of two coefficients, so it has 2 p times that. */
  double made = 4 * p * DBL_EPSILON * range;
  const double of_terms = 2 * p * made;
  const int orders = zero->rules->derivatives + 1;
  out->roundoff[MFA_F] = given + made;
  for (int order = 1, k = MFA_FU; order <= orders; order++) {
    made *= 2 * p;
    for (int j = 0; j <= order; j++, k++)
      out->roundoff[k] = given * u->gain[order - j] * v->gain[j] +
                         (span->graded ? of_terms * u->terms[order - j] * v->terms[j] : made);
  }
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
    e->offset[a] = e->label_roundoff[a] = 0;
  }
  const double cosine = zero->cosine, skew = 1 / (1 - cosine * cosine);
  const double x = 1 / span->length[0], y = 1 / span->length[1];
  e->metric = (mfa_metric){skew * x * x, -cosine * skew * x * y, skew * y * y, sqrt(skew) * x * y};
  e->level = level / zero->field[0]->unit;
  e->along_contour = zero->along_contour;
  e->implicit = zero->implicit;
  span->on_outline = false;
  span->graded = zero->metric.control != NULL; /* which starts from powers too */
  if (zero->metric.control)
    mfa_surface_load(zero, span);
  for (int k = 0; !zero->implicit && k < 2 * zero->field_count; k++)
    span->graded |= zero->spans[k / 2][k % 2]->basis[span->index[k % 2]].gain[1] < THIN_GAIN;
  for (int which = 0; !zero->implicit && which < zero->field_count; which++)
    load_field(zero, which, level, span);
}

void mfa_span_differentiate(const mfa_zero *zero, mfa_span *span) {
  for (int which = 0; which < zero->field_count; which++) {
    mfa_span_field *f = &span->field[which];
    if (span->graded)
      mfa_graded_differentiate(zero, span, which);
    else
      f->slope = zero->algebra->differentiate(f->bezier, f->derivative[0], f->derivative[1]);
  }
}

void mfa_span_prepare(const mfa_zero *zero, mfa_span *span) {
  for (int which = 0; !zero->implicit && !span->graded && which < zero->field_count; which++)
    zero->algebra->transform(span->field[which].bezier, zero->to_power, zero->to_power,
                             span->evaluator.power[which]);
}

void mfa_span_multiply(const mfa_zero *zero, mfa_span *span) {
  if (span->graded) {
    mfa_graded_multiply(zero, span);
    return;
  }
  mfa_bezier_forms forms[2];
  for (int k = 0; k < 2; k++) {
    const double *f = span->field[k].bezier, *x = span->field[k].derivative[0],
                 *y = span->field[k].derivative[1];
    forms[k] = (mfa_bezier_forms){.by_x = x, .by_y = y, .varying = {{f, f}, {x, x}, {y, y}}};
  }
  zero->point->multiply(forms, &span->evaluator.metric, span->h);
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
    index[a] = mfa_spans_index(mfa_zero_axis(zero, a), at[a]);
  if (index[0] != span->index[0] || index[1] != span->index[1]) {
    mfa_span_load(zero, index[0], index[1], level, span);
    mfa_span_prepare(zero, span);
  }
  span->evaluator.level = level / zero->field[0]->unit;
  double within[2];
  mfa_span_within(zero, span, at, within);
  return mfa_span_probe(zero, span, within[0], within[1]);
}

void mfa_span_offset(const mfa_zero *zero, const mfa_span *span, const double at[2],
                     double within[2]) {
  const mfa_evaluator *e = &span->evaluator;
  for (int a = 0; a < 2; a++) {
    const mfa_spans *spans = mfa_zero_axis(zero, a);
    const double near = at[a] + mfa_spans_shift(spans, at[a], (double)span->index[a] + 0.5);
    within[a] = mfa_spans_confine(spans, near) != near
                    ? near - (double)span->index[a]
                    : (mfa_spans_parameter(spans, near) - e->origin[a]) / e->width[a];
  }
}
