#include "spline/geometry.h"

#include "base/array.h"
#include "kernels/kernels.h"

#include <string.h>

/* Deviations from an affine map, relative to the largest coordinate, that are only rounding. */
#define DOUBLE_ROUNDING (64 * DBL_EPSILON)
#define SINGLE_ROUNDING (16 * FLT_EPSILON)
/* Of the diagonal: points that are one, even after a file has rounded them to floats. */
#define COINCIDENT 1e-6

/* The volume that three tangents of length 1 must span somewhere. */
#define LEAST_VOLUME 1e-9
enum { PROBES = 4 }; /* along each axis of a volume */

static void map_affine(const mfa_geometry *geometry, const double *parameters, double xyz[3]) {
  for (int c = 0; c < 3; c++) {
    double offset = (parameters[0] - geometry->start[0]) * geometry->along[0][c];
    for (int a = 1; a < 3 && a < geometry->dimension; a++)
      offset += (parameters[a] - geometry->start[a]) * geometry->along[a][c];
    xyz[c] = geometry->origin[c] + offset;
  }
}

static void set_identity(int dimension, const mfa_axis *axis, mfa_geometry *geometry) {
  *geometry = (mfa_geometry){.dimension = dimension, .size = 1, .affine = true, .unit = {1, 1}};
  for (int a = 0; a < 3; a++) {
    geometry->axis[a] = a < dimension ? axis[a] : MFA_FLAT_AXIS;
    geometry->size *= geometry->axis[a].count;
    geometry->along[a][a] = a < dimension;
  }
}

static void set_through_corners(mfa_geometry *geometry, const double *points) {
  memcpy(geometry->origin, points, sizeof geometry->origin);
  size_t step = 3;
  for (int a = 0; a < geometry->dimension; step *= geometry->axis[a++].count) {
    const mfa_axis *axis = &geometry->axis[a];
    const double *end = points + (axis->count - 1) * step;
    geometry->start[a] = axis->knots[0];
    for (int k = 0; k < 3; k++)
      geometry->along[a][k] = (end[k] - points[k]) / (axis->knots[axis->count] - axis->knots[0]);
  }
}

/* How far the control points are from the affine map's, or more than `limit` if that is passed. */
static double deviation(const mfa_geometry *geometry, const double *points, const double *greville,
                        double limit) {
  const mfa_axis *axis = geometry->axis;
  double worst[3] = {0}, result = 0;
  for (size_t row = 0; row < axis[1].count * axis[2].count && result <= limit; row++) {
    double start[3];
    map_affine(geometry,
               (double[]){geometry->start[0], mfa_axis_greville(&axis[1], row % axis[1].count),
                          mfa_axis_greville(&axis[2], row / axis[1].count)},
               start);
    for (size_t i = 0; i < axis[0].count; i++, points += 3)
      for (int k = 0; k < 3; k++) {
        const double expected = (greville[i] - geometry->start[0]) * geometry->along[0][k];
        worst[k] = mfa_max(worst[k], fabs(start[k] + expected - points[k]));
      }
    result = mfa_max(worst[0], mfa_max(worst[1], worst[2]));
  }
  return result;
}

/* False unless all the points are finite. */
static bool measure_box(mfa_geometry *geometry, const double *points, size_t count) {
  double low[3], high[3], extent[3];
  bool finite = true;
  memcpy(low, points, sizeof low);
  memcpy(high, points, sizeof high);
  for (size_t i = 0; i < count; i++)
    for (size_t k = 0; k < 3; k++) {
      low[k] = mfa_min(low[k], points[3 * i + k]);
      high[k] = mfa_max(high[k], points[3 * i + k]);
      finite &= fabs(points[3 * i + k]) <= DBL_MAX;
    }
  geometry->magnitude = 0;
  for (int k = 0; k < 3; k++) {
    extent[k] = high[k] - low[k];
    geometry->magnitude = mfa_max(geometry->magnitude, mfa_max(high[k], -low[k]));
  }
  geometry->diagonal = mfa_norm3(extent);
  return finite;
}

