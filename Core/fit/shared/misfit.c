/* How far a model is from the samples. */
#include "base/array.h"
#include "base/numeric.h"
#include "fit/shared/solve.h"

static void scattered_misfit(const mfa_problem *problem, const double *control,
                             mfa_misfit *misfit) {
  const mfa_design *design = problem->design;
  const mfa_scalars *scalars = problem->scalars;
  const mfa_axis axis[2] = {design[0].axis, design[1].axis};
  *misfit = (mfa_misfit){0};
  for (size_t k = 0; k < problem->layout->total; k++) {
    if (scalars->known && !scalars->known[k])
      continue;
    const double *at = problem->layout->scattered[k];
    const mfa_row u = mfa_design_row(&design[0], at[0]), v = mfa_design_row(&design[1], at[1]);
    const double fitted =
        mfa_contract(axis, (size_t[]){u.first, v.first}, control, 1, u.weight, v.weight);
    const double rest = fabs(fitted - scalars->values[k]) / scalars->unit;
    misfit->squares += rest * rest;
    misfit->largest = mfa_max(misfit->largest, rest);
  }
}

mfa_status mfa_measure_misfit(const mfa_problem *problem, const double *control, mfa_misfit *misfit,
                              mfa_error *error) {
  if (!problem->layout->scattered)
    return mfa_grid_misfit(problem, control, misfit, error);
  scattered_misfit(problem, control, misfit);
  return MFA_OK;
}

mfa_fit_report mfa_report_of(const mfa_scalars *scalars, mfa_misfit misfit) {
  mfa_fit_report report = scalars->report;
  report.rms_error = scalars->unit * sqrt(misfit.squares / (double)mfa_max_size(report.known, 1));
  report.max_error = scalars->unit * misfit.largest;
  return report;
}

/* Masks the other samples: ghost layers, which other ranks answer for, and repeated lines. */
static bool keep_own(const mfa_layout *grid, const mfa_extent *own, mfa_scalars *scalars) {
  const uint8_t *known = scalars->known;
  if (!MFA_NEW_ZEROED(scalars->known, grid->total))
    return false;
  mfa_fit_report *report = &scalars->report;
  report->known = report->missing = 0;
  for (size_t k = own->first[2]; k < own->end[2]; k++)
    for (size_t j = own->first[1]; j < own->end[1]; j++)
      for (size_t i = own->first[0]; i < own->end[0]; i++) {
        const size_t n = mfa_join_index((size_t[]){i, j, k}, grid->count);
        scalars->known[n] = !known || known[n];
        report->known += scalars->known[n];
        report->missing += !scalars->known[n];
      }
  return mfa_halo_add(grid->whole.halo, (size_t *[]){&report->known, &report->missing, NULL});
}

/* A null part means all samples. */
static mfa_status measure_fit(const mfa_problem *problem, const mfa_extent *part,
                              const double *control, mfa_fit_report *report, mfa_error *error) {
  mfa_halo *halo = problem->layout->whole.halo;
  mfa_scalars scalars = *problem->scalars;
  mfa_problem own = *problem;
  own.scalars = &scalars;
  mfa_misfit misfit = {0};
  const mfa_status status = part && !keep_own(problem->layout, part, &scalars)
                                ? MFA_NO_MEMORY(error)
                                : mfa_measure_misfit(&own, control, &misfit, error);
  if (part)
    free(scalars.known);
  MFA_TRY(status);
  if (!mfa_halo_reduce(halo, MFA_SUM, &misfit.squares, 1) ||
      !mfa_halo_reduce(halo, MFA_MOST, &misfit.largest, 1))
    return MFA_NO_MEMORY(error);
  *report = mfa_report_of(&scalars, misfit);
  return MFA_OK;
}

static mfa_status measure_fields(const mfa_data *data, const mfa_closing *closing,
                                 const mfa_runtime *runtime, mfa_design design[3], mfa_model *model,
                                 mfa_error *error) {
  const mfa_layout *layout = &data->layout;
  for (int a = 0; a < 3; a++)
    if (!mfa_design_on(&model->axis[a], layout->at[a], layout->count[a], &design[a]))
      return MFA_NO_MEMORY(error);
  mfa_extent first_turn = {0};
  const mfa_extent *part = layout->whole.halo ? &layout->whole.own : NULL;
  for (int a = 0; a < 3; a++) { /* lines that repeat others lie past the domain */
    first_turn.end[a] = layout->count[a];
    if (!closing->periodic[a] || closing->lines[a] + 1 >= layout->count[a])
      continue;
    first_turn.end[a] = closing->lines[a] + 1, part = &first_turn;
    for (size_t k = first_turn.end[a]; k < layout->count[a]; k++)
      design[a].rows[k] = design[a].rows[closing->lines[a]];
  }
  for (size_t k = 0; k < model->field_count; k++) {
    mfa_model_field *field = &model->fields[k];
    const mfa_problem problem = {layout, design, &data->fields[k], runtime, 1};
    const bool met = field->report.tolerance_met;
    MFA_TRY(measure_fit(&problem, part, field->values, &field->report, error));
    field->report.tolerance_met = met;
  }
  return MFA_OK;
}

mfa_status mfa_measure_model(const mfa_data *data, const mfa_closing *closing,
                             const mfa_runtime *runtime, mfa_model *model, mfa_error *error) {
  mfa_design design[3] = {0};
  const mfa_status status = measure_fields(data, closing, runtime, design, model, error);
  for (int a = 0; a < 3; a++)
    mfa_design_free(&design[a]);
  return status;
}
