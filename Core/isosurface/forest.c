#include "isosurface/forest.h"

mfa_level mfa_forest_level(const mfa_forest *forest, size_t index) {
  const mfa_field *volume = forest->volume;
  const double value = forest->levels[index] / volume->unit,
               largest = volume->largest / volume->unit;
  const double size =
      volume->local_rounding ? mfa_clamp(fabs(value), MFA_LEAST_LOCAL * largest, largest) : largest;
  const double tie = 2 * MFA_CONTROL_ROUNDING * size;
  return (mfa_level){value, tie, value - tie};
}

bool mfa_tile_may_cross(const mfa_forest *forest, size_t tile, size_t level) {
  const mfa_field *volume = forest->volume;
  const mfa_interval range = volume->tile_range[tile];
  return mfa_level_may_cross(mfa_forest_level(forest, level),
                             (mfa_interval){range.low / volume->unit, range.high / volume->unit},
                             volume->jump / volume->unit);
}

uint32_t mfa_place_step(const mfa_subforest *subforest, int side, mfa_octant *place) {
  int across = MFA_ITSELF;
  place->block = 0;
  for (int a = 2; a >= 0; a--) {
    const int step = mfa_side_step(side, a);
    const uint32_t moved = place->at[a] + (uint32_t)step,
                   width = subforest->size[a] << place->depth;
    across += moved < width ? 0 : step * mfa_side_stride(a);
    place->at[a] = moved < width ? moved
                   : step > 0    ? 0
                                 : (subforest->size_before[a] << place->depth) - 1;
    place->block = place->block * MFA_BRICK_TILE + (place->at[a] >> place->depth);
  }
  return subforest->beside[across];
}

bool mfa_block_split(mfa_subforest *subforest, uint32_t block) {
  if (subforest->blocks.count > MFA_NONE - 8 || !MFA_RESERVE(subforest->blocks, 8))
    return false;
  mfa_octree_node *blocks = subforest->blocks.at;
  blocks[block].children = (uint32_t)subforest->blocks.count;
  for (int k = 0; k < 8; k++)
    blocks[subforest->blocks.count++] = (mfa_octree_node){.state = blocks[block].state};
  return true;
}

mfa_status mfa_pulse(const mfa_runtime *runtime, double fraction, unsigned *calls) {
  enum { INTERVAL = 4096 };
  return ++*calls % INTERVAL || !runtime || !runtime->progress ||
                 runtime->progress(runtime->user, fraction)
             ? MFA_OK
             : MFA_CANCELLED;
}

void mfa_subforest_free(mfa_subforest *subforest) {
  free(subforest->blocks.at);
  free(subforest->hard.at);
  subforest->blocks.at = NULL;
  subforest->hard.at = NULL;
}

static int compare_subforests(const void *first, const void *second) {
  const mfa_subforest *a = first, *b = second;
  return MFA_ORDER2(a->level, b->level, a->tile, b->tile);
}

static uint32_t find_beside(const mfa_forest *forest, const mfa_subforest *subforest, int side) {
  mfa_subforest wanted = {.level = subforest->level};
  for (int a = 2; a >= 0; a--) {
    const size_t tiles = forest->volume->tiles[a];
    size_t at = subforest->corner[a] / MFA_BRICK_TILE + (size_t)mfa_side_step(side, a);
    if (at >= tiles && !forest->volume->bricks[a].periodic)
      return MFA_NONE;
    at = (at + tiles) % tiles;
    wanted.tile = wanted.tile * forest->volume->tiles[a] + at;
  }
  const mfa_subforest *found = bsearch(&wanted, forest->subforests.at, forest->subforests.count,
                                       sizeof wanted, compare_subforests);
  return found ? (uint32_t)(found - forest->subforests.at) : MFA_NONE;
}

void mfa_forest_link(mfa_forest *forest) {
  if (forest->subforests.count > 0)
    qsort(forest->subforests.at, forest->subforests.count, sizeof(mfa_subforest),
          compare_subforests);
  for (size_t g = 0; g < forest->subforests.count; g++)
    for (int side = 0; side < MFA_SIDES; side++)
      forest->subforests.at[g].beside[side] = find_beside(forest, &forest->subforests.at[g], side);
}
