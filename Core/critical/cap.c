#include "critical/cap.h"

#include "features/zero/zero.h"
#include "spline/pole.h"

enum { MAX_DEPTH = 30, MAX_PARTS = 1024 }; /* of an edge of the rim */
enum { RAYS = 24, AIMING_STEPS = 40 };
/* Of the cap's radius: a critical point this near the pole is the pole. */
#define AT_POLE 1e-6

bool mfa_cap_is_closed(const mfa_zero *zero, mfa_cap cap) {
  const mfa_spans *around = mfa_zero_axis(zero, 1 - cap.axis);
  bool closed = around->periodic && zero->field[0]->pole[cap.axis][cap.end] &&
                zero->field[1]->pole[cap.axis][cap.end];
  size_t span[2];
  span[cap.axis] = cap.end ? mfa_zero_axis(zero, cap.axis)->count - 1 : 0;
  mfa_box rim = MFA_WHOLE_SPAN;
  rim.low[cap.axis] = rim.high[cap.axis] = cap.end;
  for (span[1 - cap.axis] = 0; closed && span[1 - cap.axis] < around->count; span[1 - cap.axis]++)
    closed = mfa_zero_cover(zero, span, &rim).cover == MFA_COVER_ALL;
  return closed;
}

/* Follows the signs of the slopes along the rim and away from the pole. */
typedef struct winding {
  const mfa_zero *zero;
  double roundoff[2];
  double first, latest, turned; /* angles; the first two are NaN until there is one */
  int parts;
} winding;

static void pass(winding *w, double along, double away) {
  const double angle = atan2((away > 0) - (away < 0), (along > 0) - (along < 0));
  if (isnan(w->first))
    w->first = w->latest = angle;
  w->turned += remainder(angle - w->latest, 2 * MFA_PI);
  w->latest = angle;
}

/* While one slope keeps its sign, the gradient stays in a half plane. */
static bool follow(winding *w, double slope[2][MFA_MAX_ORDER], int depth) {
  const int p = w->zero->degree;
  const unsigned all = (2U << p) - 1;
  for (int k = 0; k < 2; k++) {
    const mfa_signs signs = w->zero->field_patch->signs(slope[k], w->roundoff[k]);
    if (signs.above == all || signs.under == all) {
      pass(w, slope[0][0], slope[1][0]);
      pass(w, slope[0][p], slope[1][p]);
      return true;
    }
  }
  _Alignas(64) double half[2][2][MFA_MAX_ORDER] = {{{0}}};
  for (int k = 0; k < 2; k++)
    w->zero->field_patch->halve(slope[k], half[0][k], half[1][k]);
  return depth < MAX_DEPTH && ++w->parts < MAX_PARTS && follow(w, half[0], depth + 1) &&
         follow(w, half[1], depth + 1);
}

/* The minima and maxima in the cap, less its saddles; and the mean slope away from the pole. */
static bool find_index(const mfa_zero *zero, mfa_cap cap, int which, int *index, double *rise) {
  const int along = 1 - cap.axis, p = zero->degree;
  winding w = {.zero = zero, .first = NAN};
  size_t at[2];
  at[cap.axis] = cap.end ? mfa_zero_axis(zero, cap.axis)->count - 1 : 0;
  *rise = 0;
  for (at[along] = 0; at[along] < mfa_zero_axis(zero, along)->count; at[along]++) {
    mfa_span span;
    mfa_span_load(zero, at[0], at[1], NAN, &span);
    mfa_span_differentiate(zero, &span);
    const mfa_span_field *f = &span.field[which];
    _Alignas(64) double slope[2][MFA_MAX_ORDER] = {{0}};
    for (int k = 0; k <= p; k++) {
      const int entry =
          cap.axis ? cap.end * p * MFA_MAX_ORDER + k : k * MFA_MAX_ORDER + cap.end * p;
      slope[0][k] = f->derivative[along][entry];
      slope[1][k] = (cap.end ? -1 : 1) * f->derivative[cap.axis][entry];
      *rise += slope[1][k] * span.evaluator.width[along];
    }
    w.roundoff[0] = f->roundoff[MFA_FU + along];
    w.roundoff[1] = f->roundoff[MFA_FU + cap.axis];
    w.parts = 0;
    if (!follow(&w, slope, 0))
      return false;
  }
  /* The two directions themselves turn once on the way round. */
  *index = 1 - (int)lround((w.turned + remainder(w.first - w.latest, 2 * MFA_PI)) / (2 * MFA_PI));
  return true;
}

