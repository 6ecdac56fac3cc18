#include "fit/data.h"

#include "base/array.h"
#include "base/numeric.h"

#include <string.h>

static const mfa_fit_options AS_THEY_ARE = {0};

mfa_status mfa_data_create(const mfa_samples *samples, const mfa_fit_options *options,
                           const mfa_setting *whole, mfa_data *data, mfa_error *error) {
  MFA_TRY(mfa_layout_create(samples, options, &data->layout, error));
  if (whole)
    data->layout.whole = *whole;
  const double *heights = data->layout.heights;
  if (!MFA_NEW_ZEROED(data->surveys, samples->field_count + 1))
    return MFA_NO_MEMORY(error);
  data->field_count = samples->field_count + (heights != NULL);
  if (heights && !mfa_survey_take(heights, data->layout.total, &AS_THEY_ARE, NULL,
                                  &data->surveys[samples->field_count]))
    return MFA_NO_MEMORY(error);
  for (size_t k = 0; k < samples->field_count; k++) {
    data->surveys[k].rounding = samples->rounding ? samples->rounding[k] : 0;
    if (!mfa_survey_take(samples->values[k], data->layout.total, options, data->layout.whole.crew,
                         &data->surveys[k]))
      return MFA_NO_MEMORY(error);
  }
  return MFA_OK;
}

bool mfa_data_derive(const mfa_data *from, const size_t count[3], mfa_data *data) {
  mfa_layout *layout = &data->layout;
  *layout = (mfa_layout){.total = count[0] * count[1] * count[2],
                         .count = {count[0], count[1], count[2]}};
  memcpy(layout->frame, from->layout.frame, sizeof layout->frame);
  if (!MFA_NEW(layout->at[0], count[0]) || !MFA_NEW(layout->at[1], count[1]) ||
      !MFA_NEW_ZEROED(layout->at[2], count[2]) || !MFA_NEW_ZEROED(data->surveys, from->field_count))
    return false;
  data->field_count = from->field_count;
  for (size_t k = 0; k < data->field_count; k++) {
    data->surveys[k].rounding = from->surveys[k].rounding;
    if (!MFA_NEW(data->surveys[k].copy, layout->total))
      return false;
  }
  return true;
}

bool mfa_data_survey(mfa_data *data) {
  for (size_t k = 0; k < data->field_count; k++)
    if (!mfa_survey_take(data->surveys[k].copy, data->layout.total, &AS_THEY_ARE,
                         data->layout.whole.crew, &data->surveys[k]))
      return false;
  return true;
}

void mfa_data_free(mfa_data *data) {
  for (size_t k = 0; k < data->field_count; k++) {
    free(data->surveys[k].known);
    free(data->surveys[k].copy);
  }
  free(data->surveys);
  mfa_layout_free(&data->layout);
}

mfa_survey mfa_data_coordinate(const mfa_data *data, size_t c) {
  mfa_survey survey = {0};
  /* Coordinates are all finite, so nothing is allocated. */
  (void)mfa_survey_take(data->layout.coordinates[c], data->layout.total, &AS_THEY_ARE, NULL,
                        &survey);
  return survey;
}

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
