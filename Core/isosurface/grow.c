/* Splits each brick into blocks until their cells are proved, or the work runs out. */
#include "base/run.h"
#include "isosurface/prove.h"

#include <stdatomic.h>

/* Work is counted in splits beyond the least depth. A tree gets the first amount, and each further
 * round gives the unfinished ones so many times more, while the whole forest can afford it. */
enum { FIRST_WORK = 16, WORK_GROWTH = 8, MOST_WORK = 1 << 16 };
/* What it can afford in a round: this for each tree, and the rest over the cells of a block's face.
 */
enum { WORK_PER_TREE = FIRST_WORK * WORK_GROWTH, SPARE_WORK = 1 << 22, MOST_SPARE_WORK = 1 << 19 };
/* A tree that cannot be proved gains nothing from depth. Its cells are then no smaller than a brick
 * over this, which still shows where the trouble is. */
enum { UNDECIDED_CELLS = 32 };
enum { SPLIT_CUBES = 2 * 3, CUBES = 1 + SPLIT_CUBES * MFA_DEEPEST + MFA_PROOF_CUBES };

typedef struct tile_subforests {
  MFA_ARRAY(mfa_subforest) subforests;
  size_t flat_bricks;
} tile_subforests;

typedef struct growth {
  mfa_forest *forest;
  tile_subforests *tiles;
  size_t work; /* for each tree in this round */
  atomic_size_t trees, blocks;
} growth;

typedef struct grower {
  mfa_brick brick;
  growth *job;
  const mfa_forest *forest;
  void *memory;
  mfa_cube *cubes; /* the brick's Bezier form, and then the stacks */
  double roundoff;
  mfa_subforest *subforest;
  size_t splits;
  mfa_proof proof;
  int deepest;
  unsigned pulses;
  bool hopeless; /* a block that is deeper than it would be kept is undecided */
} grower;

static bool start_grower(growth *job, grower *g) {
  const mfa_forest *forest = job->forest;
  g->job = job;
  g->forest = forest;
  g->pulses = 0;
  if (!(g->cubes = mfa_allocate_cubes(CUBES, &g->memory)))
    return false;
  g->proof = (mfa_proof){.kernels = forest->kernels,
                         .degree = forest->volume->degree,
                         .cells = forest->cells,
                         .stack = g->cubes + CUBES - MFA_PROOF_CUBES};
  return true;
}

static void load_brick(grower *g, const size_t index[3]) {
  const mfa_field *volume = g->forest->volume;
  mfa_brick_load(volume, g->forest->kernels, volume->values, volume->unit, index, &g->brick);
  g->roundoff =
      mfa_brick_given_roundoff(volume, &g->brick) + mfa_brick_made_roundoff(volume, &g->brick);
}

static int undecided_depth(const mfa_forest *forest) {
  int depth = forest->least_depth;
  while (forest->cells << (depth + 1) <= UNDECIDED_CELLS)
    depth++;
  return depth;
}

static bool has_given_up(const grower *g) { return g->splits > g->job->work || g->hopeless; }

static mfa_status grow(grower *g, uint32_t block, int depth, const mfa_cube *cube, uint32_t duties);

/* Halves a box along an axis and those before it, which gives some of a block's children. */
static mfa_status grow_children(grower *g, uint32_t first, int depth, int axis, const mfa_cube *box,
                                uint32_t duties) {
  if (axis < 0)
    return grow(g, first, depth + 1, box, duties);
  mfa_cube *half = g->cubes + 1 + SPLIT_CUBES * depth + 2 * axis;
  g->forest->kernels->split(box, axis, 0.5, half, half + 1);
  for (uint32_t k = 0; k < 2 && !has_given_up(g); k++)
    MFA_TRY(grow_children(g, first + (k << axis), depth, axis - 1, half + k,
                          duties & ~mfa_sides_towards(axis, !k)));
  return MFA_OK;
}

