/* Least squares with a penalty on the slope and bending of the control net where data is short.
 * Each penalty's weight is the variance of the errors over that of what it penalises, as measured
 * in the round before. Rough data is then held firmly at its coasts, and exact data is not bent. */
#include "base/array.h"
#include "base/numeric.h"
#include "fit/least_squares/stencil.h"
#include "fit/shared/solve.h"

#include <string.h>

#define FIRST_WEIGHT 1e-3
#define LEAST_WEIGHT 1e-10
#define MOST_WEIGHT 0.1
enum { MAX_ROUNDS = 4 };

/* Values are taken about the middle of their range, and over half of it. */
typedef struct equations {
  const mfa_problem *problem;
  double middle, scale;
  size_t known;
  mfa_stencil data, matrix;
  double *b, *x;
  double *shortage; /* of each control point: 0 with all its samples, 1 with none */
  double *greville[2];
} equations;

/* Sums along u within one line of samples first, then spreads the line along v. */
static void add_line(const equations *s, size_t j, double *line) {
  const mfa_design *u = &s->problem->design[0];
  const mfa_scalars *scalars = s->problem->scalars;
  const mfa_row *across = &s->problem->design[1].rows[j];
  const ptrdiff_t p = u->axis.degree, q = s->problem->design[1].axis.degree, w = 2 * p + 2;
  const size_t nu = u->axis.count;
  memset(line, 0, nu * (size_t)w * sizeof *line);
  for (size_t i = 0; i < u->count; i++) {
    if (!scalars->known[j * u->count + i])
      continue;
    const mfa_row *row = &u->rows[i];
    const double value = (scalars->values[j * u->count + i] - s->middle) / s->scale;
    for (ptrdiff_t a = 0; a <= p; a++) {
      double *restrict entries = line + ((ptrdiff_t)row->first + a) * w;
      entries[w - 1] += row->weight[a] * value;
      for (ptrdiff_t c = 0; c <= p; c++)
        entries[p + c - a] += row->weight[a] * row->weight[c];
    }
  }
  for (ptrdiff_t a = 0; a <= q; a++)
    for (size_t i = 0; i < nu; i++) {
      const size_t n = (across->first + (size_t)a) * nu + i;
      const double *entries = line + (ptrdiff_t)i * w + p;
      double *restrict target = mfa_stencil_row(&s->data, n);
      s->b[n] += across->weight[a] * entries[p + 1];
      for (ptrdiff_t dj = 0; a + dj <= q && entries[0] != 0; dj++)
        for (ptrdiff_t di = dj ? -p : 0; di <= p; di++)
          target[dj * s->data.width + di] +=
              across->weight[a] * across->weight[a + dj] * entries[di];
    }
}

static void add_point(const equations *s, size_t k) {
  const mfa_design *design = s->problem->design;
  const double *at = s->problem->layout->scattered[k];
  const mfa_row u = mfa_design_row(&design[0], at[0]), v = mfa_design_row(&design[1], at[1]);
  const ptrdiff_t p = design[0].axis.degree, q = design[1].axis.degree;
  for (ptrdiff_t j = 0; j <= q; j++)
    for (ptrdiff_t i = 0; i <= p; i++) {
      const size_t n = (v.first + (size_t)j) * design[0].axis.count + u.first + (size_t)i;
      const double weight = u.weight[i] * v.weight[j];
      double *target = mfa_stencil_row(&s->data, n);
      s->b[n] += weight * (s->problem->scalars->values[k] - s->middle) / s->scale;
      for (ptrdiff_t dj = 0; j + dj <= q; dj++)
        for (ptrdiff_t di = dj ? -i : 0; i + di <= p; di++)
          target[dj * s->data.width + di] += weight * u.weight[i + di] * v.weight[j + dj];
    }
}

static bool assemble(equations *s) {
  const mfa_design *design = s->problem->design;
  const mfa_layout *layout = s->problem->layout;
  const uint8_t *known = s->problem->scalars->known;
  const size_t count[2] = {design[0].axis.count, design[1].axis.count}, size = count[0] * count[1];
  int reach[2];
  for (int a = 0; a < 2; a++) {
    reach[a] = design[a].axis.degree < 2 ? 2 : design[a].axis.degree;
    if (!MFA_NEW(s->greville[a], count[a]))
      return false;
    for (size_t k = 0; k < count[a]; k++)
      s->greville[a][k] = mfa_axis_greville(&design[a].axis, k);
  }
  double *line = NULL;
  if (!mfa_stencil_create(count, reach, &s->data) ||
      !mfa_stencil_create(count, reach, &s->matrix) || !MFA_NEW_ZEROED(s->b, size) ||
      !MFA_NEW_ZEROED(s->x, size) || !MFA_NEW(s->shortage, size) ||
      !MFA_NEW(line, count[0] * 2 * MFA_MAX_ORDER))
    return false;
  for (size_t j = 0; !layout->scattered && j < design[1].count; j++)
    add_line(s, j, line);
  free(line);
  for (size_t k = 0; k < layout->total; k++) {
    s->known += !known || known[k];
    if (layout->scattered && (!known || known[k]))
      add_point(s, k);
  }
  for (size_t j = 0, n = 0; j < count[1]; j++)
    for (size_t i = 0; i < count[0]; i++, n++)
      s->shortage[n] = mfa_clamp(
          1 - *mfa_stencil_row(&s->data, n) / (design[0].mass[i] * design[1].mass[j]), 0, 1);
  return true;
}

