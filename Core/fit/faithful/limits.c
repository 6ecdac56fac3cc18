/* Whether a model may pass its samples' range, as it must for a smooth peak between them. */
#include "fit/faithful/limits.h"
#include "base/numeric.h"

enum { REACH = 3 }; /* samples to either side */

typedef enum profile { CONSTANT, STEPPED, VARYING } profile;

/* A line is stepped if it has three equal samples in a row, and others too. */
static profile profile_through(const mfa_layout *grid, const mfa_scalars *scalars, size_t n,
                               int axis) {
  const size_t step = mfa_stride(grid->count, axis), index = n / step % grid->count[axis];
  const size_t before = mfa_min_size(index, REACH),
               after = mfa_min_size(grid->count[axis] - 1 - index, REACH);
  const double *f = scalars->values;
  bool level = false, varies = false;
  for (size_t m = n - before * step, run = 1; m < n + after * step; m += step) {
    const bool known = !scalars->known || (scalars->known[m] && scalars->known[m + step]);
    run = known && f[m] == f[m + step] ? run + 1 : 1;
    level |= run >= 3;
    varies |= known && run == 1;
  }
  return !varies ? CONSTANT : level ? STEPPED : VARYING;
}

mfa_limits mfa_find_limits(const mfa_layout *grid, const mfa_scalars *scalars) {
  mfa_limits limits = {-INFINITY, INFINITY};
  for (size_t n = 0; n < grid->total; n++) {
    const double f = scalars->values[n];
    if ((f != scalars->low && f != scalars->high) || f == limits.low || f == limits.high)
      continue;
    size_t index[3];
    mfa_split_index(n, grid->count, index);
    if (!mfa_layout_owns(grid, index))
      continue;
    bool stepped = false, constant = true;
    for (int a = 0; a < mfa_layout_dimension(grid); a++) {
      const profile along = profile_through(grid, scalars, n, a);
      stepped |= along == STEPPED, constant &= along == CONSTANT;
    }
    if (stepped || constant)
      *(f == scalars->low ? &limits.low : &limits.high) = f;
  }
  double ends[2] = {limits.low, -limits.high};
  (void)mfa_halo_reduce(grid->whole.halo, MFA_MOST, ends, 2); /* the next exchange fails too */
  return (mfa_limits){ends[0], -ends[1]};
}
