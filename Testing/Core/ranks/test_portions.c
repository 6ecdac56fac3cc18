/* What ranks with portions refuse, and that they stop together. */
#include "portions.h"

typedef struct attempt {
  spread_grid grid;
  long countdown; /* of the last rank's reports of progress; it cancels at 0 */
  mfa_error errors[MOST_RANKS];
} attempt;

/* A surface of degree 4 that is not smoothed, and has holes. */
static void make_plain_grid(spread_grid *g) {
  make_spread_grid(1, false, g);
  g->options.smoothing = 0;
  g->options.degree[0] = g->options.degree[1] = 4;
  uint64_t state = 0;
  for (size_t n = 0; n < g->total; n++)
    g->values[0][n] = n % g->count[0] > 55 && n / g->count[0] < 4
                          ? NAN
                          : sin(0.1 * (double)(n % g->count[0])) + 1e-3 * random_unit(&state);
}

static bool count_down(void *user, double fraction) { return ((attempt *)user)->countdown-- != 0; }

static void fit_and_contour(const mfa_extract_options *given, void *data) {
  attempt *a = data;
  mfa_extract_options options = *given;
  mfa_fit_options fit = a->grid.options;
  mfa_error *error = &a->errors[given->team.rank];
  *error = (mfa_error){0};
  if (given->team.rank == a->grid.ranks - 1)
    fit.runtime = options.runtime = (mfa_runtime){NULL, count_down, a};
  mfa_model *model;
  if (fit_spread_grid(&a->grid, &fit, &given->team, &model, error) != MFA_OK)
    return;
  mfa_field *f = take_field(model);
  mfa_graph *graph;
  (void)mfa_contour(f, &(double){0.5}, 1, &options, &graph, error);
  mfa_graph_free(graph);
  mfa_field_free(f);
}

static void assert_all_fail(attempt *a, mfa_status status, const char *words) {
  a->countdown = -1;
  run_as_team(a->grid.ranks, fit_and_contour, a);
  for (int k = 0; k < a->grid.ranks; k++) {
    assert_int_equal(a->errors[k].status, status);
    assert_mentions(a->errors[k].message, words);
  }
}

static void one_rank_that_cancels_stops_all_at_any_stage(void **state) {
  attempt a;
  make_plain_grid(&a.grid);
  long tries = 0;
  do {
    a.countdown = 3 * tries++;
    run_as_team(a.grid.ranks, fit_and_contour, &a);
    for (int k = 0; k < a.grid.ranks; k++)
      assert_int_equal(a.errors[k].status, a.countdown < 0 ? MFA_CANCELLED : MFA_OK);
  } while (a.countdown < 0);
  assert_true(tries > 10);
  spread_grid_free(&a.grid);
}

static void extents_that_do_not_cover_the_grid_are_refused(void **state) {
  attempt a;
  make_plain_grid(&a.grid);
  a.grid.given[0].end[0]--;
  assert_all_fail(&a, MFA_INVALID, "exactly one rank");
  a.grid.given[0].end[0] = a.grid.count[0] + 1;
  assert_all_fail(&a, MFA_INVALID, "not within the grid");
  spread_grid_free(&a.grid);
}

static void what_is_not_local_asks_for_the_whole_grid(void **state) {
  attempt a;
  make_plain_grid(&a.grid);
  for (size_t n = 0; n < a.grid.total; n++)
    a.grid.values[0][n] = n > 2 * a.grid.count[0] ? 0.5 : 0;
  assert_all_fail(&a, MFA_NEEDS_WHOLE, "plateau");
  a.grid.options.method = MFA_FIT_LEAST_SQUARES;
  assert_all_fail(&a, MFA_NEEDS_WHOLE, "faithful");
  spread_grid_free(&a.grid);
}

static void misuse(const mfa_extract_options *given, void *data) {
  mfa_model *model;
  assert_ok(fit_spread_grid(data, &((spread_grid *)data)->options, &given->team, &model, NULL));
  mfa_field *f = take_field(model);
  mfa_graph *graph;
  assert_int_equal(mfa_ridge_valley(f, NULL, &graph, NULL), MFA_INVALID);
  mfa_extract_options options = *given;
  options.method = MFA_TRACING;
  assert_int_equal(mfa_ridge_valley(f, &options, &graph, NULL), MFA_NEEDS_WHOLE);
  const mfa_sample_buffers buffers = mfa_sample_buffers_defaults();
  assert_int_equal(mfa_field_sample(f, 1, &buffers, NULL, NULL), MFA_NEEDS_WHOLE);
  const mfa_lines lines = mfa_lines_defaults();
  assert_int_equal(mfa_measure(MFA_CONTOUR, f, NULL, &lines, &(mfa_metrics){0}, NULL),
                   MFA_NEEDS_WHOLE);
  mfa_complex *morse;
  assert_int_equal(mfa_morse_smale(f, given, &morse, NULL), MFA_NEEDS_WHOLE);
  mfa_field_free(f);
}

static void a_portion_is_never_taken_for_a_whole_model(void **state) {
  spread_grid g;
  make_plain_grid(&g);
  run_as_team(g.ranks, misuse, &g);
  spread_grid_free(&g);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(one_rank_that_cancels_stops_all_at_any_stage),
      cmocka_unit_test(extents_that_do_not_cover_the_grid_are_refused),
      cmocka_unit_test(what_is_not_local_asks_for_the_whole_grid),
      cmocka_unit_test(a_portion_is_never_taken_for_a_whole_model)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
