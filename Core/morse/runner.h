/* Holds the state of one line while it is being integrated. */
#pragma once

#include "morse/gradient_field.h"

/* In spans: a line that comes this near a saddle ends there. */
#define MFA_AT_SADDLE 1e-6

typedef struct mfa_line_point {
  double parameters[2], value;
} mfa_line_point;

typedef MFA_ARRAY(mfa_line_point) mfa_trail;

/* Where a line went. */
typedef struct mfa_outcome {
  uint32_t node, flat_point; /* MFA_NONE if it got stuck away from any */
  uint32_t first, count;     /* its points in the trail, without the nodes */
  mfa_line_point *points;    /* the first of those, once the trail is whole */
  bool proved;               /* the node is regular, and the way to it was not guessed */
  mfa_cell_place last;
} mfa_outcome;

typedef struct mfa_runner {
  mfa_slope *slope; /* which other lines may load their spans into, between its turns */
  const mfa_gradient_field *flow;
  const mfa_seed *seed;
  mfa_outcome *outcome; /* null once it has ended */
  mfa_cell_place place;
  double value;

  /* Progress is checked now and then, against where it was the time before. */
  size_t patience;
  mfa_cell_place checked;
  double checked_value;
  bool nudged;

  /* A point is held back until the next shows whether it is needed. */
  bool records, failed;
  mfa_trail trail;
  mfa_cell_place held;
  double held_value;
  double held_at[2];     /* in spans */
  double drift[2], path; /* from the last point that was kept: the way straight, and its length */
} mfa_runner;

void mfa_runner_start(mfa_runner *runner, const mfa_seed *seed, mfa_outcome *outcome);
/* Adds a point to the line. */
void mfa_runner_keep(mfa_runner *runner, const mfa_cell_place *place, double value);
/* Makes its place the one that is held back, with this value. */
void mfa_runner_hold(mfa_runner *runner, double value);
/* Notes that the line is at its place, with this value. */
void mfa_runner_note(mfa_runner *runner, double value);
/* The same for a corner, which must be kept. */
void mfa_runner_pin(mfa_runner *runner);
/* Ends the line if it is at an inner node or a flat point. Returns whether it did. */
bool mfa_runner_arrives(mfa_runner *runner);
void mfa_runner_end(mfa_runner *runner, uint32_t node, uint32_t flat_point, bool proved);
/* Ends a line that cannot go on. */
void mfa_runner_stop(mfa_runner *runner);
/* Counts a step. False, and the line is stopped, if the last many have led nowhere. */
bool mfa_runner_persists(mfa_runner *runner);

/* slide.c: follows a wall until the flow leaves it, or the line ends. `way` may be 0. */
void mfa_runner_slide(mfa_runner *runner, int side, int way);
