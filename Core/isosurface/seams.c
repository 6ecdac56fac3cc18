/* Joins the meshes of the subforests where their tiles meet. */
#include "base/sets.h"
#include "isosurface/surface.h"

/* The sides of its tile that a vertex is on. */
static uint32_t sides_of(const mfa_forest *forest, const mfa_subforest *subforest,
                         mfa_mesh_vertex v) {
  uint32_t sides = 1U << MFA_ITSELF;
  for (int a = 0; a < 3; a++) {
    const uint32_t at = v.at[a] & ~MFA_FLAG;
    sides =
        mfa_sides_with(sides, a, (at == subforest->size[a] * mfa_brick_ticks(forest)) - (at == 0));
  }
  return sides & ~(1U << MFA_ITSELF);
}

/* Replaces each member's parent by the number of its set, in the order of their first members. */
static size_t number_sets(uint32_t *parent, size_t count) {
  uint32_t sets = 0;
  for (size_t k = 0; k < count; k++)
    parent[k] = parent[k] == k ? sets++ : parent[parent[k]];
  return sets;
}

static bool find_parts(mfa_mesh *mesh) {
  uint32_t *parent = mesh->part = mfa_sets_create(mesh->vertices.count);
  if (!parent)
    return false;
  for (size_t k = 0; k < mesh->triangles.count; k++) {
    const uint32_t *v = mesh->triangles.at[k].vertex;
    const uint32_t root[3] = {mfa_sets_find(parent, v[0]), mfa_sets_find(parent, v[1]),
                              mfa_sets_find(parent, v[2])};
    const uint32_t least = (uint32_t)mfa_min_size(mfa_min_size(root[0], root[1]), root[2]);
    parent[root[0]] = parent[root[1]] = parent[root[2]] = least;
  }
  mesh->counts.parts = number_sets(parent, mesh->vertices.count);
  return true;
}

bool mfa_mesh_find_seams(const mfa_forest *forest, const mfa_subforest *subforest, mfa_mesh *mesh) {
  mfa_mesh_counts *counts = &mesh->counts;
  counts->vertices = mesh->vertices.count;
  counts->triangles = mesh->triangles.count;
  if (!find_parts(mesh) || !MFA_NEW(mesh->point, counts->vertices))
    return false;
  uint32_t *on_seam = mesh->point; /* which is free until the points are numbered */
  for (size_t k = 0; k < counts->vertices; k++) {
    on_seam[counts->seams] = (uint32_t)k;
    counts->seams += sides_of(forest, subforest, mesh->vertices.at[k]) != 0;
    counts->border_vertices += mesh->vertices.at[k].at[MFA_BORDER] / MFA_FLAG;
  }
  if (!MFA_NEW(mesh->seams, counts->seams) ||
      !mfa_vertex_table_reserve(&mesh->seam_table, counts->seams))
    return false;
  for (uint32_t s = 0; s < counts->seams; s++) {
    const mfa_mesh_vertex v = mesh->vertices.at[on_seam[s]];
    mesh->seams[s] = (mfa_seam){on_seam[s], mesh->part[on_seam[s]]};
    *mfa_vertex_find(&mesh->seam_table, v) = (mfa_vertex_entry){v, s};
  }
  counts->table_size = mesh->seam_table.size;
  return true;
}

/* The same vertex as the subforest across a side has it. Null if that does not. */
static const mfa_seam *find_twin(const mfa_isosurface *surface, const mfa_subforest *own,
                                 const mfa_mesh *other, int side, mfa_mesh_vertex v) {
  for (int a = 0; a < 3; a++) {
    const int step = mfa_side_step(side, a);
    v.at[a] -= (uint32_t)step * (step > 0 ? own->size : own->size_before)[a] *
               mfa_brick_ticks(&surface->forest);
  }
  const mfa_vertex_entry *entry =
      other->seam_table.size ? mfa_vertex_find(&other->seam_table, v) : NULL;
  return entry && !mfa_entry_is_free(entry) ? &other->seams[entry->id] : NULL;
}

