/* Turns cells into points and simplices. Most are decided by their corners, as in marching cubes.
 */
#include "contour/tile.h"

#include "base/numeric.h"

#include <string.h>

/* Of the largest coefficient: what cutting a cell can change its coefficients by. */
#define CUT_ROUNDING (16 * DBL_EPSILON)
/* A cube whose partition has more nodes than this is worth remembering. */
enum { COSTLY = 512 };
/* The table has so many slots for each point, since a collision costs more than clearing them. */
enum { SPARSE = 8, FIRST_TABLE = 1024, EDGES = 12 };

/* What takes the dimension becomes constant in it by being inlined. */
#define INLINE static inline __attribute__((always_inline))

/* A cell, or one of its divisions. */
typedef struct box {
  uint32_t cell;
  int division[3];
  const double *c; /* its coefficients, a row of lanes apart */
} box;

/* The test has no branch within it, since a slot is as often taken as free. */
INLINE uint32_t *slot_in(mfa_indices table, const mfa_tile_point *points, uint64_t key) {
  const size_t mask = table.count - 1;
  for (size_t k = key * 0x9E3779B97F4A7C15U >> __builtin_clzll(mask);; k = (k + 1) & mask) {
    const uint32_t id = table.at[k], taken = id != MFA_NONE;
    if (__builtin_expect(((points[id & -taken].key ^ key) & -(uint64_t)taken) == 0, 1))
      return &table.at[k];
  }
}

static bool grow_table(mfa_tile_work *w, size_t needed) {
  size_t size = FIRST_TABLE;
  while (size < needed)
    size *= 2;
  if (!mfa_clear_table(&w->table, size))
    return false;
  for (uint32_t k = 0; k < w->points.count; k++)
    if (w->points.at[k].key != MFA_NO_KEY)
      *slot_in(w->table, w->points.at, w->points.at[k].key) = k;
  return true;
}

static inline bool make_room(mfa_tile_work *w, size_t points, size_t simplices) {
  const size_t needed = SPARSE * (w->points.count + points);
  return MFA_RESERVE(w->points, points) && MFA_RESERVE(w->simplices, simplices) &&
         (needed <= w->table.count || grow_table(w, needed));
}

INLINE uint64_t corner_key(const mfa_tile_work *w, int dimension, const box *b) {
  uint64_t key = 0;
  for (int a = 0; a < dimension; a++)
    key |= (uint64_t)(dimension == 2
                          ? mfa_index_of_cell(b->cell, a)
                          : mfa_index_of_cell(b->cell, a) * w->job->divisions + b->division[a])
           << MFA_KEY_BITS * a;
  return key;
}

/* Queues a point on the edge that starts at a corner of its box. */
INLINE void queue_edge(mfa_tile_work *w, int dimension, const box *b, unsigned corner,
                       uint32_t id) {
  mfa_edge_queue *queue = &w->edges;
  const mfa_crossing_point *place = &w->points.at[id].place;
  mfa_root_lanes *roots = &queue->lanes[(unsigned)queue->count / MFA_CELL_LANES];
  const unsigned lane = (unsigned)queue->count % MFA_CELL_LANES;
  const ptrdiff_t step = mfa_coefficient_step(place->axis) * MFA_CELL_LANES;
  const double *c = b->c + mfa_corner_coefficient((int)corner) * MFA_CELL_LANES;
  for (int k = 0; k < 4; k++)
    roots->c[0][k][lane] = c[k * step];
  for (int m = 1; m < 3 && dimension == 3; m++) {
    const int across = MFA_TURNED[place->axis + m], inward = 1 - 2 * (int)(corner >> across & 1);
    const double *inner = c + inward * mfa_coefficient_step(across) * MFA_CELL_LANES;
    for (int k = 0; k < 4; k++)
      roots->c[m][k][lane] = 3 * inward * (inner[k * step] - c[k * step]);
  }
  roots->low[lane] = place->low, roots->high[lane] = place->high;
  roots->rising[lane] = 2 * place->rising - 1;
  queue->point[queue->count] = id;
  queue->division[queue->count++] = b->division[place->axis];
}

