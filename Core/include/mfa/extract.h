/* Finds contours, Jacobi sets, ridge-valley graphs and critical points, after Ma, Lenz, Guo,
 * Peterka and Wang, "Extracting Complex Topology from Multivariate Functional Approximation". */
#pragma once

#include "model.h"

typedef enum mfa_feature { MFA_CONTOUR, MFA_JACOBI_SET, MFA_RIDGE_VALLEY } mfa_feature;
typedef enum mfa_method { MFA_CERTIFIED, MFA_TRACING } mfa_method;
typedef enum mfa_classification { MFA_TANGENT, MFA_ALONG_CONTOUR } mfa_classification;

typedef enum mfa_node_type {
  MFA_NODE_REGULAR,
  MFA_NODE_MINIMUM,
  MFA_NODE_SADDLE,
  MFA_NODE_MAXIMUM,
  MFA_NODE_DEGENERATE,
  MFA_NODE_CLASS_CHANGE,
  MFA_NODE_END,
  MFA_NODE_JUNCTION
} mfa_node_type;

typedef enum mfa_ridge_class {
  MFA_RIDGE,
  MFA_VALLEY,
  MFA_PSEUDO_RIDGE,
  MFA_PSEUDO_VALLEY
} mfa_ridge_class;

/* For the member `classes` below. It is a set of bits, so it takes these, joined with |, and not
 * the classes above. */
enum {
  MFA_KEEP_RIDGES = 1 << MFA_RIDGE,
  MFA_KEEP_VALLEYS = 1 << MFA_VALLEY,
  MFA_KEEP_PSEUDO_RIDGES = 1 << MFA_PSEUDO_RIDGE,
  MFA_KEEP_PSEUDO_VALLEYS = 1 << MFA_PSEUDO_VALLEY,
  MFA_ALL_CLASSES = 15
};

typedef struct mfa_extract_options {
  size_t size;
  mfa_method method;
  /* No segment is longer than 1 / steps_per_span spans. With 0, points go where the curve bends, so
   * that segments stay within 0.01 spans of it; tracing then takes 16 steps, the default. */
  int steps_per_span;
  mfa_classification classification;
  double accuracy;          /* tracing: the largest abs(h) at a point, in the units of h */
  double connection_factor; /* tracing: ends this many steps apart are joined */
  unsigned classes;         /* ridge-valley graphs: the MFA_KEEP_ bits of the classes to keep */
  double min_strength;      /* drops weaker arcs; a fraction of the strongest arc's strength */
  double min_length;        /* then drops shorter components; a fraction of the domain's diagonal */
  size_t max_points;        /* refuses a larger result; at most MFA_MAX_POINTS */
  mfa_isa isa;
  mfa_runtime runtime;
  mfa_team team;
  mfa_metric_kind metric;   /* ridges, Hessians, and with longitudes and latitudes all lengths */
  double min_significance;  /* not for contours: drops less significant arcs, before min_length */
  bool absolute_thresholds; /* the least strength and significance are in the units of the fields */
} mfa_extract_options;

MFA_API void mfa_extract_options_init(mfa_extract_options *options, size_t size);

static inline mfa_extract_options mfa_extract_defaults(void) {
  mfa_extract_options options;
  mfa_extract_options_init(&options, sizeof options);
  return options;
}

MFA_API bool mfa_isa_available(mfa_isa isa);

/* Curves. A graph refers to the field it came from (f, of two), which must outlive it. */
typedef struct mfa_graph mfa_graph;

/* Null options mean the defaults.
 * MFA_INVALID: an option out of range, a non-finite level, fields on different domains, a metric
 * that does not suit the geometry.
 * MFA_UNSUPPORTED: degree below 2 for a Jacobi set or 3 for ridges; an absent instruction set.
 * MFA_TOO_LARGE: too many steps, levels or points. */
MFA_API mfa_status mfa_contour(const mfa_field *field, const double *levels, size_t level_count,
                               const mfa_extract_options *options, mfa_graph **graph,
                               mfa_error *error);
MFA_API mfa_status mfa_jacobi_set(const mfa_field *f, const mfa_field *g,
                                  const mfa_extract_options *options, mfa_graph **graph,
                                  mfa_error *error);
MFA_API mfa_status mfa_ridge_valley(const mfa_field *field, const mfa_extract_options *options,
                                    mfa_graph **graph, mfa_error *error);
/* Any of those. A feature ignores the g or the levels that it has no use for. */
MFA_API mfa_status mfa_extract(mfa_feature feature, const mfa_field *f, const mfa_field *g,
                               const double *levels, size_t level_count,
                               const mfa_extract_options *options, mfa_graph **graph,
                               mfa_error *error);

/* Any smooth model, known through its derivatives, with a grid of cells in place of spans. */
typedef struct mfa_implicit {
  size_t size;
  /* Fills the jet of f (which = 0) or g (1) at x, y. Called from several threads at once, and up
   * to one cell outside the box. */
  void (*evaluate)(void *user, int which, double x, double y, double jet[MFA_JET_SIZE]);
  void *user;
  double box[4]; /* x0, x1, y0, y1 */
  size_t cells[2];
  int degree; /* of a polynomial that resembles the model on a cell: sets the number of seeds */
} mfa_implicit;

static inline mfa_implicit mfa_implicit_defaults(void) {
  mfa_implicit model = {sizeof model, NULL, NULL, {0, 1, 0, 1}, {16, 16}, 4};
  return model;
}

