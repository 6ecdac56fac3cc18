/* Bounds a feature's labels on boxes, a vector's width at a time. A feature with labels includes
 * this before point.h, and must have defined `enclose`; zero/rules.h says what that is. */
#pragma once

#include "kernels/form.h"

#include <math.h>

enum { LABEL_DERIVATIVES = DERIVATIVES + 1 };
/* Of a box's size. Splitting it in four would leave about two parts of half its size. */
#define SHRUNK 0.4
/* In spans. A larger box that will not shrink is not asked whether rounding error is the cause. */
#define MAY_BE_ROUNDOFF 2e-4
/* In spans. The centre of such a box is far nearer still to the change. */
#define LOCATED 1e-8
/* A box around a solved point: its forms have slopes, and no error but their rounding error. */
#define POINT_RADIUS 1e-12

#define DEFINE_FIELD(p)                                                                            \
  static void enclose_field_##p(const double *power, const double *roundoff, const vec centre[2],  \
                                const vec radius[2], form *field) {                                \
    if ((p) >= LABEL_DERIVATIVES)                                                                  \
      enclose_field(p, LABEL_DERIVATIVES, false, power, roundoff, centre, radius, field);          \
  }
MFA_EACH_DEGREE(DEFINE_FIELD)
#define LIST_FIELD(p) enclose_field_##p,

/* Whatever the caller does not use is optimised away. */
INLINE enclosed enclose_at(const mfa_evaluator *e, const mfa_enclosure *span, const vec centre[2],
                           const vec radius[2]) {
  static void (*const by_degree[])(const double *, const double *, const vec *, const vec *,
                                   form *) = {
    NULL,
    MFA_EACH_DEGREE(LIST_FIELD)
  };
  form field[2][MFA_JET_SIZE];
  UNROLL
  for (int which = 0; which < FIELD_COUNT; which++)
    by_degree[span->degree](e->power[which], span->roundoff[which], centre, radius, field[which]);
  return enclose(e, (box_vector){span, centre, radius}, field[0], field[1]);
}

INLINE mask excludes_zero(form a) { return less(swing(a), vabs(a.mid)); }

/* Shrinks an interval to where abs(mid + slope t) can be within `reach`. */
INLINE void confine(vec mid, vec slope, vec reach, vec *low, vec *high) {
  const mask binds = less(reach, vabs(mid) + vabs(slope)) & less(splat(DBL_MIN), vabs(slope));
  const vec inverse = 1 / choose(binds, slope, splat(1));
  const vec at = -mid * inverse, by = reach * vabs(inverse);
  *low = choose(binds, vmax(*low, at - by), *low);
  *high = choose(binds, vmin(*high, at + by), *high);
}

/* Whether the pair's errors on boxes are less than twice those at their centres. */
static unsigned is_roundoff(const mfa_evaluator *e, const mfa_enclosure *span, int label,
                            const vec centre[2], const vec error[2]) {
  const enclosed all = enclose_at(e, span, centre, (vec[]){splat(0), splat(0)});
  return mask_bits(less(error[0], 2 * all.pair[label][0].error) &
                   less(error[1], 2 * all.pair[label][1].error));
}

/* A box can also shrink to a sliver at its own side, with no zero in it. That gets another look. */
INLINE mask is_located(vec radius, vec low, vec high) {
  const vec half = (high - low) / 2;
  return at_most(radius * half, splat(LOCATED)) &
         (at_most(radius, splat(2 * LOCATED)) | less(vabs(high + low) / 2 + 2 * half, splat(1)));
}

/* Of all combinations of the pair, those that best exclude a zero are the two functions themselves,
 * and the two that vary along one axis only. Those two make a step of interval Newton. */
