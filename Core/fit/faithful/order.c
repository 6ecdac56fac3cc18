/* The guard's check that the spline turns only where the samples do. */
#include "base/numeric.h"
#include "fit/faithful/guard.h"

/* A step of the net keeps at least this share of the plain net's, so that its sign is certain. */
#define LEAST_STEP 1e-3
/* Two neighbours whose order is lost may each come this share of their step towards the other. */
#define APPROACH 0.45

/* Whether the step from a control point to the next goes against `sign`, or is too small. */
static bool is_out_of_order(const mfa_draft *draft, size_t n, size_t next, double sign) {
  return sign * (draft->control[next] - draft->control[n]) <
         LEAST_STEP * sign * (draft->plain[next] - draft->plain[n]);
}

enum { RISES = 1, FALLS = 2, TURNS = RISES | FALLS, BITS_PER_AXIS = 2 };

void mfa_find_trends(const mfa_checking *c, size_t j) {
  const size_t width = c->draft->count[0], up = j + 1 < c->draft->count[1] ? width : 0;
  const double *plain = c->draft->plain + j * width;
  for (size_t i = 0; i < width; i++) {
    const double u = plain[i + (i + 1 < width)] - plain[i], v = plain[i + up] - plain[i];
    c->trend[j * width + i] = (uint8_t)((u > 0) * RISES | (u < 0) * FALLS |
                                        ((v > 0) * RISES | (v < 0) * FALLS) << BITS_PER_AXIS);
  }
}

/* Only a step that none around it opposes can be at fault. */
bool mfa_may_be_out_of_order(const mfa_checking *c, size_t i, size_t j) {
  const mfa_draft *draft = c->draft;
  const size_t width = draft->count[0], n = j * width + i;
  const size_t next[2] = {n + (i + 1 < width), n + (j + 1 < draft->count[1] ? width : 0)};
  unsigned seen = 0;
  for (size_t m = n - (j > 0 ? width : 0); m <= next[1]; m += width)
    seen |= (unsigned)(c->trend[m - (i > 0)] | c->trend[m] | c->trend[m + (next[0] - n)]);
  for (int axis = 0; axis < 2; axis++, seen >>= BITS_PER_AXIS)
    if ((!(seen & FALLS) && is_out_of_order(draft, n, next[axis], 1)) ||
        (!(seen & RISES) && is_out_of_order(draft, n, next[axis], -1)))
      return true;
  return false;
}

/* A block of the net, by its first and last control points. */
typedef struct block {
  size_t from[2], to[2];
} block;

typedef struct steps {
  double low, high, size; /* the least, the greatest, and the sum of their sizes */
} steps;

static steps steps_in(const mfa_draft *draft, block b, int axis) {
  const double *net = draft->plain;
  const size_t step = axis ? draft->count[0] : 1;
  steps s = {INFINITY, -INFINITY, 0};
  b.to[axis]--;
  for (size_t j = b.from[1]; j <= b.to[1]; j++)
    for (size_t n = j * draft->count[0] + b.from[0]; n <= j * draft->count[0] + b.to[0]; n++) {
      const double d = net[n + step] - net[n];
      s = (steps){mfa_min(s.low, d), mfa_max(s.high, d), s.size + fabs(d)};
    }
  return s;
}

static bool is_in_order(const mfa_draft *draft, block b, int axis) {
  const size_t step = axis ? draft->count[0] : 1, first = b.from[1] * draft->count[0] + b.from[0];
  const double *net = draft->control, sign = net[first + step] > net[first] ? 1 : -1;
  b.to[axis]--;
  for (size_t j = b.from[1]; j <= b.to[1]; j++)
    for (size_t n = j * draft->count[0] + b.from[0]; n <= j * draft->count[0] + b.to[0]; n++)
      if (sign * (net[n + step] - net[n]) <=
          LEAST_STEP * fabs(draft->plain[n + step] - draft->plain[n]))
        return false;
  return true;
}

static bool restore_order(const mfa_draft *draft, block b, int axis, double sign,
                          mfa_findings *found) {
  const size_t step = axis ? draft->count[0] : 1;
  b.to[axis]--;
  for (size_t j = b.from[1]; j <= b.to[1]; j++)
    for (size_t n = j * draft->count[0] + b.from[0]; n <= j * draft->count[0] + b.to[0]; n++) {
      if (!is_out_of_order(draft, n, n + step, sign))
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

/* A quick test that spares most rough spans. It reads only steps that lie within the block. */
static bool turns_both_ways(const mfa_checking *c, block b) {
  unsigned seen = 0;
  for (size_t j = b.from[1]; j < b.to[1]; j++)
    for (size_t i = b.from[0]; i < b.to[0]; i++)
      seen |= c->trend[j * c->draft->count[0] + i];
  return seen == (TURNS | TURNS << BITS_PER_AXIS);
}

/* A span whose control values are in order along an axis has no critical point. That is asked of
 * the steeper axis, if the samples are in order along it. They must be so a little further out too,
 * or a smooth field would be bent beside its true critical points. */
bool mfa_check_order(const mfa_checking *c, const size_t span[2], mfa_findings *found) {
  const mfa_draft *draft = c->draft;
  block own, around;
  for (int a = 0; a < 2; a++) {
    own.from[a] = span[a];
    own.to[a] = own.from[a] + c->degree[a];
    around.from[a] = own.from[a] - (own.from[a] > 0);
    around.to[a] = mfa_min_size(own.to[a] + 1, draft->count[a] - 1);
  }
  if (turns_both_ways(c, around) || is_in_order(draft, own, 0) || is_in_order(draft, own, 1))
    return true;
  const steps plain[2] = {steps_in(draft, around, 0), steps_in(draft, around, 1)};
  const int axis = plain[1].size > plain[0].size;
  return plain[axis].size == 0 || (plain[axis].low < 0 && plain[axis].high > 0) ||
         restore_order(draft, own, axis, plain[axis].high > 0 ? 1 : -1, found);
}
