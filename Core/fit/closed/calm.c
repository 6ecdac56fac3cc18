/* Towards a pole, the control points of a ring crowd together. The samples' rounding, and the fit's
 * own choices from one ray to the next, then swamp the second derivative along it, and ridges form
 * a star. So each ring loses the detail that is finer than the rings' own spacing, where that is
 * faint. */
#include "base/array.h"
#include "fit/closed/rings.h"

#include <string.h>

/* The filter is 1 - (1 - Gaussian)^ROUNDS. It halves a wave two rings long, and changes one of
 * eight by 1e-5. The width is in spacings of the rings; in radians it is never above the second
 * number. */
#define WIDTH 0.7
#define WIDEST 2.0
enum { ROUNDS = 6 };
/* In radians: a narrower filter changes two waves around the ring by less than 1e-6. */
#define HARMLESS 0.2
#define REACH 4.5 /* in widths */
/* Control points that are up to this many times closer than the rings are left alone. */
#define CROWDED 1.5
/* Of the range of the values around: detail that is taken out fully, and not at all. */
#define FAINT 0.1
#define DISTINCT 0.2
/* In standard deviations of a smoothing: the rings count as this far apart, or more. */
#define SMOOTHED_SPACING 1.5
enum { NEIGHBOURS = 2 }; /* rings to each side, whose values are around */

typedef struct ring {
  const mfa_rings *all;
  size_t row, reach;
  double width;                     /* in control points */
  double *detail, *spare, *weights; /* the second has room for the reach at both ends */
} ring;

static double *value_at(const mfa_rings *r, double *values, size_t row, size_t column) {
  return values + r->start + (ptrdiff_t)row * r->row + (ptrdiff_t)column * r->column;
}

/* In control points along the ring. Between two poles, the surface is taken to be a sphere. */
static double width_at(const mfa_rings *r, size_t row, double reach) {
  const mfa_axis *axis = &r->model->axis[r->axis];
  const double length = axis->knots[axis->count] - axis->knots[0],
               distance = mfa_ring_distance(r, row);
  const double radius = r->closing->pole[r->axis][!r->end]
                            ? length / MFA_PI * sin(MFA_PI * distance / length)
                            : distance;
  const size_t inner = mfa_min_size(mfa_max_size(row, (size_t)axis->degree), axis->count - 1);
  const double spacing = mfa_max(mfa_ring_distance(r, inner) - mfa_ring_distance(r, inner - 1),
                                 SMOOTHED_SPACING * reach);
  const double step = 2 * MFA_PI / (double)r->used;
  const double angle =
      WIDTH * sqrt(mfa_max(mfa_square(spacing / mfa_max(radius, FLT_EPSILON * spacing)) -
                               mfa_square(CROWDED * step),
                           0));
  return angle / (1 + angle / WIDEST) / step;
}

/* Copies the detail into the spare room, which it wraps round in. */
static void unroll(const ring *r) {
  const size_t count = r->all->used;
  for (size_t k = 0; count > 0 && k < count + 2 * r->reach; k++)
    r->spare[k] = r->detail[(k + count - r->reach) % count];
}

static void find_detail(const ring *r, double *values) {
  const size_t count = r->all->used;
  double sum = 0;
  for (size_t k = 0; k <= 2 * r->reach; k++)
    sum += r->weights[k] = exp(-mfa_square(((double)k - (double)r->reach) / r->width) / 2);
  for (size_t k = 0; k < count; k++)
    r->detail[k] = *value_at(r->all, values, r->row, r->all->first + k);
  for (int round = 0; round < ROUNDS; round++) {
    unroll(r);
    memset(r->detail, 0, count * sizeof *r->detail);
    for (size_t m = 0; m <= 2 * r->reach; m++) {
      const double weight = r->weights[m] / sum;
      for (size_t k = 0; k < count; k++)
        r->detail[k] += weight * (r->spare[k + r->reach] - r->spare[k + m]);
    }
  }
}

/* The waves that a quadratic has around the pole are no detail, however small the ring is. */
static void spare_quadratic(const ring *r) {
  const size_t count = r->all->used;
  for (size_t waves = 1; waves <= 2 && 2 * waves < count; waves++) {
    const double step = 2 * MFA_PI * (double)waves / (double)count;
    double part[2] = {0, 0};
    for (size_t k = 0; k < count; k++) {
      part[0] += 2 * r->detail[k] * cos(step * (double)k) / (double)count;
      part[1] += 2 * r->detail[k] * sin(step * (double)k) / (double)count;
    }
    for (size_t k = 0; k < count; k++)
      r->detail[k] -= part[0] * cos(step * (double)k) + part[1] * sin(step * (double)k);
  }
}

/* No value leaves the range of those around it, and a plateau stays as it is. */
static void calm_ring(const ring *r, double *values) {
  const mfa_rings *all = r->all;
  const size_t count = all->used, rows = all->model->axis[all->axis].count;
  find_detail(r, values);
  if (r->width * 2 * MFA_PI > HARMLESS * (double)count)
    spare_quadratic(r);
  unroll(r);
  for (size_t k = 0; k < count; k++) {
    double low = INFINITY, high = -INFINITY, most = 0;
    for (size_t m = r->reach / 2; m <= 2 * r->reach - r->reach / 2; m++) {
      const size_t column = all->first + (k + m + count - r->reach) % count;
      most = mfa_max(most, fabs(r->spare[k + m]));
      for (size_t row = r->row - mfa_min_size(r->row, NEIGHBOURS);
           row <= r->row + NEIGHBOURS && row < rows; row++) {
        low = mfa_min(low, *value_at(all, values, row, column));
        high = mfa_max(high, *value_at(all, values, row, column));
      }
    }
    const double *value = value_at(all, values, r->row, all->first + k);
    const bool level = value[-all->column] == *value && *value == value[all->column];
    const double share = level ? 0 : mfa_trust(most, high - low, FAINT, DISTINCT);
    r->detail[k] = mfa_clamp(*value - share * r->detail[k], low, high);
  }
  for (size_t k = 0; count > 0 && k < all->columns; k++)
    *value_at(all, values, r->row, k) = r->detail[(k + count - all->first % count) % count];
}

bool mfa_calm_rings(const mfa_rings *rings, double reach, double *values) {
  const size_t rows = rings->model->axis[rings->axis].count;
  ring r = {.all = rings};
  if (!MFA_NEW(r.detail, 4 * rings->used))
    return false;
  r.spare = r.detail + rings->used;
  r.weights = r.detail + 3 * rings->used;
  for (; r.row < (rings->closing->pole[rings->axis][!rings->end] ? rows / 2 : rows); r.row++) {
    r.width = width_at(rings, r.row, reach);
    r.reach = mfa_min_size((size_t)(REACH * r.width), (rings->used - 1) / 2);
    if (r.reach > 0)
      calm_ring(&r, values);
  }
  free(r.detail);
  return true;
}
