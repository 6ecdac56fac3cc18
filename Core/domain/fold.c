#include "domain/fold.h"

/* Of the step along the border: points that are one. */
#define SAME_POINT 1e-2
/* Of the step across it: how well a fold that lies past the last row must be foreseen. */
#define FORESEEN 0.35
/* This share of the points of a whole fold may be out of place, as they are near its two pivots. */
#define MOST_ASTRAY 0.1
/* Ocean models repeat up to so many columns and rows. A fit reaches across so many more rows. */
enum { MOST_REPEATS = 3, ADDED_ROWS = 8, FEWEST_PAIRS = 3, FEWEST_LINES = 6 };

typedef struct view {
  const mfa_block *grid;
  mfa_fold fold;
  size_t count[3]; /* of the points, or of the cells */
} view;

static view view_of(const mfa_block *grid, mfa_fold fold, mfa_association on) {
  view v = {grid, fold, {0}};
  mfa_squeeze(grid, v.count);
  v.count[0] -= on == MFA_ON_CELLS, v.count[1] -= on == MFA_ON_CELLS;
  return v;
}

static ptrdiff_t width_of(const view *v) { return (ptrdiff_t)v->count[v->fold.along]; }
static ptrdiff_t rows_of(const view *v) { return (ptrdiff_t)v->count[1 - v->fold.along]; }

static size_t id_at(const view *v, ptrdiff_t k, ptrdiff_t row) {
  const size_t line = (size_t)(v->fold.at_end ? rows_of(v) - 1 - row : row);
  return v->fold.along ? (size_t)k * v->count[0] + line : line * v->count[0] + (size_t)k;
}

static double distance(const view *v, ptrdiff_t k, ptrdiff_t row, ptrdiff_t m, ptrdiff_t other) {
  double p[3], q[3];
  mfa_point_at(v->grid, id_at(v, k, row), p);
  mfa_point_at(v->grid, id_at(v, m, other), q);
  return mfa_distance3(p, q);
}

static double step_along(const view *v, ptrdiff_t k, ptrdiff_t row) {
  return distance(v, k, row, k > 0 ? k - 1 : 1, row);
}

/* How far point k of the border is from its mirror image, over what is allowed. It is NaN or
 * infinite where the points are broken, or collapse into a pole. */
static double mismatch(const view *v, ptrdiff_t k) {
  const ptrdiff_t mirror = v->fold.sum - k;
  if (v->fold.overlap >= 0)
    return distance(v, k, 0, mirror, v->fold.overlap) / (SAME_POINT * step_along(v, k, 0));
  double p[3], inner[3], q[3];
  mfa_point_at(v->grid, id_at(v, k, 0), p);
  mfa_point_at(v->grid, id_at(v, k, 1), inner);
  mfa_point_at(v->grid, id_at(v, mirror, 0), q);
  const double next[3] = {2 * p[0] - inner[0], 2 * p[1] - inner[1], 2 * p[2] - inner[2]};
  return mfa_distance3(next, q) / (FORESEEN * mfa_distance3(p, inner));
}

/* The row of a pole lies on itself too, but is far shorter than the next one. */
static size_t count_pairs(view *v) {
  size_t pairs = 0, astray = 0;
  const ptrdiff_t sum = v->fold.sum;
  for (ptrdiff_t k = sum < width_of(v) ? 0 : sum - width_of(v) + 1; 2 * k + 2 < sum; k++) {
    const double miss = mismatch(v, k);
    pairs += miss < 1 && step_along(v, k, 0) > SAME_POINT * step_along(v, k, 1);
    astray += miss >= 1 && isfinite(miss);
  }
  v->fold.is_whole = (double)astray <= MOST_ASTRAY * (double)pairs;
  return v->fold.is_whole || v->fold.overlap == 0 ? pairs : 0;
}

mfa_fold mfa_find_fold(const mfa_block *grid) {
  static const ptrdiff_t overlaps[] = {0, 1, 2, 3, -1};
  mfa_fold best = {0};
  size_t most = FEWEST_PAIRS - 1;
  for (size_t n = 0; n < 4 * sizeof overlaps / sizeof *overlaps; n++) {
    view v =
        view_of(grid, (mfa_fold){true, false, n % 2, n / 2 % 2, 0, overlaps[n / 4]}, MFA_ON_POINTS);
    for (ptrdiff_t shift = -MOST_REPEATS;
         shift <= MOST_REPEATS && width_of(&v) >= FEWEST_LINES && rows_of(&v) >= FEWEST_LINES;
         shift++) {
      v.fold.sum = width_of(&v) - 1 + shift;
      const size_t pairs = count_pairs(&v);
      if (pairs > most)
        most = pairs, best = v.fold;
    }
  }
  return best;
}

