#include "solids.h"

mfa_net solid_net(const solid *s) {
  mfa_net net = mfa_net_defaults();
  for (int a = 0; a < 2; a++) {
    net.degree[a] = s->degree[a];
    net.count[a] = s->count[a];
    net.knot_count[a] = s->count[a] + (size_t)s->degree[a] + 1;
    net.knots[a] = s->knots[a];
    net.mask_count[a] = s->mask_count[a];
    net.mask_at[a] = s->mask_at[a];
  }
  net.w.degree = s->degree[2];
  net.w.count = s->count[2];
  net.w.knot_count = s->count[2] + (size_t)s->degree[2] + 1;
  net.w.knots = s->knots[2];
  net.w.mask_count = s->mask_count[2];
  net.w.mask_at = s->mask_at[2];
  net.values = s->values;
  net.mask = s->mask_count[0] ? s->mask : NULL;
  return net;
}

mfa_volume *solid_volume(const solid *s) {
  const mfa_net net = solid_net(s);
  mfa_volume *volume;
  assert_ok(mfa_volume_create(NULL, &net, &volume, NULL));
  return volume;
}

static long double basis(const double *knots, int degree, long double t) {
  if (degree == 0)
    return knots[0] <= t && (t < knots[1] || (t == 1 && knots[0] < 1 && knots[1] == 1));
  const long double left = (long double)knots[degree] - knots[0];
  const long double right = (long double)knots[degree + 1] - knots[1];
  return (left > 0 ? (t - knots[0]) / left * basis(knots, degree - 1, t) : 0) +
         (right > 0 ? (knots[degree + 1] - t) / right * basis(knots + 1, degree - 1, t) : 0);
}

/* Turns the values along u into control values. The matrix is totally positive, so needs no pivots.
 */
static void interpolate_rows(solid *s, const double *at) {
  const size_t n = s->count[0];
  for (double *row = s->values; row < s->values + n * n * n; row += n) {
    static long double m[MOST_SOLID_COUNT][MOST_SOLID_COUNT + 1],
        first[MOST_SOLID_COUNT][MOST_SOLID_COUNT];
    for (size_t i = 0; i < n; i++) {
      for (size_t j = 0; j < n; j++)
        m[i][j] = row == s->values ? first[i][j] = basis(s->knots[0] + j, s->degree[0], at[i])
                                   : first[i][j];
      m[i][n] = row[i];
    }
    for (size_t k = 0; k < n; k++)
      for (size_t i = 0; i < n; i++)
        for (size_t j = n; i != k && m[i][k] != 0 && j + 1 > k; j--)
          m[i][j] -= m[i][k] / m[k][k] * m[k][j];
    for (size_t i = 0; i < n; i++)
      row[i] = (double)(m[i][n] / m[i][i]);
  }
}

void solid_of(formula3 f, int degree, size_t spans, solid *s) {
  const size_t n = spans + (size_t)degree;
  double at[MOST_SOLID_COUNT] = {0};
  memset(s, 0, sizeof *s);
  for (int a = 0; a < 3; a++) {
    s->degree[a] = degree, s->count[a] = n;
    for (int k = 0; k <= (int)n + degree; k++)
      s->knots[a][k] = fmin(fmax(2.0 * (k - degree) / (double)spans - 1, -1), 1);
  }
  for (size_t i = 0; i < n; i++) {
    for (size_t k = 1; k <= (size_t)degree; k++)
      at[i] += s->knots[0][i + k];
    at[i] /= degree;
  }
  for (size_t k = 0; k < n * n * n; k++)
    s->values[k] = f(at[k % n], at[k / n % n], at[k / n / n]);
  for (int a = 0; a < 3; a++) {
    interpolate_rows(s, at);
    solid_turn(s, false);
  }
}

/* Where an entry goes when axis a of the result is axis from[a] of the source. */
static size_t turned_index(size_t k, const size_t count[3], const int from[3]) {
  const size_t at[3] = {k % count[0], k / count[0] % count[1], k / count[0] / count[1]};
  return (at[from[2]] * count[from[1]] + at[from[1]]) * count[from[0]] + at[from[0]];
}

void solid_turn(solid *s, bool exchange) {
  const int from[3] = {1, exchange ? 0 : 2, exchange ? 2 : 0};
  static solid old;
  old = *s;
  for (int a = 0; a < 3; a++) {
    s->degree[a] = old.degree[from[a]];
    s->count[a] = old.count[from[a]];
    s->mask_count[a] = old.mask_count[from[a]];
    memcpy(s->knots[a], old.knots[from[a]], sizeof s->knots[a]);
    memcpy(s->mask_at[a], old.mask_at[from[a]], sizeof s->mask_at[a]);
  }
  for (size_t k = 0; k < s->count[0] * s->count[1] * s->count[2]; k++)
    s->values[turned_index(k, old.count, from)] = old.values[k];
  for (size_t k = 0; k < s->mask_count[0] * s->mask_count[1] * s->mask_count[2]; k++)
    s->mask[turned_index(k, old.mask_count, from)] = old.mask[k];
}

