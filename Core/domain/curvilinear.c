/* Joins grids that share their points. Each overlap tells how the axes of one piece run in the
 * next, and a ring of pieces that does not come back to the same indices makes the grid periodic.
 */
#include "domain/join.h"

/* Of the grid's points: with more missing, what is made up for them would outweigh the rest. */
#define MOST_MISSING 0.45
/* In rounding errors of their coordinates: points that are one however small their cells are. */
#define ROUNDING 4
/* Along each axis of what two pieces share. */
enum { PROBES = 9 };

static void apply(const mfa_placement *p, const ptrdiff_t at[3], ptrdiff_t to[3]) {
  for (size_t a = 0; a < 3; a++)
    to[a] = p->sign[a] * at[p->axis[a]] + p->shift[a];
}

static mfa_placement then(const mfa_placement *first, const mfa_placement *second) {
  mfa_placement both;
  for (size_t a = 0; a < 3; a++) {
    both.axis[a] = first->axis[second->axis[a]];
    both.sign[a] = first->sign[second->axis[a]] * second->sign[a];
  }
  apply(second, first->shift, both.shift);
  return both;
}

static mfa_placement inverse(const mfa_placement *p) {
  mfa_placement back = MFA_SAME_PLACE;
  for (size_t a = 0; a < 3; a++) {
    back.axis[p->axis[a]] = a;
    back.sign[p->axis[a]] = p->sign[a];
    back.shift[p->axis[a]] = -p->sign[a] * p->shift[a];
  }
  return back;
}

/* Widens or narrows a box of indices to the points that a piece owns, once it is placed. */
static void bound(const mfa_piece *piece, const mfa_placement *p, bool widen, ptrdiff_t low[3],
                  ptrdiff_t high[3]) {
  ptrdiff_t ends[2][3];
  apply(p, piece->low, ends[0]);
  apply(p, piece->high, ends[1]);
  for (size_t a = 0; a < 3; a++) {
    const ptrdiff_t first = ends[p->sign[a] < 0][a], last = ends[p->sign[a] > 0][a];
    low[a] = (first < low[a]) == widen ? first : low[a];
    high[a] = (last > high[a]) == widen ? last : high[a];
  }
}

/* Whether a place is that of one of a piece's points. The cells of a boundary layer may be thinner
 * than the tolerance along them, so the offset is held against the spacing along each axis too. */
static bool is_at(const mfa_piece *piece, const ptrdiff_t at[3], const double place[3]) {
  double own[3], offset[3], edge[3], squares = 0;
  mfa_point_at(piece->block, mfa_piece_point(piece, at), own);
  for (size_t c = 0; c < 3; c++)
    offset[c] = place[c] - own[c];
  if (mfa_dot3(offset, offset) == 0)
    return true;
  const double rounding =
      ROUNDING * mfa_norm3(own) *
      (piece->block->data.points.type == MFA_FLOAT32 ? FLT_EPSILON : DBL_EPSILON);
  for (size_t a = 0; a < piece->dimension; a++) {
    ptrdiff_t next[3] = {at[0], at[1], at[2]};
    next[a] += at[a] < piece->high[a] ? 1 : -1;
    mfa_point_at(piece->block, mfa_piece_point(piece, next), edge);
    for (size_t c = 0; c < 3; c++)
      edge[c] -= own[c];
    const double length = mfa_norm3(edge);
    squares += length * length;
    if (length > rounding &&
        fabs(mfa_dot3(offset, edge)) > length * (MFA_SAME_PLACE_WITHIN * length + rounding))
      return false;
  }
  return mfa_norm3(offset) <= MFA_SAME_PLACE_WITHIN * sqrt(squares);
}

/* With the second placed among the first one's lines. They must share a whole edge of a surface, or
 * a face of a volume: a single point in common says nothing, and nor does a pole. */
