/* Limits, cancelling and failed allocations.   test_failure FILE.mfa OVERLAYS.mfa SOLID.mfa
 * The linker sends the library's allocations through the counters here. */
#include "sampled.h"
#include "scene.h"
#include "surface.h"

static struct {
  long countdown; /* the allocation that fails; negative for none */
  long live;
  size_t largest;
} heap = {-1, 0, 0};

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's names
void *__real_realloc(void *block, size_t bytes);
void __real_free(void *block);

void *__wrap_realloc(void *block, size_t bytes) {
  heap.largest = bytes > heap.largest ? bytes : heap.largest;
  if (heap.countdown-- == 0)
    return NULL;
  heap.live += !block;
  return __real_realloc(block, bytes);
}

void *__wrap_malloc(size_t bytes) { return __wrap_realloc(NULL, bytes); }

void *__wrap_calloc(size_t count, size_t size) {
  void *block = __wrap_realloc(NULL, count * size);
  return block ? memset(block, 0, count * size) : NULL;
}

void __wrap_free(void *block) {
  heap.live -= block != NULL;
  __real_free(block);
}
// NOLINTEND(bugprone-reserved-identifier)

FORMULA(eight, (x * x + y * y) * (x * x + y * y) - 0.8 * (x * x - y * y))
FORMULA(holed, hypot(x - 0.5, y - 0.3) < 0.2 ? -9999 : eight(x, y) + 0.3 * x * y)
FORMULA(wave, sin(3 * x) * cos(2 * y + x))

enum { SCENES = 7 };

static struct {
  grid complete, holed;
  scene solid;
  mfa_field *f, *g, *masked, *round;
  layers volume;
  solid net;
  sampled rough[2];
  scene scenes[SCENES];
  char **paths;
} given;

typedef mfa_status (*action)(size_t kind, const mfa_runtime *runtime, mfa_error *error);

static const globe GLOBE = {.longitudes = 12, .latitudes = 9};

static double on_globe(const void *data, const double xyz[3]) {
  return wave(0.4 * xyz[0] + 0.1, 0.5 * xyz[1]) + 0.3 * xyz[2];
}

enum { WAYS = 4 };

static mfa_fit_options way_of_fitting(size_t way, const mfa_runtime *runtime) {
  mfa_fit_options options = mfa_fit_defaults();
  options.method = way == 3 ? MFA_FIT_INTERPOLATING
                   : way    ? MFA_FIT_FAITHFUL
                            : MFA_FIT_LEAST_SQUARES;
  options.smoothing = way == 2 ? 2 : 0;
  options.count_extrema = way == 2;
  options.runtime = *runtime;
  return options;
}

static mfa_status fit_samples(const mfa_samples *samples, size_t way, const mfa_runtime *runtime,
                              mfa_error *error) {
  mfa_fit_options options = way_of_fitting(way, runtime);
  options.missing_values = (double[]){5};
  options.missing_value_count = 1;
  mfa_model *model;
  mfa_field *field = NULL;
  mfa_status status = mfa_fit(samples, &options, &model, error);
  if (status == MFA_OK)
    status = mfa_field_create(mfa_model_net(model, 0), &field, error);
  mfa_field_free(field);
  mfa_model_free(model);
  return status;
}

static mfa_status fit_one(size_t kind, const mfa_runtime *runtime, mfa_error *error) {
  enum { SIDE = 21, TOTAL = SIDE * SIDE };
  mfa_samples samples[] = {given.complete.samples, given.holed.samples, given.complete.samples,
                           given.complete.samples, given.holed.samples, given.holed.samples,
                           given.complete.samples};
  double points[TOTAL][3];
  for (size_t k = 0; k < TOTAL; k++) {
    const double x = given.complete.at[k % SIDE], y = given.complete.at[k / SIDE];
    memcpy(points[k], (double[]){x + 0.1 * y * y, y, kind / WAYS == 6 ? x * y : 0},
           sizeof points[k]);
  }
  samples[2].points = samples[3].points = points[0];
  samples[3].count[0] = TOTAL, samples[3].count[1] = 1;
  samples[3].triangles = (int64_t[]){0, SIDE - 1, TOTAL - 1, 0, TOTAL - 1, TOTAL - SIDE};
  samples[3].triangle_count = 2;
  samples[4].closure = MFA_CLOSE_BOTH;
  samples[5].coarser = &given.complete.samples;
  samples[6] = samples[3];
  return fit_samples(&samples[kind / WAYS], kind % WAYS, runtime, error);
}

