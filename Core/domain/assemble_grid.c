/* Finds where the samples of several grids go in one, whichever way their axes run. */
#include "domain/assemble.h"

typedef struct placing {
  const mfa_assembly *from;
  const mfa_placement *placements;
  const ptrdiff_t *period;
  mfa_block *grid;
} placing;

/* Some lines of a block that follow each other, in its ids and in the result's. */
typedef struct run {
  size_t from, to, count;
} run;
typedef MFA_ARRAY(run) runs;

/* Of points, and of the samples that are being filled. */
static void count_samples(const mfa_block *block, bool squeezed, mfa_association on,
                          size_t points[3], size_t samples[3]) {
  memcpy(points, block->data.count, sizeof block->data.count);
  if (squeezed)
    mfa_squeeze(block, points);
  for (size_t a = 0; a < 3; a++)
    samples[a] = mfa_count_along(points, on, a);
}

/* Lists what the lines along each of the block's axes add to the ids. */
static bool list_runs(const placing *p, size_t k, mfa_association on, runs lists[3]) {
  const mfa_placement *placement = &p->placements[k];
  size_t our_points[3], ours[3], their_points[3], theirs[3];
  count_samples(p->grid, p->from->joins, on, our_points, ours);
  count_samples(p->from->blocks[k], p->from->joins, on, their_points, theirs);
  for (size_t a = 0; a < 3; a++) {
    const size_t along = placement->axis[a];
    const ptrdiff_t period = p->period[a], end = (ptrdiff_t)ours[a];
    runs *list = &lists[along];
    if (on == MFA_ON_CELLS && (our_points[a] > 1) != (their_points[along] > 1))
      continue; /* a single layer of points has none of the grid's cells */
    for (size_t line = 0; line < theirs[along]; line++) {
      ptrdiff_t at = placement->sign[a] * (ptrdiff_t)line + placement->shift[a] -
                     (on == MFA_ON_CELLS && placement->sign[a] < 0);
      for (at = period ? (at % period + period) % period : at; at >= 0 && at < end;
           at += period ? period : end) {
        const run own = {line * mfa_stride(theirs, (int)along),
                         (size_t)at * mfa_stride(ours, (int)a), 1};
        run *last = along == 0 && list->count > 0 ? &list->at[list->count - 1] : NULL;
        if (last && last->from + last->count == own.from && last->to + last->count == own.to)
          last->count++;
        else if (!MFA_PUSH(*list, own))
          return false;
      }
    }
  }
  return true;
}

static void walk(const void *data, size_t block, mfa_association on, mfa_filling *filling) {
  const placing *p = data;
  runs lists[3] = {{0}};
  p->grid->pool.failed |= !list_runs(p, block, on, lists);
  for (size_t k = 0; k < lists[2].count; k++)
    for (size_t j = 0; j < lists[1].count; j++)
      for (size_t i = 0; i < lists[0].count; i++)
        mfa_fill(filling, lists[0].at[i].from + lists[1].at[j].from + lists[2].at[k].from,
                 lists[0].at[i].to + lists[1].at[j].to + lists[2].at[k].to, lists[0].at[i].count);
  for (size_t a = 0; a < 3; a++)
    free(lists[a].at);
}

void mfa_assemble_grid(const mfa_assembly *from, const mfa_placement *placements,
                       const ptrdiff_t period[3], bool curvilinear, mfa_block *grid) {
  mfa_fill_block(from, curvilinear, walk, &(placing){from, placements, period, grid}, grid);
}
