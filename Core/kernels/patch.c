/* Bounding, splitting and solving Bernstein patches of order n. */
#include "base/numeric.h"
#include "kernels/kernels.h"
#include "kernels/simd.h"

typedef struct hull {
  vec low, high;
} hull;

INLINE hull empty_hull(void) { return (hull){splat(INFINITY), splat(-INFINITY)}; }
INLINE hull widen(hull h, vec v) { return (hull){vmin(h.low, v), vmax(h.high, v)}; }
INLINE hull unite(hull h, hull part, mask lanes) {
  return (hull){choose(lanes, vmin(h.low, part.low), h.low),
                choose(lanes, vmax(h.high, part.high), h.high)};
}
INLINE mfa_interval reduce(hull h) { return (mfa_interval){least(h.low), greatest(h.high)}; }

/* Entry i of the result is row[i + 1] - row[i], for the vector that starts at column i. */
INLINE vec row_steps(int n, const double *row, int i) {
  const vec here = load(row + i);
  return (i + WIDTH < n ? load(row + i + 1) : shift_in(here, here)) - here;
}

INLINE void bound(int n, const double *patch, mfa_bounds *bounds) {
  hull value = empty_hull(), within = value, between = value;
  UNROLL
  for (int i = 0; i < n; i += WIDTH) {
    hull v = empty_hull(), w = v, b = v;
    UNROLL
    for (int j = 0; j < n; j++) {
      const double *row = patch + j * MFA_STRIDE(n);
      v = widen(v, load(row + i));
      w = widen(w, row_steps(n, row, i));
      if (j > 0)
        b = widen(b, load(row + i) - load(row + i - MFA_STRIDE(n)));
    }
    value = unite(value, v, below(i, n));
    within = unite(within, w, below(i, n - 1));
    between = unite(between, b, below(i, n));
  }
  *bounds = (mfa_bounds){reduce(value), {reduce(within), reduce(between)}};
}

INLINE mfa_interval range(int n, const double *patch) {
  hull value = empty_hull();
  for (int i = 0; i < n; i += WIDTH) {
    hull v = empty_hull();
    UNROLL
    for (int j = 0; j < n; j++)
      v = widen(v, load(patch + j * MFA_STRIDE(n) + i));
    value = unite(value, v, below(i, n));
  }
  return reduce(value);
}

INLINE void bound_bending(int n, const double *patch, mfa_interval bending[3]) {
  hull within = empty_hull(), mixed = within, between = within;
  UNROLL
  for (int i = 0; i < n; i += WIDTH) {
    hull w = empty_hull(), m = w, b = w;
    vec previous = {0};
    UNROLL
    for (int j = 0; j < n; j++) {
      const double *row = patch + j * MFA_STRIDE(n);
      const vec steps = row_steps(n, row, i);
      w = widen(w, shift_in(steps, i + WIDTH < n ? row_steps(n, row, i + WIDTH) : steps) - steps);
      if (j > 0)
        m = widen(m, steps - previous);
      if (j > 1)
        b = widen(b, load(row + i) - 2 * load(row + i - MFA_STRIDE(n)) +
                         load(row + i - 2 * MFA_STRIDE(n)));
      previous = steps;
    }
    within = unite(within, w, below(i, n - 2));
    mixed = unite(mixed, m, below(i, n - 1));
    between = unite(between, b, below(i, n));
  }
  bending[0] = n > 2 ? reduce(within) : (mfa_interval){0, 0};
  bending[1] = reduce(mixed);
  bending[2] = n > 2 ? reduce(between) : (mfa_interval){0, 0};
}

/* De Casteljau's algorithm, with a vector of columns in each register. Working on rows that are
 * scaled by powers of 1 - t leaves one multiply-add for each entry of the triangle. */
INLINE void split(int n, const double *patch, double t, double *first, double *second) {
  const double ratio = t / (1 - t);
  double scale[MFA_MAX_PATCH_ORDER] = {1, 1 - t};
  UNROLL
  for (int k = 2; k < n; k++)
    scale[k] = scale[k / 2] * scale[k - k / 2];
  for (int i = 0; i < n; i += WIDTH) {
    vec row[MFA_MAX_PATCH_ORDER];
    UNROLL
    for (int j = 0; j < n; j++)
      row[j] = load(patch + j * MFA_STRIDE(n) + i);
    UNROLL
    for (int k = 0; k < n; k++) {
      store(first + k * MFA_STRIDE(n) + i, row[0] * scale[k]);
      store(second + (n - 1 - k) * MFA_STRIDE(n) + i, row[n - 1 - k] * scale[k]);
      UNROLL
      for (int j = 0; j < n - 1 - k; j++)
        row[j] += ratio * row[j + 1];
    }
  }
}

INLINE void transpose(int n, const double *patch, double *transposed) {
  for (int j = 0; j < n; j += WIDTH)
    for (int i = 0; i < n; i += WIDTH) {
      vec block[WIDTH];
      UNROLL
      for (int k = 0; k < WIDTH; k++)
        block[k] = j + k < n ? load(patch + (j + k) * MFA_STRIDE(n) + i) : splat(0);
      transpose_block(block);
      UNROLL
      for (int k = 0; k < WIDTH; k++)
        if (i + k < n)
          store(transposed + (i + k) * MFA_STRIDE(n) + j, block[k]);
    }
}

