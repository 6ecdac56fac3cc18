/* An arena is memory that many threads fill. Its blocks are large enough for huge pages, whose
 * faults cost a small part of what the same bytes cost in ordinary ones. */
#pragma once

#include "base/array.h"

#include <stdatomic.h>

typedef struct mfa_arena_block {
  char *memory;
  size_t size, used;
  size_t users; /* that have taken of it, and not given back */
} mfa_arena_block;

/* Starts out as all zeros. */
typedef struct mfa_arena {
  atomic_flag busy;
  MFA_ARRAY(mfa_arena_block) blocks;
  size_t total;
} mfa_arena;

/* Sets the first block aside, for about that many bytes. The allocator then draws on the calling
 * thread's heap, whose pages are more often in memory than a worker's. False for want of memory. */
bool mfa_arena_expect(mfa_arena *arena, double bytes);
/* Null for want of memory. */
void *mfa_arena_take(mfa_arena *arena, size_t bytes, size_t *block);
/* Once nothing more is taken: frees a block as soon as all its users have called this. */
void mfa_arena_give_back(mfa_arena *arena, size_t block);
void mfa_arena_free(mfa_arena *arena);
