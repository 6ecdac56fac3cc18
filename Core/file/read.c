/* Loads a block's splines and writes them all on one net. */
#include "base/numeric.h"
#include "file/overlay.h"
#include "spline/geometry.h"
#include "spline/model.h"
#include "spline/refine.h"

#include <string.h>

/* Overlays, and variables on unrelated knots, make a net larger than the file. More than this is
 * refused. */
enum { MAX_GROWTH = 1024 };
/* Numbers that any file with overlays may grow to, since a small one can have many cells. */
enum { OVERLAY_ALLOWANCE = 1 << 24 };

/* In place of an axis. */
enum { NO_SLICE = -1 };

typedef struct spline {
  double *knots[MFA_MAX_DIMENSION];
  mfa_axis axis[MFA_MAX_DIMENSION];
  size_t components;
  double *values;
  mfa_fit_report *reports; /* of each component, if it was converted from overlays */
} spline;

typedef struct reading {
  const mfa_file *file;
  const mfa_stored_block *block;
  spline *splines;
  int dimension;                     /* of the model: 2 for a slice */
  double core[MFA_MAX_DIMENSION][2]; /* in parameters */
  double rounding;                   /* relative, of the geometry, which is itself a fit */
} reading;

static double most_numbers(const reading *r) {
  double most = MAX_GROWTH * (double)(r->block->record.end - r->block->record.at) / sizeof(double);
  for (size_t k = 0; k < r->block->splines.count; k++)
    most = r->block->splines.at[k].patches > 1 ? mfa_max(most, OVERLAY_ALLOWANCE) : most;
  return most;
}

static mfa_status load_reals(const reading *r, uint64_t at, size_t count, double **out,
                             mfa_error *error) {
  mfa_cursor in = r->block->record;
  in.at = at;
  if (!MFA_NEW(*out, count))
    return MFA_NO_MEMORY(error);
  mfa_read_reals(&in, *out, count);
  if (in.failed)
    return MFA_FAIL(error, MFA_IO_ERROR, "the file changed or could not be read");
  return mfa_all_finite(*out, count)
             ? MFA_OK
             : MFA_FAIL(error, MFA_INVALID,
                        "the file is corrupt: its knots or control points are not all finite");
}

mfa_status mfa_require_no_weights(mfa_cursor *in, mfa_error *error) {
  double first = 0, weight = 0;
  const uint64_t count = mfa_read_count(in, in->real);
  for (uint64_t k = 0; k < count; k++) {
    mfa_read_reals(in, &weight, 1);
    first = k == 0 ? weight : first;
    if (!isfinite(weight))
      return MFA_FAIL(error, MFA_INVALID, "the file is corrupt: its weights are not all finite");
    if (!in->failed && (weight != first || weight == 0))
      return MFA_FAIL(error, MFA_UNSUPPORTED,
                      "the model has weights, so it is rational (NURBS), which is not supported. "
                      "Encode it without weights");
  }
  return MFA_OK;
}

/* An overlay is sliced as it is converted. */
static mfa_status load_overlay(const reading *r, size_t index, int axis, double t,
                               mfa_error *error) {
  mfa_overlay overlay = {0};
  mfa_conversion made = {0};
  mfa_status status = mfa_overlay_load(r->block, &r->block->splines.at[index], &overlay, error);
  if (status == MFA_OK)
    status = mfa_overlay_convert(&overlay, axis, t, most_numbers(r), &made, error);
  r->splines[index] = (spline){{made.knots[0], made.knots[1]},
                               {made.axis[0], made.axis[1], MFA_FLAT_AXIS},
                               overlay.components,
                               made.values,
                               made.reports};
  mfa_overlay_free(&overlay);
  return status;
}

