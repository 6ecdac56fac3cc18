/* Grids as programs store them. */
#include "sampled.h"

enum { NU = 9, NV = 7, TOTAL = NU * NV };

static void an_array_of_any_layout_gives_the_same_contour(void **state) {
  sampled g = sampled_create(NU, NV, 1);
  int16_t backwards[NU][NV][2]; /* transposed, mirrored along u, and every other number */
  float plain[TOTAL];
  uint64_t seed = 1;
  for (size_t n = 0; n < TOTAL; n++) {
    g.values[n] = plain[n] = (float)floor(40 * random_unit(&seed));
    backwards[NU - 1 - n % NU][n / NU][0] = (int16_t)plain[n];
  }
  const ptrdiff_t pair = sizeof backwards[0][0];
  const mfa_numbers arrays[] = {{plain, MFA_FLOAT32, {0}},
                                {backwards[NU - 1], MFA_INT16, {-NV * pair, pair}}};
  level_set wanted = contour_sampled(&g, 20.5, 2);
  assert_true(wanted.points > TOTAL);
  mfa_extract_options options = mfa_extract_defaults();
  options.steps_per_span = 2;
  for (size_t k = 0; k < COUNT(arrays); k++) {
    mfa_samples samples = sampled_samples(&g);
    samples.values = NULL, samples.arrays = &arrays[k];
    level_set found = contour_samples(&samples, (double[]){20.5}, 1, &options);
    assert_true(same_bits(&found, &wanted));
    level_set_free(&found);
  }
  level_set_free(&wanted);
  sampled_free(&g);
}

static void a_survey_passes_over_what_is_missing_or_hidden(void **state) {
  const float values[] = {3, NAN, -9999, 5, 4, 100, 3.5F};
  mfa_fit_report report;
  assert_ok(mfa_survey_numbers(&(mfa_numbers){values, MFA_FLOAT32, {0}}, COUNT(values),
                               (uint8_t[]){0, 0, 0, 0, 0, 1, 0}, NULL, &report, NULL));
  assert_int_equal(report.known, 4);
  assert_true(report.low == 3 && report.high == 5 && report.fill_value == -9999);
}

static void cell_data_lies_at_the_centres_in_the_grids_own_plane(void **state) {
  mfa_grid cells = mfa_grid_defaults();
  cells.count[0] = 4, cells.count[2] = 3, cells.on_cells = true;
  cells.coordinates[0] = (double[]){6, 4, 2, 0};
  cells.origin = (double[]){10, 20, 30};
  mfa_positions *positions;
  assert_ok(mfa_grid_place(&cells, &positions, NULL));
  mfa_samples samples = *positions->samples;
  samples.field_count = 1;
  samples.values = (const double *[]){(double[]){5, 3, 1, 5, 3, 1}}; /* x, less the origin */
  level_set line = contour_samples(&samples, (double[]){2.5}, 1, NULL);
  assert_int_equal(line.components, 1);
  for (size_t k = 0; k < line.points; k++) {
    assert_near(line.c.data.points[3 * k], 12.5, 1e-9);
    assert_near(line.c.data.points[3 * k + 1], 20, 0);
  }
  level_set_free(&line);
  mfa_positions_free(positions);

  cells.count[2] = 1;
  mfa_error error;
  assert_int_equal(mfa_grid_place(&cells, &positions, &error), MFA_INVALID);
  assert_mentions(error.message, "too few samples");
}

static void layers_differ_only_beyond_float_rounding_where_both_are_known(void **state) {
  sampled g = sampled_create(NU, NV, 2);
  for (size_t n = 0; n < TOTAL; n++)
    g.values[n] = 1 + 0.1 * (double)n, g.values[TOTAL + n] = (float)g.values[n];
  g.values[3] = NAN;
  const mfa_samples samples = sampled_samples(&g);
  for (int changed = 0; changed < 2; changed++) {
    bool differ;
    g.values[TOTAL + 5] += 1e-3 * changed;
    assert_ok(mfa_layers_differ(&samples, NULL, &differ, NULL));
    assert_int_equal(differ, changed);
  }
  sampled_free(&g);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(an_array_of_any_layout_gives_the_same_contour),
      cmocka_unit_test(a_survey_passes_over_what_is_missing_or_hidden),
      cmocka_unit_test(cell_data_lies_at_the_centres_in_the_grids_own_plane),
      cmocka_unit_test(layers_differ_only_beyond_float_rounding_where_both_are_known)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
