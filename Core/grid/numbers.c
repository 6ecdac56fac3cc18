#include "grid/numbers.h"

#include "base/numeric.h"

#include <string.h>

enum { CACHE_LINE = 64, AHEAD = 3 * CACHE_LINE }; /* bytes */

#define SIZE(name, type) [name] = sizeof(type),

size_t mfa_number_size(mfa_number_type type) {
  static const size_t sizes[] = {MFA_EACH_TYPE(SIZE)};
  return (unsigned)type < sizeof sizes / sizeof *sizes ? sizes[type] : 0;
}

mfa_status mfa_reader_open(const mfa_numbers *numbers, const size_t count[3], mfa_reader *reader,
                           mfa_error *error) {
  if (!numbers->data)
    return MFA_FAIL(error, MFA_INVALID, "the data of an array is null");
  if (mfa_number_size(numbers->type) == 0)
    return MFA_FAIL(error, MFA_INVALID, "there is no type of number %d", (int)numbers->type);
  *reader = (mfa_reader){*numbers, {count[0], count[1], count[2]}};
  ptrdiff_t *stride = reader->numbers.stride;
  const bool packed = stride[0] == 0 && stride[1] == 0 && stride[2] == 0;
  stride[0] = packed ? (ptrdiff_t)mfa_number_size(numbers->type) : stride[0];
  bool even = true;
  for (int a = 1; a < 3 && (stride[1] != 0 || stride[2] != 0); a++)
    even &= count[a] == 1 || stride[a] == stride[0] * (ptrdiff_t)mfa_stride(count, a);
  if (even)
    memcpy(reader->count, (size_t[]){count[0] * count[1] * count[2], 1, 1}, sizeof reader->count);
  return MFA_OK;
}

mfa_reader mfa_reader_of_doubles(const double *values, size_t count) {
  return (mfa_reader){{values, MFA_FLOAT64, {sizeof(double)}}, {count, 1, 1}};
}

/* The first loop has a constant stride, so that it vectorises. Neither needs aligned data. */
#define CONVERT(name, type)                                                                        \
  case name: {                                                                                     \
    type x;                                                                                        \
    for (size_t k = 0; stride == sizeof x && k < count; k++)                                       \
      memcpy(&x, from + k * sizeof x, sizeof x), out[k] = (double)x;                               \
    for (size_t k = 0; stride != sizeof x && k < count; k++)                                       \
      memcpy(&x, from + (ptrdiff_t)k * stride, sizeof x), out[k] = (double)x;                      \
    break;                                                                                         \
  }

MFA_WIDE_WHERE_POSSIBLE static void convert(mfa_number_type type, const char *restrict from,
                                            ptrdiff_t stride, size_t count, double *restrict out) {
  switch (type) { MFA_EACH_TYPE(CONVERT) }
}

void mfa_reader_read(const mfa_reader *reader, size_t first, size_t count, double *out) {
  const mfa_numbers *numbers = &reader->numbers;
  for (size_t run; count > 0; first += run, out += run, count -= run) {
    size_t index[3] = {first, 0, 0};
    if (first >= reader->count[0])
      mfa_split_index(first, reader->count, index);
    const char *from = numbers->data;
    for (int a = 0; a < 3; a++)
      from += (ptrdiff_t)index[a] * numbers->stride[a];
    run = mfa_min_size(count, reader->count[0] - index[0]);
    /* A grid is read in short rows, too many at once for the processor to foresee. The next tile
     * will go on where this row ends. */
    const uintptr_t end = (uintptr_t)from + run * (size_t)numbers->stride[0];
    for (size_t ahead = 0; ahead < AHEAD; ahead += CACHE_LINE)
      __builtin_prefetch((const void *)(end + ahead), 0, 1); // NOLINT(performance-no-int-to-ptr)
    convert(numbers->type, from, numbers->stride[0], run, out);
  }
}

const double *mfa_reader_doubles(const mfa_reader *reader) {
  const mfa_numbers *numbers = &reader->numbers;
  const bool plain = numbers->type == MFA_FLOAT64 && numbers->stride[0] == sizeof(double) &&
                     reader->count[1] * reader->count[2] == 1 &&
                     (uintptr_t)numbers->data % _Alignof(double) == 0;
  return plain ? numbers->data : NULL;
}
