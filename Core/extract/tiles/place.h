/* Places points along a span graph's pieces. The step sets their smoothness, never their topology.
 */
#pragma once

#include "extract/tiles/span_graph.h"

/* The head of a piece's linked list of lanes. */
typedef struct mfa_route {
  uint32_t first; /* lane after the piece's first vertex, or MFA_NONE */
  uint32_t run;   /* its number of lanes, while they are consecutive; else 0 */
  double step;    /* the longest segment allowed */
} mfa_route;

/* The first lanes are the span graph's vertices. The others are linked in order along each piece.
 */
typedef struct mfa_placement {
  double *storage;
  mfa_lanes lanes;
  uint32_t *next; /* for each lane: the next on its piece, or MFA_NONE before the last vertex */
  size_t count, capacity;
  MFA_ARRAY(mfa_route) routes;
  MFA_ARRAY(uint32_t) unchecked; /* pieces */
} mfa_placement;

typedef struct mfa_spacing {
  double step;  /* the longest segment */
  bool by_bend; /* segments are shorter still where the curve bends */
  bool polish;  /* vertices that rounding has left off the curve are moved onto it */
} mfa_spacing;

/* False for want of memory. */
bool mfa_place(const mfa_zero *zero, const mfa_span *span, const mfa_span_graph *graph,
               mfa_spacing spacing, mfa_placement *placement);
/* Splits placed pieces at the span graph's cuts, whose points have been solved in the lanes from
 * `first_lane` on. Each cut adds a piece, in their order. False for want of memory. */
bool mfa_place_cuts(const mfa_zero *zero, const mfa_span *span, mfa_span_graph *graph,
                    size_t first_lane, mfa_placement *placement);
/* Makes room for more lanes after the first `count`. False for want of memory. */
bool mfa_placement_reserve(mfa_placement *placement, size_t extra);
/* Starts lanes of a piece on the line from a to b, at `count` multiples of the fraction `step`. */
void mfa_aim_lanes(const mfa_zero *zero, const mfa_lanes *lanes, size_t first, size_t count,
                   const mfa_piece *piece, const double a[2], const double b[2], double step);
/* The same for one lane, which starts halfway. */
static inline void mfa_aim_lane(const mfa_lanes *lanes, size_t lane, const mfa_piece *piece,
                                const double a[2], const double b[2]) {
  const mfa_bracket *bracket = &piece->bracket;
  const double x = (a[0] + b[0]) / 2, y = (a[1] + b[1]) / 2;
  const double low = mfa_affine(bracket->low, x, y), high = mfa_affine(bracket->high, x, y);
  const double shift = mfa_clamp(0, low, high);
  lanes->x[lane] = x + shift * bracket->across[0], lanes->y[lane] = y + shift * bracket->across[1];
  lanes->dx[lane] = bracket->across[0], lanes->dy[lane] = bracket->across[1];
  lanes->low[lane] = low - shift, lanes->high[lane] = high - shift;
}
void mfa_placement_free(mfa_placement *placement);

static inline unsigned mfa_label_at(const mfa_lanes *lanes, size_t k) {
  return (unsigned)(lanes->label[0][k] > 0) | (unsigned)(lanes->label[1][k] > 0) << 1;
}
