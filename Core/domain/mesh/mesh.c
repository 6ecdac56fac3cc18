#include "domain/mesh/mesh.h"

#include "base/array.h"
#include "base/numeric.h"

#include <string.h>

/* A mesh is flat if it is no thicker than this, relative to its extent, plus single rounding. */
#define FLAT 1e-5
/* Of a triangle's size: heights over one place that are one. */
#define SAME_HEIGHT 0.1
/* A triangle whose plan is this share of its area is upright. The slivers on a hull may be, but not
 * more than the second share of the mesh. Heights in metres over degrees stay far above the first.
 */
#define UPRIGHT 1e-9
#define MOST_UPRIGHT 0.1
/* A mask has this many nodes to each of the grid's lines, or more to make up the second number. */
enum { MASK_NODES_PER_LINE = 4, MIN_MASK_NODES = 256 };

static void normal_of(const mfa_samples *samples, size_t triangle, double normal[3]) {
  const int64_t *id = samples->triangles + 3 * triangle;
  double edge[2][3];
  for (int e = 0; e < 2; e++)
    for (int k = 0; k < 3; k++)
      edge[e][k] = samples->points[3 * id[e + 1] + k] - samples->points[3 * id[0] + k];
  mfa_cross3(edge[0], edge[1], normal);
}

