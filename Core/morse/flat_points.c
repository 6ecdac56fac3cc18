/* Joins flat points into nodes. */
#include "morse/gradient_field.h"

/* In spans: how far apart the middles of two level spans that touch can be. */
#define WHOLE_REACH 1.001

bool mfa_flow_add_flat_point(mfa_gradient_field *flow, mfa_flat_point flat_point,
                             mfa_slope *slope) {
  for (int side = 0; side < 4; side++) /* so that a ray from it can follow a wall */
    if (fabs(flat_point.place.at[side / 2] - mfa_side_at(&flow->cells, &flat_point.place, side)) <=
        MFA_TOUCHING)
      flat_point.place.at[side / 2] = mfa_side_at(&flow->cells, &flat_point.place, side);
  flat_point.value = mfa_slope_value(flow, &flat_point.place, slope);
  flat_point.tie = MFA_TIE * slope->roundoff[MFA_F];
  flat_point.node = flat_point.towards = MFA_NONE;
  return MFA_PUSH(flow->flat_points, flat_point);
}

static bool belong_together(const mfa_gradient_field *flow, const mfa_flat_point *a,
                            const mfa_flat_point *b) {
  if (fabs(a->value - b->value) > mfa_unseen(flow, mfa_max(a->tie, b->tie)))
    return false;
  double apart[2];
  mfa_places_apart(&flow->cells, &a->place, &b->place, apart);
  return mfa_max(fabs(apart[0]), fabs(apart[1])) <=
             (a->whole || b->whole ? WHOLE_REACH : MFA_FLAT_POINT_REACH) &&
         mfa_cells_are_linked(&flow->cells, &a->place, &b->place);
}

/* Gives `node` to the flat points that are connected to `root` and have none, breadth first, so
 * that their ways to it are short. Returns how many the queue then holds. */
static size_t spread(mfa_gradient_field *flow, uint32_t root, uint32_t node, uint32_t *queue) {
  mfa_flat_point *flat_points = flow->flat_points.at;
  size_t count = 0;
  queue[count++] = root;
  flat_points[root].node = node, flat_points[root].towards = MFA_NONE;
  for (size_t k = 0; k < count; k++) {
    const mfa_flat_point *flat_point = &flat_points[queue[k]];
    mfa_nearby near = mfa_nearby_start(&flow->cells, &flat_point->place, WHOLE_REACH);
    while (mfa_nearby_next(&flow->cells, &near))
      for (const mfa_target *end, *t = mfa_targets_in(flow, near.cell, &end); t < end; t++)
        if (t->flat_point != MFA_NONE && flat_points[t->flat_point].node == MFA_NONE &&
            belong_together(flow, flat_point, &flat_points[t->flat_point])) {
          flat_points[t->flat_point].node = node, flat_points[t->flat_point].towards = queue[k];
          queue[count++] = t->flat_point;
        }
  }
  return count;
}

static uint32_t middle_of(const mfa_gradient_field *flow, const uint32_t *members, size_t count) {
  const mfa_cell_place *first = &flow->flat_points.at[members[0]].place;
  double mean[2] = {0, 0}, apart[2], least = INFINITY;
  uint32_t middle = members[0];
  for (size_t k = 0; k < count; k++) {
    mfa_places_apart(&flow->cells, first, &flow->flat_points.at[members[k]].place, apart);
    mean[0] += apart[0] / (double)count, mean[1] += apart[1] / (double)count;
  }
  for (size_t k = 0; k < count; k++) {
    mfa_places_apart(&flow->cells, first, &flow->flat_points.at[members[k]].place, apart);
    const double distance = mfa_norm(apart[0] - mean[0], apart[1] - mean[1]);
    if (distance < least)
      least = distance, middle = members[k];
  }
  return middle;
}

static bool gather(mfa_gradient_field *flow, uint32_t first, uint32_t *queue) {
  const uint32_t id = (uint32_t)flow->nodes.count;
  const size_t count = spread(flow, first, id, queue);
  const uint32_t middle = middle_of(flow, queue, count);
  mfa_morse_node node = {.place = flow->flat_points.at[middle].place,
                         .value = flow->flat_points.at[middle].value,
                         .type = MFA_NODE_DEGENERATE,
                         .pole = MFA_NO_SIDE};
  for (size_t k = 0; k < count; k++)
    node.on_border |= flow->flat_points.at[queue[k]].on_border;
  /* Lines are drawn on to the middle. Those that the way back from there misses are left for a node
   * of their own. */
  if (!flow->pairs_only) {
    for (size_t k = 0; k < count; k++)
      flow->flat_points.at[queue[k]].node = MFA_NONE;
    spread(flow, middle, id, queue);
  }
  return MFA_PUSH(flow->nodes, node);
}

bool mfa_flow_gather_flat_points(mfa_gradient_field *flow, size_t first) {
  uint32_t *queue = mfa_allocate(flow->flat_points.count - first, sizeof *queue);
  bool ok = queue && mfa_flow_index(flow);
  for (size_t k = first; ok && k < flow->flat_points.count; k++)
    while (ok && flow->flat_points.at[k].node == MFA_NONE)
      ok = gather(flow, (uint32_t)k, queue);
  free(queue);
  const size_t cells = (size_t)flow->cells.count[0] * flow->cells.count[1];
  for (mfa_target *t = flow->targets; ok && t < flow->targets + flow->first_target[cells]; t++)
    if (t->flat_point != MFA_NONE)
      t->node = flow->flat_points.at[t->flat_point].node;
  return ok;
}
