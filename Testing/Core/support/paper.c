#include "paper.h"

curves extract_paper(const struct paper_case *c, const mfa_extract_options *options) {
  mfa_model *model;
  mfa_field *g;
  assert_ok(mfa_fit_synthetic(c->model, &model, NULL));
  assert_ok(mfa_field_create(mfa_model_net(model, mfa_model_field_count(model) - 1), &g, NULL));
  mfa_field *f = take_field(model);
  const curves result = extract(c->feature, f, g, c->level, options);
  mfa_field_free(f);
  mfa_field_free(g);
  return result;
}

void expect_paper_counts(const mfa_extract_options *options) {
  for (size_t k = 0; k < COUNT(PAPER); k++) {
    curves c = extract_paper(&PAPER[k], options);
    assert_counts(&c, PAPER[k].components, PAPER[k].loops, PAPER[k].junctions);
    assert_true(c.summary.max_error <= 1e-10);
    assert_string_equal(c.warning, "");
    for (size_t cell = 0; cell < c.summary.arc_count; cell++)
      assert_int_equal(c.data.certified[cell], options->method == MFA_CERTIFIED);
    curves_free(&c);
  }
}
