/* Reads a range of a file. After the first failure everything reads as 0, so that a parser need
 * only look at the end, and no count is ever larger than the bytes that are left allow. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct mfa_cursor {
  FILE *file;
  uint64_t at, end;
  size_t real; /* bytes in a floating-point number: 4 or 8 */
  bool failed;
} mfa_cursor;

static inline void mfa_require(mfa_cursor *cursor, bool condition) { cursor->failed |= !condition; }

void mfa_read_bytes(mfa_cursor *cursor, void *out, size_t bytes);
void mfa_skip(mfa_cursor *cursor, uint64_t count, uint64_t item_size);
int32_t mfa_read_i32(mfa_cursor *cursor);
uint64_t mfa_read_i64(mfa_cursor *cursor);
/* An i32 that must be 0 or 1. */
bool mfa_read_flag(mfa_cursor *cursor);
/* The length of a list whose items take at least `item_size` bytes each. */
uint64_t mfa_read_count(mfa_cursor *cursor, uint64_t item_size);
/* Returns the list's length. */
uint64_t mfa_skip_list(mfa_cursor *cursor, uint64_t item_size);
void mfa_read_reals(mfa_cursor *cursor, double *out, size_t count);
