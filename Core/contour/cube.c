#include "contour/cube.h"

#include "base/sets.h"

/* Moves a point from a face's coordinates to the cube's. */
static mfa_crossing_point lifted(mfa_crossing_point point, int axis, int end) {
  const int other[2] = {axis == 0 ? 1 : 0, axis == 2 ? 1 : 2};
  const double at[2] = {point.at[0], point.at[1]};
  int side = MFA_ITSELF + (2 * end - 1) * mfa_side_stride(axis);
  for (int a = 0; a < 2; a++) {
    point.at[other[a]] = at[a];
    side += mfa_side_step(point.side, a) * mfa_side_stride(other[a]);
  }
  point.at[axis] = end;
  point.axis = (uint8_t)other[point.axis];
  point.side = (uint8_t)side;
  return point;
}

/* A point on an edge may be there already, from the other face. Both arrays have room. */
static uint32_t add_point(mfa_crossing_point point, mfa_outline *outline, mfa_cell_mesh *mesh) {
  for (uint32_t k = 0; k < mesh->points.count; k++)
    if (mesh->points.at[k].side == point.side && mesh->points.at[k].ordinal == point.ordinal)
      return k;
  outline->at[outline->count++] = (mfa_outline_step){.next = MFA_NONE, .previous = MFA_NONE};
  mesh->points.at[mesh->points.count] = point;
  return (uint32_t)mesh->points.count++;
}

/* On a masked face all points stay, or a segment might cut across the mask. */
static bool add_face(mfa_cell_solver *solver, const mfa_cubic_cell *cell, int axis, int end,
                     mfa_cell_mesh *mesh) {
  mfa_cubic_cell face;
  mfa_side_of_cell(cell, axis, end, &face);
  if (!mfa_settle_parts(&face))
    return true;
  mfa_cell_mesh *arcs = &solver->face;
  if (!mfa_solve_square(solver, &face, arcs) || !MFA_RESERVE(mesh->points, arcs->points.count) ||
      !MFA_RESERVE(solver->outline, arcs->points.count) ||
      !mfa_clear_table(&solver->table, arcs->points.count))
    return false;
  mesh->undecided |= arcs->undecided;
  uint32_t *ids = solver->table.at;
  uint16_t inner = 0;
  for (size_t k = 0; k < arcs->points.count; k++) {
    mfa_crossing_point point = arcs->points.at[k];
    if (point.optional && !face.known)
      continue;
    point.ordinal = point.side == MFA_ITSELF ? inner++ : point.ordinal;
    ids[k] = add_point(lifted(point, axis, end), &solver->outline, mesh);
  }
  /* Seen from outside the cube, its outline has the higher values on its right. */
  const bool reversed = end == (axis != 1);
  uint32_t from = 0;
  for (const mfa_simplex *s = arcs->simplices.at; s < arcs->simplices.at + arcs->simplices.count;
       s++) {
    const uint32_t to = ids[s->vertex[1]];
    from = ids[s->vertex[0]] != MFA_NONE ? ids[s->vertex[0]] : from;
    if (to != MFA_NONE)
      mfa_add_step(&solver->outline, reversed ? to : from, reversed ? from : to, 2 * axis + end);
  }
  return true;
}

static size_t count_loops(mfa_outline *outline) {
  size_t loops = 0;
  mfa_start_walk(outline);
  for (uint32_t k = 0; k < outline->count; k++) {
    loops += !outline->at[k].done;
    for (uint32_t at = k; !outline->at[at].done; at = outline->at[at].next)
      outline->at[at].done = true;
  }
  return loops;
}

/* Whether the fine mesh of a cube without a mask is so many discs. Each of its components must have
 * a border, and then only a disc has an Euler characteristic of 1. */
static bool find_if_discs(mfa_cell_solver *solver, size_t loops, bool *discs) {
  const mfa_cell_mesh *fine = &solver->fine;
  if (!mfa_clear_table(&solver->table, 2 * fine->points.count))
    return false;
  uint32_t *parent = solver->table.at, *has_border = parent + fine->points.count;
  for (uint32_t k = 0; k < fine->points.count; k++)
    parent[k] = k;
  size_t components = fine->points.count, bordered = 0, on_border = 0;
  for (size_t k = 0; k < 2 * fine->simplices.count; k++) {
    const uint32_t *vertex = fine->simplices.at[k / 2].vertex;
    components -= mfa_sets_join(parent, vertex[0], vertex[1 + k % 2]);
  }
  for (uint32_t k = 0; k < fine->points.count; k++)
    if (fine->points.at[k].side != MFA_ITSELF) {
      const uint32_t root = mfa_sets_find(parent, k);
      bordered += has_border[root] == MFA_NONE;
      has_border[root] = 1;
      on_border++;
    }
  const size_t edges = (3 * fine->simplices.count + on_border) / 2;
  *discs = components == loops && bordered == loops &&
           fine->points.count + fine->simplices.count == edges + loops;
  return true;
}

bool mfa_solve_cube(mfa_cell_solver *solver, const mfa_cubic_cell *cell, mfa_cell_mesh *mesh) {
  mfa_outline *outline = &solver->outline;
  mfa_cell_mesh_clear(mesh);
  outline->count = 0;
  for (int face = 0; face < 6; face++)
    if (!add_face(solver, cell, face / 2, face % 2, mesh))
      return false;
  if (!MFA_RESERVE(mesh->simplices, outline->count))
    return false;
  mfa_solve_points(solver, cell, mesh);
  const size_t loops = cell->known ? 0 : count_loops(outline);
  /* A graph has no handle and no closed component, so with one loop it is a disc. */
  const bool plain = !cell->known && !(cell->unproved >> MFA_ITSELF & 1) && loops <= 1;
  if (plain && mfa_fill_discs(outline, mesh))
    return true;

  if (!mfa_partition_cell(solver, cell))
    return false;
  bool discs = false, joined = false;
  if (!solver->partition.undecided) {
    if (!mfa_sign_nodes(solver, cell) || !mfa_march(solver, cell) ||
        (!plain && !cell->known && !find_if_discs(solver, loops, &discs)))
      return false;
    if (discs && mfa_fill_discs(outline, mesh))
      return true;
    mfa_solve_points(solver, cell, &solver->fine);
    if (!mfa_add_collar(solver, mesh, &joined))
      return false;
  }
  if (joined)
    return mfa_collapse(solver, cell, outline->count, mesh);
  mesh->undecided = true;
  mesh->points.count = outline->count;
  mesh->simplices.count = 0;
  return mfa_fill_fans(outline, mesh);
}
