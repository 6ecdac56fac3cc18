/* Encloses the places on a span at which a label changes along the curve. They are common zeros of
 * two polynomials, and so do not depend on where the curve's points are put. */
#pragma once

#include "extract/tiles/method.h"

/* Labels vanish at critical and singular points, and no change is looked for this near one, in
 * spans. */
#define MFA_BESIDE_SINGULAR 1e-4

/* Adds to the span graph's changes and doubts. Its points must be placed. */
void mfa_find_changes(const mfa_sweep *sweep, const mfa_enclosure *enclosure);