static mfa_status load_spline(const reading *r, size_t index, mfa_error *error) {
  const mfa_stored_spline *stored = &r->block->splines.at[index];
  spline *s = &r->splines[index];
  size_t size = s->components = stored->components;
  s->axis[2] = MFA_FLAT_AXIS;
  for (int a = 0; a < r->block->dimension; a++) {
    const size_t count = stored->count[a], knots = count + (size_t)stored->degree[a] + 1;
    MFA_TRY(load_reals(r, stored->knots_at[a], knots, &s->knots[a], error));
    s->axis[a] = (mfa_axis){stored->degree[a], count, s->knots[a]};
    MFA_TRY(mfa_axis_check(&s->axis[a], knots, "uvw"[a], error));
    if (s->knots[a][0] != 0 || s->knots[a][count] != 1)
      return MFA_FAIL(error, MFA_INVALID, "the file is corrupt: its knots do not run from 0 to 1");
    size *= count;
  }
  mfa_cursor weights = r->block->record;
  weights.at = stored->weights_at;
  MFA_TRY(mfa_require_no_weights(&weights, error));
  return load_reals(r, stored->values_at, size, &s->values, error);
}

/* The range of one coordinate, if it depends on its own parameter alone, and linearly. */
static bool find_extent(const reading *r, size_t axis, double extent[2]) {
  const spline *g = &r->splines[0];
  size_t step = g->components, size = 1;
  for (size_t a = 0; a < (size_t)r->block->dimension; a++) {
    step *= a < axis ? g->axis[a].count : 1;
    size *= g->axis[a].count;
  }
  if (axis >= g->components)
    return false;
  extent[0] = g->values[axis];
  extent[1] = g->values[axis + (g->axis[axis].count - 1) * step];
  const double allowed = r->rounding * (fabs(extent[0]) + fabs(extent[1]));
  for (size_t k = 0; k < size * g->components; k += g->components) {
    const double t = mfa_axis_greville(&g->axis[axis], k / step % g->axis[axis].count);
    if (!(fabs(g->values[k + axis] - extent[0] - t * (extent[1] - extent[0])) <= allowed))
      return false;
  }
  return extent[1] > extent[0];
}

static mfa_status find_core(reading *r, mfa_error *error) {
  for (size_t a = 0; a < (size_t)r->block->dimension; a++) {
    double extent[2], *core = r->core[a];
    core[0] = 0;
    core[1] = 1;
    if (r->file->blocks.count == 1)
      continue;
    if (!r->block->has_core || !find_extent(r, a, extent)) {
      if (!r->block->has_ghosts)
        continue;
      return MFA_FAIL(error, MFA_UNSUPPORTED,
                      "the blocks overlap and their geometry is rotated or bent, so their cores "
                      "cannot be found");
    }
    for (int end = 0; end < 2; end++) {
      const double t = (r->block->core[end][a] - extent[0]) / (extent[1] - extent[0]);
      core[end] = fabs(t - end) <= r->rounding ? end : mfa_clamp(t, 0, 1);
    }
    if (!(core[0] < core[1]))
      return MFA_FAIL(error, MFA_INVALID, "the file is corrupt: a block's core lies outside it");
  }
  return MFA_OK;
}

/* The slice's parameter in this block, or NaN if it belongs to another. */
static double slice_parameter(const reading *r, int axis, double position) {
  if (r->file->blocks.count == 1)
    return position;
  double low = INFINITY, high = -INFINITY;
  for (size_t k = 0; k < r->file->blocks.count; k++) {
    low = mfa_min(low, r->file->blocks.at[k].core[0][axis]);
    high = mfa_max(high, r->file->blocks.at[k].core[1][axis]);
  }
  const double from = r->block->core[0][axis], to = r->block->core[1][axis];
  const double at = mfa_min(low + position * (high - low), high);
  if (at < from || (at >= to && to < high))
    return NAN;
  return r->core[axis][0] + (at - from) / (to - from) * (r->core[axis][1] - r->core[axis][0]);
}

