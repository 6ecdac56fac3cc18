/* The one pipeline behind all three features and both methods. */
#include "base/numeric.h"
#include "base/run.h"
#include "graph/graph.h"
#include "graph/options.h"
#include "pieces/sweep.h"

typedef struct request {
  mfa_feature feature;
  const mfa_field *f, *g;
  const mfa_implicit *implicit;
  const double *levels;
  size_t level_count;
} request;

typedef struct extraction {
  mfa_graph *graph;
  mfa_job job;
} extraction;

static mfa_status too_many_points(const mfa_extract_options *options, mfa_error *error) {
  return MFA_FAIL(error, MFA_TOO_LARGE,
                  "the curves would have more points than the %zu that memory or the options "
                  "allow; use fewer steps per span, levels or spans",
                  options->max_points);
}

/* For a span's length of curve. Automatic spacing seldom needs more than this. */
static double typical_steps(const mfa_extract_options *options) {
  return options->steps_per_span ? options->steps_per_span : 4;
}

/* If each span held one span's length of each level's curve. */
static double typical_points(const mfa_job *job) {
  const size_t spans = mfa_zero_axis(job->zero, 0)->count * mfa_zero_axis(job->zero, 1)->count;
  return (double)spans * (double)job->level_count * typical_steps(job->options);
}

/* A coarse trial on a few tiles and levels refuses a hopeless job before it takes any memory. */
static mfa_status check_size(const mfa_job *job, mfa_error *error) {
  enum { TILES = 32, LEVELS = 16, STEPS = 4, LONGEST = 4 /* spans of curve in a busy span */ };
  const size_t tile_count = job->tiles[0] * job->tiles[1];
  const double steps = typical_steps(job->options), limit = (double)job->options->max_points;
  if (typical_points(job) * LONGEST <= limit)
    return MFA_OK;

  mfa_extract_options coarse = *job->options;
  coarse.steps_per_span = STEPS;
  coarse.runtime.progress = NULL;
  double levels[LEVELS], length = 0;
  const size_t level_count = mfa_min_size(job->level_count, LEVELS),
               tried = mfa_min_size(tile_count, TILES);
  for (size_t k = 0; k < level_count; k++)
    levels[k] = job->levels[(2 * k + 1) * job->level_count / (2 * level_count)];
  mfa_arena arena = {0};
  mfa_job trial = {.zero = job->zero,
                   .options = &coarse,
                   .levels = levels,
                   .level_count = level_count,
                   .tiles = {job->tiles[0], job->tiles[1]},
                   .arena = &arena};
  mfa_status status = MFA_OK;
  for (size_t k = 0; k < tried && status == MFA_OK; k++) {
    mfa_tile tile;
    /* The golden ratio spreads the tiles over both axes. */
    const size_t index =
        tried == tile_count
            ? k
            : (size_t)(fmod(0.6180339887 * (double)(k + 1), 1) * (double)tile_count);
    status = mfa_sweep_tile(&trial, index, &tile);
    length += status == MFA_OK ? mfa_tile_length(job->zero, &tile) : 0;
  }
  mfa_job_finish(&trial);
  mfa_arena_free(&arena);
  if (status == MFA_OUT_OF_MEMORY)
    return MFA_NO_MEMORY(error);
  const double share =
      (double)(tried * level_count) / ((double)tile_count * (double)job->level_count);
  return length * steps / share > limit ? too_many_points(job->options, error) : MFA_OK;
}

static mfa_status sweep_share(void *data, size_t index) {
  extraction *e = data;
  const mfa_team *team = &e->job.options->team;
  index = index * (size_t)team->size + (size_t)team->rank;
  return mfa_sweep_tile(&e->job, index, &e->graph->tiles[index]);
}

