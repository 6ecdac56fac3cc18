#include "fit/shared/design.h"

#include "base/array.h"
#include "base/numeric.h"

/* Below this many lines to a span, evenly spaced knots make the fit swing at the ends. */
#define FEW_LINES 1.5
/* Below this many, the fit interpolates, which needs the knots in step with the lines. */
#define ALL_LINES 1.1

/* De Boor's not-a-knot spacing at an end, in lines, which is stable even for interpolation. */
static double safe_end(size_t p) { return ((double)p + 1) / 2; }

static double parameter_at(const double *at, double line) {
  const size_t before = (size_t)line;
  return at[before] + (line - (double)before) * (at[before + 1] - at[before]);
}

static void place_knots(const double *at, size_t count, size_t p, size_t spans, bool widen_ends,
                        double *knots) {
  const double last = (double)(count - 1), even = last / (double)spans, safe = safe_end(p);
  const bool widen = spans > 2 && even < safe && (widen_ends || even < FEW_LINES);
  const double inner = widen ? (last - 2 * safe) / (double)(spans - 2) : 0;
  for (size_t k = 1; k < spans; k++)
    knots[p + k] =
        parameter_at(at, widen ? safe + (double)(k - 1) * inner : (double)k * last / (double)spans);
}

mfa_row mfa_design_row(const mfa_design *design, double t) {
  mfa_row row = {.first = mfa_axis_first(&design->axis, t)};
  mfa_axis_basis(&design->axis, row.first, t, 1, &row.weight);
  return row;
}

/* Givens rotations give the factor without squaring the condition number, so it exists however
 * uneven the lines are. Column c of the factor is kept down the diagonals of rows c to c + p. */
static void rotate_in(mfa_design *design, mfa_row row) {
  const size_t p = (size_t)design->axis.degree;
  for (size_t k = 0; k <= p; k++) {
    double(*factor)[MFA_MAX_ORDER] = design->factor + row.first + k;
    const double length = mfa_norm(factor[0][0], row.weight[k]);
    if (length < 1e-100)
      continue;
    const double c = factor[0][0] / length, s = row.weight[k] / length;
    for (size_t m = 0; k + m <= p; m++) {
      const double kept = factor[m][m];
      factor[m][m] = c * kept + s * row.weight[k + m];
      row.weight[k + m] = c * row.weight[k + m] - s * kept;
    }
  }
}

bool mfa_design_on(const mfa_axis *axis, const double *at, size_t count, mfa_design *design) {
  design->axis = *axis;
  design->count = count;
  if (!MFA_NEW(design->rows, count))
    return false;
  for (size_t k = 0; k < count; k++)
    design->rows[k] = mfa_design_row(design, at[k]);
  return true;
}

/* For a design whose inner knots are set. */
static bool finish(const double *at, size_t count, int degree, size_t spans, mfa_design *design) {
  const size_t p = (size_t)degree, n = spans + p;
  for (size_t k = 0; k <= p; k++) {
    design->knots[k] = at[0];
    design->knots[n + k] = at[count - 1];
  }
  if (!MFA_NEW_ZEROED(design->factor, n) || !MFA_NEW_ZEROED(design->mass, n) ||
      !mfa_design_on(&(mfa_axis){degree, n, design->knots}, at, count, design))
    return false;
  for (size_t k = 0; k < count; k++) {
    const mfa_row row = design->rows[k];
    rotate_in(design, row);
    for (size_t m = 0; m <= p; m++)
      design->mass[row.first + m] += mfa_square(row.weight[m]);
  }
  return true;
}

bool mfa_design_create(const double *at, size_t count, int degree, size_t spans, bool widen_ends,
                       mfa_design *design) {
  if (!MFA_NEW(design->knots, spans + 2 * (size_t)degree + 1))
    return false;
  place_knots(at, count, (size_t)degree, spans, widen_ends, design->knots);
  return finish(at, count, degree, spans, design);
}

bool mfa_design_padded(const double *at, size_t count, int degree, size_t spans,
                       const double inner[2], bool periodic, mfa_design *design) {
  const size_t p = (size_t)degree;
  double step = (inner[1] - inner[0]) / (double)spans, start = inner[0];
  if (step < ALL_LINES && (!periodic || step == 1)) {
    step = 1;
    start = safe_end(p);
  }
  const double clear = mfa_max(safe_end(p), step / 2);
  const double first = ceil((clear - start) / step),
               last = floor(((double)(count - 1) - clear - start) / step);
  const size_t knots = (size_t)mfa_max(last - first + 1, 0);
  if (!MFA_NEW(design->knots, knots + 2 * p + 2))
    return false;
  for (size_t k = 0; k < knots; k++)
    design->knots[p + 1 + k] = parameter_at(at, start + (first + (double)k) * step);
  return finish(at, count, degree, knots + 1, design);
}

void mfa_design_free(mfa_design *design) {
  free(design->knots);
  free(design->rows);
  free(design->factor);
  free(design->mass);
}

void mfa_design_solve(const mfa_design *design, double *x, size_t step, size_t width, size_t next) {
  const size_t n = design->axis.count, p = (size_t)design->axis.degree;
  for (int backward = 0; backward < 2; backward++)
    for (size_t done = 0; done < n; done++) {
      const size_t i = backward ? n - 1 - done : done;
      double *row = x + i * step;
      for (size_t k = 1; k <= mfa_min_size(p, done); k++) {
        const double entry = design->factor[backward ? i + k : i][k];
        const double *known = backward ? row + k * step : row - k * step;
        for (size_t w = 0; w < width; w++)
          row[w * next] -= entry * known[w * next];
      }
      const double inverse = 1 / design->factor[i][0];
      for (size_t w = 0; w < width; w++)
        row[w * next] *= inverse;
    }
}
