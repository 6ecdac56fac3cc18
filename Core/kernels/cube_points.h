/* Evaluates a cube of degree p that is in powers of t - 1/2. */
#pragma once

#include "kernels/cube_forms.h"

/* In spans. After a Newton step this short, the next would be below rounding. */
#define CONVERGED 1e-10
enum { MAX_ITERATIONS = 64 };

INLINE vec horner(int p, const vec c[ROW], vec t) {
  vec sum = c[p];
  UNROLL
  for (int i = p - 1; i >= 0; i--)
    sum = sum * t + c[i];
  return sum;
}

INLINE void spread_line(int p, const double *c, int step, vec out[ROW]) {
  UNROLL
  for (int i = 0; i <= p; i++)
    out[i] = splat(c[i * step]);
}

INLINE double signs(int p, const mfa_cube *power, const mfa_lattice *nodes, double level,
                    uint32_t *restrict above) {
  const int count = nodes->count;
  vec nearest = splat(INFINITY);
  for (int i = 0; i < count; i += WIDTH) {
    const uint32_t used = (1U << (count - i)) - 1;
    vec plane[ROW][ROW], line[ROW];
    KEEP_LOOP
    for (int k = 0; k <= p; k++) {
      UNROLL
      for (int j = 0; j <= p; j++) {
        spread_line(p, power->c + k * LAYER + j * ROW, 1, line);
        plane[k][j] = horner(p, line, load(nodes->at[0] + i) - 0.5);
      }
    }
    plane[0][0] -= level;
    for (int j = 0; j < count; j++) {
      UNROLL
      for (int k = 0; k <= p; k++)
        line[k] = horner(p, plane[k], splat(nodes->at[1][j] - 0.5));
      for (int k = 0; k < count; k++) {
        const vec value = horner(p, line, splat(nodes->at[2][k] - 0.5));
        uint32_t *row = above + k * count + j;
        *row = (i ? *row : 0) | (mask_bits(at_most(splat(0), value)) & used) << i;
        nearest = vmin(nearest, vabs(value));
      }
    }
  }
  return least(nearest);
}

INLINE void jet(int p, const mfa_cube *power, double at[3][MFA_JET_LANES],
                double out[MFA_CUBE_JET][MFA_JET_LANES]) {
  KEEP_LOOP
  for (int lane = 0; lane < MFA_JET_LANES; lane += WIDTH) {
    vec by_z[MFA_FUUU][ROW] = {{{0}}};
    KEEP_LOOP
    for (int k = 0; k <= p; k++) {
      vec layer[MFA_JET_SIZE];
      polynomial_jet(p, 2, power->c + k * LAYER, load(at[0] + lane), load(at[1] + lane), layer);
      UNROLL
      for (int d = 0; d < MFA_FUUU; d++)
        by_z[d][k] = layer[d];
    }
    UNROLL
    for (int d = 0; d < MFA_FUUU; d++)
      taylor_shift(p, d == MFA_F ? 2 : d < MFA_FUU, load(at[2] + lane) - 0.5, by_z[d]);
    const vec all[MFA_CUBE_JET] = {
        by_z[MFA_F][0],   by_z[MFA_FU][0],    by_z[MFA_FV][0], by_z[MFA_F][1],  by_z[MFA_FUU][0],
        by_z[MFA_FVV][0], 2 * by_z[MFA_F][2], by_z[MFA_FV][1], by_z[MFA_FU][1], by_z[MFA_FUV][0]};
    UNROLL
    for (int d = 0; d < MFA_CUBE_JET; d++)
      store(out[d] + lane, all[d]);
  }
}

/* For one point. The lanes hold the powers of x, and the sums along z and y come first. */
INLINE void jet_at(int p, const mfa_cube *power, const double at[3], mfa_volume_jet *out) {
  enum { F, Y, HALF_YY, Z, YZ, HALF_ZZ, TERMS };
  _Alignas(64) double line[TERMS][ROW];
  const vec y = splat(at[1] - 0.5), z = splat(at[2] - 0.5), zero = splat(0);
  for (int i = 0; i <= p; i += WIDTH) {
    vec sum[TERMS] = {zero, zero, zero, zero, zero, zero};
    UNROLL
    for (int j = p; j >= 0; j--) {
      vec value = load(power->c + p * LAYER + j * ROW + i), slope = zero, bend = zero;
      UNROLL
      for (int k = p - 1; k >= 0; k--) {
        bend = bend * z + slope, slope = slope * z + value;
        value = value * z + load(power->c + k * LAYER + j * ROW + i);
      }
      sum[HALF_YY] = sum[HALF_YY] * y + sum[Y], sum[Y] = sum[Y] * y + sum[F];
      sum[YZ] = sum[YZ] * y + sum[Z], sum[Z] = sum[Z] * y + slope;
      sum[F] = sum[F] * y + value, sum[HALF_ZZ] = sum[HALF_ZZ] * y + bend;
    }
    UNROLL
    for (int d = 0; d < TERMS; d++)
      store(line[d] + i, sum[d]);
  }
  const double x = at[0] - 0.5;
  double f[TERMS] = {0}, by_x = 0, half_xx = 0, xy = 0, xz = 0;
  UNROLL
  for (int i = p; i >= 0; i--) {
    half_xx = half_xx * x + by_x, by_x = by_x * x + f[F], xy = xy * x + f[Y], xz = xz * x + f[Z];
    UNROLL
    for (int d = 0; d < TERMS; d++)
      f[d] = f[d] * x + line[d][i];
  }
  *out = (mfa_volume_jet){
      f[F],
      {by_x, f[Y], f[Z]},
      {{2 * half_xx, xy, xz}, {xy, 2 * f[HALF_YY], f[YZ]}, {xz, f[YZ], 2 * f[HALF_ZZ]}}};
}

