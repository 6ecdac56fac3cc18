/* Continues samples into a mask. The fit needs values there, though it is not drawn there. */
#pragma once

#include "fit/faithful/limits.h"
#include "fit/shared/design.h"

/* All values are over the field's unit. */
typedef struct mfa_gaps {
  const mfa_layout *grid;
  const mfa_design *design; /* three, for their degrees */
  const uint8_t *known;
  mfa_limits range; /* of the known samples */
  mfa_limits limits;
  double *samples;
  const mfa_runtime *runtime;
  double progress; /* to report meanwhile */
} mfa_gaps;

mfa_status mfa_extrapolate(const mfa_gaps *gaps, mfa_error *error);