/* Sums along one axis, in place. A slice of a spline is a spline. */
static void slice(spline *s, int axis, double t) {
  double basis[1][MFA_MAX_ORDER];
  const mfa_axis across = s->axis[axis];
  const size_t first = mfa_axis_first(&across, t);
  mfa_axis_basis(&across, first, t, 1, basis);
  size_t inner = s->components, outer = 1;
  for (int a = 0; a < MFA_MAX_DIMENSION; a++)
    if (a != axis)
      *(a < axis ? &inner : &outer) *= s->axis[a].count;
  for (size_t o = 0; o < outer; o++)
    for (size_t i = 0; i < inner; i++) {
      double sum = 0;
      for (size_t k = 0; k <= (size_t)across.degree; k++)
        sum += basis[0][k] * s->values[(o * across.count + first + k) * inner + i];
      s->values[o * inner + i] = sum;
    }
  for (int a = axis; a < 2; a++)
    s->axis[a] = s->axis[a + 1];
  s->axis[2] = MFA_FLAT_AXIS;
}

static bool pad_to_space(spline *geometry) {
  const size_t size = geometry->axis[0].count * geometry->axis[1].count * geometry->axis[2].count;
  double *points = mfa_allocate_zeroed(size, 3 * sizeof *points);
  for (size_t k = 0; points && k < size; k++)
    memcpy(points + 3 * k, geometry->values + geometry->components * k,
           geometry->components * sizeof *points);
  free(geometry->values);
  geometry->values = points;
  return points != NULL;
}

static mfa_status choose_basis(const reading *r, size_t first, mfa_model *model, mfa_error *error) {
  const size_t count = r->block->splines.count - first;
  mfa_axis *axes = mfa_allocate(count, sizeof *axes);
  for (int a = 0; axes && a < r->dimension; a++) {
    for (size_t k = 0; k < count; k++)
      axes[k] = r->splines[first + k].axis[a];
    model->knots[a] = mfa_common_axis(axes, count, &model->axis[a]);
  }
  free(axes);
  if (!model->knots[0] || !model->knots[1] || !model->knots[r->dimension - 1])
    return MFA_NO_MEMORY(error);
  const double numbers = (double)model->axis[0].count * (double)model->axis[1].count *
                         (double)model->axis[2].count * (double)(model->field_count + 3);
  if (numbers > most_numbers(r))
    return MFA_FAIL(error, MFA_TOO_LARGE,
                    "the variables' knots differ so much that one net for all would be over %d "
                    "times the file's size",
                    MAX_GROWTH);
  return MFA_OK;
}

static void place_affine(const mfa_geometry *map, mfa_model *model) {
  const size_t count[3] = {model->axis[0].count, model->axis[1].count, model->axis[2].count};
  for (size_t n = 0, size = mfa_model_size(model); n < size; n++) {
    size_t index[3];
    double uvw[3];
    mfa_split_index(n, count, index);
    for (int a = 0; a < 3; a++)
      uvw[a] = mfa_axis_greville(&model->axis[a], index[a]);
    mfa_geometry_at(map, uvw, model->points + 3 * n, NULL);
  }
}

/* An affine geometry fits any basis, so it need not raise the variables' degree or add knots. */
static mfa_status write_net(const reading *r, const mfa_geometry *map, mfa_model *model,
                            mfa_error *error) {
  const bool affine =
      !map->points || (r->dimension == 2 && map->affine && r->block->record.real == sizeof(float));
  MFA_TRY(choose_basis(r, affine, model, error));
  bool ok = MFA_NEW(model->points, 3 * mfa_model_size(model)) != NULL;
  if (ok && affine)
    place_affine(map, model);
  for (size_t c = 0; ok && !affine && c < 3; c++)
    ok = mfa_refine(r->splines->axis, r->splines->values + c, 3, model->axis, model->points + c, 3);
  mfa_model_field *field = model->fields;
  for (size_t k = 1; k < r->block->splines.count; k++)
    for (size_t c = 0; ok && c < r->splines[k].components; c++, field++) {
      const spline *s = &r->splines[k];
      field->variable = k - 1;
      if (s->reports)
        field->report = s->reports[c];
      ok = MFA_NEW(field->values, mfa_model_size(model)) &&
           mfa_refine(s->axis, s->values + c, s->components, model->axis, field->values, 1);
    }
  return ok ? MFA_OK : MFA_NO_MEMORY(error);
}

