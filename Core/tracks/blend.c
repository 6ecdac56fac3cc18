#include "tracks/blend.h"

#include <string.h>

void mfa_blend_start(mfa_blend *blend, const mfa_field *first, const mfa_field *second) {
  blend->field[0] = first, blend->field[1] = second;
  blend->unit = mfa_max(first->unit, second->unit);
  for (int a = 0; a < 2; a++) {
    blend->size[a] = (double)mfa_max_size(first->spans[a].count, second->spans[a].count);
    for (int k = 0; k < MFA_CACHED_SIDE * MFA_CACHED_SIDE; k++)
      blend->cache[a][k].key = 0;
  }
}

static double wrapped(const mfa_blend *blend, int axis, double at) {
  const double size = blend->size[axis];
  return blend->field[0]->spans[axis].periodic ? at - size * floor(at / size) : at;
}

static double parameter_of(const mfa_blend *blend, int which, int axis, double at) {
  const mfa_spans *spans = &blend->field[which]->spans[axis];
  return spans->breaks[0] + wrapped(blend, axis, at) * mfa_spans_extent(spans) / blend->size[axis];
}

void mfa_blend_parameters(const mfa_blend *blend, int which, const double at[2], double uv[2]) {
  for (int a = 0; a < 2; a++)
    uv[a] = parameter_of(blend, which, a, at[a]);
}

void mfa_blend_place(const mfa_blend *blend, int which, const double uv[2], double at[2]) {
  for (int a = 0; a < 2; a++) {
    const mfa_spans *spans = &blend->field[which]->spans[a];
    at[a] = (uv[a] - spans->breaks[0]) / mfa_spans_extent(spans) * blend->size[a];
  }
}

/* On even knots, a coordinate is nearly the number of its span. */
static size_t span_at(const mfa_blend *blend, int which, int axis, double at) {
  const mfa_spans *spans = &blend->field[which]->spans[axis];
  const double t = parameter_of(blend, which, axis, at);
  const size_t guess = (size_t)mfa_clamp(at, 0, (double)spans->count - 1);
  return spans->breaks[guess] <= t && t <= spans->breaks[guess + 1]
             ? guess
             : mfa_search(spans->breaks, spans->count, t);
}

/* The norm of the tensor is at most that of its eight entries. */
static double bound_twist(const mfa_span_polynomial *span, const int degree[2],
                          const double half[2]) {
  double reach[2][4][MFA_MAX_ORDER] = {0}, squares = 0; /* of each derivative of each power */
  for (int a = 0; a < 2; a++)
    for (int k = 0; k <= degree[a]; k++) {
      reach[a][0][k] = k ? reach[a][0][k - 1] * half[a] : 1;
      for (int d = 1; d < 4 && k > 0; d++)
        reach[a][d][k] = k * reach[a][d - 1][k - 1];
    }
  for (int by_v = 0; by_v < 4; by_v++) {
    double sum = 0;
    for (int j = by_v; j <= degree[1]; j++)
      for (int i = 3 - by_v; i <= degree[0]; i++)
        sum += fabs(span->power[j][i]) * reach[0][3 - by_v][i] * reach[1][by_v][j];
    squares += (by_v % 3 ? 3 : 1) * sum * sum;
  }
  return sqrt(squares);
}

static void load(const mfa_blend *blend, const mfa_field *field, const size_t index[2],
                 mfa_span_polynomial *span) {
  const mfa_span_basis *u = &field->spans[0].basis[index[0]], *v = &field->spans[1].basis[index[1]];
  const int degree[2] = {field->axis[0].degree, field->axis[1].degree};
  const double *control = field->values + v->first * field->axis[0].count + u->first;
  double half[2], scale[2][MFA_MAX_ORDER];
  for (int a = 0; a < 2; a++) {
    const double *breaks = field->spans[a].breaks, *own = breaks + index[a],
                 rate = blend->size[a] / mfa_spans_extent(&field->spans[a]);
    half[a] = (own[1] - own[0]) * rate / 2, span->middle[a] = (own[0] - breaks[0]) * rate + half[a];
    for (int k = 0; k < MFA_MAX_ORDER; k++)
      scale[a][k] = k ? scale[a][k - 1] * (0.5 / half[a]) : 1;
  }
  span->offset = control[0] / blend->unit;
  memset(span->power, 0, sizeof span->power);
  for (int m = 0; m <= degree[1]; m++, control += field->axis[0].count) {
    double row[MFA_MAX_ORDER] = {0};
    for (int k = 0; k <= degree[0]; k++)
      for (int i = 0; i <= degree[0]; i++)
        row[i] += (control[k] / blend->unit - span->offset) * u->taylor[k * MFA_MAX_ORDER + i];
    for (int j = 0; j <= degree[1]; j++)
      for (int i = 0; i <= degree[0]; i++)
        span->power[j][i] +=
            v->taylor[m * MFA_MAX_ORDER + j] * scale[1][j] * (row[i] * scale[0][i]);
  }
  span->twist = bound_twist(span, degree, half);
}

