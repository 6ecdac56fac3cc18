/* Finds the level set in a cell whose corners do not tell its topology, or that is partly masked.
 *
 * Edges, faces and cubes are all cells here, of dimension 1, 2 and 3. What is found on an edge or a
 * face depends on its own coefficients alone, so all the cubes around it agree without asking each
 * other, and the mesh has no cracks. */
#pragma once

#include "base/array.h"
#include "base/sides.h"
#include "isosurface/cases.h"
#include "kernels/kernels.h"

typedef struct mfa_cubic_cell {
  int dimension;
  double c[MFA_MOST_COEFFICIENTS];
  uint32_t unproved; /* sides, as in mfa_cell_proof */
  /* A masked cell is divided evenly into parts, each of which is known or not. */
  const uint8_t *known; /* null if all of it is known */
  int parts[3];
  ptrdiff_t step[3];
} mfa_cubic_cell;

/* A point of the level set, on a line along one axis of its cell. */
typedef struct mfa_crossing_point {
  double at[3];     /* from 0 to 1; along the axis, only once it is solved */
  double low, high; /* its bracket along the axis */
  uint8_t axis;
  /* The edge or face that it lies on, or MFA_ITSELF, and its number there. Together they name it
   * for the cells that share it. */
  uint8_t side;
  uint16_t ordinal;
  bool rising;   /* the low end of the bracket is below the level */
  bool on_mask;  /* on the edge of the known part */
  bool optional; /* the topology holds without it */
} mfa_crossing_point;

/* A triangle that is anticlockwise from below the level, or a segment with the higher values on its
 * left. The curve that a segment stands for is a graph along `axis`, between `low` and `high`. */
typedef struct mfa_simplex {
  uint32_t vertex[3];
  uint32_t cell; /* for its owner's use */
  double low, high;
  uint8_t axis;
  bool undecided;
} mfa_simplex;

typedef MFA_ARRAY(mfa_simplex) mfa_simplices;
typedef MFA_ARRAY(uint32_t) mfa_indices;

/* Starts out as all zeros. The segments of a square come in the order of their arcs. */
typedef struct mfa_cell_mesh {
  MFA_ARRAY(mfa_crossing_point) points;
  mfa_simplices simplices;
  bool undecided;
} mfa_cell_mesh;

/* Lines along each axis of a partition. An exact tie takes up to two for each of 22 halvings. */
enum { MFA_MOST_CUTS = 128 };

typedef struct mfa_cell_box {
  double low[3], high[3];
  uint32_t duties; /* the sides on which the level set is still to be proved a graph */
  uint8_t axis;    /* along which it is one */
} mfa_cell_box;

/* A lattice in a cell that is fine enough for the signs at its nodes to give the topology. */
typedef struct mfa_partition {
  int count[3];
  double at[3][MFA_MOST_CUTS];
  MFA_ARRAY(uint8_t) above;      /* for each node */
  MFA_ARRAY(mfa_cell_box) boxes; /* all that the proof has looked at; its leaves have no duties */
  double lift;                   /* that was added to the coefficients */
  bool undecided;
} mfa_partition;

typedef struct mfa_case_tables {
  mfa_case square[16], cube[256];
} mfa_case_tables;

/* A cube's outline is the first points of its mesh, and the way from each to the next. */
typedef struct mfa_outline_step {
  uint32_t next, previous; /* MFA_NONE at the edge of a mask */
  bool done;               /* for a walk along it */
  uint8_t face;            /* that the step to the next lies on */
} mfa_outline_step;

typedef MFA_ARRAY(mfa_outline_step) mfa_outline;

/* One thread's room for this work. Starts out as all zeros, but for the first two. */
typedef struct mfa_cell_solver {
  const mfa_cell_kernels *kernels; /* by dimension */
  const mfa_case_tables *cases;
  mfa_partition partition;
  mfa_cell_mesh face, fine;
  mfa_outline outline, fine_outline;
  mfa_indices table;
  MFA_ARRAY(double) numbers;
  size_t nodes_marched; /* a measure of the work done */
} mfa_cell_solver;

void mfa_cell_solver_free(mfa_cell_solver *solver);
void mfa_cell_mesh_free(mfa_cell_mesh *mesh);

static inline void mfa_cell_mesh_clear(mfa_cell_mesh *mesh) {
  mesh->points.count = mesh->simplices.count = 0;
  mesh->undecided = false;
}

/* Whatever returns bool here is false for want of memory. */

/* Gives `table` so many entries, all MFA_NONE. */
bool mfa_clear_table(mfa_indices *table, size_t count);

/* The cell of one dimension less at an end of an axis. */
void mfa_side_of_cell(const mfa_cubic_cell *cell, int axis, int end, mfa_cubic_cell *side);
/* Drops the parts of a cell that is wholly known. False if none of it is. */
bool mfa_settle_parts(mfa_cubic_cell *cell);

/* Makes the solver's partition, all but its signs. */
bool mfa_partition_cell(mfa_cell_solver *solver, const mfa_cubic_cell *cell);
/* Adds a line, unless it is there. A partition that has no room for it becomes undecided. */
void mfa_add_cut(mfa_partition *partition, int axis, double t);
bool mfa_sign_nodes(mfa_cell_solver *solver, const mfa_cubic_cell *cell);

/* Marching squares or cubes on the known part of the partition, into the solver's `fine`. */
bool mfa_march(mfa_cell_solver *solver, const mfa_cubic_cell *cell);
/* Solves the points of a cube's mesh. */
void mfa_solve_points(const mfa_cell_solver *solver, const mfa_cubic_cell *cell,
                      mfa_cell_mesh *mesh);

bool mfa_solve_square(mfa_cell_solver *solver, const mfa_cubic_cell *cell, mfa_cell_mesh *mesh);
bool mfa_solve_cube(mfa_cell_solver *solver, const mfa_cubic_cell *cell, mfa_cell_mesh *mesh);

static inline double mfa_squared_distance(const mfa_crossing_point *a,
                                          const mfa_crossing_point *b) {
  double sum = 0;
  for (int k = 0; k < 3; k++)
    sum += (a->at[k] - b->at[k]) * (a->at[k] - b->at[k]);
  return sum;
}

/* The faces of the cube that a point lies on, with bit 2 axis + end for each. */
static inline unsigned mfa_faces_of(const mfa_crossing_point *point) {
  unsigned faces = 0;
  for (int a = 0; a < 3; a++) {
    const int step = mfa_side_step(point->side, a);
    faces |= step ? 1U << (2 * a + (step > 0)) : 0;
  }
  return faces;
}

static inline void mfa_load_point(const mfa_crossing_point *point, int lane,
                                  mfa_point_lanes *lanes) {
  for (int a = 0; a < 3; a++)
    lanes->at[a][lane] = point->at[a];
  lanes->low[lane] = point->low, lanes->high[lane] = point->high;
  lanes->rising[lane] = point->rising ? 1 : -1;
}

static inline void mfa_fill_lanes(const mfa_cubic_cell *cell, mfa_cell_lanes *lanes) {
  for (int k = 0; k < MFA_MOST_COEFFICIENTS; k++)
    for (int lane = 0; lane < MFA_CELL_LANES; lane++)
      lanes->c[k][lane] = cell->c[k];
}
