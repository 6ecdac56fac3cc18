/* Straight grids in 2D or 3D, and their contours by the interpolating fit. */
#pragma once

#include "portions.h"

typedef struct sampled {
  int dimension;
  size_t count[3], total;
  double *at[3], *values; /* NaN is missing */
  mfa_closure closure;
} sampled;

/* With the lines at 0, 1, 2, ... and all values 0. A surface has 1 as its last count. */
sampled sampled_create(size_t nu, size_t nv, size_t nw);
void sampled_free(sampled *g);
void sampled_index(const sampled *g, size_t sample, size_t index[3]);
void sampled_fill(sampled *g, formula3 f);
/* They point into the grid. */
mfa_samples sampled_samples(const sampled *g);
/* Each axis becomes the one before it, and then the first is mirrored. */
sampled sampled_turned(const sampled *g);
mfa_model *sampled_model(const sampled *g);

/* Curves or a mesh, with what the two have in common. */
typedef struct level_set {
  curves c;
  mesh m;
  size_t points, components, undecided;
  int64_t other_count; /* the loops, or the Euler characteristic */
  const double *parameters;
} level_set;

level_set level_set_take(mfa_level_set *set);
level_set contour_samples(const mfa_samples *samples, const double *levels, size_t level_count,
                          const mfa_extract_options *options);
level_set contour_sampled(const sampled *g, double level, int steps);
/* By the method for models. */
level_set contour_model(const mfa_model *model, double level);
void level_set_free(level_set *s);
bool same_counts(const level_set *a, const level_set *b);
bool same_bits(const level_set *a, const level_set *b);
