/* The limits on the derivatives keep every Bezier coefficient within the range of the samples at
 * the corners of its edge, face or cell. So a step does not ring, and a plateau stays flat. Only
 * curvature that is steady over five samples widens that range, so that a smooth peak can rise
 * between two of them. The idea is Huynh's, "Accurate monotone cubic interpolation" (1993). */
#include "base/sides.h"
#include "kernels/kernels.h"
#include "kernels/simd.h"

/* How far the coefficient beside a node may go towards the next sample. Up to 1 keeps the edge
 * monotone, but lets its slope fall to 0 in the middle. */
#define EDGE_SHARE (2.0 / 3)
/* An estimate of a difference may be this many times the smaller of those on either side. */
#define LIKE_NEIGHBOURS 2
/* At the end of a line, the curvature may be this many times the steady one further in. */
#define END_CURVATURE 4
/* Of its derivatives: a sample that is no further below the level, such as the sine of pi at 0, is
 * taken to be at it. Any other stays below, however small the lift has to be. */
#define TIE 0x1p-46

#define EACH_AXIS(a)                                                                               \
  UNROLL                                                                                           \
  for (int(a) = 0; (a) < dimension; (a)++)

INLINE mask is_known(vec x) { return at_most(x, x); }
INLINE bool all(mask m) { return mask_bits(m) == (1U << WIDTH) - 1; }
INLINE vec or_else(vec x, vec other) { return choose(is_known(x), x, other); }
INLINE vec within(vec x, vec size) { return vmin(vmax(x, -size), size); }
/* The nearest to 0 of three numbers with one sign, or else 0. NaN if any of them is. */
INLINE vec steady(vec a, vec b, vec c) {
  const vec nearest = vmax(vmin(a, vmin(b, c)), vmin(vmax(a, vmax(b, c)), splat(0)));
  return choose(is_known(a + b + c), nearest, a + b + c);
}

/* The samples along one axis, through a vector of nodes. */
typedef struct line {
  const double *f;
  ptrdiff_t step;
  const mfa_widths *widths;
  int axis, index;
} line;

INLINE ptrdiff_t place_of(const mfa_nodes *nodes, const int index[3]) {
  return index[0] + index[1] * nodes->step[1] + index[2] * nodes->step[2];
}

INLINE line line_through(const mfa_nodes *nodes, const int index[3], int axis) {
  return (line){nodes->term[0] + place_of(nodes, index), axis ? nodes->step[axis] : 1,
                &nodes->along[axis], axis, index[axis]};
}

INLINE vec entry(line l, const double *table, int k) {
  return l.axis == 0 ? load(table + l.index + k) : splat(table[l.index + k]);
}
INLINE vec width(line l, int k) { return entry(l, l.widths->width, k); }
INLINE vec per_width(line l, int k) { return entry(l, l.widths->per_width, k); }

/* Divided differences: on the cell k, at the node k, and on the cell k again. Each is NaN if it
 * reaches a missing sample. */
INLINE vec first(line l, int k) {
  return (load(l.f + (k + 1) * l.step) - load(l.f + k * l.step)) * per_width(l, k);
}
INLINE vec second(line l, int k) {
  return (first(l, k) - first(l, k - 1)) * entry(l, l.widths->per_two, k);
}
INLINE vec third(line l, int k) {
  return (second(l, k + 1) - second(l, k)) * entry(l, l.widths->per_three, k);
}

/* The steady curvature is no more than the nearest one that is known. In a volume, where a level
 * crosses few of the cells, that is bound enough, and quicker. */
INLINE void bound_at(int dimension, const mfa_nodes *nodes, const int index[3], vec *low,
                     vec *high) {
  const ptrdiff_t n = place_of(nodes, index);
  *low = *high = load(nodes->term[0] + n);
  EACH_AXIS (a) {
    const line l = line_through(nodes, index, a);
    vec bend = dimension == 2 ? steady(second(l, -1), second(l, 0), second(l, 1)) : second(l, 0);
    if (__builtin_expect(!all(is_known(bend)), 0))
      bend = or_else(or_else(bend, second(l, 0)),
                     or_else(second(l, 1), or_else(second(l, -1), splat(0))));
    bend *= vmax(entry(l, l.widths->room[0], 0), entry(l, l.widths->room[1], 0));
    *low -= vmax(bend, splat(0));
    *high -= vmin(bend, splat(0));
  }
  store(nodes->low + n, *low);
  store(nodes->high + n, *high);
}

