/* Converts, splits and bounds the Bezier coefficients of a cube of degree p. */
#pragma once

#include "kernels/product.h"

enum { LAYER = MFA_CUBE_LAYER };
#define KEEP_LOOP _Pragma("GCC unroll 1")

typedef struct hull {
  vec low, high;
} hull;

INLINE hull no_hull(void) { return (hull){splat(INFINITY), splat(-INFINITY)}; }
INLINE hull with(hull h, vec v) { return (hull){vmin(h.low, v), vmax(h.high, v)}; }
INLINE hull both(hull a, hull b) { return (hull){vmin(a.low, b.low), vmax(a.high, b.high)}; }
INLINE hull only(mask m, hull h) {
  return (hull){choose(m, h.low, no_hull().low), choose(m, h.high, no_hull().high)};
}
INLINE mfa_interval interval_of(hull h) { return (mfa_interval){least(h.low), greatest(h.high)}; }

INLINE mfa_interval gather(int p, const mfa_net_window *given, mfa_cube *out) {
  const mfa_net_window w = *given;
  hull all = {splat(0), splat(0)}; /* the offset is one of them */
  for (int i = 0; i <= p; i += WIDTH) {
    const mask used = below(i, w.degree[0] + 1);
    KEEP_LOOP
    for (int k = 0; k <= p; k++) {
      UNROLL
      for (int j = 0; j <= p; j++) {
        vec row = splat(0);
        if (j <= w.degree[1] && k <= w.degree[2])
          row =
              choose(used,
                     load(w.corner + (size_t)k * w.step[2] + (size_t)j * w.step[1] + i) - w.offset,
                     row) *
              w.scale;
        store(out->c + k * LAYER + j * ROW + i, row);
        all = with(all, row);
      }
    }
  }
  return interval_of(all);
}

INLINE void apply_in_rows(int p, const double *in, const double *matrix, double *restrict out) {
  for (int i = 0; i <= p; i += WIDTH) {
    KEEP_LOOP
    for (int k = 0; k <= p; k++) {
      UNROLL
      for (int j = 0; j <= p; j++) {
        const double *row = in + k * LAYER + j * ROW;
        vec sum = row[0] * load(matrix + i);
        UNROLL
        for (int m = 1; m <= p; m++)
          sum += row[m] * load(matrix + m * ROW + i);
        store(out + k * LAYER + j * ROW + i, sum);
      }
    }
  }
}

INLINE void apply(int p, const mfa_cube *in, int axis, const double *matrix, mfa_cube *out) {
  if (axis == 0) {
    apply_in_rows(p, in->c, matrix, out->c);
    return;
  }
  const int step = mfa_cube_step(axis), next = mfa_cube_step(3 - axis);
  for (int i = 0; i <= p; i += WIDTH) {
    KEEP_LOOP
    for (int at = i; at <= i + p * next; at += next) {
      vec row[ROW];
      UNROLL
      for (int m = 0; m <= p; m++)
        row[m] = load(in->c + at + m * step);
      UNROLL
      for (int j = 0; j <= p; j++) {
        vec sum = matrix[j] * row[0];
        UNROLL
        for (int m = 1; m <= p; m++)
          sum += matrix[m * ROW + j] * row[m];
        store(out->c + at + j * step, sum);
      }
    }
  }
}

INLINE void combine(int p, const mfa_cube *in, const double *weight, int count, mfa_cube *out) {
  for (int i = 0; i <= p; i += WIDTH)
    for (int at = i; at <= i + p * LAYER; at += LAYER) {
      vec sum[ROW] = {{0}};
      for (int m = 0; m < count; m++) {
        UNROLL
        for (int j = 0; j <= p; j++)
          sum[j] += weight[m] * load(in[m].c + at + j * ROW);
      }
      UNROLL
      for (int j = 0; j <= p; j++)
        store(out->c + at + j * ROW, sum[j]);
    }
}

/* De Casteljau's algorithm on p + 1 vectors. */
INLINE void split_line(int p, vec row[ROW], double t, double *first, double *second, int step) {
  UNROLL
  for (int round = 0; round <= p; round++) {
    store(first + round * step, row[0]);
    store(second + (p - round) * step, row[p - round]);
    UNROLL
    for (int m = 0; m < p - round; m++)
      row[m] += t * (row[m + 1] - row[m]);
  }
}

/* Within rows, the two parts come from matrices, which are the parts of the identity. */
INLINE void split_rows(int p, const mfa_cube *in, double t, mfa_cube *const part[2]) {
  _Alignas(64) double turned[2][ROW * ROW], matrix[ROW * ROW];
  for (int i = 0; i <= p; i += WIDTH) {
    vec row[ROW];
    UNROLL
    for (int m = 0; m <= p; m++)
      row[m] = choose(below(i, m + 1), choose(below(i, m), splat(0), splat(1)), splat(0));
    split_line(p, row, t, turned[0] + i, turned[1] + i, ROW);
  }
  KEEP_LOOP
  for (int k = 0; k < 2; k++) {
    for (int i = 0; i <= p; i += WIDTH)
      for (int j = 0; j <= p; j += WIDTH) {
        vec block[WIDTH];
        UNROLL
        for (int m = 0; m < WIDTH; m++)
          block[m] = j + m <= p ? load(turned[k] + (j + m) * ROW + i) : splat(0);
        transpose_block(block);
        UNROLL
        for (int m = 0; m < WIDTH; m++)
          store(matrix + (i + m) * ROW + j, block[m]);
      }
    apply_in_rows(p, in->c, matrix, part[k]->c);
  }
}

