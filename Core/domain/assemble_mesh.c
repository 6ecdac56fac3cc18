/* Finds which points and cells of several blocks make up one mesh. */
#include "base/sets.h"
#include "domain/assemble.h"

/* Marks the number of a place at which some piece has two points. */
#define DOUBLED (UINT32_C(1) << 31)

/* Points and cells are numbered through all the blocks, one after the other. */
typedef struct merging {
  const mfa_assembly *from;
  mfa_pool pool;
  size_t *first[2];    /* the first point and the first cell of each block, and their counts */
  uint32_t *new_id[2]; /* of each point and each cell; MFA_NONE if it is left out */
  uint32_t *parent;    /* points that are one */
  uint32_t *place;     /* of each point: one number for all that are in its place */
  MFA_ARRAY(int64_t) triangles, triangle_cells; /* by the numbers through all the blocks */
  size_t cell_count;
} merging;

/* A point, or an edge from a point that is doubled. Sorting brings equal keys together. */
typedef struct entry {
  double key[4];
  uint32_t block, point;
} entry;
typedef MFA_ARRAY(entry) entries;

static int compare_keys(const entry *a, const entry *b) {
  return mfa_compare_runs(a->key, b->key, 4);
}

static int compare_entries(const void *first, const void *second) {
  const entry *a = first, *b = second;
  const int order = compare_keys(a, b);
  return order ? order : (a->point > b->point) - (a->point < b->point);
}

/* The corners of an element's triangles. A curvilinear grid's cell is cut along its shorter
 * diagonal. */
static const uint8_t *triangles_of(const mfa_block *block, const mfa_element *e) {
  static const uint8_t halves[2][6] = {{0, 1, 2, 1, 3, 2}, {0, 1, 3, 0, 3, 2}};
  double corner[4][3];
  if (e->corners == 3 || mfa_is_straight(block))
    return halves[0];
  for (size_t m = 0; m < 4; m++)
    mfa_point_at(block, e->point[m], corner[m]);
  return halves[mfa_distance3(corner[0], corner[3]) <= mfa_distance3(corner[1], corner[2])];
}

static void keep_cells(merging *m, size_t k) {
  const mfa_block *block = m->from->blocks[k];
  const uint8_t *hidden = m->from->joins ? mfa_find_hidden(block, MFA_ON_CELLS, 0, &m->pool) : NULL;
  uint32_t *points = m->new_id[MFA_ON_POINTS] + m->first[MFA_ON_POINTS][k];
  for (size_t n = 0, count = m->from->joins ? 0 : mfa_count_of(block, MFA_ON_POINTS); n < count;
       n++)
    points[n] = mfa_flags_of(block, MFA_ON_POINTS, n) & MFA_GHOST ? MFA_NONE : 0;
  for (mfa_element e = mfa_elements_of(block); mfa_next_element(block, &e);) {
    uint32_t *cell = &m->new_id[MFA_ON_CELLS][m->first[MFA_ON_CELLS][k] + e.cell];
    if (mfa_flags_of(block, MFA_ON_CELLS, e.cell) & MFA_GHOST || (hidden && hidden[e.cell]))
      continue;
    *cell = *cell == MFA_NONE ? (uint32_t)m->cell_count++ : *cell;
    const uint8_t *corners = triangles_of(block, &e);
    for (size_t n = 0; n < (e.corners == 3 ? 3 : 6); n++) {
      const size_t point = e.point[corners[n]];
      points[point] = 0;
      m->pool.failed |= !MFA_PUSH(m->triangles, (int64_t)(m->first[MFA_ON_POINTS][k] + point)) ||
                        (n % 3 == 0 && !MFA_PUSH(m->triangle_cells, *cell));
    }
  }
}

/* The global ids of a piece's points; null unless all the pieces have them. */
static const mfa_array *global_ids(const mfa_assembly *from, size_t piece) {
  const mfa_array *found = NULL;
  for (size_t k = 0; k < from->count; k++) {
    const mfa_block *block = from->blocks[k];
    const mfa_array *own = NULL;
    for (const mfa_array *a = block->arrays.at; a && a < block->arrays.at + block->arrays.count;
         a++)
      if (a->roles & MFA_ROLE_GLOBAL_IDS && a->on == MFA_ON_POINTS && !a->text_width &&
          a->count == mfa_count_of(block, MFA_ON_POINTS))
        own = a;
    if (!own || from->joins)
      return NULL;
    found = k == piece ? own : found;
  }
  return found;
}

