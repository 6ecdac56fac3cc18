/* A radix sort, which starts from the last byte of the keys. */
#include "base/sort.h"

enum { DIGITS = 8, VALUES = 256 };

bool mfa_sort_keyed(mfa_keyed *items, size_t count) {
  mfa_keyed *spare = mfa_allocate(count, sizeof *spare), *from = items, *to = spare;
  if (!spare)
    return false;
  size_t counts[DIGITS][VALUES] = {{0}};
  for (size_t k = 0; k < count; k++)
    for (int digit = 0; digit < DIGITS; digit++)
      counts[digit][items[k].key >> 8 * digit & 0xff]++;
  for (int digit = 0; digit < DIGITS && count > 0; digit++) {
    size_t *next = counts[digit];
    if (next[from->key >> 8 * digit & 0xff] == count)
      continue;
    for (size_t value = 0, passed = 0; value < VALUES; value++)
      passed += next[value], next[value] = passed - next[value];
    for (size_t k = 0; k < count; k++)
      to[next[from[k].key >> 8 * digit & 0xff]++] = from[k];
    to = from, from = from == items ? spare : items;
  }
  if (from != items)
    memcpy(items, from, count * sizeof *items);
  free(spare);
  return true;
}
