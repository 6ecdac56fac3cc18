#include "extract/tiles/polylines.h"

#include "base/numeric.h"

#include <string.h>

typedef struct writer {
  mfa_span_graph *graph;
  mfa_placement *placement;
  const mfa_polyline_style *how;
  mfa_tile *tile;
  const mfa_lane_kernels *kernels;
  mfa_lanes lanes;
  mfa_point *points;
  size_t written;
  double *second_values; /* null if there is no g */
  double same[2];        /* how close two points are when they are one */
  double breaks[2][2];   /* of the span */
  mfa_polyline *open;    /* the polyline being written */
  double last[2];        /* its latest point */
} writer;

static uint32_t lane_of(const writer *w, uint32_t vertex) {
  return w->graph->vertices.at[vertex].lane;
}

static inline void write_point(writer *w, size_t lane) {
  const mfa_lanes *lanes = &w->lanes;
  const double x = w->last[0] = lanes->x[lane], y = w->last[1] = lanes->y[lane];
  if (w->second_values)
    w->second_values[w->written] = lanes->value[1][lane];
  w->points[w->written++] =
      (mfa_point){{mfa_parameter_within(w->breaks[0], x), mfa_parameter_within(w->breaks[1], y)},
                  lanes->value[0][lane],
                  (float)fabs(lanes->h[lane]),
                  (float)lanes->strength[lane]};
}

static inline bool is_last_point(const writer *w, size_t lane) {
  return fabs(w->lanes.x[lane] - w->last[0]) <= w->same[0] &&
         fabs(w->lanes.y[lane] - w->last[1]) <= w->same[1];
}

static void open_polyline(writer *w, size_t lane, uint32_t node, const mfa_piece *piece) {
  w->open = &w->tile->polylines.at[w->tile->polylines.count++];
  *w->open = (mfa_polyline){.first = (uint32_t)w->written,
                            .node = {node, node},
                            .level = w->how->level,
                            .label = piece->label & 3U,
                            .unknown = piece->unknown & 3U,
                            .inherits = piece->inherits & 3U,
                            .doubtful = piece->doubtful,
                            .certified = w->how->certified};
  write_point(w, lane);
}

static void close_polyline(writer *w, size_t lane, uint32_t node) {
  w->written -= is_last_point(w, lane);
  write_point(w, lane);
  w->open->count = (uint32_t)w->written - w->open->first;
  w->open->node[1] = node;
}

static void adopt_label(writer *w, const mfa_piece *piece) {
  if (piece->label == w->open->label && piece->unknown == w->open->unknown &&
      piece->inherits == w->open->inherits && piece->doubtful == w->open->doubtful)
    return;
  const uint32_t node = mfa_tile_node(w->tile, w->how->level, MFA_NODE_REGULAR);
  close_polyline(w, lane_of(w, piece->from), node);
  open_polyline(w, lane_of(w, piece->from), node, piece);
}

/* The segments from the latest point that pass near all the lanes that were left out since. Places
 * are measured along and across the way to the first of those. */
typedef struct fan {
  double way[2];
  double along, across; /* of the last lane that was looked at */
  mfa_interval slope;
} fan;

static fan open_fan(const writer *w, uint32_t lane) {
  const double x = w->lanes.x[lane] - w->last[0], y = w->lanes.y[lane] - w->last[1];
  const double length = mfa_max(mfa_norm(x, y), DBL_MIN);
  return (fan){{x / length, y / length}, length, 0, {-INFINITY, INFINITY}};
}

/* Leaves out the last lane, and tells whether a segment to the next, at x, y from the latest point,
 * is still in the fan. */
static bool narrow_fan(fan *f, double x, double y) {
  const double before = f->along, per_length = 1 / before;
  f->slope.low = mfa_max(f->slope.low, (f->across - MFA_THINNED_SAG) * per_length);
  f->slope.high = mfa_min(f->slope.high, (f->across + MFA_THINNED_SAG) * per_length);
  f->along = x * f->way[0] + y * f->way[1];
  f->across = y * f->way[0] - x * f->way[1];
  return f->along >= before && f->across >= f->slope.low * f->along &&
         f->across <= f->slope.high * f->along;
}

/* Nearly all points are written here. False if some must be left out. */
static bool write_run(writer *w, size_t first, size_t count) {
  if (!w->kernels->pack(&w->lanes, first, count, (const double(*)[2])w->breaks, w->same, w->last,
                        w->points + w->written))
    return false;
  if (w->second_values)
    memcpy(w->second_values + w->written, w->lanes.value[1] + first, count * sizeof(double));
  w->written += count;
  w->last[0] = w->lanes.x[first + count - 1], w->last[1] = w->lanes.y[first + count - 1];
  return true;
}

