/* The labels of traced steps: read at their ends, and located on the curve where those differ. */
#include "base/numeric.h"
#include "extract/tracing/tracing.h"

#include <string.h>

#define CHANGE_LOCATED 1e-10 /* spans */
enum { MAX_ROUNDS = 48 };

typedef struct change {
  double at[2][2], value[2]; /* the bracket; entry 1 is the latest point */
  bool located;
} change;

/* One step of the Anderson-Bjorck method, for the point that was just solved. */
static void narrow(change *c, double x, double y, double value) {
  c->located = value == 0 || fabs(x - c->at[1][0]) + fabs(y - c->at[1][1]) <= CHANGE_LOCATED;
  if ((value > 0) != (c->value[1] > 0)) {
    memcpy(c->at[0], c->at[1], sizeof c->at[0]);
    c->value[0] = c->value[1];
  } else {
    const double shrink = 1 - value / c->value[1];
    c->value[0] *= shrink > 0 ? shrink : 0.5;
  }
  c->at[1][0] = x;
  c->at[1][1] = y;
  c->value[1] = value;
}

/* Uses the lane after the vertices. */
static void locate(const mfa_sweep *s, const mfa_piece *piece, int label, change *c) {
  const mfa_lanes *lanes = &s->placement->lanes;
  const size_t lane = s->placement->count;
  for (int round = 0; round < MAX_ROUNDS && !c->located; round++) {
    mfa_aim_lanes(s->zero, lanes, lane, 1, piece, c->at[1], c->at[0],
                  mfa_clamp(c->value[1] / (c->value[1] - c->value[0]), 0, 1));
    s->zero->point->solve(&s->span.evaluator, lanes, lane, lane + 1);
    s->zero->point->evaluate(&s->span.evaluator, lanes, lane, lane + 1);
    narrow(c, lanes->x[lane], lanes->y[lane], lanes->label[label][lane]);
  }
}

static void label_piece(const mfa_sweep *s, mfa_piece *piece, int label) {
  const mfa_vertex *vertices = s->graph->vertices.at;
  /* A label has no value at a critical point. */
  const uint32_t from = vertices[piece->from].type == MFA_NODE_REGULAR ? piece->from : piece->to;
  const uint32_t to = vertices[piece->to].type == MFA_NODE_REGULAR ? piece->to : from;
  const double *value = s->placement->lanes.label[label], *a = vertices[from].at,
               *b = vertices[to].at;
  piece->label |= (uint8_t)((value[from] > 0) << label);
  if ((value[from] > 0) == (value[to] > 0))
    return;
  change c = {{{a[0], a[1]}, {b[0], b[1]}}, {value[from], value[to]}, false};
  locate(s, piece, label, &c);
  mfa_span_graph_split(s->graph, piece, c.at[1][0], c.at[1][1], MFA_NODE_REGULAR)->label ^=
      (uint8_t)(1U << label);
}

bool mfa_label_steps(const mfa_sweep *s) {
  mfa_span_graph *graph = s->graph;
  mfa_placement *placement = s->placement;
  size_t evaluated = 0;
  placement->count = 0;
  for (int label = 0; label < 2; label++) {
    const size_t pieces = graph->pieces.count;
    if (!mfa_span_graph_reserve(graph, pieces) ||
        !mfa_placement_reserve(placement, graph->vertices.count + 1))
      return false;
    placement->count = graph->vertices.count;
    for (size_t k = evaluated; k < placement->count; k++) {
      placement->lanes.x[k] = graph->vertices.at[k].at[0];
      placement->lanes.y[k] = graph->vertices.at[k].at[1];
    }
    s->zero->point->evaluate(&s->span.evaluator, &placement->lanes, evaluated, placement->count);
    evaluated = placement->count;
    for (size_t k = 0; k < pieces; k++)
      label_piece(s, &graph->pieces.at[k], label);
  }
  return true;
}
