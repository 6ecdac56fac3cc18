/* How much of h is not the data's, but comes from the way to the model. */
#pragma once

#include "zero/span.h"

/* Estimates, not bounds. Each is 0 for a model that does not tell. */
typedef struct mfa_ripple {
  double any; /* of the fit */
  /* For a faithful fit, the part from jumps of one sign. The others may be the samples' own
   * roughness. */
  double steady;
  double rounding; /* of the samples */
} mfa_ripple;

/* The span must be built. */
mfa_ripple mfa_span_ripple(const mfa_zero *zero, const mfa_span *span);
