/* Checks a caller's net, and reads it one axis at a time, whether it has two or three. */
#pragma once

#include "mfa/model.h"
#include "spline/axis.h"

typedef struct mfa_net_axis {
  mfa_axis axis;
  size_t knot_count, mask_count;
  const double *domain, *mask_at;
} mfa_net_axis;

static inline int mfa_net_dimension(const mfa_net *net) { return net->w.count ? 3 : 2; }
mfa_net_axis mfa_net_along(const mfa_net *net, int axis);

/* Copies and checks it. */
mfa_status mfa_net_adopt(const mfa_net *given, mfa_net *net, mfa_error *error);
