/* Fits the metric of a curved surface with four cubic splines. Its inverse is (A, B, C) / W, where
 * A, -B and C are the products of the tangents v v, u v and u u, and W is their determinant. All
 * four are smooth even where the surface is pinched, and with them the ridge function stays a
 * polynomial. */
#pragma once

#include "kernels/kernels.h"
#include "spline/surface.h"

/* A metric that is off by more than this on a span is rough there. */
#define MFA_ROUGH_METRIC 1e-2

/* Starts out as all zeros. */
typedef struct mfa_metric_net {
  /* Not clamped: the knots go on past the ends. They are the field's, and more where needed. */
  mfa_axis axis[2];
  double *knots[2];
  mfa_spans spans[2];
  double unit[2];   /* the length of each tangent that counts as 1 */
  double magnitude; /* of the surface's coordinates */
  double (*control)[MFA_METRIC_PARTS];
  float *error; /* on each span: of the inverse metric, relative to the surface's own */
} mfa_metric_net;

/* Covers u0, u1, v0, v1 of the field's domain. Free the net even on failure. */
mfa_status mfa_metric_net_create(const mfa_field *field, mfa_metric_kind metric,
                                 const double domain[4], const mfa_runtime *runtime,
                                 mfa_metric_net *net, mfa_error *error);
void mfa_metric_net_free(mfa_metric_net *net);
