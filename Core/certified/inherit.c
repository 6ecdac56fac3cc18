/* Hands labels on along the graph, to strands that cannot tell their own. */
#include "certified/certified.h"

/* The end of the strand that goes on from a strand's end, or MFA_NONE if an arc must end there. */
static uint32_t onward(const mfa_graph *graph, uint32_t end) {
  const mfa_graph_node *node = &graph->nodes.at[graph->strands.at[end / 2].node[end % 2]];
  return node->valence == 2 && node->type == MFA_NODE_REGULAR ? node->end[node->end[0] == end]
                                                              : MFA_NONE;
}

void mfa_inherit_labels(mfa_graph *graph) {
  mfa_graph_strand *strands = graph->strands.at;
  for (uint32_t end = 0; end < 2 * graph->strands.count; end++) {
    if (!strands[end / 2].inherits || strands[end / 2].node[0] == MFA_NONE)
      continue;
    const uint32_t source = onward(graph, end);
    if (source == MFA_NONE)
      continue;
    unsigned bits = ~(unsigned)strands[source / 2].inherits;
    for (uint32_t at = end; at != MFA_NONE && (bits &= strands[at / 2].inherits);
         at = onward(graph, at ^ 1)) {
      strands[at / 2].label ^=
          (uint8_t)((strands[at / 2].label ^ strands[source / 2].label) & bits);
      strands[at / 2].unknown &= (uint8_t)~bits;
      strands[at / 2].inherits &= (uint8_t)~bits;
    }
  }
}
