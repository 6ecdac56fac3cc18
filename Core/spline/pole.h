/* Tells whether a field is smooth at a pole. Each line of the net that starts there is a ray; the
 * field is smooth at the pole if its slope and bending along all of them are those of one quadratic
 * in the tangent plane. */
#pragma once

#include "spline/axis.h"

/* Derivatives along a ray, by the parameter's distance from the pole. */
typedef struct mfa_ray {
  double along[3], bend[3]; /* of the position */
  double slope, bending;    /* of the field */
} mfa_ray;

typedef struct mfa_pole_shape {
  double frame[2][3]; /* of the tangent plane; its vectors have the length 1 / unit */
  double unit;        /* of length, in which the rest is given */
  double gradient[2], hessian[3];
} mfa_pole_shape;

/* On a map in degrees, the ray that starts a share of the way along the pole's edge. */
mfa_ray mfa_ray_on_map(double share, double degrees_per_parameter);

/* The quadratic that fits the rays best, which go round the pole in order. */
mfa_pole_shape mfa_pole_shape_of(const mfa_ray *rays, size_t count);

/* A vector in the shape's frame. */
void mfa_pole_flatten(const mfa_pole_shape *shape, const double vector[3], double flat[2]);
/* A ray with the slope and the bending that the quadratic has along it. */
mfa_ray mfa_pole_predict(const mfa_pole_shape *shape, mfa_ray ray);
