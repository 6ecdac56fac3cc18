/* The faithful fit: its order, its shape, its smoothing, and what is drawn from it. */
#include "support.h"

FORMULA(wave, sin(2 * x + y) * cos(1.5 * y))
FORMULA(quartic, (x * x + y - 0.4) * (x * x + y - 0.4) + x * y * y * y)
FORMULA(ramp, 3 + x - 2 * y)
FORMULA(tails, exp(-30 * x * x - 8 * y * y))

static mfa_fit_options faithful(void) {
  mfa_fit_options options = mfa_fit_defaults();
  options.method = MFA_FIT_FAITHFUL;
  return options;
}

static bool in_hole(double x, double y) { return hypot(x - 0.3, y + 0.2) < 0.35; }

/* On lines that are `stretch` times as far apart at one end as at the other. */
static mfa_model *fit(formula f, size_t count, double stretch, bool holed,
                      const mfa_fit_options *options) {
  grid g;
  grid_sample(&g, f, count);
  for (size_t k = 0; stretch != 1 && k < count; k++)
    g.at[k] = 2 * (pow(stretch, (double)k / (double)(count - 1)) - 1) / (stretch - 1) - 1;
  for (size_t j = 0; j < count; j++)
    for (size_t i = 0; i < count; i++)
      g.values[j * count + i] = holed && in_hole(g.at[i], g.at[j]) ? NAN : f(g.at[i], g.at[j]);
  mfa_model *model;
  assert_ok(mfa_fit(&g.samples, options, &model, NULL));
  grid_free(&g);
  return model;
}

static double value_at(const mfa_field *field, double x, double y) {
  double jet[MFA_JET_SIZE];
  mfa_field_evaluate(field, x, y, jet);
  return jet[MFA_F];
}

/* The largest, between the samples, up to the border and up to the hole. Frees the model. */
static double error_of(mfa_model *model, formula f, bool holed, bool relative) {
  mfa_field *field = take_field(model);
  double most = 0;
  for (int j = 0; j <= 173; j++)
    for (int i = 0; i <= 173; i++) {
      const double x = i / 86.5 - 1, y = j / 86.5 - 1;
      if (!holed || !in_hole(x, y))
        most = fmax(most, fabs(value_at(field, x, y) - f(x, y)) / (relative ? f(x, y) : 1));
    }
  mfa_field_free(field);
  return most;
}

static void the_error_falls_with_the_order_of_each_degree(void **state) {
  mfa_fit_options options = faithful();
  for (int degree = 1; degree <= MFA_MAX_DEGREE; degree++)
    for (int kind = 0; kind < 3; kind++) {
      options.degree[0] = options.degree[1] = degree;
      const double stretch = kind == 1 ? 4 : 1;
      const bool holed = kind == 2;
      const double coarse = error_of(fit(wave, 30, stretch, holed, &options), wave, holed, false);
      const double fine = error_of(fit(wave, 120, stretch, holed, &options), wave, holed, false);
      assert_true(fine < fmax(coarse / pow(4, degree + 0.4), 1e-12));
    }
}

static void a_quartic_is_kept_exactly_on_uneven_lines_and_beside_a_hole(void **state) {
  const mfa_fit_options options = faithful();
  assert_near(error_of(fit(quartic, 41, 1, false, &options), quartic, false, false), 0, 1e-13);
  assert_near(error_of(fit(quartic, 41, 5, false, &options), quartic, false, false), 0, 1e-12);
  assert_near(error_of(fit(quartic, 61, 1, true, &options), quartic, true, false), 0, 1e-10);
}

static void a_tail_keeps_its_relative_accuracy_and_is_decided(void **state) {
  const mfa_fit_options options = faithful();
  assert_near(error_of(fit(tails, 121, 1, false, &options), tails, false, true), 0, 0.005);
  mfa_field *field = take_field(fit(tails, 121, 1, false, &options));
  mfa_critical_set *set;
  assert_ok(mfa_critical_points(field, NULL, &set, NULL));
  assert_int_equal(mfa_critical_summarise(set)->count, 1);
  assert_int_equal(mfa_critical_summarise(set)->undecided_cells, 0);
  mfa_critical_free(set);
  curves c = extract(MFA_RIDGE_VALLEY, field, NULL, 0, NULL);
  assert_counts(&c, 1, 0, 1);
  assert_near(total_length(&c), 4, 1e-6);
  assert_string_equal(c.warning, "");
  curves_free(&c);
  mfa_field_free(field);
}

static bool is_sample(double x, double y, double at_x, double at_y) {
  return hypot(x - at_x, y - at_y) < 1e-9;
}
FORMULA(spiked, is_sample(x, y, -0.5, 0) ? 7 : is_sample(x, y, 0.5, 0.5) ? 1 : 2 + x)
FORMULA(pit_by_a_cliff, x > 0.01 ? 300 : is_sample(x, y, 0, 0) ? 0 : 1)

