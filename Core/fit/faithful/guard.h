/* The inside of the guard: its two checks, and what they share. */
#pragma once

#include "base/array.h"
#include "fit/faithful/stages.h"

/* What a span is to be checked for. */
enum { MFA_CHECK_BELOW = 1, MFA_CHECK_ABOVE = 2, MFA_CHECK_ORDER = 4 };

/* A trend has these bits for the step from a control point along u, then along v and w. */
enum { MFA_RISES = 1, MFA_FALLS = 2, MFA_TURNS = MFA_RISES | MFA_FALLS, MFA_BITS_PER_AXIS = 2 };

/* A control value that is to be taken back to `value`. */
typedef struct mfa_finding {
  size_t control;
  double value;
} mfa_finding;

typedef MFA_ARRAY(mfa_finding) mfa_findings;

typedef struct mfa_checking {
  const mfa_draft *draft;
  size_t degree[3], spans[3];
  /* A cap is the furthest that the samples vouch for at a control point or a neighbour: cap[1]
   * upwards, and cap[0] downwards and negated. What a control value has beyond it is its excess. */
  double *cap[2];
  uint8_t *trend; /* for each control point: the signs of the plain net's steps from it */
  uint8_t *fault; /* likewise: the trends that would excuse its steps that are out of order */
  int round;
} mfa_checking;

/* Fills the caps and the trends. */
mfa_status mfa_find_caps(const mfa_checking *c, mfa_error *error);
/* Checks the spans whose bit in `checks` asks for it, among the MFA_MAX_WIDTH from `first` on along
 * u. Like the other check, it is false for want of memory. */
bool mfa_check_overshoot(const mfa_checking *c, const size_t first[3], const uint8_t *checks,
                         bool up, mfa_findings *found);

/* Fills one row of the trends. */
void mfa_find_trends(const mfa_checking *c, size_t j, size_t layer);
/* Fills in the faults of a run of control points along u. */
void mfa_find_faults(const mfa_checking *c, const size_t first[3], size_t count);
/* Adds MFA_CHECK_ORDER for the spans of a row that may need it. `spare` has room for two rows of
 * control points. */
void mfa_screen_order(const mfa_checking *c, size_t j, size_t layer, uint8_t *spare,
                      uint8_t *checks);
bool mfa_check_order(const mfa_checking *c, const size_t span[3], mfa_findings *found);
