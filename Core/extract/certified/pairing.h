/* Joins a cell's crossings into pieces, where each line along one axis meets the curve only once.
 */
#pragma once

#include "extract/certified/cell.h"
#include "extract/certified/trough.h"

/* h is monotone along `axis`, with the given sign of slope. */
void mfa_pair_monotone(mfa_span_graph *span_graph, const mfa_cell *cell, int axis, int slope, double sway);

/* On both sides of a trough's dividing line. False if the crossings do not agree with the line. */
bool mfa_pair_divided(mfa_span_graph *span_graph, const mfa_cell *cell, const mfa_trough *trough);
