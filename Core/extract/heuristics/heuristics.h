/* These are the steps that guess. The certified method proves what the spline's curves are; these
 * steps judge where those are only an artefact of the fit, and draw lines where nothing can be
 * proved. What they remove is counted as undecided, and what they add has Certified = 0. The
 * functions that return bool fail only for want of memory, except for the last. */
#pragma once

#include "extract/graph/graph.h"

/* ripples.c: compares the largest h on a span that is not flat with what the fit may have made of
 * it, once the span's graph is known. */
bool mfa_weigh_span(mfa_sweep *sweep, double largest);
/* Whether a span without curves needs that, if h is no larger. */
bool mfa_is_cancelled(const mfa_span *span, double largest);

/* The areas in which h is no more than the ripple of a fit. */
typedef struct mfa_ripples {
  const mfa_zero *zero;
  mfa_extent spans; /* all that a faint one can reach */
  uint8_t *state;   /* of each; the caller frees this */
  bool any;
} mfa_ripples;

/* Before the tiles are stitched, this finds those areas, and cuts the polylines at their edges. */
bool mfa_find_ripples(mfa_graph *graph, mfa_ripples *map);
/* Afterwards, this removes their curves, and lists their spans. */
bool mfa_drop_ripples(mfa_graph *graph, const mfa_ripples *map, mfa_ids *emptied);

/* crests.c: draws the level crests of the listed spans and of the flat ones, which it adds to the
 * list. */
bool mfa_draw_level_crests(mfa_graph *graph, mfa_ids *spans);
/* Whether a span that has been differentiated may have a level crest. */
bool mfa_may_have_level_crest(const mfa_zero *zero, const mfa_span *span);