/* `share` is of the way round. */
static mfa_ray ray_at(const mfa_field *field, mfa_cap cap, double share, double at[2]) {
  const double *around = field->domain + 2 * (size_t)(1 - cap.axis), away = cap.end ? -1 : 1;
  at[1 - cap.axis] = around[0] + (share - floor(share)) * (around[1] - around[0]);
  at[cap.axis] = field->domain[2 * cap.axis + cap.end];
  const int first = MFA_FU + cap.axis, second = MFA_FUU + 2 * cap.axis;
  double place[MFA_FUUU][3], jet[MFA_JET_SIZE];
  mfa_ray ray;
  if (field->geometry.collapsed[cap.axis][cap.end]) {
    mfa_geometry_jet(&field->geometry, at[0], at[1], 3, place);
    for (int c = 0; c < 3; c++)
      ray.along[c] = away * place[first][c], ray.bend[c] = place[second][c];
  } else {
    mfa_geometry_evaluate(&field->geometry, at[0], at[1], place[MFA_F], place + MFA_FU);
    ray = mfa_ray_on_map(share, mfa_norm3(place[first]));
  }
  mfa_field_evaluate(field, at[0], at[1], jet);
  ray.slope = away * jet[first] / field->unit;
  ray.bending = jet[second] / field->unit;
  return ray;
}

/* Moves the parameters from the pole to where the quadratic's gradient vanishes. */
static void locate(const mfa_field *field, mfa_cap cap, const mfa_pole_shape *shape, double radius,
                   double at[2]) {
  const double *g = shape->gradient, *h = shape->hessian, determinant = h[0] * h[2] - h[1] * h[1];
  const double x = (h[1] * g[1] - h[2] * g[0]) / determinant,
               y = (h[1] * g[0] - h[0] * g[1]) / determinant;
  if (!(mfa_norm(x, y) > AT_POLE * radius && isfinite(x + y)))
    return;
  /* The rays' angle grows with their share, from 0 at the first. */
  double low = 0, high = 1, flat[2];
  for (int step = 0; step < AIMING_STEPS; step++) {
    const mfa_ray ray = ray_at(field, cap, (low + high) / 2, at);
    mfa_pole_flatten(shape, ray.along, flat);
    *(atan2(-flat[1], -flat[0]) < atan2(-y, -x) ? &low : &high) = (low + high) / 2;
  }
  at[cap.axis] += (cap.end ? -1 : 1) * mfa_min(mfa_norm(x, y) / mfa_norm(flat[0], flat[1]), radius);
}

bool mfa_cap_critical(const mfa_zero *zero, mfa_cap cap, int which, mfa_critical_point *point) {
  const mfa_field *f = zero->field[0], *field = zero->field[which];
  int index = 0;
  double rise, *at = point->parameters, jet[MFA_JET_SIZE];
  const bool known = find_index(zero, cap, which, &index, &rise);
  *point = (mfa_critical_point){.type = index == 0    ? MFA_NODE_REGULAR
                                        : index == -1 ? MFA_NODE_SADDLE
                                        : index != 1  ? MFA_NODE_DEGENERATE
                                        : rise > 0    ? MFA_NODE_MINIMUM
                                                      : MFA_NODE_MAXIMUM};
  mfa_ray rays[RAYS];
  for (int k = RAYS - 1; k >= 0; k--)
    rays[k] = ray_at(field, cap, (double)k / RAYS, at);
  const mfa_pole_shape shape = mfa_pole_shape_of(rays, RAYS);
  if (index == 1 || index == -1)
    locate(field, cap, &shape,
           fabs(mfa_carry(f, field, (size_t)cap.axis, zero->domain[2 * cap.axis + cap.end]) -
                at[cap.axis]),
           at);
  mfa_field_position(field, at[0], at[1], point->position);
  mfa_field_evaluate(field, at[0], at[1], jet);
  point->value = jet[MFA_F];
  mfa_eigenvalues(shape.hessian, point->eigenvalues);
  for (size_t a = 0; a < 2; a++) {
    point->eigenvalues[a] *= field->unit / shape.unit / shape.unit;
    at[a] = mfa_carry(field, f, a, at[a]);
  }
  return known;
}