static mfa_status find_handedness(mfa_geometry *geometry, mfa_error *error) {
  const mfa_axis *axis = geometry->axis;
  double sum = 0, most = 0;
  for (int probe = 0; probe < PROBES * PROBES * PROBES; probe++) {
    double uvw[3], xyz[3], tangent[3][3] = {{0}}, across[3];
    for (int a = 0, rest = probe; a < 3; a++, rest /= PROBES)
      uvw[a] = axis[a].knots[0] +
               (rest % PROBES + 0.5) / PROBES * (axis[a].knots[axis[a].count] - axis[a].knots[0]);
    mfa_geometry_at(geometry, uvw, xyz, tangent);
    for (int a = 0; a < 3; a++)
      mfa_normalise3(tangent[a]);
    mfa_cross3(tangent[0], tangent[1], across);
    const double volume = mfa_dot3(across, tangent[2]);
    sum += isnan(volume) ? 0 : volume;
    most = fmax(most, fabs(volume));
  }
  geometry->mirrored = sum < 0;
  return most > LEAST_VOLUME
             ? MFA_OK
             : MFA_FAIL(error, MFA_INVALID,
                        "the points all lie on one surface, so they span no volume");
}

/* A surface whose normal is radial at three probes is taken to be a sphere, and is seen from
 * outside. Any other is seen from the positive end of the axis that it faces most. */
static void find_facing(mfa_geometry *geometry) {
  double normal[3] = {0}, outward = 0;
  for (int probe = 1; probe <= 3; probe++) {
    double uv[2], xyz[3], t[2][3] = {{0}}, n[3];
    for (int a = 0; a < 2; a++) {
      const mfa_axis *axis = &geometry->axis[a];
      uv[a] = axis->knots[0] + 0.25 * probe * (axis->knots[axis->count] - axis->knots[0]);
    }
    mfa_geometry_evaluate(geometry, uv[0], uv[1], xyz, t);
    const double du = mfa_norm3(t[0]), dv = mfa_norm3(t[1]);
    for (int k = 0; k < 3; k++) {
      const int a = (k + 1) % 3, b = (k + 2) % 3;
      n[k] = t[0][a] / du * (t[1][b] / dv) - t[0][b] / du * (t[1][a] / dv);
      normal[k] += n[k];
    }
    outward += mfa_dot3(n, xyz) / (mfa_norm3(n) * mfa_norm3(xyz));
  }
  geometry->spherical = !geometry->affine && fabs(outward) > 2.99;
  int facing = 2;
  for (int k = 0; k < 2; k++)
    if (fabs(normal[k]) > fabs(normal[facing]))
      facing = k;
  geometry->mirrored = (geometry->spherical ? outward : normal[facing]) < 0;
}

static void find_closure(mfa_geometry *geometry, const double *points) {
  const double same = COINCIDENT * geometry->diagonal;
  const size_t count[3] = {geometry->axis[0].count, geometry->axis[1].count,
                           geometry->axis[2].count};
  for (int a = 0; a < 3 && a < geometry->dimension; a++) {
    geometry->closed[a] = geometry->collapsed[a][0] = geometry->collapsed[a][1] = true;
    const double *first[2] = {points, points + 3 * (count[a] - 1) * mfa_stride(count, a)};
    for (size_t k = 0; k < geometry->size / count[a]; k++) {
      const size_t offset = 3 * mfa_first_in_line(count, a, k);
      geometry->closed[a] &= mfa_distance3(first[0] + offset, first[1] + offset) <= same;
      for (int end = 0; end < 2; end++)
        geometry->collapsed[a][end] &= mfa_distance3(first[end] + offset, first[end]) <= same;
    }
  }
}

