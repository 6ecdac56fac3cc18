/* Finds which blocks are pieces of one domain. Blocks that lie on each other, or disagree where
 * they overlap, are separate things, such as two runs of one case. */
#pragma once

#include "domain/piece.h"

typedef struct mfa_pair_of {
  size_t first, second;
} mfa_pair_of;
typedef MFA_ARRAY(mfa_pair_of) mfa_pairs;

/* Lists the pairs of boxes that touch, in order, each with its lower number first. False for want
 * of memory. */
bool mfa_find_touching(const mfa_bounding_box *boxes, size_t count, mfa_pairs *pairs);

/* Two pieces that abut or overlap, and some points that they share, by each one's id. */
typedef struct mfa_overlap {
  mfa_pair_of pieces;
  mfa_pairs points;
} mfa_overlap;

/* Starts out as all zeros. */
typedef struct mfa_groups {
  uint32_t *group; /* of each piece: the lowest number among the pieces of its domain */
  MFA_ARRAY(mfa_overlap) overlaps;
} mfa_groups;

/* False for want of memory. Free the groups even then. */
bool mfa_find_groups(mfa_piece *pieces, size_t count, mfa_groups *groups);
void mfa_groups_free(mfa_groups *groups);
