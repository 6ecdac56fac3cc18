/* Searches one span for critical points, and is written once for surfaces and volumes. It
 * subdivides the Bezier forms of the gradient's components until each cell either excludes a common
 * zero, or is proved to hold at most one, which Newton's method then finds.
 *
 * The search is the inner loop of ridge extraction, so it is compiled for each dimension. A file
 * that includes this header first defines DIMENSION, the list DEPTHS, and these types:
 *   search    the state, with the members roundoff[DIMENSION], cells and max_depth;
 *   box       a cell's place in the span, as low[DIMENSION] and high[DIMENSION];
 *   gradient  a cell's Bezier forms, one for each component;
 *   halves    room for the two gradients that a cut makes;
 *   jet       the derivatives at a point.
 * It then defines the functions that are only declared here, which are its dimension's tests. */
#pragma once

#include "critical/cells.h"

/* Forgets what an earlier attempt has found. */
static void restart(search *s);
/* Whether this attempt has met a curve or a sheet of critical points, and has worked too long. */
static bool has_given_up(const search *s);
static mfa_interval range_of(const search *s, gradient g, int component);
/* Notes that the span could not be ruled out as a whole. */
static void note_search(search *s);

/* The adjugate of the gradient's mean Jacobian on the cell, up to a factor. */
static void find_turn(const search *s, gradient g, double turn[DIMENSION][DIMENSION]);
/* Whether one combination of the components excludes 0. If not, it gives the ranges of the
 * differences of that combination's coefficients along each axis. */
static bool excludes_when_turned(search *s, gradient g, const double weight[DIMENSION],
                                 double roundoff, mfa_interval step[DIMENSION]);
/* Whether every matrix within those ranges is regular, so that the gradient is one-to-one. */
static bool is_one_to_one(mfa_interval step[DIMENSION][DIMENSION],
                          const double roundoff[DIMENSION]);

/* Takes one step of Newton's method. True if the gradient was 0 before it, to within rounding. */
static bool newton_step(search *s, double at[DIMENSION], jet *derivatives);
static bool stays_near(const box *b, const double at[DIMENSION]);
static void record_point(search *s, const double at[DIMENSION], jet *derivatives);

/* Whether further cuts could decide nothing. */
static bool is_hopeless(const search *s, gradient g, const mfa_interval range[DIMENSION],
                        int depth);
static void leave_unresolved(search *s, const box *b, int depth);
static void split(const search *s, gradient g, int axis, int depth, halves *room, gradient half[2]);

static double roundoff_of(const search *s, const double weight[DIMENSION]) {
  double sum = fabs(weight[0]) * s->roundoff[0];
  for (int k = 1; k < DIMENSION; k++)
    sum += fabs(weight[k]) * s->roundoff[k];
  return sum;
}

/* True if Newton's method finds the one critical point that the grown box can hold. */
static bool converge(search *s, const box *b) {
  double at[DIMENSION];
  for (int a = 0; a < DIMENSION; a++)
    at[a] = (b->low[a] + b->high[a]) / 2;
  for (int iteration = 0; iteration < MFA_NEWTON_STEPS; iteration++) {
    jet derivatives;
    const bool done = newton_step(s, at, &derivatives);
    if (!stays_near(b, at))
      return false;
    if (!done)
      continue;
    for (int a = 0; a < DIMENSION; a++) {
      const double growth = MFA_CELL_GROWTH * (b->high[a] - b->low[a]);
      if (at[a] < b->low[a] - growth || at[a] > b->high[a] + growth)
        return false;
    }
    record_point(s, at, &derivatives);
    return true;
  }
  return false;
}

/* Multiplies the gradient by the adjugate of its mean Jacobian. Each component then varies along
 * one axis only, to first order, which makes both tests sharp. */
static bool settled_when_turned(search *s, gradient g, const box *b) {
  double turn[DIMENSION][DIMENSION], roundoff[DIMENSION];
  mfa_interval step[DIMENSION][DIMENSION];
  find_turn(s, g, turn);
  for (int k = 0; k < DIMENSION; k++) {
    roundoff[k] = roundoff_of(s, turn[k]);
    if (excludes_when_turned(s, g, turn[k], roundoff[k], step[k]))
      return true;
  }
  return is_one_to_one(step, roundoff) && converge(s, b);
}

/* Cuts take the axes in turn, the last one first. */
static void visit(search *s, gradient g, const box *b, int depth) {
  s->cells++;
  if (has_given_up(s))
    return;
  mfa_interval range[DIMENSION];
  for (int k = 0; k < DIMENSION; k++)
    if (mfa_excludes_zero(range[k] = range_of(s, g, k), s->roundoff[k]))
      return; /* on the whole span, this is the paper's span filtration */
  note_search(s);
  /* That test costs more than a cut, so it is made only when all axes have been cut as often. */
  if (depth % DIMENSION == 0 && settled_when_turned(s, g, b))
    return;
  if (is_hopeless(s, g, range, depth)) {
    leave_unresolved(s, b, depth);
    return;
  }
  const int axis = DIMENSION - 1 - depth % DIMENSION;
  halves room;
  gradient half[2];
  split(s, g, axis, depth, &room, half);
  box part[2] = {*b, *b};
  part[0].high[axis] = part[1].low[axis] =
      b->low[axis] + MFA_OFF_CENTRE * (b->high[axis] - b->low[axis]);
  for (int k = 0; k < 2; k++)
    visit(s, half[k], &part[k], depth + 1);
}

/* An attempt that gives up is made again, with the next and shallower depth. */
static void search_span(search *s, gradient g, box whole) {
  for (size_t attempt = 0; attempt < sizeof DEPTHS / sizeof *DEPTHS; attempt++) {
    restart(s);
    s->cells = 0;
    s->max_depth = DEPTHS[attempt];
    visit(s, g, &whole, 0);
    if (!has_given_up(s))
      return;
  }
}
