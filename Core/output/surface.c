/* Writes an isosurface. */
#include "output/surface.h"

#include "fit/interpolating/interpolant.h"
#include "output/totals.h"

static void describe_domain(mfa_surface_mesh *mesh) {
  const mfa_interpolant *grid = mesh->w->source->in_place;
  const mfa_field *model = mesh->w->fields[0]->spline;
  const double(*along)[3] = grid ? grid->frame + 1 : model->geometry.along;
  double normal[3];
  mfa_cross3(along[0], along[1], normal);
  mesh->box = (grid ? grid->coordinate_count == 0 : model->geometry.affine)
                  ? fabs(mfa_dot3(normal, along[2]))
                  : NAN;
  mesh->around = grid ? grid->closing.around : model->around_poles;
  for (int a = 0; a < 3; a++) {
    mesh->is_cut[a] =
        grid ? grid->closing.periodic[a] && !grid->closing.closed[a] : mfa_field_is_cut(model, a);
    for (size_t end = 0; end < 2; end++) {
      mesh->domain[a][end] = grid ? grid->axis[a].at[end * (grid->axis[a].count - 1)]
                                  : model->spans[a].breaks[end * model->spans[a].count];
      mesh->pole[a][end] = grid ? grid->closing.pole[a][end] : model->pole[a][end];
    }
    mesh->box *= mesh->domain[a][1] - mesh->domain[a][0];
  }
}

static void keep_items(void *items, size_t size, const bool *kept, size_t count) {
  char *to = items;
  for (size_t first = 0, end; items && first < count; first = end + 1) {
    for (end = first; end < count && kept[end];)
      end++;
    to = (char *)memmove(to, (char *)items + first * size, (end - first) * size) +
         (end - first) * size;
  }
}

bool mfa_keep_triangles(mfa_surface_mesh *mesh, const bool *kept) {
  mfa_block *block = mesh->w->block;
  const size_t before[2] = {mesh->summary.point_count, mesh->summary.triangle_count};
  size_t after[2] = {0};
  bool *is_used = mfa_allocate_zeroed(before[0], sizeof *is_used);
  uint32_t *ids = mfa_allocate(before[0], sizeof *ids);
  const bool ok = is_used && ids;
  int64_t *triangles = mesh->out.triangles;
  for (size_t k = 0; ok && k < 3 * before[1]; k++)
    is_used[triangles[k]] |= kept[k / 3];
  for (size_t k = 0; ok && k < before[0]; k++)
    ids[k] = (uint32_t)after[0], after[0] += is_used[k];
  for (size_t k = 0; ok && k < before[1]; after[1] += kept[k++])
    for (size_t corner = 0; kept[k] && corner < 3; corner++)
      triangles[3 * after[1] + corner] = ids[triangles[3 * k + corner]];
  for (mfa_array *array = block->arrays.at; ok && array < block->arrays.at + block->arrays.count;
       array++) {
    const bool on_cells = array->on == MFA_ON_CELLS;
    keep_items((void *)array->data, mfa_tuple_size(array), on_cells ? kept : is_used,
               before[on_cells]);
    array->count = after[on_cells];
  }
  if (ok) {
    keep_items(mesh->out.points, 3 * sizeof(double), is_used, before[0]);
    keep_items(mesh->out.parameters, 3 * sizeof(double), is_used, before[0]);
    keep_items(mesh->closes, 1, is_used, before[0]);
    block->data.points.count = mesh->summary.point_count = after[0];
    block->data.triangle_count = mesh->summary.triangle_count = after[1];
  }
  free(is_used), free(ids);
  return ok;
}

static bool keep_share(mfa_surface_mesh *mesh, const mfa_halo *halo) {
  const size_t count = mesh->summary.triangle_count;
  bool *kept = mfa_allocate(count, sizeof *kept);
  for (size_t k = 0; kept && k < count; k++)
    kept[k] = k * halo->ranks / count == halo->rank;
  const bool ok = kept && mfa_keep_triangles(mesh, kept);
  free(kept);
  return ok;
}

