#include "fit/shared/options.h"

#include "base/numeric.h"
#include "grid/layout.h"

#include <string.h>

void mfa_fit_options_init(mfa_fit_options *options, size_t size) {
  const mfa_fit_options defaults = {
      .size = size, .degree = {4, 4}, .tolerance = 0.005, .detect_fill = true};
  memset(options, 0, size);
  memcpy(options, &defaults, mfa_min_size(size, sizeof defaults));
}

static mfa_status check_options(const mfa_fit_options *options, mfa_error *error) {
  for (int a = 0; a < 3; a++) {
    const int degree = mfa_degree_along(options, a);
    if (degree < 1 || degree > MFA_MAX_DEGREE)
      return MFA_FAIL(error, degree < 1 ? MFA_INVALID : MFA_TOO_LARGE,
                      "the degree along %c is %d; it must be from 1 to %d", "uvw"[a], degree,
                      MFA_MAX_DEGREE);
  }
  if (!(options->tolerance >= 0))
    return MFA_FAIL(error, MFA_INVALID, "the tolerance is %g; it must be 0 or more",
                    options->tolerance);
  if (!(options->smoothing >= 0 && isfinite(options->smoothing)))
    return MFA_FAIL(error, MFA_INVALID, "the smoothing is %g; it must be 0 or more, and finite",
                    options->smoothing);
  if (!(options->smoothing_distance >= 0 && isfinite(options->smoothing_distance)))
    return MFA_FAIL(error, MFA_INVALID, "SmoothingDistance is %g; it must be 0 or more, and finite",
                    options->smoothing_distance);
  if (options->smoothing > 0 && options->smoothing_distance > 0)
    return MFA_FAIL(error, MFA_INVALID,
                    "Smoothing and SmoothingDistance are both set; set one of them to 0");
  if (!mfa_all_finite(options->smoothing_along, 3))
    return MFA_FAIL(error, MFA_INVALID, "the smoothing along an axis is not finite");
  if ((unsigned)options->metric > MFA_METRIC_PARAMETERS)
    return MFA_FAIL(error, MFA_INVALID, "the metric is unknown");
  if ((unsigned)options->method > MFA_FIT_INTERPOLATING)
    return MFA_FAIL(error, MFA_INVALID, "there is no method of fitting %d", (int)options->method);
  return MFA_OK;
}

mfa_status mfa_fit_adopt(const mfa_samples *given_samples, const mfa_fit_options *given_options,
                         mfa_samples *samples, mfa_fit_options *options, mfa_error *error) {
  *samples = mfa_samples_defaults();
  *options = mfa_fit_defaults();
  MFA_TRY(mfa_adopt(samples, sizeof *samples, given_samples, "set of samples", error));
  if (given_options)
    MFA_TRY(mfa_adopt(options, sizeof *options, given_options, "set of options", error));
  return check_options(options, error);
}
