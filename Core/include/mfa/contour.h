/* Finds contours and isosurfaces straight from samples. They are those of the interpolating fit, a
 * cubic spline that passes through the samples. It is made only for the cells that a level crosses,
 * and never stored. mfa_fit gives the same spline as a model, with MFA_FIT_INTERPOLATING. */
#pragma once

#include "portion.h"
#include "volume.h"

/* Samples that are ready to be contoured. It refers to their values and to `hidden`, which must
 * outlive it, but not to their positions. It never changes, so threads may share it. */
typedef struct mfa_interpolant mfa_interpolant;

/* Null options mean the defaults; their method and degree are ignored. Fails as mfa_fit does, and
 * with MFA_UNSUPPORTED if the options ask for smoothing. */
MFA_API mfa_status mfa_interpolant_create(const mfa_samples *samples,
                                          const mfa_fit_options *options,
                                          mfa_interpolant **interpolant, mfa_error *error);
/* The same for a rank's portion of a grid; see mfa_fit_portion. Ask mfa_portion_needs with the
 * method MFA_FIT_INTERPOLATING. */
MFA_API mfa_status mfa_interpolant_create_portion(const mfa_samples *samples,
                                                  const mfa_fit_options *options,
                                                  const mfa_team *team, const mfa_extent *given,
                                                  mfa_interpolant **interpolant, mfa_error *error);
MFA_API void mfa_interpolant_free(mfa_interpolant *interpolant);

/* Owned by the interpolant. Null if there is no such field. The errors are 0, unless the samples
 * are a mesh's, or differ where a seam or a pole makes them one. */
MFA_API const mfa_fit_report *mfa_interpolant_report(const mfa_interpolant *interpolant,
                                                     size_t field);
/* The number of a grid's lines along an axis, and their parameters; 0 for a mesh or an axis that it
 * does not have. The period is 0 unless the axis is periodic. */
MFA_API size_t mfa_interpolant_lines(const mfa_interpolant *interpolant, int axis,
                                     const double **parameters, double *period);

/* Curves in 2D, and an oriented manifold mesh in 3D. It does not refer to its interpolant. */
typedef struct mfa_level_set mfa_level_set;

/* Every sample lies on its own side, and one at the level counts as above it. In 2D, a plateau at
 * the level with no lower ground beside it gives its outline.
 *
 * Of the options, this uses steps_per_span, min_length (in 2D), max_points, isa, runtime and team.
 * A span is a cell of the grid. With 0 steps, the segments of a curve stay within about 0.06 cells
 * of it, and a volume takes from 1 to 8 as suits its size.
 * MFA_INVALID: no such field, an option out of range, a non-finite level. MFA_UNSUPPORTED: tracing,
 * an absent instruction set. MFA_TOO_LARGE: too many steps, levels or points. MFA_NEEDS_WHOLE: a
 * plateau at a level runs from one rank's portion to another's. */
MFA_API mfa_status mfa_interpolant_contour(const mfa_interpolant *interpolant, size_t field,
                                           const double *levels, size_t level_count,
                                           const mfa_extract_options *options, mfa_level_set **set,
                                           mfa_error *error);

/* Owned by the set. The first is null in 3D, and the second in 2D. */
MFA_API const mfa_graph_summary *mfa_level_set_curves(const mfa_level_set *set);
MFA_API const mfa_isosurface_summary *mfa_level_set_surface(const mfa_level_set *set);

/* As mfa_graph_write and mfa_isosurface_write. MFA_INVALID: the set is of the other kind. */
MFA_API mfa_status mfa_level_set_write_curves(const mfa_level_set *set,
                                              const mfa_graph_buffers *buffers,
                                              const mfa_runtime *runtime, mfa_error *error);
MFA_API mfa_status mfa_level_set_write_surface(const mfa_level_set *set,
                                               const mfa_isosurface_buffers *buffers,
                                               const mfa_runtime *runtime, mfa_error *error);
MFA_API void mfa_level_set_free(mfa_level_set *set);
