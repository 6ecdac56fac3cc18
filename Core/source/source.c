#include "source/source.h"

#include "dataset/model_format.h"
#include "distribute/distribute.h"
#include "domain/flatten.h"
#include "fit/interpolating/interpolant.h"
#include "spline/net.h"
#include "spline/surface.h"

/* In bytes: a fit that takes less is not worth asking the system about. */
#define SMALL_FIT 0x1p24
#define GIBIBYTE 0x1p30
/* Of the radius: how nearly the box around a globe is a cube about the origin. */
#define ROUND 0.05
/* In degrees. */
#define PAST_POLE_OF_CELLS 10.0

/* Makes a new form of the domain the source's block. It is null for want of memory. */
static mfa_status go_on_with(mfa_source *source, mfa_block *made, mfa_error *error) {
  if (!made || !MFA_PUSH(source->made, made)) { /* NOLINT(bugprone-sizeof-expression) */
    mfa_block_free(made);
    return MFA_NO_MEMORY(error);
  }
  source->block = made;
  return MFA_OK;
}

static mfa_status smooth_model(const mfa_intake *intake, mfa_source *source, mfa_error *error) {
  mfa_block *grid = mfa_block_create();
  const mfa_status status = grid ? mfa_resample_model(intake, source, grid, error) : MFA_OK;
  if (status == MFA_OK)
    return go_on_with(source, grid, error);
  mfa_block_free(grid);
  return status;
}

/* Takes care of a pole and a fold in a curvilinear surface, which the grids of ocean models have.
 */
static mfa_status straighten(const mfa_intake *intake, mfa_source *source, mfa_error *error) {
  if ((source->is_on_sphere = mfa_contains_pole(source->block, &source->map))) {
    source->closure = source->closure == MFA_CLOSE_GLOBE ? MFA_CLOSE_AUTOMATIC : source->closure;
    MFA_TRY(go_on_with(source, mfa_lift_to_sphere(source->block), error));
  }
  if (source->closure != MFA_CLOSE_NONE)
    source->fold = mfa_find_fold(source->block);
  if (source->fold.is_found && !intake->draws_curves)
    mfa_say(
        &source->warnings, MFA_CODE_FOLDED_BORDER, NULL, 0, 0,
        "A border of the grid folds onto itself, as in a C-grid or a tripolar grid. Only contours, "
        "Jacobi sets and ridges of the grid itself go on across a fold; here it is a border.");
  return source->fold.is_whole && intake->draws_curves
             ? go_on_with(source, mfa_unfold(source->block, &source->fold), error)
             : MFA_OK;
}

static mfa_status get_block(mfa_comm *comm, const mfa_block *piece, const mfa_intake *intake,
                            mfa_source *source, mfa_error *error) {
  const bool in_pieces = comm->ranks > 1 && !(piece && piece->is_joined);
  if (in_pieces && (intake->spreads[0] || intake->spreads[1]))
    MFA_TRY(mfa_spread_grid(comm, piece, intake, &source->spread, error));
  source->block = in_pieces ? source->spread.data : piece;
  if (source->block || !in_pieces)
    return MFA_OK;
  mfa_block *gathered = NULL;
  const mfa_status status = mfa_gather_pieces(&comm->halo, piece, true, &gathered, error);
  if (gathered)
    MFA_TRY(go_on_with(source, gathered, error));
  return status;
}

mfa_status mfa_source_open(mfa_comm *comm, const mfa_block *piece, const mfa_intake *intake,
                           mfa_source *source, mfa_error *error) {
  source->west = NAN;
  source->closure = intake->closure;
  source->smoothing = intake->options.smoothing;
  MFA_TRY(mfa_block_check(piece, error));
  MFA_TRY(get_block(comm, piece, intake, source, error));
  if (!source->block)
    return MFA_FAIL(error, MFA_INVALID,
                    "the input is empty; connect a grid or a model that has data");
  if (!source->spread.data && mfa_is_thin(source->block)) {
    bool keeps;
    MFA_TRY(mfa_intake_keeps(intake, source->block, &keeps, error));
    if (!keeps)
      MFA_TRY(go_on_with(source, mfa_flatten(source->block, &intake->options), error));
  }
  MFA_TRY(mfa_intake_check(intake, source->block, error));
  if (mfa_is_model(source->block) &&
      (source->smoothing != 0 || intake->options.smoothing_distance != 0))
    MFA_TRY(smooth_model(intake, source, error));
  const mfa_block *block = source->block;
  if (mfa_is_grid(block) && !mfa_is_straight(block) && !mfa_is_model(block) &&
      mfa_dimension_of(block) == 2)
    MFA_TRY(straighten(intake, source, error));
  return mfa_intake_choose(intake, source->block, &source->chosen, &source->warnings, error);
}

