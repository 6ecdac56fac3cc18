/* Decides which side of the surface the nodes of a block are on. Every block that has a node,
 * whatever its brick and depth, gets the same answer for it. That is why the mesh has no cracks. */
#pragma once

#include "isosurface/forest.h"

/* A brick, ready to be evaluated. */
typedef struct mfa_sampler {
  mfa_cube power;
  mfa_brick brick;
  const mfa_forest *forest;
  double doubt; /* a bound on the error of a value */
} mfa_sampler;

void mfa_sampler_load(const mfa_forest *forest, const size_t index[3], mfa_sampler *sampler);

typedef struct mfa_node_signs {
  int count;                                     /* nodes along each axis */
  uint32_t above[MFA_MAX_NODES * MFA_MAX_NODES]; /* a bit for each node of a row along u */
} mfa_node_signs;

/* With the block cut into so many cells along each axis. */
void mfa_find_signs(const mfa_sampler *sampler, double target, mfa_octant place, int cells,
                    mfa_node_signs *signs);

static inline bool mfa_is_above(const mfa_node_signs *signs, const int node[3]) {
  return signs->above[node[2] * signs->count + node[1]] >> node[0] & 1;
}

/* Of the edges along an axis that start in a row, those that the surface crosses. */
static inline uint32_t mfa_crossed_edges(const mfa_node_signs *signs, int axis, int j, int k) {
  const int count = signs->count;
  const uint32_t *row = signs->above + k * count + j;
  if (axis == 0)
    return (*row ^ *row >> 1) & ((1U << (count - 1)) - 1);
  return (axis == 1 ? j : k) + 1 < count ? *row ^ row[axis == 1 ? 1 : count] : 0;
}
