/* Checks the spans that may have a fault, takes back the corrections that cause one, and checks
 * again wherever that changed anything. The plain net has no fault, so this ends. A round's
 * findings are applied together, so the result does not depend on their order, nor on
 * which rank made them. */
#include "fit/faithful/limiter.h"

#include "base/numeric.h"
#include "base/run.h"
#include "fit/shared/notes.h"

#include <string.h>

typedef struct limiter {
  mfa_checking checking;
  size_t stride;    /* of the rows of checks: a whole number of vectors */
  uint8_t *checks;  /* for each span */
  uint8_t *busy;    /* for each row of spans: whether it has any */
  uint8_t *scratch; /* for each band: a row of checks, and room to screen it */
  mfa_findings *bands;
  mfa_notes notes;
} limiter;

MFA_WIDE_WHERE_POSSIBLE static mfa_status find_suspects(void *data, size_t band) {
  const limiter *g = data;
  const mfa_checking *c = &g->checking;
  const mfa_draft *draft = c->draft;
  const size_t *count = draft->count;
  for (size_t row = band * MFA_BAND; row < mfa_min_size((band + 1) * MFA_BAND, count[1] * count[2]);
       row++) {
    const double *control = draft->control, *low = c->bound[0], *high = c->bound[1];
    uint8_t *restrict suspect = c->suspect;
    for (size_t n = row * count[0], end = n + count[0]; n < end; n++)
      suspect[n] = (uint8_t)((-control[n] > low[n]) * MFA_CHECK_BELOW |
                             (control[n] > high[n]) * MFA_CHECK_ABOVE);
    mfa_find_faults(c, (size_t[]){0, row % count[1], row / count[1]}, count[0]);
  }
  return MFA_OK;
}

static bool check_row(const mfa_checking *c, size_t j, size_t layer, const uint8_t *checks,
                      mfa_findings *found) {
  for (size_t run = 0; run < c->spans[0]; run += MFA_MAX_WIDTH) {
    if (!mfa_asks_for(checks + run, MFA_CHECK_ORDER))
      continue;
    for (size_t i = run; i < run + MFA_MAX_WIDTH; i++)
      if (checks[i] & MFA_CHECK_ORDER && !mfa_check_order(c, (size_t[]){i, j, layer}, found))
        return false;
  }
  return mfa_check_overshoot(c, j, layer, checks, false, found) &&
         mfa_check_overshoot(c, j, layer, checks, true, found);
}

static size_t span_rows(const mfa_checking *c) { return c->spans[1] * c->spans[2]; }

static size_t scratch_size(const limiter *g) {
  return g->stride + MFA_SCREEN_ROWS * g->checking.draft->count[0];
}

static mfa_status check_band(void *data, size_t band) {
  const limiter *g = data;
  const mfa_checking *c = &g->checking;
  for (size_t row = band * MFA_BAND; row < mfa_min_size((band + 1) * MFA_BAND, span_rows(c));
       row++) {
    uint8_t *checks = g->checks + row * g->stride;
    const mfa_layout *grid = c->draft->scheme->grid;
    const mfa_extent *own = &grid->whole.own;
    if ((c->round > 1 && !g->busy[row]) ||
        !mfa_layout_owns(grid, (size_t[]){own->first[0], row % c->spans[1], row / c->spans[1]}))
      continue;
    uint8_t *suspected = g->scratch + band * scratch_size(g);
    memset(suspected, 0, g->stride);
    mfa_screen_spans(c, row % c->spans[1], row / c->spans[1], suspected + g->stride, suspected);
    for (size_t i = 0; i < g->stride; i++)
      checks[i] = c->round > 1 ? checks[i] & suspected[i] : suspected[i];
    if (grid->whole.halo) {
      const size_t end = mfa_min_size(own->end[0], g->stride);
      memset(checks, 0, own->first[0]);
      memset(checks + end, 0, g->stride - end);
    }
    if (!check_row(c, row % c->spans[1], row / c->spans[1], checks, &g->bands[band]))
      return MFA_OUT_OF_MEMORY;
    memset(checks, 0, g->stride);
    g->busy[row] = 0;
  }
  return MFA_OK;
}

/* Asks for checks on the spans that a control point acts on. */
static void mark(const limiter *g, size_t n, uint8_t checks) {
  const mfa_checking *c = &g->checking;
  size_t at[3], from[3], end[3];
  mfa_split_index(n, c->draft->count, at);
  mfa_find_faults(c, at, 1);
  for (int a = 0; a < 3; a++) {
    size_t before[3] = {at[0], at[1], at[2]};
    if (before[a]-- > 0)
      mfa_find_faults(c, before, 1);
    from[a] = at[a] - mfa_min_size(at[a], c->degree[a]);
    end[a] = mfa_min_size(at[a] + 1, c->spans[a]);
  }
  for (size_t z = from[2]; z < end[2]; z++)
    for (size_t row = z * c->spans[1] + from[1]; row < z * c->spans[1] + end[1]; row++) {
      g->busy[row] = 1;
      for (size_t x = from[0]; x < end[0]; x++)
        g->checks[row * g->stride + x] |= checks;
    }
}

