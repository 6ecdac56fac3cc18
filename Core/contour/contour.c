/* Contours an interpolant. This file has its defaults, the order of its stages, and what the
 * user is told. */
#include "base/numeric.h"
#include "base/options.h"
#include "contour/set.h"

#include <string.h>

/* Of the largest step from a pole: more than the tie of any of its nodes. */
#define POLE_TIE 0x1p-38
/* In cells: how far a segment may stray from its curve by default. A small grid fills the picture
 * with few cells, so below this many along its longest axis the tolerance shrinks with it. */
#define TOLERANCE 0.06
#define LEAST_TOLERANCE 0.005
enum { LARGE_GRID = 256 };
/* By default, a small volume is divided until it has about this many cells along its longest axis.
 */
enum { AUTOMATIC_CELLS = 128, MOST_AUTOMATIC_DIVISIONS = 8 };
/* From this many steps on, a trial with one is cheap beside the work. */
enum { MANY_STEPS = 4 };

static void choose_steps(mfa_contouring *job) {
  const int steps = job->options.steps_per_span;
  size_t longest = 0;
  for (int a = 0; a < 3; a++)
    longest = mfa_max_size(longest, mfa_cell_count(job->spline, a));
  job->divisions = 1;
  job->longest = steps ? 1.0 / steps : INFINITY;
  job->tolerance =
      steps ? INFINITY
            : mfa_clamp(TOLERANCE * (double)longest / LARGE_GRID, LEAST_TOLERANCE, TOLERANCE);
  if (job->spline->dimension == 2)
    return;
  while (!steps && job->divisions < MOST_AUTOMATIC_DIVISIONS &&
         2 * (size_t)job->divisions * longest <= AUTOMATIC_CELLS)
    job->divisions *= 2;
  job->divisions = steps ? steps : job->divisions;
  if (job->field.has_gaps) /* the edge of a mask must not lie between two divisions */
    job->divisions |= 1;
}

/* Each node judges a tie by its own slopes, but the nodes of a pole must agree. So a pole that any
 * of them might take to be at a level is put at it. */
static double tie_ring(const mfa_contouring *job, int axis, int end, size_t layer) {
  const mfa_node_axis *axes = job->spline->axis;
  const mfa_channel *field = &job->field;
  const int around = job->spline->closing.around;
  double pole = field->pole[axis][end][layer], steepest = 0, value;
  ptrdiff_t node[3] = {0};
  node[axis] = end ? (ptrdiff_t)axes[axis].count - 2 : 1;
  node[3 - axis - around] = (ptrdiff_t)layer;
  for (; node[around] < (ptrdiff_t)axes[around].count; node[around]++) {
    mfa_read_nodes(job->spline, field, node, 1, &value);
    steepest = mfa_max(fabs(value - pole / field->unit), steepest); /* which passes over NaN */
  }
  for (size_t k = 0; k < job->set->level_count; k++) {
    const double level = job->set->levels[k];
    if (level > pole && (level - pole) / field->unit <= POLE_TIE * steepest)
      pole = level;
  }
  return pole;
}

static bool tie_pole(mfa_contouring *job, int axis, int end) {
  const size_t layers = job->spline->grid->layout.count[3 - axis - job->spline->closing.around];
  size_t block;
  double *tied = mfa_arena_take(&job->set->arena, layers * sizeof *tied, &block);
  for (size_t k = 0; tied && k < layers; k++)
    tied[k] = tie_ring(job, axis, end, k);
  return (job->field.pole[axis][end] = tied) != NULL;
}

