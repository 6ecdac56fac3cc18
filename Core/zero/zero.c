#include "zero/zero.h"

#include "base/array.h"
#include "base/numeric.h"
#include "zero/pair.h"

#include <string.h>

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
        MFA_RESOLUTION * mfa_max(mfa_max(-from, to), geometry->magnitude * per_length);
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

/* Row k: the k-th power of t - 1/2 in Bernstein form. */
static void set_from_power(mfa_zero *zero) {
  const int p = zero->degree;
  for (int k = 0; k <= p; k++)
    for (int i = 0; i <= k; i++)
      for (int rest = 0; rest <= p - k; rest++)
        zero->from_power[k * MFA_MAX_ORDER + i + rest] +=
            ldexp((k - i) % 2 ? -1 : 1, -k) * mfa_binomials[k][i] * mfa_binomials[p - k][rest] /
            mfa_binomials[p][i + rest];
}

static void set_power_bounds(mfa_zero *zero) {
  for (int k = 0; k <= zero->degree; k++)
    for (int d = 0; d <= k; d++)
      zero->power_bounds[k * MFA_MAX_ORDER + d] = mfa_power_bound(k, d);
}

static mfa_status set_spans(mfa_zero *zero, mfa_error *error) {
  for (int a = 0; a < 2; a++)
    zero->spans[0][a] = zero->spans[1][a] = &zero->field[0]->spans[a];
  if (zero->field[0] != zero->field[1])
    MFA_TRY(mfa_pair_fields(zero, error));
  return find_continuity(zero, 0) && find_continuity(zero, 1) ? MFA_OK : MFA_NO_MEMORY(error);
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
  set_from_power(zero);
  set_power_bounds(zero);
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
         (f == g || mfa_mask_holds(&g->mask, mfa_carry(f, g, 0, at[0]), mfa_carry(f, g, 1, at[1])));
}

mfa_coverage mfa_zero_cover(const mfa_zero *zero, const size_t span[2], const mfa_box *box) {
  mfa_coverage found = {.cover = MFA_COVER_ALL};
  for (int k = 0; k < zero->field_count; k++) {
    const mfa_field *f = zero->field[0], *field = zero->field[k];
    if (!field->mask.valid)
      continue;
    double low[2], high[2];
    for (size_t a = 0; a < 2; a++) {
      const double *breaks = zero->spans[0][a]->breaks + span[a], width = breaks[1] - breaks[0];
      /* A box that only touches a node's area, as a faithful fit's spans do, does not cover it. */
      const double touching = mfa_min(mfa_max(MFA_SAME_POINT * width, zero->resolution[a]),
                                      (box->high[a] - box->low[a]) * width / 2);
      low[a] = mfa_carry(f, field, a, breaks[0] + box->low[a] * width + touching);
      high[a] = mfa_carry(f, field, a, breaks[0] + box->high[a] * width - touching);
    }
    mfa_coverage own = mfa_mask_cover(&field->mask, low, high);
    const double *breaks = zero->spans[0][own.axis]->breaks + span[own.axis];
    own.edge =
        (mfa_carry(field, f, (size_t)own.axis, own.edge) - breaks[0]) / (breaks[1] - breaks[0]);
    if (own.cover > found.cover || (own.cover == found.cover && own.nodes > found.nodes))
      found = own;
  }
  return found;
}
