/* Follows the gradient of a volume from one start. Lines run along narrow crests, where explicit
 * steps would have to be tiny. So each step solves the flow of the field's quadratic model, by an
 * L-stable Rosenbrock formula, and turns into Newton's method near an extremum. A step is taken
 * only if the field rises as that model says, and the pairs need no more than that. */
#include "base/solve.h"
#include "morse/volume/flow.h"

#include <string.h>

#define GAMMA 0.2928932188134524 /* 1 - sqrt(1/2) */
/* In bricks: the error of a step, and its distance from the line at its middle. */
#define STEP_ERROR 2e-3
#define STEP_BEND 0.04
/* In bricks: the first step from a saddle and the shortest, and the last step to an extremum. */
#define FIRST_STEP (1.0 / 32)
#define SHORTEST_STEP 1e-7
#define LAST_STEP (1.0 / 16)
/* Of the rise that the model gives: by how much the field may differ. */
#define MISFIT 0.25
/* So many steps in a row that gain nothing end a line. */
enum { PATIENCE = 24, STEPS_PER_BRICK = 100 };

typedef double matrix[3][3];

/* A spot with the field there, which is turned over for a line that descends. */
typedef struct station {
  mfa_spot spot;
  mfa_volume_jet jet;
  double noise, per[3];
} station;

typedef struct runner {
  const mfa_volume_flow *flow;
  mfa_gauge *gauge;
  double sign;
  station here;
  matrix metric;
  double time, reach; /* of the next step: its duration, or 0 to begin with, and its length */
} runner;

