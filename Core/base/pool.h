/* A pool owns allocations that are all freed together, so that code which makes many of them needs
 * no path of its own for each failure. */
#pragma once

#include "base/array.h"
#include "base/error.h"

#include <stdarg.h>

/* Starts out as all zeros. */
typedef struct mfa_pool {
  MFA_ARRAY(void *) owned;
  bool failed; /* some allocation has, so a run of them may be checked once at its end */
} mfa_pool;

/* Takes over memory from malloc and returns it. If that is null or cannot be listed, it is freed,
 * and this returns null. */
void *mfa_pool_keep(mfa_pool *pool, void *memory);

#define MFA_TAKE(pool, pointer, count)                                                             \
  ((pointer) = mfa_pool_keep(pool, mfa_allocate(count, sizeof *(pointer))))
#define MFA_TAKE_ZEROED(pool, pointer, count)                                                      \
  ((pointer) = mfa_pool_keep(pool, mfa_allocate_zeroed(count, sizeof *(pointer))))

static inline void *mfa_pool_copy(mfa_pool *pool, const void *items, size_t count, size_t size) {
  return mfa_pool_keep(pool, mfa_duplicate(items, count, size));
}

/* Formats a text of any length. For want of memory it returns an empty one. */
const char *mfa_pool_text(mfa_pool *pool, const char *format, ...) MFA_PRINTF(2);
const char *mfa_pool_vtext(mfa_pool *pool, const char *format, va_list arguments);

/* Gives up some memory without freeing it. False if it was not the pool's. */
bool mfa_pool_release(mfa_pool *pool, const void *memory);
/* Frees some of its memory early. */
static inline void mfa_pool_drop(mfa_pool *pool, const void *memory) {
  if (mfa_pool_release(pool, memory))
    free((void *)memory);
}
/* Leaves the pool empty, and ready for use. */
void mfa_pool_free(mfa_pool *pool);

static inline mfa_status mfa_pool_status(const mfa_pool *pool, mfa_error *error) {
  return pool->failed ? MFA_NO_MEMORY(error) : MFA_OK;
}
