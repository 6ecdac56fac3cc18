#include "tiles/strands.h"

#include "base/numeric.h"

typedef struct writer {
  const mfa_span *span;
  mfa_sketch *sketch;
  mfa_placement *placement;
  const mfa_strand_style *how;
  mfa_tile *tile;
  double *second_values; /* null if there is no g */
  double same[2];        /* how close two points are when they are one */
  double high[2];        /* the span's upper knots, which origin + width may miss by rounding */
  mfa_strand *open;      /* the strand being written */
  double last[2];        /* its latest point */
} writer;

static inline void write_point(writer *w, size_t lane) {
  const mfa_lanes *lanes = &w->placement->lanes;
  const mfa_evaluator *e = &w->span->evaluator;
  const double x = w->last[0] = lanes->x[lane], y = w->last[1] = lanes->y[lane];
  if (w->second_values)
    w->second_values[w->tile->points.count] = lanes->value[1][lane];
  w->tile->points.at[w->tile->points.count++] =
      (mfa_point){{x < 1 ? e->origin[0] + mfa_max(x, 0) * e->width[0] : w->high[0],
                   y < 1 ? e->origin[1] + mfa_max(y, 0) * e->width[1] : w->high[1]},
                  lanes->value[0][lane],
                  (float)fabs(lanes->h[lane]),
                  (float)lanes->strength[lane]};
}

static inline bool is_last_point(const writer *w, size_t lane) {
  return fabs(w->placement->lanes.x[lane] - w->last[0]) <= w->same[0] &&
         fabs(w->placement->lanes.y[lane] - w->last[1]) <= w->same[1];
}

static void open_strand(writer *w, size_t lane, uint32_t node, unsigned label) {
  w->open = &w->tile->strands.at[w->tile->strands.count++];
  *w->open = (mfa_strand){.first = (uint32_t)w->tile->points.count,
                          .node = {node, node},
                          .level = w->how->level,
                          .label = (uint8_t)label,
                          .certified = w->how->certified};
  write_point(w, lane);
}

static void close_strand(writer *w, size_t lane, uint32_t node) {
  w->tile->points.count -= is_last_point(w, lane);
  write_point(w, lane);
  w->open->count = (uint32_t)w->tile->points.count - w->open->first;
  w->open->node[1] = node;
}

static void change_label(writer *w, size_t lane, unsigned label) {
  const uint32_t node = mfa_tile_node(w->tile, w->how->level, MFA_NODE_REGULAR);
  close_strand(w, lane, node);
  open_strand(w, lane, node, label);
}

/* Whether the segment from the latest point to `to` passes near the lanes from `from` to `last`. */
static bool passes_near(const writer *w, uint32_t from, uint32_t last, uint32_t to) {
  const mfa_lanes *lanes = &w->placement->lanes;
  const double x = lanes->x[to] - w->last[0], y = lanes->y[to] - w->last[1];
  const double length = mfa_max(x * x + y * y, DBL_MIN);
  for (uint32_t lane = from;; lane = w->placement->links[lane].next) {
    const double a = lanes->x[lane] - w->last[0], b = lanes->y[lane] - w->last[1];
    const double t = mfa_clamp(a * x + b * y, 0, length) / length;
    if (mfa_square(a - t * x) + mfa_square(b - t * y) > mfa_square(MFA_THINNED_SAG))
      return false;
    if (lane == last)
      return true;
  }
}

