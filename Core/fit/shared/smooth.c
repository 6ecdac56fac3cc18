/* Each node gets the weighted mean of the known samples around it. No weight is negative, so
 * nothing rings. Beside a border or a mask the mean belongs to the samples' centroid, and not to
 * the node; it is carried there along the slope between neighbouring means, so a plane stays one.
 */
#include "fit/shared/smooth.h"

#include "base/array.h"
#include "base/numeric.h"
#include "base/run.h"
#include "fit/shared/gaussians.h"

#include <string.h>

/* The share of a Gaussian that lies on known samples when they are all around its node. */
#define SURROUNDED 0.75

/* Sums over the samples under a Gaussian. */
typedef struct moments {
  double mass, mean, offset[3]; /* the offset is the centroid's, from the node */
  double low, high;
} moments;

typedef struct smoothing {
  const mfa_layout *grid, *nodes;
  mfa_gaussians axis[3];
  const mfa_subgrid *held; /* of the nodes; null for a whole grid */
  const mfa_scalars *scalars;
  moments *sums;
  double *values;
} smoothing;

/* The lines that a node's position comes from. Between two, the grid would bend at each line, and
 * its metric would ripple. */
enum { MOST_LINES = 6 };
typedef struct stencil {
  size_t first, count;
  double weight[MOST_LINES];
} stencil;

static stencil stencil_at(const smoothing *s, int a, size_t node, double t) {
  const size_t lines = s->axis[a].lines,
               before = lines > 1 ? mfa_line_before(&s->axis[a], node) : 0;
  stencil found = {.count = mfa_min_size(MOST_LINES, lines)};
  found.first =
      mfa_min_size(before - mfa_min_size(before, MOST_LINES / 2 - 1), lines - found.count);
  mfa_lagrange(s->grid->at[a] + found.first, found.count, t, found.weight);
  return found;
}

static double coordinate_at(const mfa_layout *grid, int c, const stencil along[3]) {
  const stencil *u = &along[0], *v = &along[1], *w = &along[2];
  const double *x =
      grid->coordinates[c] + mfa_join_index((size_t[]){u->first, v->first, w->first}, grid->count);
  double sum = 0;
  for (size_t k = 0; k < w->count; k++)
    for (size_t j = 0; j < v->count; j++) {
      const double *row = x + (k * grid->count[1] + j) * grid->count[0],
                   across = v->weight[j] * w->weight[k];
      for (size_t i = 0; i < u->count; i++)
        sum += u->weight[i] * across * (row[i] - *x);
    }
  return *x + sum;
}

static bool place_nodes(const smoothing *s, mfa_layout *nodes) {
  for (int a = 0; a < mfa_layout_dimension(nodes); a++)
    mfa_gaussians_place(&s->axis[a], s->grid->at[a], nodes->at[a]);
  nodes->spacing = s->grid->spacing;
  for (int a = 0; a < mfa_layout_dimension(nodes); a++) {
    nodes->padded[a] = s->grid->padded[a];
    nodes->periodic[a] = s->grid->periodic[a];
    for (int end = 0; end < 2; end++)
      nodes->inner[a][end] = (s->grid->inner[a][end] - s->axis[a].start) / s->axis[a].stride;
  }
  for (int c = 0; c < 3 && s->grid->coordinates[0]; c++)
    if (!MFA_NEW(nodes->coordinates[c], nodes->total))
      return false;
  for (size_t n = 0; s->grid->coordinates[0] && n < nodes->total; n++) {
    size_t node[3];
    stencil along[3];
    mfa_split_index(n, nodes->count, node);
    for (int a = 0; a < 3; a++)
      along[a] = stencil_at(s, a, node[a], nodes->at[a][node[a]]);
    for (int c = 0; c < 3; c++)
      nodes->coordinates[c][n] = coordinate_at(s->grid, c, along);
  }
  return true;
}

/* Sums along the last axis, for a row of a surface's samples or a layer of a volume's; and for a
 * volume, sums of those along v. Each quantity has an array of its own. */
enum { MASS, SUM, OFFSET_V, OFFSET_W, LOW, HIGH, QUANTITIES };

