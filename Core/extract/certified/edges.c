/* The rule for ties: a value within the rounding error counts as positive. On a wall it counts as
 * the opposite of what lies inside, so that a curve along the border is found whatever h's sign. */
#include "extract/certified/edges.h"

#include "base/numeric.h"

static bool is_wall(const mfa_zero *zero, const mfa_span *span, int axis, int end) {
  return zero->continuity[axis][span->index[axis] + (size_t)end] == MFA_WALL;
}

int mfa_corner_sign(const mfa_zero *zero, const mfa_span *span, int x, int y) {
  const int n = zero->order, stride = MFA_STRIDE(n);
  const double *corner = span->h + (ptrdiff_t)(n - 1) * (y * stride + x);
  const int sign = mfa_certain_sign(*corner, span->roundoff);
  if (sign)
    return sign;
  /* Inward is across a wall; from a corner of two, along the steeper, or else diagonally. */
  const ptrdiff_t across[2] = {is_wall(zero, span, 0, x) ? 1 - 2 * x : 0,
                               is_wall(zero, span, 1, y) ? (1 - 2 * y) * stride : 0};
  for (int diagonal = 0; diagonal < 2; diagonal++)
    for (int k = 1; k < n; k++) {
      const double a = corner[k * across[0]], b = corner[k * across[1]];
      const double value = diagonal             ? corner[k * (across[0] + across[1])]
                           : fabs(a) >= fabs(b) ? a
                                                : b;
      if (fabs(value) > span->roundoff)
        return value > 0 ? -1 : 1;
    }
  return 1;
}

/* Copies the coefficients that are `depth` lines in from an edge. Returns their largest size. */
static double read_line(const mfa_zero *zero, const mfa_span *span, int axis, int end, int depth,
                        double sign, double *line) {
  const ptrdiff_t n = zero->order, stride = MFA_STRIDE(n), along = axis ? 1 : stride;
  const double *from = span->h + (end ? n - 1 - depth : depth) * (axis ? stride : 1);
  double largest = 0;
  for (ptrdiff_t k = 0; k < n; k++) {
    line[k] = sign * from[k * along];
    largest = mfa_max(largest, fabs(line[k]));
  }
  return largest;
}

/* Whether all of an edge's coefficients have this sign, beyond the rounding error. Most edges' do.
 */
static bool is_clear(const mfa_zero *zero, const mfa_span *span, int axis, int end, double sign) {
  const ptrdiff_t n = zero->order, stride = MFA_STRIDE(n), along = axis ? 1 : stride;
  const double *from = span->h + end * (n - 1) * (axis ? stride : 1);
  double least[2] = {INFINITY, INFINITY};
  for (ptrdiff_t k = 0; 2 * k < n; k++) {
    least[0] = mfa_min(least[0], sign * from[k * along]);
    least[1] = mfa_min(least[1], sign * from[(n - 1 - k) * along]);
  }
  return mfa_min(least[0], least[1]) > span->roundoff;
}

bool mfa_decide_edge(const mfa_zero *zero, const mfa_span *span, int axis, int end, int first_sign,
                     int last_sign, mfa_edge *edge) {
  if (first_sign == last_sign && is_clear(zero, span, axis, end, first_sign)) {
    mfa_clear_edge(edge, first_sign);
    return false;
  }
  double line[MFA_MAX_STRIDE] = {0};
  const bool on_wall = read_line(zero, span, axis, end, 0, 1, line) <= span->roundoff &&
                       is_wall(zero, span, axis, end);
  for (int depth = 1; on_wall && depth < zero->order; depth++)
    if (read_line(zero, span, axis, end, depth, -1, line) > span->roundoff)
      break;
  bool tied;
  edge->sign = first_sign;
  edge->count = mfa_roots(zero, line, span->roundoff, first_sign, last_sign, edge->at, &tied);
  edge->roundoff = tied || on_wall ? span->roundoff : 0;
  return on_wall;
}
