/* Writes the basins of a Morse-Smale complex on a grid, and measures their areas on it. In a
 * volume, those are volumes. */
#include "output/output.h"

enum { NUMBERS_PER_POINT = 5 }; /* the field, two areas, and each id twice at half the size */

void mfa_basins_free(mfa_basins *basins) {
  free(basins->ids[0]), free(basins->ids[1]), free(basins->areas);
  *basins = (mfa_basins){0};
}

/* The size of a square or a cube of the grid, from the means of its edges along each axis. */
static double size_of(int dimension, const double *const corners[8]) {
  double edges[3][3] = {{0}}, normal[3];
  for (int k = 0; k < 1 << dimension; k++)
    for (int a = 0; a < dimension; a++)
      for (int c = 0; c < 3; c++)
        edges[a][c] +=
            (k >> a & 1 ? 2.0 : -2.0) / (1 << dimension) * (corners[k][c] - corners[0][c]);
  mfa_cross3(edges[0], edges[1], normal);
  return dimension == 2 ? mfa_norm3(normal) : fabs(mfa_dot3(normal, edges[2]));
}

/* Each corner of those gives its share of the size to its two basins. The latest points are kept in
 * a ring that reaches back to the first corner. */
static bool measure(const mfa_field *field, int ratio, const size_t count[3], mfa_basins *basins) {
  const int dimension = field->dimension, corners = 1 << dimension;
  size_t back[8], index[3];
  for (size_t k = 0; k < 8; k++)
    back[k] = mfa_join_index((size_t[]){k & 1, k >> 1 & 1, k >> 2}, count);
  const size_t kept = back[corners - 1] + 1;
  double(*ring)[3] = mfa_allocate(kept, sizeof *ring);
  for (size_t n = 0; ring && n < count[0] * count[1] * count[2]; n++) {
    double parameters[3] = {0};
    const double *around[8];
    mfa_split_index(n, count, index);
    for (int a = 0; a < 3 && a < dimension; a++)
      parameters[a] = mfa_spans_parameter(&field->spans[a], (double)index[a] / ratio);
    const size_t own = n % kept;
    mfa_geometry_at(&field->geometry, parameters, ring[own], NULL);
    if (index[0] == 0 || index[1] == 0 || (dimension == 3 && index[2] == 0))
      continue;
    for (int k = 0; k < corners; k++)
      around[k] = ring[own - back[k] + (own < back[k] ? kept : 0)];
    const double share = size_of(dimension, around) / corners;
    for (int k = 0; k < 2 * corners; k++) {
      const int32_t id = basins->ids[k % 2][n - back[k / 2]];
      if (id >= 0)
        basins->areas[id] += share;
    }
  }
  const bool ok = ring;
  free(ring);
  return ok;
}

static mfa_status find(const mfa_writing *w, const mfa_complex *morse, int ratio,
                       mfa_basins *basins) {
  size_t count[3];
  MFA_TRY(mfa_count_grid(w, ratio, NUMBERS_PER_POINT, count));
  if (basins->ratio == ratio)
    return MFA_OK;
  mfa_basins_free(basins);
  if (!MFA_NEW(basins->ids[0], count[0] * count[1] * count[2]) ||
      !MFA_NEW(basins->ids[1], count[0] * count[1] * count[2]) ||
      !MFA_NEW_ZEROED(basins->areas, morse->summary.point_count))
    return MFA_NO_MEMORY(w->error);
  MFA_TRY(mfa_complex_basins(morse, ratio, basins->ids[0], basins->ids[1], w->runtime, w->error));
  if (!measure(w->fields[0]->spline, ratio, count, basins))
    return MFA_NO_MEMORY(w->error);
  basins->ratio = ratio;
  return MFA_OK;
}

mfa_status mfa_basin_areas(const mfa_writing *w, const mfa_complex *morse,
                           const mfa_skeleton *skeleton, int ratio, mfa_basins *basins,
                           double *areas) {
  MFA_TRY(find(w, morse, ratio, basins));
  memset(areas, 0, mfa_skeleton_summarise(skeleton)->kept_points * sizeof *areas);
  for (size_t k = 0; k < morse->summary.point_count; k++) {
    int32_t id = (int32_t)k;
    mfa_skeleton_merge(skeleton, &id, 1);
    if (id >= 0)
      areas[id] += basins->areas[k];
  }
  return MFA_OK;
}

mfa_status mfa_write_basins(const mfa_writing *w, const mfa_complex *morse,
                            const mfa_skeleton *skeleton, int ratio, mfa_basins *basins) {
  mfa_block *grid = w->block;
  mfa_sample_buffers out = mfa_sample_buffers_defaults();
  double *areas;
  if (!MFA_TAKE(&grid->pool, areas, mfa_skeleton_summarise(skeleton)->kept_points))
    return MFA_NO_MEMORY(w->error);
  MFA_TRY(mfa_basin_areas(w, morse, skeleton, ratio, basins, areas));
  MFA_TRY(mfa_lay_out_grid(w, ratio, false, NUMBERS_PER_POINT, &out));
  const size_t count = mfa_count_of(grid, MFA_ON_POINTS);
  for (size_t k = 0; k < 2; k++) {
    int32_t *ids = mfa_add_plain(grid, MFA_ON_POINTS, k ? "MaximumId" : "MinimumId", MFA_INT32);
    double *area = mfa_add_plain(grid, MFA_ON_POINTS, k ? "MaximumBasinArea" : "MinimumBasinArea",
                                 MFA_FLOAT64);
    MFA_TRY(mfa_pool_status(&grid->pool, w->error));
    mfa_skeleton_merge(skeleton, memcpy(ids, basins->ids[k], count * sizeof *ids), count);
    for (size_t n = 0; n < count; n++)
      area[n] = ids[n] < 0 ? 0 : areas[ids[n]];
  }
  out.values = mfa_add_field(w, 0);
  MFA_TRY(mfa_pool_status(&grid->pool, w->error));
  MFA_TRY(mfa_field_sample(w->fields[0]->spline, ratio, &out, w->runtime, w->error));
  mfa_hide_unknown(grid, (const double *[]){out.values}, 1);
  if (w->source->is_on_sphere)
    mfa_lower_to_map(grid, w->source->map);
  return MFA_OK;
}
