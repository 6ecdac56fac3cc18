/* The Morse-Smale complex of fields whose answer is known. */
#include "complexes.h"

FORMULA(wells, 0.1 * x * (1 - x * x / 0.75) - (x * x - 0.25) * (x * x - 0.25) - y * y)
FORMULA(plane, x + 2 * y)
FORMULA(ramp, x)
FORMULA(constant, 3)
FORMULA(monkey, x *x *x - 3 * x * y * y)
FORMULA(crater, -(x *x + y * y - 0.49) * (x * x + y * y - 0.49))
FORMULA(curved_crest, -30 * (y - x * x + 0.4) * (y - x * x + 0.4) + x * x * 0.01 + 0.002 * x)
FORMULA(islands, fmax(0, 1 - 4 * hypot(x - 0.5, y)) + 2 * fmax(0, 1 - 4 * hypot(x + 0.5, y)))
FORMULA(peaks, exp(-150 * ((x - 0.3) * (x - 0.3) + y * y)) +
                   0.5 * exp(-400 * ((x + 0.5) * (x + 0.5) + y * y)))
FORMULA(parted, fabs(x) < 0.2 ? NAN : x < 0 ? y : 3 * y + x)
FORMULA(rough, sin(19 * x + cos(5 * y)) * cos(21 * y + x * x) + 0.3 * x)

static const double SQUARE[4] = {-1, 1, -1, 1};

typedef struct subject {
  mfa_field *field;
  mfa_complex *morse;
  diagram diagram;
} subject;

static subject subject_of(mfa_field *field) {
  subject s = {field, complex_of(field, NULL), {{{0}}}};
  s.diagram = diagram_of(s.morse);
  const char *fault = find_broken_complex(field, s.morse);
  if (fault)
    fail_msg("%s", fault);
  return s;
}

static subject polynomial(formula f) {
  const spline s = spline_of(f, 4, 5);
  return subject_of(spline_field(&s));
}

static void subject_free(subject *s) {
  mfa_complex_free(s->morse);
  mfa_field_free(s->field);
}

static size_t count_of(const subject *s, mfa_node_type type) {
  size_t count = 0;
  const mfa_complex_point *point;
  for (size_t k = 0; (point = mfa_complex_point_at(s->morse, k)); k++)
    count += point->type == type;
  return count;
}

/* The slope along y = 0 is 4 (0.25 - x^2)(x + 0.1). */
static void the_lower_summit_is_paired_with_the_pass(void **state) {
  subject s = polynomial(wells);
  assert_near(s.diagram.of[1][1], wells(-0.5, 0) - wells(-0.1, 0), 1e-12);
  assert_near(s.diagram.of[1][0], wells(0.5, 0) - wells(1, 1), 1e-12);
  assert_true(is_regular(s.morse));
  skeleton crest = skeleton_of(s.morse, 0, true, false);
  for (size_t k = 0; k < crest.summary.arc_count; k++)
    assert_true(crest.data.certified[k]);
  skeleton_free(&crest);
  subject_free(&s);
}

static void basins_part_at_the_pass_and_merge_above_its_persistence(void **state) {
  enum { RATIO = 2, SIDE = 5 * RATIO + 1, TOTAL = SIDE * SIDE };
  subject s = polynomial(wells);
  int32_t minima[TOTAL], maxima[TOTAL];
  assert_int_equal(mfa_complex_basins(s.morse, 0, minima, maxima, NULL, NULL), MFA_INVALID);
  assert_ok(mfa_complex_basins(s.morse, RATIO, minima, maxima, NULL, NULL));
  for (int pass = 0; pass < 2; pass++) {
    skeleton kept = skeleton_of(s.morse, 0.1 * pass, true, true);
    mfa_skeleton_merge(kept.made, maxima, TOTAL);
    for (size_t k = 0; k < TOTAL; k++) {
      const double x = -1 + 0.2 * (double)(k % SIDE);
      assert_near(mfa_complex_point_at(s.morse, (size_t)maxima[k])->position[0],
                  x > -0.1 || pass ? 0.5 : -0.5, 1e-9);
      assert_true(mfa_complex_point_at(s.morse, (size_t)minima[k])->on_border);
    }
    skeleton_free(&kept);
  }
  subject_free(&s);
}

static void a_plane_has_its_extrema_in_corners_or_along_level_sides(void **state) {
  const formula fields[] = {plane, ramp};
  for (size_t k = 0; k < COUNT(fields); k++) {
    subject s = polynomial(fields[k]);
    assert_int_equal(mfa_complex_summarise(s.morse)->point_count, 2);
    assert_int_equal(count_of(&s, MFA_NODE_MAXIMUM), 1);
    assert_near(s.diagram.of[0][0], 2 * fields[k](1, 1), 1e-12);
    assert_int_equal(mfa_complex_pair_at(s.morse, 0)->certified, fields[k] == plane);
    subject_free(&s);
  }
}

static void a_constant_is_one_degenerate_point(void **state) {
  subject s = polynomial(constant);
  assert_int_equal(mfa_complex_summarise(s.morse)->point_count, 1);
  assert_int_equal(count_of(&s, MFA_NODE_DEGENERATE), 1);
  assert_mentions(mfa_complex_summarise(s.morse)->warning, "plateaus");
  subject_free(&s);
}

static void a_monkey_saddle_joins_three_summits(void **state) {
  subject s = polynomial(monkey);
  const double wanted[] = {4, 2, 1, 0};
  for (size_t k = 0; k < 2 * COUNT(wanted); k++)
    assert_near(s.diagram.of[k % 2][k / 2], wanted[k / 2], 1e-9);
  assert_false(is_regular(s.morse));
  subject_free(&s);
}