/* A difference of order 1 or 2 along an axis, over control points `first`, `first + step`, ... */
typedef struct difference {
  int axis;
  size_t first, step;
  double factor[3];
  double shortage;
} difference;

static bool difference_at(const equations *s, size_t i, size_t j, int axis, size_t order,
                          difference *d) {
  const size_t nu = s->data.count[0], index = axis ? j : i;
  if (index + order >= s->data.count[axis])
    return false;
  const double *g = s->greville[axis] + index,
               part = order == 2 ? (g[1] - g[0]) / (g[2] - g[0]) : 0;
  *d = order == 2 ? (difference){.factor = {2 * (1 - part), -2, 2 * part}}
                  : (difference){.factor = {-1, 1, 0}};
  d->axis = axis;
  d->first = j * nu + i;
  d->step = axis ? nu : 1;
  for (size_t k = 0; k <= order; k++)
    d->shortage = mfa_max(d->shortage, s->shortage[d->first + k * d->step]);
  return true;
}

/* Where a walk over all differences has got to. It starts as all zeros. */
typedef struct walk {
  size_t i, j;
  int axis;
} walk;

static bool next_difference(const equations *s, size_t order, walk *w, difference *d) {
  for (; w->j < s->data.count[1]; w->j++, w->i = 0)
    for (; w->i < s->data.count[0]; w->i++, w->axis = 0)
      while (w->axis < 2)
        if (difference_at(s, w->i, w->j, w->axis++, order, d))
          return true;
  return false;
}

static void add_penalty(const equations *s, size_t order, double weight) {
  difference d;
  for (walk w = {0}; next_difference(s, order, &w, &d);) {
    /* Scattered samples can leave a gap anywhere, however many there are around it. */
    const double share = s->problem->layout->scattered ? 1 : d.shortage;
    const ptrdiff_t stride = d.axis ? s->matrix.width : 1;
    for (size_t k = 0; k <= order; k++) {
      double *row = mfa_stencil_row(&s->matrix, d.first + k * d.step);
      for (size_t m = k; m <= order; m++)
        row[(ptrdiff_t)(m - k) * stride] += weight * share * d.factor[k] * d.factor[m];
    }
  }
}

/* The mean square of a difference where the data determines it. */
static double roughness(const equations *s, size_t order) {
  double sum = 0, total = DBL_MIN;
  difference d;
  for (walk w = {0}; next_difference(s, order, &w, &d);) {
    double value = 0;
    for (size_t k = 0; k <= order; k++)
      value += d.factor[k] * s->x[d.first + k * d.step];
    sum += mfa_square((1 - d.shortage) * value);
    total += mfa_square(1 - d.shortage);
  }
  return sum / total;
}

static mfa_status solve_rounds(equations *s, double *control, mfa_misfit *misfit,
                               mfa_error *error) {
  const mfa_problem *problem = s->problem;
  const size_t size = mfa_stencil_size(&s->data);
  double unknowns = 0, weight[2] = {FIRST_WEIGHT / 4, FIRST_WEIGHT};
  for (size_t n = 0; n < size; n++)
    unknowns += s->shortage[n] < 0.9;
  for (int round = 0; round < MAX_ROUNDS; round++) {
    memcpy(s->matrix.entries, s->data.entries, size * (size_t)s->data.row_size * sizeof(double));
    add_penalty(s, 1, weight[0]);
    add_penalty(s, 2, weight[1]);
    /* Far below the penalty's own energy, so that the holes settle too. */
    const double enough = mfa_min(1e-16 * (double)s->known, 1e-8 * weight[0]);
    MFA_TRY(mfa_stencil_solve(&s->matrix, s->b, s->x, enough, problem->runtime, problem->progress,
                              error));
    for (size_t n = 0; n < size; n++)
      control[n] = s->middle + s->scale * s->x[n];
    MFA_TRY(mfa_measure_misfit(problem, control, misfit, error));

    /* A fit that all but interpolates says nothing about the errors in the data. */
    const double freedom = (double)s->known - unknowns;
    if (freedom < (double)s->known / 4)
      break;
    const double variance =
        misfit->squares * mfa_square(problem->scalars->unit / s->scale) / freedom;
    const double before = weight[1];
    weight[1] = mfa_clamp(variance / (roughness(s, 2) + DBL_MIN), LEAST_WEIGHT, MOST_WEIGHT);
    weight[0] = mfa_clamp(variance / (roughness(s, 1) + DBL_MIN), weight[1] / 100, weight[1]);
    if (weight[1] < 3 * before && before < 3 * weight[1])
      break;
  }
  return MFA_OK;
}

mfa_status mfa_fit_regularised(const mfa_problem *problem, double *control, mfa_misfit *misfit,
                               mfa_error *error) {
  const mfa_scalars *scalars = problem->scalars;
  equations s = {.problem = problem,
                 .middle = scalars->low / 2 + scalars->high / 2,
                 .scale = scalars->high / 2 - scalars->low / 2};
  const mfa_status status =
      assemble(&s) ? solve_rounds(&s, control, misfit, error) : MFA_NO_MEMORY(error);
  free(s.data.entries);
  free(s.matrix.entries);
  free(s.b);
  free(s.x);
  free(s.shortage);
  free(s.greville[0]);
  free(s.greville[1]);
  return status;
}
