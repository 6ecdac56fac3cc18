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
INLINE vec advance(const mfa_lanes *lanes, size_t at, int used, vec x, vec y, const sample *s,
                   double limit) {
  const vec dx = load_used(lanes->dx + at, used), dy = load_used(lanes->dy + at, used);
  const vec zero = splat(0);
  const vec low = choose(at_most(s->h, zero), zero, load_used(lanes->low + at, used));
  const vec high = choose(at_most(zero, s->h), zero, load_used(lanes->high + at, used));
  vec step = -s->h / (s->hx * dx + s->hy * dy);
  step = choose(at_most(low, step) & at_most(step, high), step, (low + high) / 2);
  const vec length = vabs(step);
  step = choose(less(splat(limit), length), step, zero);
  store(lanes->x + at, x + step * dx);
  store(lanes->y + at, y + step * dy);
  store(lanes->low + at, low - step);
  store(lanes->high + at, high - step);
  return length;
}

/* The early steps need no labels. They are taken in sweeps over up to 64 vectors, so that the
 * processor can overlap their long dependency chains. */
INLINE void approach(int p, const mfa_evaluator *e, const mfa_lanes *lanes, size_t first,
                     size_t end) {
  const size_t vectors = (end - first + WIDTH - 1) / WIDTH;
  uint64_t open = vectors < 64 ? (UINT64_C(1) << vectors) - 1 : UINT64_MAX;
  for (int sweep = 0; open && sweep < MAX_SWEEPS; sweep++)
    for (uint64_t left = open; left; left &= left - 1) {
      const int index = __builtin_ctzll(left);
      const size_t at = first + (size_t)index * WIDTH;
      const int used = end - at < WIDTH ? (int)(end - at) : WIDTH;
      const vec x = load_used(lanes->x + at, used), y = load_used(lanes->y + at, used);
      const sample s = sample_at(p, e, x, y, used);
      open ^= (uint64_t)!any(less(splat(NEARLY_CONVERGED), advance(lanes, at, used, x, y, &s, 0)))
              << index;
    }
}

INLINE void solve(int p, const mfa_evaluator *e, const mfa_lanes *given, size_t first, size_t end) {
  const mfa_lanes lanes = *given;
  for (size_t at = first; at < end && end - first > WIDTH; at += (size_t)64 * WIDTH)
    approach(p, e, &lanes, at, end);
  for (size_t at = first; at < end; at += WIDTH) {
    const int used = end - at < WIDTH ? (int)(end - at) : WIDTH;
    double limit = CONVERGED;
    for (int iteration = 0;; iteration++) {
      const vec x = load_used(lanes.x + at, used), y = load_used(lanes.y + at, used);
      const sample s = sample_at(p, e, x, y, used);
      store_sample(&lanes, at, &s);
      if (iteration == MAX_ITERATIONS ||
          !any(less(splat(limit), advance(&lanes, at, used, x, y, &s, limit))))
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
