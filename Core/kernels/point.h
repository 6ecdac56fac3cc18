/* Evaluates h at points, and moves them onto its zero set, a vector's width at a time.
 *
 * A feature's file includes this last, and so gets these loops compiled around its own formulas.
 * It must have defined FIELD_COUNT, DERIVATIVES, sample_of and multiply; zero/rules.h says what
 * they are. */
#pragma once

#include "kernels/sample.h"

/* A Newton step this short, in spans, is not worth taking. Rounding can keep steps longer near a
 * singular point, so the limit rises with each further iteration. */
#define CONVERGED 1e-13
#define CONVERGED_AT_LAST 1e-11
/* After a step this short, the next one will nearly always be shorter than that. */
#define NEARLY_CONVERGED 1e-7
enum { MAX_SWEEPS = 6, MAX_ITERATIONS = 64 };
enum { ANY_WAY = 2 /* in place of an axis */, RUN = 32 /* vectors that are swept together */ };

static void implicit_jet(const mfa_evaluator *e, int which, const vec *x, const vec *y, int used,
                         vec jet[MFA_JET_SIZE]) {
  memset(jet, 0, MFA_JET_SIZE * sizeof *jet);
  for (int lane = 0; lane < WIDTH && lane < used; lane++) {
    double given[MFA_JET_SIZE] = {0};
    e->implicit->evaluate(e->implicit->user, which, e->origin[0] + (*x)[lane] * e->width[0],
                          e->origin[1] + (*y)[lane] * e->width[1], given);
    for (int order = 0, k = 0; order <= 3; order++)
      for (int by_y = 0; by_y <= order; by_y++, k++) {
        for (int d = 0; d < order; d++)
          given[k] *= e->width[d < by_y];
        jet[k][lane] = given[k];
      }
  }
}

/* Degree 0 stands for an implicit model. Whatever the caller does not use is optimised away. */
INLINE sample sample_at(int p, const mfa_evaluator *e, vec x, vec y, int used) {
  vec jet[2][MFA_JET_SIZE];
  UNROLL
  for (int which = 0; which < FIELD_COUNT; which++) {
    if (p == 0)
      implicit_jet(e, which, &x, &y, used, jet[which]);
    else
      polynomial_jet(p, DERIVATIVES + 1, e->power[which], x, y, jet[which]);
  }
  return sample_of(e, (vec[]){x, y}, jet[0], jet[1]);
}

INLINE void store_sample(const mfa_lanes *lanes, size_t at, const sample *s) {
  store(lanes->h + at, s->h);
  store(lanes->hx + at, s->hx);
  store(lanes->hy + at, s->hy);
  store(lanes->value[0] + at, s->value[0]);
  store(lanes->value[1] + at, s->value[1]);
  store(lanes->strength + at, s->strength);
}

INLINE void evaluate(int p, const mfa_evaluator *e, const mfa_lanes *given, size_t first,
                     size_t end) {
  const mfa_lanes lanes = *given;
  for (size_t at = first; at < end; at += WIDTH) {
    const int used = end - at < WIDTH ? (int)(end - at) : WIDTH;
    const sample s =
        sample_at(p, e, load_used(lanes.x + at, used), load_used(lanes.y + at, used), used);
    store_sample(&lanes, at, &s);
    store(lanes.label[0] + at, s.label[0]);
    store(lanes.label[1] + at, s.label[1]);
  }
}

/* One bracketed Newton step, for the points that are further than `limit` from their root. Returns
 * the steps' lengths. */
INLINE vec advance(const mfa_lanes *lanes, int axis, size_t at, vec x, vec y, const sample *s,
                   double limit) {
  const vec zero = splat(0), dx = load(lanes->dx + at), dy = load(lanes->dy + at);
  const vec low = choose(at_most(s->h, zero), zero, load(lanes->low + at));
  const vec high = choose(at_most(zero, s->h), zero, load(lanes->high + at));
  vec step = -s->h / (axis == ANY_WAY ? s->hx * dx + s->hy * dy : axis ? s->hy * dy : s->hx * dx);
  step = choose(at_most(low, step) & at_most(step, high), step, (low + high) / 2);
  const vec length = vabs(step);
  if (limit > 0)
    step = choose(less(splat(limit), length), step, zero);
  if (axis != 1)
    store(lanes->x + at, x + step * dx);
  if (axis != 0)
    store(lanes->y + at, y + step * dy);
  store(lanes->low + at, low - step);
  store(lanes->high + at, high - step);
  return length;
}

/* Most points move along an axis. On such lines the fields, and their derivatives across, are
 * polynomials in one variable, which take a third of the work. */
typedef struct lines {
  vec power[FIELD_COUNT][DERIVATIVES + 1][MFA_USUAL_DEGREE + 1];
} lines;

INLINE void restrict_to_lines(int p, int axis, const mfa_evaluator *e, vec across, lines *on) {
  UNROLL
  for (int n = 0; n < FIELD_COUNT * (p + 1); n++) {
    const int which = n / (p + 1), j = n % (p + 1);
    vec row[MFA_MAX_ORDER];
    UNROLL
    for (int i = 0; i <= p; i++)
      row[i] = splat(e->power[which][axis ? j * MFA_MAX_ORDER + i : i * MFA_MAX_ORDER + j]);
    taylor_shift(p, DERIVATIVES, across - 0.5, row);
    UNROLL
    for (int a = 0; a <= DERIVATIVES; a++)
      on->power[which][a][j] = row[a];
  }
}

