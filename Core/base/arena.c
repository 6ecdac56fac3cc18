#include "base/arena.h"

#include "base/array.h"
#include "base/numeric.h"

#include <string.h>

enum { ALIGNMENT = 64, FIRST_BLOCK = 1 << 16, LARGEST_BLOCK = 1 << 26 };

static bool add_block(mfa_arena *arena, size_t bytes) {
  const size_t size =
      mfa_max_size(bytes + ALIGNMENT, mfa_min_size(FIRST_BLOCK + 3 * arena->total, LARGEST_BLOCK));
  void *block = mfa_allocate(size, 1);
  if (!block)
    return false;
  memcpy(block, &arena->block, sizeof arena->block);
  arena->block = block;
  arena->used = ALIGNMENT;
  arena->size = size;
  arena->total += size;
  return true;
}

bool mfa_arena_expect(mfa_arena *arena, double bytes) {
  return add_block(arena, (size_t)mfa_min(bytes, LARGEST_BLOCK));
}

void *mfa_arena_take(mfa_arena *arena, size_t bytes) {
  bytes = (bytes + ALIGNMENT) / ALIGNMENT * ALIGNMENT;
  while (atomic_flag_test_and_set_explicit(&arena->busy, memory_order_acquire))
    continue;
  char *taken = NULL;
  if (arena->used + bytes <= arena->size || add_block(arena, bytes)) {
    taken = (char *)arena->block + arena->used;
    arena->used += bytes;
  }
  atomic_flag_clear_explicit(&arena->busy, memory_order_release);
  return taken;
}

void mfa_arena_free(mfa_arena *arena) {
  while (arena->block) {
    void *block = arena->block;
    memcpy(&arena->block, block, sizeof arena->block);
    free(block);
  }
}
