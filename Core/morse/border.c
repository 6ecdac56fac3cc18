/* The border's critical points: the extrema of the field along the walls. Where the field falls
 * from such a maximum into the domain, it is a maximum. Where it rises, it is a saddle, at which
 * two descending slides part. The same goes for minima. */
#include "extract/certified/roots.h"
#include "morse/gradient_field.h"

/* Along a level wall, in each span. */
enum { FLAT_POINTS_PER_SPAN = 4 };
/* Of the way between two roots of the slope. */
#define READ_EVERY 0.2437

/* The field along one wall of one cell, on the way that has the domain on its left. */
typedef struct profile {
  int first, last; /* the signs of its slope; 0 if it is level */
  int count;
  double turns[MFA_MAX_ROOTS]; /* where that changes */
} profile;

typedef struct scan {
  mfa_gradient_field *flow;
  mfa_seeds *seeds;
  mfa_slope slope;
} scan;

static int along_of(const mfa_rail *rail) { return 1 - rail->side / 2; }
static int side_ahead(const mfa_rail *rail) { return 2 * along_of(rail) + (rail->way > 0); }

/* At the start of that wall of a place's cell. */
static mfa_rail rail_on(const mfa_cells *cells, mfa_cell_place place, int side) {
  mfa_rail rail = {place, side, (side / 2 == side % 2) ? -1 : 1};
  rail.place.at[side / 2] = mfa_side_at(cells, &place, side);
  rail.place.at[along_of(&rail)] = mfa_side_at(cells, &place, side_ahead(&rail) ^ 1);
  return rail;
}

/* The Bernstein coefficients of the slope along the wall's line, over the whole span. */
static void slope_along(const scan *s, const mfa_rail *rail, double line[MFA_MAX_STRIDE]) {
  const mfa_zero *zero = &s->flow->zero;
  const int a = along_of(rail), p = zero->degree;
  for (int i = 1; i <= p; i++) {
    double term = 0;
    for (int j = p; j >= 0; j--)
      term = term * (rail->place.at[1 - a] - 0.5) +
             s->slope.power[a ? i * MFA_MAX_ORDER + j : j * MFA_MAX_ORDER + i];
    for (int k = 0; k <= p; k++)
      line[k] += i * term * zero->from_power[(i - 1) * MFA_MAX_ORDER + k];
  }
}

/* The slope's sign is read between its roots, so a root at the very end changes nothing. */
static profile profile_of(scan *s, const mfa_rail *rail) {
  const mfa_zero *zero = &s->flow->zero;
  const int a = along_of(rail);
  mfa_slope_load(s->flow, &rail->place, &s->slope);
  _Alignas(64) double line[MFA_MAX_STRIDE] = {0};
  slope_along(s, rail, line);
  const double roundoff = s->slope.roundoff[MFA_FU + a];
  const double end = mfa_side_at(&s->flow->cells, &rail->place, side_ahead(rail));
  double roots[MFA_MAX_ROOTS], from = rail->place.at[a];
  const int count = mfa_roots(zero, line, roundoff, line[0] < 0 ? -1 : 1,
                              line[zero->degree] < 0 ? -1 : 1, roots, NULL);
  profile found = {.count = 0};
  for (int k = 0; k <= count; k++) {
    const double to = k == count ? end : roots[rail->way > 0 ? k : count - 1 - k];
    if ((to - from) * rail->way <= 0 || (end - to) * rail->way < 0)
      continue;
    double steepest = 0; /* it may touch 0 in the middle of a symmetric field */
    for (int m = 1; m <= 3; m++) {
      const double slope =
          mfa_bernstein_value(zero->order, line, from + (to - from) * m * READ_EVERY);
      steepest = fabs(slope) > fabs(steepest) ? slope : steepest;
    }
    const int sign = rail->way * mfa_certain_sign(steepest, 2 * roundoff);
    if (sign * found.last < 0)
      found.turns[found.count++] = from;
    found.last = sign ? sign : found.last;
    found.first = found.first ? found.first : sign;
    from = to;
  }
  return found;
}

static bool add_rim_extremum(scan *s, mfa_pole *pole, const mfa_morse_node *at) {
  const int up = at->along > 0;
  if (!(at->along * (at->value - pole->best_value[up]) <= 0))
    pole->best[up] = at->place, pole->best_value[up] = at->value;
  if (pole->node == MFA_NONE)
    return true;
  const mfa_morse_node *node = &s->flow->nodes.at[pole->node];
  return !(node->goes[0] && node->goes[1] && at->along * (at->value - node->value) > 0) ||
         MFA_PUSH(*s->seeds,
                  (mfa_seed){{at->place, MFA_NO_SIDE, 0}, pole->node, MFA_NONE, at->along});
}

/* Whether the field has no slope across a side; or none at all, without one. */
static bool is_tied(scan *s, const mfa_cell_place *place, int side) {
  double jet[MFA_FUUU];
  mfa_slope_jet(s->flow, place, &s->slope, jet);
  bool tied = true;
  for (int a = 0; a < 2; a++)
    if (side == MFA_NO_SIDE || a == side / 2)
      tied &= fabs(jet[MFA_FU + a]) <= MFA_TIE * s->slope.roundoff[MFA_FU + a];
  return tied;
}

