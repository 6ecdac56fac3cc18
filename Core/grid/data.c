#include "grid/data.h"

#include "base/array.h"
#include "base/numeric.h"
#include "grid/packing.h"

#include <string.h>

static mfa_status open_field(const mfa_samples *samples, const mfa_layout *layout, size_t field,
                             mfa_scalars *scalars, mfa_error *error) {
  const mfa_numbers numbers =
      samples->arrays ? samples->arrays[field] : (mfa_numbers){.data = samples->values[field]};
  if (!numbers.data)
    return MFA_FAIL(error, MFA_INVALID, "the values of field %zu are null", field);
  scalars->hidden = samples->hidden;
  scalars->rounding = samples->rounding             ? samples->rounding[field]
                      : numbers.type == MFA_FLOAT32 ? FLT_EPSILON / 2
                                                    : 0;
  return mfa_reader_open(&numbers, layout->count, &scalars->reader, error);
}

mfa_status mfa_data_create(const mfa_samples *samples, const mfa_fit_options *options,
                           const mfa_subgrid *whole, mfa_data *data, mfa_error *error) {
  if (samples->field_count == 0 || !(samples->values || samples->arrays))
    return MFA_FAIL(error, MFA_INVALID, "there is no field to fit");
  MFA_TRY(mfa_layout_create(samples, options, &data->layout, error));
  if (whole)
    data->layout.whole = *whole;
  if (!MFA_NEW_ZEROED(data->fields, samples->field_count + 1))
    return MFA_NO_MEMORY(error);
  data->field_count = samples->field_count;
  for (size_t k = 0; k < samples->field_count; k++) {
    mfa_scalars *field = &data->fields[k];
    MFA_TRY(open_field(samples, &data->layout, k, field, error));
    if (!mfa_scalars_scan(options, data->layout.whole.halo, field))
      return MFA_NO_MEMORY(error);
    if (options->detect_fill && !field->lacks_any && isnan(field->report.suspect_value))
      field->report.suspect_value =
          mfa_find_packed_fill(&field->reader, data->layout.count, field->low, field->high);
  }
  return MFA_OK;
}

bool mfa_data_expand(mfa_data *data) {
  bool ok = true;
  for (size_t k = 0; ok && k < data->field_count; k++)
    ok = mfa_scalars_expand(&data->fields[k]);
  return ok;
}

bool mfa_data_derive(const mfa_data *from, const size_t count[3], mfa_data *data) {
  mfa_layout *layout = &data->layout;
  *layout = (mfa_layout){.total = count[0] * count[1] * count[2],
                         .count = {count[0], count[1], count[2]}};
  memcpy(layout->frame, from->layout.frame, sizeof layout->frame);
  if (!MFA_NEW(layout->at[0], count[0]) || !MFA_NEW(layout->at[1], count[1]) ||
      !MFA_NEW_ZEROED(layout->at[2], count[2]) || !MFA_NEW_ZEROED(data->fields, from->field_count))
    return false;
  data->field_count = from->field_count;
  for (size_t k = 0; k < data->field_count; k++) {
    data->fields[k].rounding = from->fields[k].rounding;
    if (!MFA_NEW(data->fields[k].copy, layout->total))
      return false;
  }
  return true;
}

bool mfa_data_scan(mfa_data *data) {
  for (size_t k = 0; k < data->field_count; k++)
    if (!mfa_scalars_of_doubles(data->fields[k].copy, data->layout.total, data->layout.whole.halo,
                                &data->fields[k]))
      return false;
  return true;
}

void mfa_data_free(mfa_data *data) {
  for (size_t k = 0; k < data->field_count; k++)
    mfa_scalars_free(&data->fields[k]);
  free(data->fields);
  mfa_layout_free(&data->layout);
}

mfa_scalars mfa_data_coordinate(const mfa_data *data, size_t c) {
  mfa_scalars scalars = {0};
  /* Coordinates are all finite, so nothing is allocated. */
  (void)mfa_scalars_of_doubles(data->layout.coordinates[c], data->layout.total, NULL, &scalars);
  return scalars;
}