/* Of h's derivatives, only that along the lines is right. */
INLINE sample sample_on(int p, int axis, const mfa_evaluator *e, const lines *on, vec x, vec y) {
  static const double factorial[] = {1, 1, 2, 6};
  vec jet[2][MFA_JET_SIZE] = {{{0}}};
  UNROLL
  for (int n = 0; n < FIELD_COUNT * (DERIVATIVES + 1); n++) {
    const int which = n / (DERIVATIVES + 1), a = n % (DERIVATIVES + 1);
    vec line[MFA_MAX_ORDER];
    UNROLL
    for (int j = 0; j <= p; j++)
      line[j] = on->power[which][a][j];
    taylor_shift(p, DERIVATIVES + 1 - a, (axis ? y : x) - 0.5, line);
    UNROLL
    for (int b = 0; a + b <= DERIVATIVES + 1; b++)
      jet[which][axis ? jet_index(a, b) : jet_index(b, a)] =
          line[b] * (factorial[a] * factorial[b]);
  }
  return sample_of(e, (vec[]){x, y}, jet[0], jet[1]);
}

/* The early steps need no labels. They are taken in sweeps over the open vectors of a run, so that
 * the processor can overlap their long dependency chains. */
INLINE void approach(int p, int axis, const mfa_evaluator *e, const mfa_lanes *lanes, size_t first,
                     size_t end, uint32_t open) {
  lines on[RUN];
  for (uint32_t left = axis == ANY_WAY ? 0 : open; left; left &= left - 1) {
    const size_t index = (size_t)__builtin_ctz(left);
    restrict_to_lines(p, axis, e, load((axis ? lanes->x : lanes->y) + first + index * WIDTH),
                      &on[index]);
  }
  for (int sweep = 0; open && sweep < MAX_SWEEPS; sweep++)
    for (uint32_t left = open; left; left &= left - 1) {
      const size_t index = (size_t)__builtin_ctz(left), at = first + index * WIDTH;
      const vec x = load(lanes->x + at), y = load(lanes->y + at);
      const sample s = axis == ANY_WAY ? sample_at(p, e, x, y, (int)(end - at))
                                       : sample_on(p, axis, e, &on[index], x, y);
      const vec length = advance(lanes, axis, at, x, y, &s, 0);
      open ^= (uint32_t)!any(less(splat(NEARLY_CONVERGED), length)) << index;
    }
}

INLINE void approach_run(int p, const mfa_evaluator *e, const mfa_lanes *lanes, size_t first,
                         size_t end) {
  uint32_t all = 0, along[2] = {0, 0};
  for (size_t k = 0, at = first; k < RUN && at < end; k++, at += WIDTH) {
    all |= 1U << k;
    along[0] |= (uint32_t)!any(less(splat(0), vabs(load(lanes->dy + at)))) << k;
    along[1] |= (uint32_t)!any(less(splat(0), vabs(load(lanes->dx + at)))) << k;
  }
  if (p == MFA_USUAL_DEGREE) {
    approach(p, 0, e, lanes, first, end, along[0]);
    approach(p, 1, e, lanes, first, end, along[1]);
    all &= ~(along[0] | along[1]);
  }
  approach(p, ANY_WAY, e, lanes, first, end, all);
}

INLINE void solve(int p, const mfa_evaluator *e, const mfa_lanes *given, size_t first, size_t end) {
  const mfa_lanes lanes = *given;
  if (first == end)
    return;
  const size_t last = end - 1 - (end - 1 - first) % WIDTH;
  double *const inputs[] = {lanes.x, lanes.y, lanes.dx, lanes.dy, lanes.low, lanes.high};
  UNROLL
  for (size_t k = 0; k < sizeof inputs / sizeof *inputs; k++)
    store(inputs[k] + last, load_used(inputs[k] + last, (int)(end - last)));
  for (size_t at = first; at < end && last > first; at += (size_t)RUN * WIDTH)
    approach_run(p, e, &lanes, at, end);
  for (size_t at = first; at < end; at += WIDTH) {
    double limit = CONVERGED;
    for (int iteration = 0;; iteration++) {
      const vec x = load(lanes.x + at), y = load(lanes.y + at);
      const sample s = sample_at(p, e, x, y, (int)(end - at));
      store_sample(&lanes, at, &s);
      if (iteration == MAX_ITERATIONS ||
          !any(less(splat(limit), advance(&lanes, ANY_WAY, at, x, y, &s, limit))))
        break;
      limit = limit < CONVERGED_AT_LAST ? 1.5 * limit : limit;
    }
  }
}

#define DEFINE_POINTS(p)                                                                           \
  static void evaluate_##p(const mfa_evaluator *e, const mfa_lanes *lanes, size_t first,           \
                           size_t end) {                                                           \
    evaluate(p, e, lanes, first, end);                                                             \
  }                                                                                                \
  static void solve_##p(const mfa_evaluator *e, const mfa_lanes *lanes, size_t first,              \
                        size_t end) {                                                              \
    solve(p, e, lanes, first, end);                                                                \
  }
#define DEFINE(p)                                                                                  \
  DEFINE_POINTS(p)                                                                                 \
  static void multiply_##p(const mfa_bezier_forms fields[2], const mfa_metric *metric,             \
                           double *h) {                                                            \
    multiply(p, fields, metric, h);                                                                \
  }
DEFINE_POINTS(0)
MFA_EACH_DEGREE(DEFINE)

#if !defined(LABEL_KERNELS)
#define LABEL_KERNELS NULL, NULL, NULL
#endif
#define LIST(p) {evaluate_##p, solve_##p, multiply_##p, LABEL_KERNELS},
#define MFA_DEFINE_FEATURE_KERNELS(name)                                                           \
  const mfa_feature_kernels MFA_TABLE(name)[MFA_MAX_DEGREE + 1] = {                                \
      {.evaluate = evaluate_0, .solve = solve_0}, MFA_EACH_DEGREE(LIST)}