static mfa_status grow(grower *g, uint32_t block, int depth, const mfa_cube *cube,
                       uint32_t duties) {
  const mfa_forest *forest = g->forest;
  const bool early = depth < forest->least_depth;
  g->proof.cells = early ? 1 : forest->cells;
  const mfa_verdict verdict = mfa_prove(&g->proof, cube, &duties);
  const mfa_block_state state = verdict == MFA_IS_EMPTY    ? MFA_EMPTY
                                : verdict == MFA_IS_PROVED ? MFA_PROVED
                                                           : MFA_UNDECIDED;
  g->subforest->blocks.at[block] = (mfa_octree_node){.state = state & 3};
  if (state == MFA_EMPTY || (!early && (verdict != MFA_IS_OPEN || depth == g->deepest))) {
    g->hopeless |= state == MFA_UNDECIDED && depth > undecided_depth(forest);
    return MFA_OK;
  }
  g->splits += !early;
  MFA_TRY(mfa_pulse(&forest->options.runtime, 0, &g->pulses));
  if (mfa_forest_is_overgrown(forest, g->subforest->blocks.count))
    return MFA_TOO_LARGE;
  if (!mfa_block_split(g->subforest, block))
    return MFA_OUT_OF_MEMORY;
  return grow_children(g, g->subforest->blocks.at[block].children, depth, 2, cube, duties);
}

/* A tree that is given up is grown again, less deep, and is undecided where that falls short. */
static mfa_status grow_tree(grower *g, mfa_subforest *subforest, uint32_t root) {
  const mfa_forest *forest = g->forest;
  const mfa_level level = mfa_forest_level(forest, subforest->level);
  const uint32_t duties = mfa_brick_duties(forest->volume, g->brick.index);
  const size_t before = subforest->blocks.count;
  g->subforest = subforest;
  g->proof.level = level.target - g->brick.offset;
  g->proof.roundoff = g->roundoff + level.tie;
  for (g->deepest = MFA_DEEPEST;; subforest->blocks.count = before) {
    g->splits = 0;
    g->hopeless = false;
    MFA_TRY(grow(g, root, 0, g->cubes, duties));
    if (!has_given_up(g))
      break;
    if (g->deepest == MFA_DEEPEST && !g->hopeless && !MFA_PUSH(subforest->hard, root))
      return MFA_OUT_OF_MEMORY;
    g->deepest = g->hopeless ? undecided_depth(forest) : forest->least_depth;
  }
  const size_t added = subforest->blocks.count - before;
  return added && mfa_forest_is_overgrown(forest, atomic_fetch_add(&g->job->blocks, added) + added)
             ? MFA_TOO_LARGE
             : MFA_OK;
}

static bool plant(mfa_subforest *subforest) {
  if (subforest->blocks.at)
    return true;
  subforest->blocks.count = subforest->blocks.capacity = MFA_ROOTS;
  return MFA_NEW_ZEROED(subforest->blocks.at, MFA_ROOTS);
}

static mfa_interval shifted(mfa_interval range, double offset) {
  return (mfa_interval){range.low + offset, range.high + offset};
}

/* All levels share its Bezier form. */
static mfa_status grow_brick(grower *g, const size_t index[3], tile_subforests *tile,
                             size_t *trees) {
  const mfa_forest *forest = g->forest;
  load_brick(g, index);
  const mfa_interval hull = shifted(g->brick.range, g->brick.offset);
  mfa_interval range = hull;
  bool converted = false;
  uint32_t root = 0;
  for (int a = 2; a >= 0; a--)
    root = root * MFA_BRICK_TILE + (uint32_t)(index[a] % MFA_BRICK_TILE);
  for (size_t k = 0; k < tile->subforests.count; k++) {
    mfa_subforest *subforest = &tile->subforests.at[k];
    const mfa_level level = mfa_forest_level(forest, subforest->level);
    if (!mfa_level_may_cross(level, range, g->roundoff))
      continue;
    if (hull.high <= level.value + g->roundoff &&
        hull.low - mfa_brick_made_roundoff(forest->volume, &g->brick) >= level.target) {
      tile->flat_bricks++;
      continue;
    }
    if (!converted) {
      mfa_brick_bezier(forest->volume, forest->kernels, &g->brick, g->cubes);
      range = shifted(forest->kernels->range(g->cubes), g->brick.offset);
      converted = true;
      if (!mfa_level_may_cross(level, range, g->roundoff))
        continue;
    }
    if (!plant(subforest))
      return MFA_OUT_OF_MEMORY;
    ++*trees;
    MFA_TRY(grow_tree(g, subforest, root));
  }
  return MFA_OK;
}

