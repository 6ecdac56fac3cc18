/* Memory that many threads fill and one frees. Its blocks are large enough for huge pages, whose
 * faults cost a small part of what the same bytes cost in ordinary ones. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

/* Starts out as all zeros. */
typedef struct mfa_arena {
  atomic_flag busy;
  void *block; /* the latest; its first bytes point to the one before */
  size_t used, size, total;
} mfa_arena;

/* Sets the first block aside, for about that many bytes. The allocator then draws on the calling
 * thread's heap, whose pages are more often in memory than a worker's. False for want of memory. */
bool mfa_arena_expect(mfa_arena *arena, double bytes);
/* Null for want of memory. */
void *mfa_arena_take(mfa_arena *arena, size_t bytes);
void mfa_arena_free(mfa_arena *arena);
