#include "support.h"

#include <float.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

void check_near(double found, double wanted, double tolerance, const char *file, int line) {
  if (fabs(found - wanted) <= tolerance)
    return;
  print_error("%.17g is not within %g of %.17g\n", found, tolerance, wanted);
  _fail(file, line);
}

void assert_mentions(const char *text, const char *words) {
  if (!strstr(text, words))
    fail_msg("\"%s\" does not mention \"%s\"", text, words);
}

mfa_net spline_net(const spline *s) {
  mfa_net net = mfa_net_defaults();
  for (int a = 0; a < 2; a++) {
    net.degree[a] = s->degree[a];
    net.count[a] = s->count[a];
    net.knot_count[a] = s->count[a] + (size_t)s->degree[a] + 1;
    net.knots[a] = s->knots[a];
    net.mask_count[a] = s->mask_count[a];
    net.mask_at[a] = s->mask_at[a];
  }
  net.mask = s->mask_count[0] ? s->mask : NULL;
  net.values = s->values;
  return net;
}

mfa_field *spline_field(const spline *s) {
  const mfa_net net = spline_net(s);
  mfa_field *field;
  assert_ok(mfa_field_create(&net, &field, NULL));
  return field;
}

void grid_sample(grid *g, formula f, size_t count) {
  g->at = calloc(count * (count + 1), sizeof *g->at);
  g->values = g->at + count;
  for (size_t k = 0; k < count; k++)
    g->at[k] = (2 * (double)k - (double)(count - 1)) / (double)(count - 1);
  for (size_t j = 0; j < count; j++)
    for (size_t i = 0; i < count; i++)
      g->values[j * count + i] = f(g->at[i], g->at[j]);
  g->samples = mfa_samples_defaults();
  g->samples.count[0] = g->samples.count[1] = count;
  g->samples.at[0] = g->samples.at[1] = g->at;
  g->samples.field_count = 1;
  g->samples.values = (const double *const *)&g->values;
}

void grid_free(grid *g) { free(g->at); }

mfa_field *take_field(mfa_model *model) {
  mfa_field *field;
  assert_ok(mfa_field_create(mfa_model_net(model, 0), &field, NULL));
  mfa_model_free(model);
  return field;
}

mfa_field *fitted(formula f, const double box[4], size_t count, const mfa_fit_options *options,
                  bool in_floats) {
  double *at = calloc(count * (count + 2), sizeof *at), *values = at + 2 * count;
  for (size_t k = 0; k < 2 * count; k++) {
    const double *side = box + k / count * 2;
    at[k] = side[0] + (side[1] - side[0]) * (double)(k % count) / (double)(count - 1);
  }
  for (size_t k = 0; k < count * count; k++) {
    const double value = f(at[k % count], at[count + k / count]);
    values[k] = in_floats ? (float)value : value;
  }
  mfa_samples samples = mfa_samples_defaults();
  samples.count[0] = samples.count[1] = count;
  samples.at[0] = at;
  samples.at[1] = at + count;
  samples.field_count = 1;
  samples.values = (const double *const *)&values;
  samples.rounding = &(double){in_floats ? FLT_EPSILON / 2 : 0};
  mfa_fit_options faithful = mfa_fit_defaults();
  faithful.method = MFA_FIT_FAITHFUL;
  mfa_model *model;
  assert_ok(mfa_fit(&samples, options ? options : &faithful, &model, NULL));
  free(at);
  return take_field(model);
}

spline spline_of(formula f, int degree, size_t spans) {
  grid g;
  grid_sample(&g, f, 10 * spans + 1);
  mfa_fit_options options = mfa_fit_defaults();
  options.degree[0] = options.degree[1] = degree;
  options.spans[0] = options.spans[1] = spans;
  options.detect_fill = false;
  mfa_model *model;
  assert_ok(mfa_fit(&g.samples, &options, &model, NULL));
  const mfa_net *net = mfa_model_net(model, 0);
  spline s = {.degree = {degree, degree}, .count = {net->count[0], net->count[1]}};
  for (int a = 0; a < 2; a++)
    memcpy(s.knots[a], net->knots[a], net->knot_count[a] * sizeof(double));
  memcpy(s.values, net->values, s.count[0] * s.count[1] * sizeof(double));
  mfa_model_free(model);
  grid_free(&g);
  return s;
}

