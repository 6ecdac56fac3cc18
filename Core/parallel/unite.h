/* Makes one of the sets that different ranks hold parts of, such as the components of a graph. Only
 * the places at which they touch are sent. These calls are collective. */
#pragma once

#include "base/array.h"
#include "parallel/halo.h"

/* Ordered by its first word, then by the second, and so on. */
typedef struct mfa_key {
  uint64_t word[4];
} mfa_key;

/* For qsort, of anything that starts with a key. */
int mfa_compare_keys(const void *first, const void *second);

enum { MFA_SET_SUMS = 6 };

/* One of a rank's sets has a member at a place. */
typedef struct mfa_contact {
  mfa_key place, name; /* that of the set; a union has the least of its sets' names */
  /* Uniting sums the first over the sets of the union, and the second over the place's contacts. */
  double of_set[MFA_SET_SUMS], of_place;
  uint32_t set, member; /* that is for the caller's use */
  /* Uniting fills these in. */
  uint32_t rank;
  uint32_t leader; /* among all contacts, the first of the set that names the union */
  bool leads;      /* this set is that one */
  bool is_first;   /* at its place */
} mfa_contact;

/* Starts out as all zeros; free its `at`. */
typedef MFA_ARRAY(mfa_contact) mfa_contacts;

/* Also sorts them by set. */
bool mfa_unite(mfa_halo *halo, mfa_contacts *ours);

/* Numbers all ranks' unions, and their sets that have no contact, in the order of their names. Sets
 * whose names have the same first word must be one rank's. */
bool mfa_number_unions(mfa_halo *halo, const mfa_contacts *united, const mfa_key *names,
                       size_t count, uint32_t *numbers, size_t *total);
