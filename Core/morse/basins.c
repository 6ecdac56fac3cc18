/* Finds the extrema that each point of a grid flows to. To follow a line from every point would
 * take as long as all those lines are. But basins are bounded by separatrices, so the grid is
 * refined from coarse squares to fine ones, and a point inherits from a square that lies within one
 * basin. */
#include "base/run.h"
#include "morse/complex.h"

#include <string.h>

enum { POINTS_PER_TASK = 256, WIDEST_SQUARE = 64 };
/* Of the way to the middle of its cell: a line starts this far from its point, which may be
 * critical, or on a line of symmetry. */
static const double NUDGE[2] = {1.3e-6, 0.7e-6};

typedef struct sampling {
  const mfa_complex *morse;
  mfa_gradient_field flow; /* the complex's, with long steps */
  int ratio;
  size_t count[2];
  uint32_t *next[2]; /* by node: where its first line goes */
  int32_t *ids[2];

  /* The current direction, and the distance between the points that are being added. */
  bool up;
  size_t stride;
  /* For each corner of a span: how many of the spans before it, along both axes, have a node or a
   * line that may bound a basin. */
  uint32_t *crossed;
  size_t spans[2];
} sampling;

static bool place_of(const sampling *job, size_t point, mfa_cell_place *place) {
  const mfa_field *field = job->flow.zero.field[0];
  const mfa_cells *cells = &job->flow.cells;
  const size_t index[2] = {point % job->count[0], point / job->count[0]};
  double parameters[2], at[2];
  for (int a = 0; a < 2; a++) {
    parameters[a] = mfa_spans_parameter(&field->spans[a], (double)index[a] / job->ratio);
    at[a] = mfa_spans_coordinate(cells->spans[a], parameters[a]);
  }
  if (!mfa_mask_holds(&field->mask, parameters[0], parameters[1]) ||
      !mfa_cells_locate(cells, at, place))
    return false;
  for (int a = 0; a < 2; a++) {
    const mfa_strip *strip = mfa_strip_of(cells, place, a);
    place->at[a] += NUDGE[a] * (place->at[a] < (strip->low + strip->high) / 2 ? 1 : -1) *
                    (strip->high - strip->low);
  }
  return true;
}

/* From a saddle or a plateau, it goes on by that node's first line. */
static int32_t extremum_after(const sampling *job, uint32_t node, bool up) {
  const size_t count = job->flow.nodes.count;
  for (size_t k = 0; k < count && node != MFA_NONE; k++, node = job->next[up][node])
    if (!job->flow.nodes.at[node].goes[up])
      return (int32_t)job->morse->id_of[node];
  return -1;
}

/* Marks the spans that are within so many of a place. */
static void mark_parameters(const sampling *job, const double uv[2], double reach) {
  size_t first[2], last[2];
  for (int a = 0; a < 2; a++) {
    const double at = mfa_spans_coordinate(&job->flow.zero.field[0]->spans[a], uv[a]);
    first[a] = (size_t)mfa_clamp(at - reach, 0, (double)job->spans[a] - 1);
    last[a] = (size_t)mfa_clamp(at + reach, 0, (double)job->spans[a] - 1);
  }
  for (size_t j = first[1]; j <= last[1]; j++)
    for (size_t i = first[0]; i <= last[0]; i++)
      job->crossed[(j + 1) * (job->spans[0] + 1) + i + 1] = 1;
}

static void mark_place(const sampling *job, const mfa_cell_place *place, double reach) {
  const mfa_cells *cells = &job->flow.cells;
  mark_parameters(
      job, (double[]){mfa_place_parameter(cells, place, 0), mfa_place_parameter(cells, place, 1)},
      reach);
}

/* The basins of the maxima are bounded by the lines that descend, and the other way round. */
static void find_crossed(const sampling *job) {
  const size_t width = job->spans[0] + 1, size = width * (job->spans[1] + 1);
  memset(job->crossed, 0, size * sizeof *job->crossed);
  for (size_t k = 0; k < job->flow.nodes.count; k++)
    mark_place(job, &job->flow.nodes.at[k].place, MFA_LONGEST_SEGMENT);
  for (size_t k = 0; k < job->flow.flat_points.count; k++)
    mark_place(job, &job->flow.flat_points.at[k].place, MFA_FLAT_POINT_REACH);
  for (const mfa_line *line = job->morse->lines.at;
       line < job->morse->lines.at + job->morse->lines.count; line++)
    for (size_t k = 0; line->ascends != job->up && k < line->count; k++)
      mark_parameters(job, mfa_line_point_at(job->morse, line, k), MFA_LONGEST_SEGMENT);
  uint32_t *sum = job->crossed;
  for (size_t n = width; n < size; n++)
    sum[n] += n % width ? sum[n - 1] + sum[n - width] - sum[n - width - 1] : 0;
}

