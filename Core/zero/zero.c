#include "zero/zero.h"

#include "base/array.h"
#include "base/numeric.h"

#include <string.h>

/* How far two models' positions may differ, relative to the diagonal, on one domain. Curved
 * geometry is itself a fit, so two fits of it agree less well. */
#define SAME_AFFINE_DOMAIN 1e-6
#define SAME_CURVED_DOMAIN 1e-3

static mfa_status check_degree(const mfa_feature_rules *rules, const mfa_field *field,
                               mfa_error *error) {
  const int u = field->axis[0].degree, v = field->axis[1].degree, lowest = u < v ? u : v;
  const int needed = 1 + rules->derivatives;
  if (lowest >= needed)
    return MFA_OK;
  return MFA_FAIL(error, MFA_UNSUPPORTED,
                  "%s need degree %d or more; the field has degree %d. Fit it with a higher degree",
                  rules->name, needed, lowest);
}

/* Carries a parameter from one field's domain to the same place in another's. */
static double carry(const mfa_field *from, const mfa_field *to, size_t axis, double t) {
  const double *a = from->domain + 2 * axis, *b = to->domain + 2 * axis;
  return a[0] == b[0] && a[1] == b[1] ? t : b[0] + (t - a[0]) / (a[1] - a[0]) * (b[1] - b[0]);
}

