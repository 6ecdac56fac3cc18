/* The nodes and spots of each cell. */
#include "morse/land.h"

/* In spans: a line's last segment is straight, so it must not be longer. */
#define WIDEST_BASIN (1.0 / 32)

typedef struct listing {
  mfa_slope slope;
  mfa_land *land;
  bool counting;
} listing;

/* The Hessian stays definite as far as the third derivative cannot undo its lesser eigenvalue. On
 * an ellipse where the field is concave, the way straight to its maximum only rises. */
static void find_basin(listing *l, const mfa_place *place, double basin[2]) {
  double jet[MFA_FUUU];
  mfa_slope_jet(l->land, place, &l->slope, jet);
  if (!(jet[MFA_FUU] * jet[MFA_FVV] > 0))
    return;
  const double unit[2] = {1 / sqrt(fabs(jet[MFA_FUU])), 1 / sqrt(fabs(jet[MFA_FVV]))};
  const double least = mfa_max(1 - fabs(jet[MFA_FUV]) * unit[0] * unit[1], 0);
  const double radius = least / (mfa_slope_twist(l->land, &l->slope, unit) + DBL_MIN);
  for (int a = 0; a < 2; a++)
    basin[a] = mfa_min(radius * unit[a], mfa_min(WIDEST_BASIN, l->land->spacing));
}

static void list(listing *l, const mfa_place *place, uint32_t node, uint32_t spot) {
  mfa_land *land = l->land;
  uint32_t *next = land->first_target + mfa_cell_index(&land->cells, place->cell) + 1;
  if (l->counting) {
    next[1]++;
    return;
  }
  const mfa_morse_node *n = spot == MFA_NONE ? &land->nodes.at[node] : NULL;
  mfa_target *target = &land->targets[(*next)++];
  *target = (mfa_target){{place->at[0], place->at[1]}, {0, 0}, node, spot};
  if (n && !n->along && n->type != MFA_NODE_SADDLE)
    find_basin(l, place, target->basin);
}

/* In its own cell, and in those that it touches along the axes from `a` on. */
static void list_around(listing *l, mfa_place place, int a, uint32_t node, uint32_t spot) {
  const mfa_cells *cells = &l->land->cells;
  if (a == 2) {
    list(l, &place, node, spot);
    return;
  }
  list_around(l, place, a + 1, node, spot);
  for (int side = 2 * a; side < 2 * a + 2; side++) {
    mfa_place next = place;
    if (fabs(place.at[a] - mfa_side_at(cells, &place, side)) <= MFA_TOUCHING &&
        mfa_cells_cross(cells, &next, side))
      list_around(l, next, a + 1, node, spot);
  }
}

static void list_all(listing *l) {
  const mfa_land *land = l->land;
  for (uint32_t k = 0; k < land->nodes.count; k++)
    if (land->nodes.at[k].regular && land->nodes.at[k].pole == MFA_NO_SIDE)
      list_around(l, land->nodes.at[k].place, 0, k, MFA_NONE);
  for (uint32_t k = 0; k < land->spots.count; k++)
    list_around(l, land->spots.at[k].place, 0, land->spots.at[k].node, k);
}

bool mfa_land_index(mfa_land *land) {
  const size_t total = (size_t)land->cells.count[0] * land->cells.count[1];
  free(land->first_target);
  free(land->targets);
  land->targets = NULL;
  if (!MFA_NEW_ZEROED(land->first_target, total + 2))
    return false;
  listing l = {MFA_NO_SLOPE, land, true};
  list_all(&l);
  for (size_t k = 0; k < total; k++)
    land->first_target[k + 2] += land->first_target[k + 1];
  if (!MFA_NEW(land->targets, land->first_target[total + 1]))
    return false;
  l.counting = false;
  list_all(&l);
  return true;
}

const mfa_target *mfa_land_nearest(const mfa_land *land, const mfa_place *place, double reach,
                                   double value, double tie, bool spots_only) {
  const mfa_target *nearest = NULL, *end;
  mfa_nearby near = mfa_nearby_start(&land->cells, place, reach);
  while (mfa_nearby_next(&land->cells, &near))
    for (const mfa_target *t = mfa_targets_in(land, near.cell, &end); t < end; t++) {
      const bool is_spot = t->spot != MFA_NONE;
      if ((spots_only && !is_spot) || fabs(mfa_target_value(land, t) - value) >
                                          tie + (is_spot ? land->spots.at[t->spot].tie : 0))
        continue;
      const mfa_place there = {{near.cell[0], near.cell[1]}, {t->at[0], t->at[1]}};
      double apart[2];
      mfa_places_apart(&land->cells, place, &there, apart);
      const double distance = mfa_max(fabs(apart[0]), fabs(apart[1]));
      if (distance <= reach && mfa_cells_are_linked(&land->cells, place, &there))
        nearest = t, reach = distance;
    }
  return nearest;
}
