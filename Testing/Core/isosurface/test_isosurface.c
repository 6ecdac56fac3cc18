/* Isosurfaces whose shape is known, degenerate ones, and the ways of sharing the work. */
#include "solids.h"

static solid s;

FORMULA3(ball, x *x + y * y + z * z)
FORMULA3(off_centre, ball(x - 0.13, y - 0.21, z + 0.3))
FORMULA3(torus, pow(ball(x, y, z) + 0.36 - 0.0025, 2) - 1.44 * (x * x + y * y))
FORMULA3(wells, pow(2.5 * x, 4) + pow(2.5 * y, 4) + pow(2.5 * z, 4) - 31.25 * ball(x, y, z))
FORMULA3(cone, pow(x - 0.13, 2) + pow(y - 0.21, 2) - 2 * pow(z - 0.1, 2))
FORMULA3(slant, x + y - z)
FORMULA3(column, (x - 0.1) * (y + 0.2) + 1e-6 * (z + 2))
FORMULA3(crossing, (x - 0.1) * (y + 0.2))
FORMULA3(doubled, pow(x + 0.3 * y - 0.2 * z, 2))
FORMULA3(wall, x + 1)
FORMULA3(waves, sin(7 * x + y) * cos(6 * y - z) + sin(5 * z + 2 * x * y))

static mesh sound(mesh m) {
  assert_null(mesh_fault(&m));
  return m;
}

static void known_shapes_have_their_counts_at_any_step(void **state) {
  const struct {
    formula3 f;
    double level;
    size_t components;
    int64_t euler;
  } shapes[] = {{ball, 0.25, 1, 2},    {off_centre, 1e-10, 1, 2}, {torus, 0, 1, 0},
                {wells, -11.8, 1, -8}, {wells, -15, 8, 16},       {cone, 1e-10, 1, 0},
                {cone, -1e-10, 2, 2},  {slant, 0, 1, 1},          {column, 0, 2, 2}};
  for (size_t k = 0; k < COUNT(shapes); k++) {
    solid_of(shapes[k].f, 4, 4, &s);
    mfa_volume *volume = solid_volume(&s);
    for (int steps = 0; steps < 12; steps += 1 + steps) {
      mesh m = sound(contour_volume(volume, shapes[k].level, steps));
      assert_string_equal(m.warning, "");
      assert_int_equal(m.summary.components, shapes[k].components);
      assert_int_equal(m.summary.euler_characteristic, shapes[k].euler);
      assert_near(worst_distance(&m, volume), 0, 1e-8);
      mesh_free(&m);
    }
    mfa_volume_free(volume);
  }
}

/* x, y and z times these, and then sheared or bent. */
static void place_points(const double scale[3], double bend, double *points) {
  static solid coordinate;
  for (size_t c = 0; c < 3; c++) {
    solid_of(wall, 4, 4, &coordinate);
    for (size_t turn = 0; turn < (3 - c) % 3; turn++)
      solid_turn(&coordinate, false);
    for (size_t k = 0; k < 512; k++)
      points[3 * k + c] = scale[c] * (coordinate.values[k] - 1);
  }
  for (size_t k = 0; k < 512; k++)
    points[3 * k] += 0.3 * points[3 * k + 1] + bend * pow(points[3 * k + 2] / scale[2], 2);
}

static void assert_faces_the_middle(const mesh *m, const mfa_volume *volume) {
  const mfa_isosurface_buffers *d = &m->data;
  for (size_t k = 0; k < m->summary.point_count; k++) {
    double xyz[3];
    mfa_volume_position(volume, d->parameters + 3 * k, xyz);
    for (size_t c = 0; c < 3; c++)
      assert_near(d->points[3 * k + c], xyz[c], 1e-14);
    /* A ball's tangents in the parameters are the axes crossed with the place. */
    for (size_t a = 0; a < 3; a++) {
      double uvw[2][3], end[2][3], along = 0;
      for (size_t e = 0; e < 2; e++) {
        memcpy(uvw[e], d->parameters + 3 * k, sizeof uvw[e]);
        uvw[e][a] += (e ? 1e-5 : -1e-5) * d->parameters[3 * k + (a + 1) % 3];
        uvw[e][(a + 1) % 3] -= (e ? 1e-5 : -1e-5) * d->parameters[3 * k + a];
        mfa_volume_position(volume, uvw[e], end[e]);
      }
      for (size_t c = 0; c < 3; c++)
        along += d->normals[3 * k + c] * (end[1][c] - end[0][c]);
      assert_near(along, 0, 1e-13);
    }
    assert_near(ball(d->normals[3 * k], d->normals[3 * k + 1], d->normals[3 * k + 2]), 1, 1e-14);
  }
  double enclosed = 0;
  for (size_t k = 0; k < 3 * m->summary.triangle_count; k += 3) {
    const double *p[3] = {d->points + 3 * d->triangles[k], d->points + 3 * d->triangles[k + 1],
                          d->points + 3 * d->triangles[k + 2]};
    const double *normal = d->normals + 3 * d->triangles[k];
    assert_true(normal[0] * p[0][0] + normal[1] * p[0][1] + normal[2] * p[0][2] < 0);
    for (int c = 0; c < 3; c++)
      enclosed += p[0][c] *
                  (p[1][(c + 1) % 3] * p[2][(c + 2) % 3] - p[1][(c + 2) % 3] * p[2][(c + 1) % 3]) /
                  6;
  }
  assert_near(-enclosed, 6 * 4 * M_PI / 3 * pow(0.3, 1.5), 0.04); /* its chords lie inside */
  ;
}

