#include "base/pool.h"

#include <stdio.h>

void *mfa_pool_keep(mfa_pool *pool, void *memory) {
  if (memory && MFA_PUSH(pool->owned, memory))
    return memory;
  free(memory);
  pool->failed = true;
  return NULL;
}

const char *mfa_pool_vtext(mfa_pool *pool, const char *format, va_list arguments) {
  va_list again;
  va_copy(again, arguments);
  const int length = vsnprintf(NULL, 0, format, again);
  va_end(again);
  char *text = mfa_pool_keep(pool, length < 0 ? NULL : malloc((size_t)length + 1));
  if (text)
    (void)vsnprintf(text, (size_t)length + 1, format, arguments);
  return text ? text : "";
}

const char *mfa_pool_text(mfa_pool *pool, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const char *text = mfa_pool_vtext(pool, format, arguments);
  va_end(arguments);
  return text;
}

bool mfa_pool_release(mfa_pool *pool, const void *memory) {
  for (size_t k = 0; k < pool->owned.count; k++)
    if (pool->owned.at[k] == memory) {
      pool->owned.at[k] = pool->owned.at[--pool->owned.count];
      return true;
    }
  return false;
}

void mfa_pool_free(mfa_pool *pool) {
  for (size_t k = 0; k < pool->owned.count; k++)
    free(pool->owned.at[k]);
  free(pool->owned.at);
  *pool = (mfa_pool){0};
}
