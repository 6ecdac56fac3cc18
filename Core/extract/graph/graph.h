/* The inside of a graph, and the stages that assemble it from tiles. Points never move from their
 * tiles until they are written out. Stages that return bool fail only for want of memory. */
#pragma once

#include "parallel/unite.h"
#include "extract/tiles/method.h"

typedef struct mfa_graph_node {
  const mfa_tile *tile; /* which holds its point; null if it has none */
  uint32_t point;
  uint32_t valence;
  uint32_t end[2]; /* the first two polyline ends at it, as 2 * polyline + side */
  uint32_t id;     /* in this rank's output, or MFA_NONE */
  uint16_t level;
  uint8_t type;
  bool alone : 1;     /* a point of the zero set even if no polyline ends here */
  bool undecided : 1; /* arcs that end here are not certified */
  bool cut : 1;       /* it lies in several places, so arcs end here; see mfa_graph_mark_cuts */
  bool shared : 1;    /* another rank has polylines at it too, so arcs end here */
} mfa_graph_node;

typedef struct mfa_graph_polyline {
  uint32_t node[2]; /* the first is MFA_NONE if the polyline is not in the graph */
  uint32_t segments, arc;
  uint32_t id;     /* of the first point that it writes */
  uint32_t offset; /* of its leading point within the arc */
  uint8_t label, unknown, inherits;
  bool reversed : 1, doubtful : 1;
} mfa_graph_polyline;

/* An arc is a chain of polylines of one class between two nodes: one polyline of the output. */
typedef struct mfa_arc {
  uint32_t node[2];
  uint32_t end[2]; /* of its first and last polyline, as a node has them */
  uint32_t segments;
  uint32_t component; /* among this rank's */
  uint32_t cell;      /* among this rank's arcs, or MFA_NONE */
  uint16_t level;
  uint8_t label;
  bool certified, kept;
  bool doubtful; /* of its class */
  float error_max;
  double length, strength, error_sum;
  size_t slot; /* where its point ids start */
} mfa_arc;

struct mfa_graph {
  mfa_zero zero;
  mfa_field *cells; /* the grid of an implicit model */
  double *levels;
  size_t level_count;
  double step;

  mfa_crew *crew; /* while it is made: the ranks that hold the subdomains of its field */

  size_t tile_columns;
  size_t tile_count; /* one more, at the end, holds what assembly adds */
  mfa_tile *tiles;
  mfa_arena arena;                   /* holds the arrays of all but that one */
  size_t *first_node, *first_polyline; /* of each tile */

  MFA_ARRAY(mfa_graph_node) nodes;
  uint32_t *parent; /* nodes that are one */
  MFA_ARRAY(mfa_graph_polyline) polylines;
  MFA_ARRAY(mfa_arc) arcs;
  mfa_ids output_nodes; /* by id; the isolated ones are first */
  uint32_t *components; /* the ids of this rank's; the isolated points are the first of them */

  size_t undecided_points, undecided_regions, rippled_spans, ends_at_walls;
  bool has_level_crests, is_drained;
  mfa_graph_summary summary;
  mfa_warning warning;
};

static inline const mfa_point *mfa_node_point(const mfa_graph_node *node) {
  return &node->tile->points.at[node->point];
}

static inline void mfa_span_coordinates(const mfa_graph *graph, const mfa_point *point,
                                        double at[2]) {
  for (int a = 0; a < 2; a++)
    at[a] = mfa_spans_coordinate(mfa_zero_axis(&graph->zero, a), point->at[a]);
}

/* The tile that holds a node or a polyline, by their `first` entries. */
size_t mfa_tile_of(const mfa_graph *graph, const size_t *first, size_t index);

/* Builds the tables, with the nodes that tiles share or that zero-length polylines link made one. */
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

/* Leads the curves that end within `reach` spans of a cap's rim over its pole, and chains. */
bool mfa_graph_close_caps(mfa_graph *graph, double reach);

/* On flat data, a seam lies on two sides of the picture and a pole all along one. This ends the
 * arcs at the nodes there, which still count as one each. */
bool mfa_graph_mark_cuts(mfa_graph *graph);
/* Once all is counted: gives an arc that ends at such a node a copy of it on its own side. */
bool mfa_graph_open_cuts(mfa_graph *graph);

/* Links polylines into arcs, which end where the label changes only if `by_label` is set. */
bool mfa_graph_chain(mfa_graph *graph, bool by_label);
/* The place of a polyline's end in its own tile. */
mfa_graph_node mfa_own_end(const mfa_graph *graph, size_t tile, uint32_t end);
/* Two polylines' ends at a regular node differ by rounding. This gives the node the one that an arc
 * has when it runs through, so that no point depends on where arcs start. */
void mfa_graph_place_joint(mfa_graph *graph, mfa_graph_node *node);

bool mfa_graph_owns_tile(const mfa_graph *graph, size_t tile);
bool mfa_graph_owns_polyline(const mfa_graph *graph, size_t tile, size_t polyline);
/* Names are the same on each rank that has the node or the polyline. Components come in the order of
 * their isolated points' names, and then of their polylines' least. */
mfa_key mfa_node_name(const mfa_graph *graph, uint32_t node);
mfa_key mfa_polyline_name(const mfa_graph *graph, size_t tile, size_t polyline);
/* Unlike its name, this tells a node from another in the same place. */
mfa_key mfa_node_identity(const mfa_graph *graph, uint32_t node);

/* The stages from here on are exchanges of the crew. */

/* Types describe the whole graph, so they are set before anything is dropped. */
void mfa_graph_set_types(mfa_graph *graph);
/* Leaves a subdomain's graph with its own polylines, and gives their arcs the whole arcs' values. */
bool mfa_graph_trim(mfa_graph *graph);
bool mfa_graph_explain(mfa_graph *graph);
/* Keeps the arcs that the options ask for, counts, and numbers this rank's share. */
bool mfa_graph_select(mfa_graph *graph, const mfa_extract_options *options);
/* Drops the components that are shorter than that. */
bool mfa_graph_drop_short(mfa_graph *graph, double shortest);
/* Numbers the components of the kept arcs and of the output nodes so far, and fills in the counts.
 */
bool mfa_graph_count(mfa_graph *graph);

/* Collective: agrees on the status, then gives every rank every tile. Tile k is rank k % size's. */
mfa_status mfa_graph_share(mfa_graph *graph, const mfa_team *team, mfa_status status,
                           mfa_error *error);
