/* Checks a caller's net, and reads it one axis at a time, whether it has two or three. */
#pragma once

#include "mfa/fit.h"
#include "spline/axis.h"

typedef struct mfa_net_axis {
  mfa_axis axis;
  size_t knot_count, mask_count;
  const double *domain, *mask_at;
  bool periodic, pole[2];
} mfa_net_axis;

static inline int mfa_net_dimension(const mfa_net *net) { return net->w.count ? 3 : 2; }
mfa_net_axis mfa_net_along(const mfa_net *net, int axis);

/* Copies and checks it. */
mfa_status mfa_net_adopt(const mfa_net *given, mfa_net *net, mfa_error *error);

/* Which axes a closure makes periodic, whatever the points show. MFA_INVALID: there is no such
 * closure, or it names the third axis of a surface. */
mfa_status mfa_forced_axes(mfa_closure closure, int dimension, bool forced[3], mfa_error *error);
