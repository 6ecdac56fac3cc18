/* Each corner of the mesh gets a value and a gradient from a quadratic through the samples around
 * it. Their blend over a triangle is exact for quadratics. Where no quadratic fits, the gradients
 * are dropped, and the blend is linear and so cannot overshoot. */
#include "base/array.h"
#include "base/numeric.h"
#include "fit/mesh/mesh.h"

#include <string.h>

/* The quadratic's RMS error over the samples' standard deviation. A kink gives 0.1 or more. */
#define FULL_TRUST 0.04
#define NO_TRUST 0.08
/* A pivot this small beside its diagonal entry means that the samples lie on a conic. */
#define SINGULAR 1e-9
enum { TERMS = 6, ENOUGH_SAMPLES = 16, MOST_SAMPLES = 96 };

typedef struct corner {
  double value, gradient[2]; /* over the survey's unit; the gradient times its trust */
  double trust;
} corner;

typedef struct resampling {
  const mfa_samples *samples;
  const mfa_layout *layout;
  const mfa_survey *survey;
  size_t *start, *touching; /* the triangles at each point */
  corner *corners;
} resampling;

typedef struct id_set {
  size_t count;
  int64_t id[MOST_SAMPLES];
} id_set;

static void include(id_set *set, int64_t id) {
  for (size_t k = 0; k < set->count; k++)
    if (set->id[k] == id)
      return;
  if (set->count < MOST_SAMPLES)
    set->id[set->count++] = id;
}

static bool list_triangles(resampling *r) {
  const size_t entries = 3 * r->samples->triangle_count;
  if (!MFA_NEW_ZEROED(r->start, r->layout->total + 2) || !MFA_NEW(r->touching, entries))
    return false;
  for (size_t k = 0; k < entries; k++)
    r->start[r->samples->triangles[k] + 2]++;
  for (size_t n = 0; n < r->layout->total; n++)
    r->start[n + 2] += r->start[n + 1];
  for (size_t k = 0; k < entries; k++)
    r->touching[r->start[r->samples->triangles[k] + 1]++] = k / 3;
  return true;
}

/* Adds a ring of triangles around the points from `from` on. */
static void add_ring(const resampling *r, size_t from, id_set *points, id_set *near) {
  const mfa_samples *samples = r->samples;
  for (size_t k = from, end = points->count; k < end; k++)
    for (size_t m = r->start[points->id[k]]; m < r->start[points->id[k] + 1]; m++) {
      const size_t t = r->touching[m];
      for (size_t c = 0; c < 3 && mfa_triangle_is_known(samples, r->survey->known, t); c++) {
        include(points, samples->triangles[3 * t + c]);
        include(near, samples->triangle_samples ? samples->triangle_samples[t]
                                                : samples->triangles[3 * t + c]);
      }
    }
}

static double value_of(const resampling *r, int64_t sample) {
  return r->survey->values[sample] / r->survey->unit;
}

/* Solves normal equations, whose last column is the right-hand side, in place. */
static bool solve(double m[TERMS][TERMS + 1]) {
  double diagonal[TERMS];
  for (int k = 0; k < TERMS; k++)
    diagonal[k] = m[k][k];
  for (int k = 0; k < TERMS; k++) {
    if (!(m[k][k] > SINGULAR * diagonal[k]))
      return false;
    for (int c = TERMS; c >= k; c--)
      m[k][c] /= m[k][k];
    for (int row = 0; row < TERMS; row++)
      for (int c = TERMS; row != k && c >= k; c--)
        m[row][c] -= m[row][k] * m[k][c];
  }
  return true;
}

/* Improves a corner that has its linear value. */
static void fit_quadratic(const resampling *r, size_t point, const id_set *near, corner *c) {
  const double *origin = r->layout->scattered[point];
  double rows[MOST_SAMPLES][TERMS + 1], m[TERMS][TERMS + 1] = {{0}}, size = 0, mean = 0;
  for (size_t k = 0; k < near->count; k++)
    for (int a = 0; a < 2; a++)
      size = mfa_max(size, fabs(r->layout->scattered[near->id[k]][a] - origin[a]));
  for (size_t k = 0; k < near->count; k++) {
    const double *at = r->layout->scattered[near->id[k]];
    const double x = (at[0] - origin[0]) / size, y = (at[1] - origin[1]) / size;
    memcpy(rows[k], (double[]){1, x, y, x * x, x * y, y * y, value_of(r, near->id[k]) - c->value},
           sizeof rows[k]);
    mean += rows[k][TERMS] / (double)near->count;
    for (int a = 0; a < TERMS; a++)
      for (int b = 0; b <= TERMS; b++)
        m[a][b] += rows[k][a] * rows[k][b];
  }
  if (!solve(m))
    return;
  double error = 0, spread = 0;
  for (size_t k = 0; k < near->count; k++) {
    double rest = rows[k][TERMS];
    for (int a = 0; a < TERMS; a++)
      rest -= rows[k][a] * m[a][TERMS];
    error += rest * rest;
    spread += mfa_square(rows[k][TERMS] - mean);
  }
  c->trust = mfa_trust(sqrt(error), sqrt(spread), FULL_TRUST, NO_TRUST);
  c->value += r->samples->triangle_samples ? c->trust * m[0][TERMS] : 0;
  for (int a = 0; a < 2; a++)
    c->gradient[a] = c->trust * m[1 + a][TERMS] / size;
}

