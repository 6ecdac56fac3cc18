#include "grid/layout.h"

#include "base/array.h"
#include "base/numeric.h"

#include <stdio.h>
#include <string.h>

static mfa_status check_counts(const size_t count[3], int dimension, const mfa_fit_options *options,
                               mfa_error *error) {
  for (int a = 0; a < dimension; a++) {
    const int degree = mfa_degree_along(options, a);
    if (options->method == MFA_FIT_INTERPOLATING && count[a] < 2)
      return MFA_FAIL(error, MFA_INVALID,
                      "too few samples: two are needed along each axis, but the grid has %s",
                      mfa_describe_counts(count, dimension).text);
    if (options->method != MFA_FIT_INTERPOLATING && count[a] <= (size_t)degree)
      return MFA_FAIL(error, MFA_INVALID,
                      "too few samples: degree %d needs %d along each axis, but the grid has %s. "
                      "Lower the degree, or use a finer grid",
                      degree, degree + 1, mfa_describe_counts(count, dimension).text);
    if (count[a] > INT32_MAX)
      return MFA_FAIL(error, MFA_TOO_LARGE, "the grid has more than %d samples along an axis",
                      INT32_MAX);
  }
  return MFA_OK;
}

mfa_counts_text mfa_describe_counts(const size_t count[3], int dimension) {
  mfa_counts_text made;
  (void)snprintf(made.text, sizeof made.text, dimension == 3 ? "%zu x %zu x %zu" : "%zu x %zu",
                 count[0], count[1], count[2]);
  return made;
}

/* Mean chord length makes the geometry affine wherever the grid is really a straight one. */
static void measure_chords(const double *points, const mfa_layout *layout, int axis, double *at) {
  const size_t step = mfa_stride(layout->count, axis), count = layout->count[axis];
  const size_t lines = layout->total / count;
  long double total = at[0] = 0;
  for (size_t k = 1; k < count; k++) {
    long double sum = 0;
    for (size_t start = k * step; start < layout->total; start += count * step)
      for (size_t n = start; n < start + step; n++)
        sum += mfa_distance3(points + 3 * n, points + 3 * (n - step));
    total += sum / lines;
    at[k] = (double)total;
  }
}

static mfa_status split_coordinates(const mfa_samples *samples, mfa_layout *layout,
                                    mfa_error *error) {
  for (size_t c = 0; c < 3; c++) {
    if (!MFA_NEW(layout->coordinates[c], layout->total))
      return MFA_NO_MEMORY(error);
    for (size_t k = 0; k < layout->total; k++)
      layout->coordinates[c][k] = samples->points[3 * k + c];
  }
  layout->spacing = INFINITY;
  for (int a = 0; a < mfa_layout_dimension(layout); a++)
    layout->spacing =
        mfa_min(layout->spacing, layout->at[a][layout->count[a] - 1] / (double)layout->count[a]);
  return MFA_OK;
}

static mfa_status lay_out_grid(const mfa_samples *samples, mfa_layout *layout, mfa_error *error) {
  for (int a = 0; a < mfa_layout_dimension(layout); a++) {
    const size_t count = layout->count[a];
    const double *given = a < 2 ? samples->at[a] : samples->w.at;
    double *at = MFA_NEW(layout->at[a], count);
    if (!at)
      return MFA_NO_MEMORY(error);
    if (samples->points)
      measure_chords(samples->points, layout, a, at);
    else if (given)
      memcpy(at, given, count * sizeof *at);
    else
      return MFA_FAIL(error, MFA_INVALID, "the samples have no positions");
    for (size_t k = 1; k < count; k++)
      if (!(at[k] > at[k - 1] && isfinite(at[k] - at[0])))
        return MFA_FAIL(
            error, MFA_INVALID,
            samples->points
                ? "grid lines %zu and %zu along %c lie in the same place, so the points "
                  "span no surface. If a reader made them, try it without spherical coordinates"
                : "the coordinates of grid lines %zu and %zu along %c are equal, out of order or "
                  "not finite",
            k - 1, k, "uvw"[a]);
  }
  return samples->points ? split_coordinates(samples, layout, error) : MFA_OK;
}

mfa_status mfa_layout_create(const mfa_samples *samples, const mfa_fit_options *options,
                             mfa_layout *layout, mfa_error *error) {
  const size_t layers = mfa_max_size(samples->w.count, 1);
  const bool solid = samples->w.count > 0;
  *layout = (mfa_layout){.total = samples->count[0] * samples->count[1] * layers,
                         .count = {samples->count[0], samples->count[1], layers},
                         .frame = {{0}, {1, 0, 0}, {0, 1, 0}, {0, 0, solid}}};
  if (solid && samples->triangles)
    return MFA_FAIL(error, MFA_UNSUPPORTED, "a volume must be a grid, and not a mesh");
  if (!samples->triangles)
    MFA_TRY(check_counts(layout->count, solid ? 3 : 2, options, error));
  if (samples->frame)
    memcpy(layout->frame, samples->frame, 3 * sizeof layout->frame[0]);
  if (solid && samples->w.along)
    memcpy(layout->frame[3], samples->w.along, sizeof layout->frame[3]);
  bool finite = !samples->points || mfa_all_finite(samples->points, 3 * layout->total);
  for (int k = 0; k < 4; k++)
    finite &= mfa_all_finite(layout->frame[k], 3);
  if (!finite)
    return MFA_FAIL(error, MFA_INVALID, "the positions of the samples are not all finite");
  if (!solid && !MFA_NEW_ZEROED(layout->at[2], 1))
    return MFA_NO_MEMORY(error);
  return samples->triangles ? MFA_OK : lay_out_grid(samples, layout, error);
}

void mfa_layout_free(mfa_layout *layout) {
  free(layout->scattered);
  free(layout->heights);
  for (int c = 0; c < 3; c++)
    free(layout->at[c]), free(layout->coordinates[c]);
}