/* Completes a point whose place in its box is set, and gives it its cell's coordinates. `corner` is
 * where its edge starts, or negative if it is on none. */
INLINE void complete_point(mfa_tile_work *w, int dimension, const box *b, uint32_t id, int corner) {
  mfa_tile_point *point = &w->points.at[id];
  point->cell = b->cell, point->is_solved = corner >= 0;
  if (corner >= 0)
    queue_edge(w, dimension, b, (unsigned)corner, id);
  const int n = w->job->divisions;
  if (dimension == 3 && n > 1) {
    mfa_crossing_point *place = &point->place;
    for (int a = 0; a < 3; a++)
      place->at[a] = (b->division[a] + place->at[a]) / n;
    place->low = (b->division[place->axis] + place->low) / n;
    place->high = (b->division[place->axis] + place->high) / n;
  }
  if (w->edges.count == MFA_WAITING_EDGES)
    mfa_solve_edges(w);
}

/* The corner at which each edge starts; see isosurface/cases.h. */
static const uint8_t START[EDGES] = {0, 2, 4, 6, 0, 4, 1, 5, 0, 1, 2, 3};

/* The points that some boxes have added on their edges, which have only their keys so far. Making
 * them in one loop afterwards spares a branch on whether each is new. */
typedef struct new_points {
  int count;
  struct {
    uint32_t id;
    uint16_t box, edge;
  } at[MFA_CELL_LANES * EDGES + 1];
} new_points;

#define EDGE_KEY(axis, i, j, k)                                                                    \
  ((uint64_t)1 << (MFA_KEY_AXES + (axis)) | (uint64_t)(k) << 2 * MFA_KEY_BITS |                    \
   (j) << MFA_KEY_BITS | (i))
static const uint64_t EDGE_KEYS[EDGES] = {
    EDGE_KEY(0, 0, 0, 0), EDGE_KEY(0, 0, 1, 0), EDGE_KEY(0, 0, 0, 1), EDGE_KEY(0, 0, 1, 1),
    EDGE_KEY(1, 0, 0, 0), EDGE_KEY(1, 0, 0, 1), EDGE_KEY(1, 1, 0, 0), EDGE_KEY(1, 1, 0, 1),
    EDGE_KEY(2, 0, 0, 0), EDGE_KEY(2, 1, 0, 0), EDGE_KEY(2, 0, 1, 0), EDGE_KEY(2, 1, 1, 0)};

/* The arrays have room. */
INLINE void add_by_corners(mfa_tile_work *w, int dimension, const box *boxes, int index,
                           mfa_cell_proof proof, new_points *added) {
  const mfa_case_tables *cases = &w->job->cases;
  const mfa_case found = dimension == 3 ? cases->cube[proof.above] : cases->square[proof.above];
  const uint64_t corner = corner_key(w, dimension, &boxes[index]);
  const mfa_indices table = w->table;
  mfa_tile_point *points = w->points.at;
  uint32_t ids[EDGES], next = (uint32_t)w->points.count;
  int count = added->count;
  for (unsigned rest = found.crossed; rest; rest &= rest - 1) {
    const int edge = __builtin_ctz(rest);
    uint32_t *slot = slot_in(table, points, corner + EDGE_KEYS[edge]);
    const bool is_new = *slot == MFA_NONE;
    ids[edge] = *slot = *slot < next ? *slot : next;
    points[next].key = corner + EDGE_KEYS[edge];
    added->at[count].id = next, added->at[count].box = (uint16_t)index,
    added->at[count].edge = (uint16_t)edge;
    next += is_new, count += is_new;
  }
  w->points.count = next, added->count = count;
  mfa_simplex *simplex = w->simplices.at + w->simplices.count;
  w->simplices.count += found.count;
  for (int k = 0; k < (dimension == 2 ? 1 : found.count); k++, simplex++) {
    for (int v = 0; v < dimension; v++)
      simplex->vertex[v] = ids[found.edges[k][v]];
    simplex->cell = boxes[index].cell, simplex->undecided = false;
    if (dimension == 2)
      simplex->low = 0, simplex->high = 1, simplex->axis = proof.axis;
  }
}

