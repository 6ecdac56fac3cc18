/* The nodes and flat points of each cell. */
#include "morse/gradient_field.h"

/* In spans: a line's last segment is straight, so it must not be longer. */
#define WIDEST_BASIN (1.0 / 32)

typedef struct listing {
  mfa_slope slope;
  mfa_gradient_field *flow;
  bool counting;
} listing;

/* The Hessian stays definite as far as the third derivative cannot undo its lesser eigenvalue. On
 * an ellipse where the field is concave, the way straight to its maximum only rises. */
static void find_basin(listing *l, const mfa_cell_place *place, double basin[2]) {
  double jet[MFA_FUUU];
  mfa_slope_jet(l->flow, place, &l->slope, jet);
  if (!(jet[MFA_FUU] * jet[MFA_FVV] > 0))
    return;
  const double unit[2] = {1 / sqrt(fabs(jet[MFA_FUU])), 1 / sqrt(fabs(jet[MFA_FVV]))};
  const double least = mfa_max(1 - fabs(jet[MFA_FUV]) * unit[0] * unit[1], 0);
  const double radius = least / (mfa_slope_twist(l->flow, &l->slope, unit) + DBL_MIN);
  for (int a = 0; a < 2; a++)
    basin[a] = mfa_min(radius * unit[a], mfa_min(WIDEST_BASIN, l->flow->spacing));
}

static void list(listing *l, const mfa_cell_place *place, uint32_t node, uint32_t flat_point) {
  mfa_gradient_field *flow = l->flow;
  uint32_t *next = flow->first_target + mfa_cell_index(&flow->cells, place->cell) + 1;
  if (l->counting) {
    next[1]++;
    return;
  }
  const mfa_morse_node *n = flat_point == MFA_NONE ? &flow->nodes.at[node] : NULL;
  mfa_target *target = &flow->targets[(*next)++];
  *target = (mfa_target){{place->at[0], place->at[1]}, {0, 0}, node, flat_point};
  if (n && !n->along && n->type != MFA_NODE_SADDLE)
    find_basin(l, place, target->basin);
}

/* In its own cell, and in those that it touches along the axes from `a` on. */
static void list_around(listing *l, mfa_cell_place place, int a, uint32_t node,
                        uint32_t flat_point) {
  const mfa_cells *cells = &l->flow->cells;
  if (a == 2) {
    list(l, &place, node, flat_point);
    return;
  }
  list_around(l, place, a + 1, node, flat_point);
  for (int side = 2 * a; side < 2 * a + 2; side++) {
    mfa_cell_place next = place;
    if (fabs(place.at[a] - mfa_side_at(cells, &place, side)) <= MFA_TOUCHING &&
        mfa_cells_cross(cells, &next, side))
      list_around(l, next, a + 1, node, flat_point);
  }
}

static void list_all(listing *l) {
  const mfa_gradient_field *flow = l->flow;
  for (uint32_t k = 0; k < flow->nodes.count; k++)
    if (flow->nodes.at[k].regular && flow->nodes.at[k].pole == MFA_NO_SIDE)
      list_around(l, flow->nodes.at[k].place, 0, k, MFA_NONE);
  for (uint32_t k = 0; k < flow->flat_points.count; k++)
    list_around(l, flow->flat_points.at[k].place, 0, flow->flat_points.at[k].node, k);
}

bool mfa_flow_index(mfa_gradient_field *flow) {
  const size_t total = (size_t)flow->cells.count[0] * flow->cells.count[1];
  if (flow->first_target && flow->indexed[0] == flow->nodes.count &&
      flow->indexed[1] == flow->flat_points.count)
    return true;
  flow->indexed[0] = flow->nodes.count, flow->indexed[1] = flow->flat_points.count;
  free(flow->first_target);
  free(flow->targets);
  flow->targets = NULL;
  if (!MFA_NEW_ZEROED(flow->first_target, total + 2))
    return false;
  listing l = {MFA_NO_SLOPE, flow, true};
  list_all(&l);
  for (size_t k = 0; k < total; k++)
    flow->first_target[k + 2] += flow->first_target[k + 1];
  if (!MFA_NEW(flow->targets, flow->first_target[total + 1]))
    return false;
  l.counting = false;
  list_all(&l);
  return true;
}

const mfa_target *mfa_flow_nearest(const mfa_gradient_field *flow, const mfa_cell_place *place,
                                   double reach, double value, double tie, bool flat_points_only) {
  const mfa_target *nearest = NULL, *end;
  mfa_nearby near = mfa_nearby_start(&flow->cells, place, reach);
  while (mfa_nearby_next(&flow->cells, &near))
    for (const mfa_target *t = mfa_targets_in(flow, near.cell, &end); t < end; t++) {
      const bool is_flat_point = t->flat_point != MFA_NONE;
      if ((flat_points_only && !is_flat_point) ||
          fabs(mfa_target_value(flow, t) - value) >
              tie + (is_flat_point ? flow->flat_points.at[t->flat_point].tie : 0))
        continue;
      const mfa_cell_place there = {{near.cell[0], near.cell[1]}, {t->at[0], t->at[1]}};
      double apart[2];
      mfa_places_apart(&flow->cells, place, &there, apart);
      const double distance = mfa_max(fabs(apart[0]), fabs(apart[1]));
      if (distance <= reach && mfa_cells_are_linked(&flow->cells, place, &there))
        nearest = t, reach = distance;
    }
  return nearest;
}
