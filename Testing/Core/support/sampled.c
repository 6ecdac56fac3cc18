#include "sampled.h"

sampled sampled_create(size_t nu, size_t nv, size_t nw) {
  sampled g = {.dimension = nw > 1 ? 3 : 2, .count = {nu, nv, nw}, .total = nu * nv * nw};
  g.values = calloc(g.total, sizeof *g.values);
  for (int a = 0; a < 3; a++) {
    g.at[a] = calloc(g.count[a], sizeof(double));
    for (size_t k = 0; k < g.count[a]; k++)
      g.at[a][k] = (double)k;
  }
  return g;
}

void sampled_free(sampled *g) {
  for (int a = 0; a < 3; a++)
    free(g->at[a]);
  free(g->values);
}

void sampled_index(const sampled *g, size_t sample, size_t index[3]) {
  for (int a = 0; a < 3; sample /= g->count[a++])
    index[a] = sample % g->count[a];
}

void sampled_fill(sampled *g, formula3 f) {
  for (size_t n = 0, i[3]; n < g->total; n++) {
    sampled_index(g, n, i);
    g->values[n] = f(g->at[0][i[0]], g->at[1][i[1]], g->at[2][i[2]]);
  }
}

mfa_samples sampled_samples(const sampled *g) {
  mfa_samples s = mfa_samples_defaults();
  for (int a = 0; a < 2; a++)
    s.count[a] = g->count[a], s.at[a] = g->at[a];
  if (g->dimension == 3)
    s.w.count = g->count[2], s.w.at = g->at[2];
  s.field_count = 1;
  s.values = (const double *const *)&g->values;
  s.closure = g->closure;
  return s;
}

sampled sampled_turned(const sampled *g) {
  const int from[3] = {1, g->dimension == 3 ? 2 : 0, g->dimension == 3 ? 0 : 2};
  sampled t = sampled_create(g->count[from[0]], g->count[from[1]], g->count[from[2]]);
  for (int a = 0; a < 3; a++)
    for (size_t k = 0; k < t.count[a]; k++)
      t.at[a][k] = a == 0 ? -g->at[from[a]][t.count[a] - 1 - k] : g->at[from[a]][k];
  for (size_t n = 0, i[3]; n < g->total; n++) {
    sampled_index(g, n, i);
    t.values[(i[from[2]] * t.count[1] + i[from[1]]) * t.count[0] + t.count[0] - 1 - i[from[0]]] =
        g->values[n];
  }
  t.closure = g->closure == MFA_CLOSE_U   ? MFA_CLOSE_V
              : g->closure == MFA_CLOSE_V ? MFA_CLOSE_U
                                          : g->closure;
  return t;
}

mfa_model *sampled_model(const sampled *g) {
  const mfa_samples samples = sampled_samples(g);
  mfa_fit_options options = mfa_fit_defaults();
  options.method = MFA_FIT_INTERPOLATING;
  mfa_model *model;
  assert_ok(mfa_fit(&samples, &options, &model, NULL));
  return model;
}

static level_set of_curves(curves c) {
  return (level_set){.c = c,
                     .points = c.summary.point_count,
                     .components = c.summary.components,
                     .undecided = c.summary.undecided_cells,
                     .other_count = (int64_t)c.summary.loops,
                     .parameters = c.data.parameters};
}

static level_set of_mesh(mesh m) {
  return (level_set){.m = m,
                     .points = m.summary.point_count,
                     .components = m.summary.components,
                     .undecided = m.summary.undecided_cells,
                     .other_count = m.summary.euler_characteristic,
                     .parameters = m.data.parameters};
}

level_set level_set_take(mfa_level_set *set) {
  return mfa_level_set_curves(set) ? of_curves(curves_take_set(set)) : of_mesh(mesh_take_set(set));
}

level_set contour_samples(const mfa_samples *samples, const double *levels, size_t level_count,
                          const mfa_extract_options *options) {
  mfa_interpolant *interpolant;
  mfa_level_set *set = NULL;
  mfa_error error;
  if (mfa_interpolant_create(samples, NULL, &interpolant, &error) != MFA_OK ||
      mfa_interpolant_contour(interpolant, 0, levels, level_count, options, &set, &error) != MFA_OK)
    fail_msg("%s", error.message);
  mfa_interpolant_free(interpolant);
  return level_set_take(set);
}

level_set contour_sampled(const sampled *g, double level, int steps) {
  const mfa_samples samples = sampled_samples(g);
  mfa_extract_options options = mfa_extract_defaults();
  options.steps_per_span = steps;
  return contour_samples(&samples, &level, 1, &options);
}

level_set contour_model(const mfa_model *model, double level) {
  const mfa_net *net = mfa_model_net(model, 0);
  mfa_field *field = NULL;
  mfa_volume *volume = NULL;
  mfa_extract_options options = mfa_extract_defaults();
  options.steps_per_span = 1;
  assert_ok(net->w.count ? mfa_volume_create(NULL, net, &volume, NULL)
                         : mfa_field_create(net, &field, NULL));
  const level_set made = volume ? of_mesh(contour_volume(volume, level, 1))
                                : of_curves(extract(MFA_CONTOUR, field, NULL, level, &options));
  mfa_field_free(field);
  mfa_volume_free(volume);
  return made;
}

void level_set_free(level_set *s) {
  curves_free(&s->c);
  mesh_free(&s->m);
}

bool same_counts(const level_set *a, const level_set *b) {
  return a->components == b->components && a->other_count == b->other_count;
}

bool same_bits(const level_set *a, const level_set *b) {
  return a->c.bytes == b->c.bytes && a->m.bytes == b->m.bytes &&
         (a->m.data.points ? memcmp(a->m.data.points, b->m.data.points, a->m.bytes)
                           : memcmp(a->c.data.points, b->c.data.points, a->c.bytes)) == 0;
}
