/* Fits a spline model to the samples of a grid or a mesh. */
#pragma once

#include "model.h"

/* Where a grid closes on itself. A periodic axis may repeat its first line at its end, or not. */
typedef enum mfa_closure {
  MFA_CLOSE_AUTOMATIC, /* at the seams and poles that its points show */
  MFA_CLOSE_NONE,
  MFA_CLOSE_U, /* these three are periodic as named, and otherwise automatic */
  MFA_CLOSE_V,
  MFA_CLOSE_BOTH,
  MFA_CLOSE_GLOBE, /* automatic, on the sphere that x and y are the degrees of */
  MFA_CLOSE_ALL,   /* periodic along every axis of a surface or a volume */
  MFA_CLOSE_W,     /* these three are for volumes */
  MFA_CLOSE_UW,
  MFA_CLOSE_VW
} mfa_closure;

typedef enum mfa_number_type {
  MFA_FLOAT64,
  MFA_FLOAT32,
  MFA_INT8,
  MFA_UINT8,
  MFA_INT16,
  MFA_UINT16,
  MFA_INT32,
  MFA_UINT32,
  MFA_INT64,
  MFA_UINT64
} mfa_number_type;

/* An array with a number for each sample, as the caller stores it. */
typedef struct mfa_numbers {
  const void *data; /* the first sample's */
  mfa_number_type type;
  /* In bytes, from one sample to the next along each axis; they may be negative. If the last two
   * are 0, the first leads through the whole array, with the first axis running fastest. If that is
   * 0 too, the numbers have no gaps. */
  ptrdiff_t stride[3];
} mfa_numbers;

/* Values that are not finite are missing. The samples lie in one of three ways:
 *   a straight grid: count and at, with an optional frame;
 *   a curvilinear grid: count and points;
 *   a mesh that is flat or a height field: count[0] points, count[1] = 1, and triangles.
 * Either kind of grid may be a volume. */
typedef struct mfa_samples {
  size_t size;
  size_t count[2];
  const double *at[2];      /* increasing; they become the model's parameters */
  const double *frame;      /* origin, du, dv, three numbers each; null means x = u, y = v */
  const double *points;     /* x, y, z of each sample */
  const int64_t *triangles; /* three point ids each */
  size_t triangle_count;
  /* For data on cells: the sample that each triangle belongs to. Its corners then need no values.
   */
  const int64_t *triangle_samples;
  size_t field_count;
  const double *const *values; /* count[0] * count[1] for each field */
  const double *rounding;      /* each field's relative precision at its source; may be null */
  /* For a straight grid: the next of some nested grids with the same frame and fields. Each counts
   * where those before it have no samples. May be null. */
  const struct mfa_samples *coarser;
  mfa_closure closure;
  /* The third axis of a volume; its count is 0 for a surface. Values and points have that many
   * layers. */
  struct {
    size_t count;
    const double *at;
    const double *along; /* the frame's dw; null means z = w */
  } w;
  /* In place of `values`: each field's array, of any type. Floats then need no `rounding`. */
  const mfa_numbers *arrays;
  const uint8_t *hidden; /* not 0 for each sample that is missing in all fields; may be null */
} mfa_samples;

static inline mfa_samples mfa_samples_defaults(void) {
  static mfa_samples zero;
  mfa_samples samples = zero;
  samples.size = sizeof samples;
  return samples;
}

typedef enum mfa_fit_method {
  MFA_FIT_LEAST_SQUARES, /* the default: few spans, but it ripples where the data is quiet */
  MFA_FIT_FAITHFUL,      /* keeps the samples' shape, with a span for each */
  MFA_FIT_INTERPOLATING, /* a cubic through the samples, for contours; it ignores `degree` */
  MFA_FIT_AUTOMATIC      /* only in a session's request, where it is the default */
} mfa_fit_method;

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): members are only ever appended */
typedef struct mfa_fit_options {
  size_t size;
  int degree[2];
  size_t spans[2];              /* least squares; 0: as few as meet the tolerance */
  double tolerance;             /* least squares: RMS error over the range of the values */
  const double *missing_values; /* samples with one of these values are missing too */
  size_t missing_value_count;
  bool detect_fill; /* treats an obvious fill value, such as -9999 or 1e20, as missing */
  mfa_runtime runtime;
  double smoothing; /* the standard deviation of a Gaussian, in samples */
  mfa_fit_method method;
  mfa_isa isa;
  bool count_extrema; /* for the report */
  /* For the third axis of a volume. */
  struct {
    size_t spans;
    int degree; /* 0: that of v */
  } w;
  /* Lets the faithful fit of a straight, open grid give its nets a frame in place of points, which
   * saves 24 bytes for each sample. */
  bool allow_frame;
  /* In place of `smoothing`: the standard deviation in the units of the metric. */
  double smoothing_distance;
  double smoothing_along[3]; /* in samples: widens a `smoothing` above 0 along some axes */
  mfa_metric_kind metric;
} mfa_fit_options;

