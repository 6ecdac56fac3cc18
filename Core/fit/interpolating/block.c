#include "fit/interpolating/block.h"

#include "base/array.h"
#include "base/numeric.h"
#include "base/sides.h"

#include <string.h>

/* Room before and after the nodes of a row: the margin, and the rest of a vector. */
enum { BEFORE = MFA_NODE_GROUP, AFTER = 2 * MFA_NODE_GROUP };

bool mfa_node_block_create(const mfa_interpolant *spline, const mfa_kernels *kernels,
                           mfa_node_block *block) {
  const int dimension = spline->dimension, terms = dimension == 2 ? 4 : MFA_TERMS;
  *block = (mfa_node_block){.spline = spline, .kernels = &kernels->hermite[dimension]};
  ptrdiff_t size = BEFORE + mfa_block_side(dimension, 0) + 1 + AFTER, start = BEFORE;
  block->nodes.step[0] = 1;
  for (int a = 1; a < dimension; a++) {
    block->nodes.step[a] = size;
    start += MFA_MARGIN * size;
    size *=
        (ptrdiff_t)mfa_min_size((size_t)mfa_block_side(dimension, a), mfa_cell_count(spline, a)) +
        1 + 2 * MFA_MARGIN;
  }
  if (!MFA_NEW_ZEROED(block->memory, (size_t)((terms + 2) * size + MFA_NODE_GROUP)))
    return false;
  double *first = block->memory + start + -(uintptr_t)block->memory % 64 / sizeof(double);
  for (int m = 0; m < terms; m++)
    block->nodes.term[m] = first + m * size;
  block->nodes.low = first + terms * size;
  block->nodes.high = block->nodes.low + size;
  return true;
}

size_t mfa_count_blocks(const mfa_interpolant *spline, const mfa_extent *cells, size_t count[3]) {
  for (int a = 0; a < 3; a++) {
    const size_t side = (size_t)mfa_block_side(spline->dimension, a);
    count[a] = (cells->end[a] - cells->first[a] + side - 1) / side;
  }
  return count[0] * count[1] * count[2];
}

mfa_extent mfa_block_extent(const mfa_interpolant *spline, const mfa_extent *cells, size_t index) {
  size_t count[3], at[3];
  mfa_count_blocks(spline, cells, count);
  mfa_split_index(index, count, at);
  mfa_extent extent;
  for (int a = 0; a < 3; a++) {
    const size_t side = (size_t)mfa_block_side(spline->dimension, a);
    extent.first[a] = cells->first[a] + at[a] * side;
    extent.end[a] = mfa_min_size(extent.first[a] + side, cells->end[a]);
  }
  return extent;
}

static int distance_outside(const mfa_node_block *block, int axis, int index) {
  return index < 0 ? -index : index > block->cells[axis] ? index - block->cells[axis] : 0;
}

/* The nodes within the stencil are read in all directions, and further ones along the axes. */
static void read_rows(mfa_node_block *block, const mfa_channel *channel, const int margin[3]) {
  const size_t count = (size_t)block->cells[0] + 1 + 2 * (size_t)margin[0];
  for (int k = -margin[2]; k < mfa_block_rows(block, 2) + margin[2]; k++)
    for (int j = -margin[1]; j < mfa_block_rows(block, 1) + margin[1]; j++)
      if (distance_outside(block, 1, j) <= MFA_STENCIL ||
          distance_outside(block, 2, k) <= MFA_STENCIL)
        mfa_read_nodes(block->spline, channel,
                       (ptrdiff_t[]){(ptrdiff_t)block->first[0] - margin[0],
                                     (ptrdiff_t)block->first[1] + j,
                                     (ptrdiff_t)block->first[2] + k},
                       count, block->nodes.term[0] + mfa_block_place(block, -margin[0], j, k));
}

/* Among the nodes of the grid that lie within the stencil of the block's. */
static bool finds_gap(const mfa_node_block *block) {
  int from[3], to[3];
  for (int a = 0; a < 3; a++) {
    const bool periodic = block->spline->closing.periodic[a];
    const size_t after = block->spline->axis[a].count - 1 - block->first[a];
    from[a] = -(int)mfa_min_size(periodic ? MFA_STENCIL : block->first[a], MFA_STENCIL);
    to[a] = (int)mfa_min_size(periodic ? SIZE_MAX : after, (size_t)block->cells[a] + MFA_STENCIL);
  }
  bool found = false;
  for (int k = from[2]; k <= to[2] && !found; k++)
    for (int j = from[1]; j <= to[1]; j++)
      if (distance_outside(block, 1, j) <= 1 || distance_outside(block, 2, k) <= 1)
        found |= !mfa_all_finite(block->nodes.term[0] + mfa_block_place(block, from[0], j, k),
                                 (size_t)(to[0] - from[0]) + 1);
  return found;
}

