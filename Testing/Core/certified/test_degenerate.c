/* Ties, singular points and degenerate fields. Every answer follows from the formula. */
#include "invariants.h"

#define SQUARE(t) ((t) * (t))
#define R2 (x * x + y * y)
FORMULA(cross, x *y)
FORMULA(diagonal, x - y)
FORMULA(antidiagonal, x + y)
FORMULA(knot_line, x)
FORMULA(small_circle, R2 - 0.25)
FORMULA(inscribed_circle, R2 - 1)
FORMULA(tiny_loop, SQUARE(x - 0.13) + SQUARE(y - 0.21) - 1e-10)
FORMULA(close_lines, SQUARE(y - 0.3 * x - 0.1) - 1e-11)
FORMULA(close_diagonals, SQUARE(y - x) - 1e-10)
FORMULA(thin_loop, SQUARE(y - 0.7 * x) + 1e-4 * (x * x - 0.25))
FORMULA(near_miss, SQUARE(R2 - 0.4) + 1e-10)
FORMULA(close_circles, SQUARE(R2 - 0.4) - 1e-10)
FORMULA(off_saddle, SQUARE(x - 0.13) - SQUARE(y - 0.21) - 1e-10)
FORMULA(diagonal_cross, x *x - y * y)
FORMULA(cross_on_a_knot_line, x *(y - 0.2))
FORMULA(figure_eight, SQUARE(R2) - 0.8 * (x * x - y * y))
FORMULA(lattice, (x * x - 0.25) * (y * y - 0.25))
FORMULA(minimum, SQUARE(x - 0.13) + SQUARE(y - 0.21))
FORMULA(minimum_at_a_corner, R2)
FORMULA(circle_on_a_line, y *(R2 - 0.5))
FORMULA(monkey, (x - 0.1) * (SQUARE(x - 0.1) - 3 * SQUARE(y - 0.2)))
FORMULA(monkey_at_a_corner, x *(x *x - 3 * y * y))
FORMULA(four_lines, x *y *(x *x - y * y))
FORMULA(cusp, SQUARE(y - 0.1) - SQUARE(x - 0.2) * (x - 0.2))
FORMULA(tacnode, SQUARE(y - 0.1) - SQUARE(SQUARE(x - 0.2)))
FORMULA(kissing_circles, (SQUARE(x - 0.3) + y * y - 0.09) * (SQUARE(x + 0.3) + y * y - 0.09))
FORMULA(flat_minimum, SQUARE(x *x) + SQUARE(SQUARE(y - 0.1)))
FORMULA(on_the_border, y + 1)
FORMULA(round_the_border, (1 - x * x) * (1 - y * y))
FORMULA(into_the_border, (y + 1) * (x - 0.3))

#define NAMED(f) #f, f
static const struct expectation {
  const char *name;
  formula f;
  size_t components, loops, junctions;
  bool decided;
} CONTOURS[] = {{NAMED(cross), 1, 0, 1, true},
                {NAMED(diagonal), 1, 0, 0, true},
                {NAMED(antidiagonal), 1, 0, 0, true},
                {NAMED(knot_line), 1, 0, 0, true},
                {NAMED(small_circle), 1, 1, 0, true},
                {NAMED(inscribed_circle), 1, 1, 0, true},
                {NAMED(tiny_loop), 1, 1, 0, true},
                {NAMED(close_lines), 2, 0, 0, true},
                {NAMED(close_diagonals), 2, 0, 0, true},
                {NAMED(thin_loop), 1, 1, 0, true},
                {NAMED(near_miss), 0, 0, 0, true},
                {NAMED(close_circles), 2, 2, 0, true},
                {NAMED(off_saddle), 2, 0, 0, true},
                {NAMED(diagonal_cross), 1, 0, 1, true},
                {NAMED(cross_on_a_knot_line), 1, 0, 1, true},
                {NAMED(figure_eight), 1, 2, 1, true},
                {NAMED(lattice), 1, 1, 4, true},
                {NAMED(minimum), 1, 0, 0, true},
                {NAMED(minimum_at_a_corner), 1, 0, 0, true},
                {NAMED(circle_on_a_line), 1, 2, 2, true},
                {NAMED(monkey), 1, 0, 1, false},
                {NAMED(monkey_at_a_corner), 1, 0, 1, false},
                {NAMED(four_lines), 1, 0, 1, false},
                {NAMED(cusp), 1, 0, 0, false},
                {NAMED(tacnode), 1, 0, 1, false},
                {NAMED(kissing_circles), 1, 2, 1, false},
                {NAMED(flat_minimum), 1, 0, 0, false},
                {NAMED(on_the_border), 1, 0, 0, true},
                {NAMED(round_the_border), 1, 1, 0, true},
                {NAMED(into_the_border), 1, 0, 1, true}};

