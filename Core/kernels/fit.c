/* The faithful fit along one axis, for a vector of lines at a time. */
#include "base/numeric.h"
#include "kernels/kernels.h"
#include "kernels/simd.h"

/* Fifth differences over second or third ones. A step, a kink or a smooth landing on a plateau
 * gives 1 or more; a sine wave of 11 samples gives the first figure, one of 7 the second. */
#define FULL_TRUST 0.35
#define NO_TRUST 0.7
/* This much of the slope counts as curvature, so that rounding alone does not make a line rough. */
#define SLOPE_SHARE 1e-6
/* Of the smaller step to a neighbour. Below a half, neighbours that approach keep their order. */
#define STEP_ROOM 0.45
/* At a crest there is no order to keep, and a zigzag needs about this many of its steps. */
#define CREST_ROOM 3.0
/* Of the neighbours' second differences. On a convex slope, those are below the step itself. */
#define BEND_ROOM 0.9
/* Of one term of the correction to the one before. The shortest wave has this. */
#define MOST_RATIO 0.8

typedef struct line {
  /* derivative[r][k]: the r-th, from samples first + k to first + k + r */
  vec derivative[MFA_DOUBT_ORDER + 1][MFA_MAX_RUN_SAMPLES];
  size_t first, last; /* the first that it holds, and the last of the whole axis */
  size_t top;         /* the highest order that the axis has samples for */
} line;

INLINE vec at(const line *l, size_t order, size_t k) { return l->derivative[order][k - l->first]; }
INLINE vec vclamp(vec x, vec low, vec high) { return vmin(vmax(x, low), high); }
INLINE vec minmod(vec a, vec b) { return vmax(vmin(a, b), vmin(vmax(a, b), splat(0))); }

INLINE vec plain_value(const line *l, const mfa_rule *rule) {
  const vec f = at(l, 0, rule->base);
  return rule->part > 0 ? f + rule->part * (at(l, 0, rule->base + 1) - f) : f;
}

/* The weights sum to 1. They act on differences, so that a plateau gives exactly 0. */
INLINE vec weigh(const line *l, size_t first, size_t size, const double *weight, vec near) {
  vec sum = splat(0);
  for (size_t k = 0; k < size; k++)
    sum += weight[k] * (at(l, 0, first + k) - near);
  return sum;
}

INLINE vec trust_at(const line *l, const mfa_rule *rule, const vec bend[3]) {
  const size_t c = rule->centre;
  const double h = rule->spacing;
  vec doubt = splat(0), size = vabs(at(l, 2, c - 1));
  for (size_t k = rule->first; k + l->top < rule->first + rule->size; k++)
    doubt = vmax(doubt, vabs(at(l, l->top, k)));
  for (size_t r = 2; r < l->top; r++)
    doubt *= h;
  if (l->top > 3)
    size = vmax(size, h * vmin(vabs(at(l, 3, c - 1 - (c > 1))),
                               vabs(at(l, 3, c - 1 - (c + 1 == l->last)))));
  const vec left = vabs(at(l, 1, c - 1)), right = vabs(at(l, 1, c));
  size += SLOPE_SHARE / h * vmin(left, right);
  /* The edge of a plateau is never smooth, even if a polynomial happens to go through it. */
  size = choose(less(splat(0), vmin(left + vabs(bend[0]), right + vabs(bend[2]))), size, splat(0));
  const vec share =
      (NO_TRUST * size - doubt) / vmax((NO_TRUST - FULL_TRUST) * size, splat(DBL_MIN));
  return vclamp(share, splat(0), splat(1));
}

/* The correction is a series in second differences, which diverges on a steep tail. Its first two
 * terms, continued as a geometric series, are right for any exponential and any sine wave. This is
 * what the terms after the first add. It vanishes with the first, so a step does not act from afar.
 */
