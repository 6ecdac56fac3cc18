/* Names places in the known part of a volume, moves between them, and evaluates the field there.
 * Steps and derivatives are in parameters that run from 0 to 1 across the whole volume, and values
 * are over the field's unit. */
#pragma once

#include "base/array.h"
#include "spline/bricks.h"

/* In bricks: a place that is this near the side of its brick is in the next one too. */
#define MFA_ON_SIDE 1e-6

typedef struct mfa_spot {
  size_t brick[3]; /* a known one */
  double at[3];    /* from 0 to 1 across it */
} mfa_spot;

static inline double mfa_brick_width(const mfa_field *volume, int axis, size_t index) {
  const mfa_spans *bricks = &volume->bricks[axis];
  return (bricks->breaks[index + 1] - bricks->breaks[index]) / mfa_spans_extent(bricks);
}
static inline void mfa_spot_parameters(const mfa_field *volume, const mfa_spot *spot,
                                       double parameters[3]) {
  for (int a = 0; a < 3; a++)
    parameters[a] = mfa_brick_parameter(volume, a, spot->brick[a], spot->at[a]);
}

/* The spots of a place in each of its eight octants, where bit a of an octant is its side along
 * axis a. Returns a bit for each of those in which the field is known. */
unsigned mfa_spots_around(const mfa_field *volume, const double parameters[3], mfa_spot spots[8]);
/* Whether a spot is on the border or on the edge of a mask. A pole is neither. */
bool mfa_spot_is_on_border(const mfa_field *volume, const mfa_spot *spot);
/* The way out through a wall that a spot lies on, along one axis: -1 or 1, or else 0. */
int mfa_wall_at(const mfa_field *volume, const mfa_spot *spot, int axis);
/* The shortest step between two spots, which may cross a seam. */
void mfa_step_between(const mfa_field *volume, const mfa_spot *from, const mfa_spot *to,
                      double step[3]);
/* Moves until it meets a wall, or has gone so many bricks. The step becomes the one that it took.
 */
void mfa_spot_move(const mfa_field *volume, mfa_spot *spot, double step[3], double longest);

/* It keeps the polynomial of the latest brick. */
typedef struct mfa_gauge {
  mfa_brick brick;
  mfa_cube power;
  const mfa_field *volume;
  const mfa_cube_kernels *kernels;
  bool is_loaded, is_flat;
  double noise;  /* the rounding error of a value */
  double per[3]; /* bricks for a unit of each parameter */
} mfa_gauge;

static inline void mfa_gauge_start(const mfa_field *volume, const mfa_cube_kernels *kernels,
                                   mfa_gauge *gauge) {
  gauge->volume = volume, gauge->kernels = kernels, gauge->is_loaded = false;
}
mfa_volume_jet mfa_gauge_at(mfa_gauge *gauge, const mfa_spot *spot);

/* The points of a line: their parameters, and their value. */
typedef struct mfa_path_point {
  double parameters[3], value;
} mfa_path_point;
typedef MFA_ARRAY(mfa_path_point) mfa_path;

/* Adds a point to the line that starts at `first`. If the way to it crosses a seam that is two
 * sides of the picture, this adds a point on each side too. False for want of memory. */
bool mfa_path_extend(const mfa_field *volume, mfa_path *path, size_t first, mfa_path_point point);
