#include "tiles/place.h"

#include "base/numeric.h"

#include <string.h>

/* A vertex comes from h's patch, whose rounding is that of the whole span. One that is further
 * than this from the curve, in spans, is corrected from the fields, by no more than the second. */
#define POLISH_FROM 1e-12
#define POLISH_UP_TO 1e-4
/* Labels are read this far from a critical point, in spans. */
#define BESIDE_CRITICAL 1e-4
#define CHANGE_LOCATED 1e-10
/* Points are first spaced this much closer than they must be, so that few gaps are left. */
#define SPARE 1.04
enum { MAX_ROUNDS = 48 };
/* A bend may be all at one end of a segment, so it is divided no further than this at a time. */
enum { MOST_PARTS = 3 };

typedef struct placing {
  const mfa_zero *zero;
  const mfa_span *span;
  const mfa_sketch *sketch;
  mfa_placement *out;
  bool by_bend;
} placing;

static bool grow(mfa_placement *p, size_t needed) {
  /* An odd multiple of the vector width keeps the arrays from sharing cache sets. */
  const size_t capacity = (mfa_max_size(2 * needed, 256) + 15) / 16 * 16,
               stride = capacity + MFA_MAX_WIDTH;
  double *storage = mfa_allocate(stride + 1, MFA_LANE_ARRAYS * sizeof *storage + sizeof *p->links);
  if (!storage)
    return false;
  double *buffer = mfa_align(storage);
  mfa_link *links = (mfa_link *)(buffer + MFA_LANE_ARRAYS * stride);
  if (p->count > 0) {
    for (size_t k = 0; k < MFA_LANE_ARRAYS; k++)
      memcpy(buffer + k * stride, p->lanes.x + k * (p->capacity + MFA_MAX_WIDTH),
             p->count * sizeof *buffer);
    memcpy(links, p->links, p->count * sizeof *links);
  }
  free(p->storage);
  p->storage = storage;
  p->lanes = mfa_lanes_in(buffer, stride);
  p->links = links;
  p->capacity = capacity;
  return true;
}

static bool reserve(mfa_placement *p, size_t extra) {
  return p->count + extra <= p->capacity || grow(p, p->count + extra);
}

void mfa_placement_free(mfa_placement *placement) {
  free(placement->storage);
  free(placement->routes.at);
  free(placement->changes.at);
  free(placement->unchecked.at);
}

static inline double distance(const mfa_lanes *lanes, size_t a, size_t b) {
  return mfa_norm(lanes->x[a] - lanes->x[b], lanes->y[a] - lanes->y[b]);
}

/* How far apart two points of a piece are across its strip. This grows along the piece, where the
 * distance may shrink again beyond a bend. */
static double advance(const placing *p, uint32_t piece, size_t a, size_t b) {
  const mfa_lanes *lanes = &p->out->lanes;
  const double *across = p->sketch->pieces.at[piece].bracket.across;
  return fabs((lanes->x[a] - lanes->x[b]) * across[1] - (lanes->y[a] - lanes->y[b]) * across[0]);
}

/* Starts lanes on the line from one point to another, at `count` even steps from `from` on. */
static void aim(const placing *p, size_t lane, size_t count, uint32_t piece, const double a[2],
                const double b[2], double from) {
  const double line[4][2] = {{a[0], a[1]}, {b[0] - a[0], b[1] - a[1]}};
  p->zero->lane->spread(&p->out->lanes, lane, count, line, from, from, 0,
                        &p->sketch->pieces.at[piece].bracket);
}

/* Links a new lane in after another, or after the piece's first vertex. */
static uint32_t link_after(const placing *p, uint32_t piece, uint32_t after) {
  mfa_placement *out = p->out;
  uint32_t *slot =
      after < p->sketch->vertices.count ? &out->routes.at[piece].first : &out->links[after].next;
  out->routes.at[piece].run = 0;
  out->links[out->count] = (mfa_link){*slot, 0};
  return *slot = (uint32_t)out->count++;
}

