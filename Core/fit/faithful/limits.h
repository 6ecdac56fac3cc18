/* Finds the physical limits of a field, which the faithful fit must not pass. */
#pragma once

#include "grid/data.h"

/* The least and greatest value that a model may take. */
typedef struct mfa_limits {
  double low, high;
} mfa_limits;

/* Samples that have a plateau or a step at one end of their range, as a fraction of cover does, are
 * taken to have a limit there. At any other end there is none. */
mfa_limits mfa_find_limits(const mfa_layout *grid, const mfa_scalars *scalars);

/* Over the field's unit. */
static inline mfa_limits mfa_scaled_limits(mfa_limits limits, const mfa_scalars *scalars) {
  return (mfa_limits){limits.low / scalars->unit, limits.high / scalars->unit};
}
