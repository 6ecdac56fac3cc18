/* Joins the curves that end on the rim of a cap. */
#include "critical/cap.h"
#include "extract/graph/graph.h"
#include "features/zero/zero.h"

/* In roundings of a control value: a critical value this near the level is a tie. */
enum { TIE = 8 };

typedef struct rim_end {
  double key; /* orders by level, and then along the rim */
  double along;
  uint32_t node;
} rim_end;

typedef struct closing {
  mfa_graph *graph;
  mfa_cap cap;
  mfa_critical_point centre; /* of f, or else of g */
  bool has_critical;
  bool on_map; /* the pole is a whole edge of the picture, so nothing is drawn over it */
  MFA_ARRAY(rim_end) ends;
} closing;

static double rim_of(const closing *c) {
  return c->cap.end ? (double)mfa_zero_axis(&c->graph->zero, c->cap.axis)->count : 0;
}

static bool list_ends(closing *c, double reach) {
  const mfa_graph *graph = c->graph;
  for (uint32_t k = 0; k < graph->curves.nodes.count; k++) {
    const mfa_graph_node *node = &graph->curves.nodes.at[k];
    if (node->valence != 1)
      continue;
    double at[2];
    mfa_span_coordinates(graph, mfa_node_point(node), at);
    const double along = at[1 - c->cap.axis];
    if (fabs(at[c->cap.axis] - rim_of(c)) <= reach &&
        !MFA_PUSH(c->ends, (rim_end){4.0 * MFA_MAX_SPANS_PER_AXIS * node->level + along, along, k}))
      return false;
  }
  if (c->ends.count > 1)
    qsort(c->ends.at, c->ends.count, sizeof *c->ends.at, mfa_compare_doubles);
  return true;
}

static bool is_above_on_rim(const closing *c, uint16_t level, double along) {
  double at[2] = {along, along};
  at[c->cap.axis] = rim_of(c);
  mfa_span span;
  span.index[0] = span.index[1] = SIZE_MAX;
  return mfa_zero_probe(&c->graph->zero, c->graph->levels[level], at, &span).h > 0;
}

/* Leads the polyline that ends at a node on to another node. */
static bool lead(const closing *c, uint32_t from, uint32_t to) {
  mfa_graph *graph = c->graph;
  const uint32_t end = graph->curves.nodes.at[from].end[0];
  if (c->on_map) {
    mfa_graph_merge(graph, from, to);
    return true;
  }
  return mfa_graph_link(graph, end % 2 ? from : to, end % 2 ? to : from,
                        graph->curves.polylines.at[end / 2].label);
}

static bool meet_in_centre(const closing *c, const rim_end *ends, size_t count, uint16_t level,
                           bool decided) {
  mfa_graph *graph = c->graph;
  const mfa_field *f = graph->zero.field[0], *g = graph->zero.field[1];
  const double *at = c->centre.parameters;
  double jet[2][MFA_JET_SIZE];
  mfa_field_evaluate(f, at[0], at[1], jet[0]);
  mfa_field_evaluate(g, mfa_carry(f, g, 0, at[0]), mfa_carry(f, g, 1, at[1]), jet[1]);
  /* h has no value of its own within the cap. */
  mfa_point point = count ? *mfa_node_point(&graph->curves.nodes.at[ends->node]) : (mfa_point){0};
  point.at[0] = at[0], point.at[1] = at[1];
  point.value = jet[0][MFA_F] / f->unit;
  if (graph->zero.rules->has_levels) {
    point.residual = (float)fabs(point.value - graph->levels[level] / f->unit);
    point.value = graph->levels[level] / f->unit;
  }
  if (!mfa_graph_reserve_nodes(graph, 1))
    return false;
  const uint32_t centre =
      mfa_graph_add_point(graph, point, jet[1][MFA_F] / g->unit, level,
                          c->has_critical ? c->centre.type : graph->zero.rules->singular_type);
  if (centre == MFA_NONE)
    return false;
  graph->curves.nodes.at[centre].undecided = !decided;
  graph->undecided_points += !decided;
  graph->curves.summary.undecided_cells += !decided;
  bool ok = true;
  for (size_t k = 0; ok && k < count; k++)
    ok = lead(c, ends[k].node, centre);
  return ok;
}

/* The level's side of the centre tells which parts of the rim the curves cut off. */
static bool close_contour(const closing *c, const rim_end *ends, size_t count, uint16_t level) {
  const mfa_zero *zero = &c->graph->zero;
  const double rise = c->centre.value - c->graph->levels[level];
  const bool tie = fabs(rise) <= TIE * MFA_CONTROL_ROUNDING * zero->field[0]->largest;
  const bool extremum = c->centre.type == MFA_NODE_MINIMUM || c->centre.type == MFA_NODE_MAXIMUM;
  if (count == 0)
    return !extremum || !(tie || (rise > 0) != is_above_on_rim(c, level, 0)) ||
           meet_in_centre(c, ends, 0, level, tie);
  if (count == 2)
    return lead(c, ends[0].node, ends[1].node);
  const bool saddle = count == 4 && c->centre.type == MFA_NODE_SADDLE;
  if (tie || !saddle)
    return meet_in_centre(c, ends, count, level, saddle);
  const size_t first = is_above_on_rim(c, level, (ends[0].along + ends[1].along) / 2) == (rise > 0);
  return lead(c, ends[first].node, ends[first + 1].node) &&
         lead(c, ends[first + 2].node, ends[(first + 3) % 4].node);
}

static bool close_level(const closing *c, const rim_end *ends, size_t count, uint16_t level) {
  const mfa_critical_role role = c->graph->zero.rules->criticals;
  if (count == 1) { /* the curve's other side was left undecided */
    c->graph->curves.nodes.at[ends->node].undecided = true;
    return true;
  }
  if (role == MFA_CRITICALS_SINGULAR)
    return close_contour(c, ends, count, level);
  if (count == 0)
    return true;
  if (count == 2 && !c->has_critical)
    return lead(c, ends[0].node, ends[1].node);
  return meet_in_centre(c, ends, count, level,
                        c->has_critical && c->centre.type != MFA_NODE_DEGENERATE &&
                            count == (role == MFA_CRITICALS_CROSSED ? 4 : 2));
}

static bool close_cap(closing *c, double reach) {
  mfa_graph *graph = c->graph;
  c->on_map = !graph->zero.field[0]->geometry.collapsed[c->cap.axis][c->cap.end];
  for (int which = 0; which < graph->zero.field_count && !c->has_critical; which++)
    c->has_critical = mfa_cap_critical(&graph->zero, c->cap, which, &c->centre) &&
                      c->centre.type != MFA_NODE_REGULAR;
  bool ok = list_ends(c, reach);
  for (size_t level = 0, from = 0, to; ok && level < graph->level_count; level++, from = to) {
    for (to = from;
         to < c->ends.count && graph->curves.nodes.at[c->ends.at[to].node].level == level;)
      to++;
    ok = close_level(c, to > from ? c->ends.at + from : NULL, to - from, (uint16_t)level);
  }
  if (ok)
    mfa_graph_index(graph);
  return ok;
}

bool mfa_graph_close_caps(mfa_graph *graph, double reach) {
  bool ok = true;
  for (int k = 0; ok && k < 4; k++) {
    closing c = {.graph = graph, .cap = {k / 2, k % 2}};
    if (!mfa_cap_is_closed(&graph->zero, c.cap))
      continue;
    ok = close_cap(&c, reach);
    free(c.ends.at);
  }
  return ok;
}
