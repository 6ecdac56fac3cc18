/* Makes one table of nodes and one of polylines from the tiles. */
#include "base/numeric.h"
#include "base/sets.h"
#include "extract/graph/graph.h"

void mfa_graph_merge(mfa_graph *graph, uint32_t a, uint32_t b) {
  a = mfa_sets_find(graph->parent, a);
  b = mfa_sets_find(graph->parent, b);
  if (!mfa_sets_join(graph->parent, a, b))
    return;
  mfa_graph_node *kept = &graph->curves.nodes.at[a < b ? a : b],
                 *gone = &graph->curves.nodes.at[a < b ? b : a];
  if (gone->batch &&
      (!kept->batch || (gone->type != MFA_NODE_REGULAR && kept->type == MFA_NODE_REGULAR))) {
    kept->batch = gone->batch;
    kept->point = gone->point;
  }
  if (kept->type == MFA_NODE_REGULAR)
    kept->type = gone->type;
  kept->alone |= gone->alone;
  kept->undecided |= gone->undecided;
  gone->alone = false;
}

void mfa_graph_index(mfa_graph *graph) {
  for (size_t k = 0; k < graph->curves.nodes.count; k++)
    graph->curves.nodes.at[k].valence = 0;
  for (uint32_t k = 0; k < graph->curves.polylines.count; k++) {
    mfa_graph_polyline *polyline = &graph->curves.polylines.at[k];
    for (uint32_t side = 0; side < 2 && polyline->node[0] != MFA_NONE; side++) {
      polyline->node[side] = mfa_sets_find(graph->parent, polyline->node[side]);
      mfa_graph_node *node = &graph->curves.nodes.at[polyline->node[side]];
      node->end[node->valence++ > 0] = 2 * k + side;
    }
  }
}

static void list_tile(mfa_graph *graph, const mfa_tile *tile) {
  const uint32_t first = (uint32_t)graph->curves.nodes.count;
  for (size_t k = 0; k < tile->nodes.count; k++) {
    const mfa_node *node = &tile->nodes.at[k];
    graph->curves.nodes.at[graph->curves.nodes.count++] =
        (mfa_graph_node){.batch = node->point == MFA_NONE ? NULL : tile,
                         .point = node->point,
                         .id = MFA_NONE,
                         .level = node->level,
                         .type = node->type};
  }
  for (size_t k = 0; k < tile->polylines.count; k++) {
    const mfa_polyline *polyline = &tile->polylines.at[k];
    mfa_graph_polyline listed = {.node = {first + polyline->node[0], first + polyline->node[1]},
                                 .segments = polyline->count - 1,
                                 .label = polyline->label,
                                 .unknown = polyline->unknown,
                                 .inherits = polyline->inherits,
                                 .doubtful = polyline->doubtful};
    if (polyline->count == 1) {
      graph->curves.nodes.at[mfa_sets_find(graph->parent, listed.node[0])].alone = true;
      mfa_graph_merge(graph, listed.node[0], listed.node[1]);
      listed.node[0] = MFA_NONE;
    }
    graph->curves.polylines.at[graph->curves.polylines.count++] = listed;
  }
}

static void join_neighbours(mfa_graph *graph, size_t before, size_t after, int axis) {
  const mfa_ids *ours = &graph->tiles[before].border[axis][1],
                *theirs = &graph->tiles[after].border[axis][0];
  for (size_t k = 0; k < mfa_min_size(ours->count, theirs->count); k++)
    mfa_graph_merge(graph, (uint32_t)graph->first_node[before] + ours->at[k],
                    (uint32_t)graph->first_node[after] + theirs->at[k]);
}

bool mfa_graph_stitch(mfa_graph *graph) {
  const size_t count = graph->tile_count, tile_columns = graph->tile_columns;
  if (!MFA_NEW_ZEROED(graph->first_node, count + 1) ||
      !MFA_NEW_ZEROED(graph->curves.first_polyline, count + 1))
    return false;
  size_t unresolved_cells = 0;
  for (size_t t = 0; t < count; t++) {
    graph->first_node[t + 1] = graph->first_node[t] + graph->tiles[t].nodes.count;
    graph->curves.first_polyline[t + 1] =
        graph->curves.first_polyline[t] + graph->tiles[t].polylines.count;
    unresolved_cells += graph->tiles[t].unresolved_cells.count;
  }
  const size_t nodes =
      graph->first_node[count] + unresolved_cells; /* an unresolved cell adds at most one */
  if (!MFA_RESERVE(graph->curves.nodes, nodes) ||
      !MFA_RESERVE(graph->curves.polylines,
                   graph->curves.first_polyline[count] + 8 * unresolved_cells) ||
      !(graph->parent = mfa_sets_create(nodes)))
    return false;
  for (size_t t = 0; t < count; t++) {
    list_tile(graph, &graph->tiles[t]);
    if (t % tile_columns > 0)
      join_neighbours(graph, t - 1, t, 0);
    if (t >= tile_columns)
      join_neighbours(graph, t - tile_columns, t, 1);
  }
  for (size_t t = 0; mfa_zero_axis(&graph->zero, 0)->periodic && t < count; t += tile_columns)
    join_neighbours(graph, t + tile_columns - 1, t, 0);
  for (size_t t = 0; mfa_zero_axis(&graph->zero, 1)->periodic && t < tile_columns; t++)
    join_neighbours(graph, count - tile_columns + t, t, 1);
  mfa_graph_index(graph);
  return true;
}