static void clear_sums(double *sums, size_t width) {
  for (size_t i = 0; i < LOW * width; i++)
    sums[i] = 0;
  for (size_t i = 0; i < width; i++) {
    sums[LOW * width + i] = INFINITY;
    sums[HIGH * width + i] = -INFINITY;
  }
}

/* Inlined once without a mask, so that its loop vectorises. */
static inline __attribute__((always_inline)) void add_samples(const double *restrict f,
                                                              const uint8_t *known, double scale,
                                                              double weight, double offset,
                                                              size_t width, int a, double *sums) {
  double *restrict mass = sums + MASS * width, *restrict sum = sums + SUM * width,
                   *restrict offsets = sums + (a == 1 ? OFFSET_V : OFFSET_W) * width,
                   *restrict low = sums + LOW * width, *restrict high = sums + HIGH * width;
  MFA_INDEPENDENT
  for (size_t i = 0; i < width; i++) {
    const bool counts = !known || known[i];
    const double value = f[i] * scale, share = counts ? weight : 0;
    mass[i] += share;
    sum[i] += share * (counts ? value : 0);
    offsets[i] += share * offset;
    low[i] = mfa_min(low[i], counts ? value : INFINITY);
    high[i] = mfa_max(high[i], counts ? value : -INFINITY);
  }
}

MFA_WIDE_WHERE_POSSIBLE static void sum_samples(const smoothing *s, int a, size_t node,
                                                double *sums) {
  const mfa_gaussians *along = &s->axis[a];
  const size_t width = mfa_stride(s->grid->count, a);
  const double scale = 1 / s->scalars->unit;
  clear_sums(sums, width);
  for (size_t k = 0, j = along->first[node]; k < along->taps; k++, j++) {
    const double weight = along->weights[node * along->taps + k];
    const double offset = s->grid->at[a][j] - s->nodes->at[a][node];
    const double *f = s->scalars->values + j * width;
    const uint8_t *known = s->scalars->known ? s->scalars->known + j * width : NULL;
    if (weight == 0)
      continue;
    if (known)
      add_samples(f, known, scale, weight, offset, width, a, sums);
    else
      add_samples(f, NULL, scale, weight, offset, width, a, sums);
  }
}

MFA_WIDE_WHERE_POSSIBLE static void sum_rows(const smoothing *s, const double *restrict layer,
                                             size_t node, double *restrict sums) {
  const mfa_gaussians *v = &s->axis[1];
  const size_t width = s->grid->count[0], size = width * s->grid->count[1];
  clear_sums(sums, width);
  for (size_t k = 0, j = v->first[node]; k < v->taps; k++, j++) {
    const double weight = v->weights[node * v->taps + k], *row = layer + j * width;
    const double offset = s->grid->at[1][j] - s->nodes->at[1][node];
    for (size_t i = 0; weight > 0 && i < width; i++) {
      sums[MASS * width + i] += weight * row[MASS * size + i];
      sums[SUM * width + i] += weight * row[SUM * size + i];
      sums[OFFSET_V * width + i] += weight * offset * row[MASS * size + i];
      sums[OFFSET_W * width + i] += weight * row[OFFSET_W * size + i];
      sums[LOW * width + i] = mfa_min(sums[LOW * width + i], row[LOW * size + i]);
      sums[HIGH * width + i] = mfa_max(sums[HIGH * width + i], row[HIGH * size + i]);
    }
  }
}

static void sum_along_u(const smoothing *s, const double *sums, size_t row) {
  const mfa_gaussians *u = &s->axis[0];
  const size_t width = s->grid->count[0];
  for (size_t node = 0; node < u->count; node++) {
    moments m = {.low = INFINITY, .high = -INFINITY};
    for (size_t k = 0, i = u->first[node]; k < u->taps; k++, i++) {
      const double weight = u->weights[node * u->taps + k];
      if (weight == 0)
        continue;
      m.mass += weight * sums[MASS * width + i];
      m.mean += weight * sums[SUM * width + i];
      m.offset[0] += weight * sums[MASS * width + i] * (s->grid->at[0][i] - s->nodes->at[0][node]);
      m.offset[1] += weight * sums[OFFSET_V * width + i];
      m.offset[2] += weight * sums[OFFSET_W * width + i];
      m.low = mfa_min(m.low, sums[LOW * width + i]);
      m.high = mfa_max(m.high, sums[HIGH * width + i]);
    }
    const double per_mass = m.mass > 0 ? 1 / m.mass : 0;
    m.mean = mfa_clamp(m.mean * per_mass, m.low, m.high);
    for (int a = 0; a < 3; a++)
      m.offset[a] *= per_mass;
    s->sums[row * u->count + node] = m;
  }
}

