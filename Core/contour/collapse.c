/* Simplifies a cube's mesh by moving points onto their neighbours, the shortest moves first. Those
 * that are left still lie on the surface, and the topology does not change. */
#include "base/numeric.h"
#include "contour/cube.h"

/* In cells: the outline and the fine mesh have each found the same root. */
#define SAME_POINT 1e-12
/* In cells: a move this short cannot spoil the picture, whichever way it turns a triangle. */
#define SHORT_MOVE 0.02
/* Each round allows moves this many times longer than the one before. */
enum { GROWTH = 3, ROUNDS = 6, MOST_CORNERS = 48 };

/* A corner is 3 triangle + its place there. Those of a point make a list. */
typedef struct simplifying {
  mfa_cell_mesh *mesh;
  size_t fixed;
  uint32_t *first, *next;
  const double *downhill; /* three for each point, of length 1 */
} simplifying;

/* The triangles at a point, each as the two corners that follow it. */
typedef struct star {
  int count;
  uint32_t triangle[MOST_CORNERS], rim[MOST_CORNERS][2];
} star;

static bool is_removed(const mfa_simplex *triangle) { return triangle->vertex[0] == MFA_NONE; }

/* Drops the removed triangles from the list on its way. False if there are too many. */
static bool find_star(const simplifying *s, uint32_t point, star *found) {
  found->count = 0;
  for (uint32_t *link = &s->first[point]; *link != MFA_NONE;) {
    const uint32_t corner = *link;
    const mfa_simplex *triangle = &s->mesh->simplices.at[corner / 3];
    if (is_removed(triangle)) {
      *link = s->next[corner];
      continue;
    }
    if (found->count == MOST_CORNERS)
      return false;
    found->triangle[found->count] = corner / 3;
    found->rim[found->count][0] = triangle->vertex[(corner + 1) % 3];
    found->rim[found->count++][1] = triangle->vertex[(corner + 2) % 3];
    link = &s->next[corner];
  }
  return true;
}

/* The triangles that the star's point shares with another. One means an edge of the border. */
static int count_shared(const star *s, uint32_t other) {
  int count = 0;
  for (int k = 0; k < s->count; k++)
    count += s->rim[k][0] == other || s->rim[k][1] == other;
  return count;
}

static bool has_triangle(const star *s, uint32_t a, uint32_t b) {
  bool has = false;
  for (int k = 0; k < s->count; k++)
    has |= (s->rim[k][0] == a && s->rim[k][1] == b) || (s->rim[k][0] == b && s->rim[k][1] == a);
  return has;
}

static bool faces_downhill(const simplifying *s, const uint32_t corner[3]) {
  double edge[2][3], normal[3], down[3];
  for (int a = 0; a < 3; a++) {
    for (int k = 0; k < 2; k++)
      edge[k][a] = s->mesh->points.at[corner[k + 1]].at[a] - s->mesh->points.at[corner[0]].at[a];
    down[a] = 0;
    for (int k = 0; k < 3; k++)
      down[a] += s->downhill[3 * corner[k] + (uint32_t)a];
  }
  mfa_cross3(edge[0], edge[1], normal);
  return mfa_dot3(normal, down) >= 0;
}

/* A point on the edge of a mask moves only along that edge, and does not round its corners. In a
 * cube, the edges of a mask are its middle planes. */
static bool keeps_mask(const simplifying *s, uint32_t from, uint32_t to, const star *own) {
  const mfa_crossing_point *a = &s->mesh->points.at[from], *b = &s->mesh->points.at[to];
  bool keeps = count_shared(own, to) == 1 && own->count > 1;
  for (int k = 0; k < 3; k++)
    keeps &= k == a->axis || a->at[k] != 0.5 || b->at[k] == 0.5;
  return keeps || !a->on_mask;
}

/* The topology stays if the two have no common neighbour but those of their common triangles. */
static bool may_move(const simplifying *s, uint32_t from, uint32_t to, const star *own, bool far) {
  star other;
  if (!keeps_mask(s, from, to, own) || !find_star(s, to, &other))
    return false;
  const mfa_crossing_point *points = s->mesh->points.at;
  const unsigned faces = mfa_faces_of(&points[to]);
  for (int k = 0; k < own->count; k++) {
    const uint32_t *rim = own->rim[k];
    if (rim[0] == to || rim[1] == to)
      continue;
    const unsigned beside[2] = {mfa_faces_of(&points[rim[0]]), mfa_faces_of(&points[rim[1]])};
    for (int m = 0; m < 2; m++)
      if (!has_triangle(own, to, rim[m]) && (faces & beside[m] || count_shared(&other, rim[m]) > 0))
        return false;
    if (faces & beside[0] & beside[1] || has_triangle(&other, rim[0], rim[1]) ||
        (far && !faces_downhill(s, (uint32_t[]){to, rim[0], rim[1]})))
      return false;
  }
  return true;
}