static void a_peak_of_one_sample_is_reached_but_not_passed(void **state) {
  mfa_fit_options options = faithful();
  for (int degree = 1; degree <= MFA_MAX_DEGREE; degree++) {
    options.degree[0] = options.degree[1] = degree;
    mfa_field *field = take_field(fit(spiked, 41, 1, false, &options));
    double range[2];
    assert_true(mfa_field_range(field, range));
    assert_true(range[1] <= 7 && range[1] > 6.95);
    assert_near(value_at(field, 0.5, 0.5), 1, 0.02);
    mfa_field_free(field);
  }
}

static void a_shallow_pit_beside_a_cliff_is_kept(void **state) {
  const mfa_fit_options options = faithful();
  mfa_field *field = take_field(fit(pit_by_a_cliff, 41, 1, false, &options));
  for (int k = 0; k < 2; k++) {
    curves c = extract(MFA_CONTOUR, field, NULL, k ? 0.5 : -1e-9, NULL);
    assert_counts(&c, (size_t)k, (size_t)k, 0);
    curves_free(&c);
  }
  mfa_field_free(field);
}

static double noise(double x, double y) {
  uint64_t state = (uint64_t)(1e3 * (x + 1)) * 5003 + (uint64_t)(1e3 * (y + 1));
  return random_unit(&state);
}
FORMULA(rough, tails(x, y) + (x > y ? noise(x, y) : 0))

static void the_model_is_the_same_on_any_threads_and_alike_with_any_kernels(void **state) {
  for (int smoothing = 0; smoothing <= 2; smoothing += 2) {
    mfa_fit_options options = faithful();
    options.smoothing = smoothing;
    mfa_model *first = fit(rough, 150, 3, true, &options);
    const mfa_net *net = mfa_model_net(first, 0);
    for (int isa = MFA_ISA_BEST, count = 3; isa <= MFA_ISA_AVX512; isa++) {
      options.isa = mfa_isa_available((mfa_isa)isa) ? (mfa_isa)isa : MFA_ISA_BEST;
      options.runtime = threads(&count);
      mfa_model *other = fit(rough, 150, 3, true, &options);
      for (size_t n = 0; n < net->count[0] * net->count[1]; n++)
        assert_near(mfa_model_net(other, 0)->values[n], net->values[n], isa ? 1e-9 : 0);
      mfa_model_free(other);
    }
    mfa_model_free(first);
  }
}

static void the_knots_do_not_depend_on_the_values(void **state) {
  mfa_fit_options options = faithful();
  for (int smoothing = 0; smoothing <= 3; smoothing += 3) {
    options.smoothing = smoothing;
    mfa_model *a = fit(ramp, 50, 2, false, &options), *b = fit(rough, 50, 2, true, &options);
    const mfa_net *x = mfa_model_net(a, 0), *y = mfa_model_net(b, 0);
    assert_int_equal(x->knot_count[0], y->knot_count[0]);
    assert_memory_equal(x->knots[0], y->knots[0], x->knot_count[0] * sizeof(double));
    mfa_model_free(a);
    mfa_model_free(b);
  }
}

FORMULA(bump, exp(-(x *x + y * y) / (2 * 0.06 * 0.06)))

static void smoothing_is_a_gaussian_of_that_width_on_fewer_spans(void **state) {
  const double widths[] = {0.4, 1, 2, 5, 9};
  mfa_fit_options options = faithful();
  size_t before = SIZE_MAX;
  for (size_t k = 0; k < COUNT(widths); k++) {
    options.smoothing = widths[k];
    mfa_field *field = take_field(fit(bump, 201, 1, false, &options));
    const double variance = widths[k] * widths[k]; /* the bump's own is 36 samples squared */
    assert_near(36 / value_at(field, 0, 0) - 36, variance, 0.05 * variance);
    assert_true(widths[k] <= 1 || mfa_field_spans(field, 0, NULL) < before);
    before = mfa_field_spans(field, 0, NULL);
    mfa_field_free(field);
  }
}

static void smoothing_keeps_a_plane_up_to_the_border_and_a_hole(void **state) {
  mfa_fit_options options = faithful();
  const double widths[] = {0.3, 1, 3, 8, 1e9};
  for (size_t k = 0; k < 2 * COUNT(widths); k++) {
    options.smoothing = widths[k / 2];
    options.method = k % 2 ? MFA_FIT_LEAST_SQUARES : MFA_FIT_FAITHFUL;
    assert_near(error_of(fit(ramp, 80, 3, true, &options), ramp, true, false), 0, 1e-5);
  }
}

