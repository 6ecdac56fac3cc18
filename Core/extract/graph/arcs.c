/* Gives the arcs and the nodes of the plain graph their measures, types and places. */
#include "extract/graph/graph.h"

/* Adds each polyline's measures to its arc, reading the tiles in order. */
static void sum_polylines(mfa_graph *graph) {
  const mfa_graph_polyline *listed = graph->curves.polylines.at;
  for (size_t t = 0; t <= graph->tile_count; t++)
    for (size_t k = 0; k < graph->tiles[t].polylines.count; k++, listed++) {
      if (listed->node[0] == MFA_NONE)
        continue;
      const mfa_polyline *polyline = &graph->tiles[t].polylines.at[k];
      mfa_arc *arc = &graph->curves.arcs.at[listed->arc];
      const float leading = listed->offset > 0 ? polyline->end_error[listed->reversed] : 0;
      const float most = leading > polyline->error_max ? leading : polyline->error_max;
      arc->length += polyline->length;
      arc->strength += polyline->length * polyline->strength;
      arc->error_sum += polyline->error_sum + leading;
      arc->error_max = most > arc->error_max ? most : arc->error_max;
      arc->doubtful |= listed->doubtful || listed->unknown;
      arc->certified &= polyline->certified && !arc->doubtful;
    }
  for (size_t k = 0; k < graph->curves.arcs.count; k++) {
    mfa_arc *arc = &graph->curves.arcs.at[k];
    arc->strength = arc->length > 0 ? arc->strength / arc->length : 0;
  }
}

bool mfa_graph_chain(mfa_graph *graph, bool by_label) {
  if (!mfa_curves_chain(&graph->curves, by_label))
    return false;
  sum_polylines(graph);
  return true;
}

mfa_graph_node mfa_own_end(const mfa_graph *graph, size_t tile, uint32_t end) {
  const mfa_polyline *polyline =
      &graph->tiles[tile].polylines.at[end / 2 - graph->curves.first_polyline[tile]];
  return (mfa_graph_node){.batch = &graph->tiles[tile],
                          .point = polyline->first + (end % 2 ? polyline->count - 1 : 0),
                          .id = MFA_NONE,
                          .level = polyline->level};
}

void mfa_graph_place_joint(mfa_graph *graph, mfa_graph_node *node) {
  const uint32_t forward = graph->curves.reversed;
  if (node->type != MFA_NODE_REGULAR || node->valence != 2)
    return;
  const uint32_t end = node->end[node->end[0] % 2 != forward];
  const mfa_graph_node own =
      mfa_own_end(graph, mfa_tile_of(graph, graph->curves.first_polyline, end / 2), end);
  node->batch = own.batch;
  node->point = own.point;
}

/* A true isolated zero is an unresolved cell, or touches the domain from outside. Any other loop of
 * no size is only a tie that two cuts decided differently. */
static bool is_isolated(const mfa_graph *graph, const mfa_graph_node *node) {
  if (!node->alone || node->valence > 0)
    return false;
  double at[2];
  mfa_span_coordinates(graph, mfa_node_point(node), at);
  bool real = node->type != MFA_NODE_REGULAR;
  for (int a = 0; a < 2 && !real; a++)
    real = fabs(at[a] - round(at[a])) <= MFA_SAME_POINT &&
           graph->zero.continuity[a][(size_t)round(at[a])] == MFA_WALL;
  return real;
}

static void set_type(const mfa_graph *graph, mfa_graph_node *node) {
  if (node->type != MFA_NODE_REGULAR)
    return;
  if (node->valence != 2)
    node->type = node->valence < 2 ? MFA_NODE_END : MFA_NODE_JUNCTION;
  else if (graph->curves.polylines.at[node->end[0] / 2].label !=
           graph->curves.polylines.at[node->end[1] / 2].label)
    node->type = MFA_NODE_CLASS_CHANGE;
}

void mfa_graph_set_types(mfa_graph *graph) {
  for (size_t k = 0; k < 2 * graph->curves.arcs.count; k++) {
    mfa_graph_node *node = &graph->curves.nodes.at[graph->curves.arcs.at[k / 2].node[k % 2]];
    set_type(graph, node);
    mfa_graph_place_joint(graph, node);
  }
}

bool mfa_graph_find_isolated(mfa_graph *graph) {
  for (uint32_t k = 0; k < graph->curves.nodes.count; k++)
    if (is_isolated(graph, &graph->curves.nodes.at[k])) {
      set_type(graph, &graph->curves.nodes.at[k]);
      if (!MFA_PUSH(graph->curves.isolated, k))
        return false;
    }
  return true;
}
