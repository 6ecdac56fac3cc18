#include "spline/spans.h"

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

static void find_jumps(const mfa_axis *axis, double used, mfa_span_basis *span) {
  const double *knot = axis->knots + span->first + axis->degree, width = knot[1] - knot[0];
  const bool simple[2] = {knot[-1] < knot[0], knot[1] < knot[2]};
  /* A narrow span at the border is part of a wider one's ripple, in its second derivative. */
  const double wider = simple[0] == simple[1] ? 0
                       : simple[0]            ? knot[0] - knot[-1]
                                              : knot[2] - knot[1];
  span->part = used / width;
  const double gain = pow(mfa_max(wider / width, 1), axis->degree - 2);
  for (size_t end = 0; end < 2; end++)
    if (simple[end]) {
      add_top_derivative(axis, span->first + end - 1, width, -gain, span->jump[end]);
      add_top_derivative(axis, span->first + end, width, gain, span->jump[end] + 1);
    }
}

/* Expands about the span's start, which unlike its middle is not rounded, and shifts from there. */
static void find_taylor(const mfa_axis *axis, double from, double to, mfa_span_basis *span) {
  const int p = axis->degree;
  double knots[2 * MFA_MAX_ORDER], basis[MFA_MAX_ORDER][MFA_MAX_ORDER];
  for (int k = 0; k < 2 * (p + 1); k++)
    knots[k] = (axis->knots[span->first + (size_t)k] - from) / (to - from);
  mfa_axis_basis(&(mfa_axis){p, (size_t)p + 1, knots}, 0, 0, p + 1, basis);
  for (int k = 0; k <= p; k++) {
    double *c = span->taylor + (size_t)k * MFA_MAX_ORDER, factorial = 1;
    for (int d = 0; d <= p; factorial *= ++d)
      c[d] = basis[d][k] / factorial;
    for (int d = 0; d < p; d++)
      for (int i = p - 1; i >= d; i--)
        c[i] += c[i + 1] / 2;
    for (int i = 0; i <= p; i++)
      for (int d = 0; d <= i && d < MFA_GAINS; d++)
        span->terms[d] += fabs(c[i]) * mfa_power_bound(i, d);
  }
}

/* Differences of the Bezier coefficients bound a derivative, and so do its Taylor terms. Only those
 * are accurate on a thin span. */
static void find_gains(const mfa_axis *axis, int degree, mfa_span_basis *span) {
  double steps[MFA_MAX_ORDER * MFA_MAX_ORDER];
  memcpy(steps, span->matrix, sizeof steps);
  span->gain[0] = 1;
  for (int d = 1; d < MFA_GAINS; d++) {
    for (int i = 0; i <= degree - d; i++) {
      double sum = 0;
      for (size_t k = 0; k <= (size_t)axis->degree; k++) {
        double *c = steps + k * MFA_MAX_ORDER + i;
        sum += fabs(*c = (degree - d + 1) * (c[1] - c[0]));
      }
      span->gain[d] = mfa_max(span->gain[d], sum);
    }
    if (span->gain[d] > span->terms[d] || span->terms[d] < FLT_EPSILON)
      span->gain[d] = span->terms[d];
  }
}

static void convert_span(const mfa_axis *axis, double from, double to, int degree,
                         mfa_span_basis *span) {
  span->first = mfa_axis_first(axis, from + (to - from) / 2);
  for (int i = 0; i <= degree; i++) {
    double arguments[MFA_MAX_DEGREE], column[MFA_MAX_ORDER];
    for (int k = 0; k < degree; k++)
      arguments[k] = k < degree - i ? from : to;
    mfa_axis_blossom(axis, span->first, arguments, degree, column);
    for (int k = 0; k <= axis->degree; k++)
      span->matrix[k * MFA_MAX_ORDER + i] = column[k];
  }
  find_jumps(axis, to - from, span);
  find_taylor(axis, from, to, span);
  find_gains(axis, degree, span);
}

bool mfa_spans_create(const mfa_axis *axis, const mfa_axis *other, double from, double to,
                      int degree, mfa_spans *spans) {
  *spans = (mfa_spans){0};
  if (!MFA_NEW(spans->breaks, axis->count + (other ? other->count : 0) + 2))
    return false;
  spans->count = merge_breaks(axis, other, from, to, spans->breaks);
  if (spans->count > MFA_MAX_SPANS_PER_AXIS || !MFA_NEW_ZEROED(spans->basis, spans->count))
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
  const double *breaks = spans->breaks, extent = mfa_spans_extent(spans);
  const double turns =
      spans->periodic && (parameter < breaks[0] || parameter > breaks[spans->count])
          ? floor((parameter - breaks[0]) / extent)
          : 0;
  parameter -= turns * extent;
  const size_t i = mfa_search(breaks, spans->count, parameter);
  return (double)i + turns * (double)spans->count +
         (parameter - breaks[i]) / (breaks[i + 1] - breaks[i]);
}

double mfa_spans_parameter(const mfa_spans *spans, double coordinate) {
  const double turns = mfa_spans_turns(spans, coordinate), shift = turns * mfa_spans_extent(spans);
  coordinate = mfa_max(coordinate - turns * (double)spans->count, 0);
  if (coordinate >= (double)spans->count)
    return spans->breaks[spans->count] + shift;
  const double *breaks = spans->breaks + (size_t)coordinate;
  return breaks[0] + (coordinate - floor(coordinate)) * (breaks[1] - breaks[0]) + shift;
}
