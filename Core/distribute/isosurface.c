/* Extracts an isosurface on the ranks. Those that each hold the whole volume share its subforests.
 */
#include "distribute/distribute.h"
#include "isosurface/surface.h"

static size_t weight_of(const mfa_subforest *subforest) {
  size_t leaves = 0;
  for (size_t k = 0; k < subforest->blocks.count; k++)
    leaves += !subforest->blocks.at[k].children && subforest->blocks.at[k].state != MFA_EMPTY;
  return leaves;
}

/* The first subforest of a share. All shares have about as many leaves. */
static size_t first_of_share(const mfa_forest *forest, mfa_share share) {
  size_t total = 0, sum = 0, g = 0;
  if (share.index == 0 || share.index == share.count)
    return share.index ? forest->subforests.count : 0;
  for (size_t k = 0; k < forest->subforests.count; k++)
    total += weight_of(&forest->subforests.at[k]);
  while (sum * share.count < total * share.index)
    sum += weight_of(&forest->subforests.at[g++]);
  return g;
}

/* Each rank keeps the triangles and the points of its own meshes. The others need only their
 * counts, their seams, and the tables by which those are looked up. */
static bool share_meshes(mfa_comm *comm, mfa_isosurface *surface) {
  mfa_parcel ours = {0};
  mfa_gathered all = {0};
  bool ok = true;
  for (size_t g = surface->first; ok && g < surface->end; g++) {
    const mfa_mesh *mesh = &surface->meshes[g];
    ok = mfa_parcel_add(&ours, &mesh->counts, sizeof mesh->counts) &&
         mfa_parcel_add(&ours, mesh->seams, mesh->counts.seams * sizeof *mesh->seams) &&
         mfa_parcel_add(&ours, mesh->seam_table.entries,
                        mesh->counts.table_size * sizeof(mfa_vertex_entry));
  }
  ok = ok && mfa_halo_gather(&comm->halo, ours.at, ours.count, 1, &all);
  char *next = all.at;
  for (size_t g = 0; ok && g < surface->forest.subforests.count; g++) {
    mfa_mesh *mesh = &surface->meshes[g];
    const mfa_mesh_counts *counts = mfa_parcel_next(&next, sizeof *counts);
    const void *seams = mfa_parcel_next(&next, counts->seams * sizeof *mesh->seams),
               *table = mfa_parcel_next(&next, counts->table_size * sizeof(mfa_vertex_entry));
    if (g >= surface->first && g < surface->end)
      continue;
    mesh->counts = *counts;
    mesh->seam_table.size = counts->table_size;
    ok = (mesh->seams = mfa_duplicate(seams, counts->seams, sizeof *mesh->seams)) &&
         (mesh->seam_table.entries =
              mfa_duplicate(table, counts->table_size, sizeof(mfa_vertex_entry)));
  }
  free(ours.at);
  free(all.at);
  return ok;
}

static mfa_status build_isosurface(mfa_comm *comm, mfa_share share, mfa_isosurface *surface,
                                   const double *levels, size_t level_count, mfa_error *error) {
  const mfa_forest *forest = &surface->forest;
  MFA_TRY(mfa_isosurface_subdivide(surface, levels, level_count, error));
  surface->first = first_of_share(forest, share);
  surface->end = first_of_share(forest, (mfa_share){share.index + 1, share.count});
  MFA_TRY(mfa_isosurface_mesh(surface, error));
  if (share.count > 1 && !share_meshes(comm, surface))
    return MFA_NO_MEMORY(error);
  MFA_TRY(mfa_join_meshes(surface, error));
  return mfa_join_subdomains(surface) && mfa_isosurface_conclude(surface) ? MFA_OK
                                                                          : MFA_NO_MEMORY(error);
}

mfa_status mfa_distribute_isosurface(mfa_comm *comm, const mfa_field *volume, const double *levels,
                                     size_t level_count, const mfa_extract_options *options,
                                     mfa_isosurface **surface, mfa_error *error) {
  *surface = NULL;
  mfa_division division;
  MFA_TRY(mfa_divide(comm, volume ? &volume->subdomain : NULL, &division, error));
  mfa_isosurface *made = mfa_allocate_zeroed(1, sizeof *made);
  if (!made)
    return mfa_comm_agree(comm, MFA_NO_MEMORY(error), error);
  made->forest = (mfa_forest){.volume = volume, .options = *options, .halo = division.halo};
  mfa_status status = build_isosurface(comm, division.share, made, levels, level_count, error);
  if (made->forest.levels) /* or else it has refused the levels, and said why */
    status = mfa_forest_explain_size(&made->forest, status, error);
  made->forest.halo = NULL;
  if ((status = mfa_comm_agree(comm, status, error)) == MFA_OK)
    *surface = made;
  else
    mfa_isosurface_free(made);
  return status;
}
