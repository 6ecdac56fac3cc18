/* The guard's check that the spline turns only where the samples do. */
#include "base/numeric.h"
#include "fit/faithful/guard.h"

#include <string.h>

/* A step of the net keeps at least this share of the plain net's, so that its sign is certain. */
#define LEAST_STEP 1e-3
/* Two neighbours whose order is lost may each come this share of their step towards the other. */
#define APPROACH 0.45

/* Whether the step from a control point to the next goes against `sign`, or is too small. */
static bool is_out_of_order(const mfa_draft *draft, size_t n, size_t next, double sign) {
  return sign * (draft->control[next] - draft->control[n]) <
         LEAST_STEP * sign * (draft->plain[next] - draft->plain[n]);
}

static unsigned trend_of(double step) { return (step > 0) * MFA_RISES | (step < 0) * MFA_FALLS; }

void mfa_find_trends(const mfa_checking *c, size_t j, size_t layer) {
  const size_t *count = c->draft->count, width = count[0], start = (layer * count[1] + j) * width;
  const size_t up = j + 1 < count[1] ? width : 0,
               over = layer + 1 < count[2] ? width * count[1] : 0;
  const double *plain = c->draft->plain + start;
  for (size_t i = 0; i < width; i++)
    c->trend[start + i] = (uint8_t)(trend_of(plain[i + (i + 1 < width)] - plain[i]) |
                                    trend_of(plain[i + up] - plain[i]) << MFA_BITS_PER_AXIS |
                                    trend_of(plain[i + over] - plain[i]) << 2 * MFA_BITS_PER_AXIS);
}

static unsigned fault_of(const mfa_draft *draft, size_t n, size_t next) {
  return (unsigned)(is_out_of_order(draft, n, next, 1) * MFA_FALLS |
                    is_out_of_order(draft, n, next, -1) * MFA_RISES);
}

void mfa_find_faults(const mfa_checking *c, const size_t first[3], size_t count) {
  const mfa_draft draft = *c->draft;
  const size_t start = mfa_join_index(first, draft.count);
  uint8_t *restrict fault = c->fault;
  memset(fault + start, 0, count);
  for (int a = 0; a < 3; a++) {
    const size_t step = mfa_stride(draft.count, a);
    const size_t last = a ? first[a] : first[0] + count - 1;
    const size_t end = start + count - (last + 1 < draft.count[a] ? 0 : a ? count : 1);
    for (size_t n = start; n < end; n++)
      fault[n] |= (uint8_t)(fault_of(&draft, n, n + step) << a * MFA_BITS_PER_AXIS);
  }
}

static void gather(uint8_t *restrict into, const uint8_t *from, size_t count, unsigned bits) {
  for (size_t i = 0; i < count; i++)
    into[i] |= from[i] & (uint8_t)bits;
}

/* The bits of the steps along an axis, unless they lead out of a span. */
static unsigned steps_within(const mfa_checking *c, int axis, size_t place) {
  return place < c->degree[axis] ? ~0U : ~((unsigned)MFA_TURNS << axis * MFA_BITS_PER_AXIS);
}

/* Only a step that none around its span opposes can be at fault. */
void mfa_screen_order(const mfa_checking *c, size_t j, size_t layer, uint8_t *spare,
                      uint8_t *checks) {
  const size_t *count = c->draft->count, spans = c->spans[0], width = count[0];
  uint8_t *faults = memset(spare, 0, 2 * width), *trends = spare + width;
  for (size_t z = layer - (layer > 0); z <= layer + c->degree[2]; z++)
    for (size_t y = j - (j > 0); y <= j + c->degree[1]; y++) {
      const size_t start = (z * count[1] + y) * width;
      gather(trends, c->trend + start, width, ~0U);
      if (y >= j && z >= layer)
        gather(faults, c->fault + start, width,
               steps_within(c, 1, y - j) & steps_within(c, 2, z - layer));
    }
  for (size_t i = 0; i < spans; i++) {
    unsigned fault = faults[i + c->degree[0]] & steps_within(c, 0, c->degree[0]);
    unsigned trend = trends[i - (i > 0)] | trends[i + c->degree[0]];
    for (size_t x = i; x < i + c->degree[0]; x++)
      fault |= faults[x], trend |= trends[x];
    checks[i] |= fault & ~trend ? MFA_CHECK_ORDER : 0;
  }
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
  for (int a = 0; a < dimension; a++)
    if (is_in_order(draft, own, a))
      return true;
  steps steepest = {0};
  int axis = 0;
  for (int a = 0; a < dimension; a++) {
    const steps plain = steps_in(draft, around, a);
    if (plain.size > steepest.size)
      steepest = plain, axis = a;
  }
  return steepest.size == 0 || (steepest.low < 0 && steepest.high > 0) ||
         restore_order(draft, own, axis, steepest.high > 0 ? 1 : -1, found);
}
