/* Writes curves, surfaces, points and grids as data sets, with the arrays that
 * the manual lists. Each function fills an empty block. */
#pragma once

#include "features/zero/zero.h"
#include "mfa/session.h"
#include "morse/complex.h"
#include "source/source.h"
#include "tracks/series.h"

static const char MFA_INTERPOLATING_NAME[] = "MFAInterpolating";

/* What every output needs to know of the work that it comes from. */
typedef struct mfa_writing {
  mfa_source *source;
  const mfa_named_field *fields[2]; /* f and g; the second may be null */
  bool carries;                     /* the source's other arrays come along */
  const mfa_runtime *runtime;
  mfa_halo *halo; /* of the ranks that each write a share */
  size_t memory;  /* that is free, in bytes */
  mfa_block *block;
  mfa_error *error;
} mfa_writing;

/* The curves are those of a graph, which may be drained as it is written, or else of a level set.
 */
mfa_status mfa_write_curves(const mfa_writing *w, mfa_feature feature, mfa_graph *graph, bool drain,
                            const mfa_level_set *set);
/* Likewise, one of these two is null. If the surface is whole, each rank has found all of it by
 * itself, and then keeps a share. */
mfa_status mfa_write_surface(const mfa_writing *w, const mfa_isosurface *surface,
                             const mfa_level_set *set, bool is_whole, const mfa_request *request);
/* Writes the points that the request selects. The persistence may be all zeros. */
mfa_status mfa_write_critical_points(const mfa_writing *w, const mfa_critical_set *set,
                                     const mfa_persistence *persistence,
                                     const mfa_request *request);

/* For each point of a sampled grid, the ids of the minimum and the maximum that it flows to. */
typedef struct mfa_basins {
  int ratio; /* 0 until they have been found */
  int32_t *ids[2];
  double *areas; /* by the id of an extremum, before any are merged */
} mfa_basins;

/* basins.c: the basins are found unless they have that ratio already. The first gives the area of
 * each kept point's basin, and the second writes the grid. */
mfa_status mfa_basin_areas(const mfa_writing *w, const mfa_complex *morse,
                           const mfa_skeleton *skeleton, int ratio, mfa_basins *basins,
                           double *areas);
mfa_status mfa_write_basins(const mfa_writing *w, const mfa_complex *morse,
                            const mfa_skeleton *skeleton, int ratio, mfa_basins *basins);
void mfa_basins_free(mfa_basins *basins);

/* One output of a complex. */
mfa_status mfa_write_complex(const mfa_writing *w, const mfa_complex *morse,
                             const mfa_skeleton *skeleton, int output, const mfa_request *request,
                             mfa_basins *basins);

/* Its ids start at the given one. This needs no source. */
mfa_status mfa_write_tracks(const mfa_writing *w, const mfa_series *series,
                            const mfa_tracks *tracks, double time_scale, size_t first_id);

/* Samples all the source's fields. */
mfa_status mfa_write_samples(const mfa_writing *w, const mfa_request *request);

/* The rest is what those share. */

/* Adds the array of a field's values. The first field is the output's scalars. */
double *mfa_add_field(const mfa_writing *w, size_t field);
/* Room for the parameters of each point, if any array is carried or the grid has a fold;
 * otherwise null. */
double *mfa_add_parameters(const mfa_writing *w);
/* Sets the buffers of so many lines and point ids. */
void mfa_add_lines(mfa_block *block, size_t count, size_t ids, int64_t **offsets_out,
                   int64_t **ids_out);
/* Says how far the fields are from their samples, if any was fitted. */
void mfa_add_fit_errors(const mfa_writing *w);
/* A contour of the interpolating fit says so, in order to be measured against that fit. */
void mfa_mark_interpolating(mfa_block *block, const mfa_level_set *set);
/* Notes which values an array of classes has, so that a legend can leave out the others. */
void mfa_note_classes(mfa_block *block, mfa_association on, const char *name);
/* Brings an output back to the longitudes of its input, and carries the other arrays along. This
 * frees the parameters. */
mfa_status mfa_place_on_input(const mfa_writing *w, double *parameters);

/* trim.c, collective: cuts curves at the outline of a mesh and at the fold of a grid, joins them
 * across that fold, and counts them again. The parameters are replaced too. `zero` is the
 * function whose curves they are, or null for an interpolant. */
mfa_status mfa_trim_curves(const mfa_writing *w, const mfa_zero *zero, double **parameters);

/* Counts the points of a sampled grid. It fails unless memory holds so many numbers for each. */
mfa_status mfa_count_grid(const mfa_writing *w, int ratio, size_t numbers, size_t count[3]);
/* That, and then gives a block those points, and sets the buffers' `evenly` and `points`. */
mfa_status mfa_lay_out_grid(const mfa_writing *w, int ratio, bool straight, size_t numbers,
                            mfa_sample_buffers *buffers);
/* Blanks the points at which each of some fields is masked, so that they are not drawn. */
void mfa_hide_unknown(mfa_block *grid, const double *const *fields, size_t count);
