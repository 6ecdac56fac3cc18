#include "dataset/samples.h"

static mfa_status place_grid(const mfa_block *block, mfa_association on, mfa_sampling *s,
                             mfa_error *error) {
  const mfa_dataset *data = &block->data;
  mfa_grid grid = mfa_grid_defaults();
  grid.on_cells = on == MFA_ON_CELLS;
  grid.missing = s->missing;
  if (mfa_is_turned(block))
    grid.origin = data->origin, grid.direction = data->direction;
  if (mfa_is_straight(block))
    memcpy(grid.count, data->count, sizeof grid.count);
  else
    mfa_squeeze(block, grid.count);
  for (size_t a = 0; a < 3; a++) {
    double *lines;
    if (!mfa_is_straight(block)) {
      grid.points[a] = mfa_component_of(&data->points, a);
      continue;
    }
    if (!(grid.coordinates[a] = MFA_TAKE(&s->pool, lines, grid.count[a])))
      return MFA_NO_MEMORY(error);
    for (size_t k = 0; k < grid.count[a]; k++)
      lines[k] = (grid.origin ? 0 : data->origin[a]) + mfa_line_at(block, a, k);
  }
  MFA_TRY(mfa_grid_place(&grid, &s->positions, error));
  s->samples = *s->positions->samples;
  return MFA_OK;
}

/* The centre of a cell is the mean of its distinct corners. A cell without triangles has no part in
 * the fit, and is put at a corner of the mesh. */
static void find_centres(const mfa_block *mesh, const double *corners, size_t *last_cell,
                         double *centres) {
  const size_t cells = mfa_count_of(mesh, MFA_ON_CELLS);
  for (size_t k = 0; k < 3 * cells; k++)
    centres[k] = corners[3 * (size_t)mesh->data.triangles[0] + k % 3];
  double sum[3] = {0}, count = 0;
  size_t cell = SIZE_MAX;
  for (mfa_element e = mfa_elements_of(mesh); mfa_next_element(mesh, &e); cell = e.cell) {
    if (e.cell != cell)
      sum[0] = sum[1] = sum[2] = count = 0;
    for (size_t m = 0; m < 3; m++) {
      if (last_cell[e.point[m]] == e.cell + 1)
        continue;
      last_cell[e.point[m]] = e.cell + 1;
      count++;
      for (size_t c = 0; c < 3; c++)
        centres[3 * e.cell + c] = (sum[c] += corners[3 * e.point[m] + c]) / count;
    }
  }
}

/* For data on cells, their centres come first, and the corners follow as samples without values. */
static mfa_status place_mesh(const mfa_block *mesh, mfa_association on, mfa_sampling *s,
                             mfa_error *error) {
  const mfa_dataset *data = &mesh->data;
  if (data->triangle_count == 0)
    return MFA_FAIL_AS(error, MFA_INVALID, MFA_CODE_NO_CELLS,
                       "the input has no 2D cells, so its domain is unknown");
  const size_t cells = on == MFA_ON_CELLS ? mfa_count_of(mesh, on) : 0;
  mfa_samples *samples = &s->samples;
  *samples = mfa_samples_defaults();
  samples->count[0] = cells + data->points.count, samples->count[1] = 1;
  samples->triangle_count = data->triangle_count;
  samples->triangles = data->triangles;
  if (on == MFA_ON_POINTS) {
    samples->points = mfa_doubles_of(&data->points, MFA_ALL_COMPONENTS, &s->pool);
    return mfa_pool_status(&s->pool, error);
  }
  double *points;
  int64_t *triangles, *owners;
  size_t *last_cell;
  samples->points = MFA_TAKE(&s->pool, points, 3 * samples->count[0]);
  samples->triangles = MFA_TAKE(&s->pool, triangles, 3 * data->triangle_count);
  samples->triangle_samples = MFA_TAKE(&s->pool, owners, data->triangle_count);
  if (!points || !triangles || !owners || !MFA_NEW_ZEROED(last_cell, data->points.count))
    return MFA_NO_MEMORY(error);
  mfa_read_doubles(&data->points, MFA_ALL_COMPONENTS, points + 3 * cells);
  find_centres(mesh, points + 3 * cells, last_cell, points);
  free(last_cell);
  for (mfa_element e = mfa_elements_of(mesh); mfa_next_element(mesh, &e);) {
    owners[e.number] = (int64_t)e.cell;
    for (size_t m = 0; m < 3; m++)
      triangles[3 * e.number + m] = (int64_t)(cells + e.point[m]);
  }
  return MFA_OK;
}

