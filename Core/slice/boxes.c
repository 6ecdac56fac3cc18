/* Fits a straight volume only where a slice needs it. */
#include "slice/slice.h"

static mfa_status fit_box(const mfa_data *whole, const mfa_extent *box,
                          const mfa_fit_options *options, mfa_pool *pool, mfa_model **model,
                          mfa_error *error) {
  const mfa_layout *layout = &whole->layout;
  const size_t width = box->end[0] - box->first[0], height = box->end[1] - box->first[1],
               layers = box->end[2] - box->first[2];
  mfa_samples samples = mfa_samples_defaults();
  samples.count[0] = width, samples.count[1] = height, samples.w.count = layers;
  for (int a = 0; a < 3; a++)
    *(a < 2 ? &samples.at[a] : &samples.w.at) = layout->at[a] + box->first[a];
  samples.frame = *layout->frame, samples.w.along = layout->frame[3];
  samples.closure = MFA_CLOSE_NONE;
  double **values, *rounding;
  samples.field_count = whole->field_count;
  samples.values = (const double *const *)MFA_TAKE(pool, values, whole->field_count);
  samples.rounding = MFA_TAKE(pool, rounding, whole->field_count);
  for (size_t k = 0; values && rounding && k < whole->field_count &&
                     MFA_TAKE(pool, values[k], width * height * layers);
       k++) {
    rounding[k] = whole->fields[k].rounding;
    for (size_t row = 0; row < height * layers; row++) {
      const size_t first[3] = {box->first[0], box->first[1] + row % height,
                               box->first[2] + row / height};
      mfa_scalars_read(&whole->fields[k], mfa_join_index(first, layout->count), width,
                       values[k] + row * width);
    }
  }
  MFA_TRY(mfa_pool_status(pool, error));
  mfa_fit_options own = *options;
  own.detect_fill = false, own.missing_value_count = 0, own.allow_frame = true;
  return mfa_fit(&samples, &own, model, error);
}

mfa_status mfa_solid_create(const mfa_slicing *job, const mfa_fit_options *options,
                            double box[3][2], size_t margin, mfa_solid *solid, mfa_error *error) {
  const mfa_data *whole = &job->source->unfitted;
  *solid = (mfa_solid){job->source->fields, NULL, job->source->chosen.list.count};
  if (!whole->fields)
    return MFA_OK;
  if (!(solid->fields = MFA_NEW_ZEROED(solid->own, solid->count)))
    return MFA_NO_MEMORY(error);
  mfa_extent lines;
  for (int a = 0; a < 3; a++) {
    lines.first[a] = mfa_search(whole->layout.at[a], whole->layout.count[a] - 1, box[a][0]);
    lines.end[a] = mfa_search(whole->layout.at[a], whole->layout.count[a] - 1, box[a][1]) + 2;
  }
  lines = mfa_extent_widened(lines, margin, whole->layout.count);
  mfa_pool pool = {0};
  mfa_model *model = NULL;
  mfa_status status = fit_box(whole, &lines, options, &pool, &model, error);
  mfa_pool_free(&pool);
  for (size_t k = 0; status == MFA_OK && k < solid->count; k++) {
    const mfa_fit_report *report = mfa_model_report(model, k);
    solid->own[k].errors[0] = report->rms_error, solid->own[k].errors[1] = report->max_error;
    status = mfa_field_of_net(solid->own->spline, mfa_model_net(model, k), 3, &solid->own[k].spline,
                              error);
  }
  mfa_model_free(model);
  return status;
}

void mfa_solid_free(mfa_solid *solid) {
  for (size_t k = 0; solid->own && k < solid->count; k++)
    mfa_field_free(solid->own[k].spline);
  free(solid->own);
}
