#include "morse/volume/places.h"

unsigned mfa_spots_around(const mfa_field *volume, const double parameters[3], mfa_spot spots[8]) {
  unsigned outside = 0, known = 0;
  for (int a = 0; a < 3; a++) {
    const mfa_spans *bricks = &volume->bricks[a];
    const double at = mfa_spans_coordinate(bricks, parameters[a]), line = round(at);
    const bool is_between = fabs(at - line) <= MFA_ON_SIDE;
    for (unsigned k = 0; k < 8; k++) {
      const bool is_before = is_between && !(k >> a & 1);
      const size_t index = (size_t)mfa_max(is_between ? line : at, 0) - is_before;
      outside |= (unsigned)(index >= bricks->count && !bricks->periodic) << k;
      spots[k].brick[a] = mfa_spans_wrap(bricks, index);
      spots[k].at[a] = is_between ? is_before : at - floor(at);
    }
  }
  for (unsigned k = 0; k < 8; k++)
    known |= (unsigned)(!(outside >> k & 1) && mfa_brick_is_known(volume, spots[k].brick)) << k;
  return known;
}

static int side_at(const mfa_spot *spot, int axis) {
  return (spot->at[axis] >= 1) - (spot->at[axis] <= 0);
}

bool mfa_spot_is_on_border(const mfa_field *volume, const mfa_spot *spot) {
  uint32_t sides = 1U << MFA_ITSELF;
  for (int a = 0; a < 3; a++) {
    const int side = side_at(spot, a);
    if (!volume->pole[a][side > 0] ||
        spot->brick[a] != (side > 0 ? volume->bricks[a].count - 1 : 0))
      sides = mfa_sides_with(sides, a, side);
  }
  return sides != 1U << MFA_ITSELF && (sides & mfa_unknown_sides(volume, spot->brick));
}

int mfa_wall_at(const mfa_field *volume, const mfa_spot *spot, int axis) {
  const int side = side_at(spot, axis);
  size_t other[3];
  return side && !mfa_brick_across(volume, spot->brick, MFA_ITSELF + side * mfa_side_stride(axis),
                                   other)
             ? side
             : 0;
}

void mfa_step_between(const mfa_field *volume, const mfa_spot *from, const mfa_spot *to,
                      double step[3]) {
  for (int a = 0; a < 3; a++) {
    step[a] = (mfa_brick_parameter(volume, a, to->brick[a], to->at[a]) -
               mfa_brick_parameter(volume, a, from->brick[a], from->at[a])) /
              mfa_spans_extent(&volume->bricks[a]);
    step[a] -= volume->bricks[a].periodic ? round(step[a]) : 0;
  }
}

/* Moves by a share of the step within one brick. Returns the axis along which it meets the side of
 * that, or -1. */
static int cross_brick(const mfa_field *volume, mfa_spot *spot, const double step[3], double *left,
                       double *longest, double *done) {
  double rate[3], fastest = DBL_MIN;
  for (int a = 0; a < 3; a++) {
    rate[a] = step[a] / mfa_brick_width(volume, a, spot->brick[a]);
    fastest = mfa_max(fabs(rate[a]), fastest);
  }
  double share = mfa_min(*left, *longest / fastest);
  int exit = -1;
  for (int a = 0; a < 3; a++) {
    const double room = rate[a] > 0 ? 1 - spot->at[a] : spot->at[a];
    if (room < share * fabs(rate[a]))
      share = room / fabs(rate[a]), exit = a;
  }
  for (int a = 0; a < 3; a++)
    spot->at[a] = a == exit ? rate[a] > 0 : mfa_clamp(spot->at[a] + share * rate[a], 0, 1);
  *left -= share, *done += share, *longest = mfa_max(*longest - share * fastest, 0);
  return exit;
}

