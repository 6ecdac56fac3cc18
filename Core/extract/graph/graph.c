/* The public calls on a finished graph, and the writing of its points from the tiles. */
#include "extract/graph/graph.h"

#include "extract/tiles/sweep.h"

#include <string.h>

/* Polylines are short, so one loop for all the arrays beats one for each. */
static inline void write_points(const mfa_zero *zero, const mfa_tile *tile, size_t first,
                                ptrdiff_t step, size_t count, const mfa_graph_buffers *out,
                                size_t id) {
  const mfa_geometry *geometry = &zero->field[0]->geometry;
  const double units[3] = {zero->field[0]->unit, zero->field[1]->unit,
                           mfa_min(zero->residual_unit, DBL_MAX)};
  double *restrict xyz = out->points, *restrict uv = out->parameters,
                   *restrict residuals = out->residuals;
  double *restrict f = out->values[0], *restrict g = zero->field_count > 1 ? out->values[1] : NULL;
  uint8_t *restrict types = out->node_types;
  for (size_t at = first, end = id + count; id < end; at += (size_t)step, id++) {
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
  }
}

static void write_node(const mfa_curves *curves, const mfa_graph_node *node,
                       const mfa_graph_buffers *out, size_t id) {
  write_points(&((const mfa_graph *)curves)->zero, node->batch, node->point, 1, 1, out, id);
}

static void write_polyline(const mfa_curves *curves, size_t batch, size_t index, size_t first,
                           ptrdiff_t step, size_t count, const mfa_graph_buffers *out, size_t id) {
  const mfa_graph *graph = (const mfa_graph *)curves;
  const mfa_tile *tile = &graph->tiles[batch];
  write_points(&graph->zero, tile, tile->polylines.at[index].first + first, step, count, out, id);
}

static double residual_at(const mfa_graph_node *node) { return mfa_node_point(node)->residual; }

static double chance_at(const mfa_graph_node *node) {
  const float at[2] = {(float)mfa_node_point(node)->at[0], (float)mfa_node_point(node)->at[1]};
  uint64_t bits;
  memcpy(&bits, at, sizeof bits);
  return (double)((bits ^ bits >> 29) * UINT64_C(0x9E3779B97F4A7C15)) * 0x1p-64;
}

static void release(mfa_curves *curves, size_t batch) {
  mfa_graph *graph = (mfa_graph *)curves;
  if (batch < graph->tile_count)
    mfa_arena_give_back(&graph->arena, graph->tiles[batch].block);
}

const mfa_point_store mfa_tile_store = {
    mfa_node_name, mfa_polyline_name, mfa_node_identity, residual_at,
    chance_at,     write_node,        write_polyline,    release};

const mfa_graph_summary *mfa_graph_summarise(const mfa_graph *graph) {
  return &graph->curves.summary;
}

mfa_status mfa_graph_write(const mfa_graph *graph, const mfa_graph_buffers *buffers,
                           const mfa_runtime *runtime, mfa_error *error) {
  return mfa_curves_write((mfa_curves *)&graph->curves, false, buffers, runtime, MFA_SWEEP_SHARE,
                          error);
}

mfa_status mfa_graph_drain(mfa_graph *graph, const mfa_graph_buffers *buffers,
                           const mfa_runtime *runtime, mfa_error *error) {
  return mfa_curves_write(&graph->curves, true, buffers, runtime, MFA_SWEEP_SHARE, error);
}

void mfa_graph_free(mfa_graph *graph) {
  if (!graph)
    return;
  if (graph->tiles)
    mfa_tile_free(&graph->tiles[graph->tile_count]);
  mfa_curves_free(&graph->curves);
  mfa_arena_free(&graph->arena);
  free(graph->tiles);
  free(graph->first_node);
  free(graph->parent);
  free(graph->levels);
  mfa_zero_free(&graph->zero);
  mfa_field_free(graph->cells);
  free(graph);
}
