#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void mfa_describe(mfa_error *error, mfa_status status, const char *format, ...) {
  if (!error)
    return;
  error->status = status;
  error->code = MFA_CODE_NONE;
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(error->message, sizeof error->message, format, arguments);
  va_end(arguments);
}

void mfa_warn(mfa_warning *warning, mfa_code code, double first, double second, const char *format,
              ...) {
  if (warning->count == MFA_MOST_WARNINGS)
    return;
  warning->about[warning->count].code = code;
  warning->about[warning->count].numbers[0] = first;
  warning->about[warning->count++].numbers[1] = second;
  size_t used = strlen(warning->text);
  if (used > 0 && used + 1 < sizeof warning->text)
    warning->text[used++] = '\n';
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(warning->text + used, sizeof warning->text - used, format, arguments);
  va_end(arguments);
}

mfa_status mfa_adopt(void *ours, size_t our_size, const void *theirs, const char *name,
                     mfa_error *error) {
  if (!theirs)
    return MFA_FAIL(error, MFA_INVALID, "the %s is null", name);
  size_t size;
  memcpy(&size, theirs, sizeof size);
  if (size <= sizeof size)
    return MFA_FAIL(error, MFA_INVALID, "the %s has no size; start from its defaults function",
                    name);
  memcpy(ours, theirs, size < our_size ? size : our_size);
  memcpy(ours, &our_size, sizeof our_size);
  return MFA_OK;
}