static void write_inner_points(writer *w, const mfa_piece *piece, const mfa_route *route) {
  const mfa_lanes *lanes = &w->lanes;
  const uint32_t *links = w->placement->next;
  const double spare = w->how->step > route->step ? w->how->step * w->how->step : 0;
  if (spare == 0 && route->run > 0 && write_run(w, route->first, route->run))
    return;
  const uint32_t last = lane_of(w, piece->to);
  uint32_t skipped = route->first; /* the first lane after the latest point */
  fan near = {0};
  for (uint32_t lane = route->first; lane != MFA_NONE; lane = links[lane]) {
    const uint32_t next = links[lane] == MFA_NONE ? last : links[lane];
    const bool needed =
        piece->bulges && (!w->how->by_bend || (skipped == route->first && next == last));
    const double x = lanes->x[next] - w->last[0], y = lanes->y[next] - w->last[1];
    if (w->how->by_bend && lane == skipped)
      near = open_fan(w, lane);
    if (spare > 0 && !needed && x * x + y * y <= spare &&
        (!w->how->by_bend || narrow_fan(&near, x, y)))
      continue;
    if (!is_last_point(w, lane))
      write_point(w, lane);
    skipped = next;
  }
}

/* Follows pieces from one that starts at a node to the next node. */
static void follow(writer *w, uint32_t index) {
  const mfa_vertex *vertices = w->graph->vertices.at;
  const mfa_piece *piece = &w->graph->pieces.at[index];
  mfa_route *route = &w->placement->routes.at[index];
  open_polyline(w, lane_of(w, piece->from), vertices[piece->from].node, piece);
  for (;;) {
    write_inner_points(w, piece, route);
    route->step = 0; /* marks it as written */
    const mfa_vertex *end = &vertices[piece->to];
    if (end->node != MFA_NONE) {
      close_polyline(w, end->lane, end->node);
      return;
    }
    if (!is_last_point(w, end->lane))
      write_point(w, end->lane);
    route = &w->placement->routes.at[end->leaving];
    piece = &w->graph->pieces.at[end->leaving];
    adopt_label(w, piece);
  }
}

bool mfa_add_polylines(const mfa_zero *zero, const mfa_span *span, mfa_span_graph *graph,
                       mfa_placement *placement, const mfa_polyline_style *how, mfa_tile *tile) {
  const size_t vertex_count = graph->vertices.count, piece_count = graph->pieces.count;
  const size_t most = vertex_count + piece_count;
  const size_t points = placement->count + 2 * most + MFA_MAX_WIDTH;
  if (!MFA_RESERVE(tile->points, points) ||
      (zero->field_count > 1 && !MFA_RESERVE(tile->second_values, points)) ||
      !MFA_RESERVE(tile->polylines, most) || !MFA_RESERVE(tile->nodes, most))
    return false;
  writer w = {.graph = graph,
              .placement = placement,
              .how = how,
              .tile = tile,
              .kernels = zero->lane,
              .lanes = placement->lanes,
              .points = tile->points.at,
              .written = tile->points.count};
  for (int a = 0; a < 2; a++) {
    w.same[a] = mfa_max(MFA_SAME_POINT, zero->resolution[a] / span->evaluator.width[a]);
    for (size_t end = 0; end < 2; end++)
      w.breaks[a][end] = mfa_zero_axis(zero, a)->breaks[span->index[a] + end];
  }
  w.second_values = zero->field_count > 1 ? tile->second_values.at : NULL;
  mfa_vertex *vertices = graph->vertices.at;
  for (size_t k = 0; k < vertex_count; k++) {
    mfa_vertex *v = &vertices[k];
    if (v->node == MFA_NONE &&
        (v->type != MFA_NODE_REGULAR || v->contact || v->leaving == MFA_NONE))
      v->node = mfa_tile_node(tile, how->level, v->type);
    if (how->lone_points && v->contact && v->leaving == MFA_NONE) {
      open_polyline(&w, k, v->node,
                    &(mfa_piece){.label = (uint8_t)mfa_label_at(&placement->lanes, k)});
      w.open->count = 1;
    }
  }
  for (uint32_t k = 0; k < piece_count; k++)
    if (vertices[graph->pieces.at[k].from].node != MFA_NONE)
      follow(&w, k);
  for (uint32_t k = 0; k < piece_count; k++)
    if (placement->routes.at[k].step > 0) { /* a loop within the span */
      vertices[graph->pieces.at[k].from].node = mfa_tile_node(tile, how->level, MFA_NODE_REGULAR);
      follow(&w, k);
    }
  tile->points.count = w.written;
  tile->second_values.count = w.second_values ? tile->points.count : 0;
  return true;
}
