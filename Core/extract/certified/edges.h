/* Finds the signs at the corners of spans and the crossings on their edges. Each is decided once,
 * and handed on. */
#pragma once

#include "extract/certified/roots.h"
#include "features/zero/span.h"

typedef struct mfa_edge {
  int sign;        /* at its lower end */
  int count;       /* of crossings */
  uint32_t node;   /* of the first crossing, in the tile; the others follow it */
  double roundoff; /* of the span that decided it, if there were ties; else 0 */
  double at[MFA_MAX_ROOTS];
} mfa_edge;

static inline void mfa_clear_edge(mfa_edge *edge, int sign) {
  edge->sign = sign;
  edge->count = 0;
  edge->roundoff = 0;
}

static inline int mfa_edge_last_sign(const mfa_edge *edge) {
  return edge->count & 1 ? -edge->sign : edge->sign;
}

/* The sign at the corner where x and y are 0 or 1. */
int mfa_corner_sign(const mfa_zero *zero, const mfa_span *span, int x, int y);

/* Decides the edge at which coordinate `axis` is `end`, given its ends' signs.
 * Returns whether the edge is a wall along which h vanishes. */
bool mfa_decide_edge(const mfa_zero *zero, const mfa_span *span, int axis, int end, int first_sign,
                     int last_sign, mfa_edge *edge);
