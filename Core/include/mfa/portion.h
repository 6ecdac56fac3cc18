/* Fits a straight grid that is spread over the ranks of a team. Each fits only its portion, and the
 * portions are, to the last bit, those of the whole grid's faithful fit.
 *
 * Make a field or a volume of each rank's net as usual. With the same team in their options, the
 * calls for curves, isosurfaces and critical points are then collective, and give each rank what
 * lies in its portion. Counts and component ids are those of the whole. An arc is cut where it
 * leaves a portion; each part has its own length, and the whole arc's other values.
 *
 * If the result depends on more than the portions hold, any of these calls fails on all ranks with
 * MFA_NEEDS_WHOLE, and says why. So do tracing, sampling, measuring and the Morse-Smale complex. */
#pragma once

#include "fit.h"

/* Along each axis, the samples from `first` up to `end`. A surface has one layer. */
typedef struct mfa_extent {
  size_t first[3], end[3];
} mfa_extent;

/* Which samples a rank needs if it answers for those in `given`: these and some ghost layers. The
 * samples are those of the whole grid, and need no values yet.
 * MFA_NEEDS_WHOLE: the fit is least squares, the grid is not straight or may close, or the rank has
 * too little of it. MFA_INVALID: an extent outside the grid, and what mfa_fit refuses. */
MFA_API mfa_status mfa_portion_needs(const mfa_samples *whole, const mfa_fit_options *options,
                                     const mfa_extent *given, mfa_extent *needed, mfa_error *error);

/* Collective. The samples have the whole grid's counts and lines, but only the needed values. The
 * reports are those of the whole grid, without extrema. Fails as mfa_portion_needs and mfa_fit do,
 * and with MFA_INVALID unless each sample is given to exactly one rank. */
MFA_API mfa_status mfa_fit_portion(const mfa_samples *samples, const mfa_fit_options *options,
                                   const mfa_team *team, const mfa_extent *given, mfa_model **model,
                                   mfa_error *error);
