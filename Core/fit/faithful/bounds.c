/* What the samples vouch for at a control point: its plain value, or a smooth field's own. */
#include "base/array.h"
#include "base/numeric.h"
#include "base/run.h"
#include "fit/faithful/limiter.h"

#include <string.h>

/* Of a smooth peak's trusted correction over that of a neighbour. */
#define MOST_CONTRAST 4.0

/* Rough samples look smooth now and then by chance, but not at a control point and all its
 * neighbours together. `across` has the steps to those in other rows, two down and two up. */
static double allowance(const mfa_draft *draft, size_t i, size_t n, const size_t across[4]) {
  const double *trusted = draft->trusted;
  const size_t left = i > 1, right = i + 2 < draft->count[0];
  double around = mfa_min(fabs(trusted[n - left]), fabs(trusted[n + right]));
  for (int k = 0; k < 2; k++)
    around =
        mfa_min(around, mfa_min(fabs(trusted[n - across[k]]), fabs(trusted[n + across[2 + k]])));
  return mfa_clamp(trusted[n], -MOST_CONTRAST * around, MOST_CONTRAST * around);
}

/* A row of what is vouched for downwards, and then one upwards, each with its ends repeated. */
static void vouch(const mfa_draft *draft, size_t j, size_t layer, double *row) {
  const size_t *count = draft->count, width = count[0], start = (layer * count[1] + j) * width;
  /* The border's own control points have no correction across it. */
  const size_t across[4] = {j > 1 ? width : 0, layer > 1 ? width * count[1] : 0,
                            j + 2 < count[1] ? width : 0,
                            layer + 2 < count[2] ? width * count[1] : 0};
  double *low = row + 1, *high = low + width + 2;
  for (size_t i = 0; i < width; i++) {
    const double plain = draft->plain[start + i],
                 smooth = plain + allowance(draft, i, start + i, across);
    low[i] = -mfa_max(mfa_min(plain, smooth), draft->limits.low);
    high[i] = mfa_min(mfa_max(plain, smooth), draft->limits.high);
  }
  low[-1] = low[0], low[width] = low[width - 1];
  high[-1] = high[0], high[width] = high[width - 1];
}

static mfa_status bound_band(void *data, size_t band) {
  const mfa_checking *c = data;
  const size_t width = c->draft->count[0], height = c->draft->count[1], size = 2 * (width + 2);
  double *rows = mfa_allocate(3, size * sizeof *rows);
  if (!rows)
    return MFA_OUT_OF_MEMORY;
  const size_t first = band % mfa_bands(height) * MFA_BAND, layer = band / mfa_bands(height);
  vouch(c->draft, first - (first > 0), layer, rows + (first + 2) % 3 * size);
  vouch(c->draft, first, layer, rows + first % 3 * size);
  for (size_t j = first; j < mfa_min_size(first + MFA_BAND, height); j++) {
    vouch(c->draft, j + (j + 1 < height), layer, rows + (j + 1) % 3 * size);
    mfa_find_trends(c, j, layer);
    for (size_t up = 0; up < 2; up++)
      for (size_t i = 0; i < width; i++) {
        const double *around = rows + up * (width + 2) + i;
        double most = -INFINITY;
        for (size_t k = 0; k < 3; k++)
          most = mfa_max(mfa_max(most, around[k]), mfa_max(around[size + k], around[2 * size + k]));
        c->bound[up][(layer * height + j) * width + i] = most;
      }
  }
  free(rows);
  return MFA_OK;
}

/* Takes in the neighbours along w, for the columns that start in one row of the net. */
static mfa_status bound_columns(void *data, size_t row) {
  const mfa_checking *c = data;
  const size_t *count = c->draft->count, width = count[0], layer = width * count[1];
  double *before = mfa_allocate(width, sizeof *before);
  if (!before)
    return MFA_OUT_OF_MEMORY;
  for (size_t up = 0; up < 2; up++) {
    double *bound = c->bound[up] + row * width;
    memcpy(before, bound, width * sizeof *bound);
    for (size_t k = 0; k < count[2]; k++, bound += layer)
      for (size_t i = 0, next = k + 1 < count[2] ? layer : 0; i < width; i++) {
        const double own = bound[i];
        bound[i] = mfa_max(mfa_max(before[i], own), bound[next + i]);
        before[i] = own;
      }
  }
  free(before);
  return MFA_OK;
}

mfa_status mfa_find_bounds(const mfa_checking *c, mfa_error *error) {
  const mfa_draft *draft = c->draft;
  const mfa_runtime *runtime = draft->scheme->runtime;
  const double progress = draft->progress[1];
  MFA_TRY(mfa_run(runtime, mfa_bands(draft->count[1]) * draft->count[2], bound_band, (void *)c,
                  progress, progress, error));
  return mfa_run(runtime, mfa_draft_dimension(draft) == 3 ? draft->count[1] : 0, bound_columns,
                 (void *)c, progress, progress, error);
}
