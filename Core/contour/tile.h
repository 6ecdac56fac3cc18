/* Holds one thread's work as it turns the nodes of one tile into the sheet of one level. Whatever
 * returns bool is false for want of memory. */
#pragma once

#include "contour/set.h"

/* A point's key is its place in the tile. It has the lowest corner of its edge or face, counted in
 * divisions of cells; the axes that this runs along; and the point's number there. */
enum { MFA_KEY_BITS = 18, MFA_KEY_AXES = 53, MFA_KEY_ORDINAL = 56 };
#define MFA_NO_KEY UINT64_MAX /* for a point inside a cell */

static inline size_t mfa_key_coordinate(uint64_t key, int axis) {
  return (key & (((uint64_t)1 << MFA_KEY_AXES) - 1)) >> MFA_KEY_BITS * axis &
         ((1 << MFA_KEY_BITS) - 1);
}

/* An axis and the next two, from its own place on. */
static const int MFA_TURNED[5] = {0, 1, 2, 0, 1};

typedef struct mfa_tile_point {
  mfa_crossing_point place;
  uint64_t key;
  uint32_t cell;
  float residual;
  bool is_solved;     /* or waiting to be, on an edge */
  double gradient[3]; /* in a volume: by the cell's coordinates */
} mfa_tile_point;

/* A cube that took long. Labels repeat the same few over and over. */
typedef struct mfa_solved_cell {
  double c[MFA_MOST_COEFFICIENTS];
  mfa_cell_mesh mesh;
} mfa_solved_cell;
enum { MFA_SOLVED_CELLS = 1024 };

/* The points on edges, which are nearly all, wait here with their edges' coefficients. */
enum { MFA_WAITING_EDGES = MFA_ROOT_ROWS * MFA_CELL_LANES };
typedef struct mfa_edge_queue {
  mfa_root_lanes lanes[MFA_ROOT_ROWS];
  uint32_t point[MFA_WAITING_EDGES];
  int division[MFA_WAITING_EDGES]; /* of the cell, along the edge */
  int count;
} mfa_edge_queue;

typedef struct mfa_tile_work {
  const mfa_contouring *job;
  int dimension;
  mfa_extent cells;
  mfa_node_block block, coordinates[3];
  bool has_coordinates; /* those blocks are this tile's */
  double *tie_sides;    /* for the block, if there are seas */
  mfa_cell_choice choice;
  mfa_cell_solver solver;
  mfa_cell_mesh mesh;
  mfa_solved_cell *solved[MFA_SOLVED_CELLS];

  MFA_ARRAY(mfa_tile_point) points;
  mfa_edge_queue edges;
  mfa_simplices simplices; /* in the order of their cells */
  mfa_indices table;       /* finds a point by its key */
  mfa_indices pending, scratch;
  size_t undecided_cells;
  size_t room; /* for points */
} mfa_tile_work;

/* The coefficients of some cells, less the tile's level. */
static inline void mfa_form_cells(mfa_tile_work *w, const uint32_t *cells, int count,
                                  mfa_cell_lanes *lanes) {
  for (int k = 0; k < MFA_CELL_LANES; k++)
    w->choice.cells[k] = cells[k < count ? k : 0];
  w->block.kernels->form(&w->block.nodes, &w->choice, lanes);
}

/* Adds the points and simplices of some cells, or stops early if there is no room for them. */
bool mfa_mesh_cells(mfa_tile_work *w, const uint32_t *cells, int count);
/* Empties the queue. */
void mfa_solve_edges(mfa_tile_work *w);
/* Finds where the points lie, from number `first` on. */
void mfa_solve_tile_points(mfa_tile_work *w, size_t first);
/* Splits the segments until they are as near to their curves, and as short, as the job asks. */
bool mfa_refine_chords(mfa_tile_work *w);

/* Replaces the gradient of a point in a volume by the direction that its normal is to follow. */
void mfa_shade_point(const mfa_node_block *block, mfa_tile_point *point);
/* Sets the parameters, positions, normals and residuals of a sheet, whose point k is the tile's
 * point order[k]. */
void mfa_place_points(mfa_tile_work *w, const uint32_t *order, mfa_sheet *sheet);
bool mfa_make_sheet(mfa_tile_work *w, size_t level, mfa_sheet *sheet);
