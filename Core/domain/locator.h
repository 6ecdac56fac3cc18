/* Finds the cell of a grid or a mesh that is nearest to a place, in two or three dimensions. */
#pragma once

#include "dataset/cells.h"

typedef struct mfa_hit {
  mfa_element element;
  double weight[8]; /* of its corners, at its nearest place */
  double distance;
} mfa_hit;

/* The distance from a place to a simplex of up to four corners, or if it is not `bounded` to the
 * line or the plane that they span. The weights are those of the corners at the nearest place. */
double mfa_simplex_distance(double corners[][3], size_t count, const double place[3], bool bounded,
                            double *weight);
/* Replaces the hit if this element is no further away than the hit's distance. */
bool mfa_try_element(const mfa_block *block, size_t number, const double place[3], mfa_hit *hit);

/* A tree of boxes around the elements of a block. It starts out as all zeros. */
typedef struct mfa_locator {
  const mfa_block *block;
  uint32_t *elements; /* those of each box follow each other */
  MFA_ARRAY(struct mfa_locator_node) nodes;
} mfa_locator;

/* Cells that have any of some flags are left out. False for want of memory. */
bool mfa_locator_build(const mfa_block *block, unsigned left_out, mfa_locator *locator);
/* The hit starts with the largest distance that will do. False if nothing is that near. */
bool mfa_locate(const mfa_locator *locator, const double place[3], mfa_hit *hit);
void mfa_locator_free(mfa_locator *locator);
