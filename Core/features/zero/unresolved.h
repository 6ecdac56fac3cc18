/* Keeps the places that subdivision could not resolve, as boxes around neighbouring cells. */
#pragma once

#include "base/array.h"
#include "base/numeric.h"
#include "kernels/kernels.h"
#include "spline/spans.h"

typedef struct mfa_box {
  double low[2], high[2];
} mfa_box;

#define MFA_WHOLE_SPAN ((mfa_box){{0, 0}, {1, 1}})

/* Points closer than this, in spans, are one point. */
#define MFA_SAME_POINT 1e-9
/* A place that rounding leaves open by no more than this, in spans, is drawn as a point. */
#define MFA_TINY 1e-3
/* A cluster of unresolved cells up to this wide, in spans, is one singular point; a wider one is a
 * region. */
#define MFA_POINT_SIZE 0.5

typedef struct mfa_unresolved_cell {
  mfa_box box; /* within the span, until the unresolved cell is placed: then in span coordinates */
  size_t cells;
  uint32_t span[2], level;
  mfa_node_type type; /* of the critical point at `centre`, if it holds one */
  double centre[2];
  double roundoff; /* of h in the box */
  bool doubtful;   /* a label may change within it */
  uint32_t node;   /* in the tile, if the unresolved cell is a critical point that has one */
} mfa_unresolved_cell;

typedef MFA_ARRAY(mfa_unresolved_cell) mfa_unresolved_cells;

static inline double mfa_box_size(const mfa_box *box) {
  return mfa_max(box->high[0] - box->low[0], box->high[1] - box->low[1]);
}

static inline bool mfa_box_near(const mfa_box *box, const double at[2], double margin) {
  return mfa_max(mfa_max(box->low[0] - at[0], at[0] - box->high[0]),
                 mfa_max(box->low[1] - at[1], at[1] - box->high[1])) <= margin &&
         !isnan(at[0] + at[1]);
}

static inline double mfa_box_gap(const mfa_box *a, const mfa_box *b) {
  return mfa_max(mfa_max(a->low[0] - b->high[0], b->low[0] - a->high[0]),
                 mfa_max(a->low[1] - b->high[1], b->low[1] - a->high[1]));
}

/* How far around its box an unresolved cell's effect on the curves extends. */
double mfa_box_reach(const mfa_box *box);

/* Adds a cell to one span's unresolved cells, merging those that reach each other. */
bool mfa_unresolved_add(mfa_unresolved_cells *unresolved_cells, const mfa_box *cell);
void mfa_unresolved_place(mfa_unresolved_cell *unresolved, const size_t span[2], uint32_t level);

/* Merges placed unresolved cells that reach each other across spans and seams. A cluster on a seam
 * gets a box that passes one end of the axis. Each cluster's data ends up in its first unresolved
 * cell, and the result names that unresolved cell for every other. Null for want of memory. */
uint32_t *mfa_unresolved_cluster(mfa_unresolved_cell *unresolved_cells, size_t count,
                                 const mfa_spans *const axes[2]);
/* Moves a cluster by whole periods, so that its centre is within the axes. */
void mfa_unresolved_settle(mfa_unresolved_cell *unresolved, const mfa_spans *const axes[2]);
