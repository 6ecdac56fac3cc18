/* The order of an isosurface's stages, and what the user is told. */
#include "isosurface/surface.h"

#include "base/options.h"
#include "base/run.h"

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
  const mfa_field *volume = forest->volume;
  if (!volume)
    return MFA_FAIL(error, MFA_INVALID, "there is no volume");
  if (forest->options.method != MFA_CERTIFIED)
    return MFA_FAIL(error, forest->options.method == MFA_TRACING ? MFA_UNSUPPORTED : MFA_INVALID,
                    "a volume needs the certified method; tracing needs a slice");
  if (volume->jump > MFA_CONTROL_ROUNDING * volume->largest)
    return MFA_FAIL(error, MFA_UNSUPPORTED,
                    "the field jumps by up to %g across a knot that is repeated degree + 1 times "
                    "or at a seam, so "
                    "its level sets are torn; use a slice, or sample it and fit again",
                    volume->jump);
  MFA_TRY(mfa_volume_kernels(volume, forest->options.isa, &forest->kernels, error));
  MFA_TRY(mfa_adopt_levels(levels, level_count, &forest->levels, &forest->level_count, error));
  choose_cells(forest);
  return MFA_OK;
}

/* A subdomain has grown and balanced the subforests around its own too, so that the meshes fit. */
static void keep_own(mfa_forest *forest) {
  const size_t count = forest->subforests.count;
  forest->subforests.count = 0;
  for (size_t g = 0; g < count; g++)
    if (mfa_forest_owns(forest, forest->subforests.at[g].tile))
      forest->subforests.at[forest->subforests.count++] = forest->subforests.at[g];
    else
      mfa_subforest_free(&forest->subforests.at[g]);
  if (forest->subforests.count < count)
    mfa_forest_link(forest);
}

mfa_status mfa_isosurface_subdivide(mfa_isosurface *surface, const double *levels,
                                    size_t level_count, mfa_error *error) {
  mfa_forest *forest = &surface->forest;
  MFA_TRY(plan(forest, levels, level_count, error));
  MFA_TRY(mfa_forest_check_size(forest, error));
  MFA_TRY(mfa_forest_grow(forest, error));
  MFA_TRY(mfa_forest_balance(forest, error));
  keep_own(forest);
  mfa_find_cases(surface->cases);
  return MFA_NEW_ZEROED(surface->meshes, forest->subforests.count) ? MFA_OK : MFA_NO_MEMORY(error);
}

static mfa_status mesh_one(void *data, size_t k) {
  mfa_isosurface *surface = data;
  return mfa_mesh_subforest(surface, surface->first + k);
}

mfa_status mfa_isosurface_mesh(mfa_isosurface *surface, mfa_error *error) {
  mfa_forest *forest = &surface->forest;
  const mfa_status status = mfa_run(&forest->options.runtime, surface->end - surface->first,
                                    mesh_one, surface, MFA_BALANCED, 1, error);
  for (size_t g = 0; g < forest->subforests.count; g++)
    mfa_subforest_free(&forest->subforests.at[g]);
  return status;
}

typedef struct undecided_place {
  double level, xyz[3];
} undecided_place;

/* Of all subdomains. Those that do not have the first one leave its numbers at minus infinity. */
static bool find_first_undecided(const mfa_isosurface *surface, undecided_place *first) {
  const mfa_forest *forest = &surface->forest;
  size_t g = 0;
  while (g < forest->subforests.count && surface->meshes[g].counts.undecided == 0)
    g++;
  const mfa_subforest *own = g < forest->subforests.count ? &forest->subforests.at[g] : NULL;
  const double earliness =
      own ? -(double)(own->level * mfa_field_tile_count(forest->volume) + own->tile) : -INFINITY;
  double earliest = earliness, numbers[4] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
  if (!mfa_halo_reduce(forest->halo, MFA_MOST, &earliest, 1))
    return false;
  if (own && earliness == earliest) {
    numbers[0] = forest->levels[own->level];
    mfa_field_place(forest->volume, surface->meshes[g].counts.undecided_at, numbers + 1);
  }
  const bool ok = mfa_halo_reduce(forest->halo, MFA_MOST, numbers, 4);
  *first = (undecided_place){numbers[0], {numbers[1], numbers[2], numbers[3]}};
  return ok;
}

bool mfa_isosurface_conclude(mfa_isosurface *surface) {
  const mfa_forest *forest = &surface->forest;
  undecided_place first;
  if (!find_first_undecided(surface, &first))
    return false;
  if (forest->flat_bricks > 0)
    mfa_warn(
        &surface->warning, MFA_CODE_FLAT_SPANS, (double)forest->flat_bricks, 0,
        "The field equals the level on %zu spans, to within rounding: it is constant, or has a "
        "plateau at that level. They are left undecided, and count as above it.",
        forest->flat_bricks);
  if (isfinite(first.level))
    mfa_warn(
        &surface->warning, MFA_CODE_UNDECIDED_CELLS, (double)surface->summary.undecided_cells, 0,
        "Undecided cells: %zu, the first at (%g, %g, %g) for the level %g. The level is a "
        "critical value there or a plateau's, the surface touches the border, or it has detail "
        "finer than rounding or the limit on work allows. Their triangles have Certified = 0, and "
        "the counts may not be the spline's.",
        surface->summary.undecided_cells, first.xyz[0], first.xyz[1], first.xyz[2], first.level);
  surface->summary.undecided_cells += forest->flat_bricks;
  /* An inner edge has two triangles, and the border has as many edges as vertices. */
  const mfa_mesh_totals *sum = &surface->totals;
  const size_t edges = (3 * sum->triangles + sum->border_vertices) / 2;
  surface->summary.euler_characteristic =
      (int64_t)(sum->vertices + sum->triangles) - (int64_t)edges;
  surface->summary.warning = surface->warning.text;
  return true;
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
