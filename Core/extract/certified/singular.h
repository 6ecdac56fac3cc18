/* Cells and points at which the zero set is not a plain curve. */
#pragma once

#include "extract/certified/cell.h"
#include "extract/certified/roots.h"

/* If curves cross at each critical point of f, the cell holds one, and h is provably a saddle on
 * all of it, joins the cell's four crossings there. */
bool mfa_join_at_critical(const mfa_zero *zero, const mfa_cell *cell, const double *patch,
                          mfa_span_graph *span_graph);

/* Whether a small cell seems to be crossed by a curve of multiple roots, which no subdivision
 * would resolve. The answer only makes a cell undecided or steers its cuts, so it need not be
 * proved. */
mfa_multiplicity mfa_seek_multiple_curve(const mfa_zero *zero, const mfa_cell *cell,
                                         const double *patch);

/* Where h has a crease, it can be singular with no zero of its gradient. Adds an unresolved cell of no size at
 * each corner of the span that is on a crease and on the curve. */
void mfa_mark_creased_corners(const mfa_zero *zero, const mfa_span *span, mfa_span_graph *span_graph);

/* Gives an unresolved cell its critical point, if it has one, and its rounding error. */
void mfa_describe_unresolved(const mfa_zero *zero, const mfa_span *span, const mfa_span_graph *span_graph,
                       mfa_unresolved_cell *unresolved);
