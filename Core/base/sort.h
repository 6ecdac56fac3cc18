/* Sorts long lists several times faster than qsort does. */
#pragma once

#include "base/array.h"

#include <string.h>

typedef struct mfa_keyed {
  uint64_t key;
  size_t index;
} mfa_keyed;

/* A key that ascends as the number does. */
static inline uint64_t mfa_key_of(double number) {
  uint64_t bits;
  memcpy(&bits, &number, sizeof bits);
  return bits >> 63 ? ~bits : bits | UINT64_C(1) << 63;
}

/* Equal keys keep their order. False for want of memory. */
bool mfa_sort_keyed(mfa_keyed *items, size_t count);
