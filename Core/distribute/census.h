/* A census lists the blocks of all ranks, so that each can tell which are pieces of one block and
 * which touch. */
#pragma once

#include "distribute/pieces.h"
#include "mfa/session.h"

/* This rank's blocks of one input. Empty ones are left out. */
typedef struct mfa_input {
  mfa_input_kind kind;
  size_t count;
  mfa_block **blocks;
} mfa_input;

/* What a rank tells the others of one of its blocks. */
typedef struct mfa_census_row {
  uint64_t id;
  size_t rank, index; /* among that rank's blocks */
  bool is_model, is_volume, is_grid;
  double cells;
  mfa_bounding_box bounds;
  int64_t corner_index[8][3]; /* of a grid, in the whole */
  double corner[8][3];
} mfa_census_row;

/* A block, which is one row, or several if the ranks hold it in pieces. */
typedef struct mfa_census_entry {
  size_t first, count;  /* of its rows */
  const mfa_block *own; /* null if this rank has none of it */
  bool is_model, is_volume;
  double cells;
  mfa_bounding_box bounds;
} mfa_census_entry;

/* Both lists are in the order of the ids, and then of the ranks. */
typedef struct mfa_census {
  mfa_census_row *rows;
  mfa_census_entry *entries;
  size_t row_count, entry_count;
} mfa_census;

/* Collective. The lists are in the pool. Without an intake, nothing counts as a volume. */
mfa_status mfa_take_census(mfa_halo *halo, const mfa_input *input, const mfa_intake *intake,
                           mfa_pool *pool, mfa_census *census, mfa_error *error);
