/* Finds where a tile's points lie: in their cells, among the parameters, and in space. */
#include "base/numeric.h"
#include "contour/tile.h"
#include "spline/geometry.h"

/* Of its parameters' size: how near a point may come to a node. So the points around a sample at
 * the level stay apart. */
#define CLEARANCE (4 * DBL_EPSILON)

/* What is left of the search, and the lift. */
static inline float residual_of(const mfa_tile_work *w, double value, double size) {
  return (float)((fabs(value) + mfa_min(w->choice.lift, MFA_LOCAL_LIFT * size)) *
                 w->job->residual_scale);
}

void mfa_solve_edges(mfa_tile_work *w) {
  mfa_edge_queue *queue = &w->edges;
  const int n = w->job->divisions;
  w->job->kernels.cell[w->dimension].solve_edges(/* idle lanes keep an earlier edge */
                                                 queue->lanes, (queue->count + MFA_CELL_LANES - 1) /
                                                                   MFA_CELL_LANES);
  for (int k = 0; k < queue->count; k++) {
    const mfa_root_lanes *roots = &queue->lanes[k / MFA_CELL_LANES];
    const int lane = k % MFA_CELL_LANES;
    mfa_tile_point *point = &w->points.at[queue->point[k]];
    const int axis = point->place.axis;
    point->place.at[axis] = n > 1 ? (queue->division[k] + roots->at[lane]) / n : roots->at[lane];
    point->residual = residual_of(w, roots->value[lane], roots->size[lane]);
    for (int m = 0; m < 3 && w->dimension == 3; m++)
      point->gradient[MFA_TURNED[axis + m]] = n * roots->slope[m][lane];
  }
  queue->count = 0;
}

static void solve_some(mfa_tile_work *w, mfa_tile_point *const *chosen, int count, int axis) {
  uint32_t cells[MFA_CELL_LANES];
  mfa_point_lanes points;
  for (int k = 0; k < MFA_CELL_LANES; k++) {
    /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): at least one is chosen */
    const mfa_tile_point *point = chosen[k < count ? k : 0];
    cells[k] = point->cell;
    mfa_load_point(&point->place, k, &points);
  }
  mfa_cell_lanes lanes;
  mfa_form_cells(w, cells, MFA_CELL_LANES, &lanes);
  const mfa_cell_kernels *kernels = &w->job->kernels.cell[w->dimension];
  kernels->solve(&lanes, axis, &points);
  for (int k = 0; k < count; k++) {
    chosen[k]->place.at[axis] = points.at[axis][k];
    chosen[k]->residual = residual_of(w, points.value[k], points.size[k]);
  }
  if (w->dimension < 3)
    return;
  kernels->evaluate(&lanes, &points);
  for (int k = 0; k < count; k++)
    for (int a = 0; a < 3; a++)
      chosen[k]->gradient[a] = points.gradient[a][k];
}

void mfa_solve_tile_points(mfa_tile_work *w, size_t first) {
  mfa_tile_point *waiting[3][MFA_CELL_LANES];
  int count[3] = {0};
  mfa_solve_edges(w);
  for (size_t k = first; k < w->points.count; k++) {
    if (w->points.at[k].is_solved)
      continue;
    const int axis = w->points.at[k].place.axis;
    waiting[axis][count[axis]++] = &w->points.at[k];
    if (count[axis] == MFA_CELL_LANES)
      solve_some(w, waiting[axis], MFA_CELL_LANES, axis), count[axis] = 0;
  }
  for (int axis = 0; axis < 3; axis++)
    if (count[axis] > 0)
      solve_some(w, waiting[axis], count[axis], axis);
}

static inline void find_parameters(const mfa_tile_work *w, int dimension,
                                   const mfa_tile_point *point, double *restrict parameters) {
  const double *lines[3];
  for (int a = 0; a < dimension; a++) {
    const double *at = lines[a] =
        w->job->spline->axis[a].at + w->cells.first[a] + mfa_index_of_cell(point->cell, a);
    const int past = point->place.at[a] >= 1; /* so that both cells at a line give its own bits */
    parameters[a] = at[past] + (point->place.at[a] - past) * (at[1] - at[0]);
  }
  const double *at = lines[point->place.axis];
  const double clearance = mfa_min(CLEARANCE * (fabs(at[0]) + fabs(at[1])), (at[1] - at[0]) / 4);
  double *own = &parameters[point->place.axis];
  *own = mfa_clamp(*own, at[0] + clearance, at[1] - clearance);
}

/* `dual` has the gradients in space of the cell's coordinates. */
static inline void set_normal(const mfa_tile_point *point, double dual[3][3], double *normal) {
  for (int c = 0; c < 3; c++)
    normal[c] = -(point->gradient[0] * dual[0][c] + point->gradient[1] * dual[1][c] +
                  point->gradient[2] * dual[2][c]);
  if (mfa_make_unit(normal))
    return;
  for (int c = 0; c < 3; c++)
    normal[c] = dual[point->place.axis][c] * (point->place.rising ? -1 : 1);
  if (!mfa_make_unit(normal)) /* the grid has no volume here */
    normal[0] = normal[1] = 0, normal[2] = 1;
}

