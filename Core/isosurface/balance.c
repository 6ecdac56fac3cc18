/* Splits blocks until none is more than one level coarser than a neighbour across a face or an
 * edge, and the neighbour's further nodes show nothing on their common side that its own do not.
 * Both then have the same curves there, and the coarser need only take up the further points. */
#include "base/run.h"
#include "isosurface/signs.h"

#include <string.h>

/* A leaf at or beside which a block was split, and what is to become of it. */
typedef struct review {
  uint32_t subforest;
  mfa_octant place;
  uint32_t finer;
  bool split;
} review;

typedef MFA_ARRAY(review) reviews;

typedef struct balancing {
  mfa_forest *forest;
  reviews now, next;
} balancing;

enum { REVIEWS_PER_TASK = 256 };

/* Moves to the block of the same size across a side, or to the larger leaf there. Null if there is
 * no subforest. */
static mfa_octree_node *go_across(const mfa_forest *forest, int side, review *r) {
  mfa_octant *place = &r->place;
  if ((r->subforest = mfa_place_step(&forest->subforests.at[r->subforest], side, place)) ==
      MFA_NONE)
    return NULL;
  mfa_octree_node *blocks = forest->subforests.at[r->subforest].blocks.at;
  int left = place->depth;
  while (left > 0 && blocks[place->block].children) {
    left--;
    place->block = blocks[place->block].children + (place->at[0] >> left & 1) +
                   2 * (place->at[1] >> left & 1) + 4 * (place->at[2] >> left & 1);
  }
  place->depth -= left;
  for (int a = 0; a < 3; a++)
    place->at[a] >>= left;
  return blocks + place->block;
}

static bool has_split_child_facing(const mfa_octree_node *children, int side) {
  for (int k = 0; k < 8; k++) {
    bool split = children[k].children != 0;
    for (int a = 0; split && a < 3; a++)
      split = mfa_side_step(side, a) != (k >> a & 1 ? 1 : -1);
    if (split)
      return true;
  }
  return false;
}

/* The signs of the fine nodes on a line along an axis, a bit for each. */
static uint32_t line_of(const mfa_node_signs *fine, int axis, const int through[3]) {
  if (axis == 0)
    return fine->above[through[2] * fine->count + through[1]];
  int node[3] = {through[0], through[1], through[2]};
  uint32_t line = 0;
  for (node[axis] = 0; node[axis] < fine->count; node[axis]++)
    line |= (uint32_t)mfa_is_above(fine, node) << node[axis];
  return line;
}

/* These three have a bit at the first node of each fine place where they hold. */
static uint32_t differs_between(uint32_t before, uint32_t middle, uint32_t after) {
  return (before ^ middle) & (after ^ middle);
}
static uint32_t crosses_twice(uint32_t line) { return differs_between(line, line >> 1, line >> 2); }
static uint32_t alternates(uint32_t line, uint32_t next, int step) {
  return (line ^ next) & (line ^ line >> step) & (next ^ next >> step);
}

/* Whether a side has an edge that is crossed twice, a loop, or a square whose corners alternate. */
static bool hides_something(const mfa_node_signs *fine, int side) {
  const int last = fine->count - 1;
  const uint32_t edges = (1U << last) - 1, nodes = 0x55555555 & (2 * edges + 1),
                 cells = nodes & edges;
  int node[3], along[2], free_axes = 0;
  for (int a = 0; a < 3; a++) {
    node[a] = mfa_side_step(side, a) > 0 ? last : 0;
    if (mfa_side_step(side, a) == 0 && free_axes < 2)
      along[free_axes++] = a;
  }
  if (free_axes == 0)
    return false;
  uint32_t before = line_of(fine, along[0], node), found = crosses_twice(before) & cells;
  for (int row = 0; free_axes == 2 && row < last && !found; row += 2) {
    node[along[1]] = row + 1;
    const uint32_t middle = line_of(fine, along[0], node);
    node[along[1]] = row + 2;
    const uint32_t after = line_of(fine, along[0], node);
    const uint32_t across = differs_between(before, middle, after);
    found = (across & nodes) |
            ((crosses_twice(after) | (across >> 1 & crosses_twice(middle)) |
              alternates(before, after, 2)) &
             cells) |
            ((alternates(before, middle, 1) | alternates(middle, after, 1)) & edges);
    before = after;
  }
  return found;
}

static bool any_hides_something(const mfa_forest *forest, const review *r, uint32_t sides,
                                mfa_sampler *sampler) {
  const mfa_subforest *subforest = &forest->subforests.at[r->subforest];
  size_t index[3];
  mfa_place_brick(subforest, r->place, index);
  if (!sampler->forest || memcmp(index, sampler->brick.index, sizeof index) != 0)
    mfa_sampler_load(forest, index, sampler);
  mfa_node_signs fine;
  mfa_find_signs(sampler, mfa_forest_level(forest, subforest->level).target, r->place,
                 2 * forest->cells, &fine);
  for (; sides; sides &= sides - 1)
    if (hides_something(&fine, __builtin_ctz(sides)))
      return true;
  return false;
}

