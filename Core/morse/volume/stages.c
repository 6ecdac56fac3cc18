/* The stages that make the extremum graphs of a volume: nodes, lines, the lattice, pairs. */
#include "base/run.h"
#include "base/sets.h"
#include "morse/volume/flow.h"
#include "spline/surface.h"

#include <stdatomic.h>
#include <string.h>

enum { LINES_PER_TASK = 256 };
/* The share of the time that the search for critical points takes. */
#define SEARCHED 0.4

typedef struct following {
  const mfa_complex *morse;
  const mfa_starts *starts;
  mfa_arrival *arrivals;
  mfa_path *paths; /* by task; null if no points are kept */
  atomic_size_t points;
} following;

static mfa_status follow_some(void *data, size_t task) {
  following *job = data;
  const mfa_volume_flow *flow = job->morse->in_volume;
  const size_t first = task * LINES_PER_TASK,
               end = mfa_min_size(first + LINES_PER_TASK, job->starts->count);
  mfa_path *path = job->paths ? &job->paths[task] : NULL;
  mfa_gauge gauge;
  mfa_gauge_start(flow->volume, flow->kernels, &gauge);
  for (size_t k = first; k < end; k++) {
    mfa_arrival *arrival = &job->arrivals[k];
    if (!mfa_follow_line(flow, &gauge, &job->starts->at[k], NULL, path, arrival))
      return MFA_OUT_OF_MEMORY;
    if (atomic_fetch_add(&job->points, arrival->count) + arrival->count > job->morse->max_points)
      return MFA_TOO_LARGE;
  }
  for (size_t k = first, used = 0; path && path->at && k < end; used += job->arrivals[k++].count)
    job->arrivals[k].points = path->at + used;
  return MFA_OK;
}

mfa_status mfa_follow_lines(mfa_complex *morse, const mfa_starts *starts,
                            const mfa_runtime *runtime, double progress, mfa_arrival **arrivals,
                            mfa_error *error) {
  mfa_volume_flow *flow = morse->in_volume;
  const size_t tasks = (starts->count + LINES_PER_TASK - 1) / LINES_PER_TASK;
  if (!MFA_NEW(*arrivals, starts->count) || !MFA_RESERVE(flow->paths, tasks + 1))
    return MFA_NO_MEMORY(error);
  following job = {morse, starts, *arrivals,
                   morse->has_points ? flow->paths.at + flow->paths.count : NULL,
                   flow->point_count};
  for (size_t k = 0; k < tasks; k++)
    flow->paths.at[flow->paths.count++] = (mfa_path){0};
  const mfa_status status = mfa_run(runtime, tasks, follow_some, &job, progress, 1, error);
  flow->point_count = job.points;
  return status == MFA_TOO_LARGE ? mfa_refuse_size(morse, error) : status;
}

/* The bricks at a pole are thin wedges in space, whose slopes in the parameters prove nothing. */
static void leave_poles_undecided(mfa_volume_flow *flow) {
  const mfa_field *volume = flow->volume;
  for (int k = 0; k < 6; k++) {
    mfa_extent cap = {
        .end = {volume->bricks[0].count, volume->bricks[1].count, volume->bricks[2].count}};
    cap.first[k / 2] = k % 2 ? cap.end[k / 2] - 1 : 0, cap.end[k / 2] = cap.first[k / 2] + 1;
    size_t index[3] = {cap.first[0], cap.first[1], cap.first[2]};
    for (bool more = volume->pole[k / 2][k % 2]; more; more = mfa_next_brick(&cap, index))
      flow->undecided[mfa_brick_number(volume, index)] |= mfa_brick_is_known(volume, index);
  }
}