INLINE void complete_new_points(mfa_tile_work *w, int dimension, const box *boxes,
                                const mfa_cell_proof *proofs, const new_points *added) {
  static const double PLACES[8][3] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0},
                                      {0, 0, 1}, {1, 0, 1}, {0, 1, 1}, {1, 1, 1}};
  for (int k = 0; k < added->count; k++) {
    const int start = START[added->at[k].edge], index = added->at[k].box;
    const double *at = PLACES[start];
    w->points.at[added->at[k].id].place =
        (mfa_crossing_point){.at = {at[0], at[1], at[2]},
                             .high = 1,
                             .axis = (uint8_t)(added->at[k].edge / 4),
                             .rising = !(proofs[index].above >> start & 1)};
    complete_point(w, dimension, &boxes[index], added->at[k].id, start);
  }
}

static uint64_t key_of(const mfa_tile_work *w, const box *b, const mfa_crossing_point *point) {
  uint64_t key = corner_key(w, w->dimension, b) | (uint64_t)point->ordinal << MFA_KEY_ORDINAL;
  for (int a = 0; a < w->dimension; a++) {
    const int step = mfa_side_step(point->side, a);
    key += step < 0 ? 0 : (uint64_t)1 << (step ? MFA_KEY_BITS * a : MFA_KEY_AXES + a);
  }
  return point->side == MFA_ITSELF ? MFA_NO_KEY : key;
}

/* Negative unless the point is on an edge of its box. */
static int start_of_edge(int dimension, const mfa_crossing_point *point) {
  int corner = 0;
  for (int a = 0; a < dimension; a++) {
    const int step = mfa_side_step(point->side, a);
    if (step == 0 && a != point->axis)
      return -1;
    corner |= (step > 0) << a;
  }
  return corner;
}

static bool add_mesh(mfa_tile_work *w, const box *b, const mfa_cell_mesh *mesh) {
  if (!make_room(w, mesh->points.count + 1, mesh->simplices.count) ||
      !mfa_clear_table(&w->scratch, mesh->points.count))
    return false;
  uint32_t *ids = w->scratch.at;
  for (size_t k = 0; k < mesh->points.count; k++) {
    const uint64_t key = key_of(w, b, &mesh->points.at[k]);
    uint32_t *slot = key == MFA_NO_KEY ? &ids[k] : slot_in(w->table, w->points.at, key);
    if (*slot == MFA_NONE) {
      mfa_tile_point *point = &w->points.at[ *slot = (uint32_t)w->points.count++];
      point->place = mesh->points.at[k], point->key = key;
      complete_point(w, w->dimension, b, *slot, start_of_edge(w->dimension, &point->place));
    }
    ids[k] = *slot;
  }
  for (size_t k = 0; k < mesh->simplices.count; k++) {
    mfa_simplex *simplex = &w->simplices.at[w->simplices.count++];
    *simplex = mesh->simplices.at[k];
    for (int v = 0; v < w->dimension; v++)
      simplex->vertex[v] = ids[simplex->vertex[v]];
    simplex->cell = b->cell;
    simplex->undecided = mesh->undecided;
  }
  w->undecided_cells += mesh->undecided;
  return true;
}

static mfa_solved_cell **place_in_memory(mfa_tile_work *w, const mfa_cubic_cell *cell) {
  uint64_t hash = 0;
  for (int corner = 0; corner < 1 << cell->dimension; corner++) {
    uint64_t bits;
    memcpy(&bits, &cell->c[mfa_corner_coefficient(corner)], sizeof bits);
    hash = (hash ^ hash >> 29 ^ bits ^ bits >> 32) * 0x9E3779B97F4A7C15U;
  }
  return &w->solved[(hash >> 40) % MFA_SOLVED_CELLS];
}

