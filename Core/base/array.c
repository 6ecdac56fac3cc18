#include "base/array.h"

#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

enum { HUGE_PAGE = 1 << 21 };

/* Faulting in a large block by small pages takes as long as computing what goes into it. */
static void *with_huge_pages(void *block, size_t bytes) {
#ifdef MADV_HUGEPAGE
  const size_t huge = HUGE_PAGE, skip = -(uintptr_t)block % huge;
  if (block && bytes >= skip + huge)
    (void)madvise((char *)block + skip, (bytes - skip) / huge * huge, MADV_HUGEPAGE);
#else
  (void)bytes;
#endif
  return block;
}

void *mfa_allocate(size_t count, size_t item_size) {
  size_t bytes;
  return __builtin_mul_overflow(count, item_size, &bytes)
             ? NULL
             : with_huge_pages(malloc(bytes ? bytes : 1), bytes);
}

void *mfa_allocate_zeroed(size_t count, size_t item_size) {
  return with_huge_pages(calloc(count ? count : 1, item_size), count * item_size);
}

void *mfa_allocate_output(size_t count, size_t item_size) {
#ifdef MADV_HUGEPAGE
  size_t bytes;
  void *block;
  if (!__builtin_mul_overflow(count, item_size, &bytes) && bytes >= HUGE_PAGE &&
      posix_memalign(&block, HUGE_PAGE, bytes) == 0)
    return with_huge_pages(block, bytes);
#endif
  return mfa_allocate(count, item_size);
}

void *mfa_duplicate(const void *items, size_t count, size_t item_size) {
  void *copy = mfa_allocate(count, item_size);
  if (copy && count > 0)
    memcpy(copy, items, count * item_size);
  return copy;
}

void *mfa_grow(void *items, size_t *capacity, size_t needed, size_t item_size) {
  size_t wanted = *capacity ? 2 * *capacity : 64, bytes;
  if (wanted < needed)
    wanted = needed;
  if (__builtin_mul_overflow(wanted, item_size, &bytes))
    return items;
  void *grown = items ? realloc(items, bytes) : mfa_allocate(bytes, 1);
  if (!grown)
    return items;
  *capacity = wanted;
  return grown;
}
