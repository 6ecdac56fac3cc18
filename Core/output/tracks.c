/* Writes each track as one polyline, in the order of time. */
#include "output/output.h"

#include <string.h>

enum { TURN = 360 };

/* With no arrays, it only counts. */
typedef struct pen {
  const mfa_series *series;
  size_t count;
  double *positions, *values, *times, *persistence;
  int32_t *steps;
  uint8_t *types, *events, *proved;
  bool is_proved; /* the way to the next step */
} pen;

static void draw(pen *p, const mfa_sighting *from, const mfa_waypoint *at, double persistence) {
  const size_t id = p->count++;
  if (!p->positions)
    return;
  memcpy(p->positions + 3 * id, at->position, sizeof at->position);
  p->values[id] = at->value, p->times[id] = at->time, p->persistence[id] = persistence;
  p->steps[id] = at == &from->at ? (int32_t)from->step : -1;
  p->types[id] = (uint8_t)from->type, p->events[id] = MFA_EVENT_NONE;
  p->proved[id] = p->is_proved;
}

/* Persistence is known at the steps, and is 0 at a fold or on the border. It is taken as linear
 * between them. */
static void draw_passage(pen *p, const mfa_sighting *from, int way, const mfa_sighting *to) {
  const mfa_passage *passage = &from->passage[way];
  for (size_t k = 0; k < passage->count; k++) {
    const mfa_waypoint *all = p->series->waypoints.at + passage->first,
                       *at = all + (way == MFA_FORWARD ? k : passage->count - 1 - k);
    const double span = (to ? to->at : all[passage->count - 1]).time - from->at.time,
                 part = span != 0 ? (at->time - from->at.time) / span : 1;
    draw(p, from, at, (1 - part) * from->persistence + (to ? part * to->persistence : 0));
  }
}

/* A link that is not a plain arc is drawn as a chord. */
static void draw_track(pen *p, const mfa_tracks *tracks, const mfa_track *track) {
  const mfa_sighting *all = p->series->sightings.at, *start = &all[track->ends[MFA_BACKWARD]];
  const size_t first = p->count;
  p->is_proved = true;
  if (mfa_has_tail(&start->passage[MFA_BACKWARD]))
    draw_passage(p, start, MFA_BACKWARD, NULL);
  for (uint32_t k = track->ends[MFA_BACKWARD]; k != MFA_NONE; k = tracks->beside[MFA_FORWARD][k]) {
    const uint32_t next = tracks->beside[MFA_FORWARD][k];
    const mfa_passage *passage = &all[k].passage[MFA_FORWARD];
    p->is_proved = mfa_is_proved_link(&all[k], next);
    draw(p, &all[k], &all[k].at, all[k].persistence);
    if (next == MFA_NONE ? mfa_has_tail(passage)
                         : passage->fate == MFA_FATE_PLAIN && passage->to == next)
      draw_passage(p, &all[k], MFA_FORWARD, next == MFA_NONE ? NULL : &all[next]);
  }
  if (p->count == first + 1) /* a line needs two points, and each end has an event */
    draw(p, start, &(mfa_waypoint[]){start->at}[0], start->persistence);
  if (p->events)
    p->events[first] = (uint8_t)track->events[MFA_BACKWARD],
    p->events[p->count - 1] = (uint8_t)track->events[MFA_FORWARD];
}

/* The way from one end of a periodic axis to the other, which is 0 if the geometry closes. */
static void find_period(const mfa_stage *stage, int axis, double period[3]) {
  const mfa_field *field = stage->field;
  const double *domain = field->domain;
  double ends[2][3];
  mfa_field_position(field, domain[0], domain[2], ends[0]);
  mfa_geometry_map(&field->geometry, domain[axis == 0], domain[2 + axis], ends[1]);
  for (int k = 0; k < 3; k++)
    period[k] = stage->is_on_sphere ? TURN * (axis + k == 0)
                : field->spans[axis].periodic && !field->geometry.closed[axis]
                    ? ends[1][k] - ends[0][k]
                    : 0;
}

