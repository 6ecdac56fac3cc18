/* Cuts a net back to the domain by knot insertion. On a periodic axis, one period of its control
 * values stands for all, so the two ends agree in every derivative that an inner knot keeps. */
#include "base/array.h"
#include "base/numeric.h"
#include "fit/closed/closed.h"

/* Of the step between knots: one this near an end of the domain is on it. */
#define ON_END 1e-6

typedef struct cropping {
  const mfa_axis *padded;
  double from, to;
  size_t base;     /* the last knot at or before `from`; knots are numbered from there */
  size_t inner;    /* knots inside the domain */
  bool on_knot[2]; /* each end */
  mfa_axis axis;
} cropping;

/* A new control value, from the old. */
typedef struct mix {
  size_t source[MFA_MAX_ORDER];
  double weight[MFA_MAX_ORDER];
} mix;

static ptrdiff_t period_of(const cropping *c) { return (ptrdiff_t)(c->inner + c->on_knot[1]); }

static ptrdiff_t floor_quotient(ptrdiff_t a, ptrdiff_t b) { return (a - (a % b + b) % b) / b; }

/* Knot j less `origin`. Across a seam it is taken from the other end, so that both ends see exactly
 * the same distances. */
static double knot_at(const cropping *c, bool periodic, ptrdiff_t j, double origin) {
  const ptrdiff_t turns = periodic ? floor_quotient(j - 1, period_of(c)) : 0;
  j -= turns * period_of(c);
  const double t = j == 0 && c->on_knot[0] ? c->from
                   : j == (ptrdiff_t)c->inner + 1 && c->on_knot[1]
                       ? c->to
                       : c->padded->knots[(ptrdiff_t)c->base + j];
  if (turns == 0)
    return t - origin;
  const double near = turns > 0 ? c->to : c->from, far = turns > 0 ? c->from : c->to;
  return (t - far) + (near - origin) + (double)(turns - (turns > 0 ? 1 : -1)) * (c->to - c->from);
}

/* The old control point whose knots start at j. The period that is used is centred on the domain.
 */
static size_t source_at(const cropping *c, bool periodic, ptrdiff_t j) {
  const ptrdiff_t first = 1 - c->axis.degree / 2;
  j -= periodic ? floor_quotient(j - first, period_of(c)) * period_of(c) : 0;
  return (size_t)((ptrdiff_t)c->base + j - 1);
}

static mix mix_at(const cropping *c, bool periodic, size_t i) {
  const ptrdiff_t p = c->axis.degree, last = (ptrdiff_t)c->inner;
  mix m = {.weight = {1}};
  if ((ptrdiff_t)i >= p && (ptrdiff_t)i <= last) {
    for (ptrdiff_t k = 0; k <= p; k++)
      m.source[k] = source_at(c, periodic, (ptrdiff_t)i - p + 1);
    return m;
  }
  const bool low = (ptrdiff_t)i < p && ((ptrdiff_t)i <= last || 2 * i < c->axis.count);
  const ptrdiff_t span = low ? 0 : last;
  const double origin = low ? c->from : c->to;
  double knots[2 * MFA_MAX_ORDER] = {0}, arguments[MFA_MAX_DEGREE];
  for (ptrdiff_t k = 1; k <= 2 * p; k++)
    knots[k] = knot_at(c, periodic, span - p + k, origin);
  for (ptrdiff_t k = 0; k < p; k++)
    arguments[k] = c->axis.knots[i + 1 + (size_t)k] - origin;
  mfa_axis_blossom(&(mfa_axis){(int)p, (size_t)p + 1, knots}, 0, arguments, (int)p, m.weight);
  for (ptrdiff_t k = 0; k <= p; k++)
    m.source[k] = source_at(c, periodic, span - p + 1 + k);
  return m;
}

/* Replaces a net that has `width` numbers for each control point. */
static bool crop_net(const cropping *c, const mfa_axis old[3], int a, bool periodic, size_t width,
                     double **net) {
  const size_t before[3] = {old[0].count * width, old[1].count, old[2].count},
               count = c->axis.count, others = old[(a + 1) % 3].count * old[(a + 2) % 3].count;
  double *out = mfa_allocate(count * others, width * sizeof *out);
  if (!out)
    return false;
  const size_t step = a ? mfa_stride(before, a) : width;
  for (size_t i = 0; i < count; i++) {
    const mix m = mix_at(c, periodic, periodic && i + 1 == count ? 0 : i);
    size_t heaviest = 0;
    for (size_t k = 1; k <= (size_t)c->axis.degree; k++)
      heaviest = m.weight[k] > m.weight[heaviest] ? k : heaviest;
    for (size_t n = 0; n < others * width; n++) {
      const double *line = *net + n / step * step * old[a].count + n % step;
      const double base = line[m.source[heaviest] * step];
      double rest = 0; /* so that a plateau stays exactly level */
      for (size_t k = 0; k <= (size_t)c->axis.degree; k++)
        rest += m.weight[k] * (line[m.source[k] * step] - base);
      out[(n / step * count + i) * step + n % step] = base + rest;
    }
  }
  free(*net);
  *net = out;
  return true;
}

/* The last knot at or before t, or only just after it. */
static size_t knot_before(const mfa_axis *axis, double t, bool *on) {
  const size_t k = (size_t)axis->degree + mfa_axis_first(axis, t);
  const double near = ON_END * (axis->knots[k + 1] - axis->knots[k]);
  const bool next = axis->knots[k + 1] - t <= near;
  *on = next || t - axis->knots[k] <= near;
  return k + next;
}

bool mfa_crop(const mfa_closing *closing, int a, mfa_model *model) {
  const mfa_axis *padded = &model->axis[a];
  const size_t p = (size_t)padded->degree;
  cropping c = {.padded = padded, .from = closing->domain[a][0], .to = closing->domain[a][1]};
  c.base = knot_before(padded, c.from, &c.on_knot[0]);
  const size_t last = knot_before(padded, c.to, &c.on_knot[1]);
  c.inner = last - c.base - c.on_knot[1];
  double *knots = mfa_allocate(c.inner + 2 * p + 2, sizeof *knots);
  if (!knots)
    return false;
  for (size_t k = 0; k < c.inner + 2 * p + 2; k++)
    knots[k] = k <= p ? c.from : k > p + c.inner ? c.to : padded->knots[c.base + k - p];
  c.axis = (mfa_axis){(int)p, c.inner + p + 1, knots};
  bool ok = crop_net(&c, model->axis, a, closing->closed[a], 3, &model->points);
  for (size_t k = 0; ok && k < model->field_count; k++)
    ok = crop_net(&c, model->axis, a, closing->periodic[a], 1, &model->fields[k].values);
  free(model->knots[a]);
  model->knots[a] = knots;
  model->axis[a] = c.axis;
  return ok;
}
