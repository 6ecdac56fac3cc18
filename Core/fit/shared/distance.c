/* The rest of the smoothing is a diffusion along each grid line in turn. Its steps are implicit, so
 * it does not ring, and takes no longer near a pole, where the distance covers a whole ring. */
#include "fit/shared/distance.h"

#include "base/array.h"
#include "base/run.h"

#include <string.h>

/* Of the widest gap: a line whose gaps differ by less is even. */
#define EVEN 0.01
/* Of the distance: the least gap that counts, since the samples at a pole have none. */
#define LEAST_GAP 1e-6
/* With so many steps, the height of a peak is within a hundredth of what a Gaussian leaves. */
enum { STEPS = 16 };
/* A closed line is repeated so often, and its middle copy is kept. */
enum { COPIES = 5, LINES_PER_TASK = 64 };

typedef struct diffusion {
  const mfa_layout *grid;
  const mfa_closing *closing;
  const mfa_fit_options *options;
  int axis;
  double widest; /* gap along it */
  double *values;
} diffusion;

static void place_of(const mfa_layout *grid, const size_t index[3], double xyz[3]) {
  for (int c = 0; c < 3; c++) {
    xyz[c] = grid->coordinates[0] ? grid->coordinates[c][mfa_join_index(index, grid->count)]
                                  : grid->frame[0][c];
    for (int a = 0; a < 3 && !grid->coordinates[0]; a++)
      xyz[c] += grid->at[a][index[a]] * grid->frame[a + 1][c];
  }
}

/* Returns the first sample of a line along the axis, and gives the gap after each but its last. */
static size_t measure_line(const diffusion *d, size_t line, double *gaps) {
  const mfa_layout *grid = d->grid;
  const size_t step = mfa_stride(grid->count, d->axis), count = grid->count[d->axis];
  const size_t first = line / step * step * count + line % step;
  size_t index[3];
  double from[3], to[3];
  mfa_split_index(first, grid->count, index);
  place_of(grid, index, from);
  for (size_t k = 0; k + 1 < count; k++, memcpy(from, to, sizeof to)) {
    index[d->axis] = k + 1;
    place_of(grid, index, to);
    gaps[k] = d->options->metric == MFA_METRIC_PARAMETERS
                  ? grid->at[d->axis][k + 1] - grid->at[d->axis][k]
              : d->options->metric == MFA_METRIC_SURFACE ? mfa_distance3(from, to)
                                                         : mfa_arc_between(from, to);
  }
  return first;
}

/* All the lines of a straight grid are alike, unless they are on the sphere. */
static bool find_gaps(const diffusion *d, mfa_interval *found) {
  const size_t count = d->grid->count[d->axis];
  const bool are_alike = d->options->metric == MFA_METRIC_PARAMETERS ||
                         (d->options->metric == MFA_METRIC_SURFACE && !d->grid->coordinates[0]);
  double *gaps = mfa_allocate(count, sizeof *gaps);
  *found = (mfa_interval){INFINITY, 0};
  for (size_t line = 0; gaps && line < (are_alike ? 1 : d->grid->total / count); line++) {
    measure_line(d, line, gaps);
    for (size_t k = 0; k + 1 < count; k++)
      *found = (mfa_interval){mfa_min(found->low, gaps[k]), mfa_max(found->high, gaps[k])};
  }
  const bool ok = gaps;
  free(gaps);
  return ok;
}

/* A line, and the factors of its tridiagonal system. */
typedef struct line_room {
  double *gaps, *values, *before, *after;
} line_room;

/* The ends of each run of known samples keep their values, so that a plane stays one. */
static void diffuse(const diffusion *d, double most_variance, size_t count, line_room l) {
  const double distance = d->options->smoothing_distance;
  for (size_t k = 0; k < count; k++) {
    l.before[k] = l.after[k] = 0;
    if (k == 0 || k + 1 == count || isnan(l.values[k - 1] + l.values[k] + l.values[k + 1]))
      continue;
    const double behind = mfa_max(l.gaps[k - 1] / distance, LEAST_GAP),
                 ahead = mfa_max(l.gaps[k] / distance, LEAST_GAP);
    const double variance =
        mfa_clamp(1 - l.gaps[k - 1] / d->widest * (l.gaps[k] / d->widest), 0, most_variance);
    const double share = variance / STEPS / (behind + ahead);
    const double low = share / behind * (1 - l.after[k - 1]), high = share / ahead;
    l.before[k] = low / (1 + low), l.after[k] = high / (1 + low + high);
  }
  for (int step = 0; step < STEPS; step++) {
    for (size_t k = 1; k < count; k++) /* as changes, so that a plateau stays exactly level */
      if (l.before[k] > 0)
        l.values[k] += (l.values[k - 1] - l.values[k]) * l.before[k];
    for (size_t k = count - 1; k-- > 0;)
      if (l.after[k] > 0)
        l.values[k] += (l.values[k + 1] - l.values[k]) * l.after[k];
  }
}