static mfa_status plan(mfa_contouring *job, size_t field, const double *levels, size_t level_count,
                       mfa_error *error) {
  const mfa_interpolant *spline = job->spline;
  mfa_level_set *set = job->set;
  if (field >= spline->field_count)
    return MFA_FAIL(error, MFA_INVALID, "there is no field %zu", field);
  if (job->options.method != MFA_CERTIFIED)
    return MFA_FAIL(error, job->options.method == MFA_TRACING ? MFA_UNSUPPORTED : MFA_INVALID,
                    "samples need the certified method; tracing needs a model");
  MFA_TRY(mfa_kernels_select(job->options.isa, &job->kernels, error));
  MFA_TRY(mfa_adopt_levels(levels, level_count, &set->levels, &set->level_count, error));
  job->field = spline->fields[field];
  for (int k = 0; k < 6; k++)
    if (job->field.pole[k / 2][k % 2] && !tie_pole(job, k / 2, k % 2))
      return MFA_NO_MEMORY(error);
  job->outline = spline->outline ? spline->outline->fields[field].mask : NULL;
  set->dimension = spline->dimension;
  set->unit = job->field.scalars.unit;
  job->residual_scale = job->field.unit / set->unit;
  set->curves.warning = set->surface.warning = set->warning.text;
  memcpy(set->frame, spline->frame, sizeof set->frame);
  if (spline->dimension == 3)
    mfa_find_cases(job->cases.cube);
  mfa_find_square_cases(job->cases.square);
  choose_steps(job);
  return MFA_OK;
}

/* A fine step is refused at once if a trial shows that its points would not fit. */
static mfa_status sweep(const mfa_contouring *job, mfa_error *error) {
  const int steps = job->options.steps_per_span;
  const double factor = job->spline->dimension == 3 ? mfa_square(steps) : steps;
  double most = factor * (double)job->set->level_count;
  for (int a = 0; a < 3; a++)
    most *= (double)(job->own.end[a] - job->own.first[a]);
  size_t crossings = 0;
  mfa_status status = steps >= MANY_STEPS && most > (double)job->options.max_points
                          ? mfa_count_crossings(job, &crossings, error)
                          : MFA_OK;
  if (status == MFA_OK)
    status = factor * (double)crossings > (double)job->options.max_points
                 ? MFA_TOO_LARGE
                 : mfa_sweep_tiles(job, error);
  if (status != MFA_TOO_LARGE)
    return status;
  return MFA_FAIL(error, MFA_TOO_LARGE,
                  "the result would have more than %zu points, which is the limit or all that "
                  "memory holds; use fewer levels or fewer steps per span",
                  job->options.max_points);
}

static void explain(const mfa_contouring *job, size_t field) {
  mfa_level_set *set = job->set;
  const mfa_scalars *scalars = &job->field.scalars;
  if (set->curves.undecided_cells > 0)
    mfa_warn(&set->warning, MFA_CODE_UNDECIDED_CELLS, (double)set->curves.undecided_cells, 0,
             "Undecided cells: %zu. The level is, to within rounding, the value of a whole line or "
             "sheet of critical points there. What passes through them has Certified = 0, and the "
             "counts may not be the spline's. A slightly different level avoids this.",
             set->curves.undecided_cells);
  for (size_t k = 0; k < set->level_count; k++)
    if (scalars->low == set->levels[k] && scalars->high == set->levels[k] &&
        job->spline->reports[field].known > 0)
      mfa_warn(&set->warning, MFA_CODE_CONSTANT_FIELD, set->levels[k], 0,
               "The field is constant, and equals the level everywhere, so it has "
               "no contour.");
}

static mfa_status build(mfa_contouring *job, size_t field, mfa_error *error) {
  if (!mfa_find_seas(job))
    return MFA_NO_MEMORY(error);
  MFA_TRY(sweep(job, error));
  if (!mfa_join_sheets(job) ||
      (job->set->dimension == 2 && !mfa_make_polylines(job->set, job->share)))
    return MFA_NO_MEMORY(error);
  explain(job, field);
  return MFA_OK;
}

mfa_status mfa_find_level_set(mfa_contouring *job, size_t field, const double *levels,
                              size_t level_count, mfa_error *error) {
  if (!MFA_NEW_ZEROED(job->set, 1))
    return MFA_NO_MEMORY(error);
  MFA_TRY(plan(job, field, levels, level_count, error));
  const mfa_status status = build(job, field, error);
  free(job->seas.at);
  return status;
}

const mfa_graph_summary *mfa_level_set_curves(const mfa_level_set *set) {
  return set->dimension == 2 ? &set->curves : NULL;
}

const mfa_isosurface_summary *mfa_level_set_surface(const mfa_level_set *set) {
  return set->dimension == 3 ? &set->surface : NULL;
}

void mfa_level_set_free(mfa_level_set *set) {
  if (!set)
    return;
  mfa_arena_free(&set->arena);
  free(set->sheets.at);
  free(set->polylines.at);
  free(set->levels);
  free(set);
}