/* A line meets the zero set at most once if its coefficients change sign only once. That holds for
 * every line along the rows if each column is negative, or is followed by one that is positive or
 * larger throughout. So h need rise only near the curve, which halves the number of cells. A
 * coefficient that is n times m from 0 does as much for the slope at a root as steps of m do. */
INLINE double survey_rows(int n, const double *patch, mfa_interval *value, mfa_interval *step) {
  hull values = empty_hull(), steps = values, next = values;
  vec rise = splat(INFINITY), fall = rise;
  UNROLL
  for (int i = (n - 1) / WIDTH * WIDTH; i >= 0; i -= WIDTH) {
    hull v = empty_hull(), w = v;
    UNROLL
    for (int j = 0; j < n; j++) {
      v = widen(v, load(patch + j * MFA_STRIDE(n) + i));
      w = widen(w, row_steps(n, patch + j * MFA_STRIDE(n), i));
    }
    const hull after = {shift_in(v.low, next.low), shift_in(v.high, next.high)};
    const mask pairs = below(i, n - 1);
    rise = choose(pairs, vmin(rise, vmax(w.low, vmax(after.low, -v.high) * (1.0 / n))), rise);
    fall = choose(pairs, vmin(fall, vmax(-w.high, vmax(-after.high, v.low) * (1.0 / n))), fall);
    values = unite(values, v, below(i, n));
    steps = unite(steps, w, pairs);
    next = v;
  }
  *value = reduce(values), *step = reduce(steps);
  const double rising = least(rise), falling = least(fall);
  return mfa_max(rising, 0) * (rising >= falling) - mfa_max(falling, 0) * (rising < falling);
}

INLINE void survey(int n, const double *patch, double *transposed, mfa_survey *found) {
  mfa_interval again;
  transpose(n, patch, transposed);
  found->crossing[0] = survey_rows(n, patch, &found->bounds.value, &found->bounds.step[0]);
  found->crossing[1] = survey_rows(n, transposed, &again, &found->bounds.step[1]);
}

/* Each lane takes the line of coefficients that its segment lies on, and cuts off both its ends. */
INLINE unsigned avoids(int n, const double *patch, int along, const mfa_segments *segments,
                       double least) {
  const int next = along ? MFA_STRIDE(n) : 1, aside = along ? 1 : MFA_STRIDE(n);
  unsigned clear = 0;
  for (size_t lane = 0; lane < segments->count; lane += WIDTH) {
    const vec at = load(segments->at + lane), to = load(segments->to + lane);
    const vec from = load(segments->from + lane) / vmax(to, splat(DBL_MIN));
    vec line[MFA_MAX_PATCH_ORDER], rest[MFA_MAX_PATCH_ORDER], power = splat(1);
    UNROLL
    for (int k = 0; k < n; k++)
      line[k] = splat(0), rest[k] = k ? rest[k - 1] * (1 - at) : splat(1);
    NO_UNROLL
    for (int i = 0; i < n; i++, power *= at) {
      const vec weight = mfa_binomials[n - 1][i] * power * rest[n - 1 - i];
      UNROLL
      for (int k = 0; k < n; k++)
        line[k] += weight * patch[i * aside + k * next];
    }
    UNROLL
    for (int round = 1; round < n; round++) {
      UNROLL
      for (int k = n - 1; k >= round; k--)
        line[k] = line[k - 1] + to * (line[k] - line[k - 1]);
    }
    hull all = {line[n - 1], line[n - 1]};
    UNROLL
    for (int last = n - 2; last >= 0; last--) {
      UNROLL
      for (int k = 0; k <= last; k++)
        line[k] += from * (line[k + 1] - line[k]);
      all = widen(all, line[last]);
    }
    clear |= mask_bits(less(splat(least), vmax(all.low, -all.high))) << lane;
  }
  return clear;
}

INLINE mfa_signs signs(int n, const double *line, double roundoff) {
  mfa_signs found = {0, 0};
  UNROLL
  for (int i = 0; i < n; i += WIDTH) {
    found.above |= mask_bits(less(splat(roundoff), load(line + i))) << i;
    found.under |= mask_bits(less(load(line + i), splat(-roundoff))) << i;
  }
  return (mfa_signs){found.above & ((1U << n) - 1), found.under & ((1U << n) - 1)};
}

