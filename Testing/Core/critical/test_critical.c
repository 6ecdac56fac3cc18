/* The critical points of a whole field. */
#include "support.h"

FORMULA(egg_box, cos(7 * x) * cos(7 * y))

static void every_critical_point_is_found_once_with_its_type(void **state) {
  const spline s = spline_of(egg_box, 5, 24);
  mfa_field *field = spline_field(&s);
  mfa_critical_set *set;
  assert_ok(mfa_critical_points(field, NULL, &set, NULL));
  size_t count[5] = {0};
  const mfa_critical_point *point;
  for (size_t k = 0; (point = mfa_critical_at(set, k)); k++)
    count[point->type]++;
  /* Extrema at 5 x 5 multiples of pi / 7, and saddles at the 4 x 4 places between. */
  assert_memory_equal(count, ((size_t[]){0, 12, 16, 13, 0}), sizeof count);
  assert_true(mfa_critical_summarise(set)->searched_spans < 24 * 24 / 4);
  mfa_critical_free(set);
  mfa_field_free(field);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_critical_point_is_found_once_with_its_type)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
