#include "isosurface/signs.h"

void mfa_sampler_load(const mfa_forest *forest, const size_t index[3], mfa_sampler *sampler) {
  const mfa_field *volume = forest->volume;
  sampler->forest = forest;
  mfa_brick_load(volume, forest->kernels, volume->values, volume->unit, index, &sampler->brick);
  mfa_brick_power(volume, forest->kernels, &sampler->brick, &sampler->power);
  /* Three transforms and three rounds of Horner's rule each round about p times. */
  double rounding = 8 * volume->degree * DBL_EPSILON * mfa_brick_size(&sampler->brick);
  for (int a = 0; a < 3; a++)
    rounding *= volume->bricks[a].basis[index[a]].terms[0];
  sampler->doubt = rounding + mfa_brick_made_roundoff(volume, &sampler->brick);
}

/* Returns the first control point. A place between two bricks belongs to the lower. */
static size_t find_weights(const mfa_field *volume, int axis, size_t index, double t,
                           double weights[MFA_MAX_ORDER]) {
  if (t == 0 && (index > 0 || volume->bricks[axis].periodic))
    index = mfa_spans_wrap(&volume->bricks[axis], index - 1), t = 1;
  const mfa_span_basis *basis = &volume->bricks[axis].basis[index];
  for (int k = 0; k <= volume->axis[axis].degree; k++) {
    double row[MFA_MAX_ORDER] = {0};
    for (int i = 0; i <= volume->degree; i++)
      row[i] = basis->matrix[k * MFA_MAX_ORDER + i];
    for (int round = volume->degree; round > 0; round--)
      for (int i = 0; i < round; i++)
        row[i] = (1 - t) * row[i] + t * row[i + 1];
    weights[k] = row[0];
  }
  return basis->first;
}

/* The lines of a lattice, in the form that settles a doubtful node. */
typedef struct lines {
  size_t first[3][MFA_MAX_NODES];
  double weights[3][MFA_MAX_NODES][MFA_MAX_ORDER];
} lines;

/* This depends on the node alone. It has the true sign wherever a sampler is sure of one. */
static bool settle(const mfa_field *volume, const lines *l, const int node[3], double target) {
  const mfa_axis *axis = volume->axis;
  const double scale = 1 / volume->unit;
  double sum = 0;
  for (size_t k = 0; k <= (size_t)axis[2].degree; k++)
    for (size_t j = 0; j <= (size_t)axis[1].degree; j++) {
      const size_t line = (l->first[2][node[2]] + k) * axis[1].count + l->first[1][node[1]] + j;
      const double *row = volume->values + line * axis[0].count + l->first[0][node[0]];
      double partial = 0;
      for (int i = 0; i <= axis[0].degree; i++)
        partial += l->weights[0][node[0]][i] * (row[i] * scale - target);
      sum += l->weights[2][node[2]][k] * l->weights[1][node[1]][j] * partial;
    }
  return sum >= 0;
}

static void settle_doubts(const mfa_sampler *sampler, const mfa_lattice *nodes, double target,
                          uint32_t *above) {
  const mfa_forest *forest = sampler->forest;
  const double level = target - sampler->brick.offset;
  uint32_t maybe[MFA_MAX_NODES * MFA_MAX_NODES];
  forest->kernels->signs(&sampler->power, nodes, level + sampler->doubt, above);
  forest->kernels->signs(&sampler->power, nodes, level - sampler->doubt, maybe);
  lines l = {0};
  for (int a = 0; a < 3; a++)
    for (int i = 0; i < nodes->count; i++)
      l.first[a][i] = find_weights(forest->volume, a, sampler->brick.index[a], nodes->at[a][i],
                                   l.weights[a][i]);
  for (int row = 0; row < nodes->count * nodes->count; row++)
    for (uint32_t rest = maybe[row] & ~above[row]; rest; rest &= rest - 1) {
      const int node[3] = {__builtin_ctz(rest), row % nodes->count, row / nodes->count};
      above[row] |= (uint32_t)settle(forest->volume, &l, node, target) << node[0];
    }
}

void mfa_find_signs(const mfa_sampler *sampler, double target, mfa_octant place, int cells,
                    mfa_node_signs *signs) {
  const uint32_t blocks = 1U << place.depth;
  const double across = (double)cells * blocks;
  mfa_lattice nodes;
  nodes.count = signs->count = cells + 1;
  for (int a = 0; a < 3; a++) {
    /* A quotient of whole numbers is the same at every depth that has the node. */
    const double first = (double)cells * (place.at[a] & (blocks - 1));
    for (int i = 0; i <= cells; i++)
      nodes.at[a][i] = (first + i) / across;
    for (int i = cells + 1; i < cells + MFA_MAX_WIDTH; i++)
      nodes.at[a][i] = nodes.at[a][cells];
  }
  const double level = target - sampler->brick.offset;
  if (sampler->forest->kernels->signs(&sampler->power, &nodes, level, signs->above) <=
      sampler->doubt)
    settle_doubts(sampler, &nodes, target, signs->above);
}
