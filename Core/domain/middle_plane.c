/* Finds the plane through the middle of a mesh that is one cell thick. It is across one of the
 * axes, as that of a wedge is, or parallel to a face of the first cell. */
#include "base/numeric.h"
#include "mfa/dataset.h"

#include <string.h>

/* A plane must be better by this much than one that was tried before it. */
#define SAME_MERIT 1e-3
/* So many corners of the first cell hold three of each face that can be the mesh's end. */
enum { MOST_CORNERS = 8 };

typedef struct plane {
  double normal[3], height;
  double merit; /* 1 if all the points lie at the mesh's two ends; 0 unless it cuts every cell */
} plane;

static void try_normal(const double *points, size_t count, const mfa_polylines *cells, plane p,
                       plane *best) {
  if (!mfa_make_unit(p.normal))
    return;
  double low = INFINITY, high = -INFINITY;
  for (size_t k = 0; k < count; k++) {
    const double height = mfa_dot3(points + 3 * k, p.normal);
    low = mfa_min(height, low), high = mfa_max(height, high);
  }
  p.height = (low + high) / 2;
  for (size_t k = 0; k < cells->count; k++) {
    unsigned sides = 0;
    for (int64_t m = cells->offsets[k]; m < cells->offsets[k + 1]; m++)
      if ((uint64_t)cells->ids[m] < count)
        sides |= mfa_dot3(points + 3 * cells->ids[m], p.normal) > p.height ? 2 : 1;
    if (sides != 3)
      return;
  }
  for (size_t k = 0; k < count; k++)
    p.merit +=
        fabs(mfa_dot3(points + 3 * k, p.normal) - p.height) / (high - p.height) / (double)count;
  if (p.merit > best->merit + SAME_MERIT)
    *best = p;
}

bool mfa_find_middle_plane(const double *points, size_t point_count, const mfa_polylines *cells,
                           double origin[3], double normal[3]) {
  plane best = {0};
  const double *corner[MOST_CORNERS];
  size_t corners = 0;
  for (int64_t m = 0; cells->count > 0 && m < cells->offsets[1] && corners < MOST_CORNERS; m++)
    if ((uint64_t)cells->ids[m] < point_count)
      corner[corners++] = points + 3 * cells->ids[m];
  for (int a = 2; corners > 0 && a >= 0; a--)
    try_normal(points, point_count, cells, (plane){.normal = {a == 0, a == 1, a == 2}}, &best);
  for (size_t i = 0; i < corners; i++)
    for (size_t j = 0; j < i; j++)
      for (size_t k = 0; k < j && best.merit + SAME_MERIT < 1; k++) {
        double edge[2][3];
        plane face = {0};
        for (size_t c = 0; c < 3; c++)
          edge[0][c] = corner[j][c] - corner[k][c], edge[1][c] = corner[i][c] - corner[k][c];
        mfa_cross3(edge[0], edge[1], face.normal);
        try_normal(points, point_count, cells, face, &best);
      }
  memcpy(normal, best.normal, sizeof best.normal);
  for (size_t c = 0; c < 3; c++)
    origin[c] = best.height * best.normal[c];
  return best.merit > 0;
}