INLINE mfa_interval bound(int dimension, const mfa_nodes *shared, const int count[3]) {
  const mfa_nodes nodes = *shared; /* so that no store can seem to change it */
  vec lowest = splat(INFINITY), highest = -lowest, low, high;
  for (int k = 0; k < count[2]; k++)
    for (int i = 0; i < count[0]; i += WIDTH) {
      const mask inside = below(i, count[0]);
      for (int j = 0; j < count[1]; j++) {
        bound_at(dimension, &nodes, (int[]){i, j, k}, &low, &high);
        lowest = choose(inside, vmin(low, lowest), lowest);
        highest = choose(inside, vmax(high, highest), highest);
      }
    }
  return (mfa_interval){least(lowest), greatest(highest)};
}

/* What a node knows of one axis. Pairs are for the cells before it and after it. */
typedef struct axis_terms {
  vec slope, curvature; /* that is the steady one, as a divided difference */
  vec difference[2];    /* over the cell; continued from the other side if it has a missing end */
} axis_terms;

INLINE vec correction_limit(line l, vec curvature) {
  return 2 * vabs(curvature) * entry(l, l.widths->per_two, 0);
}

INLINE vec corrected_slope(line l, vec correction) {
  return first(l, 0) - width(l, 0) * (second(l, 0) + width(l, -1) * correction);
}

/* The slope of the quartic through five samples, but of the parabola through three near a step. */
INLINE axis_terms central_terms(line l) {
  const vec before = third(l, -1), after = third(l, 0);
  const vec curvature = steady(second(l, -1), second(l, 0), second(l, 1));
  const vec limit =
      vmax(LIKE_NEIGHBOURS * vmin(vabs(before), vabs(after)), correction_limit(l, curvature));
  const vec correction = within(before + entry(l, l.widths->lean, 0) * (after - before), limit);
  return (axis_terms){corrected_slope(l, correction), curvature, {first(l, -1), first(l, 0)}};
}

/* Beside the border or a missing sample: the slope of the cubic through the nearest four, as far as
 * their curvature is steady. */
static __attribute__((noinline)) axis_terms lopsided_terms(line l) {
  vec bend[2 * MFA_WIDE_STENCIL - 1];
  const vec zero = splat(0), *b = bend + MFA_WIDE_STENCIL - 1;
  for (int k = 1 - MFA_WIDE_STENCIL; k < MFA_WIDE_STENCIL; k++)
    bend[k + MFA_WIDE_STENCIL - 1] = second(l, k);
  vec curvature = splat(NAN);
  for (int k = 0; k <= 2; k++)
    curvature = or_else(
        curvature, or_else(steady(b[k - 1], b[k], b[k + 1]), steady(b[-k - 1], b[-k], b[1 - k])));
  curvature = or_else(curvature, zero);

  const vec most = END_CURVATURE * vabs(curvature);
  const vec at_start = or_else(b[1] - (width(l, 0) + width(l, 1)) * third(l, 1), zero);
  const vec at_end = or_else(b[-1] + (width(l, -1) + width(l, -2)) * third(l, -2), zero);
  const vec correction = or_else(third(l, 0), or_else(third(l, -1), zero));
  vec slope = corrected_slope(l, within(correction, correction_limit(l, curvature)));
  slope = or_else(slope, first(l, 0) - width(l, 0) * within(at_start, most));
  slope = or_else(slope, first(l, -1) + width(l, -1) * within(at_end, most));

  axis_terms terms = {or_else(slope, zero), curvature, {first(l, -1), first(l, 0)}};
  for (int side = 0; side < 2; side++) { /* a step next to the end must not be continued */
    const int own = side - 1, other = -side, next = side ? -2 : 1;
    const vec turn = curvature * (width(l, own) + 2 * width(l, other) + width(l, next));
    const vec continued = or_else(first(l, next) + (side ? turn : -turn), first(l, other));
    terms.difference[side] = or_else(terms.difference[side], or_else(continued, zero));
  }
  return terms;
}

INLINE axis_terms terms_along(line l) {
  const axis_terms central = central_terms(l);
  const mask complete = is_known(central.curvature);
  if (all(complete))
    return central;
  axis_terms terms = lopsided_terms(l);
  terms.slope = choose(complete, central.slope, terms.slope);
  return terms;
}

