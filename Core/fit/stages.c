/* The stages that lead from samples to a model: onto a grid if they are a mesh's, smoothed if that
 * is asked for, and through the faithful fit or least squares. A grid that closes is padded before,
 * and cropped after. The errors and masks are those of the samples as they were given. */
#include "fit/stages.h"

#include "base/array.h"
#include "base/numeric.h"
#include "domain/mesh/mesh.h"
#include "fit/closed/closed.h"
#include "fit/faithful/faithful.h"
#include "fit/least_squares/least_squares.h"
#include "fit/shared/distance.h"
#include "fit/shared/smooth.h"
#include "fit/shared/solve.h"

#include <string.h>

typedef struct fitting {
  mfa_samples samples;
  mfa_fit_options options;
  mfa_data *given, from_mesh, evened, padded, smoothed;
  mfa_closing closing;
  const mfa_data *grid;   /* the first two's, if either has one */
  const mfa_data *masked; /* the one that says where the fields are known */
  mfa_limits *limits;
  const mfa_subgrid *nodes; /* null unless the samples are a subdomain */
} fitting;

static bool find_grid(fitting *job, bool fitted) {
  job->grid = job->masked = job->given;
  if (!job->given->layout.scattered || !(fitted || job->options.count_extrema))
    return true;
  job->grid = &job->from_mesh;
  if (!job->given->layout.is_cut &&
      !mfa_mesh_find_lattice(&job->samples, job->options.degree, job->given, &job->from_mesh))
    return false;
  if (!job->from_mesh.fields)
    return mfa_mesh_resample(&job->samples, job->given, &job->from_mesh);
  job->masked = fitted ? job->grid : job->masked;
  return true;
}

static mfa_status fit_faithfully(fitting *job, const mfa_data *data, mfa_model **model,
                                 mfa_error *error) {
  if (!MFA_NEW(job->limits, data->field_count))
    return MFA_NO_MEMORY(error);
  for (size_t k = 0; k < data->field_count; k++)
    job->limits[k] = mfa_find_limits(&job->grid->layout, &job->grid->fields[k]);
  return mfa_fit_faithful(data, job->limits, &job->options, model, error);
}

/* Across the poles first, since they are smoothed while the net still repeats around them. */
static bool close_model(const fitting *job, mfa_model *model) {
  const mfa_closing *closing = &job->closing;
  const mfa_layout *layout = &job->given->layout;
  memcpy(model->periodic, closing->periodic, sizeof model->periodic);
  memcpy(model->pole, closing->pole, sizeof model->pole);
  model->around_poles = closing->around;
  for (int k = 0; k < 6; k++) {
    const int a = k % 3;
    const double spacing =
        (closing->domain[a][1] - closing->domain[a][0]) / (double)layout->count[a];
    if (closing->periodic[a] != (k >= 3) ||
        !(mfa_goes_on(closing, a, 0) || mfa_goes_on(closing, a, 1)))
      continue;
    if (!mfa_crop(closing, a, model) ||
        !mfa_smooth_poles(job->given, closing, job->limits, a,
                          mfa_smoothing_along(&job->options, a) * spacing, model))
      return false;
    if (!layout->coordinates[0]) /* exactly, so that it stays affine */
      mfa_place_on_frame(layout, model);
  }
  return true;
}

/* Moves the last field, which is the heights, into the geometry. */
static void lift(const mfa_layout *layout, mfa_model *model) {
  double normal[3], *heights = model->fields[--model->field_count].values;
  mfa_cross3(layout->frame[1], layout->frame[2], normal);
  for (size_t n = 0; n < 3 * mfa_model_size(model); n++)
    model->points[n] += heights[n / 3] * normal[n % 3];
  free(heights);
}

