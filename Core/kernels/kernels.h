/* Declares the inner loops. Their sources are compiled once for each instruction set, and
 * instantiate each kernel for every degree; everything else calls them through these tables. */
#pragma once

#include "base/error.h"
#include "kernels/cells.h"
#include "kernels/cube.h"
#include "kernels/hermite.h"
#include "kernels/level.h"
#include "mfa/extract.h"

/* A patch is order x order Bernstein coefficients, in rows padded to a multiple of 8. */
enum {
  MFA_METRIC_DEGREE = 3,
  MFA_MAX_PATCH_ORDER = 3 * MFA_MAX_DEGREE + 2 * MFA_METRIC_DEGREE,
  MFA_MAX_STRIDE = 32,
  MFA_MAX_PATCH = MFA_MAX_PATCH_ORDER * MFA_MAX_STRIDE,
  MFA_FIELD_PATCH = MFA_MAX_ORDER * MFA_MAX_ORDER,
  MFA_MAX_WIDTH = 8 /* lanes of the widest vector */
};
#define MFA_STRIDE(order) (((order) + 7) & ~7)

/* The first place in a block at which the widest vector lies in one cache line. */
static inline double *mfa_align(double *block) {
  return block + -(uintptr_t)block / sizeof *block % MFA_MAX_WIDTH;
}

typedef struct mfa_bounds {
  mfa_interval value;
  mfa_interval step[2]; /* differences within a row, and from one row to the next */
} mfa_bounds;

/* The same, and whether each line along an axis meets the zero set at most once. If so, the slope
 * there is at least that of coefficients which differ by `crossing`. If not, that is 0. */
typedef struct mfa_survey {
  mfa_bounds bounds;
  double crossing[2];
} mfa_survey;

typedef struct mfa_signs {
  unsigned above, under;
} mfa_signs;

/* Segments in a patch's unit square that run along one axis, each `at` a place on the other. */
typedef struct mfa_segments {
  _Alignas(64) double at[MFA_MAX_WIDTH];
  double from[MFA_MAX_WIDTH], to[MFA_MAX_WIDTH];
  size_t count;
} mfa_segments;

typedef struct mfa_patch_kernels {
  void (*bound)(const double *patch, mfa_bounds *bounds);
  /* This needs the transposed patch, and leaves that for a cut. */
  void (*survey)(const double *patch, double *transposed, mfa_survey *found);
  /* The bounds on the value alone. */
  mfa_interval (*range)(const double *patch);
  /* Second differences: within rows, mixed, between rows. */
  void (*bound_bending)(const double *patch, mfa_interval bending[3]);
  /* Cuts between the rows, at fraction t. `first` may be the patch itself. */
  void (*split)(const double *patch, double t, double *first, double *second);
  void (*transpose)(const double *patch, double *transposed);
  /* A bit for each segment on which the patch stays further than `least` from 0. */
  unsigned (*avoids)(const double *patch, int along, const mfa_segments *segments, double least);
  /* These three take a line of coefficients, padded like a row. The first gives a bit for each that
   * is above the rounding error, and for each that is under its negative. */
  mfa_signs (*signs)(const double *line, double roundoff);
  void (*halve)(const double *line, double *first, double *second);
  /* The root in a bracket of a polynomial on [0, 1] whose sign at `low` is `sign`. */
  double (*root)(const double *coefficients, double low, double high, double guess, double sign);
} mfa_patch_kernels;

/* The inverse metric of a span's unit square, and the reciprocal of its area. */
typedef struct mfa_metric {
  double xx, xy, yy, per_area;
} mfa_metric;

/* The parts of a metric that varies; see zero/metric.h. */
enum { MFA_A, MFA_B, MFA_C, MFA_W, MFA_METRIC_PARTS };

