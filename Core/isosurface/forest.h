/* Cuts a volume up for its isosurfaces. Each brick is the root of an octree of blocks, and each
 * block has the same number of cells. The trees of one tile at one level are a subforest. */
#pragma once

#include "base/array.h"
#include "base/sides.h"
#include "spline/bricks.h"

enum {
  MFA_MOST_CELLS = (MFA_MAX_NODES - 1) / 2, /* along a block */
  MFA_DEEPEST = 22,
  MFA_ROOTS = MFA_BRICK_TILE * MFA_BRICK_TILE * MFA_BRICK_TILE
};

typedef enum mfa_block_state { MFA_EMPTY, MFA_PROVED, MFA_UNDECIDED } mfa_block_state;

typedef struct mfa_octree_node {
  uint32_t children;          /* the first of eight; 0 for a leaf */
  uint32_t finer : MFA_SIDES; /* the faces and edges across which the block of its size is split */
  uint32_t state : 2, in_review : 1;
} mfa_octree_node;

typedef struct mfa_octant {
  uint32_t block;
  int depth;
  uint32_t at[3]; /* in blocks of its size, from the tile's corner */
} mfa_octant;

typedef struct mfa_subforest {
  size_t level, tile;
  size_t corner[3];                  /* the tile's first brick */
  uint32_t size[3], size_before[3];  /* in bricks: of the tile, and of the one before it */
  MFA_ARRAY(mfa_octree_node) blocks; /* the roots come first */
  MFA_ARRAY(uint32_t) hard;          /* roots that ran out of work */
  uint32_t beside[MFA_SIDES];        /* subforests, or MFA_NONE */
} mfa_subforest;

/* Over the volume's unit. A value within the tie of the level counts as above it, so the surface
 * that parts the nodes is that of the target, which is lower by the tie. */
typedef struct mfa_level {
  double value, tie, target;
} mfa_level;

typedef struct mfa_forest {
  const mfa_field *volume;
  const mfa_cube_kernels *kernels;
  mfa_extract_options options;
  mfa_halo *halo; /* while it is made: the ranks that hold the subdomains of the volume */
  double *levels;
  size_t level_count;
  int cells, least_depth;
  MFA_ARRAY(mfa_subforest) subforests; /* by level, and then by tile */
  size_t flat_bricks;                  /* that are at a level all over, and have no tree */
} mfa_forest;

mfa_level mfa_forest_level(const mfa_forest *forest, size_t index);
/* Whether values in a range, which is over the unit, may lie on both sides. */
static inline bool mfa_level_may_cross(mfa_level level, mfa_interval range, double roundoff) {
  return range.low - roundoff <= level.value + level.tie && level.target <= range.high + roundoff;
}
bool mfa_tile_may_cross(const mfa_forest *forest, size_t tile, size_t level);

static inline bool mfa_forest_owns(const mfa_forest *forest, size_t tile) {
  return mfa_extent_has_tile(&forest->volume->subdomain.own, forest->volume, tile);
}

static inline mfa_octant mfa_root_place(uint32_t root) {
  return (mfa_octant){root,
                      0,
                      {root % MFA_BRICK_TILE, root / MFA_BRICK_TILE % MFA_BRICK_TILE,
                       root / (MFA_BRICK_TILE * MFA_BRICK_TILE)}};
}

static inline mfa_octant mfa_child_place(const mfa_subforest *subforest, mfa_octant parent,
                                         uint32_t k) {
  return (mfa_octant){
      subforest->blocks.at[parent.block].children + k,
      parent.depth + 1,
      {2 * parent.at[0] + (k & 1), 2 * parent.at[1] + (k >> 1 & 1), 2 * parent.at[2] + (k >> 2)}};
}

static inline void mfa_place_brick(const mfa_subforest *subforest, mfa_octant place,
                                   size_t index[3]) {
  for (int a = 0; a < 3; a++)
    index[a] = subforest->corner[a] + (place.at[a] >> place.depth);
}

/* Moves to the place of the same size across a side, and returns its subforest, or MFA_NONE. Its
 * block is then the root. */
uint32_t mfa_place_step(const mfa_subforest *subforest, int side, mfa_octant *place);

/* The children inherit the state. False for want of memory. */
bool mfa_block_split(mfa_subforest *subforest, uint32_t block);

/* Now and then asks the host whether to go on, since one subforest can be all the work there is. */
mfa_status mfa_pulse(const mfa_runtime *runtime, double fraction, unsigned *calls);

/* The stages, and the progress at which each ends. After the first, every cell is proved or
 * undecided; after the second, the cells of neighbouring blocks fit together. */
#define MFA_GROWN 0.4
#define MFA_BALANCED 0.5
mfa_status mfa_forest_grow(mfa_forest *forest, mfa_error *error);
mfa_status mfa_forest_balance(mfa_forest *forest, mfa_error *error);

void mfa_subforest_free(mfa_subforest *subforest);
/* Sorts the subforests, and tells each its neighbours. */
void mfa_forest_link(mfa_forest *forest);

/* Estimates the size from a part of the tiles and levels, before any work is done. */
mfa_status mfa_forest_check_size(const mfa_forest *forest, mfa_error *error);
/* Passes a status on, with a message if it is MFA_TOO_LARGE. */
mfa_status mfa_forest_explain_size(const mfa_forest *forest, mfa_status status, mfa_error *error);
/* Whether so many blocks take more memory than the points that are allowed. */
bool mfa_forest_is_overgrown(const mfa_forest *forest, size_t blocks);
