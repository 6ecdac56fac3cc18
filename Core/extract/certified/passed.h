/* Curves that pass through the critical points of their fields, as a Jacobi set does. */
#pragma once

#include "extract/tiles/method.h"

/* Finds those of the sweep's span, and makes each a vertex of the piece on which it lies. */
void mfa_insert_criticals(mfa_sweep *sweep);
/* Once the span is drawn, lists those that its neighbours may have too. False for want of memory.
 */
bool mfa_note_twins(mfa_sweep *sweep);
