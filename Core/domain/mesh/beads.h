/* Where a mesh is interpolated linearly, it has creases. Sampled on a grid, a crease that runs
 * aslant becomes a chain of peaks or pits, which the mesh does not have. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* A rough node lies where the interpolation is linear, and stands for no peak of the mesh. */
enum { MFA_NODE_KEPT, MFA_NODE_ROUGH };

/* Moves each rough node that outdoes its neighbours back among them. NaN is outside the mesh. */
void mfa_remove_beads(const size_t count[2], const uint8_t *roles, double *values);
