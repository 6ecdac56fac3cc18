#include "fit/read.h"

#include "domain/mesh/mesh.h"
#include "fit/nested.h"

mfa_status mfa_read_samples(const mfa_samples *samples, const mfa_fit_options *options,
                            const mfa_subgrid *whole, mfa_data *data, mfa_closing *closing,
                            mfa_error *error) {
  MFA_TRY(samples->coarser ? mfa_merge_nested(samples, options, data, error)
                           : mfa_data_create(samples, options, whole, data, error));
  if (samples->triangles)
    MFA_TRY(mfa_mesh_lay_out(samples, options->degree, data, error));
  return mfa_find_closing(data, samples->closure, closing, error);
}
