/* Both fits, on volumes. */
#include "solids.h"

static layers g;
static mfa_fit_report report;

FORMULA3(cubic, x *y *z + 0.5 * x * x * x - y * y + 2 * z + 3 * x)
FORMULA3(plane, 2 * x - y + 0.5 * z)
FORMULA3(smooth, sin(2 * x + y) * cos(y - 1.5 * z) + 0.3 * z)
FORMULA3(ripple, cos(3 * M_PI * z))
static bool in_hole(double x, double y, double z) {
  return hypot(hypot(x + 0.1, y), z + 0.8) < 0.55;
}
FORMULA3(holed_plane, in_hole(x, y, z) ? NAN : plane(x, y, z))
FORMULA3(holed_smooth, in_hole(x, y, z) ? NAN : smooth(x, y, z))

static mfa_fit_options way(mfa_fit_method method, double smoothing) {
  mfa_fit_options options = mfa_fit_defaults();
  options.method = method;
  options.smoothing = smoothing;
  options.detect_fill = false;
  return options;
}

static mfa_volume *fit(mfa_fit_options options) {
  mfa_model *model;
  mfa_volume *volume;
  assert_ok(mfa_fit(&g.samples, &options, &model, NULL));
  assert_ok(mfa_volume_create(NULL, mfa_model_net(model, 0), &volume, NULL));
  report = *mfa_model_report(model, 0);
  mfa_model_free(model);
  return volume;
}

/* Checks the report against the samples, and returns the error between them. Frees the volume. */
static double error_of(mfa_volume *volume, formula3 f) {
  double at_samples = 0, between = 0, value, uvw[3];
  uint64_t state = 1;
  for (size_t n = 0; n < g.total; n++) {
    layers_place(&g, n, uvw);
    mfa_volume_values(volume, uvw, 1, &value, 1);
    assert_int_equal(isnan(value), isnan(g.values[n]));
    at_samples = fmax(at_samples, fabs(value - g.values[n]));
    for (int a = 0; a < 3; a++)
      uvw[a] = 2 * random_unit(&state) - 1;
    mfa_volume_values(volume, uvw, 1, &value, 1);
    between = fmax(between, fabs(value - f(uvw[0], uvw[1], uvw[2])));
  }
  assert_near(report.max_error, at_samples, 1e-12);
  mfa_volume_free(volume);
  return between;
}

static void polynomials_are_kept_on_even_and_graded_lines(void **state) {
  for (int k = 0; k < 4; k++) {
    layers_start(&g, 14, 19, 23);
    for (size_t i = 0; k & 1 && i < g.count[2]; i++)
      g.at[2][i] += 0.2 * (1 - pow(g.at[2][i], 2));
    layers_fill(&g, cubic);
    assert_near(error_of(fit(way(k & 2 ? MFA_FIT_FAITHFUL : MFA_FIT_LEAST_SQUARES, 0)), cubic), 0,
                1e-12);
  }
}

static void each_axis_gets_its_own_degree_and_spans(void **state) {
  layers_start(&g, 14, 19, 23);
  layers_fill(&g, smooth);
  mfa_fit_options options = way(MFA_FIT_LEAST_SQUARES, 0);
  options.degree[1] = 3, options.w.degree = 5;
  options.spans[0] = 6, options.spans[1] = 8, options.w.spans = 4;
  mfa_volume *volume = fit(options);
  for (int a = 0; a < 3; a++)
    assert_int_equal(mfa_volume_spans(volume, a, NULL), ((size_t[]){6, 8, 4})[a]);
  assert_near(error_of(volume, smooth), 0, 1e-3);
  options.w.spans = 19;
  mfa_model *model;
  mfa_error error;
  assert_int_equal(mfa_fit(&g.samples, &options, &model, &error), MFA_INVALID);
  assert_mentions(error.message, "along w");
}

static void a_hole_is_masked_and_does_not_bend_the_rest(void **state) {
  layers_start(&g, 24, 25, 26);
  layers_fill(&g, holed_smooth);
  assert_near(error_of(fit(way(MFA_FIT_FAITHFUL, 0)), smooth), 0, 2e-3);
  mfa_fit_options options = way(MFA_FIT_LEAST_SQUARES, 0);
  options.spans[0] = options.spans[1] = options.w.spans = 8;
  assert_near(error_of(fit(options), smooth), 0, 2e-3);
}

static void smoothing_keeps_a_plane_and_damps_a_wave_as_a_gaussian_does(void **state) {
  layers_start(&g, 20, 21, 31);
  for (int k = 0; k < 4; k++) {
    const mfa_fit_options options =
        way(k & 1 ? MFA_FIT_FAITHFUL : MFA_FIT_LEAST_SQUARES, k & 2 ? 2 : 1);
    layers_fill(&g, plane);
    assert_near(error_of(fit(options), plane), 0, 1e-12);
    layers_fill(&g, holed_plane);
    assert_near(error_of(fit(options), plane), 0, 0.02);
    layers_fill(&g, ripple);
    mfa_volume *volume = fit(options);
    assert_near(mfa_volume_evaluate(volume, (double[]){0.2, 0.5, 0}).value,
                exp(-pow(options.smoothing * 3 * M_PI / 15, 2) / 2), 0.02);
    mfa_volume_free(volume);
  }
}

