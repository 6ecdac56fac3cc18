/* A piece is a block that may be part of a larger domain. This finds its rim and locates places in
 * it, by which its neighbours are found. */
#pragma once

#include "dataset/samples.h"
#include "domain/locator.h"

/* Of the side of a cell: points that are nearer than this are one. */
#define MFA_SAME_PLACE_WITHIN 1e-2

/* An edge of a surface, or a face of a volume, on the border of what a piece owns. */
typedef struct mfa_facet {
  size_t element;
  size_t point[3]; /* two opposite corners, and of a face one more */
} mfa_facet;

/* Starts out as all zeros. */
typedef struct mfa_piece {
  const mfa_block *block; /* flattened, if it was one cell thick */
  mfa_block *flat;
  mfa_chosen field;
  size_t dimension;
  mfa_bounding_box bounds;
  /* Of a grid, squeezed: its points, and the first and the last that are on cells which it owns. If
   * it owns none, the last is before the first. */
  size_t size[3];
  ptrdiff_t low[3], high[3];
  /* Of a grid along the coordinate axes: its origin and its axes, and its lines along those. The
   * lines are null for any other piece. */
  double frame[4][3];
  const double *lines[3];
  mfa_sampling corners;

  MFA_ARRAY(mfa_facet) rim; /* these two are made when they are first needed */
  mfa_locator locator;
  bool failed; /* for want of memory */
} mfa_piece;

/* MFA_INVALID unless it is a surface or a volume that has the field. Free it even on failure. */
mfa_status mfa_piece_open(const mfa_block *block, const mfa_choice *field,
                          const mfa_fit_options *options, mfa_piece *piece, mfa_error *error);
void mfa_piece_free(mfa_piece *piece);

void mfa_piece_find_rim(mfa_piece *piece);
/* Finds the nearest cell that it owns, if one is within reach. */
bool mfa_piece_locate(mfa_piece *piece, const double place[3], double reach, mfa_hit *hit);

static inline size_t mfa_piece_point(const mfa_piece *grid, const ptrdiff_t at[3]) {
  return mfa_join_index((size_t[]){(size_t)at[0], (size_t)at[1], (size_t)at[2]}, grid->size);
}
static inline const mfa_scalar *mfa_piece_field(const mfa_piece *piece) {
  return piece->field.list.at;
}
