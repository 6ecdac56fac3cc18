#include "features/zero/metric.h"

#include "base/array.h"
#include "base/run.h"

/* An interval is halved if the metric is off by more than this in its middle. */
#define ACCURATE 1e-4
/* ... or if W changes by more than this factor across it. Towards a pole, the terms of the ridge
 * function grow as their sum does not, and only such intervals keep the error below the sum. */
#define STEEP 2.0
/* The limits on halving. The spans may grow by the factor, or to the number. */
enum { MOST_ROUNDS = 6, MOST_GROWTH = 4, FEW_SPANS = 1 << 14 };
enum { DEGREE = MFA_METRIC_DEGREE, STENCIL = 5 };

typedef double parts[MFA_METRIC_PARTS];

/* How a control value is made from the values at some breaks. */
typedef struct rule {
  size_t node[STENCIL];
  double weight[STENCIL];
} rule;

typedef struct building {
  const mfa_field *field;
  mfa_metric_kind metric;
  mfa_metric_net *net;
  double *breaks[2];
  size_t count[2]; /* of the intervals between them */
  rule *rules[2];
  parts *nodes;
  uint8_t *halve; /* for each span: a bit for each axis */
} building;

static void exact_at(const building *b, double u, double v, parts out) {
  mfa_surface_jet jet = mfa_surface_at(&b->field->geometry, b->metric, u, v);
  double(*t)[3] = jet.by + MFA_FU, normal[3];
  for (int k = 0; k < 6; k++)
    t[k / 3][k % 3] /= b->net->unit[k / 3];
  mfa_cross3(t[0], t[1], normal);
  out[MFA_A] = mfa_dot3(t[1], t[1]);
  out[MFA_B] = -mfa_dot3(t[0], t[1]);
  out[MFA_C] = mfa_dot3(t[0], t[0]);
  out[MFA_W] = mfa_dot3(normal, normal);
}

static void find_units(const building *b) {
  enum { PROBES = 4 };
  for (size_t k = 0; k < (size_t)PROBES * PROBES; k++) {
    const mfa_surface_jet jet = mfa_surface_at(
        &b->field->geometry, b->metric, b->breaks[0][k % PROBES * b->count[0] / (PROBES - 1)],
        b->breaks[1][k / PROBES * b->count[1] / (PROBES - 1)]);
    for (int a = 0; a < 2; a++)
      b->net->unit[a] += mfa_norm3(jet.by[MFA_FU + a]) / (PROBES * PROBES);
    b->net->magnitude = mfa_max(b->net->magnitude, mfa_norm3(jet.by[MFA_F]));
  }
}

/* Any break, counted from the first. Past an end they repeat the axis, or its last interval. */
static double break_at(const building *b, int a, ptrdiff_t k) {
  const ptrdiff_t n = (ptrdiff_t)b->count[a];
  const double *at = b->breaks[a];
  if (k >= 0 && k <= n)
    return at[k];
  if (b->field->spans[a].periodic)
    return k < 0 ? at[0] - (at[n] - break_at(b, a, k + n))
                 : at[n] + (break_at(b, a, k - n) - at[0]);
  return k < 0 ? at[0] + (double)k * (at[1] - at[0])
               : at[n] + (double)(k - n) * (at[n] - at[n - 1]);
}

/* De Boor and Fix's: the blossom, at a break and its two neighbours, of the polynomial through the
 * nearest values. */
static rule rule_at(const building *b, int a, ptrdiff_t centre) {
  const ptrdiff_t n = (ptrdiff_t)b->count[a];
  const bool periodic = b->field->spans[a].periodic;
  centre = periodic ? (centre + n) % n : centre;
  const ptrdiff_t first = periodic ? centre - STENCIL / 2
                                   : (ptrdiff_t)mfa_clamp((double)centre - (STENCIL - 1) / 2.0, 0,
                                                          (double)(n + 1 - STENCIL));
  const double origin = break_at(b, a, centre), unit = break_at(b, a, centre + 1) - origin;
  const double before = (break_at(b, a, centre - 1) - origin) / unit;
  double x[STENCIL];
  for (int k = 0; k < STENCIL; k++)
    x[k] = (break_at(b, a, first + k) - origin) / unit;
  rule r;
  for (int k = 0; k < STENCIL; k++) {
    double power[3] = {1, 0, 0};
    for (int m = 0; m < STENCIL; m++)
      for (int d = 2; m != k && d >= 0; d--)
        power[d] = ((d ? power[d - 1] : 0) - x[m] * power[d]) / (x[k] - x[m]);
    r.node[k] = (size_t)(periodic ? (first + k + n) % n : first + k);
    r.weight[k] = power[0] + (power[1] * (before + 1) + power[2] * before) / 3;
  }
  return r;
}

static mfa_status sample_row(void *data, size_t j) {
  const building *b = data;
  for (size_t i = 0; i <= b->count[0]; i++)
    exact_at(b, b->breaks[0][i], b->breaks[1][j], b->nodes[j * (b->count[0] + 1) + i]);
  return MFA_OK;
}

