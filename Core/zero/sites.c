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
  mfa_box box;
} entry;
#define ROW (UINT64_C(1) << 22)

static int compare_entries(const void *a, const void *b) {
  const entry *x = a, *y = b;
  return x->key != y->key ? (x->key > y->key) - (x->key < y->key)
                          : (x->site > y->site) - (x->site < y->site);
}

/* Joins each entry with those of the three spans that start `ahead` keys after its own. */
static void join_ahead(const entry *entries, size_t count, uint64_t ahead, uint32_t *parent) {
  for (size_t k = 0, first = 0; k < count; k++) {
    while (first < count && entries[first].key < entries[k].key + ahead)
      first++;
    for (size_t m = first; m < count && entries[m].key <= entries[k].key + ahead + 2; m++)
      if (reach_each_other(&entries[k].box, &entries[m].box))
        mfa_sets_join(parent, entries[k].site, entries[m].site);
  }
}

static void shift_site(mfa_site *site, int axis, double by) {
  site->box.low[axis] += by;
  site->box.high[axis] += by;
  site->centre[axis] += by;
}

/* A site in the first span of a periodic axis is listed after the last one too. Returns the number
 * of entries, which may be null. */
static size_t list_entries(const mfa_site *sites, size_t count, const mfa_spans *const axes[2],
                           entry *entries) {
  size_t listed = 0;
  for (size_t k = 0; k < count; k++)
    for (int image = 0; image < 4; image++) {
      mfa_site site = sites[k];
      bool wanted = true;
      for (int a = 0; a < 2; a++)
        if (image >> a & 1) {
          wanted &= axes[a]->periodic && site.span[a] == 0;
          site.span[a] = (uint32_t)axes[a]->count;
          shift_site(&site, a, site.span[a]);
        }
      if (wanted && entries)
        entries[listed] = (entry){(site.level * ROW + site.span[1] + 1) * ROW + site.span[0] + 1,
                                  (uint32_t)k, site.box};
      listed += wanted;
    }
  return listed;
}

uint32_t *mfa_sites_cluster(mfa_site *sites, size_t count, const mfa_spans *const axes[2]) {
  const size_t listed = list_entries(sites, count, axes, NULL);
  uint32_t *parent = mfa_sets_create(count);
  entry *entries = mfa_allocate(listed, sizeof *entries);
  if (!parent || !entries) {
    free(parent);
    free(entries);
    return NULL;
  }
  list_entries(sites, count, axes, entries);
  qsort(entries, listed, sizeof *entries, compare_entries);
  join_ahead(entries, listed, 1, parent);
  join_ahead(entries, listed, ROW - 1, parent);
  free(entries);
  for (uint32_t k = 0; k < count; k++) {
    parent[k] = mfa_sets_find(parent, k);
    if (parent[k] == k)
      continue;
    mfa_site *first = &sites[parent[k]], member = sites[k];
    for (int a = 0; a < 2; a++)
      shift_site(&member, a,
                 mfa_spans_shift(axes[a], (member.box.low[a] + member.box.high[a]) / 2,
                                 (first->box.low[a] + first->box.high[a]) / 2));
    absorb(first, &member);
  }
  return parent;
}

void mfa_site_settle(mfa_site *site, const mfa_spans *const axes[2]) {
  for (int a = 0; a < 2; a++) {
    shift_site(site, a, -mfa_spans_turns(axes[a], site->centre[a]) * (double)axes[a]->count);
    site->span[a] =
        axes[a]->periodic ? (uint32_t)mfa_spans_index(axes[a], site->centre[a]) : site->span[a];
  }
}
