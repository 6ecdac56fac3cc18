/* Each node gets the weighted mean of the known samples around it. No weight is negative, so
 * nothing rings. Beside a border or a mask the mean belongs to the samples' centroid, and not to
 * the node; it is carried there along the slope between neighbouring means, so a plane stays one.
 */
#include "fit/smooth.h"

#include "base/array.h"
#include "base/numeric.h"
#include "base/run.h"
#include "fit/faithful/faithful.h"

/* Nodes come to lie this many standard deviations apart. Ridges need second derivatives, and with
 * much more those would ripple from span to span. */
#define STRIDE 0.5
/* Below this, in samples, a Gaussian is too narrow to be centred between them. */
#define LEAST_THINNED 1.25
#define REACH MFA_SMOOTHING_REACH
/* How far a curvilinear grid's lines may bulge between two nodes, in sample spacings. */
#define MOST_BULGE 0.25
/* The share of a Gaussian that lies on known samples when they are all around its node. */
#define SURROUNDED 0.75
enum { FEWEST_LINES = MFA_MAX_DEGREE + 2 };

/* The nodes along one axis. */
typedef struct axis {
  size_t lines, count;
  double stride;   /* in samples */
  double start;    /* likewise, of the first node; one lies at each end of the domain */
  bool to_last;    /* the last node is on the last line */
  size_t taps;     /* samples under each node's Gaussian */
  size_t *first;   /* of them */
  double *weights; /* `taps` for each node, which sum to 1 */
} axis;

/* Sums over the samples under a Gaussian. */
typedef struct moments {
  double mass, mean, offset[2]; /* the offset is the centroid's, from the node */
  double low, high;
} moments;

typedef struct smoothing {
  const mfa_layout *grid, *nodes;
  axis axis[2];
  const mfa_survey *survey;
  moments *sums;
  double *values;
} smoothing;

static double place_of(const axis *a, size_t node) {
  return a->to_last && node + 1 == a->count ? (double)(a->lines - 1)
                                            : a->start + (double)node * a->stride;
}

/* The sample before a node, and how far the node is on the way to the next. */
static size_t sample_before(const axis *a, size_t node, double *part) {
  const size_t before = mfa_min_size((size_t)place_of(a, node), a->lines - 2);
  *part = place_of(a, node) - (double)before;
  return before;
}

static double between(double a, double b, double part) {
  return part == 1 ? b : a + part * (b - a);
}

/* Sampled at whole numbers, a narrow Gaussian has less than its own variance. */
static double width_for(double variance) {
  double low = 0, high = 1;
  for (int halving = 0; variance < 1 && halving < 50; halving++) {
    const double width = (low + high) / 2;
    double mass = 1, second = 0;
    for (int k = 1; k <= REACH; k++) {
      mass += 2 * exp(-mfa_square(k / width) / 2);
      second += 2 * k * k * exp(-mfa_square(k / width) / 2);
    }
    *(second < variance * mass ? &low : &high) = width;
  }
  return variance < 1 ? high : sqrt(variance);
}

static bool add_weights(double variance, axis *a) {
  /* A Gaussian that is much wider than the grid gives every node the same centroid. */
  const double width = mfa_min(width_for(variance), (double)a->lines);
  a->taps = mfa_min_size(2 * (size_t)ceil(REACH * width) + 2, a->lines);
  if (!MFA_NEW(a->first, a->count) || !MFA_NEW(a->weights, a->count * a->taps))
    return false;
  for (size_t node = 0; node < a->count; node++) {
    const double place = place_of(a, node);
    a->first[node] =
        (size_t)mfa_clamp(ceil(place - REACH * width), 0, (double)(a->lines - a->taps));
    double *weights = a->weights + node * a->taps, sum = 0;
    for (size_t k = 0; k < a->taps; k++) {
      const double distance = ((double)(a->first[node] + k) - place) / width;
      sum += weights[k] = mfa_max(exp(-distance * distance / 2) - exp(-REACH * REACH / 2), 0);
    }
    for (size_t k = 0; k < a->taps; k++)
      weights[k] /= sum;
  }
  return true;
}

