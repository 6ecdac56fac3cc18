/* Leads lines through the lattice. Most of its summits are none of the spline's, so the flow goes
 * on from each. One from which the flow gets nowhere else is a level place or a degenerate point,
 * and becomes an extremum of the complex. */
#include "morse/volume/flow.h"

/* The summit that another hands its line on to, or MFA_NONE. That must get at least as far. */
static uint32_t hand_on(const mfa_volume_flow *flow, mfa_summit *summit, bool up) {
  const mfa_watershed *shed = &flow->lattice.sheds[up];
  const uint32_t sample = mfa_lattice_nearest(flow, &summit->line.last);
  if (sample == MFA_NONE)
    return MFA_NONE;
  const double rise = shed->summits.at[shed->summit[sample]].line.value - summit->line.value;
  if ((up ? rise : -rise) < -mfa_faint_of(flow->volume))
    return MFA_NONE;
  summit->onward = sample;
  return shed->summit[sample];
}

static bool find_owner(mfa_volume_flow *flow, mfa_summit *first, bool up) {
  const mfa_watershed *shed = &flow->lattice.sheds[up];
  mfa_summit *last = first;
  for (uint32_t next; last->owner == MFA_NONE && last->onward == MFA_NONE &&
                      (next = hand_on(flow, last, up)) != MFA_NONE;)
    last = &shed->summits.at[next];
  if (last->owner == MFA_NONE) { /* the chain ends here, or has come round to here again */
    last->owner = (uint32_t)flow->nodes.count, last->onward = MFA_NONE;
    if (!mfa_add_irregular_node(flow, &last->line.last, last->line.value, 3 * up))
      return false;
  }
  for (; first->owner == MFA_NONE; first = &shed->summits.at[shed->summit[first->onward]])
    first->owner = last->owner;
  return true;
}

mfa_status mfa_settle_summits(mfa_complex *morse, bool up, const mfa_runtime *runtime,
                              mfa_error *error) {
  mfa_volume_flow *flow = morse->in_volume;
  mfa_summit *summits = flow->lattice.sheds[up].summits.at;
  mfa_starts starts = {.count = flow->lattice.sheds[up].summits.count};
  if (!MFA_NEW(starts.at, starts.count))
    return MFA_NO_MEMORY(error);
  for (size_t k = 0; k < starts.count; k++)
    starts.at[k] =
        (mfa_start){mfa_lattice_spot(flow, summits[k].sample), .node = MFA_NONE, .up = up};
  mfa_arrival *arrivals;
  mfa_status status = mfa_follow_lines(morse, &starts, runtime, 1, &arrivals, error);
  for (size_t k = 0; status == MFA_OK && k < starts.count; k++)
    summits[k].line = arrivals[k], summits[k].owner = arrivals[k].node;
  for (size_t k = 0; status == MFA_OK && k < starts.count; k++)
    if (!find_owner(flow, &summits[k], up))
      status = MFA_NO_MEMORY(error);
  free(starts.at), free(arrivals);
  return status;
}

static bool add_points(const mfa_field *volume, const mfa_arrival *line, mfa_path *path) {
  bool ok = line->count == 0 || mfa_path_extend(volume, path, 0, line->points[0]);
  for (size_t k = 1; k < line->count; k++)
    ok = ok && MFA_PUSH(*path, line->points[k]);
  return ok;
}

/* Across a level place, it has a point only where it turns, and now and then between. */
static bool walk_to_summit(const mfa_volume_flow *flow, uint32_t sample, bool up, mfa_path *path,
                           bool *on_border) {
  const mfa_sample_lattice *lattice = &flow->lattice;
  int before = -1;
  size_t run = 0;
  for (int side; (side = lattice->sheds[up].way[sample]) < MFA_LATTICE_SIDES; before = side) {
    const uint32_t next = mfa_lattice_next(lattice, sample, side);
    if (side != before || lattice->levels[next] != lattice->levels[sample] ||
        16 * ++run > flow->volume->bricks[side / 2].count << lattice->shift) {
      const mfa_spot spot = mfa_lattice_spot(flow, sample);
      mfa_path_point point = {.value = lattice->levels[sample]};
      mfa_spot_parameters(flow->volume, &spot, point.parameters);
      *on_border = *on_border && mfa_spot_is_on_border(flow->volume, &spot);
      if (!mfa_path_extend(flow->volume, path, 0, point))
        return false;
      run = 0;
    }
    sample = next;
  }
  return true;
}

static bool go_on(mfa_volume_flow *flow, uint32_t sample, bool up, mfa_arrival *line) {
  const mfa_watershed *shed = &flow->lattice.sheds[up];
  if (!MFA_PUSH(flow->paths, (mfa_path){0}))
    return false;
  mfa_path *path = &flow->paths.at[flow->paths.count - 1];
  bool ok = add_points(flow->volume, line, path);
  while (ok && sample != MFA_NONE) {
    const mfa_summit *summit = &shed->summits.at[shed->summit[sample]];
    ok = walk_to_summit(flow, sample, up, path, &line->on_border) &&
         add_points(flow->volume, &summit->line, path);
    line->on_border &= summit->line.on_border;
    sample = summit->onward;
  }
  line->points = path->at, line->count = path->count;
  flow->point_count += path->count;
  return ok;
}

mfa_status mfa_add_volume_line(mfa_complex *morse, uint32_t saddle, bool up, mfa_arrival line,
                               uint32_t sample, mfa_error *error) {
  mfa_volume_flow *flow = morse->in_volume;
  if (sample != MFA_NONE && morse->has_points && !go_on(flow, sample, up, &line))
    return MFA_NO_MEMORY(error);
  if (flow->point_count > morse->max_points)
    return mfa_refuse_size(morse, error);
  const uint32_t end = sample == MFA_NONE ? line.node : mfa_lattice_owner(flow, sample, up);
  const mfa_line made = {{saddle, end},
                         {MFA_NONE, MFA_NONE},
                         line.count > 2 ? (const double *)(line.points + 1) : NULL,
                         line.count > 2 ? (uint32_t)line.count - 2 : 0,
                         up,
                         .proved = sample == MFA_NONE && flow->nodes.at[saddle].graph.regular,
                         .on_border = line.on_border && flow->nodes.at[saddle].on_border};
  return MFA_PUSH(morse->lines, made) ? MFA_OK : MFA_NO_MEMORY(error);
}
