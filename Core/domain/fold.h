/* A border of a curvilinear grid may fold onto itself: the last row of a tripolar ocean grid does
 * so all along, and the first row of a C-grid along its wake. Curves must go on across such a fold.
 */
#pragma once

#include "dataset/cells.h"

/* Rows are counted from the folded border inwards. Point k of row r is point `sum` - k of row
 * `overlap` - r, so the fold lies at half the overlap. */
typedef struct mfa_fold {
  bool is_found;
  bool is_whole; /* all of the border folds */
  size_t along;  /* the axis that it runs along */
  bool at_end;   /* it is the last row, and not the first */
  ptrdiff_t sum, overlap;
} mfa_fold;

mfa_fold mfa_find_fold(const mfa_block *grid);
/* Adds the rows that lie beyond a whole fold, so that a fit is smooth across it, and brings the
 * fold up to date. Null for want of memory. */
mfa_block *mfa_unfold(const mfa_block *grid, mfa_fold *fold);

/* The number of the line of samples that the fold lies on, which may be between two. */
double mfa_fold_line(const mfa_block *grid, const mfa_fold *fold, mfa_association on);
/* For a curve that ends at point k of the border: how far away its continuation may start. It is
 * negative on one half of the fold, and 0 where the border does not fold. */
double mfa_fold_reach(const mfa_block *grid, const mfa_fold *fold, mfa_association on, size_t k);
