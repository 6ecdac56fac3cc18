/* Matches a request's settings to its input, and tells of any that has no effect on it. */
#include "api/product.h"
#include "dataset/model_format.h"

/* ParaView shows six digits of a number. */
enum { SHOWN_DIGITS = 6 };

/* For one missing value: whether a sample has it, and the nearest samples that look the same.
 * The largest of each number over all ranks is the right one. */
enum { IS_EXACT, BELOW, MINUS_ABOVE, MATCH };

/* Fine steps of packed data may look the same as its fill value, which is an end of its range. */
static void match_array(const mfa_array *array, double typed, double match[MATCH]) {
  const double tolerance = pow(10, floor(log10(fabs(typed))) + 1 - SHOWN_DIGITS) / 2;
  const double single = fabs(typed) <= FLT_MAX ? (float)typed : typed;
  double low = INFINITY, high = -INFINITY, nearest = INFINITY;
  for (size_t k = 0; k < array->count; k++)
    for (size_t c = 0; c < array->components; c++) {
      const double x = mfa_value(array, k, c);
      if (x == typed || x == single || (isnan(x) && isnan(typed))) {
        match[IS_EXACT] = 1;
        return;
      }
      low = mfa_min(x, low), high = mfa_max(x, high);
      nearest = fabs(x - typed) < fabs(nearest - typed) ? x : nearest;
    }
  const double found = fabs(low - typed) <= tolerance    ? low
                       : fabs(high - typed) <= tolerance ? high
                                                         : nearest;
  if (fabs(found - typed) <= tolerance && found < typed)
    match[BELOW] = mfa_max(found, match[BELOW]);
  else if (fabs(found - typed) <= tolerance)
    match[MINUS_ABOVE] = mfa_max(-found, match[MINUS_ABOVE]);
}

static void match_input(const mfa_making *m, const mfa_input *input, double (*matches)[MATCH]) {
  for (size_t b = 0; b < input->count; b++) {
    mfa_chosen chosen = {0};
    (void)mfa_intake_choose(&m->intake, input->blocks[b], &chosen, NULL, NULL); /* reported later */
    for (size_t k = 0; k < chosen.list.count; k++)
      for (size_t n = 0; n < m->request.missing_value_count; n++)
        match_array(chosen.list.at[k].array, m->request.missing_values[n], matches[n]);
    mfa_chosen_free(&chosen);
  }
}

mfa_status mfa_match_missing_values(mfa_making *m) {
  const size_t count = m->request.missing_value_count;
  double(*matches)[MATCH], *values;
  if (count == 0)
    return MFA_OK;
  if (!MFA_TAKE(&m->pool, matches, count) || !MFA_TAKE(&m->pool, values, 2 * count))
    return MFA_NO_MEMORY(m->error);
  for (size_t n = 0; n < count; n++)
    memcpy(matches[n], (double[]){0, -INFINITY, -INFINITY}, sizeof *matches);
  for (int port = 0; port <= (m->request.product == MFA_MAKE_JACOBI_SET); port++)
    match_input(m, &m->inputs[port], matches);
  if (!mfa_halo_reduce(m->halo, MFA_MOST, *matches, MATCH * count))
    return MFA_NO_MEMORY(m->error);
  for (size_t n = 0; n < count; n++) {
    const double typed = m->request.missing_values[n], below = matches[n][BELOW],
                 above = -matches[n][MINUS_ABOVE];
    const double nearest = typed - below <= above - typed ? below : above;
    values[2 * n] = typed;
    values[2 * n + 1] = isfinite(nearest) ? nearest : typed;
    if (matches[n][IS_EXACT] == 0 && !isfinite(nearest))
      mfa_say(&m->result->messages, MFA_CODE_UNMATCHED_VALUE, NULL, typed, 0,
              "No sample has the MissingValue %g, so it masks nothing. In packed data, the value "
              "is the one after scaling.",
              typed);
  }
  m->intake.options.missing_values = values;
  m->intake.options.missing_value_count = 2 * count;
  return MFA_OK;
}

static void say_ignored(mfa_making *m, bool is_set, const char *setting, const char *where) {
  if (is_set)
    mfa_say(&m->result->messages, MFA_CODE_SETTING_IGNORED, setting, 0, 0, "%s has no effect %s.",
            setting, where);
}

void mfa_explain_settings(mfa_making *m, const mfa_source *source) {
  const mfa_request *r = &m->request, usual = mfa_request_defaults(r->product);
  const bool is_model = mfa_is_model(source->block), is_volume = source->dimension == 3;
  say_ignored(m, r->periodic == MFA_CLOSE_GLOBE && !source->is_periodic && !source->is_on_sphere,
              "Periodic = Globe",
              is_model
                  ? "on a model that was fitted with open ends; sample it, and fit those samples"
              : mfa_is_grid(source->block) ? "here, since the grid's x does not span 360 degrees"
                                           : "on a mesh");
  say_ignored(m, is_volume && r->minimum_length > 0, "MinimumLength", "on an isosurface");
  say_ignored(m, !is_volume && r->minimum_area > 0, "MinimumArea", "on curves");
  say_ignored(m,
              is_volume && r->product == MFA_MAKE_CONTOUR && r->metric != usual.metric &&
                  r->smoothing_distance == 0,
              "Metric", "on an isosurface");
  say_ignored(m, r->method != MFA_TRACING && r->accuracy != usual.accuracy, "Accuracy",
              "unless the Method is Tracing");
  say_ignored(m, r->method != MFA_TRACING && r->connection_factor != usual.connection_factor,
              "ConnectionFactor", "unless the Method is Tracing");
  say_ignored(m,
              is_model && (r->fit != usual.fit || r->tolerance != usual.tolerance ||
                           memcmp(r->degree, usual.degree, sizeof r->degree) != 0 ||
                           memcmp(r->spans, usual.spans, sizeof r->spans) != 0),
              "The choice of a Fit", "on a model, which is fitted already");
}