static mfa_status read_block(reading *r, int axis, double position, mfa_model **model,
                             mfa_error *error) {
  const size_t count = r->block->splines.count;
  size_t fields = 0;
  MFA_TRY(load_spline(r, 0, error));
  MFA_TRY(find_core(r, error));
  const bool sliced = r->dimension < r->block->dimension;
  const double t = sliced ? slice_parameter(r, axis, position) : 0;
  if (isnan(t))
    return MFA_OK;
  for (size_t k = 0; k < count; k++) {
    const bool overlaid = r->block->splines.at[k].patches > 1;
    if (overlaid && r->dimension == 3)
      return MFA_FAIL(
          error, MFA_UNSUPPORTED,
          "variable %zu has overlays, which are only converted on a slice; choose an axis "
          "to slice across",
          k - 1);
    if (k > 0) {
      MFA_TRY(overlaid ? load_overlay(r, k, axis, t, error) : load_spline(r, k, error));
      fields += r->splines[k].components;
    }
    if (sliced && !overlaid)
      slice(&r->splines[k], axis, t);
  }
  if (!pad_to_space(r->splines) || !(*model = mfa_model_create(fields)))
    return MFA_NO_MEMORY(error);
  for (size_t a = 0; a < (size_t)r->dimension; a++) {
    const double *core = r->core[a + (sliced && (int)a >= axis)];
    memcpy((*model)->domain + 2 * a, core, sizeof r->core[0]);
    (*model)->clipped |= core[0] > 0 || core[1] < 1;
  }
  const spline *geometry = r->splines;
  mfa_geometry map;
  mfa_status status = mfa_geometry_create(r->dimension, geometry->axis, geometry->values,
                                          r->dimension == 3 ? r->rounding : 0, &map, error);
  if (status == MFA_OK)
    status = write_net(r, &map, *model, error);
  free(map.points);
  mfa_model_finish(*model);
  return status;
}

static mfa_status read_model(mfa_file *file, size_t block, int slice_axis, double slice_position,
                             mfa_model **model, mfa_error *error) {
  if (block >= file->blocks.count)
    return MFA_FAIL(error, MFA_INVALID, "there is no block %zu", block);
  reading r = {.file = file,
               .block = &file->blocks.at[block],
               .dimension = slice_axis == NO_SLICE ? file->blocks.at[block].dimension : 2};
  r.rounding = r.block->record.real == sizeof(float) ? 64 * FLT_EPSILON : 1e-12;
  if (!MFA_NEW_ZEROED(r.splines, r.block->splines.count))
    return MFA_NO_MEMORY(error);
  const mfa_status status = read_block(&r, slice_axis, slice_position, model, error);
  for (size_t k = 0; k < r.block->splines.count; k++) {
    for (int a = 0; a < MFA_MAX_DIMENSION; a++)
      free(r.splines[k].knots[a]);
    free(r.splines[k].values);
    free(r.splines[k].reports);
  }
  free(r.splines);
  if (status != MFA_OK) {
    mfa_model_free(*model);
    *model = NULL;
  }
  return status;
}

mfa_status mfa_file_read(mfa_file *file, size_t block, int slice_axis, double slice_position,
                         mfa_model **model, mfa_error *error) {
  *model = NULL;
  if (mfa_file_dimension(file) == 3 &&
      !(slice_axis >= 0 && slice_axis <= 2 && slice_position >= 0 && slice_position <= 1))
    return MFA_FAIL(error, MFA_INVALID,
                    "the slice's axis must be 0, 1 or 2, and its position from 0 to 1");
  return read_model(file, block, slice_axis, slice_position, model, error);
}

mfa_status mfa_file_read_whole(mfa_file *file, size_t block, mfa_model **model, mfa_error *error) {
  *model = NULL;
  return read_model(file, block, NO_SLICE, 0, model, error);
}