static mfa_status fit_globe(size_t way, const mfa_runtime *runtime, mfa_error *error) {
  const mfa_fit_options options = way_of_fitting(way, runtime);
  const surface on = globe_surface(&GLOBE);
  mfa_model *model;
  const mfa_status status = try_fit_on(&on, on_globe, NULL, &options, &model, error);
  mfa_model_free(model);
  return status;
}

static mfa_status extract_one(size_t kind, const mfa_runtime *runtime, mfa_error *error) {
  mfa_extract_options options = mfa_extract_defaults();
  options.runtime = *runtime;
  options.min_length = 0.01;
  options.steps_per_span = 4;
  mfa_graph *graph;
  options.method = kind / 3 == 1 ? MFA_TRACING : MFA_CERTIFIED;
  const mfa_field *f = kind < 6 ? given.f : kind < 9 ? given.masked : given.round;
  const mfa_status status =
      try_extract((mfa_feature)(kind % 3), f, kind < 9 ? given.g : f, 0, &options, &graph, error);
  assert_true((status == MFA_OK) == (graph != NULL));
  mfa_graph_free(graph);
  return status;
}

static mfa_status inspect(size_t kind, const mfa_runtime *runtime, mfa_error *error) {
  mfa_extract_options options = mfa_extract_defaults();
  options.runtime = *runtime;
  mfa_critical_set *set;
  mfa_status status = mfa_critical_points(kind ? given.round : given.f, &options, &set, error);
  mfa_critical_free(set);
  const mfa_sample_buffers nowhere = mfa_sample_buffers_defaults();
  if (status == MFA_OK)
    status = mfa_field_sample(given.f, 2, &nowhere, runtime, error);
  mfa_lines lines = mfa_lines_defaults();
  lines.points = (double[]){0, 0, 0, 0.5, 0, 0};
  lines.point_count = 2;
  mfa_metrics metrics;
  return status == MFA_OK ? mfa_measure(MFA_JACOBI_SET, given.f, given.g, &lines, &metrics, error)
                          : status;
}

static mfa_status simplify(const mfa_complex *morse, const mfa_runtime *runtime, mfa_error *error) {
  static int32_t ids[2][22 * 22];
  mfa_skeleton *kept;
  mfa_status status = mfa_complex_simplify(morse, NULL, &kept, error);
  const mfa_skeleton_buffers nowhere = mfa_skeleton_buffers_defaults();
  if (status == MFA_OK)
    status = mfa_skeleton_write(kept, &nowhere, runtime, error);
  mfa_skeleton_free(kept);
  return status == MFA_OK ? mfa_complex_basins(morse, 1, ids[0], ids[1], runtime, error) : status;
}

static mfa_status connect(size_t kind, const mfa_runtime *runtime, mfa_error *error) {
  mfa_extract_options options = mfa_extract_defaults();
  options.runtime = *runtime;
  options.steps_per_span = 0;
  mfa_complex *morse;
  mfa_status status = mfa_morse_smale((mfa_field *[]){given.f, given.masked, given.round}[kind],
                                      &options, &morse, error);
  if (status == MFA_OK)
    status = simplify(morse, runtime, error);
  mfa_complex_free(morse);
  return status;
}

FORMULA3(bowl, pow(x - 0.75, 2) + pow(y - 0.1, 2) + 2 * z * z)
FORMULA3(shore, x == 6 && y == 2  ? NAN
                : x < 3 && z == 0 ? 0
                                  : fabs(sin(x * x + 7 * y * y + 3 * z * x)))
FORMULA3(holed_bowl, x + y > 1 && z > 0 ? NAN : bowl(x, y, z))

static mfa_status fit_volume(size_t way, const mfa_runtime *runtime, mfa_error *error) {
  mfa_fit_options options = way_of_fitting(way, runtime);
  options.spans[0] = options.spans[1] = options.w.spans = 1;
  mfa_model *model;
  const mfa_status status = mfa_fit(&given.volume.samples, &options, &model, error);
  mfa_model_free(model);
  return status;
}

