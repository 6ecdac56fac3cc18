/* Copies the arrays of several blocks into one grid or one mesh. This serves both the pieces that
 * different processes hold of one data set, and blocks that are joined.
 *
 * The result has the arrays that all blocks have. A sample takes the value of the block that owns
 * it, or the mean if several do. Copies in ghost layers may be inexact, so they count only where no
 * block owns the sample. A sample that no block has is masked. */
#pragma once

#include "dataset/cells.h"

typedef struct mfa_assembly {
  const mfa_block *const *blocks;
  size_t count;
  /* Blocks that are joined differ from pieces in three ways. Their ghost layers never count. A
   * masked sample gives way to another block's. And only the samples of the field are masked, since
   * a masked cell would hide its points, and a masked point its cells. */
  bool joins;
  mfa_association field_on;
} mfa_assembly;

/* Where the points of a grid go in another: index a there is sign[a] * index[axis[a]] + shift[a].
 * For blocks that are joined, both grids are squeezed. */
typedef struct mfa_placement {
  size_t axis[3];
  ptrdiff_t sign[3], shift[3];
} mfa_placement;

static const mfa_placement MFA_SAME_PLACE = {{0, 1, 2}, {1, 1, 1}, {0}};

/* These two fill a new block, whose pool tells of any failure.
 *
 * The grid has its counts, and if it is straight its frame. What falls outside it is left out.
 * Along an axis whose period is not 0, its last line repeats the first. */
void mfa_assemble_grid(const mfa_assembly *from, const mfa_placement *placements,
                       const ptrdiff_t period[3], bool curvilinear, mfa_block *grid);
/* The mesh gets the cells that the blocks own, which may be those of 2D grids. Points in the same
 * place are merged, except for those on the two sides of a thin wall in the pieces of one mesh. */
void mfa_assemble_mesh(const mfa_assembly *from, mfa_block *mesh);

/* Those two share the rest. It fills either the points or the cells. */
typedef struct mfa_filling mfa_filling;
/* Calls mfa_fill for each sample of a block that has a place in the result. */
typedef void (*mfa_sample_walk)(const void *data, size_t block, mfa_association on,
                                mfa_filling *filling);
void mfa_fill_block(const mfa_assembly *from, bool with_points, mfa_sample_walk walk,
                    const void *data, mfa_block *to);
/* Fills `count` samples from as many that follow each other in the current block. */
void mfa_fill(mfa_filling *filling, size_t from, size_t to, size_t count);
