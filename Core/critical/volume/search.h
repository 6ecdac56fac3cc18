/* Finds the critical points of a volume on one brick. */
#pragma once

#include "base/array.h"
#include "spline/bricks.h"

/* A critical point with the box that rounding leaves it, or a box of undecided cells. Coordinates
 * are in bricks. */
typedef struct mfa_find {
  size_t brick; /* u fastest */
  double low[3], high[3], at[3];
  size_t cells;  /* that are undecided */
  int index;     /* -1 for those */
  bool vanishes; /* the gradient does, `at` */
  bool wide;     /* it is part of a plateau's rim, so no point */
} mfa_find;

/* In bricks: undecided cells within a box this wide may be one degenerate point. */
#define MFA_WIDEST_POINT 0.5

typedef struct mfa_finds {
  MFA_ARRAY(mfa_find) all;
  size_t searched, flat; /* bricks */
} mfa_finds;

/* For each brick along each axis, the matrix from control values to the Bezier form of their slope.
 */
typedef struct mfa_slope_bases {
  double (*matrix[3])[MFA_CUBE_LAYER];
} mfa_slope_bases;

/* Free the matrices even on failure, which is for want of memory. */
bool mfa_slope_bases_create(const mfa_field *volume, mfa_slope_bases *bases);

/* False for want of memory. */
bool mfa_search_tile(const mfa_field *volume, const mfa_cube_kernels *kernels,
                     const mfa_slope_bases *bases, size_t tile, mfa_finds *finds);

double mfa_find_size(const mfa_find *find);
/* Whether two of one kind belong together. */
bool mfa_finds_touch(const mfa_find *a, const mfa_find *b);
void mfa_find_absorb(mfa_find *find, const mfa_find *other);