static mfa_status require_room(const mfa_sampling *sampling, const mfa_fit_options *options,
                               mfa_budget budget, mfa_error *error) {
  size_t size = 0;
  for (const mfa_sampling *level = sampling; level; level = level->coarser)
    size += level->size;
  const double needed = mfa_fit_bytes(size, sampling->samples.field_count, options);
  const double available =
      budget.bytes || needed > SMALL_FIT ? (double)mfa_budget_left(budget) : needed;
  if (needed > available)
    return MFA_FAIL(error, MFA_TOO_LARGE,
                    "the fit needs about %g GiB of memory, but only %g GiB is available. Raise "
                    "Smoothing, or fit fewer arrays",
                    needed / GIBIBYTE, available / GIBIBYTE);
  return MFA_OK;
}

/* A portion is fitted with the lines of the whole grid, and its own values. */
static mfa_status fit_portion(mfa_comm *comm, mfa_source *source, const mfa_fit_options *options,
                              mfa_model **model, mfa_error *error) {
  const mfa_samples *own = &source->sampling.samples;
  const mfa_extent *given = &source->spread.given;
  mfa_sampling whole = {0};
  mfa_status status =
      mfa_place_samples(source->spread.frame, source->chosen.list.at[0].array->on, &whole, error);
  whole.samples.field_count = own->field_count;
  whole.samples.arrays = own->arrays;
  whole.samples.rounding = own->rounding;
  whole.samples.hidden = own->hidden;
  if (status == MFA_OK)
    status = model ? mfa_distribute_fit(comm, &whole.samples, options, given, model, error)
                   : mfa_distribute_interpolant(comm, &whole.samples, options, given,
                                                &source->in_place, error);
  mfa_sampling_free(&whole);
  return status;
}

/* Makes a model, or without one the source's interpolant. */
static mfa_status fit(mfa_comm *comm, const mfa_intake *intake, mfa_source *source,
                      mfa_model **model, mfa_error *error) {
  const mfa_chosen *chosen = &source->chosen;
  mfa_sampling *sampling = &source->sampling;
  mfa_fit_options options = mfa_intake_options(
      intake, mfa_source_is_portion(source) ? source->spread.frame : source->block,
      chosen->list.at[0].array->on);
  options.smoothing = source->smoothing;
  options.metric = mfa_source_metric(source, options.metric);
  if (options.smoothing_distance > 0 && options.metric == MFA_METRIC_LONGITUDE_LATITUDE) {
    if (mfa_is_volume(source->block))
      return MFA_FAIL(error, MFA_INVALID,
                      "the metric of longitude and latitude needs a slice, and this is a volume");
    MFA_TRY(mfa_source_check_degrees(source, &(mfa_bounding_box){0}, error));
  }
  if (!MFA_TAKE(&source->pool, source->fills, options.missing_value_count + chosen->list.count))
    return MFA_NO_MEMORY(error);
  MFA_TRY(mfa_take_samples(source->block, chosen, &options, sampling, error));
  const bool unwrapped = sampling->positions && sampling->positions->mending->unwrapped;
  source->dimension = sampling->samples.w.count > 0 ? 3 : 2;
  source->west = unwrapped && source->dimension == 2 ? sampling->positions->mending->west : NAN;
  sampling->samples.closure =
      unwrapped && source->closure == MFA_CLOSE_AUTOMATIC ? MFA_CLOSE_GLOBE : source->closure;
  if (model)
    MFA_TRY(require_room(sampling, &options, intake->budget, error));
  MFA_TRY(mfa_source_is_portion(source) ? fit_portion(comm, source, &options, model, error)
          : model                       ? mfa_fit(&sampling->samples, &options, model, error)
                  : mfa_interpolant_create(&sampling->samples, &options, &source->in_place, error));
  mfa_explain_points(sampling, !intake->writes_model && source->dimension == 2, &source->warnings);
  for (source->fill_count = 0; source->fill_count < options.missing_value_count;
       source->fill_count++)
    source->fills[source->fill_count] = options.missing_values[source->fill_count];
  for (size_t k = 0; k < chosen->list.count; k++) {
    const mfa_fit_report *report =
        model ? mfa_model_report(*model, k) : mfa_interpolant_report(source->in_place, k);
    mfa_explain_fit(report, chosen->list.at[k].name, sampling, &options, &source->warnings);
    source->fills[source->fill_count] = report->fill_value;
    source->fill_count += isnan(report->fill_value) ? 0 : 1;
  }
  const bool *periodic = model ? (*model)->periodic : source->in_place->closing.periodic;
  source->is_periodic = periodic[0] || periodic[1] || periodic[2];
  for (size_t k = 0; sampling->samples.triangles && k < chosen->list.count; k++)
    source->has_outline |=
        model ? (*model)->fields[k].mask != NULL : source->in_place->fields[k].has_gaps;
  const double *frame = model ? (*model)->frame : (const double *)source->in_place->frame;
  memcpy(source->outline.axes, frame + 3, sizeof source->outline.axes);
  return MFA_OK;
}