static void write_inner_points(writer *w, const mfa_piece *piece, const mfa_route *route) {
  const mfa_lanes *lanes = &w->placement->lanes;
  const mfa_link *links = w->placement->links;
  const double spare = w->how->step > route->step ? w->how->step * w->how->step : 0;
  uint32_t skipped = route->first; /* the first lane after the latest point */
  for (uint32_t lane = route->first; lane != MFA_NONE; lane = links[lane].next) {
    const uint32_t next = links[lane].next == MFA_NONE ? piece->to : links[lane].next;
    const bool needed =
        piece->bulges && (!w->how->by_bend || (skipped == route->first && next == piece->to));
    if (links[lane].change)
      change_label(w, lane, w->open->label ^ links[lane].change);
    else if (spare > 0 && !needed &&
             mfa_square(lanes->x[next] - w->last[0]) + mfa_square(lanes->y[next] - w->last[1]) <=
                 spare &&
             (!w->how->by_bend || passes_near(w, skipped, lane, next)))
      continue;
    else if (!is_last_point(w, lane))
      write_point(w, lane);
    skipped = next;
  }
}

/* Follows pieces from one that starts at a node to the next node. */
static void follow(writer *w, uint32_t index) {
  const mfa_vertex *vertices = w->sketch->vertices.at;
  const mfa_piece *piece = &w->sketch->pieces.at[index];
  mfa_route *route = &w->placement->routes.at[index];
  const bool beside = vertices[piece->from].type != MFA_NODE_REGULAR;
  const uint32_t second = route->first == MFA_NONE ? piece->to : route->first;
  open_strand(w, piece->from, vertices[piece->from].node,
              mfa_label_at(&w->placement->lanes, beside ? second : piece->from));
  for (;;) {
    write_inner_points(w, piece, route);
    route->step = 0; /* marks it as written */
    const mfa_vertex *end = &vertices[piece->to];
    if (end->node != MFA_NONE) {
      close_strand(w, piece->to, end->node);
      return;
    }
    if (!is_last_point(w, piece->to))
      write_point(w, piece->to);
    route = &w->placement->routes.at[end->leaving];
    piece = &w->sketch->pieces.at[end->leaving];
  }
}

bool mfa_add_strands(const mfa_zero *zero, const mfa_span *span, mfa_sketch *sketch,
                     mfa_placement *placement, const mfa_strand_style *how, mfa_tile *tile) {
  const size_t vertex_count = sketch->vertices.count, piece_count = sketch->pieces.count;
  const size_t most = vertex_count + piece_count + placement->changes.count;
  const size_t points = placement->count + 2 * most;
  if (!MFA_RESERVE(tile->points, points) ||
      (zero->field_count > 1 && !MFA_RESERVE(tile->second_values, points)) ||
      !MFA_RESERVE(tile->strands, most) || !MFA_RESERVE(tile->nodes, most))
    return false;
  writer w = {.span = span, .sketch = sketch, .placement = placement, .how = how, .tile = tile};
  for (int a = 0; a < 2; a++) {
    w.same[a] = mfa_max(MFA_SAME_POINT, zero->resolution[a] / span->evaluator.width[a]);
    w.high[a] = mfa_zero_axis(zero, a)->breaks[span->index[a] + 1];
  }
  w.second_values = zero->field_count > 1 ? tile->second_values.at : NULL;
  mfa_vertex *vertices = sketch->vertices.at;
  for (size_t k = 0; k < vertex_count; k++) {
    mfa_vertex *v = &vertices[k];
    if (v->node == MFA_NONE &&
        (v->type != MFA_NODE_REGULAR || v->contact || v->leaving == MFA_NONE))
      v->node = mfa_tile_node(tile, how->level, v->type);
    if (how->lone_points && v->contact && v->leaving == MFA_NONE) {
      open_strand(&w, k, v->node, mfa_label_at(&placement->lanes, k));
      w.open->count = 1;
    }
  }
  for (uint32_t k = 0; k < piece_count; k++)
    if (vertices[sketch->pieces.at[k].from].node != MFA_NONE)
      follow(&w, k);
  for (uint32_t k = 0; k < piece_count; k++)
    if (placement->routes.at[k].step > 0) { /* a loop within the span */
      vertices[sketch->pieces.at[k].from].node = mfa_tile_node(tile, how->level, MFA_NODE_REGULAR);
      follow(&w, k);
    }
  tile->second_values.count = w.second_values ? tile->points.count : 0;
  return true;
}
