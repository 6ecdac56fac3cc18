#include "fit/shared/gaussians.h"

#include "base/array.h"

#include <string.h>

/* Nodes come to lie this many standard deviations apart. Ridges need second derivatives, and with
 * much more those would ripple from span to span. */
#define STRIDE 0.5
/* Below this, in samples, a Gaussian is too narrow to be centred between them. */
#define LEAST_THINNED 1.25
/* How far a curvilinear grid's lines may bulge between two nodes, in sample spacings. */
#define MOST_BULGE 0.25
enum { FEWEST_LINES = MFA_MAX_DEGREE + 2 };

static double between(double a, double b, double part) {
  return part == 1 ? b : a + part * (b - a);
}

/* Sampled at whole numbers, a narrow Gaussian has less than its own variance. */
static double width_for(double variance) {
  double low = 0, high = 1;
  for (int halving = 0; variance < 1 && halving < 50; halving++) {
    const double width = (low + high) / 2;
    double mass = 1, second = 0;
    for (int k = 1; k <= MFA_SMOOTHING_REACH; k++) {
      mass += 2 * exp(-mfa_square(k / width) / 2);
      second += 2 * k * k * exp(-mfa_square(k / width) / 2);
    }
    *(second < variance * mass ? &low : &high) = width;
  }
  return variance < 1 ? high : sqrt(variance);
}

static bool add_weights(double variance, mfa_gaussians *a) {
  /* A Gaussian that is much wider than the grid gives every node the same centroid. */
  const double width = mfa_min(width_for(variance), (double)a->lines);
  a->taps = mfa_min_size(2 * (size_t)ceil(MFA_SMOOTHING_REACH * width) + 2, a->lines);
  if (!MFA_NEW(a->first, a->count) || !MFA_NEW(a->weights, a->count * a->taps))
    return false;
  for (size_t node = 0; node < a->count; node++) {
    const double place = mfa_node_place(a, node);
    a->first[node] = (size_t)mfa_clamp(ceil(place - MFA_SMOOTHING_REACH * width), 0,
                                       (double)(a->lines - a->taps));
    double *weights = a->weights + node * a->taps, sum = 0;
    for (size_t k = 0; k < a->taps; k++) {
      const double distance = ((double)(a->first[node] + k) - place) / width;
      sum += weights[k] = mfa_max(
          exp(-distance * distance / 2) - exp(-MFA_SMOOTHING_REACH * MFA_SMOOTHING_REACH / 2), 0);
    }
    for (size_t k = 0; k < a->taps; k++)
      weights[k] /= sum;
  }
  return true;
}

/* The most that a curvilinear grid's lines leave their chords over about `stride` samples. */
static double bulge(const mfa_layout *grid, int a, double stride) {
  const size_t half = (size_t)ceil(stride / 2), one = mfa_stride(grid->count, a), step = half * one;
  const double *at = grid->at[a];
  double most = 0;
  for (size_t n = 0; grid->coordinates[0] && n < grid->total; n++) {
    size_t index[3];
    mfa_split_index(n, grid->count, index);
    const size_t k = index[a];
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
                      mfa_gaussians *planned) {
  const bool faithful = options->method == MFA_FIT_FAITHFUL;
  const size_t lines = grid->count[a];
  const double length = mfa_inner_length(grid, a),
               sigma = mfa_min(mfa_smoothing_along(options, a), 2 * length);
  double stride =
      faithful ? mfa_clamp(length / (FEWEST_LINES - 1), 1, mfa_widest_stride(sigma)) : 1;
  while (stride > 1 && bulge(grid, a, stride) > MOST_BULGE * grid->spacing)
    stride = mfa_max(stride / 1.5, 1);
  *planned = (mfa_gaussians){.lines = lines, .count = lines, .stride = 1, .last = lines - 1};
  if (lines == 1) { /* the third axis of a surface */
    planned->taps = 1;
    return MFA_NEW_ZEROED(planned->first, 1) &&
           (planned->weights = mfa_duplicate(&(double){1}, 1, sizeof(double)));
  }
  if (stride > 1) {
    const double steps = round(length / stride), before = mfa_inner_end(grid, a, 0),
                 after = (double)(lines - 1) - mfa_inner_end(grid, a, 1);
    planned->stride = length / steps;
    planned->start = fmod(before, planned->stride);
    planned->count = (size_t)(steps + round((before - planned->start) / planned->stride) +
                              floor(after / planned->stride)) +
                     1;
    planned->last = after == 0 ? planned->count - 1 : SIZE_MAX;
  }
  /* The spline blurs too, but less if some axis is to be smoothed less than that. */
  const double variance = mfa_spline_variance(mfa_degree_along(options, a));
  const double of_spline =
      mfa_min(variance, mfa_square(options->smoothing)) * mfa_square(planned->stride);
  return add_weights(mfa_max(sigma * sigma - (faithful ? of_spline : 0), 0), planned);
}

bool mfa_gaussians_create(const mfa_layout *grid, const mfa_fit_options *options, int axis,
                          mfa_gaussians *made) {
  mfa_layout whole = *grid; /* a subdomain is straight, so only its counts are read */
  if (grid->whole.halo)
    memcpy(whole.count, grid->whole.count, sizeof whole.count);
  return plan_axis(&whole, options, axis, made);
}

void mfa_gaussians_free(mfa_gaussians *along) {
  free(along->first);
  free(along->weights);
}

void mfa_gaussians_reach(const mfa_gaussians *along, size_t *first, size_t *end) {
  const size_t beside = (size_t)ceil(along->stride) + 1; /* where a node looks for a mask */
  *first = along->first[*first] - mfa_min_size(along->first[*first], beside);
  *end = mfa_min_size(along->first[*end - 1] + along->taps + beside, along->lines);
}

void mfa_gaussians_crop(mfa_gaussians *along, size_t first, size_t end, size_t line) {
  along->count = end - first;
  along->nodes_before = first;
  along->lines_before = line;
  for (size_t k = 0; k < along->count; k++)
    along->first[k] = along->first[first + k] - line;
  memmove(along->weights, along->weights + first * along->taps,
          along->count * along->taps * sizeof *along->weights);
}

void mfa_gaussians_place(const mfa_gaussians *along, const double *lines, double *nodes) {
  for (size_t k = 0; k < along->count; k++) {
    const size_t before = mfa_line_before(along, k);
    nodes[k] = between(lines[before], lines[before + 1],
                       mfa_node_place(along, k) - (double)(before + along->lines_before));
  }
}
