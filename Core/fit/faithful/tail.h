/* A tail is a line of samples that falls or grows about exponentially. A polynomial through one
 * side of a tail misses its small end by far, so it is continued by the ratios of its slopes
 * instead. */
#pragma once

#include <stddef.h>

enum { MFA_TAIL_SAMPLES = 7 };

typedef struct mfa_tail {
  double weight; /* from 0 to 1: how far to prefer this to a polynomial */
  double error;  /* of the first value beyond the end */
  double at, value;
  double ratio[4]; /* the slope, its ratio to the one before, the ratio of those, and of those */
} mfa_tail;

/* The samples start at the end that is to be continued. */
mfa_tail mfa_tail_of(const double at[MFA_TAIL_SAMPLES], const double f[MFA_TAIL_SAMPLES]);
/* Takes one step further out, and returns the value there. */
double mfa_tail_next(mfa_tail *tail, double at);
