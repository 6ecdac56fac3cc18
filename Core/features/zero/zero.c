#include "features/zero/zero.h"

#include "base/array.h"
#include "base/numeric.h"

#include <string.h>

/* The radius of a cap, in spans. The ridge function needs more: towards a pole, the ripple of the
 * spline around it grows in the second derivatives. The digits keep ties off the rim. */
#define CAP 0.0097
#define RIDGE_CAP 0.2437
#define MOST_OF_SPAN 0.4871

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

/* Line 0 is the seam. */
static bool jumps(const mfa_zero *zero, int axis, size_t line, int up_to) {
  for (int k = 0; k <= (zero->field_count > 1); k++) {
    const mfa_spans *spans = zero->spans[k][axis];
    const size_t before = spans->basis[mfa_spans_wrap(spans, line - 1)].first;
    const size_t after = spans->basis[line].first;
    if ((before != after || line == 0) &&
        mfa_field_jumps(zero->field[k], axis, before, after, up_to))
      return true;
  }
  return false;
}

static bool find_continuity(mfa_zero *zero, int axis) {
  const mfa_spans *spans = mfa_zero_axis(zero, axis);
  uint8_t *continuity = MFA_NEW_ZEROED(zero->continuity[axis], spans->count + 1);
  if (!continuity)
    return false;
  continuity[0] = spans->periodic ? MFA_SMOOTH : MFA_WALL;
  const int order = zero->rules->derivatives;
  for (size_t i = !spans->periodic; i < spans->count; i++)
    if (jumps(zero, axis, i, order + 1)) {
      continuity[i] = jumps(zero, axis, i, order) ? MFA_WALL : MFA_KINK;
      zero->inner_walls += continuity[i] == MFA_WALL;
    }
  continuity[spans->count] = continuity[0];
  return true;
}

static void set_units(mfa_zero *zero) {
  const mfa_field *f = zero->field[0];
  const mfa_geometry *geometry = &f->geometry;
  const bool plain = zero->metric.control || zero->metric_kind == MFA_METRIC_PARAMETERS;
  const double *unit = zero->metric.control ? zero->metric.unit
                       : plain              ? (double[]){1, 1}
                                            : geometry->unit;
  zero->cosine = plain ? 0 : geometry->cosine;
  zero->metric_roundoff = plain ? 0 : geometry->metric_roundoff;
  const double span = (f->domain[1] - f->domain[0]) / (double)f->spans[0].count;
  const double length = zero->length_unit = mfa_unit_near(span * unit[0]);
  for (size_t a = 0; a < 2; a++) {
    const double from = f->domain[2 * a], to = f->domain[2 * a + 1];
    const double per_length =
        geometry->affine ? 1 / geometry->unit[a] : (to - from) / geometry->diagonal;
    zero->length[a] = unit[a] / length;
    zero->resolution[a] =
        MFA_RESOLUTION * mfa_max(mfa_max(-from, to), geometry->magnitude * per_length);
  }
  zero->rules->set_units(zero);
}

