#include "spline/pole.h"

#include "base/solve.h"

mfa_ray mfa_ray_on_map(double share, double degrees_per_parameter) {
  return (mfa_ray){.along = {degrees_per_parameter * cos(2 * MFA_PI * share),
                             degrees_per_parameter * sin(2 * MFA_PI * share)}};
}

static void set_frame(const mfa_ray *rays, size_t count, mfa_pole_shape *shape) {
  double normal[3] = {0};
  for (size_t k = 0; k < count; k++) {
    double turn[3];
    mfa_cross3(rays[k].along, rays[(k + 1) % count].along, turn);
    for (int c = 0; c < 3; c++)
      normal[c] += turn[c];
    shape->unit += mfa_norm3(rays[k].along) / (double)count;
  }
  mfa_normalise3(normal);
  mfa_cross3(normal, rays[0].along, shape->frame[1]);
  mfa_normalise3(shape->frame[1]);
  mfa_cross3(shape->frame[1], normal, shape->frame[0]);
  for (int k = 0; k < 6; k++)
    shape->frame[k / 3][k % 3] /= shape->unit;
}

void mfa_pole_flatten(const mfa_pole_shape *shape, const double vector[3], double flat[2]) {
  for (int a = 0; a < 2; a++)
    flat[a] = mfa_dot3(shape->frame[a], vector);
}

mfa_ray mfa_pole_predict(const mfa_pole_shape *shape, mfa_ray ray) {
  const double *g = shape->gradient, *h = shape->hessian;
  double x[2], bend[2];
  mfa_pole_flatten(shape, ray.along, x);
  mfa_pole_flatten(shape, ray.bend, bend);
  ray.slope = g[0] * x[0] + g[1] * x[1];
  ray.bending =
      g[0] * bend[0] + g[1] * bend[1] + (h[0] * x[0] + 2 * h[1] * x[1]) * x[0] + h[2] * x[1] * x[1];
  return ray;
}

mfa_pole_shape mfa_pole_shape_of(const mfa_ray *rays, size_t count) {
  mfa_pole_shape shape = {0};
  set_frame(rays, count, &shape);
  mfa_normal_equations first = {.terms = 2}, second = {.terms = 3};
  double x[2];
  for (size_t k = 0; k < count; k++) {
    mfa_pole_flatten(&shape, rays[k].along, x);
    mfa_normal_add(&first, x, rays[k].slope);
  }
  (void)mfa_normal_solve(&first, shape.gradient); /* too few rays leave it 0 */
  for (size_t k = 0; k < count; k++) {
    mfa_pole_flatten(&shape, rays[k].along, x);
    mfa_normal_add(&second, (double[]){x[0] * x[0], 2 * x[0] * x[1], x[1] * x[1]},
                   rays[k].bending - mfa_pole_predict(&shape, rays[k]).bending);
  }
  (void)mfa_normal_solve(&second, shape.hessian);
  return shape;
}