INLINE void split(int p, const mfa_cube *in, int axis, double t, mfa_cube *first,
                  mfa_cube *second) {
  if (axis == 0) {
    split_rows(p, in, t, (mfa_cube *[]){first, second});
    return;
  }
  const int step = mfa_cube_step(axis), next = mfa_cube_step(3 - axis);
  for (int i = 0; i <= p; i += WIDTH) {
    KEEP_LOOP
    for (int at = i; at <= i + p * next; at += next) {
      vec row[ROW];
      UNROLL
      for (int m = 0; m <= p; m++)
        row[m] = load(in->c + at + m * step);
      split_line(p, row, t, first->c + at, second->c + at, step);
    }
  }
}

/* Of the vectors that start at one entry and lie `next` apart, less those `step` before if that is
 * not 0. */
INLINE hull hull_of(int p, const double *c, int next, int step) {
  hull h = no_hull();
  UNROLL
  for (int m = 0; m <= p; m++)
    h = with(h, step ? load(c + m * next) - load(c + m * next - step) : load(c + m * next));
  return h;
}

INLINE hull hull_of_row_steps(int p, const mfa_cube *cube, int i) {
  hull h = no_hull();
  KEEP_LOOP
  for (int k = 0; k <= p; k++) {
    UNROLL
    for (int j = 0; j <= p; j++) {
      const double *row = cube->c + k * LAYER + j * ROW + i;
      const vec here = load(row);
      h = with(h, shift_in(here, i + WIDTH <= p ? load(row + WIDTH) : here) - here);
    }
  }
  return h;
}

INLINE hull hull_of_columns(int p, const mfa_cube *cube, int i) {
  hull h = no_hull();
  KEEP_LOOP
  for (int k = 0; k <= p; k++)
    h = both(h, hull_of(p, cube->c + k * LAYER + i, ROW, 0));
  return h;
}

INLINE mfa_interval range(int p, const mfa_cube *cube) {
  hull all = no_hull();
  for (int i = 0; i <= p; i += WIDTH)
    all = both(all, only(below(i, p + 1), hull_of_columns(p, cube, i)));
  return interval_of(all);
}

INLINE void steps(int p, const mfa_cube *cube, mfa_interval out[3]) {
  hull all[3] = {no_hull(), no_hull(), no_hull()};
  for (int i = 0; i <= p; i += WIDTH) {
    all[0] = both(all[0], only(below(i, p), hull_of_row_steps(p, cube, i)));
    KEEP_LOOP
    for (int m = 1; m <= p; m++) {
      all[1] = both(all[1], only(below(i, p + 1), hull_of(p, cube->c + m * ROW + i, LAYER, ROW)));
      all[2] = both(all[2], only(below(i, p + 1), hull_of(p, cube->c + m * LAYER + i, ROW, LAYER)));
    }
  }
  for (int a = 0; a < 3; a++)
    out[a] = interval_of(all[a]);
}

/* A bit for each plane of coefficients across an axis: whether it is not all above the level, and
 * not all below; whether the step to the next does not rise all over, and does not fall. */
typedef struct planes {
  unsigned low, high, sinks, lifts;
} planes;

/* Then the coefficients of any line along the axis change their sign at most once, and by
 * Descartes' rule so does the line. */
INLINE bool is_graph(int p, planes s) {
  const unsigned all = (1U << p) - 1;
  return (s.high & s.low >> 1 & s.sinks & all) == 0 || (s.low & s.high >> 1 & s.lifts & all) == 0;
}

INLINE mfa_shape shape(int p, const mfa_cube *cube, double level, double roundoff, double margin) {
  const vec floor = splat(level - margin), ceiling = splat(level + margin);
  unsigned low = 0, high = 0;
  planes s = {0};
  for (int i = 0; i <= p; i += WIDTH) {
    const mask used = below(i, p + 1);
    const hull h = hull_of_columns(p, cube, i);
    low |= mask_bits(used & at_most(h.low, splat(level + roundoff)));
    high |= mask_bits(used & at_most(splat(level - roundoff), h.high));
    s.low |= mask_bits(at_most(h.low, ceiling)) << i;
    s.high |= mask_bits(at_most(floor, h.high)) << i;
  }
  if (!low || !high)
    return MFA_NO_SURFACE;
  for (int i = 0; i <= p; i += WIDTH) {
    const hull h = hull_of_row_steps(p, cube, i);
    s.sinks |= mask_bits(at_most(h.low, splat(margin))) << i;
    s.lifts |= mask_bits(at_most(splat(-margin), h.high)) << i;
  }
  KEEP_LOOP
  for (int axis = 1; axis < 3; axis++) {
    if (is_graph(p, s))
      return MFA_GRAPH;
    const int step = mfa_cube_step(axis), next = mfa_cube_step(3 - axis);
    s = (planes){0};
    for (int i = 0; i <= p; i += WIDTH) {
      const mask used = below(i, p + 1);
      KEEP_LOOP
      for (int m = 0; m <= p; m++) {
        const hull h = hull_of(p, cube->c + m * step + i, next, 0);
        s.low |= (unsigned)any(used & at_most(h.low, ceiling)) << m;
        s.high |= (unsigned)any(used & at_most(floor, h.high)) << m;
        if (m == 0)
          continue;
        const hull rise = hull_of(p, cube->c + m * step + i, next, step);
        s.sinks |= (unsigned)any(used & at_most(rise.low, splat(margin))) << (m - 1);
        s.lifts |= (unsigned)any(used & at_most(splat(-margin), rise.high)) << (m - 1);
      }
    }
  }
  return is_graph(p, s) ? MFA_GRAPH : MFA_UNKNOWN_SHAPE;
}
