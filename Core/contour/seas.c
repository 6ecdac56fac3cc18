/* Seas: plateaus at a level that have no lower ground beside them.
 *
 * A sample at the level counts as above it, so a sea at 0 would have no coastline. Its samples
 * count as below instead. A plateau is a set of samples at the level that are joined along the
 * axes. To tell a sea from a mere tie, one on that level must hold 3 x 3 samples; the smaller lakes
 * then count too. */
#include "base/numeric.h"
#include "base/sets.h"
#include "contour/set.h"

#include <string.h>

enum { SIDE = 3 };
/* What is known of a run, and then of its plateau. */
enum { HAS_LOWER = 1, IS_WIDE = 2, IS_OURS = 4, RUNS_OUT = 8 };

typedef struct run {
  mfa_sea_run nodes;
  uint32_t level;
  uint8_t flags;
} run;

typedef struct search {
  mfa_contouring *job;
  mfa_extent held; /* nodes */
  size_t width;
  double *levels;     /* over the unit */
  double *marked;     /* 1 for each level that is looked at */
  double *rows[SIDE]; /* the one before, the current one and the next, with a node past each end */
  MFA_ARRAY(run) runs;
  mfa_indices parent;
} search;

static void read_row(const search *s, ptrdiff_t row, double *out) {
  mfa_read_nodes(s->job->spline, &s->job->field,
                 (ptrdiff_t[]){(ptrdiff_t)s->held.first[0] - 1, row, 0}, s->width + 2, out - 1);
}

static uint32_t level_of(const search *s, double value) {
  const size_t k = mfa_search(s->levels, s->job->set->level_count, value);
  return s->levels[k] == value ? (uint32_t)k : MFA_NONE;
}

/* A quick look, which spares nearly all grids the rest: any 3 x 3 samples have a third row. */
static void mark_levels(const search *s) {
  double *f = s->rows[0];
  for (size_t row = s->held.first[1]; row < s->held.end[1]; row += SIDE) {
    read_row(s, (ptrdiff_t)row, f);
    for (ptrdiff_t i = 0; i < (ptrdiff_t)s->width; i++)
      if ((f[i] == f[i - 1]) & (f[i] == f[i + 1]) && level_of(s, f[i]) != MFA_NONE)
        s->marked[level_of(s, f[i])] = 1;
  }
}

static uint8_t flags_of(const search *s, mfa_sea_run nodes) {
  const mfa_extent *own = &s->job->own, *held = &s->held;
  const ptrdiff_t first = (ptrdiff_t)(nodes.first - held->first[0]),
                  end = (ptrdiff_t)(nodes.end - held->first[0]);
  const double *before = s->rows[0], *f = s->rows[1], *after = s->rows[2], level = f[first];
  bool lower = f[first - 1] < level || f[end] < level, wide = false;
  for (ptrdiff_t i = first - 1, columns = 0; i <= end; i++) {
    lower |= i >= first && i < end && (before[i] < level || after[i] < level);
    columns = before[i] == level && f[i] == level && after[i] == level ? columns + 1 : 0;
    wide |= columns >= SIDE;
  }
  const size_t low[2] = {nodes.first, nodes.row}, high[2] = {nodes.end - 1, nodes.row};
  bool ours = true, runs_out = false;
  for (int a = 0; a < 2; a++) {
    ours &= high[a] >= own->first[a] && low[a] <= own->end[a];
    runs_out |= (low[a] == held->first[a] && low[a] > 0) ||
                (high[a] + 1 == held->end[a] && held->end[a] < s->job->spline->axis[a].count);
  }
  return (uint8_t)(lower * HAS_LOWER | wide * IS_WIDE | ours * IS_OURS | runs_out * RUNS_OUT);
}

static bool add_runs(search *s, size_t row) {
  const double *f = s->rows[1];
  for (size_t i = 0, end; i < s->width; i = end) {
    for (end = i + 1; end < s->width && f[end] == f[i];)
      end++;
    const uint32_t level = level_of(s, f[i]);
    if (level == MFA_NONE || s->marked[level] == 0)
      continue;
    const mfa_sea_run nodes = {row, s->held.first[0] + i, s->held.first[0] + end};
    if (!MFA_PUSH(s->parent, (uint32_t)s->runs.count) ||
        !MFA_PUSH(s->runs, (run){nodes, level, flags_of(s, nodes)}))
      return false;
  }
  return true;
}

