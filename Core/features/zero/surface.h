/* A metric that varies, on one span. */
#pragma once

#include "features/zero/span.h"

/* For a span whose index and lengths are set. */
void mfa_surface_load(const mfa_zero *zero, mfa_span *span);
/* The same for a box within a loaded span. */
void mfa_surface_part(const mfa_zero *zero, const mfa_span *span, const double centre[2],
                      const double size[2], mfa_span *part);
