/* Selection, threads and teams. */
#include "paper.h"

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

static void draining_writes_the_same_and_only_once(void **state) {
  mfa_model *model;
  assert_ok(mfa_fit_synthetic(MFA_SCHWEFEL, &model, NULL));
  mfa_field *f = take_field(model);
  curves written = extract(MFA_RIDGE_VALLEY, f, NULL, 0, NULL);
  mfa_graph *graph;
  assert_ok(mfa_ridge_valley(f, NULL, &graph, NULL));
  mfa_graph_buffers buffers = mfa_graph_buffers_defaults();
  buffers.points = calloc(written.summary.point_count, 3 * sizeof(double));
  const mfa_runtime runtime = threads(&(int){3});
  assert_ok(mfa_graph_drain(graph, &buffers, &runtime, NULL));
  assert_memory_equal(buffers.points, written.data.points,
                      written.summary.point_count * 3 * sizeof(double));
  assert_int_equal(mfa_graph_write(graph, &buffers, NULL, NULL), MFA_INVALID);
  free(buffers.points);
  mfa_graph_free(graph);
  curves_free(&written);
  mfa_field_free(f);
}

static void extract_share(const mfa_extract_options *options, void *shares) {
  ((curves *)shares)[options->team.rank] = extract_paper(&PAPER[2], options);
}

static void a_team_shares_out_the_arcs_of_the_serial_graph(void **state) {
  enum { RANKS = 3 };
  curves shares[RANKS];
  run_as_team(RANKS, extract_share, shares);
  curves serial = extract_paper(&PAPER[2], NULL);
  size_t arcs = 0;
  for (int k = 0; k < RANKS; k++) {
    curves *share = &shares[k];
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
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_output_is_bit_identical_for_any_number_of_threads),
      cmocka_unit_test(selection_keeps_whole_features_and_counts_what_is_left),
      cmocka_unit_test(draining_writes_the_same_and_only_once),
      cmocka_unit_test(a_team_shares_out_the_arcs_of_the_serial_graph)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