static mfa_status check_same_domain(const mfa_field *f, const mfa_field *g, mfa_error *error) {
  const double allowed =
      f->geometry.diagonal * (f->geometry.affine ? SAME_AFFINE_DOMAIN : SAME_CURVED_DOMAIN);
  for (int j = 0; j <= 4; j++)
    for (int i = 0; i <= 4; i++) {
      const double u = f->domain[0] + (f->domain[1] - f->domain[0]) * i / 4;
      const double v = f->domain[2] + (f->domain[3] - f->domain[2]) * j / 4;
      double a[3], b[3];
      mfa_field_position(f, u, v, a);
      mfa_field_position(g, carry(f, g, 0, u), carry(f, g, 1, v), b);
      if (mfa_norm3((double[]){a[0] - b[0], a[1] - b[1], a[2] - b[2]}) > allowed)
        return MFA_FAIL(error, MFA_INVALID,
                        "the two fields have different domains: where f is at (%.9g, %.9g, %.9g), "
                        "g is at (%.9g, %.9g, %.9g). Resample one onto the other's grid",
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

/* Splits each field's spans at the other's knots, which leaves both functions as they are. */
static bool merge_spans(mfa_zero *zero, size_t a) {
  const mfa_field *f = zero->field[0], *g = zero->field[1];
  mfa_axis axis[2] = {f->axis[a], g->axis[a]};
  const size_t count = axis[1].count + (size_t)axis[1].degree + 1;
  double *knots = mfa_allocate(count, sizeof *knots);
  bool ok = knots != NULL;
  for (size_t k = 0; ok && k < count; k++)
    knots[k] = carry(g, f, a, axis[1].knots[k]);
  axis[1].knots = knots;
  for (int k = 0; ok && k < 2; k++) {
    zero->spans[k][a] = &zero->merged[k][a];
    ok = mfa_spans_create(&axis[k], &axis[1 - k], f->domain[2 * a], f->domain[2 * a + 1],
                          zero->degree, &zero->merged[k][a]);
  }
  free(knots);
  return ok;
}

static bool jumps(const mfa_zero *zero, int axis, size_t index, int up_to) {
  for (int k = 0; k < zero->field_count; k++) {
    const mfa_field *field = zero->field[k];
    const size_t before = zero->spans[k][axis]->basis[index - 1].first;
    const size_t after = zero->spans[k][axis]->basis[index].first;
    const double knot = field->axis[axis].knots[after + (size_t)field->axis[axis].degree];
    if (mfa_field_jumps(field, axis, knot, before, after, up_to))
      return true;
  }
  return false;
}

static bool find_continuity(mfa_zero *zero, int axis) {
  const size_t count = mfa_zero_axis(zero, axis)->count;
  uint8_t *continuity = MFA_NEW_ZEROED(zero->continuity[axis], count + 1);
  if (!continuity)
    return false;
  continuity[0] = continuity[count] = MFA_WALL;
  const int order = zero->rules->derivatives;
  for (size_t i = 1; i < count; i++)
    if (jumps(zero, axis, i, order + 1)) {
      continuity[i] = jumps(zero, axis, i, order) ? MFA_WALL : MFA_KINK;
      zero->inner_walls += continuity[i] == MFA_WALL;
    }
  return true;
}

static void set_units(mfa_zero *zero) {
  const mfa_field *f = zero->field[0];
  const mfa_geometry *geometry = &f->geometry;
  const double span = (f->domain[1] - f->domain[0]) / (double)f->spans[0].count;
  const double length = zero->length_unit = mfa_unit_near(span * geometry->unit[0]);
  for (size_t a = 0; a < 2; a++) {
    const double from = f->domain[2 * a], to = f->domain[2 * a + 1];
    const double per_length =
        geometry->affine ? 1 / geometry->unit[a] : (to - from) / geometry->diagonal;
    zero->length[a] = geometry->unit[a] / length;
    zero->resolution[a] =
        4 * DBL_EPSILON * mfa_max(mfa_max(-from, to), geometry->magnitude * per_length);
  }
  zero->rules->set_units(zero);
}

/* Row k: the Bernstein polynomial k in powers of t - 1/2. */
static void set_to_power(mfa_zero *zero) {
  const int p = zero->degree;
  for (int k = 0; k <= p; k++) {
    double *row = zero->to_power + (size_t)k * MFA_MAX_ORDER;
    row[0] = mfa_binomials[p][k];
    for (int factor = 0; factor < p; factor++)
      for (int i = factor + 1; i >= 0; i--)
        row[i] = row[i] / 2 + (i == 0 ? 0 : factor < k ? row[i - 1] : -row[i - 1]);
  }
}

static mfa_status set_spans(mfa_zero *zero, mfa_error *error) {
  const mfa_field *f = zero->field[0], *g = zero->field[zero->field_count - 1];
  if (f != g)
    MFA_TRY(check_same_domain(f, g, error));
  const bool shared = f == g || mfa_same_basis(f, g);
  for (int a = 0; a < 2; a++) {
    zero->spans[0][a] = zero->spans[1][a] = &f->spans[a];
    if ((!shared && !merge_spans(zero, (size_t)a)) || !find_continuity(zero, a))
      return MFA_NO_MEMORY(error);
  }
  if (zero->spans[0][0]->count * zero->spans[0][1]->count > MFA_MAX_SPANS)
    return MFA_FAIL(error, MFA_TOO_LARGE,
                    "the two fields' knots together make more spans than the limit of %d",
                    MFA_MAX_SPANS);
  return MFA_OK;
}

mfa_status mfa_zero_create(const mfa_feature_rules *rules, const mfa_field *f, const mfa_field *g,
                           const mfa_implicit *implicit, mfa_isa isa, mfa_zero *zero,
                           mfa_error *error) {
  *zero = (mfa_zero){.rules = rules,
                     .field_count = rules->field_count,
                     .field = {f, rules->field_count > 1 ? g : f},
                     .implicit = implicit};
  for (int k = 0; k < zero->field_count; k++) {
    if (!zero->field[k])
      return MFA_FAIL(error, MFA_INVALID, "the field %c is null", "fg"[k]);
    if (!implicit)
      MFA_TRY(check_degree(rules, zero->field[k], error));
    if (zero->field[k]->degree > zero->degree)
      zero->degree = zero->field[k]->degree;
  }
  mfa_kernels kernels;
  if (!mfa_kernels_select(isa, &kernels))
    return MFA_FAIL(error, MFA_UNSUPPORTED, "this processor lacks the chosen instruction set");
  zero->order = rules->order(zero->degree, zero->degree);
  zero->patch = &kernels.patch[zero->order];
  zero->field_patch = &kernels.patch[zero->degree + 1];
  zero->lane = kernels.lane;
  zero->algebra = &kernels.field[zero->degree];
  zero->point = &rules->kernels[kernels.isa][implicit ? 0 : zero->degree];
  set_units(zero);
  set_to_power(zero);
  return set_spans(zero, error);
}

void mfa_zero_free(mfa_zero *zero) {
  mfa_plateaus_free(&zero->plateaus);
  for (int a = 0; a < 2; a++) {
    mfa_spans_free(&zero->merged[0][a]);
    mfa_spans_free(&zero->merged[1][a]);
    free(zero->continuity[a]);
  }
}

bool mfa_zero_holds(const mfa_zero *zero, const double at[2]) {
  const mfa_field *f = zero->field[0], *g = zero->field[1];
  return mfa_mask_holds(&f->mask, at[0], at[1]) &&
         (f == g || mfa_mask_holds(&g->mask, carry(f, g, 0, at[0]), carry(f, g, 1, at[1])));
}

mfa_cover mfa_zero_cover(const mfa_zero *zero, const double low[2], const double high[2],
                         size_t *nodes) {
  const mfa_field *f = zero->field[0], *g = zero->field[1];
  const mfa_cover cover = mfa_mask_cover(&f->mask, low, high, nodes);
  if (f == g || !g->mask.valid)
    return cover;
  size_t more;
  const mfa_cover other =
      mfa_mask_cover(&g->mask, (double[]){carry(f, g, 0, low[0]), carry(f, g, 1, low[1])},
                     (double[]){carry(f, g, 0, high[0]), carry(f, g, 1, high[1])}, &more);
  *nodes = mfa_max_size(*nodes, more);
  return cover > other ? cover : other;
}
