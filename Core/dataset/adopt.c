/* Checks a caller's data set and makes a block of it. Nothing later need doubt its counts or its
 * ids, except that an array may have the wrong number of tuples, which matters only if it is used.
 */
#include "dataset/cells.h"

/* The bits of vtkGhostType. */
enum { DUPLICATE_POINT = 1, HIDDEN_POINT = 2 };
enum { DUPLICATE_CELL = 1, REFINED_CELL = 8, HIDDEN_CELL = 32 };

static mfa_status complete_array(const mfa_block *block, mfa_array *array, mfa_error *error) {
  const char *name = array->name ? array->name : "points";
  if ((unsigned)array->on > MFA_ON_WHOLE || mfa_value_size(array) == 0)
    return MFA_FAIL(error, MFA_INVALID, "the array '%s' has an unknown type or association", name);
  const size_t samples = array->on == MFA_ON_WHOLE ? 0 : mfa_count_of(block, array->on);
  array->components += array->components == 0;
  array->count = array->count ? array->count : array->data ? samples : 0;
  if (!array->data && array->count > 0)
    return MFA_FAIL(error, MFA_INVALID, "the data of the array '%s' is null", name);
  if (array->component_stride == 0)
    array->component_stride = (ptrdiff_t)mfa_value_size(array);
  if (array->stride[1] == 0 && array->stride[2] == 0) {
    array->stride[0] = array->stride[0] ? array->stride[0] : (ptrdiff_t)mfa_tuple_size(array);
    return MFA_OK;
  }
  if (!mfa_is_grid(block) || array->count != samples)
    return MFA_FAIL(error, MFA_INVALID, "the array '%s' has a grid's strides, but not its size",
                    name);
  for (size_t a = 0; a < 2; a++)
    array->shape[a] = mfa_count_along(block->data.count, array->on, a);
  return MFA_OK;
}

static bool are_below(const int64_t *ids, size_t count, size_t end) {
  bool below = ids || count == 0;
  for (size_t k = 0; below && k < count; k++)
    below = (uint64_t)ids[k] < end;
  return below;
}

static mfa_status check_cells(const mfa_dataset *data, mfa_error *error) {
  const mfa_polylines *lines = &data->lines;
  bool sound = lines->count == 0 || (lines->offsets && lines->offsets[0] == 0);
  for (size_t k = 0; sound && k < lines->count; k++)
    sound = lines->offsets[k] <= lines->offsets[k + 1];
  if (!sound)
    return MFA_FAIL(error, MFA_INVALID, "the offsets of the lines must start at 0 and never fall");
  const size_t points = data->points.count;
  if (data->vertex_count > points ||
      !are_below(data->triangles, 3 * data->triangle_count, points) ||
      !are_below(lines->ids, lines->count ? (size_t)lines->offsets[lines->count] : 0, points))
    return MFA_FAIL(error, MFA_INVALID, "a cell has a point id out of range");
  if (data->triangle_cells &&
      !are_below(data->triangle_cells, data->triangle_count, data->cell_count))
    return MFA_FAIL(error, MFA_INVALID, "a triangle belongs to a cell that is out of range");
  return MFA_OK;
}

static mfa_status adopt_points(mfa_block *block, mfa_error *error) {
  mfa_dataset *data = &block->data;
  double size = 1;
  for (size_t a = 0; mfa_is_grid(block) && a < 3; a++)
    size *= (double)(data->count[a] += data->count[a] == 0);
  if (size > 0x1p48)
    return MFA_FAIL(error, MFA_INVALID, "the grid has more points than any memory holds");
  for (size_t a = 0; a < 3; a++)
    if (data->coordinates[a])
      data->coordinates[a] =
          mfa_pool_copy(&block->pool, data->coordinates[a], data->count[a], sizeof(double));
  data->points.name = NULL;
  data->points.component_names = NULL;
  data->points.components = data->points.components ? data->points.components : 3;
  MFA_TRY(complete_array(block, &data->points, error));
  if (data->points.components != 3 || data->points.text_width)
    return MFA_FAIL(error, MFA_INVALID, "each point needs three numbers");
  if (data->points.data && data->points.count != mfa_count_of(block, MFA_ON_POINTS))
    return MFA_FAIL(error, MFA_INVALID, "the grid's points do not fit its dimensions");
  return mfa_is_grid(block) ? MFA_OK : check_cells(data, error);
}

static void raise_flag(mfa_block *block, mfa_association on, size_t id, unsigned flag) {
  if (flag && !block->pool.failed && mfa_add_flags(block, on))
    block->flags[on][id] |= (uint8_t)flag;
}

