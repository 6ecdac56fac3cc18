/* Hands the tiles to the threads. Each scans its samples, as Flying Edges does, and fits only the
 * cells that a level may cross. */
#include "base/numeric.h"
#include "base/run.h"
#include "contour/tile.h"

/* Of the samples' range, and of the level: the most that a tie is lifted by. It is far above the
 * rounding of a cell's coefficients, so that a tie at a saddle is decided too. */
#define LIFT_OF_RANGE 0x1p-44
#define LIFT_OF_LEVEL (4 * DBL_EPSILON)
/* Of the largest sample: how far rounding can take a coefficient past the bounds of its nodes. */
#define BOUND_ROUNDING (64 * DBL_EPSILON)
/* A point of a tile takes as much memory as this many of the output, until it is in its sheet. */
enum { POINT_WEIGHT = 3 };
/* Idle workspaces that are kept for the next tile; more threads than this make their own. */
enum { KEPT = 256 };
/* A table with fewer points than one in this many slots shrinks. */
enum { EMPTY = 64 };
/* Points after which the host is asked again whether to go on. */
enum { PULSE = 1 << 16 };
#define SWEEP_SHARE 0.9

/* A tile's sheets, which are made from the highest level down. */
typedef struct listed_sheet {
  mfa_sheet sheet;
  struct listed_sheet *higher;
} listed_sheet;

typedef struct sweeping {
  const mfa_contouring *job;
  size_t tiles;
  listed_sheet **sheets; /* of each tile; null if the points are only counted */
  atomic_size_t points;
  _Atomic(mfa_tile_work *) idle[KEPT];
} sweeping;

static void free_work(mfa_tile_work *w) {
  if (!w)
    return;
  void *const arrays[] = {w->block.memory,
                          w->coordinates[0].memory,
                          w->coordinates[1].memory,
                          w->coordinates[2].memory,
                          w->tie_sides,
                          w->points.at,
                          w->simplices.at,
                          w->table.at,
                          w->pending.at,
                          w->scratch.at};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
    free(arrays[k]);
  for (size_t k = 0; k < MFA_SOLVED_CELLS; k++)
    if (w->solved[k])
      mfa_cell_mesh_free(&w->solved[k]->mesh), free(w->solved[k]);
  mfa_cell_mesh_free(&w->mesh);
  mfa_cell_solver_free(&w->solver);
  free(w);
}

static mfa_tile_work *take_work(sweeping *s) {
  mfa_tile_work *w = NULL;
  for (size_t k = 0; k < KEPT && !w; k++)
    w = atomic_exchange(&s->idle[k], NULL);
  if (w || !MFA_NEW_ZEROED(w, 1))
    return w;
  const mfa_contouring *job = w->job = s->job;
  w->dimension = job->spline->dimension;
  w->solver = (mfa_cell_solver){.kernels = job->kernels.cell, .cases = &job->cases};
  bool ok = mfa_node_block_create(job->spline, &job->kernels, &w->block);
  for (size_t n = 0; ok && n < job->spline->coordinate_count; n++)
    ok = mfa_node_block_create(job->spline, &job->kernels, &w->coordinates[n]);
  if (ok && job->seas.count > 0)
    ok = MFA_NEW(w->tie_sides, (size_t)w->block.nodes.step[1] * (size_t)(mfa_block_side(2, 1) + 1));
  if (!ok)
    free_work(w);
  return ok ? w : NULL;
}

static void put_back(sweeping *s, mfa_tile_work *w) {
  for (size_t k = 0; k < KEPT && w; k++)
    w = atomic_exchange(&s->idle[k], w);
  free_work(w);
}

static size_t first_run_from(const mfa_seas *seas, size_t row, size_t column) {
  size_t low = 0, high = seas->count;
  while (low < high) {
    const mfa_sea_run *run = &seas->at[(low + high) / 2];
    if (run->row < row || (run->row == row && run->end <= column))
      low = (low + high) / 2 + 1;
    else
      high = (low + high) / 2;
  }
  return low;
}

