/* Chooses the spans, and fits every field and the geometry on them. */
#include "fit/least_squares/least_squares.h"

#include "base/array.h"
#include "base/numeric.h"
#include "fit/shared/solve.h"

/* Rung 0 of the search interpolates. Rung 1 has this many samples to a span, since a fit with
 * fewer swings between them, and each further rung a quarter of an octave more. */
#define DENSEST 1.25
/* A small feature hardly changes the RMS error, so the largest has a limit too: in tolerances. */
#define LARGEST_ERROR 20
/* The RMS error of a curvilinear grid's positions, in sample spacings. */
#define GEOMETRY_TOLERANCE 1e-3

typedef struct fitting {
  const mfa_data *data;
  mfa_fit_options options;
  mfa_scalars coordinates[3]; /* of a curvilinear grid */
  double progress;
} fitting;

static int dimension(const fitting *job) { return mfa_layout_dimension(&job->data->layout); }

/* 0 if they are to be chosen. */
static size_t given_spans(const fitting *job, int axis) {
  return axis < 2 ? job->options.spans[axis] : job->options.w.spans;
}

static size_t most_spans(const fitting *job, int axis) {
  const mfa_layout *layout = &job->data->layout;
  return layout->padded[axis] ? (size_t)mfa_inner_length(layout, axis)
                              : layout->count[axis] - (size_t)mfa_degree_along(&job->options, axis);
}

static size_t fewest_spans(const fitting *job, int axis) {
  return job->data->layout.padded[axis]
             ? mfa_min_size(mfa_fewest_padded_spans(mfa_degree_along(&job->options, axis)),
                            most_spans(job, axis))
             : 1;
}

static size_t spans_at(const fitting *job, int axis, int rung) {
  if (given_spans(job, axis))
    return given_spans(job, axis);
  const size_t most = most_spans(job, axis);
  const double wanted =
      rung ? ceil((double)most / (DENSEST * exp2((rung - 1) / 4.0))) : (double)most;
  return mfa_max_size((size_t)wanted, fewest_spans(job, axis));
}

static mfa_status fit_values(const fitting *job, const mfa_design design[3],
                             const mfa_scalars *scalars, double *control, mfa_misfit *misfit,
                             mfa_error *error) {
  const mfa_problem problem = {&job->data->layout, design, scalars, &job->options.runtime,
                               job->progress};
  if (scalars->high / 2 - scalars->low / 2 == 0) {
    for (size_t n = 0; n < mfa_net_size(design); n++)
      control[n] = scalars->low;
    *misfit = (mfa_misfit){0};
    return MFA_OK;
  }
  if (!scalars->known && !job->data->layout.scattered)
    return mfa_fit_complete(&problem, control, misfit, error);
  return (dimension(job) == 3 ? mfa_fit_around_holes : mfa_fit_regularised)(&problem, control,
                                                                            misfit, error);
}

static mfa_status fit_field(const fitting *job, const mfa_design design[3], size_t index,
                            mfa_model *model, bool *good, mfa_error *error) {
  mfa_model_field *field = &model->fields[index];
  const mfa_scalars *scalars = &job->data->fields[index];
  mfa_misfit misfit;
  if (!MFA_NEW(field->values, mfa_model_size(model)))
    return MFA_NO_MEMORY(error);
  MFA_TRY(fit_values(job, design, scalars, field->values, &misfit, error));
  if (!mfa_all_finite(field->values, mfa_model_size(model)))
    return MFA_FAIL(error, MFA_INVALID,
                    "the values are too large to fit, or the grid lines too unevenly spaced");
  mfa_fit_report *report = &field->report;
  *report = mfa_report_of(scalars, misfit);
  const double allowed = job->options.tolerance * report->range + 64 * DBL_EPSILON * scalars->unit;
  report->tolerance_met = report->rms_error <= allowed;
  *good = report->tolerance_met && report->max_error <= LARGEST_ERROR * allowed;
  return MFA_OK;
}

