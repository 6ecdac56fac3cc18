/* Makes the 2D model of a volume's fields on a plane. Across an axis of a straight volume, that is
 * the 3D spline itself. On any other plane, the spline is sampled and fitted again. */
#pragma once

#include "source/source.h"
#include "spline/field.h"

typedef struct mfa_slicing {
  const mfa_source *source;
  mfa_fit_options options;     /* of the 3D fit, if the source has none yet */
  double origin[3], normal[3]; /* the second has length 1 */
  mfa_error *error;
} mfa_slicing;

/* The model is null if the plane misses the volume. Free it even on failure. */
mfa_status mfa_slice(const mfa_slicing *job, mfa_model **model);

/* The rest is for this folder. */

/* Of an axis: a place this far outside the volume is on its side. */
#define MFA_ON_SIDE 1e-9

/* A volume whose points are start + u along[0] + v along[1] + w along[2]. */
typedef struct mfa_straight {
  double start[3], along[3][3], dual[3][3];
  double domain[3][2];
  double spacing[3]; /* at which it must be sampled, in parameters */
} mfa_straight;

/* The 3D fields on some of the volume. Starts out as all zeros. */
typedef struct mfa_solid {
  const mfa_named_field *fields;
  mfa_named_field *own;
  size_t count;
} mfa_solid;

/* boxes.c: gets the fields in a box of parameters. If the source has none, it fits the samples in
 * that box and on `margin` more lines around it. Free the result even on failure. */
mfa_status mfa_solid_create(const mfa_slicing *job, const mfa_fit_options *options,
                            double box[3][2], size_t margin, mfa_solid *solid, mfa_error *error);
void mfa_solid_free(mfa_solid *solid);

/* across.c: the exact slice at one parameter of an axis. */
mfa_status mfa_slice_across(const mfa_slicing *job, const mfa_straight *volume, int axis, double at,
                            mfa_model **model);

/* An even grid on the plane. The slice is fitted on its nodes, and checked at their centres too. */
typedef struct mfa_plane_grid {
  double frame[3][3]; /* the origin, and the two unit vectors */
  double first[2], step[2];
  size_t count[2];
  /* The volume's parameters at each node, and then at the centre of the cell after each. The first
   * of the three is NaN outside the volume. */
  double (*places)[3];
} mfa_plane_grid;

/* plane.c: the counts are 0 if the plane misses. `volume` is null if that is curved. Free the
 * places even on failure, which is for want of memory. */
bool mfa_plane_grid_create(const mfa_slicing *job, const mfa_straight *volume,
                           mfa_plane_grid *grid);

/* A spline that follows its samples one by one needs a sample for each span, and any other more. */
static inline double mfa_samples_per_span(const mfa_source *source) {
  return !source->fields->spline || source->fields->spline->local_rounding ? 1 : 4;
}
