/* Loads the fields and h on one span, in coordinates x, y from 0 to 1. Each number comes with a
 * bound on its rounding error. Within it, its sign is a tie. */
#pragma once

#include "features/zero/zero.h"

typedef struct mfa_span_field {
  _Alignas(64) double bezier[MFA_FIELD_PATCH]; /* less the evaluator's offset */
  double derivative[2][MFA_FIELD_PATCH];
  mfa_sizes slope;
  /* Bounds on the error of the value and its derivatives, to one order more than h has. */
  double roundoff[MFA_JET_SIZE];
} mfa_span_field;

/* What is known of a metric that varies, by part and then by the place in a jet. */
typedef struct mfa_span_surface {
  double size[MFA_METRIC_PARTS][MFA_FUU], roundoff[MFA_METRIC_PARTS][MFA_FUUU];
  double scale[MFA_METRIC_PARTS]; /* to which a part's errors are relative */
  double slack[MFA_FUUU];         /* the rounding error over that */
  double per_cell;                /* makes h one function on all spans */
  double error;                   /* relative, against the surface's own metric */
  double ripple;                  /* what that can add to h */
} mfa_span_surface;

typedef struct mfa_span {
  mfa_evaluator evaluator;
  mfa_span_field field[2];
  _Alignas(64) double h[MFA_MAX_PATCH];
  double roundoff; /* bounds the error of each coefficient of h */
  /* The part of that which is the same all over the span. The rest may be smaller in a box. */
  double even_roundoff;
  double bending[3]; /* bounds on the second derivatives of f, if the feature uses them */
  double scale;      /* what h would be if none of its terms cancelled, in any direction */
  mfa_span_surface surface;
  size_t index[2];
  double length[2];
  bool graded;     /* it is thin; see graded.h */
  bool on_outline; /* its control values were moved for a plateau at the level */
} mfa_span;

/* The stages, in order. Loading gives the Bezier forms and the metric. */
void mfa_span_load(const mfa_zero *zero, size_t i, size_t j, double level, mfa_span *span);
void mfa_span_differentiate(const mfa_zero *zero, mfa_span *span);
static inline void mfa_span_build(const mfa_zero *zero, mfa_span *span) {
  zero->rules->build(zero, span);
}
/* For a feature's own building: multiplies out h on a span that has been differentiated. */
void mfa_span_multiply(const mfa_zero *zero, mfa_span *span);
/* Readies the evaluator; this needs only the loading. */
void mfa_span_prepare(const mfa_zero *zero, mfa_span *span);

static inline mfa_enclosure mfa_span_enclosure(const mfa_zero *zero, const mfa_span *span) {
  return (mfa_enclosure){{span->field[0].roundoff, span->field[1].roundoff},
                         zero->metric_roundoff,
                         span->surface.roundoff,
                         zero->degree};
}

/* A bound on the error of h within a box, less the even rounding error. The span must be prepared.
 */
static inline double mfa_span_local_roundoff(const mfa_zero *zero, const mfa_span *span,
                                             const double low[2], const double high[2]) {
  return zero->rules->local_roundoff ? zero->rules->local_roundoff(zero, span, low, high) : 0;
}

/* Coefficients within this many times the rounding error make a cell flat. Its differences can
 * exceed the rounding error from about 2 per coefficient on, so a cell that is not flat can still
 * be resolved. */
static inline double mfa_flat_limit(const mfa_zero *zero, double roundoff) {
  enum { PER_COEFFICIENT = 4 };
  return PER_COEFFICIENT * zero->order * roundoff;
}

/* Evaluates the points of a span on an outline again, on the field as it really is. */
void mfa_span_measure_outline(const mfa_zero *zero, const mfa_span *span, const mfa_lanes *lanes,
                              size_t count);

/* One point's quantities, as in mfa_lanes. */
typedef struct mfa_probe {
  double h, gradient[2], value[2], strength;
} mfa_probe;

mfa_probe mfa_span_probe(const mfa_zero *zero, const mfa_span *span, double x, double y);

/* Probes at span coordinates anywhere in the domain. It loads the span there unless `span`, whose
 * index must be set, holds it already. */
mfa_probe mfa_zero_probe(const mfa_zero *zero, double level, const double at[2], mfa_span *span);

/* Span coordinates as those within a loaded span, which they lie in or beside. */
static inline void mfa_span_within(const mfa_zero *zero, const mfa_span *span, const double at[2],
                                   double within[2]) {
  for (int a = 0; a < 2; a++) {
    const double from = at[a] - (double)span->index[a];
    within[a] = from + mfa_spans_shift(mfa_zero_axis(zero, a), from, 0.5);
  }
}

/* The same where the span's own polynomial is to be followed into a neighbour of another width. */
void mfa_span_offset(const mfa_zero *zero, const mfa_span *span, const double at[2],
                     double within[2]);

/* Points each array of the lanes at its part of a buffer of MFA_LANE_ARRAYS * stride numbers. */
mfa_lanes mfa_lanes_in(double *buffer, size_t stride);

/* surface.c: loads a metric that varies, for a span whose index and lengths are set. */
void mfa_surface_load(const mfa_zero *zero, mfa_span *span);
/* The same for a box within a loaded span. */
void mfa_surface_part(const mfa_zero *zero, const mfa_span *span, const double centre[2],
                      const double size[2], mfa_span *part);

/* graded.c: for a very thin span, fills a field's slopes and derivatives, from the evaluator's
 * powers. */
void mfa_graded_differentiate(const mfa_zero *zero, mfa_span *span, int which);
/* Then multiplies out h. */
void mfa_graded_multiply(const mfa_zero *zero, mfa_span *span);

/* The powers of a field on a box within its span. */
void mfa_shift_powers(const mfa_zero *zero, const double *power, const double centre[2],
                      const double size[2], double *shifted);
/* Entry i of row j bounds the derivative i times by x and j times by y, all over the span. */
void mfa_bound_powers(const mfa_zero *zero, const double *power, double *bound);
/* Builds h on a box within a prepared span, as if that were a thin span of its own. */
void mfa_span_part(const mfa_zero *zero, const mfa_span *span, const mfa_box *box, mfa_span *part);