static mfa_status search_volume(size_t kind, const mfa_runtime *runtime, mfa_error *error) {
  mfa_extract_options options = mfa_extract_defaults();
  options.runtime = *runtime;
  options.steps_per_span = 1;
  const mfa_net net = solid_net(&given.net);
  mfa_volume *volume;
  mfa_isosurface *found = NULL;
  mfa_volume_criticals *set = NULL;
  mfa_status status = mfa_volume_create(NULL, &net, &volume, error);
  const mfa_isosurface_buffers nowhere = mfa_isosurface_buffers_defaults();
  const mfa_sample_buffers unsampled = mfa_sample_buffers_defaults();
  if (status == MFA_OK)
    status = kind ? mfa_volume_critical_points(volume, &options, &set, error)
                  : mfa_volume_contour(volume, (double[]){1e-3, 0}, 2, &options, &found, error);
  if (status == MFA_OK)
    status = kind ? mfa_volume_sample(volume, 1, &unsampled, runtime, error)
                  : mfa_isosurface_write(found, &nowhere, runtime, error);
  mfa_isosurface_free(found);
  mfa_volume_criticals_free(set);
  mfa_volume_free(volume);
  return status;
}

/* The samples are rough and have holes, and in 2D a sea. */
static mfa_status contour_grid(size_t is_volume, const mfa_runtime *runtime, mfa_error *error) {
  const mfa_samples samples = sampled_samples(&given.rough[is_volume]);
  mfa_extract_options options = mfa_extract_defaults();
  options.runtime = *runtime;
  options.steps_per_span = (int)is_volume;
  const mfa_graph_buffers no_curves = mfa_graph_buffers_defaults();
  const mfa_isosurface_buffers no_surface = mfa_isosurface_buffers_defaults();
  mfa_interpolant *made;
  mfa_level_set *set = NULL;
  mfa_status status = mfa_interpolant_create(&samples, NULL, &made, error);
  if (status == MFA_OK)
    status = mfa_interpolant_contour(made, 0, (double[]){0, 0.5}, 2, &options, &set, error);
  if (status == MFA_OK)
    status = is_volume ? mfa_level_set_write_surface(set, &no_surface, runtime, error)
                       : mfa_level_set_write_curves(set, &no_curves, runtime, error);
  mfa_level_set_free(set);
  mfa_interpolant_free(made);
  return status;
}

/* Blocks that are straight, curvilinear, meshes, nested, thin and models, and a grid on the date
 * line. */
static void make_scenes(scene scenes[SCENES], mfa_result **models) {
  const unsigned traits[] = {HOLED, TURNED | ON_CELLS, AS_MESH, 0, 0};
  for (size_t k = 0; k < COUNT(traits); k++) {
    scene_add(&scenes[k], (box){.high = {8, 10, k == 4}, .traits = traits[k]});
    scene_add(&scenes[k],
              (box){{8, 0}, {k == 3 ? 20 : 15, 10, k == 4}, .traits = k == 3 ? COARSE : traits[k]});
  }
  mfa_request fit = request_for(MFA_MAKE_MODEL);
  fit.join_blocks = false;
  *models = compute(&scenes[0], &fit);
  for (; scenes[5].count < 2; scenes[5].count++)
    scenes[5].blocks[scenes[5].count] = *mfa_result_part(*models, 0, scenes[5].count);
  const mfa_array *points =
      &scene_add(&scenes[6], (box){.high = {15, 10}, .traits = CURVED})->points;
  for (double *x = (double *)points->data; x < (const double *)points->data + 3 * points->count;
       x += 3)
    *x = remainder(*x + 173.5, 360);
}

/* A contour of each scene, and then each product of the first. */
static mfa_status run_session(size_t kind, const mfa_runtime *runtime, mfa_error *error) {
  const scene *s = &given.scenes[kind < SCENES ? kind : 0];
  mfa_request request =
      request_for(kind < SCENES ? MFA_MAKE_CONTOUR : (mfa_product)(kind - SCENES + 1));
  request.runtime = *runtime;
  request.basins = true;
  request.sampling_ratio = 1;
  mfa_result *result;
  const mfa_status status = mfa_compute(s->blocks, s->count, &request, &result, error);
  mfa_result_free(result);
  return status;
}

/* A periodic box with holes, whose rounded values have plateaus: its isosurface, its critical
 * points and its complex. */
static mfa_status run_on_box(size_t kind, const mfa_runtime *runtime, mfa_error *error) {
  static const mfa_product products[] = {MFA_MAKE_CONTOUR, MFA_MAKE_CRITICAL_POINTS,
                                         MFA_MAKE_MORSE_SMALE};
  double values[4 * 4 * 3];
  for (size_t k = 0; k < COUNT(values); k++)
    values[k] = k == 5 ? NAN : k == 30 ? 2.0 : k % 16 == 3;
  mfa_dataset data = mfa_dataset_defaults();
  data.count[0] = data.count[1] = 4, data.count[2] = 3;
  data.arrays = &(mfa_array){"f", .data = values}, data.array_count = 1;
  mfa_request request = request_for(products[kind]);
  request.runtime = *runtime, request.periodic = MFA_CLOSE_BOTH,
  request.minimum_area = kind ? 0 : 0.5;
  request.basins = true, request.sampling_ratio = 1;
  mfa_result *result;
  const mfa_status status = mfa_compute(&data, 1, &request, &result, error);
  mfa_result_free(result);
  return status;
}

