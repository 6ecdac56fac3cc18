/* Where the nodes lie, and which sample each stands for. */
#include "base/array.h"
#include "base/numeric.h"
#include "fit/interpolating/interpolant.h"
#include "spline/geometry.h"

#include <string.h>

/* Of the largest parameter: lines that are this near to even spacing only differ by rounding. */
#define EVEN (8 * DBL_EPSILON)
/* A smooth peak may rise this much over the square of the width, per unit of its divided second
 * difference. A paraboloid in 3D needs 9/8. */
#define OVERSHOOT (4.0 / 3)
/* Values between this and its reciprocal are used as they are. */
#define SAFE_SIZE 0x1p200
/* Entries before and after those of an axis: the kernels read whole vectors past the last node. */
enum { SPARE = 4 * MFA_NODE_GROUP, TABLES = 7 };

static bool has_pole(const mfa_interpolant *spline, int a, int end) {
  return !spline->closing.periodic[a] && mfa_goes_on(&spline->closing, a, end);
}

static bool adds_pole(const mfa_interpolant *spline, int a, int end) {
  return has_pole(spline, a, end) && spline->closing.between[a][end];
}

static bool place_nodes(mfa_interpolant *spline, int a) {
  const mfa_layout *layout = &spline->grid->layout;
  const mfa_closing *closing = &spline->closing;
  const bool periodic = closing->periodic[a], spread = layout->whole.halo != NULL;
  const size_t lines = periodic ? closing->lines[a]
                       : spread ? layout->whole.count[a]
                                : layout->count[a];
  const size_t before = adds_pole(spline, a, 0), after = periodic || adds_pole(spline, a, 1);
  mfa_node_axis *axis = &spline->axis[a];
  axis->count = before + lines + after;
  axis->offset = (ptrdiff_t)(before + layout->whole.first[a]);
  if (!MFA_NEW(axis->at, axis->count + 1))
    return false;
  memcpy(axis->at + before, spread ? layout->whole.at[a] : layout->at[a], lines * sizeof(double));
  if (before)
    axis->at[0] = closing->domain[a][0];
  if (after)
    axis->at[axis->count - 1] =
        closing->domain[a][1] + (periodic ? axis->at[0] - closing->domain[a][0] : 0);
  axis->at[axis->count] = axis->at[axis->count - 1];
  return true;
}

/* Past its ends an axis repeats if it is periodic, and otherwise keeps its last width. Returns
 * whether they are even. */
static bool fill_widths(const mfa_node_axis *axis, bool periodic, double *width) {
  const ptrdiff_t cells = (ptrdiff_t)axis->count - 1;
  const double *at = axis->at, mean = (at[cells] - at[0]) / (double)cells;
  bool even = true;
  for (ptrdiff_t k = 1; k < cells; k++)
    even &= fabs(at[0] + (double)k * mean - at[k]) <= EVEN * mfa_max(fabs(at[0]), fabs(at[cells]));
  for (ptrdiff_t k = -SPARE; k < cells + SPARE; k++) {
    const ptrdiff_t cell = periodic    ? (k % cells + cells) % cells
                           : k < 0     ? 0
                           : k < cells ? k
                                       : cells - 1;
    width[k] = even ? 1 : (at[cell + 1] - at[cell]) / mean;
  }
  return even;
}

static bool tabulate(mfa_interpolant *spline, int a) {
  mfa_node_axis *axis = &spline->axis[a];
  const ptrdiff_t cells = (ptrdiff_t)axis->count - 1, size = cells + 2 * SPARE;
  if (!MFA_NEW_ZEROED(axis->memory, (size_t)(TABLES * size)))
    return false;
  double *t[TABLES];
  for (ptrdiff_t k = 0; k < TABLES; k++)
    t[k] = axis->memory + k * size + SPARE;
  const bool even = fill_widths(axis, spline->closing.periodic[a], t[0]);
  for (ptrdiff_t k = 2 - SPARE; k < cells + SPARE - 1; k++) {
    const double *h = t[0] + k, mean = (h[-1] + h[0]) / 2;
    t[1][k] = 1 / h[0];
    t[2][k] = 1 / (h[-1] + h[0]);
    t[3][k] = 1 / (h[-1] + h[1] + h[0]);
    t[4][k] = (h[-2] + h[-1]) / ((h[-2] + h[-1]) + (h[0] + h[1]));
    /* No more than the mean, or samples that only rise might overshoot beside a narrow cell. */
    t[5][k] = OVERSHOOT * h[-1] * mfa_min(h[-1], mean);
    t[6][k] = OVERSHOOT * h[0] * mfa_min(h[0], mean);
  }
  /* Beside a pole, each meridian would overshoot by its own error, and add a tiny loop. */
  for (ptrdiff_t end = 0; end < 2; end++)
    if (has_pole(spline, a, (int)end))
      t[5][end * cells] = t[6][end * cells] = t[5 + end][end ? cells - 1 : 1] = 0;
  axis->widths = (mfa_widths){t[0], t[1], t[2], t[3], t[4], {t[5], t[6]}, even};
  return true;
}

