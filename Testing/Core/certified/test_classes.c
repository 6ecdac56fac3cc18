/* Classes and their changes. Every answer follows from the formula. */
#include "invariants.h"

static curves at_steps(mfa_feature feature, const spline *f, const spline *g, int steps) {
  mfa_field *first = spline_field(f), *second = spline_field(g);
  mfa_extract_options options = mfa_extract_defaults();
  options.steps_per_span = steps;
  const curves c = extract(feature, first, second, 0, &options);
  mfa_field_free(first);
  mfa_field_free(second);
  return c;
}

/* Along the x axis, half of g_mm is f_yy^2 + f_x f_xyy = (x - 0.3)^2 - 1e-8. */
FORMULA(brief_pseudo_valley, (pow(x - 0.3, 3) - pow(x + 2, 3)) / 3 - 1e-8 * x + (x + 2) * y * y / 2)
/* It is extreme in x on y = (x - 0.3)^3 - 3e-8 x, which turns back within 1e-4 of x = 0.3. */
FORMULA(swallowtail, pow(x - 0.3, 4) / 4 - 1.5e-8 * x * x - x * y + 5 * y)
FORMULA(height, y)

static void two_changes_between_neighbouring_points_are_found(void **state) {
  const spline f[] = {spline_of(brief_pseudo_valley, 4, 3), spline_of(swallowtail, 4, 3)};
  const spline g = spline_of(height, 4, 3);
  for (int steps = 0; steps < 100; steps = 7 * steps + 1)
    for (int k = 0; k < 2; k++) {
      curves c = at_steps(k ? MFA_JACOBI_SET : MFA_RIDGE_VALLEY, &f[k], &g, steps);
      for (int side = -1; side <= 1; side += 2) {
        double distance;
        const size_t nearest = nearest_point(&c, 0.3 + side * 1e-4, k ? -9e-9 : 0, &distance);
        assert_int_equal(c.data.node_types[nearest], MFA_NODE_CLASS_CHANGE);
        assert_near(distance, 0, 1e-6);
      }
      assert_int_equal(count_certified(&c), c.summary.arc_count);
      curves_free(&c);
    }
}

/* Its Jacobi set with y is the line y = 0.2, on which it is constant. */
FORMULA(level_fold, x *(y - 0.2) + 3 * y)

static void a_class_that_is_a_tie_is_not_certified(void **state) {
  const spline f = spline_of(level_fold, 4, 3), g = spline_of(height, 4, 3);
  curves c = at_steps(MFA_JACOBI_SET, &f, &g, 4);
  assert_counts(&c, 1, 0, 0);
  assert_int_equal(c.summary.arc_count, 1);
  assert_int_equal(count_certified(&c), 0);
  assert_mentions(c.warning, "class of 1 arcs is not proved");
  curves_free(&c);
}

FORMULA(bowl, 101325 + (x - 0.1) * (x - 0.1) + (y - 0.2) * (y - 0.2))

static void a_bowl_on_stretched_axes_has_only_valleys(void **state) {
  for (int power = 1; power < 8; power++) {
    spline f = spline_of(bowl, 4, 4);
    for (size_t k = 0; k < MOST_KNOTS; k++)
      f.knots[0][k] *= pow(10, power);
    curves c = at_steps(MFA_RIDGE_VALLEY, &f, &f, 4);
    assert_int_equal(c.summary.arc_count, 4);
    for (size_t arc = 0; arc < 4; arc++)
      assert_int_equal(c.data.classes[arc], MFA_VALLEY);
    assert_true(power > 1 || count_certified(&c) == 4);
    curves_free(&c);
  }
}

FORMULA(saddle_on_a_line, 101325 + x * x - (y - 0.2) * (y - 0.2) + 0.7 * x * (y - 0.2))
FORMULA(saddle_at_a_corner, 101325 + x * x - y * y + 0.7 * x * y)
FORMULA(slope, y + 0.3 * x)

static void a_critical_point_on_a_knot_line_is_one_node_of_a_jacobi_set(void **state) {
  for (size_t spans = 2; spans <= 32; spans += 6)
    for (int k = 0; k < 4; k++) {
      const spline f = spline_of(k / 2 ? saddle_at_a_corner : saddle_on_a_line, 4, spans);
      const spline g = spline_of(slope, 4, spans);
      curves c = at_steps(MFA_JACOBI_SET, k % 2 ? &f : &g, k % 2 ? &g : &f, 4);
      assert_int_equal(count_type(&c, MFA_NODE_SADDLE), 1);
      assert_int_equal(c.summary.arc_count, 2);
      assert_int_equal(count_certified(&c), 2);
      curves_free(&c);
    }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(two_changes_between_neighbouring_points_are_found),
      cmocka_unit_test(a_class_that_is_a_tie_is_not_certified),
      cmocka_unit_test(a_bowl_on_stretched_axes_has_only_valleys),
      cmocka_unit_test(a_critical_point_on_a_knot_line_is_one_node_of_a_jacobi_set)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
