/* Assembles the plain graph of a feature from its tiles. The points never move from their tiles
 * until they are written out. Stages that return bool fail only for want of memory. */
#pragma once

#include "curves/graph.h"
#include "extract/tiles/method.h"

struct mfa_graph {
  mfa_curves curves; /* first, so that its store can find the rest */
  mfa_zero zero;
  mfa_field *cells; /* the grid of an implicit model */
  double *levels;
  size_t level_count;
  double step;

  mfa_halo *halo; /* only while it is made */

  size_t tile_columns;
  size_t tile_count; /* one more, at the end, holds what assembly adds */
  mfa_tile *tiles;
  mfa_arena arena;    /* holds the arrays of all but that one */
  size_t *first_node; /* of each tile */
  uint32_t *parent;   /* nodes that are one */

  size_t undecided_points, undecided_regions, rippled_spans, ends_at_walls;
  bool has_level_crests;
  mfa_warning warning;
};

/* The tiles, as the store of the plain graph's points. */
extern const mfa_point_store mfa_tile_store;

static inline const mfa_tile *mfa_node_tile(const mfa_graph_node *node) { return node->batch; }
static inline const mfa_point *mfa_node_point(const mfa_graph_node *node) {
  return &mfa_node_tile(node)->points.at[node->point];
}

static inline void mfa_span_coordinates(const mfa_graph *graph, const mfa_point *point,
                                        double at[2]) {
  for (int a = 0; a < 2; a++)
    at[a] = mfa_spans_coordinate(mfa_zero_axis(&graph->zero, a), point->at[a]);
}

/* The tile that holds a node or a polyline, by their `first` entries. */
size_t mfa_tile_of(const mfa_graph *graph, const size_t *first, size_t index);

/* Builds the tables, with the nodes that tiles share or that zero-length polylines link made one.
 */
bool mfa_graph_stitch(mfa_graph *graph);
void mfa_graph_merge(mfa_graph *graph, uint32_t a, uint32_t b);
/* Brings the valences up to date after nodes were merged or polylines added or dropped. */
void mfa_graph_index(mfa_graph *graph);

/* Stitching leaves room for one more node for each unresolved cell; this makes room for others. */
bool mfa_graph_reserve_nodes(mfa_graph *graph, size_t extra);
/* Adds a node at span coordinates. MFA_NONE for want of memory. */
uint32_t mfa_graph_add_node(mfa_graph *graph, const double at[2], uint16_t level,
                            mfa_node_type type);
/* The same for a point that is ready, with the value of g. */
uint32_t mfa_graph_add_point(mfa_graph *graph, mfa_point point, double second_value, uint16_t level,
                             mfa_node_type type);
/* Joins two nodes by one segment, wherever they are. */
bool mfa_graph_link(mfa_graph *graph, uint32_t from, uint32_t to, uint8_t label);
/* Joins two nodes by a straight polyline, or merges them if they coincide. With `onto_curve`, its
 * inner points are moved onto the curve. */
bool mfa_graph_bridge(mfa_graph *graph, uint32_t from, uint32_t to, uint8_t label, bool onto_curve);

/* Leads the curves that end within `reach` spans of a cap's rim over its pole. */
bool mfa_graph_close_caps(mfa_graph *graph, double reach);

/* On flat data, a seam lies on two sides of the picture and a pole all along one. This ends the
 * arcs at the nodes there, which still count as one each. */
bool mfa_graph_mark_cuts(mfa_graph *graph);
/* Once all arcs are final: gives one that ends at such a node a copy of it on its own side. */
bool mfa_graph_open_cuts(mfa_graph *graph);

/* Links the polylines into arcs and measures those, which end where the label changes only if
 * `by_label` is set. */
bool mfa_graph_chain(mfa_graph *graph, bool by_label);
/* The place of a polyline's end in its own tile. */
mfa_graph_node mfa_own_end(const mfa_graph *graph, size_t tile, uint32_t end);
/* Two polylines' ends at a regular node differ by rounding. This gives the node the one that an arc
 * has when it runs through, so that no point depends on where arcs start. */
void mfa_graph_place_joint(mfa_graph *graph, mfa_graph_node *node);

bool mfa_graph_owns_tile(const mfa_graph *graph, size_t tile);
bool mfa_graph_owns_polyline(const mfa_graph *graph, size_t tile, size_t polyline);
/* These are the names of mfa_point_store. */
mfa_key mfa_node_name(const mfa_curves *curves, uint32_t node);
mfa_key mfa_polyline_name(const mfa_curves *curves, size_t tile, size_t polyline);
mfa_key mfa_node_identity(const mfa_curves *curves, uint32_t node);

/* Types describe the whole graph, so they are set before anything is dropped. */
void mfa_graph_set_types(mfa_graph *graph);
/* Lists the isolated points, and gives them their types. */
bool mfa_graph_find_isolated(mfa_graph *graph);
/* Writes the warnings. This uses the halo. */
bool mfa_graph_explain(mfa_graph *graph);
