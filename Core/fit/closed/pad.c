/* Continues a grid across its seams and poles. */
#include "base/array.h"
#include "base/numeric.h"
#include "fit/closed/closed.h"
#include "fit/least_squares/least_squares.h"
#include "fit/shared/gaussians.h"

/* In spans: how far the ends of a fit have an effect. Least squares has one beyond, but it fades.
 */
enum { FAITHFUL_REACH = 12, SQUARES_REACH = 16 };
enum { STENCIL = 6 };

/* Where a line of the padded grid comes from. */
typedef struct origin {
  size_t line;
  double turns;  /* periods on from there */
  bool mirrored; /* beyond a pole, and so on the opposite side */
} origin;

/* How to interpolate half a turn on from a line that starts at a pole. */
typedef struct opposite {
  size_t line[STENCIL];
  double weight[STENCIL];
  size_t nearest;
} opposite;

typedef struct padding {
  const mfa_layout *grid;
  const mfa_closing *closing;
  mfa_layout *out;
  origin *origins[3];
  opposite *opposites;
} padding;

static size_t margin_for(const mfa_closing *closing, const mfa_fit_options *options, int a) {
  const double lines = (double)closing->lines[a], order = mfa_degree_along(options, a) + 2;
  const double blur = mfa_min(MFA_SMOOTHING_REACH * mfa_smoothing_along(options, a), lines);
  if (options->method == MFA_FIT_FAITHFUL)
    return (size_t)ceil(blur +
                        mfa_min(FAITHFUL_REACH * mfa_widest_stride(mfa_smoothing_along(options, a)),
                                FAITHFUL_REACH + 2 * lines));
  const size_t spans = mfa_spans_along(options, a)
                           ? mfa_spans_along(options, a)
                           : mfa_fewest_padded_spans(mfa_degree_along(options, a));
  const double step = mfa_max(lines / (double)spans, 1);
  return (size_t)ceil(blur + order +
                      mfa_max(mfa_min(SQUARES_REACH * step, lines / 2), order * step));
}

static double period_of(const mfa_closing *closing, int a) {
  return closing->domain[a][1] - closing->domain[a][0];
}

static origin origin_of(const mfa_closing *closing, int a, ptrdiff_t k) {
  const ptrdiff_t lines = (ptrdiff_t)closing->lines[a];
  if (closing->periodic[a]) {
    const ptrdiff_t line = (k % lines + lines) % lines;
    return (origin){(size_t)line, (double)(k - line) / (double)lines, false};
  }
  if (k < 0)
    return (origin){(size_t)(-k - closing->between[a][0]), -1, true};
  if (k >= lines)
    return (origin){(size_t)(2 * (lines - 1) - k + closing->between[a][1]), 1, true};
  return (origin){(size_t)k, 0, false};
}

static double parameter_at(const padding *p, int a, origin o) {
  const double at = p->grid->at[a][o.line], pole = p->closing->domain[a][o.turns > 0];
  return o.mirrored ? pole + (pole - at) : at + o.turns * period_of(p->closing, a);
}

static bool place_lines(padding *p, int a, const size_t margin[2]) {
  const mfa_closing *closing = p->closing;
  mfa_layout *out = p->out;
  if (!MFA_NEW(p->origins[a], out->count[a]))
    return false;
  for (size_t k = 0; k < out->count[a]; k++) {
    p->origins[a][k] = origin_of(closing, a, (ptrdiff_t)k - (ptrdiff_t)margin[0]);
    out->at[a][k] = parameter_at(p, a, p->origins[a][k]);
  }
  out->padded[a] = margin[0] + margin[1] > 0;
  out->periodic[a] = closing->periodic[a];
  out->inner[a][0] = (double)margin[0] - 0.5 * closing->between[a][0];
  out->inner[a][1] = closing->periodic[a] ? out->inner[a][0] + (double)closing->lines[a]
                                          : (double)(margin[0] + closing->lines[a] - 1) +
                                                0.5 * closing->between[a][1];
  return true;
}

static opposite opposite_of(const padding *p, int a, size_t line) {
  const double *at = p->grid->at[a], period = period_of(p->closing, a);
  const double t = at[line] + (at[line] - at[0] < period / 2 ? period : -period) / 2;
  const ptrdiff_t before = (ptrdiff_t)mfa_search(at, p->closing->lines[a], t);
  double x[STENCIL];
  opposite o;
  for (int k = 0; k < STENCIL; k++) {
    const origin from = origin_of(p->closing, a, before + k - (STENCIL / 2 - 1));
    o.line[k] = from.line;
    x[k] = parameter_at(p, a, from) - t;
  }
  mfa_lagrange(x, STENCIL, 0, o.weight);
  o.nearest = STENCIL / 2 - (-x[STENCIL / 2 - 1] < x[STENCIL / 2]);
  return o;
}

/* It passes its two neighbours only at a smooth peak, so that a step does not ring. */
static double interpolate(const opposite *o, const double *values, size_t step) {
  double f[STENCIL], sum = 0;
  for (int k = 0; k < STENCIL; k++)
    f[k] = values[o->line[k] * step];
  if (!mfa_all_finite(f, STENCIL))
    return f[o->nearest];
  for (int k = 0; k < STENCIL; k++)
    sum += o->weight[k] * (f[k] - f[o->nearest]);
  const double *mid = f + STENCIL / 2 - 1;
  const double bulge = mfa_minmod(2 * mid[0] - mid[-1] - mid[1], 2 * mid[1] - mid[0] - mid[2]) / 2;
  return mfa_clamp(f[o->nearest] + sum, mfa_min(mid[0], mid[1]) + mfa_min(bulge, 0),
                   mfa_max(mid[0], mid[1]) + mfa_max(bulge, 0));
}

