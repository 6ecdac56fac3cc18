/* Writes the curves of any feature, and isosurfaces. */
#include "extract/graph/graph.h"
#include "output/output.h"
#include "output/totals.h"

static const char *const CLASS_NAMES[] = {NULL, "JacobiClass", "RidgeValleyClass"};

static void add_cell_arrays(mfa_block *block, mfa_feature feature, mfa_graph_buffers *out) {
  out->component_ids = mfa_add_plain(block, MFA_ON_CELLS, "ComponentId", MFA_INT32);
  out->lengths = mfa_add_plain(block, MFA_ON_CELLS, "Length", MFA_FLOAT64);
  out->certified = mfa_add_plain(block, MFA_ON_CELLS, "Certified", MFA_UINT8);
  if (feature == MFA_CONTOUR) {
    out->levels = mfa_add_plain(block, MFA_ON_CELLS, "Isovalue", MFA_FLOAT64);
    return;
  }
  out->classes =
      mfa_add_array(block, MFA_ON_CELLS, CLASS_NAMES[feature], MFA_INT32, 1, MFA_ROLE_SCALARS);
  out->strengths = mfa_add_plain(block, MFA_ON_CELLS, "Strength", MFA_FLOAT64);
  if (feature == MFA_JACOBI_SET)
    out->alignments = mfa_add_plain(block, MFA_ON_CELLS, "Alignment", MFA_INT32);
  out->significances = mfa_add_plain(block, MFA_ON_CELLS, "Significance", MFA_FLOAT64);
  out->absolute_significances =
      mfa_add_plain(block, MFA_ON_CELLS, "AbsoluteSignificance", MFA_FLOAT64);
}

/* A contour of the interpolating fit says so, in order to be measured against that fit. */
static void mark_interpolating(mfa_block *block, const mfa_level_set *set) {
  if (set)
    mfa_add_numbers(block, MFA_INTERPOLATING_NAME, MFA_UINT8, &(double){1}, 1);
}

mfa_status mfa_write_curves(const mfa_writing *w, mfa_feature feature, mfa_graph *graph, bool drain,
                            const mfa_level_set *set) {
  const mfa_graph_summary *summary = set ? mfa_level_set_curves(set) : mfa_graph_summarise(graph);
  mfa_block *block = w->block;
  mfa_graph_buffers out = mfa_graph_buffers_defaults();
  out.points = mfa_add_points(block, MFA_FLOAT64, summary->point_count);
  out.residuals = mfa_add_plain(block, MFA_ON_POINTS, "Residual", MFA_FLOAT64);
  out.node_types = mfa_add_plain(block, MFA_ON_POINTS, "NodeType", MFA_UINT8);
  for (size_t k = 0; k < 2 && w->fields[k]; k++)
    out.values[k] = mfa_add_field(w, k);
  out.parameters = mfa_add_parameters(w);
  block->data.vertex_count = summary->isolated_count;
  mfa_add_lines(block, summary->arc_count, summary->connectivity_count, &out.offsets,
                &out.connectivity);
  add_cell_arrays(block, feature, &out);
  MFA_TRY(mfa_pool_status(&block->pool, w->error));
  MFA_TRY(set     ? mfa_level_set_write_curves(set, &out, w->runtime, w->error)
          : drain ? mfa_graph_drain(graph, &out, w->runtime, w->error)
                  : mfa_graph_write(graph, &out, w->runtime, w->error));
  mfa_add_totals(block, (double[]){(double)summary->components, (double)summary->loops, NAN,
                                   (double)summary->undecided_cells, summary->max_error,
                                   summary->mean_error});
  mfa_add_fit_errors(w);
  if (feature != MFA_CONTOUR)
    mfa_note_classes(block, MFA_ON_CELLS, CLASS_NAMES[feature]);
  mark_interpolating(block, set);
  MFA_TRY(mfa_trim_curves(w, graph ? &graph->zero : NULL, &out.parameters));
  return mfa_place_on_input(w, out.parameters);
}

static bool add_surface_totals(mfa_block *block, const mfa_isosurface_summary *summary,
                               const double *residuals, mfa_halo *halo) {
  double largest = 0, sums[2] = {0, (double)summary->point_count};
  for (size_t k = 0; k < summary->point_count; k++)
    largest = mfa_max(residuals[k], largest), sums[0] += residuals[k];
  if (!mfa_halo_reduce(halo, MFA_MOST, &largest, 1) || !mfa_halo_reduce(halo, MFA_SUM, sums, 2))
    return false;
  mfa_add_totals(
      block, (double[]){(double)summary->components, NAN, (double)summary->euler_characteristic,
                        (double)summary->undecided_cells, largest, sums[0] / mfa_max(sums[1], 1)});
  return true;
}

mfa_status mfa_write_surface(const mfa_writing *w, const mfa_isosurface *surface,
                             const mfa_level_set *set) {
  const mfa_isosurface_summary *summary =
      set ? mfa_level_set_surface(set) : mfa_isosurface_summarise(surface);
  mfa_block *block = w->block;
  mfa_isosurface_buffers out = mfa_isosurface_buffers_defaults();
  out.points = mfa_add_points(block, MFA_FLOAT64, summary->point_count);
  out.normals = mfa_add_array(block, MFA_ON_POINTS, "Normals", MFA_FLOAT64, 3, MFA_ROLE_NORMALS);
  out.residuals = mfa_add_plain(block, MFA_ON_POINTS, "Residual", MFA_FLOAT64);
  out.node_types = mfa_add_plain(block, MFA_ON_POINTS, "NodeType", MFA_UINT8);
  out.values = mfa_add_field(w, 0);
  out.parameters = mfa_add_parameters(w);
  block->data.triangle_count = summary->triangle_count;
  block->data.triangles = out.triangles =
      mfa_block_take(block, summary->triangle_count, 3 * sizeof(int64_t));
  out.component_ids = mfa_add_plain(block, MFA_ON_CELLS, "ComponentId", MFA_INT32);
  out.certified = mfa_add_plain(block, MFA_ON_CELLS, "Certified", MFA_UINT8);
  out.levels = mfa_add_plain(block, MFA_ON_CELLS, "Isovalue", MFA_FLOAT64);
  MFA_TRY(mfa_pool_status(&block->pool, w->error));
  MFA_TRY(set ? mfa_level_set_write_surface(set, &out, w->runtime, w->error)
              : mfa_isosurface_write(surface, &out, w->runtime, w->error));
  if (!add_surface_totals(block, summary, out.residuals, w->halo))
    return MFA_NO_MEMORY(w->error);
  mfa_add_fit_errors(w);
  mark_interpolating(block, set);
  return mfa_place_on_input(w, out.parameters);
}
