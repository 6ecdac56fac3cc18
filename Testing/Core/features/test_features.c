/* The three features on ordinary fields. */
#include "paper.h"

static void each_instruction_set_gives_the_papers_counts_at_any_step(void **state) {
  mfa_extract_options options = mfa_extract_defaults();
  for (options.isa = MFA_ISA_PORTABLE; options.isa <= MFA_ISA_AVX512; options.isa++)
    for (options.steps_per_span = 1; mfa_isa_available(options.isa) && options.steps_per_span < 30;
         options.steps_per_span *= 27)
      expect_paper_counts(&options);
}

FORMULA(hill, -x *x - y * y)

static void a_contour_is_one_closed_polyline_with_the_higher_values_on_its_left(void **state) {
  const spline s = spline_of(hill, 2, 20);
  curves c = extract_spline(MFA_CONTOUR, &s, NULL, -0.49);
  assert_int_equal(c.summary.arc_count, 1);
  assert_int_equal(c.data.connectivity[0], c.data.connectivity[c.summary.connectivity_count - 1]);
  double area = 0;
  for (size_t k = 1; k < c.summary.connectivity_count; k++) {
    const double *a = c.data.points + 3 * c.data.connectivity[k - 1],
                 *b = c.data.points + 3 * c.data.connectivity[k];
    area += (a[0] * b[1] - a[1] * b[0]) / 2;
    assert_near(hypot(a[0], a[1]), 0.7, 1e-13);
  }
  assert_near(area, 0.49 * acos(-1), 1e-4);
  assert_near(c.data.lengths[0], 1.4 * acos(-1), 1e-4);
  curves_free(&c);
}

static void levels_share_one_call_and_those_out_of_range_give_nothing(void **state) {
  const spline s = spline_of(hill, 3, 20);
  mfa_field *field = spline_field(&s);
  mfa_graph *graph;
  assert_ok(
      mfa_contour(field, (double[]){-0.1, 7, -0.5, -0.1, -1e308, -1.5}, 6, NULL, &graph, NULL));
  curves c = curves_take(graph);
  assert_counts(&c, 6, 2, 0);
  assert_int_equal(count_type(&c, MFA_NODE_END), 8);
  for (size_t arc = 0; arc < c.summary.arc_count; arc++) {
    const double *p = c.data.points + 3 * c.data.connectivity[c.data.offsets[arc] + 1];
    assert_near(hill(p[0], p[1]), c.data.levels[arc], 1e-13);
  }
  curves_free(&c);
  mfa_field_free(field);
}

/* Along g's contours, which are horizontal, f is extreme on the parabola y = 3 x^2 - 0.3. */
FORMULA(fold, x *x *x - (y + 0.3) * x + 0.2 * y)
FORMULA(height, y)

static void a_jacobi_sets_class_and_alignment_change_where_the_formula_says(void **state) {
  const spline f = spline_of(fold, 4, 3), g = spline_of(height, 2, 5);
  curves c = extract_spline(MFA_JACOBI_SET, &f, &g, 0);
  assert_counts(&c, 1, 0, 0);
  assert_int_equal(c.summary.arc_count, 3);
  double distance;
  assert_int_equal(c.data.node_types[nearest_point(&c, 0, -0.3, &distance)], MFA_NODE_CLASS_CHANGE);
  assert_near(distance, 0, 1e-9);
  assert_int_equal(c.data.node_types[nearest_point(&c, 0.2, -0.18, &distance)], MFA_NODE_SADDLE);
  assert_near(distance, 0, 1e-12);
  for (size_t arc = 0; arc < 3; arc++) {
    const double x =
        c.data.points[3 * c.data.connectivity[(c.data.offsets[arc] + c.data.offsets[arc + 1]) / 2]];
    assert_int_equal(c.data.classes[arc], x < 0);
    assert_int_equal(c.data.alignments[arc], x < 0.2 ? 1 : -1);
  }
  curves_free(&c);
}

/* On the x axis f_yy = x - 0.3, and the second derivative of |grad f|^2 is 2 f_yy^2 + 6 along y. */
FORMULA(turning_valley, 3 * x + (x - 0.3) * y * y / 2)

static void a_ridge_turns_into_a_valley_where_the_formula_says(void **state) {
  const spline f = spline_of(turning_valley, 3, 3);
  mfa_field *field = spline_field(&f);
  mfa_extract_options options = mfa_extract_defaults();
  for (options.steps_per_span = 1; options.steps_per_span < 40; options.steps_per_span *= 32) {
    curves c = extract(MFA_RIDGE_VALLEY, field, NULL, 0, &options);
    double distance;
    assert_int_equal(c.data.node_types[nearest_point(&c, 0.3, 0, &distance)],
                     MFA_NODE_CLASS_CHANGE);
    assert_near(distance, 0, 1e-9);
    assert_int_equal(c.summary.arc_count, 2);
    for (size_t arc = 0; arc < 2; arc++) {
      const bool ridge = c.data.lengths[arc] > 1;
      assert_int_equal(c.data.classes[arc], ridge ? MFA_RIDGE : MFA_VALLEY);
      assert_near(c.data.strengths[arc], ridge ? 0.65 : 0.35, 1e-6);
    }
    curves_free(&c);
  }
  mfa_field_free(field);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_instruction_set_gives_the_papers_counts_at_any_step),
      cmocka_unit_test(a_contour_is_one_closed_polyline_with_the_higher_values_on_its_left),
      cmocka_unit_test(levels_share_one_call_and_those_out_of_range_give_nothing),
      cmocka_unit_test(a_jacobi_sets_class_and_alignment_change_where_the_formula_says),
      cmocka_unit_test(a_ridge_turns_into_a_valley_where_the_formula_says)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
