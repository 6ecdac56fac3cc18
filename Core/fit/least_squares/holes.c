/* Least squares on a volume with holes. Its normal equations would have hundreds of entries to a
 * row, so they are never formed. The holes are filled with extrapolated values, and the complete
 * grid's fit is then brought nearer to the known samples by conjugate gradients, with that fit as
 * the preconditioner. */
#include "base/array.h"
#include "base/numeric.h"
#include "fit/faithful/extrapolate.h"
#include "fit/shared/solve.h"

#include <string.h>

/* Later steps move control values that the samples hardly determine. On rough data a coast would
 * then swing, so a round of steps follows another only if that took this share off the squared
 * error. */
#define WORTH_GOING_ON 0.2
enum { ROUND = 8, MOST_STEPS = 16 * ROUND };
enum { REST, TURNED, WAY, TRIAL, VECTORS };

static mfa_status fit_extrapolated(const mfa_problem *problem, double *samples, double *control,
                                   mfa_misfit *misfit, mfa_error *error) {
  const mfa_scalars *scalars = problem->scalars;
  const size_t total = problem->layout->total;
  const mfa_limits range = {scalars->low / scalars->unit, scalars->high / scalars->unit};
  for (size_t n = 0; n < total; n++)
    samples[n] = scalars->values[n] / scalars->unit;
  MFA_TRY(mfa_extrapolate(
      &(mfa_gaps){problem->layout, problem->design, scalars->known, range,
                  mfa_scaled_limits(mfa_find_limits(problem->layout, scalars), scalars), samples,
                  problem->runtime, problem->progress},
      error));
  mfa_problem complete = *problem;
  complete.scalars = &(mfa_scalars){.values = samples, .unit = 1};
  MFA_TRY(mfa_fit_complete(&complete, control, misfit, error));
  for (size_t n = 0; n < mfa_net_size(problem->design); n++)
    control[n] *= scalars->unit;
  return MFA_OK;
}

static double dot(const double *a, const double *b, size_t size) {
  double sum = 0;
  for (size_t n = 0; n < size; n++)
    sum += a[n] * b[n];
  return sum;
}

static mfa_status refine(const mfa_problem *problem, double *vectors, double *control,
                         mfa_misfit *misfit, mfa_error *error) {
  const size_t size = mfa_net_size(problem->design);
  const double unit = problem->scalars->unit;
  const double rounding = (double)problem->layout->total * mfa_square(64 * DBL_EPSILON);
  double *rest = vectors + REST * size, *turned = vectors + TURNED * size,
         *way = vectors + WAY * size, *trial = vectors + TRIAL * size, before = INFINITY;
  MFA_TRY(mfa_project_rest(problem, control, rest, misfit, error));
  double squares = misfit->squares, at_round = INFINITY;
  for (int step = 0; step < MOST_STEPS; step++) {
    if (step % ROUND == 0 && squares > (1 - WORTH_GOING_ON) * at_round)
      break;
    at_round = step % ROUND ? at_round : squares;
    memcpy(turned, rest, size * sizeof *rest);
    mfa_solve_complete(problem->design, turned);
    const double energy = dot(rest, turned, size);
    if (!(energy > rounding))
      break;
    for (size_t n = 0; n < size; n++) {
      way[n] = turned[n] + energy / before * way[n];
      trial[n] = control[n] + unit * way[n];
    }
    /* What a whole step takes off the rest is the matrix times that step. */
    MFA_TRY(mfa_project_rest(problem, trial, turned, misfit, error));
    for (size_t n = 0; n < size; n++)
      turned[n] = rest[n] - turned[n];
    const double bending = dot(way, turned, size);
    if (!(bending > 0))
      break;
    for (size_t n = 0; n < size; n++) {
      control[n] += unit * (energy / bending * way[n]);
      rest[n] -= energy / bending * turned[n];
    }
    squares -= energy * (energy / bending);
    before = energy;
  }
  return mfa_grid_misfit(problem, control, misfit, error);
}

mfa_status mfa_fit_around_holes(const mfa_problem *problem, double *control, mfa_misfit *misfit,
                                mfa_error *error) {
  double *room = mfa_allocate(problem->layout->total, sizeof *room);
  mfa_status status =
      room ? fit_extrapolated(problem, room, control, misfit, error) : MFA_NO_MEMORY(error);
  free(room);
  MFA_TRY(status);
  status = MFA_NEW_ZEROED(room, VECTORS * mfa_net_size(problem->design))
               ? refine(problem, room, control, misfit, error)
               : MFA_NO_MEMORY(error);
  free(room);
  return status;
}
