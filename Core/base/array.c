#include "base/array.h"

#include <string.h>

void *mfa_allocate(size_t count, size_t item_size) {
  size_t bytes;
  return __builtin_mul_overflow(count, item_size, &bytes) ? NULL : malloc(bytes ? bytes : 1);
}

void *mfa_allocate_zeroed(size_t count, size_t item_size) {
  return calloc(count ? count : 1, item_size);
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
  void *grown = realloc(items, bytes);
  if (!grown)
    return items;
  *capacity = wanted;
  return grown;
}
