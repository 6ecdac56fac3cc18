/* How large an isosurface will be. */
#include "isosurface/signs.h"

/* Blocks that are allowed whatever the limit on points is. Each takes far less memory than one. */
enum { SPARE_BLOCKS = 1 << 24 };

bool mfa_forest_is_overgrown(const mfa_forest *forest, size_t blocks) {
  return blocks > forest->options.max_points + SPARE_BLOCKS;
}

mfa_status mfa_forest_explain_size(const mfa_forest *forest, mfa_status status, mfa_error *error) {
  if (status != MFA_TOO_LARGE)
    return status;
  return MFA_FAIL(error, status,
                  "the surfaces would have more points than the %zu that memory or the options "
                  "allow; use fewer steps per span, levels or spans",
                  forest->options.max_points);
}

enum { TRIAL_BRICKS = 4096, TRIAL_LEVELS = 16, TRIAL_CELLS = 4 };

/* The mean over the levels of the crossed edges in a brick, less those that the next ones count. */
static double try_brick(const mfa_forest *forest, const size_t index[3]) {
  const size_t levels = mfa_min_size(forest->level_count, TRIAL_LEVELS);
  mfa_sampler sampler;
  mfa_sampler_load(forest, index, &sampler);
  int crossed = 0;
  for (size_t k = 0; k < levels; k++) {
    const mfa_level level =
        mfa_forest_level(forest, (2 * k + 1) * forest->level_count / (2 * levels));
    if (fabs(level.target - sampler.brick.offset) > mfa_brick_size(&sampler.brick))
      continue;
    mfa_node_signs signs;
    mfa_find_signs(&sampler, level.target, (mfa_octant){0}, TRIAL_CELLS, &signs);
    for (int row = 0; row < 3 * TRIAL_CELLS * TRIAL_CELLS; row++)
      crossed += __builtin_popcount(
          mfa_crossed_edges(&signs, row % 3, row / 3 % TRIAL_CELLS, row / 3 / TRIAL_CELLS) &
          ((1U << TRIAL_CELLS) - 1));
  }
  return (double)crossed / (double)levels;
}

mfa_status mfa_forest_check_size(const mfa_forest *forest, mfa_error *error) {
  enum { BUSY = 8 }; /* points in a busy brick, for each cell of a face */
  const double sure =
      1.25; /* the estimate must be this far over; nearer, the count itself decides */
  const mfa_spans *bricks = forest->volume->bricks;
  const mfa_extent own =
      mfa_extent_widened(forest->volume->subdomain.own, 0,
                         (size_t[]){bricks[0].count, bricks[1].count, bricks[2].count});
  const size_t along[3] = {own.end[0] - own.first[0], own.end[1] - own.first[1],
                           own.end[2] - own.first[2]};
  const size_t count = along[0] * along[1] * along[2];
  const double faces = mfa_square(forest->cells << forest->least_depth) * (double)count *
                       (double)forest->level_count;
  const double limit = (double)forest->options.max_points;
  if (BUSY * faces <= limit)
    return MFA_OK;
  /* Powers of this root of x^4 = x + 1 spread the bricks evenly over three axes. */
  const double spread[3] = {0.8191725134, 0.6710436067, 0.5497004779};
  const size_t tried = mfa_min_size(count, TRIAL_BRICKS);
  double crossed = 0;
  for (size_t k = 0; k < tried; k++) {
    size_t index[3];
    for (size_t a = 0, rest = k; a < 3; rest /= along[a++])
      index[a] = own.first[a] + (tried == count
                                     ? rest % along[a]
                                     : (size_t)(fmod(spread[a] * (double)k, 1) * (double)along[a]));
    crossed += mfa_brick_is_known(forest->volume, index) ? try_brick(forest, index) : 0;
  }
  const double points = crossed / (double)(tried * TRIAL_CELLS * TRIAL_CELLS) * faces;
  return mfa_forest_explain_size(forest, points > sure * limit ? MFA_TOO_LARGE : MFA_OK, error);
}