/* Returns whether it changed anything. */
static bool apply(const limiter *g, mfa_finding f) {
  const mfa_draft *draft = g->checking.draft;
  double *control = &draft->control[f.control];
  const double plain = draft->plain[f.control];
  const double value = mfa_clamp(f.value, mfa_min(plain, *control), mfa_max(plain, *control));
  if (value == *control)
    return false;
  const unsigned towards = value > *control ? MFA_CHECK_ABOVE : MFA_CHECK_BELOW;
  *control = value;
  mark(g, f.control, (uint8_t)(MFA_CHECK_ORDER | towards));
  return true;
}

static bool apply_findings(limiter *g, size_t bands, bool *changed) {
  const mfa_draft *draft = g->checking.draft;
  const mfa_layout *grid = draft->scheme->grid;
  *changed = false;
  g->notes.count = 0;
  for (size_t band = 0; band < bands; g->bands[band++].count = 0)
    for (size_t k = 0; k < g->bands[band].count; k++) {
      const mfa_finding f = g->bands[band].at[k];
      *changed |= apply(g, f);
      if (!grid->whole.halo)
        continue;
      mfa_note note = {.value = {f.value}};
      mfa_split_index(f.control, draft->count, note.index);
      if (!mfa_notes_add(&g->notes, grid, note))
        return false;
    }
  if (!mfa_notes_trade(&g->notes, grid, draft->count))
    return false;
  for (size_t k = 0; k < g->notes.count; k++) {
    const mfa_note *note = &g->notes.at[k];
    (void)apply(g, (mfa_finding){mfa_join_index(note->index, draft->count), note->value[0]});
  }
  return mfa_halo_any(grid->whole.halo, changed);
}

static mfa_status run_rounds(limiter *g, size_t bands, mfa_error *error) {
  mfa_checking *c = &g->checking;
  const mfa_runtime *runtime = c->draft->scheme->runtime;
  const double progress = c->draft->progress[1];
  const size_t size = mfa_draft_size(c->draft);
  if (!MFA_NEW_ZEROED(g->bands, bands) || !MFA_NEW_ZEROED(g->checks, g->stride * span_rows(c)) ||
      !MFA_NEW_ZEROED(g->busy, span_rows(c)) || !MFA_NEW(c->suspect, size) ||
      !MFA_NEW(c->lapse, size) || !MFA_NEW(g->scratch, bands * scratch_size(g)) ||
      !MFA_NEW(c->trend, size) || !MFA_NEW(c->fault, size) ||
      !MFA_NEW_ZEROED(c->bound[0], size + MFA_MAX_WIDTH) ||
      !MFA_NEW_ZEROED(c->bound[1], size + MFA_MAX_WIDTH))
    return MFA_NO_MEMORY(error);
  MFA_TRY(mfa_find_bounds(c, error));
  MFA_TRY(mfa_run(runtime, mfa_bands(size / c->draft->count[0]), find_suspects, g, progress,
                  progress, error));
  for (bool changed = true; changed;) {
    c->round++;
    MFA_TRY(mfa_run(runtime, bands, check_band, g, progress, progress, error));
    if (!apply_findings(g, bands, &changed))
      return MFA_NO_MEMORY(error);
  }
  return MFA_OK;
}

mfa_status mfa_limit_corrections(const mfa_draft *draft, mfa_error *error) {
  limiter g = {.checking.draft = draft};
  mfa_checking *c = &g.checking;
  for (int a = 0; a < 3; a++) {
    c->degree[a] = (size_t)draft->scheme->design[a].axis.degree;
    c->spans[a] = draft->count[a] - c->degree[a];
  }
  g.stride = (c->spans[0] + MFA_MAX_WIDTH - 1) / MFA_MAX_WIDTH * MFA_MAX_WIDTH;
  const size_t bands = mfa_bands(span_rows(c));
  const mfa_status status = run_rounds(&g, bands, error);
  for (size_t band = 0; g.bands && band < bands; band++)
    free(g.bands[band].at);
  free(g.bands);
  free(g.notes.at);
  free(g.checks);
  free(g.busy);
  free(g.scratch);
  free(c->suspect);
  free(c->lapse);
  free(c->trend);
  free(c->fault);
  free(c->bound[0]);
  free(c->bound[1]);
  return status;
}
