/* The steps that finish an isosurface once its triangles are written, whichever method found them.
 */
#pragma once

#include "output/output.h"

typedef struct mfa_surface_mesh {
  const mfa_writing *w;
  mfa_halo *halo; /* null if this rank has the whole surface */
  mfa_isosurface_buffers out;
  mfa_isosurface_summary summary;
  double *areas, *volumes; /* by triangle: those of its component */

  /* Where the volume closes on itself. If it does, the surface is whole, and has its parameters. */
  double domain[3][2];
  bool is_cut[3], pole[3][2];
  int around;      /* the axis that goes round the poles */
  double box;      /* the volume of the domain if that is a box, and otherwise NaN */
  uint8_t *closes; /* by point: 1 if it stands for a ring that closes over a pole, and 2 for the
                      rest of that ring; null without poles */
} mfa_surface_mesh;

enum { MFA_FIRST_OF_RING = 1, MFA_REST_OF_RING };

/* From 0 to 1 across the domain. */
static inline double mfa_share_along(const mfa_surface_mesh *mesh, int64_t point, int axis) {
  const double *ends = mesh->domain[axis];
  return (mesh->out.parameters[3 * point + axis] - ends[0]) / (ends[1] - ends[0]);
}
static inline bool mfa_is_at_end(const mfa_surface_mesh *mesh, int64_t point, int axis, int high) {
  return fabs(mfa_share_along(mesh, point, axis) - high) <= 1e-12;
}

/* surface.c: leaves only the triangles that are marked, and their points. False for want of memory.
 */
bool mfa_keep_triangles(mfa_surface_mesh *mesh, const bool *kept);
/* poles.c: the surface meets a pole in rings of points that are one in space. This makes one point
 * of each, unless the volume is a flat map, and corrects the Euler characteristic. */
bool mfa_close_poles(mfa_surface_mesh *mesh);
/* components.c. The first is collective. The second needs the whole surface. */
mfa_status mfa_measure_components(mfa_surface_mesh *mesh);
bool mfa_drop_small_components(mfa_surface_mesh *mesh, double least_area, bool is_absolute);
