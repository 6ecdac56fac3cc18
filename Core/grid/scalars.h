/* Finds which of a field's samples are known, and their range. */
#pragma once

#include "grid/numbers.h"
#include "parallel/halo.h"

#include <math.h>

typedef struct mfa_scalars {
  mfa_reader reader;
  /* A sample is missing if it is hidden, has one of the missing values, or does not lie strictly
   * between the bounds, which are infinite unless a fill value was found. */
  const uint8_t *hidden;
  double *missing_values;
  size_t missing_value_count;
  double bound[2];
  bool lacks_any; /* on any rank */

  double low, high;
  double unit;           /* a power of two near the largest value, by which squares are scaled */
  double rounding;       /* the values' relative precision at their source; 0 for double */
  mfa_fit_report report; /* its range, counts and fill values */

  /* Only once it is expanded, which the fits that work on the whole grid at once need: */
  const double *values;
  double *copy;   /* holds the values, unless the caller's own array serves */
  uint8_t *known; /* null if all are */
} mfa_scalars;

/* The field starts with its reader and its hidden samples; free it even on failure, which is for
 * want of memory. With a halo, it scans all its ranks' values together; one that two hold is in
 * both their counts. */
bool mfa_scalars_scan(const mfa_fit_options *options, mfa_halo *halo, mfa_scalars *scalars);
/* False for want of memory. */
bool mfa_scalars_expand(mfa_scalars *scalars);
/* Both in one, for doubles of which only NaN is missing. */
bool mfa_scalars_of_doubles(const double *values, size_t count, mfa_halo *halo,
                            mfa_scalars *scalars);
void mfa_scalars_free(mfa_scalars *scalars);

/* Reads `count` samples from number `first` on, with NaN for those that are missing. */
void mfa_scalars_read(const mfa_scalars *scalars, size_t first, size_t count, double *out);

/* NaN if it is missing. */
static inline double mfa_known_value(const mfa_scalars *scalars, size_t sample) {
  if (scalars->values)
    return !scalars->known || scalars->known[sample] ? scalars->values[sample] : NAN;
  double value;
  mfa_scalars_read(scalars, sample, 1, &value);
  return value;
}

/* Whether g = start + slope (f - f's low), to within the rounding of each sample. */
bool mfa_is_rescaled(const mfa_scalars *f, const mfa_scalars *g, size_t count, mfa_halo *halo,
                     double *start, double *slope);
