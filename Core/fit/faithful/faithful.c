/* The order of the stages, for each field and for the geometry. */
#include "fit/faithful/faithful.h"

#include "base/array.h"
#include "base/numeric.h"
#include "base/run.h"
#include "fit/faithful/extrapolate.h"
#include "fit/faithful/stages.h"
#include "fit/shared/gaussians.h"

#include <string.h>

static bool design_midway(const mfa_axis *axis, const double *at, size_t lines,
                          mfa_design *design) {
  double *between = mfa_allocate(lines - 1, sizeof *between);
  for (size_t k = 0; between && k + 1 < lines; k++)
    between[k] = at[k] + (at[k + 1] - at[k]) / 2;
  const bool ok = between && mfa_design_on(axis, between, lines - 1, design);
  free(between);
  return ok;
}

static bool find_hulls(mfa_scheme *scheme, int a) {
  const mfa_spans *spans = &scheme->spans[a];
  const size_t stride = spans->count + MFA_MAX_WIDTH;
  for (int end = 0; end < 2; end++)
    if (!MFA_NEW_ZEROED(scheme->hull[a][end], MFA_MAX_ORDER * stride))
      return false;
  for (size_t span = 0; span < spans->count; span++)
    for (size_t k = 0; k < MFA_MAX_ORDER; k++) {
      const double *row = spans->basis[span].matrix + k * MFA_MAX_ORDER;
      double low = row[0], high = row[0];
      for (int i = 1; i <= scheme->degree; i++)
        low = mfa_min(low, row[i]), high = mfa_max(high, row[i]);
      scheme->hull[a][0][k * stride + span] = low;
      scheme->hull[a][1][k * stride + span] = high;
    }
  return true;
}

static mfa_status plan(const mfa_layout *grid, const mfa_fit_options *options, mfa_model *model,
                       mfa_scheme *scheme, mfa_error *error) {
  const int dimension = mfa_layout_dimension(grid);
  int degree[3] = {0};
  size_t spans[3] = {0};
  for (int a = 0; a < dimension; a++) {
    degree[a] = mfa_degree_along(options, a);
    spans[a] = mfa_faithful_spans(grid->count[a], degree[a]);
    scheme->degree = degree[a] > scheme->degree ? degree[a] : scheme->degree;
  }
  MFA_TRY(mfa_check_spans(spans, dimension, error));
  scheme->grid = grid;
  scheme->runtime = &options->runtime;
  MFA_TRY(mfa_kernels_select(options->isa, &scheme->kernels, error));
  if (dimension == 2 && !mfa_design_on(&MFA_FLAT_AXIS, grid->at[2], 1, &scheme->design[2]))
    return MFA_NO_MEMORY(error);
  for (int a = 0; a < dimension; a++) {
    const size_t count = spans[a] + (size_t)degree[a], lines = grid->count[a];
    const double *at = grid->at[a];
    if (!MFA_NEW(model->knots[a], count + (size_t)degree[a] + 1))
      return MFA_NO_MEMORY(error);
    mfa_faithful_knots(at, lines, degree[a], model->knots[a]);
    const mfa_axis axis = model->axis[a] = (mfa_axis){degree[a], count, model->knots[a]};
    if (!mfa_spans_create(&axis, NULL, at[0], at[lines - 1], scheme->degree, &scheme->spans[a]))
      return MFA_NO_MEMORY(error);
    if (scheme->spans[a].count != spans[a])
      return MFA_FAIL(error, MFA_INVALID,
                      "some grid lines along %c are closer than %g of the grid's extent, which "
                      "rounding cannot tell apart. Remove them, or fit by least squares",
                      "uvw"[a], MFA_SAME_KNOT);
    if (!mfa_rules_create(&axis, grid, a, options->smoothing > 0, &scheme->rules[a]) ||
        !mfa_design_on(&axis, at, lines, &scheme->design[a]) || !find_hulls(scheme, a) ||
        !design_midway(&axis, at, lines, &scheme->midway[a]))
      return MFA_NO_MEMORY(error);
    for (int high = 0; high < 2; high++)
      mfa_end_create(degree[a], at, lines, high, &scheme->ends[a][high]);
  }
  return MFA_OK;
}

static void free_scheme(mfa_scheme *scheme) {
  for (int a = 0; a < 3; a++) {
    free(scheme->hull[a][0]);
    free(scheme->hull[a][1]);
    free(scheme->rules[a].at);
    free(scheme->rules[a].per_length);
    mfa_design_free(&scheme->design[a]);
    mfa_design_free(&scheme->midway[a]);
    mfa_spans_free(&scheme->spans[a]);
  }
}