/* The Bezier coefficients around a node lie towards the sides of a box, and are numbered so. Here
 * they are less the node's value. */
typedef struct neighbourhood {
  line along[3];
  vec slope[3];
  vec offset[3][2];                      /* that each slope gives the coefficients on either side */
  vec least[MFA_SIDES], most[MFA_SIDES]; /* what each may be */
} neighbourhood;

INLINE int step_count(int side) {
  return !!mfa_side_step(side, 0) + !!mfa_side_step(side, 1) + !!mfa_side_step(side, 2);
}
INLINE int end_of(int side, int axis) { return mfa_side_step(side, axis) > 0; }
/* Those of a square are the middle third of a box's. */
#define EACH_SIDE(side)                                                                            \
  UNROLL                                                                                           \
  for (int(side) = 9 * (3 - dimension); (side) < 9 * dimension; (side)++)
/* Of a pair for each axis, the sum of those that lie towards a side. */
INLINE vec sum_towards(int dimension, int side, vec pairs[3][2]) {
  vec sum = splat(0);
  EACH_AXIS (a) {
    if (mfa_side_step(side, a))
      sum += pairs[a][end_of(side, a)];
  }
  return sum;
}

INLINE vec sample_towards(const mfa_nodes *nodes, const double *f, int side) {
  return load(f + mfa_side_step(side, 0) + mfa_side_step(side, 1) * nodes->step[1] +
              mfa_side_step(side, 2) * nodes->step[2]) -
         load(f);
}

/* Sets the slopes so that the coefficients on the edges are in range, and finds the others' ranges.
 */
INLINE void limit_edges(int dimension, const mfa_nodes *nodes, neighbourhood *n) {
  vec rise[3][2], above[3][2], below[3][2];
  EACH_AXIS (a) {
    const line l = n->along[a];
    const axis_terms terms = terms_along(l);
    n->slope[a] = terms.slope;
    UNROLL
    for (int end = 0; end < 2; end++) {
      const double sign = end ? 1 : -1;
      const vec overshoot = -terms.curvature * entry(l, l.widths->room[end], 0);
      rise[a][end] = or_else(load(l.f + (end ? l.step : -l.step)) - load(l.f),
                             terms.difference[end] * width(l, end - 1) * sign);
      above[a][end] = vmax(overshoot, splat(0));
      below[a][end] = vmin(overshoot, splat(0));
      const vec per_reach = per_width(l, end - 1) * (3 * sign);
      const vec up = vmax(EDGE_SHARE * rise[a][end], above[a][end]) * per_reach;
      const vec down = vmin(EDGE_SHARE * rise[a][end], below[a][end]) * per_reach;
      n->slope[a] = vmin(vmax(n->slope[a], end ? down : up), end ? up : down);
    }
  }
  EACH_SIDE (side) { /* a missing sample is taken from the plane through the nearest ones */
    const vec planar = sum_towards(dimension, side, rise);
    n->least[side] = n->most[side] =
        step_count(side) < 2 ? planar : or_else(sample_towards(nodes, n->along[0].f, side), planar);
  }
  EACH_AXIS (axis)
    EACH_SIDE (side) {
      const int inner = side - mfa_side_step(side, axis) * mfa_side_stride(axis);
      n->least[side] = vmin(n->least[side], n->least[inner]);
      n->most[side] = vmax(n->most[side], n->most[inner]);
    }
  EACH_SIDE (side) {
    n->most[side] = vmax(n->most[side], sum_towards(dimension, side, above));
    n->least[side] = vmin(n->least[side], sum_towards(dimension, side, below));
  }
}

INLINE void find_offsets(int dimension, neighbourhood *n) {
  EACH_AXIS (a) {
    n->offset[a][0] = n->slope[a] * width(n->along[a], -1) * (-1.0 / 3);
    n->offset[a][1] = n->slope[a] * width(n->along[a], 0) * (1.0 / 3);
  }
}