INLINE void narrow_label(const mfa_evaluator *e, box_vector on, const enclosed *all, int label,
                         unsigned open, size_t to, mfa_narrowed *found) {
  const form a = all->pair[label][0], b = all->pair[label][1];
  open &= ~mask_bits(excludes_zero(a) | excludes_zero(b) | excludes_zero(all->also[label]));
  if (!open)
    return;
  const vec area = a.x * b.y - a.y * b.x, *centre = on.centre, *radius = on.radius;
  vec size = {0};
  unsigned located = ~0U;
  UNROLL
  for (int axis = 0; axis < 2; axis++) {
    const vec of_a = axis ? -b.x : b.y, of_b = axis ? a.x : -a.y;
    const vec mid = of_a * a.mid + of_b * b.mid,
              reach = vabs(of_a) * a.error + vabs(of_b) * b.error;
    vec low = splat(-1), high = splat(1);
    confine(mid, area, reach, &low, &high);
    confine(all->h.mid, axis ? all->h.y : all->h.x, all->h.error + vabs(axis ? all->h.x : all->h.y),
            &low, &high);
    open &= ~mask_bits(less(high, low) | less(reach + vabs(area), vabs(mid)));
    located &= mask_bits(is_located(radius[axis], low, high));
    const vec half = radius[axis] * (high - low) / 2;
    store(found->centre[axis] + to, centre[axis] + radius[axis] * (high + low) / 2);
    store(found->radius[axis] + to, half);
    size = vmax(size, half);
  }
  const unsigned shrunk = mask_bits(less(size, SHRUNK * vmax(radius[0], radius[1])));
  unsigned stuck = open & ~shrunk & mask_bits(less(size, splat(MAY_BE_ROUNDOFF)));
  if (stuck)
    stuck &= is_roundoff(e, on.span, label, centre, (vec[]){a.error, b.error});
  found->left |= (uint64_t)open << to;
  found->shrunk |= (uint64_t)shrunk << to;
  found->settled |= (uint64_t)(stuck | located) << to;
}

/* The labels share their terms, so one enclosure of a box serves both. */
static void narrow(const mfa_evaluator *e, const mfa_enclosure *span, const mfa_boxes *boxes,
                   size_t first, size_t end, mfa_narrowed found[2]) {
  for (int label = 0; label < SEARCHED_LABELS; label++)
    found[label].left = found[label].shrunk = found[label].settled = 0;
  for (size_t at = first; at < end; at += WIDTH) {
    const int used = (int)(end - at);
    const vec centre[2] = {load_used(boxes->centre[0] + at, used),
                           load_used(boxes->centre[1] + at, used)};
    const vec radius[2] = {load_used(boxes->radius[0] + at, used),
                           load_used(boxes->radius[1] + at, used)};
    const enclosed all = enclose_at(e, span, centre, radius);
    const unsigned on_curve = mask_bits(below(0, used)) & ~mask_bits(excludes_zero(all.h));
    UNROLL
    for (int label = 0; label < SEARCHED_LABELS; label++)
      narrow_label(e, (box_vector){span, centre, radius}, &all, label,
                   on_curve & bits_of_bytes(boxes->labels + at, label), at - first, &found[label]);
  }
}

/* The true curve is within (abs(h) + its rounding error) / slope of the point along either axis,
 * and the label may change by its own slope times that on the way. */
static void classify(const mfa_evaluator *e, const mfa_enclosure *span, const mfa_lanes *lanes,
                     size_t first, size_t end) {
  for (size_t at = first; at < end; at += WIDTH) {
    const int used = end - at < WIDTH ? (int)(end - at) : WIDTH;
    const vec centre[2] = {load_used(lanes->x + at, used), load_used(lanes->y + at, used)};
    const enclosed all =
        enclose_at(e, span, centre, (vec[]){splat(POINT_RADIUS), splat(POINT_RADIUS)});
    const vec off = vabs(all.h.mid) + all.h.error;
    UNROLL
    for (int k = 0; k < 2; k++) {
      const form label = all.label[k];
      const vec spare = vabs(label.mid) - label.error;
      const mask sure = less(vabs(label.x) * off, spare * vabs(all.h.x)) |
                        less(vabs(label.y) * off, spare * vabs(all.h.y));
      store(lanes->label[k] + at, choose(sure, label.mid, splat(0)));
    }
  }
}

/* Each lane takes a quarter of the span. */
static mfa_interval range(const mfa_evaluator *e, const mfa_enclosure *span) {
  static const double x[MFA_MAX_WIDTH] = {0.25, 0.75, 0.25, 0.75, 0.25, 0.75, 0.25, 0.75};
  static const double y[MFA_MAX_WIDTH] = {0.25, 0.25, 0.75, 0.75, 0.25, 0.25, 0.75, 0.75};
  vec low = splat(INFINITY), high = -low;
  for (int at = 0; at < 4; at += WIDTH) {
    const form h =
        enclose_at(e, span, (vec[]){load(x + at), load(y + at)}, (vec[]){splat(0.25), splat(0.25)})
            .h;
    low = vmin(low, h.mid - swing(h)), high = vmax(high, h.mid + swing(h));
  }
  return (mfa_interval){least(low), greatest(high)};
}

#define LABEL_KERNELS narrow, classify, range
