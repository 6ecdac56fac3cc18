/* Sessions: what a C program gets for a grid or for blocks, and what is kept between calls. */
#include "scene.h"

static const box WHOLE = {.high = {40, 30}};

static mfa_status status_of(const scene *s, const mfa_request *request, mfa_error *error) {
  mfa_result *result;
  const mfa_status status = mfa_compute(s->blocks, s->count, request, &result, error);
  assert_true((status == MFA_OK) == (result != NULL));
  mfa_result_free(result);
  return status;
}

static void a_circle_comes_from_any_type_any_order_and_either_direction(void **state) {
  enum { WIDTH = 23, HEIGHT = 19 };
  int16_t by_columns[WIDTH][HEIGHT];
  double y[HEIGHT];
  for (int k = 0; k < WIDTH * HEIGHT; k++) {
    const int i = k / HEIGHT, j = k % HEIGHT;
    y[j] = 9 - j;
    by_columns[i][j] = (int16_t)((i - 10) * (i - 10) + (9 - j) * (9 - j));
  }
  mfa_dataset data = mfa_dataset_defaults();
  data.count[0] = WIDTH, data.count[1] = HEIGHT;
  data.origin[0] = -10;
  data.coordinates[1] = y;
  data.arrays = &(mfa_array){.name = "r2",
                             .type = MFA_INT16,
                             .data = by_columns,
                             .stride = {sizeof *by_columns, sizeof **by_columns}};
  data.array_count = 1;
  mfa_request request = mfa_request_defaults(MFA_MAKE_CONTOUR);
  request.isovalues = &(double){30.25}, request.isovalue_count = 1;
  for (request.fit = MFA_FIT_LEAST_SQUARES; request.fit <= MFA_FIT_AUTOMATIC; request.fit++) {
    mfa_result *result;
    assert_ok(mfa_compute(&data, 1, &request, &result, NULL));
    const mfa_dataset *circle = mfa_result_part(result, 0, 0);
    assert_int_equal(total_of(result, "NumberOfLoops"), 1);
    assert_true(circle->points.count > 12 && !mfa_result_part(result, 0, 1));
    for (const double *p = circle->points.data, *end = p + 3 * circle->points.count; p < end;
         p += 3)
      assert_near(hypot(p[0], p[1]), 5.5, 1e-6);
    assert_int_equal(mfa_find_array(circle, MFA_ON_WHOLE, "MFAInterpolating") != NULL,
                     request.fit >= MFA_FIT_INTERPOLATING);
    mfa_result_free(result);
  }
  double range[2] = {INFINITY, -INFINITY};
  assert_ok(mfa_widen_range(&data, NULL, range, NULL));
  assert_true(range[0] == 0 && range[1] == 12 * 12 + 9 * 9);
}

static void each_tick_keeps_the_class_that_it_names(void **state) {
  scene s = {0};
  scene_add(&s, WHOLE);
  for (int32_t wanted = MFA_RIDGE; wanted <= MFA_PSEUDO_VALLEY; wanted++) {
    mfa_request request = request_for(MFA_MAKE_RIDGE_VALLEY);
    request.ridges = wanted == MFA_RIDGE, request.valleys = wanted == MFA_VALLEY;
    request.pseudo_ridges = wanted == MFA_PSEUDO_RIDGE,
    request.pseudo_valleys = wanted == MFA_PSEUDO_VALLEY;
    mfa_result *result = compute(&s, &request);
    const mfa_array *classes =
        array_of(mfa_result_part(result, 0, 0), MFA_ON_CELLS, "RidgeValleyClass");
    assert_true(classes->count > 0);
    for (size_t k = 0; k < classes->count; k++)
      assert_int_equal(((const int32_t *)classes->data)[k], wanted);
    mfa_result_free(result);
  }
  scene_free(&s);
}

static void spans_choose_least_squares_and_are_an_error_with_another_fit(void **state) {
  scene s = {0};
  scene_add(&s, WHOLE);
  mfa_request request = request_for(MFA_MAKE_MODEL);
  request.spans[0] = 7, request.spans[1] = 5;
  mfa_result *result = compute(&s, &request);
  const mfa_dataset *net = mfa_result_part(result, 0, 0);
  assert_true(net->count[0] == 7 + 4 && net->count[1] == 5 + 4 && mfa_model_suits_image(net));
  mfa_error error;
  for (request.fit = MFA_FIT_FAITHFUL; request.fit <= MFA_FIT_INTERPOLATING; request.fit++) {
    assert_int_equal(status_of(&s, &request, &error), MFA_INVALID);
    assert_mentions(error.message, "for least squares");
  }
  mfa_result_free(result);
  scene_free(&s);
}

