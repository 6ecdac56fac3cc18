/* Cuts a cell until the signs at the nodes of a lattice give the topology of its level set.
 *
 * They do once the level set is a graph along some axis in every box: what it does between the
 * nodes can then be pushed out of each face and edge, as in the methods of Plantinga and Vegter,
 * and of Lin and Yap. Nothing can be pushed out of the cell or across the edge of a mask. So it
 * must be a graph on those faces too, and cross their edges at most once. In a square, that is
 * asked of all edges, so that each box holds one arc at most. */
#include "base/numeric.h"
#include "contour/cell.h"

#include <string.h>

/* Where a box is cut. Were it the middle, a symmetric field could turn back exactly on the cut, and
 * both halves would be graphs that hide what lies between their nodes. */
#define CUT 0.4871
/* Of the cell: the coefficients of a narrower box differ by no more than their rounding. */
#define NARROWEST 1e-10
/* The limit on work, for a whole curve or sheet of critical points at the level. */
enum { MOST_BOXES = 4096 };
/* A square adds the brackets of the roots on two of its edges to each axis. */
enum { SPARE_CUTS = 12 };
/* The search for a level plane stops if, after some more halvings, the field varies by more than
 * the slope of a cubic explains. A wall too many does no harm. */
enum { HALVINGS = 8, STEEPEST = 8 };
/* Of the cell: a level plane this near to the edge of a mask, or to a face, lies in it. */
#define SAME_PLANE (16 * DBL_EPSILON)

static uint32_t all_sides(int dimension) {
  uint32_t sides = 1U << MFA_ITSELF;
  for (int a = 0; a < dimension; a++)
    sides = mfa_sides_with(sides, a, -1) | mfa_sides_with(sides, a, 1);
  return sides;
}

void mfa_cell_mesh_free(mfa_cell_mesh *mesh) {
  free(mesh->points.at);
  free(mesh->simplices.at);
}

void mfa_cell_solver_free(mfa_cell_solver *solver) {
  free(solver->partition.above.at);
  free(solver->partition.boxes.at);
  mfa_cell_mesh_free(&solver->face);
  mfa_cell_mesh_free(&solver->fine);
  free(solver->outline.at);
  free(solver->fine_outline.at);
  free(solver->table.at);
  free(solver->numbers.at);
}

bool mfa_clear_table(mfa_indices *table, size_t count) {
  table->count = 0;
  if (!MFA_RESERVE(*table, count + 1))
    return false;
  memset(table->at, -1, count * sizeof *table->at);
  table->count = count;
  return true;
}

void mfa_side_of_cell(const mfa_cubic_cell *cell, int axis, int end, mfa_cubic_cell *side) {
  const int step = mfa_coefficient_step(axis);
  side->dimension = cell->dimension - 1;
  for (int k = 0; k < mfa_coefficient_count(side->dimension); k++)
    side->c[k] = cell->c[mfa_line_start(axis, k) + 3 * end * step];
  side->known = cell->known ? cell->known + end * (cell->parts[axis] - 1) * cell->step[axis] : NULL;
  const int other[3] = {axis == 0 ? 1 : 0, axis == 2 ? 1 : 2, axis};
  for (int a = 0; a < 3; a++) {
    side->parts[a] = a < side->dimension ? cell->parts[other[a]] : 1;
    side->step[a] = a < side->dimension ? cell->step[other[a]] : 0;
  }
  side->unproved = 0;
  for (uint32_t rest = cell->unproved & mfa_sides_towards(axis, end); rest; rest &= rest - 1) {
    const int own = __builtin_ctz(rest);
    side->unproved |=
        1U << (MFA_ITSELF + mfa_side_step(own, other[0]) + 3 * mfa_side_step(own, other[1]));
  }
}

static bool is_known(const mfa_cubic_cell *cell, const int part[3]) {
  return cell->known[part[0] * cell->step[0] + part[1] * cell->step[1] + part[2] * cell->step[2]];
}

