/* The whole job in one call: from a grid, a mesh, a model or several blocks to the result that the
 * ParaView filter gives, with the same defaults and the same arrays. A session keeps the fit and
 * the graph between calls, so that a new threshold only selects. */
#pragma once

#include "dataset.h"
#include "extract.h"

/* What to make. The first three have the numbers of mfa_feature. */
typedef enum mfa_product {
  MFA_MAKE_CONTOUR,
  MFA_MAKE_JACOBI_SET,
  MFA_MAKE_RIDGE_VALLEY,
  MFA_MAKE_CRITICAL_POINTS,
  MFA_MAKE_MORSE_SMALE,
  MFA_MAKE_MODEL,      /* fits the input */
  MFA_MAKE_SAMPLES,    /* of the input's model, on a grid */
  MFA_MAKE_MEASURES,   /* of the lines of the second input, as four arrays of one value each */
  MFA_MAKE_FILE_MODEL, /* these two need no input */
  MFA_MAKE_SYNTHETIC_MODEL,
  MFA_MAKE_SLICE,     /* the 2D model of a volume on a plane */
  MFA_MAKE_TABLE,     /* of the input's lines, as a point for each row */
  MFA_MAKE_GEOJSON,   /* writes the input's lines to a file, and has no parts */
  MFA_MAKE_TIME_STEP, /* adds the input to the series of a session; its parts are empty */
  MFA_MAKE_TRACKS     /* of the critical points in that series; it needs no input */
} mfa_product;

/* The outputs of a Morse-Smale complex. Every other product has only the output 0. */
enum { MFA_SEPARATRICES, MFA_KEPT_POINTS, MFA_DIAGRAM, MFA_BASINS, MFA_OUTLINES, MFA_MOST_OUTPUTS };

typedef enum mfa_grid_kind {
  MFA_GRID_AUTOMATIC, /* straight where the model allows that */
  MFA_GRID_STRAIGHT,
  MFA_GRID_CURVILINEAR
} mfa_grid_kind;

/* How points become the longitudes and latitudes of GeoJSON. */
typedef enum mfa_coordinates {
  MFA_COORDINATES_AUTOMATIC, /* a globe or a map if the points can be one, and else unchanged */
  MFA_COORDINATES_MAP,       /* x and y are degrees */
  MFA_COORDINATES_GLOBE,     /* the points lie on a sphere around the origin */
  MFA_COORDINATES_UNCHANGED
} mfa_coordinates;

enum { MFA_NO_SLICE = 3 };

/* The members are the filters' properties, which the manual explains. A product
 * ignores those of other products. */
/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): members are only ever appended */
typedef struct mfa_request {
  size_t size;
  mfa_product product;

  /* How the input is taken. */
  mfa_choice
      fields[2]; /* f, and the g of a Jacobi set, which a second input supplies if it is set */
  const char *const *arrays; /* for a model: the names of the arrays to fit; none means all */
  size_t array_count;
  bool join_blocks; /* blocks that abut or overlap are one domain */
  bool pass_arrays; /* the input's other arrays come along */
  mfa_closure periodic;
  mfa_metric_kind metric;

  /* How samples are fitted. MFA_FIT_AUTOMATIC is least squares if spans or a tolerance are set.
   * Otherwise it interpolates for a contour without smoothing, and is faithful for the rest. It is
   * an error to set what the chosen fit has no use for. */
  mfa_fit_method fit;
  double smoothing;
  int degree[3]; /* 0 as the third means that of the second */
  size_t spans[3];
  double tolerance;
  bool detect_fill_values;
  const double *missing_values;
  size_t missing_value_count;

  /* Curves and isosurfaces. */
  const double *isovalues;
  size_t isovalue_count;
  mfa_method method;
  int steps_per_span;
  double accuracy, connection_factor;
  mfa_classification classification;
  bool ridges, valleys, pseudo_ridges, pseudo_valleys;
  double minimum_strength, minimum_length;

  /* Critical points and the Morse-Smale complex. */
  double minimum_persistence;
  bool compute_persistence, ascending, descending, basins;

  /* Samples, and the grid of the basins. */
  int sampling_ratio;
  mfa_grid_kind grid;
  bool gradient, squared_gradient_magnitude;

  /* Measures. The level of a contour is the first isovalue. */
  mfa_feature feature;
  bool exclude_boundary;

  /* Models that need no input. */
  const char *file_name;
  int slice_axis; /* 0 to 2, or MFA_NO_SLICE */
  double slice_position;
  mfa_synthetic synthetic;

  /* How the work is done. */
  mfa_isa instruction_set;
  mfa_runtime runtime;
  const mfa_communicator *communicator; /* with one, every rank makes the same calls; or null */
  size_t memory;                        /* in bytes; 0 means what the system has free */
  bool keep_going; /* a failure becomes a message of the result, and other blocks go on */
  bool is_lenient; /* a setting that the chosen fit has no use for is a warning, and not an error */
  bool is_last;    /* the session will not run again, so it keeps nothing, which saves memory */

  /* The few features that matter. */
  double minimum_significance; /* of Jacobi sets and ridge-valley graphs */
  int maximum_rank;            /* of critical points; 0 keeps all */
  bool minima, saddles, maxima, border;
  bool along_border; /* keeps the separatrices that lie on the border */

  /* Physical units. */
  double smoothing_distance; /* in the metric's units, in place of `smoothing` */
  bool absolute_thresholds;  /* area, strength, persistence and significance are not fractions */

  /* The plane of a slice, which also takes `arrays`. */
  double origin[3], normal[3];

  mfa_coordinates coordinates; /* for GeoJSON, which is written to `file_name` */

  /* A time step. They are added in order, and step 0 starts a new series. */
  size_t step;
  double time;
  /* Tracks, which also take the three kinds of points and the least persistence. */
  double minimum_duration, time_scale;

  double minimum_area; /* of the components of an isosurface */
} mfa_request;

