/* Finds the parameters of the point on a surface that is nearest to a point in space. */
#include "spline/geometry.h"

#include <string.h>

/* The parameter step whose image under the two tangents is nearest to `offset`. */
static bool project(double tangent[2][3], const double offset[3], double step[2]) {
  const double length[2] = {mfa_norm3(tangent[0]), mfa_norm3(tangent[1])};
  double cosine = 0, along[2] = {0};
  for (int k = 0; k < 3; k++) {
    cosine += tangent[0][k] / length[0] * (tangent[1][k] / length[1]);
    for (int a = 0; a < 2; a++)
      along[a] += tangent[a][k] / length[a] * offset[k];
  }
  for (int a = 0; a < 2; a++)
    step[a] = (along[a] - cosine * along[1 - a]) / (1 - cosine * cosine) / length[a];
  return mfa_all_finite(step, 2);
}

/* Gauss-Newton from uv, kept inside the domain. Returns the distance that is left. */
static double descend(const mfa_geometry *geometry, const double domain[4], const double xyz[3],
                      double uv[2]) {
  double best = INFINITY, at[2] = {uv[0], uv[1]};
  for (int iteration = 0; iteration < 20; iteration++) {
    double offset[3], tangent[2][3], step[2];
    mfa_geometry_evaluate(geometry, at[0], at[1], offset, tangent);
    for (int k = 0; k < 3; k++)
      offset[k] = xyz[k] - offset[k];
    const double distance = mfa_norm3(offset);
    if (!(distance < best))
      break;
    best = distance;
    memcpy(uv, at, sizeof at);
    if (!project(tangent, offset, step))
      break;
    for (size_t a = 0; a < 2; a++)
      at[a] = mfa_clamp(mfa_axis_confine(&geometry->axis[a], geometry->closed[a], at[a] + step[a]),
                        domain[2 * a], domain[2 * a + 1]);
  }
  return best;
}

double mfa_geometry_locate(const mfa_geometry *geometry, const double domain[4],
                           const double xyz[3], bool near, double uv[2]) {
  if (geometry->affine) {
    uv[0] = domain[0];
    uv[1] = domain[2];
    return descend(geometry, domain, xyz, uv);
  }
  if (near) {
    const double distance = descend(geometry, domain, xyz, uv);
    if (distance <= MFA_NEGLIGIBLE_BENDING * geometry->diagonal)
      return distance;
  }
  double best = INFINITY;
  size_t nearest[2] = {0};
  for (size_t j = 0; j < geometry->axis[1].count; j++)
    for (size_t i = 0; i < geometry->axis[0].count; i++) {
      const double *p = geometry->points + j * geometry->axis[0].count + i;
      const double distance = fabs(p[0] - xyz[0]) + fabs(p[geometry->size] - xyz[1]) +
                              fabs(p[2 * geometry->size] - xyz[2]);
      if (distance < best) {
        best = distance;
        nearest[0] = i;
        nearest[1] = j;
      }
    }
  for (size_t a = 0; a < 2; a++)
    uv[a] = mfa_clamp(mfa_axis_greville(&geometry->axis[a], nearest[a]), domain[2 * a],
                      domain[2 * a + 1]);
  return descend(geometry, domain, xyz, uv);
}
