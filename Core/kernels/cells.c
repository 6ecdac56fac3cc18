#include "base/sides.h"
#include "kernels/kernels.h"
#include "kernels/simd.h"

/* In cells: Newton's method stops after a step that is this short, which leaves its square. */
#define LAST_STEP 1e-8
/* Bisection alone reaches the last bit in this many steps. */
enum { MOST_STEPS = 60 };

#define EACH_VECTOR(lane) for (int(lane) = 0; (lane) < MFA_CELL_LANES; (lane) += WIDTH)

/* The weights of the four coefficients in the blossom at r, s, t. */
INLINE void blossom(vec r, vec s, vec t, vec weight[4]) {
  const vec both = r * s, one = r * (1 - s) + (1 - r) * s, neither = (1 - r) * (1 - s);
  weight[0] = neither * (1 - t);
  weight[1] = neither * t + one * (1 - t);
  weight[2] = one * t + both * (1 - t);
  weight[3] = both * t;
}

/* Each new coefficient is the nearer end plus shares of the three differences. So a field that is
 * constant along an axis, or level at an end, stays exactly so. */
INLINE void cut(int dimension, const double *cell, const mfa_box_lanes *boxes,
                mfa_cell_lanes *out) {
  EACH_VECTOR (lane) {
    UNROLL
    for (int a = 0; a < dimension; a++) {
      const vec low = load(boxes->low[a] + lane), high = load(boxes->high[a] + lane);
      const int step = mfa_coefficient_step(a);
      vec share[4][3];
      mask from_last[4];
      UNROLL
      for (int k = 0; k < 4; k++) {
        const vec r = k > 2 ? high : low, s = k > 1 ? high : low, t = k > 0 ? high : low;
        vec w[4];
        blossom(r, s, t, w);
        from_last[k] = less(splat(0.5), s);
        share[k][0] = choose(from_last[k], -w[0], w[1] + w[2] + w[3]);
        share[k][1] = choose(from_last[k], -(w[0] + w[1]), w[2] + w[3]);
        share[k][2] = choose(from_last[k], -(w[0] + w[1] + w[2]), w[3]);
      }
      for (int line = 0; line < mfa_coefficient_count(dimension - 1); line++) {
        const int first = mfa_line_start(a, line);
        vec c[4];
        UNROLL
        for (int k = 0; k < 4; k++)
          c[k] = a == 0 ? splat(cell[first + k]) : load(out->c[first + k * step] + lane);
        UNROLL
        for (int k = 0; k < 4; k++)
          store(out->c[first + k * step] + lane,
                choose(from_last[k], c[3], c[0]) +
                    (share[k][0] * (c[1] - c[0]) + share[k][1] * (c[2] - c[1]) +
                     share[k][2] * (c[3] - c[2])));
      }
    }
  }
}

INLINE void range(int dimension, const mfa_cell_lanes *cells, double *low, double *high) {
  EACH_VECTOR (lane) {
    vec least = splat(INFINITY), most = -least;
    UNROLL
    for (int k = 0; k < mfa_coefficient_count(dimension); k++) {
      least = vmin(least, load(cells->c[k] + lane));
      most = vmax(most, load(cells->c[k] + lane));
    }
    store(low + lane, least);
    store(high + lane, most);
  }
}

/* Let u and v be two successive layers of coefficients across an axis. If v >= r u for one r >= 0,
 * then on every line along the axis v is above the level wherever u is. If that holds for all three
 * pairs of layers, the coefficients of every line change sign at most once, and by Descartes' rule
 * the line rises through the level at most once. Monotone coefficients are the case r = 1.
 *
 * Such an r exists if it can be put between the ratios v / u where u is below the level, and those
 * where it is above. These are their extremes. */
typedef struct ratios {
  vec least[2], most[2]; /* where u is below, and where it is above */
} ratios;

INLINE ratios ratio_of(vec u, vec v) {
  const mask under = less(u, splat(0));
  const vec ratio = v / choose(under, u, vmax(u, splat(DBL_MIN))), none = splat(INFINITY);
  return (ratios){{choose(under, ratio, none), choose(under, none, ratio)},
                  {choose(under, ratio, -none), choose(under, -none, ratio)}};
}

