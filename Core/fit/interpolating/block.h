/* Makes the interpolating fit on one box of cells, which is small enough for the cache. A node's
 * derivatives are made when a cell first needs them, and do not depend on the box. */
#pragma once

#include "fit/interpolating/interpolant.h"

/* Cells along each axis. The nodes of a row fill whole groups, and have a bit each in one word. */
static inline int mfa_block_side(int dimension, int axis) {
  return dimension == 2 ? (axis == 0 ? 63 : axis == 1 ? 64 : 1) : axis == 0 ? 63 : 16;
}
enum { MFA_BLOCK_ROWS = 17 * 17 }; /* of nodes, at most */

typedef struct mfa_node_block {
  const mfa_interpolant *spline;
  const mfa_hermite_kernels *kernels;
  mfa_nodes nodes;
  double *memory;
  size_t first[3];
  int cells[3];
  bool has_gaps;
  uint64_t known[MFA_BLOCK_ROWS], derived[MFA_BLOCK_ROWS]; /* a bit for each node of a row */
} mfa_node_block;

/* False for want of memory. Free its `memory`. */
bool mfa_node_block_create(const mfa_interpolant *spline, const mfa_kernels *kernels,
                           mfa_node_block *block);
/* The number of blocks that cover some cells, and the cells of one of those. */
size_t mfa_count_blocks(const mfa_interpolant *spline, const mfa_extent *cells, size_t count[3]);
mfa_extent mfa_block_extent(const mfa_interpolant *spline, const mfa_extent *cells, size_t index);

/* Reads the samples. Missing nodes that share a cell with a known one get values too. */
void mfa_node_block_load(mfa_node_block *block, const mfa_channel *channel,
                         const mfa_extent *cells);
/* Sets `low` and `high` of the nodes, and returns a range that holds them all. */
mfa_interval mfa_node_block_bound(mfa_node_block *block);
/* Makes the derivatives of some nodes of a row, which have a bit each. */
void mfa_node_block_derive(mfa_node_block *block, int j, int k, uint64_t nodes);

/* Rows of nodes along the second axis, and along the third. */
static inline int mfa_block_rows(const mfa_node_block *block, int axis) {
  return block->cells[axis] + (axis < block->spline->dimension);
}
static inline int mfa_block_row(const mfa_node_block *block, int j, int k) {
  return j + k * (block->cells[1] + 1);
}
/* For a node of the block itself, not of its margin. */
static inline bool mfa_block_knows(const mfa_node_block *block, int i, int j, int k) {
  return block->known[mfa_block_row(block, j, k)] >> i & 1;
}
static inline ptrdiff_t mfa_block_place(const mfa_node_block *block, int i, int j, int k) {
  return i + j * block->nodes.step[1] + k * block->nodes.step[2];
}
