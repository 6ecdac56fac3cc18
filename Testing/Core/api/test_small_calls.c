/* The small public calls that hosts of earlier releases use, each against a formula. */
#include "solids.h"

FORMULA(bumps, sin(4 * x + 0.3) * cos(3 * y) + 0.1 * x)
FORMULA3(ramp, x + 2 * y + 3 * z)

/* A plane that is turned by 90 degrees, stretched and moved. */
static const double FRAME[] = {5, 6, 7, 0, 2, 0, -3, 0, 0};

static void assert_all_near(const double *found, const double *wanted, size_t count) {
  for (size_t k = 0; k < count; k++)
    assert_near(found[k], wanted[k], 1e-12);
}

static void an_affine_field_gives_its_frame_its_image_and_its_places(void **state) {
  const spline s = spline_of(bumps, 3, 4);
  mfa_net net = spline_net(&s);
  net.frame = FRAME;
  mfa_field *field;
  assert_ok(mfa_field_create(&net, &field, NULL));
  double frame[9] = {0}, spacing[3] = {0}, direction[9] = {0}, uv[2] = {0};
  assert_true(mfa_field_is_affine(field, frame, frame + 3, frame + 6) &&
              mfa_field_suits_image(field));
  assert_all_near(frame, FRAME, 9);
  assert_true(mfa_field_image_frame(field, 2, frame, spacing, direction));
  assert_all_near(frame, (double[]){8, 4, 7}, 3);
  assert_all_near(spacing, (double[]){0.5, 0.75, 1}, 3);
  assert_all_near(direction, (double[]){0, -1, 0, 1, 0, 0, 0, 0, 1}, 9);
  assert_near(mfa_field_locate(field, (double[]){4.4, 7, 7.25}, false, uv), 0.25, 1e-12);
  assert_all_near(uv, (double[]){0.5, 0.2}, 2);
  mfa_field_free(field);
}

static void a_bent_field_is_not_affine_and_makes_no_image(void **state) {
  const spline s = spline_of(bumps, 3, 1);
  double points[16][3], unused[9];
  for (int k = 0; k < 16; k++)
    memcpy(points[k], (double[]){k % 4, (k - k % 4) / 4.0, k == 5}, sizeof *points);
  mfa_net net = spline_net(&s);
  net.points = points[0];
  mfa_field *field;
  assert_ok(mfa_field_create(&net, &field, NULL));
  assert_false(mfa_field_is_affine(field, NULL, NULL, NULL) || mfa_field_suits_image(field) ||
               mfa_field_image_frame(field, 2, unused, unused, unused));
  mfa_field_free(field);
}

static void a_volume_gives_its_image(void **state) {
  static solid s;
  solid_of(ramp, 2, 4, &s);
  const mfa_net net = solid_net(&s);
  mfa_volume *volume;
  assert_ok(mfa_volume_create(NULL, &net, &volume, NULL));
  double origin[3] = {0}, spacing[3] = {0}, direction[9] = {0};
  assert_true(mfa_volume_suits_image(volume) &&
              mfa_volume_image_frame(volume, 5, origin, spacing, direction));
  assert_all_near(origin, (double[]){-1, -1, -1}, 3);
  assert_all_near(spacing, (double[]){0.1, 0.1, 0.1}, 3);
  mfa_volume_free(volume);
}

static void critical_points_get_the_persistence_that_the_complex_has(void **state) {
  const spline s = spline_of(bumps, 4, 12);
  mfa_field *field = spline_field(&s);
  mfa_critical_set *set;
  mfa_complex *morse;
  double persistence[64], range;
  assert_ok(mfa_critical_points(field, NULL, &set, NULL));
  assert_ok(mfa_morse_smale(field, NULL, &morse, NULL));
  const size_t count = mfa_critical_summarise(set)->count;
  assert_in_range(count, 5, COUNT(persistence));
  assert_ok(mfa_critical_persistence(field, set, NULL, persistence, &range, NULL));
  assert_near(range, mfa_complex_summarise(morse)->range, 0);
  size_t matched = 0;
  for (size_t k = 0; k < count; k++)
    for (size_t id = 0; mfa_complex_point_at(morse, id); id++) {
      const double *a = mfa_critical_at(set, k)->position,
                   *b = mfa_complex_point_at(morse, id)->position;
      matched += hypot(a[0] - b[0], a[1] - b[1]) < 1e-9 &&
                 persistence[k] == mfa_complex_point_at(morse, id)->persistence;
    }
  assert_int_equal(matched, count);
  mfa_critical_free(set), mfa_complex_free(morse), mfa_field_free(field);
}

