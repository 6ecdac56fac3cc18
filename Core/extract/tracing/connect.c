/* The paper's connecting step: trajectories are joined by distance. */
#include "base/numeric.h"
#include "base/sets.h"
#include "extract/tracing/tracing.h"

/* In spans. */
#define SAME_CRITICAL 1e-5

typedef struct open_end {
  double key; /* orders by level and row of spans */
  double at[2];
  uint32_t node;
  uint32_t twin; /* the node at its trajectory's other end; MFA_NONE for a lone point */
  int free;      /* connections that it can still take */
  uint8_t label;
  bool critical, outgoing;
} open_end;

typedef struct candidate {
  double apart; /* the nearest pairs are joined first */
  uint32_t end[2];
} candidate;

typedef struct connecting {
  mfa_graph *graph;
  double reach;
  MFA_ARRAY(open_end) ends;
  MFA_ARRAY(candidate) candidates;
} connecting;

static int compare_ends(const void *a, const void *b) {
  const open_end *x = a, *y = b;
  const int by_row = mfa_compare_doubles(a, b), by_x = mfa_compare_doubles(x->at, y->at);
  return by_row ? by_row : by_x ? by_x : (x->node > y->node) - (x->node < y->node);
}

static int compare_candidates(const void *a, const void *b) {
  const uint32_t *x = ((const candidate *)a)->end, *y = ((const candidate *)b)->end;
  const int by_distance = mfa_compare_doubles(a, b), k = x[0] == y[0];
  return by_distance ? by_distance : (x[k] > y[k]) - (x[k] < y[k]);
}

static bool list_ends(connecting *c) {
  mfa_graph *graph = c->graph;
  if (!mfa_graph_chain(graph, false))
    return false;
  for (uint32_t k = 0; k < graph->curves.nodes.count; k++) {
    const mfa_graph_node *node = &graph->curves.nodes.at[k];
    if (node->valence > 1 || (node->valence == 0 && !node->alone))
      continue;
    open_end end = {.node = k,
                    .twin = MFA_NONE,
                    .free = 2 - (int)node->valence,
                    .critical = node->type != MFA_NODE_REGULAR};
    mfa_span_coordinates(graph, mfa_node_point(node), end.at);
    end.key = 2.0 * MFA_MAX_SPANS_PER_AXIS * node->level + floor(end.at[1] / c->reach) * c->reach;
    if (node->valence == 1) {
      const mfa_graph_polyline *polyline = &graph->curves.polylines.at[node->end[0] / 2];
      const mfa_arc *arc = &graph->curves.arcs.at[polyline->arc];
      end.label = polyline->label;
      end.outgoing = node->end[0] % 2;
      end.twin = arc->node[arc->node[0] == k];
    }
    if (!MFA_PUSH(c->ends, end))
      return false;
  }
  if (c->ends.count > 0)
    qsort(c->ends.at, c->ends.count, sizeof *c->ends.at, compare_ends);
  return true;
}

static bool consider(connecting *c, uint32_t first, uint32_t second) {
  const open_end *a = &c->ends.at[first], *b = &c->ends.at[second];
  double near[2] = {b->at[0], b->at[1]};
  mfa_zero_bring_near(&c->graph->zero, a->at, near);
  const double apart = mfa_norm(a->at[0] - near[0], a->at[1] - near[1]);
  if (apart > c->reach || a->twin == b->node)
    return true;
  if (a->critical && b->critical) {
    /* Two spans found the same point on their common edge. */
    if (apart <= SAME_CRITICAL) {
      mfa_graph_merge(c->graph, a->node, b->node);
      c->ends.at[second].node = mfa_sets_find(c->graph->parent, a->node);
    }
    return true;
  }
  const candidate pair = {apart, {a->critical ? second : first, a->critical ? first : second}};
  return MFA_PUSH(c->candidates, pair);
}

/* Few ends lie beside a seam, so all pairs of them are tried. */
static bool consider_across_seams(connecting *c) {
  const mfa_zero *zero = &c->graph->zero;
  const open_end *ends = c->ends.at;
  mfa_ids beside = {0};
  bool ok = true;
  for (uint32_t k = 0; ok && k < c->ends.count; k++) {
    bool near = false;
    for (int a = 0; a < 2; a++)
      near |=
          mfa_zero_axis(zero, a)->periodic &&
          mfa_min(ends[k].at[a], (double)mfa_zero_axis(zero, a)->count - ends[k].at[a]) <= c->reach;
    const uint16_t level = c->graph->curves.nodes.at[ends[k].node].level;
    for (size_t m = beside.count; ok && near && m-- > 0;) {
      const open_end *other = &ends[beside.at[m]];
      if (c->graph->curves.nodes.at[other->node].level != level)
        break;
      if (mfa_norm(ends[k].at[0] - other->at[0], ends[k].at[1] - other->at[1]) > c->reach)
        ok = consider(c, beside.at[m], k);
    }
    ok = ok && (!near || MFA_PUSH(beside, k));
  }
  free(beside.at);
  return ok;
}

