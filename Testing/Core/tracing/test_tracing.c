/* The paper's method, on splines and on implicit models. */
#include "paper.h"

static void tracing_gives_the_papers_counts_at_eight_steps(void **state) {
  mfa_extract_options options = mfa_extract_defaults();
  options.method = MFA_TRACING;
  options.steps_per_span = 8;
  expect_paper_counts(&options);
}

static void quadric(void *user, int which, double x, double y, double jet[MFA_JET_SIZE]) {
  const double *c = (const double *)user + (ptrdiff_t)4 * which; /* c0 (x - c2)^2 + c1 (y - c3)^2 */
  x -= c[2], y -= c[3];
  const double values[MFA_JET_SIZE] = {
      c[0] * x * x + c[1] * y * y, 2 * c[0] * x, 2 * c[1] * y, 2 * c[0], 0, 2 * c[1]};
  memcpy(jet, values, sizeof values);
}

static mfa_status trace(const double *coefficients, mfa_feature feature, double level,
                        mfa_graph **graph, mfa_error *error) {
  mfa_implicit model = mfa_implicit_defaults();
  model.evaluate = quadric;
  model.user = (void *)coefficients;
  memcpy(model.box, (double[]){-1, 1, -1, 2}, sizeof model.box);
  model.cells[0] = 7, model.cells[1] = 19;
  return mfa_trace_implicit(&model, feature, &level, 1, NULL, graph, error);
}

static curves traced(const double *coefficients, mfa_feature feature, double level) {
  mfa_graph *graph;
  assert_ok(trace(coefficients, feature, level, &graph, NULL));
  return curves_take(graph);
}

static void a_circle_is_traced_to_the_accuracy(void **state) {
  curves c = traced((double[]){1, 1, 0.1, 0.2}, MFA_CONTOUR, 0.36);
  assert_counts(&c, 1, 1, 0);
  for (size_t k = 0; k < c.summary.point_count; k++)
    assert_near(hypot(c.data.points[3 * k] - 0.1, c.data.points[3 * k + 1] - 0.2), 0.6, 1e-10);
  curves_free(&c);
}

static void trajectories_are_joined_at_critical_points(void **state) {
  const double saddle[] = {1, -2, 0.1, 0.2};
  for (int feature = MFA_CONTOUR; feature <= MFA_RIDGE_VALLEY; feature += 2) {
    curves c = traced(saddle, (mfa_feature)feature, 0);
    assert_counts(&c, 1, 0, 1);
    double distance;
    assert_int_equal(c.data.node_types[nearest_point(&c, 0.1, 0.2, &distance)], MFA_NODE_SADDLE);
    assert_near(distance, 0, 1e-10);
    curves_free(&c);
  }
}

static void the_jacobi_set_of_two_round_bowls_is_the_line_through_their_centres(void **state) {
  curves c = traced((double[]){1, 1, -0.4, 0.1, 2, 2, 0.4, 0.5}, MFA_JACOBI_SET, 0);
  assert_counts(&c, 1, 0, 0);
  for (size_t k = 0; k < c.summary.point_count; k++)
    assert_near(c.data.points[3 * k + 1], 0.3 + c.data.points[3 * k] / 2, 1e-10);
  double opposed = 0;
  for (size_t k = 0; k < c.summary.arc_count; k++)
    opposed += c.data.alignments[k] < 0 ? c.data.lengths[k] : 0;
  assert_near(opposed, hypot(0.8, 0.4), 0.02);
  curves_free(&c);
}

static void a_model_that_is_not_finite_is_refused(void **state) {
  mfa_graph *graph;
  mfa_error error;
  assert_int_equal(trace((double[]){NAN, 1, 0, 0}, MFA_CONTOUR, 1, &graph, &error), MFA_INVALID);
  assert_mentions(error.message, "not finite");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(tracing_gives_the_papers_counts_at_eight_steps),
      cmocka_unit_test(a_circle_is_traced_to_the_accuracy),
      cmocka_unit_test(trajectories_are_joined_at_critical_points),
      cmocka_unit_test(the_jacobi_set_of_two_round_bowls_is_the_line_through_their_centres),
      cmocka_unit_test(a_model_that_is_not_finite_is_refused)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
