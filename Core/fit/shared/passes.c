/* Passes over each layer of a grid, in strips of columns that stay in the cache. */
#include "base/array.h"
#include "base/numeric.h"
#include "base/run.h"
#include "fit/shared/solve.h"

#include <string.h>

enum { STRIP = 256 };

typedef struct pass {
  const mfa_problem *problem;
  const double *control; /* what to subtract from the samples; null for nothing */
  double *projected;     /* gets the rest, summed against the basis along v; may be null */
  mfa_misfit *misfits;   /* one for each strip of each layer */
  size_t strips;
} pass;

/* The part of a layer that a task has. */
typedef struct columns {
  size_t layer, from, count;
} columns;

/* One row of control values, as a curve along u at the strip's columns. In a volume it is first
 * summed along w; no line of its samples has more than one control point of its own. */
static inline void evaluate_curve(const pass *p, size_t control_row, columns c, double *curve) {
  const mfa_design *design = p->problem->design, *u = &design[0];
  const mfa_row *w = &design[2].rows[c.layer];
  const size_t layer = u->axis.count * design[1].axis.count;
  const double *control = p->control + w->first * layer + control_row * u->axis.count,
               scale = 1 / p->problem->scalars->unit;
  double summed[STRIP + 2 * MFA_MAX_ORDER];
  size_t first = 0;
  if (design[2].axis.degree > 0) {
    first = u->rows[c.from].first;
    const size_t count = u->rows[c.from + c.count - 1].first + (size_t)u->axis.degree + 1 - first;
    memset(summed, 0, sizeof summed);
    for (size_t k = 0; k <= (size_t)design[2].axis.degree; k++)
      for (size_t i = 0; i < count; i++)
        summed[i] += w->weight[k] * control[k * layer + first + i];
    control = summed;
  }
  for (size_t i = 0; i < c.count; i++) {
    const mfa_row *row = &u->rows[c.from + i];
    double sum = 0;
    for (size_t k = 0; k <= (size_t)u->axis.degree; k++)
      sum += row->weight[k] * control[row->first - first + k];
    curve[i] = sum * scale;
  }
}

typedef struct strip {
  double curves[MFA_MAX_ORDER][STRIP]; /* control row r is in place r % MFA_MAX_ORDER */
  double rest[STRIP], squares[STRIP], largest[STRIP];
} strip;

/* Inlined with a constant order for the usual degrees, so that its loops vectorise. */
static inline __attribute__((always_inline)) void sweep_row(size_t order, const pass *p, size_t j,
                                                            columns c, strip *restrict s) {
  const mfa_scalars *scalars = p->problem->scalars;
  const mfa_row row = p->problem->design[1].rows[j];
  const size_t width = p->problem->design[0].count, count = c.count;
  const size_t start = (c.layer * p->problem->design[1].count + j) * width + c.from;
  const double scale = 1 / scalars->unit, *restrict samples = scalars->values + start;
  for (size_t i = 0; !p->control && i < count; i++)
    s->rest[i] = samples[i] * scale;
  if (p->control) {
    const double *curve[MFA_MAX_ORDER];
    for (size_t k = 0; k < order; k++)
      curve[k] = s->curves[(row.first + k) % MFA_MAX_ORDER];
    MFA_INDEPENDENT
    for (size_t i = 0; i < count; i++) {
      double rest = samples[i] * scale;
      for (size_t k = 0; k < order; k++)
        rest -= row.weight[k] * curve[k][i];
      s->rest[i] = rest;
    }
    for (size_t i = 0; scalars->known && i < count; i++)
      s->rest[i] = scalars->known[start + i] ? s->rest[i] : 0;
    for (size_t i = 0; i < count; i++) {
      s->squares[i] += s->rest[i] * s->rest[i];
      s->largest[i] = mfa_max(s->largest[i], fabs(s->rest[i]));
    }
  }
  if (p->projected) {
    double *restrict sums =
        p->projected + (c.layer * p->problem->design[1].axis.count + row.first) * width + c.from;
    MFA_INDEPENDENT
    for (size_t i = 0; i < count; i++) {
      const double rest = s->rest[i];
      for (size_t k = 0; k < order; k++)
        sums[k * width + i] += row.weight[k] * rest;
    }
  }
}

