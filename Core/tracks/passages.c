/* Follows every critical point of one step to the next, and then those of the next that no plain
 * arc has reached back. */
#include "base/run.h"
#include "tracks/series.h"

enum { POINTS_PER_TASK = 32 };
/* In spans: an arc ends this near to the critical point that the search has found. */
#define ARRIVED 1e-3

typedef struct crossing {
  mfa_series *series;
  int way;
  const mfa_complex *morse[2]; /* these three have first the step that the arcs start from */
  size_t first[2];
  double time[2];
  mfa_blend_path *paths; /* by task */
  bool is_smooth;
} crossing;

static mfa_sighting *sighting_of(const crossing *c, size_t id) {
  return &c->series->sightings.at[c->first[0] + id];
}

static void start_blend(const crossing *c, mfa_blend *blend) {
  mfa_blend_start(blend, c->morse[0]->flow.zero.field[0], c->morse[1]->flow.zero.field[0]);
}

/* The side of the parameters that is a pole is no border. */
static bool is_at_pole(const mfa_blend *blend, const double at[2]) {
  bool is_at = false;
  for (int side = 0; side < 4; side++)
    is_at |= blend->field[0]->pole[side / 2][side % 2] &&
             fabs(at[side / 2] - side % 2 * blend->size[side / 2]) < 1;
  return is_at;
}

/* Finds the passage of one point, but not the owner of its fold, whose place it gives. */
static bool follow(const crossing *c, mfa_blend *blend, size_t id, mfa_blend_path *path,
                   double fold[2]) {
  mfa_sighting *own = sighting_of(c, id);
  mfa_path_end end;
  double start[2], uv[2];
  const size_t first = path->count;
  mfa_blend_place(blend, 0, c->morse[0]->points[id].parameters, start);
  if (!mfa_follow_arc(blend, start, c->way == MFA_FORWARD && own->type != MFA_NODE_SADDLE,
                      c->is_smooth, path, &end))
    return false;
  uint32_t to = MFA_NONE;
  if (end.fate == MFA_FATE_PLAIN || end.fate == MFA_FATE_FOLDED) {
    mfa_blend_parameters(blend, 1, end.arrival, uv);
    to = mfa_complex_id_at(c->morse[1], uv, ARRIVED);
    if (to == MFA_NONE || c->morse[1]->points[to].type != own->type || c->way == MFA_BACKWARD)
      to = MFA_NONE, end.fate = end.fate == MFA_FATE_PLAIN ? MFA_FATE_LOST : MFA_FATE_FOLD;
  }
  if (end.fate == MFA_FATE_BORDER &&
      is_at_pole(blend, path->count > first ? path->at[path->count - 1].at : start))
    end.fate = MFA_FATE_LOST;
  path->count = end.fate == MFA_FATE_LOST ? first : path->count;
  own->passage[c->way] = (mfa_passage){end.fate, end.is_proved && end.fate != MFA_FATE_LOST,
                                       to == MFA_NONE ? MFA_NONE : (uint32_t)c->first[1] + to,
                                       (uint32_t)first, (uint32_t)(path->count - first)};
  mfa_blend_parameters(blend, 1, end.fold, fold);
  return true;
}

static mfa_status follow_some(void *data, size_t task) {
  const crossing *c = data;
  mfa_blend blend;
  mfa_flow_start folds[POINTS_PER_TASK];
  mfa_passage *open[POINTS_PER_TASK];
  uint32_t owners[POINTS_PER_TASK];
  size_t count = 0;
  start_blend(c, &blend);
  for (size_t id = task * POINTS_PER_TASK;
       id < mfa_min_size((task + 1) * POINTS_PER_TASK, c->morse[0]->summary.point_count); id++) {
    mfa_sighting *own = sighting_of(c, id);
    mfa_passage *passage = open[count] = &own->passage[c->way];
    if (own->on_border || own->type == MFA_NODE_DEGENERATE || passage->fate == MFA_FATE_PLAIN)
      continue;
    if (!follow(c, &blend, id, &c->paths[task], folds[count].parameters))
      return MFA_OUT_OF_MEMORY;
    folds[count].ascends = own->type == MFA_NODE_MAXIMUM;
    count += c->way == MFA_FORWARD && own->type != MFA_NODE_SADDLE && passage->to == MFA_NONE &&
             passage->fate != MFA_FATE_BORDER;
  }
  if (!mfa_complex_owners_at(c->morse[1], folds, count, owners))
    return MFA_OUT_OF_MEMORY;
  for (size_t k = 0; k < count; k++)
    open[k]->to = owners[k] == MFA_NONE ? MFA_NONE : (uint32_t)c->first[1] + owners[k];
  return MFA_OK;
}