static mfa_status diffuse_lines(void *data, size_t task) {
  const diffusion *d = data;
  const size_t count = d->grid->count[d->axis], step = mfa_stride(d->grid->count, d->axis);
  const bool is_closed = d->closing->periodic[d->axis];
  const size_t period = is_closed ? d->closing->lines[d->axis] : count,
               all = is_closed ? COPIES * period : count;
  double *room = mfa_allocate(all, 4 * sizeof *room);
  if (!room)
    return MFA_OUT_OF_MEMORY;
  const line_room l = {room, room + all, room + 2 * all, room + 3 * all};
  for (size_t line = task * LINES_PER_TASK;
       line < mfa_min_size((task + 1) * LINES_PER_TASK, d->grid->total / count); line++) {
    double *values = d->values + measure_line(d, line, l.gaps), length = 0;
    if (period == count)
      l.gaps[count - 1] = (l.gaps[0] + l.gaps[count - 2]) / 2;
    for (size_t k = 0; k < all; k++)
      l.values[k] = values[k % period * step], length += l.gaps[k] = l.gaps[k % period];
    /* Half a period leaves nothing but the mean. With more, the ends of the copies would count. */
    const double widest =
        mfa_max(length / COPIES / d->options->smoothing_distance, LEAST_GAP * (double)period) / 2;
    diffuse(d, is_closed ? mfa_min(widest * widest, 1) : 1, all, l);
    for (size_t k = 0; k < count; k++)
      values[k * step] = l.values[k % period + (is_closed ? COPIES / 2 * period : 0)];
  }
  free(room);
  return MFA_OK;
}

static bool copy_grid(const mfa_data *grid, mfa_data *copy) {
  const mfa_layout *from = &grid->layout;
  if (!mfa_data_derive(grid, from->count, copy))
    return false;
  copy->layout.spacing = from->spacing;
  for (int a = 0; a < 3; a++) {
    memcpy(copy->layout.at[a], from->at[a], from->count[a] * sizeof(double));
    if (from->coordinates[0] && !(copy->layout.coordinates[a] = mfa_duplicate(
                                      from->coordinates[a], from->total, sizeof(double))))
      return false;
  }
  for (size_t k = 0; k < grid->field_count; k++)
    for (size_t n = 0; n < from->total; n++)
      copy->fields[k].copy[n] = mfa_known_value(&grid->fields[k], n);
  return true;
}

mfa_status mfa_smooth_unevenly(const mfa_data *grid, const mfa_closing *closing,
                               mfa_fit_options *options, mfa_data *evened, mfa_error *error) {
  diffusion d = {&grid->layout, closing, options, 0, 0, NULL};
  options->smoothing = INFINITY;
  for (; d.axis < mfa_layout_dimension(d.grid); d.axis++) {
    mfa_interval gaps;
    if (!find_gaps(&d, &gaps))
      return MFA_NO_MEMORY(error);
    const double samples = options->smoothing_along[d.axis] = mfa_clamp(
        options->smoothing_distance / (d.widest = gaps.high), DBL_MIN, (double)d.grid->total);
    options->smoothing = mfa_min(samples, options->smoothing);
    if (gaps.low >= (1 - EVEN) * gaps.high)
      continue;
    if (!evened->fields && !copy_grid(grid, evened))
      return MFA_NO_MEMORY(error);
    const size_t lines = d.grid->total / d.grid->count[d.axis];
    for (size_t k = 0; k < grid->field_count; k++) {
      d.values = evened->fields[k].copy;
      MFA_TRY(mfa_run(&options->runtime, (lines - 1) / LINES_PER_TASK + 1, diffuse_lines, &d, 0, 0,
                      error));
    }
  }
  return !evened->fields || mfa_data_scan(evened) ? MFA_OK : MFA_NO_MEMORY(error);
}
