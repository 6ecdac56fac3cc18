/* Fills the loops of a cube's outline with triangles. */
#include "contour/cube.h"

#include <math.h>

/* Longer loops are rare, and are left to the fine mesh. */
enum { LONGEST = 24 };

typedef struct polygon {
  int count;
  uint32_t id[LONGEST];
  int apex[LONGEST][LONGEST]; /* of the triangle on each side or diagonal */
} polygon;

/* Takes the shortest diagonals. False if there is no way. */
static bool choose_diagonals(const mfa_crossing_point *points, polygon *p) {
  double cost[LONGEST][LONGEST];
  unsigned faces[LONGEST];
  for (int k = 0; k < p->count; k++)
    faces[k] = mfa_faces_of(&points[p->id[k]]), cost[k][(k + 1) % p->count] = 0;
  for (int length = 2; length < p->count; length++)
    for (int from = 0, to = length; to < p->count; from++, to++) {
      double best = INFINITY;
      const unsigned common = faces[from] & faces[to];
      for (int k = from + 1; k < to && (!common || length + 1 == p->count); k++)
        if (!(common & faces[k]) && cost[from][k] + cost[k][to] < best)
          best = cost[from][k] + cost[k][to], p->apex[from][to] = k;
      cost[from][to] = best + mfa_squared_distance(&points[p->id[from]], &points[p->id[to]]);
    }
  return p->count > 2 && cost[0][p->count - 1] < INFINITY;
}

static void add_triangles(const polygon *p, int from, int to, mfa_simplices *out) {
  if (to - from < 2)
    return;
  /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): choose_diagonals has set it */
  const int middle = p->apex[from][to];
  out->at[out->count++] = mfa_triangle_of(p->id[from], p->id[middle], p->id[to]);
  add_triangles(p, from, middle, out);
  add_triangles(p, middle, to, out);
}

bool mfa_fill_discs(mfa_outline *outline, mfa_cell_mesh *mesh) {
  mfa_start_walk(outline);
  for (uint32_t k = 0; k < outline->count; k++) {
    polygon p;
    uint32_t at = k;
    for (p.count = 0; !outline->at[at].done && p.count < LONGEST; at = outline->at[at].next) {
      outline->at[at].done = true;
      p.id[p.count++] = at;
    }
    if (p.count > 0 && (at != k || !choose_diagonals(mesh->points.at, &p))) {
      mesh->simplices.count = 0;
      return false;
    }
    add_triangles(&p, 0, p.count - 1, &mesh->simplices);
  }
  return true;
}

bool mfa_fill_fans(mfa_outline *outline, mfa_cell_mesh *mesh) {
  mfa_start_walk(outline);
  for (int closed = 0; closed < 2; closed++)
    for (uint32_t k = 0; k < outline->count; k++) {
      if (outline->at[k].done || (!closed && outline->at[k].previous != MFA_NONE))
        continue;
      /* With an empty bracket, it stays where it is put. */
      mfa_crossing_point centre = {.side = MFA_ITSELF, .on_mask = !closed};
      double count = 0;
      for (uint32_t at = k; at != MFA_NONE && !outline->at[at].done; at = outline->at[at].next) {
        outline->at[at].done = true;
        count++;
        for (int a = 0; a < 3; a++)
          centre.at[a] += (mesh->points.at[at].at[a] - centre.at[a]) / count;
        if (outline->at[at].next != MFA_NONE)
          mesh->simplices.at[mesh->simplices.count++] =
              mfa_triangle_of(at, outline->at[at].next, (uint32_t)mesh->points.count);
      }
      centre.low = centre.high = centre.at[0];
      if (!MFA_PUSH(mesh->points, centre))
        return false;
    }
  return true;
}
