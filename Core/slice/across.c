/* Holding one parameter of a tensor-product spline fixed leaves a spline in the other two. */
#include "fit/faithful/stages.h"
#include "slice/slice.h"

/* Of an entry of the slice, in the volume's array with these counts, on its first layer. */
static size_t entry_of(const size_t count[3], const int kept[2], size_t entry) {
  return entry % count[kept[0]] * mfa_stride(count, kept[0]) +
         entry / count[kept[0]] * mfa_stride(count, kept[1]);
}

static bool take_basis(const mfa_field *field, const int kept[2], int axis, double at,
                       mfa_model *model) {
  for (size_t a = 0; a < 2; a++) {
    const mfa_axis *from = &field->axis[kept[a]];
    if (!(model->knots[a] =
              mfa_duplicate(from->knots, from->count + (size_t)from->degree + 1, sizeof(double))))
      return false;
    model->axis[a] = (mfa_axis){from->degree, from->count, model->knots[a]};
    memcpy(model->domain + 2 * a, field->domain + 2 * (size_t)kept[a], 2 * sizeof(double));
    model->clipped |= model->domain[2 * a] != from->knots[0] ||
                      model->domain[2 * a + 1] != from->knots[from->count];
  }
  mfa_layout plane = {0};
  double corner[3] = {0};
  corner[axis] = at;
  for (size_t c = 0; c < 3; c++) {
    plane.frame[0][c] = field->geometry.origin[c];
    for (size_t a = 0; a < 3; a++)
      plane.frame[0][c] += (corner[a] - field->geometry.start[a]) * field->geometry.along[a][c];
    plane.frame[1][c] = field->geometry.along[kept[0]][c],
    plane.frame[2][c] = field->geometry.along[kept[1]][c];
  }
  if (!MFA_NEW(model->points, 3 * mfa_model_size(model)))
    return false;
  mfa_place_on_frame(&plane, model);
  return true;
}

static bool take_mask(const mfa_mask *mask, const int kept[2], int axis, double at,
                      mfa_model *model, mfa_model_field *to) {
  for (int a = 0; a < 2; a++)
    if (!model->mask_at[a] &&
        !(model->mask_at[a] = mfa_duplicate(
              mask->at[kept[a]], model->mask_count[a] = mask->count[kept[a]], sizeof(double))))
      return false;
  const size_t size = model->mask_count[0] * model->mask_count[1];
  const uint8_t *layer =
      mask->valid + mfa_mask_nearest(mask, axis, at) * mfa_stride(mask->count, axis);
  if (!MFA_NEW(to->mask, size))
    return false;
  for (size_t n = 0; n < size; n++)
    to->mask[n] = layer[entry_of(mask->count, kept, n)];
  return true;
}

/* The sum is one of differences, so that a plateau stays exactly level. */
static bool take_field(const mfa_named_field *from, const int kept[2], int axis, double at,
                       mfa_model *model, mfa_model_field *to) {
  const mfa_field *field = from->spline;
  const size_t count[3] = {field->axis[0].count, field->axis[1].count, field->axis[2].count};
  const size_t first = mfa_axis_first(&field->axis[axis], at), step = mfa_stride(count, axis);
  double weights[1][MFA_MAX_ORDER];
  mfa_axis_basis(&field->axis[axis], first, at, 1, weights);
  size_t heaviest = 0;
  for (size_t k = 1; k <= (size_t)field->axis[axis].degree; k++)
    heaviest = weights[0][k] > weights[0][heaviest] ? k : heaviest;
  if (!MFA_NEW(to->values, mfa_model_size(model)))
    return false;
  for (size_t n = 0; n < mfa_model_size(model); n++) {
    const double *column = field->values + first * step + entry_of(count, kept, n);
    double sum = 0;
    for (size_t k = 0; k <= (size_t)field->axis[axis].degree; k++)
      sum += weights[0][k] * (column[k * step] - column[heaviest * step]);
    to->values[n] = column[heaviest * step] + sum;
  }
  to->net.local_rounding = field->local_rounding, to->net.sample_rounding = field->sample_rounding;
  to->report =
      (mfa_fit_report){from->errors[0], from->errors[1], .known = isnan(from->errors[0]) ? 0U : 1U};
  return !field->mask.valid || take_mask(&field->mask, kept, axis, at, model, to);
}

mfa_status mfa_slice_across(const mfa_slicing *job, const mfa_straight *volume, int axis, double at,
                            mfa_model **model) {
  const int kept[2] = {axis == 0, 1 + (axis < 2)};
  double slab[3][2];
  memcpy(slab, volume->domain, sizeof slab);
  slab[axis][0] = slab[axis][1] = at;
  mfa_solid solid;
  mfa_status status = mfa_solid_create(job, &job->options, slab,
                                       mfa_faithful_reach(mfa_degree_along(&job->options, axis)),
                                       &solid, job->error);
  bool ok = status == MFA_OK && (*model = mfa_model_create(solid.count)) &&
            take_basis(solid.fields->spline, kept, axis, at, *model);
  for (size_t k = 0; ok && k < solid.count; k++)
    ok = take_field(&solid.fields[k], kept, axis, at, *model, &(*model)->fields[k]);
  mfa_solid_free(&solid);
  if (ok)
    mfa_model_finish(*model);
  return ok || status != MFA_OK ? status : MFA_NO_MEMORY(job->error);
}
