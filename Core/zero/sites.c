#include "zero/sites.h"

#include "base/numeric.h"
#include "base/sets.h"

/* Past this many in a span, sites are merged whether they are near or not, to bound the work. */
enum { MAX_SITES_PER_SPAN = 128 };

void mfa_box_include(mfa_box *box, const mfa_box *other) {
  for (int a = 0; a < 2; a++) {
    box->low[a] = mfa_min(box->low[a], other->low[a]);
    box->high[a] = mfa_max(box->high[a], other->high[a]);
  }
}

/* Beside a cell on which h is noise, it stays near the noise for about twice as far. A large site
 * has given up for another reason, so its reach is capped, in spans. */
#define REACH_IN_SIZES 2.0
#define LONGEST_REACH (1.0 / 64)

double mfa_box_reach(const mfa_box *box) {
  return mfa_min(REACH_IN_SIZES * mfa_box_size(box), LONGEST_REACH);
}

static bool reach_each_other(const mfa_box *a, const mfa_box *b) {
  return mfa_box_gap(a, b) <= mfa_box_reach(a) + mfa_box_reach(b);
}

static void absorb(mfa_site *site, const mfa_site *other) {
  mfa_box_include(&site->box, &other->box);
  site->cells += other->cells;
  site->doubtful |= other->doubtful;
  site->noise = mfa_max(site->noise, other->noise);
  if (site->type == MFA_NODE_REGULAR) {
    site->type = other->type;
    site->centre[0] = other->centre[0];
    site->centre[1] = other->centre[1];
  } else if (other->type != MFA_NODE_REGULAR && other->type != site->type) {
    site->type = MFA_NODE_DEGENERATE;
  }
}

bool mfa_sites_add(mfa_sites *sites, const mfa_box *cell) {
  mfa_site added = {.box = *cell, .cells = 1};
  for (size_t k = sites->count; k-- > 0;)
    if (sites->count == MAX_SITES_PER_SPAN || reach_each_other(&sites->at[k].box, &added.box)) {
      absorb(&added, &sites->at[k]);
      sites->at[k] = sites->at[--sites->count];
      k = sites->count; /* the box has grown, so look again */
    }
  return MFA_PUSH(*sites, added);
}

void mfa_site_place(mfa_site *site, const size_t span[2], uint32_t level) {
  site->level = level;
  for (int a = 0; a < 2; a++) {
    site->span[a] = (uint32_t)span[a];
    site->box.low[a] += (double)span[a];
    site->box.high[a] += (double)span[a];
    site->centre[a] += (double)span[a];
  }
}

/* Sorts by level and span. Spans are counted from 1, so that each has neighbours' keys. */
typedef struct entry {
  uint64_t key;
  uint32_t site;
} entry;
#define ROW (UINT64_C(1) << 22)

static int compare_entries(const void *a, const void *b) {
  const entry *x = a, *y = b;
  return x->key != y->key ? (x->key > y->key) - (x->key < y->key)
                          : (x->site > y->site) - (x->site < y->site);
}

/* Joins each entry with those of the three spans that start `ahead` keys after its own. */
static void join_ahead(const mfa_site *sites, const entry *entries, size_t count, uint64_t ahead,
                       uint32_t *parent) {
  for (size_t k = 0, first = 0; k < count; k++) {
    while (first < count && entries[first].key < entries[k].key + ahead)
      first++;
    for (size_t m = first; m < count && entries[m].key <= entries[k].key + ahead + 2; m++)
      if (reach_each_other(&sites[entries[k].site].box, &sites[entries[m].site].box))
        mfa_sets_join(parent, entries[k].site, entries[m].site);
  }
}

uint32_t *mfa_sites_cluster(mfa_site *sites, size_t count) {
  uint32_t *parent = mfa_sets_create(count);
  entry *entries = mfa_allocate(count, sizeof *entries);
  if (!parent || !entries) {
    free(parent);
    free(entries);
    return NULL;
  }
  for (size_t k = 0; k < count; k++)
    entries[k] = (entry){(sites[k].level * ROW + sites[k].span[1] + 1) * ROW + sites[k].span[0] + 1,
                         (uint32_t)k};
  qsort(entries, count, sizeof *entries, compare_entries);
  join_ahead(sites, entries, count, 1, parent);
  join_ahead(sites, entries, count, ROW - 1, parent);
  free(entries);
  for (uint32_t k = 0; k < count; k++) {
    parent[k] = mfa_sets_find(parent, k);
    if (parent[k] != k)
      absorb(&sites[parent[k]], &sites[k]);
  }
  return parent;
}
