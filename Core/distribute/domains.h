/* Sorts the blocks of an input, over all ranks, into domains. A domain is what gets one fit and one
 * part of the result: a block, the pieces that the ranks hold of one, or blocks that were joined.
 */
#pragma once

#include "distribute/census.h"

typedef struct mfa_domain {
  uint64_t id;            /* of its first block */
  const char *name;       /* for messages; may be null */
  const mfa_block *block; /* this rank's piece, or null; all of it if it was joined */
  mfa_block *joined;
  const uint64_t *members; /* the ids of the blocks that were joined, ascending */
  size_t member_count;
  bool is_shared; /* all ranks work on it together */

  /* A block that touches others but is fitted apart has a reach above 0: how far an end of a curve
   * may be from the one that continues it. Its family is the same for all that touch. */
  double reach;
  size_t family;
} mfa_domain;

/* Starts out as all zeros. The shared domains come first, in the same order on every rank. */
typedef struct mfa_domains {
  MFA_ARRAY(mfa_domain) list;
  mfa_messages warnings;
  mfa_pool pool;
} mfa_domains;

/* Collective. Blocks are joined if there is an intake, whose first field then tells the pieces of
 * one domain from separate things. The domains refer to the input. Free them even on failure. */
mfa_status mfa_find_domains(mfa_halo *halo, const mfa_input *input, const mfa_intake *intake,
                            mfa_domains *domains, mfa_error *error);
void mfa_domains_free(mfa_domains *domains);
