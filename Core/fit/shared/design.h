/* Holds one axis of a fit's design matrix: its knots, and the basis at each line of samples. */
#pragma once

#include "spline/axis.h"

typedef struct mfa_row {
  size_t first; /* control point */
  double weight[MFA_MAX_ORDER];
} mfa_row;

typedef struct mfa_design {
  mfa_axis axis;
  double *knots;
  size_t count; /* lines */
  mfa_row *rows;
  double (
      *factor)[MFA_MAX_ORDER]; /* Cholesky factor of the Gram matrix: [i][k] is entry i, i - k */
  double *mass;                /* that matrix's diagonal */
} mfa_design;

/* Knots are evenly spaced in the lines' numbers. With few lines to a span, or if `widen_ends` is
 * set, the end spans are kept wide enough for the fit not to swing there.
 * A design starts as all zeros. Free it even on failure, which is only for want of memory. */
bool mfa_design_create(const double *at, size_t count, int degree, size_t spans, bool widen_ends,
                       mfa_design *design);
/* The same for padded lines, on which `spans` spans make up the part between two numbers of lines.
 */
bool mfa_design_padded(const double *at, size_t count, int degree, size_t spans,
                       const double inner[2], bool periodic, mfa_design *design);
/* Only the basis at the lines, for knots that are given and must outlive the design. */
bool mfa_design_on(const mfa_axis *axis, const double *at, size_t count, mfa_design *design);
void mfa_design_free(mfa_design *design);

static inline size_t mfa_net_size(const mfa_design design[3]) {
  return design[0].axis.count * design[1].axis.count * design[2].axis.count;
}

mfa_row mfa_design_row(const mfa_design *design, double t);

/* Solves the normal equations in place, for `width` right-hand sides that lie `next` apart and
 * whose entries lie `step` apart. */
void mfa_design_solve(const mfa_design *design, double *x, size_t step, size_t width, size_t next);
