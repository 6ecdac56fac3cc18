/* A field's even samples as an image. */
#include "base/numeric.h"
#include "model/field.h"

/* Relative. The first is rounding; the second allows for knots in single precision. */
#define RIGHT_ANGLE 1e-12
#define EVEN_SPANS 1e-4
/* Rounding alone must not make an upright image a turned one. */
#define UPRIGHT 1e-14

/* The end spans may differ, as they do in a dense fit and in a clipped block. */
bool mfa_field_suits_image(const mfa_field *field) {
  const double(*along)[3] = field->geometry.along;
  if (field->geometry.points ||
      fabs(mfa_dot3(along[0], along[1])) > RIGHT_ANGLE * mfa_norm3(along[0]) * mfa_norm3(along[1]))
    return false;
  for (int a = 0; a < 2; a++) {
    const double *breaks = field->spans[a].breaks;
    for (size_t k = 2; k + 1 < field->spans[a].count; k++)
      if (fabs((breaks[k + 1] - breaks[k]) / (breaks[2] - breaks[1]) - 1) > EVEN_SPANS)
        return false;
  }
  return true;
}

bool mfa_field_image_frame(const mfa_field *field, int ratio, double origin[3], double spacing[3],
                           double direction[9]) {
  if (field->geometry.points)
    return false;
  double axis[3][3];
  for (int a = 0; a < 2; a++) {
    const mfa_spans *spans = &field->spans[a];
    const double length = mfa_norm3(field->geometry.along[a]);
    spacing[a] =
        length * (spans->breaks[spans->count] - spans->breaks[0]) / ((double)spans->count * ratio);
    for (int k = 0; k < 3; k++)
      axis[a][k] = field->geometry.along[a][k] / length;
  }
  spacing[2] = 1;
  for (int k = 0; k < 3; k++)
    axis[2][k] =
        axis[0][(k + 1) % 3] * axis[1][(k + 2) % 3] - axis[0][(k + 2) % 3] * axis[1][(k + 1) % 3];
  for (int k = 0; k < 9; k++) {
    const double entry = axis[k % 3][k / 3];
    direction[k] = fabs(entry - round(entry)) < UPRIGHT ? round(entry) : entry;
  }
  mfa_field_position(field, field->spans[0].breaks[0], field->spans[1].breaks[0], origin);
  return true;
}
