/* Makes the complex of a surface or a volume, and reads the persistence of critical points from it.
 */
#include "morse/complex.h"

#include "base/options.h"

mfa_status mfa_refuse_creases(unsigned axes, mfa_error *error) {
  if (!axes)
    return MFA_OK;
  return MFA_FAIL_AS(
      error, MFA_UNSUPPORTED, MFA_CODE_NO_FLOW,
      "the field has a crease or a jump along %c, at repeated knots or at its seam, and "
      "the gradient has no flow there",
      "uvw"[__builtin_ctz(axes)]);
}

mfa_status mfa_refuse_size(const mfa_complex *morse, mfa_error *error) {
  return MFA_FAIL(
      error, MFA_TOO_LARGE,
      "the separatrices have more points than the limit of %zu; take fewer steps per span, "
      "or smooth the data",
      morse->max_points);
}

/* The critical points are searched for unless they are given. */
static mfa_status create(const mfa_field *field, const mfa_critical_set *set,
                         const mfa_extract_options *options, bool with_points, mfa_complex **morse,
                         mfa_error *error) {
  *morse = NULL;
  MFA_TRY(mfa_critical_check(field, error));
  mfa_complex *made = mfa_allocate_zeroed(1, sizeof *made);
  if (!made)
    return MFA_NO_MEMORY(error);
  made->field = field, made->max_points = options->max_points, made->has_points = with_points;
  const mfa_status status =
      (field && field->dimension == 3 ? mfa_connect_volume : mfa_connect_surface)(made, set,
                                                                                  options, error);
  if (status == MFA_OK)
    *morse = made;
  else
    mfa_complex_free(made);
  return status;
}

mfa_status mfa_morse_smale(const mfa_field *field, const mfa_extract_options *given,
                           mfa_complex **morse, mfa_error *error) {
  mfa_extract_options options;
  *morse = NULL;
  MFA_TRY(mfa_options_adopt(given, &options, error));
  return create(field, NULL, &options, true, morse, error);
}

mfa_status mfa_find_pairs(const mfa_field *field, const mfa_extract_options *given,
                          mfa_complex **morse, mfa_error *error) {
  mfa_extract_options options;
  *morse = NULL;
  MFA_TRY(mfa_options_adopt(given, &options, error));
  return create(field, NULL, &options, false, morse, error);
}

static uint32_t id_of(const mfa_complex *morse, const mfa_critical_set *set, size_t index) {
  if (morse->in_volume)
    return mfa_volume_id_of(morse, set, index);
  const mfa_critical_point *point = &set->points.at[index];
  for (int side = 0; index >= set->inner_count && side < 4; side++) {
    const mfa_pole *pole = &morse->flow.poles[side];
    if (pole->node != MFA_NONE && pole->point.parameters[side / 2] == point->parameters[side / 2])
      return morse->id_of[pole->node];
  }
  return mfa_complex_id_at(morse, point->parameters, MFA_POINT_SIZE);
}

static bool read_persistence(mfa_complex *morse, const mfa_critical_set *set,
                             mfa_persistence *found) {
  bool *is_listed = mfa_allocate_zeroed(morse->summary.point_count, sizeof *is_listed);
  const size_t count = set->points.count + set->in_volume.count;
  bool ok =
      is_listed && MFA_NEW_ZEROED(found->of, count) && MFA_NEW_ZEROED(found->on_border, count);
  for (size_t k = 0; ok && k < count; k++) {
    const uint32_t id = id_of(morse, set, k);
    if (id == MFA_NONE) {
      found->of[k] = morse->in_volume && set->in_volume.at[k].type == MFA_NODE_SADDLE ? NAN : 0;
      continue;
    }
    found->of[k] = morse->points[id].persistence, found->on_border[k] = morse->points[id].on_border;
    is_listed[id] = true;
  }
  for (size_t id = 0; ok && id < morse->summary.point_count; id++) {
    const mfa_complex_point *point = &morse->points[id];
    if (!is_listed[id] && point->on_border &&
        (point->type == MFA_NODE_MINIMUM || point->type == MFA_NODE_MAXIMUM))
      ok = MFA_PUSH(found->border, *point);
  }
  found->range = morse->summary.range;
  free(is_listed);
  return ok;
}

/* Pairs do not depend on the metric, and this one leaves the spans as the set has them. */
mfa_status mfa_find_persistence(const mfa_field *field, const mfa_critical_set *set,
                                const mfa_extract_options *given, mfa_persistence *found,
                                mfa_error *error) {
  mfa_extract_options options;
  MFA_TRY(mfa_options_adopt(given, &options, error));
  options.metric = MFA_METRIC_PARAMETERS;
  options.steps_per_span = 0;
  mfa_complex *morse;
  MFA_TRY(create(field, set, &options, false, &morse, error));
  const mfa_status status = read_persistence(morse, set, found) ? MFA_OK : MFA_NO_MEMORY(error);
  mfa_complex_free(morse);
  return status;
}

void mfa_persistence_free(mfa_persistence *found) {
  free(found->of), free(found->on_border), free(found->border.at);
  *found = (mfa_persistence){0};
}

mfa_status mfa_critical_persistence(const mfa_field *field, const mfa_critical_set *set,
                                    const mfa_extract_options *options, double *persistence,
                                    double *range, mfa_error *error) {
  mfa_persistence found = {0};
  const mfa_status status = mfa_find_persistence(field, set, options, &found, error);
  for (size_t k = 0; status == MFA_OK && k < set->points.count; k++)
    persistence[k] = found.of[k];
  *range = found.range;
  mfa_persistence_free(&found);
  return status;
}

const mfa_complex_summary *mfa_complex_summarise(const mfa_complex *morse) {
  return &morse->summary;
}

const mfa_complex_point *mfa_complex_point_at(const mfa_complex *morse, size_t id) {
  return id < morse->summary.point_count ? &morse->points[id] : NULL;
}

const mfa_pair *mfa_complex_pair_at(const mfa_complex *morse, size_t index) {
  return index < morse->pairs.count ? &morse->pairs.at[index] : NULL;
}

void mfa_complex_free(mfa_complex *morse) {
  if (!morse)
    return;
  mfa_gradient_field *flow = &morse->flow;
  mfa_zero_free(&flow->zero);
  mfa_cells_free(&flow->cells);
  free(flow->nodes.at);
  free(flow->flat_points.at);
  free(flow->targets);
  free(flow->first_target);
  for (size_t k = 0; k < morse->trails.count; k++)
    free(morse->trails.at[k].at);
  free(morse->trails.at);
  mfa_volume_flow_free(morse->in_volume);
  free(morse->nodes);
  free(morse->lines.at);
  free(morse->points);
  free(morse->id_of);
  free(morse->pairs.at);
  free(morse);
}
