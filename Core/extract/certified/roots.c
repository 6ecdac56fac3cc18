#include "extract/certified/roots.h"

#include "base/numeric.h"

/* Halving stops here; the coefficients then equal the values to rounding. */
enum { MAX_HALVINGS = 30 };

/* An extremum this small beside the coefficients is nearly a double root. */
#define NEARLY_ZERO 1e-3

/* In rounding errors. Evaluating at a place that is itself rounded adds as much again. */
enum { ZERO_WITHIN = 2 };

typedef struct scan {
  const mfa_zero *zero;
  const double *whole;
  double roundoff;
  int sign;     /* the latest certain one */
  double since; /* where it was last seen */
  int count;
  double *roots;
  bool seen; /* any certain sign */
  bool tied;
} scan;

static void add_crossing(scan *s, double at, double before) {
  if (s->count == MFA_MAX_ROOTS)
    s->count--; /* cannot happen in exact arithmetic; dropping a pair keeps the parity */
  else
    s->roots[s->count++] = at;
  s->sign = -s->sign;
  s->since = before;
  s->seen = true;
}

static double solve(const scan *s, double before, double guess) {
  return s->zero->patch->root(s->whole, s->since, before, guess, s->sign);
}

static void scan_interval(scan *s, const double *c, double from, double to, int depth) {
  const int n = s->zero->order;
  const mfa_signs signs = s->zero->patch->signs(c, s->roundoff);
  const unsigned above = signs.above, under = signs.under;
  const unsigned same = s->sign > 0 ? above : under, opposite = s->sign > 0 ? under : above;
  const unsigned last = 1U << (n - 1);
  s->tied |= (above | under) != 2 * last - 1;
  if (!opposite || (depth == MAX_HALVINGS && !(opposite & last))) {
    s->since = same & last ? to : s->since;
    s->seen |= same != 0;
    return;
  }
  const int turn = __builtin_ctz(opposite);
  if (opposite & last && (same >> turn == 0 || depth == MAX_HALVINGS)) {
    /* One change of sign, so one root: start from where the control polygon has it. */
    const double part = turn > 0 ? mfa_clamp(c[turn] / (c[turn] - c[turn - 1]), 0, 1) : 0;
    /* If the first sign was only imposed, the crossing is at the very start. */
    add_crossing(
        s, s->seen || same ? solve(s, to, from + (to - from) * (turn - part) / (n - 1)) : 0, to);
    return;
  }
  _Alignas(64) double left[MFA_MAX_STRIDE], right[MFA_MAX_STRIDE];
  s->zero->patch->halve(c, left, right);
  scan_interval(s, left, from, (from + to) / 2, depth + 1);
  scan_interval(s, right, (from + to) / 2, to, depth + 1);
}

int mfa_roots(const mfa_zero *zero, const double *coefficients, double roundoff, int first_sign,
              int last_sign, double roots[MFA_MAX_ROOTS], bool *tied) {
  scan s = {zero, coefficients, roundoff, first_sign, 0, 0, roots, false, false};
  scan_interval(&s, coefficients, 0, 1, 0);
  if (s.sign != last_sign)
    add_crossing(&s, 1, 1);
  if (tied)
    *tied = s.tied;
  return s.count;
}

mfa_multiplicity mfa_multiple_root(const mfa_zero *zero, const double *coefficients,
                                   double roundoff, double *at) {
  const int n = zero->order;
  double derivative[2][MFA_MAX_STRIDE] = {{0}}, largest = 0;
  mfa_differentiate(n, coefficients, 1, derivative[0]);
  mfa_differentiate(n, derivative[0], 1, derivative[1]);
  for (int k = 0; k < n; k++)
    largest = mfa_max(largest, fabs(coefficients[k]));
  if (largest <= roundoff)
    return MFA_SIMPLE; /* a simple curve that runs along this line looks the same */

  mfa_multiplicity best = MFA_SIMPLE;
  /* An even multiplicity shows as a root of the slope, an odd one as a root of the bending. */
  for (int order = 0; order < 2; order++) {
    const double *d = derivative[order];
    double places[MFA_MAX_ROOTS + 2] = {0, 1};
    const int count = 2 + mfa_roots(zero, d, roundoff, d[0] < 0 ? -1 : 1, d[n - 1] < 0 ? -1 : 1,
                                    places + 2, NULL);
    for (int k = 0; k < count; k++) {
      const double slope = mfa_bernstein_value(n, derivative[0], places[k]),
                   value = fabs(mfa_bernstein_value(n, coefficients, places[k]));
      const mfa_multiplicity here = value <= ZERO_WITHIN * roundoff  ? MFA_MULTIPLE
                                    : value <= NEARLY_ZERO * largest ? MFA_NEARLY_MULTIPLE
                                                                     : MFA_SIMPLE;
      if (here > best && slope * slope <= roundoff * largest) {
        best = here;
        *at = places[k];
      }
    }
  }
  return best;
}
