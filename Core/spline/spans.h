/* Converts an axis to its Bezier form, span by span. */
#pragma once

#include "base/numeric.h"
#include "spline/axis.h"

/* Knots closer than this fraction of the axis are one knot: files build theirs by summation. */
#define MFA_SAME_KNOT 1e-12

enum { MFA_GAINS = 4 }; /* the value and three derivatives */

typedef struct mfa_span_basis {
  size_t first; /* control point */
  /* How much an error in the control values can grow in each derivative. */
  double gain[MFA_GAINS];
  /* The jump of the highest derivative, over a span of width 1, at the knot before and after: the
   * weights of the control points from first - 1 on and from first on. 0 unless that is simple. */
  double jump[2][MFA_MAX_ORDER + 1];
  double part; /* of the interval between those knots; another field's may have split it */
  /* Row k holds what control point first + k adds to each Bezier coefficient. */
  double matrix[MFA_MAX_ORDER * MFA_MAX_ORDER];
  /* The same for the powers of t - 1/2; and for each derivative, the sum of its terms' sizes. */
  double taylor[MFA_MAX_ORDER * MFA_MAX_ORDER], terms[MFA_GAINS];
} mfa_span_basis;

typedef struct mfa_spans {
  size_t count;
  double *breaks; /* count + 1 */
  mfa_span_basis *basis;
  bool periodic;
} mfa_spans;

/* The spans between `from` and `to`, split further at the knots of `other` if that is not null,
 * in Bezier form of the given degree. Free the result even on failure, which is for want of memory,
 * or for a count above the limit. */
bool mfa_spans_create(const mfa_axis *axis, const mfa_axis *other, double from, double to,
                      int degree, mfa_spans *spans);
void mfa_spans_free(mfa_spans *spans);

/* The largest size of the d-th derivative of (t - 1/2)^k on a span, for d up to k. */
static inline double mfa_power_bound(int k, int d) {
  double bound = 1;
  for (int i = 0; i < k; i++)
    bound *= i < d ? k - i : 0.5;
  return bound;
}

/* Span coordinates make each span a unit interval. On a periodic axis, they and the parameters go
 * on past its ends. */
double mfa_spans_coordinate(const mfa_spans *spans, double parameter);
double mfa_spans_parameter(const mfa_spans *spans, double coordinate);

static inline double mfa_spans_extent(const mfa_spans *spans) {
  return spans->breaks[spans->count] - spans->breaks[0];
}

/* By how many whole periods a coordinate lies outside the axis. */
static inline double mfa_spans_turns(const mfa_spans *spans, double coordinate) {
  const double count = (double)spans->count;
  return spans->periodic && (coordinate < 0 || coordinate > count) ? floor(coordinate / count) : 0;
}

/* The nearest coordinate that the axis has. */
static inline double mfa_spans_confine(const mfa_spans *spans, double coordinate) {
  return spans->periodic ? coordinate : mfa_clamp(coordinate, 0, (double)spans->count);
}

/* The span that holds a coordinate, or is nearest to it. */
static inline size_t mfa_spans_index(const mfa_spans *spans, double coordinate) {
  const double count = (double)spans->count;
  return (size_t)mfa_clamp(coordinate - mfa_spans_turns(spans, coordinate) * count, 0, count - 1);
}

/* The span at an index that may be one step outside a periodic axis. */
static inline size_t mfa_spans_wrap(const mfa_spans *spans, size_t index) {
  return index < spans->count ? index : index == spans->count ? 0 : spans->count - 1;
}

/* What to add to a coordinate, in whole periods, to bring it nearest to another. */
static inline double mfa_spans_shift(const mfa_spans *spans, double coordinate, double towards) {
  const double count = (double)spans->count;
  return spans->periodic ? count * round((towards - coordinate) / count) : 0;
}