/* Joins the runs of two rows that lie beside each other. */
static void join_rows(const search *s, size_t a, size_t a_end, size_t b, size_t b_end) {
  while (a < a_end && b < b_end) {
    const run *x = &s->runs.at[a], *y = &s->runs.at[b];
    if (x->level == y->level && x->nodes.first < y->nodes.end && y->nodes.first < x->nodes.end)
      mfa_sets_join(s->parent.at, (uint32_t)a, (uint32_t)b);
    ++*(x->nodes.end < y->nodes.end ? &a : &b);
  }
}

/* The last line of a periodic axis is its first. */
static bool find_plateaus(search *s) {
  const bool *periodic = s->job->spline->closing.periodic;
  size_t previous = 0, start = 0, first_row_end = 0;
  read_row(s, (ptrdiff_t)s->held.first[1] - 1, s->rows[1]);
  read_row(s, (ptrdiff_t)s->held.first[1], s->rows[2]);
  for (size_t row = s->held.first[1]; row < s->held.end[1]; row++) {
    double *oldest = s->rows[0];
    s->rows[0] = s->rows[1], s->rows[1] = s->rows[2], s->rows[2] = oldest;
    read_row(s, (ptrdiff_t)row + 1, s->rows[2]);
    previous = start, start = s->runs.count;
    if (!add_runs(s, row))
      return false;
    join_rows(s, previous, start, start, s->runs.count);
    if (periodic[0] && start < s->runs.count && s->runs.at[start].nodes.first == 0)
      mfa_sets_join(s->parent.at, (uint32_t)start, (uint32_t)s->runs.count - 1);
    first_row_end = row == 0 ? s->runs.count : first_row_end;
  }
  if (periodic[1])
    join_rows(s, 0, first_row_end, start, s->runs.count);
  for (uint32_t k = 0; k < s->runs.count; k++)
    s->runs.at[mfa_sets_find(s->parent.at, k)].flags |= s->runs.at[k].flags;
  for (uint32_t k = 0; k < s->runs.count; k++)
    s->runs.at[k].flags = s->runs.at[mfa_sets_find(s->parent.at, k)].flags;
  return true;
}

static bool find_seas(search *s) {
  mfa_contouring *job = s->job;
  const size_t count = job->set->level_count;
  mark_levels(s);
  if (!mfa_halo_reduce(job->halo, MFA_MOST, s->marked, count))
    return false;
  bool any = false;
  for (size_t k = 0; k < count; k++)
    any |= s->marked[k] > 0;
  if (!any)
    return true;
  if (!find_plateaus(s))
    return false;
  memset(s->marked, 0, count * sizeof *s->marked);
  for (size_t k = 0; k < s->runs.count; k++) {
    const uint8_t flags = s->runs.at[k].flags;
    if ((flags & (HAS_LOWER | IS_OURS | RUNS_OUT)) == (IS_OURS | RUNS_OUT))
      return mfa_halo_give_up(job->halo, "a plateau at a level runs from rank to rank");
    if ((flags & (HAS_LOWER | IS_OURS | IS_WIDE)) == (IS_OURS | IS_WIDE))
      s->marked[s->runs.at[k].level] = 1;
  }
  bool ok = mfa_halo_reduce(job->halo, MFA_MOST, s->marked, count);
  for (size_t k = 0; ok && k < s->runs.count; k++)
    if (!(s->runs.at[k].flags & HAS_LOWER) && s->marked[s->runs.at[k].level] > 0)
      ok = MFA_PUSH(job->seas, s->runs.at[k].nodes);
  return ok;
}

bool mfa_find_seas(mfa_contouring *job) {
  const mfa_interpolant *spline = job->spline;
  const size_t count = job->set->level_count;
  if (spline->dimension != 2 || count == 0)
    return true;
  search s = {.job = job, .held.end = {spline->axis[0].count, spline->axis[1].count, 1}};
  if (spline->subdomain.ranks > 0)
    s.held = spline->subdomain.near;
  s.width = s.held.end[0] - s.held.first[0];
  if (!MFA_NEW_ZEROED(s.levels, 2 * count + SIDE * (s.width + 2)))
    return false;
  s.marked = s.levels + count;
  for (size_t k = 0; k < SIDE; k++)
    s.rows[k] = s.marked + count + k * (s.width + 2) + 1;
  for (size_t k = 0; k < count; k++)
    s.levels[k] = job->set->levels[k] / job->field.unit;
  const bool ok = find_seas(&s);
  free(s.levels);
  free(s.runs.at);
  free(s.parent.at);
  return ok;
}
