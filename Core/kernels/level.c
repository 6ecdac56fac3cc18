/* Each lane has a span of its own. A simple one is turned, if need be, so that h is monotone in its
 * second coordinate, t. Its curve is then a function of the first, s. */
#include "kernels/jet.h"

#include <math.h>

enum { ORDER = MFA_MAX_ORDER, STEPS = MFA_SIMPLE_STEPS, MOST_ITERATIONS = 12 };
/* After a Newton step this short, in spans, the error is rounding. */
#define LAST_STEP 3e-9

INLINE void along_u(int p, const mfa_span_row *values, const mfa_span_row *matrices,
                    mfa_span_row *row) {
  for (int lane = 0; lane < MFA_ROW_SPANS; lane += WIDTH) {
    UNROLL
    for (int i = 0; i <= p; i++) {
      vec sum = splat(0);
      UNROLL
      for (int k = 0; k <= p; k++)
        sum += load(values[k] + lane) * load(matrices[k * (p + 1) + i] + lane);
      store(row[i] + lane, sum);
    }
  }
}

INLINE void along_v(int p, const mfa_span_row *const rows[], const double *matrix,
                    mfa_span_row *patches, double *low, double *high) {
  for (int lane = 0; lane < MFA_ROW_SPANS; lane += WIDTH) {
    vec least = splat(INFINITY), most = splat(-INFINITY);
    for (int i = 0; i <= p; i++) {
      vec column[ORDER];
      UNROLL
      for (int k = 0; k <= p; k++)
        column[k] = load(rows[k][i] + lane);
      UNROLL
      for (int j = 0; j <= p; j++) {
        vec sum = splat(0);
        UNROLL
        for (int k = 0; k <= p; k++)
          sum += matrix[k * ORDER + j] * column[k];
        store(patches[j * (p + 1) + i] + lane, sum);
        least = vmin(least, sum), most = vmax(most, sum);
      }
    }
    store(low + lane, least);
    store(high + lane, most);
  }
}

/* A point of the curve, as the root of a polynomial that rises through it. */
typedef struct root {
  vec power[ORDER]; /* of the unknown less 1/2, as are its bounds */
  vec at, low, high;
} root;

typedef struct curve {
  vec patch[ORDER][ORDER]; /* by t, and then s */
  vec s[STEPS + 1], t[STEPS + 1];
  vec side[2];
  mask simple, turned, falls;
} curve;

INLINE void turn(int p, const mfa_simple_row *patches, int lane, double least_step, curve *c) {
  vec given[ORDER][ORDER];
  vec low[2] = {splat(INFINITY), splat(INFINITY)}, high[2] = {-low[0], -low[0]};
  for (int j = 0; j <= p; j++)
    for (int i = 0; i <= p; i++) {
      given[j][i] = load(patches[j * (p + 1) + i] + lane);
      for (int a = 0; a < 2; a++)
        if (a ? j : i) {
          const vec step = given[j][i] - given[j - a][i - !a];
          low[a] = vmin(low[a], step), high[a] = vmax(high[a], step);
        }
    }
  const vec slope[2] = {vmax(low[0], -high[0]), vmax(low[1], -high[1])};
  c->turned = less(slope[1], slope[0]);
  c->simple = less(splat(least_step), vmax(slope[0], slope[1]));
  c->falls = less(choose(c->turned, low[0], low[1]), splat(0));
  const vec sign = choose(c->falls, splat(-1), splat(1));
  for (int j = 0; j <= p; j++)
    for (int i = 0; i <= p; i++)
      c->patch[j][i] = sign * choose(c->turned, given[i][j], given[j][i]);
}

/* Leaves the coefficients of the two edges that are crossed. */
INLINE void find_edges(int p, double least, curve *c, vec lines[2][ORDER]) {
  vec crossed = splat(0);
  c->side[0] = c->side[1] = splat(0);
  for (int k = 0; k <= p; k++)
    lines[0][k] = lines[1][k] = splat(0);
  UNROLL
  for (int side = 0; side < 4; side++) {
    const int end = side % 2 * p;
    vec line[ORDER], changes = splat(0);
    for (int k = 0; k <= p; k++) {
      line[k] = side < 2 ? c->patch[k][end] : c->patch[end][k];
      c->simple &= less(splat(least), vabs(line[k]));
      if (k > 0)
        changes += choose(less(line[k - 1] * line[k], splat(0)), splat(1), splat(0));
    }
    c->simple &= less(changes, splat(2));
    const mask takes[2] = {less(crossed, splat(1)), less(splat(0), changes)};
    for (int e = 0; e < 2; e++) {
      c->side[e] = choose(takes[e], splat(side), c->side[e]);
      for (int k = 0; k <= p; k++)
        lines[e][k] = choose(takes[e], line[k], lines[e][k]);
    }
    crossed += changes;
  }
  c->simple &= less(vabs(crossed - 2), splat(1));
}