/* For the nodes that share their place along the last axis. */
static mfa_status sum_slice(void *data, size_t node) {
  const smoothing *s = data;
  const int last = mfa_layout_dimension(s->grid) - 1;
  const size_t size = QUANTITIES * mfa_stride(s->grid->count, last);
  double *sums = mfa_allocate(size + QUANTITIES * s->grid->count[0], sizeof *sums);
  if (!sums)
    return MFA_OUT_OF_MEMORY;
  sum_samples(s, last, node, sums);
  if (last == 1)
    sum_along_u(s, sums, node);
  for (size_t j = 0; last == 2 && j < s->axis[1].count; j++) {
    sum_rows(s, sums, j, sums + size);
    sum_along_u(s, sums + size, node * s->axis[1].count + j);
  }
  free(sums);
  return MFA_OK;
}

/* How many of the samples within `reach` samples of a node are known, and whether all are. */
static size_t known_near(const smoothing *s, const size_t node[3], const double reach[3],
                         bool *all) {
  size_t from[3], to[3], known = 0, count = 1;
  for (int a = 0; a < 3; a++) {
    const double place = mfa_node_place(&s->axis[a], node[a]);
    from[a] = (size_t)mfa_max(ceil(place - reach[a]), 0) - s->axis[a].lines_before;
    to[a] =
        mfa_min_size((size_t)(place + reach[a]), s->axis[a].lines - 1) - s->axis[a].lines_before;
    count *= to[a] - from[a] + 1;
  }
  for (size_t k = from[2]; k <= to[2]; k++)
    for (size_t j = from[1]; j <= to[1]; j++)
      for (size_t i = from[0]; i <= to[0]; i++)
        known += s->scalars->known[mfa_join_index((size_t[]){i, j, k}, s->grid->count)];
  *all = known == count;
  return known;
}

static bool is_inside(const smoothing *s, const size_t node[3]) {
  const double next = 1 - 1e-6; /* just short of the next sample */
  bool all = true;
  if (s->scalars->known)
    (void)known_near(s, node, (double[]){next, next, next}, &all);
  return all;
}

/* Nodes beyond the known samples are left to the fit's extrapolated values, except in a hole that
 * is small beside the Gaussian, and on an island that is too small to hold a node. */
static bool gets_value(const smoothing *s, const size_t node[3], const moments *here) {
  if (here->mass > SURROUNDED || is_inside(s, node))
    return true;
  bool all;
  if (!known_near(s, node,
                  (double[]){s->axis[0].stride / 2, s->axis[1].stride / 2, s->axis[2].stride / 2},
                  &all))
    return false;
  const size_t *count = s->nodes->count;
  for (size_t k = 0; k < 27; k++) {
    const size_t other[3] = {node[0] + k % 3 - 1, node[1] + k / 3 % 3 - 1, node[2] + k / 9 - 1};
    if (other[0] < count[0] && other[1] < count[1] && other[2] < count[2] && is_inside(s, other))
      return false;
  }
  return true;
}

/* Centroids that are nearer than this share of their nodes' distance give no slope. */
#define LEAST_SPREAD 1e-3

