/* Chooses the arcs to output, counts them, and numbers this rank's points and cells. */
#include "base/numeric.h"
#include "base/sets.h"
#include "graph/graph.h"

/* A true isolated zero is a site, or touches the domain from outside. Any other loop of no size is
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

/* Types describe the whole graph, so they are set before anything is dropped. */
static void set_type(const mfa_graph *graph, mfa_graph_node *node) {
  if (node->type != MFA_NODE_REGULAR)
    return;
  if (node->valence != 2)
    node->type = node->valence < 2 ? MFA_NODE_END : MFA_NODE_JUNCTION;
  else if (graph->strands.at[node->end[0] / 2].label != graph->strands.at[node->end[1] / 2].label)
    node->type = MFA_NODE_CLASS_CHANGE;
}

/* Returns whether the options drop anything at all, isolated points included. */
static bool drop_by_class_and_strength(mfa_graph *graph, const mfa_extract_options *options) {
  const unsigned classes = graph->zero.rules->selects_classes ? options->classes & 15 : 15;
  double strongest = 0;
  for (size_t k = 0; options->min_strength > 0 && k < graph->arcs.count; k++)
    strongest = mfa_max(strongest, graph->arcs.at[k].strength);
  for (size_t k = 0; k < graph->arcs.count; k++) {
    mfa_arc *arc = &graph->arcs.at[k];
    arc->kept = (classes >> arc->label & 1) && !(arc->strength < options->min_strength * strongest);
    for (int side = 0; side < 2; side++)
      set_type(graph, &graph->nodes.at[arc->node[side]]);
  }
  return classes != 15 || options->min_strength * strongest > 0 || options->min_length > 0;
}

static bool drop_short_components(mfa_graph *graph, uint32_t *parent, double shortest) {
  double *length = mfa_allocate_zeroed(graph->nodes.count, sizeof *length);
  if (!length)
    return false;
  mfa_arc *arcs = graph->arcs.at;
  for (size_t k = 0; k < graph->arcs.count; k++)
    length[mfa_sets_find(parent, arcs[k].node[0])] += arcs[k].kept ? arcs[k].length : 0;
  for (size_t k = 0; k < graph->arcs.count; k++)
    arcs[k].kept &= length[mfa_sets_find(parent, arcs[k].node[0])] >= shortest;
  free(length);
  return true;
}

typedef struct census {
  size_t nodes, arcs, inner_points;
  double error_sum, error_max;
} census;

static void count_node(census *c, const mfa_graph_node *node) {
  const double error = mfa_node_point(node)->residual;
  c->nodes++;
  c->error_sum += error;
  c->error_max = mfa_max(c->error_max, error);
}

/* Leaves each node's valence among the kept arcs. A component's number passes through the `id` of
 * the node that names it, which is then cleared again. */
static void count_arcs(mfa_graph *graph, uint32_t *parent, census *c) {
  mfa_arc *arcs = graph->arcs.at;
  mfa_graph_node *nodes = graph->nodes.at;
  for (size_t k = 0; k < graph->arcs.count; k++)
    nodes[arcs[k].node[0]].valence = nodes[arcs[k].node[1]].valence = 0;
  for (size_t k = 0; k < graph->arcs.count; k++) {
    if (!arcs[k].kept)
      continue;
    mfa_graph_node *root = &nodes[mfa_sets_find(parent, arcs[k].node[0])];
    if (root->id == MFA_NONE)
      root->id = (uint32_t)graph->summary.components++;
    arcs[k].component = root->id;
    for (int side = 0; side < 2; side++) {
      mfa_graph_node *node = &nodes[arcs[k].node[side]];
      if (++node->valence == 1)
        count_node(c, node);
      graph->summary.junctions += node->valence == 3;
    }
    c->arcs++;
    c->inner_points += arcs[k].segments - 1;
    c->error_sum += arcs[k].error_sum;
    c->error_max = mfa_max(c->error_max, arcs[k].error_max);
  }
  for (size_t k = 0; k < graph->arcs.count; k++)
    nodes[arcs[k].node[0]].id = nodes[arcs[k].node[1]].id = MFA_NONE;
}

static bool output_node(mfa_graph *graph, uint32_t index) {
  mfa_graph_node *node = &graph->nodes.at[index];
  if (node->id != MFA_NONE)
    return true;
  node->id = (uint32_t)graph->output_nodes.count;
  return MFA_PUSH(graph->output_nodes, index);
}

/* Each rank takes a run of whole arcs, with about the same number of points. */
static bool number_share(mfa_graph *graph, const mfa_team *team, size_t segments) {
  mfa_graph_summary *summary = &graph->summary;
  size_t before = 0;
  for (size_t k = 0; k < graph->arcs.count; k++) {
    mfa_arc *arc = &graph->arcs.at[k];
    const bool ours = arc->kept && (team->size < 2 || segments == 0 ||
                                    before * (size_t)team->size / segments == (size_t)team->rank);
    before += arc->kept ? arc->segments : 0;
    arc->cell = ours ? (uint32_t)summary->arc_count++ : MFA_NONE;
    arc->slot = summary->connectivity_count;
    summary->connectivity_count += ours ? arc->segments + 1 : 0;
    if (ours && (!output_node(graph, arc->node[0]) || !output_node(graph, arc->node[1])))
      return false;
  }
  summary->point_count = graph->output_nodes.count;
  for (size_t k = 0; k < graph->strands.count; k++) {
    mfa_graph_strand *strand = &graph->strands.at[k];
    if (strand->node[0] == MFA_NONE || graph->arcs.at[strand->arc].cell == MFA_NONE) {
      strand->node[0] = MFA_NONE;
      continue;
    }
    strand->id = (uint32_t)summary->point_count;
    summary->point_count += strand->segments - (strand->offset == 0);
  }
  return true;
}

static bool select_with(mfa_graph *graph, const mfa_extract_options *options, uint32_t *parent) {
  mfa_graph_summary *summary = &graph->summary;
  const bool selective = drop_by_class_and_strength(graph, options);
  for (size_t k = 0; k < graph->arcs.count; k++)
    if (graph->arcs.at[k].kept)
      mfa_sets_join(parent, graph->arcs.at[k].node[0], graph->arcs.at[k].node[1]);
  if (options->min_length > 0 &&
      !drop_short_components(graph, parent,
                             options->min_length * graph->zero.field[0]->geometry.diagonal))
    return false;

  /* Isolated points are the first components, and the first rank's. */
  census c = {0};
  for (uint32_t k = 0; !selective && k < graph->nodes.count; k++)
    if (is_isolated(graph, &graph->nodes.at[k])) {
      set_type(graph, &graph->nodes.at[k]);
      count_node(&c, &graph->nodes.at[k]);
      if (options->team.rank == 0 && !output_node(graph, k))
        return false;
    }
  summary->components = c.nodes;
  summary->isolated_count = graph->output_nodes.count;
  count_arcs(graph, parent, &c);
  summary->loops = c.arcs + summary->components - c.nodes;
  if (c.error_max > 0) {
    summary->max_error = c.error_max * graph->zero.residual_unit;
    summary->mean_error =
        c.error_sum / (double)(c.nodes + c.inner_points) * graph->zero.residual_unit;
  }
  return mfa_graph_open_cuts(graph) && number_share(graph, &options->team, c.arcs + c.inner_points);
}

bool mfa_graph_select(mfa_graph *graph, const mfa_extract_options *options) {
  uint32_t *parent = mfa_sets_create(graph->nodes.count);
  const bool ok = parent && select_with(graph, options, parent);
  free(parent);
  return ok;
}
