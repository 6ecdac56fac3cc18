/* Lays out the points of a piece, and checks and writes them once they are solved. */
#include "base/numeric.h"
#include "kernels/kernels.h"
#include "kernels/simd.h"

static void spread(const mfa_lanes *given, size_t first, size_t count, const double cubic[4][2],
                   double from, double step, double margin, const mfa_bracket *given_bracket) {
  const mfa_lanes lanes = *given;
  const mfa_bracket b = *given_bracket;
  for (size_t k = 0, at = first; k < count; k += WIDTH, at += WIDTH) {
    const vec t =
        vmin(vmax(from + step * (lane_numbers() + (double)k), splat(margin)), splat(1 - margin));
    const vec x = cubic[0][0] + t * (cubic[1][0] + t * (cubic[2][0] + t * cubic[3][0]));
    const vec y = cubic[0][1] + t * (cubic[1][1] + t * (cubic[2][1] + t * cubic[3][1]));
    const vec low = b.low[0] + b.low[1] * x + b.low[2] * y,
              high = b.high[0] + b.high[1] * x + b.high[2] * y;
    const vec shift = vmin(vmax(splat(0), low), high); /* into the bracket */
    store(lanes.x + at, x + shift * b.across[0]);
    store(lanes.y + at, y + shift * b.across[1]);
    store(lanes.dx + at, splat(b.across[0]));
    store(lanes.dy + at, splat(b.across[1]));
    store(lanes.low + at, low - shift);
    store(lanes.high + at, high - shift);
  }
}

static bool is_even(const mfa_lanes *lanes, size_t first, size_t count, double reach,
                    bool by_bend) {
  unsigned faults = 0;
  for (size_t k = 1, at = first; k < count; k += WIDTH, at += WIDTH) {
    const vec x = load(lanes->x + at + 1) - load(lanes->x + at),
              y = load(lanes->y + at + 1) - load(lanes->y + at);
    mask fault = less(splat(reach * reach), x * x + y * y);
    for (size_t e = at; by_bend && e < at + 2; e++) {
      const vec hx = load(lanes->hx + e), hy = load(lanes->hy + e), across = vabs(hx * x + hy * y);
      fault |= at_most(hy * x - hx * y, across) |
               less(16 * MFA_PLACED_SAG * MFA_PLACED_SAG * (hx * hx + hy * hy), across * across);
    }
    faults |= mask_bits(fault & below((double)k, (double)count));
  }
  return faults == 0;
}

enum { POINT_DOUBLES = sizeof(mfa_point) / sizeof(double) };
typedef float half_vec __attribute__((vector_size(4 * WIDTH)));
typedef float float_vec __attribute__((vector_size(8 * WIDTH)));

/* The first or the second of the two floats in each lane. */
#define OF_PAIR(lane, second) (2 * (lane) + (second))
#define FLOATS_OF(pairs, second)                                                                   \
  __builtin_convertvector(                                                                         \
      __builtin_shufflevector((float_vec)(pairs), (float_vec)(pairs), EACH_LANE(OF_PAIR, second)), \
      vec)

static bool pack(const mfa_lanes *lanes, size_t first, size_t count, const double breaks[2][2],
                 const double same[2], const double last[2], mfa_point *points) {
  vec before[2] = {splat(last[0]), splat(last[1])};
  unsigned doubled = 0;
  for (size_t k = 0, at = first; k < count; k += WIDTH, at += WIDTH) {
    mask is_same = below((double)k, (double)count);
    vec t[2];
    UNROLL
    for (int a = 0; a < 2; a++) {
      const vec x = load((a ? lanes->y : lanes->x) + at);
      is_same &= at_most(vabs(x - shift_on(before[a], x, 1)), splat(same[a]));
      before[a] = x;
      t[a] = choose(less(x, splat(1)),
                    breaks[a][0] + vmax(x, splat(0)) * (breaks[a][1] - breaks[a][0]),
                    splat(breaks[a][1]));
    }
    doubled |= mask_bits(is_same);
    const half_vec residual = __builtin_convertvector(vabs(load(lanes->h + at)), half_vec),
                   strength = __builtin_convertvector(load(lanes->strength + at), half_vec);
    const vec floats = (vec)__builtin_shufflevector(residual, strength, ZIP(0), ZIP(WIDTH / 2));
    store_pairs(points[k].at, POINT_DOUBLES, t[0], t[1]);
    store_pairs(&points[k].value, POINT_DOUBLES, load(lanes->value[0] + at), floats);
  }
  return doubled == 0;
}

/* Lanes past the end repeat the last point. */
static mfa_measures measure(const mfa_point *points, size_t count, const double unit[2],
                            double cosine) {
  vec before[3] = {splat(points->at[0]), splat(points->at[1]), splat(points->strength)};
  vec length = {0}, strength = {0}, sum = {0}, most = {0};
  for (size_t k = 1; k < count; k += WIDTH) {
    ptrdiff_t place[WIDTH];
    UNROLL
    for (size_t lane = 0; lane < WIDTH; lane++)
      place[lane] = (ptrdiff_t)mfa_min_size(k + lane, count - 1) * POINT_DOUBLES;
    vec here[3], value, floats;
    gather_pairs(points->at, place, &here[0], &here[1]);
    gather_pairs(&points->value, place, &value, &floats);
    const vec residual =
        choose(below((double)k + 1, (double)count), FLOATS_OF(floats, 0), splat(0));
    here[2] = FLOATS_OF(floats, 1);
    const vec x = (here[0] - shift_on(before[0], here[0], 1)) * unit[0],
              y = (here[1] - shift_on(before[1], here[1], 1)) * unit[1];
    const vec step = vsqrt(x * x + y * (y + 2 * cosine * x));
    length += step, strength += step * (here[2] + shift_on(before[2], here[2], 1));
    sum += residual, most = vmax(most, residual);
    before[0] = here[0], before[1] = here[1], before[2] = here[2];
  }
  return (mfa_measures){total(length), total(strength) / 2, total(sum), greatest(most)};
}

const mfa_lane_kernels MFA_TABLE(lane) = {spread, is_even, pack, measure};
