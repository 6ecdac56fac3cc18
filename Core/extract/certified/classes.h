/* Gives the pieces of a span their labels. */
#pragma once

#include "extract/tiles/method.h"

/* Splits each piece wherever a label may change, so that one point tells the labels of each part.
 * False for want of memory. */
bool mfa_classify_pieces(mfa_sweep *sweep);
/* After that: whether the spokes of an unresolved cell may have other labels than the pieces that they
 * continue.
 */
bool mfa_is_doubtful_unresolved(const mfa_span_graph *span_graph, const mfa_box *box);