mfa_status mfa_place_samples(const mfa_block *block, mfa_association on, mfa_sampling *s,
                             mfa_error *error) {
  MFA_TRY((mfa_is_grid(block) ? place_grid : place_mesh)(block, on, s, error));
  s->size = s->samples.count[0] * s->samples.count[1] * mfa_max_size(s->samples.w.count, 1);
  return MFA_OK;
}

/* A vector with a missing component has no magnitude, though its fill value is hidden in it. */
static mfa_status hide_incomplete(const mfa_array *vector, const mfa_fit_options *options,
                                  double *magnitudes, mfa_error *error) {
  double *component = mfa_allocate(vector->count, sizeof *component);
  uint8_t *known = mfa_allocate(vector->count, sizeof *known);
  mfa_status status = component && known ? MFA_OK : MFA_NO_MEMORY(error);
  for (size_t c = 0; status == MFA_OK && c < vector->components; c++) {
    mfa_read_doubles(vector, (int)c, component);
    status = mfa_find_known(component, vector->count, options, known, error);
    for (size_t k = 0; status == MFA_OK && k < vector->count; k++)
      magnitudes[k] = known[k] ? magnitudes[k] : NAN;
  }
  free(component);
  free(known);
  return status;
}

/* Unless `size` is 0 or the array's own, the values are copied, and NaN makes up the rest. */
static mfa_status read_values(const mfa_block *block, const mfa_scalar *scalar, size_t size,
                              const mfa_fit_options *options, mfa_pool *pool, mfa_numbers *numbers,
                              mfa_error *error) {
  const mfa_array *array = scalar->array;
  if (array->count != mfa_count_of(block, array->on))
    return MFA_FAIL(error, MFA_INVALID, "the array '%s' does not have one value for each sample",
                    scalar->name);
  if (scalar->component != MFA_MAGNITUDE && array->count >= size) {
    *numbers = mfa_component_of(array, (size_t)scalar->component);
    if (size > 0 || (numbers->stride[1] == 0 && numbers->stride[2] == 0))
      return MFA_OK;
  }
  double *values;
  if (!MFA_TAKE(pool, values, mfa_max_size(size, array->count)))
    return MFA_NO_MEMORY(error);
  mfa_read_doubles(array, scalar->component, values);
  for (size_t k = array->count; k < size; k++)
    values[k] = NAN;
  *numbers = (mfa_numbers){.data = values, .type = MFA_FLOAT64};
  return scalar->component == MFA_MAGNITUDE ? hide_incomplete(array, options, values, error)
                                            : MFA_OK;
}

static mfa_status hide(const mfa_block *block, mfa_association on, mfa_sampling *s,
                       mfa_error *error) {
  uint8_t *hidden = mfa_find_hidden(block, on, s->size, &s->pool);
  const uint8_t *broken = s->positions ? s->positions->broken : NULL;
  if (broken && !hidden)
    MFA_TAKE_ZEROED(&s->pool, hidden, s->size);
  for (size_t k = 0; broken && hidden && k < s->size; k++) {
    s->broken += broken[k] && !hidden[k] && !(s->missing && s->missing[k]);
    hidden[k] |= broken[k];
  }
  s->samples.hidden = hidden;
  return mfa_pool_status(&s->pool, error);
}

/* Finds the samples that none of the fields has. */
static mfa_status find_missing(const mfa_block *block, const mfa_chosen *fields,
                               const mfa_fit_options *options, mfa_sampling *s, mfa_error *error) {
  const mfa_association on = fields->list.at[0].array->on;
  const size_t count = mfa_count_of(block, on);
  const uint8_t *hidden = mfa_find_hidden(block, on, 0, &s->pool);
  uint8_t *known;
  double *values;
  if (!MFA_TAKE(&s->pool, s->missing, count) || !MFA_TAKE(&s->pool, known, count) ||
      !MFA_TAKE(&s->pool, values, count))
    return MFA_NO_MEMORY(error);
  memset(s->missing, 1, count);
  for (const mfa_scalar *f = fields->list.at; f < fields->list.at + fields->list.count; f++) {
    if (f->array->count != count)
      continue; /* which is an error later */
    mfa_read_doubles(f->array, f->component, values);
    MFA_TRY(mfa_find_known(values, count, options, known, error));
    for (size_t k = 0; k < count; k++)
      s->missing[k] &= !known[k] || (hidden && hidden[k]);
  }
  mfa_pool_drop(&s->pool, values);
  return MFA_OK;
}

