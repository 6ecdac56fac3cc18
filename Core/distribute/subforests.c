/* Shares the subforests among ranks. Each makes the triangles and points of its own, and only counts
 * and seams are sent. */
#include "base/run.h"
#include "parallel/team.h"
#include "isosurface/surface.h"

#include <string.h>

static size_t weight_of(const mfa_subforest *subforest) {
  size_t leaves = 0;
  for (size_t k = 0; k < subforest->blocks.count; k++)
    leaves += !subforest->blocks.at[k].children && subforest->blocks.at[k].state != MFA_EMPTY;
  return leaves;
}

/* Rank r gets the subforests from first[r] up to first[r + 1], with about as many leaves as the others.
 */
static void share_out(const mfa_forest *forest, size_t ranks, size_t *first) {
  size_t total = 0, sum = 0, g = 0;
  for (size_t k = 0; ranks > 1 && k < forest->subforests.count; k++)
    total += weight_of(&forest->subforests.at[k]);
  for (size_t r = 0; r < ranks; r++) {
    while (sum * ranks < total * r)
      sum += weight_of(&forest->subforests.at[g++]);
    first[r] = g;
  }
  first[ranks] = forest->subforests.count;
}

static mfa_status mesh_subforest(void *data, size_t k) {
  mfa_isosurface *surface = data;
  return mfa_mesh_subforest(surface, surface->first + k);
}

/* A rank's message is the counts, the seams and the table of each of its subforests. */
typedef struct parcel {
  char *bytes;
  size_t size;
  bool packing;
} parcel;

static void pass(parcel *p, void *data, size_t bytes) {
  if (p->bytes && bytes > 0)
    memcpy(p->packing ? p->bytes + p->size : data, p->packing ? data : p->bytes + p->size, bytes);
  p->size += bytes;
}

/* Packs, unpacks, or without bytes only measures. False for want of memory. */
static bool pass_meshes(parcel *p, mfa_mesh *mesh, const mfa_mesh *end) {
  for (p->size = 0; mesh < end; mesh++) {
    pass(p, &mesh->counts, sizeof mesh->counts);
    mesh->seam_table.size = mesh->counts.table_size;
    if (!p->packing && !(MFA_NEW(mesh->seams, mesh->counts.seams) &&
                         MFA_NEW(mesh->seam_table.entries, mesh->seam_table.size)))
      return false;
    pass(p, mesh->seams, mesh->counts.seams * sizeof *mesh->seams);
    pass(p, mesh->seam_table.entries, mesh->seam_table.size * sizeof(mfa_vertex_entry));
  }
  return true;
}

static mfa_status send_meshes(const mfa_team *team, int root, mfa_mesh *first, const mfa_mesh *end,
                              mfa_error *error) {
  parcel p = {.packing = team->rank == root};
  if (p.packing)
    (void)pass_meshes(&p, first, end);
  MFA_TRY(mfa_team_send(team, &p.size, sizeof p.size, root, error));
  mfa_status status =
      mfa_team_agree(team, MFA_NEW(p.bytes, p.size) ? MFA_OK : MFA_NO_MEMORY(error), error);
  if (status == MFA_OK) {
    if (p.packing)
      (void)pass_meshes(&p, first, end);
    status = mfa_team_send(team, p.bytes, p.size, root, error);
    if (status == MFA_OK && !p.packing && !pass_meshes(&p, first, end))
      status = MFA_NO_MEMORY(error);
    status = mfa_team_agree(team, status, error);
  }
  free(p.bytes);
  return status;
}

static mfa_status mesh_share(mfa_isosurface *surface, size_t **first, mfa_error *error) {
  const mfa_forest *forest = &surface->forest;
  const mfa_team *team = &forest->options.team;
  if (!MFA_NEW(*first, (size_t)team->size + 1) ||
      !MFA_NEW_ZEROED(surface->meshes, forest->subforests.count))
    return MFA_NO_MEMORY(error);
  share_out(forest, (size_t)team->size, *first);
  surface->first = (*first)[team->rank];
  surface->end = (*first)[team->rank + 1];
  mfa_find_cases(surface->cases);
  return mfa_run(&forest->options.runtime, surface->end - surface->first, mesh_subforest, surface,
                 MFA_BALANCED, 1, error);
}

mfa_status mfa_mesh_as_team(mfa_isosurface *surface, mfa_status so_far, mfa_error *error) {
  const mfa_team *team = &surface->forest.options.team;
  size_t *first = NULL;
  mfa_status status = so_far == MFA_OK ? mesh_share(surface, &first, error) : so_far;
  status = mfa_team_agree(team, mfa_forest_explain_size(&surface->forest, status, error), error);
  for (int r = 0; first && team->size > 1 && r < team->size && status == MFA_OK; r++)
    status =
        send_meshes(team, r, surface->meshes + first[r], surface->meshes + first[r + 1], error);
  free(first);
  return status;
}
