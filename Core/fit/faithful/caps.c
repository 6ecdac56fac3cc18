/* What the samples vouch for at a control point: its plain value, or a smooth field's own. */
#include "base/array.h"
#include "base/numeric.h"
#include "base/run.h"
#include "fit/faithful/guard.h"

/* Of a smooth peak's trusted correction over that of a neighbour. */
#define MOST_CONTRAST 4.0

/* Rough samples look smooth now and then by chance, but not at five control points together. */
static double allowance(const mfa_draft *draft, size_t i, size_t j) {
  const size_t width = draft->count[0], n = j * width + i;
  const double *trusted = draft->trusted;
  /* The border's own control points have no correction across it. */
  const size_t left = i > 1, right = i + 2 < width;
  const size_t down = j > 1 ? width : 0, up = j + 2 < draft->count[1] ? width : 0;
  const double around = mfa_min(mfa_min(fabs(trusted[n - left]), fabs(trusted[n + right])),
                                mfa_min(fabs(trusted[n - down]), fabs(trusted[n + up])));
  return mfa_clamp(trusted[n], -MOST_CONTRAST * around, MOST_CONTRAST * around);
}

/* A row of what is vouched for downwards, and then one upwards, each with its ends repeated. */
static void vouch(const mfa_draft *draft, size_t j, double *row) {
  const size_t width = draft->count[0];
  double *low = row + 1, *high = low + width + 2;
  for (size_t i = 0; i < width; i++) {
    const double plain = draft->plain[j * width + i], smooth = plain + allowance(draft, i, j);
    low[i] = -mfa_max(mfa_min(plain, smooth), draft->limits.low);
    high[i] = mfa_min(mfa_max(plain, smooth), draft->limits.high);
  }
  low[-1] = low[0], low[width] = low[width - 1];
  high[-1] = high[0], high[width] = high[width - 1];
}

static mfa_status cap_band(void *data, size_t band) {
  const mfa_checking *c = data;
  const size_t width = c->draft->count[0], height = c->draft->count[1], size = 2 * (width + 2);
  double *rows = mfa_allocate(3, size * sizeof *rows);
  if (!rows)
    return MFA_OUT_OF_MEMORY;
  const size_t first = band * MFA_BAND;
  vouch(c->draft, first - (first > 0), rows + (first + 2) % 3 * size);
  vouch(c->draft, first, rows + first % 3 * size);
  for (size_t j = first; j < mfa_min_size(first + MFA_BAND, height); j++) {
    vouch(c->draft, j + (j + 1 < height), rows + (j + 1) % 3 * size);
    mfa_find_trends(c, j);
    for (size_t up = 0; up < 2; up++)
      for (size_t i = 0; i < width; i++) {
        const double *around = rows + up * (width + 2) + i;
        double most = -INFINITY;
        for (size_t k = 0; k < 3; k++)
          most = mfa_max(mfa_max(most, around[k]), mfa_max(around[size + k], around[2 * size + k]));
        c->cap[up][j * width + i] = most;
      }
  }
  free(rows);
  return MFA_OK;
}

mfa_status mfa_find_caps(const mfa_checking *c, mfa_error *error) {
  const mfa_draft *draft = c->draft;
  return mfa_run(draft->scheme->runtime, mfa_bands(draft->count[1]), cap_band, (void *)c,
                 draft->progress[1], draft->progress[1], error);
}