static mfa_status find_nodes(mfa_volume_flow *flow, const mfa_critical_set *set,
                             const mfa_runtime *runtime, mfa_starts *starts, mfa_error *error) {
  if (!(flow->undecided =
            mfa_duplicate(set->undecided, mfa_brick_count(flow->volume), sizeof(bool))))
    return MFA_NO_MEMORY(error);
  leave_poles_undecided(flow);
  mfa_finds border = {0};
  const mfa_volume_search search = {flow->volume, flow->kernels, .on_border = true,
                                    .undecided = flow->undecided};
  mfa_status status = mfa_search_bricks(search, runtime, SEARCHED, SEARCHED, &border, error);
  if (status == MFA_OK && !mfa_find_volume_nodes(flow, set, &border, starts))
    status = MFA_NO_MEMORY(error);
  free(border.all.at);
  return status;
}

/* A line that gets stuck has found another place for the lattice, so the lines come first. */
static mfa_status find_lines(mfa_complex *morse, const mfa_starts *starts,
                             const mfa_runtime *runtime, mfa_arrival **arrivals, mfa_error *error) {
  mfa_volume_flow *flow = morse->in_volume;
  MFA_TRY(mfa_follow_lines(morse, starts, runtime, SEARCHED, arrivals, error));
  const mfa_arrival *lines = *arrivals;
  for (size_t k = 0; k < starts->count; k++)
    flow->undecided[mfa_brick_number(flow->volume, lines[k].last.brick)] |=
        lines[k].node == MFA_NONE;
  MFA_TRY(mfa_lattice_create(flow, runtime, error));
  for (int up = 0; up < 2; up++)
    MFA_TRY(mfa_settle_summits(morse, up, runtime, error));
  for (size_t k = 0; k < starts->count; k++)
    MFA_TRY(mfa_add_volume_line(
        morse, starts->at[k].node, starts->at[k].up, lines[k],
        lines[k].node == MFA_NONE ? mfa_lattice_nearest(flow, &lines[k].last) : MFA_NONE, error));
  MFA_TRY(mfa_add_passes(morse, false, error));
  return mfa_add_passes(morse, true, error);
}

/* The sets of known bricks that are connected through faces. Null for want of memory. */
static uint32_t *find_parts(const mfa_field *volume) {
  const size_t count = mfa_brick_count(volume);
  uint32_t *parts = mfa_sets_create(count);
  for (uint32_t b = 0; parts && b < count; b++) {
    size_t index[3], other[3];
    mfa_brick_of_number(volume, b, index);
    for (int a = 0; a < 3 && mfa_brick_is_known(volume, index); a++)
      if (mfa_brick_across(volume, index, MFA_ITSELF + mfa_side_stride(a), other))
        mfa_sets_join(parts, b, (uint32_t)mfa_brick_number(volume, other));
  }
  return parts;
}

static bool pair(mfa_complex *morse) {
  const mfa_field *volume = morse->field;
  const size_t count = morse->summary.point_count = morse->in_volume->nodes.count;
  uint32_t *parts = volume->mask.valid ? find_parts(volume) : NULL;
  const bool ok = (parts || !volume->mask.valid) && MFA_NEW(morse->nodes, count) &&
                  MFA_NEW(morse->points, count);
  for (size_t k = 0; ok && k < count; k++) {
    const mfa_volume_node *node = &morse->in_volume->nodes.at[k];
    const double *at = node->point.parameters;
    morse->nodes[k] = node->graph;
    morse->nodes[k].part =
        parts ? mfa_sets_find(parts, (uint32_t)mfa_brick_number(volume, node->spot.brick)) : 0;
    morse->points[k] = (mfa_complex_point){{at[0], at[1]},
                                           .w = at[2],
                                           .value = node->point.value * volume->unit,
                                           .partner = -1,
                                           .parent = -1,
                                           .index = node->index,
                                           .on_border = node->on_border,
                                           .type = node->index == 0   ? MFA_NODE_MINIMUM
                                                   : node->index == 3 ? MFA_NODE_MAXIMUM
                                                                      : MFA_NODE_SADDLE,
                                           .certified = node->graph.regular};
    mfa_geometry_at(&volume->geometry, at, morse->points[k].position, NULL);
  }
  free(parts);
  return ok && mfa_complex_pair(morse);
}