/* Whether what lies across a side is drawn at the other side of the picture. */
static bool is_cut(const mfa_field *volume, const mfa_subforest *own, int side) {
  bool cut = false;
  for (int a = 0; a < 3; a++) {
    const int step = mfa_side_step(side, a);
    cut |= step && mfa_field_is_cut(volume, a) &&
           own->corner[a] == (step > 0 ? volume->bricks[a].count - own->size[a] : 0);
  }
  return cut;
}

/* A vertex that an earlier subforest has counts once. If that is this rank's, it has the point too.
 * Across a seam, the twin may be an earlier vertex of the same mesh, which has no point yet. The
 * vertex then gets the twin's number with a flag. */
static void join_vertex(mfa_isosurface *surface, size_t g, const mfa_vertex_entry *entry,
                        mfa_mesh_totals *sum) {
  const mfa_subforest *own = &surface->forest.subforests.at[g];
  mfa_mesh *mesh = &surface->meshes[g];
  const mfa_seam *seam = &mesh->seams[entry->id];
  bool counted = false;
  for (uint32_t rest = sides_of(&surface->forest, own, entry->vertex); rest; rest &= rest - 1) {
    const int side = __builtin_ctz(rest);
    if (own->beside[side] > g)
      continue;
    const mfa_mesh *other = &surface->meshes[own->beside[side]];
    const mfa_seam *twin = find_twin(surface, own, other, side, entry->vertex);
    if (!twin || (other == mesh && twin > seam))
      continue;
    counted = true;
    mfa_sets_join(surface->component, (uint32_t)(mesh->first_part + seam->part),
                  (uint32_t)(other->first_part + twin->part));
    if (mesh->point && other->point && !is_cut(surface->forest.volume, own, side))
      mesh->point[seam->vertex] =
          other == mesh ? twin->vertex | MFA_FLAG : other->point[twin->vertex];
  }
  sum->vertices -= counted;
  sum->border_vertices -= counted && entry->vertex.at[MFA_BORDER] & MFA_FLAG;
}

static void join_mesh(mfa_isosurface *surface, size_t g, mfa_mesh_totals *sum) {
  mfa_mesh *mesh = &surface->meshes[g];
  mfa_isosurface_summary *summary = &surface->summary;
  sum->vertices += mesh->counts.vertices;
  sum->border_vertices += mesh->counts.border_vertices;
  sum->triangles += mesh->counts.triangles;
  summary->undecided_cells += mesh->counts.undecided;
  uint32_t *point = mesh->point;
  const size_t count = point ? mesh->counts.vertices : 0;
  for (size_t k = 0; k < count; k++)
    point[k] = MFA_NONE;
  for (size_t k = 0; k < mesh->seam_table.size; k++)
    if (!mfa_entry_is_free(&mesh->seam_table.entries[k]))
      join_vertex(surface, g, &mesh->seam_table.entries[k], sum);
  size_t next = mesh->first_point = summary->point_count;
  for (size_t k = 0; k < count; k++)
    point[k] = point[k] == MFA_NONE  ? (uint32_t)next++
               : point[k] & MFA_FLAG ? point[point[k] & ~MFA_FLAG]
                                     : point[k];
  summary->point_count = next;
  mesh->first_triangle = summary->triangle_count;
  summary->triangle_count += mesh->triangles.count;
}

mfa_status mfa_join_meshes(mfa_isosurface *surface, mfa_error *error) {
  const size_t subforests = surface->forest.subforests.count;
  size_t parts = 0, inner = 0;
  for (size_t g = 0; g < subforests; g++) {
    const mfa_mesh_counts *counts = &surface->meshes[g].counts;
    surface->meshes[g].first_part = parts;
    parts += counts->parts;
    inner += counts->vertices - counts->seams;
  }
  if (inner > surface->forest.options.max_points || parts >= MFA_NONE)
    return MFA_TOO_LARGE;
  if (!(surface->component = mfa_sets_create(parts)))
    return MFA_NO_MEMORY(error);
  for (size_t g = 0; g < subforests; g++)
    join_mesh(surface, g, &surface->totals);
  surface->part_count = parts;
  surface->summary.components = number_sets(surface->component, parts);
  return surface->totals.vertices > surface->forest.options.max_points ? MFA_TOO_LARGE : MFA_OK;
}
