/* A series holds the critical points of every time step, and where each goes to and comes from.
 * That is all that a threshold needs, so only the last step's field is kept. */
#pragma once

#include "base/messages.h"
#include "domain/sphere.h"
#include "morse/complex.h"
#include "tracks/arc.h"

typedef struct mfa_waypoint {
  double position[3], time, value;
} mfa_waypoint;

/* The way from a critical point towards the next step, or towards the one before. */
typedef struct mfa_passage {
  mfa_fate fate;
  bool is_proved;
  /* The point that it arrives at. Otherwise the extremum that the fold or the start flows to in
   * that step, or MFA_NONE. */
  uint32_t to;
  uint32_t first, count; /* its waypoints; a plain way back has none, as the way there has them */
} mfa_passage;

enum { MFA_FORWARD, MFA_BACKWARD };

typedef struct mfa_sighting {
  mfa_waypoint at;
  double persistence;
  mfa_passage passage[2];
  uint32_t heir; /* the extremum that owns it once it is cancelled, or MFA_NONE */
  uint32_t step, stage;
  mfa_node_type type;
  bool on_border;
} mfa_sighting;

/* A stage is one domain of the input, through time. */
typedef struct mfa_stage {
  uint64_t id;
  /* The last step that was not wholly missing. Its sightings start at `first`, by id. */
  mfa_field *field;
  mfa_complex *morse;
  size_t first;
  double time, first_time; /* of that step, and of the first such one */

  /* How positions are brought back to the input's map; see mfa_source. */
  bool is_on_sphere, in_degrees;
  mfa_map map;
  double west;
} mfa_stage;

/* Starts out as all zeros. */
typedef struct mfa_series {
  MFA_ARRAY(mfa_stage) stages;
  MFA_ARRAY(mfa_sighting) sightings; /* in the order of their steps */
  MFA_ARRAY(mfa_waypoint) waypoints;
  size_t step; /* the one that was begun last */
  size_t step_count, missing_steps;
  double first_time, last_time, first_missing;
  mfa_interval range;
  double errors[2]; /* of the fits, as in mfa_named_field */
  const char *name; /* of the field */
  mfa_messages warnings;
  bool has_warned;
} mfa_series;

/* series.c */
/* Adds the current step of one stage, and takes its field over, even on failure. */
mfa_status mfa_series_add(mfa_series *series, mfa_stage *stage, mfa_field *field,
                          const mfa_extract_options *options, mfa_error *error);
void mfa_series_free(mfa_series *series);

/* passages.c: links the points of a stage's last step with those of the next, which are the
 * sightings from `first` on. */
mfa_status mfa_find_passages(mfa_series *series, const mfa_stage *stage, const mfa_complex *next,
                             size_t first, const mfa_runtime *runtime, mfa_error *error);

/* The values of the array Event. */
typedef enum mfa_event {
  MFA_EVENT_NONE,
  MFA_EVENT_BIRTH,
  MFA_EVENT_DEATH,
  MFA_EVENT_MERGE,
  MFA_EVENT_BORDER
} mfa_event;

typedef struct mfa_track {
  double persistence, duration; /* the first is its largest */
  uint32_t ends[2];             /* sightings, by direction, so the last comes first */
  mfa_event events[2];
  uint32_t merges_into; /* a track, or MFA_NONE */
  bool is_proved;
} mfa_track;

/* What a threshold makes of a series. Starts out as all zeros; free its pool. */
typedef struct mfa_tracks {
  mfa_track *at; /* from the most persistent on */
  size_t count;
  uint32_t *beside[2]; /* by direction and sighting: the next on its track, or MFA_NONE */
  mfa_pool pool;
} mfa_tracks;

typedef struct mfa_track_choice {
  double persistence, duration; /* the least of each, in their own units */
  unsigned types;               /* a bit for each mfa_node_type */
} mfa_track_choice;

/* select.c: false for want of memory. */
bool mfa_select_tracks(const mfa_series *series, mfa_track_choice choice, mfa_tracks *tracks);

/* Whether a track goes on past its last sighting, to a fold or to the border. */
static inline bool mfa_has_tail(const mfa_passage *passage) {
  return passage->fate > MFA_FATE_PLAIN && passage->count > 0;
}

/* Whether a proved arc leads to the next sighting of a track, if there is one. */
static inline bool mfa_is_proved_link(const mfa_sighting *from, uint32_t next) {
  return next == MFA_NONE ||
         (from->passage[MFA_FORWARD].is_proved && from->passage[MFA_FORWARD].to == next);
}