static bool agree(const mfa_piece *first, const mfa_piece *second, const mfa_placement *p) {
  ptrdiff_t low[3], high[3], at[3], theirs[3];
  memcpy(low, first->low, sizeof low);
  memcpy(high, first->high, sizeof high);
  bound(second, p, false, low, high);
  size_t probes[3], index[3], long_axes = 0;
  for (size_t a = 0; a < 3; a++) {
    if (high[a] < low[a])
      return false;
    probes[a] = high[a] > low[a] ? PROBES : 1;
    long_axes += high[a] > low[a];
  }
  const mfa_placement back = inverse(p);
  double start[3], place[3];
  mfa_point_at(first->block, mfa_piece_point(first, low), start);
  bool apart = false;
  for (size_t k = 0; k < probes[0] * probes[1] * probes[2]; k++) {
    mfa_split_index(k, probes, index);
    for (size_t a = 0; a < 3; a++)
      at[a] = low[a] + (high[a] - low[a]) * (ptrdiff_t)index[a] / (PROBES - 1);
    apply(&back, at, theirs);
    mfa_point_at(second->block, mfa_piece_point(second, theirs), place);
    if (!is_at(first, at, place))
      return false;
    apart |= !is_at(first, at, start);
  }
  return apart && long_axes + 1 >= first->dimension;
}

/* One way in which an overlap puts its second piece among the first one's lines. */
typedef struct match {
  mfa_pair_of pieces;
  mfa_placement placement;
} match;

typedef struct layout {
  const mfa_group *group;
  MFA_ARRAY(match) matches;
  mfa_placement *placements; /* by the number among all pieces */
  ptrdiff_t period[3];
  mfa_pool *pool;
} layout;

static void indices_of(const mfa_piece *piece, size_t id, ptrdiff_t at[3]) {
  size_t index[3];
  mfa_split_index(id, piece->size, index);
  for (size_t a = 0; a < 3; a++)
    at[a] = (ptrdiff_t)index[a];
}

/* Tries each turn and mirror that takes one shared point to the other. False if none fits. */
static bool find_matches(layout *l, const mfa_overlap *overlap) {
  static const size_t orders[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1},
                                      {2, 0, 1}, {1, 2, 0}, {2, 1, 0}};
  const mfa_piece *first = &l->group->all[overlap->pieces.first],
                  *second = &l->group->all[overlap->pieces.second];
  const size_t before = l->matches.count, dimension = first->dimension;
  for (size_t k = 0; k < overlap->points.count; k++) {
    ptrdiff_t to[3], from[3], moved[3];
    indices_of(first, overlap->points.at[k].first, to);
    indices_of(second, overlap->points.at[k].second, from);
    bool known = false;
    for (size_t m = before; m < l->matches.count; m++) {
      apply(&l->matches.at[m].placement, from, moved);
      known |= memcmp(moved, to, sizeof to) == 0;
    }
    for (size_t way = 0; !known && way < (dimension == 3 ? 6U : 2U) << dimension; way++) {
      mfa_placement p;
      for (size_t a = 0; a < 3; a++) {
        p.axis[a] = orders[way >> dimension][a];
        p.sign[a] = a < dimension && way >> a & 1 ? -1 : 1;
        p.shift[a] = to[a] - p.sign[a] * from[p.axis[a]];
      }
      if (agree(first, second, &p))
        l->pool->failed |= !MFA_PUSH(l->matches, (match){overlap->pieces, p});
    }
  }
  return l->matches.count > before;
}

static bool is_placed(const mfa_placement *p) { return p->sign[0] != 0; }

/* False if a piece is left out, or a match does not fit in other than across a seam. */
static bool place_pieces(layout *l) {
  const mfa_group *group = l->group;
  const mfa_groups *groups = group->groups;
  const size_t leader = group->members[0];
  for (size_t k = 0; k < groups->overlaps.count; k++) {
    const mfa_overlap *overlap = &groups->overlaps.at[k];
    if (groups->group[overlap->pieces.first] == leader &&
        groups->group[overlap->pieces.second] == leader && !find_matches(l, overlap))
      return false;
  }
  l->placements[leader] = MFA_SAME_PLACE;
  size_t placed = 1;
  for (size_t before = 0; placed > before;) {
    before = placed;
    for (const match *m = l->matches.at; m && m < l->matches.at + l->matches.count; m++) {
      mfa_placement *a = &l->placements[m->pieces.first], *b = &l->placements[m->pieces.second];
      const mfa_placement back = inverse(&m->placement);
      placed += is_placed(a) != is_placed(b);
      if (is_placed(a) && !is_placed(b))
        *b = then(&m->placement, a);
      else if (is_placed(b) && !is_placed(a))
        *a = then(&back, b);
    }
  }
  bool fits = placed == group->count;
  for (size_t k = 0; fits && l->matches.at && k < l->matches.count; k++) {
    const match *m = &l->matches.at[k];
    const mfa_placement a = then(&m->placement, &l->placements[m->pieces.first]),
                        *b = &l->placements[m->pieces.second];
    for (size_t c = 0; c < 3; c++) {
      l->period[c] =
          (ptrdiff_t)mfa_gcd((size_t)l->period[c], (size_t)llabs(a.shift[c] - b->shift[c]));
      fits &= a.axis[c] == b->axis[c] && a.sign[c] == b->sign[c];
    }
  }
  return fits;
}