INLINE ratios both(ratios a, ratios b) {
  return (ratios){{vmin(a.least[0], b.least[0]), vmin(a.least[1], b.least[1])},
                  {vmax(a.most[0], b.most[0]), vmax(a.most[1], b.most[1])}};
}

/* The lanes in which a side may rise through the level, and those in which it may fall. */
typedef struct ways {
  mask rises, falls;
} ways;

INLINE void narrow(ways *w, ratios r, bool first) {
  const mask rises = at_most(vmax(r.most[0], splat(0)), r.least[1]);
  const mask falls = at_most(vmax(r.most[1], splat(DBL_MIN)), r.least[0]);
  *w = first ? (ways){rises, falls} : (ways){w->rises & rises, w->falls & falls};
}

/* Judges the sides that run along an axis. They are numbered by their places along the other two:
 * at the low end, all across, or at the high end. */
INLINE void prove_along(int dimension, int axis, const mfa_cell_lanes *cells, int lane,
                        ways found[3][3]) {
  const int step = mfa_coefficient_step(axis);
  const int rows = dimension > 2 ? 4 : 1, columns = dimension > 1 ? 4 : 1;
  UNROLL
  for (int k = 0; k < 3; k++) {
    ratios across[3];
    UNROLL
    for (int j = 0; j < rows; j++) {
      ratios row[3];
      UNROLL
      for (int i = 0; i < columns; i++) {
        const int u = mfa_line_start(axis, i + 4 * j) + k * step;
        row[2] = ratio_of(load(cells->c[u] + lane), load(cells->c[u + step] + lane));
        row[0] = i == 0 ? row[2] : row[0];
        row[1] = i == 0 ? row[2] : both(row[1], row[2]);
      }
      UNROLL
      for (int m = 0; m < 3; m++) {
        across[m] = j == 0 ? row[m] : both(across[m], row[m]);
        if (rows > 1 && j % 3 == 0)
          narrow(&found[j ? 2 : 0][m], row[m], k == 0);
      }
    }
    UNROLL
    for (int m = 0; m < 3; m++)
      narrow(&found[1][m], across[m], k == 0);
  }
}

INLINE bits where(mask m, int64_t value) {
  return (bits)choose(m, (vec)((bits){0} + value), splat(0));
}

INLINE bits signs_at_corners(int dimension, const mfa_cell_lanes *cells, int lane) {
  const int corners = 1 << dimension;
  bits above = {0};
  UNROLL
  for (int k = 0; k < corners; k++)
    above |= where(at_most(splat(0), load(cells->c[mfa_corner_coefficient(k)] + lane)), 1 << k);
  return above;
}

/* The least and greatest of some numbers. */
typedef struct extremes {
  vec least, most;
} extremes;

INLINE extremes joined(extremes a, extremes b) {
  return (extremes){vmin(a.least, b.least), vmax(a.most, b.most)};
}
INLINE mask is_monotone(extremes steps) {
  return at_most(splat(0), steps.least) | at_most(steps.most, splat(0));
}
INLINE mask has_one_sign(extremes c) { return at_most(splat(0), c.least) | less(c.most, splat(0)); }

/* A quicker proof for a cube of smooth data, without divisions: on the cube and each of its faces
 * and edges, the coefficients are monotone along some axis, or have one sign. */
