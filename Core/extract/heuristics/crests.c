/* Level crests: the curves on which the gradient vanishes, as along the top of exp(-x^2). The ridge
 * function is 0 all around one, so nothing can be proved of it. It is found by marching squares, as
 * the place where the slope along the direction of most bending changes sign. */
#include "base/numeric.h"
#include "extract/heuristics/heuristics.h"

enum { CELLS = 8 }; /* along a span */
/* In spans. The corners are shifted off the lines of symmetry, and those on the border out of the
 * domain, so that a crest along it is found. */
#define SHIFT 0.0017
#define OUTSIDE 0.05
/* Of the bending across a crest: more along it makes it a round hill. */
#define ROUND 0.1
/* In spans: a crest may rise as steeply as the field does this far beside it. */
#define LEVEL 0.05
/* In rounding errors: bending that is certain. */
enum { BENT = 16 };
enum { NEWTON_STEPS = 3 };

typedef struct segment {
  double at[2][2];  /* in span coordinates */
  uint64_t edge[2]; /* of the whole lattice, on which its ends lie */
  bool valley;
} segment;

typedef struct crest_end {
  double edge; /* the sort key, which a double holds exactly */
  uint32_t node;
} crest_end;

typedef struct marching {
  mfa_span span;
  mfa_graph *graph;
  MFA_ARRAY(segment) segments;
} marching;

bool mfa_may_have_level_crest(const mfa_zero *zero, const mfa_span *span) {
  const mfa_span_field *f = &span->field[0];
  mfa_interval slope[2];
  double change = 0;
  for (int a = 0; a < 2; a++) {
    slope[a] = zero->field_patch->range(f->derivative[a]);
    change = mfa_max(change, slope[a].high - slope[a].low);
  }
  bool near = change > BENT * mfa_max(f->roundoff[MFA_FU], f->roundoff[MFA_FV]);
  for (int a = 0; a < 2; a++)
    near &= mfa_max(slope[a].low, -slope[a].high) <= change / CELLS;
  return near;
}

/* The Hessian's eigenvalue of the greater size, and its unit vector. 0 if the other is near it. */
static double most_bending(const double jet[MFA_FUUU], double across[2]) {
  const double mean = (jet[MFA_FUU] + jet[MFA_FVV]) / 2, half = (jet[MFA_FUU] - jet[MFA_FVV]) / 2;
  const double gap = copysign(mfa_norm(half, jet[MFA_FUV]), mean);
  const bool by_x = half * gap >= 0;
  const double x = by_x ? half + gap : jet[MFA_FUV], y = by_x ? jet[MFA_FUV] : gap - half;
  const double length = mfa_max(mfa_norm(x, y), DBL_MIN);
  across[0] = x / length;
  across[1] = y / length;
  return fabs(mean - gap) < ROUND * fabs(mean + gap) ? mean + gap : 0;
}

/* The place may lie just beyond the loaded span, in a neighbour of another width. */
static void jet_at(const mfa_zero *zero, const mfa_span *span, const double at[2],
                   double jet[MFA_FUUU]) {
  double within[2];
  mfa_span_offset(zero, span, at, within);
  zero->algebra->jet(span->evaluator.power[0], within[0], within[1], jet);
}

static size_t lattice_lines(const mfa_zero *zero, int axis) {
  return CELLS * mfa_zero_axis(zero, axis)->count + !mfa_zero_axis(zero, axis)->periodic;
}

static double lattice_line(const mfa_zero *zero, int axis, size_t line) {
  const size_t spans = mfa_zero_axis(zero, axis)->count;
  if (!mfa_zero_axis(zero, axis)->periodic && (line == 0 || line == CELLS * spans))
    return line ? (double)spans + OUTSIDE : -OUTSIDE;
  return (double)line / CELLS + SHIFT * (1 + axis * sqrt(2));
}

static bool is_known(const mfa_zero *zero, const double at[2]) {
  return mfa_zero_holds(zero, (double[]){mfa_spans_parameter(mfa_zero_axis(zero, 0), at[0]),
                                         mfa_spans_parameter(mfa_zero_axis(zero, 1), at[1])});
}

