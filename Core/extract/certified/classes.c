/* Gives the pieces of a span their labels. */
#include "extract/certified/steps.h"

/* Where nothing is proved, labels are read this often in a span, whatever the step. */
#define READINGS 16.0

/* Whether a box may reach the strip and the bracket that hold a piece. Its centre is put at `at`.
 */
static inline bool may_meet(const mfa_span_graph *graph, const mfa_piece *piece, const mfa_box *box,
                            double at[2]) {
  const double *low = piece->bracket.low, *high = piece->bracket.high, size = mfa_box_size(box);
  for (int a = 0; a < 2; a++)
    at[a] = (box->low[a] + box->high[a]) / 2;
  const double distance = mfa_distance_to_piece(graph, piece, at);
  if (piece->sway < INFINITY) /* its bracket is a cell's sides */
    return distance <= size;
  return distance <=
         size * mfa_max(mfa_max(mfa_norm(low[1], low[2]), mfa_norm(high[1], high[2])), 1);
}

/* Keeps a piece's cuts in order. One that is within `margin` of an end or of another is left to
 * that. */
static void add_cut(mfa_span_graph *graph, uint32_t index, const double at[2], double margin) {
  const mfa_piece *piece = &graph->pieces.at[index];
  const double from = mfa_across_strip(piece, graph->vertices.at[piece->from].at);
  const double width = mfa_across_strip(piece, graph->vertices.at[piece->to].at) - from;
  const mfa_cut cut = {(mfa_across_strip(piece, at) - from) / width, {at[0], at[1]}, index};
  if (!(mfa_min(cut.t, 1 - cut.t) * fabs(width) > margin))
    return;
  size_t k = graph->cuts.count;
  for (; k > 0 && graph->cuts.at[k - 1].piece == index; k--)
    if (fabs((graph->cuts.at[k - 1].t - cut.t) * width) <= margin)
      return;
  if (!MFA_RESERVE(graph->cuts, 1)) {
    graph->failed = true;
    return;
  }
  mfa_cut *cuts = graph->cuts.at;
  for (k = graph->cuts.count++; k > 0 && cuts[k - 1].piece == index && cuts[k - 1].t > cut.t; k--)
    cuts[k] = cuts[k - 1];
  cuts[k] = cut;
}

/* A cut at which no label changes does no harm, so a piece takes every one that it might need. */
static void plan_cuts(mfa_span_graph *graph, uint32_t index) {
  mfa_piece *piece = &graph->pieces.at[index];
  double at[2];
  for (int label = 0; label < 2; label++)
    for (size_t k = 0; k < graph->changes[label].count; k++) {
      const mfa_box *box = &graph->changes[label].at[k].box;
      if (!may_meet(graph, piece, box, at))
        continue;
      if (mfa_box_size(box) > MFA_TINY)
        piece->doubtful = true;
      else
        add_cut(graph, index, at, mfa_max(mfa_box_size(box) / 2, MFA_SAME_POINT));
    }
  for (size_t k = 0; k < graph->doubts.count; k++)
    piece->doubtful |= may_meet(graph, piece, &graph->doubts.at[k].box, at);
  const int parts = piece->doubtful ? (int)(READINGS * mfa_chord(graph, piece)) + 1 : 0;
  const double *a = graph->vertices.at[piece->from].at, *b = graph->vertices.at[piece->to].at;
  for (int k = 1; k < parts; k++)
    add_cut(graph, index,
            (double[]){a[0] + (b[0] - a[0]) * k / parts, a[1] + (b[1] - a[1]) * k / parts},
            MFA_SAME_POINT);
}

/* Starts a probe for each piece that there will be, and after those the cuts. A piece whose label
 * is proved to be constant is probed at one of its own points, which needs no more solving. Returns
 * whether any does. */
static bool aim(const mfa_sweep *s, size_t lane) {
  const mfa_span_graph *graph = s->graph;
  const mfa_lanes *lanes = &s->placement->lanes;
  const mfa_cut *cuts = graph->cuts.at;
  const size_t count = graph->cuts.count;
  bool unsolved = count > 0;
  for (size_t k = 0, next = 0; k < graph->pieces.count; k++) {
    const mfa_piece *piece = &graph->pieces.at[k];
    const mfa_route *route = &s->placement->routes.at[k];
    while (next < count && cuts[next].piece < k)
      next++;
    const double *from = graph->vertices.at[piece->from].at, *to = graph->vertices.at[piece->to].at;
    const size_t middle = route->first + route->run / 2;
    double own[2];
    if (next < count && cuts[next].piece == k) {
      to = cuts[next].at;
    } else if (route->run > 2 && !piece->doubtful) {
      own[0] = lanes->x[middle];
      own[1] = lanes->y[middle];
      from = to = own;
    }
    unsolved |= from != own;
    mfa_aim_lane(lanes, lane++, piece, from, to);
  }
  for (size_t k = 0; k < count; k++) {
    const mfa_piece *piece = &graph->pieces.at[cuts[k].piece];
    mfa_aim_lane(lanes, lane++, piece, cuts[k].at,
                 k + 1 < count && cuts[k + 1].piece == cuts[k].piece
                     ? cuts[k + 1].at
                     : graph->vertices.at[piece->to].at);
  }
  for (size_t k = 0; k < count; k++)
    mfa_aim_lane(lanes, lane++, &graph->pieces.at[cuts[k].piece], cuts[k].at, cuts[k].at);
  return unsolved;
}