static void a_model_that_was_made_is_the_next_input(void **state) {
  scene s = {0};
  scene_add(&s, (box){.high = {40, 30}, .traits = HOLED | CURVED});
  mfa_request fit = request_for(MFA_MAKE_MODEL), ridges = request_for(MFA_MAKE_RIDGE_VALLEY);
  mfa_result *model = compute(&s, &fit), *direct = compute(&s, &ridges), *indirect;
  scene_free(&s);
  assert_ok(mfa_compute(mfa_result_part(model, 0, 0), 1, &ridges, &indirect, NULL));
  assert_int_equal(total_of(indirect, "NumberOfLoops"), total_of(direct, "NumberOfLoops"));
  assert_near(sum_of(indirect, MFA_ON_CELLS, "Length"), sum_of(direct, MFA_ON_CELLS, "Length"),
              1e-9);
  const mfa_dataset *part = mfa_result_part(direct, 0, 0);
  double *points = (double *)part->points.data;
  const double first = points[0];
  assert_true(mfa_part_release(part, points) && !mfa_part_release(part, points));
  mfa_result_free(model), mfa_result_free(direct), mfa_result_free(indirect);
  assert_true(points[0] == first);
  mfa_free(points);
}

/* Fitting and extracting report their progress from 0 on, and writing only the last part of it. */
static bool note_earliest(void *user, double fraction) {
  *(double *)user = fmin(*(double *)user, fraction);
  return true;
}

static void a_new_threshold_only_selects_and_gives_what_a_new_session_does(void **state) {
  scene s = {0};
  double *f = (double *)scene_add(&s, WHOLE)->arrays[0].data, earliest;
  f[100] = f[101] = f[141] = f[142] = -9999;
  const mfa_product products[] = {MFA_MAKE_RIDGE_VALLEY, MFA_MAKE_JACOBI_SET,
                                  MFA_MAKE_CRITICAL_POINTS, MFA_MAKE_MORSE_SMALE};
  for (size_t n = 0; n < COUNT(products); n++) {
    mfa_session *session = mfa_session_create();
    mfa_session_set_input(session, 0, MFA_INPUT_SINGLE, s.blocks, 1);
    for (int step = 0; step < 5; step++) {
      mfa_request request = request_for(products[n]);
      request.minimum_strength = request.minimum_persistence = step % 2 * 0.2;
      request.minimum_length = step == 2 ? 0.1 : 0;
      request.valleys = step != 3;
      request.smoothing = step == 4;
      mfa_result *fresh = compute(&s, &request), *kept;
      earliest = 1;
      request.runtime = (mfa_runtime){NULL, note_earliest, &earliest};
      assert_ok(mfa_session_run(session, &request, &kept, NULL));
      assert_same_part(mfa_result_part(kept, 0, 0), mfa_result_part(fresh, 0, 0));
      const bool is_repeated = step > 0 && step < 4;
      const mfa_message *fill = message_with(kept, MFA_CODE_FILL_VALUE);
      assert_true(fill && fill->numbers[0] == -9999 && fill->is_repeated == is_repeated);
      assert_string_equal(fill->field, "f");
      if (products[n] != MFA_MAKE_MORSE_SMALE) /* which reports all of its writing */
        assert_int_equal(earliest > 0.6, is_repeated);
      mfa_result_free(fresh), mfa_result_free(kept);
    }
    mfa_session_free(session);
  }
  scene_free(&s);
}

static void blocks_give_the_curves_of_the_whole_grid(void **state) {
  const unsigned kinds[] = {0, HOLED, ON_CELLS, CURVED, CURVED | ON_CELLS | HOLED, AS_MESH};
  for (size_t n = 0; n < COUNT(kinds); n++) {
    scene whole = {0}, parts = {0};
    scene_add(&whole, (box){.high = {40, 30}, .traits = kinds[n]});
    scene_add(&parts, (box){.high = {19, 30}, .traits = kinds[n], .ghosts = {{0, 2}}});
    scene_add(&parts,
              (box){{17, 0}, {40, 12}, .traits = kinds[n] | (kinds[n] & CURVED ? TURNED : 0)});
    scene_add(&parts, (box){{17, 12}, {40, 30}, .traits = kinds[n]});
    for (mfa_product product = MFA_MAKE_CONTOUR; product <= MFA_MAKE_RIDGE_VALLEY; product++) {
      mfa_request request = request_for(product);
      mfa_result *one = compute(&whole, &request), *joined = compute(&parts, &request);
      assert_int_equal(total_of(joined, "NumberOfLoops"), total_of(one, "NumberOfLoops"));
      assert_near(sum_of(joined, MFA_ON_CELLS, "Length"), sum_of(one, MFA_ON_CELLS, "Length"),
                  1e-9);
      if (!(kinds[n] & (HOLED | AS_MESH))) /* joining drops hidden values, and renumbers a mesh */
        assert_same_part(mfa_result_part(joined, 0, 0), mfa_result_part(one, 0, 0));
      assert_true(!mfa_result_part(joined, 0, 1));
      request.join_blocks = false;
      mfa_result *apart = compute(&parts, &request);
      assert_int_equal(mfa_result_part(apart, 0, 2)->id, 2);
      assert_true(total_of(apart, "NumberOfComponents") > total_of(joined, "NumberOfComponents"));
      mfa_result_free(one), mfa_result_free(joined), mfa_result_free(apart);
    }
    scene_free(&whole), scene_free(&parts);
  }
}