static void check(mfa_feature feature, const spline *f, const spline *g,
                  const struct expectation *wanted) {
  mfa_field *first = spline_field(f), *second = spline_field(g);
  mfa_extract_options options = mfa_extract_defaults();
  for (options.steps_per_span = 2; options.steps_per_span <= 16; options.steps_per_span *= 8) {
    curves c = extract(feature, first, second, 0, &options);
    assert_counts(&c, wanted->components, wanted->loops, wanted->junctions);
    const char *fault = find_fault(
        &(subject){.feature = feature, .f = first, .g = second, .steps = options.steps_per_span},
        &c);
    assert_string_equal(fault ? fault : "", "");
    bool certified = true;
    for (size_t cell = 0; cell < c.summary.isolated_count + c.summary.arc_count; cell++)
      certified &= c.data.certified[cell];
    assert_int_equal(c.summary.undecided_cells == 0, wanted->decided);
    assert_int_equal(certified, wanted->decided);
    assert_int_equal(!strstr(c.warning, "Undecided"), wanted->decided);
    curves_free(&c);
  }
  mfa_field_free(first);
  mfa_field_free(second);
}

static void a_contour_is_right_for_either_sign_and_several_bases(void **state) {
  const struct expectation *wanted = *state;
  static const int bases[][2] = {{4, 4}, {4, 1}, {5, 3}, {7, 2}, {4, 18}};
  for (size_t k = 0; k < 2 * COUNT(bases); k++) {
    spline s = spline_of(wanted->f, bases[k / 2][0], (size_t)bases[k / 2][1]);
    for (size_t n = 0; k % 2 && n < COUNT(s.values); n++)
      s.values[n] *= -3e-40;
    check(MFA_CONTOUR, &s, &s, wanted);
  }
}

FORMULA(height, y)
FORMULA(crossed_folds, 3 * y + SQUARE(x - 0.1) * (x - 0.1) / 3 - (x - 0.1) * SQUARE(y - 0.2))
FORMULA(bowl, x *x + 3 * y * y)
FORMULA(saddle, x *x - y * y + 0.5 * x * y)

static void jacobi_sets_and_ridges_cross_at_single_nodes(void **state) {
  const struct expectation crossing = {"", NULL, 1, 0, 1, true};
  const spline f = spline_of(crossed_folds, 4, 4), g = spline_of(height, 4, 4);
  check(MFA_JACOBI_SET, &f, &g, &crossing);
  for (size_t spans = 3; spans <= 4; spans++)
    for (int degree = 3; degree <= 7; degree += 2) {
      const spline a = spline_of(bowl, degree, spans), b = spline_of(saddle, degree, spans);
      check(MFA_RIDGE_VALLEY, &a, &a, &crossing);
      check(MFA_RIDGE_VALLEY, &b, &b, &crossing);
    }
}

static void expect_nothing_because(mfa_feature feature, const spline *f, const spline *g,
                                   double level, const char *why) {
  curves c = extract_spline(feature, f, g, level);
  assert_int_equal(c.summary.point_count, 0);
  assert_true(c.summary.undecided_cells > 0);
  assert_mentions(c.warning, why);
  curves_free(&c);
}

FORMULA(constant, 3.7)
FORMULA(wave, sin(3 * x) * cos(2 * y))
FORMULA(scaled_wave, 2 * wave(x, y) + 1)
FORMULA(radial, SQUARE(R2) + R2)
FORMULA(of_x, exp(3 * x))
FORMULA(double_line, SQUARE(y - 0.3 * x - 0.1))
FORMULA(double_circle, SQUARE(R2 - 0.4))
FORMULA(double_knot_line, x *x)
FORMULA(fourfold_line, SQUARE(double_line(x, y)))

