/* These are the steps that every fit takes once it has chosen a model's spans. */
#include "base/numeric.h"
#include "fit/shared/solve.h"

mfa_status mfa_check_spans(const size_t spans[3], int dimension, mfa_error *error) {
  double all = 1, most = 0;
  for (int a = 0; a < dimension; a++)
    all *= (double)spans[a], most = mfa_max(most, (double)spans[a]);
  if (most > MFA_MAX_SPANS_PER_AXIS || all > MFA_MAX_SPANS)
    return MFA_FAIL(
        error, MFA_TOO_LARGE, "%s spans are past the limits of %d along an axis and %d in all",
        mfa_describe_counts(spans, dimension).text, MFA_MAX_SPANS_PER_AXIS, MFA_MAX_SPANS);
  return MFA_OK;
}

void mfa_place_on_frame(const mfa_layout *layout, mfa_model *model) {
  const double(*frame)[3] = layout->frame;
  const size_t width = model->axis[0].count, height = model->axis[1].count;
  /* The first row holds the Greville abscissae until it is itself written, last of all. */
  for (size_t i = 0; i < width; i++)
    model->points[3 * i] = mfa_axis_greville(&model->axis[0], i);
  for (size_t row = height * model->axis[2].count; row-- > 0;) {
    const double v = mfa_axis_greville(&model->axis[1], row % height);
    const double w = mfa_axis_greville(&model->axis[2], row / height);
    double *point = model->points + 3 * row * width, across[3];
    for (int c = 0; c < 3; c++)
      across[c] = v * frame[2][c] + w * frame[3][c];
    for (size_t i = 0; i < width; i++) {
      const double u = model->points[3 * i];
      for (int c = 0; c < 3; c++)
        *point++ = frame[0][c] + (u * frame[1][c] + across[c]);
    }
  }
}
