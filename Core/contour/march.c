/* Marching squares and cubes on a cell's partition. */
#include "base/numeric.h"
#include "contour/cell.h"

typedef struct marching {
  const mfa_cubic_cell *cell;
  const mfa_partition *p;
  mfa_cell_mesh *mesh;
  uint32_t *ids; /* of the points, by node, axis and wedge */
  int step[3], wedges;
} marching;

/* A box of the lattice. One outside the cell counts as known, since the cell's own side is no edge
 * of the mask. */
static bool is_known(const marching *m, const int box[3]) {
  const mfa_cubic_cell *cell = m->cell;
  ptrdiff_t part = 0;
  for (int a = 0; a < 2 + (cell->dimension == 3); a++) {
    const int k = box[a] < 0 ? 0 : box[a] + 1 < m->p->count[a] ? box[a] : box[a] - 1;
    const double middle = (m->p->at[a][k] + m->p->at[a][k + 1]) / 2;
    part += (int)mfa_min(middle * cell->parts[a], cell->parts[a] - 1) * cell->step[a];
  }
  return cell->known[part];
}

/* A bit for each of the four boxes around a line of the lattice that is known. */
static unsigned known_around(const marching *m, const int node[3], int axis) {
  unsigned known = 0;
  for (int k = 0; k < 4; k++) {
    int box[3] = {node[0], node[1], node[2]};
    box[(axis + 1) % 3] -= k & 1;
    box[(axis + 2) % 3] -= k >> 1;
    known |= (unsigned)is_known(m, box) << k;
  }
  return known;
}

/* Two known boxes that touch only along a line each get a point of their own there. */
static uint32_t point_on(const marching *m, const int box[3], int edge) {
  enum { ALL = 15, DIAGONAL = 9, OTHER_DIAGONAL = 6 };
  const int axis = edge / 4;
  int node[3], place = 0;
  for (int a = 0; a < 3; a++)
    place += (node[a] = box[a] + mfa_edge_start(edge, a)) * m->step[a];
  const unsigned known = m->cell->known ? known_around(m, node, axis) : ALL;
  const int wedge = known == DIAGONAL || known == OTHER_DIAGONAL ? edge & 1 : 0;
  uint32_t *id = &m->ids[(place * m->cell->dimension + axis) * m->wedges + wedge];
  if (*id != MFA_NONE)
    return *id;
  mfa_crossing_point *point = &m->mesh->points.at[m->mesh->points.count];
  *point = (mfa_crossing_point){.low = m->p->at[axis][node[axis]],
                                .high = m->p->at[axis][node[axis] + 1],
                                .axis = (uint8_t)axis,
                                .rising = !m->p->above.at[place],
                                .on_mask = known != ALL};
  int side = MFA_ITSELF;
  for (int a = 0; a < 2 + (m->cell->dimension == 3); a++) {
    point->at[a] = a == axis ? (point->low + point->high) / 2 : m->p->at[a][node[a]];
    side += a == axis ? 0 : ((node[a] + 1 == m->p->count[a]) - (node[a] == 0)) * mfa_side_stride(a);
  }
  point->side = (uint8_t)side;
  return *id = (uint32_t)m->mesh->points.count++;
}

static bool add_box(const marching *m, const int box[3], const mfa_case *found) {
  enum { EDGES = 12 };
  if (!MFA_RESERVE(m->mesh->points, EDGES) || !MFA_RESERVE(m->mesh->simplices, found->count))
    return false;
  for (int k = 0; k < found->count; k++) {
    mfa_simplex *simplex = &m->mesh->simplices.at[m->mesh->simplices.count++];
    *simplex = (mfa_simplex){.cell = (uint32_t)(box[0] + box[1] * m->step[1])};
    for (int v = 0; v < m->cell->dimension; v++)
      simplex->vertex[v] = point_on(m, box, found->edges[k][v]);
  }
  return true;
}

bool mfa_march(mfa_cell_solver *solver, const mfa_cubic_cell *cell) {
  const mfa_partition *p = &solver->partition;
  const bool solid = cell->dimension == 3;
  marching m = {cell,
                p,
                &solver->fine,
                NULL,
                {1, p->count[0], p->count[0] * p->count[1]},
                solid && cell->known ? 2 : 1};
  mfa_cell_mesh_clear(m.mesh);
  m.mesh->undecided = p->undecided;
  if (!mfa_clear_table(&solver->table,
                       (size_t)(m.step[2] * p->count[2] * cell->dimension * m.wedges)))
    return false;
  m.ids = solver->table.at;
  solver->nodes_marched += (size_t)(m.step[2] * p->count[2]);
  const mfa_case *cases = solid ? solver->cases->cube : solver->cases->square;
  for (int k = 0; k < p->count[2] - solid; k++)
    for (int j = 0; j + 1 < p->count[1]; j++)
      for (int i = 0; i + 1 < p->count[0]; i++) {
        const uint8_t *f = p->above.at + i + j * m.step[1] + k * m.step[2];
        int above = 0;
        for (int layer = 0; layer <= solid; layer++, f += m.step[2])
          above |= (f[0] | f[1] << 1 | f[m.step[1]] << 2 | f[m.step[1] + 1] << 3) << 4 * layer;
        const int box[3] = {i, j, k};
        if (cases[above].count > 0 && (!cell->known || is_known(&m, box)) &&
            !add_box(&m, box, &cases[above]))
          return false;
      }
  return true;
}

void mfa_solve_points(const mfa_cell_solver *solver, const mfa_cubic_cell *cell,
                      mfa_cell_mesh *mesh) {
  mfa_cell_lanes lanes;
  mfa_fill_lanes(cell, &lanes);
  for (int axis = 0; axis < 3; axis++)
    for (size_t next = 0; next < mesh->points.count;) {
      mfa_crossing_point *chosen[MFA_CELL_LANES];
      int count = 0;
      for (; count < MFA_CELL_LANES && next < mesh->points.count; next++)
        if (mesh->points.at[next].axis == axis)
          chosen[count++] = &mesh->points.at[next];
      if (count == 0)
        break;
      mfa_point_lanes points;
      for (int lane = 0; lane < MFA_CELL_LANES; lane++)
        mfa_load_point(chosen[lane < count ? lane : 0], lane, &points);
      solver->kernels[3].solve(&lanes, axis, &points);
      for (int lane = 0; lane < count; lane++)
        chosen[lane]->at[axis] = points.at[axis][lane];
    }
}
