/* The order of an isosurface's stages, and what the user is told. */
#include "isosurface/surface.h"

#include "base/options.h"
#include "parallel/team.h"

/* Automatic steps give about so many cells along the longest axis. They are even, so that the
 * samples of a faithful fit are nodes, and the mesh parts them as their values do. */
enum { AUTOMATIC_CELLS = 128, MOST_AUTOMATIC_STEPS = 16 };

static void choose_cells(mfa_forest *forest) {
  const mfa_spans *spans = forest->volume->spans;
  const size_t longest = mfa_max_size(mfa_max_size(spans[0].count, spans[1].count), spans[2].count);
  const size_t pairs = (AUTOMATIC_CELLS / 2 + longest - 1) / longest;
  forest->cells = forest->options.steps_per_span
                      ? forest->options.steps_per_span
                      : (int)mfa_min_size(2 * pairs, MOST_AUTOMATIC_STEPS);
  for (; forest->cells > MFA_MOST_CELLS; forest->least_depth++)
    forest->cells = (forest->cells + 1) / 2;
}

static mfa_status plan(mfa_forest *forest, const double *levels, size_t level_count,
                       mfa_error *error) {
  const mfa_volume *volume = forest->volume;
  if (!volume)
    return MFA_FAIL(error, MFA_INVALID, "there is no volume");
  if (forest->options.method != MFA_CERTIFIED)
    return MFA_FAIL(error, forest->options.method == MFA_TRACING ? MFA_UNSUPPORTED : MFA_INVALID,
                    "a volume needs the certified method; tracing needs a slice");
  if (volume->jump > MFA_CONTROL_ROUNDING * volume->largest)
    return MFA_FAIL(
        error, MFA_UNSUPPORTED,
        "the field jumps by up to %g across a knot that is repeated degree + 1 times, so "
        "its level sets are torn; use a slice, or sample it and fit again",
        volume->jump);
  MFA_TRY(mfa_volume_kernels(volume, forest->options.isa, &forest->kernels, error));
  MFA_TRY(mfa_adopt_levels(levels, level_count, &forest->levels, &forest->level_count, error));
  choose_cells(forest);
  return MFA_OK;
}

static mfa_status cut_up(mfa_forest *forest, mfa_error *error) {
  MFA_TRY(mfa_forest_check_size(forest, error));
  MFA_TRY(mfa_forest_grow(forest, error));
  MFA_TRY(mfa_forest_balance(forest, error));
  mfa_forest_keep_own(forest);
  return MFA_OK;
}

typedef struct undecided_place {
  double order; /* of its subforest among all; infinite if there is none */
  double level, xyz[3];
} undecided_place;

static bool find_first_undecided(const mfa_isosurface *surface, undecided_place *first) {
  const mfa_forest *forest = &surface->forest;
  size_t g = 0;
  while (g < forest->subforests.count && surface->meshes[g].counts.undecided == 0)
    g++;
  *first = (undecided_place){.order = INFINITY};
  if (g < forest->subforests.count) {
    const mfa_subforest *subforest = &forest->subforests.at[g];
    first->order = (double)(subforest->level * mfa_volume_tile_count(forest->volume) + subforest->tile);
    first->level = forest->levels[subforest->level];
    mfa_volume_position(forest->volume, surface->meshes[g].counts.undecided_at, first->xyz);
  }
  mfa_gathered all;
  const bool ok = mfa_crew_gather(forest->crew, first, 1, sizeof *first, &all);
  for (size_t k = 0; ok && k < all.count; k++)
    if (((undecided_place *)all.at)[k].order < first->order)
      *first = ((undecided_place *)all.at)[k];
  free(all.at);
  return ok;
}

static bool explain(mfa_isosurface *surface) {
  const mfa_forest *forest = &surface->forest;
  undecided_place first;
  if (!find_first_undecided(surface, &first))
    return false;
  if (forest->flat_bricks > 0)
    mfa_warn(
        &surface->warning,
        "The field equals the level on %zu spans, to within rounding: it is constant, or has a "
        "plateau at that level. They are left undecided, and count as above it.",
        forest->flat_bricks);
  if (isfinite(first.order))
    mfa_warn(
        &surface->warning,
        "Undecided cells: %zu, the first at (%g, %g, %g) for the level %g. The level is a "
        "critical value there or a plateau's, the surface touches the border, or it has detail "
        "finer than rounding or the limit on work allows. Their triangles have Certified = 0, and "
        "the counts may not be the spline's.",
        surface->summary.undecided_cells, first.xyz[0], first.xyz[1], first.xyz[2], first.level);
  surface->summary.undecided_cells += forest->flat_bricks;
  surface->summary.warning = surface->warning.text;
  return true;
}

static mfa_status build(mfa_isosurface *surface, mfa_error *error) {
  mfa_forest *forest = &surface->forest;
  MFA_TRY(mfa_mesh_as_team(surface, cut_up(forest, error), error));
  for (size_t g = 0; g < forest->subforests.count; g++)
    mfa_subforest_free(&forest->subforests.at[g]);
  mfa_status status = mfa_forest_explain_size(forest, mfa_join_meshes(surface, error), error);
  if (status == MFA_OK && !(mfa_join_subdomains(surface) && explain(surface)))
    status = MFA_NO_MEMORY(error);
  /* An inner edge has two triangles, and the border has as many edges as vertices. */
  const mfa_mesh_totals *sum = &surface->totals;
  const size_t edges = (3 * sum->triangles + sum->border_vertices) / 2;
  surface->summary.euler_characteristic =
      (int64_t)(sum->vertices + sum->triangles) - (int64_t)edges;
  return mfa_team_agree(&forest->options.team, status, error);
}

mfa_status mfa_volume_contour(const mfa_volume *volume, const double *levels, size_t level_count,
                              const mfa_extract_options *given, mfa_isosurface **surface,
                              mfa_error *error) {
  *surface = NULL;
  mfa_extract_options options;
  MFA_TRY(mfa_options_adopt(given, &options, error));
  mfa_crew crew;
  MFA_TRY(mfa_window_enlist(volume ? &volume->subdomain : NULL, &options.team, &crew, error));
  mfa_isosurface *made = mfa_allocate_zeroed(1, sizeof *made);
  if (made)
    made->forest = (mfa_forest){.volume = volume, .options = options, .crew = &crew};
  mfa_status status = made ? plan(&made->forest, levels, level_count, error) : MFA_NO_MEMORY(error);
  status = mfa_team_agree(&options.team, status, error);
  if (made && status == MFA_OK)
    status = build(made, error);
  if (made)
    made->forest.crew = NULL;
  status = mfa_crew_finish(&crew, status, error);
  if (status == MFA_OK)
    *surface = made;
  else
    mfa_isosurface_free(made);
  return status;
}

const mfa_isosurface_summary *mfa_isosurface_summarise(const mfa_isosurface *surface) {
  return &surface->summary;
}

static void free_mesh(mfa_mesh *mesh) {
  void *const arrays[] = {mesh->seams,        mesh->seam_table.entries, mesh->vertices.at,
                          mesh->triangles.at, mesh->undecided.at,       mesh->part,
                          mesh->point};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
    free(arrays[k]);
}

void mfa_isosurface_free(mfa_isosurface *surface) {
  if (!surface)
    return;
  for (size_t g = 0; g < surface->forest.subforests.count; g++) {
    mfa_subforest_free(&surface->forest.subforests.at[g]);
    if (surface->meshes)
      free_mesh(&surface->meshes[g]);
  }
  free(surface->forest.subforests.at);
  free(surface->forest.levels);
  free(surface->meshes);
  free(surface->component);
  free(surface);
}
