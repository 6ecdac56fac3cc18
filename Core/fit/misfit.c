/* How far a model is from the samples. */
#include "base/array.h"
#include "base/numeric.h"
#include "fit/solve.h"

static void scattered_misfit(const mfa_problem *problem, const double *control,
                             mfa_misfit *misfit) {
  const mfa_design *design = problem->design;
  const mfa_survey *survey = problem->survey;
  const mfa_axis axis[2] = {design[0].axis, design[1].axis};
  *misfit = (mfa_misfit){0};
  for (size_t k = 0; k < problem->layout->total; k++) {
    if (survey->known && !survey->known[k])
      continue;
    const double *at = problem->layout->scattered[k];
    const mfa_row u = mfa_design_row(&design[0], at[0]), v = mfa_design_row(&design[1], at[1]);
    const double fitted =
        mfa_contract(axis, (size_t[]){u.first, v.first}, control, 1, u.weight, v.weight);
    const double rest = fabs(fitted - survey->values[k]) / survey->unit;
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

mfa_fit_report mfa_report_of(const mfa_survey *survey, mfa_misfit misfit) {
  mfa_fit_report report = survey->report;
  report.rms_error = survey->unit * sqrt(misfit.squares / (double)mfa_max_size(report.known, 1));
  report.max_error = survey->unit * misfit.largest;
  return report;
}

/* Other ranks answer for the ghost layers, so those are masked. */
static bool keep_own(const mfa_layout *grid, mfa_survey *survey) {
  const uint8_t *known = survey->known;
  const mfa_extent *own = &grid->whole.own;
  if (!MFA_NEW_ZEROED(survey->known, grid->total))
    return false;
  mfa_fit_report *report = &survey->report;
  report->known = report->missing = 0;
  for (size_t k = own->first[2]; k < own->end[2]; k++)
    for (size_t j = own->first[1]; j < own->end[1]; j++)
      for (size_t i = own->first[0]; i < own->end[0]; i++) {
        const size_t n = mfa_join_index((size_t[]){i, j, k}, grid->count);
        survey->known[n] = !known || known[n];
        report->known += survey->known[n];
        report->missing += !survey->known[n];
      }
  return mfa_crew_add(grid->whole.crew, (size_t *[]){&report->known, &report->missing, NULL});
}

mfa_status mfa_measure_fit(const mfa_problem *problem, const double *control,
                           mfa_fit_report *report, mfa_error *error) {
  mfa_crew *crew = problem->layout->whole.crew;
  mfa_survey survey = *problem->survey;
  mfa_problem own = *problem;
  own.survey = &survey;
  mfa_misfit misfit = {0};
  const mfa_status status = crew && !keep_own(problem->layout, &survey)
                                ? MFA_NO_MEMORY(error)
                                : mfa_measure_misfit(&own, control, &misfit, error);
  if (crew)
    free(survey.known);
  MFA_TRY(status);
  if (!mfa_crew_reduce(crew, MFA_SUM, &misfit.squares, 1) ||
      !mfa_crew_reduce(crew, MFA_MOST, &misfit.largest, 1))
    return MFA_NO_MEMORY(error);
  *report = mfa_report_of(&survey, misfit);
  return MFA_OK;
}