/* What it takes to evaluate h and the labels on one span, in coordinates x, y from 0 to 1. */
typedef struct mfa_evaluator {
  _Alignas(64) double power[2][MFA_FIELD_PATCH]; /* f and g less their offsets, about (1/2, 1/2) */
  double surface[MFA_METRIC_PARTS][MFA_FIELD_PATCH]; /* likewise, if the metric varies */
  double offset[2];
  double level;
  mfa_metric metric; /* if it varies, that of the middle */
  double label_roundoff[2];
  bool along_contour;
  /* For an implicit model, in place of the polynomials. */
  const mfa_implicit *implicit;
  double origin[2], width[2];
} mfa_evaluator;

/* Points that are solved side by side, each in a lane of the vector unit; one array for each
 * quantity. Every array has room for a further MFA_MAX_WIDTH. */
typedef struct mfa_lanes {
  double *x, *y;
  double *dx, *dy;    /* see mfa_bracket */
  double *low, *high; /* how far the point may move along it */
  double *h, *hx, *hy;
  double *value[2];
  double *label[2]; /* their signs give the class; only `evaluate` fills them */
  double *strength;
} mfa_lanes;
enum { MFA_LANE_ARRAYS = sizeof(mfa_lanes) / sizeof(double *) };

/* The lines along which a piece's points are solved: a unit direction in which h increases through
 * the root, and how far a point may move along it, as constant + x + y. */
typedef struct mfa_bracket {
  double across[2];
  double low[3], high[3];
} mfa_bracket;

/* A solved point, as a tile keeps it. */
typedef struct mfa_point {
  double at[2]; /* parameters */
  double value;
  float residual, strength; /* like the values, in the zero function's units */
} mfa_point;

typedef struct mfa_measures {
  double length, strength;     /* the latter integrated over the former */
  double error_sum, error_max; /* of the inner points' residuals */
} mfa_measures;

typedef struct mfa_lane_kernels {
  /* Starts `count` lanes on a cubic, given in powers of t, at t = from, from + step and so on, each
   * kept within [margin, 1 - margin]. */
  void (*spread)(const mfa_lanes *lanes, size_t first, size_t count, const double cubic[4][2],
                 double from, double step, double margin, const mfa_bracket *bracket);
  /* Whether all neighbours in a run of lanes are within `reach`, and if asked, whether the curve
   * between them stays within MFA_PLACED_SAG, as tiles/place.c bounds that. */
  bool (*is_even)(const mfa_lanes *lanes, size_t first, size_t count, double reach, bool by_bend);
  /* Writes a run of lanes as points of the span between these breaks, and may write up to a vector
   * more. False if any is within `same` of the one before it, or the first of `last`. */
  bool (*pack)(const mfa_lanes *lanes, size_t first, size_t count, const double breaks[2][2],
               const double same[2], const double last[2], mfa_point *points);
  /* Measures a polyline on a plane, whose axes have these units and this cosine between them. */
  mfa_measures (*measure)(const mfa_point *points, size_t count, const double unit[2],
                          double cosine);
} mfa_lane_kernels;

/* A field's patches on one span. */
typedef struct mfa_bezier_forms {
  const double *by_x, *by_y;
  /* The field, by_x and by_y, each less any function that is constant along x, or along y. */
  const double *varying[3][2];
  /* If the metric varies, h is multiplied out from powers instead, and then converted by this. */
  const mfa_evaluator *powers;
  const double *from_power;
} mfa_bezier_forms;

/* What it takes to bound h and the labels on boxes within a span. */
typedef struct mfa_enclosure {
  const double *roundoff[2]; /* of each field's jet */
  double metric_roundoff;
  const double (*surface_roundoff)[MFA_FUUU]; /* of each part of a metric that varies */
  int degree;
} mfa_enclosure;

/* Boxes that are bounded side by side. Each array has room for a further MFA_MAX_WIDTH, and its
 * length is no power of two, so that they do not share cache sets. */
enum { MFA_MAX_BOXES = 16512, MFA_MAX_NARROWED = 64 };
typedef struct mfa_boxes {
  double centre[2][MFA_MAX_BOXES + MFA_MAX_WIDTH];
  double radius[2][MFA_MAX_BOXES + MFA_MAX_WIDTH];
  uint8_t labels[MFA_MAX_BOXES + MFA_MAX_WIDTH]; /* a bit for each that may change in it */
  size_t count;
} mfa_boxes;

