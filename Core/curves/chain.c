/* Links polylines into arcs, which end at junctions, critical points, open ends and class changes.
 */
#include "curves/graph.h"

static bool ends_arcs(const mfa_curves *curves, const mfa_graph_node *node, bool by_label) {
  return node->valence != 2 || node->cut || node->shared || node->type != MFA_NODE_REGULAR ||
         (by_label && curves->polylines.at[node->end[0] / 2].label !=
                          curves->polylines.at[node->end[1] / 2].label);
}

/* Starts an arc at one end of a polyline. */
static bool walk(mfa_curves *curves, uint32_t end, bool by_label) {
  const mfa_graph_polyline *first = &curves->polylines.at[end / 2];
  mfa_arc arc = {.node = {first->node[end % 2]}, .end = {end}, .label = first->label, .kept = true};
  for (;;) {
    mfa_graph_polyline *polyline = &curves->polylines.at[end / 2];
    polyline->arc = (uint32_t)curves->arcs.count;
    polyline->reversed = end % 2;
    polyline->offset = arc.segments;
    arc.segments += polyline->segments;
    arc.node[1] = polyline->node[1 - end % 2];
    arc.end[1] = end ^ 1;
    const mfa_graph_node *node = &curves->nodes.at[arc.node[1]];
    if (arc.node[1] == arc.node[0] || ends_arcs(curves, node, by_label))
      break;
    end = node->end[node->end[0] == (end ^ 1)];
  }
  arc.level = curves->nodes.at[arc.node[0]].level;
  arc.certified =
      !curves->nodes.at[arc.node[0]].undecided && !curves->nodes.at[arc.node[1]].undecided;
  return MFA_PUSH(curves->arcs, arc);
}

bool mfa_curves_chain(mfa_curves *curves, bool by_label) {
  curves->arcs.count = 0;
  for (size_t k = 0; k < curves->polylines.count; k++)
    curves->polylines.at[k].arc = MFA_NONE;
  const uint32_t forward = curves->reversed;
  enum { FROM_ENDS, AGAINST_THE_FLOW, LOOPS };
  size_t left = 1;
  for (int pass = FROM_ENDS; pass <= LOOPS && left > 0; pass++) {
    const uint32_t side = forward ^ (pass == AGAINST_THE_FLOW);
    left = 0;
    for (uint32_t k = 0; k < curves->polylines.count; k++) {
      const mfa_graph_polyline *polyline = &curves->polylines.at[k];
      if (polyline->node[0] == MFA_NONE || polyline->arc != MFA_NONE)
        continue;
      if (pass != LOOPS && !ends_arcs(curves, &curves->nodes.at[polyline->node[side]], by_label))
        left++;
      else if (!walk(curves, 2 * k + side, by_label))
        return false;
    }
  }
  return true;
}