static void a_degenerate_field_gives_no_curves_and_says_why(void **state) {
  spline f = spline_of(constant, 4, 20), g = spline_of(wave, 4, 20);
  expect_nothing_because(MFA_CONTOUR, &f, NULL, 3.7, "constant");
  expect_nothing_because(MFA_RIDGE_VALLEY, &f, NULL, 0, "constant");
  expect_nothing_because(MFA_JACOBI_SET, &f, &g, 0, "constant");
  f = spline_of(scaled_wave, 4, 20);
  expect_nothing_because(MFA_JACOBI_SET, &f, &g, 0, "function of the other");
  f = spline_of(radial, 4, 20);
  expect_nothing_because(MFA_RIDGE_VALLEY, &f, NULL, 0, "radially");
  f = spline_of(of_x, 4, 20);
  expect_nothing_because(MFA_RIDGE_VALLEY, &f, NULL, 0, "one coordinate");
  const formula doubled[] = {double_line, double_circle, double_knot_line, fourfold_line};
  for (size_t k = 0; k < COUNT(doubled); k++) {
    f = spline_of(doubled[k], 4, 6);
    expect_nothing_because(MFA_CONTOUR, &f, NULL, 0, "double");
  }
}

FORMULA(radial_bump, exp(-2 * R2))

static void a_nearly_degenerate_field_is_flagged(void **state) {
  const spline f = spline_of(radial_bump, 4, 20);
  curves c = extract_spline(MFA_RIDGE_VALLEY, &f, NULL, 0);
  assert_mentions(c.warning, "nearly radially symmetric");
  curves_free(&c);
}

FORMULA(loop_beside_a_double_line, SQUARE(y + 0.4) * (SQUARE(x - 0.1) + SQUARE(y - 0.5) - 0.04))
FORMULA(rain, x < 0 ? 0 : SQUARE(x * x) * (SQUARE(y) - 0.09))

static void the_sound_parts_of_a_degenerate_field_are_extracted(void **state) {
  spline f = spline_of(loop_beside_a_double_line, 4, 4);
  curves c = extract_spline(MFA_CONTOUR, &f, NULL, 0);
  assert_counts(&c, 1, 1, 0);
  assert_true(c.data.certified[0] && c.summary.undecided_cells > 0);
  curves_free(&c);
}

static void curves_that_run_into_a_plateau_go_on_along_its_outline(void **state) {
  const spline f = spline_of(rain, 4, 12);
  curves c = extract_spline(MFA_CONTOUR, &f, NULL, 0);
  assert_counts(&c, 2, 0, 0);
  assert_int_equal(c.summary.undecided_cells, 0);
  for (size_t k = 0; k < c.summary.point_count; k++) {
    const double *p = c.data.points + 3 * k;
    assert_true(c.valence[k] == 2 || fmax(fabs(p[0]), fabs(p[1])) == 1);
    if (p[0] > 5.0 / 6) /* beyond the five spans on which the rim's control values act */
      assert_near(fabs(p[1]), 0.3, 1e-9);
  }
  curves_free(&c);
}

static void the_ridges_of_sinc_have_no_loose_ends_and_hold_every_critical_point(void **state) {
  mfa_model *model;
  assert_ok(mfa_fit_synthetic(MFA_SINC, &model, NULL));
  mfa_field *field = take_field(model);
  curves c = extract(MFA_RIDGE_VALLEY, field, NULL, 0, NULL);
  for (size_t k = 0; k < c.summary.point_count; k++)
    if (c.valence[k] % 2)
      assert_near(fmax(fabs(c.data.points[3 * k]), fabs(c.data.points[3 * k + 1])), 2 * acos(-1),
                  1e-12);
  mfa_critical_set *set;
  assert_ok(mfa_critical_points(field, NULL, &set, NULL));
  assert_true(mfa_critical_summarise(set)->count >= 19 * 19);
  const mfa_critical_point *point;
  for (size_t k = 0; (point = mfa_critical_at(set, k)); k++) {
    double distance;
    const size_t node = nearest_point(&c, point->position[0], point->position[1], &distance);
    assert_near(distance, 0, 1e-9);
    assert_int_equal(c.data.node_types[node], point->type);
    assert_true(c.valence[node] >= 4);
  }
  mfa_critical_free(set);
  curves_free(&c);
  mfa_field_free(field);
}

