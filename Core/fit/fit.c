/* Chooses the spans, and fits every field and the geometry on them. */
#include "base/array.h"
#include "base/numeric.h"
#include "fit/mesh.h"
#include "fit/solve.h"

#include <string.h>

/* Rung 0 of the search interpolates. Rung 1 has this many samples to a span, since a fit with
 * fewer swings between them, and each further rung a quarter of an octave more. */
#define DENSEST 1.25
/* A small feature hardly changes the RMS error, so the largest has a limit too: in tolerances. */
#define LARGEST_ERROR 20
/* The RMS error of a curvilinear grid's positions, in sample spacings. */
#define GEOMETRY_TOLERANCE 1e-3

typedef struct fitting {
  mfa_samples samples;
  mfa_fit_options options;
  mfa_layout layout;
  mfa_survey *surveys;     /* the fields, then a curvilinear grid's coordinates */
  mfa_fit_report *reports; /* as far as the surveys fill them */
  double progress;
} fitting;

void mfa_fit_options_init(mfa_fit_options *options, size_t size) {
  const mfa_fit_options defaults = {
      .size = size, .degree = {4, 4}, .tolerance = 0.005, .detect_fill = true};
  memset(options, 0, size);
  memcpy(options, &defaults, mfa_min_size(size, sizeof defaults));
}

static bool is_searching(const fitting *job) {
  return !job->options.spans[0] || !job->options.spans[1];
}

static size_t spans_at(const fitting *job, int axis, int rung) {
  if (job->options.spans[axis])
    return job->options.spans[axis];
  const size_t lines = job->layout.count[axis], most = lines - (size_t)job->options.degree[axis];
  const double wanted =
      rung ? ceil((double)most / (DENSEST * exp2((rung - 1) / 4.0))) : (double)most;
  return (size_t)wanted;
}

static mfa_status fit_values(const fitting *job, const mfa_design design[2],
                             const mfa_survey *survey, bool flatten, double *control,
                             mfa_misfit *misfit, mfa_error *error) {
  const mfa_problem problem = {&job->layout, design, survey, &job->options.runtime, job->progress};
  if (survey->high / 2 - survey->low / 2 == 0) {
    for (size_t n = 0; n < design[0].axis.count * design[1].axis.count; n++)
      control[n] = survey->low;
    *misfit = (mfa_misfit){0};
    return MFA_OK;
  }
  MFA_TRY((survey->known || job->layout.scattered ? mfa_fit_regularised : mfa_fit_complete)(
      &problem, control, misfit, error));
  if (flatten && !job->layout.scattered && mfa_flatten_plateaus(&problem, control))
    return mfa_grid_misfit(&problem, control, misfit, error);
  return MFA_OK;
}

static mfa_status fit_field(const fitting *job, const mfa_design design[2], size_t index,
                            mfa_model *model, bool *good, mfa_error *error) {
  mfa_model_field *field = &model->fields[index];
  const mfa_survey *survey = &job->surveys[index];
  mfa_misfit misfit;
  if (!MFA_NEW(field->values, mfa_model_size(model)))
    return MFA_NO_MEMORY(error);
  MFA_TRY(fit_values(job, design, survey, is_searching(job), field->values, &misfit, error));
  if (!mfa_all_finite(field->values, mfa_model_size(model)))
    return MFA_FAIL(error, MFA_INVALID,
                    "the values are too large to fit, or the grid lines too unevenly spaced");
  mfa_fit_report *report = &field->report;
  *report = job->reports[index];
  report->rms_error = survey->unit * sqrt(misfit.squares / (double)mfa_max_size(report->known, 1));
  report->max_error = survey->unit * misfit.largest;
  const double allowed = job->options.tolerance * report->range + 64 * DBL_EPSILON * survey->unit;
  report->tolerance_met = report->rms_error <= allowed;
  *good = report->tolerance_met && report->max_error <= LARGEST_ERROR * allowed;
  return MFA_OK;
}

static void place_on_frame(const double frame[3][3], mfa_model *model) {
  double *point = model->points;
  for (size_t j = 0; j < model->axis[1].count; j++) {
    const double v = mfa_axis_greville(&model->axis[1], j);
    for (size_t i = 0; i < model->axis[0].count; i++) {
      const double u = mfa_axis_greville(&model->axis[0], i);
      for (int c = 0; c < 3; c++)
        *point++ = frame[0][c] + (u * frame[1][c] + v * frame[2][c]);
    }
  }
}

