/* Lines share the kernel's lanes and the kept slopes, and must not feel each other. */
#include "complexes.h"
#include "morse/complex.h"

enum { SIDE = 20, SEEDS = SIDE * SIDE };

FORMULA(hills, sin(5 * x + cos(3 * y)) * cos(4 * y + x * x) + 0.3 * x)
FORMULA(holed, hypot(x - 0.2, y) < 0.3 ? NAN : hills(x, y))

static void spread_seeds(const mfa_cells *cells, mfa_seed seeds[SEEDS], size_t *count) {
  for (int k = 0; k < SEEDS; k++) {
    const int column = k % SIDE, row = k / SIDE;
    const double at[2] = {(column + 0.37) / SIDE * (double)cells->spans[0]->count,
                          (row + 0.61) / SIDE * (double)cells->spans[1]->count};
    seeds[*count] = (mfa_seed){
        .rail.side = MFA_NO_SIDE, .node = 0, .flat_point = MFA_NONE, .sign = k % 2 ? 1 : -1};
    *count += mfa_cells_locate(cells, at, &seeds[*count].rail.place);
  }
}

static void check_lines(formula f, mfa_isa isa) {
  mfa_field *field = fitted(f, (double[]){-1, 1, -1, 1}, 80, NULL, false);
  mfa_extract_options options = mfa_extract_defaults();
  options.isa = isa;
  mfa_complex *morse = complex_of(field, &options);
  mfa_seed seeds[SEEDS];
  mfa_outcome together[SEEDS], unrecorded[SEEDS];
  mfa_trail all = {0};
  size_t count = 0;
  spread_seeds(&morse->flow.cells, seeds, &count);
  assert_true(mfa_follow(&morse->flow, seeds, count, together, &all));
  assert_true(mfa_follow(&morse->flow, seeds, count, unrecorded, NULL));
  assert_true(count > SEEDS / 2 && all.count > 10 * count);
  for (size_t k = 0; k < count; k++) {
    mfa_outcome alone;
    mfa_trail own = {0};
    assert_true(mfa_follow(&morse->flow, &seeds[k], 1, &alone, &own));
    assert_int_equal(alone.node, together[k].node);
    assert_int_equal(alone.node, unrecorded[k].node);
    assert_int_equal(alone.count, together[k].count);
    assert_memory_equal(alone.points, together[k].points, alone.count * sizeof *alone.points);
    free(own.at);
  }
  free(all.at);
  mfa_complex_free(morse);
  mfa_field_free(field);
}

static void a_line_is_the_same_alone_and_in_company(void **state) {
  for (mfa_isa isa = MFA_ISA_PORTABLE; isa <= MFA_ISA_AVX512; isa++)
    if (mfa_isa_available(isa))
      check_lines(hills, isa), check_lines(holed, isa);
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_line_is_the_same_alone_and_in_company)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
