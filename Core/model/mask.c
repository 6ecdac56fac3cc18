#include "model/mask.h"

#include "base/array.h"
#include "base/numeric.h"

#define TOUCHING 1e-6 /* of a box's side */

mfa_status mfa_mask_create(const mfa_net *net, mfa_mask *mask, mfa_error *error) {
  *mask = (mfa_mask){.count = {net->mask_count[0], net->mask_count[1]}};
  if (!net->mask)
    return MFA_OK;
  for (int a = 0; a < 2; a++) {
    const double *at = net->mask_at[a];
    if (!at || mask->count[a] == 0 || !mfa_all_finite(at, mask->count[a]))
      return MFA_FAIL(error, MFA_INVALID, "the mask has no finite positions along %c", "uv"[a]);
    if (!MFA_NEW(mask->from[a], mask->count[a]))
      return MFA_NO_MEMORY(error);
    mask->from[a][0] = -INFINITY;
    for (size_t i = 1; i < mask->count[a]; i++) {
      if (at[i] <= at[i - 1])
        return MFA_FAIL(error, MFA_INVALID, "the mask's positions along %c do not increase",
                        "uv"[a]);
      mask->from[a][i] = at[i - 1] + (at[i] - at[i - 1]) / 2;
    }
  }
  mask->valid = mfa_duplicate(net->mask, mask->count[0], mask->count[1]);
  return mask->valid ? MFA_OK : MFA_NO_MEMORY(error);
}

void mfa_mask_free(mfa_mask *mask) {
  free(mask->valid);
  free(mask->from[0]);
  free(mask->from[1]);
}

static size_t nearest(const mfa_mask *mask, int axis, double t) {
  return mfa_search(mask->from[axis], mask->count[axis], t);
}

bool mfa_mask_holds(const mfa_mask *mask, double u, double v) {
  return !mask->valid || mask->valid[nearest(mask, 1, v) * mask->count[0] + nearest(mask, 0, u)];
}

mfa_cover mfa_mask_cover(const mfa_mask *mask, const double low[2], const double high[2],
                         size_t *nodes) {
  *nodes = 0;
  if (!mask->valid)
    return MFA_COVER_ALL;
  /* A box that only touches a node's area, as a faithful fit's spans do, does not cover it. */
  const double x = TOUCHING * (high[0] - low[0]), y = TOUCHING * (high[1] - low[1]);
  const size_t i0 = nearest(mask, 0, low[0] + x), i1 = nearest(mask, 0, high[0] - x) + 1;
  const size_t j0 = nearest(mask, 1, low[1] + y), j1 = nearest(mask, 1, high[1] - y) + 1;
  size_t known = 0;
  for (size_t j = j0; j < j1; j++)
    for (size_t i = i0; i < i1; i++)
      known += mask->valid[j * mask->count[0] + i] != 0;
  *nodes = mfa_max_size(i1 - i0, j1 - j0);
  if (known == 0)
    return MFA_COVER_NONE;
  return known == (i1 - i0) * (j1 - j0) ? MFA_COVER_ALL : MFA_COVER_SOME;
}
