/* Writes a graph straight into the caller's arrays, in parallel. */
#include "base/numeric.h"
#include "base/run.h"
#include "graph/graph.h"

#include <string.h>

enum { BATCH = 2048 }; /* nodes or arcs per task */

typedef struct writing {
  const mfa_graph *graph;
  mfa_graph_buffers out;
} writing;

/* One loop for each array keeps the tests on what is wanted out of the loops. */
static void write_points(const writing *w, const mfa_point *from, ptrdiff_t step, ptrdiff_t count,
                         size_t id) {
  const mfa_zero *zero = &w->graph->zero;
  const mfa_graph_buffers *out = &w->out;
  const mfa_geometry geometry = zero->field[0]->geometry;
  if (out->points) {
    double *xyz = out->points + 3 * id;
    for (ptrdiff_t k = 0; k < count; k++)
      mfa_geometry_map(&geometry, from[k * step].at[0], from[k * step].at[1], xyz + 3 * k);
  }
  for (ptrdiff_t k = 0; out->parameters && k < count; k++)
    memcpy(out->parameters + 2 * (id + (size_t)k), from[k * step].at, sizeof from->at);
  for (int which = 0; which < zero->field_count; which++) {
    double *values = out->values[which];
    const double unit = zero->field[which]->unit;
    for (ptrdiff_t k = 0; values && k < count; k++)
      values[id + (size_t)k] = from[k * step].value[which] * unit;
  }
  double *residuals = out->residuals;
  const double unit = mfa_min(zero->residual_unit, DBL_MAX);
  for (ptrdiff_t k = 0; residuals && k < count; k++)
    residuals[id + (size_t)k] = from[k * step].residual * unit;
}

/* A strand writes its leading point unless that starts the arc, and never its last. */
static void write_tile(const writing *w, size_t index) {
  const mfa_graph *graph = w->graph;
  const mfa_tile *tile = &graph->tiles[index];
  for (size_t k = 0; k < tile->strands.count; k++) {
    const mfa_graph_strand *listed = &graph->strands.at[graph->first_strand[index] + k];
    if (listed->node[0] == MFA_NONE)
      continue;
    const ptrdiff_t skip = listed->offset == 0, count = listed->segments - skip;
    const mfa_point *points = tile->points.at + tile->strands.at[k].first;
    write_points(w, listed->reversed ? points + count : points + skip, listed->reversed ? -1 : 1,
                 count, listed->id);
    if (w->out.node_types)
      memset(w->out.node_types + listed->id, MFA_NODE_REGULAR, (size_t)count);
    if (w->out.connectivity) {
      int64_t *ids = w->out.connectivity + graph->arcs.at[listed->arc].slot + listed->offset + skip;
      for (ptrdiff_t m = 0; m < count; m++)
        ids[m] = listed->id + m;
    }
  }
}

static void write_cell(const writing *w, size_t cell, const mfa_arc *arc) {
  const mfa_graph_buffers *out = &w->out;
  const mfa_zero *zero = &w->graph->zero;
  if (out->component_ids)
    out->component_ids[cell] = (int32_t)arc->component;
  if (out->lengths)
    out->lengths[cell] = arc->length;
  if (out->certified)
    out->certified[cell] = arc->certified;
  if (out->levels)
    out->levels[cell] = w->graph->levels[arc->level];
  if (out->classes)
    out->classes[cell] = zero->feature == MFA_JACOBI_SET ? arc->label & 1 : arc->label;
  if (out->alignments)
    out->alignments[cell] = arc->label & 2 ? -1 : 1;
  if (out->strengths)
    out->strengths[cell] = arc->strength * mfa_min(zero->strength_unit, DBL_MAX);
}

static void write_node(const writing *w, size_t id) {
  const mfa_graph_node *node = &w->graph->nodes.at[w->graph->output_nodes.at[id]];
  write_points(w, mfa_node_point(node), 1, 1, id);
  if (w->out.node_types)
    w->out.node_types[id] = node->type;
  if (id < w->graph->summary.isolated_count)
    write_cell(w, id,
               &(mfa_arc){.component = (uint32_t)id,
                          .level = node->level,
                          .label = node->type == MFA_NODE_MINIMUM &&
                                           w->graph->zero.feature == MFA_RIDGE_VALLEY
                                       ? MFA_VALLEY
                                       : 0,
                          .certified = !w->graph->traced && !node->undecided});
}

static void write_arc(const writing *w, const mfa_arc *arc) {
  if (arc->cell == MFA_NONE)
    return;
  write_cell(w, w->graph->summary.isolated_count + arc->cell, arc);
  if (w->out.offsets)
    w->out.offsets[arc->cell] = (int64_t)arc->slot;
  if (w->out.connectivity) {
    w->out.connectivity[arc->slot] = w->graph->nodes.at[arc->node[0]].id;
    w->out.connectivity[arc->slot + arc->segments] = w->graph->nodes.at[arc->node[1]].id;
  }
}

static mfa_status write_part(void *data, size_t index) {
  const writing *w = data;
  const mfa_graph *graph = w->graph;
  if (index <= graph->tile_count) {
    write_tile(w, index);
    return MFA_OK;
  }
  const size_t from = (index - graph->tile_count - 1) * BATCH;
  for (size_t k = from; k < mfa_min_size(from + BATCH, graph->output_nodes.count); k++)
    write_node(w, k);
  for (size_t k = from; k < mfa_min_size(from + BATCH, graph->arcs.count); k++)
    write_arc(w, &graph->arcs.at[k]);
  return MFA_OK;
}

mfa_status mfa_graph_write(const mfa_graph *graph, const mfa_graph_buffers *buffers,
                           const mfa_runtime *runtime, mfa_error *error) {
  writing w = {graph, mfa_graph_buffers_defaults()};
  MFA_TRY(mfa_adopt(&w.out, sizeof w.out, buffers, "set of buffers", error));
  if (w.out.offsets)
    w.out.offsets[graph->summary.arc_count] = (int64_t)graph->summary.connectivity_count;
  if (graph->summary.point_count == 0)
    return MFA_OK;
  const size_t batches = mfa_max_size(graph->output_nodes.count, graph->arcs.count) / BATCH + 1;
  return mfa_run(runtime, graph->tile_count + 1 + batches, write_part, &w, 0.9, 1, error);
}
