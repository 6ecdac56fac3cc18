#include "morse/cells.h"

#include "base/sets.h"

static bool cut_strips(const mfa_zero *zero, int a, mfa_cells *cells) {
  const mfa_spans *spans = cells->spans[a];
  const mfa_mask *mask = cells->mask;
  const size_t nodes = mask->valid ? mask->count[a] : 1;
  if (!MFA_NEW(cells->strips[a], spans->count + nodes) ||
      !MFA_NEW(cells->first[a], spans->count + 1))
    return false;
  uint32_t count = 0, node = 0;
  for (uint32_t k = 0; k < spans->count; k++) {
    const double start = spans->breaks[k], width = spans->breaks[k + 1] - start;
    const double touching = mfa_min(mfa_max(MFA_SAME_POINT, zero->resolution[a] / width), 0.5);
    cells->first[a][k] = count;
    double low = 0;
    for (; node + 1 < nodes; node++) {
      const double edge = (mask->from[a][node + 1] - start) / width;
      if (edge >= 1 - touching)
        break;
      if (edge > low + touching) {
        cells->strips[a][count++] = (mfa_strip){k, node, low, edge};
        low = edge;
      }
    }
    cells->strips[a][count++] = (mfa_strip){k, node, low, 1};
  }
  cells->first[a][spans->count] = cells->count[a] = count;
  return true;
}

bool mfa_cells_create(const mfa_zero *zero, mfa_cells *cells) {
  *cells = (mfa_cells){.spans = {mfa_zero_axis(zero, 0), mfa_zero_axis(zero, 1)},
                       .mask = &zero->field[0]->mask};
  for (int a = 0; a < 2; a++)
    cells->cut[a] = cells->spans[a]->periodic && !zero->field[0]->geometry.closed[a];
  return cut_strips(zero, 0, cells) && cut_strips(zero, 1, cells);
}

void mfa_cells_free(mfa_cells *cells) {
  for (int a = 0; a < 2; a++) {
    free(cells->strips[a]);
    free(cells->first[a]);
  }
}