static mfa_status sweep(extraction *e, mfa_error *error) {
  mfa_graph *graph = e->graph;
  const mfa_extract_options *options = e->job.options;
  for (int a = 0; a < 2; a++)
    e->job.tiles[a] = (mfa_zero_axis(&graph->zero, a)->count - 1) / MFA_TILE_SPANS + 1;
  if (!MFA_NEW_ZEROED(graph->tiles, e->job.tiles[0] * e->job.tiles[1] + 1))
    return MFA_NO_MEMORY(error);
  graph->tile_count = e->job.tiles[0] * e->job.tiles[1];
  if (graph->zero.feature == MFA_JACOBI_SET && mfa_zero_fields_dependent(&graph->zero)) {
    graph->summary.undecided_cells =
        mfa_zero_axis(&graph->zero, 0)->count * mfa_zero_axis(&graph->zero, 1)->count;
    mfa_warn(&graph->warning,
             "The fields are degenerate, so the Jacobi set is undecided: to within the rounding of "
             "their samples, one is a multiple of the other plus a constant.");
    return MFA_OK;
  }
  MFA_TRY(check_size(&e->job, error));
  if (!mfa_arena_expect(&graph->arena, typical_points(&e->job) * 2 * sizeof(mfa_point)))
    return MFA_NO_MEMORY(error);
  const size_t ranks = (size_t)options->team.size;
  const size_t ours = (graph->tile_count + ranks - 1 - (size_t)options->team.rank) / ranks;
  const mfa_status status =
      mfa_run(&options->runtime, ours, sweep_share, e, 0, MFA_SWEEP_SHARE, error);
  mfa_job_finish(&e->job);
  if (status == MFA_INVALID)
    return MFA_FAIL(error, MFA_INVALID,
                    "the model gave a value or a derivative that is not finite");
  return status == MFA_TOO_LARGE ? too_many_points(options, error) : status;
}

/* A level that is given twice is extracted once. */
static mfa_status adopt_levels(const request *r, extraction *e, mfa_error *error) {
  const size_t count = r->feature == MFA_CONTOUR ? r->level_count : 0;
  if (count > MFA_MAX_LEVELS)
    return MFA_FAIL(error, MFA_TOO_LARGE, "%zu levels were asked for; the limit is %d", count,
                    MFA_MAX_LEVELS);
  if (count > 0 && (!r->levels || !mfa_all_finite(r->levels, count)))
    return MFA_FAIL(error, MFA_INVALID, "a level is not a finite number");
  double *levels = MFA_NEW_ZEROED(e->graph->levels, count + 1);
  if (!levels)
    return MFA_NO_MEMORY(error);
  for (size_t k = 0; k < count; k++)
    levels[k] = r->levels[k];
  qsort(levels, count, sizeof *levels, mfa_compare_doubles);
  e->job.levels = levels;
  e->job.level_count = r->feature != MFA_CONTOUR;
  for (size_t k = 0; k < count; k++)
    if (k == 0 || levels[k] != levels[k - 1])
      levels[e->job.level_count++] = levels[k];
  return MFA_OK;
}

/* An implicit model's cells are the spans of a bilinear field that is never evaluated. */
static mfa_status make_cells(const mfa_implicit *model, mfa_field **cells, mfa_error *error) {
  if (!model->evaluate || model->degree < 1 || model->degree > MFA_MAX_DEGREE)
    return MFA_FAIL(error, MFA_INVALID,
                    "an implicit model needs a function to evaluate and a degree from 1 to %d",
                    MFA_MAX_DEGREE);
  for (size_t a = 0; a < 2; a++)
    if (model->cells[a] < 1 || model->cells[a] > MFA_MAX_SPANS_PER_AXIS ||
        !(model->box[2 * a] < model->box[2 * a + 1]))
      return MFA_FAIL(
          error, MFA_INVALID,
          "an implicit model needs a box with some extent, and from 1 to %d cells along each axis",
          MFA_MAX_SPANS_PER_AXIS);
  if (model->cells[0] * model->cells[1] > MFA_MAX_SPANS)
    return MFA_FAIL(error, MFA_TOO_LARGE, "there are more cells than the limit of %d",
                    MFA_MAX_SPANS);
  mfa_net net = mfa_net_defaults();
  const size_t values = (model->cells[0] + 1) * (model->cells[1] + 1);
  double *numbers =
      mfa_allocate_zeroed(values + model->cells[0] + model->cells[1] + 6, sizeof *numbers);
  if (!numbers)
    return MFA_NO_MEMORY(error);
  net.values = numbers;
  double *knot = numbers + values;
  for (size_t a = 0; a < 2; a++) {
    const double *range = model->box + 2 * a, count = (double)model->cells[a];
    net.degree[a] = 1;
    net.count[a] = model->cells[a] + 1;
    net.knot_count[a] = model->cells[a] + 3;
    net.knots[a] = knot;
    for (size_t k = 0; k < net.knot_count[a]; k++) {
      const double t = mfa_clamp(((double)k - 1) / count, 0, 1);
      *knot++ = (1 - t) * range[0] + t * range[1];
    }
  }
  const mfa_status status = mfa_field_create(&net, cells, error);
  free(numbers);
  return status;
}

