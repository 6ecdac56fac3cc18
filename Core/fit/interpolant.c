/* From the caller's samples to an interpolant. A mesh or nested grids are first brought onto one
 * grid; any other samples stay where the caller has them. */
#include "fit/fit.h"

#include "base/array.h"
#include "base/numeric.h"
#include "domain/mesh/mesh.h"
#include "fit/shared/options.h"
#include "fit/shared/solve.h"
#include "fit/stages.h"

#include <string.h>

static bool has_known_corner(const mfa_layout *grid, const uint8_t *known, size_t i, size_t j) {
  const uint8_t *corner = known + j * grid->count[0] + i;
  return corner[0] || corner[1] || corner[grid->count[0]] || corner[grid->count[0] + 1];
}

/* The fit reaches one cell from the known nodes, so a sliver of the mesh beyond that is left out.
 */
static bool add_outline(mfa_interpolant *spline, const mfa_samples *samples, size_t field) {
  mfa_model *outline = spline->outline;
  const mfa_layout *grid = &spline->grid->layout;
  if (!mfa_mesh_mask(samples, &spline->given.layout, spline->given.fields[field].known, outline,
                     field))
    return false;
  const size_t *count = outline->mask_count, size = count[0] * count[1];
  /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): resampling has made the fields */
  const uint8_t *known = spline->grid->fields[field].known;
  uint8_t **mask = &outline->fields[field].mask;
  if (known && !*mask) {
    if (!MFA_NEW(*mask, size))
      return false;
    memset(*mask, 1, size);
  }
  for (size_t n = 0; known && n < size; n++)
    (*mask)[n] &= has_known_corner(grid, known, n % count[0] / (count[0] / (grid->count[0] - 1)),
                                   n / count[0] / (count[1] / (grid->count[1] - 1)));
  return true;
}

static bool grid_mesh(mfa_interpolant *spline, const mfa_samples *samples,
                      const mfa_fit_options *options) {
  spline->grid = &spline->from_mesh;
  if (!mfa_mesh_find_lattice(samples, options->degree, &spline->given, &spline->from_mesh))
    return false;
  if (spline->from_mesh.fields)
    return true;
  bool ok = mfa_mesh_resample(samples, &spline->given, &spline->from_mesh) &&
            (spline->outline = mfa_model_create(spline->field_count));
  for (size_t k = 0; ok && k < spline->field_count; k++)
    ok = add_outline(spline, samples, k);
  return ok;
}

/* A grid's sample can only differ from its node on a line that repeats another, or at a pole. */
static mfa_misfit misfit_where_closed(const mfa_interpolant *spline, size_t field) {
  const mfa_channel *channel = &spline->fields[field];
  const mfa_layout *layout = &spline->grid->layout;
  const size_t *count = layout->count, *lines = spline->closing.lines;
  mfa_misfit misfit = {0};
  for (size_t row = 0; mfa_closes(&spline->closing) && row < count[1] * count[2]; row++) {
    const size_t j = row % count[1], k = row / count[1];
    const bool is_inner =
        j > 0 && j + 1 < lines[1] && (count[2] == 1 || (k > 0 && k + 1 < lines[2]));
    for (size_t i = 0; i < count[0]; i = is_inner ? mfa_max_size(i + 1, lines[0] - 1) : i + 1) {
      double node;
      mfa_read_nodes(spline, channel,
                     (ptrdiff_t[]){(ptrdiff_t)i + spline->axis[0].offset,
                                   (ptrdiff_t)j + spline->axis[1].offset,
                                   (ptrdiff_t)k + spline->axis[2].offset},
                     1, &node);
      const double error =
          fabs(node * channel->unit - mfa_known_value(&channel->scalars, row * count[0] + i)) /
          channel->scalars.unit;
      misfit.squares += isnan(error) ? 0 : error * error;
      misfit.largest = mfa_max(error, misfit.largest);
    }
  }
  return misfit;
}

static mfa_status report_on_mesh(mfa_interpolant *spline, mfa_fit_options options,
                                 mfa_error *error) {
  mfa_model *model;
  options.allow_frame = true;
  MFA_TRY(mfa_interpolant_model(spline, &options, &model, error));
  const mfa_status status =
      mfa_measure_model(&spline->given, &spline->closing, &options.runtime, model, error);
  for (size_t k = 0; k < spline->field_count; k++)
    spline->reports[k] = model->fields[k].report;
  mfa_model_free(model);
  return status;
}