static const mfa_span_polynomial *span_of(mfa_blend *blend, int which, const size_t index[2]) {
  const size_t key = index[1] * blend->field[which]->spans[0].count + index[0] + 1;
  mfa_span_polynomial *span = &blend->cache[which][index[1] % MFA_CACHED_SIDE * MFA_CACHED_SIDE +
                                                   index[0] % MFA_CACHED_SIDE];
  if (span->key != key)
    load(blend, blend->field[which], index, span);
  span->key = key;
  return span;
}

void mfa_blend_jets(mfa_blend *blend, const double at[2], double jets[2][MFA_FUUU]) {
  for (int which = 0; which < 2; which++) {
    const mfa_span_polynomial *span = span_of(
        blend, which, (size_t[]){span_at(blend, which, 0, at[0]), span_at(blend, which, 1, at[1])});
    const double x = wrapped(blend, 0, at[0]) - span->middle[0],
                 y = wrapped(blend, 1, at[1]) - span->middle[1];
    double f = 0, fx = 0, fy = 0, fxx = 0, fxy = 0, fyy = 0;
    for (int j = blend->field[which]->axis[1].degree; j >= 0; j--) {
      double row = 0, slope = 0, bend = 0;
      for (int i = blend->field[which]->axis[0].degree; i >= 0; i--)
        bend = bend * x + slope, slope = slope * x + row, row = row * x + span->power[j][i];
      fyy = fyy * y + fy, fy = fy * y + f, f = f * y + row;
      fxy = fxy * y + fx, fx = fx * y + slope, fxx = fxx * y + bend;
    }
    memcpy(jets[which], (double[]){f + span->offset, fx, fy, 2 * fxx, fxy, 2 * fyy}, sizeof *jets);
  }
}

double mfa_blend_twist(mfa_blend *blend, const double at[2], double reach) {
  double most = 0;
  for (int which = 0; which < 2; which++) {
    const mfa_spans *spans = blend->field[which]->spans;
    size_t first[2], count[2];
    for (int a = 0; a < 2; a++) {
      first[a] = span_at(blend, which, a, at[a] - reach);
      const size_t last = span_at(blend, which, a, at[a] + reach);
      count[a] = last + 1 - first[a] + (last < first[a] ? spans[a].count : 0);
    }
    for (size_t j = first[1]; j < first[1] + count[1]; j++)
      for (size_t i = first[0]; i < first[0] + count[0]; i++) {
        const size_t index[2] = {i < spans[0].count ? i : i - spans[0].count,
                                 j < spans[1].count ? j : j - spans[1].count};
        most = mfa_max(most, span_of(blend, which, index)->twist);
      }
  }
  return most;
}

bool mfa_blend_holds(const mfa_blend *blend, const double at[2]) {
  bool holds = true;
  for (int k = 0; k < 2; k++) {
    const double own = wrapped(blend, k, at[k]);
    double uv[2];
    mfa_blend_parameters(blend, k, at, uv);
    holds = holds && own >= 0 && own <= blend->size[k] &&
            mfa_mask_holds(&blend->field[k]->mask, uv[0], uv[1]);
  }
  return holds;
}

bool mfa_blend_is_smooth(const mfa_blend *blend) {
  bool is_smooth = true;
  for (int k = 0; k < 4; k++) {
    const mfa_field *field = blend->field[k / 2];
    const mfa_spans *spans = &field->spans[k % 2];
    for (size_t n = 1; n < spans->count;
         n++) /* the first control point moves on by a knot's multiplicity */
      is_smooth &= spans->basis[n].first + 2 <=
                   spans->basis[n - 1].first + (size_t)field->axis[k % 2].degree;
  }
  return is_smooth;
}
