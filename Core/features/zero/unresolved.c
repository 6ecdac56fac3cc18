#include "features/zero/unresolved.h"

#include "base/numeric.h"
#include "base/sets.h"

/* Past this many in a span, unresolved cells are merged whether they are near or not, to bound the
 * work. */
enum { MAX_UNRESOLVED_PER_SPAN = 128 };

static void include_box(mfa_box *box, const mfa_box *other) {
  for (int a = 0; a < 2; a++) {
    box->low[a] = mfa_min(box->low[a], other->low[a]);
    box->high[a] = mfa_max(box->high[a], other->high[a]);
  }
}

/* Beside a cell on which h is rounding error, it stays near the rounding error for about twice as
 * far. A large unresolved cell has given up for another reason, so its reach is limited, in spans.
 */
#define REACH_IN_SIZES 2.0
#define LONGEST_REACH (1.0 / 64)

double mfa_box_reach(const mfa_box *box) {
  return mfa_min(REACH_IN_SIZES * mfa_box_size(box), LONGEST_REACH);
}

static bool reach_each_other(const mfa_box *a, const mfa_box *b) {
  return mfa_box_gap(a, b) <= mfa_box_reach(a) + mfa_box_reach(b);
}

static void absorb(mfa_unresolved_cell *unresolved, const mfa_unresolved_cell *other) {
  include_box(&unresolved->box, &other->box);
  unresolved->cells += other->cells;
  unresolved->doubtful |= other->doubtful;
  unresolved->roundoff = mfa_max(unresolved->roundoff, other->roundoff);
  if (unresolved->type == MFA_NODE_REGULAR) {
    unresolved->type = other->type;
    unresolved->centre[0] = other->centre[0];
    unresolved->centre[1] = other->centre[1];
  } else if (other->type != MFA_NODE_REGULAR && other->type != unresolved->type) {
    unresolved->type = MFA_NODE_DEGENERATE;
  }
}

bool mfa_unresolved_add(mfa_unresolved_cells *unresolved_cells, const mfa_box *cell) {
  mfa_unresolved_cell added = {.box = *cell, .cells = 1};
  for (size_t k = unresolved_cells->count; k-- > 0;)
    if (unresolved_cells->count == MAX_UNRESOLVED_PER_SPAN ||
        reach_each_other(&unresolved_cells->at[k].box, &added.box)) {
      absorb(&added, &unresolved_cells->at[k]);
      unresolved_cells->at[k] = unresolved_cells->at[--unresolved_cells->count];
      k = unresolved_cells->count; /* the box has grown, so look again */
    }
  return MFA_PUSH(*unresolved_cells, added);
}

void mfa_unresolved_place(mfa_unresolved_cell *unresolved, const size_t span[2], uint32_t level) {
  unresolved->level = level;
  for (int a = 0; a < 2; a++) {
    unresolved->span[a] = (uint32_t)span[a];
    unresolved->box.low[a] += (double)span[a];
    unresolved->box.high[a] += (double)span[a];
    unresolved->centre[a] += (double)span[a];
  }
}

/* Sorts by level and span. Spans are counted from 1, so that each has neighbours' keys. */
typedef struct entry {
  uint64_t key;
  uint32_t unresolved;
  mfa_box box;
} entry;
#define ROW (UINT64_C(1) << 22)

static int compare_entries(const void *a, const void *b) {
  const entry *x = a, *y = b;
  return MFA_ORDER2(x->key, y->key, x->unresolved, y->unresolved);
}

/* Joins each entry with those of the three spans that start `ahead` keys after its own. */
static void join_ahead(const entry *entries, size_t count, uint64_t ahead, uint32_t *parent) {
  for (size_t k = 0, first = 0; k < count; k++) {
    while (first < count && entries[first].key < entries[k].key + ahead)
      first++;
    for (size_t m = first; m < count && entries[m].key <= entries[k].key + ahead + 2; m++)
      if (reach_each_other(&entries[k].box, &entries[m].box))
        mfa_sets_join(parent, entries[k].unresolved, entries[m].unresolved);
  }
}

static void shift_unresolved(mfa_unresolved_cell *unresolved, int axis, double by) {
  unresolved->box.low[axis] += by;
  unresolved->box.high[axis] += by;
  unresolved->centre[axis] += by;
}

/* An unresolved cell in the first span of a periodic axis is listed after the last one too. Returns
 * the number of entries, which may be null. */
static size_t list_entries(const mfa_unresolved_cell *unresolved_cells, size_t count,
                           const mfa_spans *const axes[2], entry *entries) {
  size_t listed = 0;
  for (size_t k = 0; k < count; k++)
    for (int image = 0; image < 4; image++) {
      mfa_unresolved_cell unresolved = unresolved_cells[k];
      bool wanted = true;
      for (int a = 0; a < 2; a++)
        if (image >> a & 1) {
          wanted &= axes[a]->periodic && unresolved.span[a] == 0;
          unresolved.span[a] = (uint32_t)axes[a]->count;
          shift_unresolved(&unresolved, a, unresolved.span[a]);
        }
      if (wanted && entries)
        entries[listed] = (entry){(unresolved.level * ROW + unresolved.span[1] + 1) * ROW +
                                      unresolved.span[0] + 1,
                                  (uint32_t)k, unresolved.box};
      listed += wanted;
    }
  return listed;
}

uint32_t *mfa_unresolved_cluster(mfa_unresolved_cell *unresolved_cells, size_t count,
                                 const mfa_spans *const axes[2]) {
  const size_t listed = list_entries(unresolved_cells, count, axes, NULL);
  uint32_t *parent = mfa_sets_create(count);
  entry *entries = mfa_allocate(listed, sizeof *entries);
  if (!parent || !entries) {
    free(parent);
    free(entries);
    return NULL;
  }
  list_entries(unresolved_cells, count, axes, entries);
  qsort(entries, listed, sizeof *entries, compare_entries);
  join_ahead(entries, listed, 1, parent);
  join_ahead(entries, listed, ROW - 1, parent);
  free(entries);
  for (uint32_t k = 0; k < count; k++) {
    parent[k] = mfa_sets_find(parent, k);
    if (parent[k] == k)
      continue;
    mfa_unresolved_cell *first = &unresolved_cells[parent[k]], member = unresolved_cells[k];
    for (int a = 0; a < 2; a++)
      shift_unresolved(&member, a,
                       mfa_spans_shift(axes[a], (member.box.low[a] + member.box.high[a]) / 2,
                                       (first->box.low[a] + first->box.high[a]) / 2));
    absorb(first, &member);
  }
  return parent;
}

void mfa_unresolved_settle(mfa_unresolved_cell *unresolved, const mfa_spans *const axes[2]) {
  for (int a = 0; a < 2; a++) {
    shift_unresolved(unresolved, a,
                     -mfa_spans_turns(axes[a], unresolved->centre[a]) * (double)axes[a]->count);
    unresolved->span[a] = axes[a]->periodic
                              ? (uint32_t)mfa_spans_index(axes[a], unresolved->centre[a])
                              : unresolved->span[a];
  }
}
