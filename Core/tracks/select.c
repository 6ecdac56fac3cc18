/* Makes tracks from the points that a threshold keeps. Each such point claims a successor. A track
 * that then has a free end is lengthened along plain arcs, through points below the threshold. */
#include "tracks/series.h"

/* Of a feature's persistence. With more, weak lows in one trough make long jumps. With less, noise
 * on a summit breaks its track. */
#define SMALL 0.2

typedef struct selection {
  const mfa_sighting *all;
  uint32_t count;
  mfa_track_choice choice;
  uint32_t **beside;
  bool *is_used;
  uint32_t *track_of;
} selection;

static bool is_kept(const selection *s, uint32_t k) {
  return k != MFA_NONE && !s->all[k].on_border && s->choice.types >> s->all[k].type & 1 &&
         s->all[k].persistence >= s->choice.persistence;
}

static uint32_t owner_of(const selection *s, uint32_t k) {
  while (k != MFA_NONE && s->all[k].persistence < s->choice.persistence)
    k = s->all[k].heir;
  return k;
}

/* A track may jump between two extrema of one feature, when they take turns at being its deepest.
 * The one that it leaves, and the one that it comes to, must be small beside that feature. */
static uint32_t claimed_by(const selection *s, uint32_t k) {
  const mfa_passage *forth = &s->all[k].passage[MFA_FORWARD];
  const uint32_t next = owner_of(s, forth->to);
  if (!is_kept(s, next) || s->all[next].type != s->all[k].type)
    return MFA_NONE;
  const mfa_passage *back = &s->all[next].passage[MFA_BACKWARD];
  const double small = SMALL * mfa_min(s->all[k].persistence, s->all[next].persistence);
  const bool may_leave = forth->to == next || s->all[forth->to].persistence < small;
  const bool may_come = back->fate != MFA_FATE_PLAIN || back->to == k ||
                        (owner_of(s, back->to) == k && s->all[back->to].persistence < small);
  return may_leave && may_come ? next : MFA_NONE;
}

static bool has_arrived(const selection *s, uint32_t k) {
  const mfa_fate fate = s->all[k].passage[MFA_FORWARD].fate;
  return fate == MFA_FATE_PLAIN || fate == MFA_FATE_FOLDED;
}

static void join(const selection *s, uint32_t from, int way, uint32_t to) {
  s->beside[way][from] = to, s->beside[!way][to] = from;
  s->is_used[to] = true;
}

/* An arc that arrived beats one that did not. The points of a step come in order of persistence, so
 * of equal claims the first wins. */
static void settle_claims(const selection *s) {
  for (int arrived = 1; arrived >= 0; arrived--)
    for (uint32_t k = 0; k < s->count; k++) {
      const uint32_t next =
          is_kept(s, k) && has_arrived(s, k) == arrived ? claimed_by(s, k) : MFA_NONE;
      if (next != MFA_NONE && s->beside[MFA_BACKWARD][next] == MFA_NONE)
        join(s, k, MFA_FORWARD, next);
    }
}

static void lengthen(const selection *s, int way) {
  for (uint32_t n = 0; n < s->count; n++) {
    const uint32_t k = way == MFA_FORWARD ? n : s->count - 1 - n;
    const mfa_passage *passage = &s->all[k].passage[way];
    if (s->is_used[k] && s->beside[way][k] == MFA_NONE && passage->fate == MFA_FATE_PLAIN &&
        s->beside[!way][passage->to] == MFA_NONE && !s->all[passage->to].on_border)
      join(s, k, way, passage->to);
  }
}

/* The sighting of the next step that takes over from the last of a track. */
static uint32_t taken_over_by(const selection *s, uint32_t last) {
  const uint32_t to = s->all[last].passage[MFA_FORWARD].to;
  return to != MFA_NONE && s->is_used[to] ? to : owner_of(s, to);
}

