/* A trough is two curves that run side by side, or a valley of h that just fails to reach zero.
 * Monotone cells would have to be narrower than the gap all along it; convex ones need not be. */
#pragma once

#include "extract/certified/cell.h"

typedef enum mfa_trough_kind {
  MFA_TROUGH_UNCLEAR, /* subdivide as usual */
  MFA_TROUGH_SHORTEN, /* cut across the trough, and try again */
  MFA_TROUGH_EMPTY,
  MFA_TROUGH_DIVIDED
} mfa_trough_kind;

typedef struct mfa_trough {
  mfa_trough_kind kind;
  int axis;       /* along which h is convex or concave */
  int sign;       /* of that bending */
  double line[2]; /* divided: that coordinate at both ends of a line on which sign h < 0 */
} mfa_trough;

mfa_trough mfa_examine_trough(const mfa_zero *zero, const mfa_cell *cell, const double *given);
