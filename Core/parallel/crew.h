/* A team whose ranks exchange messages in the midst of their work. Each exchange first asks whether
 * all are still at it, and a rank that has failed answers from mfa_crew_finish, so none is left
 * waiting. Exchanges are collective, and false once any rank has failed; the caller then unwinds as
 * it would for want of memory. */
#pragma once

#include "base/error.h"

/* A null crew, or one of all zeros, is a single rank. */
typedef struct mfa_crew {
  mfa_team team;
  mfa_error failure; /* which all ranks know of */
} mfa_crew;

static inline bool mfa_crew_is_alone(const mfa_crew *crew) { return !crew || crew->team.size < 2; }

/* All ranks' items, in the order of the ranks. Free its `at`, even on failure. */
typedef struct mfa_gathered {
  void *at;
  size_t count, first; /* that is of our own */
} mfa_gathered;

bool mfa_crew_gather(mfa_crew *crew, const void *ours, size_t count, size_t item_size,
                     mfa_gathered *all);

typedef enum mfa_reduction { MFA_SUM, MFA_LEAST, MFA_MOST } mfa_reduction;

/* Combines each value with the other ranks'. */
bool mfa_crew_reduce(mfa_crew *crew, mfa_reduction how, double *values, size_t count);
/* Sums some counters, which end with a null. */
bool mfa_crew_add(mfa_crew *crew, size_t *const counters[]);
bool mfa_crew_any(mfa_crew *crew, bool *flag);

/* Fails on every rank, with MFA_NEEDS_WHOLE and that reason. Only one need call it. Returns false.
 */
bool mfa_crew_give_up(mfa_crew *crew, const char *reason);
/* Every rank's last call. Returns the failure that stopped the crew, if any did. */
mfa_status mfa_crew_finish(mfa_crew *crew, mfa_status status, mfa_error *error);
