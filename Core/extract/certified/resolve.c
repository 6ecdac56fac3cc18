/* Turns clusters of unresolved cells into singular points and undecided regions. */
#include "base/numeric.h"
#include "base/sets.h"
#include "extract/certified/certified.h"
#include "extract/certified/steps.h"

#include <string.h>

/* The unresolved cells of up to four spans at one corner, each MFA_SAME_POINT wide, with room to
 * spare. */
#define CORNER_SIZE (4 * MFA_SAME_POINT)
/* In spans: the centre of a larger unresolved cell is found to within this. */
#define ON_BORDER 1e-6
/* In sizes of an unresolved cell: the step of the differences, and how far outside it the centre
 * may come. */
#define APART (1.0 / 4)
#define OUTSIDE (1.0 / 256)
/* Enough for a start within the unresolved cell, if Newton's method converges at all. */
enum { CENTRE_STEPS = 8 };

/* At a round hill, h starts with terms of order 3, or of 4 or 6 if the hill is symmetric. */
enum { ROUND_HILL_ORDER = 6 };

typedef struct resolution {
  mfa_graph *graph;
  mfa_unresolved_cells unresolved_cells;
  uint32_t *cluster; /* for each unresolved cell, the first of its cluster */
  uint32_t *centre;  /* for a first unresolved cell: its node, or MFA_NONE for a region */
  uint32_t *owner;   /* for each node: the cluster at which arcs end there, or MFA_NONE */
} resolution;

static bool is_point(const mfa_unresolved_cell *unresolved) {
  return mfa_box_size(&unresolved->box) <= MFA_POINT_SIZE;
}

static bool is_corner(const mfa_unresolved_cell *unresolved) {
  const double *low = unresolved->box.low;
  return mfa_box_size(&unresolved->box) <= CORNER_SIZE &&
         mfa_box_near(&unresolved->box, (double[]){round(low[0]), round(low[1])}, 0);
}

/* Newton's method on the gradient of h, with differences for its Jacobian. False if it leaves the
 * box. */
static bool find_centre(const mfa_graph *graph, const mfa_unresolved_cell *unresolved,
                        double at[2]) {
  const double apart = APART * mfa_box_size(&unresolved->box),
               level = graph->levels[unresolved->level];
  mfa_span span;
  span.index[0] = span.index[1] = SIZE_MAX;
  for (int a = 0; a < 2; a++)
    at[a] = (unresolved->box.low[a] + unresolved->box.high[a]) / 2;
  for (int iteration = 0; iteration < CENTRE_STEPS; iteration++) {
    const mfa_probe here = mfa_zero_probe(&graph->zero, level, at, &span);
    double in[2];
    mfa_span_within(&graph->zero, &span, at, in);
    const mfa_probe right = mfa_span_probe(&graph->zero, &span, in[0] + apart, in[1]);
    const mfa_probe up = mfa_span_probe(&graph->zero, &span, in[0], in[1] + apart);
    const double *g = here.gradient, xx = right.gradient[0] - g[0], yx = right.gradient[1] - g[1];
    const double xy = up.gradient[0] - g[0], yy = up.gradient[1] - g[1],
                 scale = apart / (xx * yy - xy * yx);
    const double next[2] = {at[0] - scale * (yy * g[0] - xy * g[1]),
                            at[1] - scale * (xx * g[1] - yx * g[0])};
    if (!mfa_box_near(&unresolved->box, next, OUTSIDE * mfa_box_size(&unresolved->box)))
      return false;
    memcpy(at, next, sizeof next);
  }
  return true;
}

/* Branches that leave the domain within a tiny unresolved cell are not drawn, so the others end on
 * the border.
 */
static void move_onto_border(const mfa_zero *zero, mfa_unresolved_cell *unresolved) {
  const bool tiny = mfa_box_size(&unresolved->box) <= MFA_TINY;
  for (int a = 0; a < 2; a++) {
    const double last = (double)mfa_zero_axis(zero, a)->count;
    if (mfa_zero_axis(zero, a)->periodic)
      continue;
    if (tiny ? unresolved->box.low[a] <= 0 : unresolved->centre[a] <= ON_BORDER)
      unresolved->centre[a] = 0;
    else if (tiny ? unresolved->box.high[a] >= last : unresolved->centre[a] >= last - ON_BORDER)
      unresolved->centre[a] = last;
  }
}