mfa_status mfa_source_fit(mfa_comm *comm, const mfa_intake *intake, mfa_source *source,
                          mfa_model **model, mfa_error *error) {
  *model = NULL;
  const mfa_status status = fit(comm, intake, source, model, error);
  mfa_sampling_free(&source->sampling);
  return status;
}

static void note_report(const mfa_fit_report *report, mfa_named_field *field) {
  field->errors[0] = report->rms_error, field->errors[1] = report->max_error;
  field->samples[0] = report->low, field->samples[1] = report->high;
}

static mfa_status take_model(const mfa_model *model, mfa_source *source, mfa_error *error) {
  for (size_t k = 0; k < source->chosen.list.count; k++) {
    note_report(mfa_model_report(model, k), &source->fields[k]);
    MFA_TRY(mfa_field_of_net(source->fields[0].spline, mfa_model_net(model, k), 0,
                             &source->fields[k].spline, error));
  }
  const mfa_net *net = mfa_model_net(model, 0);
  for (int a = 0; a < source->dimension && mfa_is_grid(source->block); a++) {
    const double *lines;
    source->line_count[a] = mfa_model_lines(model, a, &lines);
    source->lines[a] = mfa_pool_copy(&source->pool, lines, source->line_count[a], sizeof *lines);
    const mfa_net_axis along = mfa_net_along(net, a);
    if (along.periodic)
      source->period[a] = along.axis.knots[along.axis.count] - along.axis.knots[0];
  }
  return mfa_pool_status(&source->pool, error);
}

static mfa_status read_fields(const mfa_intake *intake, mfa_source *source, mfa_error *error) {
  for (size_t k = 0; k < source->chosen.list.count; k++) {
    mfa_named_field *field = &source->fields[k];
    MFA_TRY(mfa_read_model_field(source->block, &source->chosen.list.at[k], intake->closure,
                                 source->fields[0].spline, &field->spline, field->errors,
                                 &source->warnings, error));
    source->dimension = field->spline->dimension;
    source->is_periodic = mfa_field_is_periodic(field->spline);
  }
  return MFA_OK;
}

/* Missing values are found once, so that all the boxes agree on them. */
static mfa_status survey_straight(const mfa_intake *intake, mfa_source *source, mfa_error *error) {
  const mfa_fit_options options =
      mfa_intake_options(intake, source->block, source->chosen.list.at[0].array->on);
  MFA_TRY(mfa_take_samples(source->block, &source->chosen, &options, &source->sampling, error));
  const mfa_samples *samples = &source->sampling.samples;
  if (samples->points || samples->coarser || samples->w.count == 0) {
    mfa_sampling_free(&source->sampling);
    return MFA_OK;
  }
  source->dimension = 3;
  MFA_TRY(mfa_data_create(samples, &options, NULL, &source->unfitted, error));
  for (size_t k = 0; k < samples->field_count; k++) {
    mfa_fit_report report = source->unfitted.fields[k].report;
    report.tolerance_met = true;
    mfa_explain_fit(&report, source->fields[k].name, &source->sampling, &options,
                    &source->warnings);
  }
  return MFA_OK;
}