/* The axis along which a pole of a volume runs. */
static int axis_of_layers(const mfa_interpolant *spline, int a) {
  return 3 - a - spline->closing.around;
}

/* The mean of the known samples on a ring around the pole; NaN if `complete` and any is missing. */
static double ring_mean(const mfa_interpolant *spline, const mfa_scalars *scalars, int a,
                        size_t line, size_t layer, bool complete) {
  const size_t *count = spline->grid->layout.count;
  const size_t first =
      line * mfa_stride(count, a) + layer * mfa_stride(count, axis_of_layers(spline, a));
  double mean = NAN, known = 0;
  for (size_t k = 0; k < spline->closing.lines[spline->closing.around]; k++) {
    const double value =
        mfa_known_value(scalars, first + k * mfa_stride(count, spline->closing.around));
    if (isnan(value) && complete)
      return NAN;
    if (!isnan(value)) /* in this form, equal values keep their bits */
      mean = ++known == 1 ? value : mean + (value / known - mean / known);
  }
  return mean;
}

/* The means of a smooth field's rings are a parabola in their distance from the pole. Two rings
 * further out must agree on it, or there is a step between them. */
static double value_at_pole(const mfa_interpolant *spline, const mfa_scalars *scalars, int a,
                            int end, size_t layer) {
  const mfa_layout *layout = &spline->grid->layout;
  if (!adds_pole(spline, a, end) || layout->count[a] < 3)
    return ring_mean(spline, scalars, a, end ? layout->count[a] - 1 : 0, layer, false);
  double mean[3], square[3];
  for (size_t k = 0; k < 3; k++) {
    const size_t line = end ? layout->count[a] - 1 - k : k;
    mean[k] = ring_mean(spline, scalars, a, line, layer, true);
    square[k] = mfa_square(layout->at[a][line] - spline->closing.domain[a][end]);
  }
  if (!mfa_all_finite(mean, 3))
    return mean[0];
  return mean[0] + mfa_minmod((mean[0] - mean[1]) * (square[0] / (square[1] - square[0])),
                              (mean[1] - mean[2]) * (square[0] / (square[2] - square[1])));
}

static void add_pole(mfa_interpolant *spline, int a, int end, mfa_channel *channel) {
  const size_t layers = spline->grid->layout.count[axis_of_layers(spline, a)];
  double *values = MFA_TAKE(&spline->pool, channel->pole[a][end], layers);
  for (size_t k = 0; values && k < layers; k++)
    values[k] = value_at_pole(spline, &channel->scalars, a, end, k);
}

/* The points of a periodic box or of a flat map do not meet where its fields do. */
static mfa_channel channel_of(mfa_interpolant *spline, mfa_scalars scalars, bool is_field) {
  const bool safe = scalars.unit < SAFE_SIZE && scalars.unit > 1 / SAFE_SIZE;
  mfa_channel channel = {
      .scalars = scalars, .unit = safe ? 1 : scalars.unit, .has_gaps = scalars.lacks_any};
  for (int a = 0; a < 3; a++) {
    const mfa_closing *closing = &spline->closing;
    channel.wraps[a] =
        closing->periodic[a] && (is_field || closing->closed[a] || closing->in_degrees);
    channel.has_gaps |= closing->periodic[a] && !channel.wraps[a];
    for (int end = 0; end < 2; end++) {
      if (has_pole(spline, a, end) && (is_field || closing->closed[closing->around]))
        add_pole(spline, a, end, &channel);
      channel.has_gaps |= adds_pole(spline, a, end) && !channel.pole[a][end];
    }
  }
  return channel;
}

static void add_coordinates(mfa_interpolant *spline) {
  const mfa_data *grid = spline->grid;
  if (!grid->layout.coordinates[0])
    memcpy(spline->frame, grid->layout.frame, sizeof spline->frame);
  if (spline->given.layout.heights) {
    mfa_channel *heights = &spline->coordinates[spline->coordinate_count++];
    *heights = channel_of(spline, grid->fields[spline->field_count], false);
    mfa_cross3(spline->frame[1], spline->frame[2], heights->direction);
  }
  for (size_t c = 0; c < 3 && grid->layout.coordinates[0]; c++) {
    spline->coordinates[c] = channel_of(spline, mfa_data_coordinate(grid, c), false);
    spline->coordinates[c].direction[c] = 1;
    spline->coordinate_count++;
  }
  const double *longitudes = spline->closing.in_degrees ? grid->layout.coordinates[0] : NULL;
  for (int a = 0; longitudes && a < spline->dimension; a++) {
    const size_t last = (spline->closing.lines[a] - 1) * mfa_stride(grid->layout.count, a);
    spline->coordinates[0].shift[a] = copysign(360, longitudes[last] - longitudes[0]);
  }
}

