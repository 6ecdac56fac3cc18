/* Joins spots into nodes. */
#include "morse/land.h"

/* In spans: how far apart the middles of two level spans that touch can be. */
#define WHOLE_REACH 1.001

bool mfa_land_add_spot(mfa_land *land, mfa_spot spot) {
  for (int side = 0; side < 4; side++) /* so that a ray from it can follow a wall */
    if (fabs(spot.place.at[side / 2] - mfa_side_at(&land->cells, &spot.place, side)) <=
        MFA_TOUCHING)
      spot.place.at[side / 2] = mfa_side_at(&land->cells, &spot.place, side);
  mfa_slope slope = MFA_NO_SLOPE;
  spot.value = mfa_slope_value(land, &spot.place, &slope);
  spot.tie = MFA_TIE * slope.noise[MFA_F];
  spot.node = spot.towards = MFA_NONE;
  return MFA_PUSH(land->spots, spot);
}

static bool belong_together(const mfa_land *land, const mfa_spot *a, const mfa_spot *b) {
  if (fabs(a->value - b->value) > mfa_unseen(land, mfa_max(a->tie, b->tie)))
    return false;
  double apart[2];
  mfa_places_apart(&land->cells, &a->place, &b->place, apart);
  return mfa_max(fabs(apart[0]), fabs(apart[1])) <=
             (a->whole || b->whole ? WHOLE_REACH : MFA_SPOT_REACH) &&
         mfa_cells_are_linked(&land->cells, &a->place, &b->place);
}

/* Gives `node` to the spots that are connected to `root` and have none, breadth first, so that
 * their ways to it are short. Returns how many the queue then holds. */
static size_t spread(mfa_land *land, uint32_t root, uint32_t node, uint32_t *queue) {
  mfa_spot *spots = land->spots.at;
  size_t count = 0;
  queue[count++] = root;
  spots[root].node = node, spots[root].towards = MFA_NONE;
  for (size_t k = 0; k < count; k++) {
    const mfa_spot *spot = &spots[queue[k]];
    mfa_nearby near = mfa_nearby_start(&land->cells, &spot->place, WHOLE_REACH);
    while (mfa_nearby_next(&land->cells, &near))
      for (const mfa_target *end, *t = mfa_targets_in(land, near.cell, &end); t < end; t++)
        if (t->spot != MFA_NONE && spots[t->spot].node == MFA_NONE &&
            belong_together(land, spot, &spots[t->spot])) {
          spots[t->spot].node = node, spots[t->spot].towards = queue[k];
          queue[count++] = t->spot;
        }
  }
  return count;
}

static uint32_t middle_of(const mfa_land *land, const uint32_t *members, size_t count) {
  const mfa_place *first = &land->spots.at[members[0]].place;
  double mean[2] = {0, 0}, apart[2], least = INFINITY;
  uint32_t middle = members[0];
  for (size_t k = 0; k < count; k++) {
    mfa_places_apart(&land->cells, first, &land->spots.at[members[k]].place, apart);
    mean[0] += apart[0] / (double)count, mean[1] += apart[1] / (double)count;
  }
  for (size_t k = 0; k < count; k++) {
    mfa_places_apart(&land->cells, first, &land->spots.at[members[k]].place, apart);
    const double distance = mfa_norm(apart[0] - mean[0], apart[1] - mean[1]);
    if (distance < least)
      least = distance, middle = members[k];
  }
  return middle;
}

static bool gather(mfa_land *land, uint32_t first, uint32_t *queue) {
  const uint32_t found = MFA_NONE - 1;
  const size_t count = spread(land, first, found, queue);
  const uint32_t middle = middle_of(land, queue, count), id = (uint32_t)land->nodes.count;
  mfa_morse_node node = {.place = land->spots.at[middle].place,
                         .value = land->spots.at[middle].value,
                         .type = MFA_NODE_DEGENERATE,
                         .pole = MFA_NO_SIDE};
  for (size_t k = 0; k < count; k++)
    node.on_border |= land->spots.at[queue[k]].on_border;
  /* Those that the way back from the middle misses are left for a node of their own. */
  for (size_t k = 0; k < count; k++)
    land->spots.at[queue[k]].node = MFA_NONE;
  spread(land, middle, id, queue);
  return MFA_PUSH(land->nodes, node);
}

bool mfa_land_gather_spots(mfa_land *land, size_t first) {
  uint32_t *queue = mfa_allocate(land->spots.count - first, sizeof *queue);
  bool ok = queue && (first == land->spots.count || mfa_land_index(land));
  for (size_t k = first; ok && k < land->spots.count; k++)
    while (ok && land->spots.at[k].node == MFA_NONE)
      ok = gather(land, (uint32_t)k, queue);
  free(queue);
  return ok && mfa_land_index(land);
}
