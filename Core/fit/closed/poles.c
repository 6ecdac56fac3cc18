/* The first three rows of control values set a field's value, slope and bending at a pole. They are
 * moved to those of the nearest quadratic, so that the field is smooth there on the surface. In a
 * volume, each layer of the net is such a surface. */
#include "base/array.h"
#include "base/numeric.h"
#include "fit/closed/rings.h"
#include "spline/pole.h"

enum { ORDERS = 3 };
/* How far out the rays are brought to agree: in standard deviations of a smoothing, and in spans.
 */
#define TAPER 2.0
#define LEAST_TAPER 2.5

typedef struct pole {
  mfa_rings rings;
  int orders;                   /* that can be set */
  double basis[ORDERS][ORDERS]; /* by order and row: away from the pole, per `unit` */
  double unit;
  mfa_ray *rays;
} pole;

static double derivative(const pole *p, const double *net, ptrdiff_t width, size_t column,
                         int order) {
  const double *c = net + (p->rings.start + (ptrdiff_t)column * p->rings.column) * width;
  double sum = 0;
  for (int k = 1; k <= order && k < p->orders; k++)
    sum += p->basis[order][k] * (c[k * p->rings.row * width] - c[0]);
  return order ? sum : c[0];
}

static double mean_at_pole(const pole *p, const double *net, ptrdiff_t width) {
  const double first = derivative(p, net, width, p->rings.first, 0);
  double sum = 0;
  for (size_t k = p->rings.first; k < p->rings.first + p->rings.used; k++)
    sum += derivative(p, net, width, k, 0) - first;
  return first + sum / (double)p->rings.used;
}

static void set_up(pole *p, size_t layer) {
  const mfa_axis *axis = &p->rings.model->axis[p->rings.axis],
                 *around = &p->rings.model->axis[p->rings.closing->around];
  const ptrdiff_t width = (ptrdiff_t)p->rings.model->axis[0].count,
                  step[3] = {1, width, width * (ptrdiff_t)p->rings.model->axis[1].count};
  const size_t degree = (size_t)axis->degree, first = p->rings.end ? axis->count - degree - 1 : 0;
  p->orders = (int)mfa_min_size(mfa_min_size(ORDERS, degree), axis->count / 2);
  p->rings.columns = around->count;
  p->rings.start = (p->rings.end ? (ptrdiff_t)(axis->count - 1) * step[p->rings.axis] : 0) +
                   (ptrdiff_t)layer * step[3 - p->rings.axis - p->rings.closing->around];
  p->rings.row = p->rings.end ? -step[p->rings.axis] : step[p->rings.axis];
  p->rings.column = step[p->rings.closing->around];
  p->unit = axis->knots[first + degree + 1] - axis->knots[first + degree];
  double basis[ORDERS][MFA_MAX_ORDER];
  mfa_axis_basis(axis, first, p->rings.closing->domain[p->rings.axis][p->rings.end], p->orders,
                 basis);
  for (int order = 0; order < p->orders; order++)
    for (size_t k = 0; k <= (size_t)order; k++)
      p->basis[order][k] = basis[order][p->rings.end ? degree - k : k] *
                           pow(p->rings.end ? -p->unit : p->unit, order);
  /* A turn starts between two control points, so that rounding cannot count one twice. */
  const double *domain = p->rings.closing->domain[p->rings.closing->around];
  while (mfa_axis_greville(around, p->rings.first) < domain[0])
    p->rings.first++;
  const double end =
      (mfa_axis_greville(around, p->rings.first - 1) + mfa_axis_greville(around, p->rings.first)) /
          2 +
      (domain[1] - domain[0]);
  while (mfa_axis_greville(around, p->rings.first + p->rings.used) < end)
    p->rings.used++;
}

static void set_geometry(const pole *p) {
  const double *domain = p->rings.closing->domain[p->rings.closing->around];
  double *points = p->rings.model->points;
  for (size_t k = 0; k < p->rings.columns; k++)
    p->rays[k] = mfa_ray_on_map(
        (mfa_axis_greville(&p->rings.model->axis[p->rings.closing->around], k) - domain[0]) /
            (domain[1] - domain[0]),
        1);
  for (int c = 0; c < 3 && !p->rings.closing->in_degrees; c++) {
    const double mean = mean_at_pole(p, points + c, 3);
    for (size_t k = 0; k < p->rings.columns; k++) {
      p->rays[k].along[c] = derivative(p, points + c, 3, k, 1);
      p->rays[k].bend[c] = derivative(p, points + c, 3, k, 2);
      double *first = points + c + 3 * (p->rings.start + (ptrdiff_t)k * p->rings.column);
      const double move = mean - *first;
      for (int row = 1; row < p->orders; row++)
        first[3 * row * p->rings.row] += move;
      *first = mean;
    }
  }
}

