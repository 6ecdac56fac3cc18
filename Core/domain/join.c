#include "domain/join.h"

/* Of their extent: pieces that are no thicker than this lie in one plane. */
#define FLAT 1e-5

/* Finds the point whose offset from the first one is longest. If there is a direction, it is the
 * cross product with that which counts, and which is returned. */
static void find_furthest(const mfa_assembly *from, const double *direction, double furthest[3]) {
  double first[3], offset[3], across[3];
  mfa_point_at(from->blocks[0], 0, first);
  furthest[0] = furthest[1] = furthest[2] = 0;
  for (size_t k = 0; k < from->count; k++)
    for (size_t n = 0, count = mfa_count_of(from->blocks[k], MFA_ON_POINTS); n < count; n++) {
      mfa_point_at(from->blocks[k], n, offset);
      for (size_t c = 0; c < 3; c++)
        offset[c] -= first[c];
      if (direction)
        mfa_cross3(direction, offset, across);
      const double *own = direction ? across : offset;
      if (mfa_dot3(own, own) > mfa_dot3(furthest, furthest))
        memcpy(furthest, own, sizeof offset);
    }
}

/* Whether all the blocks lie in the plane of three of their points. */
static bool are_flat(const mfa_assembly *from) {
  double longest[3], normal[3], xyz[3];
  find_furthest(from, NULL, longest);
  find_furthest(from, longest, normal);
  (void)mfa_make_unit(normal);
  mfa_point_at(from->blocks[0], 0, xyz);
  const double height = mfa_dot3(normal, xyz), thickness = FLAT * mfa_norm3(longest);
  for (size_t k = 0; k < from->count; k++)
    for (size_t n = 0, count = mfa_count_of(from->blocks[k], MFA_ON_POINTS); n < count; n++) {
      mfa_point_at(from->blocks[k], n, xyz);
      if (!(fabs(mfa_dot3(normal, xyz) - height) <= thickness))
        return false;
    }
  return true;
}

static mfa_status join(const mfa_group *group, mfa_pool *pool, mfa_block **joined,
                       mfa_error *error) {
  MFA_TRY(mfa_join_straight(group, pool, joined, error));
  if (!*joined)
    MFA_TRY(mfa_join_curvilinear(group, pool, joined, error));
  if (*joined || group->all[group->members[0]].dimension == 3)
    return MFA_OK;
  const mfa_assembly from = mfa_assembly_of(group->all, group->members, group->count, pool);
  MFA_TRY(mfa_pool_status(pool, error));
  bool has_grids = false;
  for (size_t k = 0; from.blocks && k < from.count; k++)
    has_grids |= mfa_is_grid(from.blocks[k]);
  if (has_grids && !are_flat(&from))
    return MFA_OK;
  if (!(*joined = mfa_block_create()))
    return MFA_NO_MEMORY(error);
  mfa_assemble_mesh(&from, *joined);
  return mfa_pool_status(&(*joined)->pool, error);
}

mfa_status mfa_join(const mfa_group *group, mfa_block **joined, mfa_error *error) {
  mfa_pool pool = {0};
  *joined = NULL;
  const mfa_status status = join(group, &pool, joined, error);
  mfa_pool_free(&pool);
  for (mfa_block *level = *joined; level; level = level->coarser)
    level->is_joined = true;
  if (status != MFA_OK) {
    mfa_block_free(*joined);
    *joined = NULL;
  }
  return status;
}
