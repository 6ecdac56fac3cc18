/* A sketch is one span's share of the zero set as vertices and pieces, before any points are
 * placed. Both methods produce this, and everything after it is shared. */
#pragma once

#include "critical/search.h"

typedef struct mfa_vertex {
  double at[2];
  uint32_t node;    /* in the tile, if other spans or the graph must know of it */
  uint32_t leaving; /* the piece that starts here */
  uint8_t type;     /* an mfa_node_type: labels have no value at a critical point */
  bool contact;     /* strands end here: it lies on a site, or starts a trajectory */
} mfa_vertex;

/* A piece is a stretch of curve with h positive on its left. Between its ends, each of the
 * bracket's lines meets it once. */
typedef struct mfa_piece {
  uint32_t from, to;
  mfa_bracket bracket;
  bool bulges; /* its chord lies on a cell's side, so it needs a point in between */
} mfa_piece;

typedef struct mfa_sketch {
  MFA_ARRAY(mfa_vertex) vertices;
  MFA_ARRAY(mfa_piece) pieces;
  mfa_criticals criticals;
  mfa_sites sites;
  bool failed; /* for want of memory; nothing is added from then on */
} mfa_sketch;

static inline void mfa_sketch_clear(mfa_sketch *sketch) {
  sketch->vertices.count = sketch->pieces.count = 0;
  sketch->criticals.points.count = sketch->sites.count = 0;
}

static inline void mfa_sketch_free(mfa_sketch *sketch) {
  free(sketch->vertices.at);
  free(sketch->pieces.at);
  free(sketch->sites.at);
  mfa_criticals_free(&sketch->criticals);
}

static inline bool mfa_sketch_reserve(mfa_sketch *sketch, size_t extra) {
  sketch->failed |= !MFA_RESERVE(sketch->vertices, extra) || !MFA_RESERVE(sketch->pieces, extra);
  return !sketch->failed;
}

/* These two need room to have been reserved. */
static inline uint32_t mfa_sketch_vertex(mfa_sketch *sketch, double x, double y,
                                         mfa_node_type type) {
  sketch->vertices.at[sketch->vertices.count] =
      (mfa_vertex){{x, y}, MFA_NONE, MFA_NONE, (uint8_t)type, false};
  return (uint32_t)sketch->vertices.count++;
}

static inline mfa_piece *mfa_sketch_piece(mfa_sketch *sketch, uint32_t from, uint32_t to) {
  sketch->vertices.at[from].leaving = (uint32_t)sketch->pieces.count;
  mfa_piece *piece = &sketch->pieces.at[sketch->pieces.count++];
  *piece = (mfa_piece){.from = from, .to = to};
  return piece;
}

static inline double mfa_affine(const double c[3], double x, double y) {
  return c[0] + c[1] * x + c[2] * y;
}
