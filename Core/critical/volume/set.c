/* The critical points of a whole volume: what neighbouring bricks both find is merged. */
#include "critical/set.h"
#include "base/run.h"
#include "base/sets.h"
#include "base/solve.h"
#include "critical/cells.h"
#include "critical/volume/search.h"

#include <string.h>

typedef struct finding {
  mfa_volume_search search;
  mfa_finds *tiles;
} finding;

static mfa_status search_tile(void *data, size_t tile) {
  const finding *job = data;
  const mfa_field *volume = job->search.volume;
  return !mfa_extent_has_tile(&volume->subdomain.near, volume, tile) ||
                 mfa_search_tile(&job->search, tile, &job->tiles[tile])
             ? MFA_OK
             : MFA_OUT_OF_MEMORY;
}

static int compare_finds(const void *first, const void *second) {
  const mfa_find *a = first, *b = second;
  int order = (a->brick > b->brick) - (a->brick < b->brick);
  for (int k = 2; order == 0 && k >= 0; k--)
    order = mfa_compare_doubles(&a->low[k], &b->low[k]);
  return order ? order : MFA_ORDER2(a->index, b->index, a->fixed, b->fixed);
}

/* Moves a find by whole periods, to where it is nearest to another. */
static mfa_find image_near(const mfa_field *volume, mfa_find find, const mfa_find *other) {
  for (int a = 0; a < 3; a++) {
    const double shift = mfa_spans_shift(&volume->bricks[a], (find.low[a] + find.high[a]) / 2,
                                         (other->low[a] + other->high[a]) / 2);
    find.low[a] += shift, find.high[a] += shift, find.at[a] += shift;
  }
  return find;
}

static size_t first_in_brick(const mfa_finds *finds, size_t brick) {
  size_t low = 0;
  for (size_t high = finds->all.count; low < high;) {
    const size_t middle = (low + high) / 2;
    *(finds->all.at[middle].brick < brick ? &low : &high) =
        middle + (finds->all.at[middle].brick < brick);
  }
  return low;
}

/* Joins a find to those that it touches, in its own brick and in those that it is near to. */
static void link_find(const mfa_field *volume, const mfa_finds *finds, uint32_t k,
                      uint32_t *parent) {
  const mfa_find *all = finds->all.at, *find = &all[k];
  size_t index[3], other[3];
  mfa_brick_of_number(volume, find->brick, index);
  uint32_t sides = 1U << MFA_ITSELF;
  for (int a = 0; a < 3; a++)
    sides = mfa_sides_with(sides, a, -(find->low[a] - (double)index[a] <= MFA_FIND_REACH)) |
            mfa_sides_with(sides, a, find->high[a] - (double)index[a] >= 1 - MFA_FIND_REACH);
  for (int side = 0; side < MFA_SIDES; side++) {
    if (!(sides >> side & 1) || !mfa_brick_across(volume, index, side, other))
      continue;
    const size_t brick = mfa_brick_number(volume, other);
    for (size_t m = brick > find->brick ? k : first_in_brick(finds, brick);
         m < k && all[m].brick == brick; m++) {
      const mfa_find image = image_near(volume, all[m], find);
      if (mfa_finds_touch(&image, find))
        mfa_sets_join(parent, (uint32_t)m, k);
    }
  }
}

static bool merge(const mfa_field *volume, mfa_finds *finds) {
  mfa_find *all = finds->all.at;
  const size_t count = finds->all.count;
  if (!all)
    return true;
  qsort(all, count, sizeof *all, compare_finds);
  uint32_t *parent = mfa_sets_create(count);
  if (!parent)
    return false;
  for (uint32_t k = 0; k < count; k++)
    link_find(volume, finds, k, parent);
  for (uint32_t k = 0; k < count; k++) {
    mfa_find *first = &all[mfa_sets_find(parent, k)], image = image_near(volume, all[k], first);
    if (parent[k] != k)
      mfa_find_absorb(first, &image);
  }
  finds->all.count = 0;
  for (uint32_t k = 0; k < count; k++)
    if (parent[k] == k)
      all[finds->all.count++] = all[k];
  free(parent);
  return true;
}

/* Counts only what is in this rank's own tiles. */
static bool collect(const finding *job, mfa_finds *finds) {
  const mfa_field *volume = job->search.volume;
  for (size_t t = 0; t < mfa_field_tile_count(volume); t++) {
    const mfa_finds *tile = &job->tiles[t];
    const size_t own = mfa_extent_has_tile(&volume->subdomain.own, volume, t);
    finds->searched += own * tile->searched, finds->flat += own * tile->flat;
    for (size_t k = 0; k < tile->all.count; k++) {
      finds->cells += own * tile->all.at[k].cells;
      if (!MFA_PUSH(finds->all, tile->all.at[k]))
        return false;
    }
  }
  return merge(volume, finds);
}

