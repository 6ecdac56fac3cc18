#include "fit/layout.h"

#include "base/array.h"
#include "base/numeric.h"
#include "fit/mesh/mesh.h"

#include <string.h>

static mfa_status check_counts(const mfa_samples *samples, const int degree[2], mfa_error *error) {
  for (int a = 0; a < 2; a++) {
    if (samples->count[a] <= (size_t)degree[a])
      return MFA_FAIL(error, MFA_INVALID,
                      "too few samples: degree %d needs %d along each axis, but the grid has %zu x "
                      "%zu. Lower the degree, or use a finer grid",
                      degree[a], degree[a] + 1, samples->count[0], samples->count[1]);
    if (samples->count[a] > INT32_MAX)
      return MFA_FAIL(error, MFA_TOO_LARGE, "the grid has more than %d samples along an axis",
                      INT32_MAX);
  }
  return MFA_OK;
}

/* Mean chord length makes the geometry affine wherever the grid is really a straight one. */
static void measure_chords(const mfa_samples *samples, int axis, double *at) {
  const size_t step = 3 * (axis ? samples->count[0] : 1), next = 3 * (axis ? 1 : samples->count[0]);
  const size_t lines = samples->count[1 - axis];
  long double total = at[0] = 0;
  for (size_t k = 1; k < samples->count[axis]; k++) {
    long double sum = 0;
    for (size_t line = 0; line < lines; line++) {
      const double *p = samples->points + k * step + line * next, *q = p - step;
      sum += mfa_distance3(p, q);
    }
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
  layout->spacing = mfa_min(layout->at[0][layout->count[0] - 1] / (double)layout->count[0],
                            layout->at[1][layout->count[1] - 1] / (double)layout->count[1]);
  return MFA_OK;
}

static mfa_status lay_out_grid(const mfa_samples *samples, mfa_layout *layout, mfa_error *error) {
  for (int a = 0; a < 2; a++) {
    const size_t count = layout->count[a] = samples->count[a];
    double *at = MFA_NEW(layout->at[a], count);
    if (!at)
      return MFA_NO_MEMORY(error);
    if (samples->points)
      measure_chords(samples, a, at);
    else if (samples->at[a])
      memcpy(at, samples->at[a], count * sizeof *at);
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
            k - 1, k, "uv"[a]);
  }
  return samples->points ? split_coordinates(samples, layout, error) : MFA_OK;
}

mfa_status mfa_layout_create(const mfa_samples *samples, const int degree[2], mfa_layout *layout,
                             mfa_error *error) {
  *layout = (mfa_layout){.total = samples->count[0] * samples->count[1],
                         .frame = {{0}, {1, 0, 0}, {0, 1, 0}}};
  if (!samples->triangles)
    MFA_TRY(check_counts(samples, degree, error));
  if ((samples->points && !mfa_all_finite(samples->points, 3 * layout->total)) ||
      (samples->frame && !mfa_all_finite(samples->frame, 9)))
    return MFA_FAIL(error, MFA_INVALID, "the positions of the samples are not all finite");
  if (samples->frame)
    memcpy(layout->frame, samples->frame, sizeof layout->frame);
  return samples->triangles ? mfa_mesh_lay_out(samples, degree, layout, error)
                            : lay_out_grid(samples, layout, error);
}

void mfa_layout_free(mfa_layout *layout) {
  free(layout->at[0]);
  free(layout->at[1]);
  free(layout->scattered);
  free(layout->heights);
  for (int c = 0; c < 3; c++)
    free(layout->coordinates[c]);
}

size_t mfa_take_midpoints(double *numbers, size_t size, size_t step, size_t count) {
  if (count < 2)
    return size;
  size_t kept = 0;
  for (size_t k = 0; k < size; k++)
    if (k / step % count + 1 < count)
      numbers[kept++] = (numbers[k] + numbers[k + step]) / 2;
  return kept;
}
