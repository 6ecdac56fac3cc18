#include "domain/flatten.h"

#include "dataset/model_format.h"

/* The axis that has two points, if the others have more; otherwise 3. */
static size_t thin_axis(const mfa_block *block) {
  const size_t *count = block->data.count;
  for (size_t a = 0; a < 3; a++)
    if (count[a] == 2 && count[(a + 1) % 3] > 2 && count[(a + 2) % 3] > 2)
      return a;
  return 3;
}

bool mfa_is_thin(const mfa_block *block) { return thin_axis(block) < 3 && !mfa_is_model(block); }

mfa_status mfa_has_distinct_layers(const mfa_block *thin, const mfa_chosen *fields,
                                   const mfa_fit_options *options, bool *distinct,
                                   mfa_error *error) {
  *distinct = false;
  if (fields->list.at[0].array->on == MFA_ON_CELLS)
    return MFA_OK;
  mfa_sampling sampling = {0};
  mfa_status status = mfa_take_samples(thin, fields, options, &sampling, error);
  if (status == MFA_OK)
    status = mfa_layers_differ(&sampling.samples, options, distinct, error);
  mfa_sampling_free(&sampling);
  return status;
}

/* The id in the first layer of a point of the surface. That in the second is `step` more. */
static size_t below(size_t id, size_t step) {
  return id / step * 2 * step + id % step; /* NOLINT(clang-analyzer-core.*): no count is 0 */
}

/* A missing value is kept as it is, so that the fit still knows it for one. */
static bool take_means(const mfa_array *to, const mfa_array *from, size_t step,
                       const mfa_fit_options *options) {
  for (size_t k = 0; k < to->count; k++)
    mfa_copy_tuples(to, k, from, below(k, step), 1);
  if (from->text_width || from->is_label)
    return true;
  double *values = mfa_allocate(from->count, sizeof *values);
  uint8_t *known = mfa_allocate(from->count, sizeof *known);
  bool ok = values && known;
  for (size_t c = 0; ok && c < from->components; c++) {
    mfa_read_doubles(from, (int)c, values);
    ok = mfa_find_known(values, from->count, options, known, NULL) == MFA_OK;
    for (size_t k = 0; ok && k < to->count; k++) {
      const size_t low = below(k, step), high = low + step;
      if (known[low] && values[low] != values[high])
        mfa_store(to, k, c, known[high] ? values[low] / 2 + values[high] / 2 : values[high]);
    }
  }
  free(values);
  free(known);
  return ok;
}

static void move_to_middle(const mfa_block *thin, size_t axis, size_t step, mfa_block *flat) {
  mfa_dataset *data = &flat->data;
  const size_t count = mfa_count_of(flat, MFA_ON_POINTS);
  if (!mfa_is_straight(thin)) {
    double *points = mfa_add_points(flat, MFA_FLOAT64, count);
    for (size_t k = 0; points && k < 3 * count; k++)
      points[k] = (mfa_value(&thin->data.points, below(k / 3, step), k % 3) +
                   mfa_value(&thin->data.points, below(k / 3, step) + step, k % 3)) /
                  2;
  } else if (data->coordinates[axis]) {
    const double middle = (data->coordinates[axis][0] + data->coordinates[axis][1]) / 2;
    data->coordinates[axis] = mfa_pool_copy(&flat->pool, &middle, 1, sizeof middle);
  } else {
    for (size_t c = 0; c < 3; c++)
      data->origin[c] += data->direction[3 * c + axis] * data->spacing[axis] / 2;
  }
}

mfa_block *mfa_flatten(const mfa_block *thin, const mfa_fit_options *options) {
  mfa_block *flat = mfa_block_create();
  if (!flat)
    return NULL;
  const size_t axis = thin_axis(thin), step = mfa_stride(thin->data.count, (int)axis);
  mfa_copy_frame(flat, thin);
  flat->data.count[axis] = 1;
  move_to_middle(thin, axis, step, flat);
  const size_t count = mfa_count_of(flat, MFA_ON_POINTS);
  for (size_t k = 0; k < thin->arrays.count; k++) {
    const mfa_array *from = &thin->arrays.at[k], *to;
    if (from->on != MFA_ON_POINTS)
      mfa_add_borrowed(flat, from);
    else if (from->count == 2 * count && (to = mfa_add_like(flat, from, count)))
      flat->pool.failed |= !take_means(to, from, step, options);
  }
  flat->flags[MFA_ON_CELLS] = thin->flags[MFA_ON_CELLS];
  const uint8_t *theirs = thin->flags[MFA_ON_POINTS];
  uint8_t *flags = theirs ? mfa_add_flags(flat, MFA_ON_POINTS) : NULL;
  for (size_t k = 0; flags && k < count; k++)
    flags[k] = theirs[below(k, step)] | theirs[below(k, step) + step];
  return mfa_block_or_null(flat);
}