/* From a flag for each line along an axis, to one for each control point that acts where a flagged
 * line is the nearest. That reaches part of the way to the next. Null for want of memory. */
static uint8_t *spread_flags(const mfa_design *design, const uint8_t *flags, size_t count[3],
                             int axis) {
  const size_t step = mfa_stride(count, axis),
               outer = count[0] * count[1] * count[2] / (step * count[axis]);
  count[axis] = design->axis.count;
  uint8_t *spread = mfa_allocate_zeroed(outer * count[axis], step);
  for (size_t o = 0; spread && o < outer; o++)
    for (size_t line = 0; line < design->count; line++, flags += step) {
      const size_t last =
          design->rows[line + (line + 1 < design->count)].first + (size_t)design->axis.degree;
      for (size_t k = design->rows[line - (line > 0)].first; k <= last; k++)
        for (size_t i = 0, n = (o * count[axis] + k) * step; i < step; i++)
          spread[n + i] |= flags[i];
    }
  return spread;
}

/* Extrapolated values can run far out of the samples' range. Control values that act only where the
 * field is masked are brought back, so that the net's range is about the field's. */
static bool tame_unused(const mfa_draft *draft) {
  size_t count[3];
  memcpy(count, draft->scheme->grid->count, sizeof count);
  uint8_t *used = NULL;
  for (int a = 0; a < mfa_draft_dimension(draft); a++) {
    uint8_t *before = used;
    used = spread_flags(&draft->scheme->design[a], a ? before : draft->known, count, a);
    free(before);
    if (!used)
      return false;
  }
  for (size_t n = 0, size = mfa_draft_size(draft); used && n < size; n++)
    if (!used[n])
      draft->control[n] = mfa_clamp(draft->control[n], draft->range.low, draft->range.high);
  free(used);
  return true;
}

static mfa_status fill_gaps(mfa_draft *draft, mfa_error *error) {
  const mfa_scheme *scheme = draft->scheme;
  if (!draft->filled && !MFA_NEW(draft->filled, scheme->grid->total))
    return MFA_NO_MEMORY(error);
  /* A gap at the cut end of a smoothed subdomain may get no extrapolated value. */
  for (size_t n = 0; n < scheme->grid->total; n++)
    draft->filled[n] = draft->known[n] ? mfa_draft_sample(draft, n) : draft->range.low;
  draft->samples = draft->filled;
  draft->scale = 1;
  return mfa_extrapolate(&(mfa_gaps){scheme->grid, scheme->design, draft->known, draft->range,
                                     draft->limits, draft->filled, scheme->runtime,
                                     draft->progress[0]},
                         error);
}

typedef struct restoring {
  const mfa_draft *draft;
  double unit;
} restoring;

static mfa_status restore_unit(void *data, size_t band) {
  const restoring r = *(const restoring *)data;
  const size_t length = MFA_BAND * r.draft->count[0],
               count = mfa_min_size(length, mfa_draft_size(r.draft) - band * length);
  double *control = r.draft->control + band * length;
  for (size_t n = 0; n < count; n++)
    control[n] *= r.unit;
  return mfa_all_finite(control, count) ? MFA_OK : MFA_INVALID;
}

/* `sharpness` is the share of the correction to keep. */
static mfa_status fit_values(mfa_draft *draft, const mfa_scalars *scalars, mfa_limits limits,
                             double sharpness, bool limited, mfa_error *error) {
  const size_t size = mfa_draft_size(draft);
  const double scale = 1 / scalars->unit;
  if (scalars->low == scalars->high) {
    for (size_t n = 0; n < size; n++)
      draft->control[n] = scalars->low;
    return MFA_OK;
  }
  draft->known = scalars->known;
  draft->range = (mfa_limits){scalars->low * scale, scalars->high * scale};
  draft->limits = mfa_scaled_limits(limits, scalars);
  draft->samples = scalars->values;
  draft->scale = scale;
  if (draft->known)
    MFA_TRY(fill_gaps(draft, error));
  MFA_TRY(mfa_correct(draft, error));
  if (limited && sharpness > 0) {
    MFA_TRY(mfa_reach_peaks(draft, error));
    MFA_TRY(mfa_limit_corrections(draft, error));
  }
  for (size_t n = 0; sharpness < 1 && n < size; n++)
    draft->control[n] = draft->plain[n] + sharpness * (draft->control[n] - draft->plain[n]);
  if (draft->known && !tame_unused(draft))
    return MFA_NO_MEMORY(error);
  const size_t bands = mfa_bands(draft->count[1] * draft->count[2]);
  const mfa_status status =
      mfa_run(draft->scheme->runtime, bands, restore_unit, &(restoring){draft, scalars->unit},
              draft->progress[1], draft->progress[1], error);
  return status != MFA_INVALID
             ? status
             : MFA_FAIL(error, MFA_INVALID,
                        "the values are too large to fit, or the grid lines too unevenly spaced");
}