static void find_metric(const mfa_volume_flow *flow, const mfa_spot *spot, matrix metric) {
  const mfa_field *volume = flow->volume;
  double parameters[3], xyz[3], tangent[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, size = 0;
  mfa_spot_parameters(volume, spot, parameters);
  if (flow->in_space)
    mfa_geometry_at(&volume->geometry, parameters, xyz, tangent);
  for (int k = 0; k < 9; k++)
    size += fabs(tangent[k / 3][k % 3] *= mfa_spans_extent(&volume->bricks[k / 3]));
  for (int k = 0; k < 9; k++)
    tangent[k / 3][k % 3] /= size;
  for (int k = 0; k < 9; k++) /* it stays regular at a pole */
    metric[k / 3][k % 3] =
        mfa_dot3(tangent[k / 3], tangent[k % 3]) + (k % 4 || volume->geometry.affine ? 0 : 1e-12);
}

/* In bricks. */
static double length_of(const station *s, const double step[3]) {
  return mfa_max(mfa_max(fabs(step[0]) * s->per[0], fabs(step[1]) * s->per[1]),
                 fabs(step[2]) * s->per[2]);
}

static void apply(matrix m, const double x[3], double out[3]) {
  for (int a = 0; a < 3; a++)
    out[a] = mfa_dot3(m[a], x);
}

bool mfa_find_way_out(const mfa_volume_flow *flow, const mfa_spot *spot, const mfa_volume_jet *jet,
                      bool up, unsigned held, double way[3]) {
  matrix metric, bend, adjugate;
  double eigenvalues[3], largest = DBL_MIN;
  find_metric(flow, spot, metric);
  for (int k = 0; k < 9; k++) {
    const int a = k / 3, b = k % 3;
    bend[a][b] =
        (held >> a | held >> b) & 1 ? 0 : jet->hessian[a][b] / sqrt(metric[a][a] * metric[b][b]);
    largest = mfa_max(fabs(bend[a][b]), largest);
  }
  for (int k = 0; k < 9; k++)
    bend[k / 3][k % 3] =
        bend[k / 3][k % 3] / (up ? largest : -largest) - (k % 4 == 0 && held >> k / 3 & 1);
  mfa_eigenvalues3(bend, eigenvalues);
  for (int a = 0; a < 3; a++) /* a little more keeps a double eigenvalue from giving nothing */
    bend[a][a] -= eigenvalues[2] * (1 + 1e-9);
  (void)mfa_adjugate3(bend, adjugate);
  int best = 0;
  for (int a = 1; a < 3; a++)
    best = fabs(adjugate[a][a]) > fabs(adjugate[best][best]) ? a : best;
  for (int a = 0; a < 3; a++)
    way[a] = adjugate[best][a] / sqrt(metric[a][a]);
  return eigenvalues[2] > 0 && mfa_make_unit(way);
}

static void survey(runner *r, station *s) {
  s->jet = mfa_gauge_at(r->gauge, &s->spot);
  s->noise = r->gauge->noise, s->jet.value *= r->sign;
  for (int a = 0; a < 3; a++) {
    s->per[a] = r->gauge->per[a], s->jet.gradient[a] *= r->sign;
    for (int b = 0; b < 3; b++)
      s->jet.hessian[a][b] *= r->sign;
  }
}

/* Looks at the end of a step. Returns how far that is from the model, where 1 is the most that is
 * allowed. `surprise` is the gradient that the model did not foresee. */
static double try_step(runner *r, double step[3], station *end, double surprise[3]) {
  const double length = length_of(&r->here, step);
  for (int a = 0; a < 3;
       a++) /* rounding must not take a line to and fro across a plane of symmetry */
    step[a] = fabs(step[a]) * r->here.per[a] > 1e-9 * length ? step[a] : 0;
  end->spot = r->here.spot;
  mfa_spot_move(r->flow->volume, &end->spot, step, r->flow->longest);
  survey(r, end);
  double change[3];
  apply(r->here.jet.hessian, step, change);
  for (int a = 0; a < 3; a++)
    surprise[a] = end->jet.gradient[a] - r->here.jet.gradient[a] - change[a];
  const double rise = mfa_dot3(r->here.jet.gradient, step) + mfa_dot3(change, step) / 2;
  const double misfit =
      mfa_max(fabs(end->jet.value - r->here.jet.value - rise), fabs(mfa_dot3(surprise, step)) / 3);
  return misfit / (MISFIT * mfa_max(rise, 0) + 2 * (r->here.noise + end->noise));
}

/* Takes a first step from a place without a gradient. False if the field does not rise that way. */
static bool leave(runner *r, const double way[3]) {
  const double length = length_of(&r->here, way);
  r->time = 0, r->reach = mfa_min(FIRST_STEP, r->flow->longest);
  while (length > 0 && r->reach > SHORTEST_STEP) {
    double step[3], surprise[3];
    for (int a = 0; a < 3; a++)
      step[a] = way[a] / length * r->reach;
    station end;
    if (try_step(r, step, &end, surprise) > 1) {
      r->reach /= 4;
      continue;
    }
    if (!(end.jet.value > r->here.jet.value + r->here.noise + end.noise))
      return false;
    r->here = end, r->reach = mfa_min(4 * r->reach, r->flow->longest);
    return true;
  }
  return false;
}

/* Inverts the metric less a multiple of the Hessian, on the axes that are not held. False unless
 * that is positive definite. */
static bool invert(runner *r, double multiple, unsigned held, matrix inverse) {
  matrix m;
  for (int a = 0; a < 3; a++)
    for (int b = 0; b < 3; b++)
      m[a][b] = (held >> a | held >> b) & 1
                    ? a == b
                    : r->metric[a][b] - multiple * r->here.jet.hessian[a][b];
  const double determinant = mfa_adjugate3(m, inverse), factor = 1 / determinant;
  const bool is_definite = m[0][0] > 0 && inverse[2][2] > 0 && determinant > 0;
  for (int a = 0; a < 3; a++)
    for (int b = 0; b < 3; b++)
      inverse[a][b] *= held >> a & 1 ? 0 : factor;
  return is_definite;
}

static unsigned leaving_walls(const int walls[3], const double step[3]) {
  return (unsigned)(walls[0] * step[0] > 0) | (unsigned)(walls[1] * step[1] > 0) << 1 |
         (unsigned)(walls[2] * step[2] > 0) << 2;
}

/* The axes that the walls hold, so that the line rises as fast as it can without leaving. */
static unsigned find_held(runner *r, const int walls[3], double velocity[3]) {
  const unsigned touched = leaving_walls(walls, (double[]){walls[0], walls[1], walls[2]});
  unsigned best = touched;
  double fastest = -1;
  memset(velocity, 0, 3 * sizeof *velocity);
  for (unsigned held = 0; held <= touched; held++) {
    matrix inverse;
    double own[3];
    if (held & ~touched || !invert(r, 0, held, inverse))
      continue;
    apply(inverse, r->here.jet.gradient, own);
    if (!leaving_walls(walls, own) && mfa_dot3(own, r->here.jet.gradient) > fastest) {
      fastest = mfa_dot3(own, r->here.jet.gradient), best = held;
      memcpy(velocity, own, sizeof own);
    }
  }
  return best;
}

/* The model's step for the runner's time. Returns by what factor that is too long. */
static double plan_step(runner *r, unsigned held, matrix inverse, double step[3]) {
  if (!invert(r, GAMMA * r->time, held, inverse))
    return 3;
  double first[3], pushed[3], second[3], bend[3];
  apply(inverse, r->here.jet.gradient, first);
  apply(r->metric, first, pushed);
  apply(inverse, pushed, second);
  const double along = mfa_dot3(second, pushed) / mfa_max(mfa_dot3(first, pushed), DBL_MIN);
  for (int a = 0; a < 3; a++) {
    step[a] = r->time * (GAMMA * first[a] + (1 - GAMMA) * second[a]);
    bend[a] = r->time * (second[a] - along * first[a]);
  }
  return mfa_max(length_of(&r->here, step) / r->reach, sqrt(length_of(&r->here, bend) / STEP_BEND));
}

/* False if the field has no slope that the line could follow. */
static bool advance(runner *r) {
  enum { MOST_TRIES = 200 };
  int walls[3];
  double velocity[3] = {0}, step[3] = {0}, surprise[3], error[3], slope = 0, excess = INFINITY;
  for (int a = 0; a < 3; a++)
    walls[a] = mfa_wall_at(r->flow->volume, &r->here.spot, a);
  if (r->flow->in_space && !r->flow->volume->geometry.affine)
    find_metric(r->flow, &r->here.spot, r->metric);
  unsigned held =
      walls[0] || walls[1] || walls[2] || r->time == 0 ? find_held(r, walls, velocity) : 0;
  for (int a = 0; a < 3; a++)
    slope += held >> a & 1 ? 0 : fabs(r->here.jet.gradient[a]) / r->here.per[a];
  if (r->time == 0)
    r->time = r->reach / length_of(&r->here, velocity);
  if (!(slope > 4 * r->here.noise && r->time < DBL_MAX))
    return false;
  matrix inverse;
  for (int k = 0; !(excess <= 1.25); k++) {
    if (k == MOST_TRIES)
      return false;
    excess = plan_step(r, held, inverse, step);
    if (!(excess <= 1.25))
      r->time /= mfa_min(excess, 1e3);
    else if (leaving_walls(walls, step))
      held |= leaving_walls(walls, step), excess = INFINITY;
  }
  station end;
  double fault = try_step(r, step, &end, surprise);
  apply(inverse, surprise, error);
  fault = mfa_max(fault, sqrt(r->time / 3 * length_of(&r->here, error) / STEP_ERROR));
  const double fitting = length_of(&r->here, step) * mfa_clamp(0.85 / fault, 0.25, 3);
  const double reach = mfa_clamp(fault > 0.85 ? fitting : mfa_max(fitting, r->reach), SHORTEST_STEP,
                                 r->flow->longest);
  r->time *= mfa_min(mfa_min(4, 1 / excess), 4 * reach / r->reach) * mfa_min(reach / r->reach, 1);
  r->reach = reach;
  if (fault <= 1)
    r->here = end;
  return true;
}

/* A line that has run into a saddle goes on from it. */
static bool escape(runner *r) {
  unsigned held = 0;
  for (int a = 0; a < 3; a++)
    held |= (unsigned)(mfa_wall_at(r->flow->volume, &r->here.spot, a) * r->here.jet.gradient[a] >
                       MFA_TIE * r->here.noise * r->here.per[a])
            << a;
  double way[3];
  return mfa_find_way_out(r->flow, &r->here.spot, &r->here.jet, true, held, way) &&
         (leave(r, way) || leave(r, (double[]){-way[0], -way[1], -way[2]}));
}

/* An extremum that is near, and towards which the field rises as a concave one would. */
static uint32_t find_target(const runner *r) {
  const mfa_volume_flow *flow = r->flow;
  const uint32_t *first = flow->first_target + mfa_brick_number(flow->volume, r->here.spot.brick);
  for (uint32_t k = first[0]; k < first[1]; k++) {
    const mfa_volume_node *node = &flow->nodes.at[flow->targets[k]];
    double step[3];
    if (node->graph.goes[r->sign > 0])
      continue;
    mfa_step_between(flow->volume, &r->here.spot, &node->spot, step);
    const double rise = r->sign * node->point.value - r->here.jet.value, noise = 8 * r->here.noise,
                 slope = mfa_dot3(r->here.jet.gradient, step), length = length_of(&r->here, step);
    if (length <= 4 * MFA_ON_SIDE || (length <= mfa_min(LAST_STEP, flow->longest) &&
                                      slope >= 0.8 * rise - noise && slope <= 2.5 * rise + noise))
      return flow->targets[k];
  }
  return MFA_NONE;
}

static bool note(const runner *r, mfa_path *path, size_t first, mfa_arrival *arrival) {
  if (!path)
    return true;
  mfa_path_point point = {.value = r->sign * r->here.jet.value};
  mfa_spot_parameters(r->flow->volume, &r->here.spot, point.parameters);
  arrival->on_border = arrival->on_border && mfa_spot_is_on_border(r->flow->volume, &r->here.spot);
  return (path->count > first &&
          mfa_compare_runs(path->at[path->count - 1].parameters, point.parameters, 3) == 0) ||
         mfa_path_extend(r->flow->volume, path, first, point);
}

bool mfa_follow_line(const mfa_volume_flow *flow, mfa_gauge *gauge, const mfa_start *start,
                     const mfa_shortcut *shortcut, mfa_path *path, mfa_arrival *arrival) {
  const mfa_spans *bricks = flow->volume->bricks;
  const size_t first = path ? path->count : 0;
  runner r = {flow, gauge, start->up ? 1 : -1, {.spot = start->spot}, .reach = flow->longest};
  survey(&r, &r.here);
  find_metric(flow, &start->spot, r.metric);
  *arrival = (mfa_arrival){MFA_NONE, .on_border = true};
  const bool is_saddle = start->node != MFA_NONE;
  bool ok = !path || !is_saddle || MFA_PUSH(*path, flow->nodes.at[start->node].point);
  bool moves = !is_saddle || leave(&r, start->way);
  double steps = STEPS_PER_BRICK * (double)(bricks[0].count + bricks[1].count + bricks[2].count) /
                 flow->longest;
  for (int idle = 0; ok && moves && steps-- > 0;) {
    ok = note(&r, path, first, arrival);
    if ((arrival->node = find_target(&r)) != MFA_NONE ||
        (shortcut && (arrival->node = shortcut->look_up(shortcut->data, &r.here.spot)) != MFA_NONE))
      break;
    const double before = r.here.jet.value;
    moves = (idle < PATIENCE && advance(&r)) || escape(&r);
    idle = r.here.jet.value > before + r.here.noise ? 0 : idle + 1;
  }
  const mfa_volume_node *end = arrival->node == MFA_NONE ? NULL : &flow->nodes.at[arrival->node];
  arrival->last = r.here.spot;
  arrival->value = end ? end->point.value : r.sign * r.here.jet.value;
  ok = ok && (!path || !end || mfa_path_extend(flow->volume, path, first, end->point));
  arrival->count = path ? path->count - first : 0;
  return ok;
}