/* Returns whether the array is one of VTK's own, which are no fields. */
static bool take_as_flags(mfa_block *block, const mfa_array *array) {
  const bool ghosts = strcmp(array->name, "vtkGhostType") == 0,
             valid = strcmp(array->name, "vtkValidPointMask") == 0;
  if (array->on == MFA_ON_WHOLE || !(ghosts || valid))
    return array->on != MFA_ON_WHOLE && strncmp(array->name, "vtkOriginal", 11) == 0;
  const size_t count =
      array->text_width ? 0 : mfa_min_size(array->count, mfa_count_of(block, array->on));
  const bool on_cells = array->on == MFA_ON_CELLS;
  for (size_t k = 0; ghosts && mfa_value_size(array) == 1 && k < count; k++) {
    const unsigned bits = *(const uint8_t *)mfa_address(array, k, 0);
    if (bits & (on_cells ? HIDDEN_CELL : HIDDEN_POINT))
      raise_flag(block, array->on, k, MFA_MASKED);
    if (bits & (on_cells ? DUPLICATE_CELL | REFINED_CELL : DUPLICATE_POINT))
      raise_flag(block, array->on, k, on_cells ? MFA_GHOST : MFA_DUPLICATE);
  }
  for (size_t k = 0; valid && !on_cells && k < count; k++)
    raise_flag(block, array->on, k, mfa_value(array, k, 0) == 0 ? MFA_MASKED : 0);
  return true;
}

static void find_ghost_points(mfa_block *block) {
  if (!mfa_has_flag(block, MFA_ON_CELLS, MFA_GHOST) || !mfa_add_flags(block, MFA_ON_POINTS))
    return;
  uint8_t *flags = block->flags[MFA_ON_POINTS];
  for (size_t k = 0, count = mfa_count_of(block, MFA_ON_POINTS); k < count; k++)
    flags[k] |= MFA_GHOST;
  for (mfa_element e = mfa_elements_of(block); mfa_next_element(block, &e);)
    for (size_t m = 0; !(block->flags[MFA_ON_CELLS][e.cell] & MFA_GHOST) && m < e.corners; m++)
      flags[e.point[m]] &= (uint8_t)~MFA_GHOST;
}

static mfa_status adopt(mfa_block *block, const mfa_dataset *given, mfa_error *error) {
  block->data = *given;
  block->data.arrays = NULL;
  block->data.array_count = 0;
  block->data.array_size = sizeof(mfa_array);
  block->data.mask[0] = block->data.mask[1] = NULL;
  MFA_TRY(mfa_block_check(block, error));
  MFA_TRY(adopt_points(block, error));
  if (given->array_count > 0 && (!given->arrays || given->array_size == 0))
    return MFA_FAIL(error, MFA_INVALID, "the list of arrays is null, or their size is 0");
  bool is_marked = false;
  for (size_t k = 0; k < given->array_count; k++) {
    mfa_array array = {0};
    memcpy(&array, mfa_array_at(given, k), mfa_min_size(given->array_size, sizeof array));
    if (!array.name)
      return MFA_FAIL(error, MFA_INVALID, "array %zu has no name", k);
    if (strcmp(array.name, MFA_NET_MARK) == 0) {
      is_marked = true;
      continue;
    }
    MFA_TRY(complete_array(block, &array, error));
    if (!take_as_flags(block, &array))
      mfa_add_borrowed(block, &array);
  }
  if (is_marked && !mfa_find_array(&block->data, MFA_ON_WHOLE, "MFADegree"))
    return MFA_FAIL(error, MFA_INVALID, "%s", MFA_WAS_A_NET);
  for (mfa_association on = MFA_ON_POINTS; on <= MFA_ON_CELLS; on++)
    for (size_t k = 0, count = given->mask[on] ? mfa_count_of(block, on) : 0; k < count; k++)
      raise_flag(block, on, k, given->mask[on][k] ? MFA_MASKED : 0);
  find_ghost_points(block);
  return MFA_OK;
}

mfa_block *mfa_block_adopt(const mfa_dataset *given) {
  mfa_block *block = mfa_block_create();
  mfa_dataset theirs = mfa_dataset_defaults();
  mfa_error error;
  if (!block)
    return NULL;
  if (mfa_adopt(&theirs, sizeof theirs, given, "data set", &error) != MFA_OK ||
      adopt(block, &theirs, &error) != MFA_OK) {
    block->data = mfa_dataset_defaults();
    block->arrays.count = 0;
    block->flags[0] = block->flags[1] = NULL;
    block->data.fault = mfa_pool_text(&block->pool, "%s", error.message);
  }
  block->data.id = theirs.id;
  block->data.name = theirs.name ? mfa_pool_text(&block->pool, "%s", theirs.name) : NULL;
  return mfa_block_or_null(block);
}
