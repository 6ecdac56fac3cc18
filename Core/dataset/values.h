/* Reads and writes the values of a data set's arrays, whatever their type and their strides. The
 * arrays are those of a block, so their counts and strides have been filled in. */
#pragma once

#include "base/numeric.h"
#include "base/pool.h"
#include "grid/numbers.h"
#include "mfa/dataset.h"

#include <string.h>

/* In place of a component. */
enum { MFA_ALL_COMPONENTS = -1, MFA_MAGNITUDE = -2 };

/* One scalar field of a block. */
typedef struct mfa_scalar {
  const char *name;
  const mfa_array *array;
  int component; /* or MFA_MAGNITUDE */
} mfa_scalar;

static inline size_t mfa_value_size(const mfa_array *array) {
  return array->text_width ? array->text_width : mfa_number_size(array->type);
}
static inline size_t mfa_tuple_size(const mfa_array *array) {
  return array->components * mfa_value_size(array);
}
static inline bool mfa_has_fractions(const mfa_array *array) {
  return !array->text_width && (array->type == MFA_FLOAT64 || array->type == MFA_FLOAT32);
}

/* The description of an array like this one, whose tuples follow each other. */
static inline mfa_array mfa_without_gaps(mfa_array array, size_t count) {
  array.count = count;
  array.component_stride = (ptrdiff_t)mfa_value_size(&array);
  array.stride[0] = (ptrdiff_t)mfa_tuple_size(&array);
  array.stride[1] = array.stride[2] = 0;
  return array;
}

static inline const char *mfa_address(const mfa_array *array, size_t tuple, size_t component) {
  const char *at = (const char *)array->data + (ptrdiff_t)component * array->component_stride;
  if (array->stride[1] == 0 && array->stride[2] == 0)
    return at + (ptrdiff_t)tuple * array->stride[0];
  const size_t row = tuple / array->shape[0];
  return at + (ptrdiff_t)(tuple % array->shape[0]) * array->stride[0] +
         (ptrdiff_t)(row % array->shape[1]) * array->stride[1] +
         (ptrdiff_t)(row / array->shape[1]) * array->stride[2];
}

#define MFA_LOAD(name, type)                                                                       \
  case name: {                                                                                     \
    type x;                                                                                        \
    memcpy(&x, at, sizeof x);                                                                      \
    return (double)x;                                                                              \
  }

static inline double mfa_value(const mfa_array *array, size_t tuple, size_t component) {
  const char *at = mfa_address(array, tuple, component);
  switch (array->type) { MFA_EACH_TYPE(MFA_LOAD) }
  return NAN;
}

/* The component may be MFA_MAGNITUDE. */
double mfa_scalar_value(const mfa_array *array, size_t tuple, int component);

/* The next two write into an array that the core has made. Whole numbers are rounded. */
void mfa_store(const mfa_array *array, size_t tuple, size_t component, double value);
/* Exact if the types are the same. Texts may get wider. */
void mfa_copy_tuples(const mfa_array *to, size_t at, const mfa_array *from, size_t first,
                     size_t count);

/* One component, in place. The strides are those of the axes that have several samples. */
mfa_numbers mfa_component_of(const mfa_array *array, size_t component);
/* Converts a component, the magnitude or all components. */
void mfa_read_doubles(const mfa_array *array, int component, double *out);
/* The same in the array's own memory if that will do, or else in the pool. */
const double *mfa_doubles_of(const mfa_array *array, int component, mfa_pool *pool);
