/* Counts the components and the loops of curves that have been cut. Arcs meet where their ends have
 * the same level and the same coordinates, which is so between the shares of ranks too. */
#include "base/sets.h"
#include "output/totals.h"

typedef struct end {
  double key[4]; /* its level and its position */
  size_t number; /* twice that of its cell among all, and one more for the last point */
  bool is_vertex;
} end;

static int compare_ends(const void *a, const void *b) { return mfa_compare_runs(a, b, 4); }

static void list_ends(const mfa_block *curves, end *ends) {
  const mfa_dataset *data = &curves->data;
  const double *levels = mfa_array_data(curves, MFA_ON_CELLS, "Isovalue");
  for (size_t k = 0; k < 2 * (data->vertex_count + data->lines.count); k++) {
    const size_t cell = k / 2, is_last = k % 2;
    const bool is_vertex = cell < data->vertex_count;
    const int64_t id =
        is_vertex
            ? (int64_t)cell
            : data->lines
                  .ids[data->lines.offsets[cell - data->vertex_count + is_last] - (int64_t)is_last];
    const double *at = (const double *)data->points.data + 3 * id;
    ends[k] = (end){{levels ? levels[cell] : 0, at[0], at[1], at[2]}, 0, is_vertex};
  }
}

/* Components are numbered in the order of their first ends, however the ranks share the cells. */
static void count(end *all, size_t ends, uint32_t *sets, uint32_t *place, size_t first,
                  mfa_block *curves) {
  for (size_t k = 0; k < ends; k++)
    all[k].number = k;
  qsort(all, ends, sizeof *all, compare_ends);
  for (uint32_t k = 0; k < ends; k++) {
    place[all[k].number] = k;
    if (k > 0 && compare_ends(&all[k - 1], &all[k]) == 0)
      mfa_sets_join(sets, k - 1, k);
  }
  int64_t components = 0, loops = 0;
  for (size_t k = 0; k < ends; k += 2)
    loops += !mfa_sets_join(sets, place[k], place[k + 1]) && !all[place[k]].is_vertex;
  for (uint32_t k = 0; k < ends; k++) /* from here on, an end has the number of its component */
    all[k].number =
        mfa_sets_find(sets, k) == k ? (size_t)components++ : all[mfa_sets_find(sets, k)].number;
  int32_t *ids = mfa_array_data(curves, MFA_ON_CELLS, "ComponentId");
  for (size_t k = 0, cells = mfa_count_of(curves, MFA_ON_CELLS); k < cells; k++)
    ids[k] = (int32_t)all[place[first + 2 * k]].number;
  *(int64_t *)mfa_array_data(curves, MFA_ON_WHOLE, "NumberOfComponents") = components;
  *(int64_t *)mfa_array_data(curves, MFA_ON_WHOLE, "NumberOfLoops") = loops;
}

bool mfa_count_again(mfa_halo *halo, mfa_block *curves) {
  const size_t own = 2 * mfa_count_of(curves, MFA_ON_CELLS);
  end *ours = mfa_allocate_zeroed(own, sizeof *ours);
  if (ours)
    list_ends(curves, ours);
  mfa_gathered all = {0};
  uint32_t *sets = NULL, *place = NULL;
  const bool ok = ours && mfa_halo_gather(halo, ours, own, sizeof *ours, &all) &&
                  (sets = mfa_sets_create(all.count)) && MFA_NEW(place, all.count);
  if (ok)
    count(all.at, all.count, sets, place, all.first, curves);
  free(ours), free(all.at), free(sets), free(place);
  return ok;
}
