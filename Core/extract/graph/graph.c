#include "extract/graph/graph.h"

const mfa_graph_summary *mfa_graph_summarise(const mfa_graph *graph) { return &graph->summary; }

void mfa_graph_free(mfa_graph *graph) {
  if (!graph)
    return;
  if (graph->tiles)
    mfa_tile_free(&graph->tiles[graph->tile_count]);
  mfa_arena_free(&graph->arena);
  free(graph->tiles);
  free(graph->first_node);
  free(graph->first_polyline);
  free(graph->nodes.at);
  free(graph->parent);
  free(graph->polylines.at);
  free(graph->arcs.at);
  free(graph->output_nodes.at);
  free(graph->components);
  free(graph->levels);
  mfa_zero_free(&graph->zero);
  mfa_field_free(graph->cells);
  free(graph);
}
