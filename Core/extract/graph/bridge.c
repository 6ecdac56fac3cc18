/* The nodes and polylines that assembly adds, outside any one span. */
#include "base/numeric.h"
#include "base/sets.h"
#include "extract/graph/graph.h"

#include <string.h>

static bool push_point(mfa_graph *graph, mfa_point point, double second_value) {
  mfa_tile *tile = &graph->tiles[graph->tile_count];
  return MFA_PUSH(tile->points, point) && MFA_PUSH(tile->second_values, second_value);
}

/* `shift` is in spans, by whole periods. */
static bool copy_point(mfa_graph *graph, uint32_t index, const double shift[2]) {
  const mfa_graph_node *node = &graph->curves.nodes.at[mfa_sets_find(graph->parent, index)];
  mfa_point point = *mfa_node_point(node);
  for (int a = 0; a < 2; a++) {
    const mfa_spans *spans = mfa_zero_axis(&graph->zero, a);
    point.at[a] += shift[a] / (double)spans->count * mfa_spans_extent(spans);
  }
  return push_point(graph, point,
                    graph->zero.field_count > 1 ? mfa_node_tile(node)->second_values.at[node->point]
                                                : 0);
}

/* Appends the point at span coordinates, after moving it by up to `freedom` towards the curve. */
static bool add_point(mfa_graph *graph, const double start[2], uint16_t level, double freedom) {
  const mfa_zero *zero = &graph->zero;
  mfa_span span;
  span.index[0] = span.index[1] = SIZE_MAX;
  double at[2] = {start[0], start[1]};
  mfa_probe probe = mfa_zero_probe(zero, graph->levels[level], at, &span);
  for (int iteration = 0; freedom > 0 && iteration < 20; iteration++) {
    const double scale = probe.h / (mfa_square(probe.gradient[0]) + mfa_square(probe.gradient[1]));
    double next[2];
    for (int a = 0; a < 2; a++)
      next[a] = mfa_spans_confine(mfa_zero_axis(zero, a), at[a] - scale * probe.gradient[a]);
    if (!(mfa_norm(next[0] - start[0], next[1] - start[1]) <= freedom))
      break;
    const mfa_probe there = mfa_zero_probe(zero, graph->levels[level], next, &span);
    if (!(fabs(there.h) < fabs(probe.h)))
      break;
    probe = there;
    at[0] = next[0];
    at[1] = next[1];
  }
  const mfa_point point = {{mfa_spans_parameter(mfa_zero_axis(zero, 0), at[0]),
                            mfa_spans_parameter(mfa_zero_axis(zero, 1), at[1])},
                           probe.value[0],
                           (float)fabs(probe.h),
                           (float)probe.strength};
  return push_point(graph, point, probe.value[1]);
}

bool mfa_graph_reserve_nodes(mfa_graph *graph, size_t extra) {
  uint32_t *parent = mfa_sets_create(graph->curves.nodes.count + extra);
  if (!parent)
    return false;
  memcpy(parent, graph->parent, graph->curves.nodes.count * sizeof *parent);
  free(graph->parent);
  graph->parent = parent;
  return MFA_RESERVE(graph->curves.nodes, extra);
}

static uint32_t node_at_last_point(mfa_graph *graph, uint16_t level, mfa_node_type type) {
  const mfa_tile *tile = &graph->tiles[graph->tile_count];
  graph->curves.nodes.at[graph->curves.nodes.count] =
      (mfa_graph_node){.batch = tile,
                       .point = (uint32_t)tile->points.count - 1,
                       .id = MFA_NONE,
                       .level = level,
                       .type = (uint8_t)type,
                       .alone = true};
  return (uint32_t)graph->curves.nodes.count++;
}

uint32_t mfa_graph_add_node(mfa_graph *graph, const double at[2], uint16_t level,
                            mfa_node_type type) {
  return add_point(graph, at, level, 0) ? node_at_last_point(graph, level, type) : MFA_NONE;
}

uint32_t mfa_graph_add_point(mfa_graph *graph, mfa_point point, double second_value, uint16_t level,
                             mfa_node_type type) {
  return push_point(graph, point, second_value) ? node_at_last_point(graph, level, type) : MFA_NONE;
}

/* Of the points from `first` on. */
static bool add_polyline(mfa_graph *graph, size_t first, uint32_t from, uint32_t to, uint8_t label,
                         bool certified) {
  mfa_tile *tile = &graph->tiles[graph->tile_count];
  mfa_polyline polyline = {.first = (uint32_t)first,
                           .count = (uint32_t)(tile->points.count - first),
                           .level = graph->curves.nodes.at[from].level,
                           .label = label & 3U,
                           .certified = certified};
  mfa_polyline_measure(&graph->zero, tile->points.at, &polyline);
  return MFA_PUSH(tile->polylines, polyline) &&
         MFA_PUSH(graph->curves.polylines, (mfa_graph_polyline){.node = {from, to},
                                                                .segments = polyline.count - 1,
                                                                .label = label});
}

bool mfa_graph_link(mfa_graph *graph, uint32_t from, uint32_t to, uint8_t label) {
  const size_t first = graph->tiles[graph->tile_count].points.count;
  const double none[2] = {0, 0};
  return copy_point(graph, from, none) && copy_point(graph, to, none) &&
         add_polyline(graph, first, from, to, label, true);
}

bool mfa_graph_bridge(mfa_graph *graph, uint32_t from, uint32_t to, uint8_t label,
                      bool onto_curve) {
  const size_t first = graph->tiles[graph->tile_count].points.count;
  const uint16_t level = graph->curves.nodes.at[from].level;
  const mfa_point end[2] = {
      *mfa_node_point(&graph->curves.nodes.at[mfa_sets_find(graph->parent, from)]),
      *mfa_node_point(&graph->curves.nodes.at[mfa_sets_find(graph->parent, to)])};
  double a[2], b[2];
  mfa_span_coordinates(graph, &end[0], a);
  mfa_span_coordinates(graph, &end[1], b);
  /* Across a seam, it lies on the side that has its middle. */
  double shift[2][2];
  for (int k = 0; k < 2; k++) {
    const mfa_spans *spans = mfa_zero_axis(&graph->zero, k);
    const double across = mfa_spans_shift(spans, b[k], a[k]);
    shift[0][k] = -mfa_spans_turns(spans, (a[k] + b[k] + across) / 2) * (double)spans->count;
    shift[1][k] = shift[0][k] + across;
    a[k] += shift[0][k];
    b[k] += shift[1][k];
  }
  const double length = mfa_norm(b[0] - a[0], b[1] - a[1]);
  if (length <= MFA_SAME_POINT ||
      (fabs(end[0].at[0] - end[1].at[0]) <= graph->zero.resolution[0] &&
       fabs(end[0].at[1] - end[1].at[1]) <= graph->zero.resolution[1])) {
    mfa_graph_merge(graph, from, to);
    return true;
  }
  /* Points that move onto the curve move apart, so they start closer. */
  const uint32_t segments =
      length <= graph->step ? 1 : 1 + (uint32_t)((onto_curve ? 1.5 : 1) * length / graph->step);
  bool ok = copy_point(graph, from, shift[0]);
  for (uint32_t k = 1; ok && k < segments; k++) {
    const double t = (double)k / segments;
    ok = add_point(graph, (double[]){a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])}, level,
                   onto_curve ? length : 0);
  }
  return ok && copy_point(graph, to, shift[1]) &&
         add_polyline(graph, first, from, to, label, !onto_curve);
}
