/* Marching cubes on the blocks of a subforest. */
#include "isosurface/signs.h"
#include "isosurface/surface.h"

enum {
  NODES = MFA_MOST_CELLS + 1,
  CHAIN = 4, /* a chord crosses at most the four inner edges of a face that is cut in four */
  MOST_IN_CELL = MFA_MOST_TRIANGLES + 6 * CHAIN
};

typedef struct mesher {
  mfa_sampler sampler;
  mfa_isosurface *surface;
  const mfa_subforest *subforest;
  mfa_mesh *mesh;
  int cells;
  double target;
  mfa_vertex_table shared; /* the vertices on the faces of blocks */
  uint32_t unknown;        /* sides of the brick */
  unsigned pulses;
  int edge_offset[12]; /* in `ids`, from a cell's first node */

  /* Of the block. */
  uint32_t finer, origin[3], tick; /* the last is a cell's length */
  mfa_node_signs signs, fine;
  uint32_t
      ids[3 * NODES * NODES * NODES]; /* of the vertex on the edge along each axis from a node */
} mesher;

static int id_at(int axis, int i, int j, int k) {
  return ((axis * NODES + k) * NODES + j) * NODES + i;
}

static uint32_t add_vertex(mesher *m, mfa_mesh_vertex v) {
  m->mesh->vertices.at[m->mesh->vertices.count] = v;
  return (uint32_t)m->mesh->vertices.count++;
}

static void set_flags(const mesher *m, int axis, mfa_mesh_vertex *v) {
  const uint32_t size = mfa_brick_ticks(&m->surface->forest);
  int step[2];
  for (int k = 0; k < 2; k++) {
    const int a = (axis + 1 + k) % 3;
    const uint32_t within = v->at[a] - m->origin[a] / size * size;
    step[k] = within == 0 ? -1 : within == size;
  }
  if (m->unknown & mfa_sides_around(axis, step[0], step[1]))
    v->at[MFA_BORDER] |= MFA_FLAG;
  if (step[0] > 0 && m->unknown & mfa_sides_around(axis, step[0], 0) &&
      m->unknown & mfa_sides_around(axis, 0, step[1]))
    v->at[MFA_WEDGE] |= MFA_FLAG;
}

static uint32_t shared_vertex(mesher *m, int axis, mfa_mesh_vertex v) {
  if (m->unknown)
    set_flags(m, axis, &v);
  mfa_vertex_entry *entry = mfa_vertex_find(&m->shared, v);
  if (mfa_entry_is_free(entry)) {
    *entry = (mfa_vertex_entry){v, add_vertex(m, v)};
    m->shared.count++;
  }
  return entry->id;
}

/* On the edge from a node of the finer lattice. */
static uint32_t fine_vertex(mesher *m, int axis, const int node[3]) {
  mfa_mesh_vertex v;
  for (int a = 0; a < 3; a++)
    v.at[a] = m->origin[a] + (uint32_t)(2 * node[a] + (a == axis)) * (m->tick / 4);
  return shared_vertex(m, axis, v);
}

/* Moves to the start of that half of a cell's edge which the surface crosses. */
static void find_half(const mesher *m, int axis, int node[3]) {
  const bool first = mfa_is_above(&m->fine, node);
  node[axis]++;
  node[axis] -= mfa_is_above(&m->fine, node) != first;
}

static int step_at(const mesher *m, int node) { return node == 0 ? -1 : node == m->cells; }

static uint32_t face_vertex(mesher *m, int axis, const int node[3], mfa_mesh_vertex v) {
  if (m->finer && m->finer & mfa_sides_around(axis, step_at(m, node[(axis + 1) % 3]),
                                              step_at(m, node[(axis + 2) % 3]))) {
    int fine[3] = {2 * node[0], 2 * node[1], 2 * node[2]};
    find_half(m, axis, fine);
    return fine_vertex(m, axis, fine);
  }
  return shared_vertex(m, axis, v);
}

static void add_vertices(mesher *m, int axis) {
  const int n = m->cells;
  const uint32_t ends = axis == 0 ? 0 : 1U | 1U << n, tick = m->tick;
  uint32_t start[3] = {m->origin[0], m->origin[1], m->origin[2]};
  start[axis] += tick / 2;
  for (int k = 0; k <= n; k++)
    for (int j = 0; j <= n; j++) {
      uint32_t crossed = mfa_crossed_edges(&m->signs, axis, j, k);
      if (!crossed)
        continue;
      const bool outer = (axis != 1 && (j == 0 || j == n)) || (axis != 2 && (k == 0 || k == n));
      for (; crossed; crossed &= crossed - 1) {
        const int i = __builtin_ctz(crossed);
        const mfa_mesh_vertex v = {{start[0] + (uint32_t)i * tick, start[1] + (uint32_t)j * tick,
                                    start[2] + (uint32_t)k * tick}};
        m->ids[id_at(axis, i, j, k)] =
            outer || ends >> i & 1 ? face_vertex(m, axis, (int[]){i, j, k}, v) : add_vertex(m, v);
      }
    }
}