FORMULA(rosenbrock, SQUARE(1 - 2 * x) + 100 * SQUARE(2 * y + 1 - 4 * x * x))
FORMULA(half_domain, SQUARE(x - 0.1) + (3 + x) * SQUARE(y + 1))
FORMULA(quarter_domain, SQUARE(x + 1) + (3 + 0.1 * SQUARE(x + 1)) * SQUARE(y + 1))
FORMULA(square_hill, SQUARE(x *x) + SQUARE(y * y) - 8 * R2)
FORMULA(three_sided_hill, 0.1 * monkey(x, y) - SQUARE(x - 0.1) - SQUARE(y - 0.2))

static void a_regular_critical_point_is_decided_with_all_its_branches(void **state) {
  static const struct {
    formula f;
    double x, y;
    unsigned valence;
  } points[] = {{rosenbrock, 0.5, 0, 4},
                {half_domain, 0.1, -1, 3},
                {quarter_domain, -1, -1, 2},
                {square_hill, 0, 0, 8},
                {three_sided_hill, 0.1, 0.2, 6}};
  for (size_t k = 0; k < COUNT(points); k++)
    for (size_t spans = 1; spans <= 4; spans++) {
      const spline f = spline_of(points[k].f, 4, spans);
      curves c = extract_spline(MFA_RIDGE_VALLEY, &f, NULL, 0);
      double distance;
      assert_int_equal(c.valence[nearest_point(&c, points[k].x, points[k].y, &distance)],
                       points[k].valence);
      assert_near(distance, 0, 1e-8);
      assert_int_equal(c.summary.undecided_cells, 0);
      assert_int_equal(count_certified(&c), c.summary.arc_count);
      curves_free(&c);
    }
}

FORMULA(creased_saddle, fabs(x) - fabs(y))
FORMULA(creased_pit, fabs(x) + fabs(y))

static void singular_points_on_creases_are_single_nodes(void **state) {
  spline f = spline_of(creased_saddle, 1, 4);
  check(MFA_CONTOUR, &f, &f, &(struct expectation){"", NULL, 1, 0, 1, false});
  f = spline_of(creased_pit, 1, 4);
  check(MFA_CONTOUR, &f, &f, &(struct expectation){"", NULL, 1, 0, 0, false});
}

static void arcs_end_at_a_knot_only_if_h_really_jumps_there(void **state) {
  spline f = spline_of(saddle, 3, 3);
  for (int k = 0; k < 2; k++)
    f = spline_with_knot(&f, 0.5);
  check(MFA_RIDGE_VALLEY, &f, &f, &(struct expectation){"", NULL, 1, 0, 1, true});
  for (size_t j = 0; j < f.count[1]; j++)
    f.values[j * f.count[0] + 6] += 0.01 * (double)j;
  curves c = extract_spline(MFA_RIDGE_VALLEY, &f, NULL, 0);
  assert_mentions(c.warning, "jump");
  size_t ends = 0;
  for (size_t k = 0; k < c.summary.point_count; k++)
    ends +=
        c.data.points[3 * k] == 0.5 && c.valence[k] == 1 && c.data.node_types[k] == MFA_NODE_END;
  assert_true(ends >= 2);
  curves_free(&c);
}

int main(void) {
  struct CMUnitTest contours[COUNT(CONTOURS)];
  for (size_t k = 0; k < COUNT(CONTOURS); k++)
    contours[k] =
        (struct CMUnitTest){CONTOURS[k].name, a_contour_is_right_for_either_sign_and_several_bases,
                            NULL, NULL, (void *)&CONTOURS[k]};
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(jacobi_sets_and_ridges_cross_at_single_nodes),
      cmocka_unit_test(a_degenerate_field_gives_no_curves_and_says_why),
      cmocka_unit_test(a_nearly_degenerate_field_is_flagged),
      cmocka_unit_test(the_sound_parts_of_a_degenerate_field_are_extracted),
      cmocka_unit_test(curves_that_run_into_a_plateau_go_on_along_its_outline),
      cmocka_unit_test(the_ridges_of_sinc_have_no_loose_ends_and_hold_every_critical_point),
      cmocka_unit_test(a_regular_critical_point_is_decided_with_all_its_branches),
      cmocka_unit_test(singular_points_on_creases_are_single_nodes),
      cmocka_unit_test(arcs_end_at_a_knot_only_if_h_really_jumps_there)};
  return cmocka_run_group_tests(contours, NULL, NULL) + cmocka_run_group_tests(tests, NULL, NULL);
}
