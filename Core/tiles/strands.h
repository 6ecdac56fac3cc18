/* Chains a span's pieces into strands. */
#pragma once

#include "tiles/place.h"
#include "tiles/tile.h"

typedef struct mfa_strand_style {
  uint16_t level;
  bool certified;
  bool lone_points; /* a contact from which no piece leaves is a point of the set */
  double step;      /* if above the placement's, points that are not needed for it are left out */
  bool by_bend;     /* ... unless the curve's bending needs them */
} mfa_strand_style;

/* Gives a node to each vertex at which a strand must end. False for want of memory. */
bool mfa_add_strands(const mfa_zero *zero, const mfa_span *span, mfa_sketch *sketch,
                     mfa_placement *placement, const mfa_strand_style *how, mfa_tile *tile);