static double value_at(const smoothing *s, const size_t node[3], const moments *here) {
  double apart[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, rise[3] = {0}, way[3] = {0};
  for (int a = 0; a < mfa_layout_dimension(s->nodes); a++) {
    /* The neighbour on the node's side of the centroid, so that this interpolates if it can. */
    const ptrdiff_t next = (ptrdiff_t)mfa_stride(s->nodes->count, a);
    const bool up = node[a] + 1 < s->axis[a].count && here[next].mass > 0,
               down = node[a] > 0 && here[-next].mass > 0;
    const ptrdiff_t side = up && (!down || here->offset[a] < 0) ? 1 : -1;
    if (!up && !down)
      continue;
    const moments *there = here + side * next;
    const double *at = s->nodes->at[a] + node[a], per_length = 1 / (at[side] - at[0]);
    for (int b = 0; b < 3; b++) /* column a of the system, in steps to the neighbours */
      apart[b][a] = (a == b) + (there->offset[b] - here->offset[b]) * per_length;
    rise[a] = (there->mean - here->mean) * per_length;
    way[a] = -here->offset[a];
  }
  double inverse[3][3], change = 0;
  const double spread = mfa_adjugate3(apart, inverse);
  if (!(spread > LEAST_SPREAD))
    return here->mean;
  for (int a = 0; a < 3; a++)
    change += rise[a] * mfa_dot3(inverse[a], way);
  return mfa_clamp(here->mean + change / spread, here->low, here->high);
}

static mfa_status finish_row(void *data, size_t row) {
  const smoothing *s = data;
  size_t node[3] = {0, row % s->axis[1].count, row / s->axis[1].count};
  for (size_t n = row * s->axis[0].count; node[0] < s->axis[0].count; node[0]++, n++) {
    const moments *here = &s->sums[n];
    s->values[n] = here->mass > 0 && gets_value(s, node, here)
                       ? value_at(s, node, here) * s->scalars->unit
                       : NAN;
  }
  return MFA_OK;
}

/* The nodes at a subdomain's cut ends lack a neighbour. They repeat the next ones, so that the
 * field sees no value that the whole grid has not. */
static void repeat_at_cuts(const smoothing *s) {
  const size_t *count = s->nodes->count;
  for (int k = 0; s->held && k < 6; k++) {
    const int a = k / 2, high = k % 2;
    if (high ? s->held->end[a] == s->held->count[a] : s->held->first[a] == 0)
      continue;
    const size_t step = mfa_stride(count, a);
    for (size_t n = high ? (count[a] - 1) * step : 0; n < s->nodes->total; n += count[a] * step)
      memcpy(s->values + n, s->values + (high ? n - step : n + step), step * sizeof *s->values);
  }
}

static mfa_status smooth(smoothing *s, const mfa_data *grid, const mfa_fit_options *options,
                         mfa_data *smoothed, mfa_error *error) {
  size_t count[3];
  for (int a = 0; a < 3; a++) {
    if (!mfa_gaussians_create(s->grid, options, a, &s->axis[a]))
      return MFA_NO_MEMORY(error);
    if (s->held)
      mfa_gaussians_crop(&s->axis[a], s->held->first[a], s->held->end[a], s->grid->whole.first[a]);
    count[a] = s->axis[a].count;
  }
  if (!mfa_data_derive(grid, count, smoothed) || !place_nodes(s, &smoothed->layout) ||
      !MFA_NEW(s->sums, smoothed->layout.total))
    return MFA_NO_MEMORY(error);
  for (size_t k = 0; k < grid->field_count; k++) {
    s->scalars = &grid->fields[k];
    s->values = smoothed->fields[k].copy;
    MFA_TRY(mfa_run(&options->runtime, count[mfa_layout_dimension(s->grid) - 1], sum_slice, s, 0, 0,
                    error));
    MFA_TRY(mfa_run(&options->runtime, count[1] * count[2], finish_row, s, 0, 0, error));
    repeat_at_cuts(s);
  }
  if (s->held)
    smoothed->layout.whole = *s->held;
  return mfa_data_scan(smoothed) ? MFA_OK : MFA_NO_MEMORY(error);
}

mfa_status mfa_smooth(const mfa_data *grid, const mfa_fit_options *options,
                      const mfa_subgrid *nodes, mfa_data *smoothed, mfa_error *error) {
  smoothing s = {.grid = &grid->layout, .nodes = &smoothed->layout, .held = nodes};
  const mfa_status status = smooth(&s, grid, options, smoothed, error);
  for (int a = 0; a < 3; a++)
    mfa_gaussians_free(&s.axis[a]);
  free(s.sums);
  return status;
}