INLINE vec later_terms(const mfa_rule *rule, const vec bend[3]) {
  const double ratio = rule->bending / mfa_square(rule->spacing);
  const vec first = rule->bending * bend[1], size = vabs(first);
  const vec second = rule->bending * ratio * (bend[0] - 2 * bend[1] + bend[2]);
  const mask agree = less(splat(0), vabs(minmod(first, second)));
  const vec next = choose(agree, vmin(vabs(second), MOST_RATIO * size), -vabs(second));
  return first * (next / vmax(size - next, splat(DBL_MIN)));
}

/* Keeps a correction from ringing. `before` and `after` are the steps to the neighbours. */
INLINE vec limit(const mfa_rule *rule, vec correction, vec before, vec after, const vec bend[3],
                 bool near_border) {
  const vec zero = splat(0), step = vmin(vabs(before), vabs(after));
  const vec crest = CREST_ROOM * minmod(-before, -after);
  vec convex = -BEND_ROOM * rule->spacing * rule->gap * minmod(minmod(bend[0], bend[2]), bend[1]);
  if (near_border) /* the second differences are then those of samples further in */
    convex = vclamp(convex, BEND_ROOM * vmin(vmin(before, after), zero),
                    BEND_ROOM * vmax(vmax(before, after), zero));
  return vclamp(correction, vmin(-STEP_ROOM * step, vmin(crest, convex)),
                vmax(STEP_ROOM * step, vmax(crest, convex)));
}

INLINE void correct_one(const line *l, const mfa_rule *rule, double *control, double *trusted) {
  const vec plain = plain_value(l, rule);
  /* Second derivatives at three samples: about the centre, or as nearly so as the border allows. */
  const size_t c = rule->centre, middle = mfa_min_size(c + (c == 1), l->last - 2 + (l->last < 4));
  const vec bend[3] = {at(l, 2, middle - 1 - (middle > 1)), at(l, 2, middle - 1),
                       at(l, 2, middle - (middle + 1 == l->last))};
  const vec cautious =
      limit(rule, weigh(l, c - 1, 3, rule->quadratic, plain) + later_terms(rule, bend),
            plain_value(l, rule - 1) - plain, plain_value(l, rule + 1) - plain, bend, middle != c);
  const vec trust = trust_at(l, rule, bend);
  const vec sure = trust * weigh(l, rule->first, rule->size, rule->weight, plain);
  store(control, plain + (sure + (1 - trust) * cautious));
  store(trusted, load(trusted) + sure);
}

static void correct(const mfa_rules *rules, size_t from, size_t to, mfa_bundle samples, size_t end,
                    mfa_bundle control, mfa_bundle trusted) {
  line l;
  l.first = samples.first;
  l.last = rules->sample_count - 1;
  l.top = mfa_min_size(MFA_DOUBT_ORDER, l.last);
  const size_t count = end - l.first;
  for (size_t lane = 0; lane < MFA_MAX_WIDTH; lane += WIDTH) {
    for (size_t k = 0; k < count; k++)
      l.derivative[0][k] = load(samples.at + k * samples.stride + lane);
    for (size_t r = 1; r <= l.top; r++)
      for (size_t k = 0; k + r < count; k++)
        l.derivative[r][k] = (l.derivative[r - 1][k + 1] - l.derivative[r - 1][k]) *
                             rules->per_length[l.first + k][r - 1];
    for (size_t i = from; i < to; i++) {
      double *out = control.at + (i - control.first) * control.stride + lane;
      if (rules->at[i].size == 0)
        store(out, plain_value(&l, &rules->at[i]));
      else
        correct_one(&l, &rules->at[i], out,
                    trusted.at + (i - trusted.first) * trusted.stride + lane);
    }
  }
}

/* An upper bound on a layer of the spline less the ceiling, from the bounds on each basis function.
 */
INLINE vec bound_layer(const mfa_screening *s, const size_t degree[3], const double *control,
                       size_t span, vec ceiling) {
  vec sum = splat(0), hull[2][MFA_MAX_ORDER];
  for (size_t i = 0; i <= degree[0]; i++)
    for (int end = 0; end < 2; end++)
      hull[end][i] = load(s->hull_u[end] + span + i * s->hull_stride[0]);
  for (size_t j = 0; j <= degree[1]; j++) {
    vec row = splat(0);
    for (size_t i = 0; i <= degree[0]; i++) {
      const vec above = s->sign * load(control + j * s->stride + span + i) - ceiling;
      row += vmax(above * hull[0][i], above * hull[1][i]);
    }
    sum +=
        vmax(row * s->hull_v[0][j * s->hull_stride[1]], row * s->hull_v[1][j * s->hull_stride[1]]);
  }
  return sum;
}

