/* Seeded property tests of the Morse-Smale complex.   diagrams [MODELS [FIRST_SEED]]
 * Each seed gives a random spline, a fit of rough samples with plateaus, and now and then a globe.
 */
#include "complexes.h"
#include "random_model.h"
#include "surface.h"

#include <stdio.h>

/* Of the range: how far a sampled diagram, and one of another form of the field, may be. */
#define SAMPLING_ERROR 0.02
#define ROUNDING 1e-7

static struct {
  uint64_t seed;
  const char *subject;
  bool flagged; /* the latest complex has a warning */
  size_t complexes, irregular, failures;
} run;

static void report(const char *fault) {
  if (fault)
    printf("seed %llu, %s%s: %s\n", (unsigned long long)run.seed, run.subject,
           run.flagged ? ", flagged" : "", fault);
  run.failures += fault != NULL;
}

static void expect_near(const diagram *a, const diagram *b, double tolerance, const char *when) {
  char text[128];
  (void)snprintf(text, sizeof text, "the diagram is %g off %s", diagram_distance(a, b), when);
  report(diagram_distance(a, b) <= tolerance ? NULL : text);
}

/* With the threshold, points only go; and on a connected domain, the arcs stay in one piece. */
static void check_simplification(const mfa_complex *morse, bool connected) {
  size_t arcs = SIZE_MAX;
  for (int k = 0; k < 4; k++) {
    skeleton s = skeleton_of(morse, 0.04 * k * k, run.seed % 2, !(run.seed % 2));
    report(s.summary.arc_count > arcs ? "a higher threshold keeps more" : NULL);
    report(connected && count_pieces(&s) > 1 ? "the kept arcs are in pieces" : NULL);
    arcs = s.summary.arc_count;
    skeleton_free(&s);
  }
}

static mfa_complex *checked_complex(const mfa_field *field, const mfa_extract_options *options,
                                    bool is_simple) {
  mfa_complex *morse = complex_of(field, options);
  uint64_t state = run.seed;
  run.complexes++;
  run.irregular += run.flagged = !is_regular(morse);
  report(find_broken_complex(field, morse));
  check_simplification(morse, is_simple);
  if (is_simple)
    report(find_other_contours(field, morse, &state));
  return morse;
}

static void expect_same(const spline *s, int steps, const diagram *wanted, double tolerance,
                        const char *when) {
  mfa_field *field = spline_field(s);
  mfa_extract_options options = mfa_extract_defaults();
  options.steps_per_span = steps;
  options.isa = mfa_isa_available((mfa_isa)(run.seed % 4)) ? (mfa_isa)(run.seed % 4) : MFA_ISA_BEST;
  mfa_complex *morse = complex_of(field, &options);
  const diagram found = diagram_of(morse);
  run.flagged |= !is_regular(morse);
  expect_near(&found, wanted, tolerance, when);
  mfa_complex_free(morse);
  mfa_field_free(field);
}

static void check_forms(random_model *m, const spline *s, const diagram *d, double tolerance) {
  expect_same(s, 0, d, tolerance, "with automatic steps");
  expect_same(s, 50, d, tolerance, "with more steps");
  spline other =
      spline_with_knot(s, s->knots[0][s->count[0]] * (0.01 + 0.98 * random_unit(&m->state)));
  expect_same(&other, 3, d, tolerance, "after knot insertion");
  other = spline_mapped(s, -3, 1);
  expect_same(&other, 16, d, tolerance, "in a mirror");
  other = spline_transposed(s);
  expect_same(&other, 16, d, tolerance, "with the axes exchanged");
}

static void check_spline(void) {
  run.subject = "spline";
  random_model m;
  make_random_model(run.seed, &m);
  const spline s = spline_shifted(&m.f, m.offset);
  const mfa_net net = spline_net(&s);
  mfa_field *field = spline_field(&s);
  mfa_complex *morse;
  if (mfa_morse_smale(field, NULL, &morse, NULL) != MFA_UNSUPPORTED) { /* as creases are */
    mfa_complex_free(morse);
    morse = checked_complex(field, NULL, !net.mask);
    const double range = mfa_complex_summarise(morse)->range;
    const diagram d = diagram_of(morse);
    report(!net.mask && is_regular(morse) && euler_characteristic(morse) != 1
               ? "the Euler relation fails"
               : NULL);
    if (net.mask) {
      const diagram sampled = sampled_diagram(&net, 40);
      expect_near(&d, &sampled, SAMPLING_ERROR * range, "the sampled one");
    }
    check_forms(&m, &s, &d, ROUNDING * range + 1e-11 * m.offset);
    mfa_complex_free(morse);
  }
  mfa_field_free(field);
}

/* Waves, rounded to a few levels, cut off at a sea level, or both; some have holes. */
static void make_terrain(uint64_t *state, size_t side, bool holes, double *values) {
  double wave[4][3];
  for (size_t k = 0; k < 12; k++)
    wave[k / 3][k % 3] = (k % 3 == 2 ? 6 : 1.2) * (random_unit(state) - 0.5);
  const double step = random_unit(state) < 0.7 ? 0.2 + 1.3 * random_unit(state) : 1e-9;
  const double sea = random_unit(state) < 0.6 ? random_unit(state) - 0.7 : -9;
  for (size_t j = 0, k = 0; j < side; j++)
    for (size_t i = 0; i < side; i++, k++) {
      double sum = 0;
      for (int w = 0; w < 4; w++)
        sum += sin(wave[w][0] * (double)i + wave[w][1] * (double)j + wave[w][2]);
      values[k] = holes && sin(0.5 * (double)i + wave[0][2]) * sin(0.4 * (double)j) +
                                   0.3 * random_unit(state) >
                               0.7
                      ? NAN
                      : fmax(step * round(sum / step), sea);
    }
}

