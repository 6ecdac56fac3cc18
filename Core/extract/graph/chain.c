/* Links polylines into arcs, which end at junctions, critical points, open ends and class changes. */
#include "extract/graph/graph.h"

static bool ends_arcs(const mfa_graph *graph, const mfa_graph_node *node, bool by_label) {
  return node->valence != 2 || node->cut || node->shared || node->type != MFA_NODE_REGULAR ||
         (by_label &&
          graph->polylines.at[node->end[0] / 2].label != graph->polylines.at[node->end[1] / 2].label);
}

/* Starts an arc at one end of a polyline. */
static bool walk(mfa_graph *graph, uint32_t end, bool by_label) {
  const mfa_graph_polyline *first = &graph->polylines.at[end / 2];
  mfa_arc arc = {.node = {first->node[end % 2]}, .end = {end}, .label = first->label, .kept = true};
  for (;;) {
    mfa_graph_polyline *polyline = &graph->polylines.at[end / 2];
    polyline->arc = (uint32_t)graph->arcs.count;
    polyline->reversed = end % 2;
    polyline->offset = arc.segments;
    arc.segments += polyline->segments;
    arc.node[1] = polyline->node[1 - end % 2];
    arc.end[1] = end ^ 1;
    const mfa_graph_node *node = &graph->nodes.at[arc.node[1]];
    if (arc.node[1] == arc.node[0] || ends_arcs(graph, node, by_label))
      break;
    end = node->end[node->end[0] == (end ^ 1)];
  }
  arc.level = graph->nodes.at[arc.node[0]].level;
  arc.certified =
      !graph->nodes.at[arc.node[0]].undecided && !graph->nodes.at[arc.node[1]].undecided;
  return MFA_PUSH(graph->arcs, arc);
}

/* Adds each polyline's measures to its arc, reading the tiles in order. */
static void sum_polylines(mfa_graph *graph) {
  const mfa_graph_polyline *listed = graph->polylines.at;
  for (size_t t = 0; t <= graph->tile_count; t++)
    for (size_t k = 0; k < graph->tiles[t].polylines.count; k++, listed++) {
      if (listed->node[0] == MFA_NONE)
        continue;
      const mfa_polyline *polyline = &graph->tiles[t].polylines.at[k];
      mfa_arc *arc = &graph->arcs.at[listed->arc];
      const float leading = listed->offset > 0 ? polyline->end_error[listed->reversed] : 0;
      const float most = leading > polyline->error_max ? leading : polyline->error_max;
      arc->length += polyline->length;
      arc->strength += polyline->length * polyline->strength;
      arc->error_sum += polyline->error_sum + leading;
      arc->error_max = most > arc->error_max ? most : arc->error_max;
      arc->doubtful |= listed->doubtful || listed->unknown;
      arc->certified &= polyline->certified && !arc->doubtful;
    }
  for (size_t k = 0; k < graph->arcs.count; k++) {
    mfa_arc *arc = &graph->arcs.at[k];
    arc->strength = arc->length > 0 ? arc->strength / arc->length : 0;
  }
}

bool mfa_graph_chain(mfa_graph *graph, bool by_label) {
  graph->arcs.count = 0;
  for (size_t k = 0; k < graph->polylines.count; k++)
    graph->polylines.at[k].arc = MFA_NONE;
  /* Polylines have h positive on their left in the parameter plane. Arcs keep that in space. */
  const uint32_t forward = graph->zero.field[0]->geometry.mirrored;
  enum { FROM_ENDS, AGAINST_THE_FLOW, LOOPS };
  size_t left = 1;
  for (int pass = FROM_ENDS; pass <= LOOPS && left > 0; pass++) {
    const uint32_t side = forward ^ (pass == AGAINST_THE_FLOW);
    left = 0;
    for (uint32_t k = 0; k < graph->polylines.count; k++) {
      const mfa_graph_polyline *polyline = &graph->polylines.at[k];
      if (polyline->node[0] == MFA_NONE || polyline->arc != MFA_NONE)
        continue;
      if (pass != LOOPS && !ends_arcs(graph, &graph->nodes.at[polyline->node[side]], by_label))
        left++;
      else if (!walk(graph, 2 * k + side, by_label))
        return false;
    }
  }
  sum_polylines(graph);
  return true;
}

mfa_graph_node mfa_own_end(const mfa_graph *graph, size_t tile, uint32_t end) {
  const mfa_polyline *polyline = &graph->tiles[tile].polylines.at[end / 2 - graph->first_polyline[tile]];
  return (mfa_graph_node){.tile = &graph->tiles[tile],
                          .point = polyline->first + (end % 2 ? polyline->count - 1 : 0),
                          .id = MFA_NONE,
                          .level = polyline->level};
}

void mfa_graph_place_joint(mfa_graph *graph, mfa_graph_node *node) {
  const uint32_t forward = graph->zero.field[0]->geometry.mirrored;
  if (node->type != MFA_NODE_REGULAR || node->valence != 2)
    return;
  const uint32_t end = node->end[node->end[0] % 2 != forward];
  const mfa_graph_node own =
      mfa_own_end(graph, mfa_tile_of(graph, graph->first_polyline, end / 2), end);
  node->tile = own.tile;
  node->point = own.point;
}