bool mfa_settle_parts(mfa_cubic_cell *cell) {
  bool any = !cell->known, all = true;
  for (int k = 0; cell->known && k < cell->parts[2]; k++)
    for (int j = 0; j < cell->parts[1]; j++)
      for (int i = 0; i < cell->parts[0]; i++) {
        const bool known = is_known(cell, (int[]){i, j, k});
        any |= known, all &= known;
      }
  if (all) {
    cell->known = NULL;
    cell->parts[0] = cell->parts[1] = cell->parts[2] = 1;
  }
  return any;
}

void mfa_add_cut(mfa_partition *partition, int axis, double t) {
  double *at = partition->at[axis];
  int *count = &partition->count[axis];
  const size_t k = mfa_search(at, (size_t)*count, t);
  if (at[k] == t)
    return;
  if (*count == MFA_MOST_CUTS) {
    partition->undecided = true;
    return;
  }
  memmove(at + k + 2, at + k + 1, ((size_t)*count - k - 1) * sizeof *at);
  at[k + 1] = t;
  ++*count;
}

static int step_count(int side, int dimension) {
  int count = 0;
  for (int a = 0; a < dimension; a++)
    count += mfa_side_step(side, a) != 0;
  return count;
}

/* The smallest sides are served first. It is of no use to cut across an axis while the level set is
 * no graph at one of its ends, since one of the halves would keep that end. So two sheets that run
 * side by side are cut apart, and not into pieces. */
static unsigned choose_axes(int dimension, uint32_t duties, uint32_t unproved) {
  unsigned useful = 0, possible = 0;
  for (int steps = dimension - 1; steps >= 0 && !possible; steps--)
    for (uint32_t rest = duties; rest; rest &= rest - 1) {
      const int side = __builtin_ctz(rest);
      for (int a = 0; a < dimension && step_count(side, dimension) == steps; a++) {
        if (mfa_side_step(side, a) != 0)
          continue;
        const uint32_t ends = 1U << (side - mfa_side_stride(a)) | 1U << (side + mfa_side_stride(a));
        possible |= 1U << a;
        useful |= unproved & ends ? 0 : 1U << a;
      }
    }
  return useful ? useful : possible;
}

/* Cuts the boxes from number `first` on, if they reach across the cut. Unless it is to be a wall,
 * the halves have no duties on it. */
static bool cut_boxes(mfa_partition *p, size_t first, int axis, double cut, bool wall) {
  mfa_add_cut(p, axis, cut);
  p->undecided |= p->count[axis] > MFA_MOST_CUTS - SPARE_CUTS;
  if (!MFA_RESERVE(p->boxes, p->boxes.count - first))
    return false;
  for (size_t k = first, end = p->boxes.count; k < end; k++) {
    mfa_cell_box *lower = &p->boxes.at[k];
    if (cut <= lower->low[axis] || cut >= lower->high[axis])
      continue;
    mfa_cell_box *upper = &p->boxes.at[p->boxes.count++];
    *upper = *lower;
    lower->high[axis] = upper->low[axis] = cut;
    lower->duties &= wall ? ~0U : ~mfa_sides_towards(axis, 1);
    upper->duties &= wall ? ~0U : ~mfa_sides_towards(axis, 0);
  }
  return true;
}

static bool split(mfa_partition *p, int dimension, mfa_cell_box box, uint32_t unproved) {
  const size_t first = p->boxes.count;
  const unsigned axes = choose_axes(dimension, box.duties, unproved);
  box.duties = dimension < 3 ? all_sides(dimension) : box.duties;
  bool ok = MFA_PUSH(p->boxes, box);
  for (int a = 0; ok && a < dimension; a++)
    if (axes >> a & 1) {
      p->undecided |= box.high[a] - box.low[a] < NARROWEST;
      ok = cut_boxes(p, first, a, box.low[a] + CUT * (box.high[a] - box.low[a]), dimension < 3);
    }
  return ok;
}

/* A cubic at one place, from its nearer end, so that it is exact at both. */
typedef struct shares {
  int end;
  double of[3]; /* the differences */
} shares;