static mfa_pole_shape shape_of(const pole *p, const double *values) {
  for (size_t k = 0; k < p->rings.columns; k++) {
    p->rays[k].slope = derivative(p, values, 1, k, 1);
    p->rays[k].bending = derivative(p, values, 1, k, 2);
  }
  return mfa_pole_shape_of(p->rays + p->rings.first, p->rings.used);
}

/* Each ray was fitted and smoothed by itself, so they disagree at the pole. Mending that within
 * three rows would bend them sharply, so most of it is taken out over several spans first. */
static void taper(const pole *p, double reach, mfa_limits limits, double *values) {
  const mfa_axis *axis = &p->rings.model->axis[p->rings.axis];
  const mfa_pole_shape shape = shape_of(p, values);
  const double mean = mean_at_pole(p, values, 1),
               width = mfa_max(TAPER * reach / p->unit, LEAST_TAPER);
  for (size_t k = 0; k < p->rings.columns; k++) {
    double *c = values + p->rings.start + (ptrdiff_t)k * p->rings.column;
    const mfa_ray ray = p->rays[k], wanted = mfa_pole_predict(&shape, ray);
    const double off = mean - *c;
    for (size_t row = 0; row < axis->count / 2; row++, c += p->rings.row) {
      const double r = mfa_ring_distance(&p->rings, row) / p->unit;
      const double share = exp(-pow(r / width, 4));
      if (share < DBL_EPSILON)
        break;
      *c = mfa_clamp(*c + share * (off + r * (wanted.slope - ray.slope +
                                              r / 2 * (wanted.bending - ray.bending))),
                     limits.low, limits.high);
    }
  }
}

/* What rows 1 and 2 differ by from the pole's value. */
static void find_rises(const pole *p, const mfa_pole_shape *shape, size_t column,
                       double rise[ORDERS]) {
  const mfa_ray ray = mfa_pole_predict(shape, p->rays[column]);
  rise[0] = 0;
  rise[1] = p->orders > 1 ? ray.slope / p->basis[1][1] : 0;
  rise[2] = p->orders > 2 ? (ray.bending - p->basis[2][1] * rise[1]) / p->basis[2][2] : 0;
}

/* The quadratic is flattened as far as it must be to keep within the limits. */
static void set_rows(const pole *p, mfa_limits limits, double *values) {
  const mfa_pole_shape shape = shape_of(p, values);
  const double mean = mean_at_pole(p, values, 1);
  double rise[ORDERS], share = 1;
  for (size_t k = p->rings.first; k < p->rings.first + p->rings.used; k++) {
    find_rises(p, &shape, k, rise);
    for (int row = 1; row < ORDERS; row++)
      if (rise[row] != 0)
        share =
            mfa_clamp(((rise[row] > 0 ? limits.high : limits.low) - mean) / rise[row], 0, share);
  }
  for (size_t k = 0; k < p->rings.columns; k++) {
    find_rises(p, &shape, k, rise);
    for (int row = 0; row < p->orders; row++)
      values[p->rings.start + (ptrdiff_t)k * p->rings.column + row * p->rings.row] =
          mean + share * rise[row];
  }
}

/* A pole beside a missing sample is on the edge of the mask, and is left as it is. That of a volume
 * is known along parts of its line, so there the fit's own values stand in for the missing ones. */
static bool is_known_around(const mfa_data *grid, size_t field, int axis, int end) {
  const size_t *count = grid->layout.count, line = end ? count[axis] - 1 : 0;
  const uint8_t *known = grid->fields[field].known;
  bool all = true;
  for (size_t k = 0; known && count[2] == 1 && k < count[1 - axis]; k++)
    all &= known[axis ? line * count[0] + k : k * count[0] + line] != 0;
  return all;
}

bool mfa_smooth_poles(const mfa_data *grid, const mfa_closing *closing, const mfa_limits *limits,
                      int axis, double reach, mfa_model *model) {
  if (!closing->pole[axis][0] && !closing->pole[axis][1])
    return true;
  for (size_t n = 0; n < 2 * model->axis[3 - axis - closing->around].count; n++) {
    const int end = (int)(n % 2);
    if (!closing->pole[axis][end])
      continue;
    pole p = {.rings = {.closing = closing, .model = model, .axis = axis, .end = end}};
    set_up(&p, n / 2);
    if (!MFA_NEW(p.rays, p.rings.columns))
      return false;
    set_geometry(&p);
    bool ok = true;
    for (size_t k = 0; ok && k < model->field_count; k++) {
      const mfa_limits own = limits ? limits[k] : (mfa_limits){-INFINITY, INFINITY};
      const bool known = is_known_around(grid, k, axis, end);
      if (known)
        taper(&p, reach, own, model->fields[k].values);
      ok = mfa_calm_rings(&p.rings, reach, model->fields[k].values);
      if (known)
        set_rows(&p, own, model->fields[k].values);
    }
    free(p.rays);
    if (!ok)
      return false;
  }
  return true;
}
