#include "dataset/pack.h"

/* The pointers in a packed struct only tell whether what they point to follows it. */
typedef struct header {
  mfa_dataset data;
  bool has_flags[2];
} header;

/* Packs the tuples of the points or the cells that lie in a box of a grid, or else all. */
static bool pack_array(const mfa_block *block, const mfa_array *from, const mfa_extent *box,
                       mfa_parcel *parcel) {
  size_t whole[3] = {from->count, 1, 1}, part[3] = {from->count, 1, 1}, first[3] = {0};
  for (size_t a = 0; box && from->on != MFA_ON_WHOLE && a < 3; a++) {
    whole[a] = mfa_count_along(block->data.count, from->on, a);
    first[a] = box->first[a];
    part[a] = box->end[a] - first[a] - (block->data.count[a] - whole[a]);
  }
  mfa_array to = mfa_without_gaps(*from, part[0] * part[1] * part[2]);
  bool ok = mfa_parcel_add(parcel, &to, sizeof to) && mfa_parcel_add_text(parcel, to.name);
  for (size_t c = 0; to.component_names && c < to.components; c++)
    ok = ok && mfa_parcel_add_text(parcel, to.component_names[c]);
  ok = ok && (to.data = mfa_parcel_extend(parcel, to.count * mfa_tuple_size(&to)));
  for (size_t row = 0; ok && row < part[1] * part[2]; row++) {
    const size_t start[3] = {first[0], first[1] + row % part[1], first[2] + row / part[1]};
    mfa_copy_tuples(&to, row * part[0], from, mfa_join_index(start, whole), part[0]);
  }
  return ok;
}

static mfa_array unpack_array(char **cursor, mfa_pool *pool) {
  mfa_array array = *(const mfa_array *)mfa_parcel_next(cursor, sizeof array);
  array.name = mfa_parcel_next_text(cursor);
  const char **names = NULL;
  if (array.component_names)
    MFA_TAKE(pool, names, array.components);
  for (size_t c = 0; array.component_names && c < array.components; c++) {
    const char *name = mfa_parcel_next_text(cursor);
    if (names)
      names[c] = *name ? name : NULL;
  }
  array.component_names = names;
  array.data = mfa_parcel_next(cursor, array.count * mfa_tuple_size(&array));
  return array;
}

static bool is_complete(const mfa_block *block, const mfa_array *array) {
  return array->on == MFA_ON_WHOLE || array->count == mfa_count_of(block, array->on);
}

bool mfa_pack(const mfa_block *block, const mfa_extent *box, bool arrays, mfa_parcel *parcel) {
  const mfa_dataset *data = &block->data;
  header head = {*data, {arrays && block->flags[0], arrays && block->flags[1]}};
  head.data.array_count = 0;
  for (size_t k = 0; arrays && k < block->arrays.count; k++)
    head.data.array_count += is_complete(block, &block->arrays.at[k]);
  for (size_t a = 0; box && a < 3; a++) {
    head.data.first[a] += (int64_t)box->first[a];
    head.data.count[a] = box->end[a] - box->first[a];
  }
  bool ok = mfa_parcel_add(parcel, &head, sizeof head) && mfa_parcel_add_text(parcel, data->fault);
  for (size_t a = 0; a < 3; a++)
    ok = ok && (!data->coordinates[a] ||
                mfa_parcel_add(parcel, data->coordinates[a] + (box ? box->first[a] : 0),
                               head.data.count[a] * sizeof(double)));
  const size_t ids = data->triangle_count * sizeof(int64_t);
  ok = ok && (!data->points.data || pack_array(block, &data->points, box, parcel)) &&
       mfa_parcel_add(parcel, data->triangles, 3 * ids) &&
       mfa_parcel_add(parcel, data->triangle_cells, data->triangle_cells ? ids : 0);
  for (mfa_association on = MFA_ON_POINTS; on <= MFA_ON_CELLS; on++) {
    const mfa_array flags =
        mfa_without_gaps((mfa_array){NULL, on, MFA_UINT8, block->flags[on], .components = 1},
                         mfa_count_of(block, on));
    ok = ok && (!head.has_flags[on] || pack_array(block, &flags, box, parcel));
  }
  for (size_t k = 0; arrays && k < block->arrays.count; k++)
    ok = ok && (!is_complete(block, &block->arrays.at[k]) ||
                pack_array(block, &block->arrays.at[k], box, parcel));
  return ok;
}

mfa_block *mfa_unpack(char **cursor) {
  mfa_block *block = mfa_block_create();
  if (!block)
    return NULL;
  const header *head = mfa_parcel_next(cursor, sizeof *head);
  mfa_dataset *data = &block->data;
  *data = head->data;
  const char *fault = mfa_parcel_next_text(cursor);
  data->fault = data->fault ? fault : NULL;
  data->name = NULL;
  data->lines.offsets = data->lines.ids = NULL;
  data->array_count = 0;
  for (size_t a = 0; a < 3; a++)
    if (data->coordinates[a])
      data->coordinates[a] = mfa_parcel_next(cursor, data->count[a] * sizeof(double));
  if (data->points.data)
    data->points = unpack_array(cursor, &block->pool);
  data->triangles = mfa_parcel_next(cursor, 3 * data->triangle_count * sizeof(int64_t));
  if (data->triangle_cells)
    data->triangle_cells = mfa_parcel_next(cursor, data->triangle_count * sizeof(int64_t));
  for (size_t on = 0; on < 2; on++)
    if (head->has_flags[on])
      block->flags[on] = (uint8_t *)unpack_array(cursor, &block->pool).data;
  for (size_t k = 0; k < head->data.array_count; k++) {
    const mfa_array array = unpack_array(cursor, &block->pool);
    mfa_add_borrowed(block, &array);
  }
  return mfa_block_or_null(block);
}
