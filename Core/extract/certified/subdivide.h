/* The certified method within one span, after Alberti and Mourrain. */
#pragma once

#include "extract/certified/cell.h"

enum {
  MFA_MAX_DEPTH = 64,
  /* The limit on work. A span that needs more cells is done again, to MFA_COARSE_DEPTH only. */
  MFA_MAX_CELLS_PER_SPAN = 1 << 17,
  MFA_COARSE_DEPTH = 12,
  /* A cut along a mask halves its nodes in the cell. Each of two masks has fewer than 2^48. */
  MFA_MAX_MASK_CUTS = 100
};

/* The numbers that `stack` must have room for. */
static inline size_t mfa_stack_size(const mfa_zero *zero) {
  return (size_t)(MFA_MAX_DEPTH + MFA_MAX_MASK_CUTS + 3) *
         (size_t)(zero->order * MFA_STRIDE(zero->order));
}

/* Adds the pieces and unresolved cells of the whole span, whose edges' crossings are in the span graph already,
 * as are the critical points if the curves cross at them. */
void mfa_subdivide(const mfa_zero *zero, const mfa_span *span, mfa_cell whole, double *stack,
                   mfa_span_graph *span_graph);