/* The ranks' fields have counted their ghost layers too. */
static bool count_own(const mfa_layout *layout, const mfa_scalars *scalars,
                      mfa_fit_report *report) {
  const mfa_extent *own = &layout->whole.own;
  report->known = report->missing = 0;
  for (size_t k = own->first[2]; k < own->end[2]; k++)
    for (size_t j = own->first[1]; j < own->end[1]; j++)
      for (size_t i = own->first[0]; i < own->end[0]; i++) {
        const size_t n = mfa_join_index((size_t[]){i, j, k}, layout->count);
        ++*(scalars->lacks_any && isnan(mfa_known_value(scalars, n)) ? &report->missing
                                                                     : &report->known);
      }
  return mfa_halo_add(layout->whole.halo, (size_t *[]){&report->known, &report->missing, NULL});
}

static mfa_status prepare(mfa_interpolant *spline, const mfa_samples *samples,
                          const mfa_fit_options *options, const mfa_subgrid *whole,
                          mfa_error *error) {
  const mfa_layout *layout = &spline->given.layout;
  spline->grid = &spline->given;
  spline->field_count = samples->field_count;
  MFA_TRY(mfa_read_samples(samples, options, whole, &spline->given, &spline->closing, error));
  if (!MFA_NEW(spline->reports, spline->field_count) ||
      (layout->scattered && !grid_mesh(spline, samples, options)))
    return MFA_NO_MEMORY(error);
  MFA_TRY(mfa_interpolant_lay_out(spline, layout->scattered ? NULL : samples->points, error));
  for (size_t k = 0; k < spline->field_count; k++) {
    spline->reports[k] = mfa_report_of(&spline->given.fields[k], misfit_where_closed(spline, k));
    spline->reports[k].tolerance_met = true;
    if (whole && !count_own(layout, &spline->given.fields[k], &spline->reports[k]))
      return MFA_NO_MEMORY(error);
  }
  for (int a = 0; a < 3; a++)
    spline->subdomain.own.end[a] = mfa_cell_count(spline, a);
  return layout->scattered ? report_on_mesh(spline, *options, error) : MFA_OK;
}

mfa_status mfa_interpolant_adopt(const mfa_samples *given_samples,
                                 const mfa_fit_options *given_options, mfa_samples *samples,
                                 mfa_fit_options *options, mfa_error *error) {
  MFA_TRY(mfa_fit_adopt(given_samples, given_options, samples, options, error));
  if (options->smoothing > 0 || options->smoothing_distance > 0)
    return MFA_FAIL(error, MFA_UNSUPPORTED,
                    "the interpolating fit passes through the samples, so it cannot smooth them; "
                    "use the faithful fit for that");
  options->method = MFA_FIT_INTERPOLATING;
  /* A mesh's grid, and the fits of nested levels, are then the same as for the other features. */
  memcpy(options->degree, mfa_fit_defaults().degree, sizeof options->degree);
  return MFA_OK;
}

mfa_status mfa_interpolate_subgrid(const mfa_samples *samples, const mfa_fit_options *options,
                                   const mfa_subgrid *held, mfa_interpolant **interpolant,
                                   mfa_error *error) {
  if (!MFA_NEW_ZEROED(*interpolant, 1))
    return MFA_NO_MEMORY(error);
  const mfa_status status = prepare(*interpolant, samples, options, held, error);
  (*interpolant)->given.layout.whole = (mfa_subgrid){0}; /* it points into the caller's memory */
  if (status != MFA_OK) {
    mfa_interpolant_free(*interpolant);
    *interpolant = NULL;
  }
  return status;
}

mfa_status mfa_interpolant_create(const mfa_samples *given_samples,
                                  const mfa_fit_options *given_options,
                                  mfa_interpolant **interpolant, mfa_error *error) {
  *interpolant = NULL;
  mfa_samples samples;
  mfa_fit_options options;
  MFA_TRY(mfa_interpolant_adopt(given_samples, given_options, &samples, &options, error));
  return mfa_interpolate_subgrid(&samples, &options, NULL, interpolant, error);
}

void mfa_interpolant_free(mfa_interpolant *spline) {
  if (!spline)
    return;
  mfa_data_free(&spline->given);
  mfa_data_free(&spline->from_mesh);
  for (int a = 0; a < 3; a++)
    free(spline->axis[a].at), free(spline->axis[a].memory);
  mfa_pool_free(&spline->pool);
  free(spline->fields);
  free(spline->reports);
  mfa_model_free(spline->outline);
  free(spline);
}

const mfa_fit_report *mfa_interpolant_report(const mfa_interpolant *spline, size_t field) {
  return field < spline->field_count ? &spline->reports[field] : NULL;
}

size_t mfa_interpolant_lines(const mfa_interpolant *spline, int axis, const double **parameters,
                             double *period) {
  const mfa_layout *layout = &spline->given.layout;
  const bool has = axis >= 0 && axis < spline->dimension && !layout->scattered;
  const mfa_node_axis *nodes = &spline->axis[has ? axis : 0];
  *parameters = has ? layout->at[axis] : NULL;
  *period = has && spline->closing.periodic[axis] ? nodes->at[nodes->count] - nodes->at[0] : 0;
  return has ? layout->count[axis] : 0;
}
