#include "source/source.h"

#include "base/memory.h"
#include "dataset/model_format.h"
#include "distribute/distribute.h"
#include "domain/flatten.h"
#include "spline/net.h"

/* In bytes: a fit that takes less is not worth asking the system about. */
#define SMALL_FIT 0x1p24
#define GIBIBYTE 0x1p30

mfa_status mfa_source_open(mfa_comm *comm, const mfa_block *piece, const mfa_intake *intake,
                           mfa_source *source, mfa_error *error) {
  const bool in_pieces = comm->ranks > 1 && !(piece && piece->is_joined);
  source->west = NAN;
  source->closure = intake->closure;
  MFA_TRY(mfa_block_check(piece, error));
  if (in_pieces && (intake->spreads[0] || intake->spreads[1]))
    MFA_TRY(mfa_spread_grid(comm, piece, intake, &source->spread, error));
  if (in_pieces && !source->spread.data)
    MFA_TRY(mfa_gather_pieces(&comm->halo, piece, true, &source->gathered, error));
  const mfa_block *block = source->spread.data ? source->spread.data
                           : in_pieces         ? source->gathered
                                               : piece;
  if (!block)
    return MFA_FAIL(error, MFA_INVALID,
                    "the input is empty; connect a grid or a model that has data");
  if (!source->spread.data && mfa_is_thin(block)) {
    bool keeps;
    MFA_TRY(mfa_intake_keeps(intake, block, &keeps, error));
    if (!keeps && !(block = source->flat = mfa_flatten(block, &intake->options)))
      return MFA_NO_MEMORY(error);
  }
  source->block = block;
  MFA_TRY(mfa_intake_check(intake, block, error));
  return mfa_intake_choose(intake, block, &source->chosen, &source->warnings, error);
}

static mfa_status require_room(const mfa_sampling *sampling, const mfa_fit_options *options,
                               size_t memory, mfa_error *error) {
  size_t size = 0;
  for (const mfa_sampling *level = sampling; level; level = level->coarser)
    size += level->size;
  const double needed = mfa_fit_bytes(size, sampling->samples.field_count, options);
  const double available = memory               ? (double)memory
                           : needed > SMALL_FIT ? (double)mfa_available_memory("")
                                                : needed;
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
static mfa_status fit(mfa_comm *comm, const mfa_intake *intake, size_t memory, mfa_source *source,
                      mfa_model **model, mfa_error *error) {
  const mfa_chosen *chosen = &source->chosen;
  mfa_sampling *sampling = &source->sampling;
  const mfa_fit_options options = mfa_intake_options(
      intake, mfa_source_is_portion(source) ? source->spread.frame : source->block,
      chosen->list.at[0].array->on);
  MFA_TRY(mfa_take_samples(source->block, chosen, &options, sampling, error));
  const bool unwrapped = sampling->positions && sampling->positions->mending->unwrapped;
  source->west = unwrapped ? sampling->positions->mending->west : NAN;
  sampling->samples.closure =
      unwrapped && intake->closure == MFA_CLOSE_AUTOMATIC ? MFA_CLOSE_GLOBE : intake->closure;
  if (model)
    MFA_TRY(require_room(sampling, &options, memory, error));
  MFA_TRY(mfa_source_is_portion(source) ? fit_portion(comm, source, &options, model, error)
          : model                       ? mfa_fit(&sampling->samples, &options, model, error)
                  : mfa_interpolant_create(&sampling->samples, &options, &source->in_place, error));
  mfa_explain_points(sampling, !intake->writes_model, &source->warnings);
  for (size_t k = 0; k < chosen->list.count; k++)
    mfa_explain_fit(model ? mfa_model_report(*model, k)
                          : mfa_interpolant_report(source->in_place, k),
                    chosen->list.at[k].name, sampling, &options, &source->warnings);
  source->dimension = sampling->samples.w.count > 0 ? 3 : 2;
  return MFA_OK;
}

mfa_status mfa_source_fit(mfa_comm *comm, const mfa_intake *intake, size_t memory,
                          mfa_source *source, mfa_model **model, mfa_error *error) {
  *model = NULL;
  const mfa_status status = fit(comm, intake, memory, source, model, error);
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
    if (a < 2 && net->periodic[a])
      source->period[a] = net->knots[a][net->count[a]] - net->knots[a][0];
  }
  return mfa_pool_status(&source->pool, error);
}

static mfa_status read_fields(const mfa_intake *intake, mfa_source *source, mfa_error *error) {
  if (intake->options.smoothing != 0)
    mfa_say(&source->warnings, MFA_CODE_SMOOTHING_IGNORED, NULL, 0, 0,
            "Smoothing has no effect on a model.");
  for (size_t k = 0; k < source->chosen.list.count; k++) {
    mfa_named_field *field = &source->fields[k];
    MFA_TRY(mfa_read_model_field(source->block, &source->chosen.list.at[k], intake->closure,
                                 source->fields[0].spline, &field->spline, field->errors,
                                 &source->warnings, error));
    source->dimension = field->spline->dimension;
  }
  return MFA_OK;
}

mfa_status mfa_source_make_fields(mfa_comm *comm, const mfa_intake *intake, size_t memory,
                                  mfa_source *source, mfa_error *error) {
  if (!MFA_TAKE(&source->pool, source->fields, source->chosen.list.count))
    return MFA_NO_MEMORY(error);
  for (size_t k = 0; k < source->chosen.list.count; k++)
    source->fields[k] = (mfa_named_field){source->chosen.list.at[k].name, .samples = {NAN, NAN}};
  if (mfa_is_model(source->block))
    return read_fields(intake, source, error);
  if (!intake->in_place) {
    mfa_model *model;
    MFA_TRY(mfa_source_fit(comm, intake, memory, source, &model, error));
    const mfa_status status = take_model(model, source, error);
    mfa_model_free(model);
    return status;
  }
  MFA_TRY(fit(comm, intake, memory, source, NULL, error));
  mfa_sampling_drop_positions(&source->sampling);
  note_report(mfa_interpolant_report(source->in_place, 0), source->fields);
  for (int a = 0; a < 3; a++)
    source->line_count[a] =
        mfa_interpolant_lines(source->in_place, a, &source->lines[a], &source->period[a]);
  return MFA_OK;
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
  mfa_sampling_free(&source->sampling);
  mfa_chosen_free(&source->chosen);
  mfa_messages_free(&source->warnings);
  mfa_pool_free(&source->pool);
  mfa_block *const blocks[] = {source->flat, source->gathered, source->spread.data,
                               source->spread.frame};
  for (size_t k = 0; k < 4; k++)
    mfa_block_free(blocks[k]);
  *source = (mfa_source){0};
}
