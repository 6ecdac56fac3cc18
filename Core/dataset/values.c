#include "dataset/values.h"

double mfa_scalar_value(const mfa_array *array, size_t tuple, int component) {
  double value = mfa_value(array, tuple, component < 0 ? 0 : (size_t)component);
  for (size_t c = 1; component == MFA_MAGNITUDE && c < array->components; c++)
    value = hypot(value, mfa_value(array, tuple, c));
  return value;
}

#define STORE(name, type)                                                                          \
  case name:                                                                                       \
    *(type *)at = (type)value;                                                                     \
    break;

/* The largest 64-bit integers round up to a double that is past their type. */
static double round_within(mfa_number_type type, double value) {
  return fabs(value) < 0x1p62 ? round(value)
         : type == MFA_INT64  ? mfa_clamp(value, -0x1p63, nextafter(0x1p63, 0))
                              : mfa_clamp(value, 0, nextafter(0x1p64, 0));
}

void mfa_store(const mfa_array *array, size_t tuple, size_t component, double value) {
  void *at = (void *)mfa_address(array, tuple, component);
  if (!mfa_has_fractions(array))
    value = round_within(array->type, value);
  switch (array->type) { MFA_EACH_TYPE(STORE) }
}

static bool has_no_gaps(const mfa_array *array) {
  return array->stride[0] == (ptrdiff_t)mfa_tuple_size(array) && array->stride[1] == 0 &&
         array->stride[2] == 0 && array->component_stride == (ptrdiff_t)mfa_value_size(array);
}

void mfa_copy_tuples(const mfa_array *to, size_t at, const mfa_array *from, size_t first,
                     size_t count) {
  const size_t size = mfa_value_size(from), room = mfa_value_size(to);
  const bool alike = to->text_width || to->type == from->type;
  if (count > 0 && alike && size == room && has_no_gaps(from)) {
    memcpy((char *)mfa_address(to, at, 0), mfa_address(from, first, 0),
           count * size * from->components);
    return;
  }
  for (size_t k = 0; k < count; k++)
    for (size_t c = 0; c < to->components; c++)
      if (alike)
        memcpy(memset((char *)mfa_address(to, at + k, c), 0, room), mfa_address(from, first + k, c),
               size);
      else
        mfa_store(to, at + k, c, mfa_value(from, first + k, c));
}

mfa_numbers mfa_component_of(const mfa_array *array, size_t component) {
  mfa_numbers numbers = {mfa_address(array, 0, component), array->type, {array->stride[0]}};
  if (array->stride[1] == 0 && array->stride[2] == 0)
    return numbers;
  const size_t count[3] = {array->shape[0], array->shape[1],
                           array->count / (array->shape[0] * array->shape[1])};
  for (size_t a = 0, axes = 0; a < 3; a++)
    if (count[a] > 1)
      numbers.stride[axes++] = array->stride[a];
  return numbers;
}

void mfa_read_doubles(const mfa_array *array, int component, double *out) {
  const size_t width = component == MFA_ALL_COMPONENTS ? array->components : 1;
  if (component != MFA_MAGNITUDE && has_no_gaps(array) && width == array->components) {
    const mfa_reader reader = {{array->data, array->type, {array->component_stride}},
                               {array->count * width, 1, 1}};
    mfa_reader_read(&reader, 0, array->count * width, out);
    return;
  }
  for (size_t k = 0; k < array->count; k++)
    for (size_t c = 0; c < width; c++)
      *out++ = mfa_scalar_value(array, k, component == MFA_ALL_COMPONENTS ? (int)c : component);
}

const double *mfa_doubles_of(const mfa_array *array, int component, mfa_pool *pool) {
  const size_t width = component == MFA_ALL_COMPONENTS ? array->components : 1;
  if (array->type == MFA_FLOAT64 && has_no_gaps(array) && width == array->components &&
      array->count > 0 && (uintptr_t)array->data % _Alignof(double) == 0)
    return array->data;
  double *copy;
  if (MFA_TAKE(pool, copy, array->count * width))
    mfa_read_doubles(array, component, copy);
  return copy;
}
