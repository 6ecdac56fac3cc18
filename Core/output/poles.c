/* Closes an isosurface over the poles of a spherical shell. */
#include "base/sets.h"
#include "output/surface.h"

static bool is_on_pole(const mfa_surface_mesh *mesh, int64_t point) {
  bool is_on = false;
  for (int k = 0; k < 6; k++)
    is_on |= mesh->pole[k / 2][k % 2] && mfa_is_at_end(mesh, point, k / 2, k % 2);
  return is_on && mesh->out.node_types[point] == MFA_NODE_END;
}

/* Joins the points of each ring, and sums the turns that its edges make round the pole. */
static void find_rings(const mfa_surface_mesh *mesh, uint32_t *rings, double *turns) {
  for (size_t k = 0; k < 3 * mesh->summary.triangle_count; k++) {
    const int64_t from = mesh->out.triangles[k], to = mesh->out.triangles[k - k % 3 + (k + 1) % 3];
    if (mesh->out.node_types[from] != MFA_NODE_END || !is_on_pole(mesh, from) ||
        !is_on_pole(mesh, to))
      continue;
    const double step =
        mfa_share_along(mesh, to, mesh->around) - mfa_share_along(mesh, from, mesh->around);
    turns[from] += step - round(step);
    mfa_sets_join(rings, (uint32_t)from, (uint32_t)to);
  }
  for (uint32_t k = 0; k < mesh->summary.point_count; k++)
    if (rings[k] != k)
      turns[rings[k] = mfa_sets_find(rings, k)] += turns[k];
}

/* The gradient has no direction on the ring, so its normal is that of the triangles around it. */
static bool collapse(mfa_surface_mesh *mesh, const uint32_t *rings) {
  const mfa_isosurface_buffers *out = &mesh->out;
  bool *kept = mfa_allocate(mesh->summary.triangle_count, sizeof *kept);
  if (!kept)
    return false;
  for (size_t k = 0; k < mesh->summary.point_count; k++)
    if (mesh->closes[k])
      out->node_types[k] = MFA_NODE_REGULAR, memset(out->normals + 3 * k, 0, 3 * sizeof(double));
  for (size_t k = 0; k < mesh->summary.triangle_count; k++) {
    int64_t *ids = out->triangles + 3 * k;
    for (size_t c = 0; c < 3; c++)
      ids[c] = rings[ids[c]];
    kept[k] = ids[0] != ids[1] && ids[1] != ids[2] && ids[2] != ids[0];
    double sides[2][3], normal[3];
    for (size_t c = 0; c < 6; c++)
      sides[c / 3][c % 3] =
          (out->points + 3 * ids[1 + c / 3])[c % 3] - (out->points + 3 * ids[0])[c % 3];
    mfa_cross3(sides[0], sides[1], normal);
    for (size_t c = 0; c < 9; c++)
      (out->normals + 3 * ids[c / 3])[c % 3] += mesh->closes[ids[c / 3]] ? normal[c % 3] : 0;
  }
  for (size_t k = 0; k < mesh->summary.point_count; k++)
    if (mesh->closes[k])
      (void)mfa_make_unit(out->normals + 3 * k);
  const bool ok = mfa_keep_triangles(mesh, kept);
  free(kept);
  return ok;
}

bool mfa_close_poles(mfa_surface_mesh *mesh) {
  if (!memchr(mesh->pole, true, sizeof mesh->pole))
    return true;
  const size_t count = mesh->summary.point_count;
  uint32_t *rings = mfa_sets_create(count);
  double *turns = mfa_allocate_zeroed(count, sizeof *turns);
  bool ok = rings && turns && MFA_TAKE_ZEROED(&mesh->w->block->pool, mesh->closes, count);
  if (ok)
    find_rings(mesh, rings, turns);
  for (size_t k = 0; ok && k < count; k++) {
    if (fabs(turns[rings[k]]) > 1 - 1e-6)
      mesh->closes[k] = rings[k] == k ? MFA_FIRST_OF_RING : MFA_REST_OF_RING;
    mesh->summary.euler_characteristic += mesh->closes[k] == MFA_FIRST_OF_RING;
  }
  ok = ok && (mesh->is_cut[mesh->around] || collapse(mesh, rings));
  free(rings), free(turns);
  return ok;
}
