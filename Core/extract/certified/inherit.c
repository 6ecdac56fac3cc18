/* Hands labels on along the graph, to polylines that cannot tell their own. */
#include "extract/certified/certified.h"

/* The end of the polyline that goes on from a polyline's end, or MFA_NONE if an arc must end there.
 */
static uint32_t onward(const mfa_graph *graph, uint32_t end) {
  const mfa_graph_node *node =
      &graph->curves.nodes.at[graph->curves.polylines.at[end / 2].node[end % 2]];
  return node->valence == 2 && node->type == MFA_NODE_REGULAR ? node->end[node->end[0] == end]
                                                              : MFA_NONE;
}

/* Whether a polyline's end is where a subdomain's tiles end, and the model does not. */
static bool is_cut_off(const mfa_graph *graph, uint32_t end) {
  const mfa_graph_node *node =
      &graph->curves.nodes.at[graph->curves.polylines.at[end / 2].node[end % 2]];
  const mfa_extent near = mfa_zero_near(&graph->zero, 0);
  double at[2];
  mfa_span_coordinates(graph, mfa_node_point(node), at);
  bool cut = false;
  for (int a = 0; a < 2; a++)
    cut |= (near.first[a] > 0 && at[a] < (double)near.first[a] + 1) ||
           (near.end[a] < mfa_zero_axis(&graph->zero, a)->count && at[a] > (double)near.end[a] - 1);
  return cut && node->valence == 1;
}

/* Whether a label could come to this rank's polylines from beyond its tiles. */
static bool inherits_from_afar(const mfa_graph *graph) {
  const mfa_graph_polyline *polylines = graph->curves.polylines.at;
  for (uint32_t end = 0; end < 2 * graph->curves.polylines.count; end++) {
    unsigned bits = polylines[end / 2].inherits;
    if (!bits || polylines[end / 2].node[0] == MFA_NONE || !is_cut_off(graph, end))
      continue;
    for (uint32_t at = end; at != MFA_NONE && (bits &= polylines[at / 2].inherits);
         at = onward(graph, at ^ 1))
      if (mfa_graph_owns_tile(graph, mfa_tile_of(graph, graph->curves.first_polyline, at / 2)))
        return true;
  }
  return false;
}

bool mfa_inherit_labels(mfa_graph *graph) {
  if (graph->halo && inherits_from_afar(graph))
    return mfa_halo_give_up(graph->halo, "an arc takes its class from another rank's portion");
  mfa_graph_polyline *polylines = graph->curves.polylines.at;
  for (uint32_t end = 0; end < 2 * graph->curves.polylines.count; end++) {
    if (!polylines[end / 2].inherits || polylines[end / 2].node[0] == MFA_NONE)
      continue;
    const uint32_t source = onward(graph, end);
    if (source == MFA_NONE)
      continue;
    unsigned bits = ~(unsigned)polylines[source / 2].inherits;
    for (uint32_t at = end; at != MFA_NONE && (bits &= polylines[at / 2].inherits);
         at = onward(graph, at ^ 1)) {
      polylines[at / 2].label ^=
          (uint8_t)((polylines[at / 2].label ^ polylines[source / 2].label) & bits);
      polylines[at / 2].unknown &= (uint8_t)~bits;
      polylines[at / 2].inherits &= (uint8_t)~bits;
    }
  }
  return true;
}