static void mark_seas(mfa_tile_work *w) {
  const mfa_seas *seas = &w->job->seas;
  const size_t first = w->cells.first[0], end = w->cells.end[0] + 1;
  for (size_t row = w->cells.first[1]; row <= w->cells.end[1]; row++) {
    double *side = w->tie_sides + mfa_block_place(&w->block, 0, (int)(row - w->cells.first[1]), 0);
    for (size_t i = first; i < end; i++)
      side[i - first] = 1;
    for (size_t k = first_run_from(seas, row, first);
         k < seas->count && seas->at[k].row == row && seas->at[k].first < end; k++)
      for (size_t i = mfa_max_size(seas->at[k].first, first);
           i < mfa_min_size(seas->at[k].end, end); i++)
        side[i - first] = -1;
  }
  w->block.nodes.tie_side = w->tie_sides;
}

/* The nodes of a row that may reach down to the level, up to it, and that are known. */
typedef uint64_t reach[3];

/* Finds the cells of each row that the level may cross, and makes the derivatives at their corners.
 */
static void scan(mfa_node_block *block, double level, double margin, uint64_t *crossed) {
  reach rows[MFA_BLOCK_ROWS] = {{0}};
  uint64_t corners[MFA_BLOCK_ROWS] = {0};
  const int row_count = mfa_block_rows(block, 1), layer_count = mfa_block_rows(block, 2);
  for (int k = 0, row = 0; k < layer_count; k++)
    for (int j = 0; j < row_count; j++, row++) {
      block->kernels->compare(&block->nodes, mfa_block_place(block, 0, j, k), block->cells[0] + 1,
                              level + margin, level - margin, rows[row]);
      rows[row][2] = block->known[row];
    }
  const int up = layer_count > 1 ? row_count : 0;
  for (int k = 0; k < block->cells[2]; k++)
    for (int row = k * row_count; row < k * row_count + block->cells[1]; row++) {
      uint64_t cells = ((uint64_t)1 << block->cells[0]) - 1;
      for (int n = 0; n < 3; n++) {
        const uint64_t nodes =
            rows[row][n] | rows[row + 1][n] | rows[row + up][n] | rows[row + up + 1][n];
        cells &= nodes | nodes >> 1;
      }
      crossed[row] = cells;
      for (int n = 0; n < 4; n++)
        corners[row + n % 2 + n / 2 * up] |= cells | cells << 1;
    }
  for (int k = 0, row = 0; k < layer_count; k++)
    for (int j = 0; j < row_count; j++, row++)
      if (corners[row] & ~block->derived[row])
        mfa_node_block_derive(block, j, k, corners[row]);
}

static mfa_status mesh_level(sweeping *s, mfa_tile_work *w, double margin, double progress) {
  mfa_node_block *block = &w->block;
  const mfa_runtime *runtime = &s->job->options.runtime;
  uint64_t rows[MFA_BLOCK_ROWS] = {0};
  scan(block, w->choice.level, margin, rows);
  uint32_t cells[MFA_CELL_LANES];
  int count = 0;
  size_t pulse = PULSE;
  for (int k = 0; k < block->cells[2]; k++)
    for (int j = 0; j < block->cells[1]; j++) {
      for (uint64_t crossed = rows[mfa_block_row(block, j, k)]; crossed; crossed &= crossed - 1) {
        cells[count++] = (uint32_t)(__builtin_ctzll(crossed) | j << 8 | k << 16);
        if (count == MFA_CELL_LANES && !mfa_mesh_cells(w, cells, count))
          return MFA_OUT_OF_MEMORY;
        count %= MFA_CELL_LANES;
      }
      if (w->points.count < pulse)
        continue;
      pulse = w->points.count + PULSE;
      if (runtime->progress && !runtime->progress(runtime->user, progress))
        return MFA_CANCELLED;
    }
  return count == 0 || mfa_mesh_cells(w, cells, count) ? MFA_OK : MFA_OUT_OF_MEMORY;
}