/* Differences from one node keep a constant exactly that. */
static mfa_status control_row(void *data, size_t j) {
  const building *b = data;
  const rule *v = &b->rules[1][j];
  for (size_t i = 0; i < b->net->axis[0].count; i++) {
    const rule *u = &b->rules[0][i];
    const double *base = b->nodes[v->node[STENCIL / 2] * (b->count[0] + 1) + u->node[STENCIL / 2]];
    parts sum = {0};
    for (int k = 0; k < STENCIL * STENCIL; k++) {
      const double *node =
          b->nodes[v->node[k / STENCIL] * (b->count[0] + 1) + u->node[k % STENCIL]];
      for (int c = 0; c < MFA_METRIC_PARTS; c++)
        sum[c] += u->weight[k % STENCIL] * v->weight[k / STENCIL] * (node[c] - base[c]);
    }
    for (int c = 0; c < MFA_METRIC_PARTS; c++)
      b->net->control[j * b->net->axis[0].count + i][c] = base[c] + sum[c];
  }
  return MFA_OK;
}

/* At most 1, which stands for no likeness at all. */
static double error_at(const building *b, const size_t span[2], const double at[2]) {
  const mfa_metric_net *net = b->net;
  double basis[2][1][MFA_MAX_ORDER], error = 0;
  parts exact, ours;
  exact_at(b, at[0], at[1], exact);
  for (int a = 0; a < 2; a++)
    mfa_axis_basis(&net->axis[a], span[a], at[a], 1, basis[a]);
  for (int c = 0; c < MFA_METRIC_PARTS; c++)
    ours[c] = mfa_contract(net->axis, span, net->control[0] + c, MFA_METRIC_PARTS, basis[0][0],
                           basis[1][0]);
  const parts size = {exact[MFA_A], sqrt(exact[MFA_A] * exact[MFA_C]), exact[MFA_C]};
  for (int c = MFA_A; c <= MFA_C; c++)
    error += fabs(ours[c] * (exact[MFA_W] / ours[MFA_W]) - exact[c]) / size[c];
  return error < 1 && ours[MFA_W] > 0 ? error : 1;
}

static mfa_status judge_row(void *data, size_t j) {
  const building *b = data;
  for (size_t i = 0, n = j * b->count[0]; i < b->count[0]; i++, n++) {
    const double low[2] = {b->breaks[0][i], b->breaks[1][j]},
                 high[2] = {b->breaks[0][i + 1], b->breaks[1][j + 1]};
    b->halve[n] = 0;
    b->net->error[n] = 0;
    if (mfa_mask_cover(&b->field->mask, low, high).cover == MFA_COVER_NONE)
      continue;
    const parts *corner = (const parts *)b->nodes + j * (b->count[0] + 1) + i;
    const double at_corner = error_at(b, (size_t[]){i, j}, low);
    double midway[2];
    for (int a = 0; a < 2; a++) {
      double at[2] = {low[0], low[1]};
      at[a] += (high[a] - low[a]) / 2;
      midway[a] = error_at(b, (size_t[]){i, j}, at);
    }
    /* An error that is the same at the corner and along a side comes from the other axis. */
    const int worse = fabs(midway[1] - at_corner) > fabs(midway[0] - at_corner);
    for (int a = 0; a < 2; a++) {
      const double ratio = corner[a ? b->count[0] + 1 : 1][MFA_W] / corner[0][MFA_W];
      const bool off =
          midway[a] > ACCURATE && (a == worse || fabs(midway[a] - at_corner) > ACCURATE);
      b->halve[n] |= (uint8_t)((off || ratio > STEEP || ratio < 1 / STEEP) << a);
    }
    b->net->error[n] = (float)mfa_max(at_corner, mfa_max(midway[0], midway[1]));
  }
  return MFA_OK;
}

static void free_round(building *b) {
  for (int a = 0; a < 2; a++) {
    free(b->rules[a]);
    b->rules[a] = NULL;
  }
  free(b->nodes);
  free(b->halve);
  b->nodes = NULL;
  b->halve = NULL;
}

static bool plan_round(building *b) {
  mfa_metric_net *net = b->net;
  free_round(b);
  mfa_metric_net_free(net);
  for (int a = 0; a < 2; a++) {
    const size_t count = b->count[a] + DEGREE;
    if (!MFA_NEW(net->knots[a], count + DEGREE + 1) || !MFA_NEW(b->rules[a], count))
      return false;
    net->axis[a] = (mfa_axis){DEGREE, count, net->knots[a]};
    for (size_t k = 0; k <= count + DEGREE; k++)
      net->knots[a][k] = break_at(b, a, (ptrdiff_t)k - DEGREE);
    for (size_t k = 0; k < count; k++)
      b->rules[a][k] = rule_at(b, a, (ptrdiff_t)k - 1);
  }
  const size_t spans = b->count[0] * b->count[1];
  return MFA_NEW(b->nodes, (b->count[0] + 1) * (b->count[1] + 1)) && MFA_NEW(b->halve, spans) &&
         MFA_NEW(net->control, net->axis[0].count * net->axis[1].count) &&
         MFA_NEW(net->error, spans);
}

