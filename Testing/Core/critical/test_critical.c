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

FORMULA(ring, pow(x *x + y * y - 0.04, 2))
FORMULA(small_ring, pow(pow(x - 0.1, 2) + y * y - 1e-3, 2))
FORMULA(monkey_saddle, pow(x - 0.1, 3) - 3 * (x - 0.1) * y * y)

static void what_is_not_proved_to_be_isolated_is_undecided(void **state) {
  static const struct {
    formula f;
    double x;
    mfa_node_type type; /* of the one point, at (x, 0) */
  } cases[] = {{ring, 0, MFA_NODE_MAXIMUM},
               {small_ring, 0.1, MFA_NODE_MAXIMUM},
               {monkey_saddle, 0.1, MFA_NODE_DEGENERATE}};
  for (size_t k = 0; k < 3 * COUNT(cases); k++) {
    const spline s = spline_of(cases[k / 3].f, 4, 1 + k % 3);
    mfa_field *field = spline_field(&s);
    mfa_critical_set *set;
    assert_ok(mfa_critical_points(field, NULL, &set, NULL));
    const mfa_critical_summary *summary = mfa_critical_summarise(set);
    assert_true(summary->undecided_cells > 0);
    assert_mentions(summary->warning, "undecided");
    assert_int_equal(summary->count, 1);
    const mfa_critical_point *point = mfa_critical_at(set, 0);
    assert_int_equal(point->type, cases[k / 3].type);
    assert_near(hypot(point->position[0] - cases[k / 3].x, point->position[1]), 0, 1e-5);
    mfa_critical_free(set);
    mfa_field_free(field);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_critical_point_is_found_once_with_its_type),
      cmocka_unit_test(what_is_not_proved_to_be_isolated_is_undecided)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
