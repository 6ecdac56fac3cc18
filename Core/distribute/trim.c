/* A rank assembles its own tiles and those around them, so its graph is the whole one's on its own
 * spans and at their edge. It then drops the rest, and learns how its arcs go on. */
#include "distribute/distribute.h"

enum { OURS = 1, THEIRS = 2 };
enum { LENGTH, STRENGTH, UNCERTIFIED, DOUBTFUL };

typedef struct trimming {
  mfa_graph *graph;
  uint8_t *polylines_at; /* whose they are, for each node */
  uint32_t *valence;     /* of each node in the whole graph */
  mfa_contacts contacts;
} trimming;

static void drop_theirs(const trimming *job) {
  mfa_graph *graph = job->graph;
  mfa_graph_polyline *listed = graph->curves.polylines.at;
  for (size_t t = 0; t <= graph->tile_count; t++)
    for (size_t k = 0; k < graph->tiles[t].polylines.count; k++, listed++) {
      if (listed->node[0] == MFA_NONE)
        continue;
      const bool ours = mfa_graph_owns_polyline(graph, t, k);
      for (int side = 0; side < 2; side++)
        job->polylines_at[listed->node[side]] |= ours ? OURS : THEIRS;
      listed->node[0] = ours ? listed->node[0] : MFA_NONE;
    }
  for (size_t k = 0; k < graph->curves.nodes.count; k++) {
    mfa_graph_node *node = &graph->curves.nodes.at[k];
    job->valence[k] = node->valence;
    node->shared = job->polylines_at[k] == (OURS | THEIRS);
    if (node->shared)
      mfa_graph_place_joint(graph, node);
    node->undecided &= !node->shared || node->type != MFA_NODE_REGULAR;
    node->alone &= node->valence == 0;
    if (!node->alone)
      continue;
    double at[2];
    mfa_span_coordinates(graph, mfa_node_point(node), at);
    node->alone = mfa_zero_owns(&graph->zero, at);
  }
  mfa_graph_index(graph);
}

/* An arc goes on through a regular node. Its end at any other is a set by itself, after the arcs.
 * The ends at a node add up to 1 if the ranks agree on it. */
static bool list_contacts(trimming *job) {
  const mfa_graph *graph = job->graph;
  for (size_t end = 0; end < 2 * graph->curves.arcs.count; end++) {
    const mfa_arc *arc = &graph->curves.arcs.at[end / 2];
    const mfa_graph_node *node = &graph->curves.nodes.at[arc->node[end % 2]];
    const size_t set = node->type == MFA_NODE_REGULAR ? end / 2 : graph->curves.arcs.count + end;
    if (node->shared &&
        !MFA_PUSH(job->contacts,
                  (mfa_contact){.place = mfa_node_identity(&graph->curves, arc->node[end % 2]),
                                .of_set = {arc->length, arc->length * arc->strength,
                                           !arc->certified, arc->doubtful},
                                .of_place = 1.0 / job->valence[arc->node[end % 2]],
                                .set = (uint32_t)set}))
      return false;
  }
  return true;
}

static bool trim(trimming *job) {
  mfa_graph *graph = job->graph;
  drop_theirs(job);
  if (!mfa_graph_chain(graph, true) || !list_contacts(job) ||
      !mfa_unite(graph->halo, &job->contacts))
    return false;
  for (size_t k = 0; k < job->contacts.count; k++) {
    const mfa_contact *contact = &job->contacts.at[k];
    if (fabs(contact->of_place - 1) > 1e-9)
      return mfa_halo_give_up(graph->halo, "an undecided region runs from rank to rank");
    if (contact->set >= graph->curves.arcs.count)
      continue;
    mfa_arc *arc = &graph->curves.arcs.at[contact->set];
    const double *sum = contact->of_set;
    arc->strength = sum[LENGTH] > 0 ? sum[STRENGTH] / sum[LENGTH] : 0;
    arc->certified = sum[UNCERTIFIED] == 0;
    arc->doubtful = sum[DOUBTFUL] > 0 && contact->leads; /* so that it counts once */
  }
  return true;
}

bool mfa_graph_trim(mfa_graph *graph) {
  if (!graph->halo)
    return true;
  trimming job = {.graph = graph};
  const bool ok = MFA_NEW_ZEROED(job.polylines_at, graph->curves.nodes.count) &&
                  MFA_NEW(job.valence, graph->curves.nodes.count) && trim(&job);
  free(job.polylines_at);
  free(job.valence);
  free(job.contacts.at);
  return ok;
}