/* A spline with the points as its control points faces the same way, and is as degenerate. */
static mfa_status inspect_shape(mfa_interpolant *spline, const double *points, double *knots,
                                mfa_error *error) {
  mfa_axis axis[3];
  double ends[6];
  for (int a = 0; a < spline->dimension; a++) {
    const size_t count = points ? spline->grid->layout.count[a] : 2, degree = count > 2 ? 2 : 1;
    axis[a] = (mfa_axis){(int)degree, count, knots};
    ends[2 * a] = spline->axis[a].at[0],
             ends[2 * a + 1] = spline->axis[a].at[spline->axis[a].count];
    for (size_t k = 0; k <= count + degree; k++)
      *knots++ = ends[2 * a] +
                 (ends[2 * a + 1] - ends[2 * a]) *
                     mfa_clamp(((double)k - (double)degree) / (double)(count - degree), 0, 1);
  }
  const double *frame = (const double *)spline->frame;
  mfa_geometry shape;
  const mfa_status status =
      points ? mfa_geometry_create(spline->dimension, axis, points, 0, &shape, error)
             : mfa_geometry_on_frame(spline->dimension, axis, ends, frame, &shape, error);
  spline->mirrored = shape.mirrored;
  spline->diagonal = spline->dimension == 2 ? shape.diagonal : 0;
  free(shape.points);
  return status;
}

mfa_status mfa_interpolant_lay_out(mfa_interpolant *spline, const double *points,
                                   mfa_error *error) {
  const mfa_layout *layout = &spline->grid->layout;
  spline->dimension = mfa_layout_dimension(layout);
  for (int a = 0; a < 3; a++)
    if (!place_nodes(spline, a) || (a < spline->dimension && !tabulate(spline, a)))
      return MFA_NO_MEMORY(error);
  double *knots = NULL;
  if (!MFA_NEW(spline->fields, spline->field_count) ||
      !MFA_NEW(knots, layout->count[0] + layout->count[1] + layout->count[2] + 3 * MFA_MAX_ORDER))
    return MFA_NO_MEMORY(error);
  for (size_t k = 0; k < spline->field_count; k++)
    spline->fields[k] = channel_of(spline, spline->grid->fields[k], true);
  add_coordinates(spline);
  const mfa_status status =
      spline->pool.failed ? MFA_NO_MEMORY(error) : inspect_shape(spline, points, knots, error);
  free(knots);
  return status;
}

/* What some successive nodes along an axis stand for. */
typedef struct origin {
  size_t line, count; /* of the samples that are held */
  double shift;
  bool is_outside;
  const double *pole; /* its value in each layer, if they are at one */
} origin;

static inline origin origin_of(const mfa_interpolant *spline, const mfa_channel *channel, int a,
                               ptrdiff_t node) {
  const mfa_node_axis *axis = &spline->axis[a];
  if (channel->wraps[a]) {
    const ptrdiff_t period = (ptrdiff_t)axis->count - 1, line = (node % period + period) % period;
    const ptrdiff_t turns = (node - line) / period;
    return (origin){(size_t)line, (size_t)(period - line),
                    .shift = (double)turns * channel->shift[a]};
  }
  for (int k = 0; k < 2; k++)
    if (channel->pole[a][k] && node == (k ? (ptrdiff_t)axis->count - 1 : 0))
      return (origin){.count = 1, .pole = channel->pole[a][k]};
  const ptrdiff_t end = channel->pole[a][1]
                            ? (ptrdiff_t)axis->count - 1
                            : axis->offset + (ptrdiff_t)spline->grid->layout.count[a];
  return node < axis->offset || node >= end
             ? (origin){.count = 1, .is_outside = true}
             : (origin){(size_t)(node - axis->offset), .count = (size_t)(end - node)};
}

void mfa_read_nodes(const mfa_interpolant *spline, const mfa_channel *channel,
                    const ptrdiff_t first[3], size_t count, double *out) {
  const origin v = origin_of(spline, channel, 1, first[1]),
               w = origin_of(spline, channel, 2, first[2]);
  for (size_t i = 0, run; i < count; i += run) {
    const origin u = origin_of(spline, channel, 0, first[0] + (ptrdiff_t)i);
    const double shift = u.shift + v.shift + w.shift, *pole = u.pole   ? u.pole
                                                              : v.pole ? v.pole
                                                                       : w.pole;
    const size_t lines[3] = {u.line, v.line, w.line};
    run = mfa_min_size(u.count, count - i);
    if (u.is_outside || v.is_outside || w.is_outside) {
      for (size_t k = 0; k < run; k++)
        out[i + k] = NAN;
    } else if (pole) {
      const int layers = axis_of_layers(spline, u.pole ? 0 : v.pole ? 1 : 2);
      for (size_t k = 0; k < run; k++)
        out[i + k] = pole[lines[layers] + (layers == 0 ? k : 0)];
    } else {
      mfa_scalars_read(&channel->scalars, mfa_join_index(lines, spline->grid->layout.count), run,
                       out + i);
    }
    for (size_t k = i; (shift != 0 || channel->unit != 1) && k < i + run; k++)
      out[k] = (out[k] + shift) / channel->unit;
  }
}
