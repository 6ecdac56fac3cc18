/* The arcs in a cell of a 2D grid, or on a face of a 3D one. */
#include "base/numeric.h"
#include "contour/cell.h"

/* A cubic has three. Rounding can add pairs, which are left out. */
enum { MOST_ROOTS = 3 };

typedef struct edge {
  int count;
  double bracket[MOST_ROOTS][2];
  bool starts_above, undecided;
} edge;

static bool find_roots(mfa_cell_solver *solver, mfa_cubic_cell *line, edge *e) {
  *e = (edge){(line->c[0] >= 0) != (line->c[3] >= 0), {{0, 1}}, line->c[0] >= 0, false};
  if (!line->unproved)
    return true;
  line->known = NULL; /* its roots have the same numbers whichever cell masks it */
  mfa_settle_parts(line);
  if (!mfa_partition_cell(solver, line) || !mfa_sign_nodes(solver, line))
    return false;
  const mfa_partition *p = &solver->partition;
  e->count = 0;
  e->undecided = p->undecided;
  for (int k = 0; k + 1 < p->count[0]; k++) {
    if (p->above.at[k] == p->above.at[k + 1])
      continue;
    if (e->count == MOST_ROOTS) {
      e->count--;
      e->undecided = true;
    } else {
      e->bracket[e->count][0] = p->at[0][k];
      e->bracket[e->count++][1] = p->at[0][k + 1];
    }
  }
  return true;
}

/* Gives the nodes on an edge the signs that its own roots say, whatever rounding made of them. */
static void impose(const edge *e, int axis, int end, mfa_partition *p) {
  const int step = axis == 0 ? 1 : p->count[0];
  uint8_t *above = p->above.at + end * (p->count[1 - axis] - 1) * (axis == 0 ? p->count[0] : 1);
  bool sign = e->starts_above;
  for (int k = 0, root = 0; k < p->count[axis]; k++, above += step) {
    const double t = p->at[axis][k];
    if (root < e->count && t > e->bracket[root][0] && (t >= e->bracket[root][1] || *above != sign))
      sign = !sign, root++;
    *above = sign;
  }
}

static void name_root(edge edges[2][2], mfa_crossing_point *point) {
  const edge *e = &edges[point->axis][mfa_side_step(point->side, 1 - point->axis) > 0];
  int root = 0;
  while (root + 1 < e->count && point->low >= e->bracket[root][1])
    root++;
  point->ordinal = (uint16_t)root;
  point->low = e->bracket[root][0];
  point->high = e->bracket[root][1];
}

/* The last box that holds a segment is the smallest. Null if the square was not cut. */
static const mfa_cell_box *leaf_of(const mfa_partition *p, const mfa_simplex *segment) {
  const double *x = p->at[0] + segment->cell % (uint32_t)p->count[0],
               *y = p->at[1] + segment->cell / (uint32_t)p->count[0];
  for (size_t k = p->boxes.count; k-- > 0;) {
    const mfa_cell_box *box = &p->boxes.at[k];
    if (box->low[0] <= x[0] && x[1] <= box->high[0] && box->low[1] <= y[0] && y[1] <= box->high[1])
      return box;
  }
  return NULL;
}

static mfa_crossing_point *farthest(mfa_crossing_point *points, size_t count, const double from[2],
                                    const double to[2]) {
  mfa_crossing_point *best = points;
  double most = -1;
  for (mfa_crossing_point *p = points; p < points + count; p++) {
    const double x = p->at[0] - from[0], y = p->at[1] - from[1];
    const double distance =
        to ? fabs(x * (to[1] - from[1]) - y * (to[0] - from[0])) : x * x + y * y;
    if (p->optional && distance > most)
      best = p, most = distance;
  }
  return best;
}

/* A loop needs three points, and an arc that returns to the line that it started on needs one
 * between its ends. */
static void mark_needed(mfa_crossing_point *points, size_t count, bool closed) {
  mfa_crossing_point *last =
      closed ? farthest(points + 1, count - 1, points->at, NULL) : points + count - 1;
  points->optional = last->optional = false;
  const int across = 1 - points->axis;
  if (closed || (last->axis == points->axis && last->at[across] == points->at[across]))
    farthest(points, count, points->at, last->at)->optional = false;
}

/* Follows an arc from a segment. Each leaf holds one piece of it, so the points that the lattice
 * has within a leaf are left out. */
