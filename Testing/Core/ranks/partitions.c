/* Sessions on several ranks give what one process does, however the input is cut.
 *   partitions SEEDS [FIRST] */
#include "scene.h"

enum { MOST = 8 };
static uint64_t seeds, first_seed;

typedef struct trial {
  scene pieces[MOST];
  mfa_input_kind kind;
  mfa_request request;
  mfa_result *results[MOST];
  mfa_error errors[MOST];
} trial;

static void work(const mfa_communicator *ranks, void *data) {
  trial *t = data;
  const scene *own = &t->pieces[ranks->rank];
  mfa_request request = t->request;
  request.communicator = ranks;
  mfa_session *session = mfa_session_create();
  mfa_session_set_input(session, 0, t->kind, own->blocks, own->count);
  (void)mfa_session_run(session, &request, &t->results[ranks->rank], &t->errors[ranks->rank]);
  mfa_session_free(session);
}

static void end_trial(trial *t) {
  for (size_t k = 0; k < MOST; k++) {
    scene_free(&t->pieces[k]);
    mfa_result_free(t->results[k]);
  }
}

static int below(uint64_t *state, int end) { return (int)(random_unit(state) * end); }

/* Cuts a box in two at random, again and again. */
static void cut(uint64_t *state, box whole, int count, box *boxes) {
  if (count == 1) {
    *boxes = whole;
    return;
  }
  int axis = 0;
  for (int a = 1; a < 3; a++)
    axis = whole.high[a] - whole.low[a] > whole.high[axis] - whole.low[axis] ? a : axis;
  const int first = 1 + below(state, count - 1);
  box low = whole;
  low.high[axis] = whole.low[axis] +=
      (int)((whole.high[axis] - whole.low[axis]) * (0.3 + 0.4 * random_unit(state)));
  cut(state, low, first, boxes);
  cut(state, whole, count - first, boxes + first);
}

static box with_ghosts(box b, const box *whole, int layers) {
  for (int a = 0; a < 3; a++) {
    b.low[a] -= b.ghosts[a][0] = b.low[a] > whole->low[a] ? layers : 0;
    b.high[a] += b.ghosts[a][1] = b.high[a] < whole->high[a] ? layers : 0;
  }
  return b;
}

/* Masks the samples of the whole that none of the boxes has. */
static void mask_gap(mfa_dataset *whole, const box *boxes, int count, bool on_cells,
                     uint8_t *mask) {
  const size_t width = whole->count[0] - on_cells, height = whole->count[1] - on_cells;
  for (size_t k = 0; k < width * height; k++) {
    const int i = (int)(k % width), j = (int)(k / width);
    mask[k] = 1;
    for (const box *b = boxes; b < boxes + count; b++)
      mask[k] &=
          i < b->low[0] || i + on_cells > b->high[0] || j < b->low[1] || j + on_cells > b->high[1];
  }
  whole->mask[on_cells] = mask;
}

static void compare(const trial *t, int ranks, const mfa_result *wanted, bool has_gap) {
  const bool are_curves = mfa_find_array(mfa_result_part(wanted, 0, 0), MFA_ON_CELLS, "Length");
  const mfa_association on = are_curves ? MFA_ON_CELLS : MFA_ON_POINTS;
  const bool are_points = t->request.product == MFA_MAKE_CRITICAL_POINTS;
  const char *name = are_curves ? "Length" : has_gap ? "f" : "g"; /* g is NaN beside a gap */
  double sum = 0;
  for (int k = 0; k < ranks; k++) {
    if (!t->results[k])
      fail_msg("%s", t->errors[k].message);
    if (!are_points)
      assert_int_equal(total_of(t->results[k], "NumberOfComponents"),
                       total_of(wanted, "NumberOfComponents"));
    if (are_curves)
      assert_int_equal(total_of(t->results[k], "NumberOfLoops"), total_of(wanted, "NumberOfLoops"));
    sum += sum_of(t->results[k], on, name);
    const mfa_array *ids = array_of(mfa_result_part(t->results[k], 0, 0), MFA_ON_POINTS, "id");
    assert_true(ids->count == 0 || has_gap || ((const int64_t *)ids->data)[0] == 5000000000);
  }
  if (are_curves || are_points) /* ranks repeat the points at which their surfaces meet */
    assert_near(sum, sum_of(wanted, on, name), 1e-9 * fabs(sum));
}

