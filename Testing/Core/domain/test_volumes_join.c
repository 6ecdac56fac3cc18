/* The joining of blocks serves any dimension. Sessions use it for surfaces, and this for volumes.
 */
#include "domain/join.h"
#include "scene.h"

static mfa_block *join(const scene *s) {
  const mfa_fit_options options = mfa_fit_defaults();
  mfa_block *blocks[MOST_BLOCKS], *joined;
  mfa_piece pieces[MOST_BLOCKS] = {0};
  size_t members[MOST_BLOCKS];
  mfa_groups groups = {0};
  for (size_t k = 0; k < s->count; k++) {
    blocks[members[k] = k] = mfa_block_adopt(&s->blocks[k]);
    assert_ok(mfa_piece_open(blocks[k], &(mfa_choice){0}, &options, &pieces[k], NULL));
  }
  assert_true(mfa_find_groups(pieces, s->count, &groups));
  for (size_t k = 0; k < s->count; k++)
    assert_int_equal(groups.group[k], 0);
  assert_ok(mfa_join(&(mfa_group){pieces, &groups, s->count, members}, &joined, NULL));
  for (size_t k = 0; k < s->count; k++)
    mfa_piece_free(&pieces[k]), mfa_block_free(blocks[k]);
  mfa_groups_free(&groups);
  assert_non_null(joined);
  return joined;
}

static void eight_boxes_make_the_whole_whichever_way_their_axes_run(void **state) {
  const unsigned kinds[] = {0, ON_CELLS, CURVED, CURVED | ON_CELLS};
  for (size_t n = 0; n < COUNT(kinds); n++) {
    scene parts = {0}, whole = {0};
    const mfa_dataset *wanted = scene_add(&whole, (box){.high = {12, 11, 10}, .traits = kinds[n]});
    for (int k = 0; k < 8; k++)
      scene_add(&parts, (box){{k & 1 ? 5 : 0, k & 2 ? 6 : 0, k & 4 ? 4 : 0},
                              {k & 1 ? 12 : 5, k & 2 ? 11 : 6, k & 4 ? 10 : 4},
                              .traits = kinds[n] | (kinds[n] & CURVED && k % 3 == 1 ? TURNED : 0)});
    mfa_block *joined = join(&parts);
    assert_memory_equal(joined->data.count, wanted->count, sizeof wanted->count);
    const mfa_array *f = array_of(&joined->data, wanted->arrays->on, "f");
    assert_memory_equal(f->data, wanted->arrays->data, f->count * sizeof(double));
    mfa_block_free(joined), scene_free(&parts), scene_free(&whole);
  }
}

static void a_fine_box_in_a_coarse_one_makes_two_levels(void **state) {
  scene s = {0};
  scene_add(&s, (box){.high = {20, 20, 20}, .traits = COARSE});
  scene_add(&s, (box){.low = {6, 6, 6}, .high = {12, 14, 10}});
  mfa_block *fine = join(&s);
  assert_true(fine->coarser && !fine->coarser->coarser);
  const mfa_array *f = array_of(&fine->data, MFA_ON_POINTS, "f");
  size_t known = 0;
  for (size_t k = 0; k < f->count; k++) {
    double xyz[3];
    mfa_point_at(fine, k, xyz);
    known += !mfa_flags_of(fine, MFA_ON_POINTS, k) && mfa_value(f, k, 0) == scene_field(xyz);
  }
  assert_int_equal(known, 7 * 9 * 5);
  mfa_block_free(fine), scene_free(&s);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(eight_boxes_make_the_whole_whichever_way_their_axes_run),
      cmocka_unit_test(a_fine_box_in_a_coarse_one_makes_two_levels)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
