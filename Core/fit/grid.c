/* Passes over a grid, in strips of columns that stay in the cache. */
#include "base/array.h"
#include "base/numeric.h"
#include "base/run.h"
#include "fit/solve.h"

#include <string.h>

enum { STRIP = 256 };

/* The loader picks a version. Neither fuses operations, so both give the same bits. */
#if defined(MFA_X86_KERNELS) && defined(__GLIBC__)
#define WIDE_WHERE_POSSIBLE __attribute__((target_clones("avx2", "default")))
#else
#define WIDE_WHERE_POSSIBLE
#endif

/* The next loop's iterations do not depend on each other. */
#ifdef __clang__
#define INDEPENDENT
#else
#define INDEPENDENT _Pragma("GCC ivdep")
#endif

typedef struct pass {
  const mfa_problem *problem;
  const double *control; /* what to subtract from the samples; null for nothing */
  double *projected;     /* gets the rest, summed against the basis along v; may be null */
  mfa_misfit *misfits;   /* one for each strip */
} pass;

/* One row of control values, as a curve along u at the strip's columns. */
static void evaluate_curve(const pass *p, size_t control_row, size_t from, size_t count,
                           double *curve) {
  const mfa_design *u = &p->problem->design[0];
  const double *control = p->control + control_row * u->axis.count,
               scale = 1 / p->problem->survey->unit;
  for (size_t i = 0; i < count; i++) {
    const mfa_row *row = &u->rows[from + i];
    double sum = 0;
    for (size_t k = 0; k <= (size_t)u->axis.degree; k++)
      sum += row->weight[k] * control[row->first + k];
    curve[i] = sum * scale;
  }
}

typedef struct strip {
  double curves[MFA_MAX_ORDER][STRIP]; /* control row r is in place r % MFA_MAX_ORDER */
  double rest[STRIP], squares[STRIP], largest[STRIP];
} strip;

/* Inlined with a constant order for the usual degrees, so that its loops vectorise. */
static inline __attribute__((always_inline)) void
sweep_row(size_t order, const pass *p, size_t j, size_t from, size_t count, strip *restrict s) {
  const mfa_survey *survey = p->problem->survey;
  const mfa_row row = p->problem->design[1].rows[j];
  const size_t width = p->problem->design[0].count;
  const double scale = 1 / survey->unit, *restrict samples = survey->values + j * width + from;
  for (size_t i = 0; !p->control && i < count; i++)
    s->rest[i] = samples[i] * scale;
  if (p->control) {
    const double *curve[MFA_MAX_ORDER];
    for (size_t k = 0; k < order; k++)
      curve[k] = s->curves[(row.first + k) % MFA_MAX_ORDER];
    INDEPENDENT
    for (size_t i = 0; i < count; i++) {
      double rest = samples[i] * scale;
      for (size_t k = 0; k < order; k++)
        rest -= row.weight[k] * curve[k][i];
      s->rest[i] = rest;
    }
    for (size_t i = 0; survey->known && i < count; i++)
      s->rest[i] = survey->known[j * width + from + i] ? s->rest[i] : 0;
    for (size_t i = 0; i < count; i++) {
      s->squares[i] += s->rest[i] * s->rest[i];
      s->largest[i] = mfa_max(s->largest[i], fabs(s->rest[i]));
    }
  }
  if (p->projected) {
    double *restrict sums = p->projected + row.first * width + from;
    INDEPENDENT
    for (size_t i = 0; i < count; i++) {
      const double rest = s->rest[i];
      for (size_t k = 0; k < order; k++)
        sums[k * width + i] += row.weight[k] * rest;
    }
  }
}

WIDE_WHERE_POSSIBLE static mfa_status run_strip(void *data, size_t index) {
  const pass *p = data;
  const mfa_design *v = &p->problem->design[1];
  const size_t width = p->problem->design[0].count, from = index * STRIP;
  const size_t count = mfa_min_size(STRIP, width - from), order = (size_t)v->axis.degree + 1;
  strip s = {0};
  for (size_t j = 0, evaluated = 0; j < v->count; j++) {
    for (size_t i = 0; j + 2 < v->count && i < count; i += 8)
      __builtin_prefetch(p->problem->survey->values + (j + 2) * width + from + i);
    for (; p->control && evaluated < v->rows[j].first + order; evaluated++)
      evaluate_curve(p, evaluated, from, count, s.curves[evaluated % MFA_MAX_ORDER]);
    if (order == 5)
      sweep_row(5, p, j, from, count, &s);
    else if (order == 4)
      sweep_row(4, p, j, from, count, &s);
    else
      sweep_row(order, p, j, from, count, &s);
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
  const size_t strips = (problem->design[0].count - 1) / STRIP + 1;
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
  return run_pass((pass){problem, control, NULL, NULL}, misfit, error);
}

static void solve_projected(const mfa_design design[2], const double *projected, double *control) {
  const size_t nu = design[0].axis.count, nv = design[1].axis.count;
  memset(control, 0, nu * nv * sizeof *control);
  for (size_t j = 0; j < nv; j++)
    for (size_t i = 0; i < design[0].count; i++) {
      const mfa_row *row = &design[0].rows[i];
      for (size_t k = 0; k <= (size_t)design[0].axis.degree; k++)
        control[j * nu + row->first + k] += projected[j * design[0].count + i] * row->weight[k];
    }
  for (size_t j = 0; j < nv; j += 8)
    mfa_design_solve(&design[0], control + j * nu, 1, mfa_min_size(8, nv - j), nu);
  mfa_design_solve(&design[1], control, nu, nu, 1);
}

/* The second round fits what the first left over. That brings the control values to within a few
 * units of rounding, so that exact ties in the data are ties in the model. */
mfa_status mfa_fit_complete(const mfa_problem *problem, double *control, mfa_misfit *misfit,
                            mfa_error *error) {
  const mfa_design *design = problem->design;
  const size_t size = design[0].axis.count * design[1].axis.count;
  const size_t projected_size = design[0].count * design[1].axis.count;
  double *projected = mfa_allocate(projected_size + size, sizeof *projected);
  if (!projected)
    return MFA_NO_MEMORY(error);
  double *correction = projected + projected_size;
  memset(control, 0, size * sizeof *control);
  mfa_status status = MFA_OK;
  for (int round = 0; round < 2 && status == MFA_OK; round++) {
    memset(projected, 0, projected_size * sizeof *projected);
    status = run_pass((pass){problem, round ? control : NULL, projected, NULL}, misfit, error);
    solve_projected(design, projected, correction);
    for (size_t n = 0; n < size; n++)
      control[n] += problem->survey->unit * correction[n];
  }
  free(projected);
  return status;
}