/* Half the second derivative, as far as it is steady over the five nodes that start at `node`,
 * whose place is n, and run in the direction of `step`. It is 0 if any of them is missing. */
static double steady_bend(const mfa_nodes *nodes, ptrdiff_t n, int axis, int node, int step) {
  const mfa_widths *along = &nodes->along[axis];
  const ptrdiff_t next = nodes->step[axis];
  double steady = 0;
  for (int k = 1; k <= 3; k++) {
    const double *f = nodes->term[0] + n + k * step * next;
    const int at = node + k * step;
    const double bend =
        ((f[next] - f[0]) * along->per_width[at] - (f[0] - f[-next]) * along->per_width[at - 1]) *
        along->per_two[at];
    if (isnan(bend))
      return 0;
    steady = k == 1 ? bend : mfa_minmod(steady, bend);
  }
  return steady;
}

/* Adds the terms of a known node, continued to its neighbour across a side. */
static void add_continued(const mfa_node_block *block, const int index[3], int side, double *sum) {
  const mfa_nodes *nodes = &block->nodes;
  const int dimension = block->spline->dimension, terms = dimension == 2 ? 4 : MFA_TERMS;
  const ptrdiff_t n =
      mfa_block_place(block, index[0] + mfa_side_step(side, 0), index[1] + mfa_side_step(side, 1),
                      index[2] + mfa_side_step(side, 2));
  double v[MFA_TERMS + 1] = {0};
  for (int m = 0; m < terms; m++)
    v[m] = nodes->term[m][n];
  for (int a = 0; a < dimension; a++) {
    const int step = mfa_side_step(side, a);
    const double offset = -step * nodes->along[a].width[index[a] - (step < 0)];
    for (int m = 0; m < terms; m++)
      v[m] += m >> a & 1 ? 0 : offset * v[m | 1 << a];
    const double bend = step ? steady_bend(nodes, n, a, index[a] + step, step) : 0;
    v[0] += bend * offset * offset, v[1 << a] += 2 * bend * offset;
  }
  for (int m = 0; m < terms; m++)
    sum[m] += v[m];
}

/* A missing node takes the mean of what its nearest known neighbours give it. Its value waits in
 * `low`, so that it does not count as known meanwhile. */
static void continue_into(mfa_node_block *block, const int index[3]) {
  const mfa_nodes *nodes = &block->nodes;
  const ptrdiff_t n = mfa_block_place(block, index[0], index[1], index[2]);
  const int dimension = block->spline->dimension, first = dimension == 2 ? 9 : 0;
  double sum[MFA_TERMS] = {0}, count = 0;
  for (int distance = 1; distance <= dimension && count == 0; distance++)
    for (int side = first; side < MFA_SIDES - first; side++) {
      const int i = mfa_side_step(side, 0), j = mfa_side_step(side, 1), k = mfa_side_step(side, 2);
      if (abs(i) + abs(j) + abs(k) == distance &&
          !isnan(nodes->term[0][n + mfa_block_place(block, i, j, k)]))
        add_continued(block, index, side, sum), count++;
    }
  nodes->low[n] = count > 0 ? sum[0] / count : NAN;
  for (int m = 1; m < MFA_TERMS && nodes->term[m]; m++)
    nodes->term[m][n] = sum[m] / mfa_max(count, 1);
}

static bool is_beside_known(const mfa_node_block *block, int i, int j, int k) {
  const int layers = block->spline->dimension - 2;
  bool beside = false;
  for (int w = k - layers; w <= k + layers; w++)
    for (int v = j - 1; v <= j + 1; v++) {
      const double *f = block->nodes.term[0] + mfa_block_place(block, i, v, w);
      beside |= !(isnan(f[-1]) & isnan(f[0]) & isnan(f[1]));
    }
  return beside;
}

