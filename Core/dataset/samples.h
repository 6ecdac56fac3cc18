/* Describes the chosen arrays of a block in the form that the fits take. The values stay in the
 * caller's arrays wherever that is possible. */
#pragma once

#include "dataset/cells.h"
#include "dataset/choose.h"
#include "mfa/grid.h"

/* Starts out as all zeros. Free it even on failure. */
typedef struct mfa_sampling {
  mfa_samples samples;
  mfa_positions *positions; /* of a grid; null for a mesh */
  size_t size;              /* the number of samples */
  size_t broken;            /* so many were hidden because their points had to be replaced */
  uint8_t *missing;         /* in all fields; known only if the points of a grid have a fault */
  mfa_pool pool;
  struct mfa_sampling *coarser; /* that of the block's coarser grid */
} mfa_sampling;

/* Finds only where the samples lie. */
mfa_status mfa_place_samples(const mfa_block *block, mfa_association on, mfa_sampling *sampling,
                             mfa_error *error);
/* Also adds the fields, which must all be on points or all on cells, and the coarser grids. Of the
 * options, this uses what marks missing values. */
mfa_status mfa_take_samples(const mfa_block *block, const mfa_chosen *fields,
                            const mfa_fit_options *options, mfa_sampling *sampling,
                            mfa_error *error);
/* For an interpolant, which keeps the values but has copied the positions. */
void mfa_sampling_drop_positions(mfa_sampling *sampling);
void mfa_sampling_free(mfa_sampling *sampling);

/* Widens a range to hold the samples that a fit with the default options would use. */
mfa_status mfa_known_range(const mfa_block *block, const mfa_scalar *scalar, double range[2],
                           mfa_error *error);
