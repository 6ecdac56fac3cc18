/* Keeps disjoint sets. Each is named by its least member, whatever the order of joining. */
#pragma once

#include "base/array.h"

static inline uint32_t *mfa_sets_create(size_t count) {
  uint32_t *parent = mfa_allocate(count, sizeof *parent);
  for (size_t i = 0; parent && i < count; i++)
    parent[i] = (uint32_t)i;
  return parent;
}

static inline uint32_t mfa_sets_find(uint32_t *parent, uint32_t member) {
  while (parent[member] != member)
    member = parent[member] = parent[parent[member]];
  return member;
}

/* False if the two were in one set already. */
static inline bool mfa_sets_join(uint32_t *parent, uint32_t a, uint32_t b) {
  a = mfa_sets_find(parent, a);
  b = mfa_sets_find(parent, b);
  parent[a < b ? b : a] = a < b ? a : b;
  return a != b;
}
