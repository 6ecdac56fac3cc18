#include "spline/mask.h"

#include "base/array.h"
#include "base/numeric.h"
#include "spline/net.h"

mfa_status mfa_mask_create(const mfa_net *net, mfa_mask *mask, mfa_error *error) {
  *mask = (mfa_mask){0};
  if (!net->mask)
    return MFA_OK;
  for (int a = 0; a < 3; a++) {
    const double *at = mfa_net_along(net, a).mask_at;
    mask->count[a] = mfa_net_along(net, a).mask_count;
    if (!at || mask->count[a] == 0 || !mfa_all_finite(at, mask->count[a]))
      return MFA_FAIL(error, MFA_INVALID, "the mask has no finite positions along %c", "uvw"[a]);
    if (!MFA_NEW(mask->from[a], mask->count[a]) ||
        !(mask->at[a] = mfa_duplicate(at, mask->count[a], sizeof *at)))
      return MFA_NO_MEMORY(error);
    mask->from[a][0] = -INFINITY;
    for (size_t i = 1; i < mask->count[a]; i++) {
      if (at[i] <= at[i - 1])
        return MFA_FAIL(error, MFA_INVALID, "the mask's positions along %c do not increase",
                        "uvw"[a]);
      mask->from[a][i] = at[i - 1] + (at[i] - at[i - 1]) / 2;
    }
  }
  mask->valid = mfa_duplicate(net->mask, mask->count[0] * mask->count[1], mask->count[2]);
  return mask->valid ? MFA_OK : MFA_NO_MEMORY(error);
}

void mfa_mask_free(mfa_mask *mask) {
  free(mask->valid);
  for (int a = 0; a < 3; a++)
    free(mask->from[a]), free(mask->at[a]);
}

size_t mfa_mask_nearest(const mfa_mask *mask, int axis, double t) {
  return mfa_search(mask->from[axis], mask->count[axis], t);
}

bool mfa_mask_holds3(const mfa_mask *mask, const double uvw[3]) {
  size_t node = 0;
  for (int a = 2; mask->valid && a >= 0; a--)
    node = node * mask->count[a] + mfa_mask_nearest(mask, a, uvw[a]);
  return !mask->valid || mask->valid[node];
}

bool mfa_mask_holds(const mfa_mask *mask, double u, double v) {
  return !mask->valid ||
         mask->valid[mfa_mask_nearest(mask, 1, v) * mask->count[0] + mfa_mask_nearest(mask, 0, u)];
}

mfa_coverage mfa_mask_cover(const mfa_mask *mask, const double low[2], const double high[2]) {
  if (!mask->valid)
    return (mfa_coverage){.cover = MFA_COVER_ALL};
  size_t first[2], count[2];
  for (int a = 0; a < 2; a++) {
    first[a] = mfa_mask_nearest(mask, a, low[a]);
    count[a] = mfa_max_size(mfa_mask_nearest(mask, a, high[a]), first[a]) - first[a] + 1;
  }
  const uint8_t *valid = mask->valid + first[1] * mask->count[0] + first[0];
  const int axis = count[1] > count[0];
  for (size_t j = 0; j < count[1]; j++)
    for (size_t i = 0; i < count[0]; i++)
      if (!valid[j * mask->count[0] + i] != !valid[0])
        return (mfa_coverage){MFA_COVER_SOME, axis, mask->from[axis][first[axis] + count[axis] / 2],
                              count[axis]};
  return (mfa_coverage){.cover = valid[0] ? MFA_COVER_ALL : MFA_COVER_NONE};
}
