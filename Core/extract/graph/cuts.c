/* Nodes that are one in the graph, but lie apart in space. */
#include "extract/graph/graph.h"

/* Whether the geometry draws any seam or pole in several places. */
static bool has_cuts(const mfa_zero *zero) {
  const mfa_geometry *geometry = &zero->field[0]->geometry;
  return (mfa_zero_axis(zero, 0)->periodic && !geometry->closed[0]) ||
         (mfa_zero_axis(zero, 1)->periodic && !geometry->closed[1]);
}

static bool lie_apart(const mfa_graph *graph, const mfa_point *first, const mfa_point *second) {
  double a[2], b[2];
  mfa_span_coordinates(graph, first, a);
  mfa_span_coordinates(graph, second, b);
  bool apart = false;
  for (int k = 0; k < 2; k++)
    apart |= !graph->zero.field[0]->geometry.closed[k] && fabs(a[k] - b[k]) > MFA_POINT_SIZE;
  return apart;
}

bool mfa_graph_mark_cuts(mfa_graph *graph) {
  if (!has_cuts(&graph->zero))
    return true;
  for (size_t t = 0; t <= graph->tile_count; t++)
    for (size_t k = 0; k < 2 * graph->tiles[t].polylines.count; k++) {
      const uint32_t end = (uint32_t)(2 * graph->curves.first_polyline[t] + k);
      const mfa_graph_polyline *polyline = &graph->curves.polylines.at[end / 2];
      if (polyline->node[0] == MFA_NONE)
        continue;
      mfa_graph_node *node = &graph->curves.nodes.at[polyline->node[end % 2]];
      const mfa_graph_node own = mfa_own_end(graph, t, end);
      node->cut |= lie_apart(graph, mfa_node_point(node), mfa_node_point(&own));
    }
  return mfa_graph_chain(graph, true);
}

/* A node's copies are listed through the first of its ends, which are of no more use. They are
 * regular, so that a critical point is output once. */
bool mfa_graph_open_cuts(mfa_graph *graph) {
  const bool has_any = has_cuts(&graph->zero);
  for (size_t k = 0; has_any && k < graph->curves.nodes.count; k++)
    graph->curves.nodes.at[k].end[0] = MFA_NONE;
  for (size_t k = 0; k < 2 * graph->curves.arcs.count; k++) {
    mfa_arc *arc = &graph->curves.arcs.at[k / 2];
    const uint32_t end = arc->end[k % 2];
    uint32_t *index = &arc->drawn[k % 2];
    *index = arc->node[k % 2];
    if (!has_any || !graph->curves.nodes.at[*index].cut)
      continue;
    mfa_graph_node own =
        mfa_own_end(graph, mfa_tile_of(graph, graph->curves.first_polyline, end / 2), end);
    own.end[0] = MFA_NONE;
    while (
        lie_apart(graph, mfa_node_point(&graph->curves.nodes.at[*index]), mfa_node_point(&own))) {
      if (graph->curves.nodes.at[*index].end[0] == MFA_NONE) {
        graph->curves.nodes.at[*index].end[0] = (uint32_t)graph->curves.nodes.count;
        if (!MFA_PUSH(graph->curves.nodes, own))
          return false;
      }
      *index = graph->curves.nodes.at[*index].end[0];
    }
  }
  return true;
}
