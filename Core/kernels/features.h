/* Each feature's zero function, labels and strength, from the fields' derivatives. */
#pragma once

#include "kernels/jet.h"

#include <float.h>

typedef struct sample {
  vec h, hx, hy;
  vec value[2];
  vec label[2]; /* bit k of the class is set where label[k] is positive */
  vec strength;
} sample;

/* The inner product of two gradients. */
INLINE vec inner(const mfa_metric *m, vec ax, vec ay, vec bx, vec by) {
  return (m->xx * ax + m->xy * ay) * bx + (m->xy * ax + m->yy * ay) * by;
}

INLINE sample contour_sample(const mfa_evaluator *e, const vec *f) {
  return (sample){
      f[MFA_F] + (e->offset[0] - e->level), f[MFA_FU], f[MFA_FV], {splat(e->level)}, {{0}}, {0}};
}

INLINE sample jacobi_sample(const mfa_evaluator *e, const vec *f, const vec *g) {
  const mfa_metric *m = &e->metric;
  const vec fx = f[MFA_FU], fy = f[MFA_FV], gx = g[MFA_FU], gy = g[MFA_FV];
  sample s = {.h = m->per_area * (fx * gy - fy * gx),
              .value = {f[MFA_F] + e->offset[0], g[MFA_F] + e->offset[1]}};
  s.hx = m->per_area * (f[MFA_FUU] * gy + fx * g[MFA_FUV] - f[MFA_FUV] * gx - fy * g[MFA_FUU]);
  s.hy = m->per_area * (f[MFA_FUV] * gy + fx * g[MFA_FVV] - f[MFA_FVV] * gx - fy * g[MFA_FUV]);
  /* h is the derivative of f along g's contour, so this is minus the second derivative. */
  s.label[0] = s.hy * gx - s.hx * gy - e->label_noise[0] * (vabs(gx) + vabs(gy));
  s.label[1] =
      -inner(m, fx, fy, gx, gy) - e->label_noise[1] * (vabs(fx) + vabs(fy) + vabs(gx) + vabs(gy));
  s.strength = vsqrt(vabs(inner(m, s.hx, s.hy, s.hx, s.hy)));
  return s;
}

INLINE sample ridge_sample(const mfa_evaluator *e, const vec *f) {
  const mfa_metric *m = &e->metric;
  const vec x = f[MFA_FU], y = f[MFA_FV], xx = f[MFA_FUU], xy = f[MFA_FUV], yy = f[MFA_FVV];
  const vec p = m->xx * x + m->xy * y, q = m->xy * x + m->yy * y;
  /* The Hessian and its derivatives, applied to the contour's tangent (-y, x). */
  const vec wx = x * xy - y * xx, wy = x * yy - y * xy;
  const vec txx = x * f[MFA_FUUV] - y * f[MFA_FUUU], txy = x * f[MFA_FUVV] - y * f[MFA_FUUV],
            tyy = x * f[MFA_FVVV] - y * f[MFA_FUVV];
  const vec determinant = xx * yy - xy * xy;
  const double twice = 2 * m->per_area;
  sample s = {.h = twice * (p * wx + q * wy), .value = {f[MFA_F] + e->offset[0]}};
  s.hx = twice * (inner(m, wx, wy, xx, xy) + p * txx + q * (txy + determinant));
  s.hy = twice * (inner(m, wx, wy, xy, yy) + p * (txy - determinant) + q * tyy);

  const vec per_tangent =
      m->per_area * m->per_area / vmax(p * x + q * y, splat(DBL_MIN / DBL_EPSILON / DBL_EPSILON));
  const vec f_mm = (x * wy - y * wx) * per_tangent;
  vec half_g_mm =
      (inner(m, wx, wy, wx, wy) + p * (x * txy - y * txx) + q * (x * tyy - y * txy)) * per_tangent;
  if (e->along_contour)
    half_g_mm -= f_mm * (m->xx * xx + 2 * m->xy * xy + m->yy * yy - f_mm);
  s.label[0] = f_mm - e->label_noise[0];
  s.label[1] = -half_g_mm - e->label_noise[1];
  s.strength = vabs(f_mm);
  return s;
}