/* The vertices that the finer neighbour has within a cell's face, on the way from one of its edges.
 * Each of the face's quarters has one chord at most, so the way on is the other edge that is
 * crossed. */
static int find_chain(mesher *m, const int cell[3], int face, int edge, uint32_t chain[CHAIN]) {
  int axis = edge / 4, node[3], count = 0;
  for (int a = 0; a < 3; a++)
    node[a] = 2 * (cell[a] + mfa_edge_start(edge, a));
  find_half(m, axis, node);
  int across = 3 - axis - face / 2, way = mfa_edge_start(edge, across) ? -1 : 1;
  while (count < CHAIN) {
    const bool above = mfa_is_above(&m->fine, node);
    node[across] += way;
    const bool turns_back = mfa_is_above(&m->fine, node) != above;
    node[axis]++;
    const bool turns_on = !turns_back && mfa_is_above(&m->fine, node) == above;
    node[axis] -= !turns_on;
    if (turns_back || turns_on) {
      const int before = axis;
      node[across] -= way > 0;
      axis = across, across = before, way = turns_on ? 1 : -1;
    }
    if (node[across] != 2 * cell[across] + 1)
      break;
    chain[count++] = fine_vertex(m, axis, node);
  }
  return count;
}

/* `face[k]` is the finer face in which the side from vertex k lies, or -1. Such a side takes up the
 * neighbour's vertices, with a fan of triangles. */
static void add_fans(mesher *m, const int cell[3], mfa_triangle t, const uint8_t edges[3],
                     const int face[3]) {
  const int k = face[0] >= 0 ? 0 : face[1] >= 0 ? 1 : 2, next = (k + 1) % 3, apex = (k + 2) % 3;
  if (face[k] < 0) {
    m->mesh->triangles.at[m->mesh->triangles.count++] = t;
    return;
  }
  uint32_t chain[CHAIN + 2] = {t.vertex[k]};
  const int last = find_chain(m, cell, face[k], edges[k], chain + 1);
  chain[last + 1] = t.vertex[next];
  for (int c = 0; c <= last; c++) {
    int left[3];
    left[k] = -1, left[next] = c == last ? face[next] : -1, left[apex] = c == 0 ? face[apex] : -1;
    t.vertex[k] = chain[c], t.vertex[next] = chain[c + 1];
    add_fans(m, cell, t, edges, left);
  }
}

static unsigned finer_faces(const mesher *m, const int cell[3]) {
  unsigned faces = 0;
  for (int a = 0; a < 3; a++)
    faces |= (cell[a] == 0 ? m->finer >> (MFA_ITSELF - mfa_side_stride(a)) & 1 : 0) << 2 * a |
             (cell[a] == m->cells - 1 ? m->finer >> (MFA_ITSELF + mfa_side_stride(a)) & 1 : 0)
                 << (2 * a + 1);
  return faces;
}

static void add_cell(mesher *m, const int cell[3], const mfa_case *c) {
  const uint32_t *ids = m->ids + id_at(0, cell[0], cell[1], cell[2]);
  const unsigned faces = m->finer ? finer_faces(m, cell) : 0;
  for (int k = 0; k < c->count; k++) {
    const uint8_t *edges = c->edges[k];
    const mfa_triangle t = {{ids[m->edge_offset[edges[0]]], ids[m->edge_offset[edges[1]]],
                             ids[m->edge_offset[edges[2]]]}};
    if (!faces) {
      m->mesh->triangles.at[m->mesh->triangles.count++] = t;
      continue;
    }
    int face[3];
    for (int s = 0; s < 3; s++) {
      face[s] = mfa_common_face(edges[s], edges[(s + 1) % 3]);
      face[s] = face[s] >= 0 && faces >> face[s] & 1 ? face[s] : -1;
    }
    add_fans(m, cell, t, edges, face);
  }
}

static bool add_cells(mesher *m) {
  const int n = m->cells;
  for (int k = 0; k < n; k++) {
    if (!MFA_RESERVE(m->mesh->triangles, (size_t)(n * n * MOST_IN_CELL)))
      return false;
    for (int j = 0; j < n; j++) {
      const uint32_t *near = m->signs.above + k * (n + 1) + j, *far = near + n + 1;
      const uint32_t some = near[0] | near[1] | far[0] | far[1];
      const uint32_t all = near[0] & near[1] & far[0] & far[1];
      for (uint32_t rest = (some | some >> 1) & ~(all & all >> 1) & ((1U << n) - 1); rest;
           rest &= rest - 1) {
        const int i = __builtin_ctz(rest);
        const uint32_t above = (near[0] >> i & 3) | (near[1] >> i & 3) << 2 |
                               (far[0] >> i & 3) << 4 | (far[1] >> i & 3) << 6;
        add_cell(m, (int[]){i, j, k}, &m->surface->cases[above]);
      }
    }
  }
  return true;
}