INLINE mask is_plain_cube(const mfa_cell_lanes *cells, int lane) {
  const mask none = less(splat(0), splat(0));
  mask edges = ~none, cube = none, faces[3][2] = {{none, none}, {none, none}, {none, none}};
  UNROLL
  for (int a = 0; a < 3; a++) {
    const int other[2] = {a == 0 ? 1 : 0, a == 2 ? 1 : 2};
    extremes all, steps[2][2],
        values[2]; /* on the faces across the other two axes, and the first */
    UNROLL
    for (int line = 0; line < 16; line++) {
      const int at[2] = {line % 4, line / 4};
      vec c[4];
      UNROLL
      for (int k = 0; k < 4; k++)
        c[k] = load(cells->c[mfa_line_start(a, line) + k * mfa_coefficient_step(a)] + lane);
      const vec d[3] = {c[1] - c[0], c[2] - c[1], c[3] - c[2]};
      const extremes own = {vmin(d[0], vmin(d[1], d[2])), vmax(d[0], vmax(d[1], d[2]))};
      const extremes range = {vmin(vmin(c[0], c[1]), vmin(c[2], c[3])),
                              vmax(vmax(c[0], c[1]), vmax(c[2], c[3]))};
      all = line == 0 ? own : joined(all, own);
      UNROLL
      for (int m = 0; m < 2; m++)
        if (at[m] % 3 == 0) {
          steps[m][at[m] / 3] = at[1 - m] == 0 ? own : joined(steps[m][at[m] / 3], own);
          if (other[m] == (a + 1) % 3)
            values[at[m] / 3] = at[1 - m] == 0 ? range : joined(values[at[m] / 3], range);
        }
      if (at[0] % 3 == 0 && at[1] % 3 == 0)
        edges &= is_monotone(own) | has_one_sign(range);
    }
    cube |= is_monotone(all);
    UNROLL
    for (int end = 0; end < 2; end++) {
      faces[other[0]][end] |= is_monotone(steps[0][end]);
      faces[other[1]][end] |= is_monotone(steps[1][end]);
      faces[(a + 1) % 3][end] |= has_one_sign(values[end]);
    }
  }
  return edges & cube & faces[0][0] & faces[0][1] & faces[1][0] & faces[1][1] & faces[2][0] &
         faces[2][1];
}

INLINE void prove(int dimension, const mfa_cell_lanes *cells, mfa_cell_proof *proofs) {
  EACH_VECTOR (lane) {
    const bits above = signs_at_corners(dimension, cells, lane);
    bits proved = {0}, axis = {0};
    int64_t sides = 0;
    const int axes = dimension == 3 && !any(~is_plain_cube(cells, lane)) ? 0 : dimension;
    UNROLL
    for (int a = 0; a < dimension; a++) {
      ways found[3][3];
      if (a >= axes)
        break;
      prove_along(dimension, a, cells, lane, found);
      UNROLL
      for (int n = 0; n < 9; n++) {
        const int first = n % 3 - 1, second = n / 3 - 1;
        if ((first && dimension < 2) || (second && dimension < 3))
          continue;
        const int side = MFA_ITSELF + first * mfa_side_stride(a == 0 ? 1 : 0) +
                         second * mfa_side_stride(a == 2 ? 1 : 2);
        const mask graph = found[n / 3][n % 3].rises | found[n / 3][n % 3].falls;
        proved |= where(graph, 1 << side);
        sides |= 1 << side;
        if (side == MFA_ITSELF)
          axis = (bits)choose(graph, (vec)((bits){0} + a), (vec)axis);
      }
    }
    for (int k = 0; k < WIDTH; k++)
      proofs[lane + k] =
          (mfa_cell_proof){(uint32_t)(sides & ~proved[k]), (uint8_t)above[k], (uint8_t)axis[k]};
  }
}

INLINE vec weigh(const vec weight[4], const vec *c, int step) {
  return (weight[0] * c[0] + weight[1] * c[step]) +
         (weight[2] * c[2 * step] + weight[3] * c[3 * step]);
}

INLINE vec slope_at(vec t, const vec *c, int step) {
  const vec s = 1 - t;
  return 3 * (s * s * (c[step] - c[0]) + 2 * s * t * (c[2 * step] - c[step]) +
              t * t * (c[3 * step] - c[2 * step]));
}

INLINE vec value_at(vec t, const vec c[4]) {
  const vec s = 1 - t;
  return s * s * (s * c[0] + 3 * t * c[1]) + t * t * (3 * s * c[2] + t * c[3]);
}

/* Newton's method on a cubic that rises. It bisects whenever it would leave the bracket. */
typedef struct search {
  vec c[4], low, high, t;
  mask going;
} search;

INLINE void start_search(search *s, vec low, vec high) {
  const vec first = value_at(low, s->c);
  const vec secant = low + (high - low) * first / (first - value_at(high, s->c));
  s->t = choose(at_most(low, secant) & at_most(secant, high), secant, (low + high) / 2);
  s->low = low, s->high = high;
  s->going = at_most(low, high);
}