static void review_leaf(const mfa_forest *forest, review *r, mfa_sampler *sampler) {
  for (uint32_t rest = MFA_FACES_AND_EDGES; rest && !r->split; rest &= rest - 1) {
    const int side = __builtin_ctz(rest);
    review other = *r;
    const mfa_octree_node *block = go_across(forest, side, &other);
    if (!block || !block->children)
      continue;
    r->finer |= 1U << side;
    r->split = has_split_child_facing(
        forest->subforests.at[other.subforest].blocks.at + block->children, side);
  }
  const uint32_t fresh =
      r->finer & ~(uint32_t)forest->subforests.at[r->subforest].blocks.at[r->place.block].finer;
  r->split = r->split || (fresh && any_hides_something(forest, r, fresh, sampler));
}

/* This reads the neighbours, and changes no block. */
static mfa_status review_some(void *data, size_t task) {
  const balancing *job = data;
  mfa_sampler sampler;
  sampler.forest = NULL;
  const size_t end = mfa_min_size((task + 1) * REVIEWS_PER_TASK, job->now.count);
  for (size_t k = task * REVIEWS_PER_TASK; k < end; k++)
    review_leaf(job->forest, &job->now.at[k], &sampler);
  return MFA_OK;
}

static bool ask_for_review(balancing *job, uint32_t subforest, mfa_octant place) {
  mfa_octree_node *block = &job->forest->subforests.at[subforest].blocks.at[place.block];
  if (block->children || block->state == MFA_EMPTY || block->in_review)
    return true;
  block->in_review = true;
  return MFA_PUSH(job->next, (review){.subforest = subforest, .place = place});
}

static bool ask_neighbours(balancing *job, uint32_t subforest, mfa_octant place) {
  bool ok = true;
  for (uint32_t rest = MFA_FACES_AND_EDGES; rest && ok; rest &= rest - 1) {
    review other = {.subforest = subforest, .place = place};
    ok = !go_across(job->forest, __builtin_ctz(rest), &other) ||
         ask_for_review(job, other.subforest, other.place);
  }
  return ok;
}

static bool ask_around_tree(balancing *job, uint32_t g, mfa_octant place) {
  const mfa_subforest *subforest = &job->forest->subforests.at[g];
  if (!subforest->blocks.at[place.block].children)
    return true;
  bool ok = place.depth < job->forest->least_depth || ask_neighbours(job, g, place);
  for (uint32_t k = 0; ok && k < 8; k++)
    ok = ask_around_tree(job, g, mfa_child_place(subforest, place, k));
  return ok;
}

static bool apply_reviews(balancing *job, size_t *splits) {
  const review *end = job->now.at + job->now.count;
  for (const review *r = job->now.at; r < end; r++) {
    mfa_subforest *subforest = &job->forest->subforests.at[r->subforest];
    subforest->blocks.at[r->place.block].finer = r->finer & MFA_FACES_AND_EDGES;
    subforest->blocks.at[r->place.block].in_review = false;
    if (r->split && !mfa_block_split(subforest, r->place.block))
      return false;
  }
  bool ok = true;
  for (const review *r = job->now.at; ok && r < end; r++) {
    for (uint32_t k = 0; r->split && ok && k < 8; k++)
      ok = ask_for_review(job, r->subforest,
                          mfa_child_place(&job->forest->subforests.at[r->subforest], r->place, k));
    ok = ok && (!r->split || ask_neighbours(job, r->subforest, r->place));
    *splits += r->split;
  }
  return ok;
}

static mfa_status run_rounds(balancing *job, mfa_error *error) {
  const mfa_forest *forest = job->forest;
  for (uint32_t g = 0; g < forest->subforests.count; g++)
    for (uint32_t root = 0; forest->subforests.at[g].blocks.count > MFA_ROOTS && root < MFA_ROOTS;
         root++)
      if (!ask_around_tree(job, g, mfa_root_place(root)))
        return MFA_NO_MEMORY(error);
  for (size_t splits = 0; job->next.count > 0;) {
    const reviews done = job->now;
    job->now = job->next;
    job->next = (reviews){done.at, 0, done.capacity};
    const size_t tasks = (job->now.count + REVIEWS_PER_TASK - 1) / REVIEWS_PER_TASK;
    MFA_TRY(mfa_run(&forest->options.runtime, tasks, review_some, job,
                    splits ? MFA_BALANCED : MFA_GROWN, MFA_BALANCED, error));
    if (!apply_reviews(job, &splits))
      return MFA_NO_MEMORY(error);
    if (mfa_forest_is_overgrown(forest, 8 * splits))
      return MFA_TOO_LARGE;
  }
  return MFA_OK;
}

mfa_status mfa_forest_balance(mfa_forest *forest, mfa_error *error) {
  balancing job = {.forest = forest};
  const mfa_status status = run_rounds(&job, error);
  free(job.now.at);
  free(job.next.at);
  return status;
}
