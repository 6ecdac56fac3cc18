/* The public calls that extract curves. This is where a feature and a method are chosen. */
#include "base/options.h"
#include "extract/certified/certified.h"
#include "features/features.h"
#include "extract/graph/extract.h"
#include "extract/tracing/tracing.h"

static mfa_status run(mfa_feature feature, mfa_request request, mfa_extract_options options,
                      mfa_graph **graph, mfa_error *error) {
  if (options.method != MFA_CERTIFIED && options.method != MFA_TRACING)
    return MFA_FAIL(error, MFA_INVALID, "the method is unknown");
  request.method = options.method == MFA_TRACING ? &mfa_tracing_rules : &mfa_certified_rules;
  if (request.method->adopt_options)
    MFA_TRY(request.method->adopt_options(&options, error));
  MFA_TRY(mfa_find_feature(feature, &request.feature, error));
  return mfa_run_stages(request, options, graph, error);
}

mfa_status mfa_extract(mfa_feature feature, const mfa_field *f, const mfa_field *g,
                       const double *levels, size_t level_count, const mfa_extract_options *given,
                       mfa_graph **graph, mfa_error *error) {
  *graph = NULL;
  mfa_extract_options options;
  MFA_TRY(mfa_options_adopt(given, &options, error));
  return run(feature, (mfa_request){.f = f, .g = g, .levels = levels, .level_count = level_count},
             options, graph, error);
}

mfa_status mfa_contour(const mfa_field *field, const double *levels, size_t level_count,
                       const mfa_extract_options *options, mfa_graph **graph, mfa_error *error) {
  return mfa_extract(MFA_CONTOUR, field, NULL, levels, level_count, options, graph, error);
}

mfa_status mfa_jacobi_set(const mfa_field *f, const mfa_field *g,
                          const mfa_extract_options *options, mfa_graph **graph, mfa_error *error) {
  return mfa_extract(MFA_JACOBI_SET, f, g, NULL, 0, options, graph, error);
}

mfa_status mfa_ridge_valley(const mfa_field *field, const mfa_extract_options *options,
                            mfa_graph **graph, mfa_error *error) {
  return mfa_extract(MFA_RIDGE_VALLEY, field, NULL, NULL, 0, options, graph, error);
}

mfa_status mfa_trace_implicit(const mfa_implicit *model, mfa_feature feature, const double *levels,
                              size_t level_count, const mfa_extract_options *given,
                              mfa_graph **graph, mfa_error *error) {
  *graph = NULL;
  mfa_implicit ours = mfa_implicit_defaults();
  mfa_extract_options options;
  MFA_TRY(mfa_adopt(&ours, sizeof ours, model, "implicit model", error));
  MFA_TRY(mfa_options_adopt(given, &options, error));
  options.method = MFA_TRACING;
  mfa_field *cells = NULL;
  mfa_status status = mfa_implicit_cells(&ours, &cells, error);
  /* A team must hear of this rank's failure too. */
  if (status != MFA_OK)
    return mfa_graph_share(NULL, &options.team, status, error);
  status = run(
      feature,
      (mfa_request){
          .f = cells, .g = cells, .implicit = &ours, .levels = levels, .level_count = level_count},
      options, graph, error);
  if (status == MFA_OK)
    (*graph)->cells = cells;
  else
    mfa_field_free(cells);
  return status;
}
