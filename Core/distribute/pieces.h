/* The ranks may each hold a piece of one data set. These calls give each rank either the whole, or
 * the portion that it is to fit. They are collective, and a rank without a piece passes null. */
#pragma once

#include "fit/intake.h"
#include "parallel/communicator.h"

/* The whole is null if no rank has a piece. Without `arrays`, it has only its points and cells. */
mfa_status mfa_gather_pieces(mfa_halo *halo, const mfa_block *piece, bool arrays, mfa_block **whole,
                             mfa_error *error);
/* The step of that which needs no messages. The whole does not refer to the pieces. If it is not
 * null to begin with, it is a box of a straight grid, and gets what the pieces have of that box.
 * Free it even on failure. */
mfa_status mfa_merge_pieces(const mfa_block *const *pieces, size_t count, mfa_block **whole,
                            mfa_error *error);

/* A rank's portion of a straight grid. The ranks send each other the ghost layers that their fits
 * need, so it does not matter whether the source of the pieces can make any. */
typedef struct mfa_spread {
  mfa_block *frame; /* the whole grid, without arrays */
  mfa_block *data; /* the portion with its ghost layers; null on all ranks if it must be gathered */
  mfa_extent given; /* the samples that this rank answers for */
} mfa_spread;

/* Free both blocks even on failure. */
mfa_status mfa_spread_grid(mfa_comm *comm, const mfa_block *piece, const mfa_intake *intake,
                           mfa_spread *spread, mfa_error *error);

/* Blocks that have arrived in a parcel. It starts out as all zeros. */
typedef struct mfa_arrivals {
  MFA_ARRAY(mfa_block *) blocks;
  MFA_ARRAY(size_t) labels; /* the number that each was sent with */
  void *bytes;
} mfa_arrivals;

/* These are false for want of memory. */
bool mfa_send_block(const mfa_block *block, size_t label, const mfa_extent *box, bool arrays,
                    mfa_parcel *parcel);
/* Takes over the bytes. */
bool mfa_receive_blocks(void *bytes, size_t count, mfa_arrivals *arrivals);
/* Collective: gives every rank all that the ranks have put into their parcels, which are freed. */
bool mfa_gather_blocks(mfa_halo *halo, mfa_parcel *ours, mfa_arrivals *arrivals);
void mfa_arrivals_free(mfa_arrivals *arrivals);
