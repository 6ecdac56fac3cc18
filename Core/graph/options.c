#include "graph/options.h"

#include "base/numeric.h"

#include <string.h>

/* The paper tries up to 2.5. Each end is compared with all within reach, so there is a limit. */
#define MAX_CONNECTION_FACTOR 16.0
enum { DEFAULT_STEPS = 16 };

void mfa_extract_options_init(mfa_extract_options *options, size_t size) {
  const mfa_extract_options defaults = {.size = size,
                                        .steps_per_span = DEFAULT_STEPS,
                                        .accuracy = 1e-10,
                                        .connection_factor = 2,
                                        .classes = 15,
                                        .max_points = MFA_MAX_POINTS};
  memset(options, 0, size);
  memcpy(options, &defaults, mfa_min_size(size, sizeof defaults));
}

static mfa_status check_tracing(const mfa_extract_options *o, mfa_error *error) {
  if (o->steps_per_span < 2)
    return MFA_FAIL(error, MFA_INVALID, "tracing needs 2 or more steps per span");
  if (!(o->accuracy > 0 && isfinite(o->accuracy)))
    return MFA_FAIL(error, MFA_INVALID, "the accuracy is %g; it must be positive", o->accuracy);
  if (!(o->connection_factor >= 0 && o->connection_factor <= MAX_CONNECTION_FACTOR))
    return MFA_FAIL(error, MFA_INVALID, "the connection factor is %g; it must be from 0 to %g",
                    o->connection_factor, MAX_CONNECTION_FACTOR);
  return MFA_OK;
}

mfa_status mfa_options_adopt(const mfa_extract_options *given, mfa_extract_options *o,
                             mfa_error *error) {
  *o = mfa_extract_defaults();
  if (given)
    MFA_TRY(mfa_adopt(o, sizeof *o, given, "set of options", error));
  o->max_points = mfa_min_size(o->max_points, MFA_MAX_POINTS);
  if (o->team.size < 2)
    o->team = (mfa_team){.size = 1};
  else if (!o->team.broadcast || o->team.rank < 0 || o->team.rank >= o->team.size)
    return MFA_FAIL(error, MFA_INVALID,
                    "a team needs a broadcast function and a rank within its size");
  if (o->steps_per_span < 0 || o->steps_per_span > MFA_MAX_STEPS_PER_SPAN)
    return MFA_FAIL(error, o->steps_per_span < 0 ? MFA_INVALID : MFA_TOO_LARGE,
                    "%d steps per span were asked for; the limits are 0 (automatic) and %d",
                    o->steps_per_span, MFA_MAX_STEPS_PER_SPAN);
  if ((unsigned)o->method > MFA_TRACING || (unsigned)o->classification > MFA_ALONG_CONTOUR)
    return MFA_FAIL(error, MFA_INVALID, "the method or the classification is unknown");
  if (!(o->min_strength >= 0 && o->min_length >= 0))
    return MFA_FAIL(error, MFA_INVALID, "the minimum strength and length must be 0 or more");
  if (o->method == MFA_TRACING && o->steps_per_span == 0) /* it has no automatic spacing */
    o->steps_per_span = DEFAULT_STEPS;
  return o->method == MFA_TRACING ? check_tracing(o, error) : MFA_OK;
}