static void a_ring_of_maxima_is_one_and_holds_its_pit(void **state) {
  subject s = polynomial(crater);
  assert_int_equal(count_of(&s, MFA_NODE_MAXIMUM), 1);
  assert_near(s.diagram.of[0][4], -crater(0, 0), 1e-9);
  subject_free(&s);
}

static void a_line_follows_a_narrow_crest(void **state) {
  subject s = polynomial(curved_crest);
  skeleton crest = skeleton_of(s.morse, 0, true, false);
  size_t on_it = 0;
  for (size_t k = 0; k < crest.summary.point_count; k++) {
    const double *p = crest.data.points + 3 * k;
    on_it += fabs(p[1] - p[0] * p[0] + 0.4) < 1e-3;
  }
  assert_true(on_it > 5 * 16);
  assert_near(s.diagram.of[1][1], curved_crest(-1, 0.6) - curved_crest(-0.1, -0.39), 1e-12);
  skeleton_free(&crest);
  subject_free(&s);
}

static void the_sea_is_one_minimum_that_joins_the_islands(void **state) {
  subject s = subject_of(fitted(islands, SQUARE, 41, NULL, false));
  assert_int_equal(count_of(&s, MFA_NODE_MINIMUM), 1);
  assert_int_equal(count_of(&s, MFA_NODE_MAXIMUM), 2);
  assert_near(s.diagram.of[1][1], 1, 0.05);
  skeleton crests = skeleton_of(s.morse, 0.05, true, false);
  assert_int_equal(crests.summary.arc_count, 2);
  assert_int_equal(count_pieces(&crests), 1);
  skeleton_free(&crests);
  subject_free(&s);
}

static void tails_that_fade_into_the_noise_are_one_minimum(void **state) {
  subject s = subject_of(fitted(peaks, SQUARE, 121, NULL, false));
  assert_int_equal(count_of(&s, MFA_NODE_MINIMUM), 1);
  assert_int_equal(count_of(&s, MFA_NODE_MAXIMUM), 2);
  assert_near(s.diagram.of[1][1], 0.5, 1e-3);
  subject_free(&s);
}

static void each_part_of_a_masked_domain_has_its_own_range(void **state) {
  subject s = subject_of(fitted(parted, SQUARE, 22, NULL, false));
  assert_int_equal(mfa_complex_summarise(s.morse)->pair_count, 2);
  assert_near(s.diagram.of[1][1], 2, 1e-9);
  subject_free(&s);
}

static void the_result_is_the_same_on_any_threads(void **state) {
  mfa_field *field = fitted(rough, SQUARE, 120, NULL, false);
  skeleton found[2];
  mfa_complex *made[2];
  for (int k = 0; k < 2; k++) {
    mfa_extract_options options = mfa_extract_defaults();
    options.runtime = threads(&(int){1 + 3 * k});
    made[k] = complex_of(field, &options);
    found[k] = skeleton_of(made[k], 0, true, true);
  }
  assert_true(found[0].summary.arc_count > 256);
  assert_int_equal(found[0].bytes, found[1].bytes);
  assert_memory_equal(found[0].data.points, found[1].data.points, found[0].bytes);
  for (int k = 0; k < 2; k++)
    skeleton_free(&found[k]), mfa_complex_free(made[k]);
  mfa_field_free(field);
}

static void bad_requests_are_refused_by_name(void **state) {
  spline creased = spline_of(plane, 2, 2);
  creased = spline_with_knot(&creased, 0);
  creased.values[2] += 1;
  mfa_field *field = spline_field(&creased);
  mfa_complex *morse;
  mfa_error error;
  assert_int_equal(mfa_morse_smale(field, NULL, &morse, &error), MFA_UNSUPPORTED);
  assert_mentions(error.message, "crease");
  mfa_field_free(field);

  subject s = polynomial(wells);
  mfa_extract_options options = mfa_extract_defaults();
  options.max_points = 10;
  assert_int_equal(mfa_morse_smale(s.field, &options, &morse, &error), MFA_TOO_LARGE);
  assert_mentions(error.message, "limit of 10");
  mfa_simplification choice = mfa_simplification_defaults();
  choice.min_persistence = NAN;
  mfa_skeleton *kept;
  assert_int_equal(mfa_complex_simplify(s.morse, &choice, &kept, &error), MFA_INVALID);
  assert_null(kept);
  subject_free(&s);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_lower_summit_is_paired_with_the_pass),
      cmocka_unit_test(basins_part_at_the_pass_and_merge_above_its_persistence),
      cmocka_unit_test(a_plane_has_its_extrema_in_corners_or_along_level_sides),
      cmocka_unit_test(a_constant_is_one_degenerate_point),
      cmocka_unit_test(a_monkey_saddle_joins_three_summits),
      cmocka_unit_test(a_ring_of_maxima_is_one_and_holds_its_pit),
      cmocka_unit_test(a_line_follows_a_narrow_crest),
      cmocka_unit_test(the_sea_is_one_minimum_that_joins_the_islands),
      cmocka_unit_test(tails_that_fade_into_the_noise_are_one_minimum),
      cmocka_unit_test(each_part_of_a_masked_domain_has_its_own_range),
      cmocka_unit_test(the_result_is_the_same_on_any_threads),
      cmocka_unit_test(bad_requests_are_refused_by_name)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