static void polish(const placing *p, size_t k) {
  const mfa_lanes *lanes = &p->out->lanes;
  double at[2] = {lanes->x[k], lanes->y[k]};
  mfa_probe probe = mfa_span_probe(p->zero, p->span, at[0], at[1]);
  for (int iteration = 0; iteration < 3; iteration++) {
    /* A vertex on an edge stays on it, unless the curve all but runs along the edge. */
    double way[2] = {probe.gradient[0], probe.gradient[1]};
    for (int a = 0; a < 2; a++)
      if ((at[a] == 0 || at[a] == 1) && fabs(way[1 - a]) > 1e-3 * fabs(way[a]))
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
  const mfa_vertex *vertices = p->sketch->vertices.at;
  const size_t count = p->out->count = p->sketch->vertices.count;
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
    const bool usable = advance > 0 && p->sketch->vertices.at[end[e]].type == MFA_NODE_REGULAR;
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
  const mfa_piece *piece = &p->sketch->pieces.at[index];
  const double length = distance(&out->lanes, piece->from, piece->to);
  const bool critical[2] = {p->sketch->vertices.at[piece->from].type != MFA_NODE_REGULAR,
                            p->sketch->vertices.at[piece->to].type != MFA_NODE_REGULAR};
  if (piece->bulges && length > MFA_SAME_POINT)
    step = mfa_min(step, 0.99 * length);
  out->routes.at[index] = (mfa_route){MFA_NONE, 0, step};
  if (length <= MFA_SAME_POINT || (length <= step && !critical[0] && !critical[1]))
    return true;

  double cubic[4][2];
  const double arc = predict(p, piece, length, cubic);
  const int segments = length <= step ? 1 : 1 + (int)(SPARE * arc / step);
  if (!reserve(out, (size_t)segments + 1))
    return false;
  const double each = 1.0 / segments, beside = mfa_min(BESIDE_CRITICAL / length, each / 4);
  const uint32_t first = (uint32_t)out->count,
                 count = (uint32_t)(segments - 1 + critical[0] + critical[1]);
  p->zero->lane->spread(&out->lanes, first, count, (const double(*)[2])cubic,
                        critical[0] ? 0 : each, each, beside, &piece->bracket);
  for (uint32_t lane = first; lane < first + count; lane++)
    out->links[lane] = (mfa_link){lane + 1, 0};
  out->links[first + count - 1].next = MFA_NONE;
  out->routes.at[index] = (mfa_route){first, count, step};
  out->count += count;
  return true;
}

static bool fill_gap(const placing *p, uint32_t index, uint32_t from, uint32_t to, double steps) {
  const int segments = 1 + (int)steps;
  if (!reserve(p->out, (size_t)segments))
    return false;
  const mfa_lanes *lanes = &p->out->lanes;
  aim(p, p->out->count, (size_t)segments - 1, index, (double[]){lanes->x[from], lanes->y[from]},
      (double[]){lanes->x[to], lanes->y[to]}, 1.0 / segments);
  for (int k = 1; k < segments; k++)
    from = link_after(p, index, from);
  return true;
}

static bool note_changes(const placing *p, uint32_t index, uint32_t from, uint32_t to) {
  const mfa_lanes *lanes = &p->out->lanes;
  const mfa_sketch *sketch = p->sketch;
  if ((from < sketch->vertices.count && sketch->vertices.at[from].type != MFA_NODE_REGULAR) ||
      (to < sketch->vertices.count && sketch->vertices.at[to].type != MFA_NODE_REGULAR))
    return true;
  for (int label = 0; label < 2; label++) {
    const double *value = lanes->label[label];
    const mfa_change change = {index,
                               from,
                               label,
                               false,
                               {{lanes->x[from], lanes->y[from]}, {lanes->x[to], lanes->y[to]}},
                               {value[from], value[to]}};
    if ((value[from] > 0) != (value[to] > 0) && !MFA_PUSH(p->out->changes, change))
      return false;
  }
  return true;
}

/* How far the curve leaves the chord between two points: the cubic with their tangents strays by at
 * most a quarter of the chord's length times the larger sine between it and them. */
static double sag(const mfa_lanes *lanes, size_t from, size_t to) {
  const double x = lanes->x[to] - lanes->x[from], y = lanes->y[to] - lanes->y[from];
  double most = 0;
  for (int e = 0; e < 2; e++) {
    const double hx = lanes->hx[e ? to : from], hy = lanes->hy[e ? to : from];
    const double across = fabs(hx * x + hy * y), along = hy * x - hx * y;
    if (!(across < along)) /* past 45 degrees, or with no tangent, the cubic says nothing */
      return mfa_norm(x, y);
    most = mfa_max(most, across / mfa_norm(hx, hy));
  }
  return most / 4;
}

/* Fills a piece's gaps, or if it has none, notes where its labels change. */
static bool check_piece(const placing *p, uint32_t index, bool last_round, bool labels) {
  mfa_placement *out = p->out;
  const mfa_piece *piece = &p->sketch->pieces.at[index];
  const size_t lanes_before = out->count, changes_before = out->changes.count;
  const double step = out->routes.at[index].step, limit = last_round ? INFINITY : step * step;
  uint32_t from = piece->from, next = out->routes.at[index].first;
  /* Nearly every run of lanes is as it should be, and then only its two ends need a look. */
  const uint32_t run = out->routes.at[index].run;
  uint32_t skip =
      run > 1 && !p->by_bend && p->zero->lane->is_even(&out->lanes, next, run, step) ? run - 1 : 0;
  for (unsigned label = mfa_label_at(&out->lanes, from);; skip = 0) {
    const uint32_t to = next == MFA_NONE ? piece->to : next;
    const double gap = mfa_square(out->lanes.x[to] - out->lanes.x[from]) +
                       mfa_square(out->lanes.y[to] - out->lanes.y[from]);
    const unsigned reached = mfa_label_at(&out->lanes, to);
    const double bent = p->by_bend && !last_round ? sag(&out->lanes, from, to) / MFA_PLACED_SAG : 0;
    if ((gap > limit || bent > 1) &&
        !fill_gap(p, index, from, to, mfa_max(sqrt(gap) / step, mfa_min(sqrt(bent), MOST_PARTS))))
      return false;
    if (labels && reached != label && !note_changes(p, index, from, to))
      return false;
    if (next == MFA_NONE)
      break;
    label = reached;
    from = next + skip;
    next = out->links[from].next;
  }
  if (out->count > lanes_before) {
    out->changes.count = changes_before;
    out->unchecked.at[out->unchecked.count++] = index;
  }
  return true;
}

/* One step of the Anderson-Bjorck method, for the point that was just solved. */
static void narrow(mfa_change *c, double x, double y, double value) {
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

static bool aim_at_changes(const placing *p, size_t first) {
  bool open = false;
  for (size_t k = 0; k < p->out->changes.count; k++) {
    mfa_change *c = &p->out->changes.at[k];
    const double dx = c->at[0][0] - c->at[1][0], dy = c->at[0][1] - c->at[1][1];
    double t = mfa_clamp(c->value[1] / (c->value[1] - c->value[0]), 0, 1);
    c->located |= t * (fabs(dx) + fabs(dy)) <= CHANGE_LOCATED;
    t = c->located ? 0 : t;
    aim(p, first + k, 1, c->piece, c->at[1], c->at[0], t);
    open |= !c->located;
  }
  return open;
}

static bool locate_changes(const placing *p) {
  mfa_placement *out = p->out;
  const size_t first = out->count, count = out->changes.count;
  if (!reserve(out, count))
    return false;
  const mfa_lanes *lanes = &out->lanes;
  mfa_change *changes = out->changes.at;
  for (int round = 0; round < MAX_ROUNDS; round++) {
    if (!aim_at_changes(p, first) && round > 0)
      break;
    p->zero->point->solve(&p->span->evaluator, lanes, first, first + count);
    for (size_t k = 0; k < count; k++)
      if (!changes[k].located)
        narrow(&changes[k], lanes->x[first + k], lanes->y[first + k],
               lanes->label[changes[k].label][first + k]);
  }
  for (size_t k = 0; k < count; k++) {
    const uint32_t piece = changes[k].piece;
    uint32_t after = changes[k].after;
    /* Both labels can change between two points; the nearer change comes first. */
    if (k > 0 && changes[k - 1].after == after && changes[k - 1].piece == piece &&
        advance(p, piece, first + k, after) > advance(p, piece, first + k - 1, after))
      after = (uint32_t)(first + k - 1);
    out->links[link_after(p, piece, after)].change = (uint8_t)(1U << changes[k].label);
    /* At the tip of a hairpin, the new point can be further from its neighbours than they were from
     * each other. */
    const uint32_t next = out->links[first + k].next;
    const double reach = mfa_max(
        distance(lanes, first + k, after),
        distance(lanes, first + k, next == MFA_NONE ? p->sketch->pieces.at[piece].to : next));
    if (reach > out->routes.at[piece].step &&
        (out->unchecked.count == 0 || out->unchecked.at[out->unchecked.count - 1] != piece))
      out->unchecked.at[out->unchecked.count++] = piece;
  }
  return true;
}

/* Solves the lanes from `solved` on, and adds more until no unchecked piece has a gap. */
static bool settle(const placing *p, size_t solved, bool labels) {
  mfa_placement *out = p->out;
  for (int round = 0; out->unchecked.count > 0; round++) {
    p->zero->point->solve(&p->span->evaluator, &out->lanes, solved, out->count);
    solved = out->count;
    const size_t count = out->unchecked.count;
    out->unchecked.count = 0;
    for (size_t k = 0; k < count; k++)
      if (!check_piece(p, out->unchecked.at[k], round == MAX_ROUNDS, labels))
        return false;
  }
  return true;
}

bool mfa_place(const mfa_zero *zero, const mfa_span *span, const mfa_sketch *sketch,
               mfa_spacing spacing, mfa_placement *out) {
  const placing p = {zero, span, sketch, out, spacing.by_bend};
  const size_t pieces = sketch->pieces.count;
  out->count = out->routes.count = out->changes.count = out->unchecked.count = 0;
  if (!reserve(out, sketch->vertices.count) || !MFA_RESERVE(out->routes, pieces) ||
      !MFA_RESERVE(out->unchecked, pieces))
    return false;
  evaluate_vertices(&p, spacing.polish);
  /* The capacity is a whole number of vectors, so there is room to start on one. */
  const size_t first = out->count =
      (out->count + MFA_MAX_WIDTH - 1) / MFA_MAX_WIDTH * MFA_MAX_WIDTH;
  for (uint32_t k = 0; k < pieces; k++) {
    out->unchecked.at[out->unchecked.count++] = k;
    if (!start_piece(&p, k, spacing.step))
      return false;
  }
  return settle(&p, first, zero->rules->class_bits != 0) &&
         (out->changes.count == 0 || (locate_changes(&p) && settle(&p, out->count, false)));
}