static void move(const simplifying *s, uint32_t from, uint32_t to) {
  for (uint32_t corner = s->first[from], next; corner != MFA_NONE; corner = next) {
    uint32_t *vertex = s->mesh->simplices.at[corner / 3].vertex;
    next = s->next[corner];
    if (vertex[0] == to || vertex[1] == to || vertex[2] == to) {
      vertex[0] = MFA_NONE;
      continue;
    }
    vertex[corner % 3] = to;
    s->next[corner] = s->first[to];
    s->first[to] = corner;
  }
  s->first[from] = MFA_NONE;
}

static void try_to_move(const simplifying *s, uint32_t point, double furthest) {
  star own;
  if (s->first[point] == MFA_NONE || !find_star(s, point, &own))
    return;
  const mfa_crossing_point *points = s->mesh->points.at;
  double distance[2 * MOST_CORNERS];
  for (int k = 0; k < 2 * own.count; k++) /* each inner edge is in two triangles; take it once */
    distance[k] = k % 2 && count_shared(&own, own.rim[k / 2][1]) > 1
                      ? INFINITY
                      : mfa_squared_distance(&points[point], &points[own.rim[k / 2][k % 2]]);
  for (;;) {
    int best = 0;
    for (int k = 1; k < 2 * own.count; k++)
      best = distance[k] < distance[best] ? k : best;
    if (best >= 2 * own.count || !(distance[best] <= furthest * furthest))
      return;
    const uint32_t to = own.rim[best / 2][best % 2];
    if (may_move(s, point, to, &own, distance[best] > SHORT_MOVE * SHORT_MOVE)) {
      move(s, point, to);
      return;
    }
    distance[best] = INFINITY;
  }
}

static void find_downhill(const mfa_cell_solver *solver, const mfa_cubic_cell *cell,
                          const mfa_cell_mesh *mesh, double *downhill) {
  mfa_cell_lanes lanes;
  mfa_fill_lanes(cell, &lanes);
  for (size_t first = 0; first < mesh->points.count; first += MFA_CELL_LANES) {
    const int count = (int)mfa_min_size(mesh->points.count - first, MFA_CELL_LANES);
    mfa_point_lanes points;
    for (int k = 0; k < MFA_CELL_LANES; k++)
      mfa_load_point(&mesh->points.at[first + (size_t)(k < count ? k : 0)], k, &points);
    solver->kernels[3].evaluate(&lanes, &points);
    for (int k = 0; k < count; k++, downhill += 3) {
      for (int a = 0; a < 3; a++)
        downhill[a] = -points.gradient[a][k];
      mfa_make_unit(downhill);
    }
  }
}

static void close_up(const simplifying *s) {
  mfa_cell_mesh *mesh = s->mesh;
  size_t points = 0, triangles = 0;
  for (size_t k = 0; k < mesh->points.count; k++)
    if (k < s->fixed || s->first[k] != MFA_NONE) {
      s->first[k] = (uint32_t)points;
      mesh->points.at[points++] = mesh->points.at[k];
    }
  for (const mfa_simplex *t = mesh->simplices.at; t < mesh->simplices.at + mesh->simplices.count;
       t++)
    if (!is_removed(t))
      mesh->simplices.at[triangles++] =
          mfa_triangle_of(s->first[t->vertex[0]], s->first[t->vertex[1]], s->first[t->vertex[2]]);
  mesh->points.count = points;
  mesh->simplices.count = triangles;
}

bool mfa_collapse(mfa_cell_solver *solver, const mfa_cubic_cell *cell, size_t fixed,
                  mfa_cell_mesh *mesh) {
  const size_t points = mesh->points.count, corners = 3 * mesh->simplices.count;
  if (!mfa_clear_table(&solver->table, points + corners) ||
      !MFA_RESERVE(solver->numbers, 3 * points))
    return false;
  find_downhill(solver, cell, mesh, solver->numbers.at);
  const simplifying s = {mesh, fixed, solver->table.at, solver->table.at + points,
                         solver->numbers.at};
  for (uint32_t corner = 0; corner < corners; corner++) {
    uint32_t *first = &s.first[mesh->simplices.at[corner / 3].vertex[corner % 3]];
    s.next[corner] = *first;
    *first = corner;
  }
  for (size_t k = fixed; k < points; k++)
    try_to_move(&s, (uint32_t)k, SAME_POINT);
  for (int all = 0; all < 2; all++) { /* a point that must stay should not be one on a face */
    double furthest = SHORT_MOVE;
    for (int round = 0; round < ROUNDS; round++, furthest *= GROWTH)
      for (size_t k = fixed; k < points; k++)
        if (all || round == 0 || mesh->points.at[k].optional)
          try_to_move(&s, (uint32_t)k, furthest);
  }
  close_up(&s);
  return true;
}