static void normals_and_triangles_face_the_lower_values_on_any_geometry(void **state) {
  static double points[3 * 512];
  for (int k = 0; k < 4; k++) {
    place_points((double[]){k & 1 ? -1 : 1, 2, 3}, k & 2 ? 0.2 : 0, points);
    solid_of(ball, 4, 4, &s);
    mfa_net net = solid_net(&s);
    net.points = points;
    mfa_volume *volume;
    assert_ok(mfa_volume_create(NULL, &net, &volume, NULL));
    mesh m = sound(contour_volume(volume, 0.3, 8));
    assert_faces_the_middle(&m, volume);
    mesh_free(&m);
    mfa_volume_free(volume);
  }
}

static void a_degenerate_level_is_flagged_and_leaves_a_small_sound_mesh(void **state) {
  const formula3 fields[] = {cone, off_centre, crossing, doubled, wall};
  for (size_t k = 0; k < COUNT(fields); k++)
    for (int steps = 1; steps <= 8; steps *= 8) {
      solid_of(fields[k], 4, 4, &s);
      mesh m = sound(contour_solid(&s, 0, steps));
      assert_true(m.summary.undecided_cells > 0);
      assert_mentions(m.warning, "Undecided cells");
      assert_true(m.summary.triangle_count < 200000);
      if (fields[k] == cone)
        assert_mentions(m.warning, "at (0.1");
      for (size_t t = 0; fields[k] == cone && t < m.summary.triangle_count; t++)
        if (!m.data.certified[t])
          assert_near(m.data.points[3 * m.data.triangles[3 * t] + 2], 0.1, 0.3);
      assert_true(fields[k] == off_centre || fields[k] == doubled || fields[k] == wall ||
                  memchr(m.data.certified, 0, m.summary.triangle_count));
      mesh_free(&m);
    }
}

static void a_plateau_at_the_level_counts_as_above_it(void **state) {
  solid_of(ball, 3, 20, &s);
  for (size_t k = 0; k < s.count[0] * s.count[1] * s.count[2]; k++)
    s.values[k] = fmax(s.values[k], 0.3) == 0.3 ? 1 : 0;
  mesh top = sound(contour_solid(&s, 1, 2)), bottom = contour_solid(&s, 0, 2),
       middle = contour_solid(&s, 0.5, 2);
  assert_mentions(top.warning, "plateau at that level");
  assert_int_equal(top.summary.components, 1);
  assert_int_equal(top.summary.euler_characteristic, 2);
  assert_mentions(bottom.warning, "plateau at that level");
  assert_int_equal(bottom.summary.point_count, 0);
  assert_string_equal(middle.warning, "");
  mesh_free(&top), mesh_free(&bottom), mesh_free(&middle);
}

static const double LEVELS[] = {0.9, -0.4, 0.1, 0.9};

static mesh contour_waves(const mfa_volume *volume, mfa_extract_options options) {
  options.steps_per_span = 2;
  mfa_isosurface *surface;
  assert_ok(mfa_volume_contour(volume, LEVELS, COUNT(LEVELS), &options, &surface, NULL));
  return mesh_take(surface);
}

