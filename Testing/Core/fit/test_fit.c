/* Least squares: complete grids, holes, fill values and ripples. */
#include "support.h"

FORMULA(ripples, sin(9 * x + 2 * y * y) + cos(11 * y))
FORMULA(paraboloid, x *x + y * y)

static mfa_model *fit(formula f, size_t count, const mfa_fit_options *options) {
  grid g;
  grid_sample(&g, f, count);
  mfa_model *model;
  assert_ok(mfa_fit(&g.samples, options, &model, NULL));
  grid_free(&g);
  return model;
}

/* The least and greatest value on a fine grid. */
static void find_range(const mfa_field *field, double range[2]) {
  range[0] = INFINITY, range[1] = -INFINITY;
  for (int j = 0; j <= 200; j++)
    for (int i = 0; i <= 200; i++) {
      double jet[MFA_JET_SIZE];
      mfa_field_evaluate(field, i / 100.0 - 1, j / 100.0 - 1, jet);
      range[0] = fmin(range[0], jet[MFA_F]), range[1] = fmax(range[1], jet[MFA_F]);
    }
}

static void a_tighter_tolerance_is_met_with_more_spans(void **state) {
  mfa_fit_options options = mfa_fit_defaults();
  size_t before = 0;
  for (int digits = 1; digits <= 7; digits += 2) {
    options.tolerance = pow(10, -digits);
    mfa_model *model = fit(ripples, 90, &options);
    const mfa_fit_report *report = mfa_model_report(model, 0);
    assert_true(report->tolerance_met && report->rms_error <= options.tolerance * report->range);
    assert_true(mfa_model_net(model, 0)->count[0] > before);
    before = mfa_model_net(model, 0)->count[0];
    mfa_model_free(model);
  }
}

static double noise(double x, double y) {
  uint64_t state = (uint64_t)(1e3 * (x + 1)) * 5003 + (uint64_t)(1e3 * (y + 1));
  return random_unit(&state);
}

static void the_fit_of_noise_does_not_swing_between_samples(void **state) {
  mfa_fit_options options = mfa_fit_defaults();
  for (int percent = 0; percent <= 24; percent += 6) {
    options.tolerance = percent / 100.0;
    mfa_field *field = take_field(fit(noise, 40, &options));
    double range[2];
    find_range(field, range);
    /* Even the not-a-knot interpolant of white noise overshoots by about its range at the ends. */
    assert_true(range[0] > -1.5 && range[1] < 2.5);
    mfa_field_free(field);
  }
}

static double filler;
FORMULA(holed, hypot(x - 0.5, y) < 0.2 ? filler : paraboloid(x, y))

static void a_hole_opens_a_contour_without_bending_it(void **state) {
  const double fillers[] = {NAN, INFINITY, -9999, 1e20, 42};
  mfa_fit_options options = mfa_fit_defaults();
  options.missing_values = &fillers[4];
  options.missing_value_count = 1;
  for (size_t k = 0; k < 2 * COUNT(fillers); k++) {
    filler = fillers[k / 2];
    options.spans[0] = options.spans[1] = k % 2 ? 25 : 0;
    mfa_model *model = fit(holed, 81, &options);
    const double detected = mfa_model_report(model, 0)->fill_value;
    assert_true(k / 2 == 2 || k / 2 == 3 ? detected == filler : isnan(detected));
    mfa_field *field = take_field(model);
    curves c = extract(MFA_CONTOUR, field, NULL, 0.25, NULL);
    assert_counts(&c, 1, 0, 0);
    for (size_t n = 0; n < c.summary.point_count; n++) {
      const double *p = c.data.points + 3 * n;
      assert_near(hypot(p[0], p[1]), 0.5, 1e-6);
      if (c.valence[n] == 1)
        assert_near(hypot(p[0] - 0.5, p[1]), 0.2, 2.0 / 80);
    }
    assert_int_equal(count_type(&c, MFA_NODE_END), 2);
    curves_free(&c);
    mfa_field_free(field);
  }
}

static void an_outlier_that_is_no_customary_fill_value_is_reported_but_fitted(void **state) {
  filler = -777;
  mfa_model *model = fit(holed, 30, NULL);
  assert_true(mfa_model_report(model, 0)->suspect_value == -777);
  assert_int_equal(mfa_model_report(model, 0)->missing, 0);
  mfa_model_free(model);
}

FORMULA(island,
        hypot(x + 0.4, y) + 0.1 * sin(20 * y) > 0.5 ? NAN : ripples(x, y) + 0.1 * noise(x, y))

static void the_fit_stays_bounded_far_from_the_data(void **state) {
  mfa_field *field = take_field(fit(island, 100, NULL));
  double range[2];
  find_range(field, range);
  assert_true(range[0] > -4 && range[1] < 4);
  mfa_field_free(field);
}

FORMULA(hill, exp(-40 * paraboloid(x, y)))

static void the_report_counts_the_ripples_of_least_squares(void **state) {
  mfa_fit_options options = mfa_fit_defaults();
  options.count_extrema = true;
  for (int faithful = 0; faithful < 2; faithful++) {
    options.method = (mfa_fit_method)faithful;
    mfa_model *model = fit(hill, 100, &options);
    const mfa_fit_report *report = mfa_model_report(model, 0);
    assert_int_equal(report->sample_extrema, 1);
    assert_true(faithful ? report->model_extrema == 1 : report->model_extrema > 10);
    mfa_model_free(model);
  }
}

static void a_caller_that_was_compiled_with_the_first_options_gets_least_squares(void **state) {
  mfa_fit_options options = mfa_fit_defaults();
  options.method = MFA_FIT_FAITHFUL; /* past the end of its struct */
  options.size = offsetof(mfa_fit_options, smoothing);
  mfa_model *model = fit(paraboloid, 50, &options);
  assert_int_equal(mfa_model_net(model, 0)->count[0], 5);
  mfa_model_free(model);
}

static void an_impossible_fit_is_refused(void **state) {
  grid g;
  grid_sample(&g, ripples, 4);
  mfa_model *model;
  mfa_error error;
  mfa_fit_options options = mfa_fit_defaults();
  assert_int_equal(mfa_fit(&g.samples, &options, &model, &error), MFA_INVALID);
  assert_mentions(error.message, "too few samples");
  options.degree[0] = options.degree[1] = 2;
  options.spans[0] = 3;
  assert_int_equal(mfa_fit(&g.samples, &options, &model, &error), MFA_INVALID);
  assert_mentions(error.message, "at most 2 spans");
  g.at[2] = g.at[1];
  assert_int_equal(mfa_fit(&g.samples, &options, &model, &error), MFA_INVALID);
  assert_mentions(error.message, "out of order");
  assert_null(model);
  grid_free(&g);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_tighter_tolerance_is_met_with_more_spans),
      cmocka_unit_test(the_fit_of_noise_does_not_swing_between_samples),
      cmocka_unit_test(a_hole_opens_a_contour_without_bending_it),
      cmocka_unit_test(an_outlier_that_is_no_customary_fill_value_is_reported_but_fitted),
      cmocka_unit_test(the_fit_stays_bounded_far_from_the_data),
      cmocka_unit_test(the_report_counts_the_ripples_of_least_squares),
      cmocka_unit_test(a_caller_that_was_compiled_with_the_first_options_gets_least_squares),
      cmocka_unit_test(an_impossible_fit_is_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
