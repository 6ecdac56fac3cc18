/* A block is a data set as the core holds it: a checked copy of the caller's description, or one
 * that the core has made. This header makes blocks, and gives them arrays. */
#pragma once

#include "dataset/values.h"

/* The flags of a point or a cell. */
enum {
  MFA_MASKED = 1,    /* it has no samples */
  MFA_DUPLICATE = 2, /* another block owns this point, though it is on one of our cells */
  MFA_GHOST = 4      /* another block owns this cell, or all the cells at this point */
};

typedef struct mfa_block {
  mfa_dataset data; /* first, so that a caller's pointer to a part is a pointer to its block */
  MFA_ARRAY(mfa_array) arrays; /* those of the data; adding one may move them */
  mfa_pool pool;
  uint8_t *flags[2]; /* on points and on cells, in place of the masks; null if all are 0 */
  bool is_joined;    /* it was made of several blocks, and every rank has all of it */
  bool in_degrees;   /* its curves are measured on the sphere that x and y are the degrees of */
  struct mfa_block *coarser; /* the next of some nested grids, which it owns; or null */
} mfa_block;

/* A 3D model has a cell array of this name, since a slice drops the arrays of the whole. Any other
 * data set that has one has this fault. */
static const char MFA_NET_MARK[] = "MFAControlNet";
static const char MFA_WAS_A_NET[] = "the input is a cut or a copy of a 3D model's control net, and "
                                    "its values are control values, not samples";

/* An empty mesh. Null for want of memory. */
mfa_block *mfa_block_create(void);
/* Copies a description, but not its arrays' values. If it contradicts itself, the block is empty
 * and has a fault. Null for want of memory. */
mfa_block *mfa_block_adopt(const mfa_dataset *given);
void mfa_block_free(mfa_block *block);

/* Returns the block, unless its pool has failed. It is then freed. */
mfa_block *mfa_block_or_null(mfa_block *block);

/* MFA_INVALID if it has a fault. */
mfa_status mfa_block_check(const mfa_block *block, mfa_error *error);

static inline bool mfa_is_grid(const mfa_block *block) { return block->data.count[0] > 0; }
static inline bool mfa_is_straight(const mfa_block *block) {
  return mfa_is_grid(block) && !block->data.points.data;
}
static inline uint8_t mfa_flags_of(const mfa_block *block, mfa_association on, size_t id) {
  return block->flags[on] ? block->flags[on][id] : 0;
}

/* Of a grid's points or cells along an axis. An axis with one point has one cell. */
static inline size_t mfa_count_along(const size_t points[3], mfa_association on, size_t axis) {
  return points[axis] - (on == MFA_ON_CELLS && points[axis] > 1);
}
/* Of its points or its cells. */
size_t mfa_count_of(const mfa_block *block, mfa_association on);

/* The memory of one of a block's own arrays, or null. */
static inline void *mfa_array_data(const mfa_block *block, mfa_association on, const char *name) {
  const mfa_array *array = mfa_find_array(&block->data, on, name);
  return array ? (void *)array->data : NULL;
}

/* The functions below return null for want of memory, which the block's pool remembers. */

/* Memory that the caller of a session may take over. */
void *mfa_block_take(mfa_block *block, size_t count, size_t item_size);
/* Adds an array with the description of another, and room for so many tuples. If the block has that
 * name already, this one is lengthened. */
mfa_array *mfa_add_like(mfa_block *block, const mfa_array *like, size_t count);
/* Adds one that refers to the other's values. */
mfa_array *mfa_add_borrowed(mfa_block *block, const mfa_array *array);
/* These return the new array's memory. The first has a tuple for each point or cell. */
void *mfa_add_array(mfa_block *block, mfa_association on, const char *name, mfa_number_type type,
                    size_t components, unsigned roles);
static inline void *mfa_add_plain(mfa_block *block, mfa_association on, const char *name,
                                  mfa_number_type type) {
  return mfa_add_array(block, on, name, type, 1, 0);
}
void *mfa_add_whole(mfa_block *block, const char *name, mfa_number_type type, size_t count);
/* An array of the whole, converted from doubles. */
void mfa_add_numbers(mfa_block *block, const char *name, mfa_number_type type, const double *values,
                     size_t count);
/* Copies another block's arrays of the whole, except for names that this one has, and for those
 * that `leave_out` accepts. That may be null. */
void mfa_copy_whole_arrays(mfa_block *to, const mfa_block *from, bool (*leave_out)(const char *));
void *mfa_add_points(mfa_block *block, mfa_number_type type, size_t count);
/* Returns the flags, which are all 0 if it had none. */
uint8_t *mfa_add_flags(mfa_block *block, mfa_association on);

/* A first point, a spacing and so on that are those of another grid. Coordinates are borrowed. */
void mfa_copy_frame(mfa_block *to, const mfa_block *from);
