#include "parallel/unite.h"

#include "base/sets.h"

#include <string.h>

typedef struct entry {
  mfa_key key;
  uint32_t index;
} entry;

static int compare_words(uint64_t a, uint64_t b) { return (a > b) - (a < b); }

int mfa_compare_keys(const void *first, const void *second) {
  const mfa_key *a = first, *b = second;
  int order = 0;
  for (int k = 0; k < 4 && order == 0; k++)
    order = compare_words(a->word[k], b->word[k]);
  return order;
}

static int compare_entries(const void *first, const void *second) {
  const int order = mfa_compare_keys(first, second);
  return order ? order
               : compare_words(((const entry *)first)->index, ((const entry *)second)->index);
}

static int compare_sets(const void *first, const void *second) {
  const mfa_contact *a = first, *b = second;
  return a->set != b->set ? compare_words(a->set, b->set) : mfa_compare_keys(a, b);
}

static bool starts_set(const mfa_contact *all, size_t k) {
  return k == 0 || all[k].rank != all[k - 1].rank || all[k].set != all[k - 1].set;
}

static void join_at_places(mfa_contact *all, size_t count, entry *order, uint32_t *parent) {
  for (uint32_t k = 0; k < count; k++)
    order[k] = (entry){all[k].place, k};
  qsort(order, count, sizeof *order, compare_entries);
  for (size_t from = 0, end; from < count; from = end) {
    mfa_contact *first = &all[order[from].index];
    first->is_first = true;
    for (end = from + 1; end < count && mfa_compare_keys(&order[end], &order[from]) == 0; end++) {
      mfa_sets_join(parent, order[from].index, order[end].index);
      first->of_place += all[order[end].index].of_place;
    }
    for (size_t k = from + 1; k < end; k++)
      all[order[k].index].of_place = first->of_place;
  }
}

/* A union's first contact collects its sums and its leader. */
static void sum_sets(mfa_contact *all, size_t count, uint32_t *parent) {
  for (uint32_t k = 0; k < count; k++) {
    mfa_contact *root = &all[mfa_sets_find(parent, k)];
    if (root == &all[k] || mfa_compare_keys(&all[k].name, &all[root->leader].name) < 0)
      root->leader = k;
    for (int s = 0; root != &all[k] && starts_set(all, k) && s < MFA_SET_SUMS; s++)
      root->of_set[s] += all[k].of_set[s];
  }
  for (uint32_t k = 0; k < count; k++) {
    const mfa_contact *root = &all[mfa_sets_find(parent, k)], *leader = &all[root->leader];
    memmove(all[k].of_set, root->of_set, sizeof root->of_set);
    all[k].leader = root->leader;
    all[k].leads = leader->rank == all[k].rank && leader->set == all[k].set;
  }
}

bool mfa_unite(mfa_halo *halo, mfa_contacts *ours) {
  if (!halo)
    return true;
  for (size_t k = 0; k < ours->count; k++)
    ours->at[k].rank = (uint32_t)halo->rank;
  if (ours->count > 0)
    qsort(ours->at, ours->count, sizeof *ours->at, compare_sets);
  mfa_gathered gathered;
  entry *order = NULL;
  uint32_t *parent = NULL;
  const bool ok = mfa_halo_gather(halo, ours->at, ours->count, sizeof *ours->at, &gathered) &&
                  MFA_NEW(order, gathered.count) && (parent = mfa_sets_create(gathered.count));
  if (ok && ours->count > 0) {
    mfa_contact *all = gathered.at;
    for (uint32_t k = 0; k < gathered.count; k++)
      if (!starts_set(all, k))
        mfa_sets_join(parent, k - 1, k);
    join_at_places(all, gathered.count, order, parent);
    sum_sets(all, gathered.count, parent);
    memcpy(ours->at, all + gathered.first, ours->count * sizeof *all);
  }
  free(gathered.at);
  free(order);
  free(parent);
  return ok;
}

/* A number for a first word of names, or for a contact. */
typedef struct tally {
  uint64_t of, number;
} tally;
typedef MFA_ARRAY(tally) tallies;

static int compare_tallies(const void *first, const void *second) {
  return compare_words(((const tally *)first)->of, ((const tally *)second)->of);
}

static bool gather_sorted(mfa_halo *halo, const tallies *ours, mfa_gathered *all) {
  const bool ok = mfa_halo_gather(halo, ours->at, ours->count, sizeof(tally), all);
  if (ok && halo)
    qsort(all->at, all->count, sizeof(tally), compare_tallies);
  return ok;
}

/* Of the sets whose numbers are not MFA_NONE. Returns how many those are. */
static size_t sort_by_name(const mfa_key *names, const uint32_t *numbers, size_t count,
                           entry *order) {
  size_t listed = 0;
  bool sorted = true;
  for (uint32_t k = 0; k < count; k++)
    if (numbers[k] != MFA_NONE) {
      sorted &= listed == 0 || mfa_compare_keys(&order[listed - 1], &names[k]) <= 0;
      order[listed++] = (entry){names[k], k};
    }
  if (!sorted)
    qsort(order, listed, sizeof *order, compare_entries);
  return listed;
}

static bool number_leaders(mfa_halo *halo, const entry *order, size_t count, uint32_t *numbers,
                           size_t *total) {
  tallies groups = {0};
  mfa_gathered gathered = {0};
  bool ok = true;
  for (size_t k = 0; ok && k < count; k++)
    if (k > 0 && order[k].key.word[0] == order[k - 1].key.word[0])
      groups.at[groups.count - 1].number++;
    else
      ok = MFA_PUSH(groups, (tally){order[k].key.word[0], 1});
  ok = ok && gather_sorted(halo, &groups, &gathered);
  const tally *all = gathered.at;
  *total = 0;
  for (size_t g = 0, k = 0; ok && g < gathered.count; *total += all[g++].number)
    for (size_t next = *total; k < count && order[k].key.word[0] == all[g].of; k++)
      numbers[order[k].index] = (uint32_t)next++;
  free(groups.at);
  free(gathered.at);
  return ok;
}

static bool follow_leaders(mfa_halo *halo, const mfa_contacts *united, uint32_t *numbers) {
  tallies leaders = {0};
  mfa_gathered all = {0};
  bool ok = true;
  for (size_t k = 0; ok && k < united->count; k++)
    if (united->at[k].leads && starts_set(united->at, k))
      ok = MFA_PUSH(leaders, (tally){united->at[k].leader, numbers[united->at[k].set]});
  ok = ok && gather_sorted(halo, &leaders, &all);
  for (size_t k = 0; ok && k < united->count; k++) {
    const tally *found = bsearch(&(tally){united->at[k].leader, 0}, all.at, all.count,
                                 sizeof *found, compare_tallies);
    numbers[united->at[k].set] = (uint32_t)found->number;
  }
  free(leaders.at);
  free(all.at);
  return ok;
}

bool mfa_number_unions(mfa_halo *halo, const mfa_contacts *united, const mfa_key *names,
                       size_t count, uint32_t *numbers, size_t *total) {
  memset(numbers, 0, count * sizeof *numbers);
  for (size_t k = 0; k < united->count; k++)
    numbers[united->at[k].set] = united->at[k].leads ? 0 : MFA_NONE;
  entry *order = mfa_allocate(count, sizeof *order);
  const bool ok = order && number_leaders(halo, order, sort_by_name(names, numbers, count, order),
                                          numbers, total);
  free(order);
  return ok && follow_leaders(halo, united, numbers);
}
