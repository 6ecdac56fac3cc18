#include "spline/surface.h"

#include <string.h>

/* In degrees: a latitude may pass a pole by this much, as rounding or a fit leaves it. */
#define PAST_POLE 0.01
/* A tangent this short, beside the longest along the same lines, has no length. */
#define PINCHED 1e-5
enum { PROBES = 8 }; /* intervals along an axis */

static double probe_at(const mfa_field *field, int axis, int k) {
  const double *part = field->domain + 2 * (size_t)axis;
  return k == PROBES ? part[1] : part[0] + (part[1] - part[0]) * k / PROBES;
}

mfa_status mfa_check_degrees(double y, bool is_on_sphere, mfa_error *error) {
  if (is_on_sphere)
    return MFA_FAIL(error, MFA_INVALID,
                    "the metric LongitudeLatitude is for flat data in degrees, but this lies on a "
                    "sphere already. Use the metric Surface");
  if (fabs(y) > 90 + PAST_POLE)
    return MFA_FAIL_AS(
        error, MFA_INVALID, MFA_CODE_NOT_A_LATITUDE,
        "the metric LongitudeLatitude takes y as a latitude in degrees, but y reaches "
        "%g. Use the metric Surface, or exchange x and y",
        y);
  return MFA_OK;
}

mfa_status mfa_surface_check(const mfa_field *field, int64_t metric, mfa_error *error) {
  if (metric < 0 || metric > MFA_METRIC_PARAMETERS)
    return MFA_FAIL(error, MFA_INVALID, "the metric is unknown");
  if (metric != MFA_METRIC_LONGITUDE_LATITUDE)
    return MFA_OK;
  if (field->dimension == 3)
    return MFA_FAIL(error, MFA_INVALID,
                    "the metric of longitude and latitude needs a slice, and this is a volume");
  bool has_area = false;
  for (int k = 0; k < (PROBES + 1) * (PROBES + 1); k++) {
    double xyz[3], t[2][3];
    mfa_geometry_evaluate(&field->geometry, probe_at(field, 0, k % (PROBES + 1)),
                          probe_at(field, 1, k / (PROBES + 1)), xyz, t);
    has_area |= t[0][0] * t[1][1] != t[0][1] * t[1][0];
    MFA_TRY(mfa_check_degrees(xyz[1], field->geometry.spherical, error));
  }
  return has_area ? MFA_OK
                  : MFA_FAIL(error, MFA_INVALID,
                             "the metric LongitudeLatitude needs data in the plane of x and y");
}

/* By the chain rule. The sphere's radius makes a degree of arc the unit of length. */
static mfa_surface_jet onto_sphere(const mfa_surface_jet *flat) {
  const double lon = flat->by[MFA_F][0] * MFA_DEGREE, lat = flat->by[MFA_F][1] * MFA_DEGREE;
  const double cx = cos(lon), sx = sin(lon), cy = cos(lat), sy = sin(lat);
  const double up[3] = {cy * cx, cy * sx, sy}, east[3] = {-sx, cx, 0},
               north[3] = {-sy * cx, -sy * sx, cy};
  mfa_surface_jet jet;
  for (int c = 0; c < 3; c++) {
    jet.by[MFA_F][c] = up[c] / MFA_DEGREE;
    for (int k = MFA_FU; k < MFA_FUU; k++)
      jet.by[k][c] = flat->by[k][0] * cy * east[c] + flat->by[k][1] * north[c];
  }
  return jet;
}

mfa_surface_jet mfa_surface_at(const mfa_geometry *geometry, mfa_metric_kind metric, double u,
                               double v) {
  mfa_surface_jet jet = {{{u, v}, {1}, {0, 1}}};
  if (metric == MFA_METRIC_PARAMETERS)
    return jet;
  if (geometry->affine) {
    mfa_geometry_map_affine(geometry, u, v, jet.by[MFA_F]);
    memcpy(jet.by + MFA_FU, geometry->along, 2 * sizeof *geometry->along);
  } else {
    mfa_geometry_jet(geometry, u, v, 2, jet.by);
  }
  return metric == MFA_METRIC_LONGITUDE_LATITUDE ? onto_sphere(&jet) : jet;
}

bool mfa_surface_is_pinched(const mfa_field *field, mfa_metric_kind metric, int axis, int end) {
  double longest[2] = {0, 0}; /* on that end, and a probe's interval in from it */
  for (int k = 0; k < 2 * (PROBES + 1); k++) {
    double at[2];
    at[axis] = probe_at(field, axis, end ? PROBES - k % 2 : k % 2);
    at[1 - axis] = probe_at(field, 1 - axis, k / 2);
    const mfa_surface_jet jet = mfa_surface_at(&field->geometry, metric, at[0], at[1]);
    longest[k % 2] = mfa_max(longest[k % 2], mfa_norm3(jet.by[MFA_FV - axis]));
  }
  return longest[0] <= PINCHED * longest[1];
}

/* The tangents' lengths, and the cosine of the angle between them. */
static double measure_tangents(const mfa_surface_jet *surface, double unit[2]) {
  const double(*t)[3] = surface->by + MFA_FU;
  double cosine = 0;
  unit[0] = mfa_norm3(t[0]), unit[1] = mfa_norm3(t[1]);
  for (int k = 0; k < 3; k++)
    cosine += t[0][k] / unit[0] * (t[1][k] / unit[1]);
  return cosine;
}

void mfa_surface_gradient(const mfa_surface_jet *surface, double fu, double fv,
                          double gradient[3]) {
  double unit[2];
  const double cosine = measure_tangents(surface, unit), skew = 1 - cosine * cosine;
  const double su = fu / unit[0], sv = fv / unit[1];
  for (int k = 0; k < 3; k++)
    gradient[k] = (su - cosine * sv) / skew * surface->by[MFA_FU][k] / unit[0] +
                  (sv - cosine * su) / skew * surface->by[MFA_FV][k] / unit[1];
}

void mfa_eigenvalues(const double matrix[3], double eigenvalues[2]) {
  const double gap = hypot((matrix[0] - matrix[2]) / 2, matrix[1]);
  eigenvalues[0] = (matrix[0] + matrix[2]) / 2 - gap;
  eigenvalues[1] = (matrix[0] + matrix[2]) / 2 + gap;
}

/* From the Hessian along u and at right angles to it. */
void mfa_surface_eigenvalues(const mfa_surface_jet *surface, const double jet[MFA_FUUU],
                             double eigenvalues[2]) {
  double unit[2];
  const double c = measure_tangents(surface, unit), s = sqrt(1 - c * c);
  const double uu = jet[MFA_FUU] / unit[0] / unit[0], mixed = jet[MFA_FUV] / unit[0] / unit[1];
  const double vv = jet[MFA_FVV] / unit[1] / unit[1];
  mfa_eigenvalues((double[]){uu, (mixed - c * uu) / s, (vv - 2 * c * mixed + c * c * uu) / (s * s)},
                  eigenvalues);
}
