/* Integrates the gradient from seeds until the lines reach nodes. */
#pragma once

#include "morse/gradient_field.h"

/* In spans: the longest segment if points go where a line bends. */
#define MFA_LONGEST_SEGMENT 0.5

typedef struct mfa_line_point {
  double parameters[2], value;
} mfa_line_point;

typedef MFA_ARRAY(mfa_line_point) mfa_trail;

/* Where a line went. */
typedef struct mfa_outcome {
  uint32_t node, flat_point; /* MFA_NONE if it got stuck away from any */
  uint32_t first, count;     /* its points in the trail, without the nodes */
  bool proved;               /* the node is regular, and the way to it was not guessed */
  mfa_cell_place last;
} mfa_outcome;

/* A null trail keeps no points. False for want of memory. */
bool mfa_follow(const mfa_gradient_field *flow, const mfa_seed *seeds, size_t count,
                mfa_outcome *outcomes, mfa_trail *trail);
