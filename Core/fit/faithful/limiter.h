/* The limiter keeps the fit from overshooting the data. These are its two checks. */
#pragma once

#include "base/array.h"
#include "fit/faithful/stages.h"

#include <string.h>

/* What a span is to be checked for. */
enum { MFA_CHECK_BELOW = 1, MFA_CHECK_ABOVE = 2, MFA_CHECK_ORDER = 4 };

/* Whether any span in a run of MFA_MAX_WIDTH is to have a check. */
static inline bool mfa_asks_for(const uint8_t *checks, unsigned check) {
  uint64_t run;
  _Static_assert(sizeof run == MFA_MAX_WIDTH, "a run of checks must fill a word");
  memcpy(&run, checks, sizeof run);
  return run & UINT64_MAX / UINT8_MAX * check;
}

/* A trend has these bits for the step from a control point along u, then along v and w. */
enum { MFA_RISES = 1, MFA_FALLS = 2, MFA_TURNS = MFA_RISES | MFA_FALLS, MFA_BITS_PER_AXIS = 2 };
static inline uint8_t mfa_trend_along(int axis, unsigned bits) {
  return (uint8_t)(bits << axis * MFA_BITS_PER_AXIS);
}

/* A control value that is to be taken back to `value`. */
typedef struct mfa_finding {
  size_t control;
  double value;
} mfa_finding;

typedef MFA_ARRAY(mfa_finding) mfa_findings;

typedef struct mfa_checking {
  const mfa_draft *draft;
  size_t degree[3], spans[3];
  /* A bound is the furthest that the samples vouch for at a control point or a neighbour: bound[1]
   * upwards, and bound[0] downwards and negated. What a control value has beyond it is its excess.
   */
  double *bound[2];
  uint8_t *trend;   /* for each control point: the signs of the plain net's steps from it */
  uint8_t *fault;   /* likewise: the trends that would excuse its steps that are out of order */
  uint8_t *lapse;   /* likewise: the trends that its steps do not clearly have */
  uint8_t *suspect; /* likewise: the checks of overshoot that its spans may fail */
  int round;
} mfa_checking;

/* Fills the bounds and the trends. */
mfa_status mfa_find_bounds(const mfa_checking *c, mfa_error *error);
/* Checks the spans of a row whose bit in `checks` asks for it. Those are padded with zeros to whole
 * runs of MFA_MAX_WIDTH. Like the other check, it is false for want of memory. */
bool mfa_check_overshoot(const mfa_checking *c, size_t j, size_t layer, const uint8_t *checks,
                         bool up, mfa_findings *found);

/* Fills one row of the trends. */
void mfa_find_trends(const mfa_checking *c, size_t j, size_t layer);
/* Fills in the faults and lapses of a run of control points along u. */
void mfa_find_faults(const mfa_checking *c, const size_t first[3], size_t count);
bool mfa_check_order(const mfa_checking *c, const size_t span[3], mfa_findings *found);

/* Fills in the checks that the spans of a row may fail. `spare` has room for MFA_SCREEN_ROWS rows
 * of control points. */
enum { MFA_SCREEN_ROWS = 4 };
void mfa_screen_spans(const mfa_checking *c, size_t j, size_t layer, uint8_t *spare,
                      uint8_t *checks);