/* The coordinate may lie outside the axis. */
static uint32_t strip_at(const mfa_cells *cells, int a, double coordinate, double *within) {
  const mfa_spans *spans = cells->spans[a];
  const size_t span = mfa_spans_index(spans, coordinate);
  *within = coordinate - mfa_spans_turns(spans, coordinate) * (double)spans->count - (double)span;
  uint32_t low = cells->first[a][span], high = cells->first[a][span + 1] - 1;
  while (low < high) {
    const uint32_t middle = (low + high) / 2;
    if (cells->strips[a][middle].high < *within)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

bool mfa_cells_locate(const mfa_cells *cells, const double coordinates[2], mfa_cell_place *place) {
  for (int k = 0; k < 9; k++) {
    for (int a = 0; a < 2; a++) {
      const double nudge = (double[]){0, -MFA_SAME_POINT, MFA_SAME_POINT}[a ? k / 3 : k % 3];
      place->cell[a] = strip_at(cells, a, coordinates[a] + nudge, &place->at[a]);
      const mfa_strip *strip = mfa_strip_of(cells, place, a);
      place->at[a] = mfa_clamp(place->at[a] - nudge, strip->low, strip->high);
    }
    if (mfa_cell_is_known(cells, place->cell))
      return true;
  }
  return false;
}

/* The strip beyond a side of a cell, or MFA_NONE at a wall. */
static inline uint32_t strip_beyond(const mfa_cells *cells, const uint32_t cell[2], int side) {
  const int a = side / 2;
  const uint32_t count = cells->count[a];
  uint32_t next = cell[a] + 2 * (uint32_t)(side % 2) - 1;
  if (next >= count) {
    if (!cells->spans[a]->periodic)
      return MFA_NONE;
    next = side % 2 ? 0 : count - 1;
  }
  return mfa_cell_is_known(cells, (uint32_t[]){a ? cell[0] : next, a ? next : cell[1]}) ? next
                                                                                        : MFA_NONE;
}

bool mfa_cells_cross(const mfa_cells *cells, mfa_cell_place *place, int side) {
  const int a = side / 2;
  const uint32_t next = strip_beyond(cells, place->cell, side);
  if (next == MFA_NONE)
    return false;
  place->cell[a] = next;
  place->at[a] = mfa_side_at(cells, place, side ^ 1);
  return true;
}

static double width_at(const mfa_cells *cells, const mfa_cell_place *place, int a) {
  const double *breaks = cells->spans[a]->breaks + mfa_strip_of(cells, place, a)->span;
  return breaks[1] - breaks[0];
}

/* Moves to the point, or to the side by which the way there leaves the cell. Which side that is
 * cannot be predicted, so nothing here branches on it. */
static inline int move_within(const mfa_cells *cells, mfa_cell_place *place, const double to[2]) {
  const mfa_strip *strips[2] = {mfa_strip_of(cells, place, 0), mfa_strip_of(cells, place, 1)};
  double inside[2], part[2];
  for (int a = 0; a < 2; a++)
    inside[a] = mfa_clamp(to[a], strips[a]->low, strips[a]->high);
  if ((inside[0] == to[0]) & (inside[1] == to[1])) {
    place->at[0] = to[0], place->at[1] = to[1];
    return MFA_NO_SIDE;
  }
  for (int a = 0; a < 2; a++)
    part[a] = (inside[a] - place->at[a]) / (to[a] - place->at[a]);
  const int a = (inside[1] != to[1]) & ((inside[0] == to[0]) | (part[1] < part[0])), b = 1 - a;
  place->at[a] = inside[a];
  place->at[b] =
      mfa_clamp(place->at[b] + part[a] * (to[b] - place->at[b]), strips[b]->low, strips[b]->high);
  return 2 * a + (to[a] > inside[a]);
}

/* From a reflex corner, the way may go round a wall by the other side. Returns that, if so. */
static int side_around(const mfa_cells *cells, const mfa_cell_place *place, int wall,
                       const double goal[2]) {
  const int b = 1 - wall / 2,
            other = 2 * b + (place->at[b] == mfa_side_at(cells, place, 2 * b + 1));
  return place->at[b] != mfa_side_at(cells, place, other) ||
                 (other % 2 ? goal[b] < place->at[b] : goal[b] > place->at[b]) ||
                 strip_beyond(cells, place->cell, other) == MFA_NONE
             ? MFA_NO_SIDE
             : other;
}

mfa_walk mfa_cells_walk(const mfa_cells *cells, mfa_cell_place *place, const double to[2],
                        double slack) {
  double goal[2] = {to[0], to[1]};
  bool went_round = false;
  for (int side; (side = move_within(cells, place, goal)) != MFA_NO_SIDE;) {
    const int ahead = side;
    const bool blocked = strip_beyond(cells, place->cell, ahead) == MFA_NONE;
    if (blocked && (went_round || (side = side_around(cells, place, ahead, goal)) == MFA_NO_SIDE))
      return (mfa_walk){ahead, MFA_NO_SIDE};
    went_round = blocked;
    const int a = side / 2;
    const double rest = goal[a] - place->at[a], width = width_at(cells, place, a);
    (void)mfa_cells_cross(cells, place, side);
    const double stretched = rest * (width / width_at(cells, place, a));
    goal[a] = place->at[a] + stretched;
    if (cells->cut[a] && isfinite(slack) && place->cell[a] == (side % 2 ? 0 : cells->count[a] - 1))
      return (mfa_walk){MFA_NO_SIDE, side};
    if (fabs(stretched) - fabs(rest) > slack)
      break;
  }
  return (mfa_walk){MFA_NO_SIDE, MFA_NO_SIDE};
}

/* Whether known cells lead from one to the other, going along one axis first wherever they can. */
static bool has_way(const mfa_cells *cells, mfa_cell_place from, const mfa_cell_place *to,
                    int first) {
  int sides[2];
  for (int a = 0; a < 2; a++) {
    const double ahead = (double)to->cell[a] - from.cell[a];
    const bool round = cells->spans[a]->periodic && 2 * fabs(ahead) > cells->count[a];
    sides[a] = 2 * a + ((ahead > 0) != round);
  }
  for (bool moved = true; moved;) {
    moved = false;
    for (int a = first; !moved && a < first + 2; a++)
      moved = from.cell[a % 2] != to->cell[a % 2] && mfa_cells_cross(cells, &from, sides[a % 2]);
  }
  return from.cell[0] == to->cell[0] && from.cell[1] == to->cell[1];
}

bool mfa_cells_are_linked(const mfa_cells *cells, const mfa_cell_place *a,
                          const mfa_cell_place *b) {
  bool linked = !cells->mask->valid;
  for (int k = 0; k < 4 && !linked; k++)
    linked = has_way(cells, k / 2 ? *b : *a, k / 2 ? a : b, k % 2);
  return linked;
}

mfa_nearby mfa_nearby_start(const mfa_cells *cells, const mfa_cell_place *place, double reach) {
  mfa_nearby nearby = {.next = {0, 0}};
  for (int a = 0; a < 2; a++) {
    const double middle = mfa_place_coordinate(cells, place, a);
    double within;
    const uint32_t count = cells->count[a], last = strip_at(cells, a, middle + reach, &within);
    const bool all = 2 * reach + 1 >= (double)cells->spans[a]->count;
    nearby.from[a] = all ? 0 : strip_at(cells, a, middle - reach, &within);
    nearby.count[a] = all ? count : last + (last < nearby.from[a] ? count : 0) - nearby.from[a] + 1;
  }
  return nearby;
}

uint32_t *mfa_cells_connect(const mfa_cells *cells) {
  const uint32_t total = cells->count[0] * cells->count[1];
  uint32_t *parts = mfa_sets_create(total);
  for (uint32_t k = 0, j = 0; parts && j < cells->count[1]; j++)
    for (uint32_t i = 0; i < cells->count[0]; i++, k++)
      for (int side = 1; side < 4; side += 2) {
        mfa_cell_place place = {.cell = {i, j}};
        if (mfa_cell_is_known(cells, place.cell) && mfa_cells_cross(cells, &place, side))
          mfa_sets_join(parts, k, (uint32_t)mfa_cell_index(cells, place.cell));
      }
  for (uint32_t k = 0; parts && k < total; k++)
    parts[k] = mfa_sets_find(parts, k);
  return parts;
}
