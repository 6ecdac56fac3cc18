/* The rim follows a lattice, whose lines are the knots and the edges of the masks. */
#include "extract/graph/rim.h"

#include "features/zero/span.h"

/* Of a cell: how far inside the sign of h is taken, which may vanish on the rim itself. */
#define INSIDE 1e-3

/* A curve's end on an edge of the lattice. */
typedef struct stop {
  double key[4]; /* the axis across the edge, its line, its cell along that, and the parameter */
  uint32_t node;
} stop;
enum { ALONG = 3 };

typedef struct lattice {
  const mfa_graph *graph;
  const int32_t *surplus;
  MFA_ARRAY(double) lines[2];
  ptrdiff_t first[2], end[2]; /* of this rank's cells */
  MFA_ARRAY(stop) stops;
  mfa_span span;
} lattice;

static bool list_lines(lattice *l, size_t axis) {
  const mfa_zero *zero = &l->graph->zero;
  const mfa_spans *spans = mfa_zero_axis(zero, (int)axis);
  const double *breaks = spans->breaks, same = MFA_SAME_KNOT * mfa_spans_extent(spans);
  bool ok = true;
  for (size_t k = 0; k <= spans->count; k++)
    ok = ok && MFA_PUSH(l->lines[axis], breaks[k]);
  for (int which = 0; which < 2; which++) {
    const mfa_field *field = zero->field[which];
    for (size_t k = 1; field->mask.valid && k < field->mask.count[axis]; k++) {
      const double t = mfa_carry(field, zero->field[0], axis, field->mask.from[axis][k]);
      const double *around = breaks + mfa_search(breaks, spans->count, t);
      if (t > around[0] + same && t < around[1] - same)
        ok = ok && MFA_PUSH(l->lines[axis], t);
    }
  }
  if (!ok)
    return false;
  double *at = l->lines[axis].at;
  qsort(at, l->lines[axis].count, sizeof *at, mfa_compare_doubles);
  size_t count = 1;
  for (size_t k = 1; k < l->lines[axis].count; k++)
    if (at[k] > at[count - 1] + same)
      at[count++] = at[k];
  l->lines[axis].count = count;
  const mfa_extent *own = &mfa_zero_subdomain(zero)->own;
  l->first[axis] = (ptrdiff_t)mfa_search(at, count, breaks[own->first[axis]]);
  l->end[axis] =
      (ptrdiff_t)mfa_search(at, count, breaks[mfa_min_size(own->end[axis], spans->count)]);
  return true;
}

/* Of the cell that is a step away from one, along an axis. */
static bool is_known(const lattice *l, const ptrdiff_t cell[2], int axis, ptrdiff_t step) {
  double at[2];
  for (int a = 0; a < 2; a++) {
    const ptrdiff_t count = (ptrdiff_t)l->lines[a].count - 1;
    ptrdiff_t k = cell[a] + (a == axis ? step : 0);
    if (mfa_zero_axis(&l->graph->zero, a)->periodic)
      k = k < 0 ? count - 1 : k == count ? 0 : k;
    if (k < 0 || k >= count)
      return false;
    at[a] = (l->lines[a].at[k] + l->lines[a].at[k + 1]) / 2;
  }
  return mfa_zero_holds(&l->graph->zero, at);
}

/* An end belongs to the nearest edge of its cell that is on the rim, if any is. */
static bool add_stop(lattice *l, uint32_t node) {
  const double *at = mfa_node_point(&l->graph->curves.nodes.at[node])->at;
  ptrdiff_t cell[2];
  for (int a = 0; a < 2; a++)
    cell[a] = (ptrdiff_t)mfa_search(l->lines[a].at, l->lines[a].count - 1, at[a]);
  double nearest = INFINITY;
  stop found = {.node = node};
  for (int side = 0; side < 4; side++) {
    const int a = side / 2, is_high = side % 2;
    const double *line = l->lines[a].at + cell[a];
    const double distance = fabs(at[a] - line[is_high]) / (line[1] - line[0]);
    if (distance < nearest && is_known(l, cell, a, 0) != is_known(l, cell, a, 2 * is_high - 1)) {
      nearest = distance;
      found = (stop){{a, (double)(cell[a] + is_high), (double)cell[1 - a], at[1 - a]}, node};
    }
  }
  return nearest == INFINITY || MFA_PUSH(l->stops, found);
}

static int compare_stops(const void *a, const void *b) { return mfa_compare_runs(a, b, ALONG + 1); }

/* Loads the span of a piece, and gives h just inside its middle. */
static double probe_beside(lattice *l, const mfa_rim_piece *piece, const double inward[2]) {
  double at[2];
  for (int a = 0; a < 2; a++)
    at[a] = mfa_spans_coordinate(mfa_zero_axis(&l->graph->zero, a),
                                 (piece->at[0][a] + piece->at[1][a]) / 2 + inward[a]);
  return mfa_zero_probe(&l->graph->zero, 0, at, &l->span).h;
}

/* Evaluates the fields at a vector of that piece's steps. */
static void evaluate(const lattice *l, const mfa_rim_piece *piece, size_t first, size_t steps,
                     const mfa_lanes *lanes) {
  const mfa_evaluator *e = &l->span.evaluator;
  for (int a = 0; a < 2; a++) {
    const double from = (piece->at[0][a] - e->origin[a]) / e->width[a],
                 step = (piece->at[1][a] - piece->at[0][a]) / e->width[a] / (double)steps;
    for (size_t k = 0; k < MFA_MAX_WIDTH; k++)
      (a ? lanes->y : lanes->x)[k] = from + (double)mfa_min_size(first + k, steps) * step;
  }
  l->graph->zero.point->evaluate(e, lanes, 0, MFA_MAX_WIDTH);
}

