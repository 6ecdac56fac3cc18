/* Samples fields on a grid, for Contour and TTK and for pictures. */
#include "dataset/model_format.h"
#include "grid/layout.h"
#include "output/output.h"

mfa_status mfa_count_grid(const mfa_writing *w, int ratio, size_t numbers, size_t count[3]) {
  const mfa_field *field = w->fields[0]->spline;
  if (ratio < 1 || ratio > MFA_MAX_STEPS_PER_SPAN)
    return MFA_FAIL(w->error, MFA_INVALID, "SamplingRatio is %d; it must be from 1 to %d", ratio,
                    MFA_MAX_STEPS_PER_SPAN);
  double points = 1;
  for (int a = 0; a < 3; a++) {
    count[a] = a < field->dimension ? mfa_field_spans(field, a, NULL) * (size_t)ratio + 1 : 1;
    points *= (double)count[a];
  }
  const size_t limit = mfa_min_size(MFA_MAX_POINTS, w->memory / sizeof(double) / (numbers + 3));
  if (points > (double)limit)
    return MFA_FAIL(
        w->error, MFA_TOO_LARGE,
        "a grid of %s points is past the limit of %zu that memory sets; lower SamplingRatio",
        mfa_describe_counts(count, field->dimension).text, limit);
  return MFA_OK;
}

mfa_status mfa_lay_out_grid(const mfa_writing *w, int ratio, bool straight, size_t numbers,
                            mfa_sample_buffers *buffers) {
  const mfa_field *field = w->fields[0]->spline;
  mfa_dataset *data = &w->block->data;
  MFA_TRY(mfa_count_grid(w, ratio, numbers, data->count));
  buffers->evenly = straight;
  if (straight &&
      !mfa_field_image_frame(field, ratio, data->origin, data->spacing, data->direction))
    return MFA_FAIL_AS(w->error, MFA_UNSUPPORTED, MFA_CODE_GRID_HAS_BECOME_CURVED,
                       "the model's geometry is curved, but the output was made an image");
  buffers->points = straight ? NULL
                             : mfa_add_points(w->block, MFA_FLOAT64,
                                              data->count[0] * data->count[1] * data->count[2]);
  return mfa_pool_status(&w->block->pool, w->error);
}

void mfa_hide_unknown(mfa_block *grid, const double *const *fields, size_t count) {
  enum { HIDDEN_POINT = 2 }; /* in VTK's flags */
  const size_t points = mfa_count_of(grid, MFA_ON_POINTS);
  uint8_t *flags = NULL;
  for (size_t k = 0; k < points && !grid->pool.failed; k++) {
    size_t unknown = 0;
    while (unknown < count && isnan(fields[unknown][k]))
      unknown++;
    if (unknown == count && !flags &&
        (flags = mfa_add_plain(grid, MFA_ON_POINTS, "vtkGhostType", MFA_UINT8)))
      memset(flags, 0, points);
    if (unknown == count && flags)
      flags[k] = HIDDEN_POINT;
  }
}

static double *add_derived(mfa_block *grid, const char *field, const char *suffix, size_t width) {
  return mfa_add_array(grid, MFA_ON_POINTS, mfa_pool_text(&grid->pool, "%s_%s", field, suffix),
                       MFA_FLOAT64, width, 0);
}

mfa_status mfa_write_samples(const mfa_writing *w, const mfa_request *request) {
  const mfa_named_field *fields = w->source->fields;
  const size_t count = w->source->chosen.list.count;
  mfa_block *grid = w->block;
  mfa_sample_buffers out = mfa_sample_buffers_defaults();
  out.metric = mfa_source_metric(w->source, request->metric);
  const bool straight = request->grid == MFA_GRID_AUTOMATIC ? mfa_field_suits_image(fields->spline)
                                                            : request->grid == MFA_GRID_STRAIGHT;
  MFA_TRY(mfa_lay_out_grid(
      w, request->sampling_ratio, straight,
      count * (1 + 3U * request->gradient + request->squared_gradient_magnitude), &out));
  const double **values = NULL;
  bool fitted = false;
  MFA_TAKE(&grid->pool, values, count);
  for (size_t k = 0; values && k < count; k++) {
    const char *name = fields[k].name;
    values[k] = out.values =
        mfa_add_array(grid, MFA_ON_POINTS, name, MFA_FLOAT64, 1, k ? 0 : MFA_ROLE_SCALARS);
    out.gradients = request->gradient ? add_derived(grid, name, "Gradient", 3) : NULL;
    out.squared_gradients = request->squared_gradient_magnitude
                                ? add_derived(grid, name, "SquaredGradientMagnitude", 1)
                                : NULL;
    MFA_TRY(mfa_pool_status(&grid->pool, w->error));
    MFA_TRY(
        mfa_field_sample(fields[k].spline, request->sampling_ratio, &out, w->runtime, w->error));
    out.points = NULL;
    fitted |= !isnan(fields[k].errors[1]);
  }
  for (size_t n = 0; fitted && n < 2; n++) {
    double *errors = mfa_add_whole(grid, MFA_FIT_ERROR_NAMES[n], MFA_FLOAT64, count);
    for (size_t k = 0; errors && k < count; k++)
      errors[k] = fields[k].errors[n];
  }
  mfa_hide_unknown(grid, values, count);
  if (w->source->is_on_sphere)
    mfa_lower_to_map(grid, w->source->map);
  return mfa_pool_status(&grid->pool, w->error);
}
