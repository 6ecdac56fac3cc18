/* Joins grids that lie along the coordinate axes, and sorts those of AMR into nested levels. */
#include "domain/join.h"
#include "grid/layout.h"

/* Blank lines around a nested grid's pieces. They let its fit reach the edge of its cells, and give
 * the smallest piece enough lines for any degree. */
enum { MARGIN = 4 };
/* Relative: cells whose sizes are this near are those of one level. */
#define SAME_LEVEL 0.05

typedef struct line {
  double at, spacing; /* the least beside it */
  size_t order;       /* in which it was listed */
  bool starts;        /* some piece has a cell after it */
} line;
typedef MFA_ARRAY(line) lines;

/* Some of the pieces, and all their lines along each axis. */
typedef struct level {
  const mfa_piece *all;
  size_t dimension;
  const size_t *members;
  size_t count;
  lines axis[3];
} level;

static double spacing_of(const mfa_piece *piece, size_t a) {
  return (piece->lines[a][piece->size[a] - 1] - piece->lines[a][0]) / (double)(piece->size[a] - 1);
}

static int compare_lines(const void *first, const void *second) {
  const line *a = first, *b = second;
  return a->at != b->at ? mfa_compare_doubles(a, b) : (a->order > b->order) - (a->order < b->order);
}

static mfa_status list_lines(level *l, size_t a, mfa_error *error) {
  lines *all = &l->axis[a];
  all->count = 0;
  for (size_t m = 0; m < l->count; m++) {
    const mfa_piece *piece = &l->all[l->members[m]];
    const double *at = piece->lines[a];
    for (ptrdiff_t k = piece->low[a]; k <= piece->high[a]; k++) {
      const double before = k > piece->low[a] ? at[k] - at[k - 1] : INFINITY,
                   after = k < piece->high[a] ? at[k + 1] - at[k] : INFINITY;
      if (!(before > 0 && after > 0 && isfinite(at[k])))
        return MFA_FAIL(error, MFA_INVALID,
                        "the coordinates of a block's lines are equal, out of order or not finite");
      const line own = {at[k], mfa_min(before, after), all->count, k < piece->high[a]};
      if (!MFA_PUSH(*all, own))
        return MFA_NO_MEMORY(error);
    }
  }
  const size_t count = all->count;
  if (count > 0)
    qsort(all->at, count, sizeof *all->at, compare_lines);
  all->count = count > 0;
  for (size_t k = 1; k < count; k++) {
    line *last = &all->at[all->count - 1], own = all->at[k];
    if (own.at - last->at <= MFA_SAME_PLACE_WITHIN * mfa_min(own.spacing, last->spacing))
      last->starts |= own.starts;
    else
      all->at[all->count++] = own;
  }
  return MFA_OK;
}

/* The number of the last line that is not past a coordinate. */
static ptrdiff_t number_of(const lines *all, double at) {
  size_t low = 0;
  for (size_t count = all->count; count > 1; count -= count / 2)
    low += all->at[low + count / 2].at <= at ? count / 2 : 0;
  return (ptrdiff_t)low;
}

/* Lists the lines. The pieces conform if each has all the lines that lie within it. */
static mfa_status line_up(level *l, bool *conform, mfa_error *error) {
  *conform = true;
  for (size_t a = 0; a < l->dimension; a++) {
    MFA_TRY(list_lines(l, a, error));
    for (size_t m = 0; m < l->count; m++) {
      const mfa_piece *p = &l->all[l->members[m]];
      *conform &= number_of(&l->axis[a], p->lines[a][p->high[a]]) -
                      number_of(&l->axis[a], p->lines[a][p->low[a]]) ==
                  p->high[a] - p->low[a];
    }
  }
  return MFA_OK;
}

static bool add_run(lines *all, double from, double step, int count) {
  bool ok = true;
  for (int k = 1; ok && k <= count; k++)
    ok = MFA_PUSH(*all, (line){.at = from + k * step, .spacing = step});
  return ok;
}

static bool add_margin_before(lines *all, const line *first) {
  return add_run(all, first->at - (MARGIN + 1) * first->spacing, first->spacing, MARGIN);
}

/* A gap between pieces that is narrower than two margins is filled evenly. */
static bool add_margins(lines *given) {
  lines all = {0};
  bool ok = add_margin_before(&all, given->at);
  for (const line *here = given->at, *end = here + given->count; ok && here < end; here++) {
    const line *next = here + 1 < end ? here + 1 : NULL;
    const double gap = next ? next->at - here->at : INFINITY,
                 steps = round(gap / mfa_max(here->spacing, next ? next->spacing : 0));
    ok = MFA_PUSH(all, *here);
    if (!here->starts && steps <= 2 * MARGIN + 1)
      ok = ok && add_run(&all, here->at, gap / mfa_max(steps, 1), (int)steps - 1);
    else if (!here->starts || !next)
      ok = ok && add_run(&all, here->at, here->spacing, MARGIN) &&
           (!next || add_margin_before(&all, next));
  }
  free(given->at);
  *given = all;
  return ok;
}