/* The gradient also vanishes at the rim of a plateau, but the field does not turn back there. */
static bool is_crest(const mfa_zero *zero, const segment *found, const double across[2],
                     double bending) {
  mfa_span span;
  span.index[0] = span.index[1] = SIZE_MAX;
  for (int side = -1; side <= 1; side++) {
    double at[2], jet[MFA_FUUU];
    for (int a = 0; a < 2; a++)
      at[a] = (found->at[0][a] + found->at[1][a]) / 2 + side * across[a] / CELLS;
    mfa_zero_probe(zero, 0, at, &span);
    jet_at(zero, &span, at, jet);
    const double rise =
        (jet[MFA_FU] * across[0] + jet[MFA_FV] * across[1]) * (bending > 0 ? side : -side);
    if (side
            ? rise <= BENT * mfa_max(span.field[0].roundoff[MFA_FU], span.field[0].roundoff[MFA_FV])
            : fabs(jet[MFA_FU] * across[1] - jet[MFA_FV] * across[0]) > LEVEL * fabs(bending))
      return false;
  }
  return true;
}

static bool march_cell(marching *m, size_t i, size_t j) {
  const mfa_zero *zero = &m->graph->zero;
  const double *roundoff = m->span.field[0].roundoff;
  double corner[4][2], slope[4], jet[MFA_FUUU], across[2];
  for (size_t k = 0; k < 4; k++) {
    corner[k][0] = lattice_line(zero, 0, i + k % 2);
    corner[k][1] = lattice_line(zero, 1, j + k / 2);
  }
  const double middle[2] = {(corner[0][0] + corner[3][0]) / 2, (corner[0][1] + corner[3][1]) / 2};
  jet_at(zero, &m->span, middle, jet);
  const double bending = most_bending(jet, across);
  if (fabs(bending) <= BENT * mfa_max(roundoff[MFA_FUU], roundoff[MFA_FVV]) ||
      mfa_norm(jet[MFA_FU], jet[MFA_FV]) > 2 * fabs(bending) / CELLS || !is_known(zero, middle))
    return true;
  for (size_t k = 0; k < 4; k++) {
    jet_at(zero, &m->span, corner[k], jet);
    slope[k] = jet[MFA_FU] * across[0] + jet[MFA_FV] * across[1];
  }
  segment found = {.valley = bending > 0};
  size_t ends = 0;
  for (size_t side = 0; side < 4; side++) {
    const size_t axis = side / 2, from = side % 2 << (1 - axis), to = from + axis + 1;
    if ((slope[from] > 0) == (slope[to] > 0) || ++ends > 2)
      continue;
    const double t = slope[from] / (slope[from] - slope[to]);
    for (int a = 0; a < 2; a++)
      found.at[ends - 1][a] = mfa_spans_confine(
          mfa_zero_axis(zero, a), corner[from][a] + t * (corner[to][a] - corner[from][a]));
    found.edge[ends - 1] = 2 * ((j + from / 2) % lattice_lines(zero, 1) * lattice_lines(zero, 0) +
                                (i + from % 2) % lattice_lines(zero, 0)) +
                           axis;
  }
  return ends != 2 || !is_crest(zero, &found, across, bending) || MFA_PUSH(m->segments, found);
}

static bool march_span(marching *m, size_t index) {
  const mfa_zero *zero = &m->graph->zero;
  const size_t i = index % mfa_zero_axis(zero, 0)->count, j = index / mfa_zero_axis(zero, 0)->count;
  mfa_span_load(zero, i, j, 0, &m->span);
  mfa_span_differentiate(zero, &m->span);
  if (!mfa_may_have_level_crest(zero, &m->span))
    return true;
  mfa_span_prepare(zero, &m->span);
  for (size_t k = 0; k < (size_t)CELLS * CELLS; k++)
    if (!march_cell(m, CELLS * i + k % CELLS, CELLS * j + k / CELLS))
      return false;
  return true;
}

