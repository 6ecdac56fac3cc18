/* Finds the extrema that each point of a grid in a volume flows to. The points are taken in batches
 * from the highest down. A line ends as soon as it enters a cube of the grid whose corners all
 * belong to one extremum, so most lines are a few steps long. */
#include "base/run.h"
#include "base/sort.h"
#include "morse/volume/flow.h"

enum { BATCHES = 256, POINTS_PER_TASK = 256 };

typedef struct sampling {
  mfa_volume_flow flow; /* the complex's, with long steps */
  int ratio;
  size_t count[3];
  double *lines[3]; /* for each side of a brick, its place in the grid */
  bool up;
  int32_t *nodes; /* by point; -1 until it is known */
  const mfa_keyed *batch;
  size_t size;
  int32_t *found; /* for the batch, so that its points do not depend on each other */
} sampling;

static uint32_t look_up(const void *data, const mfa_spot *spot) {
  const sampling *job = data;
  const uint32_t *targets =
      job->flow.first_target + mfa_brick_number(job->flow.volume, spot->brick);
  for (uint32_t k = targets[0]; k < targets[1]; k++) /* its basin may lie between the corners */
    if (!job->flow.nodes.at[job->flow.targets[k]].graph.goes[job->up])
      return MFA_NONE;
  size_t index[3];
  for (int a = 0; a < 3; a++) {
    const double *line = job->lines[a] + spot->brick[a];
    index[a] =
        mfa_min_size((size_t)(line[0] + spot->at[a] * (line[1] - line[0])), job->count[a] - 2);
  }
  const int32_t *corner = job->nodes + mfa_join_index(index, job->count);
  for (size_t k = 1; k < 8; k++)
    if (corner[mfa_join_index((size_t[]){k & 1, k >> 1 & 1, k >> 2}, job->count)] != corner[0])
      return MFA_NONE;
  return (uint32_t)corner[0];
}

static mfa_status follow_some(void *data, size_t task) {
  const sampling *job = data;
  const mfa_field *volume = job->flow.volume;
  mfa_gauge gauge;
  mfa_gauge_start(volume, job->flow.kernels, &gauge);
  for (size_t k = task * POINTS_PER_TASK; k < mfa_min_size((task + 1) * POINTS_PER_TASK, job->size);
       k++) {
    size_t index[3];
    double parameters[3];
    mfa_spot spots[8];
    mfa_split_index(job->batch[k].index, job->count, index);
    for (int a = 0; a < 3; a++)
      parameters[a] = mfa_spans_parameter(&volume->spans[a], (double)index[a] / job->ratio);
    const unsigned known = mfa_spots_around(volume, parameters, spots);
    mfa_arrival end = {.node = MFA_NONE};
    if (known)
      (void)mfa_follow_line(
          &job->flow, &gauge,
          &(mfa_start){spots[__builtin_ctz(known)], .node = MFA_NONE, .up = job->up},
          &(mfa_shortcut){look_up, job}, NULL, &end);
    if (known && end.node == MFA_NONE)
      end.node = mfa_lattice_owner(&job->flow, mfa_lattice_nearest(&job->flow, &end.last), job->up);
    job->found[k] = (int32_t)end.node;
  }
  return MFA_OK;
}

/* Lists the known points by their batch, and within that in the grid's order, which keeps the
 * control values in the cache. */
static mfa_status sort_points(const sampling *job, const mfa_runtime *runtime, mfa_keyed *order,
                              size_t *known, mfa_error *error) {
  const size_t total = job->count[0] * job->count[1] * job->count[2];
  mfa_sample_buffers out = mfa_sample_buffers_defaults();
  const mfa_status status =
      MFA_NEW(out.values, total)
          ? mfa_field_sample(job->flow.volume, job->ratio, &out, runtime, error)
          : MFA_NO_MEMORY(error);
  for (size_t k = 0; status == MFA_OK && k < total; k++)
    if (!isnan(out.values[k]))
      order[(*known)++] = (mfa_keyed){mfa_key_of(out.values[k]), k};
  free(out.values);
  MFA_TRY(status);
  const bool ok = mfa_sort_keyed(order, *known);
  for (size_t k = 0; k < *known; k++)
    order[k].key = k / (*known / BATCHES + 1) * total + order[k].index;
  return ok && mfa_sort_keyed(order, *known) ? MFA_OK : MFA_NO_MEMORY(error);
}

static mfa_status sweep(sampling *job, const mfa_keyed *order, size_t known,
                        const mfa_runtime *runtime, mfa_error *error) {
  const size_t size = known / BATCHES + 1;
  for (size_t b = 0; b < BATCHES; b++) {
    const size_t first = mfa_min_size((job->up ? BATCHES - 1 - b : b) * size, known);
    const double progress = (job->up + (double)b / BATCHES) / 2;
    job->batch = order + first, job->size = mfa_min_size(size, known - first);
    MFA_TRY(mfa_run(runtime, (job->size + POINTS_PER_TASK - 1) / POINTS_PER_TASK, follow_some, job,
                    progress, progress, error));
    for (size_t k = 0; k < job->size; k++)
      job->nodes[job->batch[k].index] = job->found[k];
  }
  return MFA_OK;
}

mfa_status mfa_volume_basins(const mfa_complex *morse, int ratio, int32_t *const ids[2],
                             const mfa_runtime *runtime, mfa_error *error) {
  const mfa_field *volume = morse->field;
  sampling job = {*morse->in_volume, .ratio = ratio};
  job.flow.longest = MFA_LONGEST_STEP;
  size_t total = 1, known = 0;
  bool ok = true;
  for (int a = 0; a < 3; a++) {
    const mfa_spans *bricks = &volume->bricks[a];
    total *= job.count[a] = volume->spans[a].count * (size_t)ratio + 1;
    ok = ok && MFA_NEW(job.lines[a], bricks->count + 1);
    for (size_t k = 0; ok && k <= bricks->count; k++)
      job.lines[a][k] = ratio * mfa_spans_coordinate(&volume->spans[a], bricks->breaks[k]);
  }
  mfa_keyed *order = NULL;
  mfa_status status = ok && MFA_NEW(order, total) && MFA_NEW(job.found, total / BATCHES + 1)
                          ? sort_points(&job, runtime, order, &known, error)
                          : MFA_NO_MEMORY(error);
  for (int up = 0; status == MFA_OK && up < 2; up++) {
    job.up = up, job.nodes = memset(ids[up], 0xff, total * sizeof *job.nodes);
    status = sweep(&job, order, known, runtime, error);
    for (size_t k = 0; k < total; k++)
      job.nodes[k] = job.nodes[k] < 0 ? -1 : (int32_t)morse->id_of[job.nodes[k]];
  }
  free(job.lines[0]), free(job.lines[1]), free(job.lines[2]), free(job.found), free(order);
  return status;
}
