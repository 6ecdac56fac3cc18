#include "tiles/sweep.h"

#include <string.h>

/* Levels between two chances to cancel. */
enum { LEVELS_PER_LOOK = 16 };

struct mfa_workspace {
  mfa_tile tile;
  mfa_sketch sketch;
  mfa_placement placement;
  max_align_t own[];
};

static const double *range_of(const mfa_sweep *s, size_t i, size_t j) {
  const mfa_field *field = s->zero->field[0];
  return field->range[mfa_spans_wrap(&field->spans[1], j) * field->spans[0].count +
                      mfa_spans_wrap(&field->spans[0], i)];
}

static mfa_status sweep_row(mfa_job *job, mfa_sweep *s, size_t j, bool by_range) {
  const size_t points_before = s->tile->points.count;
  for (size_t i = s->start[0]; i != s->to[0]; i++) {
    if (!by_range || mfa_span_may_reach(s->zero->field[0], range_of(s, i, j), s->level, s->level))
      MFA_TRY(job->method->visit_span(s, i, j));
    else if (job->method->skip_span)
      job->method->skip_span(s, i, range_of(s, i, j)[0] > s->level ? 1 : -1);
  }
  const size_t added = s->tile->points.count - points_before;
  if (added > 0 && atomic_fetch_add(&job->points, added) + added > job->options->max_points)
    return MFA_TOO_LARGE;
  return MFA_OK;
}

/* With many levels, one tile takes too long to go without a chance to cancel. */
static bool is_still_wanted(mfa_job *job) {
  const mfa_runtime *runtime = &job->options->runtime;
  const double done = (double)atomic_load(&job->swept) / (double)(job->tiles[0] * job->tiles[1]);
  return !runtime->progress || runtime->progress(runtime->user, MFA_SWEEP_SHARE * done);
}

static mfa_status sweep_levels(mfa_job *job, mfa_sweep *s) {
  const bool by_range = s->zero->rules->has_levels && !s->zero->implicit;
  double range[2] = {INFINITY, -INFINITY};
  for (size_t j = s->from[1]; by_range && j < s->to[1]; j++)
    for (size_t i = s->from[0]; i < s->to[0]; i++) {
      range[0] = mfa_min(range[0], range_of(s, i, j)[0]);
      range[1] = mfa_max(range[1], range_of(s, i, j)[1]);
    }
  for (size_t k = 0; k < job->level_count; k++) {
    if (by_range && !mfa_span_may_reach(s->zero->field[0], range, job->levels[k], job->levels[k]))
      continue;
    if ((k + 1) % LEVELS_PER_LOOK == 0 && !is_still_wanted(job))
      return MFA_CANCELLED;
    s->level_index = (uint16_t)k;
    s->level = job->levels[k];
    for (size_t j = s->start[1]; j != s->to[1]; j++)
      MFA_TRY(sweep_row(job, s, j, by_range));
  }
  return MFA_OK;
}

static void free_workspace(mfa_workspace *workspace) {
  if (!workspace)
    return;
  mfa_tile_free(&workspace->tile);
  mfa_sketch_free(&workspace->sketch);
  mfa_placement_free(&workspace->placement);
  free(workspace);
}

static mfa_workspace *take_workspace(mfa_job *job) {
  mfa_workspace *workspace = NULL;
  for (size_t k = 0; k < MFA_MAX_WORKSPACES && !workspace; k++)
    workspace = atomic_load(&job->idle[k]) ? atomic_exchange(&job->idle[k], NULL) : NULL;
  if (!workspace &&
      (workspace = mfa_allocate(
           sizeof *workspace + (job->method->room ? job->method->room(job->zero) : 0), 1)))
    memset(workspace, 0, sizeof *workspace);
  return workspace;
}

static void leave_workspace(mfa_job *job, mfa_workspace *workspace) {
  for (size_t k = 0; k < MFA_MAX_WORKSPACES && workspace; k++)
    workspace = atomic_exchange(&job->idle[k], workspace);
  free_workspace(workspace);
}

void mfa_job_finish(mfa_job *job) {
  for (size_t k = 0; k < MFA_MAX_WORKSPACES; k++)
    free_workspace(atomic_exchange(&job->idle[k], NULL));
}

mfa_status mfa_sweep_tile(mfa_job *job, size_t index, mfa_tile *tile) {
  mfa_workspace *workspace = take_workspace(job);
  if (!workspace)
    return MFA_OUT_OF_MEMORY;
  mfa_sweep s = {.options = job->options,
                 .zero = job->zero,
                 .tile = &workspace->tile,
                 .sketch = &workspace->sketch,
                 .placement = &workspace->placement,
                 .own = workspace->own};
  for (int a = 0; a < 2; a++) {
    s.from[a] = (a ? index / job->tiles[0] : index % job->tiles[0]) * MFA_TILE_SPANS;
    s.to[a] = mfa_min_size(s.from[a] + MFA_TILE_SPANS, mfa_zero_axis(job->zero, a)->count);
    s.start[a] = s.from[a];
  }
  if (job->method->start_tile)
    job->method->start_tile(&s);
  mfa_tile_clear(s.tile);
  mfa_status status = sweep_levels(job, &s);
  *tile = workspace->tile;
  if (status == MFA_OK && !mfa_tile_settle(tile, job->arena, true))
    status = MFA_OUT_OF_MEMORY;
  leave_workspace(job, workspace);
  atomic_fetch_add(&job->swept, 1);
  return status;
}
