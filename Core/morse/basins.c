/* Follows a line up and one down from each point of a grid. */
#include "base/run.h"
#include "morse/complex.h"

enum { POINTS_PER_TASK = 256 };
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

static mfa_status follow_some(void *data, size_t task) {
  const sampling *job = data;
  mfa_seed seeds[POINTS_PER_TASK];
  mfa_outcome outcomes[POINTS_PER_TASK];
  size_t points[POINTS_PER_TASK], count = 0;
  const size_t end = mfa_min_size((task + 1) * POINTS_PER_TASK, job->count[0] * job->count[1]);
  for (size_t k = task * POINTS_PER_TASK; k < end; k++) {
    job->ids[0][k] = job->ids[1][k] = -1;
    seeds[count] = (mfa_seed){.rail.side = MFA_NO_SIDE, .node = MFA_NONE, .flat_point = MFA_NONE};
    points[count] = k;
    count += place_of(job, k, &seeds[count].rail.place);
  }
  for (int up = 0; up < 2; up++) {
    for (size_t k = 0; k < count; k++)
      seeds[k].sign = up ? 1 : -1;
    if (!mfa_follow(&job->flow, seeds, count, outcomes, NULL))
      return MFA_OUT_OF_MEMORY;
    for (size_t k = 0; k < count; k++)
      job->ids[up][points[k]] = extremum_after(job, outcomes[k].node, up);
  }
  return MFA_OK;
}

mfa_status mfa_complex_basins(const mfa_complex *morse, int ratio, int32_t *minima, int32_t *maxima,
                              const mfa_runtime *runtime, mfa_error *error) {
  MFA_TRY(mfa_check_ratio(ratio, error));
  sampling job = {.morse = morse, .flow = morse->flow, .ratio = ratio, .ids = {minima, maxima}};
  const size_t nodes = job.flow.nodes.count;
  job.flow.spacing = MFA_LONGEST_SEGMENT;
  for (int a = 0; a < 2; a++)
    job.count[a] = job.flow.zero.field[0]->spans[a].count * (size_t)ratio + 1;
  if (!MFA_NEW(job.next[0], 2 * nodes))
    return MFA_NO_MEMORY(error);
  job.next[1] = job.next[0] + nodes;
  for (size_t k = 0; k < 2 * nodes; k++)
    job.next[0][k] = MFA_NONE;
  for (size_t k = morse->lines.count; k-- > 0;)
    job.next[morse->lines.at[k].ascends][morse->lines.at[k].node[0]] = morse->lines.at[k].node[1];
  const size_t tasks = (job.count[0] * job.count[1] + POINTS_PER_TASK - 1) / POINTS_PER_TASK;
  const mfa_status status = mfa_run(runtime, tasks, follow_some, &job, 0, 1, error);
  free(job.next[0]);
  return status;
}
