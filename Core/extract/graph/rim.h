/* The rim of the part of the domain on which two fields are known, in pieces on each of which h has
 * one sign. It closes the regions between the curves of a Jacobi set. */
#pragma once

#include "extract/graph/graph.h"

#include <string.h>

/* Twice the area that the step from a to b sweeps in the (f, g) plane, as seen from its origin. */
static inline double mfa_swept(const double a[2], const double b[2]) {
  return a[0] * (b[1] - a[1]) - a[1] * (b[0] - a[0]);
}

static inline void mfa_values_at(const mfa_tile *tile, size_t point, double values[2]) {
  values[0] = tile->points.at[point].value, values[1] = tile->second_values.at[point];
}

/* So many lines cross each span, so that a model with few spans is looked at as closely as any. */
static inline size_t mfa_lines_per_span(const mfa_spans *spans) { return 256 / spans->count + 1; }

/* It runs along an axis, with the known part on its left. */
typedef struct mfa_rim_piece {
  double at[2][2], values[2][2]; /* the parameters, and f and g, at its start and its end */
  uint32_t node[2];              /* where a curve ends there, or MFA_NONE */
  double swept;
  bool is_positive;
} mfa_rim_piece;
typedef MFA_ARRAY(mfa_rim_piece) mfa_rim;

/* `surplus` has, for each node, how many more polylines end there than start. This lists the pieces
 * beside this rank's own spans. False for want of memory. */
bool mfa_find_rim(const mfa_graph *graph, const int32_t *surplus, mfa_rim *rim);
