/* Keeps the derivatives accurate on very thin spans. A Bezier form holds a derivative only as a
 * difference of its coefficients, and across a span that is a millionth of its neighbours, rounding
 * is all that is left of the second one. So such a span starts from its Taylor coefficients, each
 * of which is rounded by its own size, and every derivative gets a Bezier form of its own. */
#pragma once

#include "features/zero/span.h"

/* Fills a field's slopes and derivatives, from the evaluator's powers. */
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
