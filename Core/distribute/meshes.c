/* Joins the meshes of ranks that each hold a subdomain of the volume. A rank grows and balances the
 * subforests around its own too, so the meshes fit together, and only the vertices between them are
 * sent. */
#include "distribute/distribute.h"
#include "isosurface/surface.h"

/* Leaves the vertex's place in the whole volume. */
static bool is_between_ranks(const mfa_forest *forest, const mfa_subforest *subforest,
                             mfa_mesh_vertex v, mfa_key *place) {
  const mfa_extent *own = &forest->volume->subdomain.own;
  const uint64_t ticks = mfa_brick_ticks(forest);
  bool between = false;
  place->word[3] = 2 * subforest->level + v.at[MFA_WEDGE] / MFA_FLAG;
  for (int a = 0; a < 3; a++) {
    const uint64_t at = place->word[a] = subforest->corner[a] * ticks + (v.at[a] & ~MFA_FLAG);
    between |= (at > 0 && at == own->first[a] * ticks) ||
               (own->end[a] < forest->volume->bricks[a].count && at == own->end[a] * ticks);
  }
  return between;
}

static void name_components(const mfa_isosurface *surface, mfa_key *names) {
  const mfa_forest *forest = &surface->forest;
  for (size_t g = 0, named = 0; g < forest->subforests.count; g++) {
    const mfa_subforest *subforest = &forest->subforests.at[g];
    for (size_t part = 0; part < surface->meshes[g].counts.parts; part++)
      if (surface->component[surface->meshes[g].first_part + part] == named)
        names[named++] = (mfa_key){
            {subforest->level * mfa_field_tile_count(forest->volume) + subforest->tile, part}};
  }
}

/* Each of the rank's points is listed once, by the subforest that writes it. */
static bool list_contacts(const mfa_isosurface *surface, const mfa_key *names,
                          mfa_contacts *contacts) {
  for (size_t g = 0; g < surface->forest.subforests.count; g++) {
    const mfa_mesh *mesh = &surface->meshes[g];
    for (const mfa_seam *seam = mesh->seams; seam < mesh->seams + mesh->counts.seams; seam++) {
      const mfa_mesh_vertex v = mesh->vertices.at[seam->vertex];
      const uint32_t set = surface->component[mesh->first_part + seam->part];
      mfa_contact contact = {
          .name = names[set], .of_place = 1, .set = set, .member = v.at[MFA_BORDER] / MFA_FLAG};
      if (mesh->point[seam->vertex] >= mesh->first_point &&
          is_between_ranks(&surface->forest, &surface->forest.subforests.at[g], v,
                           &contact.place) &&
          !MFA_PUSH(*contacts, contact))
        return false;
    }
  }
  return true;
}

static bool add_totals(mfa_isosurface *surface, const mfa_contacts *contacts) {
  mfa_mesh_totals *sum = &surface->totals;
  for (size_t k = 0; k < contacts->count; k++) {
    const mfa_contact *contact = &contacts->at[k];
    const bool on_border = contact->member;
    if (contact->of_place < 2 && !on_border)
      return mfa_halo_give_up(surface->forest.halo,
                              "the surface's refinement runs from rank to rank");
    sum->vertices -= !contact->is_first;
    sum->border_vertices -= !contact->is_first && on_border;
  }
  return mfa_halo_add(surface->forest.halo,
                      (size_t *[]){&sum->vertices, &sum->border_vertices, &sum->triangles,
                                   &surface->summary.undecided_cells, &surface->forest.flat_bricks,
                                   NULL});
}

bool mfa_join_subdomains(mfa_isosurface *surface) {
  mfa_halo *halo = surface->forest.halo;
  if (!halo)
    return true;
  const size_t count = surface->summary.components;
  mfa_contacts contacts = {0};
  mfa_key *names = mfa_allocate_zeroed(count, sizeof *names);
  uint32_t *numbers = mfa_allocate(count, sizeof *numbers);
  if (names)
    name_components(surface, names);
  const bool ok =
      names && numbers && list_contacts(surface, names, &contacts) && mfa_unite(halo, &contacts) &&
      add_totals(surface, &contacts) &&
      mfa_number_unions(halo, &contacts, names, count, numbers, &surface->summary.components);
  for (size_t k = 0; ok && k < surface->part_count; k++)
    surface->component[k] = numbers[surface->component[k]];
  free(contacts.at);
  free(names);
  free(numbers);
  return ok;
}