/* Without flags, halves all the intervals. A thin one is left, or its halves would be one knot. */
static bool halve_axis(building *b, int a, const uint8_t *flags) {
  const double *at = b->breaks[a], least = 8 * MFA_SAME_KNOT * (at[b->count[a]] - at[0]);
  double *finer = mfa_allocate(2 * b->count[a] + 1, sizeof *finer);
  if (!finer)
    return false;
  size_t count = 0;
  for (size_t k = 0; k < b->count[a]; k++) {
    finer[count++] = at[k];
    const double middle = at[k] + (at[k + 1] - at[k]) / 2;
    if ((!flags || flags[k]) && mfa_min(middle - at[k], at[k + 1] - middle) > least)
      finer[count++] = middle;
  }
  finer[count] = at[b->count[a]];
  free(b->breaks[a]);
  b->breaks[a] = finer;
  b->count[a] = count;
  return true;
}

/* Leaves *halved unset if there is no need, or no room. */
static bool halve_where_needed(building *b, size_t most, bool *halved) {
  uint8_t *flags = mfa_allocate_zeroed(b->count[0] + b->count[1], 1);
  if (!flags)
    return false;
  uint8_t *const of[2] = {flags, flags + b->count[0]};
  size_t count[2] = {b->count[0], b->count[1]};
  for (size_t n = 0; n < b->count[0] * b->count[1]; n++)
    for (int a = 0; a < 2; a++) {
      uint8_t *flag = &of[a][a ? n / b->count[0] : n % b->count[0]];
      count[a] += !*flag && b->halve[n] >> a & 1;
      *flag = *flag || b->halve[n] & 1U << a;
    }
  *halved = count[0] * count[1] > b->count[0] * b->count[1] && count[0] * count[1] <= most &&
            mfa_max_size(count[0], count[1]) <= MFA_MAX_SPANS_PER_AXIS;
  const bool ok = !*halved || (halve_axis(b, 0, of[0]) && halve_axis(b, 1, of[1]));
  free(flags);
  return ok;
}

static bool start_breaks(building *b, const double domain[4]) {
  for (size_t a = 0; a < 2; a++) {
    mfa_spans spans;
    const mfa_axis *axis = &b->field->axis[a];
    bool ok = mfa_spans_create(axis, NULL, domain[2 * a], domain[2 * a + 1], axis->degree, &spans);
    b->breaks[a] = spans.breaks;
    b->count[a] = spans.count;
    free(spans.basis);
    for (int round = 0; ok && b->count[a] < STENCIL && round < STENCIL; round++)
      ok = halve_axis(b, (int)a, NULL);
    if (!ok)
      return false;
  }
  return true;
}

static mfa_status build(building *b, const double domain[4], const mfa_runtime *runtime,
                        mfa_error *error) {
  if (!start_breaks(b, domain))
    return MFA_NO_MEMORY(error);
  if (mfa_min_size(b->count[0], b->count[1]) < STENCIL)
    return MFA_FAIL(error, MFA_INVALID, "the domain is too thin to have a metric");
  find_units(b);
  if (!(b->net->unit[0] > 0 && b->net->unit[1] > 0))
    return MFA_FAIL(error, MFA_INVALID, "the points all lie on one line, so they span no surface");
  const size_t most =
      mfa_min_size(mfa_max_size(MOST_GROWTH * b->count[0] * b->count[1], FEW_SPANS), MFA_MAX_SPANS);
  bool again = true;
  for (int round = 0; again; round++) {
    if (!plan_round(b))
      return MFA_NO_MEMORY(error);
    MFA_TRY(mfa_run(runtime, b->count[1] + 1, sample_row, b, 0, 0, error));
    MFA_TRY(mfa_run(runtime, b->net->axis[1].count, control_row, b, 0, 0, error));
    MFA_TRY(mfa_run(runtime, b->count[1], judge_row, b, 0, 0, error));
    if (!halve_where_needed(b, round < MOST_ROUNDS ? most : 0, &again))
      return MFA_NO_MEMORY(error);
  }
  for (size_t a = 0; a < 2; a++)
    if (!mfa_spans_create(&b->net->axis[a], NULL, domain[2 * a], domain[2 * a + 1], DEGREE,
                          &b->net->spans[a]))
      return MFA_NO_MEMORY(error);
  return MFA_OK;
}

mfa_status mfa_metric_net_create(const mfa_field *field, mfa_metric_kind metric,
                                 const double domain[4], const mfa_runtime *runtime,
                                 mfa_metric_net *net, mfa_error *error) {
  building b = {.field = field, .metric = metric, .net = net};
  const mfa_status status = build(&b, domain, runtime, error);
  free_round(&b);
  free(b.breaks[0]);
  free(b.breaks[1]);
  return status;
}

/* The units stay, for the next round. */
void mfa_metric_net_free(mfa_metric_net *net) {
  for (int a = 0; a < 2; a++) {
    free(net->knots[a]);
    mfa_spans_free(&net->spans[a]);
  }
  free(net->control);
  free(net->error);
  *net = (mfa_metric_net){.unit = {net->unit[0], net->unit[1]}, .magnitude = net->magnitude};
}
