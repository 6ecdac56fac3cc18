/* A wall runs across the whole domain, but h may jump along only a part of it, as in a model
 * converted from overlays. A curve that meets it from both sides at one point goes through. */
#include "base/numeric.h"
#include "extract/certified/certified.h"

typedef struct end {
  double line, level, along; /* the sort key; lines of v follow those of u */
  uint32_t node;
  bool beyond, leaving; /* which side of the wall its polyline is on, and which way that runs */
} end;
typedef MFA_ARRAY(end) ends;

static int compare_ends(const void *first, const void *second) {
  const end *a = first, *b = second;
  const double by = a->line != b->line     ? a->line - b->line
                    : a->level != b->level ? a->level - b->level
                                           : a->along - b->along;
  return MFA_ORDER2(by, 0, a->node, b->node);
}

static bool list_end(const mfa_graph *graph, const mfa_tile *tile, const mfa_polyline *polyline,
                     uint32_t node, uint32_t side, ends *list) {
  if (graph->curves.nodes.at[node].valence != 1 ||
      tile->nodes.at[polyline->node[side]].unresolved != MFA_NONE)
    return true;
  const mfa_point *points = tile->points.at + polyline->first;
  double at[2], inner[2];
  mfa_span_coordinates(graph, side ? points + polyline->count - 1 : points, at);
  mfa_span_coordinates(
      graph, side ? points + (polyline->count - 1) / 2 : points + polyline->count / 2, inner);
  for (int a = 0; a < 2; a++) {
    const double line = round(at[a]);
    if (fabs(at[a] - line) <= MFA_SAME_POINT && line > 0 &&
        (size_t)line < mfa_zero_axis(&graph->zero, a)->count &&
        graph->zero.continuity[a][(size_t)line] == MFA_WALL)
      return MFA_PUSH(*list, (end){line + a * MFA_MAX_SPANS_PER_AXIS, polyline->level, at[1 - a],
                                   node, inner[a] > line, side == 0});
  }
  return true;
}

bool mfa_cross_walls(mfa_graph *graph) {
  if (graph->zero.inner_walls == 0)
    return true;
  ends list = {0};
  bool ok = true;
  const mfa_graph_polyline *listed = graph->curves.polylines.at;
  for (const mfa_tile *tile = graph->tiles; tile < graph->tiles + graph->tile_count; tile++)
    for (size_t k = 0; k < tile->polylines.count; k++, listed++)
      for (uint32_t side = 0; ok && side < 2 && listed->node[0] != MFA_NONE; side++)
        ok = list_end(graph, tile, &tile->polylines.at[k], listed->node[side], side, &list);
  if (list.count > 1)
    qsort(list.at, list.count, sizeof *list.at, compare_ends);
  graph->ends_at_walls = list.count;
  for (size_t k = 1; k < list.count; k++) {
    const end *a = &list.at[k - 1], *b = &list.at[k];
    if (a->line != b->line || a->level != b->level || a->beyond == b->beyond ||
        a->leaving == b->leaving || b->along - a->along > MFA_SAME_POINT)
      continue;
    mfa_graph_merge(graph, a->node, b->node);
    graph->ends_at_walls -= 2;
    k++;
  }
  mfa_graph_index(graph);
  free(list.at);
  return ok;
}