static bool add_masks(const fitting *job, mfa_model *model) {
  const mfa_layout *layout = &job->masked->layout;
  for (size_t k = 0; k < model->field_count; k++) {
    const uint8_t *known = job->masked->fields[k].known;
    mfa_model_field *field = &model->fields[k];
    field->variable = k;
    field->net.fit_error = field->net.local_rounding ? 0 : field->report.rms_error;
    field->net.sample_rounding = job->given->fields[k].rounding;
    if (layout->scattered ? !mfa_mesh_mask(&job->samples, layout, known, model, k)
                          : known && !(field->mask = mfa_duplicate(known, layout->total, 1)))
      return false;
  }
  for (int a = 0; a < mfa_layout_dimension(layout) && !layout->scattered; a++) {
    model->mask_count[a] = layout->count[a];
    if (!(model->mask_at[a] = mfa_duplicate(layout->at[a], layout->count[a], sizeof(double))))
      return false;
  }
  mfa_model_finish(model);
  return true;
}

/* A volume's bricks would then depend on all of its mask. */
static bool cuts_spans(const fitting *job) {
  bool masked = false, off_knots = job->options.smoothing > 0;
  for (size_t k = 0; k < job->given->field_count; k++)
    masked |= job->given->fields[k].known != NULL;
  for (int a = 0; a < 3; a++)
    off_knots |= mfa_degree_along(&job->options, a) % 2;
  return mfa_layout_dimension(&job->given->layout) == 3 && masked && off_knots;
}

static mfa_status fit(fitting *job, mfa_model **model, mfa_error *error) {
  const mfa_fit_options *options = &job->options;
  const bool faithful = options->method == MFA_FIT_FAITHFUL,
             smoothed = options->smoothing > 0 || options->smoothing_distance > 0;
  if (!mfa_data_expand(job->given))
    return MFA_NO_MEMORY(error);
  if (job->nodes && cuts_spans(job))
    return MFA_FAIL(error, MFA_NEEDS_WHOLE,
                    "the whole grid is needed: a volume's mask has edges within spans");
  if (!find_grid(job, faithful || smoothed))
    return MFA_NO_MEMORY(error);
  if (options->smoothing_distance > 0)
    MFA_TRY(mfa_smooth_unevenly(job->grid, &job->closing, &job->options, &job->evened, error));
  const mfa_data *data = job->evened.fields     ? &job->evened
                         : faithful || smoothed ? job->grid
                                                : job->given;
  const bool closes = mfa_closes(&job->closing);
  if (closes && !mfa_pad(data, &job->closing, options, &job->padded))
    return MFA_NO_MEMORY(error);
  job->options.allow_frame &= !closes && !job->given->layout.heights;
  data = closes ? &job->padded : data;
  if (smoothed)
    MFA_TRY(mfa_smooth(data, options, job->nodes, &job->smoothed, error));
  data = smoothed ? &job->smoothed : data;
  MFA_TRY(faithful ? fit_faithfully(job, data, model, error)
                   : mfa_fit_least_squares(data, options, model, error));
  if (!close_model(job, *model))
    return MFA_NO_MEMORY(error);
  if (job->given->layout.scattered) /* curves are cut to a mesh's outline in this plane */
    memcpy((*model)->frame, job->given->layout.frame, sizeof(*model)->frame);
  if (job->given->layout.heights)
    lift(&job->given->layout, *model);
  if (faithful || smoothed || closes)
    MFA_TRY(mfa_measure_model(job->given, &job->closing, &options->runtime, *model, error));
  if (!add_masks(job, *model))
    return MFA_NO_MEMORY(error);
  return options->count_extrema ? mfa_count_extrema(job->grid, &options->runtime, *model, error)
                                : MFA_OK;
}

mfa_status mfa_fit_data(const mfa_samples *samples, const mfa_fit_options *options, mfa_data *data,
                        const mfa_closing *closing, const mfa_subgrid *nodes, mfa_model **model,
                        mfa_error *error) {
  *model = NULL;
  fitting job = {
      .samples = *samples, .options = *options, .given = data, .closing = *closing, .nodes = nodes};
  const mfa_status status = fit(&job, model, error);
  mfa_data_free(&job.from_mesh);
  mfa_data_free(&job.evened);
  mfa_data_free(&job.padded);
  mfa_data_free(&job.smoothed);
  free(job.limits);
  if (status != MFA_OK) {
    mfa_model_free(*model);
    *model = NULL;
  }
  return status;
}
