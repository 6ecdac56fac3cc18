#include "isosurface/prove.h"

/* Times the rounding error: a difference of two coefficients has the errors of both. */
#define MARGIN 2
/* Times the rounding error: no part of a side that stays this near the level has steps beyond the
 * margin. */
#define FLAT 8

uint32_t mfa_brick_duties(const mfa_field *volume, const size_t index[3]) {
  const uint32_t unknown = mfa_unknown_sides(volume, index);
  uint32_t faces = 0, edges = 0;
  for (int a = 0; a < 3; a++)
    for (int high = 0; high < 2; high++) {
      const uint32_t face = 1U << (MFA_ITSELF + (2 * high - 1) * mfa_side_stride(a));
      faces |=
          unknown & face || mfa_brick_has_crease(volume, a, index[a] + (size_t)high) ? face : 0;
    }
  for (int k = 0; (unknown || faces) && k < 12; k++) {
    const int a = k / 4, first = k & 1 ? 1 : -1, second = k & 2 ? 1 : -1;
    const uint32_t own[2] = {mfa_sides_around(a, first, 0), mfa_sides_around(a, 0, second)};
    const uint32_t edge = mfa_sides_around(a, first, second) & ~(own[0] | own[1]);
    const bool meet = faces & own[0] && faces & own[1];
    const bool turn = !(unknown & edge) != !(unknown & (own[0] | own[1]));
    edges |= meet || turn ? edge : 0;
  }
  return 1U << MFA_ITSELF | faces | edges;
}

/* A cube that has a side's values all the way across, so that the same kernels serve it. */
static const mfa_cube *extend_side(const mfa_proof *proof, const mfa_cube *box, int side,
                                   mfa_cube room[2]) {
  for (int a = 0; a < 3; a++) {
    if (mfa_side_step(side, a) == 0)
      continue;
    double matrix[MFA_CUBE_LAYER] = {0};
    for (int k = 0; k <= proof->degree; k++)
      matrix[(mfa_side_step(side, a) > 0 ? proof->degree : 0) * MFA_CUBE_ROW + k] = 1;
    proof->kernels->apply(box, a, matrix, room);
    box = room++;
  }
  return box;
}

static mfa_shape shape_of(const mfa_proof *proof, const mfa_cube *cube) {
  return proof->kernels->shape(cube, proof->level, proof->roundoff, MARGIN * proof->roundoff);
}

static bool is_at_level(const mfa_proof *proof, double value) {
  return fabs(value - proof->level) <= FLAT * proof->roundoff;
}

static bool is_flat(const mfa_proof *proof, const mfa_cube *cube) {
  if (!is_at_level(proof, cube->c[0]))
    return false;
  const mfa_interval range = proof->kernels->range(cube);
  return is_at_level(proof, range.low) && is_at_level(proof, range.high);
}

/* The duties that are not met; `flat` gets those of them that never will be. */
static uint32_t judge(const mfa_proof *proof, const mfa_cube *box, uint32_t duties, mfa_cube *room,
                      uint32_t *flat) {
  *flat = 0;
  for (uint32_t rest = duties; rest; rest &= rest - 1) {
    const int side = __builtin_ctz(rest);
    const mfa_cube *cube = extend_side(proof, box, side, room);
    if (shape_of(proof, cube) != MFA_UNKNOWN_SHAPE)
      duties &= ~(1U << side);
    else if (is_flat(proof, cube))
      *flat |= 1U << side;
  }
  return duties;
}

/* The worst verdict on the cells of a box, none of whose duties is met as a whole. */
static mfa_verdict prove_cells(const mfa_proof *proof, const mfa_cube *box, const int cells[3],
                               uint32_t duties, mfa_cube *stack) {
  const int axis = cells[2] >= cells[1] && cells[2] >= cells[0] ? 2 : cells[1] >= cells[0];
  if (cells[axis] == 1)
    return MFA_IS_OPEN;
  const int first = cells[axis] / 2;
  proof->kernels->split(box, axis, (double)first / cells[axis], stack, stack + 1);
  mfa_verdict worst = MFA_IS_PROVED;
  for (int k = 0; k < 2 && worst != MFA_IS_OPEN; k++) {
    int part[3] = {cells[0], cells[1], cells[2]};
    part[axis] = k ? cells[axis] - first : first;
    uint32_t flat;
    const uint32_t left =
        judge(proof, stack + k, duties & ~mfa_sides_towards(axis, !k), stack + 2, &flat) & ~flat;
    const mfa_verdict verdict =
        left ? prove_cells(proof, stack + k, part, left, stack + 2) : MFA_IS_PROVED;
    worst = verdict > worst ? verdict : worst;
    worst = flat && worst == MFA_IS_PROVED ? MFA_IS_DEGENERATE : worst;
  }
  return worst;
}

/* Whether the block touches a plateau at the level, or a curve of critical points. That shows at
 * its corners: the gradient vanishes at two of them, or the bending too at one. */
static bool has_flat_corners(const mfa_proof *proof, const mfa_cube *block) {
  const int reach = proof->degree < 2 ? 1 : 2;
  int critical = 0;
  for (int k = 0; k < 8; k++) {
    const double *corner = block->c + mfa_cube_corner(proof->degree, k);
    int order = 0;
    for (bool level = true; level && order <= reach; order += level)
      for (int a = 0; a < 3; a++)
        level &= is_at_level(proof, corner[(k >> a & 1 ? -order : order) * mfa_cube_step(a)]);
    critical += order > reach ? 2 : order > 1;
  }
  return critical >= 2;
}

mfa_verdict mfa_prove(const mfa_proof *proof, const mfa_cube *block, uint32_t *duties) {
  const uint32_t itself = 1U << MFA_ITSELF;
  const mfa_shape shape = shape_of(proof, block);
  if (shape == MFA_NO_SURFACE)
    return MFA_IS_EMPTY;
  const uint32_t own = shape == MFA_GRAPH ? 0 : *duties & itself;
  uint32_t flat;
  *duties = own | judge(proof, block, *duties & ~itself, proof->stack, &flat);
  if (own && has_flat_corners(proof, block))
    return MFA_IS_DEGENERATE;
  const int cells[3] = {proof->cells, proof->cells, proof->cells};
  const mfa_verdict verdict = *duties & ~flat
                                  ? prove_cells(proof, block, cells, *duties & ~flat, proof->stack)
                                  : MFA_IS_PROVED;
  return flat && verdict == MFA_IS_PROVED ? MFA_IS_DEGENERATE : verdict;
}
