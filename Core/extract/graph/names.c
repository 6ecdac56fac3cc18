/* Which rank a part of a graph belongs to, and what all ranks call it. */
#include "extract/graph/graph.h"

#include <string.h>

/* The first word of a name is one of these, plus the number of a span. */
#define OF_NODE UINT64_C(0)
#define IN_TILE (UINT64_C(1) << 40)
#define OF_ADDED_POLYLINE (UINT64_C(2) << 40)

size_t mfa_tile_of(const mfa_graph *graph, const size_t *first, size_t index) {
  size_t low = 0, high = graph->tile_count;
  while (low < high) {
    const size_t middle = (low + high + 1) / 2;
    if (first[middle] <= index)
      low = middle;
    else
      high = middle - 1;
  }
  return low;
}

static size_t first_span(const mfa_graph *graph, size_t tile, int axis) {
  return mfa_zero_subdomain(&graph->zero)->near.first[axis] +
         MFA_TILE_SPANS * (axis ? tile / graph->tile_columns : tile % graph->tile_columns);
}

static uint64_t span_number(const mfa_graph *graph, size_t i, size_t j) {
  return j * mfa_zero_axis(&graph->zero, 0)->count + i;
}

static mfa_key name_in_tile(const mfa_graph *graph, uint64_t kind, size_t tile, size_t index) {
  return (mfa_key){
      {kind + span_number(graph, first_span(graph, tile, 0), first_span(graph, tile, 1)), index}};
}

static mfa_key name_at(const mfa_graph *graph, uint64_t kind, const double at[2], uint16_t level) {
  mfa_key name = {{kind + span_number(graph, mfa_spans_index(mfa_zero_axis(&graph->zero, 0), at[0]),
                                      mfa_spans_index(mfa_zero_axis(&graph->zero, 1), at[1])),
                   level}};
  memcpy(name.word + 2, at, 2 * sizeof *at);
  return name;
}

/* A polyline that assembly has added belongs where its first segment is. */
static void find_home(const mfa_graph *graph, size_t polyline, double at[2]) {
  const mfa_tile *added = &graph->tiles[graph->tile_count];
  const mfa_point *points = added->points.at + added->polylines.at[polyline].first;
  double next[2];
  mfa_span_coordinates(graph, points, at);
  mfa_span_coordinates(graph, points + 1, next);
  for (int a = 0; a < 2; a++)
    at[a] = (at[a] + next[a]) / 2;
}

bool mfa_graph_owns_tile(const mfa_graph *graph, size_t tile) {
  return mfa_zero_owns_span(&graph->zero, first_span(graph, tile, 0), first_span(graph, tile, 1));
}

bool mfa_graph_owns_polyline(const mfa_graph *graph, size_t tile, size_t polyline) {
  if (tile < graph->tile_count)
    return mfa_graph_owns_tile(graph, tile);
  double at[2];
  find_home(graph, polyline, at);
  return mfa_zero_owns(&graph->zero, at);
}

mfa_key mfa_node_name(const mfa_curves *curves, uint32_t node) {
  const mfa_graph *graph = (const mfa_graph *)curves;
  double at[2];
  mfa_span_coordinates(graph, mfa_node_point(&graph->curves.nodes.at[node]), at);
  return name_at(graph, OF_NODE, at, graph->curves.nodes.at[node].level);
}

mfa_key mfa_polyline_name(const mfa_curves *curves, size_t tile, size_t polyline) {
  const mfa_graph *graph = (const mfa_graph *)curves;
  if (tile < graph->tile_count)
    return name_in_tile(graph, IN_TILE, tile, polyline);
  double at[2];
  find_home(graph, polyline, at);
  return name_at(graph, OF_ADDED_POLYLINE, at, graph->tiles[tile].polylines.at[polyline].level);
}

mfa_key mfa_node_identity(const mfa_curves *curves, uint32_t node) {
  const mfa_graph *graph = (const mfa_graph *)curves;
  const size_t tile = mfa_tile_of(graph, graph->first_node, node);
  return tile < graph->tile_count
             ? name_in_tile(graph, IN_TILE, tile, node - graph->first_node[tile])
             : mfa_node_name(curves, node);
}