static mfa_status find_pieces(request r, mfa_graph *graph, const mfa_extract_options *options,
                              mfa_error *error) {
  if (r.implicit) {
    MFA_TRY(make_cells(r.implicit, &graph->cells, error));
    r.f = r.g = graph->cells;
  }
  extraction e = {graph, {.zero = &graph->zero, .options = options, .arena = &graph->arena}};
  MFA_TRY(adopt_levels(&r, &e, error));
  MFA_TRY(mfa_zero_create(r.feature, r.f, r.g, r.implicit, options->isa, &graph->zero, error));
  graph->zero.along_contour = options->classification == MFA_ALONG_CONTOUR;
  if (r.feature == MFA_CONTOUR && !r.implicit &&
      !mfa_find_plateaus(r.f, e.job.levels, e.job.level_count, &graph->zero.plateaus))
    return MFA_NO_MEMORY(error);
  graph->step = 1 / mfa_max(options->steps_per_span, 1);
  graph->traced = options->method == MFA_TRACING;
  graph->summary.warning = graph->warning.text;
  return sweep(&e, error);
}

static bool assemble(mfa_graph *graph, const mfa_extract_options *options) {
  const size_t columns = (mfa_zero_axis(&graph->zero, 0)->count - 1) / MFA_TILE_SPANS + 1;
  if (!mfa_graph_stitch(graph, columns) ||
      !(graph->traced ? mfa_graph_connect(graph, options->connection_factor * graph->step)
                      : mfa_graph_cross_walls(graph) && mfa_graph_resolve_sites(graph) &&
                            mfa_graph_drop_ripples(graph)))
    return false;
  mfa_graph_explain(graph);
  return mfa_graph_select(graph, options);
}

static mfa_status extract(request r, const mfa_extract_options *options, mfa_graph **result,
                          mfa_error *error) {
  mfa_graph *graph = mfa_allocate_zeroed(1, sizeof *graph);
  mfa_status status = graph ? find_pieces(r, graph, options, error) : MFA_NO_MEMORY(error);
  status = mfa_graph_share(graph, &options->team, status, error);
  if (status == MFA_OK && (!graph || !assemble(graph, options)))
    status = MFA_NO_MEMORY(error);
  if (status == MFA_OK)
    *result = graph;
  else
    mfa_graph_free(graph);
  return status;
}

static mfa_status extract_from_fields(request r, const mfa_extract_options *given,
                                      mfa_graph **graph, mfa_error *error) {
  *graph = NULL;
  mfa_extract_options options;
  MFA_TRY(mfa_options_adopt(given, &options, error));
  return extract(r, &options, graph, error);
}

mfa_status mfa_contour(const mfa_field *field, const double *levels, size_t level_count,
                       const mfa_extract_options *options, mfa_graph **graph, mfa_error *error) {
  return extract_from_fields((request){MFA_CONTOUR, field, NULL, NULL, levels, level_count},
                             options, graph, error);
}

mfa_status mfa_jacobi_set(const mfa_field *f, const mfa_field *g,
                          const mfa_extract_options *options, mfa_graph **graph, mfa_error *error) {
  return extract_from_fields((request){.feature = MFA_JACOBI_SET, .f = f, .g = g}, options, graph,
                             error);
}

mfa_status mfa_ridge_valley(const mfa_field *field, const mfa_extract_options *options,
                            mfa_graph **graph, mfa_error *error) {
  return extract_from_fields((request){.feature = MFA_RIDGE_VALLEY, .f = field}, options, graph,
                             error);
}

mfa_status mfa_trace_implicit(const mfa_implicit *model, mfa_feature feature, const double *levels,
                              size_t level_count, const mfa_extract_options *given,
                              mfa_graph **graph, mfa_error *error) {
  *graph = NULL;
  mfa_implicit ours = mfa_implicit_defaults();
  mfa_extract_options options;
  MFA_TRY(mfa_adopt(&ours, sizeof ours, model, "implicit model", error));
  MFA_TRY(mfa_options_adopt(given, &options, error));
  options.method = MFA_TRACING;
  return extract_from_fields((request){feature, NULL, NULL, &ours, levels, level_count}, &options,
                             graph, error);
}

const mfa_graph_summary *mfa_graph_summarise(const mfa_graph *graph) { return &graph->summary; }

void mfa_graph_free(mfa_graph *graph) {
  if (!graph)
    return;
  if (graph->tiles)
    mfa_tile_free(&graph->tiles[graph->tile_count]);
  mfa_arena_free(&graph->arena);
  free(graph->tiles);
  free(graph->first_node);
  free(graph->first_strand);
  free(graph->nodes.at);
  free(graph->parent);
  free(graph->strands.at);
  free(graph->arcs.at);
  free(graph->output_nodes.at);
  free(graph->levels);
  mfa_zero_free(&graph->zero);
  mfa_field_free(graph->cells);
  free(graph);
}
