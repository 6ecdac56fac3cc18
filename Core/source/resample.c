/* Turns a model back into a grid of samples with the same arrays, so that it can be smoothed. */
#include "dataset/model_format.h"
#include "source/source.h"

/* The Gaussian should be at least two samples wide, and a fit needs some samples along each axis.
 */
enum { SAMPLES_PER_SIGMA = 2, FEWEST_GAPS = 8, HIGHEST_RATIO = 8 };

/* The samples to a span. The edges of a mask lie at the ends of spans or at their middles. */
static int ratio_for(const mfa_field *field, double smoothing) {
  double ratio = smoothing > 0 ? ceil(SAMPLES_PER_SIGMA / smoothing) : 1;
  ratio = mfa_max(ratio, field->mask.valid && field->dimension == 2 ? 2 : 1);
  for (int a = 0; a < field->dimension; a++)
    ratio = mfa_max(ratio, ceil(FEWEST_GAPS / (double)field->spans[a].count));
  return (int)mfa_min(ratio, HIGHEST_RATIO);
}

/* In the metric's units: the longest span, along lines through the middle of the domain. */
static double longest_span(const mfa_field *field, mfa_metric_kind metric) {
  double longest = 0;
  for (int a = 0; a < field->dimension; a++) {
    const double *breaks = field->spans[a].breaks;
    double at[3] = {0}, from[3], to[3];
    for (size_t b = 0; b < (size_t)field->dimension; b++)
      at[b] = (field->domain[2 * b] + field->domain[2 * b + 1]) / 2;
    for (size_t k = 0; k < field->spans[a].count; k++) {
      at[a] = breaks[k], mfa_field_place(field, at, from);
      at[a] = breaks[k + 1], mfa_field_place(field, at, to);
      longest = mfa_max(longest, metric == MFA_METRIC_PARAMETERS ? breaks[k + 1] - breaks[k]
                                                                 : mfa_distance3(from, to));
    }
  }
  return longest;
}

/* A model whose geometry is affine gives a straight grid in its own parameters. */
static void lay_out(const mfa_field *field, int ratio, mfa_block *grid) {
  mfa_dataset *data = &grid->data;
  for (size_t a = 0; !field->geometry.points && a < (size_t)field->dimension; a++) {
    double *lines;
    data->coordinates[a] = MFA_TAKE(&grid->pool, lines, data->count[a]);
    for (size_t k = 0; lines && k < data->count[a]; k++)
      lines[k] = mfa_spans_parameter(&field->spans[a], (double)k / ratio);
    for (size_t c = 0; c < 3; c++)
      data->direction[3 * c + a] = field->geometry.along[a][c];
  }
  if (field->geometry.points)
    mfa_add_points(grid, MFA_FLOAT64, mfa_count_of(grid, MFA_ON_POINTS));
  else
    mfa_field_place(field, (double[3]){0}, data->origin);
}

static mfa_closure closure_of(const mfa_field *field, mfa_closure asked) {
  static const mfa_closure BY_AXES[] = {MFA_CLOSE_U,  MFA_CLOSE_V,  MFA_CLOSE_BOTH, MFA_CLOSE_W,
                                        MFA_CLOSE_UW, MFA_CLOSE_VW, MFA_CLOSE_ALL};
  int periodic = 0;
  bool has_pole = false;
  for (int a = 0; a < 3; a++) {
    periodic |= field->spans[a].periodic << a;
    has_pole |= field->pole[a][0] || field->pole[a][1];
  }
  return !periodic                             ? asked
         : has_pole && !field->geometry.points ? MFA_CLOSE_GLOBE
                                               : BY_AXES[periodic - 1];
}

/* The components of each array lie one after the other, since that is how fields are sampled. */
static mfa_status sample_arrays(const mfa_source *source, const mfa_field *first, int ratio,
                                const mfa_runtime *runtime, mfa_block *grid, mfa_error *error) {
  const mfa_block *model = source->block;
  const size_t count = mfa_count_of(grid, MFA_ON_POINTS);
  mfa_sample_buffers out = mfa_sample_buffers_defaults();
  out.points = (double *)grid->data.points.data;
  for (const mfa_array *a = model->arrays.at; a < model->arrays.at + model->arrays.count; a++) {
    if (a->on != MFA_ON_POINTS || a->count != model->data.points.count ||
        !mfa_holds_control_values(a))
      continue;
    mfa_array like = *a, *own;
    like.type = MFA_FLOAT64, like.tag = 0, like.is_label = false;
    if (!(own = mfa_add_like(grid, &like, count)))
      return MFA_NO_MEMORY(error);
    own->stride[0] = sizeof(double), own->component_stride = (ptrdiff_t)(count * sizeof(double));
    for (size_t c = 0; c < a->components; c++, out.points = NULL) {
      mfa_field *field;
      double errors[2];
      MFA_TRY(mfa_read_model_field(model, &(mfa_scalar){a->name, a, (int)c}, source->closure, first,
                                   &field, errors, NULL, error));
      out.values = (double *)own->data + c * count;
      const mfa_status status = mfa_field_sample(field, ratio, &out, runtime, error);
      mfa_field_free(field);
      MFA_TRY(status);
    }
  }
  mfa_copy_whole_arrays(grid, model, mfa_describes_model);
  return mfa_pool_status(&grid->pool, error);
}

static mfa_status resample(const mfa_intake *intake, mfa_source *source, const mfa_field *first,
                           mfa_block *grid, mfa_error *error) {
  const double distance = intake->options.smoothing_distance;
  const int ratio =
      ratio_for(first, distance > 0 ? distance / longest_span(first, intake->options.metric)
                                    : source->smoothing);
  double numbers = 3;
  for (size_t k = 0; k < source->block->arrays.count; k++)
    if (source->block->arrays.at[k].on == MFA_ON_POINTS)
      numbers += (double)source->block->arrays.at[k].components;
  for (int a = 0; a < 3; a++) {
    grid->data.count[a] = a < first->dimension ? first->spans[a].count * (size_t)ratio + 1 : 1;
    numbers *= (double)grid->data.count[a];
  }
  if (numbers * sizeof(double) > (double)mfa_budget_left(intake->budget))
    return MFA_FAIL(
        error, MFA_TOO_LARGE,
        "smoothing this model needs %d samples along each span, and memory does not hold "
        "them. Raise Smoothing, or keep fewer arrays",
        ratio);
  lay_out(first, ratio, grid);
  MFA_TRY(mfa_pool_status(&grid->pool, error));
  MFA_TRY(sample_arrays(source, first, ratio, &intake->options.runtime, grid, error));
  source->smoothing *= ratio;
  source->closure = closure_of(first, source->closure);
  return MFA_OK;
}

/* Reading the first field that was chosen checks the model, and gives its geometry. */
mfa_status mfa_resample_model(const mfa_intake *intake, mfa_source *source, mfa_block *grid,
                              mfa_error *error) {
  mfa_chosen chosen = {0};
  mfa_field *first = NULL;
  double errors[2];
  mfa_status status = mfa_intake_choose(intake, source->block, &chosen, NULL, error);
  if (status == MFA_OK)
    status = mfa_read_model_field(source->block, chosen.list.at, source->closure, NULL, &first,
                                  errors, &source->warnings, error);
  if (status == MFA_OK)
    status = resample(intake, source, first, grid, error);
  mfa_field_free(first);
  mfa_chosen_free(&chosen);
  return status;
}