/* `turn` is 1 at a convex corner, -1 at a reflex one, and else 0. The node has its place, its rails
 * and its kind along them. */
static bool add_extremum(scan *s, mfa_morse_node node, int turn) {
  mfa_gradient_field *flow = s->flow;
  const int side = node.rails[0].side;
  double jet[MFA_FUUU];
  mfa_slope_jet(flow, &node.place, &s->slope, jet);
  node.value = jet[MFA_F];
  if (mfa_pole_beyond(flow, &node.rails[0].place, side))
    return add_rim_extremum(s, &flow->poles[side], &node);
  if (is_tied(s, &node.place, turn ? MFA_NO_SIDE : side))
    return mfa_flow_add_flat_point(flow, (mfa_flat_point){.place = node.place, .on_border = true},
                                   &s->slope);
  const double inward = (side % 2 ? -1 : 1) * jet[MFA_FU + side / 2];
  const bool passed = turn ? turn < 0 : node.along * inward > 0;
  node.type = passed ? MFA_NODE_SADDLE : node.along > 0 ? MFA_NODE_MAXIMUM : MFA_NODE_MINIMUM;
  node.pole = MFA_NO_SIDE;
  node.regular = node.on_border = true;
  return MFA_PUSH(flow->nodes, node);
}

static bool add_level_wall(scan *s, mfa_rail rail) {
  const int a = along_of(&rail);
  const mfa_strip *strip = mfa_strip_of(&s->flow->cells, &rail.place, a);
  const int parts = (int)ceil(FLAT_POINTS_PER_SPAN * (strip->high - strip->low));
  bool ok = true;
  for (int k = 0; ok && k <= parts; k++) {
    rail.place.at[a] =
        k == parts ? strip->high : strip->low + (strip->high - strip->low) * k / parts;
    ok = mfa_flow_add_flat_point(s->flow, (mfa_flat_point){.place = rail.place, .on_border = true},
                                 &s->slope);
  }
  return ok;
}

static mfa_rail reversed(mfa_rail rail) { return (mfa_rail){rail.place, rail.side, -rail.way}; }

/* Where the wall ends and the next begins. At a reflex corner, the node is in the cell between. */
static bool scan_joint(scan *s, mfa_rail rail, int sign) {
  const mfa_cells *cells = &s->flow->cells;
  const int ahead = side_ahead(&rail);
  rail.place.at[along_of(&rail)] = mfa_side_at(cells, &rail.place, ahead);
  mfa_cell_place middle = rail.place;
  const bool goes_on = mfa_cells_cross(cells, &middle, ahead);
  mfa_cell_place beyond = middle;
  const int turn = !goes_on ? 1 : mfa_cells_cross(cells, &beyond, rail.side) ? -1 : 0;
  const mfa_rail next = rail_on(cells, beyond, turn > 0 ? ahead : turn < 0 ? ahead ^ 1 : rail.side);
  if (profile_of(s, &next).first == -sign)
    return add_extremum(
        s, (mfa_morse_node){.place = middle, .along = sign, .rails = {reversed(rail), next}}, turn);
  /* A critical point here need not show along the walls, and the mask may hide it from the search.
   */
  return mfa_pole_beyond(s->flow, &rail.place, rail.side) || !is_tied(s, &middle, MFA_NO_SIDE) ||
         mfa_flow_add_flat_point(s->flow, (mfa_flat_point){.place = middle, .on_border = true},
                                 &s->slope);
}

static bool scan_wall(scan *s, mfa_rail rail) {
  const profile found = profile_of(s, &rail);
  if (!found.first)
    return mfa_pole_beyond(s->flow, &rail.place, rail.side) || add_level_wall(s, rail);
  bool ok = true;
  for (int k = 0; ok && k < found.count; k++) {
    rail.place.at[along_of(&rail)] = found.turns[k];
    ok = add_extremum(s,
                      (mfa_morse_node){.place = rail.place,
                                       .along = k % 2 ? -found.first : found.first,
                                       .rails = {reversed(rail), rail}},
                      0);
  }
  return ok && scan_joint(s, rail, found.last);
}

bool mfa_flow_scan_border(mfa_gradient_field *flow, mfa_seeds *seeds) {
  const mfa_cells *cells = &flow->cells;
  scan s = {flow, seeds, MFA_NO_SLOPE};
  bool ok = true;
  for (uint32_t j = 0; ok && j < cells->count[1]; j++) {
    const bool only_ends =
        !cells->mask->valid && j > 0 && j + 1 < cells->count[1] && cells->count[0] > 1;
    for (uint32_t i = 0; ok && i < cells->count[0]; i += only_ends ? cells->count[0] - 1 : 1)
      for (int side = 0; ok && side < 4; side++) {
        mfa_cell_place place = {.cell = {i, j}};
        if (mfa_cell_is_known(cells, place.cell) && !mfa_cells_cross(cells, &place, side))
          ok = scan_wall(&s, rail_on(cells, place, side));
      }
  }
  return ok;
}