/* Each pair of steps is taken as a parabola. A curve has h positive on its left, so the rim is
 * positive from where one arrives, and up to where one leaves. */
static void measure(lattice *l, int along, const double inward[2], mfa_rim_piece *piece) {
  const size_t steps = 2 + 2 * mfa_lines_per_span(mfa_zero_axis(&l->graph->zero, along));
  const bool is_positive = probe_beside(l, piece, inward) > 0;
  _Alignas(64) double buffer[MFA_LANE_ARRAYS * MFA_MAX_WIDTH];
  const mfa_lanes lanes = mfa_lanes_in(buffer, MFA_MAX_WIDTH);
  double last[3][2] = {{0}};
  for (size_t k = 0; k <= steps; k++) {
    if (k % MFA_MAX_WIDTH == 0)
      evaluate(l, piece, k, steps, &lanes);
    const uint32_t end = k == 0 ? piece->node[0] : k == steps ? piece->node[1] : MFA_NONE;
    double *values = last[k == 0 ? 0 : 2 - k % 2];
    if (end == MFA_NONE) {
      values[0] = lanes.value[0][k % MFA_MAX_WIDTH], values[1] = lanes.value[1][k % MFA_MAX_WIDTH];
    } else {
      const mfa_graph_node *node = &l->graph->curves.nodes.at[end];
      mfa_values_at(mfa_node_tile(node), node->point, values);
    }
    if (k == 0 || k == steps)
      memcpy(piece->values[k > 0], values, sizeof *last);
    if (k > 0 && k % 2 == 0) {
      piece->swept += (4 * (mfa_swept(last[0], last[1]) + mfa_swept(last[1], last[2])) -
                       mfa_swept(last[0], last[2])) /
                      3;
      memcpy(last[0], last[2], sizeof *last);
    }
  }
  piece->is_positive = piece->node[0] != MFA_NONE   ? l->surplus[piece->node[0]] > 0
                       : piece->node[1] != MFA_NONE ? l->surplus[piece->node[1]] < 0
                                                    : is_positive;
}

static bool add_edge(lattice *l, const ptrdiff_t cell[2], int a, int is_high, mfa_rim *rim) {
  const double *across = l->lines[a].at + cell[a], *along = l->lines[1 - a].at + cell[1 - a];
  const double key[] = {a, (double)(cell[a] + is_high), (double)cell[1 - a]};
  size_t next = 0;
  for (size_t end = l->stops.count; next < end;) {
    const size_t middle = (next + end) / 2;
    if (mfa_compare_runs(l->stops.at[middle].key, key, ALONG) < 0)
      next = middle + 1;
    else
      end = middle;
  }
  double inward[2] = {0};
  inward[a] = INSIDE * (across[!is_high] - across[is_high]);
  const int low = is_high == a; /* the end of a piece that has the lower parameter */
  for (stop from = {{[ALONG] = along[0]}, MFA_NONE}, to;; from = to) {
    const bool is_last =
        next == l->stops.count || mfa_compare_runs(l->stops.at[next].key, key, ALONG) != 0;
    to = is_last ? (stop){{[ALONG] = along[1]}, MFA_NONE} : l->stops.at[next++];
    mfa_rim_piece piece = {0};
    piece.at[0][a] = piece.at[1][a] = across[is_high];
    piece.at[low][1 - a] = from.key[ALONG], piece.at[!low][1 - a] = to.key[ALONG];
    piece.node[low] = from.node, piece.node[!low] = to.node;
    measure(l, 1 - a, inward, &piece);
    if (!MFA_PUSH(*rim, piece))
      return false;
    if (is_last)
      return true;
  }
}

static bool walk(lattice *l, mfa_rim *rim) {
  const mfa_zero *zero = &l->graph->zero;
  const bool has_mask = zero->field[0]->mask.valid || zero->field[1]->mask.valid;
  ptrdiff_t cell[2];
  for (cell[1] = l->first[1]; cell[1] < l->end[1]; cell[1]++) {
    const bool is_inner = !has_mask && cell[1] > l->first[1] && cell[1] + 1 < l->end[1];
    const ptrdiff_t skipped = is_inner ? l->end[0] - l->first[0] - 2 : 0;
    for (cell[0] = l->first[0]; cell[0] < l->end[0]; cell[0] += 1 + (skipped > 0 ? skipped : 0))
      for (int side = is_known(l, cell, 0, 0) ? 0 : 4; side < 4; side++)
        if (!is_known(l, cell, side / 2, 2 * (side % 2) - 1) &&
            !add_edge(l, cell, side / 2, side % 2, rim))
          return false;
  }
  return true;
}

bool mfa_find_rim(const mfa_graph *graph, const int32_t *surplus, mfa_rim *rim) {
  lattice l = {graph, surplus, .span.index = {SIZE_MAX, SIZE_MAX}};
  bool ok = list_lines(&l, 0) && list_lines(&l, 1);
  for (uint32_t k = 0; ok && k < graph->curves.nodes.count; k++)
    ok = surplus[k] == 0 || graph->curves.nodes.at[k].shared || add_stop(&l, k);
  if (l.stops.count > 0)
    qsort(l.stops.at, l.stops.count, sizeof *l.stops.at, compare_stops);
  ok = ok && walk(&l, rim);
  free(l.lines[0].at), free(l.lines[1].at), free(l.stops.at);
  return ok;
}
