/* The certified method on one span, whose edges are decided. */
#include "extract/certified/certified.h"
#include "extract/certified/steps.h"
#include "extract/heuristics/heuristics.h"

/* Points this close hold the curve in boxes that are tight enough to bound its labels on. */
static const mfa_drawing DRAWING = {
    .classify = mfa_classify_pieces, .label_steps = 8, .polish = true, .certified = true};

/* Labels the unresolved cells, and ties the vertices on them to them. */
static bool add_unresolved_cells(mfa_sweep *s) {
  mfa_span_graph *graph = s->graph;
  for (size_t k = 0; k < graph->unresolved_cells.count; k++) {
    mfa_unresolved_cell unresolved = graph->unresolved_cells.at[k];
    for (size_t v = 0; v < graph->vertices.count; v++) {
      const mfa_vertex *vertex = &graph->vertices.at[v];
      if (vertex->contact && vertex->node != MFA_NONE &&
          mfa_box_near(&unresolved.box, vertex->at, MFA_SAME_POINT))
        s->tile->nodes.at[vertex->node].unresolved = (uint32_t)s->tile->unresolved_cells.count;
    }
    unresolved.doubtful =
        s->zero->rules->class_bits && mfa_is_doubtful_unresolved(graph, &unresolved.box);
    mfa_describe_unresolved(s->zero, &s->span, graph, &unresolved);
    mfa_unresolved_place(&unresolved, s->span.index, s->level_index);
    if (!MFA_PUSH(s->tile->unresolved_cells, unresolved))
      return false;
  }
  return true;
}

static void find_criticals(mfa_sweep *s) {
  s->graph->failed |= !mfa_find_criticals(s->zero, &s->span, 0, &s->graph->criticals);
}

static mfa_cell whole_span(mfa_sweep *s, mfa_edge *const edges[2][2], double roundoff) {
  mfa_cell cell = {
      .box = MFA_WHOLE_SPAN, .sign = edges[0][0]->sign, .rows = 1, .roundoff = roundoff};
  for (int side = 0; side < 4; side++) {
    const int axis = side / 2, end = side % 2;
    const mfa_edge *edge = edges[axis][end];
    cell.side[axis][end] =
        (mfa_side){(uint32_t)s->graph->vertices.count, (uint32_t)edge->count, edge->roundoff};
    for (int k = 0; k < edge->count; k++) {
      const uint32_t vertex = mfa_span_graph_vertex(s->graph, axis ? edge->at[k] : end,
                                                    axis ? end : edge->at[k], MFA_NODE_REGULAR);
      s->graph->vertices.at[vertex].node = edge->node + (uint32_t)k;
    }
  }
  return cell;
}

bool mfa_draw_monotone(mfa_sweep *s, mfa_edge *const edges[2][2], int axis, int slope) {
  mfa_span_graph_clear(s->graph);
  if (!mfa_span_graph_reserve(s->graph, 4 * (size_t)MFA_MAX_ROOTS))
    return false;
  const mfa_cell cell = whole_span(s, edges, 0);
  mfa_pair_monotone(s->graph, &cell, axis, slope, INFINITY);
  mfa_span_prepare(s->zero, &s->span);
  s->tile->counts.spans++, s->tile->counts.drawn_spans++;
  return mfa_sweep_draw(s, &DRAWING);
}

bool mfa_certify_span(mfa_sweep *s, mfa_edge *const edges[2][2], double *stack,
                      bool partly_masked) {
  const mfa_zero *zero = s->zero;
  mfa_span_graph *graph = s->graph;
  mfa_span_graph_clear(graph);
  double roundoff = s->span.roundoff;
  int crossings = 0;
  for (int side = 0; side < 4; side++) {
    roundoff = mfa_max(roundoff, edges[side / 2][side % 2]->roundoff);
    crossings += edges[side / 2][side % 2]->count;
  }
  const mfa_interval range = zero->patch->range(s->span.h);
  const double largest = mfa_max(range.high, -range.low);
  const bool flat = largest <= mfa_flat_limit(zero, roundoff);
  s->tile->counts.spans++;
  if (crossings == 0 && mfa_excludes_zero(range, roundoff))
    return flat || mfa_weigh_span(s, largest);
  if (!mfa_span_graph_reserve(graph, 4 * (size_t)MFA_MAX_ROOTS))
    return false;
  mfa_cell cell = whole_span(s, edges, roundoff);
  cell.even_roundoff = s->span.even_roundoff;
  cell.may_be_masked = partly_masked;
  s->tile->counts.flat_spans += flat;
  if (flat && zero->rules->has_level_crests && mfa_may_have_level_crest(zero, &s->span) &&
      !MFA_PUSH(s->tile->level_spans,
                (uint32_t)(s->span.index[1] * mfa_zero_axis(zero, 0)->count + s->span.index[0])))
    return false;

  mfa_span_prepare(zero, &s->span);
  const mfa_critical_role role = zero->rules->criticals;
  if (role == MFA_CRITICALS_CROSSED && !flat)
    find_criticals(s);
  mfa_subdivide(zero, &s->span, cell, stack, graph);
  if (mfa_side_roundoff(&cell, 0) > 0)
    mfa_mark_creased_corners(zero, &s->span, graph);
  if (role == MFA_CRITICALS_PASSED && !flat) {
    mfa_insert_criticals(s);
  } else if (role == MFA_CRITICALS_SINGULAR && !flat && graph->unresolved_cells.count > 0) {
    mfa_span_differentiate(zero, &s->span);
    find_criticals(s);
  }
  return !graph->failed && (flat || mfa_weigh_span(s, largest)) &&
         (graph->pieces.count == 0 || (mfa_sweep_draw(s, &DRAWING) && mfa_note_twins(s))) &&
         add_unresolved_cells(s);
}