/* A cap ends within the first span, so the spans keep their numbers. */
static void cut_caps(mfa_zero *zero, bool on_surface) {
  const mfa_field *f = zero->field[0], *g = zero->field[1];
  memcpy(zero->domain, f->domain, sizeof zero->domain);
  for (int k = 0; k < 4; k++) {
    const int a = k / 2, end = k % 2;
    const mfa_spans *spans = &f->spans[a];
    zero->capped[a][end] = f->pole[a][end] || g->pole[a][end] ||
                           (on_surface && mfa_surface_is_pinched(f, zero->metric_kind, a, end));
    if (!zero->capped[a][end])
      continue;
    const double *at = spans->breaks + (end ? spans->count : 0);
    const ptrdiff_t in = end ? -1 : 1;
    const double first = fabs(at[in] - *at),
                 second = spans->count > 1 ? fabs(at[2 * in] - at[in]) : 0;
    const double radius = (zero->rules->derivatives < 2 ? CAP : RIDGE_CAP) * mfa_max(first, second);
    zero->domain[k] += (double)in * mfa_min(radius, MOST_OF_SPAN * first);
  }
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

/* Row k: the k-th power of t - 1/2 in the Bernstein form of degree p. */
static void set_from_power(int p, int stride, double *matrix) {
  for (int k = 0; k <= p; k++)
    for (int i = 0; i <= k; i++)
      for (int rest = 0; rest <= p - k; rest++)
        matrix[k * stride + i + rest] += ldexp((k - i) % 2 ? -1 : 1, -k) * mfa_binomials[k][i] *
                                         mfa_binomials[p - k][rest] / mfa_binomials[p][i + rest];
}

static void set_power_bounds(mfa_zero *zero) {
  for (int k = 0; k <= zero->degree; k++)
    for (int d = 0; d <= k; d++)
      zero->power_bounds[k * MFA_MAX_ORDER + d] = mfa_power_bound(k, d);
}

static mfa_status set_spans(mfa_zero *zero, mfa_error *error) {
  const mfa_field *f = zero->field[0], *g = zero->field[1];
  if (f != g)
    MFA_TRY(mfa_pair_fields(zero, error));
  for (size_t a = 0; a < 2; a++) {
    const bool periodic = f->spans[a].periodic && g->spans[a].periodic;
    const bool own = !zero->metric.control && !zero->capped[a][0] && !zero->capped[a][1] &&
                     periodic == f->spans[a].periodic;
    mfa_spans *made = &zero->merged[0][a];
    if (!zero->spans[0][a]) {
      zero->spans[0][a] = zero->spans[1][a] = own ? &f->spans[a] : made;
      if (!own &&
          !mfa_spans_create(&f->axis[a], zero->metric.control ? &zero->metric.axis[a] : NULL,
                            zero->domain[2 * a], zero->domain[2 * a + 1], zero->degree, made))
        return MFA_NO_MEMORY(error);
    }
    made->periodic = periodic;
  }
  return find_continuity(zero, 0) && find_continuity(zero, 1) ? MFA_OK : MFA_NO_MEMORY(error);
}

static mfa_status choose_metric(mfa_zero *zero, const mfa_extract_options *options,
                                mfa_error *error) {
  const mfa_field *f = zero->field[0];
  zero->in_degrees = options->metric == MFA_METRIC_LONGITUDE_LATITUDE;
  if (zero->rules->on_surface || zero->in_degrees)
    MFA_TRY(mfa_surface_check(f, options->metric, error));
  if (zero->rules->on_surface)
    zero->metric_kind = options->metric;
  const bool varies =
      zero->rules->on_surface && !mfa_surface_is_flat(&f->geometry, zero->metric_kind);
  cut_caps(zero, varies);
  if (!varies)
    return MFA_OK;
  if (zero->implicit)
    return MFA_FAIL(error, MFA_UNSUPPORTED, "an implicit model has the metric of a plane");
  zero->rules = zero->rules->on_surface;
  zero->degree = zero->degree < MFA_METRIC_DEGREE ? MFA_METRIC_DEGREE : zero->degree;
  return mfa_metric_net_create(f, zero->metric_kind, zero->domain, &options->runtime, &zero->metric,
                               error);
}

/* Kinks, a metric that varies and a second set of knots are each found from the whole net. */
static mfa_status check_portion(const mfa_zero *zero, const mfa_extract_options *options,
                                mfa_error *error) {
  for (int k = 0; k < 2; k++) {
    const mfa_field *field = zero->field[k];
    if (!mfa_same_basis(zero->field[0], field) ||
        zero->field[0]->subdomain.ranks != field->subdomain.ranks)
      MFA_TRY(mfa_require_whole(&(field->subdomain.ranks ? field : zero->field[0])->subdomain,
                                "a pair of separate fits", error));
    if (mfa_min(field->axis[0].degree, field->axis[1].degree) <= zero->rules->derivatives + 1)
      MFA_TRY(mfa_require_whole(&field->subdomain, "so low a degree", error));
    if (zero->rules->on_surface && !mfa_surface_is_flat(&field->geometry, options->metric))
      MFA_TRY(mfa_require_whole(&field->subdomain, "that metric", error));
  }
  return MFA_OK;
}

mfa_status mfa_zero_create(const mfa_feature_rules *rules, const mfa_field *f, const mfa_field *g,
                           const mfa_implicit *implicit, const mfa_extract_options *options,
                           mfa_zero *zero, mfa_error *error) {
  *zero = (mfa_zero){.rules = rules,
                     .field_count = rules->field_count,
                     .field = {f, rules->field_count > 1 ? g : f},
                     .implicit = implicit};
  for (int k = 0; k < 2; k++) {
    if (!zero->field[k])
      return MFA_FAIL(error, MFA_INVALID, "the field %c is null", "fg"[k]);
    if (!implicit)
      MFA_TRY(check_degree(rules, zero->field[k], error));
    if (zero->field[k]->degree > zero->degree)
      zero->degree = zero->field[k]->degree;
  }
  mfa_kernels kernels;
  MFA_TRY(mfa_kernels_select(options->isa, &kernels, error));
  MFA_TRY(check_portion(zero, options, error));
  MFA_TRY(choose_metric(zero, options, error));
  zero->order = zero->rules->order(zero->degree, zero->degree);
  zero->patch = &kernels.patch[zero->order];
  zero->field_patch = &kernels.patch[zero->degree + 1];
  zero->lane = kernels.lane;
  zero->level = &kernels.level[zero->degree];
  zero->algebra = &kernels.field[zero->degree];
  zero->point = &zero->rules->kernels[kernels.isa][implicit ? 0 : zero->degree];
  set_units(zero);
  set_to_power(zero);
  set_from_power(zero->degree, MFA_MAX_ORDER, zero->from_power);
  if (zero->metric.control)
    set_from_power(zero->order - 1, MFA_STRIDE(zero->order), zero->h_from_power);
  set_power_bounds(zero);
  return set_spans(zero, error);
}

void mfa_zero_free(mfa_zero *zero) {
  mfa_plateaus_free(&zero->plateaus);
  mfa_metric_net_free(&zero->metric);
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
