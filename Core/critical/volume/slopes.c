/* The slope's Bezier form comes from Taylor coefficients, and not from differences of the value's,
 * so that it is as accurate on a thin span as beside it. */
#include "critical/volume/search.h"

/* Row m has the Bezier coefficients of (t - 1/2)^m, which are its blossom at zeros and ones. */
static void find_powers(int degree, double powers[MFA_MAX_ORDER][MFA_MAX_ORDER]) {
  for (int i = 0; i <= degree; i++) {
    double symmetric[MFA_MAX_ORDER] = {1};
    for (int k = 0; k < degree; k++)
      for (int m = k + 1; m > 0; m--)
        symmetric[m] += (k < i ? 0.5 : -0.5) * symmetric[m - 1];
    for (int m = 0; m <= degree; m++)
      powers[m][i] = symmetric[m] / mfa_binomials[degree][m];
  }
}

bool mfa_slope_bases_create(const mfa_field *volume, mfa_slope_bases *bases) {
  double powers[MFA_MAX_ORDER][MFA_MAX_ORDER] = {{0}};
  find_powers(volume->degree, powers);
  for (int a = 0; a < 3; a++) {
    if (!MFA_NEW_ZEROED(bases->matrix[a], volume->bricks[a].count))
      return false;
    for (size_t b = 0; b < volume->bricks[a].count; b++)
      for (int k = 0; k <= volume->axis[a].degree; k++)
        for (int m = 1; m <= volume->axis[a].degree; m++)
          for (int i = 0; i <= volume->degree; i++)
            bases->matrix[a][b][k * MFA_CUBE_ROW + i] +=
                m * volume->bricks[a].basis[b].taylor[k * MFA_CUBE_ROW + m] * powers[m - 1][i];
  }
  return true;
}