/* Merges the points in each place, unless some piece has two there. */
static void merge_by_place(merging *m, entries *all) {
  const size_t *first = m->first[MFA_ON_POINTS];
  for (size_t k = 0; k < m->from->count; k++) {
    const mfa_array *ids = global_ids(m->from, k);
    for (size_t n = first[k]; n < first[k + 1]; n++) {
      entry own = {{0, 0, 0, ids ? mfa_value(ids, n - first[k], 0) : 0}, (uint32_t)k, (uint32_t)n};
      mfa_point_at(m->from->blocks[k], n - first[k], own.key);
      if (m->new_id[MFA_ON_POINTS][n] != MFA_NONE && mfa_all_finite(own.key, 4))
        m->pool.failed |= !MFA_PUSH(*all, own);
      m->place[n] = (uint32_t)n;
    }
  }
  if (all->count > 0)
    qsort(all->at, all->count, sizeof *all->at, compare_entries);
  for (size_t start = 0, end; start < all->count; start = end) {
    bool doubled = false;
    for (end = start + 1; end < all->count && compare_keys(&all->at[start], &all->at[end]) == 0;
         end++)
      doubled |= !m->from->joins && all->at[end].block == all->at[end - 1].block;
    for (size_t k = start; k < end; k++) {
      m->place[all->at[k].point] = all->at[start].point | (doubled ? DOUBLED : 0);
      if (!doubled)
        mfa_sets_join(m->parent, all->at[start].point, all->at[k].point);
    }
  }
}

/* A doubled point is merged with that of another piece which has the same edge, since that edge is
 * on one side of the wall. An edge of the wall itself is had twice by one piece, and merges none.
 */
static void merge_by_edges(merging *m, entries *edges) {
  for (size_t k = 0, block = 0; k < m->triangles.count; k++) {
    const size_t point = (size_t)m->triangles.at[k];
    while (point >= m->first[MFA_ON_POINTS][block + 1])
      block++;
    for (size_t step = 1; m->place[point] & DOUBLED && step < 3; step++) {
      const size_t other = (size_t)m->triangles.at[k / 3 * 3 + (k + step) % 3];
      m->pool.failed |= !MFA_PUSH(
          *edges, (entry){{m->place[point], m->place[other]}, (uint32_t)block, (uint32_t)point});
    }
  }
  if (edges->count > 0)
    qsort(edges->at, edges->count, sizeof *edges->at, compare_entries);
  for (size_t k = 1; k < edges->count; k++)
    if (compare_keys(&edges->at[k - 1], &edges->at[k]) == 0 &&
        edges->at[k - 1].block != edges->at[k].block)
      mfa_sets_join(m->parent, edges->at[k - 1].point, edges->at[k].point);
}

static void walk(const void *data, size_t block, mfa_association on, mfa_filling *filling) {
  const merging *m = data;
  for (size_t k = m->first[on][block]; k < m->first[on][block + 1]; k++)
    if (m->new_id[on][k] != MFA_NONE)
      mfa_fill(filling, k - m->first[on][block], m->new_id[on][k], 1);
}

static bool start(merging *m) {
  const size_t count = m->from->count;
  for (mfa_association on = MFA_ON_POINTS; on <= MFA_ON_CELLS; on++) {
    if (!MFA_TAKE_ZEROED(&m->pool, m->first[on], count + 1))
      return false;
    for (size_t k = 0; k < count; k++)
      m->first[on][k + 1] = m->first[on][k] + mfa_count_of(m->from->blocks[k], on);
    if (m->first[on][count] >= DOUBLED || !MFA_TAKE(&m->pool, m->new_id[on], m->first[on][count]))
      return false;
    memset(m->new_id[on], 0xff, m->first[on][count] * sizeof(uint32_t));
  }
  const size_t points = m->first[MFA_ON_POINTS][count];
  return (m->parent = mfa_pool_keep(&m->pool, mfa_sets_create(points))) &&
         MFA_TAKE(&m->pool, m->place, points);
}

static bool merge(merging *m, mfa_block *mesh) {
  for (size_t k = 0; k < m->from->count; k++)
    keep_cells(m, k);
  entries sorted = {0};
  merge_by_place(m, &sorted);
  sorted.count = 0;
  if (!m->pool.failed)
    merge_by_edges(m, &sorted);
  free(sorted.at);
  mfa_dataset *data = &mesh->data;
  uint32_t *ids = m->new_id[MFA_ON_POINTS];
  for (uint32_t k = 0; k < m->first[MFA_ON_POINTS][m->from->count]; k++) {
    const uint32_t root = mfa_sets_find(m->parent, k);
    if (ids[k] != MFA_NONE)
      ids[k] = root == k ? (uint32_t)data->points.count++ : ids[root];
  }
  for (size_t k = 0; k < m->triangles.count; k++)
    m->triangles.at[k] = ids[m->triangles.at[k]];
  data->triangle_count = m->triangle_cells.count;
  data->cell_count = m->cell_count;
  data->triangles =
      mfa_pool_copy(&mesh->pool, m->triangles.at, m->triangles.count, sizeof(int64_t));
  data->triangle_cells =
      mfa_pool_copy(&mesh->pool, m->triangle_cells.at, data->triangle_count, sizeof(int64_t));
  return !m->pool.failed && !mesh->pool.failed;
}

void mfa_assemble_mesh(const mfa_assembly *from, mfa_block *mesh) {
  merging m = {.from = from};
  if (start(&m) && merge(&m, mesh))
    mfa_fill_block(from, true, walk, &m, mesh);
  else
    mesh->pool.failed = true;
  free(m.triangles.at);
  free(m.triangle_cells.at);
  mfa_pool_free(&m.pool);
}