/* Each step waits for the one before, so several searches take turns. */
INLINE void finish_searches(search *searches, int count) {
  for (int k = 0; k < MOST_STEPS; k++) {
    mask going = searches->going;
    for (search *s = searches; s < searches + count; s++) {
      const vec value = value_at(s->t, s->c), newton = s->t - value / slope_at(s->t, s->c, 1);
      const mask under = less(value, splat(0));
      s->low = choose(under, s->t, s->low);
      s->high = choose(under, s->high, s->t);
      const mask inside = at_most(s->low, newton) & at_most(newton, s->high);
      const vec next = choose(inside, newton, (s->low + s->high) / 2);
      const mask further =
          less(choose(inside, splat(LAST_STEP), splat(DBL_EPSILON)), vabs(next - s->t));
      s->t = choose(s->going, next, s->t);
      s->going &= further;
      going = s == searches ? s->going : going | s->going;
    }
    if (!any(going))
      break;
  }
}

INLINE void solve(int dimension, const mfa_cell_lanes *cells, int axis, mfa_point_lanes *points) {
  const int first = axis == 0 ? 1 : 0, second = axis == 2 ? 1 : 2;
  const int row_count = dimension > 2 ? 4 : 1, column_count = dimension > 1 ? 4 : 1;
  EACH_VECTOR (lane) {
    search s;
    vec weight[3][4], *c = s.c;
    UNROLL
    for (int a = 0; a < dimension; a++) {
      const vec t = load(points->at[a] + lane);
      blossom(t, t, t, weight[a]);
    }
    UNROLL
    for (int k = 0; k < 4; k++) {
      vec rows[4];
      UNROLL
      for (int j = 0; j < row_count; j++) {
        vec row[4];
        UNROLL
        for (int i = 0; i < column_count; i++)
          row[i] = load(cells->c[k * mfa_coefficient_step(axis) + i * mfa_coefficient_step(first) +
                                 j * mfa_coefficient_step(second)] +
                        lane);
        rows[j] = dimension > 1 ? weigh(weight[first], row, 1) : row[0];
      }
      c[k] =
          (dimension > 2 ? weigh(weight[second], rows, 1) : rows[0]) * load(points->rising + lane);
    }
    start_search(&s, load(points->low + lane), load(points->high + lane));
    finish_searches(&s, 1);
    const vec t = s.t;
    store(points->at[axis] + lane, t);
    store(points->value + lane, value_at(t, c) * load(points->rising + lane));
    store(points->size + lane, vabs(c[0]) + vabs(c[1]) + vabs(c[2]) + vabs(c[3]));
  }
}

INLINE void solve_edges(int dimension, mfa_root_lanes *all_edges, int count) {
  enum { PER_ROW = MFA_CELL_LANES / WIDTH };
  search searches[MFA_ROOT_ROWS * PER_ROW];
  for (int n = 0; n < count * PER_ROW; n++) {
    const mfa_root_lanes *edges = &all_edges[n / PER_ROW];
    const int lane = n % PER_ROW * WIDTH;
    UNROLL
    for (int k = 0; k < 4; k++)
      searches[n].c[k] = load(edges->c[0][k] + lane) * load(edges->rising + lane);
    start_search(&searches[n], load(edges->low + lane), load(edges->high + lane));
  }
  for (int n = 0; n < count * PER_ROW; n += MFA_ROOT_ROWS)
    finish_searches(searches + n,
                    count * PER_ROW - n < MFA_ROOT_ROWS ? count * PER_ROW - n : MFA_ROOT_ROWS);
  for (int n = 0; n < count * PER_ROW; n++) {
    mfa_root_lanes *edges = &all_edges[n / PER_ROW];
    const int lane = n % PER_ROW * WIDTH;
    const vec t = searches[n].t, rising = load(edges->rising + lane);
    vec *c = searches[n].c;
    store(edges->at + lane, t);
    store(edges->value + lane, value_at(t, c) * rising);
    store(edges->size + lane, vabs(c[0]) + vabs(c[1]) + vabs(c[2]) + vabs(c[3]));
    if (dimension < 3)
      continue;
    store(edges->slope[0] + lane, slope_at(t, c, 1) * rising);
    UNROLL
    for (int m = 1; m < 3; m++) {
      UNROLL
      for (int k = 0; k < 4; k++)
        c[k] = load(edges->c[m][k] + lane);
      store(edges->slope[m] + lane, value_at(t, c));
    }
  }
}

