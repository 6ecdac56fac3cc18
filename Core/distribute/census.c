#include "distribute/census.h"

#include "dataset/model_format.h"
#include "domain/flatten.h"

/* Of a piece's diagonal: two pieces that put one point further apart are not of one grid. */
#define APART 1e-5

static mfa_census_row describe(const mfa_block *block, const mfa_intake *intake, mfa_pool *pool) {
  const mfa_dataset *data = &block->data;
  mfa_census_row row;
  memset(&row, 0, sizeof row); /* its padding is sent too */
  row.id = data->id;
  row.is_model = mfa_is_model(block);
  row.is_grid = mfa_is_grid(block);
  row.cells = (double)mfa_count_of(block, MFA_ON_CELLS);
  row.bounds = mfa_bounds_of(block);
  if (intake && mfa_is_thin(block)) /* any other fault is reported when the block is taken */
    pool->failed |= mfa_intake_keeps(intake, block, &row.is_volume, NULL) == MFA_OUT_OF_MEMORY;
  row.is_volume |= intake && mfa_is_volume(block);
  for (size_t k = 0; row.is_grid && k < 8; k++) {
    size_t index[3];
    for (size_t a = 0; a < 3; a++) {
      index[a] = k >> a & 1 ? data->count[a] - 1 : 0;
      row.corner_index[k][a] = data->first[a] + (int64_t)index[a];
    }
    mfa_point_at(block, mfa_join_index(index, data->count), row.corner[k]);
  }
  return row;
}

static int compare_rows(const void *first, const void *second) {
  const mfa_census_row *a = first, *b = second;
  return MFA_ORDER2(a->id, b->id, a->rank, b->rank);
}

/* Pieces of one grid have its numbering, so they agree on the place of any point that they share.
 * Grids that merely have the same id do not. */
static bool differs(const mfa_block *block, const mfa_census_row *ours,
                    const mfa_census_row *theirs) {
  if (!ours->is_grid || !theirs->is_grid)
    return ours->is_grid != theirs->is_grid;
  for (size_t k = 0; k < 8; k++) {
    size_t index[3];
    double xyz[3];
    bool inside = true;
    for (size_t a = 0; a < 3; a++)
      inside &= (index[a] = (size_t)(theirs->corner_index[k][a] - block->data.first[a])) <
                block->data.count[a];
    if (!inside)
      continue;
    mfa_point_at(block, mfa_join_index(index, block->data.count), xyz);
    if (mfa_distance3(xyz, theirs->corner[k]) >
        APART * mfa_distance3(ours->bounds.low, ours->bounds.high))
      return true;
  }
  return false;
}

/* Sets a number above 0 at the first row of each id whose blocks are separate. */
static bool find_separate(mfa_halo *halo, const mfa_input *input, const mfa_census *census,
                          double *separate) {
  const mfa_census_row *rows = census->rows;
  for (size_t k = 0, first = 0; k < census->row_count; k++) {
    first = rows[k].id == rows[first].id ? first : k;
    for (size_t m = first;
         rows[k].rank == halo->rank && m < census->row_count && rows[m].id == rows[k].id; m++)
      separate[first] += differs(input->blocks[rows[k].index], &rows[k], &rows[m]);
  }
  return mfa_halo_reduce(halo, MFA_MOST, separate, census->row_count);
}

mfa_status mfa_take_census(mfa_halo *halo, const mfa_input *input, const mfa_intake *intake,
                           mfa_pool *pool, mfa_census *census, mfa_error *error) {
  mfa_census_row *rows;
  if (!MFA_TAKE(pool, rows, input->count))
    return MFA_NO_MEMORY(error);
  for (size_t k = 0; k < input->count; k++) {
    rows[k] = describe(input->blocks[k], intake, pool);
    rows[k].rank = halo->rank, rows[k].index = k;
  }
  MFA_TRY(mfa_pool_status(pool, error));
  mfa_gathered all;
  const bool sent = mfa_halo_gather(halo, rows, input->count, sizeof *rows, &all);
  *census = (mfa_census){.rows = rows = mfa_pool_keep(pool, all.at), .row_count = all.count};
  double *separate;
  if (!sent || !rows || !MFA_TAKE_ZEROED(pool, separate, all.count) ||
      !MFA_TAKE(pool, census->entries, all.count))
    return MFA_NO_MEMORY(error);
  qsort(rows, all.count, sizeof *rows, compare_rows);
  if (!find_separate(halo, input, census, separate))
    return MFA_NO_MEMORY(error);
  mfa_census_entry *entry = census->entries;
  for (size_t k = 0, first = 0; k < all.count; k++) {
    if (k > 0 && compare_rows(&rows[k - 1], &rows[k]) == 0)
      return MFA_FAIL(error, MFA_INVALID, "two blocks of one rank have the same id");
    first = rows[k].id == rows[first].id ? first : k;
    if (k == first || separate[first] > 0)
      *(entry = &census->entries[census->entry_count++]) =
          (mfa_census_entry){.first = k, .is_model = rows[k].is_model, .bounds = MFA_NO_BOUNDS};
    entry->count++;
    entry->own = rows[k].rank == halo->rank ? input->blocks[rows[k].index] : entry->own;
    entry->is_volume |= rows[k].is_volume;
    entry->cells += rows[k].cells;
    mfa_bounds_add(&entry->bounds, rows[k].bounds.low, rows[k].bounds.high);
  }
  return MFA_OK;
}
