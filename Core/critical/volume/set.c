/* The critical points of a whole volume: what neighbouring bricks both find is merged. */
#include "critical/set.h"
#include "base/run.h"
#include "base/sets.h"
#include "base/solve.h"
#include "critical/cells.h"
#include "critical/volume/search.h"

typedef struct finding {
  const mfa_field *volume;
  const mfa_cube_kernels *kernels;
  mfa_metric_kind metric;
  mfa_slope_bases bases;
  mfa_finds *tiles;
  MFA_ARRAY(mfa_find) all;
} finding;

static mfa_status search_tile(void *data, size_t tile) {
  const finding *job = data;
  return !mfa_extent_has_tile(&job->volume->subdomain.near, job->volume, tile) ||
                 mfa_search_tile(job->volume, job->kernels, &job->bases, tile, &job->tiles[tile])
             ? MFA_OK
             : MFA_OUT_OF_MEMORY;
}

static int compare_finds(const void *first, const void *second) {
  const mfa_find *a = first, *b = second;
  int order = (a->brick > b->brick) - (a->brick < b->brick);
  for (int k = 2; order == 0 && k >= 0; k--)
    order = mfa_compare_doubles(&a->low[k], &b->low[k]);
  return order ? order : a->index - b->index;
}

/* Joins the finds that touch. Those of a brick's earlier neighbours lie in five runs of the list,
 * each of which only moves on. */
static void link_finds(const finding *job, uint32_t *parent) {
  const mfa_find *all = job->all.at;
  const size_t row = job->volume->bricks[0].count, layer = row * job->volume->bricks[1].count;
  const size_t back[] = {0, row, layer - row, layer, layer + row};
  for (size_t run = 0; run < sizeof back / sizeof *back; run++)
    for (size_t k = 0, from = 0; k < job->all.count; k++) {
      while (all[from].brick + back[run] + 1 < all[k].brick)
        from++;
      for (size_t m = from; m < k && all[m].brick + back[run] <= all[k].brick + 1; m++)
        if (!all[m].cells == !all[k].cells && mfa_finds_touch(&all[m], &all[k]))
          mfa_sets_join(parent, (uint32_t)m, (uint32_t)k);
    }
}

static void find_eigenvalues(const finding *job, mfa_volume_jet *jet, mfa_volume_critical *point) {
  double tangent[3][3], dual[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, hessian[3][3] = {{0}};
  mfa_geometry_at(&job->volume->geometry, point->parameters, point->position, tangent);
  if (job->metric == MFA_METRIC_SURFACE)
    mfa_dual_frame(tangent, dual);
  /* The geometry's own bending would be multiplied by the gradient, which is 0. */
  for (int k = 0; k < 9; k++)
    for (int m = 0; m < 9; m++)
      hessian[k / 3][k % 3] += dual[m / 3][k / 3] * jet->hessian[m / 3][m % 3] * dual[m % 3][k % 3];
  mfa_eigenvalues3(hessian, point->eigenvalues);
}

static mfa_volume_critical describe(const finding *job, const mfa_find *find) {
  static const mfa_node_type types[] = {MFA_NODE_DEGENERATE, MFA_NODE_MINIMUM, MFA_NODE_SADDLE,
                                        MFA_NODE_SADDLE, MFA_NODE_MAXIMUM};
  mfa_volume_critical point = {.type = types[find->index + 1], .index = find->index};
  for (int a = 0; a < 3; a++) {
    const mfa_spans *bricks = &job->volume->bricks[a];
    const double at = find->vanishes ? find->at[a] : (find->low[a] + find->high[a]) / 2;
    point.parameters[a] = mfa_spans_parameter(bricks, mfa_spans_confine(bricks, at));
  }
  mfa_volume_jet jet = mfa_field_hessian(job->volume, point.parameters);
  point.value = jet.value;
  find_eigenvalues(job, &jet, &point);
  return point;
}

static bool is_one_point(const mfa_find *find) {
  return !find->cells || (!find->wide && mfa_find_size(find) <=
                                             (find->vanishes ? MFA_WIDEST_POINT : MFA_INSEPARABLE));
}

/* A point is the rank's that has the first of its bricks. */
static bool is_ours(const mfa_field *volume, const mfa_find *find) {
  const mfa_spans *bricks = volume->bricks;
  size_t at[3];
  mfa_split_index(find->brick, (size_t[]){bricks[0].count, bricks[1].count, bricks[2].count}, at);
  return mfa_extent_has(&volume->subdomain.own, at[0], at[1], at[2]);
}

static bool collect(finding *job, mfa_critical_set *set) {
  for (size_t t = 0; t < mfa_field_tile_count(job->volume); t++) {
    const mfa_finds *finds = &job->tiles[t];
    const size_t own = mfa_extent_has_tile(&job->volume->subdomain.own, job->volume, t);
    set->summary.searched_spans += own * finds->searched;
    set->summary.undecided_cells += own * finds->flat;
    for (size_t k = 0; k < finds->all.count; k++) {
      set->summary.undecided_cells += own * finds->all.at[k].cells;
      if (!MFA_PUSH(job->all, finds->all.at[k]))
        return false;
    }
  }
  mfa_find *all = job->all.at;
  if (!all)
    return true;
  qsort(all, job->all.count, sizeof *all, compare_finds);
  uint32_t *parent = mfa_sets_create(job->all.count);
  bool ok = parent != NULL;
  if (ok)
    link_finds(job, parent);
  for (uint32_t k = 0; ok && k < job->all.count; k++)
    if (parent[k] != k)
      mfa_find_absorb(&all[mfa_sets_find(parent, k)], &all[k]);
  for (size_t k = 0; ok && k < job->all.count; k++)
    if (parent[k] == k && is_one_point(&all[k]) && is_ours(job->volume, &all[k]))
      ok = MFA_PUSH(set->in_volume, describe(job, &all[k]));
  free(parent);
  return ok;
}

mfa_status mfa_critical_search_volume(const mfa_field *volume, const mfa_extract_options *options,
                                      mfa_critical_set *set, mfa_error *error) {
  finding job = {.volume = volume, .metric = options->metric};
  MFA_TRY(mfa_volume_kernels(volume, options->isa, &job.kernels, error));
  const size_t tiles = mfa_field_tile_count(volume);
  mfa_status status = MFA_NEW_ZEROED(job.tiles, tiles) && mfa_slope_bases_create(volume, &job.bases)
                          ? mfa_run(&options->runtime, tiles, search_tile, &job, 0, 1, error)
                          : MFA_NO_MEMORY(error);
  if (status == MFA_OK && !collect(&job, set))
    status = MFA_NO_MEMORY(error);
  for (size_t t = 0; job.tiles && t < tiles; t++)
    free(job.tiles[t].all.at);
  for (int a = 0; a < 3; a++)
    free(job.bases.matrix[a]);
  free(job.tiles);
  free(job.all.at);
  return status;
}