/* Ends are sorted into rows as high as the reach, so each looks ahead in its own and the next. */
static bool list_candidates(connecting *c) {
  const open_end *ends = c->ends.at;
  for (uint32_t k = 0, above = 0; k < c->ends.count; k++) {
    const double next_row = ends[k].key + c->reach / 2, after = next_row + c->reach,
                 x = ends[k].at[0];
    for (uint32_t m = k + 1;
         m < c->ends.count && ends[m].key < next_row && ends[m].at[0] <= x + c->reach; m++)
      if (!consider(c, k, m))
        return false;
    while (above < c->ends.count && (ends[above].key < next_row ||
                                     (ends[above].key < after && ends[above].at[0] < x - c->reach)))
      above++;
    for (uint32_t m = above;
         m < c->ends.count && ends[m].key < after && ends[m].at[0] <= x + c->reach; m++)
      if (!consider(c, k, m))
        return false;
  }
  if (!consider_across_seams(c))
    return false;
  if (c->candidates.count > 0)
    qsort(c->candidates.at, c->candidates.count, sizeof *c->candidates.at, compare_candidates);
  return true;
}

/* Where a curve dips into a span for less than a step, the neighbour's trajectory passes over the
 * dip. What was traced in it is then a duplicate: a point or a segment that nothing joins. */
static void drop_duplicates(const connecting *c) {
  mfa_graph *graph = c->graph;
  mfa_graph_index(graph);
  for (size_t k = 0; k < c->ends.count; k++) {
    const open_end *end = &c->ends.at[k];
    mfa_graph_node *node = &graph->curves.nodes.at[end->node];
    bool keep = end->critical || node->valence > 1;
    for (int a = 0; a < 2; a++)
      keep |= !mfa_zero_axis(&graph->zero, a)->periodic &&
              mfa_min(end->at[a], (double)mfa_zero_axis(&graph->zero, a)->count - end->at[a]) <
                  graph->step / 2;
    if (keep)
      continue;
    node->alone = false;
    if (node->valence == 0)
      continue;
    mfa_graph_polyline *polyline = &graph->curves.polylines.at[node->end[0] / 2];
    mfa_graph_node *other = &graph->curves.nodes.at[polyline->node[1 - node->end[0] % 2]];
    if (polyline->segments == 1 && other->valence == 1 && other->type == MFA_NODE_REGULAR) {
      polyline->node[0] = MFA_NONE;
      node->valence = other->valence = 0;
      other->alone = false;
    }
  }
}

bool mfa_connect(mfa_graph *graph, double reach) {
  connecting c = {.graph = graph, .reach = mfa_max(reach, SAME_CRITICAL)};
  bool ok = list_ends(&c) && list_candidates(&c);
  /* Trajectories that are joined so far. Closing one of less than a few steps would be a loop of
   * no real size: both ends of a short piece are near whatever is near one. */
  uint32_t *joined = ok ? mfa_sets_create(graph->curves.nodes.count) : NULL;
  double *extent = ok ? mfa_allocate_zeroed(graph->curves.nodes.count, sizeof *extent) : NULL;
  ok = joined && extent;
  for (size_t k = 0; ok && k < graph->curves.arcs.count; k++) {
    const mfa_arc *arc = &graph->curves.arcs.at[k];
    mfa_sets_join(joined, arc->node[0], arc->node[1]);
    extent[mfa_sets_find(joined, arc->node[0])] += arc->segments;
  }
  for (size_t k = 0; ok && k < c.candidates.count; k++) {
    open_end *a = &c.ends.at[c.candidates.at[k].end[0]], *b = &c.ends.at[c.candidates.at[k].end[1]];
    const uint32_t ours = mfa_sets_find(joined, a->node), theirs = mfa_sets_find(joined, b->node);
    if (a->free == 0 || (b->free == 0 && !b->critical) || (ours == theirs && extent[ours] < 3))
      continue;
    if (mfa_sets_join(joined, ours, theirs))
      extent[mfa_sets_find(joined, ours)] = extent[ours] + extent[theirs] + 1;
    const bool a_leads = a->twin != MFA_NONE ? a->outgoing : !b->outgoing;
    a->label = a->twin != MFA_NONE ? a->label : b->label;
    b->label = b->twin != MFA_NONE ? b->label : a->label;
    a->free--;
    b->free--;
    ok = mfa_graph_bridge(graph, a_leads ? a->node : b->node, a_leads ? b->node : a->node, a->label,
                          true);
  }
  if (ok)
    drop_duplicates(&c);
  free(joined);
  free(extent);
  free(c.ends.at);
  free(c.candidates.at);
  if (ok)
    mfa_graph_index(graph);
  return ok;
}