static void expect_refusal(const mfa_dataset *data, const char *words) {
  const mfa_request request = request_for(MFA_MAKE_CONTOUR);
  mfa_result *result;
  mfa_error error;
  assert_int_equal(mfa_compute(data, 1, &request, &result, &error), MFA_INVALID);
  assert_mentions(error.message, words);
}

static void a_description_that_contradicts_itself_is_refused_with_the_reason(void **state) {
  scene s = {0};
  mfa_dataset *data = scene_add(&s, (box){.high = {9, 9}, .traits = AS_MESH});
  mfa_array *f = s.arrays[0];
  expect_refusal(NULL, "null");
  expect_refusal(&(mfa_dataset){0}, "defaults");
  f->count = 7;
  expect_refusal(data, "one value for each sample");
  f->stride[1] = 8;
  expect_refusal(data, "strides");
  f->type = (mfa_number_type)77; // NOLINT(*EnumCastOutOfRange): bad input
  expect_refusal(data, "unknown type");
  f->name = NULL;
  expect_refusal(data, "no name");
  data->cell_count--;
  expect_refusal(data, "cell that is out of range");
  data->points.count--;
  expect_refusal(data, "point id out of range");
  data->count[0] = 10, data->count[1] = 10;
  expect_refusal(data, "do not fit its dimensions");
  data->count[2] = SIZE_MAX / 3;
  expect_refusal(data, "more points than");
  scene_free(&s);
}

static void a_faulty_block_fails_the_call_or_only_itself(void **state) {
  scene s = {0};
  scene_add(&s, WHOLE);
  scene_add(&s, (box){.low = {50}, .high = {58, 8, 8}})->name = "the box";
  mfa_request request = request_for(MFA_MAKE_RIDGE_VALLEY);
  mfa_error error;
  assert_int_equal(status_of(&s, &request, &error), MFA_UNSUPPORTED);
  assert_int_equal(error.code, MFA_CODE_NEEDS_SURFACE);
  request.keep_going = true;
  mfa_result *result = compute(&s, &request);
  assert_mentions(message_with(result, MFA_CODE_NEEDS_SURFACE)->text, "the box: the input is a 3D");
  assert_true(total_of(result, "NumberOfComponents") > 0 && !mfa_result_part(result, 0, 1));
  request.product = (mfa_product)99; // NOLINT(*EnumCastOutOfRange): bad input
  assert_int_equal(status_of(&s, &request, NULL), MFA_INVALID);
  mfa_result_free(result);
  scene_free(&s);
}

/* Its structs end earlier, and its lists of them are packed more tightly. */
static void a_caller_of_an_earlier_release_gets_the_defaults_for_later_members(void **state) {
  scene s = {0};
  mfa_dataset *data = scene_add(&s, WHOLE);
  mfa_request request = request_for(MFA_MAKE_JACOBI_SET);
  mfa_result *wanted = compute(&s, &request);
  enum { SHORT = offsetof(mfa_array, count) };
  for (size_t k = 0; k < data->array_count; k++)
    memmove((char *)s.arrays[0] + k * SHORT, &s.arrays[0][k], SHORT);
  data->array_size = SHORT;
  data->size = offsetof(mfa_dataset, mask), data->fault = "not read";
  request.size = offsetof(mfa_request, fit), request.smoothing = -1;
  mfa_result *found = compute(&s, &request);
  assert_same_part(mfa_result_part(found, 0, 0), mfa_result_part(wanted, 0, 0));
  mfa_result_free(wanted), mfa_result_free(found);
  scene_free(&s);
}

/* As oneTBB does when the group of its tasks is cancelled. */
static void skip_last_task(void *user, size_t count, mfa_task task, void *data) {
  for (size_t k = 0; k + 1 < count; k++)
    task(data, k);
}

static void a_host_that_skips_a_task_gets_no_result(void **state) {
  scene s = {0};
  scene_add(&s, WHOLE);
  mfa_request request = request_for(MFA_MAKE_RIDGE_VALLEY);
  request.runtime.parallel_for = skip_last_task;
  assert_int_equal(status_of(&s, &request, NULL), MFA_CANCELLED);
  scene_free(&s);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_circle_comes_from_any_type_any_order_and_either_direction),
      cmocka_unit_test(each_tick_keeps_the_class_that_it_names),
      cmocka_unit_test(spans_choose_least_squares_and_are_an_error_with_another_fit),
      cmocka_unit_test(a_model_that_was_made_is_the_next_input),
      cmocka_unit_test(a_new_threshold_only_selects_and_gives_what_a_new_session_does),
      cmocka_unit_test(blocks_give_the_curves_of_the_whole_grid),
      cmocka_unit_test(a_description_that_contradicts_itself_is_refused_with_the_reason),
      cmocka_unit_test(a_host_that_skips_a_task_gets_no_result),
      cmocka_unit_test(a_faulty_block_fails_the_call_or_only_itself),
      cmocka_unit_test(a_caller_of_an_earlier_release_gets_the_defaults_for_later_members)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
