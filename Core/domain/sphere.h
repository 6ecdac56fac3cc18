/* A flat grid of longitudes and latitudes that contains a pole cannot be unwrapped, since every way
 * round the pole gains 360 degrees. It is fitted on the sphere instead, where it is smooth. */
#pragma once

#include "dataset/cells.h"

typedef struct mfa_map {
  double west, height; /* the longitudes are within 360 above the first, and z is the second */
} mfa_map;

/* Whether a curvilinear surface is such a grid. */
bool mfa_contains_pole(const mfa_block *grid, mfa_map *map);
/* The same grid on a sphere whose arcs are as long as their degrees. It borrows the arrays. Null
 * for want of memory. */
mfa_block *mfa_lift_to_sphere(const mfa_block *grid);
/* Moves the points of an output from that sphere back to the map. */
void mfa_lower_to_map(mfa_block *output, mfa_map map);
