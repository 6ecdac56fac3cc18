#include "spline/axis.h"

#include "base/numeric.h"

#include <string.h>

const mfa_axis MFA_FLAT_AXIS = {0, 1, (const double[]){0, 1}};

static mfa_status check_knots(const mfa_axis *axis, size_t knot_count, char name,
                              mfa_error *error) {
  const double *t = axis->knots;
  const size_t p = (size_t)axis->degree;
  if (!mfa_all_finite(t, knot_count) || !isfinite(t[knot_count - 1] - t[0]))
    return MFA_FAIL(error, MFA_INVALID, "the knots along %c are not all finite", name);
  for (size_t i = 1; i < knot_count; i++)
    if (t[i] < t[i - 1])
      return MFA_FAIL(error, MFA_INVALID,
                      "the knots along %c decrease at index %zu (%.17g after %.17g); give them in "
                      "ascending order",
                      name, i, t[i], t[i - 1]);
  if (t[0] != t[p] || t[axis->count] != t[knot_count - 1])
    return MFA_FAIL(error, MFA_INVALID,
                    "the knots along %c are not clamped; repeat the first and the last %zu times",
                    name, p + 1);
  for (size_t i = 0; i < axis->count; i++)
    if (t[i] == t[i + p + 1])
      return MFA_FAIL(error, MFA_INVALID,
                      "the knot %.17g along %c is repeated more than degree + 1 = %zu times", t[i],
                      name, p + 1);
  return MFA_OK;
}

mfa_status mfa_axis_check(const mfa_axis *axis, size_t knot_count, char name, mfa_error *error) {
  if (axis->degree < 1 || axis->degree > MFA_MAX_DEGREE)
    return MFA_FAIL(error, axis->degree < 1 ? MFA_INVALID : MFA_TOO_LARGE,
                    "the degree along %c is %d; it must be from 1 to %d", name, axis->degree,
                    MFA_MAX_DEGREE);
  const size_t order = (size_t)axis->degree + 1;
  if (axis->count >= MFA_MAX_SPANS_PER_AXIS + order)
    return MFA_FAIL(error, MFA_TOO_LARGE, "there are more spans along %c than the limit of %d",
                    name, MFA_MAX_SPANS_PER_AXIS);
  if (!axis->knots || knot_count != axis->count + order)
    return MFA_FAIL(error, MFA_INVALID,
                    "the knots do not fit the net: %zu control points of degree %d along %c need "
                    "%zu knots, but there are %zu. If the net was cropped or resampled, use the "
                    "whole model, or fit again",
                    axis->count, axis->degree, name, axis->count + order, knot_count);
  if (axis->count < order)
    return MFA_FAIL(error, MFA_INVALID,
                    "degree %d needs %zu control points along %c, but there are %zu", axis->degree,
                    order, name, axis->count);
  return check_knots(axis, knot_count, name, error);
}

size_t mfa_axis_first(const mfa_axis *axis, double t) {
  return mfa_search(axis->knots + axis->degree, axis->count - (size_t)axis->degree, t);
}

/* One step of the Cox-de Boor recurrence, in place: from the functions of degree - 1 at a knot
 * interval that starts at knot[0] to those of `degree`, or to their derivatives. */
static void raise_degree(const double *knot, int degree, double t, bool derivative, double *n) {
  double carried = 0;
  for (int i = 0; i < degree; i++) {
    const double low = knot[i + 1 - degree], high = knot[i + 1], width = high - low;
    const double right = n[i] * ((derivative ? degree : t - low) / width);
    n[i] = carried + (derivative ? -right : n[i] * ((high - t) / width));
    carried = right;
  }
  n[degree] = carried;
}

void mfa_axis_basis(const mfa_axis *axis, size_t first, double t, int orders,
                    double basis[][MFA_MAX_ORDER]) {
  const int p = axis->degree;
  const double *knot = axis->knots + first + p;
  memset(basis, 0, (size_t)orders * sizeof basis[0]);
  basis[0][0] = 1;
  for (int degree = 1; degree <= p; degree++) {
    const int left = p - degree + 1;
    if (left < orders) {
      memcpy(basis[left], basis[0], sizeof basis[0]);
      for (int d = degree; d <= p; d++)
        raise_degree(knot, d, t, true, basis[left]);
    }
    raise_degree(knot, degree, t, false, basis[0]);
  }
}

void mfa_axis_blossom(const mfa_axis *axis, size_t first, const double *arguments, int count,
                      double weights[MFA_MAX_ORDER]) {
  const int p = axis->degree;
  int subsets = 0;
  memset(weights, 0, MFA_MAX_ORDER * sizeof *weights);
  /* An elevated blossom is the mean of the plain one over all choices of p arguments. */
  for (unsigned chosen = (1U << p) - 1; chosen < 1U << count; chosen++) {
    if (count > p && __builtin_popcount(chosen) != p)
      continue;
    double n[MFA_MAX_ORDER] = {1};
    for (int k = 0, degree = 1; k < count; k++)
      if (chosen >> k & 1)
        raise_degree(axis->knots + first + p, degree++, arguments[k], false, n);
    for (int i = 0; i <= p; i++)
      weights[i] += n[i];
    subsets++;
  }
  for (int i = 0; subsets > 1 && i <= p; i++)
    weights[i] /= subsets;
}

double mfa_axis_confine(const mfa_axis *axis, bool periodic, double t) {
  const double from = axis->knots[0], to = axis->knots[axis->count];
  if (periodic && (t < from || t > to))
    t -= floor((t - from) / (to - from)) * (to - from);
  return mfa_clamp(t, from, to);
}

double mfa_axis_greville(const mfa_axis *axis, size_t index) {
  const double *t = axis->knots + index + 1;
  double sum = 0;
  for (int k = 1; k < axis->degree; k++)
    sum += t[k] - t[0];
  return axis->degree ? t[0] + sum / axis->degree : 0;
}

bool mfa_axis_equal(const mfa_axis *a, const mfa_axis *b) {
  bool equal = a->degree == b->degree && a->count == b->count;
  for (size_t k = 0; equal && k <= a->count; k++)
    equal = a->knots[k] == b->knots[k];
  return equal;
}
