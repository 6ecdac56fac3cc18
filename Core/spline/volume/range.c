/* A volume's least and greatest value, by branch and bound on its Bezier coefficients. */
#include "spline/volume/volume.h"

/* Of the control values' range: the search ends once nothing can beat the best value by this. */
#define TOLERANCE 1e-7
/* Cells of 1/4096 span. */
enum { MAX_DEPTH = 36 };
/* Only a curve or a sheet of extrema needs more cells than this in a brick, and then any place on
 * it will do. */
enum { MAX_CELLS = 512 };

typedef struct search {
  const mfa_volume *volume;
  const mfa_cube_kernels *kernels;
  double sign, best, tolerance; /* over the unit, with the sign as the way up */
  double offset;                /* of the brick */
  int cells;
} search;

static double top(const search *s, mfa_interval range) {
  return s->sign * (s->offset + (s->sign > 0 ? range.high : range.low));
}

static void visit(search *s, const mfa_cube *cell, int depth) {
  for (int k = 0; k < 8; k++)
    s->best =
        mfa_max(s->best, s->sign * (s->offset + cell->c[mfa_cube_corner(s->volume->degree, k)]));
  if (depth == MAX_DEPTH || ++s->cells > MAX_CELLS)
    return;
  mfa_cube half[2];
  s->kernels->split(cell, depth % 3, 0.5, &half[0], &half[1]);
  const double bound[2] = {top(s, s->kernels->range(&half[0])),
                           top(s, s->kernels->range(&half[1]))};
  for (int turn = 0; turn < 2; turn++) {
    const int k = turn != (bound[1] > bound[0]);
    if (bound[k] > s->best + s->tolerance)
      visit(s, &half[k], depth + 1);
  }
}

static void visit_tile(search *s, size_t tile) {
  const mfa_volume *volume = s->volume;
  const mfa_interval hull = volume->tile_range[tile];
  if ((s->sign > 0 ? hull.high : -hull.low) / volume->unit <= s->best + s->tolerance)
    return;
  const mfa_extent bricks = mfa_tile_bricks(volume, tile);
  size_t index[3] = {bricks.first[0], bricks.first[1], bricks.first[2]};
  do {
    if (!mfa_brick_is_known(volume, index))
      continue;
    mfa_brick brick;
    mfa_brick_load(volume, s->kernels, volume->values, volume->unit, index, &brick);
    s->offset = brick.offset;
    s->cells = 0;
    if (top(s, brick.range) <= s->best + s->tolerance)
      continue;
    mfa_cube bezier;
    mfa_brick_bezier(volume, s->kernels, &brick, &bezier);
    if (top(s, s->kernels->range(&bezier)) > s->best + s->tolerance)
      visit(s, &bezier, 0);
  } while (mfa_next_brick(&bricks, index));
}

bool mfa_volume_range(const mfa_volume *volume, double range[2]) {
  const mfa_interval *tiles = volume->tile_range;
  size_t extreme[2] = {0};
  for (size_t k = 0; k < mfa_volume_tile_count(volume); k++) {
    extreme[0] = tiles[k].low < tiles[extreme[0]].low ? k : extreme[0];
    extreme[1] = tiles[k].high > tiles[extreme[1]].high ? k : extreme[1];
  }
  const double low = tiles[extreme[0]].low, high = tiles[extreme[1]].high;
  for (int end = 0; end < 2; end++) {
    search s = {.volume = volume,
                .sign = end ? 1 : -1,
                .best = -INFINITY,
                .tolerance =
                    mfa_max(TOLERANCE * (high - low), MFA_CONTROL_ROUNDING * volume->largest) /
                    volume->unit};
    (void)mfa_volume_kernels(volume, MFA_ISA_BEST, &s.kernels, NULL);
    visit_tile(&s, extreme[end]); /* a good value early on rules out nearly all the rest */
    for (size_t k = 0; k < mfa_volume_tile_count(volume); k++)
      if (k != extreme[end])
        visit_tile(&s, k);
    if (s.best == -INFINITY)
      return false;
    range[end] = mfa_clamp(s.sign * s.best * volume->unit, low, high);
  }
  return true;
}