void mfa_spot_move(const mfa_field *volume, mfa_spot *spot, double step[3], double longest) {
  double left = 1, done = 0;
  for (int a; (a = cross_brick(volume, spot, step, &left, &longest, &done)) >= 0;) {
    size_t next[3];
    if (!mfa_brick_across(volume, spot->brick, MFA_ITSELF + side_at(spot, a) * mfa_side_stride(a),
                          next))
      break;
    spot->brick[a] = next[a], spot->at[a] = 1 - spot->at[a];
  }
  for (int a = 0; a < 3; a++)
    step[a] *= done;
}

static void load(mfa_gauge *gauge, const size_t index[3]) {
  const mfa_field *volume = gauge->volume;
  mfa_brick_load(volume, gauge->kernels, volume->values, volume->unit, index, &gauge->brick);
  gauge->is_loaded = true;
  gauge->is_flat = mfa_brick_is_flat(volume, &gauge->brick);
  gauge->noise = mfa_brick_given_roundoff(volume, &gauge->brick) +
                 mfa_brick_made_roundoff(volume, &gauge->brick);
  for (int a = 0; a < 3; a++)
    gauge->per[a] = 1 / mfa_brick_width(volume, a, index[a]);
  if (!gauge->is_flat)
    mfa_brick_power(volume, gauge->kernels, &gauge->brick, &gauge->power);
}

mfa_volume_jet mfa_gauge_at(mfa_gauge *gauge, const mfa_spot *spot) {
  const size_t *loaded = gauge->brick.index;
  if (!gauge->is_loaded || loaded[0] != spot->brick[0] || loaded[1] != spot->brick[1] ||
      loaded[2] != spot->brick[2])
    load(gauge, spot->brick);
  if (gauge->is_flat)
    return (mfa_volume_jet){.value = gauge->brick.offset};
  mfa_volume_jet jet;
  gauge->kernels->jet_at(&gauge->power, spot->at, &jet);
  jet.value += gauge->brick.offset;
  for (int a = 0; a < 3; a++) {
    jet.gradient[a] *= gauge->per[a];
    for (int b = 0; b < 3; b++)
      jet.hessian[a][b] *= gauge->per[a] * gauge->per[b];
  }
  return jet;
}

/* The first axis along which the shortest way between two points crosses a cut, or -1. */
static int find_cut(const mfa_field *volume, const mfa_path_point *from, const mfa_path_point *to,
                    mfa_path_point *cut) {
  double way[3], first = INFINITY;
  int axis = -1;
  for (int a = 0; a < 3; a++) {
    const mfa_spans *spans = &volume->spans[a];
    const double straight = to->parameters[a] - from->parameters[a],
                 period = mfa_spans_extent(spans);
    const bool wraps = mfa_field_is_cut(volume, a) && fabs(straight) > period / 2;
    way[a] = straight - (wraps ? copysign(period, straight) : 0);
    const double room = fabs(spans->breaks[straight < 0 ? spans->count : 0] - from->parameters[a]),
                 share = room < fabs(way[a]) ? room / fabs(way[a]) : room > 0;
    if (wraps && share < first)
      first = share, axis = a;
  }
  for (int a = 0; axis >= 0 && a < 3; a++)
    cut->parameters[a] = from->parameters[a] + first * way[a];
  cut->value = axis < 0 ? 0 : from->value + first * (to->value - from->value);
  return axis;
}

bool mfa_path_extend(const mfa_field *volume, mfa_path *path, size_t first, mfa_path_point point) {
  mfa_path_point cut;
  for (int k = 0; k < 3 && path->count > first && mfa_field_is_periodic(volume); k++) {
    const int a = find_cut(volume, &path->at[path->count - 1], &point, &cut);
    if (a < 0)
      break;
    const bool goes_up = point.parameters[a] < path->at[path->count - 1].parameters[a];
    for (int side = 0; side < 2; side++) {
      cut.parameters[a] = volume->spans[a].breaks[goes_up != side ? volume->spans[a].count : 0];
      if (!MFA_PUSH(*path, cut))
        return false;
    }
  }
  return MFA_PUSH(*path, point);
}