/* The id that the corners of the square around a point share, if nothing crosses it; or else -1. */
static int32_t inherited(const sampling *job, const size_t index[2]) {
  const size_t side = 2 * job->stride, ratio = (size_t)job->ratio, width = job->spans[0] + 1;
  size_t corner[2][2], span[2][2];
  for (int a = 0; a < 2; a++) {
    corner[a][0] = mfa_min_size(index[a], job->count[a] - 2) / side * side;
    corner[a][1] = mfa_min_size(corner[a][0] + side, job->count[a] - 1);
    span[a][0] = corner[a][0] / ratio, span[a][1] = (corner[a][1] + ratio - 1) / ratio;
  }
  const uint32_t *low = job->crossed + span[1][0] * width,
                 *high = job->crossed + span[1][1] * width;
  if (job->stride == WIDEST_SQUARE ||
      high[span[0][1]] - high[span[0][0]] != low[span[0][1]] - low[span[0][0]])
    return -1;
  const int32_t *ids = job->ids[job->up], id = ids[corner[1][0] * job->count[0] + corner[0][0]];
  for (size_t k = 1; k < 4; k++)
    if (ids[corner[1][k / 2] * job->count[0] + corner[0][k % 2]] != id)
      return -1;
  return id;
}

/* Along an axis, a stride takes its multiples and the last point. */
static size_t taken_along(const sampling *job, int a) {
  return (job->count[a] + job->stride - 2) / job->stride + 1;
}

static mfa_status follow_some(void *data, size_t task) {
  const sampling *job = data;
  mfa_seed seeds[POINTS_PER_TASK];
  mfa_outcome outcomes[POINTS_PER_TASK];
  size_t points[POINTS_PER_TASK], count = 0;
  const size_t width = taken_along(job, 0);
  const size_t end = mfa_min_size((task + 1) * POINTS_PER_TASK, width * taken_along(job, 1));
  for (size_t k = task * POINTS_PER_TASK; k < end; k++) {
    size_t index[2] = {k % width, k / width};
    bool is_new = job->stride == WIDEST_SQUARE;
    for (int a = 0; a < 2; a++) {
      is_new |= index[a] % 2 && index[a] * job->stride < job->count[a] - 1;
      index[a] = mfa_min_size(index[a] * job->stride, job->count[a] - 1);
    }
    if (!is_new)
      continue;
    int32_t *id = &job->ids[job->up][points[count] = index[1] * job->count[0] + index[0]];
    seeds[count] = (mfa_seed){.rail.side = MFA_NO_SIDE,
                              .node = MFA_NONE,
                              .flat_point = MFA_NONE,
                              .sign = job->up ? 1 : -1};
    const bool is_known = place_of(job, points[count], &seeds[count].rail.place);
    *id = is_known ? inherited(job, index) : -1;
    count += is_known && *id < 0;
  }
  if (count > 0 && !mfa_follow(&job->flow, seeds, count, outcomes, NULL))
    return MFA_OUT_OF_MEMORY;
  for (size_t k = 0; k < count; k++)
    job->ids[job->up][points[k]] = extremum_after(job, outcomes[k].node, job->up);
  return MFA_OK;
}

/* Each stride takes about twice as long as the one before. */
static mfa_status refine(sampling *job, const mfa_runtime *runtime, mfa_error *error) {
  for (int up = 0; up < 2; up++) {
    job->up = up;
    find_crossed(job);
    for (job->stride = WIDEST_SQUARE; job->stride > 0; job->stride /= 2) {
      const size_t points = taken_along(job, 0) * taken_along(job, 1);
      const double share = 1 / (double)job->stride;
      MFA_TRY(mfa_run(runtime, (points + POINTS_PER_TASK - 1) / POINTS_PER_TASK, follow_some, job,
                      (up + share / 2) / 2, (up + share) / 2, error));
    }
  }
  return MFA_OK;
}

mfa_status mfa_complex_basins(const mfa_complex *morse, int ratio, int32_t *minima, int32_t *maxima,
                              const mfa_runtime *runtime, mfa_error *error) {
  MFA_TRY(mfa_check_ratio(ratio, error));
  if (morse->in_volume)
    return mfa_volume_basins(morse, ratio, (int32_t *[]){minima, maxima}, runtime, error);
  sampling job = {.morse = morse, .flow = morse->flow, .ratio = ratio, .ids = {minima, maxima}};
  const size_t nodes = job.flow.nodes.count;
  job.flow.spacing = MFA_LONGEST_SEGMENT;
  for (int a = 0; a < 2; a++)
    job.count[a] = (job.spans[a] = job.flow.zero.field[0]->spans[a].count) * (size_t)ratio + 1;
  const bool ok = MFA_NEW(job.next[0], 2 * nodes) &&
                  MFA_NEW(job.crossed, (job.spans[0] + 1) * (job.spans[1] + 1));
  job.next[1] = ok ? job.next[0] + nodes : NULL;
  for (size_t k = 0; ok && k < 2 * nodes; k++)
    job.next[0][k] = MFA_NONE;
  for (size_t k = morse->lines.count; ok && k-- > 0;)
    job.next[morse->lines.at[k].ascends][morse->lines.at[k].node[0]] = morse->lines.at[k].node[1];
  const mfa_status status = ok ? refine(&job, runtime, error) : MFA_NO_MEMORY(error);
  free(job.next[0]);
  free(job.crossed);
  return status;
}