/* Traces a feature of an implicit model, whatever options->method says. Only contours use levels.
 * Fails as the calls above do, and with MFA_INVALID if the model returns a non-finite number. */
MFA_API mfa_status mfa_trace_implicit(const mfa_implicit *model, mfa_feature feature,
                                      const double *levels, size_t level_count,
                                      const mfa_extract_options *options, mfa_graph **graph,
                                      mfa_error *error);

/* Owned by the graph. Sizes are this rank's; the rest describes the whole graph. */
typedef struct mfa_graph_summary {
  size_t point_count;
  size_t isolated_count; /* points on no arc: they have the first ids and are the first cells */
  size_t arc_count;
  size_t connectivity_count;
  size_t components;
  size_t loops;     /* edges - vertices + components */
  size_t junctions; /* points where three or more segments meet */
  size_t undecided_cells;
  double max_error, mean_error; /* of abs(h) */
  const char *warning; /* what the user should know, a line for each matter; may be empty */
} mfa_graph_summary;

MFA_API const mfa_graph_summary *mfa_graph_summarise(const mfa_graph *graph);

/* The caller's arrays, sized from the summary. Null members are skipped. */
typedef struct mfa_graph_buffers {
  size_t size;
  /* for each point */
  double *points;     /* x, y, z */
  double *parameters; /* u, v */
  double *values[2];  /* f and g */
  double *residuals;
  uint8_t *node_types;
  /* arc k has the point ids connectivity[offsets[k]] to connectivity[offsets[k + 1] - 1] */
  int64_t *offsets;
  int64_t *connectivity;
  /* for each cell: the isolated points, then the arcs */
  int32_t *component_ids;
  double *lengths;
  uint8_t *certified;
  double *levels;
  int32_t *classes;    /* an mfa_ridge_class; on a Jacobi set, 0 for minima of f and 1 for maxima */
  int32_t *alignments; /* Jacobi sets: 1 where the gradients are parallel, -1 where opposed */
  double *strengths;
  double *significances;          /* from 0 to 1; see Documentation/significance.md */
  double *absolute_significances; /* the weights that those come from */
} mfa_graph_buffers;

static inline mfa_graph_buffers mfa_graph_buffers_defaults(void) {
  static mfa_graph_buffers zero;
  mfa_graph_buffers buffers = zero;
  buffers.size = sizeof buffers;
  return buffers;
}

/* The runtime may be null. */
MFA_API mfa_status mfa_graph_write(const mfa_graph *graph, const mfa_graph_buffers *buffers,
                                   const mfa_runtime *runtime, mfa_error *error);
/* The same, but each point's memory is freed as it is written, so that it is not held twice. Only
 * the summary is of use afterwards, even after a failure. */
MFA_API mfa_status mfa_graph_drain(mfa_graph *graph, const mfa_graph_buffers *buffers,
                                   const mfa_runtime *runtime, mfa_error *error);
MFA_API void mfa_graph_free(mfa_graph *graph);

/* The paper's four metrics, for any set of lines. */
typedef struct mfa_lines {
  size_t size;
  const double *points; /* x, y, z */
  size_t point_count;
  const int64_t *segments; /* two point ids each; the same id twice is an isolated point */
  size_t segment_count;
  double level;          /* of a contour */
  bool exclude_boundary; /* leaves out the segments that lie on the domain's border */
  int64_t metric;        /* an mfa_metric_kind, wide enough to start past the padding before it */
} mfa_lines;

static inline mfa_lines mfa_lines_defaults(void) {
  mfa_lines lines = {sizeof lines, NULL, 0, NULL, 0, 0, false, 0};
  return lines;
}

typedef struct mfa_metrics {
  double max_error, mean_error; /* abs(h) over the distinct points */
  size_t loops, components;
} mfa_metrics;

/* Coincident points are merged first. Only Jacobi sets use g. Fails as mfa_jacobi_set does, and
 * with MFA_INVALID for an id out of range or a point that is not on the model's domain. */
MFA_API mfa_status mfa_measure(mfa_feature feature, const mfa_field *f, const mfa_field *g,
                               const mfa_lines *lines, mfa_metrics *metrics, mfa_error *error);

typedef struct mfa_critical_point {
  double parameters[2];
  double position[3];
  double value;
  double eigenvalues[2]; /* of the Hessian, ascending, in the options' metric */
  mfa_node_type type;
} mfa_critical_point;

typedef struct mfa_critical_summary {
  size_t count;
  size_t searched_spans;  /* those that span filtration did not rule out */
  size_t undecided_cells; /* where critical points are degenerate or not isolated */
  const char *warning;
} mfa_critical_summary;

typedef struct mfa_critical_set mfa_critical_set;

/* Of the options, this uses isa, metric and runtime. MFA_UNSUPPORTED: degree below 2. */
MFA_API mfa_status mfa_critical_points(const mfa_field *field, const mfa_extract_options *options,
                                       mfa_critical_set **set, mfa_error *error);
MFA_API const mfa_critical_summary *mfa_critical_summarise(const mfa_critical_set *set);
/* Owned by the set. Null past its end. */
MFA_API const mfa_critical_point *mfa_critical_at(const mfa_critical_set *set, size_t index);
MFA_API void mfa_critical_free(mfa_critical_set *set);
