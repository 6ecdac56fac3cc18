/* Allocates memory without overflow, and provides arrays that grow. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#define MFA_NONE UINT32_MAX

/* Null on failure or overflow, never for a count of 0. */
void *mfa_allocate(size_t count, size_t item_size);
void *mfa_allocate_zeroed(size_t count, size_t item_size);
/* For a large array that is written once and handed to the caller. It starts on a huge page. */
void *mfa_allocate_output(size_t count, size_t item_size);
void *mfa_duplicate(const void *items, size_t count, size_t item_size);

#define MFA_NEW(pointer, count) ((pointer) = mfa_allocate(count, sizeof *(pointer)))
#define MFA_NEW_ZEROED(pointer, count) ((pointer) = mfa_allocate_zeroed(count, sizeof *(pointer)))

/* Starts out as all zeros; free its `at`. */
#define MFA_ARRAY(type)                                                                            \
  struct {                                                                                         \
    type *at; /* NOLINT(bugprone-macro-parentheses) */                                             \
    size_t count, capacity;                                                                        \
  }

typedef MFA_ARRAY(uint32_t) mfa_ids;

/* Returns the new block. On failure it returns the old one, and *capacity stays. */
void *mfa_grow(void *items, size_t *capacity, size_t needed, size_t item_size);

/* These are false on failure, and then leave the array as it was. */
#define MFA_RESERVE(array, extra)                                                                  \
  ((array).count + (extra) <= (array).capacity ||                                                  \
   ((array).at =                                                                                   \
        mfa_grow((array).at, &(array).capacity, (array).count + (extra), sizeof *(array).at),      \
    (array).count + (extra) <= (array).capacity))
#define MFA_PUSH(array, ...)                                                                       \
  (MFA_RESERVE(array, 1) && (array).at && ((array).at[(array).count++] = (__VA_ARGS__), true))
