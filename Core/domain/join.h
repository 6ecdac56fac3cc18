/* Makes one grid or one mesh of the pieces of a domain, so that it is fitted without seams. The
 * pieces may be surfaces or volumes. */
#pragma once

#include "domain/assemble.h"
#include "domain/contacts.h"

/* The pieces of one domain. */
typedef struct mfa_group {
  const mfa_piece *all;
  const mfa_groups *groups; /* of all the pieces */
  size_t count;
  const size_t *members; /* their numbers among all, ascending */
} mfa_group;

/* The result does not refer to the pieces. It is null for grids that are not parts of one grid and
 * do not lie in one plane. MFA_INVALID: lines out of order. MFA_TOO_LARGE: too many spans. */
mfa_status mfa_join(const mfa_group *group, mfa_block **joined, mfa_error *error);

/* That tries these two first. They leave the result null if the pieces are not of their kind, and
 * it is the caller's to free even on failure. The pool is for what they need meanwhile.
 *
 * Straight grids along the coordinate axes make one such grid if their lines agree, and otherwise
 * some nested ones, of which the finest is returned. */
mfa_status mfa_join_straight(const mfa_group *group, mfa_pool *pool, mfa_block **joined,
                             mfa_error *error);
/* Grids that share their points make one, whichever way their axes run. It may close on itself. */
mfa_status mfa_join_curvilinear(const mfa_group *group, mfa_pool *pool, mfa_block **joined,
                                mfa_error *error);

/* What it takes to copy some of the pieces. Its blocks are null for want of memory. */
static inline mfa_assembly mfa_assembly_of(const mfa_piece *all, const size_t *members,
                                           size_t count, mfa_pool *pool) {
  const mfa_block **blocks = mfa_pool_keep(pool, mfa_allocate(count, sizeof(const mfa_block *)));
  for (size_t k = 0; blocks && k < count; k++)
    blocks[k] = all[members[k]].block;
  return (mfa_assembly){blocks, count, true, mfa_piece_field(&all[members[0]])->array->on};
}
