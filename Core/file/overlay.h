/* Reads the overlays that the MFA library's adaptive fit writes: a coarse patch on the whole
 * domain, and finer ones on top of it. All draw on one list of knots for each axis, in which every
 * knot has a level. A control point sits at an anchor, one knot for each axis, and has a B-spline
 * of its own on the knots that lie around that. The field is the mean of the control values that
 * are near a point, weighted by their B-splines. So it is rational, and it can jump where "near"
 * changes. */
#pragma once

#include "file/index.h"
#include "mfa/fit.h"
#include "spline/axis.h"

/* A control point's knots, by their places in the lists. */
typedef struct mfa_local_knots {
  uint32_t at[MFA_MAX_DIMENSION][MFA_MAX_ORDER + 1];
  bool found;
} mfa_local_knots;

typedef struct mfa_overlay_patch {
  int32_t level;
  size_t low[MFA_MAX_DIMENSION], high[MFA_MAX_DIMENSION]; /* its first and last knot */
  size_t count[MFA_MAX_DIMENSION], size;                  /* control points */
  MFA_ARRAY(size_t) lines[MFA_MAX_DIMENSION];             /* the knots that it has */
  double *values;
  mfa_local_knots *local; /* filled in as they are needed */
} mfa_overlay_patch;

typedef struct mfa_overlay {
  size_t dimension, components;
  size_t degree[MFA_MAX_DIMENSION], knot_count[MFA_MAX_DIMENSION];
  double *knots[MFA_MAX_DIMENSION];
  int32_t *levels[MFA_MAX_DIMENSION];
  size_t patch_count;
  mfa_overlay_patch *patches;
} mfa_overlay;

/* Free the result even on failure. */
mfa_status mfa_overlay_load(const mfa_stored_block *block, const mfa_stored_spline *stored,
                            mfa_overlay *overlay, mfa_error *error);
void mfa_overlay_free(mfa_overlay *overlay);

typedef struct mfa_term {
  const mfa_local_knots *knots;
  const double *values; /* one for each component */
} mfa_term;
typedef MFA_ARRAY(mfa_term) mfa_terms;

/* The control points that act in the cell between knots that holds `at`, which is on no knot. False
 * for want of memory. */
bool mfa_overlay_terms(mfa_overlay *overlay, const double at[MFA_MAX_DIMENSION], mfa_terms *terms);

/* A spline that stands for an overlay, or for a slice of it. */
typedef struct mfa_conversion {
  mfa_axis axis[2];
  double *knots[2];
  double *values;          /* the components run fastest */
  mfa_fit_report *reports; /* for each component */
} mfa_conversion;

/* A 3D overlay is sliced where `axis` has the parameter t. The net may hold `most` numbers. Free
 * the result's arrays even on failure. */
mfa_status mfa_overlay_convert(mfa_overlay *overlay, int axis, double t, double most,
                               mfa_conversion *result, mfa_error *error);
