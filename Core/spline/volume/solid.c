#include "spline/volume/solid.h"

#include "base/array.h"
#include "base/numeric.h"
#include "kernels/kernels.h"

#include <string.h>

/* A deviation from an affine map, relative to the largest coordinate, that is only rounding. */
#define DOUBLE_ROUNDING (64 * DBL_EPSILON)
/* The volume that three tangents of length 1 must span somewhere. */
#define LEAST_VOLUME 1e-9
enum { PROBES = 4 }; /* along each axis */

static void map_affine(const mfa_solid *solid, const double uvw[3], double xyz[3]) {
  for (int c = 0; c < 3; c++) {
    double offset = 0;
    for (int a = 0; a < 3; a++)
      offset += (uvw[a] - solid->start[a]) * solid->along[a][c];
    xyz[c] = solid->origin[c] + offset;
  }
}

/* Returns the largest coordinate of the four corners that it goes through. */
static double set_through_corners(const mfa_axis axis[3], const double *points, mfa_solid *solid) {
  double magnitude = 0;
  memcpy(solid->origin, points, sizeof solid->origin);
  for (size_t a = 0, step = 3; a < 3; step *= axis[a++].count) {
    const double *end = points + (axis[a].count - 1) * step;
    solid->start[a] = axis[a].knots[0];
    for (int c = 0; c < 3; c++) {
      solid->along[a][c] = (end[c] - points[c]) / (axis[a].knots[axis[a].count] - solid->start[a]);
      magnitude = mfa_max(magnitude, mfa_max(fabs(end[c]), fabs(points[c])));
    }
  }
  return magnitude;
}

static bool is_affine(const mfa_solid *solid, const mfa_axis axis[3], const double *points,
                      const double *greville, double allowed) {
  bool near = true;
  for (size_t row = 0; near && row < axis[1].count * axis[2].count; row++) {
    double start[3];
    map_affine(solid,
               (double[]){solid->start[0], mfa_axis_greville(&axis[1], row % axis[1].count),
                          mfa_axis_greville(&axis[2], row / axis[1].count)},
               start);
    for (size_t i = 0; i < axis[0].count; i++, points += 3)
      for (int c = 0; c < 3; c++)
        near &= fabs(start[c] + greville[i] * solid->along[0][c] - points[c]) <= allowed;
  }
  return near;
}

static mfa_status find_handedness(const mfa_axis axis[3], mfa_solid *solid, mfa_error *error) {
  double sum = 0, most = 0;
  for (int probe = 0; probe < PROBES * PROBES * PROBES; probe++) {
    double uvw[3], xyz[3], tangent[3][3], across[3];
    for (int a = 0, rest = probe; a < 3; a++, rest /= PROBES)
      uvw[a] = axis[a].knots[0] +
               (rest % PROBES + 0.5) / PROBES * (axis[a].knots[axis[a].count] - axis[a].knots[0]);
    mfa_solid_evaluate(solid, axis, uvw, xyz, tangent);
    for (int a = 0; a < 3; a++)
      mfa_normalise3(tangent[a]);
    mfa_cross3(tangent[0], tangent[1], across);
    const double volume = mfa_dot3(across, tangent[2]);
    sum += isnan(volume) ? 0 : volume;
    most = fmax(most, fabs(volume));
  }
  solid->mirrored = sum < 0;
  return most > LEAST_VOLUME
             ? MFA_OK
             : MFA_FAIL(error, MFA_INVALID,
                        "the points all lie on one surface, so they span no volume");
}

mfa_status mfa_solid_create(const mfa_axis axis[3], const double *points, double rounding,
                            mfa_solid *solid, mfa_error *error) {
  const size_t size = axis[0].count * axis[1].count * axis[2].count;
  *solid = (mfa_solid){.size = size, .along = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  if (!points)
    return MFA_OK;
  const double allowed =
      mfa_max(rounding, DOUBLE_ROUNDING) * set_through_corners(axis, points, solid);
  double *greville = mfa_allocate(axis[0].count, sizeof *greville);
  if (!greville)
    return MFA_NO_MEMORY(error);
  for (size_t i = 0; i < axis[0].count; i++)
    greville[i] = mfa_axis_greville(&axis[0], i) - solid->start[0];
  const bool affine = is_affine(solid, axis, points, greville, allowed);
  free(greville);
  if (!affine && !mfa_all_finite(points, 3 * size))
    return MFA_FAIL(error, MFA_INVALID, "the points of the net are not all finite");
  if (!affine && !MFA_NEW_ZEROED(solid->nets, 3 * size + MFA_MAX_WIDTH))
    return MFA_NO_MEMORY(error);
  for (size_t k = 0; !affine && k < 3 * size; k++)
    solid->nets[k % 3 * size + k / 3] = points[k];
  return find_handedness(axis, solid, error);
}

mfa_status mfa_solid_on_frame(const mfa_axis axis[3], const double frame[12], mfa_solid *solid,
                              mfa_error *error) {
  if (!mfa_all_finite(frame, 12))
    return MFA_FAIL(error, MFA_INVALID, "the frame of the net is not all finite");
  *solid = (mfa_solid){0};
  memcpy(solid->origin, frame, sizeof solid->origin);
  memcpy(solid->along, frame + 3, sizeof solid->along);
  return find_handedness(axis, solid, error);
}

bool mfa_solid_copy(const mfa_solid *from, mfa_solid *solid) {
  *solid = *from;
  return !from->nets ||
         (solid->nets = mfa_duplicate(from->nets, 3 * from->size + MFA_MAX_WIDTH, sizeof(double)));
}

void mfa_solid_evaluate(const mfa_solid *solid, const mfa_axis axis[3], const double uvw[3],
                        double xyz[3], double tangent[3][3]) {
  if (!solid->nets) {
    map_affine(solid, uvw, xyz);
    if (tangent)
      memcpy(tangent, solid->along, sizeof solid->along);
    return;
  }
  double basis[3][2][MFA_MAX_ORDER];
  size_t first[3];
  for (int a = 0; a < 3; a++) {
    first[a] = mfa_axis_first(&axis[a], uvw[a]);
    mfa_axis_basis(&axis[a], first[a], uvw[a], tangent ? 2 : 1, basis[a]);
  }
  for (int by = -1; by < (tangent ? 3 : 0); by++)
    for (size_t c = 0; c < 3; c++)
      (by < 0 ? xyz : tangent[by])[c] = mfa_contract3(
          axis, first, solid->nets + c * solid->size, 1,
          (const double *[]){basis[0][by == 0], basis[1][by == 1], basis[2][by == 2]});
}

void mfa_dual_frame(double tangent[3][3], double dual[3][3]) {
  double unit[3][3], length[3];
  for (int a = 0; a < 3; a++) { /* so that no product of three leaves the range */
    length[a] = fabs(tangent[a][0]) + fabs(tangent[a][1]) + fabs(tangent[a][2]);
    for (int c = 0; c < 3; c++)
      unit[a][c] = tangent[a][c] / length[a];
  }
  for (int a = 0; a < 3; a++) {
    mfa_cross3(unit[(a + 1) % 3], unit[(a + 2) % 3], dual[a]);
    const double scale = 1 / mfa_dot3(dual[a], tangent[a]);
    for (int c = 0; c < 3; c++)
      dual[a][c] *= scale;
  }
}
