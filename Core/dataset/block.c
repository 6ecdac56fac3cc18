#include "dataset/block.h"

mfa_block *mfa_block_create(void) {
  mfa_block *block = mfa_allocate_zeroed(1, sizeof *block);
  if (block)
    block->data = mfa_dataset_defaults();
  return block;
}

void mfa_block_free(mfa_block *block) {
  if (!block)
    return;
  mfa_block_free(block->coarser);
  mfa_pool_free(&block->pool);
  free(block->arrays.at);
  free(block);
}

mfa_block *mfa_block_or_null(mfa_block *block) {
  if (!block || !block->pool.failed)
    return block;
  mfa_block_free(block);
  return NULL;
}

mfa_status mfa_block_check(const mfa_block *block, mfa_error *error) {
  const char *fault = block ? block->data.fault : NULL;
  return fault ? MFA_FAIL_AS(error, MFA_INVALID,
                             strcmp(fault, MFA_WAS_A_NET) ? MFA_CODE_NONE : MFA_CODE_NOT_A_NET,
                             "%s", fault)
               : MFA_OK;
}

size_t mfa_count_of(const mfa_block *block, mfa_association on) {
  const mfa_dataset *data = &block->data;
  if (mfa_is_grid(block))
    return mfa_count_along(data->count, on, 0) * mfa_count_along(data->count, on, 1) *
           mfa_count_along(data->count, on, 2);
  return on == MFA_ON_POINTS    ? data->points.count
         : data->triangle_cells ? data->cell_count
                                : data->vertex_count + data->lines.count + data->triangle_count;
}

const mfa_array *mfa_array_at(const mfa_dataset *data, size_t index) {
  return index < data->array_count
             ? (const mfa_array *)((const char *)data->arrays + index * data->array_size)
             : NULL;
}

const mfa_array *mfa_find_array(const mfa_dataset *data, mfa_association on, const char *name) {
  for (size_t k = 0; k < data->array_count; k++) {
    const mfa_array *array = mfa_array_at(data, k);
    if (array->on == on && array->name && strcmp(array->name, name) == 0)
      return array;
  }
  return NULL;
}

void *mfa_block_take(mfa_block *block, size_t count, size_t item_size) {
  return mfa_pool_keep(&block->pool, mfa_allocate_output(count, item_size));
}

mfa_array *mfa_add_borrowed(mfa_block *block, const mfa_array *array) {
  mfa_pool *pool = &block->pool;
  mfa_array own = *array;
  own.name = mfa_pool_text(pool, "%s", own.name);
  while (!pool->failed && mfa_find_array(&block->data, own.on, own.name))
    own.name = mfa_pool_text(pool, "%s_2", own.name);
  const char **names = NULL;
  if (own.component_names && MFA_TAKE_ZEROED(pool, names, own.components))
    for (size_t c = 0; c < own.components; c++)
      if (own.component_names[c])
        names[c] = mfa_pool_text(pool, "%s", own.component_names[c]);
  own.component_names = names;
  own.range = NULL;
  pool->failed = pool->failed || !MFA_PUSH(block->arrays, own);
  block->data.arrays = block->arrays.at;
  block->data.array_count = block->arrays.count;
  return pool->failed ? NULL : &block->arrays.at[block->arrays.count - 1];
}

static mfa_array with_memory(mfa_block *block, mfa_array array, size_t count) {
  array = mfa_without_gaps(array, count);
  array.data = mfa_block_take(block, count, mfa_tuple_size(&array));
  return array;
}

mfa_array *mfa_add_like(mfa_block *block, const mfa_array *like, size_t count) {
  const mfa_array array = with_memory(block, *like, count);
  return mfa_add_borrowed(block, &array);
}

void *mfa_add_array(mfa_block *block, mfa_association on, const char *name, mfa_number_type type,
                    size_t components, unsigned roles) {
  const mfa_array like = {name, on, type, .components = components, .roles = roles};
  const mfa_array *array = mfa_add_like(block, &like, mfa_count_of(block, on));
  return array ? (void *)array->data : NULL;
}

void *mfa_add_whole(mfa_block *block, const char *name, mfa_number_type type, size_t count) {
  const mfa_array *array =
      mfa_add_like(block, &(mfa_array){name, MFA_ON_WHOLE, type, .components = 1}, count);
  return array ? (void *)array->data : NULL;
}

void mfa_add_numbers(mfa_block *block, const char *name, mfa_number_type type, const double *values,
                     size_t count) {
  if (mfa_add_whole(block, name, type, count))
    for (size_t k = 0; k < count; k++)
      mfa_store(&block->arrays.at[block->arrays.count - 1], k, 0, values[k]);
}

void mfa_copy_whole_arrays(mfa_block *to, const mfa_block *from, bool (*leave_out)(const char *)) {
  for (size_t k = 0; k < from->arrays.count; k++) {
    const mfa_array *array = &from->arrays.at[k], *copy;
    if (array->on == MFA_ON_WHOLE && !(leave_out && leave_out(array->name)) &&
        !mfa_find_array(&to->data, MFA_ON_WHOLE, array->name) &&
        (copy = mfa_add_like(to, array, array->count)))
      mfa_copy_tuples(copy, 0, array, 0, array->count);
  }
}

void *mfa_add_points(mfa_block *block, mfa_number_type type, size_t count) {
  block->data.points =
      with_memory(block, (mfa_array){"Points", .type = type, .components = 3}, count);
  return (void *)block->data.points.data;
}

uint8_t *mfa_add_flags(mfa_block *block, mfa_association on) {
  if (!block->flags[on])
    MFA_TAKE_ZEROED(&block->pool, block->flags[on], mfa_count_of(block, on));
  return block->flags[on];
}

void mfa_copy_frame(mfa_block *to, const mfa_block *from) {
  mfa_dataset *ours = &to->data;
  const mfa_dataset *theirs = &from->data;
  for (size_t a = 0; a < 3; a++) {
    ours->count[a] = theirs->count[a];
    ours->first[a] = theirs->first[a];
    ours->coordinates[a] = theirs->coordinates[a];
    ours->origin[a] = theirs->origin[a];
    ours->spacing[a] = theirs->spacing[a];
  }
  memcpy(ours->direction, theirs->direction, sizeof ours->direction);
}