static mfa_event event_at(const mfa_series *series, const selection *s, uint32_t k, int way) {
  const mfa_passage *passage = &s->all[k].passage[way];
  if (passage->fate == MFA_FATE_BORDER)
    return MFA_EVENT_BORDER;
  if (way == MFA_BACKWARD)
    return s->all[k].at.time > series->stages.at[s->all[k].stage].first_time ? MFA_EVENT_BIRTH
                                                                             : MFA_EVENT_NONE;
  if (k >= series->stages.at[s->all[k].stage].first)
    return MFA_EVENT_NONE;
  const uint32_t next = taken_over_by(s, k);
  return next == MFA_NONE                                           ? MFA_EVENT_DEATH
         : s->is_used[next]                                         ? MFA_EVENT_MERGE
         : s->all[next].on_border && passage->fate != MFA_FATE_FOLD ? MFA_EVENT_BORDER
                                                                    : MFA_EVENT_DEATH;
}

static mfa_track describe(const mfa_series *series, const selection *s, uint32_t first) {
  mfa_track track = {.ends = {first, first}, .is_proved = true};
  for (uint32_t k = first; k != MFA_NONE; k = s->beside[MFA_FORWARD][k]) {
    track.persistence = mfa_max(track.persistence, s->all[k].persistence);
    track.is_proved &= mfa_is_proved_link(&s->all[k], s->beside[MFA_FORWARD][k]);
    track.ends[MFA_FORWARD] = k;
  }
  for (int way = 0; way < 2; way++) {
    const mfa_sighting *end = &s->all[track.ends[way]];
    const mfa_passage *passage = &end->passage[way];
    track.events[way] = event_at(series, s, track.ends[way], way);
    track.duration +=
        (way == MFA_FORWARD ? 1 : -1) *
        (mfa_has_tail(passage) ? series->waypoints.at[passage->first + passage->count - 1]
                               : end->at)
            .time;
  }
  return track;
}

static int compare_tracks(const void *a, const void *b) {
  const mfa_track *x = a, *y = b;
  return MFA_ORDER2(y->persistence, x->persistence, x->ends[0], y->ends[0]);
}

bool mfa_select_tracks(const mfa_series *series, mfa_track_choice choice, mfa_tracks *tracks) {
  selection s = {series->sightings.at, (uint32_t)series->sightings.count, choice,
                 .beside = tracks->beside};
  mfa_pool *pool = &tracks->pool;
  if (!MFA_TAKE(pool, s.beside[0], s.count) || !MFA_TAKE(pool, s.beside[1], s.count) ||
      !MFA_TAKE(pool, s.is_used, s.count) || !MFA_TAKE(pool, s.track_of, s.count) ||
      !MFA_TAKE(pool, tracks->at, s.count))
    return false;
  for (uint32_t k = 0; k < s.count; k++)
    s.beside[0][k] = s.beside[1][k] = s.track_of[k] = MFA_NONE, s.is_used[k] = is_kept(&s, k);
  settle_claims(&s);
  lengthen(&s, MFA_FORWARD);
  lengthen(&s, MFA_BACKWARD);
  for (uint32_t k = 0; k < s.count; k++)
    if (s.is_used[k] && s.beside[MFA_BACKWARD][k] == MFA_NONE) {
      tracks->at[tracks->count] = describe(series, &s, k);
      tracks->count += tracks->at[tracks->count].duration >= choice.duration;
    }
  qsort(tracks->at, tracks->count, sizeof *tracks->at, compare_tracks);
  for (uint32_t id = 0; id < tracks->count; id++)
    for (uint32_t k = tracks->at[id].ends[MFA_FORWARD]; k != MFA_NONE;
         k = s.beside[MFA_BACKWARD][k])
      s.track_of[k] = id;
  for (mfa_track *track = tracks->at; track < tracks->at + tracks->count; track++)
    track->merges_into = track->events[MFA_FORWARD] == MFA_EVENT_MERGE
                             ? s.track_of[taken_over_by(&s, track->ends[MFA_FORWARD])]
                             : MFA_NONE;
  return true;
}