/* The nearest node takes the value of a rough sample that outdoes all around it, since it would
 * otherwise miss that peak. */
static void keep_peak(const resampling *r, int64_t sample, const int64_t *corners, size_t count,
                      const mfa_layout *grid, double *values) {
  id_set points = {0}, near = {0};
  for (size_t k = 0; k < count; k++)
    include(&points, corners[k]);
  add_ring(r, 0, &points, &near);
  bool highest = true, lowest = true;
  for (size_t k = 0; k < near.count; k++) {
    highest &= near.id[k] == sample || value_of(r, sample) > value_of(r, near.id[k]);
    lowest &= near.id[k] == sample || value_of(r, sample) < value_of(r, near.id[k]);
  }
  if (near.count == 0 || !(highest || lowest))
    return;
  size_t node = 0;
  for (int a = 1; a >= 0; a--) {
    const double t = r->layout->scattered[sample][a], *at = grid->at[a];
    const size_t before = mfa_search(at, grid->count[a] - 1, t);
    node = node * grid->count[0] + before + (at[before + 1] - t < t - at[before]);
  }
  values[node] = r->survey->values[sample];
}

static corner make_corner(const resampling *r, size_t point) {
  id_set points = {1, {(int64_t)point}}, near = {0};
  add_ring(r, 0, &points, &near);
  if (near.count == 0)
    return (corner){0};
  corner c = {.value = value_of(r, r->samples->triangle_samples ? near.id[0] : (int64_t)point)};
  size_t equal = 0;
  double sum = 0;
  for (size_t k = 0; k < near.count; k++) {
    equal += value_of(r, near.id[k]) == c.value;
    sum += value_of(r, near.id[k]) - c.value;
  }
  c.value += r->samples->triangle_samples ? sum / (double)near.count : 0;
  if (equal > 3) /* more than a line through the point holds, so it is on a plateau */
    return c;
  for (size_t from = 1, end; near.count < ENOUGH_SAMPLES && from < (end = points.count); from = end)
    add_ring(r, from, &points, &near);
  if (near.count >= ENOUGH_SAMPLES)
    fit_quadratic(r, point, &near, &c);
  return c;
}

static void fill_triangle(const resampling *r, size_t t, const mfa_layout *grid, double *values) {
  const int64_t *id = r->samples->triangles + 3 * t;
  mfa_raster raster = mfa_raster_start(r->samples, r->layout, t, grid->at, grid->count);
  while (mfa_raster_next(&raster)) {
    const double first = r->corners[id[0]].value;
    double sum = 0;
    for (int k = 0; k < 3; k++) {
      const corner *c = &r->corners[id[k]];
      double value = c->value - first;
      for (int a = 0; a < 2; a++)
        value += c->gradient[a] * (raster.uv[a] - raster.corner[k][a]) / 2;
      sum += raster.weight[k] * value;
    }
    values[raster.node] = (first + sum) * r->survey->unit;
  }
}

static void resample_field(const resampling *r, const mfa_layout *grid, double *values) {
  const mfa_samples *samples = r->samples;
  for (size_t n = 0; n < grid->total; n++)
    values[n] = NAN;
  for (size_t point = 0; point < r->layout->total; point++)
    r->corners[point] = make_corner(r, point);
  for (size_t t = 0; t < samples->triangle_count; t++)
    if (mfa_triangle_is_known(samples, r->survey->known, t))
      fill_triangle(r, t, grid, values);
  for (int64_t point = 0; !samples->triangle_samples && point < (int64_t)r->layout->total; point++)
    if (r->corners[point].trust == 0)
      keep_peak(r, point, &point, 1, grid, values);
  for (size_t t = 0; samples->triangle_samples && t < samples->triangle_count; t++) {
    const int64_t *id = samples->triangles + 3 * t;
    if (r->corners[*id].trust == 0 && mfa_triangle_is_known(samples, r->survey->known, t))
      keep_peak(r, samples->triangle_samples[t], id, 3, grid, values);
  }
}

bool mfa_mesh_resample(const mfa_samples *samples, const mfa_data *mesh, mfa_data *grid) {
  const mfa_layout *layout = &mesh->layout;
  resampling r = {.samples = samples, .layout = layout};
  const bool ok = mfa_data_derive(mesh, layout->count, grid) && list_triangles(&r) &&
                  MFA_NEW(r.corners, layout->total);
  for (int a = 0; ok && a < 2; a++)
    memcpy(grid->layout.at[a], layout->at[a], layout->count[a] * sizeof(double));
  for (size_t k = 0; ok && k < mesh->field_count; k++) {
    r.survey = &mesh->surveys[k];
    resample_field(&r, &grid->layout, grid->surveys[k].copy);
  }
  free(r.start);
  free(r.touching);
  free(r.corners);
  return ok && mfa_data_survey(grid);
}
