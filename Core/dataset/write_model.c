/* Describes a model as a data set. */
#include "dataset/model_format.h"
#include "spline/model.h"
#include "spline/net.h"

static void write_basis(const mfa_model *model, mfa_block *block) {
  const mfa_net *net = &model->fields[0].net;
  const size_t dimension = (size_t)mfa_net_dimension(net), size = mfa_model_size(model);
  const mfa_axis *axis = model->axis;
  mfa_add_numbers(block, "MFADegree", MFA_INT32,
                  (double[]){axis[0].degree, axis[1].degree, axis[2].degree}, dimension);
  for (size_t a = 0; a < 3; a++) {
    block->data.count[a] = axis[a].count;
    if (a < dimension)
      mfa_add_numbers(block, MFA_KNOT_NAMES[a], MFA_FLOAT64, model->knots[a],
                      mfa_net_along(net, (int)a).knot_count);
  }
  double *points = mfa_add_points(block, MFA_FLOAT64, size);
  if (points)
    memcpy(points, net->points, 3 * size * sizeof *points);
  if (model->clipped)
    mfa_add_numbers(block, "MFADomain", MFA_FLOAT64, model->domain, 2 * dimension);
  double periodic[3], poles[6];
  bool has_seams = false, has_poles = false;
  for (size_t k = 0; k < 2 * dimension; k++) {
    const mfa_net_axis along = mfa_net_along(net, (int)k / 2);
    periodic[k / 2] = along.periodic;
    poles[k] = !along.pole[k % 2] ? 0 : dimension == 3 ? 1 + net->around_poles : 1;
    has_seams |= along.periodic, has_poles |= along.pole[k % 2];
  }
  if (has_seams)
    mfa_add_numbers(block, "MFAPeriodic", MFA_INT32, periodic, dimension);
  if (has_poles)
    mfa_add_numbers(block, "MFAPoles", MFA_INT32, poles, 2 * dimension);
  mfa_add_numbers(block, "MFAFormat", MFA_INT32,
                  &(double){MFA_FIRST_FORMAT + has_seams + (dimension == 3)}, 1);
}

/* Control values reach further than their field, so the array also gives the field's range. */
static mfa_status write_values(mfa_net net, const char *name, bool is_first, mfa_block *block,
                               mfa_error *error) {
  double *values = mfa_add_array(block, MFA_ON_POINTS, name, MFA_FLOAT64, 1,
                                 is_first ? MFA_ROLE_SCALARS : 0),
         *range;
  if (!values || !MFA_TAKE(&block->pool, range, 2))
    return MFA_NO_MEMORY(error);
  mfa_array *array = &block->arrays.at[block->arrays.count - 1];
  memcpy(values, net.values, array->count * sizeof *values);
  mfa_field *field;
  net.points = NULL;
  MFA_TRY(mfa_field_of_net(NULL, &net, 0, &field, error));
  array->range = mfa_field_range(field, range) ? range : NULL;
  mfa_field_free(field);
  return MFA_OK;
}

/* Adds a list of the names of the block's arrays on the points, or on the whole. */
static void write_names(const char *name, mfa_association on, mfa_block *block) {
  const size_t before = block->arrays.count;
  mfa_array like = {name, MFA_ON_WHOLE, .components = 1};
  for (size_t k = 0; k < before; k++)
    if (block->arrays.at[k].on == on) {
      like.text_width = mfa_max_size(like.text_width, strlen(block->arrays.at[k].name) + 1);
      like.count++;
    }
  const mfa_array *names = mfa_add_like(block, &like, like.count);
  for (size_t k = 0, n = 0; names && k < before; k++)
    if (block->arrays.at[k].on == on)
      strncpy((char *)mfa_address(names, n++, 0), block->arrays.at[k].name, like.text_width);
}

static void write_records(const mfa_model *model, mfa_block *block) {
  const size_t count = model->field_count;
  bool fitted = false;
  double *magnitudes = mfa_add_whole(block, "MFAChecksum", MFA_FLOAT64, count);
  double *sums = mfa_add_whole(block, "MFASums", MFA_FLOAT64, MFA_WEIGHTED_SUMS * count);
  for (size_t k = 0; magnitudes && sums && k < count; k++) {
    const mfa_checksums own = mfa_checksums_of(model->fields[k].values, mfa_model_size(model));
    magnitudes[k] = own.mean_magnitude;
    memcpy(sums + MFA_WEIGHTED_SUMS * k, own.sums, sizeof own.sums);
    fitted |= model->fields[k].report.known + model->fields[k].report.missing > 0;
  }
  const char *const names[] = {MFA_FIT_ERROR_NAMES[0], MFA_FIT_ERROR_NAMES[1], "MFASampleRounding",
                               "MFALocalRounding"};
  const bool wanted[] = {fitted, fitted, fitted, model->fields[0].net.local_rounding};
  for (size_t n = 0; n < sizeof names / sizeof *names; n++) {
    double *values = wanted[n] ? mfa_add_whole(block, names[n], MFA_FLOAT64, count) : NULL;
    for (size_t k = 0; values && k < count; k++) {
      const mfa_model_field *field = &model->fields[k];
      values[k] = (double[]){field->report.rms_error, field->report.max_error,
                             field->net.sample_rounding, 1}[n];
    }
  }
}

static void write_mask(const mfa_net *net, size_t field, mfa_block *block) {
  size_t size = 1;
  for (int a = 0; a < 3; a++)
    size *= mfa_net_along(net, a).mask_count;
  uint8_t *mask =
      mfa_add_whole(block, mfa_pool_text(&block->pool, "MFAMask%zu", field), MFA_UINT8, size);
  if (mask)
    memcpy(mask, net->mask, size);
  for (int a = 0; a < mfa_net_dimension(net); a++)
    if (!mfa_find_array(&block->data, MFA_ON_WHOLE, MFA_MASK_LINE_NAMES[a]))
      mfa_add_numbers(block, MFA_MASK_LINE_NAMES[a], MFA_FLOAT64, mfa_net_along(net, a).mask_at,
                      mfa_net_along(net, a).mask_count);
}

mfa_status mfa_write_model(const mfa_model *model, const char *const *names, mfa_block *block,
                           mfa_error *error) {
  write_basis(model, block);
  for (size_t k = 0; k < model->field_count; k++)
    MFA_TRY(write_values(model->fields[k].net, names[k], k == 0, block, error));
  write_names("MFAFields", MFA_ON_POINTS, block);
  write_records(model, block);
  for (size_t k = 0; k < model->field_count; k++)
    if (model->fields[k].mask)
      write_mask(&model->fields[k].net, k, block);
  uint8_t *mark = model->axis[2].degree > 0
                      ? mfa_add_plain(block, MFA_ON_CELLS, MFA_NET_MARK, MFA_UINT8)
                      : NULL;
  if (mark)
    memset(mark, 1, mfa_count_of(block, MFA_ON_CELLS));
  write_names("MFAContents", MFA_ON_WHOLE, block);
  return mfa_pool_status(&block->pool, error);
}
