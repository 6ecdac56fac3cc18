/* The limiter's check that the spline turns only where the samples do. */
#include "base/numeric.h"
#include "fit/faithful/limiter.h"

#include <string.h>

/* A step of the net keeps at least this share of the plain net's, so that its sign is certain. */
#define LEAST_STEP 1e-3
/* Two neighbours whose order is lost may each come this share of their step towards the other. */
#define APPROACH 0.45

MFA_WIDE_WHERE_POSSIBLE static void add_trends(const mfa_draft *draft, size_t start, size_t end,
                                               int axis, uint8_t *restrict trend) {
  const size_t next = mfa_stride(draft->count, axis);
  const double *plain = draft->plain;
  const uint8_t rises = mfa_trend_along(axis, MFA_RISES), falls = mfa_trend_along(axis, MFA_FALLS);
  for (size_t n = start; n < end; n++)
    trend[n] |= (plain[n + next] > plain[n] ? rises : 0) | (plain[n + next] < plain[n] ? falls : 0);
}

/* A step is out of order if it goes against a trend, or is too small. */
MFA_WIDE_WHERE_POSSIBLE static void compare_steps(const mfa_draft *draft, size_t start, size_t end,
                                                  int axis, uint8_t *restrict fault,
                                                  uint8_t *restrict lapse) {
  const size_t next = mfa_stride(draft->count, axis);
  const double *control = draft->control, *plain = draft->plain;
  const uint8_t rises = mfa_trend_along(axis, MFA_RISES), falls = mfa_trend_along(axis, MFA_FALLS);
  for (size_t n = start; n < end; n++) {
    const double step = control[n + next] - control[n],
                 least = LEAST_STEP * (plain[n + next] - plain[n]);
    fault[n] |= (step < least ? falls : 0) | (step > least ? rises : 0);
    lapse[n] |= (step <= fabs(least) ? rises : 0) | (-step <= fabs(least) ? falls : 0);
  }
}

/* Of a run of control points along u, those that have a step along an axis. They come first. */
static size_t with_steps(const mfa_draft *draft, const size_t first[3], size_t count, int axis) {
  const size_t last = axis ? first[axis] : first[0] + count - 1;
  return last + 1 < draft->count[axis] ? count : axis ? 0 : count - 1;
}

void mfa_find_trends(const mfa_checking *c, size_t j, size_t layer) {
  const size_t first[3] = {0, j, layer}, start = mfa_join_index(first, c->draft->count),
               count = c->draft->count[0];
  memset(c->trend + start, 0, count);
  for (int a = 0; a < mfa_draft_dimension(c->draft); a++)
    add_trends(c->draft, start, start + with_steps(c->draft, first, count, a), a, c->trend);
}

void mfa_find_faults(const mfa_checking *c, const size_t first[3], size_t count) {
  const size_t start = mfa_join_index(first, c->draft->count);
  memset(c->fault + start, 0, count);
  memset(c->lapse + start, 0, count);
  for (int a = 0; a < mfa_draft_dimension(c->draft); a++)
    compare_steps(c->draft, start, start + with_steps(c->draft, first, count, a), a, c->fault,
                  c->lapse);
}

/* A block of the net, by its first and last control points. */
typedef struct block {
  size_t from[3], to[3];
} block;

/* Runs a statement for each control point n of a block. */
#define EACH_POINT(count, b)                                                                       \
  for (size_t z = (b).from[2]; z <= (b).to[2]; z++)                                                \
    for (size_t row = z * (count)[1] + (b).from[1]; row <= z * (count)[1] + (b).to[1]; row++)      \
      for (size_t n = row * (count)[0] + (b).from[0]; n <= row * (count)[0] + (b).to[0]; n++)

typedef struct steps {
  double low, high, size; /* the least, the greatest, and the sum of their sizes */
} steps;

static steps steps_in(const mfa_draft *draft, block b, int axis) {
  const double *net = draft->plain;
  const size_t step = mfa_stride(draft->count, axis);
  steps s = {INFINITY, -INFINITY, 0};
  b.to[axis]--;
  EACH_POINT (draft->count, b) {
    const double d = net[n + step] - net[n];
    s = (steps){mfa_min(s.low, d), mfa_max(s.high, d), s.size + fabs(d)};
  }
  return s;
}

static bool restore_order(const mfa_checking *c, block b, int axis, double sign,
                          mfa_findings *found) {
  const mfa_draft *draft = c->draft;
  const uint8_t against = mfa_trend_along(axis, sign > 0 ? MFA_FALLS : MFA_RISES);
  const size_t step = mfa_stride(draft->count, axis);
  b.to[axis]--;
  EACH_POINT (draft->count, b) {
    if (!(c->fault[n] & against))
      continue;
    const double room = APPROACH * (draft->plain[n + step] - draft->plain[n]);
    const double first = draft->plain[n] + room, second = draft->plain[n + step] - room;
    if ((sign * (draft->control[n] - first) > 0 && !MFA_PUSH(*found, (mfa_finding){n, first})) ||
        (sign * (second - draft->control[n + step]) > 0 &&
         !MFA_PUSH(*found, (mfa_finding){n + step, second})))
      return false;
  }
  return true;
}

/* Order is asked of the steepest axis, if the samples are in order along it. They must be so a
 * little further out too, or a smooth field would be bent beside its true critical points. */
bool mfa_check_order(const mfa_checking *c, const size_t span[3], mfa_findings *found) {
  const mfa_draft *draft = c->draft;
  const int dimension = mfa_draft_dimension(draft);
  block own, around;
  for (int a = 0; a < 3; a++) {
    own.from[a] = span[a];
    own.to[a] = own.from[a] + c->degree[a];
    around.from[a] = own.from[a] - (own.from[a] > 0);
    around.to[a] = mfa_min_size(own.to[a] + 1, draft->count[a] - 1);
  }
  steps steepest = {0};
  int axis = 0;
  for (int a = 0; a < dimension; a++) {
    const steps plain = steps_in(draft, around, a);
    if (plain.size > steepest.size)
      steepest = plain, axis = a;
  }
  return steepest.size == 0 || (steepest.low < 0 && steepest.high > 0) ||
         restore_order(c, own, axis, steepest.high > 0 ? 1 : -1, found);
}