static bool add_centres(resolution *r) {
  for (uint32_t k = 0; k < r->unresolved_cells.count; k++) {
    mfa_unresolved_cell *unresolved = &r->unresolved_cells.at[k];
    r->centre[k] = MFA_NONE;
    if (r->cluster[k] != k || !is_point(unresolved))
      continue;
    if (is_corner(unresolved)) {
      unresolved->centre[0] = round(unresolved->box.low[0]);
      unresolved->centre[1] = round(unresolved->box.low[1]);
    } else if (unresolved->type == MFA_NODE_REGULAR) {
      if (!find_centre(r->graph, unresolved, unresolved->centre))
        unresolved->roundoff = -1; /* no tie is shown, however small h is */
      unresolved->type = r->graph->zero.rules->singular_type;
    }
    move_onto_border(&r->graph->zero, unresolved);
    mfa_unresolved_settle(unresolved, r->graph->zero.spans[0]);
    r->centre[k] = mfa_graph_add_node(r->graph, unresolved->centre, (uint16_t)unresolved->level,
                                      unresolved->type);
    if (r->centre[k] == MFA_NONE)
      return false;
  }
  return true;
}

/* Leads a polyline that ends on a cluster on to its centre. */
static bool attach(resolution *r, uint32_t contact, uint32_t cluster) {
  mfa_graph *graph = r->graph;
  contact = mfa_sets_find(graph->parent, contact);
  mfa_graph_node *node = &graph->curves.nodes.at[contact];
  node->alone = false;
  if (is_corner(&r->unresolved_cells.at[cluster])) {
    mfa_graph_merge(graph, contact, r->centre[cluster]);
    return true;
  }
  if (node->valence != 1 || r->owner[contact] != MFA_NONE)
    return true;
  r->owner[contact] = cluster;
  const uint32_t centre = r->centre[cluster];
  if (centre == MFA_NONE) {
    node->undecided = true;
    return true;
  }
  const bool arrives = node->end[0] % 2;
  graph->curves.polylines.at[node->end[0] / 2].doubtful |= r->unresolved_cells.at[cluster].doubtful;
  return mfa_graph_bridge(graph, arrives ? contact : centre, arrives ? centre : contact,
                          graph->curves.polylines.at[node->end[0] / 2].label, false);
}

static bool attach_all(resolution *r) {
  mfa_graph *graph = r->graph;
  memset(r->owner, 0xff, graph->curves.nodes.count * sizeof *r->owner);
  for (size_t t = 0, first_unresolved = 0; t < graph->tile_count;
       first_unresolved += graph->tiles[t++].unresolved_cells.count)
    for (size_t k = 0;
         graph->tiles[t].unresolved_cells.count > 0 && k < graph->tiles[t].nodes.count; k++) {
      const uint32_t unresolved = graph->tiles[t].nodes.at[k].unresolved;
      if (unresolved != MFA_NONE && !attach(r, (uint32_t)(graph->first_node[t] + k),
                                            r->cluster[first_unresolved + unresolved]))
        return false;
    }
  for (uint32_t k = 0; k < r->unresolved_cells.count; k++)
    if (r->centre[k] != MFA_NONE) {
      r->centre[k] = mfa_sets_find(graph->parent, r->centre[k]);
      r->owner[r->centre[k]] = k;
      graph->curves.nodes.at[r->centre[k]].alone = true;
    }
  mfa_graph_index(graph);
  return true;
}