/* A field that is an earlier one in other units gets that one's net in those units. Fitted by
 * itself, its rounding would tip some decisions, and the two would have a Jacobi set. */
static bool derive(const mfa_data *grid, size_t field, const mfa_model *model) {
  for (size_t k = 0; k < field; k++) {
    const mfa_scalars *from = &grid->fields[k];
    double start, slope;
    if (!mfa_is_rescaled(from, &grid->fields[field], grid->layout.total, grid->layout.whole.halo,
                         &start, &slope))
      continue;
    for (size_t n = 0; n < mfa_model_size(model); n++)
      model->fields[field].values[n] = start + slope * (model->fields[k].values[n] - from->low);
    return true;
  }
  return false;
}

static mfa_status fit_geometry(const mfa_data *grid, bool allow_frame, mfa_draft *draft,
                               mfa_model *model, mfa_error *error) {
  const size_t size = mfa_model_size(model);
  const bool curved = grid->layout.coordinates[0];
  if (allow_frame && !curved) {
    memcpy(model->frame, grid->layout.frame, sizeof model->frame);
    return MFA_OK;
  }
  if (!MFA_NEW(model->points, (3 + (size_t)curved) * size))
    return MFA_NO_MEMORY(error);
  if (!curved)
    mfa_place_on_frame(&grid->layout, model);
  draft->control = model->points + 3 * size;
  for (size_t c = 0; curved && c < 3; c++) {
    const mfa_scalars scalars = mfa_data_coordinate(grid, c);
    MFA_TRY(fit_values(draft, &scalars, (mfa_limits){-INFINITY, INFINITY}, 1, false, error));
    for (size_t n = 0; n < size; n++)
      model->points[3 * n + c] = draft->control[n];
  }
  return MFA_OK;
}

static mfa_status fit_all(const mfa_data *grid, const mfa_limits *limits,
                          const mfa_fit_options *options, mfa_draft *draft, mfa_model *model,
                          mfa_error *error) {
  const size_t size = mfa_model_size(model);
  for (int a = 0; a < 3; a++)
    draft->count[a] = model->axis[a].count;
  if (!MFA_NEW(draft->plain, size) || !MFA_NEW(draft->trusted, size))
    return MFA_NO_MEMORY(error);
  MFA_TRY(fit_geometry(grid, options->allow_frame, draft, model, error));
  const double sharpness =
      mfa_max(1 - mfa_square(options->smoothing) / mfa_spline_variance(draft->scheme->degree), 0);
  for (size_t k = 0; k < grid->field_count; k++) {
    if (!(draft->control = MFA_NEW(model->fields[k].values, size + MFA_MAX_WIDTH)))
      return MFA_NO_MEMORY(error);
    memset(draft->control + size, 0, MFA_MAX_WIDTH * sizeof(double)); /* for the last vector */
    draft->progress[0] = (double)k / (double)grid->field_count;
    draft->progress[1] = ((double)k + 0.5) / (double)grid->field_count;
    if (!derive(grid, k, model))
      MFA_TRY(fit_values(draft, &grid->fields[k], limits[k], sharpness, true, error));
    model->fields[k].net.local_rounding = true;
    model->fields[k].report.tolerance_met = true;
  }
  return MFA_OK;
}

mfa_status mfa_fit_faithful(const mfa_data *grid, const mfa_limits *limits,
                            const mfa_fit_options *options, mfa_model **model, mfa_error *error) {
  if (!(*model = mfa_model_create(grid->field_count)))
    return MFA_NO_MEMORY(error);
  mfa_scheme scheme = {0};
  mfa_draft draft = {.scheme = &scheme};
  mfa_status status = plan(&grid->layout, options, *model, &scheme, error);
  if (status == MFA_OK)
    status = fit_all(grid, limits, options, &draft, *model, error);
  free(draft.filled);
  free(draft.plain);
  free(draft.trusted);
  free_scheme(&scheme);
  return status;
}