MFA_API void mfa_fit_options_init(mfa_fit_options *options, size_t size);

static inline mfa_fit_options mfa_fit_defaults(void) {
  mfa_fit_options options;
  mfa_fit_options_init(&options, sizeof options);
  return options;
}

/* Null options mean the defaults. A field with no samples left is wholly masked.
 * MFA_INVALID: too few samples for the degree or the spans, positions that do not increase or are
 * not finite, an option out of range. MFA_UNSUPPORTED: a mesh that overlaps itself in its plan, an
 * absent instruction set. MFA_TOO_LARGE: more spans than the limits. */
MFA_API mfa_status mfa_fit(const mfa_samples *samples, const mfa_fit_options *options,
                           mfa_model **model, mfa_error *error);

/* Sets known[k] to 1 if mfa_fit would use values[k], and to 0 if it would take it as missing. */
MFA_API mfa_status mfa_find_known(const double *values, size_t count,
                                  const mfa_fit_options *options, uint8_t *known, mfa_error *error);

/* About the most memory that a model and its fields take while it is fitted; 0 for least squares.
 */
MFA_API double mfa_fit_bytes(size_t samples, size_t fields, const mfa_fit_options *options);

/* What was wrong with the points of a curvilinear grid. */
typedef struct mfa_mending {
  size_t size;
  size_t replaced; /* points that were not finite, collapsed or far astray */
  size_t first[2]; /* the indices of one of those */
  bool unwrapped;  /* x jumped by 360, as longitudes do, and is now continuous */
  double west;     /* if so, x was within 360 above this */
  bool has_cut;    /* a border folds onto itself, as in a C-grid or a tripolar grid */
} mfa_mending;

static inline mfa_mending mfa_mending_defaults(void) {
  mfa_mending mending = {sizeof mending, 0, {0, 0}, false, 0, false};
  return mending;
}

/* Mends the points in place, so that a fit does not spread their faults. Sets broken[k] to 1 for
 * each point that was replaced, whose samples should be taken as missing, and to 0 for the rest.
 * MFA_INVALID: the grid is torn apart, or has too few sound points. */
MFA_API mfa_status mfa_mend_grid(double *points, const size_t count[2], uint8_t *broken,
                                 mfa_mending *mending, mfa_error *error);

/* For data on cells. Replaces a grid's numbers by the midpoints between neighbours along an axis
 * that has `count` of them, `step` apart. Returns how many of the `size` numbers are left. */
MFA_API size_t mfa_take_midpoints(double *numbers, size_t size, size_t step, size_t count);

typedef struct mfa_fit_report {
  double rms_error, max_error;
  double range; /* of the samples that count */
  size_t known, missing;
  double fill_value;    /* detected and masked; NaN if none */
  double suspect_value; /* far from all others but not masked; NaN if none */
  bool tolerance_met;   /* always true of a faithful fit */
  double low, high;     /* of the samples that count */
  /* If they were asked for: the minima and maxima that touch neither the border nor a mask. */
  size_t sample_extrema, model_extrema;
  /* Of a mesh: it overlaps itself, or many samples that differ widely share a cell of its grid. */
  bool is_crowded;
  bool is_cut; /* of a mesh: it looks like a plane's cut through the cells of a volume */
} mfa_fit_report;

/* Owned by the model. For a model that was read it is all zeros, except that overlays
 * report the error of their conversion. Null if there is no such field. */
MFA_API const mfa_fit_report *mfa_model_report(const mfa_model *model, size_t field);

/* The paper's synthetic models. The Gaussian pair has two fields, the others one. */
typedef enum mfa_synthetic {
  MFA_SINC,
  MFA_SCHWEFEL,
  MFA_GAUSSIAN_PAIR,
  MFA_GAUSSIAN_MIXTURE
} mfa_synthetic;

/* MFA_INVALID: no such model. */
MFA_API mfa_status mfa_fit_synthetic(mfa_synthetic which, mfa_model **model, mfa_error *error);
