/* Proves that the signs at the corners of a block's cells give the surface's topology.
 *
 * They do if the surface is a graph along some axis in every cell: what it does between the nodes
 * can then be pushed out of each face and edge, as in the methods of Plantinga and Vegter, and of
 * Lin and Yap. Nothing can be pushed across the border, a mask's edge or a crease. So on such a
 * face the curve must be a graph too, and an edge where they turn or meet may be crossed once at
 * most. Those sides of a box, and the box itself, are its duties. */
#pragma once

#include "isosurface/forest.h"

/* Two for each of the nine cuts that lead from a block to a cell, and two for its sides. */
enum { MFA_PROOF_CUBES = 2 * 9 + 2 };

typedef struct mfa_proof {
  const mfa_cube_kernels *kernels;
  int degree, cells;
  double level, roundoff; /* beside the brick's offset */
  mfa_cube *stack;
} mfa_proof;

typedef enum mfa_verdict {
  MFA_IS_EMPTY,
  MFA_IS_PROVED,
  MFA_IS_DEGENERATE,
  MFA_IS_OPEN
} mfa_verdict;

uint32_t mfa_brick_duties(const mfa_field *volume, const size_t index[3]);

/* Takes off the duties that are met all over the block. Splitting may help one that is open. */
mfa_verdict mfa_prove(const mfa_proof *proof, const mfa_cube *block, uint32_t *duties);
