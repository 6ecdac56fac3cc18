/* Gives the rings of control points around a pole, in a net that has been cropped at it. */
#pragma once

#include "base/numeric.h"
#include "fit/closed/closed.h"

typedef struct mfa_rings {
  const mfa_closing *closing;
  mfa_model *model;
  int axis, end;
  size_t columns, first, used;  /* all the rays, and one turn of them */
  ptrdiff_t start, row, column; /* the first control point, and the steps to the next */
} mfa_rings;

/* In parameters, from the pole. */
static inline double mfa_ring_distance(const mfa_rings *r, size_t row) {
  const mfa_axis *axis = &r->model->axis[r->axis];
  return fabs(mfa_axis_greville(axis, r->end ? axis->count - 1 - row : row) -
              r->closing->domain[r->axis][r->end]);
}

/* `reach` is as for mfa_smooth_poles. False for want of memory. */
bool mfa_calm_rings(const mfa_rings *rings, double reach, double *values);