spline spline_transposed(const spline *s) {
  spline t = {.degree = {s->degree[1], s->degree[0]}, .count = {s->count[1], s->count[0]}};
  for (int a = 0; a < 2; a++) {
    memcpy(t.knots[a], s->knots[1 - a], sizeof t.knots[a]);
    memcpy(t.mask_at[a], s->mask_at[1 - a], sizeof t.mask_at[a]);
    t.mask_count[a] = s->mask_count[1 - a];
  }
  for (size_t k = 0; k < s->mask_count[0] * s->mask_count[1]; k++)
    t.mask[k % s->mask_count[0] * t.mask_count[0] + k / s->mask_count[0]] = s->mask[k];
  for (size_t k = 0; k < s->count[0] * s->count[1]; k++)
    t.values[k % s->count[0] * t.count[0] + k / s->count[0]] = s->values[k];
  return t;
}

spline spline_with_knot(const spline *s, double t) {
  spline r = *s;
  const size_t p = (size_t)s->degree[0], n = s->count[0];
  const double *knots = s->knots[0];
  size_t last = p;
  while (knots[last + 1] <= t)
    last++;
  r.count[0]++;
  for (size_t k = last + 1; k <= n + p + 1; k++)
    r.knots[0][k] = k == last + 1 ? t : knots[k - 1];
  for (size_t j = 0; j < s->count[1]; j++)
    for (size_t i = 0; i <= n; i++) {
      const double *c = s->values + j * n;
      double *out = &r.values[j * (n + 1) + i];
      if (i + p <= last || i > last)
        *out = c[i - (i > last)];
      else
        *out = c[i - 1] + (t - knots[i]) / (knots[i + p] - knots[i]) * (c[i] - c[i - 1]);
    }
  return r;
}

static curves take(mfa_graph *graph, mfa_level_set *set) {
  curves c = {.summary = *(graph ? mfa_graph_summarise(graph) : mfa_level_set_curves(set)),
              .data = mfa_graph_buffers_defaults()};
  (void)snprintf(c.warning, sizeof c.warning, "%s", c.summary.warning);
  c.summary.warning = NULL;
  const size_t points = c.summary.point_count,
               cells = c.summary.isolated_count + c.summary.arc_count;
  c.bytes = 8 * (10 * points + 9 * cells + c.summary.connectivity_count + 1);
  double *next = calloc(c.bytes, 1);
#define TAKE(member, count) (c.member = (void *)next, next += (count))
  TAKE(data.points, 3 * points), TAKE(data.parameters, 2 * points), TAKE(data.values[0], points);
  TAKE(data.values[1], points), TAKE(data.residuals, points), TAKE(data.node_types, points);
  TAKE(data.offsets, cells + 1), TAKE(data.connectivity, c.summary.connectivity_count);
  TAKE(data.component_ids, cells), TAKE(data.lengths, cells), TAKE(data.certified, cells);
  TAKE(data.levels, cells), TAKE(data.classes, cells), TAKE(data.alignments, cells);
  TAKE(data.strengths, cells);
  TAKE(data.significances, cells);
  c.valence = (void *)next;
  assert_ok(graph ? mfa_graph_write(graph, &c.data, NULL, NULL)
                  : mfa_level_set_write_curves(set, &c.data, NULL, NULL));
  mfa_graph_free(graph);
  mfa_level_set_free(set);
  for (size_t arc = 0; arc < c.summary.arc_count; arc++)
    for (int64_t k = c.data.offsets[arc] + 1; k < c.data.offsets[arc + 1]; k++) {
      c.valence[c.data.connectivity[k - 1]]++;
      c.valence[c.data.connectivity[k]]++;
    }
  return c;
}

curves curves_take(mfa_graph *graph) { return take(graph, NULL); }
curves curves_take_set(mfa_level_set *set) { return take(NULL, set); }

mfa_status try_extract(mfa_feature feature, const mfa_field *f, const mfa_field *g, double level,
                       const mfa_extract_options *options, mfa_graph **graph, mfa_error *error) {
  if (feature == MFA_CONTOUR)
    return mfa_contour(f, &level, 1, options, graph, error);
  return feature == MFA_JACOBI_SET ? mfa_jacobi_set(f, g, options, graph, error)
                                   : mfa_ridge_valley(f, options, graph, error);
}

