/* The stages that make the complex of a surface: nodes, seeds, lines, pairs. */
#include "morse/complex.h"

#include "base/run.h"
#include "base/sort.h"
#include "features/features.h"

#include <stdatomic.h>

enum { SEEDS_PER_TASK = 256 };
/* A line that gets stuck ends in a new flat point, from which it may start again this often. */
enum { MOST_ROUNDS = 8 };
/* The share of the time that the search for critical points takes. */
#define SEARCHED 0.25

typedef struct round_of_lines {
  mfa_complex *morse;
  mfa_seeds seeds;
  mfa_keyed *order; /* in which they are followed */
  mfa_outcome *outcomes;
  mfa_trail *trails; /* by task; null if no points are kept */
  atomic_size_t points;
} round_of_lines;

static mfa_status follow_some(void *data, size_t task) {
  round_of_lines *job = data;
  const size_t first = task * SEEDS_PER_TASK;
  mfa_trail *trail = job->trails ? &job->trails[task] : NULL;
  const size_t count = mfa_min_size(SEEDS_PER_TASK, job->seeds.count - first);
  mfa_seed seeds[SEEDS_PER_TASK] = {0};
  mfa_outcome ends[SEEDS_PER_TASK];
  for (size_t k = 0; k < count; k++)
    seeds[k] = job->seeds.at[job->order[first + k].index];
  if (!mfa_follow(&job->morse->flow, seeds, count, ends, trail))
    return MFA_OUT_OF_MEMORY;
  for (size_t k = 0; k < count; k++)
    job->outcomes[job->order[first + k].index] = ends[k];
  return trail && atomic_fetch_add(&job->points, trail->count) + trail->count >
                      job->morse->max_points
             ? MFA_TOO_LARGE
             : MFA_OK;
}

static bool add_lines(round_of_lines *job) {
  mfa_complex *morse = job->morse;
  mfa_gradient_field *flow = &morse->flow;
  const size_t first_line = morse->lines.count, first_flat_point = flow->flat_points.count;
  mfa_slope slope = MFA_NO_SLOPE;
  if (!MFA_RESERVE(morse->lines, job->seeds.count))
    return false;
  for (size_t k = 0; k < job->seeds.count; k++) {
    const mfa_seed *seed = &job->seeds.at[k];
    const mfa_outcome *end = &job->outcomes[k];
    const bool stuck = end->node == MFA_NONE;
    morse->lines.at[morse->lines.count++] =
        (mfa_line){.node = {seed->node, end->node},
                   .flat_point = {seed->flat_point,
                                  stuck ? (uint32_t)flow->flat_points.count : end->flat_point},
                   .points = (double *)end->points,
                   .count = end->count,
                   .ascends = seed->sign > 0,
                   .proved = end->proved && flow->nodes.at[seed->node].regular};
    if (stuck && !mfa_flow_add_flat_point(flow, (mfa_flat_point){.place = end->last}, &slope))
      return false;
  }
  if (first_flat_point < flow->flat_points.count &&
      !mfa_flow_gather_flat_points(flow, first_flat_point))
    return false;
  for (mfa_line *line = morse->lines.at + first_line; line < morse->lines.at + morse->lines.count;
       line++)
    if (line->node[1] == MFA_NONE)
      line->node[1] = flow->flat_points.at[line->flat_point[1]].node;
  return true;
}

/* In spans, along the points of a line. */
static double length_of(const mfa_cells *cells, const mfa_line_point *points, size_t count) {
  double length = 0, step[2];
  for (size_t k = 1; k < count; k++) {
    for (int a = 0; a < 2; a++) {
      step[a] = mfa_spans_coordinate(cells->spans[a], points[k].parameters[a]) -
                mfa_spans_coordinate(cells->spans[a], points[k - 1].parameters[a]);
      step[a] += mfa_spans_shift(cells->spans[a], step[a], 0);
    }
    length += mfa_norm(step[0], step[1]);
  }
  return length;
}

/* Short steps make lines slow, so a result that will be too large is better refused at once. A few
 * lines with long steps tell how long all are. */