static void check(uint64_t seed) {
  static const unsigned kinds[] = {0,       ON_CELLS,          HOLED, CURVED, CURVED | ON_CELLS,
                                   AS_MESH, AS_MESH | ON_CELLS};
  static trial t;
  static uint8_t mask[200 * 200];
  uint64_t state = seed;
  const bool is_volume = seed % 5 == 4, has_gap = !is_volume && seed % 3 == 2;
  const unsigned traits = kinds[below(&state, is_volume || has_gap ? 2 : (int)COUNT(kinds))];
  const int ranks = 2 + below(&state, 4), side = is_volume ? 24
                                                 : traits >= AS_MESH + ON_CELLS || traits == AS_MESH
                                                     ? 40
                                                     : 70;
  const box whole = {
      .high = {side + below(&state, side), side + below(&state, side), is_volume ? side : 0},
      .traits = traits};
  box boxes[MOST];
  cut(&state, whole, ranks, boxes);
  const int layers = has_gap ? 0 : below(&state, 3);
  t = (trial){.kind = MFA_INPUT_SINGLE};
  if (has_gap)
    boxes[0].high[boxes[0].high[0] < whole.high[0] ? 0 : 1] -= 5;
  for (int k = 0; k < ranks; k++)
    scene_add(&t.pieces[(k + 1) % ranks], with_ghosts(boxes[k], &whole, layers));
  scene one = {0};
  scene_add(&one, whole);
  if (has_gap)
    mask_gap(one.blocks, boxes, ranks, traits & ON_CELLS, mask);
  t.request =
      request_for(is_volume ? below(&state, 2) * MFA_MAKE_CRITICAL_POINTS : below(&state, 4));
  t.request.compute_persistence = false;
  t.request.smoothing = below(&state, 4) == 0 && !is_volume;
  t.request.steps_per_span = is_volume;
  mfa_result *wanted = compute(&one, &t.request);
  run_on_ranks(ranks, work, &t);
  compare(&t, ranks, wanted, has_gap);
  mfa_result_free(wanted);
  scene_free(&one);
  end_trial(&t);
}

static void pieces_with_wrong_ghosts_or_a_gap_give_what_the_whole_does(void **state) {
  for (uint64_t seed = first_seed; seed < first_seed + seeds; seed++) {
    if (getenv("MFA_VERBOSE"))
      print_message("seed %lu\n", (unsigned long)seed);
    check(seed);
  }
}

/* With `as_model`, the first rank has the whole model, and the ranks share its tiles. */
static size_t count_calls(mfa_product product, bool as_model, int side, int ranks) {
  static trial t;
  t = (trial){.kind = MFA_INPUT_SINGLE, .request = request_for(product)};
  mfa_dataset *data = scene_add(&t.pieces[0], (box){.high = {side, side}});
  const mfa_request fit = request_for(MFA_MAKE_MODEL);
  mfa_result *model = as_model ? compute(&t.pieces[0], &fit) : NULL;
  if (as_model)
    *data = *mfa_result_part(model, 0, 0);
  const size_t calls = run_on_ranks(ranks, work, &t);
  assert_non_null(t.results[ranks - 1]);
  assert_true(mfa_result_part(t.results[ranks - 1], 0, 0)->lines.count > 0);
  print_message("%s of a %s of %d^2 on %d ranks: %zu calls\n", product ? "ridges" : "contours",
                as_model ? "model" : "grid", side, ranks, calls);
  mfa_result_free(model);
  end_trial(&t);
  return calls;
}

static void the_collective_calls_grow_with_neither_the_ranks_nor_the_tiles(void **state) {
  for (int k = 0; k < 4; k++) {
    const mfa_product product = k % 2 ? MFA_MAKE_RIDGE_VALLEY : MFA_MAKE_CONTOUR;
    const size_t calls = count_calls(product, k / 2, 96, 2);
    assert_int_equal(count_calls(product, k / 2, 192, 2), calls);
    assert_int_equal(count_calls(product, k / 2, 192, MOST), calls);
  }
}

int main(int argc, char **argv) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(pieces_with_wrong_ghosts_or_a_gap_give_what_the_whole_does),
      cmocka_unit_test(the_collective_calls_grow_with_neither_the_ranks_nor_the_tiles)};
  seeds = argc > 1 ? strtoull(argv[1], NULL, 10) : 1;
  first_seed = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
  return cmocka_run_group_tests(tests, NULL, NULL);
}
