/* Reads the caller's arrays, of any numeric type and stride, a few samples at a time. */
#pragma once

#include "base/error.h"
#include "mfa/fit.h"

/* clang-format off */
#define MFA_EACH_TYPE(apply)                                                                           \
  apply(MFA_FLOAT64, double) apply(MFA_FLOAT32, float)                                             \
  apply(MFA_INT8, int8_t) apply(MFA_UINT8, uint8_t)                                                \
  apply(MFA_INT16, int16_t) apply(MFA_UINT16, uint16_t)                                            \
  apply(MFA_INT32, int32_t) apply(MFA_UINT32, uint32_t)                                            \
  apply(MFA_INT64, int64_t) apply(MFA_UINT64, uint64_t)
/* clang-format on */

/* In bytes; 0 for an unknown type. */
size_t mfa_number_size(mfa_number_type type);

/* An array whose samples are numbered with the first axis running fastest. */
typedef struct mfa_reader {
  mfa_numbers numbers; /* with its strides filled in */
  size_t count[3];     /* all along the first axis, if one stride leads through the whole array */
} mfa_reader;

/* MFA_INVALID for null data or an unknown type. */
mfa_status mfa_reader_open(const mfa_numbers *numbers, const size_t count[3], mfa_reader *reader,
                           mfa_error *error);
mfa_reader mfa_reader_of_doubles(const double *values, size_t count);

/* Converts `count` samples, from number `first` on. */
void mfa_reader_read(const mfa_reader *reader, size_t first, size_t count, double *out);
/* The array itself, if it is doubles without gaps; otherwise null. */
const double *mfa_reader_doubles(const mfa_reader *reader);