/* A grid that moves is blended as its field is. */
static mfa_waypoint waypoint_at(const crossing *c, const mfa_blend *blend, const double at[4]) {
  const double s = mfa_clamp(at[2], 0, 1);
  mfa_waypoint point = {.time = c->time[0] + s * (c->time[1] - c->time[0]),
                        .value = at[3] * blend->unit};
  double uv[2], xyz[2][3];
  for (int k = 0; k < 2; k++) {
    mfa_blend_parameters(blend, k, at, uv);
    mfa_field_position(blend->field[k], uv[0], uv[1], xyz[k]);
  }
  for (int k = 0; k < 3; k++)
    point.position[k] = xyz[0][k] + s * (xyz[1][k] - xyz[0][k]);
  return point;
}

/* Only arcs without a proof can arrive together. The later one then counts as a guess. */
static bool keep(const crossing *c, const mfa_blend *blend, size_t id) {
  mfa_series *series = c->series;
  mfa_passage *passage = &sighting_of(c, id)->passage[c->way];
  if (series->waypoints.count + passage->count >= MFA_NONE ||
      !MFA_RESERVE(series->waypoints, passage->count))
    return false;
  for (size_t k = 0; k < passage->count; k++)
    series->waypoints.at[series->waypoints.count + k] =
        waypoint_at(c, blend, c->paths[id / POINTS_PER_TASK].at[passage->first + k].at);
  passage->first = (uint32_t)series->waypoints.count;
  series->waypoints.count += passage->count;
  if (c->way == MFA_BACKWARD || passage->fate != MFA_FATE_PLAIN)
    return true;
  mfa_passage *back = &series->sightings.at[passage->to].passage[MFA_BACKWARD];
  if (back->fate == MFA_FATE_PLAIN)
    *passage = (mfa_passage){MFA_FATE_LOST, .to = passage->to};
  else
    *back = (mfa_passage){MFA_FATE_PLAIN, passage->is_proved, .to = (uint32_t)(c->first[0] + id)};
  return true;
}

static mfa_status cross(crossing *c, const mfa_runtime *runtime, mfa_error *error) {
  const size_t count = c->morse[0]->summary.point_count,
               tasks = (count + POINTS_PER_TASK - 1) / POINTS_PER_TASK;
  mfa_blend blend;
  start_blend(c, &blend);
  c->is_smooth = mfa_blend_is_smooth(&blend);
  if (!MFA_NEW_ZEROED(c->paths, tasks))
    return MFA_NO_MEMORY(error);
  mfa_status status = mfa_run(runtime, tasks, follow_some, c, 1, 1, error);
  for (size_t id = 0; status == MFA_OK && id < count; id++)
    status = keep(c, &blend, id) ? MFA_OK : MFA_OUT_OF_MEMORY;
  for (size_t k = 0; k < tasks; k++)
    free(c->paths[k].at);
  free(c->paths);
  return status == MFA_OUT_OF_MEMORY ? MFA_NO_MEMORY(error) : status;
}

mfa_status mfa_find_passages(mfa_series *series, const mfa_stage *stage, const mfa_complex *next,
                             size_t first, const mfa_runtime *runtime, mfa_error *error) {
  crossing forward = {series,
                      MFA_FORWARD,
                      {stage->morse, next},
                      {stage->first, first},
                      .time = {stage->time, series->last_time}},
           backward = {series,
                       MFA_BACKWARD,
                       {next, stage->morse},
                       {first, stage->first},
                       .time = {series->last_time, stage->time}};
  MFA_TRY(cross(&forward, runtime, error));
  return cross(&backward, runtime, error);
}