INLINE void to_powers(int p, const double *matrix, const vec *bezier, vec *power) {
  vec sum[ORDER];
  UNROLL
  for (int i = 0; i <= p; i++) {
    sum[i] = splat(0);
    UNROLL
    for (int k = 0; k <= p; k++)
      sum[i] += matrix[k * ORDER + i] * bezier[k];
  }
  UNROLL
  for (int i = 0; i <= p; i++)
    power[i] = sum[i];
}

/* Leaves a polynomial's value and its slope. */
INLINE void evaluate(int p, const vec *power, vec at, vec jet[ORDER]) {
  UNROLL
  for (int k = 0; k <= p; k++)
    jet[k] = power[k];
  taylor_shift(p, 1, at, jet);
}

/* Takes the roots in turns, so that their chains of dependence overlap. */
INLINE void solve(int p, root *roots, int count, mask *simple) {
  vec longest = splat(1);
  for (int iteration = 0;
       iteration < MOST_ITERATIONS && any(*simple & less(splat(LAST_STEP), longest)); iteration++) {
    longest = splat(0);
    for (root *r = roots; r < roots + count; r++) {
      vec jet[ORDER];
      evaluate(p, r->power, r->at, jet);
      r->low = choose(less(jet[0], splat(0)), r->at, r->low);
      r->high = choose(less(splat(0), jet[0]), r->at, r->high);
      const vec next = r->at - jet[0] / jet[1];
      /* Rounding may leave a root just outside a bracket that has closed on it. */
      const mask inside = at_most(r->low - LAST_STEP, next) & at_most(next, r->high + LAST_STEP);
      longest = vmax(longest, choose(inside, vabs(next - r->at), splat(1)));
      r->at = choose(inside, next, (r->low + r->high) / 2);
    }
  }
  *simple &= at_most(longest, splat(LAST_STEP));
}

INLINE void find_ends(int p, const double *to_power, double least, curve *c) {
  vec lines[2][ORDER];
  root ends[2];
  find_edges(p, least, c, lines);
  for (int e = 0; e < 2; e++) {
    const vec sign = choose(less(lines[e][0], splat(0)), splat(1), splat(-1));
    for (int k = 0; k <= p; k++)
      lines[e][k] *= sign;
    to_powers(p, to_power, lines[e], ends[e].power);
    ends[e].at = lines[e][0] / (lines[e][0] - lines[e][p]) - 0.5;
    ends[e].low = splat(-0.5), ends[e].high = splat(0.5);
  }
  solve(p, ends, 2, &c->simple);
  for (size_t e = 0; e < 2; e++) {
    const mask along_t = less(c->side[e], splat(2));
    c->s[e * STEPS] = choose(along_t, c->side[e] - 0.5, ends[e].at);
    c->t[e * STEPS] = choose(along_t, ends[e].at, c->side[e] - 2.5);
  }
}

/* Returns how far the curve leaves its segments, as tiles/place.c bounds that. */
INLINE vec find_points(int p, curve *c, mfa_simple_row *h, int lane) {
  root points[STEPS + 1];
  vec by_s[STEPS + 1][ORDER], sag = splat(0);
  for (int k = 0; k <= STEPS; k++) {
    if (k % STEPS) {
      c->s[k] = c->s[0] + (double)k / STEPS * (c->s[STEPS] - c->s[0]);
      c->t[k] = c->t[0] + (double)k / STEPS * (c->t[STEPS] - c->t[0]);
    }
    UNROLL
    for (int j = 0; j <= p; j++) {
      vec jet[ORDER];
      evaluate(p, c->patch[j], c->s[k], jet);
      points[k].power[j] = jet[0], by_s[k][j] = jet[1];
    }
    points[k].at = c->t[k], points[k].low = splat(-0.5), points[k].high = splat(0.5);
  }
  solve(p, points + 1, STEPS - 1, &c->simple);
  for (int k = 1; k < STEPS; k++)
    c->t[k] = points[k].at;
  for (int k = 0; k <= STEPS; k++) {
    vec jet[ORDER], hs[ORDER], across = splat(0);
    evaluate(p, points[k].power, c->t[k], jet);
    evaluate(p, by_s[k], c->t[k], hs);
    store(h[k] + lane, jet[0]);
    for (int m = k - (k > 0); m <= k && m < STEPS; m++) {
      const vec s = c->s[m + 1] - c->s[m], t = c->t[m + 1] - c->t[m];
      const vec off = vabs(hs[0] * s + jet[1] * t);
      c->simple &= less(off, vabs(jet[1] * s - hs[0] * t));
      across = vmax(across, off);
    }
    sag = vmax(sag, across * across / (hs[0] * hs[0] + jet[1] * jet[1]));
  }
  return vsqrt(sag) / 4;
}