static mfa_status sweep_level(sweeping *s, mfa_tile_work *w, size_t tile, size_t level,
                              double margin) {
  const size_t most = s->job->options.max_points;
  w->room = mfa_min_size(most - mfa_min_size(atomic_load(&s->points), most),
                         mfa_max_size(most / POINT_WEIGHT, PULSE));
  if (!mfa_clear_table(&w->table,
                       w->table.count / (w->points.count < w->table.count / EMPTY ? 2 : 1)))
    return MFA_OUT_OF_MEMORY;
  w->points.count = w->simplices.count = w->undecided_cells = 0;
  w->edges.count = 0;
  MFA_TRY(mesh_level(s, w, margin, SWEEP_SHARE * (double)tile / (double)s->tiles));
  size_t made = w->points.count;
  if (s->sheets && made <= w->room && (made > 0 || w->undecided_cells > 0)) {
    size_t block;
    listed_sheet *listed = mfa_arena_take(&s->job->set->arena, sizeof *listed, &block);
    mfa_solve_tile_points(w, 0);
    if (!listed || (w->dimension == 2 && !mfa_refine_chords(w)) ||
        !mfa_make_sheet(w, level, &listed->sheet))
      return MFA_OUT_OF_MEMORY;
    listed->higher = s->sheets[tile];
    s->sheets[tile] = listed;
    made = listed->sheet.point_count;
  }
  return w->points.count > w->room || atomic_fetch_add(&s->points, made) + made > most
             ? MFA_TOO_LARGE
             : MFA_OK;
}

static mfa_status sweep_tile(void *data, size_t tile) {
  sweeping *s = data;
  const mfa_contouring *job = s->job;
  const mfa_scalars *scalars = &job->field.scalars;
  mfa_tile_work *w = take_work(s);
  if (!w)
    return MFA_OUT_OF_MEMORY;
  w->cells = mfa_block_extent(job->spline, &job->own, tile);
  w->has_coordinates = false;
  mfa_node_block_load(&w->block, &job->field, &w->cells);
  const mfa_interval range = mfa_node_block_bound(&w->block);
  if (w->tie_sides)
    mark_seas(w);
  const double unit = job->field.unit, low = scalars->low / unit, high = scalars->high / unit;
  mfa_status status = MFA_OK;
  for (size_t k = job->set->level_count; k-- > 0 && status == MFA_OK;) {
    const double level = w->choice.level = job->set->levels[k] / unit;
    w->choice.lift = LIFT_OF_RANGE * (high - low) + LIFT_OF_LEVEL * fabs(level);
    const double margin = w->choice.lift + BOUND_ROUNDING * mfa_max(high, -low);
    if (range.low <= level + margin && level - margin <= range.high)
      status = sweep_level(s, w, tile, k, margin);
  }
  put_back(s, w);
  return status;
}

static mfa_status run(sweeping *s, double until, mfa_error *error) {
  const mfa_status status =
      mfa_run(&s->job->options.runtime, s->tiles, sweep_tile, s, 0, until, error);
  for (size_t k = 0; k < KEPT; k++)
    free_work(atomic_load(&s->idle[k]));
  return status;
}

mfa_status mfa_count_crossings(const mfa_contouring *job, size_t *count, mfa_error *error) {
  mfa_contouring coarse = *job;
  coarse.divisions = 1;
  size_t along[3];
  sweeping s = {.job = &coarse, .tiles = mfa_count_blocks(job->spline, &job->own, along)};
  const mfa_status status = run(&s, 0, error);
  *count = atomic_load(&s.points);
  return status;
}

mfa_status mfa_sweep_tiles(const mfa_contouring *job, mfa_error *error) {
  size_t along[3];
  sweeping s = {.job = job, .tiles = mfa_count_blocks(job->spline, &job->own, along)};
  if (!(s.sheets = mfa_allocate_zeroed(s.tiles, sizeof(listed_sheet *))))
    return MFA_NO_MEMORY(error);
  mfa_status status = run(&s, SWEEP_SHARE, error);
  for (size_t tile = 0; tile < s.tiles; tile++)
    for (const listed_sheet *l = s.sheets[tile]; status == MFA_OK && l; l = l->higher)
      if (!MFA_PUSH(job->set->sheets, l->sheet))
        status = MFA_NO_MEMORY(error);
  free(s.sheets);
  return status;
}
