/* How far a model is from the samples. */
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