FORMULA(coast, fmax(0, 0.16 - x * x - y * y) - (hypot(x - 0.7, y - 0.7) < 0.1))
FORMULA(terraces, round(2.2 * x + y))
FORMULA(lake_and_mesa,
        x < 0 ? fmax(hypot(x + 0.5, y), 0.3) - 0.3 : 0.3 - fmax(hypot(x - 0.5, y), 0.3))

static void a_level_at_a_plateau_gives_its_outline(void **state) {
  const mfa_fit_options options = faithful();
  const double sample = 0.02, pi = acos(-1);
  /* A sea's outline is its coast, although some ground lies below it. */
  mfa_field *field = take_field(fit(coast, 101, 1, false, &options));
  curves c = extract(MFA_CONTOUR, field, NULL, 0, NULL);
  assert_counts(&c, 1, 1, 0);
  assert_string_equal(c.warning, "");
  for (size_t k = 0; k < c.summary.point_count; k++) {
    const double *p = c.data.points + 3 * k;
    assert_near(hypot(p[0], p[1]), 0.4, sample);
    assert_near(c.data.residuals[k], fabs(value_at(field, p[0], p[1])), 1e-9);
  }
  assert_near(total_length(&c), 2 * pi * 0.4, 0.1 * 2 * pi * 0.4);
  curves_free(&c);
  mfa_field_free(field);

  field = take_field(fit(terraces, 101, 1, false, &options));
  c = extract(MFA_CONTOUR, field, NULL, 1, NULL);
  assert_counts(&c, 1, 0, 0);
  for (size_t k = 0; k < c.summary.point_count; k++)
    assert_near(2.2 * c.data.points[3 * k] + c.data.points[3 * k + 1], 0.5, sample * hypot(2.2, 1));
  curves_free(&c);
  mfa_field_free(field);

  field = take_field(fit(lake_and_mesa, 100, 1, false, &options));
  c = extract(MFA_CONTOUR, field, NULL, 0, NULL);
  assert_counts(&c, 3, 2, 0);
  curves_free(&c);
  mfa_field_free(field);
}

FORMULA(round_hill, exp(-30 * (x * x + y * y)))

static void the_ripple_of_the_fit_is_not_drawn_as_ridges(void **state) {
  const mfa_fit_options options = faithful();
  mfa_field *field = take_field(fit(round_hill, 80, 1, false, &options));
  curves c = extract(MFA_RIDGE_VALLEY, field, NULL, 0, NULL);
  assert_mentions(c.warning, "do not determine");
  assert_true(c.summary.undecided_cells > 3000 && total_length(&c) < 0.5);
  curves_free(&c);
  mfa_field_free(field);
}

FORMULA(tilted, x + 2 * y)

static void a_frame_places_the_model_as_its_points_would(void **state) {
  grid g;
  grid_sample(&g, tilted, 12);
  g.samples.frame = (double[]){5, -7, 2, 0, 3, 4, -1, 0.5, 0};
  mfa_fit_options options = mfa_fit_defaults();
  options.method = MFA_FIT_FAITHFUL;
  double xyz[2][3];
  for (int k = 0; k < 2; k++) {
    options.allow_frame = k;
    mfa_model *model;
    assert_ok(mfa_fit(&g.samples, &options, &model, NULL));
    assert_int_equal(mfa_model_net(model, 0)->points == NULL, k);
    mfa_field *f = take_field(model);
    mfa_field_position(f, 0.3, -0.6, xyz[k]);
    mfa_field_free(f);
  }
  for (int c = 0; c < 6; c++)
    assert_near(xyz[c / 3][c % 3], ((double[]){5.6, -6.4, 3.2})[c % 3], 1e-14);
  grid_free(&g);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_frame_places_the_model_as_its_points_would),
      cmocka_unit_test(the_error_falls_with_the_order_of_each_degree),
      cmocka_unit_test(a_quartic_is_kept_exactly_on_uneven_lines_and_beside_a_hole),
      cmocka_unit_test(a_tail_keeps_its_relative_accuracy_and_is_decided),
      cmocka_unit_test(a_peak_of_one_sample_is_reached_but_not_passed),
      cmocka_unit_test(a_shallow_pit_beside_a_cliff_is_kept),
      cmocka_unit_test(the_model_is_the_same_on_any_threads_and_alike_with_any_kernels),
      cmocka_unit_test(the_knots_do_not_depend_on_the_values),
      cmocka_unit_test(smoothing_is_a_gaussian_of_that_width_on_fewer_spans),
      cmocka_unit_test(smoothing_keeps_a_plane_up_to_the_border_and_a_hole),
      cmocka_unit_test(a_level_at_a_plateau_gives_its_outline),
      cmocka_unit_test(the_ripple_of_the_fit_is_not_drawn_as_ridges)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
