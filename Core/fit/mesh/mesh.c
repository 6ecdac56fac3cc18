#include "fit/mesh/mesh.h"

#include "base/array.h"
#include "base/numeric.h"

#include <string.h>

/* A mesh is flat if it is no thicker than this, relative to its extent, plus single rounding. */
#define FLAT 1e-5
enum { MASK_NODES_PER_SAMPLE = 4, MIN_MASK_NODES = 256, DENSITY_BINS = 16 };

static void cross(const double a[3], const double b[3], double out[3]) {
  for (int k = 0; k < 3; k++)
    out[k] = a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3];
}

static void normalise(double v[3]) {
  const double length = mfa_norm3(v);
  for (int k = 0; k < 3; k++)
    v[k] /= length;
}

/* The triangles' normals, turned one way and summed. Its length is twice the area. */
static void sum_normals(const mfa_samples *samples, double sum[3]) {
  memset(sum, 0, 3 * sizeof *sum);
  for (size_t t = 0; t < samples->triangle_count; t++) {
    const int64_t *id = samples->triangles + 3 * t;
    double edge[2][3], normal[3];
    for (int e = 0; e < 2; e++)
      for (int k = 0; k < 3; k++)
        edge[e][k] = samples->points[3 * id[e + 1] + k] - samples->points[3 * id[0] + k];
    cross(edge[0], edge[1], normal);
    const double sign = mfa_dot3(normal, sum) < 0 ? -1 : 1;
    for (int k = 0; k < 3; k++)
      sum[k] += sign * normal[k];
  }
}

/* The axes are the coordinate axes, as nearly as the plane allows. */
static void set_frame(const double *point, double normal[3], double frame[3][3]) {
  int facing = 0;
  for (int k = 1; k < 3; k++)
    facing = fabs(normal[k]) > fabs(normal[facing]) ? k : facing;
  const double sign = normal[facing] < 0 ? -1 : 1;
  for (int k = 0; k < 3; k++)
    normal[k] *= sign;
  const double height = mfa_dot3(point, normal);
  for (int k = 0; k < 3; k++) {
    frame[0][k] = height * normal[k];
    frame[1][k] = (k == (facing + 1) % 3) - normal[(facing + 1) % 3] * normal[k];
  }
  normalise(frame[1]);
  cross(normal, frame[1], frame[2]);
}

/* Lines that are closer where the samples are, but never absent elsewhere. */
static void place_lines(const mfa_layout *layout, int axis, double low, double high, double *at) {
  double below[DENSITY_BINS + 1] = {0};
  for (size_t k = 0; k < layout->total; k++)
    below[1 + (int)mfa_min(DENSITY_BINS * (layout->scattered[k][axis] - low) / (high - low),
                           DENSITY_BINS - 1)]++;
  for (int bin = 1; bin <= DENSITY_BINS; bin++)
    below[bin] = below[bin - 1] + (below[bin] / (double)layout->total + 1.0 / DENSITY_BINS) / 2;
  const size_t last = layout->count[axis] - 1;
  for (size_t k = 0; k < last; k++) {
    const double share = (double)k / (double)last;
    const size_t bin = mfa_search(below, DENSITY_BINS, share);
    at[k] = low + (high - low) *
                      ((double)bin + (share - below[bin]) / (below[bin + 1] - below[bin])) /
                      DENSITY_BINS;
  }
  at[last] = high;
}

static mfa_status check_mesh(const mfa_samples *samples, const int degree[2], mfa_error *error) {
  const int needed = (degree[0] + 1) * (degree[1] + 1);
  if (!samples->points || samples->count[1] != 1 || samples->count[0] < (size_t)needed)
    return MFA_FAIL(error, MFA_INVALID,
                    "too few samples: this degree needs %d points, but the mesh has %zu. Lower the "
                    "degree, or use a finer mesh",
                    needed, samples->count[0]);
  for (size_t k = 0; k < 3 * samples->triangle_count; k++)
    if ((size_t)samples->triangles[k] >= samples->count[0] ||
        (samples->triangle_samples &&
         (size_t)samples->triangle_samples[k / 3] >= samples->count[0]))
      return MFA_FAIL(error, MFA_INVALID, "triangle %zu has a point id out of range", k / 3);
  return MFA_OK;
}

