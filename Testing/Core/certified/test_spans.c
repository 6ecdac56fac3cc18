/* Masks, thin spans and merged knots must not show in the result. */
#include "invariants.h"

FORMULA(slope, x + y)

static void a_curve_ends_exactly_at_the_edges_of_a_mask(void **state) {
  spline s = spline_of(slope, 4, 1);
  /* Unknown: y from 0.3 to 0.300002, and the square of x and y from -0.5 to -0.2. */
  static const double at[] = {-0.65, -0.35, -0.05, 0.299999, 0.300001, 0.300003, 0.9};
  for (int a = 0; a < 2; a++) {
    s.mask_count[a] = COUNT(at);
    memcpy(s.mask_at[a], at, sizeof at);
  }
  for (size_t k = 0; k < COUNT(at) * COUNT(at); k++)
    s.mask[k] = k / COUNT(at) != 4 && k != COUNT(at) + 1;
  mfa_field *field = spline_field(&s);
  mfa_extract_options options = mfa_extract_defaults();
  for (options.steps_per_span = 0; options.steps_per_span < 1000;
       options.steps_per_span = 30 * options.steps_per_span + 1) {
    curves c =
        extract(MFA_CONTOUR, field, NULL, -0.401, &options); /* it clips that square's corner */
    assert_counts(&c, 3, 0, 0);
    assert_near(total_length(&c), sqrt(2) * (1.599 - 0.001 - 2e-6), 1e-12);
    curves_free(&c);
  }
  mfa_field_free(field);
}

FORMULA(himmelblau, pow(25 * x * x + 5 * y - 11, 2) + pow(5 * x + 25 * y * y - 7, 2))

static void thin_spans_leave_the_wide_ones_their_curves(void **state) {
  const spline plain = spline_of(himmelblau, 4, 4);
  curves wanted = extract_spline(MFA_RIDGE_VALLEY, &plain, NULL, 0);
  for (int power = 2; power <= 10; power += 2)
    for (int at_border = 0; at_border < 2; at_border++) {
      spline s = plain;
      for (int k = 0; k < 4; k++) {
        const double first = at_border ? -1 : -0.5, width = pow(10, -power);
        s = spline_with_knot(&s, k < 2 ? first + width : -first - width);
        s = spline_transposed(&s);
      }
      curves c = extract_spline(MFA_RIDGE_VALLEY, &s, NULL, 0);
      /* At the border, the control values do not hold the second derivative across such a span. */
      if (!at_border) {
        assert_string_equal(c.warning, "");
        assert_counts(&c, 3, 4, 9);
        assert_null(find_other_classes(&wanted, &c));
      }
      assert_int_equal(count_type(&c, MFA_NODE_MINIMUM), 4);
      assert_int_equal(count_type(&c, MFA_NODE_SADDLE), 4);
      assert_true(total_length(&c) > total_length(&wanted) - 0.02);
      curves_free(&c);
    }
  curves_free(&wanted);
}

FORMULA(first, sin(4 * x + 1) * cos(3 * y))
FORMULA(second, cos(2 * x - y) * sin(3 * y + 0.5))

static void knots_that_differ_by_float_rounding_are_the_same(void **state) {
  const spline f = spline_of(first, 4, 12), g = spline_of(second, 4, 12);
  spline rounded = g;
  for (size_t k = 0; k < 2 * (size_t)MOST_KNOTS; k++)
    rounded.knots[k % 2][k / 2] = (float)g.knots[k % 2][k / 2];
  curves wanted = extract_spline(MFA_JACOBI_SET, &f, &g, 0),
         c = extract_spline(MFA_JACOBI_SET, &f, &rounded, 0);
  assert_true(count_type(&c, MFA_NODE_CLASS_CHANGE) > 0);
  assert_null(find_other_classes(&wanted, &c));
  assert_int_equal(c.summary.point_count, wanted.summary.point_count);
  curves_free(&c);
  curves_free(&wanted);
}

static void merged_knots_are_held_to_the_limit_for_an_axis(void **state) {
  const size_t count = MFA_MAX_SPANS_PER_AXIS / 2 + 4;
  double *knots = calloc(4 * count + 3, sizeof *knots);
  mfa_net net = mfa_net_defaults();
  net.degree[0] = net.degree[1] = 2;
  net.count[0] = count, net.knot_count[0] = count + 3, net.knots[0] = knots;
  net.count[1] = 3, net.knot_count[1] = 6, net.knots[1] = (double[]){0, 0, 0, 1, 1, 1};
  net.values = knots + count + 3;
  mfa_field *field[2];
  for (int which = 0; which < 2; which++) {
    for (size_t k = 3; k < count + 3; k++)
      knots[k] = k < count ? (double)k - 0.5 * which : (double)count;
    assert_ok(mfa_field_create(&net, &field[which], NULL));
  }
  mfa_graph *graph;
  mfa_error error;
  assert_int_equal(mfa_jacobi_set(field[0], field[1], NULL, &graph, &error), MFA_TOO_LARGE);
  assert_mentions(error.message, "spans along u");
  mfa_field_free(field[0]);
  mfa_field_free(field[1]);
  free(knots);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_curve_ends_exactly_at_the_edges_of_a_mask),
      cmocka_unit_test(thin_spans_leave_the_wide_ones_their_curves),
      cmocka_unit_test(knots_that_differ_by_float_rounding_are_the_same),
      cmocka_unit_test(merged_knots_are_held_to_the_limit_for_an_axis)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
