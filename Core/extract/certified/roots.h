/* Splits Bernstein polynomials on [0, 1], and finds where they change their sign. */
#pragma once

#include "features/zero/zero.h"

/* One for each sign change that the degree allows, and one at each end. */
enum { MFA_MAX_ROOTS = MFA_MAX_PATCH_ORDER + 1 };

/* Only the caller decides the signs at the two ends (1 or -1), so the count has the parity that
 * the caller's neighbours expect. In between, a sign counts only beyond the rounding error, and
 * there are as few crossings as the certain signs allow. They ascend. *tied, if asked for, tells
 * whether any sign was in doubt. The coefficients are padded like a patch's row. */
int mfa_roots(const mfa_zero *zero, const double *coefficients, double roundoff, int first_sign,
              int last_sign, double roots[MFA_MAX_ROOTS], bool *tied);

typedef enum mfa_multiplicity { MFA_SIMPLE, MFA_NEARLY_MULTIPLE, MFA_MULTIPLE } mfa_multiplicity;

/* Looks for a place at which the value and the slope both vanish within the rounding error. */
mfa_multiplicity mfa_multiple_root(const mfa_zero *zero, const double *coefficients,
                                   double roundoff, double *at);

static inline int mfa_certain_sign(double value, double roundoff) {
  return (value > roundoff) - (value < -roundoff);
}

double mfa_bernstein_value(int order, const double *c, double t);

/* The derivative over the degree, elevated back to the same order. Entries lie `step` apart. */
void mfa_differentiate(int order, const double *c, ptrdiff_t step, double *slope);

/* The part of a patch of h between two fractions of its rows. */
void mfa_restrict_rows(const mfa_zero *zero, const double *patch, double low, double high,
                       double *part);