static void set_straight_normals(const mfa_tile_work *w, const uint32_t *order, mfa_sheet *sheet) {
  double tangent[3][3], along[3][3];
  for (int k = 0; k < 9; k++)
    tangent[k / 3][k % 3] = w->job->spline->frame[1 + k / 3][k % 3];
  mfa_dual_frame(tangent, along);
  for (int a = 0; a < 3; a++) { /* the widths are in units of their mean */
    const mfa_node_axis *axis = &w->job->spline->axis[a];
    for (int c = 0; c < 3; c++)
      along[a][c] *= (double)(axis->count - 1) / (axis->at[axis->count] - axis->at[0]);
  }
  for (size_t k = 0; k < sheet->point_count; k++) {
    const mfa_tile_point *point = &w->points.at[order[k]];
    double dual[3][3];
    for (int a = 0; a < 3; a++)
      for (int c = 0; c < 3; c++)
        dual[a][c] =
            along[a][c] * w->block.nodes.along[a].per_width[mfa_index_of_cell(point->cell, a)];
    set_normal(point, dual, sheet->normals + 3 * k);
  }
}

/* Adds the coordinates to the positions of some points, and sets their normals. */
static void place_on_curved_grid(mfa_tile_work *w, const uint32_t *order, int count,
                                 double *positions, double *normals) {
  const mfa_interpolant *spline = w->job->spline;
  mfa_cell_choice choice = {0};
  mfa_point_lanes points;
  for (int k = 0; k < MFA_CELL_LANES; k++) {
    const mfa_tile_point *point = &w->points.at[order[k < count ? k : 0]];
    mfa_load_point(&point->place, k, &points);
    choice.cells[k] = point->cell;
  }
  double tangents[MFA_CELL_LANES][3][3] = {0};
  for (size_t n = 0; n < spline->coordinate_count; n++) {
    mfa_node_block *block = &w->coordinates[n];
    const mfa_channel *channel = &spline->coordinates[n];
    for (int k = 0; k < count; k++)
      for (int row = 0; row < 2 * (w->dimension - 1); row++)
        mfa_node_block_derive(block, mfa_index_of_cell(choice.cells[k], 1) + row % 2,
                              mfa_index_of_cell(choice.cells[k], 2) + row / 2,
                              (uint64_t)3 << mfa_index_of_cell(choice.cells[k], 0));
    mfa_cell_lanes lanes;
    block->kernels->form(&block->nodes, &choice, &lanes);
    w->job->kernels.cell[w->dimension].evaluate(&lanes, &points);
    for (int k = 0; k < count; k++)
      for (int c = 0; c < 3; c++) {
        const double along = channel->direction[c] * channel->unit;
        positions[3 * k + c] += along * points.value[k];
        for (int a = 0; a < w->dimension; a++)
          tangents[k][a][c] += along * points.gradient[a][k];
      }
  }
  for (int k = 0; normals && k < count; k++) {
    double dual[3][3];
    mfa_dual_frame(tangents[k], dual);
    set_normal(&w->points.at[order[k]], dual, normals + 3 * k);
  }
}

void mfa_place_points(mfa_tile_work *w, const uint32_t *order, mfa_sheet *sheet) {
  const mfa_interpolant *spline = w->job->spline;
  double *parameters = sheet->parameters, largest = 0, sum = 0;
  for (size_t k = 0; k < sheet->point_count; k++, parameters += w->dimension) {
    mfa_tile_point *point = &w->points.at[order[k]];
    if (w->dimension == 3)
      find_parameters(w, 3, point, parameters), mfa_shade_point(&w->block, point);
    else
      find_parameters(w, 2, point, parameters);
    sheet->residuals[k] = point->residual;
    largest = mfa_max(largest, point->residual), sum += point->residual;
    if (sheet->positions)
      mfa_place_by_frame(spline->frame, w->dimension, parameters, sheet->positions + 3 * k);
  }
  sheet->largest_residual = largest, sheet->residual_sum = sum;
  if (!sheet->positions && sheet->normals)
    set_straight_normals(w, order, sheet);
  for (size_t n = 0; n < spline->coordinate_count && !w->has_coordinates; n++)
    mfa_node_block_load(&w->coordinates[n], &spline->coordinates[n], &w->cells);
  w->has_coordinates = true;
  for (size_t k = 0; sheet->positions && k < sheet->point_count; k += MFA_CELL_LANES)
    place_on_curved_grid(w, order + k, (int)mfa_min_size(sheet->point_count - k, MFA_CELL_LANES),
                         sheet->positions + 3 * k, sheet->normals ? sheet->normals + 3 * k : NULL);
}
