/* Joins a cube's fine mesh to its outline. Both have the true arcs on each face, but with different
 * points. A strip of triangles between the two makes one manifold, whose border is the outline. */
#include "contour/cube.h"

#include <math.h>

/* One arc on one face, of the outline or of the fine mesh. */
typedef struct arc {
  mfa_outline *outline;
  const mfa_crossing_point *points;
  uint32_t first, last; /* the same, for a loop */
  size_t steps;
  double length;
} arc;

static bool starts_open_arc(const mfa_outline *outline, uint32_t k) {
  const mfa_outline_step *step = &outline->at[k];
  return step->next != MFA_NONE &&
         (step->previous == MFA_NONE || outline->at[step->previous].face != step->face);
}

static double step_length(const arc *a, uint32_t from) {
  return sqrt(mfa_squared_distance(&a->points[from], &a->points[a->outline->at[from].next]));
}

static arc arc_from(mfa_outline *outline, const mfa_crossing_point *points, uint32_t first) {
  arc a = {outline, points, first, first, 0, 0};
  do {
    a.length += step_length(&a, a.last);
    a.last = outline->at[a.last].next;
    a.steps++;
  } while (a.last != first && outline->at[a.last].next != MFA_NONE &&
           outline->at[a.last].face == outline->at[first].face);
  return a;
}

/* No triangle has a diagonal within a face, so an edge that lies in one is on the border. */
static bool trace_fine_outline(const mfa_cell_mesh *fine, mfa_outline *outline) {
  outline->count = 0;
  if (!MFA_RESERVE(*outline, fine->points.count))
    return false;
  while (outline->count < fine->points.count)
    outline->at[outline->count++] = (mfa_outline_step){.next = MFA_NONE, .previous = MFA_NONE};
  for (size_t k = 0; k < 3 * fine->simplices.count; k++) {
    const uint32_t *vertex = fine->simplices.at[k / 3].vertex;
    const uint32_t from = vertex[k % 3], to = vertex[(k + 1) % 3];
    const unsigned faces =
        mfa_faces_of(&fine->points.at[from]) & mfa_faces_of(&fine->points.at[to]);
    if (faces)
      mfa_add_step(outline, from, to, __builtin_ctz(faces));
  }
  return true;
}

/* The nearest start of an arc that is still free, on the same face and of the same kind. */
static uint32_t find_partner(const arc *coarse, bool open, const mfa_cell_solver *solver) {
  const mfa_outline *fine = &solver->fine_outline;
  uint32_t best = MFA_NONE;
  double least = INFINITY;
  for (uint32_t k = 0; k < fine->count; k++) {
    if (fine->at[k].done || fine->at[k].next == MFA_NONE ||
        fine->at[k].face != coarse->outline->at[coarse->first].face ||
        starts_open_arc(fine, k) != open)
      continue;
    const double distance =
        mfa_squared_distance(&solver->fine.points.at[k], &coarse->points[coarse->first]);
    if (distance < least)
      best = k, least = distance;
  }
  return best;
}

/* Steps along whichever arc has fallen behind. Neither may take all its steps in a row round a
 * loop, or an edge would occur twice. */
static void add_strip(const arc *coarse, const arc *fine, uint32_t offset, mfa_simplices *out) {
  const arc *arcs[2] = {coarse, fine};
  uint32_t at[2] = {coarse->first, fine->first};
  size_t taken[2] = {0, 0};
  double gone[2] = {0, 0};
  while (taken[0] < coarse->steps || taken[1] < fine->steps) {
    int side = taken[0] == coarse->steps;
    if (!side && taken[1] < fine->steps)
      side = (gone[1] + step_length(fine, at[1]) / 2) * coarse->length <
             (gone[0] + step_length(coarse, at[0]) / 2) * fine->length;
    if (coarse->first == coarse->last && taken[0] + taken[1] < 2)
      side = (int)taken[0];
    else if (coarse->first == coarse->last && taken[side] + 1 == arcs[side]->steps &&
             taken[!side] + 1 < arcs[!side]->steps)
      side = !side;
    mfa_outline_step *step = &arcs[side]->outline->at[at[side]];
    out->at[out->count++] = side ? mfa_triangle_of(offset + step->next, offset + at[1], at[0])
                                 : mfa_triangle_of(at[0], step->next, offset + at[1]);
    gone[side] += step_length(arcs[side], at[side]);
    step->done = true;
    at[side] = step->next;
    taken[side]++;
  }
}

/* Each end of an arc of the outline must meet one end in the fine mesh, whichever arc leads there.
 */
static bool pair_ends(uint32_t *partner, uint32_t coarse, uint32_t fine, uint32_t offset) {
  if (partner[coarse] == MFA_NONE && partner[offset + fine] == MFA_NONE)
    partner[coarse] = fine, partner[offset + fine] = coarse;
  return partner[coarse] == fine;
}

static bool join_arcs(mfa_cell_solver *solver, mfa_cell_mesh *mesh) {
  mfa_outline *outline = &solver->outline;
  const uint32_t offset = (uint32_t)outline->count;
  mfa_start_walk(outline);
  for (int open = 1; open >= 0; open--)
    for (uint32_t k = 0; k < outline->count; k++) {
      if (outline->at[k].done || outline->at[k].next == MFA_NONE ||
          starts_open_arc(outline, k) != open)
        continue;
      const arc coarse = arc_from(outline, mesh->points.at, k);
      const uint32_t start = find_partner(&coarse, open, solver);
      if (start == MFA_NONE)
        return false;
      const arc fine = arc_from(&solver->fine_outline, solver->fine.points.at, start);
      if ((fine.first == fine.last) == open ||
          !pair_ends(solver->table.at, coarse.first, fine.first, offset) ||
          !pair_ends(solver->table.at, coarse.last, fine.last, offset) ||
          coarse.points[coarse.first].on_mask != fine.points[fine.first].on_mask ||
          coarse.points[coarse.last].on_mask != fine.points[fine.last].on_mask)
        return false;
      add_strip(&coarse, &fine, offset, &mesh->simplices);
    }
  bool all = true;
  for (size_t k = 0; k < solver->fine_outline.count; k++)
    all &= solver->fine_outline.at[k].done || solver->fine_outline.at[k].next == MFA_NONE;
  return all;
}

bool mfa_add_collar(mfa_cell_solver *solver, mfa_cell_mesh *mesh, bool *joined) {
  const mfa_cell_mesh *fine = &solver->fine;
  const size_t offset = mesh->points.count, total = offset + fine->points.count;
  if (!trace_fine_outline(fine, &solver->fine_outline) || !mfa_clear_table(&solver->table, total) ||
      !MFA_RESERVE(mesh->points, fine->points.count) ||
      !MFA_RESERVE(mesh->simplices, total + fine->simplices.count))
    return false;
  *joined = join_arcs(solver, mesh);
  for (size_t k = 0; k < fine->points.count; k++) {
    mesh->points.at[offset + k] = fine->points.at[k];
    mesh->points.at[offset + k].optional = fine->points.at[k].side != MFA_ITSELF;
    mesh->points.at[offset + k].side = MFA_ITSELF; /* no other cube has it */
  }
  mesh->points.count = total;
  for (size_t k = 0; k < fine->simplices.count; k++) {
    mfa_simplex *triangle = &mesh->simplices.at[mesh->simplices.count++];
    *triangle = fine->simplices.at[k];
    for (int v = 0; v < 3; v++)
      triangle->vertex[v] += (uint32_t)offset;
  }
  return true;
}