static mfa_status connect(mfa_complex *morse, const mfa_critical_set *set,
                          const mfa_runtime *runtime, mfa_error *error) {
  mfa_starts starts = {0};
  mfa_arrival *arrivals = NULL;
  mfa_status status = find_nodes(morse->in_volume, set, runtime, &starts, error);
  if (status == MFA_OK)
    status = find_lines(morse, &starts, runtime, &arrivals, error);
  free(starts.at), free(arrivals);
  MFA_TRY(status);
  morse->summary.undecided_cells = set->summary.undecided_cells;
  return pair(morse) ? MFA_OK : MFA_NO_MEMORY(error);
}

mfa_status mfa_connect_volume(mfa_complex *morse, const mfa_critical_set *set,
                              const mfa_extract_options *options, mfa_error *error) {
  const mfa_field *volume = morse->field;
  MFA_TRY(mfa_surface_check(volume, options->metric, error));
  MFA_TRY(mfa_require_whole(&volume->subdomain, "the Morse-Smale complex", error));
  MFA_TRY(mfa_refuse_creases(mfa_volume_creases(volume), error));
  if (mfa_brick_count(volume) > MFA_MAX_POINTS)
    return MFA_FAIL(error, MFA_TOO_LARGE, "the mask cuts the spans into more than %d cells",
                    MFA_MAX_POINTS);
  mfa_volume_flow *flow = MFA_NEW_ZEROED(morse->in_volume, 1);
  if (!flow)
    return MFA_NO_MEMORY(error);
  flow->volume = volume, flow->in_space = options->metric == MFA_METRIC_SURFACE;
  flow->longest = options->steps_per_span ? mfa_min(1.0 / options->steps_per_span, MFA_LONGEST_STEP)
                                          : MFA_LONGEST_STEP;
  MFA_TRY(mfa_volume_kernels(volume, options->isa, &flow->kernels, error));
  if (set)
    return connect(morse, set, &options->runtime, error);
  mfa_critical_set *own = mfa_allocate_zeroed(1, sizeof *own);
  mfa_status status = own ? mfa_critical_search_volume(volume, options, SEARCHED, own, error)
                          : MFA_NO_MEMORY(error);
  if (status == MFA_OK)
    status = connect(morse, own, &options->runtime, error);
  mfa_critical_free(own);
  return status;
}

/* A point that is no regular node may be the extremum that the lattice has found there. */
uint32_t mfa_volume_id_of(const mfa_complex *morse, const mfa_critical_set *set, size_t index) {
  const mfa_volume_flow *flow = morse->in_volume;
  if (flow->node_of[index] != MFA_NONE)
    return morse->id_of[flow->node_of[index]];
  const mfa_volume_critical *point = &set->in_volume.at[index];
  mfa_spot spots[8];
  const unsigned known = mfa_spots_around(flow->volume, point->parameters, spots);
  for (int up = 0; known && up < 2; up++) {
    const uint32_t node =
        mfa_lattice_owner(flow, mfa_lattice_nearest(flow, &spots[__builtin_ctz(known)]), up);
    if (node != MFA_NONE &&
        fabs(flow->nodes.at[node].point.value - point->value / flow->volume->unit) <=
            MFA_TIE * mfa_faint_of(flow->volume))
      return morse->id_of[node];
  }
  return MFA_NONE;
}

void mfa_volume_flow_free(mfa_volume_flow *flow) {
  if (!flow)
    return;
  mfa_sample_lattice *lattice = &flow->lattice;
  for (int up = 0; up < 2; up++)
    free(lattice->sheds[up].way), free(lattice->sheds[up].summit),
        free(lattice->sheds[up].summits.at);
  free(lattice->bricks.at), free(lattice->slot), free(lattice->across), free(lattice->levels);
  for (size_t k = 0; k < flow->paths.count; k++)
    free(flow->paths.at[k].at);
  free(flow->paths.at), free(flow->undecided), free(flow->nodes.at), free(flow->node_of);
  free(flow->targets), free(flow->first_target), free(flow);
}
