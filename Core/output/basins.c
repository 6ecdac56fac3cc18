/* Writes the basins of a Morse-Smale complex on a grid, and measures their areas on it. */
#include "output/output.h"

enum { NUMBERS_PER_POINT = 5 }; /* the field, two areas, and each id twice at half the size */

void mfa_basins_free(mfa_basins *basins) {
  free(basins->ids[0]), free(basins->ids[1]), free(basins->areas);
  *basins = (mfa_basins){0};
}

/* Each corner of a square of the grid gives a quarter of that square's area to its two basins. */
static bool measure(const mfa_field *field, int ratio, const size_t count[2], mfa_basins *basins) {
  double(*rows)[3] = mfa_allocate(2 * count[0], sizeof *rows);
  for (size_t j = 0; rows && j < count[1]; j++) {
    double(*row)[3] = rows + j % 2 * count[0], (*last)[3] = rows + !(j % 2) * count[0];
    const double v = mfa_spans_parameter(&field->spans[1], (double)j / ratio);
    for (size_t i = 0; i < count[0]; i++) {
      mfa_geometry_map(&field->geometry, mfa_spans_parameter(&field->spans[0], (double)i / ratio),
                       v, row[i]);
      if (i == 0 || j == 0)
        continue;
      double diagonals[2][3], normal[3];
      for (int c = 0; c < 3; c++)
        diagonals[0][c] = row[i][c] - last[i - 1][c], diagonals[1][c] = row[i - 1][c] - last[i][c];
      mfa_cross3(diagonals[0], diagonals[1], normal);
      const double quarter = mfa_norm3(normal) / 8;
      for (size_t k = 0; k < 8; k++) {
        const int32_t id = basins->ids[k / 4][(j - k / 2 % 2) * count[0] + i - k % 2];
        if (id >= 0)
          basins->areas[id] += quarter;
      }
    }
  }
  const bool ok = rows;
  free(rows);
  return ok;
}

static mfa_status find(const mfa_writing *w, const mfa_complex *morse, int ratio,
                       mfa_basins *basins) {
  size_t count[3];
  MFA_TRY(mfa_count_grid(w, ratio, NUMBERS_PER_POINT, count));
  if (basins->ratio == ratio)
    return MFA_OK;
  mfa_basins_free(basins);
  if (!MFA_NEW(basins->ids[0], count[0] * count[1]) ||
      !MFA_NEW(basins->ids[1], count[0] * count[1]) ||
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