/* The most that a curvilinear grid's lines leave their chords over about `stride` samples. */
static double bulge(const mfa_layout *grid, int a, double stride) {
  const size_t half = (size_t)ceil(stride / 2), step = half * (a ? grid->count[0] : 1);
  const double *at = grid->at[a];
  double most = 0;
  for (size_t n = 0; grid->coordinates[0] && n < grid->total; n++) {
    const size_t k = a ? n / grid->count[0] : n % grid->count[0];
    for (int c = 0; c < 3 && k >= half && k + half < grid->count[a]; c++) {
      const double *x = grid->coordinates[c];
      const double part = (at[k] - at[k - half]) / (at[k + half] - at[k - half]);
      most = mfa_max(most, fabs(between(x[n - step], x[n + step], part) - x[n]));
    }
  }
  return most;
}

double mfa_widest_stride(double sigma) {
  return sigma >= LEAST_THINNED ? mfa_norm(1, STRIDE * sigma) : 1;
}

static bool plan_axis(const mfa_layout *grid, const mfa_fit_options *options, int a,
                      axis *planned) {
  const bool faithful = options->method == MFA_FIT_FAITHFUL;
  const size_t lines = grid->count[a];
  const double length = mfa_inner_length(grid, a), sigma = mfa_min(options->smoothing, 2 * length);
  double stride =
      faithful ? mfa_clamp(length / (FEWEST_LINES - 1), 1, mfa_widest_stride(sigma)) : 1;
  while (stride > 1 && bulge(grid, a, stride) > MOST_BULGE * grid->spacing)
    stride = mfa_max(stride / 1.5, 1);
  *planned = (axis){.lines = lines, .count = lines, .stride = 1, .to_last = true};
  if (stride > 1) {
    const double steps = round(length / stride), before = mfa_inner_end(grid, a, 0),
                 after = (double)(lines - 1) - mfa_inner_end(grid, a, 1);
    planned->stride = length / steps;
    planned->start = fmod(before, planned->stride);
    planned->count = (size_t)(steps + round((before - planned->start) / planned->stride) +
                              floor(after / planned->stride)) +
                     1;
    planned->to_last = after == 0;
  }
  const double of_spline = mfa_spline_variance(options->degree[a]) * mfa_square(planned->stride);
  return add_weights(mfa_max(sigma * sigma - (faithful ? of_spline : 0), 0), planned);
}

/* The lines that a node's position comes from. Between two, the grid would bend at each line, and
 * its metric would ripple. */
enum { MOST_LINES = 6 };
typedef struct stencil {
  size_t first, count;
  double weight[MOST_LINES];
} stencil;

static stencil stencil_at(const smoothing *s, int a, size_t node, double t) {
  double part;
  const size_t before = sample_before(&s->axis[a], node, &part), lines = s->axis[a].lines;
  stencil found = {.count = mfa_min_size(MOST_LINES, lines)};
  found.first =
      mfa_min_size(before - mfa_min_size(before, MOST_LINES / 2 - 1), lines - found.count);
  mfa_lagrange(s->grid->at[a] + found.first, found.count, t, found.weight);
  return found;
}

static double coordinate_at(const mfa_layout *grid, int c, const stencil *u, const stencil *v) {
  const double *x = grid->coordinates[c] + v->first * grid->count[0] + u->first;
  double sum = 0;
  for (size_t j = 0; j < v->count; j++)
    for (size_t i = 0; i < u->count; i++)
      sum += u->weight[i] * v->weight[j] * (x[j * grid->count[0] + i] - *x);
  return *x + sum;
}

static bool place_nodes(const smoothing *s, mfa_layout *nodes) {
  double part;
  for (int a = 0; a < 2; a++)
    for (size_t k = 0; k < nodes->count[a]; k++) {
      const double *at = s->grid->at[a] + sample_before(&s->axis[a], k, &part);
      nodes->at[a][k] = between(at[0], at[1], part);
    }
  nodes->spacing = s->grid->spacing;
  for (int a = 0; a < 2; a++) {
    nodes->padded[a] = s->grid->padded[a];
    nodes->periodic[a] = s->grid->periodic[a];
    for (int end = 0; end < 2; end++)
      nodes->inner[a][end] = (s->grid->inner[a][end] - s->axis[a].start) / s->axis[a].stride;
  }
  for (int c = 0; c < 3 && s->grid->coordinates[0]; c++)
    if (!MFA_NEW(nodes->coordinates[c], nodes->total))
      return false;
  for (size_t j = 0, n = 0; s->grid->coordinates[0] && j < nodes->count[1]; j++) {
    const stencil v = stencil_at(s, 1, j, nodes->at[1][j]);
    for (size_t i = 0; i < nodes->count[0]; i++, n++) {
      const stencil u = stencil_at(s, 0, i, nodes->at[0][i]);
      for (int c = 0; c < 3; c++)
        nodes->coordinates[c][n] = coordinate_at(s->grid, c, &u, &v);
    }
  }
  return true;
}