curves extract(mfa_feature feature, const mfa_field *f, const mfa_field *g, double level,
               const mfa_extract_options *options) {
  mfa_graph *graph;
  mfa_error error;
  if (try_extract(feature, f, g, level, options, &graph, &error) != MFA_OK)
    fail_msg("%s", error.message);
  return curves_take(graph);
}

curves extract_spline(mfa_feature feature, const spline *f, const spline *g, double level) {
  mfa_field *first = spline_field(f), *second = g ? spline_field(g) : NULL;
  const curves c = extract(feature, first, second, level, NULL);
  mfa_field_free(first);
  mfa_field_free(second);
  return c;
}

void curves_free(curves *c) { free(c->data.points); }

static size_t root_of(size_t *parent, size_t k) {
  while (parent[k] != k)
    k = parent[k] = parent[parent[k]];
  return k;
}

void assert_counts(const curves *c, size_t components, size_t loops, size_t junctions) {
  size_t found[3] = {c->summary.point_count, 0, 0}, *parent = calloc(found[0] + 1, sizeof *parent);
  for (size_t k = 0; k < c->summary.point_count; k++) {
    parent[k] = k;
    found[2] += c->valence[k] > 2;
  }
  for (size_t arc = 0; arc < c->summary.arc_count; arc++)
    for (int64_t k = c->data.offsets[arc] + 1; k < c->data.offsets[arc + 1]; k++) {
      const size_t a = root_of(parent, (size_t)c->data.connectivity[k - 1]);
      const size_t b = root_of(parent, (size_t)c->data.connectivity[k]);
      parent[a] = b;
      found[0] -= a != b;
      found[1] += a == b;
    }
  free(parent);
  if (found[0] != components || found[1] != loops || found[2] != junctions)
    fail_msg("components, loops, junctions are %zu, %zu, %zu, not %zu, %zu, %zu", found[0],
             found[1], found[2], components, loops, junctions);
  assert_int_equal(c->summary.components, components);
  assert_int_equal(c->summary.loops, loops);
  assert_int_equal(c->summary.junctions, junctions);
}

size_t count_certified(const curves *c) {
  size_t count = 0;
  for (size_t k = 0; k < c->summary.isolated_count + c->summary.arc_count; k++)
    count += c->data.certified[k];
  return count;
}

size_t count_type(const curves *c, mfa_node_type type) {
  size_t count = 0;
  for (size_t k = 0; k < c->summary.point_count; k++)
    count += c->data.node_types[k] == type;
  return count;
}

double total_length(const curves *c) {
  double length = 0;
  for (size_t k = 0; k < c->summary.isolated_count + c->summary.arc_count; k++)
    length += c->data.lengths[k];
  return length;
}

size_t nearest_point(const curves *c, double x, double y, double *distance) {
  size_t nearest = 0;
  double best = INFINITY;
  for (size_t k = 0; k < c->summary.point_count; k++) {
    const double dx = c->data.points[3 * k] - x, dy = c->data.points[3 * k + 1] - y;
    if (dx * dx + dy * dy < best) {
      best = dx * dx + dy * dy;
      nearest = k;
    }
  }
  *distance = sqrt(best);
  return nearest;
}

typedef struct pool {
  atomic_size_t next;
  size_t count;
  mfa_task task;
  void *data;
} pool;

static void *work(void *data) {
  pool *p = data;
  for (size_t k; (k = atomic_fetch_add(&p->next, 1)) < p->count;)
    p->task(p->data, p->count - 1 - k); /* backwards, unlike a serial run */
  return NULL;
}

static void parallel_for(void *user, size_t count, mfa_task task, void *data) {
  pool p = {0, count, task, data};
  pthread_t thread[8];
  const int used = *(const int *)user;
  for (int k = 0; k < used; k++)
    assert_int_equal(pthread_create(&thread[k], NULL, work, &p), 0);
  for (int k = 0; k < used; k++)
    pthread_join(thread[k], NULL);
}

mfa_runtime threads(const int *count) { return (mfa_runtime){parallel_for, NULL, (void *)count}; }

double random_unit(uint64_t *state) {
  uint64_t z = *state += UINT64_C(0x9e3779b97f4a7c15);
  z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
  z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
  return (double)((z ^ z >> 31) >> 11) / (double)(UINT64_C(1) << 53);
}
