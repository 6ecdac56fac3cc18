/* Which of a field's samples count. */
#pragma once

#include "mfa/fit.h"

typedef struct mfa_survey {
  const double *values;
  double *copy;   /* holds the values, if some had to be replaced by NaN */
  uint8_t *known; /* null if all are */
  double low, high;
  double unit; /* a power of two near the largest value, by which squares are scaled */
} mfa_survey;

/* Fills the report's range, counts and fill values too. False for want of memory. */
bool mfa_survey_take(const double *values, size_t count, const mfa_fit_options *options,
                     mfa_survey *survey, mfa_fit_report *report);
