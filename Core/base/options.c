#include "base/options.h"

#include "base/array.h"
#include "base/numeric.h"

#include <string.h>

enum { DEFAULT_STEPS = 16 };

void mfa_extract_options_init(mfa_extract_options *options, size_t size) {
  const mfa_extract_options defaults = {.size = size,
                                        .steps_per_span = DEFAULT_STEPS,
                                        .accuracy = 1e-10,
                                        .connection_factor = 2,
                                        .classes = MFA_ALL_CLASSES,
                                        .max_points = MFA_MAX_POINTS};
  memset(options, 0, size);
  memcpy(options, &defaults, mfa_min_size(size, sizeof defaults));
}

mfa_status mfa_options_adopt(const mfa_extract_options *given, mfa_extract_options *o,
                             mfa_error *error) {
  *o = mfa_extract_defaults();
  if (given)
    MFA_TRY(mfa_adopt(o, sizeof *o, given, "set of options", error));
  o->max_points = mfa_min_size(o->max_points, MFA_MAX_POINTS);
  if (o->steps_per_span < 0 || o->steps_per_span > MFA_MAX_STEPS_PER_SPAN)
    return MFA_FAIL(error, o->steps_per_span < 0 ? MFA_INVALID : MFA_TOO_LARGE,
                    "%d steps per span were asked for; the limits are 0 (automatic) and %d",
                    o->steps_per_span, MFA_MAX_STEPS_PER_SPAN);
  if ((unsigned)o->classification > MFA_ALONG_CONTOUR)
    return MFA_FAIL(error, MFA_INVALID, "the classification is unknown");
  if (!(o->min_strength >= 0 && o->min_length >= 0))
    return MFA_FAIL(error, MFA_INVALID, "the minimum strength and length must be 0 or more");
  if (!(o->min_significance >= 0 && (o->min_significance <= 1 || o->absolute_thresholds)))
    return MFA_FAIL(error, MFA_INVALID, "the minimum significance must be %s",
                    o->absolute_thresholds ? "0 or more" : "from 0 to 1");
  return MFA_OK;
}

mfa_status mfa_adopt_levels(const double *given, size_t count, double **levels, size_t *kept,
                            mfa_error *error) {
  if (count > MFA_MAX_LEVELS)
    return MFA_FAIL(error, MFA_TOO_LARGE, "%zu levels were asked for; the limit is %d", count,
                    MFA_MAX_LEVELS);
  if (count > 0 && (!given || !mfa_all_finite(given, count)))
    return MFA_FAIL(error, MFA_INVALID, "a level is not a finite number");
  double *sorted = MFA_NEW_ZEROED(*levels, count + 1);
  if (!sorted)
    return MFA_NO_MEMORY(error);
  for (size_t k = 0; k < count; k++)
    sorted[k] = given[k];
  qsort(sorted, count, sizeof *sorted, mfa_compare_doubles);
  *kept = 0;
  for (size_t k = 0; k < count; k++)
    if (k == 0 || sorted[k] != sorted[k - 1])
      sorted[(*kept)++] = sorted[k];
  return MFA_OK;
}
