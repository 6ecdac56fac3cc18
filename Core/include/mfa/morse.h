/* Finds the Morse-Smale complex of a field, with its pairs, its simplification and its basins. The
 * flow slides along the border, and a mask's edge is a border. */
#pragma once

#include "volume.h"

typedef struct mfa_complex mfa_complex;

/* A critical point, or a level place that counts as one. Ids are in descending order of the
 * largest threshold that keeps each, so a threshold keeps the first few. */
typedef struct mfa_complex_point {
  double parameters[2];
  double position[3];
  double value;
  double persistence; /* of its pair; for a saddle that has several, the largest */
  int64_t partner;    /* the other id in that pair, or -1 */
  mfa_node_type type;
  bool on_border;
  bool certified; /* it is regular, and so is its pair */
  int64_t parent; /* of an extremum: the id of the higher one that its saddle joins it to, or -1 */
  /* The largest that keeps it. That is its persistence, except at a saddle that closes a loop in a
   * volume, whose persistence is NaN. */
  double threshold;
  double w;  /* the third parameter */
  int index; /* 0 at a minimum, the dimension at a maximum, and -1 at a degenerate point */
} mfa_complex_point;

typedef enum mfa_pair_type {
  MFA_PAIR_MINIMUM, /* with the saddle above it */
  MFA_PAIR_MAXIMUM, /* with the saddle below it */
  MFA_PAIR_RANGE    /* the lowest and the highest point of a connected part of the domain */
} mfa_pair_type;

typedef struct mfa_pair {
  int64_t lower, upper; /* ids */
  mfa_pair_type type;
  bool certified; /* both are regular, and the saddle's lines end in proved basins */
} mfa_pair;

typedef struct mfa_complex_summary {
  size_t point_count, pair_count;
  size_t undecided_cells; /* as for critical points */
  double range;           /* of the field */
  const char *warning;
} mfa_complex_summary;

/* Of the options, this uses steps_per_span, max_points, isa, metric and runtime. The complex refers
 * to the field. MFA_INVALID: an option out of range, a metric that does not suit the geometry.
 * MFA_UNSUPPORTED: degree below 2, a crease or a jump. MFA_TOO_LARGE: too many steps or points. */
MFA_API mfa_status mfa_morse_smale(const mfa_field *field, const mfa_extract_options *options,
                                   mfa_complex **morse, mfa_error *error);
/* The same for a volume, whose lines rise from the saddles of index 2 and fall from those of
 * index 1. Its skeleton has three parameters for each point, and no outlines. */
MFA_API mfa_status mfa_volume_morse_smale(const mfa_volume *volume,
                                          const mfa_extract_options *options, mfa_complex **morse,
                                          mfa_error *error);
MFA_API const mfa_complex_summary *mfa_complex_summarise(const mfa_complex *morse);
/* These two are owned by the complex, and null past the end. */
MFA_API const mfa_complex_point *mfa_complex_point_at(const mfa_complex *morse, size_t id);
MFA_API const mfa_pair *mfa_complex_pair_at(const mfa_complex *morse, size_t index);
MFA_API void mfa_complex_free(mfa_complex *morse);

/* The persistence of each point of the field's critical set, and the field's range, without
 * keeping any lines. Fails as mfa_morse_smale does. */
MFA_API mfa_status mfa_critical_persistence(const mfa_field *field, const mfa_critical_set *set,
                                            const mfa_extract_options *options, double *persistence,
                                            double *range, mfa_error *error);

/* For each point of mfa_field_sample's grid, the ids of the minimum and the maximum that it flows
 * to; -1 where it is masked, or its line gets nowhere. MFA_INVALID: a ratio out of range. */
MFA_API mfa_status mfa_complex_basins(const mfa_complex *morse, int ratio, int32_t *minima,
                                      int32_t *maxima, const mfa_runtime *runtime,
                                      mfa_error *error);

/* What a threshold leaves of a complex, to which it refers. Making one integrates nothing. */
typedef struct mfa_skeleton mfa_skeleton;

typedef enum mfa_skeleton_lines {
  MFA_ALL_SEPARATRICES,
  MFA_INNER_SEPARATRICES, /* leaves out those that lie wholly on the border */
  MFA_BASIN_OUTLINES      /* the lines that have the basins of two kept extrema on their sides */
} mfa_skeleton_lines;

typedef struct mfa_simplification {
  size_t size;
  double min_persistence; /* a fraction of the range */
  bool ascending, descending;
  int64_t lines; /* an mfa_skeleton_lines, wide enough to start past the padding before it */
} mfa_simplification;

static inline mfa_simplification mfa_simplification_defaults(void) {
  mfa_simplification simplification = {sizeof simplification, 0, true, true, 0};
  return simplification;
}

typedef struct mfa_skeleton_summary {
  size_t kept_points; /* the ids below this */
  size_t point_count, arc_count, connectivity_count;
} mfa_skeleton_summary;

/* An arc runs from a saddle, and shares its ends by id. It is cut in two where it crosses a seam
 * that is two edges of the picture. Null members are skipped. */
typedef struct mfa_skeleton_buffers {
  size_t size;
  /* for each point */
  double *points;     /* x, y, z */
  double *parameters; /* u, v, and in a volume w */
  double *values;
  uint8_t *node_types;
  /* arc k has the point ids connectivity[offsets[k]] to connectivity[offsets[k + 1] - 1] */
  int64_t *offsets;
  int64_t *connectivity;
  /* for each arc */
  int32_t *ascending;
  double *persistence; /* the largest threshold that keeps it, in the field's units */
  uint8_t *certified;  /* it runs from a regular saddle into the proved basin of an extremum */
  uint8_t *on_border;  /* it lies wholly on the border */
  int32_t *basin_ids;  /* only for outlines: two each, which are the extrema of those basins */
} mfa_skeleton_buffers;

static inline mfa_skeleton_buffers mfa_skeleton_buffers_defaults(void) {
  static mfa_skeleton_buffers zero;
  mfa_skeleton_buffers buffers = zero;
  buffers.size = sizeof buffers;
  return buffers;
}

/* Null means the defaults. MFA_INVALID: a threshold below 0. MFA_TOO_LARGE: too many points. */
MFA_API mfa_status mfa_complex_simplify(const mfa_complex *morse,
                                        const mfa_simplification *simplification,
                                        mfa_skeleton **skeleton, mfa_error *error);
MFA_API const mfa_skeleton_summary *mfa_skeleton_summarise(const mfa_skeleton *skeleton);
MFA_API mfa_status mfa_skeleton_write(const mfa_skeleton *skeleton,
                                      const mfa_skeleton_buffers *buffers,
                                      const mfa_runtime *runtime, mfa_error *error);
/* Replaces ids of extrema, such as those of basins, by the kept ones that they were merged into;
 * by -1 if there is none. */
MFA_API void mfa_skeleton_merge(const mfa_skeleton *skeleton, int32_t *ids, size_t count);
MFA_API void mfa_skeleton_free(mfa_skeleton *skeleton);
