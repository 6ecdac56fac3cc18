/* These kernels work on the cubic patches of a grid's cells, with one cell in each lane. No lane
 * depends on the others, and all instruction sets give the same bits. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { MFA_CELL_LANES = 8, MFA_MOST_COEFFICIENTS = 64 };
typedef double mfa_cell_row[MFA_CELL_LANES];

/* Bezier coefficients of the field less a level, at i + 4 j + 16 k. 0 counts as above. */
typedef struct mfa_cell_lanes {
  _Alignas(64) mfa_cell_row c[MFA_MOST_COEFFICIENTS];
} mfa_cell_lanes;

static inline int mfa_coefficient_count(int dimension) { return 1 << 2 * dimension; }
static inline int mfa_coefficient_step(int axis) { return 1 << 2 * axis; }
/* The first coefficient of one of the lines along an axis. */
static inline int mfa_line_start(int axis, int line) {
  return (line & (mfa_coefficient_step(axis) - 1)) + 4 * (line & -mfa_coefficient_step(axis));
}
/* Bit a of a corner's number is its end along axis a. */
static inline int mfa_corner_coefficient(int corner) {
  return 3 * ((corner & 1) + 2 * (corner & 2) + 4 * (corner & 4));
}

/* A box within each lane's cell, whose coordinates run from 0 to 1. */
typedef struct mfa_box_lanes {
  mfa_cell_row low[3], high[3];
} mfa_box_lanes;

/* What the coefficients prove. The level set is a graph on a side if all the lines along one of its
 * axes cross it at most once, and the same way. If that holds on the box and on all its faces and
 * edges, then the signs at the corners give the topology. */
typedef struct mfa_cell_proof {
  uint32_t unproved; /* a set of sides, as in base/sides.h */
  uint8_t above;     /* a bit for each corner */
  uint8_t axis;      /* in 2D: along which it is a graph on the box itself, if it is */
} mfa_cell_proof;

typedef struct mfa_point_lanes {
  mfa_cell_row at[3];
  mfa_cell_row low, high; /* for a search: the bracket, */
  mfa_cell_row rising;    /* and 1 if its low end is below the level, or else -1 */
  mfa_cell_row value, gradient[3];
  mfa_cell_row size; /* of the coefficients on the line that was searched */
} mfa_point_lanes;

/* Edges of cells, whose roots are found side by side. */
enum { MFA_ROOT_ROWS = 4 };
typedef struct mfa_root_lanes {
  mfa_cell_row c[3][4]; /* of the field; in 3D also of its slopes along the next two axes */
  mfa_cell_row low, high, rising; /* as for points */
  mfa_cell_row at, value, size;
  mfa_cell_row slope[3]; /* in 3D: along the edge, and along the next two axes */
} mfa_root_lanes;

typedef struct mfa_cell_kernels {
  /* The coefficients of one cell on some boxes. Boxes that share a side agree on it. */
  void (*cut)(const double *cell, const mfa_box_lanes *boxes, mfa_cell_lanes *out);
  void (*range)(const mfa_cell_lanes *cells, mfa_cell_row low, mfa_cell_row high);
  void (*prove)(const mfa_cell_lanes *cells, mfa_cell_proof proofs[MFA_CELL_LANES]);
  /* Moves each point along an axis to the root in its bracket, and sets the value and the size. */
  void (*solve)(const mfa_cell_lanes *cells, int axis, mfa_point_lanes *points);
  /* The same on up to MFA_ROOT_ROWS rows of edges, for which it gives the same bits. */
  void (*solve_edges)(mfa_root_lanes *edges, int count);
  /* In 2D: a bit for each segment that is further than the tolerance from its curve. The box's two
   * corners are the segment's ends. */
  unsigned (*find_strays)(const mfa_cell_lanes *cells, const mfa_box_lanes *segments,
                          double tolerance);
  /* Sets the value and the gradient. */
  void (*evaluate)(const mfa_cell_lanes *cells, mfa_point_lanes *points);
} mfa_cell_kernels;
