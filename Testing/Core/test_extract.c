/* The three features on ordinary fields, by both methods. */
#include "support.h"

#include <pthread.h>

/* The counts published by Ma et al. */
static const struct paper_case {
  mfa_synthetic model;
  mfa_feature feature;
  double level;
  size_t components, loops, junctions;
} PAPER[] = {{MFA_SINC, MFA_CONTOUR, 0.33, 60, 40, 0},
             {MFA_SINC, MFA_CONTOUR, 0.79, 32, 28, 0},
             {MFA_SCHWEFEL, MFA_CONTOUR, 100, 39, 32, 0},
             {MFA_SCHWEFEL, MFA_CONTOUR, 500, 22, 21, 0},
             {MFA_GAUSSIAN_PAIR, MFA_JACOBI_SET, 0, 2, 0, 0},
             {MFA_GAUSSIAN_MIXTURE, MFA_RIDGE_VALLEY, 0, 1, 2, 5}};

static curves extract_paper(const struct paper_case *c, const mfa_extract_options *options) {
  mfa_model *model;
  mfa_field *g;
  assert_ok(mfa_fit_synthetic(c->model, &model, NULL));
  assert_ok(mfa_field_create(mfa_model_net(model, mfa_model_field_count(model) - 1), &g, NULL));
  mfa_field *f = take_field(model);
  const curves result = extract(c->feature, f, g, c->level, options);
  mfa_field_free(f);
  mfa_field_free(g);
  return result;
}

static void expect_paper_counts(const mfa_extract_options *options) {
  for (size_t k = 0; k < COUNT(PAPER); k++) {
    curves c = extract_paper(&PAPER[k], options);
    assert_counts(&c, PAPER[k].components, PAPER[k].loops, PAPER[k].junctions);
    assert_true(c.summary.max_error <= 1e-10);
    assert_string_equal(c.warning, "");
    for (size_t cell = 0; cell < c.summary.arc_count; cell++)
      assert_int_equal(c.data.certified[cell], options->method == MFA_CERTIFIED);
    curves_free(&c);
  }
}

static void each_instruction_set_gives_the_papers_counts_at_any_step(void **state) {
  mfa_extract_options options = mfa_extract_defaults();
  for (options.isa = MFA_ISA_PORTABLE; options.isa <= MFA_ISA_AVX512; options.isa++)
    for (options.steps_per_span = 1; mfa_isa_available(options.isa) && options.steps_per_span < 30;
         options.steps_per_span *= 27)
      expect_paper_counts(&options);
}

static void tracing_gives_the_papers_counts_at_eight_steps(void **state) {
  mfa_extract_options options = mfa_extract_defaults();
  options.method = MFA_TRACING;
  options.steps_per_span = 8;
  expect_paper_counts(&options);
}

static void the_output_is_bit_identical_for_any_number_of_threads(void **state) {
  for (size_t k = 1; k < 2 * COUNT(PAPER); k += 3) {
    mfa_extract_options options = mfa_extract_defaults();
    options.method = (mfa_method)(k / COUNT(PAPER));
    const struct paper_case *which = &PAPER[(k + 1) % COUNT(PAPER)];
    curves serial = extract_paper(which, &options);
    for (int count = 2; count <= 8; count *= 4) {
      options.runtime = threads(&count);
      curves parallel = extract_paper(which, &options);
      assert_int_equal(parallel.bytes, serial.bytes);
      assert_memory_equal(parallel.data.points, serial.data.points, serial.bytes);
      assert_true(parallel.summary.mean_error == serial.summary.mean_error);
      curves_free(&parallel);
    }
    curves_free(&serial);
  }
}

FORMULA(hill, -x *x - y * y)

static void a_contour_is_one_closed_polyline_with_the_higher_values_on_its_left(void **state) {
  const spline s = spline_of(hill, 2, 20);
  curves c = extract_spline(MFA_CONTOUR, &s, NULL, -0.49);
  assert_int_equal(c.summary.arc_count, 1);
  assert_int_equal(c.data.connectivity[0], c.data.connectivity[c.summary.connectivity_count - 1]);
  double area = 0;
  for (size_t k = 1; k < c.summary.connectivity_count; k++) {
    const double *a = c.data.points + 3 * c.data.connectivity[k - 1],
                 *b = c.data.points + 3 * c.data.connectivity[k];
    area += (a[0] * b[1] - a[1] * b[0]) / 2;
    assert_near(hypot(a[0], a[1]), 0.7, 1e-13);
  }
  assert_near(area, 0.49 * acos(-1), 1e-4);
  assert_near(c.data.lengths[0], 1.4 * acos(-1), 1e-4);
  curves_free(&c);
}