static void a_curvilinear_volume_gives_its_shape_to_the_surface(void **state) {
  static double points[3 * MOST_LINES * MOST_LINES * MOST_LINES];
  layers_start(&g, 20, 24, 22);
  for (size_t n = 0; n < g.total; n++) {
    double at[3], *p = points + 3 * n;
    layers_place(&g, n, at);
    p[0] = (2 + at[0]) * cos(0.6 * at[1]) - 2, p[1] = (2 + at[0]) * sin(0.6 * at[1]), p[2] = -at[2];
    g.values[n] = p[0] * p[0] + p[1] * p[1] + p[2] * p[2];
  }
  g.samples.points = points;
  for (int k = 0; k < 3; k++) {
    mfa_volume *volume = fit(way(k ? MFA_FIT_FAITHFUL : MFA_FIT_LEAST_SQUARES, k == 2 ? 1.3 : 0));
    mesh m = contour_volume(volume, 0.36, 0);
    assert_int_equal(m.summary.euler_characteristic, 2);
    for (size_t n = 0; n < 3 * m.summary.point_count; n++)
      assert_near(m.data.points[n], -0.6 * m.data.normals[n], k == 2 ? 0.1 : k ? 1e-4 : 0.02);
    mesh_free(&m);
    mfa_volume_free(volume);
  }
}

static void rough_samples_keep_their_range_their_order_and_their_peaks(void **state) {
  for (uint64_t seed = 0; seed < 24; seed++) {
    uint64_t random = seed;
    mfa_fit_options options = way(MFA_FIT_FAITHFUL, 0);
    options.degree[0] = 2 + (int)(seed % 3), options.w.degree = 2 + (int)(seed / 3 % 4);
    layers_start(&g, 9, 10, 11);
    for (size_t n = 0; n < g.total; n++)
      g.values[n] = n < 6 ? n < 3 : fmin(fmax(3 * random_unit(&random) - 1, 0), 1);
    mfa_volume *volume = fit(options);
    double range[2];
    assert_true(mfa_volume_range(volume, range));
    assert_true(range[0] > -1e-14 && range[1] < 1 + 1e-14);
    mfa_volume_free(volume);

    for (size_t n = 0; n < g.total; n++)
      g.values[n] = exp(9 * random_unit(&random)) +
                    fmax(fmax(n % 9 ? g.values[n - 1] : 0, n / 9 % 10 ? g.values[n - 9] : 0),
                         n >= 90 ? g.values[n - 90] : 0);
    mfa_volume_criticals *set;
    assert_ok(mfa_volume_critical_points(volume = fit(options), NULL, &set, NULL));
    assert_int_equal(mfa_volume_criticals_summarise(set)->count, 0);
    mfa_volume_criticals_free(set);
    mfa_volume_free(volume);

    memset(g.values, 0, sizeof g.values);
    g.values[(5 * 10 + 4) * 9 + 4] = 1;
    assert_true(mfa_volume_range(volume = fit(options), range));
    assert_near(range[0], 0, 1e-14);
    assert_near(range[1], 1, 0.01);
    mfa_volume_free(volume);
  }
}

static void threads_change_no_bit(void **state) {
  layers_start(&g, 20, 21, 22);
  layers_fill(&g, holed_smooth);
  for (int k = 0; k < 3; k++) {
    mfa_fit_options options = way(k ? MFA_FIT_FAITHFUL : MFA_FIT_LEAST_SQUARES, k == 2 ? 1.5 : 0);
    mfa_model *serial, *shared;
    assert_ok(mfa_fit(&g.samples, &options, &serial, NULL));
    options.runtime = threads(&(int){3});
    assert_ok(mfa_fit(&g.samples, &options, &shared, NULL));
    const mfa_net *net = mfa_model_net(serial, 0);
    assert_memory_equal(net->values, mfa_model_net(shared, 0)->values,
                        net->count[0] * net->count[1] * net->w.count * sizeof(double));
    mfa_model_free(serial);
    mfa_model_free(shared);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(polynomials_are_kept_on_even_and_graded_lines),
      cmocka_unit_test(each_axis_gets_its_own_degree_and_spans),
      cmocka_unit_test(a_hole_is_masked_and_does_not_bend_the_rest),
      cmocka_unit_test(smoothing_keeps_a_plane_and_damps_a_wave_as_a_gaussian_does),
      cmocka_unit_test(a_curvilinear_volume_gives_its_shape_to_the_surface),
      cmocka_unit_test(rough_samples_keep_their_range_their_order_and_their_peaks),
      cmocka_unit_test(threads_change_no_bit)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
