/* Fits a grid that is spread over the ranks, each of which fits its own subdomain. */
#include "fit/fit.h"
#include "distribute/distribute.h"
#include "distribute/plan.h"
#include "fit/shared/options.h"

mfa_status mfa_portion_needs(const mfa_samples *whole, const mfa_fit_options *given_options,
                             const mfa_extent *given, mfa_extent *needed, mfa_error *error) {
  mfa_samples samples;
  mfa_fit_options options;
  MFA_TRY(mfa_fit_adopt(whole, given_options, &samples, &options, error));
  mfa_plan plan = {0};
  const mfa_status status = mfa_plan_subdomain(&samples, &options, given, &plan, error);
  *needed = plan.samples;
  mfa_plan_free(&plan);
  return status;
}

/* Also cuts the samples down to those that this rank holds. */
static mfa_status make_plan(mfa_halo *halo, mfa_samples *samples, const mfa_fit_options *options,
                            const mfa_extent *given, mfa_plan *plan, mfa_error *error) {
  MFA_TRY(mfa_plan_subdomain(samples, options, given, plan, error));
  MFA_TRY(mfa_plan_join(plan, halo, error));
  *samples = mfa_plan_samples(plan, *samples);
  return MFA_OK;
}

static mfa_status fit(mfa_halo *halo, const mfa_samples *whole,
                      const mfa_fit_options *given_options, const mfa_extent *given, mfa_plan *plan,
                      mfa_model **model, mfa_error *error) {
  mfa_samples samples;
  mfa_fit_options options;
  MFA_TRY(mfa_fit_adopt(whole, given_options, &samples, &options, error));
  if (options.method == MFA_FIT_INTERPOLATING)
    return MFA_FAIL(error, MFA_NEEDS_WHOLE,
                    "the whole grid is needed: the interpolating fit makes no model of a portion");
  MFA_TRY(make_plan(halo, &samples, &options, given, plan, error));
  options.allow_frame = true;
  options.count_extrema = false;
  const mfa_subgrid held = mfa_plan_subgrid(plan, halo, !(options.smoothing > 0)),
                    nodes = mfa_plan_subgrid(plan, halo, true);
  MFA_TRY(mfa_fit_subgrid(&samples, &options, &held, &nodes, model, error));
  return mfa_plan_mark(plan, halo, *model) ? MFA_OK : MFA_NO_MEMORY(error);
}

mfa_status mfa_distribute_fit(mfa_comm *comm, const mfa_samples *samples,
                              const mfa_fit_options *options, const mfa_extent *given,
                              mfa_model **model, mfa_error *error) {
  *model = NULL;
  mfa_plan plan = {0};
  const mfa_status status =
      mfa_comm_agree(comm, fit(&comm->halo, samples, options, given, &plan, model, error), error);
  mfa_plan_free(&plan);
  if (status != MFA_OK) {
    mfa_model_free(*model);
    *model = NULL;
  }
  return status;
}

/* A rank has the cells that start at its samples. */
static mfa_status interpolate(mfa_halo *halo, const mfa_samples *whole,
                              const mfa_fit_options *given_options, const mfa_extent *given,
                              mfa_plan *plan, mfa_interpolant **spline, mfa_error *error) {
  mfa_samples samples;
  mfa_fit_options options;
  MFA_TRY(mfa_interpolant_adopt(whole, given_options, &samples, &options, error));
  MFA_TRY(make_plan(halo, &samples, &options, given, plan, error));
  const mfa_subgrid held = mfa_plan_subgrid(plan, halo, false);
  MFA_TRY(mfa_interpolate_subgrid(&samples, &options, &held, spline, error));
  mfa_subdomain *subdomain = &(*spline)->subdomain;
  *subdomain = (mfa_subdomain){plan->portion.subdomain.rank, plan->portion.subdomain.ranks,
                               mfa_extent_widened(*given, 0, subdomain->own.end), plan->samples};
  return MFA_OK;
}

mfa_status mfa_distribute_interpolant(mfa_comm *comm, const mfa_samples *samples,
                                      const mfa_fit_options *options, const mfa_extent *given,
                                      mfa_interpolant **interpolant, mfa_error *error) {
  *interpolant = NULL;
  mfa_plan plan = {0};
  const mfa_status status = mfa_comm_agree(
      comm, interpolate(&comm->halo, samples, options, given, &plan, interpolant, error), error);
  mfa_plan_free(&plan);
  if (status != MFA_OK) {
    mfa_interpolant_free(*interpolant);
    *interpolant = NULL;
  }
  return status;
}