static mfa_status foresee_size(const round_of_lines *job) {
  enum { SHORT_STEPS = 16 };
  const size_t all = job->seeds.count, count = mfa_min_size(SEEDS_PER_TASK, all);
  mfa_gradient_field flow = job->morse->flow;
  if (flow.spacing * SHORT_STEPS >= 1)
    return MFA_OK;
  flow.spacing = 1.0 / SHORT_STEPS;
  mfa_seed seeds[SEEDS_PER_TASK] = {0};
  mfa_outcome ends[SEEDS_PER_TASK];
  mfa_trail trail = {0};
  for (size_t k = 0; k < count; k++)
    seeds[k] = job->seeds.at[k * all / count];
  const bool ok = mfa_follow(&flow, seeds, count, ends, &trail);
  double length = 0;
  for (size_t k = 0; ok && k < count; k++)
    length += length_of(&flow.cells, ends[k].points, ends[k].count);
  free(trail.at);
  const double points = length / job->morse->flow.spacing * (double)all / (double)count;
  return !ok ? MFA_OUT_OF_MEMORY : points > (double)job->morse->max_points ? MFA_TOO_LARGE : MFA_OK;
}

/* Lines that start near each other pass the same spans, and so are followed together. */
static bool order_seeds(round_of_lines *job) {
  enum { BAND = 16, BLOCK = 4 }; /* in cells */
  if (!MFA_NEW(job->order, job->seeds.count))
    return false;
  for (uint32_t k = 0; k < job->seeds.count; k++) {
    const uint32_t *cell = job->seeds.at[k].rail.place.cell;
    job->order[k] = (mfa_keyed){(uint64_t)(cell[1] / BAND) << 32 | cell[0] / BLOCK, k};
  }
  return mfa_sort_keyed(job->order, job->seeds.count);
}

static mfa_status follow_all(round_of_lines *job, const mfa_runtime *runtime, double progress,
                             mfa_error *error) {
  mfa_complex *morse = job->morse;
  const size_t tasks = (job->seeds.count + SEEDS_PER_TASK - 1) / SEEDS_PER_TASK;
  if (tasks == 0)
    return MFA_OK;
  if (!MFA_RESERVE(morse->trails, tasks) || !MFA_NEW(job->outcomes, job->seeds.count))
    return MFA_NO_MEMORY(error);
  job->trails = morse->has_points ? morse->trails.at + morse->trails.count : NULL;
  for (size_t k = 0; k < tasks; k++)
    morse->trails.at[morse->trails.count++] = (mfa_trail){0};
  mfa_status status = !order_seeds(job)   ? MFA_OUT_OF_MEMORY
                      : morse->has_points ? foresee_size(job)
                                          : MFA_OK;
  if (status == MFA_OK)
    status = mfa_run(runtime, tasks, follow_some, job, progress, 1, error);
  if (status == MFA_OUT_OF_MEMORY)
    status = MFA_NO_MEMORY(error);
  if (status == MFA_TOO_LARGE)
    status = mfa_refuse_size(morse, error);
  if (status == MFA_OK && !add_lines(job))
    status = MFA_NO_MEMORY(error);
  free(job->order), free(job->outcomes);
  job->seeds.count = 0;
  return status;
}

/* A node of flat points is an extremum unless a line leads strictly beyond it. Lines then cannot go
 * round in a circle of nodes that are as good as equal, with none of them the extremum. */
static void find_extrema(mfa_complex *morse) {
  for (size_t k = 0; k < morse->lines.count; k++) {
    const mfa_line *line = &morse->lines.at[k];
    mfa_morse_node *start = &morse->flow.nodes.at[line->node[0]],
                   *end = &morse->flow.nodes.at[line->node[1]];
    start->goes[line->ascends] |=
        line->ascends ? end->value > start->value : end->value < start->value;
    end->goes[!line->ascends] |= line->flat_point[1] != MFA_NONE && end->rings == 0;
  }
}

static void describe(const mfa_gradient_field *flow, const mfa_morse_node *node,
                     mfa_complex_point *point) {
  const mfa_field *field = flow->zero.field[0];
  *point = (mfa_complex_point){.value = node->value * field->unit,
                               .partner = -1,
                               .parent = -1,
                               .type = node->type,
                               .on_border = node->on_border,
                               .certified = node->regular};
  if (node->goes[0] != node->goes[1])
    point->type = node->goes[0] ? MFA_NODE_MAXIMUM : MFA_NODE_MINIMUM;
  for (int a = 0; a < 2; a++)
    point->parameters[a] = node->pole == MFA_NO_SIDE
                               ? mfa_place_parameter(&flow->cells, &node->place, a)
                               : flow->poles[node->pole].point.parameters[a];
  mfa_geometry_map(&field->geometry, point->parameters[0], point->parameters[1], point->position);
}

