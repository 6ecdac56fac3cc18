/* Ball arithmetic bounds a patch's coefficients and their errors. The coefficients of a product are
 * convex combinations of the factors' products, so the rules for plain numbers hold. */
#pragma once

#include "base/numeric.h"
#include "features/zero/span.h"

typedef struct ball {
  double size, error;
} ball;

static inline ball plus(ball a, ball b) { return (ball){a.size + b.size, a.error + b.error}; }
static inline ball times(ball a, ball b) {
  return (ball){a.size * b.size, a.size * b.error + b.size * a.error + a.error * b.error};
}

/* Of the sums that make the coefficients of a product, each of at most 4 (degree + 1)^2 terms. */
static inline double product_rounding(const mfa_zero *zero, ball h) {
  return 2 * mfa_square(zero->degree + 1) * DBL_EPSILON * h.size;
}
