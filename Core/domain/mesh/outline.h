/* Tells whether a place lies within a mesh, as seen in the plane that the mesh was fitted over. */
#pragma once

#include "domain/locator.h"

/* Starts out as all zeros. Free it even on failure. */
typedef struct mfa_mesh_outline {
  double axes[2][3]; /* of that plane */
  mfa_block *plan;   /* the mesh's triangles in it */
  mfa_locator locator;
  mfa_hit latest;
} mfa_mesh_outline;

/* The axes must be set. False for want of memory. */
bool mfa_outline_create(const mfa_block *mesh, mfa_mesh_outline *outline);
void mfa_outline_free(mfa_mesh_outline *outline);

/* The ends of the edge that a place on the outline lies on, in the plane. Returns how far along
 * that edge it is. */
double mfa_outline_edge(mfa_mesh_outline *outline, const double xyz[3], double ends[2][2]);
/* `loosely` lets a place pass that is in a crack, such as rounding leaves at a hanging node. */
bool mfa_outline_holds(mfa_mesh_outline *outline, const double xyz[3], bool loosely);
