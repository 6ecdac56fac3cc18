/* Chains a span's pieces into strands. */
#pragma once

#include "pieces/place.h"
#include "pieces/tile.h"

typedef struct mfa_stranding {
  uint16_t level;
  bool certified;
  double step;  /* if above the placement's, points that are not needed for it are left out */
  bool by_bend; /* ... unless the curve's bending needs them */
} mfa_stranding;

/* Gives a node to each vertex at which a strand must end. False for want of memory. */
bool mfa_add_strands(const mfa_zero *zero, const mfa_span *span, mfa_sketch *sketch,
                     mfa_placement *placement, const mfa_stranding *how, mfa_tile *tile);
