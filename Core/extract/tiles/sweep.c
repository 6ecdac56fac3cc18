#include "extract/tiles/sweep.h"

#include "extract/tiles/fuse.h"

#include <string.h>

/* Levels between two chances to cancel. */
enum { LEVELS_PER_LOOK = 16 };

struct mfa_workspace {
  mfa_tile tile;
  mfa_span_graph graph;
  mfa_placement placement;
  mfa_fusing fusing;
  double *forms; /* room for them, if the feature has levels */
  max_align_t own[];
};

/* Which spans a level may reach. `above` gets a bit for each that lies above it. */
static void screen(mfa_sweep *s, uint32_t above[MFA_FORM_ROWS]) {
  const mfa_field *field = s->zero->field[0];
  const double margin = mfa_level_margin(field) / field->unit;
  const double level = mfa_forms_level(s->zero, s->forms, s->level);
  for (size_t j = 0; j < s->forms->count[1]; j++) {
    uint32_t over = 0, under = 0;
    for (size_t i = s->forms->count[0]; i-- > 0;) {
      over = 2 * over + (s->forms->low[j][i] > level + margin);
      under = 2 * under + (s->forms->high[j][i] < level - margin);
    }
    above[j] = over;
    s->wanted[j] &= ~(over | under);
  }
}

/* A plateau's outline has other forms, but moves no control value across the level. */
static void screen_by_net(mfa_sweep *s, uint32_t above[MFA_FORM_ROWS]) {
  const mfa_field *field = s->zero->field[0];
  const double margin = mfa_level_margin(field);
  for (size_t j = 0; j < s->to[1] - s->start[1]; j++) {
    above[j] = 0;
    for (size_t i = 0; i < s->to[0] - s->start[0]; i++) {
      const mfa_interval hull =
          mfa_window_hull(field, mfa_zero_basis(s->zero, 0, s->start[0] + i)->first,
                          mfa_zero_basis(s->zero, 1, s->start[1] + j)->first);
      above[j] |= (uint32_t)(hull.low > s->level + margin) << i;
      s->wanted[j] &= ~(above[j] | (uint32_t)(hull.high < s->level - margin) << i);
    }
  }
}

static mfa_status sweep_row(mfa_job *job, mfa_sweep *s, size_t row, const uint32_t *above) {
  const size_t points_before = s->tile->points.count;
  for (uint32_t left = s->wanted[row]; left; left &= left - 1) {
    const size_t lane = (size_t)__builtin_ctz(left), i = s->start[0] + lane;
    for (int a = 0; a < 2 && job->method->skip_span; a++) {
      const size_t x = lane - (a == 0), y = row - (a == 1);
      if ((a ? row : lane) > 0 && !(s->wanted[y] >> x & 1))
        job->method->skip_span(s, i, a, above[y] >> x & 1 ? 1 : -1);
    }
    MFA_TRY(job->method->visit_span(s, i, s->start[1] + row));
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

static mfa_status sweep_levels(mfa_job *job, mfa_sweep *s, mfa_forms *forms) {
  const mfa_zero *zero = s->zero;
  const bool by_range = zero->rules->has_levels && !zero->implicit;
  const mfa_interval hull =
      by_range ? mfa_tile_hull(zero, s->from, s->to) : (mfa_interval){-INFINITY, INFINITY};
  const double margin = mfa_level_margin(zero->field[0]);
  bool has_forms = false;
  for (size_t k = 0; k < job->level_count; k++) {
    if (job->levels[k] < hull.low - margin || job->levels[k] > hull.high + margin)
      continue;
    if ((k + 1) % LEVELS_PER_LOOK == 0 && !is_still_wanted(job))
      return MFA_CANCELLED;
    s->level_index = (uint16_t)k;
    s->level = job->levels[k];
    s->forms = by_range && !mfa_has_plateau(&zero->plateaus, s->level) ? forms : NULL;
    if (s->forms && !has_forms)
      mfa_forms_make(zero, s->start, s->to, hull, forms);
    has_forms |= s->forms != NULL;
    uint32_t above[MFA_FORM_ROWS] = {0};
    for (size_t row = 0; row < MFA_FORM_ROWS; row++)
      s->wanted[row] = row < s->to[1] - s->start[1] ? (1U << (s->to[0] - s->start[0])) - 1 : 0;
    if (by_range)
      (s->forms ? screen : screen_by_net)(s, above);
    if (job->method->start_level)
      job->method->start_level(s);
    for (size_t row = 0; row < MFA_FORM_ROWS; row++)
      MFA_TRY(sweep_row(job, s, row, above));
  }
  return MFA_OK;
}

static void free_workspace(mfa_workspace *workspace) {
  if (!workspace)
    return;
  mfa_tile_free(&workspace->tile);
  mfa_span_graph_free(&workspace->graph);
  mfa_placement_free(&workspace->placement);
  mfa_fusing_free(&workspace->fusing);
  free(workspace->forms);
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

static mfa_status fill_tile(mfa_job *job, mfa_workspace *workspace, mfa_sweep *s, mfa_tile *tile) {
  if (job->zero->rules->has_levels && !workspace->forms &&
      !MFA_NEW(workspace->forms, sizeof(mfa_forms) / sizeof(double) + MFA_MAX_WIDTH))
    return MFA_OUT_OF_MEMORY;
  MFA_TRY(sweep_levels(job, s, workspace->forms ? (mfa_forms *)mfa_align(workspace->forms) : NULL));
  if (job->method->fuses && job->zero->inner_walls == 0 &&
      !mfa_tile_fuse(s->tile, &workspace->fusing))
    return MFA_OUT_OF_MEMORY;
  mfa_tile_measure(job->zero, s->tile);
  *tile = *s->tile;
  return mfa_tile_settle(tile, job->arena) ? MFA_OK : MFA_OUT_OF_MEMORY;
}

mfa_status mfa_sweep_tile(mfa_job *job, size_t index, mfa_tile *tile) {
  mfa_workspace *workspace = take_workspace(job);
  if (!workspace)
    return MFA_OUT_OF_MEMORY;
  mfa_sweep s = {.options = job->options,
                 .zero = job->zero,
                 .tile = &workspace->tile,
                 .graph = &workspace->graph,
                 .placement = &workspace->placement,
                 .own = workspace->own};
  for (int a = 0; a < 2; a++) {
    s.from[a] =
        job->origin[a] + (a ? index / job->tiles[0] : index % job->tiles[0]) * MFA_TILE_SPANS;
    s.to[a] = mfa_min_size(s.from[a] + MFA_TILE_SPANS, mfa_zero_axis(job->zero, a)->count);
    s.start[a] = s.from[a];
  }
  if (job->method->start_tile)
    job->method->start_tile(&s);
  mfa_tile_clear(s.tile);
  const mfa_status status = fill_tile(job, workspace, &s, tile);
  leave_workspace(job, workspace);
  atomic_fetch_add(&job->swept, 1);
  return status;
}
