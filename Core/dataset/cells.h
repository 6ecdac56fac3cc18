/* Gives the points and the cells of a block in the same terms for all grids and meshes. */
#pragma once

#include "dataset/block.h"

/* The number of a grid's axes that have several points; 2 for a mesh. */
int mfa_dimension_of(const mfa_block *block);
/* A grid's counts of points along those axes, followed by ones. Ids are the same in both views. */
void mfa_squeeze(const mfa_block *grid, size_t count[3]);

/* Whether a straight grid's axes are turned against those of space. */
bool mfa_is_turned(const mfa_block *grid);
/* Where a line of a straight grid is, as measured from its origin. */
static inline double mfa_line_at(const mfa_block *grid, size_t axis, size_t k) {
  const mfa_dataset *data = &grid->data;
  return data->coordinates[axis] ? data->coordinates[axis][k]
                                 : (double)(data->first[axis] + (int64_t)k) * data->spacing[axis];
}
void mfa_point_at(const mfa_block *block, size_t id, double xyz[3]);

/* A box with sides along the axes. An empty one has its low corner above its high one. */
typedef struct mfa_bounding_box {
  double low[3], high[3];
} mfa_bounding_box;

static const mfa_bounding_box MFA_NO_BOUNDS = {{INFINITY, INFINITY, INFINITY},
                                               {-INFINITY, -INFINITY, -INFINITY}};

/* This passes over NaN. */
static inline void mfa_bounds_add(mfa_bounding_box *box, const double low[3],
                                  const double high[3]) {
  for (size_t c = 0; c < 3; c++) {
    box->low[c] = mfa_min(low[c], box->low[c]);
    box->high[c] = mfa_max(high[c], box->high[c]);
  }
}
mfa_bounding_box mfa_bounds_of(const mfa_block *block);

/* An element is a cell of a grid, or a triangle of a mesh. Bit a of the number of a grid cell's
 * corner tells on which side it is along axis a. */
typedef struct mfa_element {
  size_t number, count; /* that of all elements */
  size_t cell;
  size_t corners, point[8];
  size_t size[3]; /* of the grid, squeezed */
} mfa_element;

/* Stands before the first. */
mfa_element mfa_elements_of(const mfa_block *block);
void mfa_seek_element(const mfa_block *block, size_t number, mfa_element *element);
/* False once there is none left. */
static inline bool mfa_next_element(const mfa_block *block, mfa_element *element) {
  if (element->number + 1 >= element->count)
    return false;
  mfa_seek_element(block, element->number + 1, element);
  return true;
}

bool mfa_has_flag(const mfa_block *block, mfa_association on, unsigned flag);
/* Sets 1 for each sample that a mask hides, with room for `room` of them, or for all if that is
 * more. A masked point hides its cells, and a cell that is masked by itself hides its points. Null
 * if none is hidden, or if the pool fails. */
uint8_t *mfa_find_hidden(const mfa_block *block, mfa_association on, size_t room, mfa_pool *pool);
