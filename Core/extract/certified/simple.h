/* Most spans of a contour are simple, as kernels/level.h defines that. They need no subdivision,
 * and are solved a vector at a time, before the sweep comes to them. */
#pragma once

#include "extract/certified/edges.h"
#include "extract/tiles/method.h"

typedef struct mfa_simples {
  mfa_simple_spans batches[(MFA_FORM_ROWS * MFA_FORM_ROWS - 1) / MFA_SIMPLE_LANES + 1];
  uint16_t place[MFA_FORM_ROWS][MFA_FORM_ROWS]; /* of each wanted span in those */
  bool solved;
} mfa_simples;

/* One simple span's curve. */
typedef struct mfa_simple {
  const mfa_simple_spans *batch;
  size_t lane;
  int side[2]; /* at which it starts and ends: 2 * axis + end */
} mfa_simple;

void mfa_solve_simples(const mfa_sweep *sweep, mfa_simples *simples);
/* False unless the span, as the sweep counts them, is simple. */
bool mfa_find_simple(const mfa_sweep *sweep, const mfa_simples *simples, size_t i, size_t j,
                     mfa_simple *simple);
/* Fills in one of its edges, but for the node. */
void mfa_simple_edge(const mfa_simple *simple, int axis, int end, mfa_edge *edge);
/* Adds its polyline to the tile. False for want of memory. */
bool mfa_draw_simple(mfa_sweep *sweep, const mfa_simple *simple, size_t i, size_t j,
                     const uint32_t nodes[2]);
