#include "morse/runner.h"

#include "critical/search.h"

/* A line must go this many spans in this many steps, besides those that its spacing takes. */
#define LEAST_PROGRESS 0.25
enum { PATIENCE = 2048 };
#define NEWTON_REACH (1.0 / 64)
enum { NEWTON_STEPS = 8 };

static void check_from_here(mfa_runner *r) {
  r->patience = PATIENCE + (size_t)(2 / r->flow->spacing);
  r->checked = r->place;
  r->checked_value = r->value;
}

void mfa_runner_start(mfa_runner *r, const mfa_seed *seed, mfa_outcome *outcome) {
  r->seed = seed;
  r->outcome = outcome;
  r->place = seed->rail.place;
  r->value = r->held_value = -seed->sign * DBL_MAX;
  r->trail.count = 0;
  r->nudged = false;
  check_from_here(r);
  const mfa_cell_place *from = !r->records ? &r->place
                               : seed->flat_point == MFA_NONE
                                   ? &r->flow->nodes.at[seed->node].place
                                   : &r->flow->flat_points.at[seed->flat_point].place;
  for (int a = 0; a < 2; a++)
    r->held_at[a] = mfa_place_coordinate(&r->flow->cells, from, a), r->drift[a] = 0;
  r->path = 0;
}

void mfa_runner_keep(mfa_runner *r, const mfa_cell_place *place, double value) {
  const mfa_cells *cells = &r->flow->cells;
  r->failed |= !MFA_PUSH(r->trail, (mfa_line_point){{mfa_place_parameter(cells, place, 0),
                                                     mfa_place_parameter(cells, place, 1)},
                                                    value});
}

static void keep_held(mfa_runner *r) {
  if (r->path > 0)
    mfa_runner_keep(r, &r->held, r->held_value);
  r->drift[0] = r->drift[1] = r->path = 0;
}

void mfa_runner_hold(mfa_runner *r, double value) {
  r->held = r->place, r->value = r->held_value = value;
  for (int a = 0; a < 2; a++)
    r->held_at[a] = mfa_place_coordinate(&r->flow->cells, &r->place, a);
}

void mfa_runner_note(mfa_runner *r, double value) {
  r->value = value;
  /* A step that ends in the next span may have passed an extremum there, and will turn back. */
  if (!r->records || r->seed->sign * (r->held_value - value) > MFA_TIE * r->slope->roundoff[MFA_F])
    return;
  const mfa_cells *cells = &r->flow->cells;
  double step[2];
  for (int a = 0; a < 2; a++) {
    step[a] = mfa_place_coordinate(cells, &r->place, a) - r->held_at[a];
    step[a] += cells->cut[a] ? 0 : mfa_spans_shift(cells->spans[a], step[a], 0);
  }
  /* A path lies within the ellipse that its length and its ends give. */
  const double length = mfa_norm(step[0], step[1]);
  const double straight = mfa_square(r->drift[0] + step[0]) + mfa_square(r->drift[1] + step[1]);
  if (straight > mfa_square(r->flow->spacing) ||
      mfa_square(r->path + length) - straight > mfa_square(2 * MFA_DEVIATION))
    keep_held(r);
  r->drift[0] += step[0], r->drift[1] += step[1], r->path += length;
  mfa_runner_hold(r, value);
}

void mfa_runner_pin(mfa_runner *r) {
  mfa_runner_note(r, mfa_slope_value(r->flow, &r->place, r->slope));
  keep_held(r);
}

void mfa_runner_end(mfa_runner *r, uint32_t node, uint32_t flat_point, bool proved) {
  const mfa_gradient_field *flow = r->flow;
  *r->outcome =
      (mfa_outcome){.node = node, .flat_point = flat_point, .proved = proved, .last = r->place};
  r->outcome = NULL;
  if (node == MFA_NONE || flat_point != MFA_NONE || flow->nodes.at[node].pole != MFA_NO_SIDE) {
    keep_held(r);
  } else {
    r->place = flow->nodes.at[node].place;
    mfa_runner_note(r, flow->nodes.at[node].value);
  }
}