/* What is left of a run of boxes for one label, and a bit for each. */
typedef struct mfa_narrowed {
  _Alignas(64) double centre[2][MFA_MAX_NARROWED];
  double radius[2][MFA_MAX_NARROWED];
  uint64_t left;    /* it may hold a change */
  uint64_t shrunk;  /* so much that narrowing it again is better than splitting it */
  uint64_t settled; /* it is small enough, or rounding error limits what is known of it */
} mfa_narrowed;

/* One feature's, for one degree. Degree 0 stands for an implicit model. */
typedef struct mfa_feature_kernels {
  /* Fills h and all that follows it. */
  void (*evaluate)(const mfa_evaluator *evaluator, const mfa_lanes *lanes, size_t first,
                   size_t end);
  /* First moves each point to the root in its bracket. */
  void (*solve)(const mfa_evaluator *evaluator, const mfa_lanes *lanes, size_t first, size_t end);
  /* The patch of h. */
  void (*multiply)(const mfa_bezier_forms fields[2], const mfa_metric *metric, double *h);
  /* These three are null for a feature without labels. The first shrinks up to MFA_MAX_NARROWED
   * boxes to the parts in which each label may change along the curve. */
  void (*narrow)(const mfa_evaluator *evaluator, const mfa_enclosure *enclosure,
                 const mfa_boxes *boxes, size_t first, size_t end, mfa_narrowed found[2]);
  /* Fills the labels of solved points, with 0 for one that is within its rounding error. */
  void (*classify)(const mfa_evaluator *evaluator, const mfa_enclosure *enclosure,
                   const mfa_lanes *lanes, size_t first, size_t end);
  /* Bounds the h of the feature's `enclose` on the whole span, without the product. */
  mfa_interval (*range)(const mfa_evaluator *evaluator, const mfa_enclosure *enclosure);
} mfa_feature_kernels;

/* The largest magnitudes of a field's derivatives on a span. */
typedef struct mfa_sizes {
  double x, y;
} mfa_sizes;

typedef struct mfa_field_kernels {
  /* out = along_y^T in along_x, all of the field's order. */
  void (*transform)(const double *in, const double *along_x, const double *along_y, double *out);
  /* The two derivatives, elevated back to the field's degree. With both null, only their sizes. */
  mfa_sizes (*differentiate)(const double *patch, double *by_x, double *by_y);
  /* out = a first + b second */
  void (*combine)(double a, const double *first, double b, const double *second, double *out);
  void (*jet)(const double *power, double x, double y, double jet[MFA_FUUU]);
} mfa_field_kernels;

/* The most samples that a polynomial of the faithful fit goes through. */
enum { MFA_MAX_STENCIL = MFA_MAX_DEGREE + 2 };

/* How the faithful fit makes one control value from a line of samples. Its plain value is the line
 * interpolated linearly; the rest is the correction. Indices are those of samples. */
typedef struct mfa_rule {
  size_t base; /* the plain value lies `part` of the way from this sample to the next */
  double part;
  size_t centre;       /* the nearest sample that has two neighbours */
  double quadratic[3]; /* the correction, from that sample and those two */
  double bending;      /* what a second derivative of 1 adds to it */
  size_t first, size;  /* the stencil of the full correction; size 0 if there is none */
  double weight[MFA_MAX_STENCIL];
  double spacing; /* of the samples there; like all lengths, over the axis's mean */
  double gap;     /* to the nearer of the neighbouring control points */
} mfa_rule;

/* The order of the differences that tell whether samples are smooth. */
enum { MFA_DOUBT_ORDER = 5 };

typedef struct mfa_rules {
  size_t sample_count, count;
  mfa_rule *at;
  /* [k][r - 1] turns a difference of derivatives into the r-th derivative from sample k on. */
  double (*per_length)[MFA_DOUBT_ORDER];
} mfa_rules;

