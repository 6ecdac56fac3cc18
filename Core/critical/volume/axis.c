/* Finds the critical points on the axis of a spherical shell. In the parameters that axis is a
 * face, on which the search finds points that are none in space, and a whole ring for each that is
 * one. */
#include "base/solve.h"
#include "critical/cells.h"
#include "critical/volume/search.h"

enum { RAYS = 8 };
/* Of the largest eigenvalue: one that is smaller may have either sign. */
#define SINGULAR 1e-6

/* The axis across the pole that the find touches, or -1. */
static int pole_of(const mfa_field *volume, const mfa_find *find, int *end) {
  for (int a = 0; a < 3; a++) {
    *end = volume->pole[a][1] && find->high[a] >= (double)volume->bricks[a].count - MFA_INSEPARABLE;
    if (*end || (volume->pole[a][0] && find->low[a] <= MFA_INSEPARABLE))
      return a;
  }
  return -1;
}

bool mfa_find_is_on_axis(const mfa_field *volume, const mfa_find *find) {
  return pole_of(volume, find, &(int){0}) >= 0;
}

/* Where the gradient vanishes, a second derivative by two parameters is the Hessian in space
 * applied to their tangents. */
static void add_equation(const double a[3], const double b[3], double derivative,
                         mfa_normal_equations *hessian) {
  const double size = mfa_norm3(a) * mfa_norm3(b);
  double row[6];
  for (int k = 0; k < 3; k++) {
    const int m = (k + 1) % 3, n = (k + 2) % 3;
    row[k] = a[k] * b[k] / size, row[3 + k] = (a[m] * b[n] + a[n] * b[m]) / size;
  }
  mfa_normal_add(hessian, row, derivative / size);
}

bool mfa_settle_on_axis(const mfa_field *volume, mfa_find *find, double eigenvalues[3]) {
  int end;
  const int across = pole_of(volume, find, &end), around = volume->around_poles,
            along = 3 - across - around;
  const mfa_spans *bricks = volume->bricks;
  if (across < 0 || find->wide ||
      find->high[around] - find->low[around] < (double)bricks[around].count - MFA_WIDEST_POINT ||
      find->high[across] - find->low[across] > MFA_WIDEST_POINT ||
      find->high[along] - find->low[along] > MFA_WIDEST_POINT)
    return false;
  double at[3], xyz[3], tangent[3][3], h[6];
  find->at[around] = 0, find->at[across] = end ? (double)bricks[across].count : 0;
  find->at[along] = (find->low[along] + find->high[along]) / 2;
  for (int a = 0; a < 3; a++)
    at[a] = mfa_spans_parameter(&bricks[a], find->at[a]);
  for (int step = 0; step < MFA_NEWTON_STEPS && isfinite(at[along]); step++) {
    const mfa_volume_jet jet = mfa_field_hessian(volume, at);
    at[along] -= jet.gradient[along] / jet.hessian[along][along];
  }
  find->at[along] = isfinite(at[along]) ? mfa_spans_coordinate(&bricks[along], at[along]) : NAN;
  if (!(find->at[along] >= find->low[along] && find->at[along] <= find->high[along]))
    return false;
  mfa_normal_equations hessian = {.terms = 6};
  for (int ray = 0; ray < RAYS; ray++) {
    at[around] = bricks[around].breaks[0] + mfa_spans_extent(&bricks[around]) * ray / RAYS;
    const mfa_volume_jet jet = mfa_field_hessian(volume, at);
    mfa_geometry_at(&volume->geometry, at, xyz, tangent);
    for (int k = 0; k < 3; k++) {
      const int a = k < 2 ? across : along, b = k < 1 ? across : along;
      add_equation(tangent[a], tangent[b], jet.hessian[a][b], &hessian);
    }
  }
  if (!mfa_normal_solve(&hessian, h))
    return false;
  mfa_eigenvalues3((double[3][3]){{h[0], h[5], h[4]}, {h[5], h[1], h[3]}, {h[4], h[3], h[2]}},
                   eigenvalues);
  find->vanishes = true, find->index = 0;
  bool is_regular = true;
  for (int k = 0; k < 3; k++) {
    find->index += eigenvalues[k] < 0;
    is_regular &= fabs(eigenvalues[k]) > SINGULAR * mfa_max(-eigenvalues[0], eigenvalues[2]);
  }
  return is_regular;
}