mfa_status mfa_mesh_lay_out(const mfa_samples *samples, const int degree[2], mfa_layout *layout,
                            mfa_error *error) {
  MFA_TRY(check_mesh(samples, degree, error));
  double normal[3];
  sum_normals(samples, normal);
  const double area = mfa_norm3(normal) / 2;
  if (!(area > 0))
    return MFA_FAIL(error, MFA_INVALID, "the mesh has no area");
  normalise(normal);
  set_frame(samples->points, normal, layout->frame);
  if (!MFA_NEW(layout->scattered, layout->total))
    return MFA_NO_MEMORY(error);

  const double *axes[3] = {layout->frame[1], layout->frame[2], normal};
  double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY},
         magnitude = 0;
  for (size_t k = 0; k < layout->total; k++)
    for (size_t a = 0; a < 3; a++) {
      const double t = mfa_dot3(samples->points + 3 * k, axes[a]);
      low[a] = mfa_min(low[a], t);
      high[a] = mfa_max(high[a], t);
      magnitude = mfa_max(magnitude, fabs(samples->points[3 * k + a] * normal[a]));
      if (a < 2)
        layout->scattered[k][a] = t;
    }
  const double extent = hypot(high[0] - low[0], high[1] - low[1]);
  if (high[2] - low[2] > mfa_min(FLAT * extent + 4 * FLT_EPSILON * magnitude, 1e-2 * extent))
    return MFA_FAIL(
        error, MFA_UNSUPPORTED,
        "the mesh is not flat: it is %g thick. Use a planar slice, or a structured grid "
        "for a curved surface",
        high[2] - low[2]);

  const double spacing = sqrt(area / (double)layout->total);
  for (int a = 0; a < 2; a++) {
    /* A sliver of a mesh in a large box must not ask for a net far larger than itself. */
    const double most =
        4 * sqrt((double)layout->total * (high[a] - low[a]) / (high[1 - a] - low[1 - a]));
    layout->count[a] = (size_t)mfa_clamp(mfa_min((high[a] - low[a]) / spacing, most) + 1,
                                         degree[a] + 1, (double)layout->total);
    if (!MFA_NEW(layout->at[a], layout->count[a]))
      return MFA_NO_MEMORY(error);
    place_lines(layout, a, low[a], high[a], layout->at[a]);
  }
  return MFA_OK;
}

mfa_raster mfa_raster_start(const mfa_samples *samples, const mfa_layout *layout, size_t triangle,
                            double *const at[2], const size_t count[2]) {
  mfa_raster r = {.at = {at[0], at[1]}, .width = count[0]};
  for (size_t k = 0; k < 3; k++)
    r.corner[k] = layout->scattered[samples->triangles[3 * triangle + k]];
  for (int a = 0; a < 2; a++) {
    r.next[a] = r.from[a] = mfa_search(
        at[a], count[a], mfa_min(r.corner[0][a], mfa_min(r.corner[1][a], r.corner[2][a])));
    r.to[a] = mfa_search(at[a], count[a],
                         mfa_max(r.corner[0][a], mfa_max(r.corner[1][a], r.corner[2][a])));
  }
  return r;
}

bool mfa_raster_next(mfa_raster *r) {
  for (; r->next[1] <= r->to[1]; r->next[1]++, r->next[0] = r->from[0])
    while (r->next[0] <= r->to[0]) {
      r->node = r->next[1] * r->width + r->next[0];
      const double u = r->uv[0] = r->at[0][r->next[0]++], v = r->uv[1] = r->at[1][r->next[1]];
      double part[3], whole = 0, spread = 0;
      for (int k = 0; k < 3; k++) {
        const double *a = r->corner[k], *b = r->corner[(k + 1) % 3];
        part[k] = (a[0] - u) * (b[1] - v) - (a[1] - v) * (b[0] - u);
        whole += part[k];
        spread += fabs(part[k]);
      }
      /* Inside, the three areas have one sign. */
      if (whole == 0 || spread > (1 + 1e-9) * fabs(whole))
        continue;
      for (int k = 0; k < 3; k++)
        r->weight[(k + 2) % 3] = fabs(part[k]) / spread;
      return true;
    }
  return false;
}

bool mfa_triangle_is_known(const mfa_samples *samples, const uint8_t *known, size_t triangle) {
  const int64_t *id = samples->triangles + 3 * triangle;
  return !known || (samples->triangle_samples ? known[samples->triangle_samples[triangle]]
                                              : known[id[0]] && known[id[1]] && known[id[2]]);
}

bool mfa_mesh_mask(const mfa_samples *samples, const mfa_layout *layout, const uint8_t *known,
                   mfa_model *model, size_t field) {
  for (int a = 0; a < 2 && !model->mask_at[a]; a++) {
    const size_t count = model->mask_count[a] =
        mfa_max_size(MASK_NODES_PER_SAMPLE * layout->count[a], MIN_MASK_NODES);
    const double low = layout->at[a][0], high = layout->at[a][layout->count[a] - 1];
    if (!MFA_NEW(model->mask_at[a], count))
      return false;
    for (size_t k = 0; k < count; k++)
      model->mask_at[a][k] = low + (high - low) * ((double)k + 0.5) / (double)count;
  }
  const size_t size = model->mask_count[0] * model->mask_count[1];
  uint8_t *mask = mfa_allocate_zeroed(size, 1);
  if (!mask)
    return false;
  for (size_t t = 0; t < samples->triangle_count; t++) {
    mfa_raster raster = mfa_raster_start(samples, layout, t, model->mask_at, model->mask_count);
    while (mfa_triangle_is_known(samples, known, t) && mfa_raster_next(&raster))
      mask[raster.node] = 1;
  }
  if (memchr(mask, 0, size))
    model->fields[field].mask = mask;
  else
    free(mask);
  return true;
}