/* Sums down each column of samples, for one row of nodes. Each quantity has an array of its own. */
enum { MASS, SUM, OFFSET, LOW, HIGH, QUANTITIES };

static void sum_columns(const smoothing *s, size_t row, double *sums) {
  const axis *v = &s->axis[1];
  const size_t width = s->grid->count[0];
  const double scale = 1 / s->survey->unit;
  double *restrict mass = sums + MASS * width, *restrict sum = sums + SUM * width,
                   *restrict offsets = sums + OFFSET * width, *restrict low = sums + LOW * width,
                   *restrict high = sums + HIGH * width;
  for (size_t i = 0; i < width; i++) {
    low[i] = INFINITY;
    high[i] = -INFINITY;
  }
  for (size_t k = 0, j = v->first[row]; k < v->taps; k++, j++) {
    const double weight = v->weights[row * v->taps + k];
    const double offset = s->grid->at[1][j] - s->nodes->at[1][row];
    const double *f = s->survey->values + j * width;
    const uint8_t *known = s->survey->known ? s->survey->known + j * width : NULL;
    if (weight == 0)
      continue;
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
}

static mfa_status sum_row(void *data, size_t row) {
  const smoothing *s = data;
  const axis *u = &s->axis[0];
  const size_t width = s->grid->count[0];
  double *sums = mfa_allocate_zeroed(width, QUANTITIES * sizeof *sums);
  if (!sums)
    return MFA_OUT_OF_MEMORY;
  sum_columns(s, row, sums);
  for (size_t node = 0; node < u->count; node++) {
    moments m = {.low = INFINITY, .high = -INFINITY};
    for (size_t k = 0, i = u->first[node]; k < u->taps; k++, i++) {
      const double weight = u->weights[node * u->taps + k];
      if (weight == 0)
        continue;
      m.mass += weight * sums[MASS * width + i];
      m.mean += weight * sums[SUM * width + i];
      m.offset[0] += weight * sums[MASS * width + i] * (s->grid->at[0][i] - s->nodes->at[0][node]);
      m.offset[1] += weight * sums[OFFSET * width + i];
      m.low = mfa_min(m.low, sums[LOW * width + i]);
      m.high = mfa_max(m.high, sums[HIGH * width + i]);
    }
    const double per_mass = m.mass > 0 ? 1 / m.mass : 0;
    s->sums[row * u->count + node] = (moments){m.mass,
                                               mfa_clamp(m.mean * per_mass, m.low, m.high),
                                               {m.offset[0] * per_mass, m.offset[1] * per_mass},
                                               m.low,
                                               m.high};
  }
  free(sums);
  return MFA_OK;
}

/* How many of the samples within `reach` samples of a node are known, and whether all are. */
static size_t known_near(const smoothing *s, const size_t node[2], const double reach[2],
                         bool *all) {
  size_t from[2], to[2], known = 0;
  for (int a = 0; a < 2; a++) {
    const double place = place_of(&s->axis[a], node[a]);
    from[a] = (size_t)mfa_max(ceil(place - reach[a]), 0);
    to[a] = mfa_min_size((size_t)(place + reach[a]), s->axis[a].lines - 1);
  }
  for (size_t j = from[1]; j <= to[1]; j++)
    for (size_t i = from[0]; i <= to[0]; i++)
      known += s->survey->known[j * s->grid->count[0] + i];
  *all = known == (to[0] - from[0] + 1) * (to[1] - from[1] + 1);
  return known;
}

static bool is_inside(const smoothing *s, const size_t node[2]) {
  bool all = true;
  if (s->survey->known)
    (void)known_near(s, node, (double[]){1 - 1e-6, 1 - 1e-6}, &all);
  return all;
}

/* Nodes beyond the known samples are left to the fit's ghosts, except in a hole that is small
 * beside the Gaussian, and on an island that is too small to hold a node. */
static bool gets_value(const smoothing *s, size_t i, size_t j) {
  if (s->sums[j * s->axis[0].count + i].mass > SURROUNDED || is_inside(s, (size_t[]){i, j}))
    return true;
  bool all;
  if (!known_near(s, (size_t[]){i, j}, (double[]){s->axis[0].stride / 2, s->axis[1].stride / 2},
                  &all))
    return false;
  for (size_t y = j - (j > 0); y < mfa_min_size(j + 2, s->axis[1].count); y++)
    for (size_t x = i - (i > 0); x < mfa_min_size(i + 2, s->axis[0].count); x++)
      if (is_inside(s, (size_t[]){x, y}))
        return false;
  return true;
}

/* Centroids that are nearer than this share of their nodes' distance give no slope. */
#define LEAST_SPREAD 1e-3

static double value_at(const smoothing *s, size_t i, size_t j) {
  const size_t node[2] = {i, j};
  const moments *here = &s->sums[j * s->axis[0].count + i];
  double apart[2][2] = {{1, 0}, {0, 1}}, rise[2] = {0}, way[2] = {0};
  for (int a = 0; a < 2; a++) {
    /* The neighbour on the node's side of the centroid, so that this interpolates if it can. */
    const ptrdiff_t next = a ? (ptrdiff_t)s->axis[0].count : 1;
    const bool up = node[a] + 1 < s->axis[a].count && here[next].mass > 0,
               down = node[a] > 0 && here[-next].mass > 0;
    const ptrdiff_t side = up && (!down || here->offset[a] < 0) ? 1 : -1;
    if (!up && !down)
      continue;
    const moments *there = here + side * next;
    const double *at = s->nodes->at[a] + node[a], length = at[side] - at[0];
    for (int b = 0; b < 2; b++) /* column a of the system, in steps to the neighbours */
      apart[b][a] = (a == b) + (there->offset[b] - here->offset[b]) / length;
    rise[a] = (there->mean - here->mean) / length;
    way[a] = -here->offset[a];
  }
  const double area = apart[0][0] * apart[1][1] - apart[0][1] * apart[1][0];
  if (!(area > LEAST_SPREAD))
    return here->mean;
  const double change = (rise[0] * (apart[1][1] * way[0] - apart[0][1] * way[1]) +
                         rise[1] * (apart[0][0] * way[1] - apart[1][0] * way[0])) /
                        area;
  return mfa_clamp(here->mean + change, here->low, here->high);
}

static mfa_status finish_row(void *data, size_t j) {
  const smoothing *s = data;
  for (size_t i = 0, n = j * s->axis[0].count; i < s->axis[0].count; i++, n++)
    s->values[n] =
        s->sums[n].mass > 0 && gets_value(s, i, j) ? value_at(s, i, j) * s->survey->unit : NAN;
  return MFA_OK;
}

static mfa_status smooth(smoothing *s, const mfa_data *grid, const mfa_fit_options *options,
                         mfa_data *smoothed, mfa_error *error) {
  if (!plan_axis(s->grid, options, 0, &s->axis[0]) ||
      !plan_axis(s->grid, options, 1, &s->axis[1]) ||
      !mfa_data_derive(grid, (size_t[]){s->axis[0].count, s->axis[1].count}, smoothed) ||
      !place_nodes(s, &smoothed->layout) || !MFA_NEW(s->sums, smoothed->layout.total))
    return MFA_NO_MEMORY(error);
  for (size_t k = 0; k < grid->field_count; k++) {
    s->survey = &grid->surveys[k];
    s->values = smoothed->surveys[k].copy;
    MFA_TRY(mfa_run(&options->runtime, s->axis[1].count, sum_row, s, 0, 0, error));
    MFA_TRY(mfa_run(&options->runtime, s->axis[1].count, finish_row, s, 0, 0, error));
  }
  return mfa_data_survey(smoothed) ? MFA_OK : MFA_NO_MEMORY(error);
}

mfa_status mfa_smooth(const mfa_data *grid, const mfa_fit_options *options, mfa_data *smoothed,
                      mfa_error *error) {
  smoothing s = {.grid = &grid->layout, .nodes = &smoothed->layout};
  const mfa_status status = smooth(&s, grid, options, smoothed, error);
  for (int a = 0; a < 2; a++) {
    free(s.axis[a].first);
    free(s.axis[a].weights);
  }
  free(s.sums);
  return status;
}