static mfa_status fit_geometry(const fitting *job, const mfa_design design[3], mfa_model *model,
                               bool *good, mfa_error *error) {
  const size_t size = mfa_model_size(model);
  *good = true;
  if (!MFA_NEW(model->points, 4 * size))
    return MFA_NO_MEMORY(error);
  if (!job->data->layout.coordinates[0]) {
    mfa_place_on_frame(&job->data->layout, model);
    return MFA_OK;
  }
  double *control = model->points + 3 * size;
  for (size_t c = 0; c < 3; c++) {
    const mfa_scalars *scalars = &job->coordinates[c];
    mfa_misfit misfit;
    MFA_TRY(fit_values(job, design, scalars, control, &misfit, error));
    *good &= scalars->unit * sqrt(misfit.squares / (double)job->data->layout.total) <=
             GEOMETRY_TOLERANCE * job->data->layout.spacing;
    for (size_t n = 0; n < size; n++)
      model->points[3 * n + c] = control[n];
  }
  return MFA_OK;
}

/* Unless it is the `last` chance, stops at the first field that is not good enough. */
static mfa_status fill_model(const fitting *job, int rung, bool last, mfa_design design[3],
                             mfa_model *model, bool *good, mfa_error *error) {
  size_t spans[3] = {0};
  for (int a = 0; a < dimension(job); a++)
    spans[a] = spans_at(job, a, rung);
  MFA_TRY(mfa_check_spans(spans, dimension(job), error));
  if (dimension(job) == 2 && !mfa_design_on(&MFA_FLAT_AXIS, job->data->layout.at[2], 1, &design[2]))
    return MFA_NO_MEMORY(error);
  for (int a = 0; a < dimension(job); a++) {
    const int degree = mfa_degree_along(&job->options, a);
    const mfa_layout *layout = &job->data->layout;
    const size_t most = most_spans(job, a), more = layout->padded[a] ? 0 : (size_t)degree;
    if (spans[a] > most)
      return MFA_FAIL(
          error, MFA_INVALID,
          "too few samples: %zu spans of degree %d need %zu along %c, but there are %zu. "
          "Use at most %zu spans, or 0 to have them chosen",
          spans[a], degree, spans[a] + more, "uvw"[a], most + more, most);
    const bool designed = layout->padded[a]
                              ? mfa_design_padded(layout->at[a], layout->count[a], degree, spans[a],
                                                  layout->inner[a], layout->periodic[a], &design[a])
                              : mfa_design_create(layout->at[a], layout->count[a], degree, spans[a],
                                                  !given_spans(job, a), &design[a]);
    if (!designed || !(model->knots[a] =
                           mfa_duplicate(design[a].knots, design[a].axis.count + (size_t)degree + 1,
                                         sizeof(double))))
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
  mfa_design design[3] = {0};
  mfa_model *model = mfa_model_create(job->data->field_count);
  const mfa_status status =
      model ? fill_model(job, rung, last, design, model, good, error) : MFA_NO_MEMORY(error);
  for (int a = 0; a < 3; a++)
    mfa_design_free(&design[a]);
  const bool keep = status == MFA_OK && (*good || last);
  mfa_model_free(keep ? *best : model);
  if (keep)
    *best = model;
  return status;
}

/* Comes down the rungs two octaves at a time, since coarse fits are cheap, and then bisects. */
static mfa_status search(fitting *job, mfa_model **best, mfa_error *error) {
  int bad = 1, fine = 0;
  for (int a = 0; a < dimension(job); a++)
    while (!given_spans(job, a) && spans_at(job, a, bad - 1) > fewest_spans(job, a))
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

mfa_status mfa_fit_least_squares(const mfa_data *data, const mfa_fit_options *options,
                                 mfa_model **model, mfa_error *error) {
  fitting job = {.data = data, .options = *options};
  for (size_t c = 0; c < 3 && data->layout.coordinates[0]; c++)
    job.coordinates[c] = mfa_data_coordinate(data, c);
  return search(&job, model, error);
}
