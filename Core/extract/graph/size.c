/* How large a result will be. */
#include "extract/graph/extract.h"

mfa_status mfa_too_many_points(const mfa_extract_options *options, mfa_error *error) {
  return MFA_FAIL(error, MFA_TOO_LARGE,
                  "the curves would have more points than the %zu that memory or the options "
                  "allow; use fewer steps per span, levels or spans",
                  options->max_points);
}

/* For a span's length of curve. Automatic spacing seldom needs more than this. */
static double typical_steps(const mfa_extract_options *options) {
  return options->steps_per_span ? options->steps_per_span : 4;
}

double mfa_typical_points(const mfa_job *job) {
  const mfa_extent near = mfa_zero_near(job->zero, 0);
  const size_t spans = (near.end[0] - near.first[0]) * (near.end[1] - near.first[1]);
  return (double)spans * (double)job->level_count * typical_steps(job->options);
}

mfa_status mfa_check_size(const mfa_job *job, mfa_error *error) {
  enum { TILES = 32, LEVELS = 16, STEPS = 4, LONGEST = 4 /* spans of curve in a busy span */ };
  const size_t tile_count = job->tiles[0] * job->tiles[1];
  const double steps = typical_steps(job->options), limit = (double)job->options->max_points;
  if (mfa_typical_points(job) * LONGEST <= limit)
    return MFA_OK;

  mfa_extract_options coarse = *job->options;
  coarse.steps_per_span = STEPS;
  coarse.runtime.progress = NULL;
  double levels[LEVELS], length = 0;
  const size_t level_count = mfa_min_size(job->level_count, LEVELS),
               tried = mfa_min_size(tile_count, TILES);
  for (size_t k = 0; k < level_count; k++)
    levels[k] = job->levels[(2 * k + 1) * job->level_count / (2 * level_count)];
  mfa_arena arena = {0};
  mfa_job trial = {.zero = job->zero,
                   .method = job->method,
                   .options = &coarse,
                   .levels = levels,
                   .level_count = level_count,
                   .tiles = {job->tiles[0], job->tiles[1]},
                   .origin = {job->origin[0], job->origin[1]},
                   .arena = &arena};
  mfa_status status = MFA_OK;
  for (size_t k = 0; k < tried && status == MFA_OK; k++) {
    mfa_tile tile;
    /* The golden ratio spreads the tiles over both axes. */
    const size_t index =
        tried == tile_count
            ? k
            : (size_t)(fmod(0.6180339887 * (double)(k + 1), 1) * (double)tile_count);
    status = mfa_sweep_tile(&trial, index, &tile);
    length += status == MFA_OK ? mfa_tile_length(job->zero, &tile) : 0;
  }
  mfa_job_finish(&trial);
  mfa_arena_free(&arena);
  if (status == MFA_OUT_OF_MEMORY)
    return MFA_NO_MEMORY(error);
  const double share =
      (double)(tried * level_count) / ((double)tile_count * (double)job->level_count);
  return length * steps / share > limit ? mfa_too_many_points(job->options, error) : MFA_OK;
}
