/* The accuracy, the options and the refusals of contours straight from samples. */
#include "sampled.h"

FORMULA3(waves, sin(3 * x + z) * cos(2 * y) + 0.3 * y * z)
FORMULA3(ball, pow(x - 0.5, 2) + pow(y - 0.45, 2) + pow(z - 0.2, 2))
FORMULA3(cut_ball, x + 0.3 * y > 0.8 ? NAN : ball(x, y, z))
FORMULA3(two_hills, fmax(0.3 - hypot(x - 0.4, y - 0.4), 0.05 - hypot(x - 0.85, y - 0.85)))

/* On about the unit square or cube. */
static sampled uneven(int dimension, size_t count, formula3 f) {
  sampled g = sampled_create(count, count + 1, dimension == 3 ? count : 1);
  for (int a = 0; a < dimension; a++)
    for (size_t k = 0; k < g.count[a]; k++) {
      const double t = (double)k / (double)(g.count[a] - 1);
      g.at[a][k] = t + 0.05 * sin(6 * t + a);
    }
  sampled_fill(&g, f);
  return g;
}

static double worst_error(int dimension, size_t count, formula3 f, formula3 truth, double level) {
  sampled g = uneven(dimension, count, f);
  level_set set = contour_sampled(&g, level, 2);
  assert_true(set.points > count);
  double worst = 0;
  for (size_t k = 0; k < set.points; k++) {
    const double *at = set.parameters + (size_t)dimension * k;
    worst = fmax(worst, fabs(truth(at[0], at[1], dimension == 3 ? at[2] : 0) - level));
  }
  level_set_free(&set);
  sampled_free(&g);
  return worst;
}

static void a_smooth_field_has_an_error_of_third_order(void **state) {
  for (int dimension = 2; dimension <= 3; dimension++)
    assert_true(worst_error(dimension, 12, waves, waves, 0.4) >
                32 * worst_error(dimension, 48, waves, waves, 0.4));
}

static void a_paraboloid_is_exact_up_to_a_mask(void **state) {
  for (int dimension = 2; dimension <= 3; dimension++)
    assert_near(worst_error(dimension, 24, cut_ball, ball, 0.12), 0, 1e-12);
}

static void short_curves_can_be_dropped(void **state) {
  sampled g = uneven(2, 40, two_hills);
  const mfa_samples samples = sampled_samples(&g);
  mfa_extract_options options = mfa_extract_defaults();
  for (size_t dropped = 0; dropped < 2; dropped++) {
    options.min_length = 0.5 * (double)dropped;
    level_set set = contour_samples(&samples, (double[]){0}, 1, &options);
    assert_counts(&set.c, 2 - dropped, 2 - dropped, 0);
    level_set_free(&set);
  }
  sampled_free(&g);
}

static void expect_refusal(const mfa_interpolant *made, size_t field, double level,
                           mfa_extract_options options, mfa_status status, const char *words) {
  mfa_level_set *set;
  mfa_error error;
  assert_int_equal(mfa_interpolant_contour(made, field, &level, 1, &options, &set, &error), status);
  assert_null(set);
  assert_mentions(error.message, words);
}

static void what_cannot_be_done_is_refused_by_name(void **state) {
  for (int dimension = 2; dimension <= 3; dimension++) {
    sampled g = uneven(dimension, 12, ball);
    const mfa_samples samples = sampled_samples(&g);
    mfa_fit_options smoothed = mfa_fit_defaults();
    smoothed.smoothing = 1;
    mfa_interpolant *made;
    assert_int_equal(mfa_interpolant_create(&samples, &smoothed, &made, NULL), MFA_UNSUPPORTED);
    assert_ok(mfa_interpolant_create(&samples, NULL, &made, NULL));
    mfa_extract_options options = mfa_extract_defaults();
    expect_refusal(made, 1, 0.1, options, MFA_INVALID, "no field 1");
    expect_refusal(made, 0, NAN, options, MFA_INVALID, "finite");
    options.max_points = 10;
    expect_refusal(made, 0, 0.1, options, MFA_TOO_LARGE, "more than 10 points");
    options.method = MFA_TRACING;
    expect_refusal(made, 0, 0.1, options, MFA_UNSUPPORTED, "tracing");
    mfa_interpolant_free(made);
    sampled_free(&g);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_smooth_field_has_an_error_of_third_order),
                                     cmocka_unit_test(a_paraboloid_is_exact_up_to_a_mask),
                                     cmocka_unit_test(short_curves_can_be_dropped),
                                     cmocka_unit_test(what_cannot_be_done_is_refused_by_name)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
