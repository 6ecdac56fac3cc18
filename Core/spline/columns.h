/* The lines of a grid on which a model is sampled. */
#pragma once

#include "spline/spans.h"

typedef struct mfa_column {
  double at;
  size_t first;                   /* control point */
  double basis[2][MFA_MAX_ORDER]; /* and its derivative */
} mfa_column;

static inline mfa_column mfa_column_at(const mfa_axis *axis, const mfa_spans *spans, int ratio,
                                       bool evenly, size_t index) {
  const double coordinate = (double)index / ratio, t = coordinate / (double)spans->count;
  mfa_column column = {.at = evenly ? (1 - t) * spans->breaks[0] + t * spans->breaks[spans->count]
                                    : mfa_spans_parameter(spans, coordinate)};
  column.first = mfa_axis_first(axis, column.at);
  mfa_axis_basis(axis, column.first, column.at, 2, column.basis);
  return column;
}