static void levels_share_one_call_and_those_out_of_range_give_nothing(void **state) {
  const spline s = spline_of(hill, 3, 20);
  mfa_field *field = spline_field(&s);
  mfa_graph *graph;
  assert_ok(
      mfa_contour(field, (double[]){-0.1, 7, -0.5, -0.1, -1e308, -1.5}, 6, NULL, &graph, NULL));
  curves c = curves_take(graph);
  assert_counts(&c, 6, 2, 0);
  assert_int_equal(count_type(&c, MFA_NODE_END), 8);
  for (size_t arc = 0; arc < c.summary.arc_count; arc++) {
    const double *p = c.data.points + 3 * c.data.connectivity[c.data.offsets[arc] + 1];
    assert_near(hill(p[0], p[1]), c.data.levels[arc], 1e-13);
  }
  curves_free(&c);
  mfa_field_free(field);
}

/* Along g's contours, which are horizontal, f is extreme on the parabola y = 3 x^2 - 0.3. */
FORMULA(fold, x *x *x - (y + 0.3) * x + 0.2 * y)
FORMULA(height, y)

static void a_jacobi_sets_class_and_alignment_change_where_the_formula_says(void **state) {
  const spline f = spline_of(fold, 4, 3), g = spline_of(height, 2, 5);
  curves c = extract_spline(MFA_JACOBI_SET, &f, &g, 0);
  assert_counts(&c, 1, 0, 0);
  assert_int_equal(c.summary.arc_count, 3);
  double distance;
  assert_int_equal(c.data.node_types[nearest_point(&c, 0, -0.3, &distance)], MFA_NODE_CLASS_CHANGE);
  assert_near(distance, 0, 1e-9);
  assert_int_equal(c.data.node_types[nearest_point(&c, 0.2, -0.18, &distance)], MFA_NODE_SADDLE);
  assert_near(distance, 0, 1e-12);
  for (size_t arc = 0; arc < 3; arc++) {
    const double x =
        c.data.points[3 * c.data.connectivity[(c.data.offsets[arc] + c.data.offsets[arc + 1]) / 2]];
    assert_int_equal(c.data.classes[arc], x < 0);
    assert_int_equal(c.data.alignments[arc], x < 0.2 ? 1 : -1);
  }
  curves_free(&c);
}

/* On the x axis f_yy = x - 0.3, and the second derivative of |grad f|^2 is 2 f_yy^2 + 6 along y. */
FORMULA(turning_valley, 3 * x + (x - 0.3) * y * y / 2)

static void a_ridge_turns_into_a_valley_where_the_formula_says(void **state) {
  const spline f = spline_of(turning_valley, 3, 3);
  mfa_field *field = spline_field(&f);
  mfa_extract_options options = mfa_extract_defaults();
  for (options.steps_per_span = 1; options.steps_per_span < 40; options.steps_per_span *= 32) {
    curves c = extract(MFA_RIDGE_VALLEY, field, NULL, 0, &options);
    double distance;
    assert_int_equal(c.data.node_types[nearest_point(&c, 0.3, 0, &distance)],
                     MFA_NODE_CLASS_CHANGE);
    assert_near(distance, 0, 1e-9);
    assert_int_equal(c.summary.arc_count, 2);
    for (size_t arc = 0; arc < 2; arc++) {
      const bool ridge = c.data.lengths[arc] > 1;
      assert_int_equal(c.data.classes[arc], ridge ? MFA_RIDGE : MFA_VALLEY);
      assert_near(c.data.strengths[arc], ridge ? 0.65 : 0.35, 1e-6);
    }
    curves_free(&c);
  }
  mfa_field_free(field);
}

