/* A field's or a volume's even samples as an image. */
#include "base/numeric.h"
#include "spline/field.h"

/* Relative. The first is rounding; the second allows for knots in single precision. */
#define RIGHT_ANGLE 1e-12
#define EVEN_SPANS 1e-4
/* Rounding alone must not make an upright image a turned one. */
#define UPRIGHT 1e-14

/* The end spans may differ, as they do in a dense fit and in a clipped block. */
bool mfa_field_suits_image(const mfa_field *field) {
  const int dimension = field->dimension;
  const mfa_spans *spans = field->spans;
  const double(*along)[3] = field->geometry.along;
  if (field->geometry.points)
    return false;
  for (int a = 0; a < dimension; a++) {
    const double *breaks = spans[a].breaks, *next = along[(a + 1) % dimension];
    if (fabs(mfa_dot3(along[a], next)) > RIGHT_ANGLE * mfa_norm3(along[a]) * mfa_norm3(next))
      return false;
    for (size_t k = 2; k + 1 < spans[a].count; k++)
      if (fabs((breaks[k + 1] - breaks[k]) / (breaks[2] - breaks[1]) - 1) > EVEN_SPANS)
        return false;
  }
  return true;
}

bool mfa_field_image_frame(const mfa_field *field, int ratio, double origin[3], double spacing[3],
                           double direction[9]) {
  const int dimension = field->dimension;
  const mfa_spans *spans = field->spans;
  const double(*along)[3] = field->geometry.along;
  if (field->geometry.points)
    return false;
  mfa_field_place(field, (double[]){field->domain[0], field->domain[2], field->domain[4]}, origin);
  double axis[3][3] = {{0}};
  for (int a = 0; a < dimension; a++) {
    const double length = mfa_norm3(along[a]);
    spacing[a] = length * mfa_spans_extent(&spans[a]) / ((double)spans[a].count * ratio);
    for (int k = 0; k < 3; k++)
      axis[a][k] = along[a][k] / length;
  }
  if (dimension == 2) {
    spacing[2] = 1;
    mfa_cross3(axis[0], axis[1], axis[2]);
  }
  for (int k = 0; k < 9; k++) {
    const double entry = axis[k % 3][k / 3];
    direction[k] = fabs(entry - round(entry)) < UPRIGHT ? round(entry) : entry;
  }
  return true;
}
