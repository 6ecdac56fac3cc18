/* One product adds a time step to the session's series, and the other selects tracks from that. */
#include "api/product.h"

static mfa_status prepare_step(mfa_making *m) {
  mfa_series *series = m->series;
  const mfa_request *r = &m->request;
  if (r->step == 0) {
    mfa_series_free(series);
    series->first_time = r->time, series->range = (mfa_interval){INFINITY, -INFINITY};
    series->errors[0] = series->errors[1] = NAN;
  }
  if (r->step != series->step_count)
    return MFA_FAIL(m->error, MFA_INVALID, "this is step %zu of the series, but the next is %zu",
                    r->step, series->step_count);
  if (!isfinite(r->time) || (r->step > 0 && r->time <= series->last_time))
    return MFA_FAIL(m->error, MFA_INVALID,
                    "the times must be finite and must rise, but step %zu has %g", r->step,
                    r->time);
  series->last_time = r->time, series->step = r->step;
  series->step_count = 0; /* until this step is whole */
  m->keeps = m->request.pass_arrays = false;
  return mfa_settle_fit(m, false);
}

static mfa_stage *find_stage(mfa_making *m, const mfa_source *source) {
  mfa_series *series = m->series;
  for (size_t k = 0; k < series->stages.count; k++)
    if (series->stages.at[k].id == m->domain->id)
      return &series->stages.at[k];
  const mfa_stage stage = {m->domain->id, .is_on_sphere = source->is_on_sphere,
                           .in_degrees = source->is_on_sphere ||
                                         m->request.metric == MFA_METRIC_LONGITUDE_LATITUDE,
                           .map = source->map, .west = source->west};
  return MFA_PUSH(series->stages, stage) ? &series->stages.at[series->stages.count - 1] : NULL;
}

/* The first rank follows the points of a domain that all share. */
static mfa_status make_step(mfa_making *m, mfa_writing *w) {
  MFA_TRY(mfa_get_fields(m, w));
  mfa_series *series = m->series;
  mfa_named_field *field = w->source->fields;
  if (!series->name)
    series->name = mfa_pool_text(&series->warnings.pool, "%s", field->name);
  for (int k = 0; k < 2; k++)
    series->errors[k] = fmax(series->errors[k], field->errors[k]);
  if (m->halo->rank > 0)
    return MFA_OK;
  mfa_stage *stage = find_stage(m, w->source);
  if (!stage)
    return MFA_NO_MEMORY(m->error);
  if (m->domain->reach > 0)
    mfa_say(&m->result->messages, MFA_CODE_COMPLEXES_APART, NULL, 0, 0,
            "These blocks were fitted apart, so tracks end where they meet.");
  const mfa_extract_options options = mfa_options_of(m, w);
  mfa_field *spline = field->spline;
  field->spline = NULL;
  return mfa_series_add(series, stage, spline, &options, m->error);
}

/* Warnings wait for the tracks, so that each kind is given once. After an error, the series is
 * empty. */
static mfa_status finish_step(mfa_making *m) {
  mfa_messages *messages = &m->result->messages, *held = &m->series->warnings;
  size_t errors = 0;
  for (size_t k = 0; k < messages->list.count; k++) {
    const mfa_message *message = &messages->list.at[k];
    bool is_new = message->status == MFA_OK && message->code != MFA_CODE_ALL_MISSING;
    for (size_t n = 0; n < held->list.count; n++)
      is_new &= held->list.at[n].code != message->code;
    if (is_new)
      mfa_messages_add(held, *message);
    if (message->status != MFA_OK)
      messages->list.at[errors++] = *message;
  }
  messages->list.count = errors;
  bool has_failed = errors > 0;
  const bool ok = mfa_halo_any(m->halo, &has_failed) && !held->pool.failed;
  m->series->step_count = ok && !has_failed ? m->series->step + 1 : 0;
  return ok ? MFA_OK : MFA_NO_MEMORY(m->error);
}

const mfa_product_rules mfa_step_product = {1, true, false, prepare_step, make_step, finish_step};

static mfa_status select_and_write(mfa_making *m, mfa_writing *w, mfa_tracks *tracks) {
  const mfa_request *r = &m->request;
  const mfa_series *series = m->series;
  double ends[2] = {-series->range.low, series->range.high};
  if (!mfa_halo_reduce(m->halo, MFA_MOST, ends, 2))
    return MFA_NO_MEMORY(m->error);
  const mfa_track_choice choice = {
      r->minimum_persistence * (r->absolute_thresholds ? 1 : mfa_max(ends[0] + ends[1], 0)),
      r->minimum_duration,
      (unsigned)(r->minima << MFA_NODE_MINIMUM | r->saddles << MFA_NODE_SADDLE |
                 r->maxima << MFA_NODE_MAXIMUM)};
  size_t first_id = 0;
  if (!mfa_select_tracks(series, choice, tracks) ||
      !mfa_halo_count_before(m->halo, tracks->count, &first_id) ||
      !(w->block = mfa_add_part(m, (mfa_part){0})))
    return MFA_NO_MEMORY(m->error);
  const mfa_named_field field = {series->name ? series->name : "f",
                                 .errors = {series->errors[0], series->errors[1]}};
  mfa_writing own = *w;
  own.fields[0] = &field;
  return mfa_write_tracks(&own, series, tracks, r->time_scale, first_id);
}

static mfa_status make_tracks(mfa_making *m, mfa_writing *w) {
  const mfa_request *r = &m->request;
  mfa_series *series = m->series;
  if (series->step_count < 2)
    return MFA_FAIL(
        m->error, MFA_INVALID,
        "tracks need a series of two time steps or more, and the input has no such series");
  if (!(r->minimum_persistence >= 0 && r->minimum_duration >= 0 && isfinite(r->time_scale)))
    return MFA_FAIL(m->error, MFA_INVALID,
                    "MinimumPersistence and MinimumDuration must be numbers from 0 on, and "
                    "TimeScale must be finite");
  if (series->missing_steps > 0)
    mfa_say(&series->warnings, MFA_CODE_MISSING_STEPS, NULL, (double)series->missing_steps,
            series->first_missing,
            "All values are missing at %zu of the time steps, first at the time %g. Tracks go "
            "straight from the step before to the one after.",
            series->missing_steps, series->first_missing);
  mfa_messages_add_all(&m->result->messages, &series->warnings, series->has_warned);
  series->has_warned = true;
  mfa_tracks tracks = {0};
  const mfa_status status = select_and_write(m, w, &tracks);
  mfa_pool_free(&tracks.pool);
  return status;
}

const mfa_product_rules mfa_tracks_product = {1, false, false, NULL, make_tracks, NULL};
