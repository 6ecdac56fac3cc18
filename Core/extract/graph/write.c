/* Writes a graph straight into the caller's arrays, in parallel. */
#include "base/numeric.h"
#include "base/run.h"
#include "extract/graph/graph.h"
#include "extract/tiles/sweep.h"

#include <string.h>

enum { BATCH = 2048 }; /* nodes per task */

typedef struct writing {
  const mfa_graph *graph;
  mfa_graph_buffers out;
  mfa_arena *drained; /* takes each tile back once it is written; may be null */
} writing;

/* Polylines are short, so one loop for all the arrays beats one for each. */
static inline void write_points(const writing *w, const mfa_tile *tile, size_t first,
                                ptrdiff_t step, ptrdiff_t count, size_t id, int64_t *restrict ids) {
  const mfa_zero *zero = &w->graph->zero;
  const mfa_geometry *geometry = &zero->field[0]->geometry;
  const double units[3] = {zero->field[0]->unit, zero->field[1]->unit,
                           mfa_min(zero->residual_unit, DBL_MAX)};
  double *restrict xyz = w->out.points, *restrict uv = w->out.parameters,
                   *restrict residuals = w->out.residuals;
  double *restrict f = w->out.values[0], *restrict g =
                                             zero->field_count > 1 ? w->out.values[1] : NULL;
  uint8_t *restrict types = w->out.node_types;
  for (ptrdiff_t k = 0, at = (ptrdiff_t)first; k < count; k++, at += step, id++) {
    const mfa_point *point = &tile->points.at[at];
    if (xyz)
      mfa_geometry_map(geometry, point->at[0], point->at[1], xyz + 3 * id);
    if (uv)
      memcpy(uv + 2 * id, point->at, sizeof point->at);
    if (f)
      f[id] = point->value * units[0];
    if (g)
      g[id] = tile->second_values.at[at] * units[1];
    if (residuals)
      residuals[id] = point->residual * units[2];
    if (types)
      types[id] = MFA_NODE_REGULAR;
    if (ids)
      ids[k] = (int64_t)id;
  }
}

static void write_cell(const writing *w, size_t cell, const mfa_arc *arc) {
  const mfa_graph_buffers *out = &w->out;
  const mfa_zero *zero = &w->graph->zero;
  if (out->component_ids)
    out->component_ids[cell] = (int32_t)w->graph->components[arc->component];
  if (out->lengths)
    out->lengths[cell] = arc->length;
  if (out->certified)
    out->certified[cell] = arc->certified;
  if (out->levels)
    out->levels[cell] = w->graph->levels[arc->level];
  if (out->classes)
    out->classes[cell] = (int32_t)(arc->label & zero->rules->class_bits);
  if (out->alignments)
    out->alignments[cell] = arc->label & 2 ? -1 : 1;
  if (out->strengths)
    out->strengths[cell] = arc->strength * mfa_min(zero->strength_unit, DBL_MAX);
}

static void write_node(const writing *w, size_t id) {
  const mfa_graph_node *node = &w->graph->nodes.at[w->graph->output_nodes.at[id]];
  write_points(w, node->tile, node->point, 1, 1, id, NULL);
  if (w->out.node_types)
    w->out.node_types[id] = node->type;
  if (id < w->graph->summary.isolated_count)
    write_cell(w, id,
               &(mfa_arc){.component = (uint32_t)id,
                          .level = node->level,
                          .label = node->type == MFA_NODE_MINIMUM
                                       ? w->graph->zero.rules->label_of_minimum
                                       : 0,
                          .certified = !node->undecided});
}

static void write_arc(const writing *w, const mfa_arc *arc) {
  write_cell(w, w->graph->summary.isolated_count + arc->cell, arc);
  if (w->out.offsets)
    w->out.offsets[arc->cell] = (int64_t)arc->slot;
  if (w->out.connectivity) {
    w->out.connectivity[arc->slot] = w->graph->nodes.at[arc->node[0]].id;
    w->out.connectivity[arc->slot + arc->segments] = w->graph->nodes.at[arc->node[1]].id;
  }
}

/* A polyline writes its leading point unless that starts the arc, and never its last. */
static mfa_status write_tile(void *data, size_t index) {
  const writing *w = data;
  const mfa_graph *graph = w->graph;
  const mfa_tile *tile = &graph->tiles[index];
  for (size_t k = 0; k < tile->polylines.count; k++) {
    const mfa_graph_polyline *listed = &graph->polylines.at[graph->first_polyline[index] + k];
    if (listed->node[0] == MFA_NONE)
      continue;
    if (listed->offset == 0) /* not before, so that the output grows only as the tiles go */
      write_arc(w, &graph->arcs.at[listed->arc]);
    const ptrdiff_t skip = listed->offset == 0, count = listed->segments - skip;
    int64_t *ids = w->out.connectivity ? w->out.connectivity + graph->arcs.at[listed->arc].slot +
                                             listed->offset + skip
                                       : NULL;
    write_points(w, tile, tile->polylines.at[k].first + (size_t)(listed->reversed ? count : skip),
                 listed->reversed ? -1 : 1, count, listed->id, ids);
  }
  if (w->drained && index < graph->tile_count)
    mfa_arena_give_back(w->drained, tile->block);
  return MFA_OK;
}

static mfa_status write_nodes(void *data, size_t index) {
  const writing *w = data;
  const mfa_graph *graph = w->graph;
  const size_t from = index * BATCH;
  for (size_t k = from; k < mfa_min_size(from + BATCH, graph->output_nodes.count); k++)
    write_node(w, k);
  return MFA_OK;
}

static mfa_status write_graph(const mfa_graph *graph, mfa_arena *drained,
                              const mfa_graph_buffers *buffers, const mfa_runtime *runtime,
                              mfa_error *error) {
  writing w = {graph, mfa_graph_buffers_defaults(), drained};
  MFA_TRY(mfa_adopt(&w.out, sizeof w.out, buffers, "set of buffers", error));
  if (graph->is_drained)
    return MFA_FAIL(error, MFA_INVALID, "the graph has been drained, and has no points any more");
  if (w.out.offsets)
    w.out.offsets[graph->summary.arc_count] = (int64_t)graph->summary.connectivity_count;
  if (graph->summary.point_count == 0)
    return MFA_OK;
  const size_t batches = graph->output_nodes.count / BATCH + 1;
  MFA_TRY(mfa_run(runtime, batches, write_nodes, &w, MFA_SWEEP_SHARE, MFA_SWEEP_SHARE, error));
  return mfa_run(runtime, graph->tile_count + 1, write_tile, &w, MFA_SWEEP_SHARE, 1, error);
}

mfa_status mfa_graph_write(const mfa_graph *graph, const mfa_graph_buffers *buffers,
                           const mfa_runtime *runtime, mfa_error *error) {
  return write_graph(graph, NULL, buffers, runtime, error);
}

mfa_status mfa_graph_drain(mfa_graph *graph, const mfa_graph_buffers *buffers,
                           const mfa_runtime *runtime, mfa_error *error) {
  const mfa_status status = write_graph(graph, &graph->arena, buffers, runtime, error);
  graph->is_drained = true;
  return status;
}
