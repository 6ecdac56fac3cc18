#include "fit/faithful/tail.h"

#include "base/numeric.h"

/* How far the third and fourth ratios may be from 1. A Gaussian's are within the first figure from
 * about six samples beyond its inflection. */
#define FULL_TRUST 0.02
#define NO_TRUST 0.08
/* The ratios take over wholly where their error is this share of a polynomial's. */
#define CLEARLY_BETTER 0.25
/* Growth is continued no faster than this from one sample to the next. */
#define STEEPEST 8.0

/* The sixth difference: about what a polynomial continuation misses by. */
static double polynomial_error(const double *at, const double *f) {
  double term[MFA_TAIL_SAMPLES];
  for (size_t k = 0; k < MFA_TAIL_SAMPLES; k++)
    term[k] = f[k];
  for (size_t r = 1; r < MFA_TAIL_SAMPLES; r++)
    for (size_t k = 0; k + r < MFA_TAIL_SAMPLES; k++)
      term[k] = (term[k + 1] - term[k]) * ((at[r] - at[0]) / (at[k + r] - at[k]));
  return fabs(term[0]);
}

mfa_tail mfa_tail_of(const double at[MFA_TAIL_SAMPLES], const double f[MFA_TAIL_SAMPLES]) {
  enum { SLOPES = 5 };
  mfa_tail tail = {.at = at[0], .value = f[0]};
  double ratio[SLOPES];
  for (size_t k = 0; k < SLOPES; k++) {
    ratio[k] = (f[k] - f[k + 1]) / (at[k] - at[k + 1]);
    if (mfa_minmod(ratio[k], ratio[0]) == 0)
      return tail;
  }
  for (size_t r = 0; r + 1 < SLOPES; r++) {
    tail.ratio[r] = ratio[0];
    for (size_t k = 0; k + r + 1 < SLOPES; k++)
      ratio[k] /= ratio[k + 1];
  }
  const double doubt = fabs(ratio[0] - 1), other = polynomial_error(at, f);
  tail.error = doubt * fabs(f[0] - f[1]) * mfa_min(tail.ratio[1], STEEPEST);
  if (other > 0 && isfinite(doubt + tail.ratio[3]))
    tail.weight = mfa_trust(mfa_max(doubt, fabs(tail.ratio[3] - 1)), 1, FULL_TRUST, NO_TRUST) *
                  mfa_trust(tail.error, other, CLEARLY_BETTER, 1);
  return tail;
}

double mfa_tail_next(mfa_tail *tail, double at) {
  tail->ratio[2] *= tail->ratio[3];
  tail->ratio[1] = mfa_min(tail->ratio[1] * tail->ratio[2], STEEPEST);
  tail->ratio[0] *= tail->ratio[1];
  tail->value += tail->ratio[0] * (at - tail->at);
  tail->at = at;
  return tail->value;
}
