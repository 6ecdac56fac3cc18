/* Proves what the zero set does at a singular point. */
#pragma once

#include "features/zero/span.h"

/* How many branches leave the centre of a placed unresolved cell, or -1 if that cannot be proved. Terms of h
 * below the leading order must be ties on the unresolved cell; that order is from 2 to `highest`. What is left
 * then meets each ring around the centre, out to the unresolved cell's reach, in that many points. */
int mfa_count_branches(const mfa_zero *zero, double level, const mfa_unresolved_cell *unresolved, int highest);