static bool sum_up(const mfa_surface_mesh *mesh, double totals[MFA_TOTALS]) {
  const mfa_isosurface_summary *summary = &mesh->summary;
  double largest = 0, sums[2] = {0, (double)summary->point_count};
  for (size_t k = 0; k < summary->point_count; k++)
    largest = mfa_max(mesh->out.residuals[k], largest), sums[0] += mesh->out.residuals[k];
  if (!mfa_halo_reduce(mesh->halo, MFA_MOST, &largest, 1) ||
      !mfa_halo_reduce(mesh->halo, MFA_SUM, sums, 2))
    return false;
  memcpy(totals,
         (double[]){(double)summary->components, NAN, (double)summary->euler_characteristic,
                    (double)summary->undecided_cells, largest, sums[0] / mfa_max(sums[1], 1)},
         MFA_TOTALS * sizeof *totals);
  return true;
}

static void add_arrays(mfa_surface_mesh *mesh) {
  const mfa_writing *w = mesh->w;
  mfa_block *block = w->block;
  mfa_isosurface_buffers *out = &mesh->out;
  out->points = mfa_add_points(block, MFA_FLOAT64, mesh->summary.point_count);
  out->normals = mfa_add_array(block, MFA_ON_POINTS, "Normals", MFA_FLOAT64, 3, MFA_ROLE_NORMALS);
  out->residuals = mfa_add_plain(block, MFA_ON_POINTS, "Residual", MFA_FLOAT64);
  out->node_types = mfa_add_plain(block, MFA_ON_POINTS, "NodeType", MFA_UINT8);
  out->values = mfa_add_field(w, 0);
  out->parameters = w->source->is_periodic
                        ? mfa_block_take(block, mesh->summary.point_count, 3 * sizeof(double))
                        : mfa_add_parameters(w);
  block->data.triangle_count = mesh->summary.triangle_count;
  block->data.triangles = out->triangles =
      mfa_block_take(block, mesh->summary.triangle_count, 3 * sizeof(int64_t));
  out->component_ids = mfa_add_plain(block, MFA_ON_CELLS, "ComponentId", MFA_INT32);
  out->certified = mfa_add_plain(block, MFA_ON_CELLS, "Certified", MFA_UINT8);
  out->levels = mfa_add_plain(block, MFA_ON_CELLS, "Isovalue", MFA_FLOAT64);
  mesh->areas = mfa_add_plain(block, MFA_ON_CELLS, "ComponentArea", MFA_FLOAT64);
  mesh->volumes = mfa_add_plain(block, MFA_ON_CELLS, "ComponentVolume", MFA_FLOAT64);
}

mfa_status mfa_write_surface(const mfa_writing *w, const mfa_isosurface *surface,
                             const mfa_level_set *set, bool is_whole, const mfa_request *request) {
  mfa_surface_mesh mesh = {
      w, is_whole ? NULL : w->halo, mfa_isosurface_buffers_defaults(),
      .summary = *(set ? mfa_level_set_surface(set) : mfa_isosurface_summarise(surface))};
  add_arrays(&mesh);
  MFA_TRY(mfa_pool_status(&w->block->pool, w->error));
  MFA_TRY(set ? mfa_level_set_write_surface(set, &mesh.out, w->runtime, w->error)
              : mfa_isosurface_write(surface, &mesh.out, w->runtime, w->error));
  if (w->source->is_periodic)
    describe_domain(&mesh);
  if (!mfa_close_poles(&mesh))
    return MFA_NO_MEMORY(w->error);
  MFA_TRY(mfa_measure_components(&mesh));
  double totals[MFA_TOTALS];
  if ((request->minimum_area > 0 &&
       !mfa_drop_small_components(&mesh, request->minimum_area, request->absolute_thresholds)) ||
      !sum_up(&mesh, totals) || (is_whole && w->halo->ranks > 1 && !keep_share(&mesh, w->halo)))
    return MFA_NO_MEMORY(w->error);
  mfa_pool_drop(&w->block->pool, mesh.closes);
  mfa_add_totals(w->block, totals);
  mfa_add_fit_errors(w);
  mfa_mark_interpolating(w->block, set);
  return mfa_place_on_input(w, mesh.out.parameters);
}
