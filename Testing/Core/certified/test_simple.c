/* Automatic spacing draws simple spans a vector at a time, and a fixed step subdivides them. */
#include "invariants.h"

static const double BOX[4] = {-3, 4, -2, 3};

FORMULA(rough, sin(9 * x + 3 * cos(5 * y)) * cos(11 * y + x * x) + 0.2 * x)
FORMULA(holed, hypot(x - 1, y) < 0.8 ? NAN : rough(x, y))
FORMULA(terraced, round(6 * rough(x / 3, y / 3)) / 6)

/* Whether higher ground lies to the left of each segment that is long enough to tell. */
static bool keeps_high_ground_left(const mfa_field *f, const curves *c) {
  for (size_t arc = 0; arc < c->summary.arc_count; arc++)
    for (int64_t k = c->data.offsets[arc] + 1; k < c->data.offsets[arc + 1]; k++) {
      const double *a = c->data.parameters + 2 * c->data.connectivity[k - 1],
                   *b = c->data.parameters + 2 * c->data.connectivity[k];
      double jet[MFA_JET_SIZE];
      mfa_field_evaluate(f, (a[0] + b[0]) / 2, (a[1] + b[1]) / 2, jet);
      if (hypot(b[0] - a[0], b[1] - a[1]) > 0.01 &&
          (b[0] - a[0]) * jet[MFA_FV] - (b[1] - a[1]) * jet[MFA_FU] <= 0)
        return false;
    }
  return true;
}

static void check(const mfa_field *f, bool masked, mfa_isa isa) {
  mfa_extract_options options = mfa_extract_defaults();
  options.isa = isa;
  curves dense = extract(MFA_CONTOUR, f, NULL, 0.123, &options);
  options.steps_per_span = 0;
  curves c = extract(MFA_CONTOUR, f, NULL, 0.123, &options);
  assert_true(dense.summary.components > 3);
  assert_counts(&c, dense.summary.components, dense.summary.loops, 0);
  assert_int_equal(c.summary.arc_count, c.summary.components);
  assert_true(keeps_high_ground_left(f, &c));
  assert_near(c.summary.max_error, 0, 1e-12);
  const subject s = {.feature = MFA_CONTOUR, .f = f, .level = 0.123, .masked = masked};
  assert_null(find_stray_point(&s, &c, &dense, 0.01));
  curves_free(&c);
  curves_free(&dense);
}

static void both_ways_give_the_same_curves_over_several_tiles(void **state) {
  static const formula fields[] = {rough, holed, terraced};
  mfa_fit_options fit = mfa_fit_defaults();
  fit.method = MFA_FIT_FAITHFUL;
  for (int k = 0; k < 3 * MFA_MAX_DEGREE; k++) {
    fit.degree[0] = 1 + k / 3;
    fit.degree[1] = 1 + (k / 3 + k % 3) % MFA_MAX_DEGREE;
    mfa_field *f = fitted(fields[k % 3], BOX, 37, &fit, false);
    const mfa_isa isa = (mfa_isa)(k % 4);
    check(f, fields[k % 3] == holed, mfa_isa_available(isa) ? isa : MFA_ISA_BEST);
    mfa_field_free(f);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(both_ways_give_the_same_curves_over_several_tiles)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
