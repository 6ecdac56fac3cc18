/* In here x runs along the trough and within the patch's rows, y across both, and h is convex. */
#include "base/numeric.h"
#include "extract/certified/roots.h"
#include "extract/certified/steps.h"

/* Narrower cells than this, in spans, gain nothing by being cut further. */
#define SHORTEST 1e-8

/* Bounding on a line restricts the patch twice and sums along a diagonal: this many roundings for
 * each coefficient. */
enum { LINE_ROUNDINGS = 5 };
/* A value must be this many times its rounding error, so that whichever cell looks at it next
 * agrees. */
enum { BEYOND_TIE = 2 };

typedef struct floor_point {
  double y, value;
} floor_point;

/* The lowest point of a column. */
static floor_point find_floor(const mfa_zero *zero, const double *patch, int column) {
  const int n = zero->order;
  double c[MFA_MAX_STRIDE] = {0}, slope[MFA_MAX_STRIDE] = {0};
  for (int j = 0; j < n; j++)
    c[j] = patch[j * MFA_STRIDE(n) + column];
  mfa_differentiate(n, c, 1, slope);
  const double y = slope[0] >= 0       ? 0
                   : slope[n - 1] <= 0 ? 1
                                       : zero->patch->root(slope, 0, 1, 0.5, -1);
  return (floor_point){y, mfa_bernstein_value(n, c, y)};
}

/* Bounds a patch on the line from (0, from) to (1, to), which is a diagonal of part of it. */
static mfa_interval bound_on_line(const mfa_zero *zero, const double *patch, double from,
                                  double to) {
  const int n = zero->order;
  _Alignas(64) double part[MFA_MAX_PATCH];
  mfa_restrict_rows(zero, patch, mfa_min(from, to), mfa_max(from, to), part);
  mfa_interval range = {INFINITY, -INFINITY};
  for (int k = 0; k <= 2 * (n - 1); k++) {
    double sum = 0, total = 0;
    for (int i = k < n ? 0 : k - n + 1; i <= k && i < n; i++) {
      const double weight = mfa_binomials[n - 1][i] * mfa_binomials[n - 1][k - i];
      sum += weight * part[(from <= to ? k - i : n - 1 - (k - i)) * MFA_STRIDE(n) + i];
      total += weight;
    }
    range = (mfa_interval){mfa_min(range.low, sum / total), mfa_max(range.high, sum / total)};
  }
  return range;
}

/* Off the line, h is above its tangent there plus bending y^2 / 2. */
static bool stays_positive(const mfa_zero *zero, const double *patch, const floor_point end[2],
                           double bending, double roundoff) {
  const int n = zero->order;
  _Alignas(64) double slopes[MFA_MAX_PATCH] = {0};
  for (int i = 0; i < n; i++)
    mfa_differentiate(n, patch + i, MFA_STRIDE(n), slopes + i);
  const mfa_interval slope = bound_on_line(zero, slopes, end[0].y, end[1].y);
  const double steepest =
      (n - 1) * (mfa_max(slope.high, -slope.low) + MFA_SLOPE_ROUNDOFF * roundoff);
  return bound_on_line(zero, patch, end[0].y, end[1].y).low - steepest * steepest / (2 * bending) >
         roundoff;
}

mfa_trough mfa_examine_trough(const mfa_zero *zero, const mfa_cell *cell, const double *given) {
  const int n = zero->order;
  mfa_interval bending[3];
  zero->patch->bound_bending(given, bending);
  const double within = mfa_max(bending[0].low, -bending[0].high),
               between = mfa_max(bending[2].low, -bending[2].high);
  const double least =
      (n - 1) * (n - 2) * (mfa_max(within, between) - MFA_BENDING_ROUNDOFF * cell->roundoff);
  mfa_trough trough = {MFA_TROUGH_UNCLEAR,
                       within > between ? 1 - cell->rows : cell->rows,
                       bending[within > between ? 0 : 2].low > 0 ? 1 : -1,
                       {0}};
  if (!(least > 0))
    return trough;
  _Alignas(64) double patch[MFA_MAX_PATCH] = {0};
  double largest = 0;
  for (int j = 0; j < n; j++)
    for (int i = 0; i < n; i++) {
      patch[j * MFA_STRIDE(n) + i] =
          trough.sign * given[within > between ? i * MFA_STRIDE(n) + j : j * MFA_STRIDE(n) + i];
      largest = mfa_max(largest, fabs(patch[j * MFA_STRIDE(n) + i]));
    }
  /* Ties are left to ordinary subdivision, which makes unresolved cells of them. */
  const double roundoff = BEYOND_TIE * cell->roundoff + LINE_ROUNDINGS * n * DBL_EPSILON * largest;
  const floor_point end[2] = {find_floor(zero, patch, 0), find_floor(zero, patch, n - 1)};
  const bool inside[2] = {0 < end[0].y && end[0].y < 1, 0 < end[1].y && end[1].y < 1};
  if (mfa_min(fabs(end[0].value), fabs(end[1].value)) <= BEYOND_TIE * roundoff ||
      (inside[0] && inside[1] && (end[0].value > 0) != (end[1].value > 0)))
    return trough;

  const mfa_box *box = &cell->box;
  for (int e = 0; e < 2; e++)
    trough.line[e] =
        box->low[trough.axis] + end[e].y * (box->high[trough.axis] - box->low[trough.axis]);
  if (end[0].value < 0 && bound_on_line(zero, patch, end[0].y, end[1].y).high < -roundoff)
    trough.kind = MFA_TROUGH_DIVIDED;
  else if (mfa_cell_crossings(cell) == 0 && stays_positive(zero, patch, end, least, roundoff))
    trough.kind = MFA_TROUGH_EMPTY;
  else if (box->high[1 - trough.axis] - box->low[1 - trough.axis] > SHORTEST)
    trough.kind = MFA_TROUGH_SHORTEN;
  return trough;
}
