/* Evaluates splines of three variables, and finds their isosurfaces and critical points. */
#pragma once

#include "extract.h"

/* A checked copy of a net that has a third axis. It never changes, so threads may share it. Its
 * functions are those of a field, with three parameters for two. */
typedef struct mfa_volume mfa_volume;

/* With a sibling, which may be null, its geometry is taken in place of the net's points. Fails as
 * mfa_field_create_sibling does, and with MFA_INVALID for a surface or points in one plane. */
MFA_API mfa_status mfa_volume_create(const mfa_volume *sibling, const mfa_net *net,
                                     mfa_volume **volume, mfa_error *error);
MFA_API void mfa_volume_free(mfa_volume *volume);

/* By the parameters. */
typedef struct mfa_volume_jet {
  double value, gradient[3], hessian[3][3];
} mfa_volume_jet;

MFA_API mfa_volume_jet mfa_volume_evaluate(const mfa_volume *volume, const double uvw[3]);
MFA_API void mfa_volume_values(const mfa_volume *volume, const double *parameters, size_t count,
                               double *values, size_t stride);
MFA_API void mfa_volume_position(const mfa_volume *volume, const double uvw[3], double xyz[3]);
MFA_API bool mfa_volume_range(const mfa_volume *volume, double range[2]);
MFA_API size_t mfa_volume_spans(const mfa_volume *volume, int axis, const double **breaks);
/* A volume has the metrics MFA_METRIC_SURFACE, which is that of space, and MFA_METRIC_PARAMETERS.
 */
MFA_API mfa_status mfa_volume_sample(const mfa_volume *volume, int ratio,
                                     const mfa_sample_buffers *buffers, const mfa_runtime *runtime,
                                     mfa_error *error);
MFA_API bool mfa_volume_suits_image(const mfa_volume *volume);
MFA_API bool mfa_volume_image_frame(const mfa_volume *volume, int ratio, double origin[3],
                                    double spacing[3], double direction[9]);

/* An oriented manifold mesh. It refers to its volume, which must outlive it. */
typedef struct mfa_isosurface mfa_isosurface;

/* Of the options, this uses steps_per_span, max_points, isa, runtime and team. Each span has at
 * least steps_per_span cells along each axis; with 0, from 2 to 16, as suits the model's size.
 * MFA_INVALID: an option out of range, a non-finite level. MFA_UNSUPPORTED: tracing, a field that
 * jumps, an absent instruction set. MFA_TOO_LARGE: too many steps, levels or points. */
MFA_API mfa_status mfa_volume_contour(const mfa_volume *volume, const double *levels,
                                      size_t level_count, const mfa_extract_options *options,
                                      mfa_isosurface **surface, mfa_error *error);

/* Owned by the surface. The first two are this rank's; the rest describes the whole. */
typedef struct mfa_isosurface_summary {
  size_t point_count, triangle_count;
  size_t components;
  int64_t euler_characteristic; /* vertices - edges + triangles */
  size_t undecided_cells;
  const char *warning;
} mfa_isosurface_summary;

MFA_API const mfa_isosurface_summary *mfa_isosurface_summarise(const mfa_isosurface *surface);

/* The caller's arrays, sized from the summary. Null members are skipped. */
typedef struct mfa_isosurface_buffers {
  size_t size;
  /* for each point */
  double *points;     /* x, y, z */
  double *parameters; /* u, v, w */
  double *normals;    /* three each, of length 1, towards the lower values */
  double *values;
  double *residuals;
  uint8_t *node_types; /* MFA_NODE_END on the border and on a mask's edge */
  /* for each triangle */
  int64_t *triangles; /* three point ids, anticlockwise as seen from the lower values */
  int32_t *component_ids;
  uint8_t *certified;
  double *levels;
} mfa_isosurface_buffers;

static inline mfa_isosurface_buffers mfa_isosurface_buffers_defaults(void) {
  static mfa_isosurface_buffers zero;
  mfa_isosurface_buffers buffers = zero;
  buffers.size = sizeof buffers;
  return buffers;
}

/* Solves the points. The runtime may be null. */
MFA_API mfa_status mfa_isosurface_write(const mfa_isosurface *surface,
                                        const mfa_isosurface_buffers *buffers,
                                        const mfa_runtime *runtime, mfa_error *error);
MFA_API void mfa_isosurface_free(mfa_isosurface *surface);

typedef struct mfa_volume_critical {
  double parameters[3];
  double position[3];
  double value;
  double eigenvalues[3]; /* of the Hessian, ascending, in the options' metric */
  mfa_node_type type;
  int index; /* how many of those are negative: 1 or 2 at a saddle; -1 if it is degenerate */
} mfa_volume_critical;

typedef struct mfa_volume_criticals mfa_volume_criticals;

/* Of the options, this uses isa, metric and runtime. MFA_UNSUPPORTED: degree below 2. */
MFA_API mfa_status mfa_volume_critical_points(const mfa_volume *volume,
                                              const mfa_extract_options *options,
                                              mfa_volume_criticals **set, mfa_error *error);
MFA_API const mfa_critical_summary *mfa_volume_criticals_summarise(const mfa_volume_criticals *set);
/* Owned by the set. Null past its end. */
MFA_API const mfa_volume_critical *mfa_volume_criticals_at(const mfa_volume_criticals *set,
                                                           size_t index);
MFA_API void mfa_volume_criticals_free(mfa_volume_criticals *set);
