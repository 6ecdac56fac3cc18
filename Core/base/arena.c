#include "base/arena.h"

#include "base/numeric.h"

enum { ALIGNMENT = 64, FIRST_BLOCK = 1 << 16, LARGEST_BLOCK = 1 << 26 };

static void lock(mfa_arena *arena) {
  while (atomic_flag_test_and_set_explicit(&arena->busy, memory_order_acquire))
    continue;
}

static void unlock(mfa_arena *arena) {
  atomic_flag_clear_explicit(&arena->busy, memory_order_release);
}

static bool add_block(mfa_arena *arena, size_t bytes) {
  mfa_arena_block block = {
      .size = mfa_max_size(bytes, mfa_min_size(FIRST_BLOCK + 3 * arena->total, LARGEST_BLOCK))};
  if (!MFA_RESERVE(arena->blocks, 1) || !MFA_NEW(block.memory, block.size))
    return false;
  arena->blocks.at[arena->blocks.count++] = block;
  arena->total += block.size;
  return true;
}

bool mfa_arena_expect(mfa_arena *arena, double bytes) {
  return add_block(arena, (size_t)mfa_min(bytes, LARGEST_BLOCK));
}

void *mfa_arena_take(mfa_arena *arena, size_t bytes, size_t *block) {
  bytes = (bytes + ALIGNMENT) / ALIGNMENT * ALIGNMENT;
  lock(arena);
  char *taken = NULL;
  const size_t last = arena->blocks.count - 1;
  if ((arena->blocks.count > 0 &&
       arena->blocks.at[last].used + bytes <= arena->blocks.at[last].size) ||
      add_block(arena, bytes)) {
    mfa_arena_block *from = &arena->blocks.at[ *block = arena->blocks.count - 1];
    taken = from->memory + from->used;
    from->used += bytes;
    from->users++;
  }
  unlock(arena);
  return taken;
}

void mfa_arena_give_back(mfa_arena *arena, size_t block) {
  mfa_arena_block *to = &arena->blocks.at[block];
  lock(arena);
  const bool last = --to->users == 0;
  unlock(arena);
  if (last) {
    free(to->memory);
    to->memory = NULL;
  }
}

void mfa_arena_free(mfa_arena *arena) {
  for (size_t k = 0; k < arena->blocks.count; k++)
    free(arena->blocks.at[k].memory);
  free(arena->blocks.at);
}
