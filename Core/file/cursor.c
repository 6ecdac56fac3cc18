#include "file/cursor.h"

#include "base/system.h"

void mfa_skip(mfa_cursor *cursor, uint64_t count, uint64_t item_size) {
  mfa_require(cursor, item_size == 0 || count <= (cursor->end - cursor->at) / item_size);
  if (!cursor->failed)
    cursor->at += count * item_size;
}

void mfa_read_bytes(mfa_cursor *cursor, void *out, size_t bytes) {
  const int64_t from = (int64_t)cursor->at;
  mfa_skip(cursor, bytes, 1);
  if (!cursor->failed && mfa_tell(cursor->file) != from)
    mfa_require(cursor, mfa_seek(cursor->file, from, SEEK_SET) == 0);
  if (!cursor->failed)
    mfa_require(cursor, fread(out, 1, bytes, cursor->file) == bytes);
  if (cursor->failed)
    memset(out, 0, bytes);
}

int32_t mfa_read_i32(mfa_cursor *cursor) {
  int32_t value;
  mfa_read_bytes(cursor, &value, sizeof value);
  return value;
}

uint64_t mfa_read_i64(mfa_cursor *cursor) {
  uint64_t value;
  mfa_read_bytes(cursor, &value, sizeof value);
  return value;
}

bool mfa_read_flag(mfa_cursor *cursor) {
  const int32_t flag = mfa_read_i32(cursor);
  mfa_require(cursor, flag == 0 || flag == 1);
  return flag == 1;
}

uint64_t mfa_read_count(mfa_cursor *cursor, uint64_t item_size) {
  const uint64_t count = mfa_read_i64(cursor);
  mfa_require(cursor, count <= (cursor->end - cursor->at) / item_size);
  return cursor->failed ? 0 : count;
}

uint64_t mfa_skip_list(mfa_cursor *cursor, uint64_t item_size) {
  const uint64_t count = mfa_read_count(cursor, item_size);
  mfa_skip(cursor, count, item_size);
  return count;
}

void mfa_read_reals(mfa_cursor *cursor, double *out, size_t count) {
  mfa_read_bytes(cursor, out, count * cursor->real);
  for (size_t k = count; cursor->real == sizeof(float) && k-- > 0;) {
    float value;
    memcpy(&value, (const char *)out + k * sizeof value, sizeof value);
    out[k] = value;
  }
}
