/* A parcel is a run of bytes that is filled item by item, to be sent to another process or compared
 * with another parcel. Each item is padded to a multiple of 8 bytes, so it can be read in place. */
#pragma once

#include "base/array.h"

#include <string.h>

/* Starts out as all zeros; free its `at`. */
typedef MFA_ARRAY(char) mfa_parcel;

static inline size_t mfa_padded(size_t bytes) { return (bytes + 7) / 8 * 8; }

/* Returns room for the next item, or null for want of memory. */
static inline void *mfa_parcel_extend(mfa_parcel *parcel, size_t bytes) {
  if (!MFA_RESERVE(*parcel, mfa_padded(bytes) + 1))
    return NULL;
  char *room = parcel->at + parcel->count;
  memset(room + bytes, 0, mfa_padded(bytes) - bytes);
  parcel->count += mfa_padded(bytes);
  return room;
}

/* These two are false for want of memory. The text may be null, which is read as empty. */
static inline bool mfa_parcel_add(mfa_parcel *parcel, const void *data, size_t bytes) {
  void *room = mfa_parcel_extend(parcel, bytes);
  if (room && bytes > 0)
    memcpy(room, data, bytes);
  return room != NULL;
}
static inline bool mfa_parcel_add_text(mfa_parcel *parcel, const char *text) {
  return mfa_parcel_add(parcel, text ? text : "", text ? strlen(text) + 1 : 1);
}

/* These two return the next item of a parcel, and step over it. */
static inline void *mfa_parcel_next(char **cursor, size_t bytes) {
  void *data = *cursor;
  *cursor += mfa_padded(bytes);
  return data;
}
static inline const char *mfa_parcel_next_text(char **cursor) {
  return mfa_parcel_next(cursor, strlen(*cursor) + 1);
}

static inline bool mfa_parcels_are_equal(const mfa_parcel *a, const mfa_parcel *b) {
  return a->count == b->count && (a->count == 0 || memcmp(a->at, b->at, a->count) == 0);
}
