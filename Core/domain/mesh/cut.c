/* Tells whether a flat mesh is a plane's cut through the cells of a volume. Its values were then
 * interpolated along the cells' edges, so they have errors that change from point to point, and its
 * smallest triangles say nothing about its resolution. */
#include "base/array.h"
#include "domain/mesh/mesh.h"

/* A sliver has less than this share of the mean area around it. A cut has a tenth of those, and the
 * triangles of random points a hundredth. */
#define SLIVER 0.05
#define MANY_SLIVERS 0.04
/* Of an edge's length, or of an area: what rounding to floats may leave of no difference. */
#define SAME 1e-3
#define MOST 0.8

/* False for want of memory. */
static bool count_slivers(const mfa_samples *samples, const mfa_layout *layout, size_t *slivers) {
  double(*around)[2] = mfa_allocate_zeroed(layout->total, sizeof *around); /* area and count */
  for (size_t t = 0; around && t < samples->triangle_count; t++) {
    const double area = mfa_triangle_area(samples, layout, t);
    for (const int64_t *id = samples->triangles + 3 * t; id < samples->triangles + 3 * t + 3; id++)
      around[*id][0] += area, around[*id][1]++;
  }
  for (size_t t = 0; around && t < samples->triangle_count; t++) {
    double area = 0, count = 0;
    for (const int64_t *id = samples->triangles + 3 * t; id < samples->triangles + 3 * t + 3; id++)
      area += around[*id][0], count += around[*id][1];
    *slivers += mfa_triangle_area(samples, layout, t) < SLIVER * area / count;
  }
  const bool ok = around;
  free(around);
  return ok;
}

static bool has_edge_in_face(const mfa_samples *samples, size_t triangle) {
  const int64_t *id = samples->triangles + 3 * triangle;
  bool found = false;
  for (size_t k = 0; k < 3; k++) {
    const double *a = samples->points + 3 * id[k], *b = samples->points + 3 * id[(k + 1) % 3];
    const double step[3] = {fabs(b[0] - a[0]), fabs(b[1] - a[1]), fabs(b[2] - a[2])};
    found |= mfa_min(step[0], mfa_min(step[1], step[2])) <= SAME * (step[0] + step[1] + step[2]);
  }
  return found;
}

/* A tilted plane may cut a straight grid in a pattern that has no slivers. Its edges then lie in
 * the faces of the cells. If its triangles are all alike, it passes through the samples. */
static bool is_tilted_pattern(const mfa_samples *samples, const mfa_layout *layout) {
  double normal[3];
  mfa_cross3(layout->frame[1], layout->frame[2], normal);
  if (mfa_max(fabs(normal[0]), mfa_max(fabs(normal[1]), fabs(normal[2]))) > 1 - SAME * SAME)
    return false;
  const size_t count = samples->triangle_count;
  const double usual = mfa_triangle_area(samples, layout, count / 2);
  size_t in_faces = 0, alike = 0;
  for (size_t t = 0; t < count; t++) {
    in_faces += has_edge_in_face(samples, t);
    alike += fabs(mfa_triangle_area(samples, layout, t) - usual) <= SAME * usual;
  }
  return (double)in_faces > MOST * (double)count && (double)alike < MOST * (double)count;
}

bool mfa_mesh_find_cut(const mfa_samples *samples, mfa_layout *layout) {
  size_t slivers = 0;
  const bool ok = count_slivers(samples, layout, &slivers);
  layout->is_cut = (double)slivers > MANY_SLIVERS * (double)samples->triangle_count ||
                   is_tilted_pattern(samples, layout);
  return ok;
}
