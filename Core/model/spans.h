/* The Bezier form of an axis, span by span. */
#pragma once

#include "model/axis.h"

/* Knots closer than this fraction of the axis are one knot: files build theirs by summation. */
#define MFA_SAME_KNOT 1e-12

typedef struct mfa_span_basis {
  size_t first; /* control point */
  /* How much an error in the control values can grow in the first and second derivative. */
  double gain[2];
  /* The jump of the highest derivative, over a span of width 1, at the knot before and after: the
   * weights of the control points from first - 1 on and from first on. 0 unless that is simple. */
  double jump[2][MFA_MAX_ORDER + 1];
  /* Row k holds what control point first + k adds to each Bezier coefficient. */
  double matrix[MFA_MAX_ORDER * MFA_MAX_ORDER];
} mfa_span_basis;

typedef struct mfa_spans {
  size_t count;
  double *breaks; /* count + 1 */
  mfa_span_basis *basis;
} mfa_spans;

/* The spans between `from` and `to`, split further at the knots of `other` if that is not null,
 * in Bezier form of the given degree. Free the result even on failure. */
bool mfa_spans_create(const mfa_axis *axis, const mfa_axis *other, double from, double to,
                      int degree, mfa_spans *spans);
void mfa_spans_free(mfa_spans *spans);

/* Span coordinates make each span a unit interval. */
double mfa_spans_coordinate(const mfa_spans *spans, double parameter);
double mfa_spans_parameter(const mfa_spans *spans, double coordinate);