static bool add_arc(mfa_cell_solver *solver, uint32_t start, mfa_cell_mesh *mesh) {
  const mfa_cell_mesh *fine = &solver->fine;
  uint32_t *leaving = solver->table.at, at = start;
  const size_t first = mesh->points.count;
  const mfa_cell_box *previous = NULL;
  if (!MFA_RESERVE(mesh->points, fine->points.count) ||
      !MFA_RESERVE(mesh->simplices, fine->points.count))
    return false;
  while (leaving[at] != MFA_NONE) {
    const mfa_simplex *segment = &fine->simplices.at[leaving[at]];
    const mfa_cell_box *leaf = leaf_of(&solver->partition, segment);
    if (leaf != previous || !leaf || fine->undecided) {
      const uint32_t id = (uint32_t)mesh->points.count++;
      mesh->points.at[id] = fine->points.at[at];
      mesh->points.at[id].optional = true;
      mesh->simplices.at[mesh->simplices.count++] =
          leaf ? (mfa_simplex){{id, id + 1},           0,          leaf->low[leaf->axis],
                               leaf->high[leaf->axis], leaf->axis, false}
               : (mfa_simplex){.vertex = {id, id + 1}, .high = 1};
    }
    previous = leaf;
    leaving[at] = MFA_NONE;
    at = segment->vertex[1];
  }
  if (at == start)
    mesh->simplices.at[mesh->simplices.count - 1].vertex[1] = (uint32_t)first;
  else
    mesh->points.at[mesh->points.count++] = fine->points.at[at];
  mark_needed(mesh->points.at + first, mesh->points.count - first, at == start);
  return true;
}

static bool add_arcs(mfa_cell_solver *solver, mfa_cell_mesh *mesh) {
  const mfa_cell_mesh *fine = &solver->fine;
  const size_t count = fine->points.count;
  if (!mfa_clear_table(&solver->table, 2 * count))
    return false;
  uint32_t *leaving = solver->table.at, *arriving = leaving + count;
  for (uint32_t k = 0; k < fine->simplices.count; k++)
    leaving[fine->simplices.at[k].vertex[0]] = arriving[fine->simplices.at[k].vertex[1]] = k;
  /* Open arcs come first. A loop starts where it enters a leaf, if it ever does. */
  for (int round = 0; round < 3; round++)
    for (uint32_t k = 0; k < count; k++) {
      if (leaving[k] == MFA_NONE || (round == 0 && arriving[k] != MFA_NONE))
        continue;
      if (round == 1 && leaf_of(&solver->partition, &fine->simplices.at[leaving[k]]) ==
                            leaf_of(&solver->partition, &fine->simplices.at[arriving[k]]))
        continue;
      solver->fine.undecided |= round == 2;
      if (!add_arc(solver, k, mesh))
        return false;
    }
  mesh->undecided = fine->undecided;
  return true;
}

/* The corners tell the one arc, if there is any. */
static bool add_plain_arc(const mfa_cell_solver *solver, const mfa_cubic_cell *cell,
                          mfa_cell_mesh *mesh) {
  int above = 0;
  for (int k = 0; k < 4; k++)
    above |= (cell->c[mfa_corner_coefficient(k)] >= 0) << k;
  const mfa_case *found = &solver->cases->square[above];
  if (found->count == 0)
    return true;
  if (!MFA_RESERVE(mesh->points, 2))
    return false;
  for (int v = 0; v < 2; v++) {
    const int axis = found->edges[0][v] / 4, end = mfa_edge_start(found->edges[0][v], 1 - axis);
    mfa_crossing_point *point = &mesh->points.at[mesh->points.count++];
    *point = (mfa_crossing_point){
        .high = 1,
        .axis = (uint8_t)axis,
        .side = (uint8_t)(MFA_ITSELF + (2 * end - 1) * mfa_side_stride(1 - axis)),
        .rising = !(above >> (end << (1 - axis)) & 1)};
    point->at[1 - axis] = end;
  }
  return MFA_PUSH(mesh->simplices, (mfa_simplex){.vertex = {0, 1}});
}

bool mfa_solve_square(mfa_cell_solver *solver, const mfa_cubic_cell *cell, mfa_cell_mesh *mesh) {
  mfa_partition *p = &solver->partition;
  edge edges[2][2]; /* by the axis that they run along, and their end of the other */
  mfa_cell_mesh_clear(mesh);
  if (!cell->unproved && !cell->known)
    return add_plain_arc(solver, cell, mesh);
  for (int k = 0; k < 4; k++) {
    mfa_cubic_cell line;
    mfa_side_of_cell(cell, 1 - k / 2, k % 2, &line);
    if (!find_roots(solver, &line, &edges[k / 2][k % 2]))
      return false;
  }
  if (!mfa_partition_cell(solver, cell))
    return false;
  if (p->undecided) /* which leaves room for the edges' cuts */
    for (int a = 0; a < 2; a++) {
      p->count[a] = 2, p->at[a][1] = 1;
      for (int k = 1; k < cell->parts[a]; k++)
        mfa_add_cut(p, a, (double)k / cell->parts[a]);
    }
  for (int k = 0; k < 4; k++) {
    const edge *e = &edges[k / 2][k % 2];
    for (int m = 0; m < 2 * e->count; m++)
      mfa_add_cut(p, k / 2, e->bracket[m / 2][m % 2]);
    p->undecided |= e->undecided;
  }
  if (!mfa_sign_nodes(solver, cell))
    return false;
  for (int k = 0; k < 4; k++)
    impose(&edges[k / 2][k % 2], k / 2, k % 2, p);
  if (!mfa_march(solver, cell))
    return false;
  for (size_t k = 0; k < solver->fine.points.count; k++)
    if (solver->fine.points.at[k].side != MFA_ITSELF)
      name_root(edges, &solver->fine.points.at[k]);
  return add_arcs(solver, mesh);
}