/* Slices across an axis and at a slant. */
static mfa_status slice(size_t kind, const mfa_runtime *runtime, mfa_error *error) {
  mfa_request request = request_for(MFA_MAKE_SLICE);
  request.runtime = *runtime;
  request.origin[0] = 4, request.origin[2] = 0.4, request.normal[0] = 0.1 * (double)kind;
  mfa_result *result;
  const mfa_status status = mfa_compute(given.solid.blocks, 1, &request, &result, error);
  mfa_result_free(result);
  return status;
}

/* The two steps are the fields f and g. Their tracks go into a table, or into a file. */
static mfa_status track_and_export(size_t kind, const mfa_runtime *runtime, mfa_error *error) {
  mfa_session *session = mfa_session_create();
  if (!session)
    return (*error = (mfa_error){.status = MFA_OUT_OF_MEMORY, .message = "out of memory"}).status;
  mfa_status status = MFA_OK;
  mfa_result *tracks = NULL, *exported = NULL;
  mfa_session_set_input(session, 0, MFA_INPUT_SINGLE, given.scenes[0].blocks, 1);
  for (size_t step = 0; step < 3 && status == MFA_OK; step++) {
    mfa_request request = request_for(step < 2 ? MFA_MAKE_TIME_STEP : MFA_MAKE_TRACKS);
    request.runtime = *runtime, request.fields[0].name = step ? "g" : "f";
    request.step = step, request.time = (double)step, request.minimum_persistence = 0;
    mfa_result_free(tracks);
    status = mfa_session_run(session, &request, &tracks, error);
  }
  mfa_request request = request_for(kind ? MFA_MAKE_GEOJSON : MFA_MAKE_TABLE);
  request.file_name = "/dev/null";
  if (status == MFA_OK)
    status = mfa_compute(mfa_result_part(tracks, 0, 0), 1, &request, &exported, error);
  mfa_result_free(tracks), mfa_result_free(exported);
  mfa_session_free(session);
  return status;
}

static mfa_status read_file(size_t kind, const mfa_runtime *runtime, mfa_error *error) {
  mfa_file *file;
  mfa_model *model = NULL;
  mfa_status status = mfa_file_open(given.paths[kind], &file, error);
  if (status == MFA_OK)
    status = kind < 2 ? mfa_file_read(file, 0, 2, 0.5, &model, error)
                      : mfa_file_read_whole(file, 0, &model, error);
  mfa_model_free(model);
  mfa_file_close(file);
  return status;
}

/* Each kind runs by itself, since the time grows with the square of a run's allocations. */
static const struct {
  action run;
  size_t kinds;
} ACTIONS[] = {{fit_one, 7 * WAYS}, {fit_globe, WAYS}, {extract_one, 12},
               {inspect, 2},        {connect, 3},      {fit_volume, WAYS},
               {search_volume, 2},  {contour_grid, 2}, {run_session, SCENES + MFA_MAKE_MEASURES},
               {slice, 2},          {run_on_box, 3},   {track_and_export, 2},
               {read_file, 3}};

static void each_failed_allocation_is_reported_and_leaks_nothing(void **state) {
  for (size_t k = 0; k < COUNT(ACTIONS); k++)
    for (size_t kind = 0; kind < ACTIONS[k].kinds; kind++)
      for (long failing = 0;; failing++) {
        const long live = heap.live;
        mfa_error error;
        heap.countdown = failing;
        const mfa_status status = ACTIONS[k].run(kind, &(mfa_runtime){0}, &error);
        const bool reached = heap.countdown < 0;
        heap.countdown = -1;
        assert_int_equal(heap.live, live);
        assert_int_equal(status, reached ? MFA_OUT_OF_MEMORY : MFA_OK);
        if (!reached) {
          assert_true(failing > 10);
          break;
        }
        assert_mentions(error.message, "memory");
      }
}

static bool count_down(void *user, double fraction) {
  assert_true(fraction >= 0 && fraction <= 1 + 1e-12);
  return --*(long *)user >= 0;
}

