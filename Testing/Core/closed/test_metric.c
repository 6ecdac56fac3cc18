/* The shape of a grid does not show in its ridges. */
#include "surface.h"

enum { SIDE = 90, CLASSES = 4 };

typedef struct warp {
  double amount; /* of a smooth bending, which keeps the border */
  double jitter; /* of each line, in spacings */
  double roll;   /* the curvature of the cylinder that the plane is wrapped around */
} warp;

static void place(const void *shape, double i, double j, double xyz[3]) {
  const warp *w = shape;
  const double u = 2 * (i + w->jitter * sin(i * i + j * j)) / (SIDE - 1) - 1;
  const double v = 2 * j / (SIDE - 1) - 1;
  const double x = u + w->amount * (1 - u * u) * sin(1 + 2 * v);
  xyz[0] = w->roll ? sin(w->roll * x) / w->roll : x;
  xyz[1] = v + w->amount * (1 - v * v) * cos(2 * u);
  xyz[2] = w->roll ? cos(w->roll * x) / w->roll : 0;
}

static double hills(const void *data, const double xyz[3]) {
  const warp *w = data;
  const double x = w->roll ? atan2(xyz[0], xyz[2]) / w->roll : xyz[0], y = xyz[1];
  return sin(2.1 * x + 0.4 * y + 0.3) * cos(1.7 * y - 0.3 * x) + 0.15 * x * y + 0.1 * y;
}

typedef struct tally {
  size_t components, loops, uncertified;
  double length[CLASSES], strength[CLASSES]; /* the second is integrated along the arcs */
  bool warned;
} tally;

static tally tally_of(const warp *w, int degree, const mfa_extract_options *options) {
  mfa_fit_options fit = mfa_fit_defaults();
  fit.method = MFA_FIT_FAITHFUL;
  fit.degree[0] = fit.degree[1] = degree;
  mfa_field *f =
      fit_on(&(surface){.count = {SIDE, SIDE}, .place = place, .shape = w}, hills, w, &fit);
  curves c = extract(MFA_RIDGE_VALLEY, f, NULL, 0, options);
  tally t = {.components = c.summary.components,
             .loops = c.summary.loops,
             .uncertified = c.summary.arc_count - count_certified(&c),
             .warned = c.warning[0]};
  for (size_t k = 0; k < c.summary.arc_count; k++) {
    t.length[c.data.classes[k]] += c.data.lengths[k];
    t.strength[c.data.classes[k]] += c.data.lengths[k] * c.data.strengths[k];
  }
  curves_free(&c);
  mfa_field_free(f);
  return t;
}

static void assert_alike(const tally *found, const tally *wanted) {
  assert_int_equal(found->components, wanted->components);
  assert_int_equal(found->loops, wanted->loops);
  assert_int_equal(found->uncertified, 0);
  for (int k = 0; k < CLASSES; k++) {
    assert_true(wanted->length[k] > 0.1);
    assert_near(found->length[k], wanted->length[k], 0.05);
    assert_near(found->strength[k], wanted->strength[k], 0.15);
  }
}

static void a_bent_or_rolled_grid_has_the_straight_ones_classes_and_strengths(void **state) {
  mfa_extract_options options = mfa_extract_defaults();
  for (int way = MFA_TANGENT; way <= MFA_ALONG_CONTOUR; way++) {
    options.classification = way;
    const tally wanted = tally_of(&(warp){0, 0, 0}, 6, &options);
    for (int degree = 4; degree <= MFA_MAX_DEGREE; degree++) {
      const tally found = tally_of(&(warp){0.2, 0, degree % 2}, degree, &options);
      assert_alike(&found, &wanted);
    }
  }
}

static void every_instruction_set_gives_that_graph(void **state) {
  mfa_extract_options options = mfa_extract_defaults();
  const tally wanted = tally_of(&(warp){0, 0, 0}, 5, &options);
  for (options.isa = MFA_ISA_PORTABLE; options.isa <= MFA_ISA_AVX512; options.isa++)
    if (mfa_isa_available(options.isa)) {
      const tally found = tally_of(&(warp){0.2, 0, 0}, 5, &options);
      assert_alike(&found, &wanted);
    }
}

static void the_parameter_plane_has_another_graph(void **state) {
  mfa_extract_options options = mfa_extract_defaults();
  const tally on_surface = tally_of(&(warp){0.2, 0, 0}, 4, &options);
  options.metric = MFA_METRIC_PARAMETERS;
  const tally in_plane = tally_of(&(warp){0.2, 0, 0}, 4, &options);
  double change = 0;
  for (int k = 0; k < CLASSES; k++)
    change += fabs(on_surface.length[k] - in_plane.length[k]);
  assert_true(change > 0.5);
}

static void a_grid_too_rough_for_its_metric_is_flagged(void **state) {
  const tally found = tally_of(&(warp){0, 0.4, 0}, 4, NULL);
  assert_true(found.warned);
  assert_true(found.uncertified > 0);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(a_bent_or_rolled_grid_has_the_straight_ones_classes_and_strengths),
      cmocka_unit_test(every_instruction_set_gives_that_graph),
      cmocka_unit_test(the_parameter_plane_has_another_graph),
      cmocka_unit_test(a_grid_too_rough_for_its_metric_is_flagged)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