void solid_insert_knot(solid *s, double t) {
  static solid old;
  static spline layer;
  old = *s;
  const size_t size = old.count[0] * old.count[1];
  for (size_t k = 0; k < old.count[2]; k++) {
    layer =
        (spline){.degree = {old.degree[0], old.degree[1]}, .count = {old.count[0], old.count[1]}};
    memcpy(layer.knots[0], old.knots[0], sizeof old.knots[0]);
    memcpy(layer.values, old.values + k * size, size * sizeof(double));
    layer = spline_with_knot(&layer, t);
    memcpy(s->values + k * (size + old.count[1]), layer.values,
           (size + old.count[1]) * sizeof(double));
  }
  memcpy(s->knots[0], layer.knots[0], sizeof s->knots[0]);
  s->count[0]++;
}

void layers_start(layers *g, size_t nu, size_t nv, size_t nw) {
  *g = (layers){mfa_samples_defaults(), {nu, nv, nw}, nu * nv * nw, .field = g->values};
  for (int a = 0; a < 3; a++)
    for (size_t k = 0; k < g->count[a]; k++)
      g->at[a][k] = 2 * (double)k / (double)(g->count[a] - 1) - 1;
  for (int a = 0; a < 2; a++)
    g->samples.count[a] = g->count[a], g->samples.at[a] = g->at[a];
  g->samples.w.count = nw, g->samples.w.at = g->at[2];
  g->samples.field_count = 1, g->samples.values = &g->field;
}

void layers_place(const layers *g, size_t sample, double uvw[3]) {
  for (int a = 0; a < 3; sample /= g->count[a++])
    uvw[a] = g->at[a][sample % g->count[a]];
}

void layers_fill(layers *g, formula3 f) {
  for (size_t n = 0; n < g->total; n++) {
    double at[3];
    layers_place(g, n, at);
    g->values[n] = f(at[0], at[1], at[2]);
  }
}

static mesh take(mfa_isosurface *surface, mfa_level_set *set) {
  mesh m = {.summary = *(surface ? mfa_isosurface_summarise(surface) : mfa_level_set_surface(set)),
            .data = mfa_isosurface_buffers_defaults()};
  strncpy(m.warning, m.summary.warning, sizeof m.warning - 1);
  const size_t points = m.summary.point_count, triangles = m.summary.triangle_count;
  mfa_isosurface_buffers *d = &m.data;
  m.bytes =
      points * (11 * sizeof(double) + 1) + triangles * (4 * sizeof(double) + sizeof(int32_t) + 1);
  d->points = malloc(m.bytes + 1);
  d->parameters = d->points + 3 * points;
  d->normals = d->parameters + 3 * points;
  d->values = d->normals + 3 * points;
  d->residuals = d->values + points;
  d->levels = d->residuals + points;
  d->triangles = (int64_t *)(d->levels + triangles);
  d->component_ids = (int32_t *)(d->triangles + 3 * triangles);
  d->certified = (uint8_t *)(d->component_ids + triangles);
  d->node_types = d->certified + triangles;
  assert_ok(surface ? mfa_isosurface_write(surface, d, NULL, NULL)
                    : mfa_level_set_write_surface(set, d, NULL, NULL));
  mfa_level_set_free(set);
  mfa_isosurface_free(surface);
  return m;
}

mesh mesh_take(mfa_isosurface *surface) { return take(surface, NULL); }
mesh mesh_take_set(mfa_level_set *set) { return take(NULL, set); }

mesh contour_volume(const mfa_volume *volume, double level, int steps) {
  mfa_extract_options options = mfa_extract_defaults();
  options.steps_per_span = steps;
  mfa_isosurface *surface;
  assert_ok(mfa_volume_contour(volume, &level, 1, &options, &surface, NULL));
  return mesh_take(surface);
}

mesh contour_solid(const solid *s, double level, int steps) {
  mfa_volume *volume = solid_volume(s);
  const mesh m = contour_volume(volume, level, steps);
  mfa_volume_free(volume);
  return m;
}

void mesh_free(mesh *m) { free(m->data.points); }

/* The corners of the triangles, listed by their points. A corner names the side that leaves it. */
typedef struct fans {
  const int64_t *ids;
  size_t *start, *corner;
} fans;

static size_t next_corner(size_t corner) { return corner - corner % 3 + (corner + 1) % 3; }

static fans find_fans(const mesh *m) {
  const size_t points = m->summary.point_count, corners = 3 * m->summary.triangle_count;
  const fans f = {m->data.triangles, calloc(points + 2, sizeof(size_t)),
                  calloc(corners + 1, sizeof(size_t))};
  for (size_t k = 0; k < corners; k++) {
    assert_in_range(f.ids[k], 0, points - 1);
    f.start[f.ids[k] + 2]++;
  }
  for (size_t k = 0; k < points; k++)
    f.start[k + 2] += f.start[k + 1];
  for (size_t k = 0; k < corners; k++)
    f.corner[f.start[f.ids[k] + 1]++] = k;
  return f;
}

