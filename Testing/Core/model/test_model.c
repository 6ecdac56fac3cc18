/* Evaluation, geometry and the checks on a net. */
#include "support.h"

FORMULA(cubic, x *x *x *y *y + 2 * x * y - y * y * y)
FORMULA(bowl, x *x + 3 * y * y)

static void derivatives_match_the_formula_at_every_degree(void **state) {
  const double x = 0.37, y = -0.81;
  const double wanted[MFA_JET_SIZE] = {cubic(x, y),
                                       3 * x * x * y * y + 2 * y,
                                       2 * x * x * x * y + 2 * x - 3 * y * y,
                                       6 * x * y * y,
                                       6 * x * x * y + 2,
                                       2 * x * x * x - 6 * y,
                                       6 * y * y,
                                       12 * x * y,
                                       6 * x * x,
                                       -6};
  for (int degree = 3; degree <= MFA_MAX_DEGREE; degree++) {
    spline s = spline_of(cubic, degree, 3);
    for (int k = 0; k < 2; k++)
      s = spline_with_knot(&s, 0.3);
    mfa_field *field = spline_field(&s);
    double jet[MFA_JET_SIZE];
    mfa_field_evaluate(field, x, y, jet);
    for (int k = 0; k < MFA_JET_SIZE; k++)
      assert_near(jet[k], wanted[k], 1e-10);
    mfa_field_free(field);
  }
}

static void assert_refused(const mfa_net *net, mfa_status status, const char *words) {
  mfa_field *field;
  mfa_error error;
  assert_int_equal(mfa_field_create(net, &field, &error), status);
  assert_null(field);
  assert_mentions(error.message, words);
}

static void a_faulty_net_is_refused_with_its_fault(void **state) {
  const spline good = spline_of(bowl, 3, 4);
  spline s = good;
  mfa_net net = spline_net(&s);
  s.knots[0][5] = -0.9;
  assert_refused(&net, MFA_INVALID, "decrease");
  s = good, s.knots[1][0] = -2;
  assert_refused(&net, MFA_INVALID, "not clamped");
  s = good, s.knots[1][4] = -1;
  assert_refused(&net, MFA_INVALID, "repeated");
  s = good, s.knots[0][5] = NAN;
  assert_refused(&net, MFA_INVALID, "finite");
  s = good, s.values[9] = INFINITY;
  assert_refused(&net, MFA_INVALID, "control value (2, 1)");
  s = good, net.count[0]--;
  assert_refused(&net, MFA_INVALID, "do not fit the net");
  net = spline_net(&s), net.degree[1] = 8;
  assert_refused(&net, MFA_TOO_LARGE, "from 1 to 7");
  net = spline_net(&s), net.count[0] = (size_t)1 << 40;
  assert_refused(&net, MFA_TOO_LARGE, "limit");
  net = spline_net(&s), net.domain = (double[]){0, 2, 0, 1};
  assert_refused(&net, MFA_INVALID, "domain");
  net.size = 0;
  assert_refused(&net, MFA_INVALID, "defaults");
}

static void an_older_callers_shorter_struct_gets_the_defaults(void **state) {
  const spline s = spline_of(bowl, 3, 4);
  mfa_field *field = spline_field(&s);
  mfa_extract_options options;
  memset(&options, 0xff, sizeof options);
  mfa_extract_options_init(&options, offsetof(mfa_extract_options, classes));
  assert_int_equal(options.classes, UINT32_MAX);
  curves c = extract(MFA_RIDGE_VALLEY, field, NULL, 0, &options);
  assert_counts(&c, 1, 0, 1);
  curves_free(&c);
  mfa_field_free(field);
}

/* On x = u + v / 2, y = v, this is a bowl whose valleys are the x and y axes. */
FORMULA(sheared_bowl, bowl(x + y / 2, y))
FORMULA(first, x + y / 2)
FORMULA(second, y)

static void ridges_and_eigenvalues_use_physical_length_on_sheared_geometry(void **state) {
  const spline s = spline_of(sheared_bowl, 4, 3), x = spline_of(first, 4, 3),
               y = spline_of(second, 4, 3);
  double points[49][3];
  for (int k = 0; k < 49; k++)
    memcpy(points[k], (double[]){x.values[k], y.values[k], 5}, sizeof points[k]);
  mfa_net net = spline_net(&s);
  net.points = points[0];
  mfa_field *field;
  assert_ok(mfa_field_create(&net, &field, NULL));
  curves c = extract(MFA_RIDGE_VALLEY, field, NULL, 0, NULL);
  assert_counts(&c, 1, 0, 1);
  assert_near(total_length(&c), 4, 1e-12);
  for (size_t k = 0; k < c.summary.point_count; k++)
    assert_near(c.data.points[3 * k] * c.data.points[3 * k + 1], 0, 1e-12);
  for (size_t k = 0; k < c.summary.arc_count; k++) /* f_xx and f_yy */
    assert_near(fabs(c.data.strengths[k] - 4), 2, 1e-2);

  mfa_critical_set *set;
  assert_ok(mfa_critical_points(field, NULL, &set, NULL));
  assert_int_equal(mfa_critical_summarise(set)->count, 1);
  assert_near(mfa_critical_at(set, 0)->eigenvalues[0], 2, 1e-11);
  assert_near(mfa_critical_at(set, 0)->eigenvalues[1], 6, 1e-11);
  mfa_critical_free(set);
  curves_free(&c);
  mfa_field_free(field);
}

static void a_sibling_lends_its_geometry_only_to_the_same_knots(void **state) {
  spline s = spline_of(bowl, 2, 1), other = spline_of(bowl, 2, 2);
  mfa_net net = spline_net(&s);
  double bent[9][3], xyz[3];
  for (int k = 0; k < 9; k++)
    memcpy(bent[k], (double[]){k % 3, k >= 3 ? 1 + (k >= 6) : 0, k == 4}, sizeof bent[k]);
  net.points = bent[0];
  mfa_field *first, *second;
  assert_ok(mfa_field_create(&net, &first, NULL));
  net = spline_net(&other);
  assert_int_equal(mfa_field_create_sibling(first, &net, &second, NULL), MFA_INVALID);
  net = spline_net(&s);
  assert_ok(mfa_field_create_sibling(first, &net, &second, NULL));
  mfa_field_free(first);
  mfa_field_position(second, 0, 0, xyz);
  assert_near(xyz[2], 0.25, 1e-15);
  mfa_field_free(second);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(derivatives_match_the_formula_at_every_degree),
      cmocka_unit_test(a_faulty_net_is_refused_with_its_fault),
      cmocka_unit_test(an_older_callers_shorter_struct_gets_the_defaults),
      cmocka_unit_test(ridges_and_eigenvalues_use_physical_length_on_sheared_geometry),
      cmocka_unit_test(a_sibling_lends_its_geometry_only_to_the_same_knots)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