/* Whether a polyline stays so near its arc's cluster that it is part of it. */
static bool stays_near(const resolution *r, const mfa_arc *arc, const mfa_point *points,
                       size_t count) {
  const mfa_unresolved_cell *unresolved = &r->unresolved_cells.at[r->owner[arc->node[0]]];
  mfa_box box = unresolved->box;
  if (!is_point(unresolved)) {
    mfa_span_coordinates(r->graph, mfa_node_point(&r->graph->curves.nodes.at[arc->node[0]]),
                         box.low);
    memcpy(box.high, box.low, sizeof box.low);
  }
  for (size_t k = 0; k < count; k++) {
    double at[2];
    mfa_span_coordinates(r->graph, &points[k], at);
    mfa_zero_bring_near(&r->graph->zero, box.low, at);
    if (!mfa_box_near(&box, at, is_point(unresolved) ? mfa_box_reach(&box) : MFA_POINT_SIZE))
      return false;
  }
  return true;
}

/* Gaps between a cluster's cells hold scraps of curve that lead from it back to it. */
static bool drop_scraps(resolution *r) {
  mfa_graph *graph = r->graph;
  for (size_t k = 0; k < graph->curves.arcs.count; k++) {
    mfa_arc *arc = &graph->curves.arcs.at[k];
    arc->kept =
        r->owner[arc->node[0]] == MFA_NONE || r->owner[arc->node[0]] != r->owner[arc->node[1]];
  }
  for (size_t t = 0; t <= graph->tile_count; t++)
    for (size_t k = 0; k < graph->tiles[t].polylines.count; k++) {
      const mfa_graph_polyline *listed =
          &graph->curves.polylines.at[graph->curves.first_polyline[t] + k];
      if (listed->node[0] == MFA_NONE)
        continue;
      mfa_arc *arc = &graph->curves.arcs.at[listed->arc];
      const mfa_polyline *polyline = &graph->tiles[t].polylines.at[k];
      if (!arc->kept)
        arc->kept =
            !stays_near(r, arc, graph->tiles[t].points.at + polyline->first, polyline->count);
    }
  bool dropped = false;
  for (size_t k = 0; k < graph->curves.polylines.count; k++) {
    mfa_graph_polyline *listed = &graph->curves.polylines.at[k];
    if (listed->node[0] != MFA_NONE && !graph->curves.arcs.at[listed->arc].kept) {
      for (int side = 0; side < 2; side++) {
        const uint32_t owner = r->owner[listed->node[side]];
        graph->curves.nodes.at[listed->node[side]].alone =
            owner != MFA_NONE && r->centre[owner] == listed->node[side];
      }
      listed->node[0] = MFA_NONE;
      dropped = true;
    }
  }
  return dropped;
}

/* On how many borders an unresolved cell's centre lies; -1 if h is not smooth across a knot line in
 * its reach. The edge of a mask at its centre counts as two, since it may have a corner there. */
static int count_borders(const mfa_zero *zero, const mfa_unresolved_cell *unresolved) {
  const double reach = is_corner(unresolved) ? 0 : mfa_box_reach(&unresolved->box);
  const size_t span[2] = {unresolved->span[0], unresolved->span[1]};
  int borders = 0;
  mfa_box around;
  for (int a = 0; a < 2; a++) {
    const mfa_spans *spans = mfa_zero_axis(zero, a);
    const double line = mfa_max(ceil(unresolved->box.low[a] - reach), 0);
    around.low[a] = unresolved->centre[a] - CORNER_SIZE - (double)span[a];
    around.high[a] = unresolved->centre[a] + CORNER_SIZE - (double)span[a];
    if (line > unresolved->box.high[a] + reach)
      continue;
    if (!spans->periodic && (line == 0 || line == (double)spans->count))
      borders += unresolved->centre[a] == line;
    else if (zero->continuity[a][(size_t)line] != MFA_SMOOTH && !is_corner(unresolved))
      return -1;
  }
  return mfa_zero_cover(zero, span, &around).cover == MFA_COVER_SOME ? 2 : borders;
}

