#include "morse/gradient_field.h"

#include "features/zero/span.h"

#include <string.h>

enum { METRIC_ORDER = MFA_METRIC_DEGREE + 1 };
/* As in the search for critical points. */
enum { WITH_ROUNDING = 2 };
/* A span's aspect counts as no more than this. Lines are then within 1e-8 spans of their limit, and
 * a stiffer flow would be lost in rounding. */
#define MOST_STRETCH 1e4
/* A span with less gain is thin for the field. */
#define USUAL_GAIN 0.5

double mfa_field_scale(const mfa_gradient_field *flow, const mfa_cell_place *place, int a) {
  const uint32_t span = mfa_strip_of(&flow->cells, place, a)->span;
  return mfa_max(1, USUAL_GAIN / flow->cells.spans[a]->basis[span].gain[1]);
}

size_t mfa_field_span(const mfa_gradient_field *flow, int a, double coordinate) {
  const mfa_spans *own = &flow->zero.field[0]->spans[a];
  if (own->count == flow->cells.spans[a]->count)
    return mfa_spans_index(own, coordinate);
  return mfa_spans_index(own,
                         mfa_spans_coordinate(own, mfa_spans_parameter(flow->cells.spans[a],
                                                                       floor(coordinate) + 0.5)));
}

void mfa_slope_load(const mfa_gradient_field *flow, const mfa_cell_place *place, mfa_slope *slope) {
  const uint32_t i = mfa_strip_of(&flow->cells, place, 0)->span;
  const uint32_t j = mfa_strip_of(&flow->cells, place, 1)->span;
  if (slope->span[0] == i && slope->span[1] == j)
    return;
  const mfa_zero *zero = &flow->zero;
  mfa_span span;
  mfa_span_load(zero, i, j, 0, &span);
  mfa_span_prepare(zero, &span);
  const mfa_evaluator *e = &span.evaluator;
  slope->span[0] = i, slope->span[1] = j;
  slope->offset = e->offset[0];
  memcpy(slope->power, e->power[0], sizeof(double) * MFA_MAX_ORDER * (size_t)(zero->degree + 1));
  for (int k = 0; k < MFA_FUU; k++)
    slope->roundoff[k] = WITH_ROUNDING * span.field[0].roundoff[k];
  const bool varies = zero->metric.control != NULL;
  const double flat[3] = {e->metric.xx, e->metric.xy, e->metric.yy};
  slope->metric_degree = varies ? MFA_METRIC_DEGREE : 0;
  double size[2], factor[2] = {1, 1};
  for (int a = 0; a < 2; a++)
    size[a] = varies ? span.surface.scale[a ? MFA_C : MFA_A] : flat[a ? 2 : 0];
  const double x = mfa_field_scale(flow, place, 0), y = mfa_field_scale(flow, place, 1);
  const double squared[2] = {size[0] * y * y, size[1] * x * x};
  for (int a = 0; a < 2; a++)
    if (squared[a] > MOST_STRETCH * MOST_STRETCH * squared[1 - a])
      factor[a] = MOST_STRETCH * sqrt(squared[1 - a] / squared[a]);
  const double scale = 1 / (size[0] * mfa_square(factor[0]) + size[1] * mfa_square(factor[1]));
  for (int c = 0; c < 3; c++)
    for (int k = 0; k < (varies ? MFA_METRIC_TERMS : 1); k++)
      slope->metric[k][c] =
          scale * factor[c > 1] * factor[c > 0] *
          (varies ? e->surface[c][k / METRIC_ORDER * MFA_MAX_ORDER + k % METRIC_ORDER] : flat[c]);
}

void mfa_slope_jet(const mfa_gradient_field *flow, const mfa_cell_place *place, mfa_slope *slope,
                   double jet[MFA_FUUU]) {
  mfa_slope_load(flow, place, slope);
  flow->zero.algebra->jet(slope->power, place->at[0], place->at[1], jet);
  jet[MFA_F] += slope->offset;
}

double mfa_slope_value(const mfa_gradient_field *flow, const mfa_cell_place *place,
                       mfa_slope *slope) {
  double jet[MFA_FUUU];
  mfa_slope_jet(flow, place, slope, jet);
  return jet[MFA_F];
}

void mfa_slope_raise(const mfa_slope *slope, const double at[2], const double gradient[2],
                     double direction[2]) {
  double metric[3] = {0, 0, 0};
  for (int c = 0; c < 3; c++)
    for (int j = slope->metric_degree; j >= 0; j--) {
      double row = 0;
      for (int i = slope->metric_degree; i >= 0; i--)
        row = row * (at[0] - 0.5) + slope->metric[j * METRIC_ORDER + i][c];
      metric[c] = metric[c] * (at[1] - 0.5) + row;
    }
  for (int a = 0; a < 2; a++)
    direction[a] = metric[a] * gradient[0] + metric[a + 1] * gradient[1];
}

double mfa_slope_twist(const mfa_gradient_field *flow, const mfa_slope *slope,
                       const double sides[2]) {
  _Alignas(64) double bound[MFA_FIELD_PATCH];
  mfa_bound_powers(&flow->zero, slope->power, bound);
  const double x = fabs(sides[0]), y = fabs(sides[1]);
  const double terms[4] = {x * x * x, 3 * x * x * y, 3 * x * y * y, y * y * y};
  double sum = 0;
  for (int j = 0; j <= 3; j++)
    if (j <= flow->zero.degree && 3 - j <= flow->zero.degree)
      sum += terms[j] * bound[j * MFA_MAX_ORDER + 3 - j];
  return sum;
}