/* Leaves a point out if the segment that passes over it stays near all that it passes over. */
INLINE void thin(const curve *c, vec room, int lane, unsigned needed[STEPS + 1]) {
  vec last = splat(0), s = c->s[0], t = c->t[0];
  for (int k = 1; k < STEPS; k++) {
    const vec x = c->s[k + 1] - s, y = c->t[k + 1] - t;
    vec most = splat(0);
    for (int m = 1; m <= k; m++)
      most = vmax(most, choose(less(last, splat(m)), vabs((c->s[m] - s) * y - (c->t[m] - t) * x),
                               splat(0)));
    const mask kept = less(room * room * (x * x + y * y), most * most);
    needed[k] |= mask_bits(kept) << lane;
    last = choose(kept, splat(k), last), s = choose(kept, c->s[k], s), t = choose(kept, c->t[k], t);
  }
}

INLINE void turn_back(const curve *c, int stride, int lane, mfa_simple_spans *found) {
  for (int k = 0; k <= STEPS; k += stride) {
    store(found->at[k][0] + lane, choose(c->turned, c->t[k], c->s[k]) + 0.5);
    store(found->at[k][1] + lane, choose(c->turned, c->s[k], c->t[k]) + 0.5);
  }
  for (int e = 0; e < 2; e++) {
    const vec other = c->side[e] + choose(less(c->side[e], splat(2)), splat(2), splat(-2));
    store(found->side[e] + lane, choose(c->turned, other, c->side[e]));
  }
  found->simple |= mask_bits(c->simple) << lane;
  found->turned |= mask_bits(c->turned) << lane, found->falls |= mask_bits(c->falls) << lane;
  found->reversed |= mask_bits(less(c->s[STEPS], c->s[0]) ^ c->falls ^ c->turned) << lane;
}

INLINE void solve_simple(int p, const mfa_simple_row *patches, const double *to_power,
                         mfa_clearance clear, bool ends_only, mfa_simple_spans *found) {
  memset(found->needed, 0, sizeof found->needed);
  found->needed[0] = found->needed[STEPS] = ~0U;
  found->simple = found->reversed = found->turned = found->falls = 0;
  for (int lane = 0; lane < MFA_SIMPLE_LANES; lane += WIDTH) {
    curve c;
    turn(p, patches, lane, clear.step, &c);
    find_ends(p, to_power, clear.value, &c);
    if (ends_only || !any(c.simple)) {
      turn_back(&c, STEPS, lane, found);
      continue;
    }
    for (int k = 0; k <= p; k++)
      to_powers(p, to_power, c.patch[k], c.patch[k]);
    for (int i = 0; i <= p; i++) {
      vec column[ORDER];
      for (int j = 0; j <= p; j++)
        column[j] = c.patch[j][i];
      to_powers(p, to_power, column, column);
      for (int j = 0; j <= p; j++)
        c.patch[j][i] = column[j];
    }
    const vec sag = find_points(p, &c, found->h, lane);
    c.simple &= less(sag, splat(MFA_THINNED_SAG));
    thin(&c, MFA_PLACED_SAG + MFA_THINNED_SAG - sag, lane, found->needed);
    turn_back(&c, 1, lane, found);
  }
}

#define DEFINE(p)                                                                                  \
  static void along_u_##p(const mfa_span_row *values, const mfa_span_row *matrices,                \
                          mfa_span_row *row) {                                                     \
    along_u(p, values, matrices, row);                                                             \
  }                                                                                                \
  static void along_v_##p(const mfa_span_row *const rows[], const double *matrix,                  \
                          mfa_span_row *patches, double *low, double *high) {                      \
    along_v(p, rows, matrix, patches, low, high);                                                  \
  }                                                                                                \
  static void solve_simple_##p(const mfa_simple_row *patches, const double *to_power,              \
                               mfa_clearance clear, bool ends_only, mfa_simple_spans *found) {     \
    solve_simple(p, patches, to_power, clear, ends_only, found);                                   \
  }
MFA_EACH_DEGREE(DEFINE)

#define LIST(p) [p] = {along_u_##p, along_v_##p, solve_simple_##p},
const mfa_level_kernels MFA_TABLE(level)[MFA_MAX_DEGREE + 1] = {MFA_EACH_DEGREE(LIST)};