/* The triangles' normals, turned one way and summed. Its length is twice the area. */
static void sum_normals(const mfa_samples *samples, double sum[3]) {
  memset(sum, 0, 3 * sizeof *sum);
  for (size_t t = 0; t < samples->triangle_count; t++) {
    double normal[3];
    normal_of(samples, t, normal);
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
  mfa_normalise3(frame[1]);
  mfa_cross3(normal, frame[1], frame[2]);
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

/* Sets the frame, the parameters and the heights. Returns whether the mesh is flat. */
static bool project(const mfa_samples *samples, double normal[3], mfa_layout *layout,
                    double box[2][2]) {
  set_frame(samples->points, normal, layout->frame);
  const double *axes[3] = {layout->frame[1], layout->frame[2], normal};
  double low[3] = {INFINITY, INFINITY, INFINITY}, high[3] = {-INFINITY, -INFINITY, -INFINITY},
         magnitude = 0;
  for (size_t k = 0; k < layout->total; k++)
    for (size_t a = 0; a < 3; a++) {
      const double t = mfa_dot3(samples->points + 3 * k, axes[a]);
      low[a] = mfa_min(low[a], t);
      high[a] = mfa_max(high[a], t);
      magnitude = mfa_max(magnitude, fabs(samples->points[3 * k + a] * normal[a]));
      *(a < 2 ? &layout->scattered[k][a] : &layout->heights[k]) = t;
    }
  for (int a = 0; a < 2; a++)
    box[a][0] = low[a], box[a][1] = high[a];
  const double extent = hypot(high[0] - low[0], high[1] - low[1]);
  return high[2] - low[2] <= mfa_min(FLAT * extent + 4 * FLT_EPSILON * magnitude, 1e-2 * extent);
}

/* Twice the area of the triangles' plans. */
static double plan_area(const mfa_samples *samples, const mfa_layout *layout) {
  double area = 0;
  for (size_t t = 0; t < samples->triangle_count; t++)
    area += mfa_triangle_area(samples, layout, t);
  return area;
}

/* Whether some node of a fine grid has two heights. */
static mfa_status find_overlap(const mfa_samples *samples, const mfa_layout *layout, bool *overlaps,
                               mfa_error *error) {
  double *heights = mfa_allocate(layout->count[0] * layout->count[1], sizeof *heights);
  if (!heights)
    return MFA_NO_MEMORY(error);
  for (size_t n = 0; n < layout->count[0] * layout->count[1]; n++)
    heights[n] = NAN;
  const double apart =
      SAME_HEIGHT * sqrt(plan_area(samples, layout) / (double)samples->triangle_count);
  for (size_t t = 0; t < samples->triangle_count && !*overlaps; t++) {
    mfa_raster raster = mfa_raster_start(samples, layout, t, layout->at, layout->count);
    while (mfa_raster_next(&raster)) {
      double height = 0;
      for (size_t k = 0; k < 3; k++)
        height += raster.weight[k] * layout->heights[samples->triangles[3 * t + k]];
      *overlaps |= fabs(heights[raster.node] - height) > apart + FLT_EPSILON * fabs(height);
      heights[raster.node] = height;
    }
  }
  free(heights);
  return MFA_OK;
}

/* The share of the mesh's area that stands upright on the plan, and so would be lost. */
static double upright_share(const mfa_samples *samples, const mfa_layout *layout) {
  double all = 0, upright = 0;
  for (size_t t = 0; t < samples->triangle_count; t++) {
    double normal[3];
    normal_of(samples, t, normal);
    const double area = mfa_norm3(normal);
    all += area;
    upright += mfa_triangle_area(samples, layout, t) < UPRIGHT * area ? area : 0;
  }
  return upright / all;
}

/* Tries the plans along z, y and x, and then that of the mean normal. */
static mfa_status lay_out_heights(const mfa_samples *samples, const int degree[2],
                                  const double mean[3], mfa_layout *layout, mfa_error *error) {
  for (int along = 2; along >= -1; along--) {
    double normal[3], box[2][2];
    for (int c = 0; c < 3; c++)
      normal[c] = along < 0 ? mean[c] : c == along;
    (void)project(samples, normal, layout, box);
    memset(layout->frame[0], 0, sizeof layout->frame[0]);
    bool overlaps = upright_share(samples, layout) > MOST_UPRIGHT;
    if (overlaps)
      continue;
    if (!mfa_mesh_place_lines(samples, degree, plan_area(samples, layout) / 2, box, layout))
      return MFA_NO_MEMORY(error);
    MFA_TRY(find_overlap(samples, layout, &overlaps, error));
    if (!overlaps)
      return MFA_OK;
  }
  return MFA_FAIL(
      error, MFA_UNSUPPORTED,
      "the mesh is not flat, nor a height field: it overlaps itself from every side. Clip "
      "it to a part that does not, or resample it onto a structured grid");
}

static mfa_status lay_out(const mfa_samples *samples, const int degree[2], mfa_layout *layout,
                          mfa_error *error) {
  MFA_TRY(check_mesh(samples, degree, error));
  double normal[3], box[2][2];
  sum_normals(samples, normal);
  const double area = mfa_norm3(normal) / 2;
  if (!(area > 0))
    return MFA_FAIL(error, MFA_INVALID, "the mesh has no area");
  mfa_normalise3(normal);
  if (!MFA_NEW(layout->scattered, layout->total) || !MFA_NEW(layout->heights, layout->total))
    return MFA_NO_MEMORY(error);
  if (!project(samples, normal, layout, box))
    return lay_out_heights(samples, degree, normal, layout, error);
  free(layout->heights);
  layout->heights = NULL;
  return mfa_mesh_find_cut(samples, layout) &&
                 mfa_mesh_place_lines(samples, degree, area, box, layout)
             ? MFA_OK
             : MFA_NO_MEMORY(error);
}

mfa_status mfa_mesh_lay_out(const mfa_samples *samples, const int degree[2], mfa_data *mesh,
                            mfa_error *error) {
  mfa_layout *layout = &mesh->layout;
  MFA_TRY(lay_out(samples, degree, layout, error));
  const bool ok = mfa_data_expand(mesh) && mfa_mesh_find_crowding(samples, mesh) &&
                  (!layout->heights || mfa_scalars_of_doubles(layout->heights, layout->total, NULL,
                                                              &mesh->fields[mesh->field_count++]));
  return ok ? MFA_OK : MFA_NO_MEMORY(error);
}

double mfa_triangle_area(const mfa_samples *samples, const mfa_layout *layout, size_t triangle) {
  const int64_t *id = samples->triangles + 3 * triangle;
  const double *a = layout->scattered[id[0]], *b = layout->scattered[id[1]],
               *c = layout->scattered[id[2]];
  return fabs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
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

/* Marks the nodes of a mask that are nearest to any point of a segment. */
static void mark_segment(const mfa_model *model, const double from[2], const double to[2],
                         int depth, uint8_t *mask) {
  enum { DEEPEST = 24 };
  size_t node[2][2], apart = 0;
  for (int k = 0; k < 4; k++) {
    const double t = (k / 2 ? to : from)[k % 2], *at = model->mask_at[k % 2];
    const size_t before = mfa_search(at, model->mask_count[k % 2] - 1, t);
    node[k / 2][k % 2] = before + (at[before + 1] - t < t - at[before]);
  }
  for (int k = 0; k < 2; k++) {
    mask[node[k][1] * model->mask_count[0] + node[k][0]] = 1;
    apart += mfa_max_size(node[0][k], node[1][k]) - mfa_min_size(node[0][k], node[1][k]);
  }
  const double middle[2] = {(from[0] + to[0]) / 2, (from[1] + to[1]) / 2};
  for (int half = 0; half < 2 && apart > 1 && depth < DEEPEST; half++)
    mark_segment(model, half ? middle : from, half ? to : middle, depth + 1, mask);
}

/* The mask must cover all of the mesh, or its steps would chop a curve that runs along a wall. */
static bool mark_border(const mfa_samples *samples, const mfa_layout *layout, const uint8_t *known,
                        const mfa_model *model, uint8_t *mask) {
  mfa_links links = {0};
  const bool ok = mfa_links_create(samples, layout->total, &links);
  for (size_t k = 0; ok && k < 3 * samples->triangle_count; k++) {
    const int64_t a = samples->triangles[k], b = samples->triangles[k - k % 3 + (k + 1) % 3];
    if (links.on_border[a] && links.on_border[b] && mfa_triangle_is_known(samples, known, k / 3))
      mark_segment(model, layout->scattered[a], layout->scattered[b], 0, mask);
  }
  mfa_links_free(&links);
  return ok;
}

bool mfa_mesh_mask(const mfa_samples *samples, const mfa_layout *layout, const uint8_t *known,
                   mfa_model *model, size_t field) {
  for (int a = 0; a < 2 && !model->mask_at[a]; a++) {
    const size_t gaps = layout->count[a] - 1,
                 each = mfa_max_size(MASK_NODES_PER_LINE, (MIN_MASK_NODES + gaps - 1) / gaps);
    if (!MFA_NEW(model->mask_at[a], model->mask_count[a] = each * gaps))
      return false;
    for (size_t k = 0; k < each * gaps; k++) {
      const double *at = layout->at[a] + k / each;
      model->mask_at[a][k] = at[0] + (at[1] - at[0]) * ((double)(k % each) + 0.5) / (double)each;
    }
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
  const bool ok = !memchr(mask, 0, size) || mark_border(samples, layout, known, model, mask);
  if (memchr(mask, 0, size))
    model->fields[field].mask = mask;
  else
    free(mask);
  return ok;
}
