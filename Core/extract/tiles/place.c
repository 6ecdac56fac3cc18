#include "extract/tiles/place.h"

#include "base/numeric.h"

#include <string.h>

/* A vertex comes from h's patch, whose rounding is that of the whole span. One that is further
 * than this from the curve, in spans, is corrected from the fields, by no more than the second. */
#define POLISH_FROM 1e-12
#define POLISH_UP_TO 1e-4
/* The sine of an angle at which a curve all but runs along an edge. */
#define ALONG_EDGE 1e-3
/* A critical point has no strength of its own, so a point is put this far from it, in spans. */
#define BESIDE_CRITICAL 1e-4
/* Points are first spaced this much closer than they must be, so that few gaps are left. */
#define SPARE 1.04
enum { MAX_ROUNDS = 48 };
/* A bend may be all at one end of a segment, so it is divided no further than this at a time. */
enum { MOST_PARTS = 3 };

typedef struct placing {
  const mfa_zero *zero;
  const mfa_span *span;
  const mfa_span_graph *graph;
  mfa_placement *out;
  bool by_bend;
} placing;

static bool grow(mfa_placement *p, size_t needed) {
  /* An odd multiple of the vector width keeps the arrays from sharing cache sets. */
  const size_t capacity = (mfa_max_size(2 * needed, 256) + 15) / 16 * 16,
               stride = capacity + MFA_MAX_WIDTH;
  double *storage = mfa_allocate(stride + 1, MFA_LANE_ARRAYS * sizeof *storage + sizeof *p->next);
  if (!storage)
    return false;
  double *buffer = mfa_align(storage);
  uint32_t *next = (uint32_t *)(buffer + MFA_LANE_ARRAYS * stride);
  if (p->count > 0) {
    for (size_t k = 0; k < MFA_LANE_ARRAYS; k++)
      memcpy(buffer + k * stride, p->lanes.x + k * (p->capacity + MFA_MAX_WIDTH),
             p->count * sizeof *buffer);
    memcpy(next, p->next, p->count * sizeof *next);
  }
  free(p->storage);
  p->storage = storage;
  p->lanes = mfa_lanes_in(buffer, stride);
  p->next = next;
  p->capacity = capacity;
  return true;
}

bool mfa_placement_reserve(mfa_placement *p, size_t extra) {
  return p->count + extra <= p->capacity || grow(p, p->count + extra);
}

void mfa_placement_free(mfa_placement *placement) {
  free(placement->storage);
  free(placement->routes.at);
  free(placement->unchecked.at);
}

static inline double distance(const mfa_lanes *lanes, size_t a, size_t b) {
  return mfa_norm(lanes->x[a] - lanes->x[b], lanes->y[a] - lanes->y[b]);
}

void mfa_aim_lanes(const mfa_zero *zero, const mfa_lanes *lanes, size_t first, size_t count,
                   const mfa_piece *piece, const double a[2], const double b[2], double step) {
  const double line[4][2] = {{a[0], a[1]}, {b[0] - a[0], b[1] - a[1]}};
  zero->lane->spread(lanes, first, count, line, step, step, 0, &piece->bracket);
}

/* Links a new lane in after another, or after the piece's first vertex. */
static uint32_t link_after(const placing *p, uint32_t piece, uint32_t after) {
  mfa_placement *out = p->out;
  uint32_t *slot = after == p->graph->vertices.at[p->graph->pieces.at[piece].from].lane
                       ? &out->routes.at[piece].first
                       : &out->next[after];
  out->routes.at[piece].run = 0;
  out->next[out->count] = *slot;
  return *slot = (uint32_t)out->count++;
}

static void polish(const placing *p, size_t k) {
  const mfa_lanes *lanes = &p->out->lanes;
  double at[2] = {lanes->x[k], lanes->y[k]};
  mfa_probe probe = mfa_span_probe(p->zero, p->span, at[0], at[1]);
  for (int iteration = 0; iteration < 3; iteration++) {
    /* A vertex on an edge stays on it, unless the curve all but runs along an inner one. */
    double way[2] = {probe.gradient[0], probe.gradient[1]};
    for (int a = 0; a < 2; a++)
      if ((at[a] == 0 || at[a] == 1) &&
          (p->zero->continuity[a][p->span->index[a] + (size_t)at[a]] == MFA_WALL ||
           fabs(way[1 - a]) > ALONG_EDGE * fabs(way[a])))
        way[a] = 0;
    const double size = mfa_norm(way[0], way[1]), distance = probe.h / size;
    if (!(fabs(distance) <= POLISH_UP_TO))
      return;
    for (int a = 0; a < 2; a++)
      at[a] = mfa_clamp(at[a] - distance * way[a] / size, 0, 1);
    probe = mfa_span_probe(p->zero, p->span, at[0], at[1]);
    if (!(fabs(probe.h) < fabs(lanes->h[k])))
      return;
    lanes->x[k] = at[0];
    lanes->y[k] = at[1];
    lanes->h[k] = probe.h;
  }
}