/* Lines that lie side by side, MFA_MAX_WIDTH of them. Entry k of each starts at
 * at[(k - first) * stride]. */
typedef struct mfa_bundle {
  double *at;
  size_t first, stride;
} mfa_bundle;

enum { MFA_MAX_RUN = 64, MFA_MAX_RUN_SAMPLES = MFA_MAX_RUN + 4 * MFA_MAX_STENCIL };

/* A surface of the default degree gets loops of its own, which the compiler unrolls. */
enum { MFA_USUAL_DEGREE = 4 };
static inline bool mfa_has_usual_degrees(int u, int v, int w) {
  return u == MFA_USUAL_DEGREE && v == MFA_USUAL_DEGREE && w == 0;
}

/* A row of spans to be screened for overshoot. The arrays have room for a further MFA_MAX_WIDTH. */
typedef struct mfa_screening {
  const double *control, *bound; /* from the first span's first control point on */
  size_t stride, layer, degree[3];
  double sign; /* the way up */
  /* The least and the greatest Bezier coefficient of each basis function: along u for each span, in
   * rows `hull_stride` apart, and along v and w for this row of spans. */
  const double *hull_u[2], *hull_v[2], *hull_w[2];
  size_t hull_stride[3];
} mfa_screening;

/* Runs of MFA_MAX_WIDTH spans in such a row. For each span: the highest bound in its middle and
 * around its peaks, and the highest of those peaks, or -infinity if the span clearly stays below
 * that bound. */
enum { MFA_SCREENED_RUNS = 16 };
typedef struct mfa_screened {
  _Alignas(64) double ceiling[MFA_SCREENED_RUNS][MFA_MAX_WIDTH];
  double peak[MFA_SCREENED_RUNS][MFA_MAX_WIDTH];
  size_t first[MFA_SCREENED_RUNS], count; /* the caller fills these */
} mfa_screened;

typedef struct mfa_fit_kernels {
  void (*screen)(const mfa_screening *row, mfa_screened *runs);
  /* Makes control values `from` to `to`, at most MFA_MAX_RUN, from samples `samples.first` to
   * `end`. Adds the part of their corrections that is trusted to `trusted`. */
  void (*correct)(const mfa_rules *rules, size_t from, size_t to, mfa_bundle samples, size_t end,
                  mfa_bundle control, mfa_bundle trusted);
} mfa_fit_kernels;

enum { MFA_METRIC_TERMS = (MFA_METRIC_DEGREE + 1) * (MFA_METRIC_DEGREE + 1) };
/* Of the longest step: what one aims at, so that few come out too long. */
#define MFA_FLOW_AIM 0.94

/* In spans: the shortest step, and how far a segment may be from the steps that it stands for. */
#define MFA_SHORTEST_STEP 1e-12
#define MFA_DEVIATION 0.006

typedef double mfa_flow_row[MFA_MAX_WIDTH];

/* Gradient lines that step side by side, each on its own span. Rows of powers have no padding.
 * Nearly every step ends in its own cell and away from any node. The kernel takes those by itself,
 * and leaves the others to its caller. */
typedef struct mfa_flow_lanes {
  _Alignas(64) mfa_flow_row power[MFA_FIELD_PATCH];
  mfa_flow_row metric[3]
                     [MFA_METRIC_TERMS]; /* the inverse's xx, xy and yy; one term if it is flat */
  mfa_flow_row roundoff[MFA_FUU];
  mfa_flow_row at[2], low[2], high[2];   /* the point, and its cell */
  mfa_flow_row node[2];                  /* the nearest one */
  mfa_flow_row reach;                    /* a step that ends within this squared distance is left */
  mfa_flow_row step;                     /* the length to try, which the kernel then adapts */
  mfa_flow_row drift[2], path, patience; /* see mfa_runner */
  mfa_flow_row start[2], value, end[2];  /* of the latest step; the value is that at its start */
  double longest, spacing;               /* of a step, and of a segment */
  /* These have a bit for each lane. */
  unsigned kept;        /* the kernel took the step, and its start is to be a point of the line */
  unsigned left;        /* it did not, and the caller must go on */
  unsigned good, level; /* the step may be taken; its start has no slope */
} mfa_flow_lanes;

