/* Joins a cell's crossings into pieces, where each line along one axis meets the curve only once.
 */
#pragma once

#include "certified/cell.h"
#include "certified/trough.h"

/* h is monotone along `axis`, with the given sign of slope. */
void mfa_pair_monotone(mfa_sketch *sketch, const mfa_cell *cell, int axis, int slope, double sway);

/* On both sides of a trough's dividing line. False if the crossings do not agree with the line. */
bool mfa_pair_divided(mfa_sketch *sketch, const mfa_cell *cell, const mfa_trough *trough);