static mfa_status grow_tile(void *data, size_t t) {
  growth *job = data;
  const mfa_forest *forest = job->forest;
  tile_subforests *tile = &job->tiles[t];
  const mfa_extent bricks = mfa_tile_bricks(forest->volume, t);
  const size_t *first = bricks.first;
  mfa_subforest bare = {.tile = t, .corner = {first[0], first[1], first[2]}};
  for (int a = 0; a < 3; a++) {
    const size_t end_before = first[a] ? first[a] : forest->volume->bricks[a].count;
    bare.size[a] = (uint32_t)(bricks.end[a] - first[a]);
    bare.size_before[a] = (uint32_t)((end_before - 1) % MFA_BRICK_TILE + 1);
  }
  for (; bare.level < forest->level_count; bare.level++)
    if (mfa_tile_may_cross(forest, t, bare.level) && !MFA_PUSH(tile->subforests, bare))
      return MFA_OUT_OF_MEMORY;
  if (tile->subforests.count == 0)
    return MFA_OK;
  grower g;
  mfa_status status = start_grower(job, &g) ? MFA_OK : MFA_OUT_OF_MEMORY;
  size_t index[3] = {first[0], first[1], first[2]}, trees = 0;
  for (bool more = true; more && status == MFA_OK; more = mfa_next_brick(&bricks, index))
    if (mfa_brick_is_known(forest->volume, index))
      status = grow_brick(&g, index, tile, &trees);
  atomic_fetch_add(&job->trees, mfa_forest_owns(forest, t) ? trees : 0);
  free(g.memory);
  return status;
}

static mfa_status try_again(void *data, size_t k) {
  growth *job = data;
  mfa_subforest *subforest = &job->forest->subforests.at[k];
  const size_t count = subforest->hard.count;
  if (count == 0)
    return MFA_OK;
  grower g;
  mfa_status status = start_grower(job, &g) ? MFA_OK : MFA_OUT_OF_MEMORY;
  subforest->hard.count = 0; /* those that are still hard take the first places */
  for (size_t h = 0; h < count && status == MFA_OK; h++) {
    size_t index[3];
    mfa_place_brick(subforest, mfa_root_place(subforest->hard.at[h]), index);
    load_brick(&g, index);
    mfa_brick_bezier(g.forest->volume, g.forest->kernels, &g.brick, g.cubes);
    status = grow_tree(&g, subforest, subforest->hard.at[h]);
  }
  free(g.memory);
  return status;
}

/* Takes over the subforests that have trees, or frees them for want of memory. */
static bool collect(const growth *job) {
  mfa_forest *forest = job->forest;
  bool ok = true;
  for (size_t t = 0; t < mfa_field_tile_count(forest->volume); t++) {
    const tile_subforests *tile = &job->tiles[t];
    forest->flat_bricks += mfa_forest_owns(forest, t) ? tile->flat_bricks : 0;
    for (size_t k = 0; k < tile->subforests.count; k++)
      if (tile->subforests.at[k].blocks.at &&
          !(ok = ok && MFA_PUSH(forest->subforests, tile->subforests.at[k])))
        mfa_subforest_free(&tile->subforests.at[k]);
    free(tile->subforests.at);
  }
  return ok;
}

/* False too if another subdomain has failed, which the next use of the halo then tells. */
static bool can_go_on(growth *job) {
  const mfa_forest *forest = job->forest;
  size_t hard = 0, trees = atomic_load(&job->trees);
  for (size_t k = 0; k < forest->subforests.count; k++)
    hard += mfa_forest_owns(forest, forest->subforests.at[k].tile)
                ? forest->subforests.at[k].hard.count
                : 0;
  if (!mfa_halo_add(forest->halo, (size_t *[]){&hard, &trees, NULL}))
    return false;
  const size_t spare =
      mfa_min_size(SPARE_WORK / (size_t)(forest->cells * forest->cells), MOST_SPARE_WORK);
  job->work *= WORK_GROWTH;
  return hard > 0 && job->work <= MOST_WORK && hard * job->work <= spare + WORK_PER_TREE * trees;
}

mfa_status mfa_forest_grow(mfa_forest *forest, mfa_error *error) {
  const mfa_runtime *runtime = &forest->options.runtime;
  const size_t tiles = mfa_field_tile_count(forest->volume);
  growth job = {.forest = forest, .work = FIRST_WORK};
  if (!MFA_NEW_ZEROED(job.tiles, tiles))
    return MFA_NO_MEMORY(error);
  mfa_status status = mfa_run(runtime, tiles, grow_tile, &job, 0, MFA_GROWN, error);
  if (!collect(&job) && status == MFA_OK)
    status = MFA_NO_MEMORY(error);
  free(job.tiles);
  while (status == MFA_OK && can_go_on(&job))
    status =
        mfa_run(runtime, forest->subforests.count, try_again, &job, MFA_GROWN, MFA_GROWN, error);
  if (status == MFA_OK)
    mfa_forest_link(forest);
  return status;
}
