/* Reporting failures and warnings, and reading structs that may have grown. */
#pragma once

#include "mfa/base.h"

#define MFA_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

void mfa_describe(mfa_error *error, mfa_status status, const char *format, ...) MFA_PRINTF(3);

/* Records a failure and evaluates to its status. */
#define MFA_FAIL(error, status, ...)                                                               \
  (mfa_describe(error, status, __VA_ARGS__), (mfa_status)(status))
#define MFA_NO_MEMORY(error) MFA_FAIL(error, MFA_OUT_OF_MEMORY, "out of memory")

#define MFA_TRY(call)                                                                              \
  do {                                                                                             \
    const mfa_status tried = (call);                                                               \
    if (tried != MFA_OK)                                                                           \
      return tried;                                                                                \
  } while (0)

typedef struct mfa_warning {
  char text[3072];
} mfa_warning;

/* Appends a warning, on a line of its own. */
void mfa_warn(mfa_warning *warning, const char *format, ...) MFA_PRINTF(2);

/* Copies a caller's struct, which starts with its size, over one that holds the defaults. */
mfa_status mfa_adopt(void *ours, size_t our_size, const void *theirs, const char *name,
                     mfa_error *error);
