/* Finds the critical points of a surface's field on one span. */
#pragma once

#include "critical/cells.h"
#include "features/zero/span.h"
#include "features/zero/unresolved.h"

typedef struct mfa_critical {
  double at[2];
  double radius; /* within which rounding leaves its position open */
  mfa_node_type type;
  int field;
  uint32_t vertex;  /* in the span graph, or MFA_NONE */
  mfa_sizes steady; /* the half sides of a box around it in which no label changes, if known */
} mfa_critical;

/* In radii: how far from its piece of curve a critical point may seem to be. The piece's bracket
 * has the rounding of several splits too. */
#define MFA_ON_PIECE 16.0

enum { MFA_LEVEL_PARTS = 4 }; /* along each axis */

typedef struct mfa_criticals {
  MFA_ARRAY(mfa_critical) points;
  mfa_unresolved_cells
      unresolved; /* cells in which critical points are degenerate or not isolated */
  bool searched;  /* false if span filtration ruled them out */
  /* The middle of one of those cells in each part of the span that has any, with a bit for each. */
  double level[MFA_LEVEL_PARTS * MFA_LEVEL_PARTS][2];
  unsigned level_parts;
  bool all_level;
} mfa_criticals;

/* The paper's span filtration, with which the search starts. The span must be differentiated. */
bool mfa_may_have_criticals(const mfa_zero *zero, const mfa_span *span, int which);
/* Appends to the points, and replaces the rest. The span must be differentiated and prepared.
 * An unresolved cell that is small becomes a degenerate point too. False for want of memory. */
bool mfa_find_criticals(const mfa_zero *zero, const mfa_span *span, int which,
                        mfa_criticals *found);
void mfa_criticals_free(mfa_criticals *found);

/* Newton's step towards a critical point. Returns the determinant of the Hessian. */
static inline double mfa_newton_step(const double jet[MFA_FUUU], double step[2]) {
  const double determinant = jet[MFA_FUU] * jet[MFA_FVV] - jet[MFA_FUV] * jet[MFA_FUV];
  step[0] = (jet[MFA_FUV] * jet[MFA_FV] - jet[MFA_FVV] * jet[MFA_FU]) / determinant;
  step[1] = (jet[MFA_FUV] * jet[MFA_FU] - jet[MFA_FUU] * jet[MFA_FV]) / determinant;
  return determinant;
}

mfa_node_type mfa_critical_type(double xx, double xy, double yy);
