/* Writes the counts and errors of curves and surfaces, for one part and over all parts. */
#pragma once

#include "dataset/block.h"
#include "parallel/halo.h"

/* Curves have loops, and surfaces an Euler characteristic. The other is NaN, and is not written. */
enum {
  MFA_TOTAL_COMPONENTS,
  MFA_TOTAL_LOOPS,
  MFA_TOTAL_EULER,
  MFA_TOTAL_UNDECIDED,
  MFA_TOTAL_MAX_ERROR,
  MFA_TOTAL_MEAN_ERROR,
  MFA_TOTALS
};

void mfa_add_totals(mfa_block *block, const double totals[MFA_TOTALS]);

/* What was made of one domain. */
typedef struct mfa_part {
  mfa_block *block;
  bool is_shared; /* all ranks made it together, and each holds a share */
  double reach;   /* these two are the domain's */
  size_t family;
  /* If its curves are to be joined to each other across a fold: the reach of each point, whose sign
   * tells the two halves apart. Otherwise null. */
  const double *reaches;
} mfa_part;
typedef MFA_ARRAY(mfa_part) mfa_parts;

/* The rest is collective, and false for want of memory. Each adds to the block of the totals. */

/* The largest errors of the parts' fits. */
bool mfa_total_fit_errors(mfa_halo *halo, const mfa_parts *parts, mfa_block *totals);
/* Makes the component ids of curves or surfaces unique across the parts, and sums their counts. */
bool mfa_sum_parts(mfa_halo *halo, const mfa_parts *parts, mfa_block *totals);
/* recount.c: renews the counts and the component ids of one part whose curves have been cut. */
bool mfa_count_again(mfa_halo *halo, mfa_block *curves);
/* seams.c: then joins the curves of blocks that were fitted apart. Where an arc ends at one block's
 * border and another starts near it in the next, the first is led on to the second. Both lose their
 * certificate, and the counts and the ids are brought up to date. */
bool mfa_join_at_seams(mfa_halo *halo, const mfa_parts *parts, mfa_block *totals);

/* Tells a part from those of other blocks, and is the same for all shares of one. */
typedef struct mfa_part_name {
  uint64_t id, holder; /* that is 0 if it is shared, and otherwise its rank plus 1 */
} mfa_part_name;

static inline mfa_part_name mfa_name_part(const mfa_halo *halo, const mfa_part *part) {
  return (mfa_part_name){part->block->data.id, part->is_shared ? 0 : halo->rank + 1};
}
/* For qsort, of anything that starts with a name. */
int mfa_compare_part_names(const void *first, const void *second);