/* No change was looked for there, and rounding may have put a place on either side of the point. */
static bool is_beside_singular(const mfa_span_graph *graph, const double at[2]) {
  bool beside = false;
  for (size_t k = 0; k < graph->criticals.points.count; k++) {
    const mfa_critical *critical = &graph->criticals.points.at[k];
    beside |= mfa_norm(at[0] - critical->at[0], at[1] - critical->at[1]) <=
              mfa_max(MFA_BESIDE_SINGULAR / 2, MFA_ON_PIECE * critical->radius);
  }
  for (size_t k = 0; k < graph->unresolved_cells.count; k++)
    beside |= mfa_box_size(&graph->unresolved_cells.at[k].box) <= MFA_TINY &&
              mfa_box_near(&graph->unresolved_cells.at[k].box, at, MFA_BESIDE_SINGULAR / 2);
  return beside;
}

static bool is_at_change(const mfa_span_graph *graph, const double at[2]) {
  bool near = false;
  for (int label = 0; label < 2; label++)
    for (size_t k = 0; k < graph->changes[label].count; k++) {
      const mfa_box *box = &graph->changes[label].at[k].box;
      near |= mfa_box_near(box, at, mfa_max(mfa_box_reach(box), MFA_SAME_POINT));
    }
  return near;
}

static bool is_steady(const mfa_span_graph *graph, const double at[2]) {
  bool steady = false;
  for (size_t k = 0; k < graph->criticals.points.count; k++) {
    const mfa_critical *critical = &graph->criticals.points.at[k];
    steady |= fabs(at[0] - critical->at[0]) < critical->steady.x &&
              fabs(at[1] - critical->at[1]) < critical->steady.y;
  }
  return steady;
}

static void read_label(const mfa_span_graph *graph, const mfa_lanes *lanes, size_t lane,
                       mfa_piece *piece) {
  const double at[2] = {lanes->x[lane], lanes->y[lane]};
  const bool tiny = mfa_chord(graph, piece) <= MFA_TINY, beside = is_beside_singular(graph, at);
  piece->label = (uint8_t)mfa_label_at(lanes, lane);
  piece->unknown = (uint8_t)((lanes->label[0][lane] == 0) | (lanes->label[1][lane] == 0) << 1);
  piece->inherits = beside ? 3 : piece->unknown;
  /* Elsewhere, many short pieces could hand a label on from beyond a change. */
  piece->doubtful |=
      piece->inherits && !(tiny && (beside || is_at_change(graph, at))) && !is_steady(graph, at);
}

bool mfa_classify_pieces(mfa_sweep *s) {
  mfa_span_graph *graph = s->graph;
  mfa_placement *placement = s->placement;
  const mfa_enclosure enclosure = mfa_span_enclosure(s->zero, &s->span);
  mfa_find_changes(s, &enclosure);
  graph->cuts.count = 0;
  for (uint32_t k = 0; k < graph->pieces.count; k++)
    plan_cuts(graph, k);
  const size_t cuts = graph->cuts.count, pieces = graph->pieces.count + cuts,
               first = placement->count;
  if (graph->failed || !mfa_placement_reserve(placement, pieces + cuts))
    return false;
  const bool unsolved = aim(s, first);
  placement->count += pieces + cuts;
  if (unsolved)
    s->zero->point->solve(&s->span.evaluator, &placement->lanes, first, placement->count);
  s->zero->point->classify(&s->span.evaluator, &enclosure, &placement->lanes, first,
                           first + pieces);
  if (!mfa_place_cuts(s->zero, &s->span, graph, first + pieces, placement))
    return false;
  for (size_t k = 0; k < pieces; k++)
    read_label(graph, &placement->lanes, first + k, &graph->pieces.at[k]);
  return true;
}

bool mfa_is_doubtful_unresolved(const mfa_span_graph *graph, const mfa_box *box) {
  const mfa_unresolved_cells *lists[] = {&graph->changes[0], &graph->changes[1], &graph->doubts};
  bool met = graph->pieces.count == 0; /* and so there was no search */
  for (size_t list = 0; list < 3; list++)
    for (size_t k = 0; k < lists[list]->count; k++)
      met |= mfa_box_gap(box, &lists[list]->at[k].box) <= 0;
  return met && mfa_box_size(box) > MFA_TINY;
}
