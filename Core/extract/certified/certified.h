/* The certified method subdivides until each cell's share of the curve is proved. Stages that
 * return bool fail only for want of memory. */
#pragma once

#include "extract/certified/edges.h"
#include "extract/graph/graph.h"

extern const mfa_method_rules mfa_certified_rules;

/* edges[a][e] is where coordinate a is lowest (e = 0) or highest. See mfa_subdivide for the stack.
 */
bool mfa_certify_span(mfa_sweep *sweep, mfa_edge *const edges[2][2], double *stack,
                      bool partly_masked);

/* The same for a loaded span on which h is known to have that sign of slope along an axis. */
bool mfa_draw_monotone(mfa_sweep *sweep, mfa_edge *const edges[2][2], int axis, int slope);

/* Joins the ends that meet from the two sides of a wall. */
bool mfa_cross_walls(mfa_graph *graph);
/* Then leaves one node for each critical point that the spans on both sides of a knot line found.
 */
bool mfa_merge_twins(mfa_graph *graph);
/* Then gives the polylines that cannot tell their own labels those of their neighbours. */
bool mfa_inherit_labels(mfa_graph *graph);
/* Then makes each cluster of unresolved cells a node or an undecided region. */
bool mfa_resolve_unresolved_cells(mfa_graph *graph);