static void evaluate_vertices(const placing *p, bool polished) {
  const mfa_lanes *lanes = &p->out->lanes;
  const mfa_vertex *vertices = p->graph->vertices.at;
  const size_t count = p->out->count = p->graph->vertices.count;
  for (size_t k = 0; k < count; k++) {
    lanes->x[k] = vertices[k].at[0];
    lanes->y[k] = vertices[k].at[1];
  }
  p->zero->point->evaluate(&p->span->evaluator, lanes, 0, count);
  for (size_t k = 0; polished && k < count; k++)
    if (fabs(lanes->h[k]) > POLISH_FROM * (fabs(lanes->hx[k]) + fabs(lanes->hy[k])) &&
        vertices[k].type == MFA_NODE_REGULAR)
      polish(p, k);
}

/* The cubic from a piece's ends and tangents, as powers of its parameter. Returns its length. */
static double predict(const placing *p, const mfa_piece *piece, double length, double cubic[4][2]) {
  const mfa_lanes *lanes = &p->out->lanes;
  const uint32_t end[2] = {piece->from, piece->to};
  const double chord[2] = {lanes->x[end[1]] - lanes->x[end[0]],
                           lanes->y[end[1]] - lanes->y[end[0]]};
  const double strip = chord[0] * piece->bracket.across[1] - chord[1] * piece->bracket.across[0];
  double tangent[2][2], arc = 0;
  for (int e = 0; e < 2; e++) {
    const double hx = lanes->hx[end[e]], hy = lanes->hy[end[e]], scale = length / mfa_norm(hx, hy);
    const double advance =
        (hy * piece->bracket.across[1] + hx * piece->bracket.across[0]) * scale * strip;
    const bool usable = advance > 0 && p->graph->vertices.at[end[e]].type == MFA_NODE_REGULAR;
    /* The cubic must advance steadily across the strip, or its points would be out of order. */
    const double stretch = usable ? mfa_min(1, 2.5 * strip * strip / advance) * scale : 0;
    tangent[e][0] = usable ? hy * stretch : chord[0];
    tangent[e][1] = usable ? -hx * stretch : chord[1];
    arc += tangent[e][0] * chord[0] + tangent[e][1] * chord[1];
  }
  /* For a circular arc that leaves its chord at this cosine, these make the speed nearly even. */
  const double cosine = mfa_max(arc / (2 * length * length), 0.7), speed = 2 / (1 + cosine);
  for (int a = 0; a < 2; a++) {
    const double first = speed * tangent[0][a], last = speed * tangent[1][a];
    cubic[0][a] = a ? lanes->y[end[0]] : lanes->x[end[0]];
    cubic[1][a] = first;
    cubic[2][a] = 3 * chord[a] - 2 * first - last;
    cubic[3][a] = first + last - 2 * chord[a];
  }
  return length * speed;
}

static bool start_piece(const placing *p, uint32_t index, double step) {
  mfa_placement *out = p->out;
  const mfa_piece *piece = &p->graph->pieces.at[index];
  const double length = distance(&out->lanes, piece->from, piece->to);
  const bool critical[2] = {p->graph->vertices.at[piece->from].type != MFA_NODE_REGULAR,
                            p->graph->vertices.at[piece->to].type != MFA_NODE_REGULAR};
  if (piece->bulges && length > MFA_SAME_POINT)
    step = mfa_min(step, 0.99 * length);
  out->routes.at[index] = (mfa_route){MFA_NONE, 0, step};
  if (length <= MFA_SAME_POINT || (length <= step && !critical[0] && !critical[1]))
    return true;

  double cubic[4][2];
  const double arc = predict(p, piece, length, cubic);
  const int segments = length <= step ? 1 : 1 + (int)(SPARE * arc / step);
  if (!mfa_placement_reserve(out, (size_t)segments + 1))
    return false;
  const double each = 1.0 / segments, beside = mfa_min(BESIDE_CRITICAL / length, each / 4);
  const uint32_t first = (uint32_t)out->count,
                 count = (uint32_t)(segments - 1 + critical[0] + critical[1]);
  p->zero->lane->spread(&out->lanes, first, count, (const double(*)[2])cubic,
                        critical[0] ? 0 : each, each, beside, &piece->bracket);
  for (uint32_t lane = first; lane < first + count; lane++)
    out->next[lane] = lane + 1;
  out->next[first + count - 1] = MFA_NONE;
  out->routes.at[index] = (mfa_route){first, count, step};
  out->count += count;
  return true;
}

