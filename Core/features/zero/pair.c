/* Brings the two fields of a Jacobi set onto one grid of spans. */
#include "base/array.h"
#include "base/numeric.h"
#include "features/zero/zero.h"

/* How far two models' positions may differ, relative to the diagonal, on one domain. Curved
 * geometry is itself a fit, so two fits of it agree less well. */
#define SAME_AFFINE_DOMAIN 1e-6
#define SAME_CURVED_DOMAIN 1e-3
/* Of the largest coordinate: what storing a grid in floats does to a knot and to the two ends. */
#define FLOAT_ROUNDING (2 * FLT_EPSILON)
/* Of a span: a knot that is further from its partner is another knot, however coarse floats are. */
#define SAME_SPAN 0.01

static mfa_status check_same_domain(const mfa_field *f, const mfa_field *g, mfa_error *error) {
  const double allowed = mfa_clamp(
      FLOAT_ROUNDING * f->geometry.magnitude,
      f->geometry.diagonal * (f->geometry.affine ? SAME_AFFINE_DOMAIN : SAME_CURVED_DOMAIN),
      f->geometry.diagonal * SAME_CURVED_DOMAIN);
  for (int j = 0; j <= 4; j++)
    for (int i = 0; i <= 4; i++) {
      const double u = f->domain[0] + (f->domain[1] - f->domain[0]) * i / 4;
      const double v = f->domain[2] + (f->domain[3] - f->domain[2]) * j / 4;
      double a[3], b[3];
      mfa_field_position(f, u, v, a);
      mfa_field_position(g, mfa_carry(f, g, 0, u), mfa_carry(f, g, 1, v), b);
      if (mfa_distance3(a, b) > allowed)
        return MFA_FAIL_AS(
            error, MFA_INVALID, MFA_CODE_DIFFERENT_DOMAINS,
            "the two fields have different domains: where f is at (%.9g, %.9g, %.9g), "
            "g is at (%.9g, %.9g, %.9g). Bring one onto the other's grid",
            a[0], a[1], a[2], b[0], b[1], b[2]);
    }
  return MFA_OK;
}

bool mfa_same_basis(const mfa_field *f, const mfa_field *g) {
  for (int k = 0; k < 4; k++)
    if (f->domain[k] != g->domain[k])
      return false;
  return mfa_axis_equal(&f->axis[0], &g->axis[0]) && mfa_axis_equal(&f->axis[1], &g->axis[1]);
}

/* Whether two axes are those of one grid, stored in different precisions. */
static bool differ_by_rounding(const mfa_axis axis[2], double rounding) {
  bool same = axis[0].degree == axis[1].degree && axis[0].count == axis[1].count;
  for (size_t k = 1; same && k <= axis[0].count; k++) {
    const double *f = axis[0].knots + k, *g = axis[1].knots + k;
    same = fabs(f[0] - g[0]) <= rounding &&
           fabs((f[0] - f[-1]) - (g[0] - g[-1])) <= SAME_SPAN * (f[0] - f[-1]);
  }
  return same;
}

/* Splits each field's spans at the other's knots, which leaves both functions as they are. */
static bool merge_spans(mfa_zero *zero, size_t a) {
  const mfa_field *f = zero->field[0], *g = zero->field[1];
  mfa_axis axis[2] = {f->axis[a], g->axis[a]};
  const size_t count = axis[1].count + (size_t)axis[1].degree + 1;
  double *knots = mfa_allocate(count, sizeof *knots);
  bool ok = knots != NULL;
  for (size_t k = 0; ok && k < count; k++)
    knots[k] = mfa_carry(g, f, a, axis[1].knots[k]);
  axis[1].knots = knots;
  if (ok && differ_by_rounding(axis, FLOAT_ROUNDING * zero->resolution[a] / MFA_RESOLUTION))
    axis[1].knots = axis[0].knots;
  for (int k = 0; ok && k < 2; k++) {
    zero->spans[k][a] = &zero->merged[k][a];
    ok = mfa_spans_create(&axis[k], &axis[1 - k], zero->domain[2 * a], zero->domain[2 * a + 1],
                          zero->degree, &zero->merged[k][a]);
  }
  free(knots);
  return ok;
}

mfa_status mfa_pair_fields(mfa_zero *zero, mfa_error *error) {
  MFA_TRY(check_same_domain(zero->field[0], zero->field[1], error));
  if (mfa_same_basis(zero->field[0], zero->field[1]))
    return MFA_OK;
  for (size_t a = 0; a < 2; a++) {
    const bool merged = merge_spans(zero, a);
    if (zero->merged[0][a].count > MFA_MAX_SPANS_PER_AXIS)
      return MFA_FAIL(error, MFA_TOO_LARGE,
                      "the two fields' knots together make %zu spans along %c, more than the limit "
                      "of %d",
                      zero->spans[0][a]->count, "uv"[a], MFA_MAX_SPANS_PER_AXIS);
    if (!merged)
      return MFA_NO_MEMORY(error);
  }
  if (zero->spans[0][0]->count * zero->spans[0][1]->count > MFA_MAX_SPANS)
    return MFA_FAIL(error, MFA_TOO_LARGE,
                    "the two fields' knots together make more spans than the limit of %d",
                    MFA_MAX_SPANS);
  return MFA_OK;
}