/* Moves the first point to the origin of the indices, and lists the placements by member. Returns
 * whether the pieces fill enough of the grid. */
static bool measure(layout *l, size_t size[3]) {
  const mfa_group *group = l->group;
  ptrdiff_t low[3] = {PTRDIFF_MAX, PTRDIFF_MAX, PTRDIFF_MAX};
  ptrdiff_t high[3] = {PTRDIFF_MIN, PTRDIFF_MIN, PTRDIFF_MIN};
  double given = 0, all = 1;
  for (size_t m = 0; m < group->count; m++) {
    const mfa_piece *piece = &group->all[group->members[m]];
    l->placements[m] = l->placements[group->members[m]];
    bound(piece, &l->placements[m], true, low, high);
    double points = 1;
    for (size_t a = 0; a < 3; a++)
      points *= (double)(piece->high[a] - piece->low[a] + 1);
    given += points;
  }
  for (size_t a = 0; a < 3; a++) {
    all *= (double)(size[a] = (size_t)(l->period[a] ? l->period[a] : high[a] - low[a]) + 1);
    for (size_t m = 0; m < group->count; m++)
      l->placements[m].shift[a] -= low[a];
  }
  return given >= (1 - MOST_MISSING) * all;
}

/* Whether each point that a piece owns is where the grid has it, which another may have set. */
static bool holds(const mfa_block *grid, const ptrdiff_t period[3], const mfa_piece *piece,
                  const mfa_placement *p) {
  for (size_t k = 0, count = mfa_count_of(piece->block, MFA_ON_POINTS); k < count; k++) {
    ptrdiff_t at[3], to[3];
    size_t index[3];
    double place[3];
    if (mfa_flags_of(piece->block, MFA_ON_POINTS, k) & MFA_GHOST)
      continue;
    indices_of(piece, k, at);
    apply(p, at, to);
    for (size_t a = 0; a < 3; a++)
      index[a] = (size_t)(period[a] ? to[a] % period[a] : to[a]);
    mfa_point_at(grid, mfa_join_index(index, grid->data.count), place);
    if (!isnan(place[0]) && !is_at(piece, at, place))
      return false;
  }
  return true;
}

mfa_status mfa_join_curvilinear(const mfa_group *group, mfa_pool *pool, mfa_block **joined,
                                mfa_error *error) {
  layout l = {.group = group, .pool = pool};
  const mfa_assembly from = mfa_assembly_of(group->all, group->members, group->count, pool);
  if (!from.blocks || !MFA_TAKE_ZEROED(pool, l.placements, group->members[group->count - 1] + 1))
    return MFA_NO_MEMORY(error);
  bool fits = true;
  for (size_t m = 0; m < group->count; m++)
    fits &= mfa_is_grid(from.blocks[m]);
  size_t size[3];
  fits = fits && place_pieces(&l) && measure(&l, size);
  free(l.matches.at);
  if (!fits || pool->failed)
    return mfa_pool_status(pool, error);
  mfa_block *grid = *joined = mfa_block_create();
  if (!grid)
    return MFA_NO_MEMORY(error);
  memcpy(grid->data.count, size, sizeof size);
  mfa_assemble_grid(&from, l.placements, l.period, true, grid);
  MFA_TRY(mfa_pool_status(&grid->pool, error));
  for (size_t m = 0; fits && m < group->count; m++)
    fits = holds(grid, l.period, &group->all[group->members[m]], &l.placements[m]);
  if (!fits) {
    mfa_block_free(grid);
    *joined = NULL;
  }
  return MFA_OK;
}
