/* A tile is a block of spans, and the unit of parallel work. Its result is polylines, each of
 * one class, which end at nodes. */
#pragma once

#include "base/arena.h"
#include "features/zero/span.h"
#include "features/zero/unresolved.h"

typedef struct mfa_node {
  uint32_t point;      /* MFA_NONE if no polyline of this tile ends here */
  uint32_t unresolved; /* on which it lies, or MFA_NONE */
  uint16_t level;
  uint8_t type; /* of a critical point; MFA_NODE_REGULAR otherwise */
} mfa_node;

/* A polyline of one point has no length: its two nodes are the same. */
typedef struct mfa_polyline {
  uint32_t first, count; /* points, both ends included */
  uint32_t node[2];
  double length;
  float strength;             /* its mean */
  float error_sum, error_max; /* of the inner points' residuals */
  float end_error[2];
  uint16_t level;
  unsigned label : 2, unknown : 2, inherits : 2; /* see mfa_piece */
  bool certified : 1, doubtful : 1;
} mfa_polyline;

typedef struct mfa_span_counts {
  size_t spans;           /* on which h was built */
  size_t flat_spans;      /* on which h is rounding error throughout */
  size_t cancelled_spans; /* on which h is tiny beside its terms, and may be the fit's error */
  size_t drawn_spans;     /* that have curves */
  size_t rounded_spans;   /* those of them on which h is within the rounding of the samples */
  size_t rough_spans;     /* that have curves, and a metric that is rough */
  size_t wall_edges;      /* along which the curve runs */
} mfa_span_counts;

/* A span whose curves the ripple of a fit could have made. */
typedef struct mfa_faint_span {
  uint32_t index[2];
  bool steady; /* even the steady part of the ripple could */
} mfa_faint_span;

typedef struct mfa_tile {
  MFA_ARRAY(mfa_point) points;
  MFA_ARRAY(double) second_values; /* of g, one for each point; only if there is a g */
  MFA_ARRAY(mfa_node) nodes;
  MFA_ARRAY(mfa_polyline) polylines;
  mfa_unresolved_cells unresolved_cells;
  mfa_unresolved_cells
      twins; /* critical points that a neighbouring span may have too; the level is the field */
  MFA_ARRAY(mfa_faint_span) faint;
  mfa_ids level_spans;  /* flat ones that may have a level crest, by row and then column */
  mfa_ids border[2][2]; /* the nodes shared with each neighbour, in the order that both use */
  mfa_span_counts counts;
  size_t block; /* of the arena, once it is settled */
} mfa_tile;

/* Applies a macro to each array of a tile. */
#define MFA_EACH_TILE_ARRAY(apply, tile)                                                           \
  apply((tile)->points) apply((tile)->second_values) apply((tile)->nodes) apply((tile)->polylines) \
      apply((tile)->unresolved_cells) apply((tile)->twins) apply((tile)->faint)                    \
          apply((tile)->level_spans) apply((tile)->border[0][0]) apply((tile)->border[0][1])       \
              apply((tile)->border[1][0]) apply((tile)->border[1][1])

/* For a tile whose arrays have grown by themselves. */
void mfa_tile_free(mfa_tile *tile);
void mfa_tile_clear(mfa_tile *tile);
/* Copies a tile's arrays into an arena, where they get exactly their room. False for want of
 * memory. */
bool mfa_tile_settle(mfa_tile *tile, mfa_arena *arena);

/* From 0 to 1 across a span. At 1, the sum might miss the knot by rounding. */
static inline double mfa_parameter_within(const double breaks[2], double x) {
  return x < 1 ? breaks[0] + mfa_max(x, 0) * (breaks[1] - breaks[0]) : breaks[1];
}

/* Needs room to have been reserved. */
static inline uint32_t mfa_tile_node(mfa_tile *tile, uint16_t level, uint8_t type) {
  tile->nodes.at[tile->nodes.count] = (mfa_node){MFA_NONE, MFA_NONE, level, type};
  return (uint32_t)tile->nodes.count++;
}

/* Cuts the polylines from `first` on back to where the fields are known. */
bool mfa_tile_clip(const mfa_zero *zero, mfa_tile *tile, size_t first);
/* Cuts the polylines of a settled tile wherever a test of their segments changes. The nodes that it
 * has keep their numbers. False for want of memory. */
bool mfa_tile_split(const mfa_zero *zero, mfa_tile *tile, mfa_arena *arena,
                    bool (*test)(const void *data, const mfa_point ends[2]), const void *data);
/* Fills in the polylines' lengths, strengths and errors, and gives their nodes a point. */
void mfa_tile_measure(const mfa_zero *zero, mfa_tile *tile);
/* Of all its polylines, in spans. */
double mfa_tile_length(const mfa_zero *zero, const mfa_tile *tile);
void mfa_polyline_measure(const mfa_zero *zero, const mfa_point *points, mfa_polyline *polyline);
