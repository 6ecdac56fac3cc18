/* Hands curves and points to other programs. The input is what any product has made, or any other
 * blocks of polylines and single points. Both calls are collective. */
#pragma once

#include "dataset/block.h"
#include "mfa/session.h"
#include "parallel/halo.h"

typedef struct mfa_export {
  mfa_block *const *blocks;
  size_t count;
  size_t first_cell; /* the number of those on earlier ranks */
  mfa_halo *halo;
  mfa_error *error;
} mfa_export;

/* The point ids of one cell. A vertex has no list, and is the point with its own number. */
typedef struct mfa_run_of_ids {
  const int64_t *ids;
  size_t count, vertex;
} mfa_run_of_ids;

static inline size_t mfa_cell_total(const mfa_block *block) {
  return block->data.vertex_count + block->data.lines.count;
}

static inline mfa_run_of_ids mfa_cell_ids(const mfa_block *block, size_t cell) {
  if (cell < block->data.vertex_count)
    return (mfa_run_of_ids){NULL, 1, cell};
  const int64_t *offset = block->data.lines.offsets + (cell - block->data.vertex_count);
  return (mfa_run_of_ids){block->data.lines.ids + offset[0], (size_t)(offset[1] - offset[0]), 0};
}

static inline size_t mfa_id_at(mfa_run_of_ids run, size_t k) {
  return run.ids ? (size_t)run.ids[k] : run.vertex;
}

/* Whether it has a tuple for each of the block's points, or for each of its cells. */
static inline bool mfa_is_on(const mfa_block *block, const mfa_array *array, mfa_association on) {
  return array->on == on && array->count == mfa_count_of(block, on);
}

/* table.c: a row for each point of each cell, in their order. The rows are the table's points. */
mfa_status mfa_make_table(const mfa_export *job, mfa_block *table);
/* geojson.c: the first rank writes the file. */
mfa_status mfa_write_geojson(const mfa_export *job, mfa_coordinates coordinates, const char *path);
