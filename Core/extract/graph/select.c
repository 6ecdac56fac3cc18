/* Chooses the arcs to output, and numbers this rank's points and cells. */
#include "base/numeric.h"
#include "extract/graph/graph.h"

/* A true isolated zero is an unresolved cell, or touches the domain from outside. Any other loop of no size is
 * only a tie that two cuts decided differently. */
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
  else if (graph->polylines.at[node->end[0] / 2].label != graph->polylines.at[node->end[1] / 2].label)
    node->type = MFA_NODE_CLASS_CHANGE;
}

void mfa_graph_set_types(mfa_graph *graph) {
  for (size_t k = 0; k < 2 * graph->arcs.count; k++) {
    mfa_graph_node *node = &graph->nodes.at[graph->arcs.at[k / 2].node[k % 2]];
    set_type(graph, node);
    mfa_graph_place_joint(graph, node);
  }
}

/* `selective` is whether the options drop anything at all, isolated points included. */
static bool drop_unwanted(mfa_graph *graph, const mfa_extract_options *options, bool *selective) {
  const unsigned classes = graph->zero.rules->selects_classes ? options->classes & 15 : 15;
  double strongest = 0;
  for (size_t k = 0; options->min_strength > 0 && k < graph->arcs.count; k++)
    strongest = mfa_max(strongest, graph->arcs.at[k].strength);
  if (!mfa_crew_reduce(graph->crew, MFA_MOST, &strongest, 1))
    return false;
  for (size_t k = 0; k < graph->arcs.count; k++) {
    mfa_arc *arc = &graph->arcs.at[k];
    arc->kept = (classes >> arc->label & 1) && !(arc->strength < options->min_strength * strongest);
  }
  *selective = classes != 15 || options->min_strength * strongest > 0 || options->min_length > 0;
  return options->min_length == 0 ||
         mfa_graph_drop_short(graph, options->min_length * graph->zero.field[0]->geometry.diagonal);
}

static bool output_node(mfa_graph *graph, uint32_t index) {
  mfa_graph_node *node = &graph->nodes.at[index];
  if (node->id != MFA_NONE)
    return true;
  node->id = (uint32_t)graph->output_nodes.count;
  return MFA_PUSH(graph->output_nodes, index);
}

/* Each rank takes a run of whole arcs, with about the same number of points. */
static bool number_share(mfa_graph *graph, const mfa_team *team) {
  mfa_graph_summary *summary = &graph->summary;
  size_t before = 0, segments = 0;
  for (size_t k = 0; team->size > 1 && k < graph->arcs.count; k++)
    segments += graph->arcs.at[k].kept ? graph->arcs.at[k].segments : 0;
  for (size_t k = 0; k < graph->arcs.count; k++) {
    mfa_arc *arc = &graph->arcs.at[k];
    const bool ours = arc->kept && (segments == 0 ||
                                    before * (size_t)team->size / segments == (size_t)team->rank);
    before += arc->kept ? arc->segments : 0;
    arc->cell = ours ? (uint32_t)summary->arc_count++ : MFA_NONE;
    arc->slot = summary->connectivity_count;
    summary->connectivity_count += ours ? arc->segments + 1 : 0;
    if (ours && (!output_node(graph, arc->node[0]) || !output_node(graph, arc->node[1])))
      return false;
  }
  summary->point_count = graph->output_nodes.count;
  for (size_t k = 0; k < graph->polylines.count; k++) {
    mfa_graph_polyline *polyline = &graph->polylines.at[k];
    if (polyline->node[0] == MFA_NONE || graph->arcs.at[polyline->arc].cell == MFA_NONE) {
      polyline->node[0] = MFA_NONE;
      continue;
    }
    polyline->id = (uint32_t)summary->point_count;
    summary->point_count += polyline->segments - (polyline->offset == 0);
  }
  return true;
}

bool mfa_graph_select(mfa_graph *graph, const mfa_extract_options *options) {
  bool selective;
  free(graph->parent); /* nothing more is merged */
  graph->parent = NULL;
  if (!drop_unwanted(graph, options, &selective))
    return false;
  for (uint32_t k = 0; !selective && k < graph->nodes.count; k++)
    if (is_isolated(graph, &graph->nodes.at[k])) {
      set_type(graph, &graph->nodes.at[k]);
      if (!output_node(graph, k))
        return false;
    }
  if (!mfa_graph_count(graph))
    return false;
  if (options->team.rank > 0) /* of ranks that each hold the whole graph, the first has them */
    graph->output_nodes.count = 0;
  graph->summary.isolated_count = graph->output_nodes.count;
  return mfa_graph_open_cuts(graph) && number_share(graph, &options->team);
}
