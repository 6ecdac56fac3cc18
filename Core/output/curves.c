/* Writes the curves of any feature. */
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
  mfa_mark_interpolating(block, set);
  MFA_TRY(mfa_trim_curves(w, graph ? &graph->zero : NULL, &out.parameters));
  return mfa_place_on_input(w, out.parameters);
}