static void threads_change_no_bit_and_kernels_no_triangle(void **state) {
  solid_of(waves, 3, 18, &s);
  mfa_volume *volume = solid_volume(&s);
  mfa_extract_options options = mfa_extract_defaults();
  mesh serial = sound(contour_waves(volume, options));
  options.runtime = threads(&(int){3});
  for (options.isa = MFA_ISA_BEST; options.isa <= MFA_ISA_AVX512 && mfa_isa_available(options.isa);
       options.isa++) {
    mesh m = contour_waves(volume, options);
    assert_int_equal(m.bytes, serial.bytes);
    assert_memory_equal(m.data.triangles, serial.data.triangles,
                        3 * m.summary.triangle_count * sizeof(int64_t));
    if (options.isa != MFA_ISA_PORTABLE) /* which has no fused multiply-add */
      assert_memory_equal(m.data.points, serial.data.points, m.bytes);
    for (size_t k = 0; k < 3 * m.summary.point_count; k++)
      assert_near(m.data.points[k], serial.data.points[k], 1e-12);
    mesh_free(&m);
  }
  size_t triangles = 0;
  for (size_t k = 0; k < 3; k++) {
    mesh one = contour_volume(volume, LEVELS[k], 2);
    triangles += one.summary.triangle_count;
    mesh_free(&one);
  }
  assert_int_equal(triangles, serial.summary.triangle_count);
  mesh_free(&serial);
  mfa_volume_free(volume);
}

enum { RANKS = 3 };
typedef struct shares {
  const mfa_volume *volume;
  mesh of[RANKS];
} shares;

static void contour_share(const mfa_extract_options *options, void *data) {
  shares *all = data;
  all->of[options->team.rank] = contour_waves(all->volume, *options);
}

static void a_team_shares_out_the_triangles_of_the_serial_mesh(void **state) {
  solid_of(waves, 3, 18, &s);
  mfa_volume *volume = solid_volume(&s);
  shares all = {.volume = volume};
  run_as_team(RANKS, contour_share, &all);
  mesh serial = contour_waves(volume, mfa_extract_defaults());
  size_t done = 0;
  for (mesh *m = all.of; m < all.of + RANKS; done += m->summary.triangle_count, mesh_free(m++)) {
    assert_in_range(m->summary.triangle_count, 1, serial.summary.triangle_count / 2);
    assert_int_equal(m->summary.components, serial.summary.components);
    assert_int_equal(m->summary.euler_characteristic, serial.summary.euler_characteristic);
    assert_memory_equal(m->data.component_ids, serial.data.component_ids + done,
                        m->summary.triangle_count * sizeof(int32_t));
    for (size_t k = 0; k < 3 * m->summary.triangle_count; k++)
      assert_memory_equal(m->data.points + 3 * m->data.triangles[k],
                          serial.data.points + 3 * serial.data.triangles[3 * done + k],
                          3 * sizeof(double));
  }
  assert_int_equal(done, serial.summary.triangle_count);
  mesh_free(&serial);
  mfa_volume_free(volume);
}

static void expect_refusal(const mfa_extract_options *options, mfa_status status,
                           const char *words) {
  mfa_volume *volume = solid_volume(&s);
  mfa_isosurface *surface;
  mfa_error error;
  assert_int_equal(mfa_volume_contour(volume, (double[]){0.3}, 1, options, &surface, &error),
                   status);
  assert_null(surface);
  assert_mentions(error.message, words);
  mfa_volume_free(volume);
}

static void what_cannot_be_done_is_refused_with_its_cause(void **state) {
  solid_of(ball, 2, 4, &s);
  mfa_extract_options options = mfa_extract_defaults();
  mesh m = contour_solid(&s, 0.3, options.steps_per_span);
  options.max_points = m.summary.point_count - 1;
  mesh_free(&m);
  expect_refusal(&options, MFA_TOO_LARGE, "more points than");
  options.steps_per_span = MFA_MAX_STEPS_PER_SPAN;
  options.max_points = 10000000;
  expect_refusal(&options, MFA_TOO_LARGE, "more points than");
  options.method = MFA_TRACING;
  expect_refusal(&options, MFA_UNSUPPORTED, "slice");
  for (int k = 0; k < 2; k++)
    solid_insert_knot(&s, 0);
  s.values[4] += 1;
  expect_refusal(NULL, MFA_UNSUPPORTED, "jumps");
  const mfa_net net = solid_net(&s);
  mfa_field *field;
  assert_int_equal(mfa_field_create(&net, &field, NULL), MFA_UNSUPPORTED);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(known_shapes_have_their_counts_at_any_step),
      cmocka_unit_test(normals_and_triangles_face_the_lower_values_on_any_geometry),
      cmocka_unit_test(a_degenerate_level_is_flagged_and_leaves_a_small_sound_mesh),
      cmocka_unit_test(a_plateau_at_the_level_counts_as_above_it),
      cmocka_unit_test(threads_change_no_bit_and_kernels_no_triangle),
      cmocka_unit_test(a_team_shares_out_the_triangles_of_the_serial_mesh),
      cmocka_unit_test(what_cannot_be_done_is_refused_with_its_cause)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