mfa_status mfa_source_make_fields(mfa_comm *comm, const mfa_intake *intake, mfa_source *source,
                                  mfa_error *error) {
  if (!MFA_TAKE(&source->pool, source->fields, source->chosen.list.count))
    return MFA_NO_MEMORY(error);
  for (size_t k = 0; k < source->chosen.list.count; k++)
    source->fields[k] = (mfa_named_field){source->chosen.list.at[k].name, .samples = {NAN, NAN}};
  if (mfa_is_model(source->block))
    return read_fields(intake, source, error);
  if (intake->in_boxes)
    MFA_TRY(survey_straight(intake, source, error));
  if (source->unfitted.fields)
    return MFA_OK;
  if (!intake->in_place) {
    mfa_model *model;
    MFA_TRY(mfa_source_fit(comm, intake, source, &model, error));
    const mfa_status status = take_model(model, source, error);
    mfa_model_free(model);
    return status;
  }
  MFA_TRY(fit(comm, intake, source, NULL, error));
  mfa_sampling_drop_positions(&source->sampling);
  note_report(mfa_interpolant_report(source->in_place, 0), source->fields);
  for (int a = 0; a < 3; a++)
    source->line_count[a] =
        mfa_interpolant_lines(source->in_place, a, &source->lines[a], &source->period[a]);
  return MFA_OK;
}

mfa_status mfa_source_check_degrees(const mfa_source *source, mfa_bounding_box *box,
                                    mfa_error *error) {
  const mfa_block *whole = mfa_source_is_portion(source) ? source->spread.frame : source->block;
  *box = mfa_bounds_of(whole);
  if (mfa_is_model(whole)) /* its control points may reach further than it does */
    return MFA_OK;
  double middle[3];
  for (size_t c = 0; c < 3; c++)
    middle[c] = (box->low[c] + box->high[c]) / 2;
  const double radius = (box->high[0] - box->low[0]) / 2;
  const bool is_ball = !mfa_is_straight(whole) && mfa_norm3(middle) < ROUND * radius &&
                       fabs(box->high[1] - radius) + fabs(box->high[2] - radius) < ROUND * radius;
  /* The cells of a global grid reach half their height past the poles. */
  const double past = source->chosen.list.at[0].array->on == MFA_ON_CELLS ? PAST_POLE_OF_CELLS : 0;
  return mfa_check_degrees(mfa_max(mfa_max(-box->low[1], box->high[1]) - past, 0), is_ball, error);
}

const double *mfa_source_range(mfa_source *source) {
  const mfa_named_field *field = source->fields;
  double ends[2] = {NAN, NAN};
  if (source->has_range)
    return source->range;
  const bool known = source->in_place ? mfa_interpolant_report(source->in_place, 0)->known > 0
                                      : mfa_field_range(field->spline, ends);
  source->range[0] = known ? fmin(ends[0], field->samples[0]) : INFINITY;
  source->range[1] = known ? fmax(ends[1], field->samples[1]) : -INFINITY;
  source->has_range = true;
  return source->range;
}

void mfa_source_free(mfa_source *source) {
  for (size_t k = 0; k < source->carried.count; k++)
    for (size_t c = 0; source->carried.at[k].splines && c < source->carried.at[k].array->components;
         c++)
      mfa_field_free(source->carried.at[k].splines[c]);
  for (size_t k = 0; source->fields && k < source->chosen.list.count; k++)
    mfa_field_free(source->fields[k].spline);
  free(source->carried.at);
  mfa_locator_free(&source->locator);
  mfa_interpolant_free(source->in_place);
  mfa_data_free(&source->unfitted);
  mfa_sampling_free(&source->sampling);
  mfa_chosen_free(&source->chosen);
  mfa_messages_free(&source->warnings);
  mfa_pool_free(&source->pool);
  mfa_outline_free(&source->outline);
  for (size_t k = 0; k < source->made.count; k++)
    mfa_block_free(source->made.at[k]);
  free(source->made.at);
  mfa_block_free(source->spread.data);
  mfa_block_free(source->spread.frame);
  *source = (mfa_source){0};
}
