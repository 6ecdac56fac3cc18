/* Which of a field's samples count. */
#pragma once

#include "base/crew.h"
#include "mfa/fit.h"

#include <math.h>

typedef struct mfa_survey {
  const double *values;
  double *copy;   /* holds the values, if some had to be replaced by NaN */
  uint8_t *known; /* null if all are */
  double low, high;
  double unit;           /* a power of two near the largest value, by which squares are scaled */
  double rounding;       /* the values' relative precision at their source; 0 for double */
  mfa_fit_report report; /* its range, counts and fill values */
} mfa_survey;

/* The survey starts as all zeros, or with its `copy` as the values. False for want of memory.
 * A crew surveys all its ranks' values together; one that two hold is in both their counts. */
bool mfa_survey_take(const double *values, size_t count, const mfa_fit_options *options,
                     mfa_crew *crew, mfa_survey *survey);

/* NaN if it is missing. */
static inline double mfa_known_value(const mfa_survey *survey, size_t sample) {
  return !survey->known || survey->known[sample] ? survey->values[sample] : NAN;
}

/* Whether g = start + slope (f - f's low), to within the rounding of each sample. */
bool mfa_is_rescaled(const mfa_survey *f, const mfa_survey *g, size_t count, mfa_crew *crew,
                     double *start, double *slope);
