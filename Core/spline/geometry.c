#include "spline/geometry.h"

#include "base/array.h"
#include "base/numeric.h"

#include <string.h>

/* Deviations from an affine map, relative to the largest coordinate, that are only rounding. */
#define DOUBLE_ROUNDING (64 * DBL_EPSILON)
#define SINGLE_ROUNDING (16 * FLT_EPSILON)
/* ... but far from the origin, real bending can be that small. Relative to the diagonal. */
#define NEGLIGIBLE_BENDING 1e-4
/* Of the diagonal: points that are one, even after a file has rounded them to floats. */
#define COINCIDENT 1e-6

static const double *point_at(const mfa_geometry *geometry, const double *points, size_t i,
                              size_t j) {
  return points + 3 * (j * geometry->axis[0].count + i);
}

static void set_identity(mfa_geometry *geometry) {
  memset(geometry->along, 0, sizeof geometry->along);
  geometry->along[0][0] = geometry->along[1][1] = 1;
  geometry->start[0] = geometry->start[1] = 0;
  memset(geometry->origin, 0, sizeof geometry->origin);
}

static void set_through_corners(mfa_geometry *geometry, const double *points) {
  memcpy(geometry->origin, points, sizeof geometry->origin);
  for (int a = 0; a < 2; a++) {
    const mfa_axis *axis = &geometry->axis[a];
    const double *end = a ? point_at(geometry, points, 0, axis->count - 1)
                          : point_at(geometry, points, axis->count - 1, 0);
    geometry->start[a] = axis->knots[0];
    for (int k = 0; k < 3; k++)
      geometry->along[a][k] = (end[k] - points[k]) / (axis->knots[axis->count] - axis->knots[0]);
  }
}

/* How far the control points are from the affine map's, or more than `limit` if that is passed. */
static double deviation(const mfa_geometry *geometry, const double *points, const double *greville,
                        double limit) {
  double worst[3] = {0}, result = 0;
  for (size_t j = 0; j < geometry->axis[1].count && result <= limit; j++) {
    double start[3];
    mfa_geometry_map(geometry, geometry->start[0], mfa_axis_greville(&geometry->axis[1], j), start);
    for (size_t i = 0; i < geometry->axis[0].count; i++, points += 3)
      for (int k = 0; k < 3; k++) {
        const double expected = (greville[i] - geometry->start[0]) * geometry->along[0][k];
        worst[k] = mfa_max(worst[k], fabs(start[k] + expected - points[k]));
      }
    result = mfa_max(worst[0], mfa_max(worst[1], worst[2]));
  }
  return result;
}

static void measure_box(mfa_geometry *geometry, const double *points, size_t count) {
  double low[3], high[3], extent[3];
  memcpy(low, points, sizeof low);
  memcpy(high, points, sizeof high);
  for (size_t i = 0; i < count; i++)
    for (size_t k = 0; k < 3; k++) {
      low[k] = mfa_min(low[k], points[3 * i + k]);
      high[k] = mfa_max(high[k], points[3 * i + k]);
    }
  geometry->magnitude = 0;
  for (int k = 0; k < 3; k++) {
    extent[k] = high[k] - low[k];
    geometry->magnitude = mfa_max(geometry->magnitude, mfa_max(high[k], -low[k]));
  }
  geometry->diagonal = mfa_norm3(extent);
}

/* A surface whose normal is radial at three probes is taken to be a sphere, and is seen from
 * outside. Any other is seen from the positive end of the axis that it faces most. */