/* Scales the slopes that together take a coefficient of a face or a cell out of range. */
INLINE void limit_faces(int dimension, neighbourhood *n) {
  vec excess = splat(0);
  find_offsets(dimension, n);
  EACH_SIDE (side) {
    const vec offset = sum_towards(dimension, side, n->offset);
    if (step_count(side) > 1)
      excess = vmax(excess, vmax(offset - n->most[side], n->least[side] - offset));
  }
  const mask too_steep = less(splat(0), excess);
  if (!any(too_steep))
    return;
  const vec zero = splat(0), one = splat(1);
  vec rise[3][2], fall[3][2], factor[3] = {one, one, one};
  EACH_AXIS (a) {
    for (int end = 0; end < 2; end++)
      rise[a][end] = vmax(n->offset[a][end], zero), fall[a][end] = vmin(n->offset[a][end], zero);
  }
  EACH_SIDE (side) {
    if (step_count(side) < 2)
      continue;
    vec up = sum_towards(dimension, side, rise), down = sum_towards(dimension, side, fall);
    up = choose(less(n->most[side], up), n->most[side] / up, one);
    down = choose(less(down, n->least[side]), n->least[side] / down, one);
    EACH_AXIS (a) {
      if (mfa_side_step(side, a))
        factor[a] = vmin(factor[a], choose(less(fall[a][end_of(side, a)], zero), down, up));
    }
  }
  EACH_AXIS (a) {
    n->slope[a] *= choose(too_steep, factor[a], one);
  }
  find_offsets(dimension, n);
}

/* The mixed derivative along two axes, from the faces around the node that have no missing corner.
 * It may use all the room that the slopes have left on a face, and a third of that in a cell. */
INLINE vec twist_of(int dimension, const mfa_nodes *nodes, const neighbourhood *n, int a, int b) {
  const line p = n->along[a], q = n->along[b];
  const vec zero = splat(0);
  vec sum = zero, weights = zero, low = splat(-INFINITY), high = -low;
  UNROLL
  for (int face = 0; face < 4; face++) {
    const int i = face & 1, j = face >> 1;
    const int along_p = (2 * i - 1) * mfa_side_stride(a),
              along_q = (2 * j - 1) * mfa_side_stride(b);
    const int side = MFA_ITSELF + along_p + along_q;
    const vec per_area = per_width(p, i - 1) * per_width(q, j - 1);
    const vec own = (sample_towards(nodes, p.f, side) - sample_towards(nodes, p.f, side - along_q) -
                     sample_towards(nodes, p.f, side - along_p)) *
                    (i == j ? per_area : -per_area);
    sum += choose(is_known(own), own * per_area, zero);
    weights += choose(is_known(own), per_area, zero);

    vec up = n->most[side], down = -n->least[side];
    UNROLL
    for (int k = 0; k < 2 * (dimension - 2); k++) {
      const int cell = side + (2 * k - 1) * mfa_side_stride(3 - a - b);
      up = vmin(up, n->most[cell] * (1.0 / 3));
      down = vmin(down, n->least[cell] * (-1.0 / 3));
    }
    high = vmin(high, vmax(i == j ? up : down, zero) * (9 * per_area));
    low = vmax(low, vmax(i == j ? down : up, zero) * (-9 * per_area));
  }
  return vmin(vmax(sum / vmax(weights, splat(DBL_MIN)), low), high);
}

INLINE void derive(int dimension, const mfa_nodes *nodes, const int start[3]) {
  for (int i = 0; i < MFA_NODE_GROUP; i += WIDTH) {
    const int index[3] = {start[0] + i, start[1], start[2]};
    const ptrdiff_t place = place_of(nodes, index);
    neighbourhood n;
    EACH_AXIS (a)
      n.along[a] = line_through(nodes, index, a);
    limit_edges(dimension, nodes, &n);
    limit_faces(dimension, &n);
    EACH_SIDE (side) { /* which leaves the room for the mixed derivatives */
      const vec offset = sum_towards(dimension, side, n.offset);
      n.least[side] -= offset, n.most[side] -= offset;
    }
    vec twist[3];
    UNROLL
    for (int k = 0; k < 2 * dimension - 3; k++)
      twist[k] = twist_of(dimension, nodes, &n, k / 2, k ? 2 : 1);
    UNROLL
    for (int k = 0; k < 2 * dimension - 3; k++)
      store(nodes->term[1 << k / 2 | (k ? 4 : 2)] + place, twist[k]);
    EACH_AXIS (a)
      store(nodes->term[1 << a] + place, n.slope[a]);
  }
}

static void compare(const mfa_nodes *nodes, ptrdiff_t start, int count, double most, double least,
                    uint64_t found[2]) {
  uint64_t low = 0, high = 0;
  for (int i = 0; i < count; i += WIDTH) {
    low |= (uint64_t)mask_bits(at_most(load(nodes->low + start + i), splat(most))) << i;
    high |= (uint64_t)mask_bits(at_most(splat(least), load(nodes->high + start + i))) << i;
  }
  found[0] = low, found[1] = high;
}

