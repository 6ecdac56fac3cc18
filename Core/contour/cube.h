/* These are the stages that mesh a cell of a 3D grid. The arcs on its faces come first, and bound
 * the mesh. Where each of their loops bounds a disc, which is the rule, no further point is needed.
 * Any other surface is meshed on the cube's partition, joined to the arcs, and simplified. */
#pragma once

#include "contour/cell.h"

/* Triangulates each loop of the outline. False if one cannot be filled without a triangle or a
 * diagonal within a face, which the cube beyond that face might have too. The mesh must have room
 * for a triangle for each point. */
bool mfa_fill_discs(mfa_outline *outline, mfa_cell_mesh *mesh);
/* The last resort: joins each loop, or each open run, to its centre. False for want of memory. */
bool mfa_fill_fans(mfa_outline *outline, mfa_cell_mesh *mesh);

/* Adds the solver's fine mesh, and a strip of triangles from each of its arcs on a face to the same
 * arc of the outline. Its points must be solved. `joined` is false if the arcs are not the same.
 * False for want of memory. */
bool mfa_add_collar(mfa_cell_solver *solver, mfa_cell_mesh *mesh, bool *joined);

/* Removes as many of the points after the first `fixed` as the topology and the shape allow. False
 * for want of memory. */
bool mfa_collapse(mfa_cell_solver *solver, const mfa_cubic_cell *cell, size_t fixed,
                  mfa_cell_mesh *mesh);

static inline void mfa_start_walk(mfa_outline *outline) {
  for (size_t k = 0; k < outline->count; k++)
    outline->at[k].done = false;
}

static inline void mfa_add_step(mfa_outline *outline, uint32_t from, uint32_t to, int face) {
  outline->at[from].next = to;
  outline->at[from].face = (uint8_t)face;
  outline->at[to].previous = from;
}

static inline mfa_simplex mfa_triangle_of(uint32_t a, uint32_t b, uint32_t c) {
  return (mfa_simplex){.vertex = {a, b, c}};
}