/* Each axis in turn reduces the coefficients of the value, and of the slopes so far, fourfold. */
INLINE vec evaluate_at(int dimension, const mfa_cell_lanes *cells, int lane, const vec *at,
                       vec *gradient) {
  vec value[MFA_MOST_COEFFICIENTS / 4], slope[3][MFA_MOST_COEFFICIENTS / 4];
  UNROLL
  for (int a = 0; a < dimension; a++) {
    vec weight[4];
    blossom(at[a], at[a], at[a], weight);
    UNROLL
    for (int line = 0; line < mfa_coefficient_count(dimension - 1 - a); line++) {
      vec c[4];
      UNROLL
      for (int k = 0; k < 4; k++)
        c[k] = a == 0 ? load(cells->c[4 * line + k] + lane) : value[4 * line + k];
      UNROLL
      for (int b = 0; b < a; b++)
        slope[b][line] = weigh(weight, &slope[b][4 * line], 1);
      slope[a][line] = slope_at(at[a], c, 1);
      value[line] = weigh(weight, c, 1);
    }
  }
  for (int a = 0; a < dimension; a++)
    gradient[a] = slope[a][0];
  return value[0];
}

INLINE void evaluate(int dimension, const mfa_cell_lanes *cells, mfa_point_lanes *points) {
  EACH_VECTOR (lane) {
    vec at[3], gradient[3];
    for (int a = 0; a < dimension; a++)
      at[a] = load(points->at[a] + lane);
    store(points->value + lane, evaluate_at(dimension, cells, lane, at, gradient));
    for (int a = 0; a < dimension; a++)
      store(points->gradient[a] + lane, gradient[a]);
  }
}

/* One step of Newton's method from a place on a segment tells how far the curve is. A curve that is
 * shaped like an S meets the middle, so two places beside that are tried too. */
static unsigned find_strays(const mfa_cell_lanes *cells, const mfa_box_lanes *segments,
                            double tolerance) {
  static const double PLACES[] = {0.5, 0.22, 0.78};
  unsigned strays = 0;
  EACH_VECTOR (lane) {
    UNROLL
    for (int n = 0; n < 3; n++) {
      vec at[2], slope[2];
      for (int a = 0; a < 2; a++)
        at[a] = load(segments->low[a] + lane) * (1 - PLACES[n]) +
                load(segments->high[a] + lane) * PLACES[n];
      const vec value = evaluate_at(2, cells, lane, at, slope);
      strays |= mask_bits(less(tolerance * tolerance * (slope[0] * slope[0] + slope[1] * slope[1]),
                               value * value))
                << lane;
    }
  }
  return strays;
}

#define DEFINE(d)                                                                                  \
  static void cut_##d(const double *cell, const mfa_box_lanes *boxes, mfa_cell_lanes *out) {       \
    cut(d, cell, boxes, out);                                                                      \
  }                                                                                                \
  static void range_##d(const mfa_cell_lanes *cells, mfa_cell_row low, mfa_cell_row high) {        \
    range(d, cells, low, high);                                                                    \
  }                                                                                                \
  static void prove_##d(const mfa_cell_lanes *cells, mfa_cell_proof proofs[MFA_CELL_LANES]) {      \
    prove(d, cells, proofs);                                                                       \
  }                                                                                                \
  static void solve_##d(const mfa_cell_lanes *cells, int axis, mfa_point_lanes *points) {          \
    solve(d, cells, axis, points);                                                                 \
  }                                                                                                \
  static void solve_edges_##d(mfa_root_lanes *edges, int count) { solve_edges(d, edges, count); }  \
  static void evaluate_##d(const mfa_cell_lanes *cells, mfa_point_lanes *points) {                 \
    evaluate(d, cells, points);                                                                    \
  }
DEFINE(1)
DEFINE(2)
DEFINE(3)

#define ENTRY(d)                                                                                   \
  [d] = {cut_##d, range_##d, prove_##d, solve_##d, solve_edges_##d, find_strays, evaluate_##d}
const mfa_cell_kernels MFA_TABLE(cell)[4] = {ENTRY(1), ENTRY(2), ENTRY(3)};
