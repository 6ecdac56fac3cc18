/* Finds where the samples of a structured grid lie, from the grid as programs store it. */
#pragma once

#include "fit.h"

/* The points of an image, a rectilinear grid or a curvilinear grid. Axes with one sample are left
 * out, so a 2D grid may lie in any plane. */
typedef struct mfa_grid {
  size_t size;
  size_t count[3]; /* of points; the first axis runs fastest */
  /* A straight grid: the coordinates along each axis, which may descend. Null means 0, 1, 2, ... */
  const double *coordinates[3];
  /* Those are measured from this origin, along the columns of this 3 x 3 matrix, which is stored
   * row by row. Null means no shift, and no turn. */
  const double *origin, *direction;
  /* A curvilinear grid: x, y and z of its points. Their data is null for a straight grid. */
  mfa_numbers points[3];
  bool on_cells; /* the samples are at the centres of the cells, and not at the points */
  /* Not 0 for each sample that no field has, such as land in an ocean model; may be null. A
   * curvilinear surface may be torn there. */
  const uint8_t *missing;
} mfa_grid;

static inline mfa_grid mfa_grid_defaults(void) {
  static mfa_grid zero;
  mfa_grid grid = zero;
  grid.size = sizeof grid;
  grid.count[0] = grid.count[1] = grid.count[2] = 1;
  return grid;
}

/* The positions of a grid's samples, in the form that the fits take. */
typedef struct mfa_positions {
  const mfa_samples *samples; /* all but their fields: copy them, and add those */
  const mfa_mending *mending; /* what was wrong with the points of a curvilinear surface */
  /* 1 for each sample at a point that had to be replaced, which should be hidden. Null if there is
   * none. */
  const uint8_t *broken;
  bool is_closed_volume; /* two opposite faces of a curvilinear volume are in the same place */
} mfa_positions;

/* The positions do not refer to the grid's arrays. MFA_INVALID: fewer than two axes with more
 * than one sample, and what mfa_mend_grid refuses. */
MFA_API mfa_status mfa_grid_place(const mfa_grid *grid, mfa_positions **positions,
                                  mfa_error *error);
MFA_API void mfa_positions_free(mfa_positions *positions);

/* Finds which of `count` numbers a fit would take as known, and their range. The report's errors
 * are 0. `hidden` and the options may be null. */
MFA_API mfa_status mfa_survey_numbers(const mfa_numbers *numbers, size_t count,
                                      const uint8_t *hidden, const mfa_fit_options *options,
                                      mfa_fit_report *report, mfa_error *error);

/* Tells a thin volume from a 2D field that was stored twice. The samples have two layers along one
 * axis, and `differ` is set if those differ by more than float rounding in any field, at a place
 * where both are known. Of the options, this uses what marks missing values. */
MFA_API mfa_status mfa_layers_differ(const mfa_samples *samples, const mfa_fit_options *options,
                                     bool *differ, mfa_error *error);