/* The value, and then the slope. */
INLINE void horner_twice(int p, const vec c[ROW], vec t, vec out[2]) {
  out[0] = c[p] * t + c[p - 1];
  out[1] = c[p];
  UNROLL
  for (int i = p - 2; i >= 0; i--) {
    out[1] = out[1] * t + out[0];
    out[0] = out[0] * t + c[i];
  }
}

/* The polynomials along the lanes' lines: of the value, and of its slopes along the other axes. */
INLINE void find_lines(int p, const mfa_cube *power, int axis, vec y, vec z, vec line[3][ROW]) {
  const int step[3] = {mfa_cube_step(axis), mfa_cube_step((axis + 1) % 3),
                       mfa_cube_step((axis + 2) % 3)};
  KEEP_LOOP
  for (int i = 0; i <= p; i++) {
    vec value[ROW], slope[ROW], c[ROW], found[2];
    UNROLL
    for (int k = 0; k <= p; k++) {
      spread_line(p, power->c + i * step[0] + k * step[2], step[1], c);
      horner_twice(p, c, y, found);
      value[k] = found[0], slope[k] = found[1];
    }
    horner_twice(p, value, z, found);
    line[0][i] = found[0];
    line[1][i] = horner(p, slope, z);
    line[2][i] = found[1];
  }
}

/* Bracketed Newton steps from the chord's root. Where rounding has left both ends on one side, the
 * nearer stays. */
INLINE vec find_root(int p, const vec line[ROW], vec low, vec high, vec first, vec last) {
  const vec zero = splat(0), way = choose(less(first, last), splat(1), splat(-1));
  mask open = less(way * first, zero) & less(zero, way * last);
  vec t = choose(open, low + (high - low) * (first / (first - last)),
                 choose(less(vabs(last), vabs(first)), high, low));
  for (int iteration = 0; any(open) && iteration < MAX_ITERATIONS; iteration++) {
    vec at[2];
    horner_twice(p, line, t, at);
    low = choose(at_most(way * at[0], zero), t, low);
    high = choose(at_most(zero, way * at[0]), t, high);
    const vec newton = t - at[0] / at[1];
    const vec next = choose(at_most(low, newton) & at_most(newton, high), newton, (low + high) / 2);
    const vec moved = vabs(next - t);
    t = choose(open, next, t);
    open &= less(splat(CONVERGED), moved);
  }
  return t;
}

INLINE void solve(int p, const mfa_cube *power, int axis, double level, double tie, double roundoff,
                  mfa_edge_lanes *lanes) {
  const int b = (axis + 1) % 3, c = (axis + 2) % 3;
  for (size_t at = 0; at < lanes->count; at += WIDTH) {
    vec line[3][ROW], found[2];
    find_lines(p, power, axis, load(lanes->at[b] + at) - 0.5, load(lanes->at[c] + at) - 0.5, line);
    const vec low = load(lanes->at[axis] + at) - 0.5, high = low + load(lanes->length + at);
    line[0][0] -= level;
    const vec first = horner(p, line[0], low), last = horner(p, line[0], high);
    const vec shift =
        choose(at_most(vmin(vabs(first), vabs(last)), splat(tie)), splat(tie), splat(0));
    line[0][0] += shift;
    const vec t = find_root(p, line[0], low, high, first + shift, last + shift);
    horner_twice(p, line[0], t, found);
    const vec by_b = horner(p, line[1], t), by_c = horner(p, line[2], t);
    const mask sloped = less(splat(roundoff), vabs(found[1]) + vabs(by_b) + vabs(by_c));
    store(lanes->at[axis] + at, t + 0.5);
    store(lanes->residual + at, vabs(found[0] - shift));
    store(lanes->gradient[axis] + at,
          choose(sloped, found[1], choose(less(first, last), splat(1), splat(-1))));
    store(lanes->gradient[b] + at, choose(sloped, by_b, splat(0)));
    store(lanes->gradient[c] + at, choose(sloped, by_c, splat(0)));
  }
}