/* A track starts on the input's map, and goes on past a seam without a jump. Returns its length. */
static double put_on_map(const mfa_stage *stage, double *points, size_t count) {
  double periods[2][3], length = 0;
  find_period(stage, 0, periods[0]), find_period(stage, 1, periods[1]);
  if (stage->is_on_sphere)
    mfa_lower_to_map(&(mfa_block){.data.points = {.data = points, .count = count}}, stage->map);
  const double turns = isnan(stage->west) ? 0 : floor((points[0] - stage->west) / TURN);
  for (double *at = points; at < points + 3 * count; at += 3) {
    const double *before = at > points ? at - 3 : at;
    at[0] -= TURN * turns;
    for (int a = 0; a < 2; a++) {
      const double square = mfa_dot3(periods[a], periods[a]),
                   jumps = square > 0
                               ? round((mfa_dot3(at, periods[a]) - mfa_dot3(before, periods[a])) /
                                       square)
                               : 0;
      for (int k = 0; k < 3; k++)
        at[k] -= jumps * periods[a][k];
    }
    length += stage->in_degrees ? mfa_arc_between(before, at) : mfa_distance3(before, at);
  }
  return length;
}

/* Time rises from a sphere along its radius, and from any other surface along the normal of its
 * middle. */
static void lift(const mfa_stage *stage, double height, double at[3]) {
  const mfa_geometry *geometry = &stage->field->geometry;
  const double *domain = stage->field->domain;
  double up[3] = {0, 0, 1}, xyz[3], tangent[2][3];
  if (geometry->spherical && !stage->is_on_sphere) {
    memcpy(up, at, sizeof up);
  } else if (!stage->is_on_sphere) {
    mfa_geometry_evaluate(geometry, (domain[0] + domain[1]) / 2, (domain[2] + domain[3]) / 2, xyz,
                          tangent);
    mfa_cross3(tangent[geometry->mirrored], tangent[!geometry->mirrored], up);
  }
  (void)mfa_make_unit(up);
  for (int k = 0; k < 3; k++)
    at[k] += height * up[k];
}

mfa_status mfa_write_tracks(const mfa_writing *w, const mfa_series *series,
                            const mfa_tracks *tracks, double time_scale, size_t first_id) {
  mfa_block *block = w->block;
  pen p = {.series = series};
  int64_t *offsets, *ids;
  for (size_t k = 0; k < tracks->count; k++)
    draw_track(&p, tracks, &tracks->at[k]);
  mfa_add_lines(block, tracks->count, p.count, &offsets, &ids);
  p.positions = mfa_add_points(block, MFA_FLOAT64, p.count);
  p.types = mfa_add_plain(block, MFA_ON_POINTS, "NodeType", MFA_UINT8);
  p.times = mfa_add_plain(block, MFA_ON_POINTS, "Time", MFA_FLOAT64);
  p.steps = mfa_add_plain(block, MFA_ON_POINTS, "TimeStep", MFA_INT32);
  p.persistence = mfa_add_plain(block, MFA_ON_POINTS, "Persistence", MFA_FLOAT64);
  p.events = mfa_add_plain(block, MFA_ON_POINTS, "Event", MFA_UINT8);
  p.proved = mfa_add_plain(block, MFA_ON_POINTS, "LinkCertified", MFA_UINT8);
  p.values = mfa_add_field(w, 0), p.count = 0;
  int32_t *track_ids = mfa_add_plain(block, MFA_ON_CELLS, "TrackId", MFA_INT32),
          *merges = mfa_add_plain(block, MFA_ON_CELLS, "MergesInto", MFA_INT32);
  double *most = mfa_add_plain(block, MFA_ON_CELLS, "MaxPersistence", MFA_FLOAT64),
         *durations = mfa_add_plain(block, MFA_ON_CELLS, "Duration", MFA_FLOAT64),
         *lengths = mfa_add_plain(block, MFA_ON_CELLS, "Length", MFA_FLOAT64);
  uint8_t *certified = mfa_add_plain(block, MFA_ON_CELLS, "Certified", MFA_UINT8);
  MFA_TRY(mfa_pool_status(&block->pool, w->error));
  offsets[0] = 0;
  for (size_t k = 0; k < tracks->count; k++) {
    const mfa_track *track = &tracks->at[k];
    const mfa_stage *stage = &series->stages.at[series->sightings.at[track->ends[0]].stage];
    const size_t first = p.count;
    draw_track(&p, tracks, track);
    offsets[k + 1] = (int64_t)p.count;
    track_ids[k] = (int32_t)(first_id + k);
    merges[k] = track->merges_into == MFA_NONE ? -1 : (int32_t)(first_id + track->merges_into);
    most[k] = track->persistence, durations[k] = track->duration, certified[k] = track->is_proved;
    lengths[k] = put_on_map(stage, p.positions + 3 * first, p.count - first);
    for (size_t id = first; id < p.count; id++) {
      ids[id] = (int64_t)id;
      if (time_scale != 0)
        lift(stage, time_scale * (p.times[id] - series->first_time), p.positions + 3 * id);
    }
  }
  mfa_add_fit_errors(w);
  return mfa_pool_status(&block->pool, w->error);
}
