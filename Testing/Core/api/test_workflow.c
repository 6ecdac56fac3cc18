/* What a C program gets for a slice, a time series and an export. */
#include "scene.h"

enum { SIDE = 24, STEPS = 5 };

static mfa_dataset grid_of(const mfa_array *array, size_t layers) {
  mfa_dataset data = mfa_dataset_defaults();
  data.count[0] = data.count[1] = SIDE, data.count[2] = layers;
  data.arrays = array, data.array_count = 1;
  return data;
}

/* A ball in space, which is also a summit that moves through the layers. */
static const mfa_array *ball(void) {
  static double values[SIDE][SIDE][SIDE];
  static const mfa_array array = {.name = "f", .data = values};
  for (int k = 0; k < SIDE; k++)
    for (int j = 0; j < SIDE; j++)
      for (int i = 0; i < SIDE; i++)
        values[k][j][i] = -pow(i - 5.3 - k, 2) - pow(j - 11.6, 2) - pow(k - 6, 2);
  return &array;
}

static mfa_result *run(const mfa_dataset *data, mfa_request request) {
  mfa_result *result;
  assert_ok(mfa_compute(data, 1, &request, &result, NULL));
  return result;
}

static void any_slice_through_a_summit_has_that_summit(void **state) {
  const mfa_dataset volume = grid_of(ball(), SIDE);
  for (int tilt = 0; tilt < 3; tilt++) {
    mfa_request request = mfa_request_defaults(MFA_MAKE_SLICE);
    request.origin[0] = 11.3, request.origin[1] = 11.6, request.origin[2] = 6;
    request.normal[0] = tilt, request.normal[1] = 0.3 * tilt;
    mfa_result *slice = run(&volume, request),
               *points = run(mfa_result_part(slice, 0, 0),
                             mfa_request_defaults(MFA_MAKE_CRITICAL_POINTS));
    const mfa_array *found = &mfa_result_part(points, 0, 0)->points;
    assert_int_equal(found->count, 1);
    for (int k = 0; k < 3; k++)
      assert_near(((const double *)found->data)[k], request.origin[k], 1e-6);
    mfa_result_free(slice), mfa_result_free(points);
  }
}

static mfa_status add_step(mfa_session *session, size_t step) {
  mfa_array layer = *ball();
  layer.data = (const double *)layer.data + step * SIDE * SIDE;
  const mfa_dataset data = grid_of(&layer, 1);
  mfa_request request = mfa_request_defaults(MFA_MAKE_TIME_STEP);
  mfa_result *result;
  request.step = step, request.time = 2 * (double)step;
  mfa_session_set_input(session, 0, MFA_INPUT_SINGLE, &data, 1);
  const mfa_status status = mfa_session_run(session, &request, &result, NULL);
  mfa_result_free(result);
  return status;
}

static void a_session_turns_its_steps_into_tracks_and_those_into_a_table(void **state) {
  mfa_session *session = mfa_session_create();
  const mfa_request request = mfa_request_defaults(MFA_MAKE_TRACKS);
  mfa_result *tracks;
  assert_int_equal(add_step(session, 1), MFA_INVALID);
  assert_ok(add_step(session, 0));
  assert_int_equal(mfa_session_run(session, &request, &tracks, NULL), MFA_INVALID);
  for (size_t step = 0; step < STEPS; step++)
    assert_ok(add_step(session, step));
  assert_ok(mfa_session_run(session, &request, &tracks, NULL));
  mfa_session_free(session);
  assert_int_equal(mfa_result_part(tracks, 0, 0)->lines.count, 1);
  assert_near(sum_of(tracks, MFA_ON_CELLS, "Duration"), 2 * (STEPS - 1), 0);

  mfa_result *table = run(mfa_result_part(tracks, 0, 0), mfa_request_defaults(MFA_MAKE_TABLE));
  const mfa_array *x = array_of(mfa_result_part(table, 0, 0), MFA_ON_POINTS, "X"),
                  *times = array_of(mfa_result_part(table, 0, 0), MFA_ON_POINTS, "Time");
  assert_true(x->count > STEPS);
  for (size_t k = 0; k < x->count; k++)
    assert_near(((const double *)x->data)[k], 5.3 + ((const double *)times->data)[k] / 2, 1e-6);
  mfa_result_free(tracks), mfa_result_free(table);
}

static bool refuse(void *user, double fraction) { return false; }

static void a_step_that_was_cancelled_leaves_no_half_series(void **state) {
  mfa_session *session = mfa_session_create();
  mfa_request request = mfa_request_defaults(MFA_MAKE_TIME_STEP);
  mfa_result *result;
  for (size_t step = 0; step < 2; step++)
    assert_ok(add_step(session, step));
  const mfa_dataset data = grid_of(ball(), 1);
  mfa_session_set_input(session, 0, MFA_INPUT_SINGLE, &data, 1);
  request.step = 2, request.time = 9, request.runtime.progress = refuse;
  assert_int_equal(mfa_session_run(session, &request, &result, NULL), MFA_CANCELLED);
  request = mfa_request_defaults(MFA_MAKE_TRACKS);
  assert_int_equal(mfa_session_run(session, &request, &result, NULL), MFA_INVALID);
  mfa_session_free(session);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(any_slice_through_a_summit_has_that_summit),
      cmocka_unit_test(a_step_that_was_cancelled_leaves_no_half_series),
      cmocka_unit_test(a_session_turns_its_steps_into_tracks_and_those_into_a_table)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
