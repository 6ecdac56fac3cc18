/* Finds the critical points of a volume on one brick. */
#pragma once

#include "base/array.h"
#include "spline/bricks.h"

/* A critical point with the box that rounding leaves it, or a box of undecided cells. Coordinates
 * are in bricks. */
typedef struct mfa_find {
  size_t brick; /* u fastest */
  double low[3], high[3], at[3];
  size_t cells;   /* that are undecided */
  int index;      /* -1 for those */
  unsigned fixed; /* a bit for each axis across the part of the border to which it is confined */
  bool vanishes;  /* the gradient does, `at` */
  bool wide;      /* it is part of a plateau's rim, so no point */
} mfa_find;

/* In bricks: undecided cells within a box this wide may be one degenerate point. */
#define MFA_WIDEST_POINT 0.5
/* Undecided boxes reach as far as they are wide, up to this. */
#define MFA_FIND_REACH (1.0 / 64)

typedef struct mfa_finds {
  MFA_ARRAY(mfa_find) all;
  size_t searched, flat; /* bricks */
  size_t cells;          /* that are undecided */
} mfa_finds;

/* For each brick along each axis, the matrix from control values to the Bezier form of their slope.
 */
typedef struct mfa_slope_bases {
  double (*matrix[3])[MFA_CUBE_LAYER];
} mfa_slope_bases;

/* Free the matrices even on failure, which is for want of memory. */
bool mfa_slope_bases_create(const mfa_field *volume, mfa_slope_bases *bases);

typedef struct mfa_volume_search {
  const mfa_field *volume;
  const mfa_cube_kernels *kernels;
  mfa_slope_bases bases;
  /* It looks for the critical points of the field on the faces, edges and corners of the border,
   * and leaves out the bricks that are undecided already. */
  bool on_border;
  bool *undecided; /* by brick: it is flat, or has undecided cells */
} mfa_volume_search;

/* False for want of memory. */
bool mfa_search_tile(const mfa_volume_search *job, size_t tile, mfa_finds *finds);
/* set.c: searches all tiles, and merges what neighbouring bricks both find. The search needs no
 * bases. Free the finds even on failure. */
mfa_status mfa_search_bricks(mfa_volume_search search, const mfa_runtime *runtime, double from,
                             double to, mfa_finds *finds, mfa_error *error);

double mfa_find_size(const mfa_find *find);
/* Whether two are of one kind, and belong together. */
bool mfa_finds_touch(const mfa_find *a, const mfa_find *b);
void mfa_find_absorb(mfa_find *find, const mfa_find *other);

/* axis.c. A volume's poles are a line in space, but a face in its parameters. */
bool mfa_find_is_on_axis(const mfa_field *volume, const mfa_find *find);
/* False unless the find is a ring on that face, and so one point in space, and that is a regular
 * critical point. Otherwise this gives it its place and its index, and gives the eigenvalues. */
bool mfa_settle_on_axis(const mfa_field *volume, mfa_find *find, double eigenvalues[3]);