INLINE vec bound_above(const mfa_screening *s, const size_t degree[3], size_t span, vec ceiling) {
  vec sum = splat(0);
  for (size_t k = 0; k <= degree[2]; k++) {
    const vec layer = bound_layer(s, degree, s->control + k * s->layer, span, ceiling);
    sum += vmax(layer * s->hull_w[0][k * s->hull_stride[2]],
                layer * s->hull_w[1][k * s->hull_stride[2]]);
  }
  return sum;
}

/* Over the rows and layers of a vector of columns: the highest value that is above its bound, and
 * the highest bound that has one above it. */
INLINE void find_peaks(const mfa_screening *s, const size_t degree[3], size_t column, double *peaks,
                       double *bounds) {
  const vec none = splat(-INFINITY);
  vec peak = none, highest = none;
  for (size_t k = 0; k <= degree[2]; k++)
    for (size_t j = 0, n = k * s->layer + column; j <= degree[1]; j++, n += s->stride) {
      const vec value = s->sign * load(s->control + n), bound = load(s->bound + n);
      peak = vmax(peak, choose(less(bound, value), value, none));
      highest = vmax(highest, choose(less(bound, value), bound, none));
    }
  store(peaks, peak);
  store(bounds, highest);
}

INLINE void screen_vector(const mfa_screening *s, const size_t degree[3], size_t span,
                          const double *column_peaks, const double *column_bounds, double *ceilings,
                          double *peaks) {
  const vec none = splat(-INFINITY);
  vec ceiling = none, peak = none;
  for (size_t k = degree[2] / 2; k <= (degree[2] + 1) / 2; k++)
    for (size_t j = degree[1] / 2; j <= (degree[1] + 1) / 2; j++)
      for (size_t i = degree[0] / 2; i <= (degree[0] + 1) / 2; i++)
        ceiling = vmax(ceiling, load(s->bound + k * s->layer + j * s->stride + span + i));
  for (size_t i = 0; i <= degree[0]; i++) {
    peak = vmax(peak, load(column_peaks + i));
    ceiling = vmax(ceiling, load(column_bounds + i));
  }
  const mask open = less(ceiling, peak);
  store(ceilings, ceiling);
  store(peaks,
        any(open) ? choose(open & less(splat(0), bound_above(s, degree, span, ceiling)), peak, none)
                  : none);
}

INLINE void screen_as(const mfa_screening *s, const size_t degree[3], mfa_screened *out) {
  double columns[MFA_SCREENED_RUNS][2][2 * MFA_MAX_WIDTH];
  for (size_t r = 0; r < out->count; r++)
    for (size_t i = 0; i < MFA_MAX_WIDTH + degree[0]; i += WIDTH) {
      const size_t from = mfa_min_size(i, MFA_MAX_WIDTH + degree[0] - WIDTH);
      find_peaks(s, degree, out->first[r] + from, columns[r][0] + from, columns[r][1] + from);
    }
  for (size_t r = 0; r < out->count; r++)
    for (size_t i = 0; i < MFA_MAX_WIDTH; i += WIDTH)
      screen_vector(s, degree, out->first[r] + i, columns[r][0] + i, columns[r][1] + i,
                    out->ceiling[r] + i, out->peak[r] + i);
}

static void screen(const mfa_screening *given, mfa_screened *out) {
  const mfa_screening s = *given;
  if (mfa_has_usual_degrees((int)s.degree[0], (int)s.degree[1], (int)s.degree[2]))
    screen_as(&s, (size_t[]){MFA_USUAL_DEGREE, MFA_USUAL_DEGREE, 0}, out);
  else
    screen_as(&s, s.degree, out);
}

const mfa_fit_kernels MFA_TABLE(fit) = {screen, correct};