static mfa_status fit_geometry(const fitting *job, const mfa_design design[2], mfa_model *model,
                               bool *good, mfa_error *error) {
  const size_t size = mfa_model_size(model);
  *good = true;
  if (!MFA_NEW(model->points, 4 * size))
    return MFA_NO_MEMORY(error);
  if (!job->layout.coordinates[0]) {
    place_on_frame(job->layout.frame, model);
    return MFA_OK;
  }
  double *control = model->points + 3 * size;
  for (size_t c = 0; c < 3; c++) {
    const mfa_survey *survey = &job->surveys[job->samples.field_count + c];
    mfa_misfit misfit;
    MFA_TRY(fit_values(job, design, survey, false, control, &misfit, error));
    *good &= survey->unit * sqrt(misfit.squares / (double)job->layout.total) <=
             GEOMETRY_TOLERANCE * job->layout.spacing;
    for (size_t n = 0; n < size; n++)
      model->points[3 * n + c] = control[n];
  }
  return MFA_OK;
}

/* Unless it is the `last` chance, stops at the first field that is not good enough. */
static mfa_status fill_model(const fitting *job, int rung, bool last, mfa_design design[2],
                             mfa_model *model, bool *good, mfa_error *error) {
  const size_t spans[2] = {spans_at(job, 0, rung), spans_at(job, 1, rung)};
  if (spans[0] > MFA_MAX_SPANS_PER_AXIS || spans[1] > MFA_MAX_SPANS_PER_AXIS ||
      spans[0] * spans[1] > MFA_MAX_SPANS)
    return MFA_FAIL(error, MFA_TOO_LARGE,
                    "%zu x %zu spans are past the limits of %d along an axis and %d in all",
                    spans[0], spans[1], MFA_MAX_SPANS_PER_AXIS, MFA_MAX_SPANS);
  for (int a = 0; a < 2; a++) {
    const int degree = job->options.degree[a];
    if (spans[a] + (size_t)degree > job->layout.count[a])
      return MFA_FAIL(
          error, MFA_INVALID,
          "too few samples: %zu spans of degree %d need %zu along %c, but there are %zu. "
          "Use at most %zu spans, or 0 to have them chosen",
          spans[a], degree, spans[a] + (size_t)degree, "uv"[a], job -> layout.count[a],
          job->layout.count[a] - (size_t)degree);
    if (!mfa_design_create(job->layout.at[a], job->layout.count[a], degree, spans[a],
                           !job->options.spans[a], &design[a]) ||
        !(model->knots[a] =
              mfa_duplicate(design[a].knots, spans[a] + 2 * (size_t)degree + 1, sizeof(double))))
      return MFA_NO_MEMORY(error);
    model->axis[a] = (mfa_axis){degree, design[a].axis.count, model->knots[a]};
  }
  MFA_TRY(fit_geometry(job, design, model, good, error));
  for (size_t k = 0; k < model->field_count && (*good || last); k++)
    MFA_TRY(fit_field(job, design, k, model, good, error));
  return MFA_OK;
}

/* Replaces *best if the fit on this rung is good enough, or if it is the last chance. */
static mfa_status try_rung(const fitting *job, int rung, bool last, mfa_model **best, bool *good,
                           mfa_error *error) {
  mfa_design design[2] = {0};
  mfa_model *model = mfa_model_create(job->samples.field_count);
  const mfa_status status =
      model ? fill_model(job, rung, last, design, model, good, error) : MFA_NO_MEMORY(error);
  mfa_design_free(&design[0]);
  mfa_design_free(&design[1]);
  const bool keep = status == MFA_OK && (*good || last);
  mfa_model_free(keep ? *best : model);
  if (keep)
    *best = model;
  return status;
}