/* The first corner of a side, or SIZE_MAX. */
static size_t find_side(const fans *f, int64_t from, int64_t to) {
  for (size_t k = f->start[from]; k < f->start[from + 1]; k++)
    if (f->ids[next_corner(f->corner[k])] == to)
      return f->corner[k];
  return SIZE_MAX;
}

static bool is_open(const fans *f, size_t corner) {
  return find_side(f, f->ids[next_corner(corner)], f->ids[corner]) == SIZE_MAX;
}

static size_t find_root(size_t *parent, size_t k) {
  while (parent[k])
    k = parent[k] - 1;
  return k;
}

static bool join(size_t *parent, int64_t first, int64_t second) {
  const size_t a = find_root(parent, (size_t)first), b = find_root(parent, (size_t)second);
  const size_t members[] = {a, b, (size_t)first, (size_t)second}, least = a < b ? a : b;
  for (size_t k = 0; k < COUNT(members); k++)
    parent[members[k]] = members[k] == least ? 0 : least + 1;
  return a != b;
}

static const char *fan_fault(const mesh *m, const fans *f, int64_t point, size_t *open) {
  const size_t count = f->start[point + 1] - f->start[point];
  if (count == 0)
    return "a point has no triangle";
  size_t first = f->corner[f->start[point]], ends = 0, walked = 0;
  for (size_t k = f->start[point]; k < f->start[point + 1]; k++) {
    const size_t corner = f->corner[k];
    const int64_t to = f->ids[next_corner(corner)];
    if (to == point || find_side(f, point, to) != corner)
      return "a side is there twice";
    if (m->data.component_ids[corner / 3] != m->data.component_ids[first / 3])
      return "neighbours differ in their component";
    if (is_open(f, corner))
      first = corner, ends++;
  }
  *open += ends;
  if (ends != (m->data.node_types[point] == MFA_NODE_END))
    return "the border is not where the end points are";
  for (size_t corner = first; corner != SIZE_MAX && (walked == 0 || corner != first); walked++)
    corner = find_side(f, point, f->ids[next_corner(next_corner(corner))]);
  return walked == count ? NULL : "two fans share a point";
}

const char *mesh_fault(const mesh *m) {
  const size_t points = m->summary.point_count, triangles = m->summary.triangle_count;
  const fans f = find_fans(m);
  size_t *parent = calloc(points + 1, sizeof *parent), components = points, open = 0;
  const char *fault = NULL;
  for (size_t k = 0; k < points && !fault; k++)
    fault = fan_fault(m, &f, (int64_t)k, &open);
  int32_t highest = -1;
  for (size_t k = 0; k < 3 * triangles; k++) {
    components -= join(parent, f.ids[k], f.ids[next_corner(k)]);
    highest = m->data.component_ids[k / 3] > highest ? m->data.component_ids[k / 3] : highest;
  }
  const int64_t euler = (int64_t)(points + triangles) - (int64_t)((3 * triangles + open) / 2);
  if (!fault && (components != m->summary.components || highest + 1 != (int32_t)components ||
                 euler != m->summary.euler_characteristic))
    fault = "the summary's counts are not the mesh's";
  free(parent), free(f.start), free(f.corner);
  return fault;
}

void count_outline(const mesh *m, int axis, double value, size_t *components, size_t *loops) {
  const fans f = find_fans(m);
  const size_t points = m->summary.point_count;
  size_t *parent = calloc(2 * points + 1, sizeof *parent), *seen = parent + points;
  *components = *loops = 0;
  for (size_t k = 0; k < 3 * m->summary.triangle_count; k++) {
    const int64_t end[2] = {f.ids[k], f.ids[next_corner(k)]};
    if (m->data.parameters[3 * end[0] + axis] != value ||
        m->data.parameters[3 * end[1] + axis] != value || !is_open(&f, k))
      continue;
    *components += !seen[end[0]]++;
    *components += !seen[end[1]]++;
    if (join(parent, end[0], end[1]))
      --*components;
    else
      ++*loops;
  }
  free(parent), free(f.start), free(f.corner);
}

double worst_distance(const mesh *m, const mfa_volume *volume) {
  double worst = 0;
  const size_t stride = m->summary.point_count / 2000 + 1;
  for (size_t k = 0; k < m->summary.point_count; k += stride) {
    const mfa_volume_jet jet = mfa_volume_evaluate(volume, m->data.parameters + 3 * k);
    const double *g = jet.gradient, off = fabs(jet.value - m->data.values[k]);
    worst = off > 0 ? fmax(worst, off / hypot(hypot(g[0], g[1]), g[2])) : worst;
  }
  return worst;
}
