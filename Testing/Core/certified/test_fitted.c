/* Samples on which h is 0: what the fit makes of that is named, and level crests are drawn. */
#include "support.h"

static const double UNIT_BOX[4] = {-1, 1, -1, 1};

FORMULA(wave, sin(4 * x + 3 * y))
FORMULA(of_wave, pow(wave(x, y), 3) + wave(x, y))
FORMULA(front, tanh(3 * x + y))
FORMULA(plane, 300 + x + 2.1 * y)
FORMULA(sound, sin(5 * x) * cos(4 * y) + 0.3 * x)
FORMULA(also_sound, cos(3 * x + y) * sin(4 * y + 0.5))

static void a_warning_tells_curves_of_the_fits_error_from_those_of_the_data(void **state) {
  static const struct {
    formula f, g;
    bool in_floats;
    const char *cause;
  } cases[] = {{wave, of_wave, false, "error of the fit"},
               {wave, NULL, false, "error of the fit"},
               {wave, NULL, true, "error of the fit"},
               {front, NULL, false, "error of the fit"},
               {plane, NULL, true, "rounding of the samples"},
               {sound, NULL, true, NULL},
               {sound, also_sound, true, NULL}};
  mfa_fit_options options[3] = {mfa_fit_defaults(), mfa_fit_defaults(), mfa_fit_defaults()};
  options[0].method = MFA_FIT_FAITHFUL;
  options[1].spans[0] = options[1].spans[1] = 12;
  for (size_t k = 0; k < 3 * COUNT(cases); k++) {
    const formula second = cases[k / 3].g;
    mfa_field *f = fitted(cases[k / 3].f, UNIT_BOX, 31, &options[k % 3], cases[k / 3].in_floats);
    mfa_field *g =
        second ? fitted(second, UNIT_BOX, 31, &options[k % 3], cases[k / 3].in_floats) : NULL;
    curves c = extract(g ? MFA_JACOBI_SET : MFA_RIDGE_VALLEY, f, g, 0, NULL);
    if (cases[k / 3].cause)
      assert_mentions(c.warning, cases[k / 3].cause);
    else
      assert_string_equal(c.warning, "");
    curves_free(&c);
    mfa_field_free(f);
    mfa_field_free(g);
  }
}

FORMULA(crest, exp(-4 * x * x))
FORMULA(slanted_crest, exp(-4 * pow(x - 0.5 * y, 2)))
FORMULA(moat, pow(x *x + y * y - 0.25, 2))
FORMULA(off_crest, x)
FORMULA(off_slanted_crest, x - 0.5 * y)
FORMULA(off_moat, hypot(x, y) - 0.5)

static void a_level_crest_is_one_uncertified_arc_on_the_line_of_extrema(void **state) {
  const struct {
    formula f, distance;
    double length, strength;
    mfa_ridge_class class;
  } cases[] = {{crest, off_crest, 2, 8, MFA_RIDGE},
               {slanted_crest, off_slanted_crest, sqrt(5), 10, MFA_RIDGE},
               {moat, off_moat, acos(-1), 2, MFA_VALLEY}};
  for (size_t k = 0; k < 2 * COUNT(cases); k++) {
    mfa_field *f = fitted(cases[k / 2].f, UNIT_BOX, 40 + k % 2, NULL, false);
    curves c = extract(MFA_RIDGE_VALLEY, f, NULL, 0, NULL);
    assert_int_equal(c.summary.arc_count, 1);
    const size_t cell = c.summary.isolated_count;
    assert_int_equal(c.data.classes[cell], cases[k / 2].class);
    assert_false(c.data.certified[cell]);
    assert_near(c.data.lengths[cell], cases[k / 2].length, 1e-3);
    assert_near(c.data.strengths[cell], cases[k / 2].strength, 0.05);
    for (size_t n = cell; n < c.summary.point_count; n++)
      assert_near(cases[k / 2].distance(c.data.points[3 * n], c.data.points[3 * n + 1]), 0, 2e-3);
    assert_mentions(c.warning, "gradient vanishes");
    curves_free(&c);
    mfa_field_free(f);
  }
}

FORMULA(coast, fmax(x - 0.2, 0))
FORMULA(slanted_coast, fmax(x - 0.5 * y, 0))

static void the_rim_of_a_plateau_is_no_crest(void **state) {
  for (int k = 0; k < 2; k++) {
    mfa_field *f = fitted(k ? slanted_coast : coast, UNIT_BOX, 21, NULL, false);
    curves c = extract(MFA_RIDGE_VALLEY, f, NULL, 0, NULL);
    assert_mentions(c.warning, "degenerate");
    assert_null(strstr(c.warning, "gradient vanishes"));
    curves_free(&c);
    mfa_field_free(f);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_warning_tells_curves_of_the_fits_error_from_those_of_the_data),
      cmocka_unit_test(a_level_crest_is_one_uncertified_arc_on_the_line_of_extrema),
      cmocka_unit_test(the_rim_of_a_plateau_is_no_crest)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
