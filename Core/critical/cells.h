/* Holds what the searches for critical points on surfaces and in volumes have in common. */
#pragma once

#include "base/error.h"
#include "base/numeric.h"

/* Uniqueness is proved on the cell grown by this fraction, so that a point just outside ends the
 * search too. Growing it widens the bounds on a derivative by less than the second fraction. */
#define MFA_CELL_GROWTH 1e-3
#define MFA_WIDENING 0.02
/* Cuts miss lines of symmetry, on which critical points like to lie. */
#define MFA_OFF_CENTRE 0.4871
/* In spans: a few of the search's smallest cells. */
#define MFA_INSEPARABLE 1e-4
/* From the middle of a cell that is one-to-one, Newton's method needs half as many. */
enum { MFA_NEWTON_STEPS = 12 };
/* It gains a constant factor each time at a degenerate point. */
enum { MFA_DESCENT_STEPS = 64 };
/* In rounding errors: a gradient this small all over a cell has no slope that could be proved. */
enum { MFA_FLAT_WITHIN = 4 };

static inline mfa_interval mfa_widened(mfa_interval x, double roundoff) {
  const double by = MFA_WIDENING * (x.high - x.low) + 2 * roundoff;
  return (mfa_interval){x.low - by, x.high + by};
}