/* Comes down the rungs two octaves at a time, since coarse fits are cheap, and then bisects. */
static mfa_status search(fitting *job, mfa_model **best, mfa_error *error) {
  int bad = 1, fine = 0;
  while (is_searching(job) && ((!job->options.spans[0] && spans_at(job, 0, bad - 1) > 1) ||
                               (!job->options.spans[1] && spans_at(job, 1, bad - 1) > 1)))
    bad++;
  for (bool good = false; bad - fine > 1;) {
    const int rung = *best || bad - fine <= 12 ? (bad + fine) / 2 : bad - 8;
    MFA_TRY(try_rung(job, rung, false, best, &good, error));
    *(good ? &fine : &bad) = rung;
    job->progress += (1 - job->progress) / 5;
  }
  bool good;
  return *best ? MFA_OK : try_rung(job, 0, true, best, &good, error);
}

static bool add_masks(fitting *job, mfa_model *model) {
  for (size_t k = 0; k < model->field_count; k++) {
    mfa_survey *survey = &job->surveys[k];
    model->fields[k].variable = k;
    model->fields[k].net.sample_rounding = job->samples.rounding ? job->samples.rounding[k] : 0;
    if (job->layout.scattered) {
      if (!mfa_mesh_mask(&job->samples, &job->layout, survey->known, model, k))
        return false;
    } else {
      model->fields[k].mask = survey->known;
      survey->known = NULL;
    }
  }
  for (int a = 0; a < 2 && !job->layout.scattered; a++) {
    model->mask_count[a] = job->layout.count[a];
    model->mask_at[a] = job->layout.at[a];
    job->layout.at[a] = NULL;
  }
  mfa_model_finish(model);
  return true;
}

static mfa_status check_request(const fitting *job, mfa_error *error) {
  for (int a = 0; a < 2; a++)
    if (job->options.degree[a] < 1 || job->options.degree[a] > MFA_MAX_DEGREE)
      return MFA_FAIL(error, job->options.degree[a] < 1 ? MFA_INVALID : MFA_TOO_LARGE,
                      "the degree along %c is %d; it must be from 1 to %d", "uv"[a],
                      job -> options.degree[a], MFA_MAX_DEGREE);
  if (!(job->options.tolerance >= 0))
    return MFA_FAIL(error, MFA_INVALID, "the tolerance is %g; it must be 0 or more",
                    job->options.tolerance);
  if (job->samples.field_count == 0 || !job->samples.values)
    return MFA_FAIL(error, MFA_INVALID, "there is no field to fit");
  for (size_t k = 0; k < job->samples.field_count; k++)
    if (!job->samples.values[k])
      return MFA_FAIL(error, MFA_INVALID, "the values of field %zu are null", k);
  return MFA_OK;
}

static mfa_status fit(fitting *job, mfa_model **model, mfa_error *error) {
  MFA_TRY(check_request(job, error));
  MFA_TRY(mfa_layout_create(&job->samples, job->options.degree, &job->layout, error));
  const size_t fields = job->samples.field_count;
  if (!MFA_NEW_ZEROED(job->surveys, fields + 3) || !MFA_NEW_ZEROED(job->reports, fields + 3))
    return MFA_NO_MEMORY(error);
  const mfa_fit_options as_they_are = {0};
  for (size_t k = 0; k < fields + (job->layout.coordinates[0] ? 3 : 0); k++)
    if (!mfa_survey_take(k < fields ? job->samples.values[k] : job->layout.coordinates[k - fields],
                         job->layout.total, k < fields ? &job->options : &as_they_are,
                         &job->surveys[k], &job->reports[k]))
      return MFA_NO_MEMORY(error);
  MFA_TRY(search(job, model, error));
  return add_masks(job, *model) ? MFA_OK : MFA_NO_MEMORY(error);
}

mfa_status mfa_fit(const mfa_samples *samples, const mfa_fit_options *options, mfa_model **model,
                   mfa_error *error) {
  *model = NULL;
  fitting job = {.samples = mfa_samples_defaults(), .options = mfa_fit_defaults()};
  MFA_TRY(mfa_adopt(&job.samples, sizeof job.samples, samples, "set of samples", error));
  if (options)
    MFA_TRY(mfa_adopt(&job.options, sizeof job.options, options, "set of options", error));
  const mfa_status status = fit(&job, model, error);
  for (size_t k = 0; job.surveys && k < job.samples.field_count; k++) {
    free(job.surveys[k].known);
    free(job.surveys[k].copy);
  }
  free(job.surveys);
  free(job.reports);
  mfa_layout_free(&job.layout);
  if (status != MFA_OK) {
    mfa_model_free(*model);
    *model = NULL;
  }
  return status;
}