bool mfa_runner_arrives(mfa_runner *r) {
  const mfa_gradient_field *flow = r->flow;
  const mfa_target *end, *reached = NULL;
  const int sign = r->seed->sign;
  double least = INFINITY;
  for (const mfa_target *t = mfa_targets_in(flow, r->place.cell, &end); t < end; t++) {
    if (t->node == r->seed->node)
      continue;
    const double x = t->at[0] - r->place.at[0], y = t->at[1] - r->place.at[1],
                 squared = x * x + y * y;
    bool is_there;
    if (t->flat_point != MFA_NONE) {
      const mfa_flat_point *flat_point = &flow->flat_points.at[t->flat_point];
      is_there = fabs(flat_point->value - r->value) <=
                 flat_point->tie + (flat_point->whole ? flow->faint : 0);
    } else if (t->basin[0] > 0) {
      is_there = fabs(x) <= t->basin[0] &&
                 mfa_square(x / t->basin[0]) + mfa_square(y / t->basin[1]) <= 1 &&
                 !flow->nodes.at[t->node].goes[sign > 0];
    } else {
      const mfa_morse_node *node = &flow->nodes.at[t->node];
      is_there = squared <= mfa_square(MFA_AT_SADDLE) && node->type == MFA_NODE_SADDLE &&
                 !node->along && sign * (node->value - r->value) >= 0;
    }
    if (is_there && squared < least)
      reached = t, least = squared;
  }
  /* The cell may touch two places of that value, and the nearer have its flat point in the next. */
  if (reached && reached->flat_point != MFA_NONE)
    reached = mfa_flow_nearest(flow, &r->place, MFA_FLAT_POINT_REACH, r->value, flow->faint, true);
  if (!reached || reached->node == r->seed->node)
    return false;
  mfa_runner_end(r, reached->node, reached->flat_point, reached->flat_point == MFA_NONE);
  return true;
}

/* Beside an extremum whose valley is too narrow for the flow's arithmetic, Newton's method still
 * gets there. Returns whether the line has ended. */
static bool arrives_by_newton(mfa_runner *r) {
  const int sign = r->seed->sign;
  for (int k = 0; k < NEWTON_STEPS; k++) {
    double j[MFA_FUUU];
    mfa_slope_jet(r->flow, &r->place, r->slope, j);
    double step[2];
    const double determinant = mfa_newton_step(j, step), x = step[0], y = step[1];
    if (!(determinant > 0 && sign * j[MFA_FUU] < 0 && mfa_norm(x, y) < NEWTON_REACH))
      return false;
    mfa_cell_place next = r->place;
    mfa_cells_walk(&r->flow->cells, &next, (double[]){next.at[0] + x, next.at[1] + y}, 0);
    const double value = mfa_slope_value(r->flow, &next, r->slope);
    if (!(sign * (value - r->value) > 0))
      return false;
    r->place = next;
    mfa_runner_note(r, value);
    if (mfa_runner_arrives(r))
      return true;
  }
  return false;
}

void mfa_runner_stop(mfa_runner *r) {
  if (arrives_by_newton(r))
    return;
  const mfa_target *t =
      mfa_flow_nearest(r->flow, &r->place, MFA_FLAT_POINT_REACH, r->value,
                       mfa_unseen(r->flow, MFA_TIE * r->slope->roundoff[MFA_F]), false);
  /* A line from a flat point may find that the change which started it leads nowhere. */
  const bool found = t && (t->node != r->seed->node || t->flat_point != MFA_NONE);
  mfa_runner_end(r, found ? t->node : MFA_NONE, found ? t->flat_point : MFA_NONE, false);
}

/* On a line of symmetry from which the flow repels, steps are short, and rounding may never take
 * the line off it. */
static void nudge(mfa_runner *r) {
  double jet[MFA_FUUU], to[2];
  mfa_slope_jet(r->flow, &r->place, r->slope, jet);
  for (int a = 0; a < 2; a++)
    to[a] = r->place.at[a] + copysign(MFA_TOUCHING, r->seed->sign * jet[MFA_FU + a]);
  mfa_cells_walk(&r->flow->cells, &r->place, to, 0);
}

bool mfa_runner_persists(mfa_runner *r) {
  if (--r->patience > 0)
    return true;
  double apart[2];
  mfa_places_apart(&r->flow->cells, &r->checked, &r->place, apart);
  const bool progress =
      mfa_norm(apart[0], apart[1]) > LEAST_PROGRESS &&
      r->seed->sign * (r->value - r->checked_value) > MFA_TIE * r->slope->roundoff[MFA_F];
  check_from_here(r);
  if (!progress && !r->nudged)
    nudge(r);
  else if (!progress)
    mfa_runner_stop(r);
  r->nudged = !progress;
  return r->outcome != NULL;
}