MFA_WIDE_WHERE_POSSIBLE static mfa_status run_strip(void *data, size_t index) {
  const pass *p = data;
  const mfa_design *v = &p->problem->design[1];
  const size_t width = p->problem->design[0].count, from = index % p->strips * STRIP;
  const size_t count = mfa_min_size(STRIP, width - from), order = (size_t)v->axis.degree + 1;
  const columns c = {index / p->strips, from, count};
  strip s = {0};
  for (size_t j = 0, evaluated = 0; j < v->count; j++) {
    for (size_t i = 0; j + 2 < v->count && i < count; i += 8)
      __builtin_prefetch(p->problem->scalars->values + (c.layer * v->count + j + 2) * width + from +
                         i);
    for (; p->control && evaluated < v->rows[j].first + order; evaluated++)
      evaluate_curve(p, evaluated, c, s.curves[evaluated % MFA_MAX_ORDER]);
    if (order == 5)
      sweep_row(5, p, j, c, &s);
    else if (order == 4)
      sweep_row(4, p, j, c, &s);
    else
      sweep_row(order, p, j, c, &s);
  }
  p->misfits[index] = (mfa_misfit){0};
  for (size_t i = 0; i < count; i++) {
    p->misfits[index].squares += s.squares[i];
    p->misfits[index].largest = mfa_max(p->misfits[index].largest, s.largest[i]);
  }
  return MFA_OK;
}

static mfa_status run_pass(pass p, mfa_misfit *misfit, mfa_error *error) {
  const mfa_problem *problem = p.problem;
  p.strips = (problem->design[0].count - 1) / STRIP + 1;
  const size_t strips = p.strips * problem->design[2].count;
  if (!MFA_NEW(p.misfits, strips))
    return MFA_NO_MEMORY(error);
  const mfa_status status =
      mfa_run(problem->runtime, strips, run_strip, &p, problem->progress, problem->progress, error);
  *misfit = (mfa_misfit){0};
  for (size_t k = 0; status == MFA_OK && k < strips; k++) {
    misfit->squares += p.misfits[k].squares;
    misfit->largest = mfa_max(misfit->largest, p.misfits[k].largest);
  }
  free(p.misfits);
  return status;
}

mfa_status mfa_grid_misfit(const mfa_problem *problem, const double *control, mfa_misfit *misfit,
                           mfa_error *error) {
  return run_pass((pass){problem, control, NULL, NULL, 0}, misfit, error);
}

static void project_along_u(const mfa_design *u, const double *projected, double *sums) {
  memset(sums, 0, u->axis.count * sizeof *sums);
  for (size_t i = 0; i < u->count; i++)
    for (size_t k = 0; k <= (size_t)u->axis.degree; k++)
      sums[u->rows[i].first + k] += projected[i] * u->rows[i].weight[k];
}

mfa_status mfa_project_rest(const mfa_problem *problem, const double *control, double *sums,
                            mfa_misfit *misfit, mfa_error *error) {
  const mfa_design *design = problem->design;
  const size_t nu = design[0].axis.count, nv = design[1].axis.count, rows = nv * design[2].count;
  double *line = mfa_allocate_zeroed(nu + rows * design[0].count, sizeof *line);
  if (!line)
    return MFA_NO_MEMORY(error);
  const mfa_status status = run_pass((pass){problem, control, line + nu, NULL, 0}, misfit, error);
  memset(sums, 0, nu * nv * design[2].axis.count * sizeof *sums);
  for (size_t r = 0; status == MFA_OK && r < rows; r++) {
    const mfa_row *w = &design[2].rows[r / nv];
    project_along_u(&design[0], line + nu + r * design[0].count, line);
    for (size_t k = 0; k <= (size_t)design[2].axis.degree; k++)
      for (size_t i = 0, n = ((w->first + k) * nv + r % nv) * nu; i < nu; i++)
        sums[n + i] += w->weight[k] * line[i];
  }
  free(line);
  return status;
}

void mfa_solve_complete(const mfa_design design[3], double *sums) {
  const size_t nu = design[0].axis.count, nv = design[1].axis.count, nw = design[2].axis.count;
  for (size_t j = 0; j < nv * nw; j += 8)
    mfa_design_solve(&design[0], sums + j * nu, 1, mfa_min_size(8, nv * nw - j), nu);
  for (size_t k = 0; k < nw; k++)
    mfa_design_solve(&design[1], sums + k * nu * nv, nu, nu, 1);
  if (nw > 1)
    mfa_design_solve(&design[2], sums, nu * nv, nu * nv, 1);
}

/* The second round fits what the first left over. That brings the control values to within a few
 * units of rounding, so that exact ties in the data are ties in the model. */
mfa_status mfa_fit_complete(const mfa_problem *problem, double *control, mfa_misfit *misfit,
                            mfa_error *error) {
  const size_t size = mfa_net_size(problem->design);
  double *correction = mfa_allocate(size, sizeof *correction);
  if (!correction)
    return MFA_NO_MEMORY(error);
  memset(control, 0, size * sizeof *control);
  mfa_status status = MFA_OK;
  for (int round = 0; round < 2; round++) {
    if ((status = mfa_project_rest(problem, round ? control : NULL, correction, misfit, error)) !=
        MFA_OK)
      break;
    mfa_solve_complete(problem->design, correction);
    for (size_t n = 0; n < size; n++)
      control[n] += problem->scalars->unit * correction[n];
  }
  free(correction);
  return status;
}
