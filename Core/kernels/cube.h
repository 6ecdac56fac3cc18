/* These kernels convert, split and evaluate the polynomials on the bricks of a volume. */
#pragma once

#include "base/error.h"
#include "base/numeric.h"
#include "mfa/volume.h"

/* The coefficients of a trivariate polynomial, in layers that are laid out like a field's patch.
 * Its padding keeps neighbouring cubes out of each other's cache sets. */
enum { MFA_CUBE_ROW = MFA_MAX_ORDER, MFA_CUBE_LAYER = MFA_MAX_ORDER * MFA_CUBE_ROW };
typedef struct mfa_cube {
  _Alignas(64) double c[MFA_MAX_ORDER * MFA_CUBE_LAYER + 5 * MFA_CUBE_ROW];
} mfa_cube;

static inline int mfa_cube_step(int axis) {
  return axis == 0 ? 1 : axis == 1 ? MFA_CUBE_ROW : MFA_CUBE_LAYER;
}

/* Bit a of a corner's number is its end along axis a. */
static inline int mfa_cube_corner(int degree, int corner) {
  return degree *
         ((corner & 1) + (corner >> 1 & 1) * MFA_CUBE_ROW + (corner >> 2) * MFA_CUBE_LAYER);
}

/* A span's part of a net that has room for a further vector. */
typedef struct mfa_net_window {
  const double *corner;
  size_t step[3];
  int degree[3];
  double offset, scale; /* to be taken off, and then applied */
} mfa_net_window;

/* What Bezier coefficients show of a level set. It is a graph if the lines along some axis all
 * cross it at most once, the same way and without touching. */
typedef enum mfa_shape { MFA_NO_SURFACE, MFA_GRAPH, MFA_UNKNOWN_SHAPE } mfa_shape;

/* A lattice of up to MFA_MAX_NODES along each axis. Its coordinates run from 0 to 1 on the span,
 * and the last is repeated to fill a vector. */
enum { MFA_MAX_NODES = 17 };
typedef struct mfa_lattice {
  double at[3][MFA_MAX_NODES + 7];
  int count;
} mfa_lattice;

/* Places in the jet of a cube. Second derivatives are in the order xx, yy, zz, yz, zx, xy. */
enum {
  MFA_VALUE,
  MFA_SLOPES,
  MFA_BENDS = MFA_SLOPES + 3,
  MFA_TWISTS = MFA_BENDS + 3,
  MFA_CUBE_JET = 10
};
enum { MFA_JET_LANES = 8 };

/* Edges along one axis of a span, which are solved side by side. The last is repeated to fill a
 * vector. */
enum { MFA_EDGE_LANES = 64 };
typedef struct mfa_edge_lanes {
  _Alignas(64) double at[3][MFA_EDGE_LANES]; /* the low end, and then the point that is found */
  double length[MFA_EDGE_LANES];
  double residual[MFA_EDGE_LANES], gradient[3][MFA_EDGE_LANES];
  size_t count;
} mfa_edge_lanes;

/* No result may be one of the arguments. */
typedef struct mfa_cube_kernels {
  /* Fills up with zeros to the kernels' degree. Returns the range. */
  mfa_interval (*gather)(const mfa_net_window *from, mfa_cube *out);
  /* Row k of a matrix holds what entry k along the axis adds to each. */
  void (*apply)(const mfa_cube *in, int axis, const double *matrix, mfa_cube *out);
  void (*transform)(const mfa_cube *in, const double *const matrix[3], mfa_cube *out);
  void (*combine)(const mfa_cube *in, const double *weight, int count, mfa_cube *out);
  void (*split)(const mfa_cube *in, int axis, double t, mfa_cube *first, mfa_cube *second);
  mfa_interval (*range)(const mfa_cube *cube);
  /* Of the differences along each axis. */
  void (*steps)(const mfa_cube *cube, mfa_interval step[3]);
  /* Signs must hold by the rounding error, and a graph's by the margin. */
  mfa_shape (*shape)(const mfa_cube *cube, double level, double roundoff, double margin);

  /* The rest take powers of t - 1/2. The first sets bit i of above[k * count + j] for each node
   * that is at the level or higher, and returns how near any is to it. */
  double (*signs)(const mfa_cube *power, const mfa_lattice *nodes, double level, uint32_t *above);
  void (*jet)(const mfa_cube *power, double at[3][MFA_JET_LANES],
              double jet[MFA_CUBE_JET][MFA_JET_LANES]);
  void (*jet_at)(const mfa_cube *power, const double at[3], mfa_volume_jet *jet);
  /* An edge with an end within the tie of the level is solved for the level less that. A gradient
   * within the rounding error is replaced by the edge's own way up. No lane depends on the others.
   */
  void (*solve)(const mfa_cube *power, int axis, double level, double tie, double roundoff,
                mfa_edge_lanes *lanes);
} mfa_cube_kernels;
