/* Reports failures and warnings, and reads a caller's structs, which may be of another release. */
#pragma once

#include "mfa/base.h"

#define MFA_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

void mfa_describe(mfa_error *error, mfa_status status, const char *format, ...) MFA_PRINTF(3);

/* Records a failure and evaluates to its status. */
#define MFA_FAIL(error, status, ...)                                                               \
  (mfa_describe(error, status, __VA_ARGS__), (mfa_status)(status))
/* The same for a failure that has a code. */
#define MFA_FAIL_AS(error, status, its_code, ...)                                                  \
  (mfa_describe(error, status, __VA_ARGS__), mfa_set_code(error, its_code), (mfa_status)(status))
static inline void mfa_set_code(mfa_error *error, mfa_code code) {
  if (error)
    error->code = code;
}
#define MFA_NO_MEMORY(error) MFA_FAIL(error, MFA_OUT_OF_MEMORY, "out of memory")

#define MFA_TRY(call)                                                                              \
  do {                                                                                             \
    const mfa_status tried = (call);                                                               \
    if (tried != MFA_OK)                                                                           \
      return tried;                                                                                \
  } while (0)

enum { MFA_MOST_WARNINGS = 16 };

/* The warnings of one result. The text has a line for each. */
typedef struct mfa_warning {
  char text[3072];
  size_t count;
  struct {
    mfa_code code;
    double numbers[2]; /* as message.h says for that code */
  } about[MFA_MOST_WARNINGS];
} mfa_warning;

void mfa_warn(mfa_warning *warning, mfa_code code, double first, double second, const char *format,
              ...) MFA_PRINTF(5);

/* Copies a caller's struct, which starts with its size, over one that holds the defaults. */
mfa_status mfa_adopt(void *ours, size_t our_size, const void *theirs, const char *name,
                     mfa_error *error);