static inline shares shares_at(double t) {
  const double s = 1 - t, w[4] = {s * s * s, 3 * s * s * t, 3 * s * t * t, t * t * t};
  return t > 0.5 ? (shares){3, {-w[0], -(w[0] + w[1]), -(w[0] + w[1] + w[2])}}
                 : (shares){0, {w[1] + w[2] + w[3], w[2] + w[3], w[3]}};
}

static inline double value_at(const double c[4], const shares *s) {
  /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.ArraySubscript): no cell has 0 axes */
  return c[s->end] +
         (s->of[0] * (c[1] - c[0]) + s->of[1] * (c[2] - c[1]) + s->of[2] * (c[3] - c[2]));
}

static double spread_on_plane(const mfa_cubic_cell *cell, int axis, double t) {
  const shares at = shares_at(t);
  const int step = mfa_coefficient_step(axis);
  double least = INFINITY, most = -INFINITY;
  for (int k = 0; k < mfa_coefficient_count(cell->dimension - 1); k++) {
    const double *c = cell->c + mfa_line_start(axis, k);
    const double value = value_at((double[]){c[0], c[step], c[2 * step], c[3 * step]}, &at);
    least = mfa_min(least, value), most = mfa_max(most, value);
  }
  return most - least;
}

/* Labels give cells in which the field is constant on a whole plane across an axis, and has a curve
 * of saddles there. Near that value, two sheets approach each other all along the curve, and only a
 * cut in that very plane parts them. Returns its place, or 0 if there is none. */
static double find_level_plane(const mfa_cubic_cell *cell, int axis) {
  const int step = mfa_coefficient_step(axis);
  const double *least = cell->c, *most = cell->c;
  for (int k = 1; k < mfa_coefficient_count(cell->dimension - 1); k++) {
    const double *line = cell->c + mfa_line_start(axis, k);
    least = *line < *least ? line : least, most = *line > *most ? line : most;
  }
  double gap[4]; /* between those two lines, which is 0 in that plane */
  for (int m = 0; m < 4; m++)
    gap[m] = most[m * step] - least[m * step];
  if (!(gap[0] > 0 && gap[3] < 0))
    return 0;
  double low = 0, high = 1;
  for (int k = 1; k <= DBL_MANT_DIG; k++) {
    const shares middle = shares_at((low + high) / 2);
    *(value_at(gap, &middle) > 0 ? &low : &high) = (low + high) / 2;
    if (k % HALVINGS == 0 && spread_on_plane(cell, axis, high) >
                                 STEEPEST * (high - low + DBL_EPSILON) * (gap[0] - gap[3]))
      return 0;
  }
  return high;
}

static bool add_known_parts(const mfa_cubic_cell *cell, mfa_partition *p) {
  for (int n = 0; n < cell->parts[0] * cell->parts[1] * cell->parts[2]; n++) {
    const int row = n / cell->parts[0];
    const int part[3] = {n % cell->parts[0], row % cell->parts[1], row / cell->parts[1]};
    mfa_cell_box box = {.duties = all_sides(cell->dimension)};
    for (int a = 0; a < cell->dimension; a++) {
      box.low[a] = (double)part[a] / cell->parts[a];
      box.high[a] = (double)(part[a] + 1) / cell->parts[a];
      mfa_add_cut(p, a, box.low[a]);
    }
    if ((!cell->known || is_known(cell, part)) && !MFA_PUSH(p->boxes, box))
      return false;
  }
  return true;
}

static bool prove_some(const mfa_cell_solver *solver, const mfa_cubic_cell *cell, mfa_partition *p,
                       size_t first, size_t count) {
  mfa_box_lanes boxes;
  mfa_cell_lanes lanes;
  mfa_cell_proof proofs[MFA_CELL_LANES];
  for (size_t k = 0; k < MFA_CELL_LANES; k++) {
    const mfa_cell_box *box = &p->boxes.at[first + (k < count ? k : 0)];
    for (int a = 0; a < cell->dimension; a++)
      boxes.low[a][k] = box->low[a], boxes.high[a][k] = box->high[a];
  }
  solver->kernels[cell->dimension].cut(cell->c, &boxes, &lanes);
  solver->kernels[cell->dimension].prove(&lanes, proofs);
  for (size_t k = 0; k < count; k++) {
    mfa_cell_box *box = &p->boxes.at[first + k];
    box->duties &= proofs[k].unproved;
    box->axis = proofs[k].axis;
    if (box->duties && !split(p, cell->dimension, *box, proofs[k].unproved))
      return false;
  }
  return true;
}