static mfa_status lay_out(level *l, bool nested, mfa_block *grid, mfa_error *error) {
  const mfa_piece *first = &l->all[l->members[0]];
  size_t size[3] = {1, 1, 1};
  for (size_t c = 0; c < 3; c++) {
    grid->data.count[c] = 1;
    grid->data.coordinates[c] = mfa_pool_copy(&grid->pool, &first->frame[0][c], 1, sizeof(double));
  }
  for (size_t a = 0; a < l->dimension; a++) {
    const double *way = first->frame[1 + a];
    const size_t c = way[0] != 0 ? 0 : way[1] != 0 ? 1 : 2;
    double *coordinates;
    if ((nested && !add_margins(&l->axis[a])) ||
        !MFA_TAKE(&grid->pool, coordinates, l->axis[a].count))
      return MFA_NO_MEMORY(error);
    for (size_t k = 0; k < l->axis[a].count; k++)
      coordinates[k] = way[c] * l->axis[a].at[k].at;
    grid->data.coordinates[c] = coordinates;
    grid->data.count[c] = size[a] = l->axis[a].count;
  }
  if ((double)size[0] * (double)size[1] * (double)size[2] > MFA_MAX_SPANS)
    return MFA_FAIL(error, MFA_TOO_LARGE,
                    "the blocks together have %s lines, past the limit of %d spans. Load fewer "
                    "levels, or turn JoinBlocks off",
                    mfa_describe_counts(size, (int)l->dimension).text, MFA_MAX_SPANS);
  return MFA_OK;
}

static mfa_status join_level(level *l, bool nested, mfa_pool *pool, mfa_block **grid,
                             mfa_error *error) {
  bool conform;
  mfa_placement *placements;
  const mfa_assembly from = mfa_assembly_of(l->all, l->members, l->count, pool);
  if (!from.blocks || !MFA_TAKE(pool, placements, l->count) || !(*grid = mfa_block_create()))
    return MFA_NO_MEMORY(error);
  MFA_TRY(line_up(l, &conform, error));
  MFA_TRY(lay_out(l, nested, *grid, error));
  for (size_t m = 0; m < l->count; m++) {
    const mfa_piece *p = &l->all[l->members[m]];
    placements[m] = MFA_SAME_PLACE;
    for (size_t a = 0; a < l->dimension; a++)
      placements[m].shift[a] = number_of(&l->axis[a], p->lines[a][p->low[a]]) - p->low[a];
  }
  mfa_assemble_grid(&from, placements, (ptrdiff_t[3]){0}, false, *grid);
  return mfa_pool_status(&(*grid)->pool, error);
}

/* Of the first pieces that are left, whose cells have one size, takes as many as conform. */
static mfa_status find_level(level *l, const line *sizes, size_t left, mfa_error *error) {
  size_t alike = 1;
  while (alike < left && !(sizes[alike].at > (1 + SAME_LEVEL) * sizes[0].at))
    alike++;
  bool conform;
  l->count = alike;
  MFA_TRY(line_up(l, &conform, error));
  if (conform)
    return MFA_OK;
  for (l->count = 2; l->count <= alike; l->count++) {
    MFA_TRY(line_up(l, &conform, error));
    if (!conform)
      break;
  }
  l->count--;
  return MFA_OK;
}

static mfa_status join_levels(level *l, size_t *members, mfa_pool *pool, mfa_block **finest,
                              mfa_error *error) {
  const size_t count = l->count;
  bool conform;
  MFA_TRY(line_up(l, &conform, error));
  if (conform)
    return join_level(l, false, pool, finest, error);
  line *sizes; /* of each piece's cells, so that they are sorted as lines are */
  if (!MFA_TAKE(pool, sizes, count))
    return MFA_NO_MEMORY(error);
  for (size_t m = 0; m < count; m++) {
    sizes[m] = (line){.at = 1, .order = members[m]};
    for (size_t a = 0; a < l->dimension; a++)
      sizes[m].at *= spacing_of(&l->all[members[m]], a);
  }
  qsort(sizes, count, sizeof *sizes, compare_lines);
  for (size_t m = 0; m < count; m++)
    members[m] = sizes[m].order;
  for (size_t done = 0; done < count; done += l->count, finest = &(*finest)->coarser) {
    l->members = members + done;
    MFA_TRY(find_level(l, sizes + done, count - done, error));
    MFA_TRY(join_level(l, true, pool, finest, error));
  }
  return MFA_OK;
}

static bool has_same_frame(const mfa_piece *piece, const mfa_piece *first) {
  bool same = piece->lines[0] && first->lines[0];
  for (size_t k = 0; same && k < 12; k++)
    same = fabs(piece->frame[k / 3][k % 3] - first->frame[k / 3][k % 3]) <=
           (k < 3 ? MFA_SAME_PLACE_WITHIN * spacing_of(piece, 0) : 0);
  return same;
}

mfa_status mfa_join_straight(const mfa_group *group, mfa_pool *pool, mfa_block **joined,
                             mfa_error *error) {
  const mfa_piece *first = &group->all[group->members[0]];
  size_t *members;
  level l = {group->all, first->dimension, .members = MFA_TAKE(pool, members, group->count)};
  if (!members)
    return MFA_NO_MEMORY(error);
  for (size_t m = 0; m < group->count; m++) {
    const mfa_piece *piece = &group->all[members[l.count] = group->members[m]];
    if (!has_same_frame(piece, first))
      return MFA_OK;
    l.count += piece->low[0] < piece->high[0];
  }
  const mfa_status status = l.count > 0 ? join_levels(&l, members, pool, joined, error) : MFA_OK;
  for (size_t a = 0; a < 3; a++)
    free(l.axis[a].at);
  return status;
}