static mfa_status set_metric(mfa_geometry *geometry, mfa_error *error) {
  for (int a = 0; a < 2; a++) {
    const mfa_axis *axis = &geometry->axis[a];
    geometry->unit[a] = mfa_norm3(geometry->along[a]);
    const double extent = geometry->unit[a] * (axis->knots[axis->count] - axis->knots[0]);
    geometry->metric_roundoff += 4 * DBL_EPSILON * geometry->magnitude / extent;
  }
  for (int k = 0; k < 3; k++)
    geometry->cosine +=
        geometry->along[0][k] / geometry->unit[0] * (geometry->along[1][k] / geometry->unit[1]);
  if (!(fabs(geometry->cosine) < 1 - 1e-12))
    return MFA_FAIL(error, MFA_INVALID,
                    "the points all lie on one line or in one place, so they span no surface");
  return MFA_OK;
}

static bool keep_points(mfa_geometry *geometry, const double *points) {
  if (!MFA_NEW_ZEROED(geometry->points, 3 * geometry->size + MFA_MAX_WIDTH))
    return false;
  for (size_t n = 0; n < geometry->size; n++)
    for (size_t c = 0; c < 3; c++)
      geometry->points[c * geometry->size + n] = points[3 * n + c];
  return true;
}

static mfa_status adopt_points(mfa_geometry *geometry, const double *points, const double *greville,
                               double rounding, mfa_error *error) {
  const bool surface = geometry->dimension == 2;
  const double exact = mfa_max(rounding, DOUBLE_ROUNDING) * geometry->magnitude;
  if (surface && deviation(geometry, points, greville, exact) <= exact)
    return MFA_OK;

  /* Far from the origin, real bending can be as small as the rounding of floats. */
  set_through_corners(geometry, points);
  const double nearly = mfa_max(exact, mfa_min(SINGLE_ROUNDING * geometry->magnitude,
                                               MFA_NEGLIGIBLE_BENDING * geometry->diagonal));
  const double found = deviation(geometry, points, greville, nearly);
  geometry->affine = found <= nearly;
  if (found > exact && !keep_points(geometry, points))
    return MFA_NO_MEMORY(error);
  if (!geometry->affine)
    find_closure(geometry, points);
  if (!surface)
    return find_handedness(geometry, error);
  if (geometry->affine)
    MFA_TRY(set_metric(geometry, error));
  find_facing(geometry);
  return MFA_OK;
}

mfa_status mfa_geometry_create(int dimension, const mfa_axis *axis, const double *points,
                               double rounding, mfa_geometry *geometry, mfa_error *error) {
  set_identity(dimension, axis, geometry);
  if (!points) {
    double corners[6] = {0};
    for (int a = 0; a < dimension; a++)
      corners[a] = axis[a].knots[0], corners[3 + a] = axis[a].knots[axis[a].count];
    (void)measure_box(geometry, corners, 2);
    return MFA_OK;
  }
  if (!measure_box(geometry, points, geometry->size))
    return MFA_FAIL(error, MFA_INVALID, "the points of the net are not all finite");
  double *greville = mfa_allocate(axis[0].count, sizeof *greville);
  if (!greville)
    return MFA_NO_MEMORY(error);
  for (size_t i = 0; i < axis[0].count; i++)
    greville[i] = mfa_axis_greville(&axis[0], i);
  const mfa_status status = adopt_points(geometry, points, greville, rounding, error);
  free(greville);
  return status;
}

