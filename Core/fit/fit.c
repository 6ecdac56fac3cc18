/* The public call that fits samples. This is where the method is chosen. */
#include "fit/fit.h"

#include "domain/mesh/mesh.h"
#include "fit/shared/options.h"
#include "fit/stages.h"

mfa_status mfa_read_samples(const mfa_samples *samples, const mfa_fit_options *options,
                            const mfa_subgrid *whole, mfa_data *data, mfa_closing *closing,
                            mfa_error *error) {
  MFA_TRY(samples->coarser ? mfa_merge_nested(samples, options, data, error)
                           : mfa_data_create(samples, options, whole, data, error));
  if (samples->triangles)
    MFA_TRY(mfa_mesh_lay_out(samples, options->degree, data, error));
  return mfa_find_closing(data, samples->closure, closing, error);
}

mfa_status mfa_fit_subgrid(const mfa_samples *samples, const mfa_fit_options *options,
                           const mfa_subgrid *held, const mfa_subgrid *nodes, mfa_model **model,
                           mfa_error *error) {
  mfa_data data = {0};
  mfa_closing closing = {0};
  mfa_status status = mfa_read_samples(samples, options, held, &data, &closing, error);
  if (status == MFA_OK)
    status = mfa_fit_data(samples, options, &data, &closing, nodes, model, error);
  mfa_data_free(&data);
  return status;
}

mfa_status mfa_fit(const mfa_samples *given_samples, const mfa_fit_options *given_options,
                   mfa_model **model, mfa_error *error) {
  *model = NULL;
  mfa_samples samples;
  mfa_fit_options options;
  MFA_TRY(mfa_fit_adopt(given_samples, given_options, &samples, &options, error));
  if (options.method != MFA_FIT_INTERPOLATING)
    return mfa_fit_subgrid(&samples, &options, NULL, NULL, model, error);
  mfa_interpolant *spline;
  MFA_TRY(mfa_interpolant_create(&samples, &options, &spline, error));
  const mfa_status status = mfa_interpolant_model(spline, &options, model, error);
  mfa_interpolant_free(spline);
  return status;
}

double mfa_fit_bytes(size_t samples, size_t fields, const mfa_fit_options *given) {
  enum { PER_SPAN = 40, FOR_POINTS = 40, PER_SPAN_AND_FIELD = 32 };
  mfa_fit_options options = mfa_fit_defaults();
  if (mfa_adopt(&options, sizeof options, given, "set of options", NULL) != MFA_OK ||
      options.method == MFA_FIT_LEAST_SQUARES)
    return 0;
  if (options.method == MFA_FIT_INTERPOLATING) /* as in a volume, with 8 control points a sample */
    return 8 * (double)samples * (FOR_POINTS + 2 * sizeof(double) * (double)fields);
  const double spans = (double)samples / (1 + options.smoothing * options.smoothing / 4);
  return spans *
         (PER_SPAN + (options.allow_frame ? 0 : FOR_POINTS) + PER_SPAN_AND_FIELD * (double)fields);
}
