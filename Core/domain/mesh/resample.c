/* Each corner of the mesh gets a value and a gradient from a quadratic through the samples around
 * it. Their blend over a triangle is exact for quadratics. Where no quadratic fits, the gradients
 * are dropped, and the blend is linear and so cannot overshoot. On a tail, that would leave a
 * crease along every edge, so there the same is done with the logarithm. */
#include "base/array.h"
#include "base/solve.h"
#include "domain/mesh/mesh.h"

#include <string.h>

/* The quadratic's RMS error over the samples' standard deviation. A kink gives 0.1 or more. */
#define FULL_TRUST 0.04
#define NO_TRUST 0.08
/* A peak between samples is no more than this many times the largest of them. */
#define MOST_RISE 1.5
enum { TERMS = 6, ENOUGH_SAMPLES = 16, MOST_SAMPLES = 96 };

typedef struct corner {
  double value, gradient[2]; /* over the field's unit; the gradient times its trust */
  double trust;
} corner;

/* A corner of the values, and one of their logarithms. The second is trusted only beyond the first.
 */
typedef corner corner_pair[2];

typedef struct resampling {
  const mfa_samples *samples;
  const mfa_layout *layout;
  const mfa_scalars *scalars;
  mfa_links links;
  corner_pair *corners;
  uint8_t *roles; /* of the nodes */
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

/* Adds a ring of triangles around the points from `from` on. */
static void add_ring(const resampling *r, size_t from, id_set *points, id_set *near) {
  const mfa_samples *samples = r->samples;
  for (size_t k = from, end = points->count; k < end; k++)
    for (size_t m = r->links.start[points->id[k]]; m < r->links.start[points->id[k] + 1]; m++) {
      const size_t t = r->links.touching[m];
      for (size_t c = 0; c < 3 && mfa_triangle_is_known(samples, r->scalars->known, t); c++) {
        include(points, samples->triangles[3 * t + c]);
        include(near, samples->triangle_samples ? samples->triangle_samples[t]
                                                : samples->triangles[3 * t + c]);
      }
    }
}

static double value_of(const resampling *r, int64_t sample) {
  return r->scalars->values[sample] / r->scalars->unit;
}

/* Improves a corner that has its linear value. */
static void fit_quadratic(const resampling *r, size_t point, const id_set *near, bool logarithm,
                          corner *c) {
  const double *origin = r->layout->scattered[point];
  double rows[MOST_SAMPLES][TERMS + 1], terms[TERMS], size = 0, mean = 0;
  mfa_normal_equations equations = {.terms = TERMS};
  for (size_t k = 0; k < near->count; k++)
    for (int a = 0; a < 2; a++)
      size = mfa_max(size, fabs(r->layout->scattered[near->id[k]][a] - origin[a]));
  for (size_t k = 0; k < near->count; k++) {
    const double *at = r->layout->scattered[near->id[k]];
    const double x = (at[0] - origin[0]) / size, y = (at[1] - origin[1]) / size;
    const double value = logarithm ? log(fabs(value_of(r, near->id[k]))) : value_of(r, near->id[k]);
    memcpy(rows[k], (double[]){1, x, y, x * x, x * y, y * y, value - c->value}, sizeof rows[k]);
    mean += rows[k][TERMS] / (double)near->count;
    mfa_normal_add(&equations, rows[k], rows[k][TERMS]);
  }
  if (!mfa_normal_solve(&equations, terms)) /* the samples lie on a conic */
    return;
  double error = 0, spread = 0;
  for (size_t k = 0; k < near->count; k++) {
    double rest = rows[k][TERMS];
    for (int a = 0; a < TERMS; a++)
      rest -= rows[k][a] * terms[a];
    error += rest * rest;
    spread += mfa_square(rows[k][TERMS] - mean);
  }
  c->trust = mfa_trust(sqrt(error), sqrt(spread), FULL_TRUST, NO_TRUST);
  c->value += r->samples->triangle_samples ? c->trust * terms[0] : 0;
  for (int a = 0; a < 2; a++)
    c->gradient[a] = c->trust * terms[1 + a] / size;
}

/* The nearest node takes the value of a rough sample that outdoes all around it, since it would
 * otherwise miss that peak. */
static void keep_peak(const resampling *r, int64_t sample, const int64_t *corners, size_t count,
                      const mfa_layout *grid, double *values) {
  id_set points = {0}, near = {0};
  for (size_t k = 0; k < count; k++) {
    if (r->links.on_border[corners[k]]) /* the field may well go on rising beyond */
      return;
    include(&points, corners[k]);
  }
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
  values[node] = r->scalars->values[sample];
  r->roles[node] = MFA_NODE_KEPT;
}

static bool has_one_sign(const resampling *r, const id_set *near) {
  bool one = true;
  for (size_t k = 0; k < near->count; k++)
    one &= value_of(r, near->id[k]) * copysign(1, value_of(r, near->id[0])) > 0;
  return one;
}

static void make_corners(const resampling *r, size_t point, corner_pair pair) {
  id_set points = {1, {(int64_t)point}}, near = {0};
  add_ring(r, 0, &points, &near);
  memset(pair, 0, sizeof(corner_pair));
  if (near.count == 0)
    return;
  const double first = value_of(r, r->samples->triangle_samples ? near.id[0] : (int64_t)point);
  size_t equal = 0;
  double sum = 0;
  for (size_t k = 0; k < near.count; k++) {
    equal += value_of(r, near.id[k]) == first;
    sum += value_of(r, near.id[k]) - first;
  }
  pair[0].value = first + (r->samples->triangle_samples ? sum / (double)near.count : 0);
  pair[1].value = log(mfa_max(fabs(pair[0].value), DBL_MIN));
  if (equal > 3) /* more than a line through the point holds, so it is on a plateau */
    return;
  for (size_t from = 1, end; near.count < ENOUGH_SAMPLES && from < (end = points.count); from = end)
    add_ring(r, from, &points, &near);
  if (near.count < ENOUGH_SAMPLES)
    return;
  const bool tail = has_one_sign(r, &near);
  fit_quadratic(r, point, &near, false, &pair[0]);
  if (tail)
    fit_quadratic(r, point, &near, true, &pair[1]);
  pair[1].trust *= 1 - pair[0].trust;
}

static double trust_at(const resampling *r, int64_t point) {
  return r->corners[point][0].trust + r->corners[point][1].trust;
}

static double blend(const resampling *r, const int64_t *id, const mfa_raster *raster, int which) {
  const double first = r->corners[id[0]][which].value;
  double sum = 0;
  for (int k = 0; k < 3; k++) {
    const corner *c = &r->corners[id[k]][which];
    double value = c->value - first;
    for (int a = 0; a < 2; a++)
      value += c->gradient[a] * (raster->uv[a] - raster->corner[k][a]) / 2;
    sum += raster->weight[k] * value;
  }
  return first + sum;
}

static void fill_triangle(const resampling *r, size_t t, const mfa_layout *grid, double *values) {
  const int64_t *id = r->samples->triangles + 3 * t;
  const bool rough = trust_at(r, id[0]) + trust_at(r, id[1]) + trust_at(r, id[2]) < 3;
  const double largest = MOST_RISE * mfa_max(r->scalars->high, -r->scalars->low) / r->scalars->unit;
  mfa_raster raster = mfa_raster_start(r->samples, r->layout, t, grid->at, grid->count);
  while (mfa_raster_next(&raster)) {
    double value = blend(r, id, &raster, 0), share = 0;
    for (int k = 0; k < 3; k++)
      share += raster.weight[k] * r->corners[id[k]][1].trust;
    if (share > 0)
      value = mfa_max(1 - share, 0) * value +
              share * copysign(mfa_min(exp(blend(r, id, &raster, 1)), largest),
                               r->corners[id[0]][0].value);
    values[raster.node] = value * r->scalars->unit;
    r->roles[raster.node] = rough ? MFA_NODE_ROUGH : MFA_NODE_KEPT;
  }
}

static void resample_field(const resampling *r, const mfa_layout *grid, double *values) {
  const mfa_samples *samples = r->samples;
  for (size_t n = 0; n < grid->total; n++)
    values[n] = NAN;
  for (size_t point = 0; point < r->layout->total; point++)
    make_corners(r, point, r->corners[point]);
  for (size_t t = 0; t < samples->triangle_count; t++)
    if (mfa_triangle_is_known(samples, r->scalars->known, t))
      fill_triangle(r, t, grid, values);
  for (int64_t point = 0; !samples->triangle_samples && point < (int64_t)r->layout->total; point++)
    if (trust_at(r, point) < 1)
      keep_peak(r, point, &point, 1, grid, values);
  for (size_t t = 0; samples->triangle_samples && t < samples->triangle_count; t++) {
    const int64_t *id = samples->triangles + 3 * t;
    if (trust_at(r, *id) < 1 && mfa_triangle_is_known(samples, r->scalars->known, t))
      keep_peak(r, samples->triangle_samples[t], id, 3, grid, values);
  }
  mfa_remove_beads(grid->count, r->roles, values);
}

bool mfa_mesh_resample(const mfa_samples *samples, const mfa_data *mesh, mfa_data *grid) {
  const mfa_layout *layout = &mesh->layout;
  resampling r = {.samples = samples, .layout = layout};
  const bool ok = mfa_data_derive(mesh, layout->count, grid) &&
                  mfa_links_create(samples, layout->total, &r.links) &&
                  MFA_NEW(r.corners, layout->total) && MFA_NEW_ZEROED(r.roles, grid->layout.total);
  for (int a = 0; ok && a < 2; a++)
    memcpy(grid->layout.at[a], layout->at[a], layout->count[a] * sizeof(double));
  for (size_t k = 0; ok && k < mesh->field_count; k++) {
    r.scalars = &mesh->fields[k];
    resample_field(&r, &grid->layout, grid->fields[k].copy);
  }
  mfa_links_free(&r.links);
  free(r.corners);
  free(r.roles);
  return ok && mfa_data_scan(grid);
}
