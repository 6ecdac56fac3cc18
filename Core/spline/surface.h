/* Gives the surface on which a metric measures lengths: the geometry, the sphere that its x and y
 * are the degrees of, or the plane of the parameters. */
#pragma once

#include "spline/field.h"

/* The position and its derivatives by u and v, at the places of a jet. */
typedef struct mfa_surface_jet {
  double by[MFA_FUU][3];
} mfa_surface_jet;

/* MFA_INVALID unless data with such a y can be in degrees. */
mfa_status mfa_check_degrees(double y, bool is_on_sphere, mfa_error *error);
/* MFA_INVALID: an unknown metric, or degrees that cannot be. */
mfa_status mfa_surface_check(const mfa_field *field, int64_t metric, mfa_error *error);

/* Whether lengths are those of one plane all over. */
static inline bool mfa_surface_is_flat(const mfa_geometry *geometry, mfa_metric_kind metric) {
  return metric == MFA_METRIC_PARAMETERS || (metric == MFA_METRIC_SURFACE && geometry->affine);
}

mfa_surface_jet mfa_surface_at(const mfa_geometry *geometry, mfa_metric_kind metric, double u,
                               double v);

/* Whether the surface has no width along one end of an axis of the field's domain. */
bool mfa_surface_is_pinched(const mfa_field *field, mfa_metric_kind metric, int axis, int end);

/* The vector along the surface whose products with the two tangents are fu and fv. */
void mfa_surface_gradient(const mfa_surface_jet *surface, double fu, double fv, double gradient[3]);

/* Of a symmetric matrix xx, xy, yy, ascending. */
void mfa_eigenvalues(const double matrix[3], double eigenvalues[2]);
/* Those of the Hessian at a critical point, where the surface's own bending has no share in it. */
void mfa_surface_eigenvalues(const mfa_surface_jet *surface, const double jet[MFA_FUUU],
                             double eigenvalues[2]);
