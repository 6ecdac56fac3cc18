#include "model/spans.h"

#include "base/array.h"
#include "base/numeric.h"

#include <string.h>

static size_t merge_breaks(const mfa_axis *axis, const mfa_axis *other, double from, double to,
                           double *breaks) {
  size_t count = axis->count;
  memcpy(breaks + 1, axis->knots, count * sizeof *breaks);
  if (other) {
    memcpy(breaks + 1 + count, other->knots, other->count * sizeof *breaks);
    count += other->count;
    qsort(breaks + 1, count, sizeof *breaks, mfa_compare_doubles);
  }
  const double apart = MFA_SAME_KNOT * (to - from);
  size_t kept = 0;
  breaks[0] = from;
  for (size_t i = 1; i <= count; i++)
    if (breaks[i] - breaks[kept] > apart && to - breaks[i] > apart)
      breaks[++kept] = breaks[i];
  breaks[++kept] = to;
  return kept;
}

/* Adds the highest derivative on the piece whose control points start at `first`. */
static void add_top_derivative(const mfa_axis *axis, size_t first, double width, double factor,
                               double *weights) {
  const int p = axis->degree;
  const double *knot = axis->knots + first + p;
  double n[MFA_MAX_ORDER] = {factor};
  for (int degree = 1; degree <= p; degree++)
    for (int i = degree - 1; i >= 0; i--) {
      const double part = n[i] * (degree * width / (knot[i + 1] - knot[i + 1 - degree]));
      n[i + 1] += part;
      n[i] = -part;
    }
  for (int k = 0; k <= p; k++)
    weights[k] += n[k];
}

static void find_jumps(const mfa_axis *axis, mfa_span_basis *span) {
  const double *knot = axis->knots + span->first + axis->degree, width = knot[1] - knot[0];
  const bool simple[2] = {knot[-1] < knot[0], knot[1] < knot[2]};
  /* A narrow span at the border is part of a wider one's ripple, in its second derivative. */
  const double wider = simple[0] == simple[1] ? 0
                       : simple[0]            ? knot[0] - knot[-1]
                                              : knot[2] - knot[1];
  const double gain = pow(mfa_max(wider / width, 1), axis->degree - 2);
  for (size_t end = 0; end < 2; end++)
    if (simple[end]) {
      add_top_derivative(axis, span->first + end - 1, width, -gain, span->jump[end]);
      add_top_derivative(axis, span->first + end, width, gain, span->jump[end] + 1);
    }
}

static void convert_span(const mfa_axis *axis, double from, double to, int degree,
                         mfa_span_basis *span) {
  span->first = mfa_axis_first(axis, from + (to - from) / 2);
  find_jumps(axis, span);
  double column[MFA_MAX_ORDER][MFA_MAX_ORDER];
  for (int i = 0; i <= degree; i++) {
    double arguments[MFA_MAX_DEGREE];
    for (int k = 0; k < degree; k++)
      arguments[k] = k < degree - i ? from : to;
    mfa_axis_blossom(axis, span->first, arguments, degree, column[i]);

    double slope = 0, bend = 0;
    for (int k = 0; k <= axis->degree; k++) {
      span->matrix[k * MFA_MAX_ORDER + i] = column[i][k];
      slope += i < 1 ? 0 : fabs(column[i][k] - column[i - 1][k]);
      bend += i < 2 ? 0 : fabs(column[i][k] - 2 * column[i - 1][k] + column[i - 2][k]);
    }
    span->gain[0] = mfa_max(span->gain[0], degree * slope);
    span->gain[1] = mfa_max(span->gain[1], degree * (degree - 1) * bend);
  }
}

bool mfa_spans_create(const mfa_axis *axis, const mfa_axis *other, double from, double to,
                      int degree, mfa_spans *spans) {
  *spans = (mfa_spans){0};
  if (!MFA_NEW(spans->breaks, axis->count + (other ? other->count : 0) + 2))
    return false;
  spans->count = merge_breaks(axis, other, from, to, spans->breaks);
  if (!MFA_NEW_ZEROED(spans->basis, spans->count))
    return false;
  for (size_t i = 0; i < spans->count; i++)
    convert_span(axis, spans->breaks[i], spans->breaks[i + 1], degree, &spans->basis[i]);
  return true;
}

void mfa_spans_free(mfa_spans *spans) {
  free(spans->breaks);
  free(spans->basis);
}

double mfa_spans_coordinate(const mfa_spans *spans, double parameter) {
  const size_t i = mfa_search(spans->breaks, spans->count, parameter);
  return (double)i + (parameter - spans->breaks[i]) / (spans->breaks[i + 1] - spans->breaks[i]);
}

double mfa_spans_parameter(const mfa_spans *spans, double coordinate) {
  if (coordinate >= (double)spans->count)
    return spans->breaks[spans->count];
  coordinate = mfa_max(coordinate, 0);
  const size_t i = (size_t)coordinate;
  return spans->breaks[i] + (coordinate - (double)i) * (spans->breaks[i + 1] - spans->breaks[i]);
}
