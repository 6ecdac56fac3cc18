#include "extract/graph/extract.h"

#include "base/options.h"
#include "base/run.h"
#include "extract/graph/regions.h"

typedef struct extraction {
  mfa_graph *graph;
  mfa_job job;
  mfa_share share;
} extraction;

static mfa_status prepare(const mfa_graph_request *r, extraction *e, mfa_error *error) {
  mfa_graph *graph = e->graph;
  const bool has_levels = r->feature->has_levels;
  MFA_TRY(mfa_adopt_levels(has_levels ? r->levels : &(double){0}, has_levels ? r->level_count : 1,
                           &graph->levels, &e->job.level_count, error));
  e->job.levels = graph->levels;
  graph->level_count = e->job.level_count;
  e->job.zero = &graph->zero;
  e->job.arena = &graph->arena;
  MFA_TRY(mfa_zero_create(r->feature, r->f, r->g, r->implicit, r->options, &graph->zero, error));
  if (r->method->needs_whole)
    MFA_TRY(mfa_require_whole(&r->f->subdomain, "tracing", error));
  graph->zero.along_contour = r->options->classification == MFA_ALONG_CONTOUR;
  if (has_levels && !r->implicit &&
      !mfa_find_plateaus(r->f, graph->levels, e->job.level_count, graph->halo,
                         &graph->zero.plateaus))
    return MFA_NO_MEMORY(error);
  graph->step = 1 / mfa_max(r->options->steps_per_span, 1);
  const mfa_extent near = mfa_zero_near(&graph->zero, 0);
  for (int a = 0; a < 2; a++) {
    e->job.origin[a] = near.first[a];
    e->job.tiles[a] = (near.end[a] - near.first[a] - 1) / MFA_TILE_SPANS + 1;
  }
  graph->tile_columns = e->job.tiles[0];
  if (!MFA_NEW_ZEROED(graph->tiles, e->job.tiles[0] * e->job.tiles[1] + 1))
    return MFA_NO_MEMORY(error);
  graph->tile_count = e->job.tiles[0] * e->job.tiles[1];
  graph->curves = (mfa_curves){
      .store = &mfa_tile_store,
      .batch_count = graph->tile_count + 1,
      /* Polylines have h positive on their left in the parameter plane, and arcs in space. */
      .reversed = r->f->geometry.mirrored,
      .levels = graph->levels,
      .class_bits = r->feature->class_bits,
      .label_of_minimum = r->feature->label_of_minimum,
      .residual_unit = graph->zero.residual_unit,
      .strength_unit = graph->zero.strength_unit,
      .summary.warning = graph->warning.text};
  return MFA_OK;
}

static mfa_status sweep_share(void *data, size_t index) {
  extraction *e = data;
  index = index * e->share.count + e->share.index;
  return mfa_sweep_tile(&e->job, index, &e->graph->tiles[index]);
}

static mfa_status sweep(extraction *e, mfa_error *error) {
  mfa_graph *graph = e->graph;
  const mfa_extract_options *options = e->job.options;
  const mfa_feature_rules *rules = graph->zero.rules;
  bool degenerate = false;
  if (rules->find_degenerate && !rules->find_degenerate(&graph->zero, graph->halo, &degenerate))
    return MFA_NO_MEMORY(error);
  if (degenerate) {
    if (mfa_zero_owns_span(&graph->zero, 0, 0))
      graph->curves.summary.undecided_cells =
          mfa_zero_axis(&graph->zero, 0)->count * mfa_zero_axis(&graph->zero, 1)->count;
    mfa_warn(&graph->warning, MFA_CODE_DEPENDENT_FIELDS, 0, 0, "%s", rules->why_degenerate);
    return MFA_OK;
  }
  MFA_TRY(mfa_check_size(&e->job, error));
  if (!mfa_arena_expect(&graph->arena, mfa_typical_points(&e->job) * 2 * sizeof(mfa_point)))
    return MFA_NO_MEMORY(error);
  const size_t ours = (graph->tile_count + e->share.count - 1 - e->share.index) / e->share.count;
  const mfa_status status =
      mfa_run(&options->runtime, ours, sweep_share, e, 0, MFA_SWEEP_SHARE, error);
  mfa_job_finish(&e->job);
  if (status == MFA_INVALID)
    return MFA_FAIL(error, MFA_INVALID,
                    "the model gave a value or a derivative that is not finite");
  return status == MFA_TOO_LARGE ? mfa_too_many_points(options, error) : status;
}

mfa_status mfa_graph_sweep(const mfa_graph_request *request, mfa_halo *halo, mfa_share share,
                           mfa_graph **graph, mfa_error *error) {
  if (!MFA_NEW_ZEROED(*graph, 1))
    return MFA_NO_MEMORY(error);
  (*graph)->halo = halo;
  extraction e = {*graph, {.method = request->method, .options = request->options}, share};
  MFA_TRY(prepare(request, &e, error));
  return sweep(&e, error);
}

bool mfa_graph_join(const mfa_graph_request *request, mfa_graph *graph) {
  if (!request->method->join(graph, request->options) || !mfa_graph_chain(graph, true))
    return false;
  mfa_graph_set_types(graph);
  return true;
}

/* Weights span many decades. Their roots spread the features over the whole of a linear slider. */
static bool set_significance(mfa_graph *graph, mfa_runtime runtime) {
  const mfa_weighing how = graph->zero.rules->weighing;
  if (how == MFA_UNWEIGHED)
    return true;
  runtime.progress = NULL; /* so that tasks fail only for want of memory */
  mfa_arc *arcs = graph->curves.arcs.at;
  const size_t count = graph->curves.arcs.count;
  const unsigned scales = how == MFA_BY_BRANCHES ? graph->curves.class_bits : 0;
  double most[4] = {0}, *weights = mfa_allocate_zeroed(count, sizeof *weights);
  bool ok = weights && (how == MFA_BY_BRANCHES ? mfa_curves_weigh_branches(&graph->curves, &runtime,
                                                                           graph->halo, weights)
                                               : mfa_weigh_regions(graph, &runtime, weights));
  for (size_t k = 0; ok && k < count; k++)
    most[arcs[k].label & scales] = mfa_max(weights[k], most[arcs[k].label & scales]);
  ok = ok && mfa_halo_reduce(graph->halo, MFA_MOST, most, sizeof most / sizeof *most);
  for (size_t k = 0; ok && k < count; k++) {
    const double scale = most[arcs[k].label & scales];
    arcs[k].significance = scale > 0 ? (float)sqrt(weights[k] / scale) : 1;
  }
  const double unit = how == MFA_BY_BRANCHES
                          ? graph->zero.strength_unit
                          : graph->zero.field[0]->unit * graph->zero.field[1]->unit;
  for (unsigned label = 0; label < 4; label++)
    graph->curves.full_weight[label] =
        mfa_min(most[label & scales] * mfa_min(unit, DBL_MAX), DBL_MAX);
  free(weights);
  return ok;
}

bool mfa_graph_finish(const mfa_graph_request *request, mfa_graph *graph) {
  if (!mfa_graph_explain(graph) || !mfa_graph_mark_cuts(graph) ||
      !set_significance(graph, request->options->runtime))
    return false;
  graph->halo = NULL;
  free(graph->parent); /* nothing more is merged */
  graph->parent = NULL;
  return mfa_graph_find_isolated(graph) && mfa_graph_open_cuts(graph);
}
