/* Three routes lead to h on a span: the formula at a point, the product of Bezier forms, and the
 * bounds on the factors. They must agree, for every degree and instruction set. */
#include "features/features.h"
#include "features/zero/span.h"
#include "support.h"

enum { PLACES = 6 };

FORMULA(waves, sin(3 * x + y) * cos(2 * y - 0.4) + 0.3 * x * y)
FORMULA(others, cos(2 * x - y) * sin(3 * y + 0.5))

static double patch_value(int n, const double *patch, double x, double y) {
  double sum = 0;
  for (int j = 0; j < n; j++)
    for (int i = 0; i < n; i++)
      sum += patch[j * MFA_STRIDE(n) + i] * mfa_binomials[n - 1][i] * mfa_binomials[n - 1][j] *
             pow(x, i) * pow(1 - x, n - 1 - i) * pow(y, j) * pow(1 - y, n - 1 - j);
  return sum;
}

/* Returns whether the bounds on the factors prove the span's sign. */
static bool check_span(const mfa_zero *zero, size_t i, size_t j) {
  mfa_span span;
  mfa_span_load(zero, i, j, 0, &span);
  const double bound = zero->rules->clearance ? zero->rules->clearance(zero, &span) : 0;
  mfa_span_build(zero, &span);
  mfa_span_prepare(zero, &span);
  for (int row = 0; row < PLACES; row++)
    for (int column = 0; column < PLACES; column++) {
      const double x = column / (PLACES - 1.0), y = row / (PLACES - 1.0);
      const double h = mfa_span_probe(zero, &span, x, y).h;
      assert_near(patch_value(zero->order, span.h, x, y), h, span.roundoff);
      assert_true(bound == 0 || h / bound >= 1);
    }
  return bound != 0;
}

/* Returns the share of the spans whose sign the factors prove. */
static double check_model(mfa_feature feature, int degree, size_t spans, mfa_isa isa) {
  const spline first = spline_of(waves, degree, spans), second = spline_of(others, degree, spans);
  mfa_field *f = spline_field(&first), *g = spline_field(&second);
  mfa_extract_options options = mfa_extract_defaults();
  options.isa = isa;
  const mfa_feature_rules *rules;
  mfa_zero zero;
  assert_ok(mfa_find_feature(feature, &rules, NULL));
  assert_ok(
      mfa_zero_create(rules, f, rules->field_count > 1 ? g : NULL, NULL, &options, &zero, NULL));
  double proved = 0;
  for (size_t k = 0; k < spans * spans; k++)
    proved += check_span(&zero, k % spans, k / spans);
  mfa_zero_free(&zero);
  mfa_field_free(f), mfa_field_free(g);
  return proved / (double)(spans * spans);
}

static void products_match_the_formulas(void **state) {
  for (mfa_isa isa = MFA_ISA_PORTABLE; isa <= MFA_ISA_AVX512; isa++)
    for (int degree = 2; degree <= MFA_MAX_DEGREE && mfa_isa_available(isa); degree++) {
      check_model(MFA_JACOBI_SET, degree, 5, isa);
      if (degree > 2)
        check_model(MFA_RIDGE_VALLEY, degree, 5, isa);
    }
}

static void most_spans_of_a_smooth_field_need_no_product(void **state) {
  for (mfa_isa isa = MFA_ISA_PORTABLE; isa <= MFA_ISA_AVX512; isa++)
    if (mfa_isa_available(isa))
      assert_true(check_model(MFA_RIDGE_VALLEY, 4, 32, isa) > 0.5);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(products_match_the_formulas),
      cmocka_unit_test(most_spans_of_a_smooth_field_need_no_product)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