static size_t sample_of(const padding *p, const origin o[3]) {
  return mfa_join_index((size_t[]){o[0].line, o[1].line, o[2].line}, p->grid->count);
}

static double value_at(const padding *p, const double *values, const origin o[3]) {
  const size_t step = mfa_stride(p->grid->count, p->closing->around),
               line = o[p->closing->around].line;
  return o[0].mirrored || o[1].mirrored || o[2].mirrored
             ? interpolate(&p->opposites[line], values + sample_of(p, o) - line * step, step)
             : values[sample_of(p, o)];
}

/* How far a coordinate moves in a period, along the line that starts at `first`. */
static double shift_of(const padding *p, int a, int c, const double *first) {
  const size_t step = mfa_stride(p->grid->count, a), lines = p->closing->lines[a];
  const double *last = first + (lines - 1) * step;
  if (p->closing->in_degrees)
    return c == 0 ? copysign(360, *last - *first) : 0;
  return p->closing->between[a][0]
             ? *last - *first + (first[step] - *first + (*last - last[-(ptrdiff_t)step])) / 2
             : last[step] - *first;
}

/* On a map, points go on past a pole as their mirror images in its edge. */
static double coordinate_at(const padding *p, int c, const origin o[3]) {
  const double *all = p->grid->coordinates[c], *own = all + sample_of(p, o);
  double x = p->closing->in_degrees ? *own : value_at(p, all, o);
  for (int a = 0; a < 3; a++) {
    const size_t step = mfa_stride(p->grid->count, a);
    const double *first = own - o[a].line * step, *last = first + (p->closing->lines[a] - 1) * step;
    if (o[a].mirrored && p->closing->in_degrees && c == 1)
      x = copysign(180, o[a].turns > 0 ? *last : *first) - x;
    else if (p->closing->periodic[a] && !p->closing->closed[a] && o[a].turns != 0)
      x += o[a].turns * shift_of(p, a, c, first);
  }
  return x;
}

static void find_origins(const padding *p, size_t row, size_t column, origin o[3]) {
  o[0] = p->origins[0][column];
  o[1] = p->origins[1][row % p->out->count[1]];
  o[2] = p->origins[2][row / p->out->count[1]];
}

static bool fill_field(const padding *p, const mfa_scalars *scalars, double *out) {
  double *values = mfa_allocate(p->grid->total, sizeof *values);
  for (size_t n = 0; values && n < p->grid->total; n++)
    values[n] = mfa_known_value(scalars, n);
  const bool ok = values != NULL;
  origin o[3];
  for (size_t row = 0; ok && row < p->out->count[1] * p->out->count[2]; row++)
    for (size_t i = 0; i < p->out->count[0]; i++) {
      find_origins(p, row, i, o);
      const double value = value_at(p, values, o);
      *out++ = isnan(value) ? value : mfa_clamp(value, scalars->low, scalars->high);
    }
  free(values);
  return ok;
}

static bool fill(padding *p, const mfa_data *grid, mfa_data *padded) {
  const int around = p->closing->around;
  if (!MFA_NEW(p->opposites, p->closing->lines[around]))
    return false;
  for (size_t k = 0; p->closing->periodic[around] && k < p->closing->lines[around]; k++)
    p->opposites[k] = opposite_of(p, around, k);
  for (int c = 0; c < 3 && p->grid->coordinates[0]; c++) {
    double *out = MFA_NEW(p->out->coordinates[c], p->out->total);
    if (!out)
      return false;
    origin o[3];
    for (size_t row = 0; row < p->out->count[1] * p->out->count[2]; row++)
      for (size_t i = 0; i < p->out->count[0]; i++) {
        find_origins(p, row, i, o);
        *out++ = coordinate_at(p, c, o);
      }
  }
  p->out->spacing = p->grid->spacing;
  for (size_t k = 0; k < grid->field_count; k++)
    if (!fill_field(p, &grid->fields[k], padded->fields[k].copy))
      return false;
  return mfa_data_scan(padded);
}

bool mfa_pad(const mfa_data *grid, const mfa_closing *closing, const mfa_fit_options *options,
             mfa_data *padded) {
  size_t margin[3][2], count[3];
  for (int a = 0; a < 3; a++) {
    const size_t most = closing->periodic[a] ? SIZE_MAX : closing->lines[a] - 1;
    for (int end = 0; end < 2; end++)
      margin[a][end] =
          mfa_goes_on(closing, a, end) ? mfa_min_size(margin_for(closing, options, a), most) : 0;
    count[a] = margin[a][0] + closing->lines[a] + margin[a][1] +
               (closing->periodic[a] && !closing->between[a][0]);
  }
  padding p = {.grid = &grid->layout, .closing = closing, .out = &padded->layout};
  bool ok = mfa_data_derive(grid, count, padded);
  for (int a = 0; a < 3; a++)
    ok = ok && place_lines(&p, a, margin[a]);
  ok = ok && fill(&p, grid, padded);
  for (int a = 0; a < 3; a++)
    free(p.origins[a]);
  free(p.opposites);
  return ok;
}