static void selection_keeps_whole_features_and_counts_what_is_left(void **state) {
  const struct paper_case *mixture = &PAPER[COUNT(PAPER) - 1];
  mfa_extract_options options = mfa_extract_defaults();
  options.classes = 1 << MFA_RIDGE;
  curves ridges = extract_paper(mixture, &options);
  double length[64] = {0}, longest = 0, strongest = 0;
  for (size_t arc = 0; arc < ridges.summary.arc_count; arc++) {
    assert_int_equal(ridges.data.classes[arc], MFA_RIDGE);
    longest = fmax(longest, length[ridges.data.component_ids[arc]] += ridges.data.lengths[arc]);
    strongest = fmax(strongest, ridges.data.strengths[arc]);
  }
  assert_true(ridges.summary.components > 1);

  options.min_length = 0.999 * longest / hypot(2, 3.1);
  curves crest = extract_paper(mixture, &options);
  assert_int_equal(crest.summary.components, 1);
  assert_true(crest.summary.arc_count > 1);
  assert_near(total_length(&crest), longest, 1e-12);
  assert_counts(&crest, 1, crest.summary.loops, crest.summary.junctions);

  options.min_length = 0;
  options.min_strength = 1;
  curves strong = extract_paper(mixture, &options);
  assert_counts(&strong, 1, 0, 0);
  assert_near(strong.data.strengths[0], strongest, 0);
  curves_free(&ridges);
  curves_free(&crest);
  curves_free(&strong);
}

/* Ranks as threads. */
enum { RANKS = 3 };
typedef struct rank {
  mfa_extract_options options;
  pthread_barrier_t *barrier;
  const void **board;
  curves result;
} rank;

static bool broadcast(void *user, void *data, size_t bytes, int root) {
  const rank *r = user;
  if (root == r->options.team.rank)
    *r->board = data;
  pthread_barrier_wait(r->barrier);
  if (root != r->options.team.rank)
    memcpy(data, *r->board, bytes);
  pthread_barrier_wait(r->barrier);
  return true;
}

static void *run_rank(void *data) {
  rank *r = data;
  r->result = extract_paper(&PAPER[2], &r->options);
  return NULL;
}

static void a_team_shares_out_the_arcs_of_the_serial_graph(void **state) {
  pthread_barrier_t barrier;
  pthread_barrier_init(&barrier, NULL, RANKS);
  const void *board = NULL;
  rank ranks[RANKS];
  pthread_t thread[RANKS];
  for (int k = 0; k < RANKS; k++) {
    ranks[k] = (rank){.options = mfa_extract_defaults(), .barrier = &barrier, .board = &board};
    ranks[k].options.team = (mfa_team){k, RANKS, broadcast, &ranks[k]};
    pthread_create(&thread[k], NULL, run_rank, &ranks[k]);
  }
  curves serial = extract_paper(&PAPER[2], NULL);
  size_t arcs = 0;
  for (int k = 0; k < RANKS; k++) {
    pthread_join(thread[k], NULL);
    curves *share = &ranks[k].result;
    assert_true(share->summary.arc_count > 0);
    assert_int_equal(share->summary.loops, serial.summary.loops);
    assert_memory_equal(share->data.lengths, serial.data.lengths + arcs,
                        share->summary.arc_count * sizeof(double));
    assert_memory_equal(share->data.component_ids, serial.data.component_ids + arcs,
                        share->summary.arc_count * sizeof(int32_t));
    arcs += share->summary.arc_count;
    curves_free(share);
  }
  assert_int_equal(arcs, serial.summary.arc_count);
  curves_free(&serial);
  pthread_barrier_destroy(&barrier);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_instruction_set_gives_the_papers_counts_at_any_step),
      cmocka_unit_test(tracing_gives_the_papers_counts_at_eight_steps),
      cmocka_unit_test(the_output_is_bit_identical_for_any_number_of_threads),
      cmocka_unit_test(a_contour_is_one_closed_polyline_with_the_higher_values_on_its_left),
      cmocka_unit_test(levels_share_one_call_and_those_out_of_range_give_nothing),
      cmocka_unit_test(a_jacobi_sets_class_and_alignment_change_where_the_formula_says),
      cmocka_unit_test(a_ridge_turns_into_a_valley_where_the_formula_says),
      cmocka_unit_test(selection_keeps_whole_features_and_counts_what_is_left),
      cmocka_unit_test(a_team_shares_out_the_arcs_of_the_serial_graph)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