static bool is_crossed(const mfa_node_signs *signs) {
  uint32_t some = 0, all = UINT32_MAX;
  for (int row = 0; row < signs->count * signs->count; row++)
    some |= signs->above[row], all &= signs->above[row];
  return some && all != (1U << signs->count) - 1;
}

static bool add_block(mesher *m, mfa_octant place) {
  const int n = m->cells;
  mfa_find_signs(&m->sampler, m->target, place, n, &m->signs);
  if (!is_crossed(&m->signs))
    return true;
  m->finer = m->subforest->blocks.at[place.block].finer;
  if (m->finer)
    mfa_find_signs(&m->sampler, m->target, place, 2 * n, &m->fine);
  m->tick = mfa_cell_ticks(place.depth);
  for (int a = 0; a < 3; a++)
    m->origin[a] = place.at[a] * (uint32_t)n * m->tick;
  const size_t on_faces = 6 * (size_t)(2 * n * (n + 1) + (m->finer ? CHAIN * n * n : 0));
  if (!MFA_RESERVE(m->mesh->vertices, (size_t)(3 * n * n * n) + on_faces) ||
      !mfa_vertex_table_reserve(&m->shared, on_faces))
    return false;
  for (int axis = 0; axis < 3; axis++)
    add_vertices(m, axis);
  return add_cells(m);
}

static bool note_undecided(mesher *m, mfa_octant place, size_t first) {
  mfa_mesh *mesh = m->mesh;
  const uint32_t blocks = 1U << place.depth;
  for (int a = 0; mesh->counts.undecided == 0 && a < 3; a++)
    mesh->counts.undecided_at[a] =
        mfa_brick_parameter(m->surface->forest.volume, a, m->sampler.brick.index[a],
                            ((place.at[a] & (blocks - 1)) + 0.5) / blocks);
  mesh->counts.undecided++;
  return first == mesh->triangles.count ||
         MFA_PUSH(mesh->undecided, (mfa_run_of_triangles){first, mesh->triangles.count});
}

static mfa_status add_tree(mesher *m, mfa_octant place) {
  const mfa_octree_node block = m->subforest->blocks.at[place.block];
  const mfa_extract_options *options = &m->surface->forest.options;
  for (uint32_t k = 0; block.children && k < 8; k++)
    MFA_TRY(add_tree(m, mfa_child_place(m->subforest, place, k)));
  if (block.children || block.state == MFA_EMPTY)
    return MFA_OK;
  const size_t first = m->mesh->triangles.count;
  if (!add_block(m, place) || (block.state == MFA_UNDECIDED && !note_undecided(m, place, first)))
    return MFA_OUT_OF_MEMORY;
  if (m->mesh->vertices.count > options->max_points)
    return MFA_TOO_LARGE;
  return mfa_pulse(&options->runtime, MFA_BALANCED, &m->pulses);
}

static mfa_status add_trees(mesher *m) {
  const mfa_forest *forest = &m->surface->forest;
  for (uint32_t root = 0; root < MFA_ROOTS; root++) {
    if (m->subforest->blocks.at[root].state == MFA_EMPTY)
      continue;
    size_t index[3];
    mfa_place_brick(m->subforest, mfa_root_place(root), index);
    mfa_sampler_load(forest, index, &m->sampler);
    m->unknown = mfa_unknown_sides(forest->volume, index);
    MFA_TRY(add_tree(m, mfa_root_place(root)));
  }
  return MFA_OK;
}

mfa_status mfa_mesh_subforest(mfa_isosurface *surface, size_t subforest) {
  const mfa_forest *forest = &surface->forest;
  mesher m = {.surface = surface,
              .subforest = &forest->subforests.at[subforest],
              .mesh = &surface->meshes[subforest],
              .cells = forest->cells,
              .target = mfa_forest_level(forest, forest->subforests.at[subforest].level).target};
  for (int e = 0; e < 12; e++)
    m.edge_offset[e] =
        id_at(e / 4, mfa_edge_start(e, 0), mfa_edge_start(e, 1), mfa_edge_start(e, 2));
  const mfa_status status = add_trees(&m);
  free(m.shared.entries);
  MFA_TRY(status);
  if (!mfa_mesh_find_seams(forest, m.subforest, m.mesh))
    return MFA_OUT_OF_MEMORY;
  const size_t inner = m.mesh->counts.vertices - m.mesh->counts.seams;
  return atomic_fetch_add(&surface->vertices, inner) + inner > forest->options.max_points
             ? MFA_TOO_LARGE
             : MFA_OK;
}