static bool partition(mfa_cell_solver *solver, const mfa_cubic_cell *cell) {
  mfa_partition *p = &solver->partition;
  p->undecided = false;
  p->boxes.count = 0;
  for (int a = 0; a < 3; a++) {
    p->count[a] = a < cell->dimension ? 2 : 1;
    p->at[a][0] = 0, p->at[a][1] = 1;
  }
  double planes[3] = {0};
  for (int a = 0; a < cell->dimension && cell->unproved >> MFA_ITSELF & 1; a++)
    planes[a] = find_level_plane(cell, a);
  const mfa_cell_box whole = {.high = {1, 1, 1}, .duties = cell->unproved};
  bool ok = cell->known || planes[0] + planes[1] + planes[2] > 0
                ? add_known_parts(cell, p)
                : !cell->unproved || split(p, cell->dimension, whole, cell->unproved);
  for (int a = 0; ok && a < cell->dimension; a++) {
    const double parts = planes[a] * cell->parts[a];
    if (parts > 0 && fabs(parts - round(parts)) > SAME_PLANE * cell->parts[a])
      ok = cut_boxes(p, 0, a, planes[a], true);
  }
  const size_t most = p->boxes.count + MOST_BOXES;
  for (size_t done = 0, count; ok && done < p->boxes.count && !p->undecided; done += count) {
    count = mfa_min_size(p->boxes.count - done, MFA_CELL_LANES);
    ok = prove_some(solver, cell, p, done, count);
    p->undecided |= p->boxes.count > most;
  }
  return ok;
}

/* Where a tie is also a degenerate critical point, two sheets part too slowly for the proof. The
 * inside of the cell then takes a level that is lower by the rounding of a float. */
bool mfa_partition_cell(mfa_cell_solver *solver, const mfa_cubic_cell *cell) {
  mfa_partition *p = &solver->partition;
  p->lift = 0;
  if (!partition(solver, cell))
    return false;
  if (!p->undecided || cell->dimension == 1)
    return true;
  mfa_cubic_cell lifted = *cell;
  for (int k = 0; k < mfa_coefficient_count(cell->dimension); k++)
    p->lift = mfa_max(p->lift, FLT_EPSILON / 2 * fabs(cell->c[k]));
  for (int k = 0; k < mfa_coefficient_count(cell->dimension); k++)
    lifted.c[k] += p->lift;
  return partition(solver, &lifted);
}

bool mfa_sign_nodes(mfa_cell_solver *solver, const mfa_cubic_cell *cell) {
  mfa_partition *p = &solver->partition;
  const int total = p->count[0] * p->count[1] * p->count[2];
  p->above.count = 0;
  if (!MFA_RESERVE(p->above, (size_t)total))
    return false;
  shares at[3][MFA_MOST_CUTS];
  for (int a = 0; a < cell->dimension; a++)
    for (int k = 0; k < p->count[a]; k++)
      at[a][k] = shares_at(p->at[a][k]);
  for (int i = 0; i < p->count[0]; i++) {
    double plane[16] = {0}, line[4] = {0};
    for (int m = 0; m < mfa_coefficient_count(cell->dimension - 1); m++)
      plane[m] = value_at(cell->c + 4 * m, &at[0][i]);
    for (int j = 0; j < p->count[1]; j++) {
      for (int m = 0; m < (cell->dimension > 2 ? 4 : 1); m++)
        line[m] = cell->dimension > 1 ? value_at(plane + 4 * m, &at[1][j]) : plane[0];
      for (int k = 0; k < p->count[2]; k++)
        p->above.at[(k * p->count[1] + j) * p->count[0] + i] =
            (cell->dimension > 2 ? value_at(line, &at[2][k]) : line[0]) >= -p->lift;
    }
  }
  return true;
}