/* The number of columns that are not repeats of others. */
static ptrdiff_t period_of(const view *v) {
  const ptrdiff_t row = rows_of(v) / 2;
  for (ptrdiff_t k = width_of(v) - MOST_REPEATS; k < width_of(v); k++)
    if (distance(v, 0, row, k, row) < SAME_POINT * step_along(v, k, row))
      return k;
  return width_of(v);
}

/* For each point or cell of the longer grid, the one of the old grid that it repeats. */
static void list_origins(const view *old, const view *longer, ptrdiff_t period, bool of_cells,
                         size_t *origins) {
  const ptrdiff_t added = rows_of(longer) - rows_of(old), width = width_of(old);
  for (ptrdiff_t row = -added; row < rows_of(old); row++)
    for (ptrdiff_t k = 0; k < width; k++) {
      ptrdiff_t mirror = old->fold.sum - k - of_cells;
      mirror += mirror < 0 ? period : mirror >= width ? -period : 0;
      mirror = mirror < width ? mirror : width - 1;
      const ptrdiff_t inner = old->fold.overlap - row - of_cells;
      origins[id_at(longer, k, row + added)] =
          row >= 0 ? id_at(old, k, row)
                   : id_at(old, mirror > 0 ? mirror : 0, inner > 0 ? inner : 0);
    }
}

static void repeat_tuples(const mfa_array *to, const mfa_array *from, const size_t *origins) {
  for (size_t n = 0; to && to->data && n < to->count; n++)
    mfa_copy_tuples(to, n, from, origins[n], 1);
}

mfa_block *mfa_unfold(const mfa_block *grid, mfa_fold *fold) {
  mfa_block *longer = mfa_block_create();
  if (!longer)
    return NULL;
  const view points = view_of(grid, *fold, MFA_ON_POINTS);
  const size_t added = mfa_min_size(ADDED_ROWS, (size_t)(rows_of(&points) - fold->overlap - 2));
  memcpy(longer->data.count, points.count, sizeof points.count);
  longer->data.count[1 - fold->along] += added;
  mfa_add_points(longer, grid->data.points.type, mfa_count_of(longer, MFA_ON_POINTS));
  size_t *origins[2];
  for (mfa_association on = MFA_ON_POINTS; on <= MFA_ON_CELLS; on++) {
    const view before = view_of(grid, *fold, on), after = view_of(longer, *fold, on);
    if (!MFA_TAKE(&longer->pool, origins[on], mfa_count_of(longer, on)))
      return mfa_block_or_null(longer);
    list_origins(&before, &after, period_of(&points), on == MFA_ON_CELLS, origins[on]);
    uint8_t *flags = grid->flags[on] ? mfa_add_flags(longer, on) : NULL;
    for (size_t n = 0; flags && n < mfa_count_of(longer, on); n++)
      flags[n] = grid->flags[on][origins[on][n]];
  }
  repeat_tuples(&longer->data.points, &grid->data.points, origins[MFA_ON_POINTS]);
  for (const mfa_array *a = grid->arrays.at; a < grid->arrays.at + grid->arrays.count; a++)
    if (a->on == MFA_ON_WHOLE || a->count != mfa_count_of(grid, a->on))
      mfa_add_borrowed(longer, a);
    else
      repeat_tuples(mfa_add_like(longer, a, mfa_count_of(longer, a->on)), a, origins[a->on]);
  fold->overlap += 2 * (ptrdiff_t)added;
  return mfa_block_or_null(longer);
}

double mfa_fold_line(const mfa_block *grid, const mfa_fold *fold, mfa_association on) {
  const view v = view_of(grid, *fold, on);
  const double row = mfa_max((double)(fold->overlap - (on == MFA_ON_CELLS)) / 2, 0);
  return fold->at_end ? (double)(rows_of(&v) - 1) - row : row;
}

double mfa_fold_reach(const mfa_block *grid, const mfa_fold *fold, mfa_association on, size_t k) {
  const view v = view_of(grid, *fold, MFA_ON_POINTS);
  const ptrdiff_t own = (ptrdiff_t)k, mirror = fold->sum - own, row = fold->overlap / 2;
  if (!fold->is_whole && !(mirror >= 0 && mirror < width_of(&v) && mismatch(&v, own) < 1))
    return 0;
  /* Samples on cells stop half a cell short of a border, on either side of it. */
  const double gap = !fold->is_whole && on == MFA_ON_CELLS ? distance(&v, own, 0, own, 1) : 0;
  return copysign(step_along(&v, own, row) + gap, (double)(mirror - own) - 0.5);
}
