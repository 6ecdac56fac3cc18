/* Critical points of volumes. */
#include "solids.h"

static solid s;

static double well(double t) { return pow(t, 4) - 0.5 * t * t; }
FORMULA3(wells, well(x) + 2 * well(y) + 3 * well(z))
FORMULA3(turned, pow(x + y - 0.1, 2) - 3 * pow(x - y, 2) + 0.25 * pow(z - 0.3, 2))
FORMULA3(monkey, pow(x - 0.1, 3) - 3 * (x - 0.1) * y * y + z * z)
FORMULA3(quartic, pow(x, 4) + pow(y, 4) + pow(z, 4))
FORMULA3(trough, pow(x - 0.3 * z, 2) + pow(y - 0.1, 2))
FORMULA3(constant, 3)

static mfa_volume_criticals *find(double stretch) {
  for (size_t k = 0; k < COUNT(s.knots[2]); k++)
    s.knots[2][k] *= stretch;
  mfa_volume *volume = solid_volume(&s);
  mfa_volume_criticals *set;
  assert_ok(mfa_volume_critical_points(volume, NULL, &set, NULL));
  mfa_volume_free(volume);
  return set;
}

/* With four spans all 27 lie on knot corners, and are found from eight sides. */
static void three_wells_have_each_point_once_with_its_index(void **state) {
  for (size_t spans = 1; spans <= 16; spans += 3) {
    solid_of(wells, 4, spans, &s);
    mfa_volume_criticals *set = find(1);
    assert_int_equal(mfa_volume_criticals_summarise(set)->count, 27);
    assert_int_equal(mfa_volume_criticals_summarise(set)->undecided_cells, 0);
    const mfa_volume_critical *c;
    for (size_t k = 0; (c = mfa_volume_criticals_at(set, k)); k++) {
      int tops = 0;
      for (int a = 0; a < 3; a++) {
        tops += fabs(c->position[a]) < 0.25;
        assert_near(fabs(c->position[a]), fabs(c->position[a]) < 0.25 ? 0 : 0.5, 1e-12);
      }
      assert_int_equal(c->index, tops);
      assert_int_equal(c->type, tops == 0   ? MFA_NODE_MINIMUM
                                : tops == 3 ? MFA_NODE_MAXIMUM
                                            : MFA_NODE_SADDLE);
      assert_near(c->value, wells(c->position[0], c->position[1], c->position[2]), 1e-14);
    }
    mfa_volume_criticals_free(set);
  }
}

static void eigenvalues_ascend_and_are_those_in_space(void **state) {
  for (int power = 0; power <= 6; power += 6) {
    const double stretch = pow(10, power);
    solid_of(turned, 2, 3, &s);
    mfa_volume_criticals *set = find(stretch);
    assert_int_equal(mfa_volume_criticals_summarise(set)->count, 1);
    const mfa_volume_critical *c = mfa_volume_criticals_at(set, 0);
    assert_near(c->eigenvalues[0], -12, 1e-11);
    assert_near(c->eigenvalues[1] * stretch * stretch, 0.5, 1e-11);
    assert_near(c->eigenvalues[2], 4, 1e-11);
    assert_near(c->position[2] / stretch, 0.3, 1e-12);
    mfa_volume_criticals_free(set);
  }
}

static void a_degenerate_point_is_one_and_a_curve_or_a_plateau_is_none(void **state) {
  const formula3 fields[] = {monkey, quartic, trough, constant};
  for (size_t k = 0; k < COUNT(fields); k++) {
    solid_of(fields[k], 4, 4, &s);
    mfa_volume_criticals *set = find(1);
    const mfa_critical_summary *summary = mfa_volume_criticals_summarise(set);
    assert_mentions(summary->warning, "degenerate");
    assert_int_equal(summary->count, k < 2);
    const mfa_volume_critical *c = mfa_volume_criticals_at(set, 0);
    assert_true(!c || (c->type == MFA_NODE_DEGENERATE && c->index == -1));
    for (int a = 0; c && a < 3; a++)
      assert_near(c->position[a], fields[k] == monkey && a == 0 ? 0.1 : 0, 1e-3);
    mfa_volume_criticals_free(set);
  }
}

static void a_mask_hides_its_points(void **state) {
  solid_of(wells, 4, 3, &s);
  s.mask_count[0] = 2, s.mask_count[1] = s.mask_count[2] = 1;
  s.mask_at[0][1] = 0.2;
  s.mask[1] = 1;
  mfa_volume_criticals *set = find(1);
  assert_int_equal(mfa_volume_criticals_summarise(set)->count, 9);
  mfa_volume_criticals_free(set);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(three_wells_have_each_point_once_with_its_index),
      cmocka_unit_test(eigenvalues_ascend_and_are_those_in_space),
      cmocka_unit_test(a_degenerate_point_is_one_and_a_curve_or_a_plateau_is_none),
      cmocka_unit_test(a_mask_hides_its_points)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
