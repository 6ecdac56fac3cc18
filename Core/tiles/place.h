/* Places points along a sketch's pieces. The step sets their smoothness, never their topology. */
#pragma once

#include "tiles/sketch.h"

/* The points of a piece are a linked list of lanes. */
typedef struct mfa_link {
  uint32_t next;  /* lane, or MFA_NONE before the piece's last vertex */
  uint8_t change; /* the label bits that change at this point */
} mfa_link;

/* The head of a piece's list. */
typedef struct mfa_route {
  uint32_t first; /* lane after the piece's first vertex, or MFA_NONE */
  uint32_t run;   /* its number of lanes, while they are consecutive; else 0 */
  double step;    /* the longest segment allowed */
} mfa_route;

/* A change of one label, bracketed by two points of a piece. */
typedef struct mfa_change {
  uint32_t piece, after; /* the lane before it */
  int label;
  bool located;
  double at[2][2], value[2]; /* the bracket; entry 1 is the latest point */
} mfa_change;

/* The first lanes are the sketch's vertices. The others are linked in order along each piece. */
typedef struct mfa_placement {
  double *storage;
  mfa_lanes lanes;
  mfa_link *links;
  size_t count, capacity;
  MFA_ARRAY(mfa_route) routes;
  MFA_ARRAY(mfa_change) changes;
  MFA_ARRAY(uint32_t) unchecked; /* pieces */
} mfa_placement;

/* Automatic spacing keeps each segment within 0.01 spans of the curve. Placing may use this much of
 * that, and leaving points out again the rest, but for a margin. */
#define MFA_PLACED_SAG 0.003
#define MFA_THINNED_SAG 0.0065

typedef struct mfa_spacing {
  double step;  /* the longest segment */
  bool by_bend; /* segments are shorter still where the curve bends */
  bool polish;  /* vertices that rounding has left off the curve are moved onto it */
} mfa_spacing;

/* False for want of memory. */
bool mfa_place(const mfa_zero *zero, const mfa_span *span, const mfa_sketch *sketch,
               mfa_spacing spacing, mfa_placement *placement);
void mfa_placement_free(mfa_placement *placement);

static inline unsigned mfa_label_at(const mfa_lanes *lanes, size_t k) {
  return (unsigned)(lanes->label[0][k] > 0) | (unsigned)(lanes->label[1][k] > 0) << 1;
}
