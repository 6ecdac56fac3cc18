/* Reads the caller's arrays, of any numeric type and stride, a few samples at a time. */
#pragma once

#include "base/error.h"
#include "mfa/fit.h"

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