static void find_facing(mfa_geometry *geometry) {
  double normal[3] = {0}, outward = 0;
  for (int probe = 1; probe <= 3; probe++) {
    double uv[2], xyz[3], t[2][3], n[3];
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
  for (int a = 0; a < 2; a++) {
    const size_t last = geometry->axis[a].count - 1;
    geometry->closed[a] = geometry->collapsed[a][0] = geometry->collapsed[a][1] = true;
    const double *first[2] = {points, point_at(geometry, points, a ? 0 : last, a ? last : 0)};
    for (size_t k = 0; k < geometry->axis[1 - a].count; k++) {
      const size_t offset = 3 * k * (a ? 1 : geometry->axis[0].count);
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

static mfa_status adopt_points(mfa_geometry *geometry, const double *points, const double *greville,
                               mfa_error *error) {
  const size_t count = geometry->axis[0].count * geometry->axis[1].count;
  measure_box(geometry, points, count);
  const double exact = DOUBLE_ROUNDING * geometry->magnitude;
  if (deviation(geometry, points, greville, exact) <= exact)
    return MFA_OK;

  set_through_corners(geometry, points);
  const double nearly = mfa_max(exact, mfa_min(SINGLE_ROUNDING * geometry->magnitude,
                                               NEGLIGIBLE_BENDING * geometry->diagonal));
  const double found = deviation(geometry, points, greville, nearly);
  geometry->affine = found <= nearly;
  if (geometry->affine)
    MFA_TRY(set_metric(geometry, error));
  if (found > exact && !(geometry->points = mfa_duplicate(points, count, 3 * sizeof *points)))
    return MFA_NO_MEMORY(error);
  if (!geometry->affine)
    find_closure(geometry, points);
  find_facing(geometry);
  return MFA_OK;
}

mfa_status mfa_geometry_create(const mfa_axis axis[2], const double *points, mfa_geometry *geometry,
                               mfa_error *error) {
  *geometry = (mfa_geometry){.axis = {axis[0], axis[1]}, .affine = true, .unit = {1, 1}};
  set_identity(geometry);
  if (!points) {
    const double corners[] = {axis[0].knots[0],
                              axis[1].knots[0],
                              0,
                              axis[0].knots[axis[0].count],
                              axis[1].knots[axis[1].count],
                              0};
    measure_box(geometry, corners, 2);
    return MFA_OK;
  }
  if (!mfa_all_finite(points, 3 * axis[0].count * axis[1].count))
    return MFA_FAIL(error, MFA_INVALID, "the points of the net are not all finite");
  double *greville = mfa_allocate(axis[0].count, sizeof *greville);
  if (!greville)
    return MFA_NO_MEMORY(error);
  for (size_t i = 0; i < axis[0].count; i++)
    greville[i] = mfa_axis_greville(&axis[0], i);
  const mfa_status status = adopt_points(geometry, points, greville, error);
  free(greville);
  return status;
}

mfa_status mfa_geometry_on_frame(const mfa_axis axis[2], const double ends[4],
                                 const double frame[9], mfa_geometry *geometry, mfa_error *error) {
  double knots[2][4], corners[12];
  for (size_t a = 0; a < 2; a++)
    for (size_t k = 0; k < 4; k++)
      knots[a][k] = ends[2 * a + k / 2];
  for (size_t k = 0; k < 12; k++)
    corners[k] = frame[k % 3] + (knots[0][k / 3 % 2 * 2] * frame[3 + k % 3] +
                                 knots[1][k / 6 * 2] * frame[6 + k % 3]);
  const mfa_status status = mfa_geometry_create((mfa_axis[]){{1, 2, knots[0]}, {1, 2, knots[1]}},
                                                corners, geometry, error);
  /* A frame is flat, whatever rounding has done to its corners. */
  free(geometry->points);
  geometry->points = NULL;
  memcpy(geometry->axis, axis, sizeof geometry->axis);
  if (status == MFA_OK && !geometry->affine)
    return MFA_FAIL(error, MFA_INVALID, "the frame is too small to be told from its own rounding");
  return status;
}

void mfa_geometry_jet(const mfa_geometry *geometry, double u, double v, int orders,
                      double jet[][3]) {
  const mfa_axis *axis = geometry->axis;
  double at[2] = {u, v}, basis[2][3][MFA_MAX_ORDER];
  size_t first[2];
  for (int a = 0; a < 2; a++) {
    at[a] = geometry->closed[a] ? mfa_axis_confine(&axis[a], true, at[a]) : at[a];
    first[a] = mfa_axis_first(&axis[a], at[a]);
    mfa_axis_basis(&axis[a], first[a], at[a], orders, basis[a]);
  }
  for (int order = 0; order < orders; order++)
    for (int by_v = 0; by_v <= order; by_v++, jet++)
      for (int k = 0; k < 3; k++)
        (*jet)[k] = mfa_contract(axis, first, geometry->points + k, 3, basis[0][order - by_v],
                                 basis[1][by_v]);
}

void mfa_geometry_evaluate(const mfa_geometry *geometry, double u, double v, double xyz[3],
                           double tangent[2][3]) {
  if (!geometry->points) {
    mfa_geometry_map_affine(geometry, u, v, xyz);
    if (tangent)
      memcpy(tangent, geometry->along, sizeof geometry->along);
    return;
  }
  double jet[3][3];
  mfa_geometry_jet(geometry, u, v, tangent ? 2 : 1, jet);
  memcpy(xyz, jet[0], sizeof jet[0]);
  if (tangent)
    memcpy(tangent, jet + 1, 2 * sizeof jet[0]);
}

bool mfa_geometry_project(double tangent[2][3], const double offset[3], double step[2]) {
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
    if (!mfa_geometry_project(tangent, offset, step))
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
    if (distance <= NEGLIGIBLE_BENDING * geometry->diagonal)
      return distance;
  }
  double best = INFINITY;
  size_t nearest[2] = {0};
  for (size_t j = 0; j < geometry->axis[1].count; j++)
    for (size_t i = 0; i < geometry->axis[0].count; i++) {
      const double *p = point_at(geometry, geometry->points, i, j);
      const double distance = fabs(p[0] - xyz[0]) + fabs(p[1] - xyz[1]) + fabs(p[2] - xyz[2]);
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
