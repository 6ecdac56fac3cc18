/* Plain operations on Bernstein coefficients, for the cases that are too rare to need a kernel. */
#pragma once

#include "features/zero/zero.h"

double mfa_bernstein_value(int order, const double *c, double t);

/* The derivative over the degree, elevated back to the same order. Entries lie `step` apart. */
void mfa_differentiate(int order, const double *c, ptrdiff_t step, double *slope);

/* The part of a patch of h between two fractions of its rows. */
void mfa_restrict_rows(const mfa_zero *zero, const double *patch, double low, double high,
                       double *part);