static bool is_same(const mfa_solved_cell *solved, const mfa_cubic_cell *cell) {
  bool same = solved && !cell->known;
  for (int k = 0; same && k < mfa_coefficient_count(cell->dimension); k++)
    same = solved->c[k] == cell->c[k];
  return same;
}

static bool add_by_solving(mfa_tile_work *w, const box *b, const mfa_cubic_cell *cell) {
  mfa_solved_cell **solved = place_in_memory(w, cell);
  if (is_same(*solved, cell))
    return add_mesh(w, b, &(*solved)->mesh);
  w->solver.nodes_marched = 0;
  if (!(w->dimension == 3 ? mfa_solve_cube : mfa_solve_square)(&w->solver, cell, &w->mesh) ||
      !add_mesh(w, b, &w->mesh))
    return false;
  if (cell->known || w->solver.nodes_marched < COSTLY)
    return true;
  if (!*solved && !MFA_NEW_ZEROED(*solved, 1))
    return false;
  const mfa_cell_mesh forgotten = (*solved)->mesh;
  memcpy((*solved)->c, cell->c, sizeof cell->c);
  (*solved)->mesh = w->mesh;
  w->mesh = forgotten;
  return true;
}

/* A grid is known where its nearest node is. The number of divisions is odd then, so the edge of a
 * mask lies in the middle of a box. */
static void find_parts(const mfa_tile_work *w, const box *b, uint8_t halves[8],
                       mfa_cubic_cell *cell) {
  const mfa_contouring *job = w->job;
  cell->known = NULL;
  if (job->outline) {
    cell->known = job->outline;
    cell->parts[2] = 1, cell->step[2] = 0;
    for (int a = 0; a < 2; a++) {
      const size_t *count = job->spline->outline->mask_count;
      cell->parts[a] = (int)(count[a] / mfa_cell_count(job->spline, a));
      cell->step[a] = a ? (ptrdiff_t)count[0] : 1;
      cell->known += ((ptrdiff_t)w->cells.first[a] + mfa_index_of_cell(b->cell, a)) *
                     cell->parts[a] * cell->step[a];
    }
  } else if (w->block.has_gaps) {
    cell->known = halves;
    for (int a = 0; a < 3; a++)
      cell->parts[a] = 1 + (a < w->dimension), cell->step[a] = 1 << a;
    for (int k = 0; k < 1 << w->dimension; k++) {
      int node[3];
      for (int a = 0; a < 3; a++)
        node[a] =
            mfa_index_of_cell(b->cell, a) + (2 * b->division[a] + (k >> a & 1) >= job->divisions);
      halves[k] = mfa_block_knows(&w->block, node[0], node[1], node[2]);
    }
  }
}

static bool make_room_for_corners(mfa_tile_work *w) {
  return make_room(w, MFA_CELL_LANES * EDGES + 1, MFA_CELL_LANES * MFA_MOST_TRIANGLES);
}

/* Sets `is_plain` and does nothing, if the box is wholly known and its corners tell all. */
static bool add_unless_plain(mfa_tile_work *w, const box *b, uint32_t unproved, bool *is_plain) {
  mfa_cubic_cell cell;
  uint8_t halves[8];
  find_parts(w, b, halves, &cell);
  const bool is_known = mfa_settle_parts(&cell);
  *is_plain = is_known && !unproved && !cell.known;
  if (!is_known || *is_plain)
    return true;
  cell.dimension = w->dimension;
  cell.unproved = unproved;
  for (int m = 0; m < mfa_coefficient_count(w->dimension); m++)
    cell.c[m] = b->c[m * MFA_CELL_LANES];
  return add_by_solving(w, b, &cell) && make_room_for_corners(w);
}

