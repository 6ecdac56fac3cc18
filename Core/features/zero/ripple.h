/* Estimates how much of h is an artefact of the fit, and not in the data. */
#pragma once

#include "features/zero/span.h"

/* Ripple makes zeros only where the rest of h is smaller, so h is then below twice the ripple. */
#define MFA_WITHIN_RIPPLE 2.5

/* Estimates, not bounds. They are unknown, and 0, for a model that does not tell how it was made.
 */
typedef struct mfa_ripple {
  bool known;
  double any; /* of the fit */
  /* For a faithful fit, the part from jumps of one sign. The others may be the samples' own
   * roughness. */
  double steady;
  double rounding; /* of the samples */
} mfa_ripple;

/* The span must be built. */
mfa_ripple mfa_span_ripple(const mfa_zero *zero, const mfa_span *span);

/* Whether h is 0 in the data as far as the fit can tell: on the whole it is small beside its terms,
 * and where those are large it is within the ripple. This uses the halo. */
bool mfa_find_all_ripple(const mfa_zero *zero, mfa_halo *halo, bool *all);
