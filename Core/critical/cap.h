/* Finds what lies in the cap around a pole. The spans stop at its rim, so it is told from there. */
#pragma once

#include "features/zero/span.h"

typedef struct mfa_cap {
  int axis, end;
} mfa_cap;

/* Whether that end is a pole which the spans go round, and the fields are known all the way. */
bool mfa_cap_is_closed(const mfa_zero *zero, mfa_cap cap);

/* The critical point of a field within a closed cap, by how its gradient turns along the rim. Its
 * type is MFA_NODE_REGULAR if there is none, and it is then the pole. False if the gradient
 * vanishes on the rim; the spans there are then undecided. */
bool mfa_cap_critical(const mfa_zero *zero, mfa_cap cap, int which, mfa_critical_point *point);
