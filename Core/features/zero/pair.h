/* Brings the two fields of a Jacobi set onto one grid of spans. */
#pragma once

#include "features/zero/zero.h"

/* Carries a parameter from one field's domain to the same place in another's. */
static inline double mfa_carry(const mfa_field *from, const mfa_field *to, size_t axis, double t) {
  const double *a = from->domain + 2 * axis, *b = to->domain + 2 * axis;
  return a[0] == b[0] && a[1] == b[1] ? t : b[0] + (t - a[0]) / (a[1] - a[0]) * (b[1] - b[0]);
}

/* Whether two fields have the same degrees, knots and domain. */
bool mfa_same_basis(const mfa_field *f, const mfa_field *g);

/* Checks that f and g cover one domain, and gives them the same spans if their knots differ. */
mfa_status mfa_pair_fields(mfa_zero *zero, mfa_error *error);