static bool fill_gap(const placing *p, uint32_t index, uint32_t from, uint32_t to, double steps) {
  const int segments = 1 + (int)steps;
  if (!mfa_placement_reserve(p->out, (size_t)segments))
    return false;
  const mfa_lanes *lanes = &p->out->lanes;
  mfa_aim_lanes(p->zero, lanes, p->out->count, (size_t)segments - 1, &p->graph->pieces.at[index],
                (double[]){lanes->x[from], lanes->y[from]}, (double[]){lanes->x[to], lanes->y[to]},
                1.0 / segments);
  for (int k = 1; k < segments; k++)
    from = link_after(p, index, from);
  return true;
}

/* How far the curve leaves the chord between two points, over what it may; 0 if that is less. The
 * cubic with their tangents strays by at most a quarter of the chord's length times the larger sine
 * between it and them. */
static double excess_sag(const mfa_lanes *lanes, size_t from, size_t to) {
  const double x = lanes->x[to] - lanes->x[from], y = lanes->y[to] - lanes->y[from];
  double most = 0;
  for (int e = 0; e < 2; e++) {
    const double hx = lanes->hx[e ? to : from], hy = lanes->hy[e ? to : from];
    const double across = fabs(hx * x + hy * y), along = hy * x - hx * y;
    const double allowed = mfa_square(4 * MFA_PLACED_SAG) * (hx * hx + hy * hy);
    if (!(across < along)) /* past 45 degrees, or with no tangent, the cubic says nothing */
      return mfa_norm(x, y) / MFA_PLACED_SAG;
    if (across * across > allowed)
      most = mfa_max(most, across / sqrt(allowed));
  }
  return most;
}

static bool fill_gaps(const placing *p, uint32_t index, bool last_round) {
  mfa_placement *out = p->out;
  const mfa_piece *piece = &p->graph->pieces.at[index];
  const size_t lanes_before = out->count;
  const double step = out->routes.at[index].step, limit = last_round ? INFINITY : step * step;
  const uint32_t last = p->graph->vertices.at[piece->to].lane;
  uint32_t from = p->graph->vertices.at[piece->from].lane, next = out->routes.at[index].first;
  /* Nearly every run of lanes is as it should be, and then only its two ends need a look. */
  const uint32_t run = out->routes.at[index].run;
  uint32_t skip =
      run > 1 && p->zero->lane->is_even(&out->lanes, next, run, step, p->by_bend) ? run - 1 : 0;
  for (;; skip = 0) {
    const uint32_t to = next == MFA_NONE ? last : next;
    const double gap = mfa_square(out->lanes.x[to] - out->lanes.x[from]) +
                       mfa_square(out->lanes.y[to] - out->lanes.y[from]);
    const double bent = p->by_bend && !last_round ? excess_sag(&out->lanes, from, to) : 0;
    if ((gap > limit || bent > 1) &&
        !fill_gap(p, index, from, to, mfa_max(sqrt(gap) / step, mfa_min(sqrt(bent), MOST_PARTS))))
      return false;
    if (next == MFA_NONE)
      break;
    from = next + skip;
    next = out->next[from];
  }
  if (out->count > lanes_before)
    out->unchecked.at[out->unchecked.count++] = index;
  return true;
}

/* Solves the lanes from `solved` on, and adds more until no unchecked piece has a gap. */
static bool settle(const placing *p, size_t solved) {
  mfa_placement *out = p->out;
  for (int round = 0; out->unchecked.count > 0; round++) {
    p->zero->point->solve(&p->span->evaluator, &out->lanes, solved, out->count);
    solved = out->count;
    const size_t count = out->unchecked.count;
    out->unchecked.count = 0;
    for (size_t k = 0; k < count; k++)
      if (!fill_gaps(p, out->unchecked.at[k], round == MAX_ROUNDS))
        return false;
  }
  return true;
}