/* Moves a point onto the crest, and gives it the bending there as its strength. */
static void settle_point(marching *m, mfa_point *point) {
  const mfa_zero *zero = &m->graph->zero;
  double at[2], start[2], jet[MFA_FUUU], across[2];
  mfa_span_coordinates(m->graph, point, start);
  at[0] = start[0], at[1] = start[1];
  mfa_probe probe;
  for (int step = 0;; step++) {
    probe = mfa_zero_probe(zero, 0, at, &m->span);
    jet_at(zero, &m->span, at, jet);
    const double bending = most_bending(jet, across);
    const double by = (jet[MFA_FU] * across[0] + jet[MFA_FV] * across[1]) / bending;
    if (step == NEWTON_STEPS || !(fabs(by) < OUTSIDE))
      break;
    for (int a = 0; a < 2; a++) { /* one on the border stays there */
      const mfa_spans *spans = mfa_zero_axis(zero, a);
      if (spans->periodic || (start[a] != 0 && start[a] != (double)spans->count))
        at[a] = mfa_spans_confine(spans, at[a] - by * across[a]);
    }
  }
  const mfa_metric *metric = &m->span.evaluator.metric;
  *point = (mfa_point){{mfa_spans_parameter(mfa_zero_axis(zero, 0), at[0]),
                        mfa_spans_parameter(mfa_zero_axis(zero, 1), at[1])},
                       probe.value[0],
                       (float)fabs(probe.h),
                       (float)fabs(metric->xx * jet[MFA_FUU] + 2 * metric->xy * jet[MFA_FUV] +
                                   metric->yy * jet[MFA_FVV])};
}

static bool add_segments(marching *m, crest_end *ends) {
  mfa_graph *graph = m->graph;
  mfa_tile *tile = &graph->tiles[graph->tile_count];
  const size_t count = 2 * m->segments.count, first_polyline = tile->polylines.count;
  for (size_t k = 0; k < count; k++) {
    const segment *s = &m->segments.at[k / 2];
    const uint32_t node = mfa_graph_add_node(graph, s->at[k % 2], 0, MFA_NODE_REGULAR);
    if (node == MFA_NONE)
      return false;
    graph->curves.nodes.at[node].alone = false;
    settle_point(m, &tile->points.at[graph->curves.nodes.at[node].point]);
    ends[k] = (crest_end){(double)s->edge[k % 2], node};
  }
  const uint32_t first_node = ends[0].node;
  qsort(ends, count, sizeof *ends, mfa_compare_doubles);
  for (size_t k = 1; k < count; k++)
    if (ends[k].edge == ends[k - 1].edge)
      mfa_graph_merge(graph, ends[k - 1].node, ends[k].node);
  for (uint32_t k = 0; k < m->segments.count; k++)
    if (!mfa_graph_bridge(graph, first_node + 2 * k, first_node + 2 * k + 1,
                          m->segments.at[k].valley ? graph->zero.rules->label_of_minimum : 0,
                          false))
      return false;
  for (size_t k = first_polyline; k < tile->polylines.count; k++) {
    mfa_polyline *polyline = &tile->polylines.at[k];
    for (uint32_t inner = 1; inner + 1 < polyline->count; inner++)
      settle_point(m, &tile->points.at[polyline->first + inner]);
    mfa_polyline_measure(&graph->zero, tile->points.at, polyline);
    polyline->certified = false;
    graph->has_level_crests |= mfa_graph_owns_polyline(graph, graph->tile_count, k);
  }
  mfa_graph_index(graph);
  return true;
}

bool mfa_draw_level_crests(mfa_graph *graph, mfa_ids *spans) {
  marching m = {.graph = graph};
  bool ok = true;
  for (size_t t = 0; t < graph->tile_count; t++)
    for (size_t k = 0; ok && k < graph->tiles[t].level_spans.count; k++)
      ok = MFA_PUSH(*spans, graph->tiles[t].level_spans.at[k]);
  for (size_t k = 0; ok && k < spans->count; k++)
    ok = march_span(&m, spans->at[k]);
  crest_end *ends = NULL;
  m.span.index[0] = SIZE_MAX; /* it may not be prepared */
  if (ok && m.segments.count > 0)
    ok = MFA_NEW(ends, 2 * m.segments.count) &&
         mfa_graph_reserve_nodes(graph, 2 * m.segments.count) && add_segments(&m, ends);
  free(ends);
  free(m.segments.at);
  return ok;
}