static void a_cancel_at_any_moment_is_reported_and_leaks_nothing(void **state) {
  for (size_t k = 0; ACTIONS[k].run != read_file; k++)
    for (size_t kind = 0; kind < ACTIONS[k].kinds; kind++)
      for (long moment = 0, left = -1; left < 0; moment += 1 + moment / 8) {
        const long live = heap.live;
        left = moment;
        const mfa_status status =
            ACTIONS[k].run(kind, &(mfa_runtime){NULL, count_down, &left}, NULL);
        assert_int_equal(status, left < 0 ? MFA_CANCELLED : MFA_OK);
        assert_int_equal(heap.live, live);
        assert_true(moment > 0 || left < 0);
      }
}

static void expect_refusal(size_t level_count, const mfa_extract_options *options,
                           mfa_status status, const char *words) {
  static double levels[MFA_MAX_LEVELS + 1];
  for (size_t k = 0; k < level_count; k++)
    levels[k] = (double)k / (double)level_count;
  mfa_graph *graph;
  mfa_error error;
  heap.largest = 0;
  assert_int_equal(mfa_contour(given.f, levels, level_count, options, &graph, &error), status);
  assert_mentions(error.message, words);
  assert_true(heap.largest < 1 << 22);
}

static void a_request_past_a_limit_is_refused_before_any_large_allocation(void **state) {
  mfa_extract_options options = mfa_extract_defaults();
  expect_refusal(MFA_MAX_LEVELS + 1, &options, MFA_TOO_LARGE, "levels");
  options.steps_per_span = -1;
  expect_refusal(1, &options, MFA_INVALID, "steps per span");
  options.steps_per_span = MFA_MAX_STEPS_PER_SPAN + 1;
  expect_refusal(1, &options, MFA_TOO_LARGE, "steps per span");
  options.steps_per_span = MFA_MAX_STEPS_PER_SPAN;
  expect_refusal(MFA_MAX_LEVELS, &options, MFA_TOO_LARGE, "more points than");
}

static void too_low_a_degree_is_refused_with_the_degree_that_is_needed(void **state) {
  for (int feature = MFA_JACOBI_SET; feature <= MFA_RIDGE_VALLEY; feature++) {
    const spline s = spline_of(wave, feature, 3);
    mfa_field *field = spline_field(&s);
    mfa_graph *graph;
    mfa_error error;
    assert_int_equal(try_extract((mfa_feature)feature, field, given.g, 0, NULL, &graph, &error),
                     MFA_UNSUPPORTED);
    assert_mentions(error.message, feature == MFA_JACOBI_SET ? "need degree 2" : "need degree 3");
    mfa_field_free(field);
  }
}

int main(int argc, char **argv) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_failed_allocation_is_reported_and_leaks_nothing),
      cmocka_unit_test(a_cancel_at_any_moment_is_reported_and_leaks_nothing),
      cmocka_unit_test(a_request_past_a_limit_is_refused_before_any_large_allocation),
      cmocka_unit_test(too_low_a_degree_is_refused_with_the_degree_that_is_needed)};
  const spline f = spline_of(eight, 4, 18), g = spline_of(wave, 3, 5);
  given.f = spline_field(&f);
  given.g = spline_field(&g);
  if (argc != 4)
    return EXIT_FAILURE;
  given.paths = argv + 1;
  grid_sample(&given.complete, wave, 21);
  grid_sample(&given.holed, holed, 21);
  layers_start(&given.volume, 6, 7, 6);
  layers_fill(&given.volume, holed_bowl);
  solid_of(bowl, 2, 9, &given.net);
  for (size_t k = 0; k < 2; k++)
    given.rough[k] = sampled_create(k ? 8 : 70, 5, 1 + 3 * k), sampled_fill(&given.rough[k], shore);
  mfa_model *model;
  assert_ok(mfa_fit(&given.holed.samples, NULL, &model, NULL));
  given.masked = take_field(model);
  const surface sphere = globe_surface(&GLOBE);
  given.round = fit_on(&sphere, on_globe, NULL, NULL);
  mfa_result *models;
  make_scenes(given.scenes, &models);
  scene_add(&given.solid, (box){.high = {8, 7, 6}});
  const int failures = cmocka_run_group_tests(tests, NULL, NULL);
  mfa_field_free(given.f);
  mfa_field_free(given.g);
  mfa_field_free(given.masked);
  mfa_field_free(given.round);
  grid_free(&given.complete);
  grid_free(&given.holed);
  sampled_free(&given.rough[0]), sampled_free(&given.rough[1]);
  mfa_result_free(models);
  scene_free(&given.solid);
  for (size_t k = 0; k < SCENES; k++)
    scene_free(&given.scenes[k]);
  return failures;
}
