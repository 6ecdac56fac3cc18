/* A volume is worked on one brick at a time. A brick is a span, or the part of a span between two
 * edges of the mask, so the field is known either all over it or nowhere. */
#pragma once

#include "base/sides.h"
#include "kernels/kernels.h"
#include "spline/field.h"

/* Steps through a range, u fastest. False at its end. */
static inline bool mfa_next_brick(const mfa_extent *range, size_t index[3]) {
  for (int a = 0; a < 3; a++) {
    if (++index[a] < range->end[a])
      return true;
    index[a] = range->first[a];
  }
  return false;
}

static inline bool mfa_brick_is_known(const mfa_field *volume, const size_t index[3]) {
  const mfa_mask *mask = &volume->mask;
  size_t node = 0;
  for (int a = 2; mask->valid && a >= 0; a--)
    node = node * mask->count[a] + volume->mask_node[a][index[a]];
  return !mask->valid || mask->valid[node];
}

/* Finds the brick across a side, which may be a seam. False if the field is not known there. */
static inline bool mfa_brick_across(const mfa_field *volume, const size_t index[3], int side,
                                    size_t other[3]) {
  for (int a = 0; a < 3; a++) {
    const size_t next = index[a] + (size_t)mfa_side_step(side, a);
    if (next >= volume->bricks[a].count && !volume->bricks[a].periodic)
      return false;
    other[a] = mfa_spans_wrap(&volume->bricks[a], next);
  }
  return mfa_brick_is_known(volume, other);
}

/* The sides of a brick across which the field is not known. */
uint32_t mfa_unknown_sides(const mfa_field *volume, const size_t index[3]);

/* Bricks are numbered with u running fastest. */
static inline size_t mfa_brick_count(const mfa_field *volume) {
  return volume->bricks[0].count * volume->bricks[1].count * volume->bricks[2].count;
}
static inline size_t mfa_brick_number(const mfa_field *volume, const size_t index[3]) {
  return (index[2] * volume->bricks[1].count + index[1]) * volume->bricks[0].count + index[0];
}
static inline void mfa_brick_of_number(const mfa_field *volume, size_t number, size_t index[3]) {
  mfa_split_index(number, (size_t[]){volume->bricks[0].count, volume->bricks[1].count, 0}, index);
}

/* Whether the slope may jump between a brick and the one before it. */
static inline bool mfa_brick_has_crease(const mfa_field *volume, int axis, size_t index) {
  const mfa_span_basis *basis = volume->bricks[axis].basis;
  return index == 0 || index == volume->bricks[axis].count
             ? volume->creased_seam[axis]
             : basis[index].first - basis[index - 1].first >= (size_t)volume->axis[axis].degree;
}

/* The parameter that lies the fraction t across a brick. */
static inline double mfa_brick_parameter(const mfa_field *volume, int axis, size_t index,
                                         double t) {
  const double *breaks = volume->bricks[axis].breaks + index;
  return t == 1 ? breaks[1] : breaks[0] + t * (breaks[1] - breaks[0]);
}

/* The control values of one brick, over a unit. */
typedef struct mfa_brick {
  mfa_cube window; /* less the offset, so that a large one does not swamp the rest */
  size_t index[3];
  double offset;
  mfa_interval range; /* of the window */
} mfa_brick;

/* Of the volume's values, or of another net on its knots. */
void mfa_brick_load(const mfa_field *volume, const mfa_cube_kernels *kernels, const double *net,
                    double unit, const size_t index[3], mfa_brick *brick);
void mfa_brick_bezier(const mfa_field *volume, const mfa_cube_kernels *kernels,
                      const mfa_brick *brick, mfa_cube *bezier);
/* In powers of t - 1/2, where t runs from 0 to 1 across it. */
void mfa_brick_power(const mfa_field *volume, const mfa_cube_kernels *kernels,
                     const mfa_brick *brick, mfa_cube *power);

static inline double mfa_brick_size(const mfa_brick *brick) {
  return mfa_max(brick->range.high, -brick->range.low);
}

/* Bounds on the error of a brick's Bezier coefficients: that which its control values may have had,
 * and that which converting and splitting them adds. */
double mfa_brick_given_roundoff(const mfa_field *volume, const mfa_brick *brick);
double mfa_brick_made_roundoff(const mfa_field *volume, const mfa_brick *brick);

static inline bool mfa_brick_is_flat(const mfa_field *volume, const mfa_brick *brick) {
  return mfa_brick_size(brick) <= 2 * mfa_brick_given_roundoff(volume, brick);
}

/* Free *memory. Both are null for want of it. */
mfa_cube *mfa_allocate_cubes(size_t count, void **memory);

/* MFA_UNSUPPORTED: an absent instruction set. */
mfa_status mfa_volume_kernels(const mfa_field *volume, mfa_isa isa,
                              const mfa_cube_kernels **kernels, mfa_error *error);
