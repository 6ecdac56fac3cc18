/* Tells a volume of two layers from a 2D field that was stored twice, as many solvers do. */
#include "base/numeric.h"
#include "grid/data.h"
#include "mfa/grid.h"

/* Of the largest value: two that differ by less may be one value, rounded to floats on the way. */
#define FLOAT_ROUNDING (4 * FLT_EPSILON)

static bool differ_along(const mfa_layout *layout, const mfa_scalars *scalars, int axis) {
  const size_t step = mfa_stride(layout->count, axis);
  const double same = FLOAT_ROUNDING * mfa_max(scalars->high, -scalars->low);
  for (size_t start = 0; start < layout->total; start += 2 * step)
    for (size_t k = start; k < start + step; k++)
      if (fabs(mfa_known_value(scalars, k) - mfa_known_value(scalars, k + step)) > same)
        return true;
  return false;
}

static mfa_status compare(const mfa_data *data, bool *differ, mfa_error *error) {
  int axis = 0;
  while (axis < 3 && data->layout.count[axis] != 2)
    axis++;
  if (axis == 3)
    return MFA_FAIL(error, MFA_INVALID, "the samples have no axis with two layers");
  for (size_t k = 0; k < data->field_count && !*differ; k++)
    *differ = differ_along(&data->layout, &data->fields[k], axis);
  return MFA_OK;
}

mfa_status mfa_layers_differ(const mfa_samples *given, const mfa_fit_options *given_options,
                             bool *differ, mfa_error *error) {
  *differ = false;
  mfa_samples samples = mfa_samples_defaults();
  mfa_fit_options options = mfa_fit_defaults();
  MFA_TRY(mfa_adopt(&samples, sizeof samples, given, "set of samples", error));
  if (given_options)
    MFA_TRY(mfa_adopt(&options, sizeof options, given_options, "set of options", error));
  options.method = MFA_FIT_INTERPOLATING; /* which needs no more than two layers */
  mfa_data data = {0};
  mfa_status status = mfa_data_create(&samples, &options, NULL, &data, error);
  if (status == MFA_OK)
    status = compare(&data, differ, error);
  mfa_data_free(&data);
  return status;
}