typedef struct mfa_flow_kernels {
  void (*step[2])(mfa_flow_lanes *lanes); /* by whether the metric varies */
} mfa_flow_kernels;

typedef struct mfa_kernels {
  const mfa_fit_kernels *fit;
  const mfa_patch_kernels *patch; /* by order */
  const mfa_lane_kernels *lane;
  const mfa_field_kernels *field;     /* by degree */
  const mfa_flow_kernels *flow;       /* likewise */
  const mfa_cube_kernels *cube;       /* likewise */
  const mfa_level_kernels *level;     /* likewise */
  const mfa_hermite_kernels *hermite; /* by dimension */
  const mfa_cell_kernels *cell;       /* likewise */
  mfa_isa isa;
} mfa_kernels;

/* MFA_UNSUPPORTED if this processor or this build lacks the instruction set. */
mfa_status mfa_kernels_select(mfa_isa isa, mfa_kernels *kernels, mfa_error *error);

#define MFA_DECLARE_KERNELS(isa)                                                                   \
  extern const mfa_patch_kernels mfa_patch_kernels_##isa[MFA_MAX_PATCH_ORDER + 1];                 \
  extern const mfa_cube_kernels mfa_cube_kernels_##isa[MFA_MAX_DEGREE + 1];                        \
  extern const mfa_level_kernels mfa_level_kernels_##isa[MFA_MAX_DEGREE + 1];                      \
  extern const mfa_hermite_kernels mfa_hermite_kernels_##isa[4];                                   \
  extern const mfa_cell_kernels mfa_cell_kernels_##isa[4];                                         \
  extern const mfa_fit_kernels mfa_fit_kernels_##isa;                                              \
  extern const mfa_flow_kernels mfa_flow_kernels_##isa[MFA_MAX_DEGREE + 1];                        \
  extern const mfa_lane_kernels mfa_lane_kernels_##isa;                                            \
  extern const mfa_field_kernels mfa_field_kernels_##isa[MFA_MAX_DEGREE + 1];
MFA_DECLARE_KERNELS(portable)
MFA_DECLARE_KERNELS(avx2)
MFA_DECLARE_KERNELS(avx512)

/* A feature's tables, by instruction set. */
#define MFA_DECLARE_FEATURE_KERNELS(name)                                                          \
  extern const mfa_feature_kernels mfa_##name##_kernels_portable[], mfa_##name##_kernels_avx2[],   \
      mfa_##name##_kernels_avx512[]
/* The versions of the formatter disagree on braces in a macro. */
// clang-format off
#if defined(MFA_X86_KERNELS)
#define MFA_FEATURE_KERNELS(name)                                                                  \
  {[MFA_ISA_PORTABLE] = mfa_##name##_kernels_portable, [MFA_ISA_AVX2] = mfa_##name##_kernels_avx2, \
   [MFA_ISA_AVX512] = mfa_##name##_kernels_avx512}
#else
#define MFA_FEATURE_KERNELS(name) {[MFA_ISA_PORTABLE] = mfa_##name##_kernels_portable}
#endif
// clang-format on

/* The build defines MFA_ISA for the kernels' sources. */
#define MFA_PASTE(a, b) a##b
#define MFA_TABLE_FOR(name, isa) MFA_PASTE(name, isa)
#define MFA_TABLE(name) MFA_TABLE_FOR(mfa_##name##_kernels_, MFA_ISA)
#define MFA_EACH_DEGREE(apply) apply(1) apply(2) apply(3) apply(4) apply(5) apply(6) apply(7)

/* mfa_binomials[n][k], padded with zeros. */
extern const double mfa_binomials[MFA_MAX_PATCH_ORDER][MFA_MAX_STRIDE];
