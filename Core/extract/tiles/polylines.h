/* Chains a span's pieces into polylines. */
#pragma once

#include "extract/tiles/place.h"
#include "extract/tiles/tile.h"

typedef struct mfa_polyline_style {
  uint16_t level;
  bool certified;
  bool lone_points; /* a contact from which no piece leaves is a point of the set */
  double step;      /* if above the placement's, points that are not needed for it are left out */
  bool by_bend;     /* ... unless the curve's bending needs them */
} mfa_polyline_style;

/* Gives a node to each vertex at which a polyline must end. False for want of memory. */
bool mfa_add_polylines(const mfa_zero *zero, const mfa_span *span, mfa_span_graph *graph,
                       mfa_placement *placement, const mfa_polyline_style *how, mfa_tile *tile);