bool mfa_place(const mfa_zero *zero, const mfa_span *span, const mfa_span_graph *graph,
               mfa_spacing spacing, mfa_placement *out) {
  const placing p = {zero, span, graph, out, spacing.by_bend};
  const size_t pieces = graph->pieces.count;
  out->count = out->routes.count = out->unchecked.count = 0;
  if (!mfa_placement_reserve(out, graph->vertices.count) || !MFA_RESERVE(out->routes, pieces) ||
      !MFA_RESERVE(out->unchecked, pieces))
    return false;
  out->routes.count = pieces;
  evaluate_vertices(&p, spacing.polish);
  /* The capacity is a whole number of vectors, so there is room to start on one. */
  const size_t first = out->count =
      (out->count + MFA_MAX_WIDTH - 1) / MFA_MAX_WIDTH * MFA_MAX_WIDTH;
  /* Points are solved sooner if all in a vector move along the same axis. */
  for (uint32_t k = 0, count[2] = {0, 0}; k < pieces; k++) {
    const bool later = graph->pieces.at[k].bracket.across[1] != 0;
    out->unchecked.at[later ? pieces - 1 - count[1] : count[0]] = k;
    count[later]++;
  }
  for (; out->unchecked.count < pieces; out->unchecked.count++)
    if (!start_piece(&p, out->unchecked.at[out->unchecked.count], spacing.step))
      return false;
  return settle(&p, first);
}

/* Shares out a piece's lanes between it and the rest that was split from it. Returns whether that
 * leaves a gap: at the tip of a hairpin, the new point can be further from its neighbours than they
 * were from each other. */
static bool split_route(const placing *p, uint32_t index) {
  mfa_placement *out = p->out;
  const mfa_piece *piece = &p->graph->pieces.at[index];
  const mfa_vertex *vertices = p->graph->vertices.at, *cut = &vertices[piece->to];
  const double at = mfa_across_strip(piece, cut->at),
               way = at - mfa_across_strip(piece, vertices[piece->from].at);
  mfa_route *route = &out->routes.at[index];
  uint32_t *link = &route->first, before = vertices[piece->from].lane, passed = 0;
  for (;
       *link != MFA_NONE &&
       (at - mfa_across_strip(piece, (double[]){out->lanes.x[*link], out->lanes.y[*link]})) * way >
           0;
       link = &out->next[before], passed++)
    before = *link;
  const uint32_t after =
      *link != MFA_NONE ? *link : vertices[p->graph->pieces.at[cut->leaving].to].lane;
  out->routes.at[out->routes.count++] =
      (mfa_route){*link, route->run ? route->run - passed : 0, route->step};
  route->run = route->run ? passed : 0;
  *link = MFA_NONE;
  return mfa_max(distance(&out->lanes, before, cut->lane),
                 distance(&out->lanes, cut->lane, after)) > route->step;
}

bool mfa_place_cuts(const mfa_zero *zero, const mfa_span *span, mfa_span_graph *graph,
                    size_t first_lane, mfa_placement *out) {
  const placing p = {zero, span, graph, out, false};
  const size_t count = graph->cuts.count;
  if (!mfa_span_graph_reserve(graph, count) || !MFA_RESERVE(out->routes, count) ||
      !MFA_RESERVE(out->unchecked, graph->pieces.count + count))
    return false;
  bool gaps = false;
  for (size_t k = 0, lane = first_lane; k < count; k++, lane++) {
    const mfa_cut *cut = &graph->cuts.at[k];
    const uint32_t index =
        k > 0 && cut[-1].piece == cut->piece ? (uint32_t)graph->pieces.count - 1 : cut->piece;
    const mfa_piece *rest = mfa_span_graph_split(
        graph, &graph->pieces.at[index], out->lanes.x[lane], out->lanes.y[lane], MFA_NODE_REGULAR);
    graph->vertices.at[rest->from].lane = (uint32_t)lane;
    gaps |= split_route(&p, index);
  }
  for (uint32_t k = 0; gaps && k < graph->pieces.count; k++)
    out->unchecked.at[out->unchecked.count++] = k;
  return settle(&p, out->count);
}