/* The closest bound there is, so that a tie does not depend on the cells that led to it. */
static double roundoff_at_centre(const mfa_graph *graph, const mfa_unresolved_cell *unresolved) {
  const mfa_zero *zero = &graph->zero;
  if (!zero->rules->local_roundoff)
    return unresolved->roundoff;
  mfa_span span;
  span.index[0] = span.index[1] = SIZE_MAX;
  mfa_zero_probe(zero, graph->levels[unresolved->level], unresolved->centre, &span);
  mfa_span_build(zero, &span);
  double at[2];
  mfa_span_within(zero, &span, unresolved->centre, at);
  return mfa_min(unresolved->roundoff, mfa_span_local_roundoff(zero, &span, at, at)) *
         (zero->rules->weight ? zero->rules->weight(zero, &span, at) : 1);
}

/* A point is decided if h is 0 there to within its rounding error, and has the branches that were
 * found. */
static bool is_decided(const mfa_graph *graph, const mfa_unresolved_cell *unresolved,
                       const mfa_graph_node *node) {
  const int valence = (int)node->valence, borders = count_borders(&graph->zero, unresolved);
  if (is_corner(unresolved)) /* the curve merely passes through */
    return valence == (borders ? 1 : 2) || (borders == 2 && valence == 2);
  const bool regular = graph->zero.rules->criticals == MFA_CRITICALS_CROSSED &&
                       MFA_NODE_MINIMUM <= unresolved->type && unresolved->type <= MFA_NODE_MAXIMUM;
  if (borders < 0 ||
      (!regular && mfa_node_point(node)->residual > roundoff_at_centre(graph, unresolved)))
    return false;
  const int branches = mfa_count_branches(&graph->zero, graph->levels[unresolved->level],
                                          unresolved, regular ? ROUND_HILL_ORDER : 2);
  /* One border leaves half of them, and a pair that runs along it. */
  if (borders == 1)
    return branches >= 0 && branches <= 2 * valence && valence <= branches / 2 + 1;
  return borders == 0 ? valence == branches : valence <= branches;
}

static void judge(resolution *r) {
  mfa_graph *graph = r->graph;
  for (uint32_t k = 0; k < r->unresolved_cells.count; k++) {
    if (r->cluster[k] != k)
      continue;
    mfa_graph_node *node = r->centre[k] == MFA_NONE ? NULL : &graph->curves.nodes.at[r->centre[k]];
    if (node && is_decided(graph, &r->unresolved_cells.at[k], node))
      continue;
    graph->curves.summary.undecided_cells += r->unresolved_cells.at[k].cells;
    *(node ? &graph->undecided_points : &graph->undecided_regions) += mfa_zero_owns_span(
        &graph->zero, r->unresolved_cells.at[k].span[0], r->unresolved_cells.at[k].span[1]);
    if (!node)
      continue;
    node->undecided = true;
    node->type = node->type == MFA_NODE_REGULAR ? MFA_NODE_DEGENERATE : node->type;
  }
}

static bool resolve(resolution *r) {
  mfa_graph *graph = r->graph;
  for (size_t t = 0; t < graph->tile_count; t++)
    for (size_t k = 0; k < graph->tiles[t].unresolved_cells.count; k++) {
      mfa_unresolved_cell unresolved = graph->tiles[t].unresolved_cells.at[k];
      unresolved.cells = mfa_graph_owns_tile(graph, t) ? unresolved.cells : 0;
      if (!MFA_PUSH(r->unresolved_cells, unresolved))
        return false;
    }
  if (r->unresolved_cells.count == 0)
    return true;
  if (!(r->cluster = mfa_unresolved_cluster(r->unresolved_cells.at, r->unresolved_cells.count,
                                            graph->zero.spans[0])) ||
      !MFA_NEW(r->centre, r->unresolved_cells.count) || !add_centres(r) ||
      !MFA_NEW(r->owner, graph->curves.nodes.count) || !attach_all(r))
    return false;
  /* A scrap is judged whole, whatever its labels do. */
  if (!mfa_curves_chain(&graph->curves, false))
    return false;
  if (drop_scraps(r))
    mfa_graph_index(graph);
  judge(r);
  return true;
}

bool mfa_resolve_unresolved_cells(mfa_graph *graph) {
  resolution r = {.graph = graph};
  const bool ok = resolve(&r);
  free(r.unresolved_cells.at);
  free(r.cluster);
  free(r.centre);
  free(r.owner);
  return ok;
}
