/* Adds points to a tile's curves where they bend, or where a segment is too long. */
#include "base/numeric.h"
#include "contour/tile.h"

/* Each round halves a segment along one axis. This many are enough for the finest step. */
enum { MOST_ROUNDS = 40 };

static double squared_length(const mfa_tile_work *w, const mfa_simplex *segment,
                             double ends[2][2]) {
  for (int v = 0; v < 2;
       v++) { /* a point on an edge has the coordinates of the cell that made it */
    const mfa_tile_point *point = &w->points.at[segment->vertex[v]];
    for (int a = 0; a < 2; a++)
      ends[v][a] = point->place.at[a] +
                   (mfa_index_of_cell(point->cell, a) - mfa_index_of_cell(segment->cell, a));
  }
  return mfa_square(ends[1][0] - ends[0][0]) + mfa_square(ends[1][1] - ends[0][1]);
}

/* The new point lies halfway along the axis in which the ends are further apart. Across the axis of
 * the graph, each line meets the curve once within its box. Along it, the curve stays between the
 * lines through its ends, and has to cross. */
static bool split(mfa_tile_work *w, uint32_t index, double ends[2][2]) {
  if (!MFA_RESERVE(w->points, 1) || !MFA_RESERVE(w->simplices, 1) || !MFA_RESERVE(w->scratch, 2))
    return false;
  mfa_simplex *segment = &w->simplices.at[index];
  const double step[2] = {ends[1][0] - ends[0][0], ends[1][1] - ends[0][1]};
  const int axis = fabs(step[0]) >= fabs(step[1]), across = 1 - axis;
  mfa_crossing_point place = {
      .low = axis == segment->axis ? segment->low : mfa_min(ends[0][axis], ends[1][axis]),
      .high = axis == segment->axis ? segment->high : mfa_max(ends[0][axis], ends[1][axis]),
      .axis = (uint8_t)axis,
      .side = MFA_ITSELF,
      .rising = (step[across] > 0) == (axis == 1)};
  place.at[across] = (ends[0][across] + ends[1][across]) / 2;
  const uint32_t middle = (uint32_t)w->points.count++, second = (uint32_t)w->simplices.count++;
  mfa_tile_point *point = &w->points.at[middle];
  point->place = place, point->key = MFA_NO_KEY, point->cell = segment->cell,
  point->is_solved = false;
  w->simplices.at[second] = *segment;
  segment->vertex[1] = w->simplices.at[second].vertex[0] = middle;
  w->scratch.at[w->scratch.count++] = index;
  w->scratch.at[w->scratch.count++] = second;
  return true;
}

/* Between the plateaus of a label image, and beside two samples at the level, the spline follows
 * the axes and turns sharply. A straight segment, as Contour draws it, is the better picture. */
static bool borders_on_plateau(const mfa_tile_work *w, uint32_t cell) {
  const mfa_nodes *nodes = &w->block.nodes;
  const ptrdiff_t up = nodes->step[1], n = mfa_block_place(&w->block, mfa_index_of_cell(cell, 0),
                                                           mfa_index_of_cell(cell, 1), 0);
  const double *f = nodes->term[0] + n, level = w->choice.level;
  bool is_flat = true;
  for (int k = 0; k < 8 && is_flat; k++)
    is_flat = nodes->term[1 + k / 4][n + k % 2 + k / 2 % 2 * up] == 0;
  return is_flat || ((f[0] == level || f[up + 1] == level) && (f[1] == level || f[up] == level));
}

static bool check_some(mfa_tile_work *w, const uint32_t *indices, int count) {
  uint32_t cells[MFA_CELL_LANES];
  mfa_box_lanes segments;
  double ends[MFA_CELL_LANES][2][2], length[MFA_CELL_LANES];
  const double tolerance = w->job->tolerance, longest = mfa_square(w->job->longest);
  unsigned splits = 0;
  for (int k = 0; k < MFA_CELL_LANES; k++) {
    const mfa_simplex *segment = &w->simplices.at[indices[k < count ? k : 0]];
    cells[k] = segment->cell;
    length[k] = squared_length(w, segment, ends[k]);
    splits |= (unsigned)(length[k] > longest) << k;
    for (int a = 0; a < 2; a++)
      segments.low[a][k] = ends[k][0][a], segments.high[a][k] = ends[k][1][a];
  }
  if (isfinite(tolerance)) {
    mfa_cell_lanes lanes;
    mfa_form_cells(w, cells, MFA_CELL_LANES, &lanes);
    splits = w->job->kernels.cell[2].find_strays(&lanes, &segments, tolerance);
  }
  for (splits &= (1U << count) - 1; splits; splits &= splits - 1) {
    const int k = __builtin_ctz(splits);
    if (isfinite(tolerance) &&
        (length[k] <= mfa_square(2 * tolerance) || borders_on_plateau(w, cells[k]) ||
         w->simplices.at[indices[k]].undecided))
      continue;
    if (!split(w, indices[k], ends[k]))
      return false;
  }
  return true;
}

bool mfa_refine_chords(mfa_tile_work *w) {
  if (!mfa_clear_table(&w->pending, w->simplices.count))
    return false;
  for (uint32_t k = 0; k < w->pending.count; k++)
    w->pending.at[k] = k;
  for (int round = 0; round < MOST_ROUNDS && w->pending.count > 0 && w->points.count <= w->room;
       round++) {
    const size_t solved = w->points.count;
    w->scratch.count = 0;
    for (size_t k = 0; k < w->pending.count; k += MFA_CELL_LANES)
      if (!check_some(w, w->pending.at + k,
                      (int)mfa_min_size(w->pending.count - k, MFA_CELL_LANES)))
        return false;
    mfa_solve_tile_points(w, solved);
    const mfa_indices checked = w->pending;
    w->pending = w->scratch;
    w->scratch = checked;
  }
  return true;
}
