#include "spline/net.h"

#include "base/numeric.h"

#include <stdio.h>

mfa_net_axis mfa_net_along(const mfa_net *net, int a) {
  if (a < 2)
    return (mfa_net_axis){{net->degree[a], net->count[a], net->knots[a]},
                          net->knot_count[a],
                          net->mask_count[a],
                          net->domain ? net->domain + 2 * a : NULL,
                          net->mask_at[a],
                          net->periodic[a],
                          {net->pole[a][0], net->pole[a][1]}};
  if (mfa_net_dimension(net) == 2)
    return (mfa_net_axis){MFA_FLAT_AXIS, 2, 1, NULL, .mask_at = MFA_FLAT_AXIS.knots};
  return (mfa_net_axis){{net->w.degree, net->w.count, net->w.knots},
                        net->w.knot_count,
                        net->w.mask_count,
                        net->w.domain,
                        net->w.mask_at,
                        net->w_periodic,
                        {net->w_pole[0], net->w_pole[1]}};
}

static mfa_status check_values(const mfa_net *net, size_t size, mfa_error *error) {
  if (!net->values)
    return MFA_FAIL(error, MFA_INVALID, "the net has no control values");
  for (size_t k = 0; k < size; k++) {
    if (fabs(net->values[k]) <= DBL_MAX / 4)
      continue;
    const size_t row = k / net->count[0];
    char layer[32] = "";
    if (mfa_net_dimension(net) == 3)
      (void)snprintf(layer, sizeof layer, ", %zu", row / net->count[1]);
    return MFA_FAIL(error, MFA_INVALID,
                    "control value (%zu, %zu%s) is %g; all must be finite. Missing data belongs in "
                    "the samples, where fitting masks it",
                    k % net->count[0], row % net->count[1], layer, net->values[k]);
  }
  return MFA_OK;
}

mfa_status mfa_net_adopt(const mfa_net *given, mfa_net *net, mfa_error *error) {
  *net = mfa_net_defaults();
  MFA_TRY(mfa_adopt(net, sizeof *net, given, "net", error));
  if (net->around_poles < 0 || net->around_poles > 2)
    return MFA_FAIL(error, MFA_INVALID, "there is no axis %d to go round the poles",
                    net->around_poles);
  uint64_t spans = 1, size = 1;
  for (int a = 0; a < mfa_net_dimension(net); a++) {
    const mfa_net_axis along = mfa_net_along(net, a);
    const mfa_axis *axis = &along.axis;
    const double *part = along.domain;
    MFA_TRY(mfa_axis_check(axis, along.knot_count, "uvw"[a], error));
    if (part &&
        !(axis->knots[0] <= part[0] && part[0] < part[1] && part[1] <= axis->knots[axis->count]))
      return MFA_FAIL(error, MFA_INVALID, "the domain along %c, %g to %g, is not inside the knots",
                      "uvw"[a], part[0], part[1]);
    spans *= axis->count - (size_t)axis->degree;
    size *= axis->count;
  }
  if (spans > MFA_MAX_SPANS)
    return MFA_FAIL(error, MFA_TOO_LARGE, "the model has more spans than the limit of %d",
                    MFA_MAX_SPANS);
  return check_values(net, (size_t)size, error);
}

mfa_status mfa_forced_axes(mfa_closure closure, int dimension, bool forced[3], mfa_error *error) {
  enum { U = 1, V = 2, W = 4 };
  static const int AXES[] = {
      [MFA_CLOSE_U] = U,           [MFA_CLOSE_V] = V, [MFA_CLOSE_BOTH] = U | V,
      [MFA_CLOSE_ALL] = U | V | W, [MFA_CLOSE_W] = W, [MFA_CLOSE_UW] = U | W,
      [MFA_CLOSE_VW] = V | W};
  if ((unsigned)closure > MFA_CLOSE_VW)
    return MFA_FAIL(error, MFA_INVALID, "there is no way %d for a grid to close", (int)closure);
  if (dimension == 2 && closure > MFA_CLOSE_ALL)
    return MFA_FAIL(error, MFA_INVALID,
                    "Periodic names W, the third axis of a volume, but a surface has only U and V");
  for (int a = 0; a < 3; a++)
    forced[a] = a < dimension && AXES[closure] >> a & 1;
  return MFA_OK;
}