INLINE bool add_boxes(mfa_tile_work *w, int dimension, box *boxes, int count,
                      const mfa_cell_lanes *lanes) {
  mfa_cell_proof proofs[MFA_CELL_LANES];
  w->job->kernels.cell[dimension].prove(lanes, proofs);
  const unsigned all_above = dimension == 3 ? 255 : 15;
  unsigned crossed = 0;
  for (int k = 0; k < count; k++)
    crossed |= (unsigned)((proofs[k].unproved != 0) | (proofs[k].above - 1U < all_above - 1)) << k;
  if (!make_room_for_corners(w))
    return false;
  const bool masked = w->job->outline || w->block.has_gaps;
  new_points added;
  added.count = 0;
  for (; crossed; crossed &= crossed - 1) {
    const int k = __builtin_ctz(crossed);
    bool is_plain = !masked && !proofs[k].unproved;
    boxes[k].c = (const double *)lanes->c + k;
    if (!is_plain && !add_unless_plain(w, &boxes[k], proofs[k].unproved, &is_plain))
      return false;
    if (is_plain)
      add_by_corners(w, dimension, boxes, k, proofs[k], &added);
  }
  complete_new_points(w, dimension, boxes, proofs, &added);
  return true;
}

static bool add_cubes(mfa_tile_work *w, box *boxes, int count, const mfa_cell_lanes *lanes) {
  return add_boxes(w, 3, boxes, count, lanes);
}

/* One cell of a volume that is meshed in divisions. */
typedef struct dividing {
  mfa_tile_work *w;
  uint32_t cell;
  double c[MFA_MOST_COEFFICIENTS], rounding;
} dividing;

/* Halves a box of divisions, and goes on in the parts that the level may cross. */
static bool divide(const dividing *d, const int first[3], const int size[3]) {
  mfa_tile_work *w = d->w;
  const int n = w->job->divisions;
  box boxes[MFA_CELL_LANES];
  int sizes[MFA_CELL_LANES][3], count = 0;
  mfa_box_lanes bounds = {0};
  for (int k = 0; k < MFA_CELL_LANES; k++) {
    boxes[count].cell = d->cell;
    for (int a = 0; a < 3; a++) {
      const int half = (size[a] + 1) / 2, start = first[a] + (k >> a & 1) * half;
      boxes[count].division[a] = start;
      sizes[count][a] = k >> a & 1 ? size[a] - half : half;
      bounds.low[a][count] = (double)start / n;
      bounds.high[a][count] = (double)(start + sizes[count][a]) / n;
    }
    count += sizes[count][0] > 0 && sizes[count][1] > 0 && sizes[count][2] > 0;
  }
  mfa_cell_lanes lanes;
  const mfa_cell_kernels *kernels = &w->job->kernels.cell[3];
  kernels->cut(d->c, &bounds, &lanes);
  if (size[0] <= 2 && size[1] <= 2 && size[2] <= 2)
    return add_cubes(w, boxes, count, &lanes);
  mfa_cell_row low, high;
  kernels->range(&lanes, low, high);
  for (int k = 0; k < count && w->points.count <= w->room; k++)
    if (low[k] <= d->rounding && high[k] >= -d->rounding && !divide(d, boxes[k].division, sizes[k]))
      return false;
  return true;
}

bool mfa_mesh_cells(mfa_tile_work *w, const uint32_t *cells, int count) {
  mfa_cell_lanes lanes;
  mfa_form_cells(w, cells, count, &lanes);
  const int n = w->job->divisions;
  if (n == 1) {
    box boxes[MFA_CELL_LANES];
    for (int k = 0; k < count; k++)
      boxes[k] = (box){.cell = cells[k]};
    return w->dimension == 2 ? add_boxes(w, 2, boxes, count, &lanes)
                             : add_cubes(w, boxes, count, &lanes);
  }
  mfa_cell_row low, high;
  w->job->kernels.cell[3].range(&lanes, low, high);
  for (int k = 0; k < count; k++) {
    dividing d = {.w = w, .cell = cells[k], .rounding = CUT_ROUNDING * mfa_max(high[k], -low[k])};
    for (int m = 0; m < MFA_MOST_COEFFICIENTS; m++)
      d.c[m] = lanes.c[m][k];
    if (low[k] <= d.rounding && high[k] >= -d.rounding && low[k] < high[k] &&
        !divide(&d, (int[]){0, 0, 0}, (int[]){n, n, n}))
      return false;
  }
  return true;
}
