/* A large grid may be spread over several processes, each of which holds a subdomain and a halo of
 * ghost layers around it. This header has the few callbacks by which a serial algorithm keeps its
 * subdomain in step with the others. A null halo means that there is only one subdomain, and every
 * function here then does nothing.
 *
 * All subdomains must make the same calls in the same order. A call returns false once any of them
 * has failed, and the caller then unwinds as it would for want of memory. */
#pragma once

#include "base/array.h"
#include "mfa/portion.h"

typedef enum mfa_reduction { MFA_SUM, MFA_MOST } mfa_reduction;

/* New values for one entry of an array over the whole grid's lines or control points. */
typedef struct mfa_note {
  size_t index[3];
  double value[2];
} mfa_note;
typedef MFA_ARRAY(mfa_note) mfa_notes;

/* All ranks' items, in the order of the ranks. Free its `at`, even on failure. */
typedef struct mfa_gathered {
  void *at;
  size_t count, first; /* that is the first of our own */
} mfa_gathered;

typedef struct mfa_halo mfa_halo;
struct mfa_halo {
  size_t rank, ranks; /* this process, and their number */
  bool (*gather)(mfa_halo *halo, const void *ours, size_t count, size_t size, mfa_gathered *all);
  bool (*reduce)(mfa_halo *halo, mfa_reduction how, double *values, size_t count);
  /* Replaces our notes by those that the other subdomains have made of the entries that we hold. */
  bool (*trade)(mfa_halo *halo, const mfa_extent *held, mfa_notes *notes);
  /* Stops all subdomains with MFA_NEEDS_WHOLE and that reason. Only one need call it. It returns
   * false. */
  bool (*give_up)(mfa_halo *halo, const char *reason);
};

/* Combines each value with those of the other subdomains. */
static inline bool mfa_halo_reduce(mfa_halo *halo, mfa_reduction how, double *values,
                                   size_t count) {
  return !halo || halo->reduce(halo, how, values, count);
}

static inline bool mfa_halo_gather(mfa_halo *halo, const void *ours, size_t count, size_t size,
                                   mfa_gathered *all) {
  if (halo && halo->ranks > 1)
    return halo->gather(halo, ours, count, size, all);
  *all = (mfa_gathered){mfa_duplicate(ours, count, size), count, 0};
  return all->at != NULL;
}

static inline bool mfa_halo_any(mfa_halo *halo, bool *flag) {
  double any = *flag;
  const bool ok = mfa_halo_reduce(halo, MFA_MOST, &any, 1);
  *flag = any > 0;
  return ok;
}

/* Sums some counters, the list of which ends with a null. */
static inline bool mfa_halo_add(mfa_halo *halo, size_t *const counters[]) {
  enum { MOST_COUNTERS = 16 };
  double values[MOST_COUNTERS] = {0};
  size_t count = 0;
  for (; count < MOST_COUNTERS && counters[count]; count++)
    values[count] = (double)*counters[count];
  const bool ok = mfa_halo_reduce(halo, MFA_SUM, values, count);
  for (size_t k = 0; k < count; k++)
    *counters[k] = (size_t)values[k];
  return ok;
}

static inline bool mfa_halo_give_up(mfa_halo *halo, const char *reason) {
  return halo && halo->give_up(halo, reason);
}

/* Processes that each hold the whole model divide its work instead. This one takes share `index`.
 */
typedef struct mfa_share {
  size_t index, count;
} mfa_share;

static const mfa_share MFA_WHOLE_SHARE = {0, 1};

/* The sum of a count over the ranks before this one. */
static inline bool mfa_halo_count_before(mfa_halo *halo, size_t count, size_t *before) {
  mfa_gathered all = {0};
  const bool ok = mfa_halo_gather(halo, &count, 1, sizeof count, &all);
  *before = 0;
  for (size_t rank = 0; ok && rank < all.first; rank++)
    *before += ((const size_t *)all.at)[rank];
  free(all.at);
  return ok;
}