/* A surface also needs its size and its metric, which a net of its four corners gives. */
static mfa_status set_by_corners(const double ends[4], const double frame[9],
                                 mfa_geometry *geometry, mfa_error *error) {
  double knots[2][4], corners[12];
  for (size_t a = 0; a < 2; a++)
    for (size_t k = 0; k < 4; k++)
      knots[a][k] = ends[2 * a + k / 2];
  for (size_t k = 0; k < 12; k++)
    corners[k] = frame[k % 3] + (knots[0][k / 3 % 2 * 2] * frame[3 + k % 3] +
                                 knots[1][k / 6 * 2] * frame[6 + k % 3]);
  const mfa_axis axis[2] = {geometry->axis[0], geometry->axis[1]};
  const mfa_status status = mfa_geometry_create(2, (mfa_axis[]){{1, 2, knots[0]}, {1, 2, knots[1]}},
                                                corners, 0, geometry, error);
  /* A frame is flat, whatever rounding has done to its corners. */
  free(geometry->points);
  geometry->points = NULL;
  memcpy(geometry->axis, axis, sizeof axis);
  if (status == MFA_OK && !geometry->affine)
    return MFA_FAIL(error, MFA_INVALID, "the frame is too small to be told from its own rounding");
  return status;
}

mfa_status mfa_geometry_on_frame(int dimension, const mfa_axis *axis, const double *ends,
                                 const double *frame, mfa_geometry *geometry, mfa_error *error) {
  set_identity(dimension, axis, geometry);
  if (dimension == 2)
    return set_by_corners(ends, frame, geometry, error);
  if (!mfa_all_finite(frame, 12))
    return MFA_FAIL(error, MFA_INVALID, "the frame of the net is not all finite");
  memcpy(geometry->origin, frame, sizeof geometry->origin);
  memcpy(geometry->along, frame + 3, sizeof geometry->along);
  return find_handedness(geometry, error);
}

bool mfa_geometry_copy(const mfa_geometry *from, const mfa_axis axis[3], mfa_geometry *geometry) {
  *geometry = *from;
  memcpy(geometry->axis, axis, sizeof geometry->axis);
  return !from->points || (geometry->points = mfa_duplicate(
                               from->points, 3 * from->size + MFA_MAX_WIDTH, sizeof(double)));
}

static void find_basis(const mfa_geometry *geometry, const double *parameters, int orders,
                       mfa_basis_at *basis) {
  double at[3] = {0};
  for (int a = 0; a < 3 && a < geometry->dimension; a++)
    at[a] = a < 2 && geometry->closed[a] ? mfa_axis_confine(&geometry->axis[a], true, parameters[a])
                                         : parameters[a];
  mfa_axes_at(geometry->axis, geometry->dimension, at, orders, basis);
}

static void differentiate(const mfa_geometry *geometry, const mfa_basis_at *basis, int du, int dv,
                          int dw, double out[3]) {
  for (size_t c = 0; c < 3; c++)
    out[c] = mfa_derivative(geometry->axis, geometry->dimension, basis,
                            geometry->points + c * geometry->size, du, dv, dw);
}

void mfa_geometry_at(const mfa_geometry *geometry, const double *parameters, double xyz[3],
                     double tangent[][3]) {
  if (!geometry->points) {
    map_affine(geometry, parameters, xyz);
    if (tangent)
      memcpy(tangent, geometry->along, (size_t)geometry->dimension * sizeof *tangent);
    return;
  }
  mfa_basis_at basis;
  find_basis(geometry, parameters, tangent ? 2 : 1, &basis);
  differentiate(geometry, &basis, 0, 0, 0, xyz);
  for (int a = 0; tangent && a < geometry->dimension; a++)
    differentiate(geometry, &basis, a == 0, a == 1, a == 2, tangent[a]);
}

void mfa_geometry_jet(const mfa_geometry *geometry, double u, double v, int orders,
                      double jet[][3]) {
  mfa_basis_at basis = {0};
  find_basis(geometry, (double[]){u, v, 0}, orders, &basis);
  for (int order = 0; order < orders; order++)
    for (int by_v = 0; by_v <= order; by_v++)
      differentiate(geometry, &basis, order - by_v, by_v, 0, *jet++);
}

void mfa_dual_frame(double tangent[3][3], double dual[3][3]) {
  double unit[3][3], length[3];
  for (int a = 0; a < 3; a++) { /* so that no product of three leaves the range of doubles */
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