/* Each step of de Casteljau's algorithm leaves the entries that are final as they are. */
INLINE void halve(int n, const double *line, double *first, double *second) {
  UNROLL
  for (int side = 0; side < 2; side++) {
    vec row[MFA_MAX_STRIDE / WIDTH + 2] = {{0}}; /* with one of zeros at each end */
    const int count = (n + WIDTH - 1) / WIDTH;
    UNROLL
    for (int i = 0; i < count; i++)
      row[i + 1] = choose(below(i * WIDTH, n), load(line + i * WIDTH), splat(0));
    UNROLL
    for (int k = 1; k < n; k++) {
      UNROLL
      for (int m = 0; m < count; m++) {
        const int i = side ? m : count - 1 - m;
        const vec here = row[i + 1];
        if (side && i * WIDTH < n - k)
          row[i + 1] =
              choose(below(i * WIDTH, n - k), (here + shift_in(here, row[i + 2])) / 2, here);
        else if (!side && (i + 1) * WIDTH > k)
          row[i + 1] = choose(below(i * WIDTH, k), here, (here + shift_on(row[i], here, 1)) / 2);
      }
    }
    UNROLL
    for (int i = 0; i < count; i++)
      store((side ? second : first) + i * WIDTH, row[i + 1]);
  }
}

/* The sum of c[k] s^(n - 1 - k) t^k. Two terms at a time halve the wait for it. */
INLINE double bernstein_sum(int n, const double *c, double s, double t) {
  double sum = n % 2 ? c[0] : c[0] * s + c[1] * t, power = n % 2 ? t : t * t;
  UNROLL
  for (int k = 2 - n % 2; k < n; k += 2) {
    sum = sum * (s * s) + (c[k] * s + c[k + 1] * t) * power;
    power *= t * t;
  }
  return sum;
}

/* Newton's method, with bisection whenever it leaves the bracket. */
INLINE double root(int n, const double *coefficients, double low, double high, double t,
                   double sign) {
  double slopes[MFA_MAX_PATCH_ORDER], values[MFA_MAX_PATCH_ORDER];
  UNROLL
  for (int k = 0; k < n - 1; k++) {
    values[k] = coefficients[k] * mfa_binomials[n - 2][k];
    slopes[k] = (coefficients[k + 1] - coefficients[k]) * mfa_binomials[n - 2][k];
  }
  double previous = 0;
  for (int iteration = 0; iteration < 64; iteration++) {
    /* The last step of de Casteljau's algorithm gives the value from the slope. */
    const double s = 1 - t, slope = bernstein_sum(n - 1, slopes, s, t);
    const double value = bernstein_sum(n - 1, values, s, t) + t * slope;
    const bool before = value * sign > 0;
    low = before ? t : low;
    high = before ? high : t;
    const double step = value / ((n - 1) * slope), next = t - step, size = fabs(step);
    if (next >= low && next <= high) {
      /* Under quadratic convergence, the error left is about size^3 / previous^2. */
      if (size <= 1e-15 || (size < 1e-6 && size * size * size <= 1e-16 * previous * previous))
        return next;
      t = next;
      previous = size;
    } else {
      t = (low + high) / 2;
      previous = 0;
      if (high - low <= 1e-15)
        break;
    }
  }
  return t;
}

/* The orders of f, and of h for Jacobi sets and ridges. */
// clang-format off
#define EACH_ORDER(apply) \
  apply(2) apply(3) apply(4) apply(5) apply(6) apply(7) apply(8) \
  apply(9) apply(10) apply(12) apply(14) apply(15) apply(18) apply(21) apply(24) apply(27)
// clang-format on

#define DEFINE(n)                                                                                  \
  static void bound_##n(const double *patch, mfa_bounds *bounds) { bound(n, patch, bounds); }      \
  static void survey_##n(const double *patch, double *transposed, mfa_survey *found) {             \
    survey(n, patch, transposed, found);                                                           \
  }                                                                                                \
  static mfa_interval range_##n(const double *patch) { return range(n, patch); }                   \
  static void bound_bending_##n(const double *patch, mfa_interval bending[3]) {                    \
    bound_bending(n, patch, bending);                                                              \
  }                                                                                                \
  static void split_##n(const double *patch, double t, double *first, double *second) {            \
    split(n, patch, t, first, second);                                                             \
  }                                                                                                \
  static void transpose_##n(const double *patch, double *out) { transpose(n, patch, out); }        \
  static unsigned avoids_##n(const double *patch, int along, const mfa_segments *on,               \
                             double least) {                                                       \
    return avoids(n, patch, along, on, least);                                                     \
  }                                                                                                \
  static mfa_signs signs_##n(const double *line, double roundoff) {                                \
    return signs(n, line, roundoff);                                                               \
  }                                                                                                \
  static void halve_##n(const double *line, double *first, double *second) {                       \
    halve(n, line, first, second);                                                                 \
  }                                                                                                \
  static double root_##n(const double *c, double low, double high, double t, double sign) {        \
    return root(n, c, low, high, t, sign);                                                         \
  }
EACH_ORDER(DEFINE)

#define LIST(n)                                                                                    \
  [n] = {bound_##n,     survey_##n, range_##n, bound_bending_##n, split_##n,                       \
         transpose_##n, avoids_##n, signs_##n, halve_##n,         root_##n},
const mfa_patch_kernels MFA_TABLE(patch)[MFA_MAX_PATCH_ORDER + 1] = {EACH_ORDER(LIST)};