INLINE vec lift_of(const mfa_cell_choice *choice, vec rise, vec size) {
  const vec most = splat(choice->lift);
  const vec lift = choose(less(splat(0), size), vmin(MFA_LOCAL_LIFT * size, most), most);
  return choose(less(rise, -TIE * size), vmin(lift, rise * -0.5), lift);
}

/* Turns a node's terms into the coefficients at that corner of a cell. A coefficient on an edge or
 * a face comes from the terms along it alone, so the cells that share it get the same bits. */
INLINE void form_corner(int dimension, const mfa_cell_choice *choice, int corner, vec v[8],
                        const vec *tie_side, const vec reach[3], double *out) {
  const int terms = 1 << dimension;
  v[0] -= choice->level;
  vec size = vabs(v[0]);
  UNROLL
  for (int m = 1; m < 3 * dimension - 2; m++)
    size += vabs(v[m]);
  const vec lift = lift_of(choice, v[0], size);
  v[0] += tie_side ? choose(less(splat(0), vabs(v[0])), lift, lift * *tie_side) : lift;
  EACH_AXIS (a) {
    const vec inward = corner >> a & 1 ? -reach[a] : reach[a];
    UNROLL
    for (int m = 0; m < terms; m++)
      if (m >> a & 1)
        v[m] = v[m - (1 << a)] + inward * v[m];
  }
  UNROLL
  for (int m = 0; m < terms; m++)
    store(out + (mfa_corner_coefficient(corner) ^ mfa_corner_coefficient(m) / 3) * MFA_CELL_LANES,
          v[m]);
}

INLINE void form(int dimension, const mfa_nodes *nodes, const mfa_cell_choice *choice,
                 mfa_cell_lanes *restrict out) {
  for (int lane = 0; lane < MFA_CELL_LANES; lane += WIDTH) {
    ptrdiff_t place[WIDTH];
    vec reach[3];
    UNROLL
    for (int k = 0; k < WIDTH; k++) {
      const uint32_t cell = choice->cells[lane + k];
      place[k] = mfa_index_of_cell(cell, 0) + mfa_index_of_cell(cell, 1) * nodes->step[1] +
                 (dimension > 2 ? mfa_index_of_cell(cell, 2) * nodes->step[2] : 0);
    }
    EACH_AXIS (a) {
      reach[a] = splat(1);
      if (!nodes->along[a].is_even)
        for (int k = 0; k < WIDTH; k++)
          reach[a][k] = nodes->along[a].width[mfa_index_of_cell(choice->cells[lane + k], a)];
      reach[a] *= 1.0 / 3;
    }
    UNROLL
    for (int row = 0; row < 2 * (dimension - 1); row++) {
      const ptrdiff_t start = (row & 1) * nodes->step[1] + (row >> 1) * nodes->step[2];
      vec v[2][8] = {0}, sides[2] = {0};
      UNROLL
      for (int m = 0; m < 3 * dimension - 2; m++)
        gather_pairs(nodes->term[m] + start, place, &v[0][m], &v[1][m]);
      const bool has_sides = dimension == 2 && nodes->tie_side;
      if (has_sides)
        gather_pairs(nodes->tie_side + start, place, &sides[0], &sides[1]);
      UNROLL
      for (int i = 0; i < 2; i++)
        form_corner(dimension, choice, 2 * row + i, v[i], has_sides ? &sides[i] : NULL, reach,
                    (double *)out->c + lane);
    }
  }
}

#define DEFINE(d)                                                                                  \
  static mfa_interval bound_##d(const mfa_nodes *nodes, const int count[3]) {                      \
    return bound(d, nodes, count);                                                                 \
  }                                                                                                \
  static void derive_##d(const mfa_nodes *nodes, const int index[3]) { derive(d, nodes, index); }  \
  static void form_##d(const mfa_nodes *nodes, const mfa_cell_choice *choice,                      \
                       mfa_cell_lanes *out) {                                                      \
    form(d, nodes, choice, out);                                                                   \
  }
DEFINE(2)
DEFINE(3)

#define ENTRY(d) [d] = {bound_##d, derive_##d, compare, form_##d}
const mfa_hermite_kernels MFA_TABLE(hermite)[4] = {ENTRY(2), ENTRY(3)};
