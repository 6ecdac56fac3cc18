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

static unsigned trend_of(double step) { return (step > 0) * RISES | (step < 0) * FALLS; }

void mfa_find_trends(const mfa_checking *c, size_t j, size_t layer) {
  const size_t *count = c->draft->count, width = count[0], start = (layer * count[1] + j) * width;
  const size_t up = j + 1 < count[1] ? width : 0,
               over = layer + 1 < count[2] ? width * count[1] : 0;
  const double *plain = c->draft->plain + start;
  for (size_t i = 0; i < width; i++)
    c->trend[start + i] = (uint8_t)(trend_of(plain[i + (i + 1 < width)] - plain[i]) |
                                    trend_of(plain[i + up] - plain[i]) << BITS_PER_AXIS |
                                    trend_of(plain[i + over] - plain[i]) << 2 * BITS_PER_AXIS);
}

/* Only a step that none around it opposes can be at fault. */
bool mfa_may_be_out_of_order(const mfa_checking *c, const size_t at[3]) {
  const mfa_draft *draft = c->draft;
  const size_t n = mfa_join_index(at, draft->count);
  size_t back[3], on[3];
  unsigned faults = 0, seen = 0; /* the trends that would excuse each fault, and those around */
  for (int a = 0; a < 3; a++) {
    back[a] = at[a] > 0 ? mfa_stride(draft->count, a) : 0;
    on[a] = at[a] + 1 < draft->count[a] ? mfa_stride(draft->count, a) : 0;
    if (on[a])
      faults |= (unsigned)(is_out_of_order(draft, n, n + on[a], 1) * FALLS |
                           is_out_of_order(draft, n, n + on[a], -1) * RISES)
                << a * BITS_PER_AXIS;
  }
  faults &= ~(unsigned)c->trend[n];
  for (size_t layer = n - back[2]; faults && layer <= n + on[2];
       layer += mfa_stride(draft->count, 2))
    for (size_t m = layer - back[1]; m <= layer + on[1]; m += draft->count[0])
      seen |= (unsigned)(c->trend[m - back[0]] | c->trend[m] | c->trend[m + on[0]]);
  return faults & ~seen;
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

static bool is_in_order(const mfa_draft *draft, block b, int axis) {
  const size_t step = mfa_stride(draft->count, axis), first = mfa_join_index(b.from, draft->count);
  const double *net = draft->control, sign = net[first + step] > net[first] ? 1 : -1;
  b.to[axis]--;
  EACH_POINT (draft->count, b) {
    if (sign * (net[n + step] - net[n]) <=
        LEAST_STEP * fabs(draft->plain[n + step] - draft->plain[n]))
      return false;
  }
  return true;
}

static bool restore_order(const mfa_draft *draft, block b, int axis, double sign,
                          mfa_findings *found) {
  const size_t step = mfa_stride(draft->count, axis);
  b.to[axis]--;
  EACH_POINT (draft->count, b) {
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
  unsigned seen = 0, all = 0;
  for (int a = 0; a < mfa_draft_dimension(c->draft); a++) {
    all |= (unsigned)TURNS << a * BITS_PER_AXIS;
    b.to[a]--;
  }
  EACH_POINT (c->draft->count, b) {
    seen |= c->trend[n];
  }
  return seen == all;
}

/* A span whose control values are in order along an axis has no critical point. That is asked of
 * the steepest axis, if the samples are in order along it. They must be so a little further out
 * too, or a smooth field would be bent beside its true critical points. */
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
  bool spared = turns_both_ways(c, around);
  for (int a = 0; a < dimension; a++)
    spared = spared || is_in_order(draft, own, a);
  steps steepest = {0};
  int axis = 0;
  for (int a = 0; !spared && a < dimension; a++) {
    const steps plain = steps_in(draft, around, a);
    if (plain.size > steepest.size)
      steepest = plain, axis = a;
  }
  return steepest.size == 0 || (steepest.low < 0 && steepest.high > 0) ||
         restore_order(draft, own, axis, steepest.high > 0 ? 1 : -1, found);
}
