/* These kernels find contours on a vector of spans at a time. */
#pragma once

/* A number for each span in a row of a tile, and the one before it, in whole vectors. */
enum { MFA_ROW_SPANS = 17, MFA_ROW_LANES = 24 };
typedef double mfa_span_row[MFA_ROW_LANES];

/* Automatic spacing keeps each segment within 0.01 spans of the curve. Placing may use this much of
 * that, and leaving points out again the rest, but for a margin. */
#define MFA_PLACED_SAG 0.003
#define MFA_THINNED_SAG 0.0065

enum { MFA_SIMPLE_LANES = 8, MFA_SIMPLE_STEPS = 8 };
typedef double mfa_simple_row[MFA_SIMPLE_LANES];

/* A span is simple if h is monotone along one axis, and changes sign once on each of two edges. It
 * then has one curve, from the one edge to the other. */
typedef struct mfa_simple_spans {
  _Alignas(64) mfa_simple_row at[MFA_SIMPLE_STEPS + 1][2];
  mfa_simple_row h[MFA_SIMPLE_STEPS + 1];
  mfa_simple_row side[2]; /* of the first and the last point: 2 * axis + end */
  /* These have a bit for each span. */
  unsigned needed[MFA_SIMPLE_STEPS + 1]; /* the point is, to stay near the curve */
  unsigned simple;                       /* and its points are solved */
  unsigned reversed;                     /* h is positive on their right */
  unsigned turned, falls;                /* it is monotone along x, and not y; it falls that way */
} mfa_simple_spans;

/* What makes a sign certain, and a slope steep enough to solve along. */
typedef struct mfa_clearance {
  double value, step;
} mfa_clearance;

typedef struct mfa_level_kernels {
  /* From a row of each span's control values to its Bezier coefficients. Entry k * order + i of the
   * matrices is what value k adds to coefficient i. */
  void (*along_u)(const mfa_span_row *values, const mfa_span_row *matrices, mfa_span_row *row);
  /* From those rows to the patches, whose rows have no padding, and to their least and greatest. */
  void (*along_v)(const mfa_span_row *const rows[], const double *matrix, mfa_span_row *patches,
                  double *low, double *high);
  void (*solve_simple)(const mfa_simple_row *patches, const double *to_power, mfa_clearance clear,
                       bool ends_only, mfa_simple_spans *found);
} mfa_level_kernels;