mfa_status mfa_search_bricks(mfa_volume_search search, const mfa_runtime *runtime, double from,
                             double to, mfa_finds *finds, mfa_error *error) {
  finding job = {search, NULL};
  const size_t tiles = mfa_field_tile_count(search.volume);
  mfa_status status =
      MFA_NEW_ZEROED(job.tiles, tiles) && mfa_slope_bases_create(search.volume, &job.search.bases)
          ? mfa_run(runtime, tiles, search_tile, &job, from, to, error)
          : MFA_NO_MEMORY(error);
  if (status == MFA_OK && !collect(&job, finds))
    status = MFA_NO_MEMORY(error);
  for (size_t t = 0; job.tiles && t < tiles; t++)
    free(job.tiles[t].all.at);
  for (int a = 0; a < 3; a++)
    free(job.search.bases.matrix[a]);
  free(job.tiles);
  return status;
}

static void find_eigenvalues(const mfa_field *volume, mfa_metric_kind metric, mfa_volume_jet *jet,
                             mfa_volume_critical *point) {
  double tangent[3][3], dual[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, hessian[3][3] = {{0}};
  mfa_geometry_at(&volume->geometry, point->parameters, point->position, tangent);
  if (metric == MFA_METRIC_SURFACE)
    mfa_dual_frame(tangent, dual);
  /* The geometry's own bending would be multiplied by the gradient, which is 0. */
  for (int k = 0; k < 9; k++)
    for (int m = 0; m < 9; m++)
      hessian[k / 3][k % 3] += dual[m / 3][k / 3] * jet->hessian[m / 3][m % 3] * dual[m % 3][k % 3];
  mfa_eigenvalues3(hessian, point->eigenvalues);
}

static mfa_volume_critical describe(const mfa_field *volume, mfa_metric_kind metric,
                                    const mfa_find *find) {
  static const mfa_node_type types[] = {MFA_NODE_DEGENERATE, MFA_NODE_MINIMUM, MFA_NODE_SADDLE,
                                        MFA_NODE_SADDLE, MFA_NODE_MAXIMUM};
  mfa_volume_critical point = {.type = types[find->index + 1], .index = find->index};
  for (int a = 0; a < 3; a++) {
    const mfa_spans *bricks = &volume->bricks[a];
    const double at = find->vanishes ? find->at[a] : (find->low[a] + find->high[a]) / 2;
    point.parameters[a] =
        mfa_spans_parameter(bricks, mfa_spans_confine(bricks, at - mfa_spans_turns(bricks, at) *
                                                                       (double)bricks->count));
  }
  mfa_volume_jet jet = mfa_field_hessian(volume, point.parameters);
  point.value = jet.value;
  find_eigenvalues(volume, metric, &jet, &point);
  return point;
}

static bool is_one_point(const mfa_find *find) {
  return !find->cells || (!find->wide && mfa_find_size(find) <=
                                             (find->vanishes ? MFA_WIDEST_POINT : MFA_INSEPARABLE));
}

/* A point is the rank's that has the first of its bricks. */
static bool is_ours(const mfa_field *volume, const mfa_find *find) {
  size_t at[3];
  mfa_brick_of_number(volume, find->brick, at);
  return mfa_extent_has(&volume->subdomain.own, at[0], at[1], at[2]);
}

static bool add_point(const mfa_field *volume, mfa_metric_kind metric, mfa_find *find,
                      mfa_critical_set *set) {
  const bool is_on_axis = mfa_find_is_on_axis(volume, find);
  double eigenvalues[3];
  if (is_on_axis ? !mfa_settle_on_axis(volume, find, eigenvalues)
                 : !is_one_point(find) || !is_ours(volume, find))
    return true;
  mfa_volume_critical point = describe(volume, metric, find);
  if (is_on_axis) {
    memcpy(point.eigenvalues, eigenvalues, sizeof eigenvalues);
    set->summary.undecided_cells -= find->cells;
  }
  return MFA_PUSH(set->in_volume, point);
}

mfa_status mfa_critical_search_volume(const mfa_field *volume, const mfa_extract_options *options,
                                      double done, mfa_critical_set *set, mfa_error *error) {
  mfa_volume_search search = {.volume = volume};
  MFA_TRY(mfa_volume_kernels(volume, options->isa, &search.kernels, error));
  if (!(search.undecided = MFA_NEW_ZEROED(set->undecided, mfa_brick_count(volume))))
    return MFA_NO_MEMORY(error);
  mfa_finds finds = {0};
  mfa_status status = mfa_search_bricks(search, &options->runtime, 0, done, &finds, error);
  set->summary.searched_spans = finds.searched;
  set->summary.undecided_cells = finds.flat + finds.cells;
  for (size_t k = 0; status == MFA_OK && k < finds.all.count; k++)
    if (!add_point(volume, options->metric, &finds.all.at[k], set))
      status = MFA_NO_MEMORY(error);
  free(finds.all.at);
  return status;
}
