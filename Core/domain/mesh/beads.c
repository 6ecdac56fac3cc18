/* Where a mesh is interpolated linearly, it has creases. Sampled on a grid, a crease that runs
 * aslant becomes a chain of peaks or pits, which the mesh does not have. */
#include "base/numeric.h"
#include "domain/mesh/mesh.h"

/* A bead that is moved may leave its neighbour as one. The chains are short. */
enum { MOST_SWEEPS = 32 };

/* A node becomes the mean of the two neighbours that are nearest to it in value. Only those along
 * the axes count, since a spline joins diagonal ones by a saddle. */
static bool settle(const size_t count[2], size_t i, size_t j, double *value) {
  const ptrdiff_t width = (ptrdiff_t)count[0];
  double around[4] = {i > 0 ? value[-1] : NAN, i + 1 < count[0] ? value[1] : NAN,
                      j > 0 ? value[-width] : NAN, j + 1 < count[1] ? value[width] : NAN};
  const double sign = around[0] > *value ? 1 : -1;
  double least = INFINITY, second = INFINITY;
  for (int k = 0; k < 4; k++) {
    const double rise = sign * (around[k] - *value);
    if (!(rise > 0))
      return false;
    second = mfa_min(second, mfa_max(least, rise));
    least = mfa_min(least, rise);
  }
  *value += sign * (least + second) / 2;
  return true;
}

void mfa_remove_beads(const size_t count[2], const uint8_t *roles, double *values) {
  bool moved = true;
  for (int sweep = 0; sweep < MOST_SWEEPS && moved; sweep++) {
    moved = false;
    for (size_t j = 0, n = 0; j < count[1]; j++)
      for (size_t i = 0; i < count[0]; i++, n++)
        moved |= roles[n] == MFA_NODE_ROUGH && settle(count, i, j, values + n);
  }
}