static bool pair(mfa_complex *morse) {
  mfa_gradient_field *flow = &morse->flow;
  const mfa_cells *cells = &flow->cells;
  uint32_t *parts = cells->mask->valid ? mfa_cells_connect(cells) : NULL;
  const size_t count = morse->summary.point_count = flow->nodes.count;
  const bool ok = (parts || !cells->mask->valid) && MFA_NEW(morse->points, count) &&
                  MFA_NEW(morse->nodes, count);
  for (size_t k = 0; ok && k < count; k++) {
    const mfa_morse_node *node = &flow->nodes.at[k];
    morse->nodes[k] = (mfa_complex_node){node->value,
                                         parts ? parts[mfa_cell_index(cells, node->place.cell)] : 0,
                                         node->regular,
                                         node->rings > 1,
                                         {node->goes[0], node->goes[1]}};
    describe(flow, node, &morse->points[k]);
  }
  free(parts);
  return ok && mfa_complex_pair(morse);
}

static mfa_status connect(mfa_complex *morse, const mfa_critical_set *set,
                          const mfa_runtime *runtime, mfa_error *error) {
  mfa_gradient_field *flow = &morse->flow;
  flow->pairs_only = !morse->has_points;
  round_of_lines job = {.morse = morse};
  mfa_status status = mfa_flow_find_nodes(flow, set, &job.seeds) ? MFA_OK : MFA_NO_MEMORY(error);
  size_t searched = 0;
  for (int k = 0;
       status == MFA_OK && k < MOST_ROUNDS && (k == 0 || searched < flow->flat_points.count); k++) {
    const double progress = k == 0 ? SEARCHED : 1;
    status = mfa_flow_search_rings(flow, searched, runtime, progress, &job.seeds, error);
    searched = flow->flat_points.count;
    if (status == MFA_OK)
      status = follow_all(&job, runtime, progress, error);
  }
  free(job.seeds.at);
  MFA_TRY(status);
  find_extrema(morse);
  if (!pair(morse))
    return MFA_NO_MEMORY(error);
  if (morse->has_points)
    mfa_complex_mark_border(morse);
  morse->summary.undecided_cells = set->summary.undecided_cells;
  return MFA_OK;
}

static mfa_status lay_out(const mfa_field *field, const mfa_extract_options *options,
                          mfa_complex *morse, mfa_error *error) {
  mfa_gradient_field *flow = &morse->flow;
  MFA_TRY(mfa_zero_create(mfa_field_on_surface(), field, NULL, NULL, options, &flow->zero, error));
  MFA_TRY(mfa_require_whole(&field->subdomain, "the Morse-Smale complex", error));
  MFA_TRY(mfa_refuse_creases(mfa_surface_creases(&flow->zero), error));
  mfa_kernels kernels;
  (void)mfa_kernels_select(options->isa, &kernels, NULL);
  flow->kernels = &kernels.flow[flow->zero.degree];
  flow->spacing = options->steps_per_span
                      ? mfa_min(1.0 / options->steps_per_span, MFA_LONGEST_SEGMENT)
                      : MFA_LONGEST_SEGMENT;
  flow->faint = mfa_faint_of(field);
  if (!mfa_cells_create(&flow->zero, &flow->cells))
    return MFA_NO_MEMORY(error);
  if ((double)flow->cells.count[0] * flow->cells.count[1] > MFA_MAX_POINTS)
    return MFA_FAIL(error, MFA_TOO_LARGE, "the mask cuts the spans into more than %d cells",
                    MFA_MAX_POINTS);
  return MFA_OK;
}

mfa_status mfa_connect_surface(mfa_complex *morse, const mfa_critical_set *set,
                               const mfa_extract_options *options, mfa_error *error) {
  MFA_TRY(lay_out(morse->field, options, morse, error));
  mfa_critical_set *own = NULL;
  if (!set)
    MFA_TRY(mfa_critical_find(&morse->flow.zero, options, SEARCHED, &own, error));
  const mfa_status status = connect(morse, set ? set : own, &options->runtime, error);
  mfa_critical_free(own);
  return status;
}
