#include "dataset/cells.h"

void mfa_squeeze(const mfa_block *grid, size_t count[3]) {
  count[0] = count[1] = count[2] = 1;
  for (size_t a = 0, axes = 0; a < 3; a++)
    if (grid->data.count[a] > 1)
      count[axes++] = grid->data.count[a];
}

int mfa_dimension_of(const mfa_block *block) {
  const size_t *count = block->data.count;
  return mfa_is_grid(block) ? (count[0] > 1) + (count[1] > 1) + (count[2] > 1) : 2;
}

bool mfa_is_turned(const mfa_block *grid) {
  bool turned = false;
  for (size_t k = 0; k < 9; k++)
    turned |= grid->data.direction[k] != (k % 4 == 0);
  return turned;
}

void mfa_point_at(const mfa_block *block, size_t id, double xyz[3]) {
  const mfa_dataset *data = &block->data;
  if (!mfa_is_straight(block)) {
    for (size_t c = 0; c < 3; c++)
      xyz[c] = mfa_value(&data->points, id, c);
    return;
  }
  size_t index[3];
  mfa_split_index(id, data->count, index);
  const double at[3] = {mfa_line_at(block, 0, index[0]), mfa_line_at(block, 1, index[1]),
                        mfa_line_at(block, 2, index[2])};
  for (size_t c = 0; c < 3; c++)
    xyz[c] = data->origin[c] + mfa_dot3(data->direction + 3 * c, at);
}

mfa_bounding_box mfa_bounds_of(const mfa_block *block) {
  mfa_bounding_box box = MFA_NO_BOUNDS;
  const size_t *size = block->data.count;
  const bool straight = mfa_is_straight(block);
  for (size_t k = 0, count = straight ? 8 : block->data.points.count; k < count; k++) {
    const size_t corner[3] = {k & 1 ? size[0] - 1 : 0, k & 2 ? size[1] - 1 : 0,
                              k & 4 ? size[2] - 1 : 0};
    double xyz[3];
    mfa_point_at(block, straight ? mfa_join_index(corner, size) : k, xyz);
    mfa_bounds_add(&box, xyz, xyz);
  }
  return box;
}

mfa_element mfa_elements_of(const mfa_block *block) {
  mfa_element element = {SIZE_MAX, block->data.triangle_count, .corners = 3};
  if (mfa_is_grid(block)) {
    element.count = mfa_count_of(block, MFA_ON_CELLS);
    element.corners = (size_t)1 << mfa_dimension_of(block);
    mfa_squeeze(block, element.size);
  }
  return element;
}

void mfa_seek_element(const mfa_block *block, size_t number, mfa_element *e) {
  const mfa_dataset *data = &block->data;
  e->number = e->cell = number;
  if (!mfa_is_grid(block)) {
    e->cell = data->triangle_cells ? (size_t)data->triangle_cells[number]
                                   : data->vertex_count + data->lines.count + number;
    for (size_t m = 0; m < 3; m++)
      e->point[m] = (size_t)data->triangles[3 * number + m];
    return;
  }
  const size_t cells[3] = {mfa_count_along(e->size, MFA_ON_CELLS, 0),
                           mfa_count_along(e->size, MFA_ON_CELLS, 1), 1};
  size_t index[3];
  mfa_split_index(number, cells, index);
  const size_t first = mfa_join_index(index, e->size);
  for (size_t m = 0; m < e->corners; m++)
    e->point[m] = first + (m & 1) + ((m >> 1 & 1) + (m >> 2) * e->size[1]) * e->size[0];
}

bool mfa_has_flag(const mfa_block *block, mfa_association on, unsigned flag) {
  unsigned all = 0;
  for (size_t k = 0, count = block->flags[on] ? mfa_count_of(block, on) : 0; k < count; k++)
    all |= block->flags[on][k];
  return all & flag;
}

/* Sets 1 for each cell that has a masked point. */
static void find_touched(const mfa_block *block, uint8_t *touched) {
  const uint8_t *flags = block->flags[MFA_ON_POINTS];
  for (mfa_element e = mfa_elements_of(block); flags && mfa_next_element(block, &e);)
    for (size_t m = 0; m < e.corners; m++)
      touched[e.cell] |= flags[e.point[m]] & MFA_MASKED;
}

uint8_t *mfa_find_hidden(const mfa_block *block, mfa_association on, size_t room, mfa_pool *pool) {
  const bool has_cells = mfa_has_flag(block, MFA_ON_CELLS, MFA_MASKED);
  const size_t count = mfa_count_of(block, on);
  uint8_t *hidden, *touched;
  if ((!has_cells && !mfa_has_flag(block, MFA_ON_POINTS, MFA_MASKED)) ||
      !MFA_TAKE_ZEROED(pool, hidden, mfa_max_size(room, count)))
    return NULL;
  for (size_t k = 0; block->flags[on] && k < count; k++)
    hidden[k] = block->flags[on][k] & MFA_MASKED;
  if (on == MFA_ON_CELLS)
    find_touched(block, hidden);
  if (on == MFA_ON_CELLS || !has_cells)
    return hidden;
  if (!MFA_NEW_ZEROED(touched, mfa_count_of(block, MFA_ON_CELLS))) {
    pool->failed = true;
    return NULL;
  }
  find_touched(block, touched);
  for (mfa_element e = mfa_elements_of(block); mfa_next_element(block, &e);)
    if (block->flags[MFA_ON_CELLS][e.cell] & MFA_MASKED && !touched[e.cell])
      for (size_t m = 0; m < e.corners; m++)
        hidden[e.point[m]] = 1;
  free(touched);
  return hidden;
}