/* Most grids are sound. Only if one is not is it worth asking whether the fault lies under land. */
static mfa_status place_known(const mfa_block *block, const mfa_chosen *fields,
                              const mfa_fit_options *options, mfa_sampling *s, mfa_error *error) {
  const mfa_association on = fields->list.at[0].array->on;
  mfa_error own = {0};
  if (mfa_place_samples(block, on, s, &own) == MFA_OK && !(s->positions && s->positions->broken))
    return MFA_OK;
  if (own.status != MFA_OK && own.code != MFA_CODE_TORN_GRID)
    return MFA_FAIL_AS(error, own.status, own.code, "%s", own.message);
  mfa_sampling_drop_positions(s);
  MFA_TRY(find_missing(block, fields, options, s, error));
  return mfa_place_samples(block, on, s, error);
}

mfa_status mfa_take_samples(const mfa_block *block, const mfa_chosen *fields,
                            const mfa_fit_options *options, mfa_sampling *s, mfa_error *error) {
  const mfa_scalar *first = fields->list.at;
  const mfa_association on = first->array->on;
  MFA_TRY(place_known(block, fields, options, s, error));
  MFA_TRY(hide(block, on, s, error));
  mfa_numbers *arrays;
  double *rounding;
  s->samples.field_count = fields->list.count;
  if (!(s->samples.arrays = MFA_TAKE(&s->pool, arrays, fields->list.count)) ||
      !(s->samples.rounding = MFA_TAKE(&s->pool, rounding, fields->list.count)))
    return MFA_NO_MEMORY(error);
  for (size_t k = 0; k < fields->list.count; k++) {
    mfa_scalar scalar = first[k];
    if (scalar.array->on != on)
      return MFA_FAIL_AS(error, MFA_INVALID, MFA_CODE_POINTS_AND_CELLS,
                         "one of '%s' and '%s' is on points and the other on cells", first->name,
                         scalar.name);
    scalar.array = mfa_find_array(&block->data, on, scalar.array->name); /* on this level */
    if (!scalar.array || scalar.array->text_width ||
        scalar.array->components != first[k].array->components)
      return MFA_FAIL(error, MFA_INVALID, "not all of them have the array '%s'", scalar.name);
    MFA_TRY(read_values(block, &scalar, s->size, options, &s->pool, &arrays[k], error));
    rounding[k] = scalar.array->type == MFA_FLOAT32 ? FLT_EPSILON / 2 : 0;
  }
  if (!block->coarser)
    return MFA_OK;
  if (!MFA_NEW_ZEROED(s->coarser, 1))
    return MFA_NO_MEMORY(error);
  s->samples.coarser = &s->coarser->samples;
  return mfa_take_samples(block->coarser, fields, options, s->coarser, error);
}

void mfa_sampling_drop_positions(mfa_sampling *sampling) {
  for (; sampling; sampling = sampling->coarser) {
    mfa_positions_free(sampling->positions);
    sampling->positions = NULL;
  }
}

void mfa_sampling_free(mfa_sampling *sampling) {
  mfa_sampling_drop_positions(sampling);
  if (sampling->coarser)
    mfa_sampling_free(sampling->coarser);
  free(sampling->coarser);
  mfa_pool_free(&sampling->pool);
  *sampling = (mfa_sampling){0};
}

mfa_status mfa_known_range(const mfa_block *block, const mfa_scalar *scalar, double range[2],
                           mfa_error *error) {
  const mfa_fit_options options = mfa_fit_defaults();
  mfa_pool pool = {0};
  mfa_numbers numbers;
  mfa_fit_report report = {0};
  const uint8_t *hidden = mfa_find_hidden(block, scalar->array->on, 0, &pool);
  mfa_status status = pool.failed ? MFA_NO_MEMORY(error)
                                  : read_values(block, scalar, 0, &options, &pool, &numbers, error);
  if (status == MFA_OK)
    status = mfa_survey_numbers(&numbers, scalar->array->count, hidden, &options, &report, error);
  if (report.known > 0)
    range[0] = mfa_min(range[0], report.low), range[1] = mfa_max(range[1], report.high);
  mfa_pool_free(&pool);
  return status;
}
