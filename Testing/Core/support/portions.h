/* Seeded grids that are spread over ranks, and results as rows of numbers that can be compared. */
#pragma once

#include "solids.h"

enum { MOST_RANKS = 6, ROW_WIDTH = 15 };

typedef struct spread_grid {
  size_t count[3], total;
  double *at[3], *values[2];
  double rounding[2];
  mfa_fit_options options;
  int ranks;
  mfa_extent given[MOST_RANKS];
} spread_grid;

/* Smooth, rough, or full of ties; on even or uneven lines; perhaps with holes, or smoothed. */
void make_spread_grid(uint64_t seed, bool volume, spread_grid *g);
void spread_grid_free(spread_grid *g);
/* The whole grid's model, if the team is null. */
mfa_status fit_spread_grid(const spread_grid *g, const mfa_fit_options *options,
                           const mfa_team *team, mfa_model **model, mfa_error *error);

/* Starts out as all zeros; free its `at`. */
typedef struct rows {
  double (*at)[ROW_WIDTH];
  size_t count;
} rows;

/* A row for each segment and isolated point, or for each triangle, with its cell's values. */
void rows_add_curves(rows *r, const curves *c);
void rows_add_mesh(rows *r, const mesh *m);
double *rows_add(rows *r);
/* Sorts both. The last column need only agree to within rounding. */
bool rows_equal(rows *a, rows *b);