MFA_API void mfa_request_init(mfa_request *request, size_t size, mfa_product product);

static inline mfa_request mfa_request_defaults(mfa_product product) {
  mfa_request request;
  mfa_request_init(&request, sizeof request, product);
  return request;
}

/* A result owns its arrays, and refers neither to its input nor to its session. */
typedef struct mfa_result mfa_result;

/* An output has a part for each domain, which is a data set, a block, or some blocks that were
 * joined. Parts and messages are owned by the result, and null past the last. */
MFA_API const mfa_dataset *mfa_result_part(const mfa_result *result, int output, size_t index);
MFA_API const mfa_message *mfa_result_message(const mfa_result *result, size_t index);
/* Its arrays of the whole are the counts and the errors over all parts on all ranks. For a single
 * data set, it is the only part. */
MFA_API const mfa_dataset *mfa_result_totals(const mfa_result *result, int output);
/* Hands over the memory of one of a part's arrays, points or lists of ids. It then outlives the
 * result, and the caller frees it with mfa_free. False if the part does not own it. */
MFA_API bool mfa_part_release(const mfa_dataset *part, const void *memory);
MFA_API void mfa_free(void *memory);
/* Memory of the same kind, for a large array that the caller adds. Null if there is none. */
MFA_API void *mfa_allocate_array(size_t count, size_t item_size);
MFA_API void mfa_result_free(mfa_result *result);

/* Makes a product of one data set, or of several blocks. On ranks, use a session for blocks.
 * MFA_INVALID: the input is faulty or lacks the field, or an option is out of range.
 * MFA_UNSUPPORTED: the product needs a surface or a higher degree. MFA_TOO_LARGE: the fit or the
 * result is past the limits or the memory. MFA_IO_ERROR: a file or a message could not be read. */
MFA_API mfa_status mfa_compute(const mfa_dataset *blocks, size_t count, const mfa_request *request,
                               mfa_result **result, mfa_error *error);

/* Not for use by several threads at once. */
typedef struct mfa_session mfa_session;

typedef enum mfa_input_kind {
  MFA_INPUT_NONE,
  MFA_INPUT_SINGLE, /* one data set, or this rank's piece of it, if it has any */
  MFA_INPUT_BLOCKS, /* those of this rank; a block that several have may be in pieces */
  MFA_INPUT_LEVELS  /* the blocks of AMR, which are one domain whatever their values */
} mfa_input_kind;

/* Null for want of memory. */
MFA_API mfa_session *mfa_session_create(void);
/* Sets the first input (0) or the second (1), and forgets what was made from the old one. The
 * structs and names are copied. The arrays, points, cells and masks are not, and must stay as they
 * are until that input is set again. Any fault is reported by the next run. */
MFA_API void mfa_session_set_input(mfa_session *session, int port, mfa_input_kind kind,
                                   const mfa_dataset *blocks, size_t count);
/* Fails as mfa_compute does. */
MFA_API mfa_status mfa_session_run(mfa_session *session, const mfa_request *request,
                                   mfa_result **result, mfa_error *error);
MFA_API void mfa_session_free(mfa_session *session);
