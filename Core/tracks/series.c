/* Takes the steps of a series one by one. */
#include "tracks/series.h"

#include <string.h>

/* Of the diagonal: how far a corner of the domain may move from one step to the next. */
#define MOST_DRIFT 0.25

static bool is_missing(const mfa_field *field) {
  const mfa_mask *mask = &field->mask;
  return mask->valid && !memchr(mask->valid, 1, mask->count[0] * mask->count[1]);
}

static bool are_alike(const mfa_field *a, const mfa_field *b) {
  bool alike =
      a->spans[0].periodic == b->spans[0].periodic && a->spans[1].periodic == b->spans[1].periodic;
  for (int corner = 0; corner < 4; corner++) {
    double here[3], there[3];
    mfa_field_position(a, a->domain[corner % 2], a->domain[2 + corner / 2], here);
    mfa_field_position(b, b->domain[corner % 2], b->domain[2 + corner / 2], there);
    alike &= mfa_distance3(here, there) <= MOST_DRIFT * a->geometry.diagonal;
  }
  return alike;
}

static bool add_sightings(mfa_series *series, const mfa_stage *stage, const mfa_complex *morse) {
  const size_t count = morse->summary.point_count, first = series->sightings.count;
  uint32_t *heirs = mfa_allocate(count, sizeof *heirs);
  const bool ok = heirs && first + count < MFA_NONE && mfa_complex_heirs(morse, heirs) &&
                  MFA_RESERVE(series->sightings, count);
  for (size_t id = 0; ok && id < count; id++) {
    const mfa_complex_point *p = &morse->points[id];
    series->sightings.at[series->sightings.count++] = (mfa_sighting){
        {{p->position[0], p->position[1], p->position[2]}, series->last_time, p->value},
        p->persistence,
        {{.to = MFA_NONE}, {.to = MFA_NONE}},
        heirs[id] == MFA_NONE ? MFA_NONE : (uint32_t)first + heirs[id],
        (uint32_t)series->step,
        (uint32_t)(stage - series->stages.at),
        p->type,
        p->on_border};
    series->range =
        (mfa_interval){mfa_min(series->range.low, p->value), mfa_max(series->range.high, p->value)};
  }
  free(heirs);
  return ok;
}

static mfa_status add(mfa_series *series, const mfa_stage *stage, mfa_stage *next,
                      const mfa_extract_options *options, mfa_error *error) {
  if (stage->field && !are_alike(stage->field, next->field))
    return MFA_FAIL(error, MFA_INVALID,
                    "the domain at the time %g is not that at %g, so their points cannot be linked",
                    next->time, stage->time);
  MFA_TRY(mfa_find_pairs(next->field, options, &next->morse, error));
  if (!add_sightings(series, stage, next->morse))
    return MFA_NO_MEMORY(error);
  return stage->field
             ? mfa_find_passages(series, stage, next->morse, next->first, &options->runtime, error)
             : MFA_OK;
}

static void forget(mfa_stage *stage) {
  mfa_complex_free(stage->morse);
  mfa_field_free(stage->field);
}

mfa_status mfa_series_add(mfa_series *series, mfa_stage *stage, mfa_field *field,
                          const mfa_extract_options *options, mfa_error *error) {
  mfa_stage next = *stage;
  next.field = field, next.morse = NULL, next.first = series->sightings.count,
  next.time = series->last_time;
  next.first_time = stage->field ? stage->first_time : next.time;
  const bool is_skipped = is_missing(field);
  if (is_skipped && series->missing_steps++ == 0)
    series->first_missing = next.time;
  const mfa_status status = is_skipped ? MFA_OK : add(series, stage, &next, options, error);
  const bool goes_on = status == MFA_OK && !is_skipped;
  forget(goes_on ? stage : &next);
  if (goes_on)
    *stage = next;
  return status;
}

void mfa_series_free(mfa_series *series) {
  for (size_t k = 0; k < series->stages.count; k++)
    forget(&series->stages.at[k]);
  free(series->stages.at), free(series->sightings.at), free(series->waypoints.at);
  mfa_messages_free(&series->warnings);
  *series = (mfa_series){0};
}