/* The persistence of critical points is found with fewer lines than the complex has. */
static void check_critical_points(const mfa_field *field, const mfa_complex *morse) {
  mfa_critical_set *set;
  assert_ok(mfa_critical_points(field, NULL, &set, NULL));
  const size_t count = mfa_critical_summarise(set)->count;
  double *persistence = calloc(count + 1, sizeof *persistence), range;
  assert_ok(mfa_critical_persistence(field, set, NULL, persistence, &range, NULL));
  for (size_t k = 0; k < count; k++)
    for (size_t id = 0; id < mfa_complex_summarise(morse)->point_count; id++) {
      const mfa_complex_point *point = mfa_complex_point_at(morse, id);
      const double *at = mfa_critical_at(set, k)->parameters;
      if (point->type != MFA_NODE_DEGENERATE &&
          hypot(at[0] - point->parameters[0], at[1] - point->parameters[1]) < 1e-9 &&
          fabs(persistence[k] - point->persistence) > ROUNDING * range)
        report("a critical point's persistence is not that in the complex");
    }
  free(persistence);
  mfa_critical_free(set);
}

static void check_fit(void) {
  enum { SIDE = 16 };
  run.subject = "fit";
  uint64_t state = ~run.seed;
  double at[SIDE], values[SIDE * SIDE];
  for (int k = 0; k < SIDE; k++)
    at[k] = k;
  make_terrain(&state, SIDE, run.seed % 3 == 1, values);
  mfa_samples samples = mfa_samples_defaults();
  samples.count[0] = samples.count[1] = SIDE;
  samples.at[0] = samples.at[1] = at;
  samples.field_count = 1;
  samples.values = (const double *[]){values};
  samples.closure = run.seed % 7 < 5    ? MFA_CLOSE_NONE
                    : run.seed % 7 == 5 ? MFA_CLOSE_U
                                        : MFA_CLOSE_BOTH;
  mfa_fit_options options = mfa_fit_defaults();
  options.method = MFA_FIT_FAITHFUL;
  options.degree[0] = options.degree[1] =
      random_unit(&state) < 0.6 ? 4 : 2 + (int)(6 * random_unit(&state));
  mfa_model *model;
  assert_ok(mfa_fit(&samples, &options, &model, NULL));
  const diagram sampled = sampled_diagram(mfa_model_net(model, 0), 8);
  const bool is_simple = !mfa_model_net(model, 0)->mask && samples.closure == MFA_CLOSE_NONE;
  mfa_field *field = take_field(model);
  mfa_complex *morse = checked_complex(field, NULL, is_simple);
  const diagram d = diagram_of(morse);
  expect_near(&d, &sampled, SAMPLING_ERROR * mfa_complex_summarise(morse)->range + ROUNDING,
              "the sampled one");
  check_critical_points(field, morse);
  mfa_complex_free(morse);
  mfa_field_free(field);
}

/* Every other one is symmetric, so that its poles are critical. */
static double waves(const void *data, const double xyz[3]) {
  uint64_t state = *(const uint64_t *)data;
  const bool even = random_unit(&state) < 0.5;
  double sum = 0;
  for (int w = 0; w < 5; w++) {
    double part[3];
    for (int c = 0; c < 3; c++)
      part[c] = 8 * (random_unit(&state) - 0.5) * xyz[c];
    part[2] += 6 * random_unit(&state);
    sum += sin(part[0] + part[1] + part[2]) + (even ? sin(part[2] - part[0] - part[1]) : 0);
  }
  return sum;
}

static void check_globe(void) {
  run.subject = "globe";
  const globe layout = {.longitudes = 36,
                        .latitudes = 19,
                        .gap = run.seed % 3 ? 0 : 0.5,
                        .transposed = run.seed % 5 < 2};
  const surface on = globe_surface(&layout);
  mfa_fit_options fit = mfa_fit_defaults();
  fit.method = MFA_FIT_FAITHFUL;
  fit.degree[0] = fit.degree[1] = 2 + (int)(run.seed / 4 % 4);
  mfa_field *field = fit_on(&on, waves, &run.seed, &fit);
  mfa_complex *morse = checked_complex(field, NULL, true);
  report(is_regular(morse) && euler_characteristic(morse) != 2 ? "the Euler relation fails" : NULL);
  mfa_extract_options options = mfa_extract_defaults();
  options.metric = MFA_METRIC_PARAMETERS;
  mfa_complex *other = complex_of(field, &options);
  const diagram a = diagram_of(morse), b = diagram_of(other);
  expect_near(&a, &b, ROUNDING, "in another metric");
  mfa_complex_free(morse);
  mfa_complex_free(other);
  mfa_field_free(field);
}

int main(int argc, char **argv) {
  const uint64_t count = argc > 1 ? strtoull(argv[1], NULL, 10) : 100;
  const uint64_t first = argc > 2 ? strtoull(argv[2], NULL, 10) : 0;
  for (run.seed = first; run.seed < first + count; run.seed++) {
    check_spline();
    check_fit();
    if (run.seed % 4 == 0)
      check_globe();
  }
  printf("%zu complexes, of which %zu have level or degenerate places; %zu failures\n",
         run.complexes, run.irregular, run.failures);
  return run.failures > 0;
}