static void fill_gaps(mfa_node_block *block) {
  const int layers = block->spline->dimension - 2;
  double *value = block->nodes.term[0];
  for (int k = -layers; k < mfa_block_rows(block, 2) + layers; k++)
    for (int j = -1; j <= mfa_block_rows(block, 1); j++)
      for (int i = -1; i <= block->cells[0] + 1; i += MFA_NODE_GROUP) {
        bool any = false;
        for (int m = 0; m < MFA_NODE_GROUP; m++)
          any |= !isnan(value[mfa_block_place(block, i + m, j, k)]);
        if (any)
          block->kernels->derive(&block->nodes, (int[]){i, j, k});
      }
  for (int pass = 0; pass < 2; pass++)
    for (int k = 0; k < mfa_block_rows(block, 2); k++)
      for (int j = 0; j < mfa_block_rows(block, 1); j++)
        for (int i = 0; i <= block->cells[0]; i++) {
          const ptrdiff_t n = mfa_block_place(block, i, j, k);
          if (!isnan(value[n]))
            continue;
          block->known[mfa_block_row(block, j, k)] &= ~((uint64_t)1 << i);
          if (pass == 1)
            value[n] = block->nodes.low[n];
          else if (is_beside_known(block, i, j, k))
            continue_into(block, (int[]){i, j, k});
          else
            block->nodes.low[n] = NAN;
        }
}

void mfa_node_block_load(mfa_node_block *block, const mfa_channel *channel,
                         const mfa_extent *cells) {
  const mfa_interpolant *spline = block->spline;
  int margin[3] = {0};
  for (int a = 0; a < 3; a++) {
    block->first[a] = cells->first[a];
    block->cells[a] = (int)(cells->end[a] - cells->first[a]);
  }
  for (int a = 0; a < spline->dimension; a++) {
    const mfa_widths *all = &spline->axis[a].widths;
    const size_t n = block->first[a];
    block->nodes.along[a] =
        (mfa_widths){all->width + n,     all->per_width + n, all->per_two + n,
                     all->per_three + n, all->lean + n,      {all->room[0] + n, all->room[1] + n},
                     all->is_even};
    const bool at_border = n < MFA_STENCIL || cells->end[a] + MFA_STENCIL >= spline->axis[a].count;
    margin[a] = at_border ? MFA_WIDE_STENCIL : MFA_STENCIL;
  }
  block->has_gaps = false;
  read_rows(block, channel, margin);
  block->has_gaps = channel->has_gaps && finds_gap(block);
  memset(block->known, -1, sizeof block->known);
  memset(block->derived, block->has_gaps ? -1 : 0, sizeof block->derived);
  if (block->has_gaps) {
    read_rows(block, channel, (int[]){MFA_MARGIN, MFA_MARGIN, margin[2] ? MFA_MARGIN : 0});
    fill_gaps(block);
  }
}

/* Beside a gap the limits on the derivatives promise nothing, so the bounds come from those. */
static void bound_by_derivatives(const mfa_node_block *block, const int index[3],
                                 mfa_interval *range) {
  const mfa_nodes *nodes = &block->nodes;
  const ptrdiff_t n = mfa_block_place(block, index[0], index[1], index[2]);
  double reach[MFA_TERMS + 1] = {1}, sum = 0;
  for (int a = 0; a < block->spline->dimension; a++) {
    const double *width = nodes->along[a].width + index[a];
    for (int m = 0; m < 1 << a; m++)
      reach[m | 1 << a] = reach[m] * mfa_max(width[-1], width[0]) * (1.0 / 3);
  }
  for (int m = 1; m < MFA_TERMS && nodes->term[m]; m++)
    sum += reach[m] * fabs(nodes->term[m][n]);
  nodes->low[n] = nodes->term[0][n] - sum;
  nodes->high[n] = nodes->term[0][n] + sum;
  range->low = mfa_min(nodes->low[n], range->low); /* which passes over NaN */
  range->high = mfa_max(nodes->high[n], range->high);
}

mfa_interval mfa_node_block_bound(mfa_node_block *block) {
  const int count[3] = {block->cells[0] + 1, mfa_block_rows(block, 1), mfa_block_rows(block, 2)};
  if (!block->has_gaps)
    return block->kernels->bound(&block->nodes, count);
  mfa_interval range = {INFINITY, -INFINITY};
  for (int k = 0; k < count[2]; k++)
    for (int j = 0; j < count[1]; j++)
      for (int i = 0; i < count[0]; i++)
        bound_by_derivatives(block, (int[]){i, j, k}, &range);
  return range;
}

void mfa_node_block_derive(mfa_node_block *block, int j, int k, uint64_t nodes) {
  uint64_t *derived = &block->derived[mfa_block_row(block, j, k)];
  while (nodes & ~*derived) {
    const int i = __builtin_ctzll(nodes & ~*derived);
    block->kernels->derive(&block->nodes, (int[]){i, j, k});
    *derived |= (uint64_t)((1 << MFA_NODE_GROUP) - 1) << i;
  }
}