static void fits_give_their_lines_their_report_and_their_size(void **state) {
  grid g;
  grid_sample(&g, bumps, 21);
  g.values[30] = g.values[31] = -9999, g.values[32] = NAN;
  mfa_fit_options options;
  mfa_fit_options_init(&options, sizeof options);
  uint8_t known[21 * 21];
  assert_ok(mfa_find_known(g.values, COUNT(known), &options, known, NULL));
  for (size_t k = 0; k < COUNT(known); k++)
    assert_int_equal(known[k], k < 30 || k > 32);
  assert_true(mfa_fit_bytes(1000, 1, &options) == 0);
  options.method = MFA_FIT_FAITHFUL;
  assert_in_range(mfa_fit_bytes(1000, 2, &options), 2 * 1000 * sizeof(double), 200 * 1000);
  mfa_model *model;
  mfa_interpolant *interpolant;
  assert_ok(mfa_fit(&g.samples, &options, &model, NULL));
  assert_ok(mfa_interpolant_create(&g.samples, NULL, &interpolant, NULL));
  const double *lines[2];
  double period;
  assert_int_equal(mfa_model_lines(model, 1, &lines[0]), 21);
  assert_int_equal(mfa_interpolant_lines(interpolant, 1, &lines[1], &period), 21);
  assert_all_near(lines[0], g.at, 21), assert_all_near(lines[1], g.at, 21);
  assert_true(period == 0 && mfa_interpolant_lines(interpolant, 2, &lines[1], &period) == 0);
  const mfa_fit_report *report = mfa_interpolant_report(interpolant, 0);
  assert_true(report->missing == 3 && report->fill_value == -9999 &&
              !mfa_interpolant_report(interpolant, 1));
  mfa_interpolant_free(interpolant), mfa_model_free(model), grid_free(&g);
}

static void a_point_that_is_not_finite_is_put_back_among_its_neighbours(void **state) {
  double points[9][8][3] = {0};
  for (int j = 0; j < 9; j++)
    for (int i = 0; i < 8; i++)
      points[j][i][0] = i, points[j][i][1] = j;
  points[4][3][0] = NAN;
  uint8_t broken[9][8];
  mfa_mending mending = mfa_mending_defaults();
  assert_ok(mfa_mend_grid(points[0][0], (size_t[]){8, 9}, broken[0], &mending, NULL));
  assert_true(mending.replaced == 1 && mending.first[0] == 3 && mending.first[1] == 4 &&
              broken[4][3]);
  assert_near(hypot(points[4][3][0] - 3, points[4][3][1] - 4), 0, 1e-6);
  double rows[] = {0, 10, 2, 20, 6, 40};
  assert_int_equal(mfa_take_midpoints(rows, 6, 2, 3), 4);
  assert_all_near(rows, (double[]){1, 15, 4, 30}, 4);
}

static char **paths;

static void a_file_gives_its_dimension_and_the_variable_of_each_field(void **state) {
  for (int k = 0; k < 2; k++) {
    mfa_file *file;
    mfa_model *model;
    assert_ok(mfa_file_open(paths[k], &file, NULL));
    assert_int_equal(mfa_file_dimension(file), 2 + k);
    assert_ok(mfa_file_read_whole(file, 0, &model, NULL));
    const size_t count = mfa_model_field_count(model);
    assert_true(mfa_model_variable(model, 0) == 0 && mfa_model_variable(model, count) == SIZE_MAX);
    assert_true(k == 1 || (count == 3 && mfa_model_variable(model, count - 1) == 1));
    mfa_model_free(model), mfa_file_close(file);
  }
}

/* test_small_calls VARIABLES.mfa SOLID.mfa */
int main(int argc, char **argv) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(an_affine_field_gives_its_frame_its_image_and_its_places),
      cmocka_unit_test(a_bent_field_is_not_affine_and_makes_no_image),
      cmocka_unit_test(a_volume_gives_its_image),
      cmocka_unit_test(critical_points_get_the_persistence_that_the_complex_has),
      cmocka_unit_test(fits_give_their_lines_their_report_and_their_size),
      cmocka_unit_test(a_point_that_is_not_finite_is_put_back_among_its_neighbours),
      cmocka_unit_test(a_file_gives_its_dimension_and_the_variable_of_each_field)};
  paths = argv + 1;
  return argc == 3 ? cmocka_run_group_tests(tests, NULL, NULL) : EXIT_FAILURE;
}
