/* A span graph is one span's share of the zero set as vertices and pieces, before any points are
 * placed. Both methods produce this, and everything after it is shared. */
#pragma once

#include "critical/search.h"

typedef struct mfa_vertex {
  double at[2];
  uint32_t node;    /* in the tile, if other spans or the graph must know of it */
  uint32_t lane;    /* its own index, unless it is added after the points are placed */
  uint32_t leaving; /* the piece that starts here */
  uint8_t type;     /* an mfa_node_type: labels have no value at a critical point */
  bool contact;     /* polylines end here: it lies on an unresolved cell, or starts a trajectory */
} mfa_vertex;

/* A piece is a stretch of curve with h positive on its left. Between its ends, each of the
 * bracket's lines meets it once. */
typedef struct mfa_piece {
  uint32_t from, to;
  mfa_bracket bracket;
  bool bulges; /* its chord lies on a cell's side, so it needs a point in between */
  /* Between two of its points, it passes the box around them only along the bracket's lines, and by
   * at most this many times their distance across those. Infinite if only its cell is known. */
  double sway;
  uint8_t label;
  uint8_t unknown;  /* the label's bits that are within their rounding error */
  uint8_t inherits; /* those that are better taken from its neighbours */
  bool doubtful;    /* its label is not proved */
} mfa_piece;

/* A place at which a piece is to be split. */
typedef struct mfa_cut {
  double t; /* across the piece's strip, from 0 to 1 */
  double at[2];
  uint32_t piece;
} mfa_cut;

typedef struct mfa_span_graph {
  MFA_ARRAY(mfa_vertex) vertices;
  MFA_ARRAY(mfa_piece) pieces;
  mfa_criticals criticals;
  mfa_unresolved_cells unresolved_cells;
  MFA_ARRAY(mfa_box) cover; /* of the cells whose pieces have no known sway, if there are labels */
  /* Boxes that hold each change of a label: small ones, and those that could not be narrowed. */
  mfa_unresolved_cells changes[2], doubts;
  mfa_boxes *queue; /* of the search for them; made when first needed */
  MFA_ARRAY(mfa_cut) cuts;
  bool is_faint; /* its curves are probably the ripple of a fit */
  bool failed;   /* for want of memory; nothing is added from then on */
} mfa_span_graph;

static inline void mfa_span_graph_clear(mfa_span_graph *graph) {
  graph->vertices.count = graph->pieces.count = 0;
  graph->criticals.points.count = graph->unresolved_cells.count = graph->cover.count = 0;
  graph->changes[0].count = graph->changes[1].count = graph->doubts.count = 0;
}

static inline void mfa_span_graph_free(mfa_span_graph *graph) {
  free(graph->vertices.at);
  free(graph->pieces.at);
  free(graph->unresolved_cells.at);
  free(graph->cover.at);
  free(graph->changes[0].at);
  free(graph->changes[1].at);
  free(graph->doubts.at);
  free(graph->queue);
  free(graph->cuts.at);
  mfa_criticals_free(&graph->criticals);
}

static inline bool mfa_span_graph_reserve(mfa_span_graph *graph, size_t extra) {
  graph->failed |= !MFA_RESERVE(graph->vertices, extra) || !MFA_RESERVE(graph->pieces, extra);
  return !graph->failed;
}

/* These three need room to have been reserved. */
static inline uint32_t mfa_span_graph_vertex(mfa_span_graph *graph, double x, double y,
                                             mfa_node_type type) {
  graph->vertices.at[graph->vertices.count] = (mfa_vertex){
      {x, y}, MFA_NONE, (uint32_t)graph->vertices.count, MFA_NONE, (uint8_t)type, false};
  return (uint32_t)graph->vertices.count++;
}

static inline mfa_piece *mfa_span_graph_piece(mfa_span_graph *graph, uint32_t from, uint32_t to) {
  graph->vertices.at[from].leaving = (uint32_t)graph->pieces.count;
  mfa_piece *piece = &graph->pieces.at[graph->pieces.count++];
  *piece = (mfa_piece){.from = from, .to = to, .sway = INFINITY};
  return piece;
}

/* Ends a piece at a new vertex on it. Returns the rest. */
static inline mfa_piece *mfa_span_graph_split(mfa_span_graph *graph, mfa_piece *piece, double x,
                                              double y, mfa_node_type type) {
  const uint32_t vertex = mfa_span_graph_vertex(graph, x, y, type);
  mfa_piece *rest = mfa_span_graph_piece(graph, vertex, piece->to);
  piece->bulges = false;
  *rest = *piece;
  piece->to = rest->from = vertex;
  return rest;
}

static inline double mfa_chord(const mfa_span_graph *graph, const mfa_piece *piece) {
  const double *a = graph->vertices.at[piece->from].at, *b = graph->vertices.at[piece->to].at;
  return mfa_norm(b[0] - a[0], b[1] - a[1]);
}

/* Where a point lies across the strip of lines along which a piece is solved. */
static inline double mfa_across_strip(const mfa_piece *piece, const double at[2]) {
  return at[0] * piece->bracket.across[1] - at[1] * piece->bracket.across[0];
}

static inline double mfa_affine(const double c[3], double x, double y) {
  return c[0] + c[1] * x + c[2] * y;
}

/* How far a point is outside the strip and the bracket that hold a piece. */
static inline double mfa_distance_to_piece(const mfa_span_graph *graph, const mfa_piece *piece,
                                           const double at[2]) {
  const double here = mfa_across_strip(piece, at);
  const double a = mfa_across_strip(piece, graph->vertices.at[piece->from].at) - here,
               b = mfa_across_strip(piece, graph->vertices.at[piece->to].at) - here;
  return mfa_max(mfa_max(mfa_min(a, b), -mfa_max(a, b)),
                 mfa_max(mfa_affine(piece->bracket.low, at[0], at[1]),
                         -mfa_affine(piece->bracket.high, at[0], at[1])));
}
