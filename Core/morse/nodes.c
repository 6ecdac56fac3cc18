/* Gathers the nodes, and starts the lines of those that are regular. */
#include "critical/cap.h"
#include "morse/gradient_field.h"

/* In spans: the furthest from a saddle that its lines start. */
#define FIRST_STEP (1.0 / 48)
/* Of what is faint: a span whose control values differ by no more is level. */
#define LEVEL 0.1
/* Each new flat point may take in more. */
enum { MOST_PASSES = 4 };
enum { MOST_RETREATS = 16 };

static mfa_morse_node node_of(const mfa_gradient_field *flow, const mfa_critical_point *point,
                              int pole) {
  return (mfa_morse_node){
      .value = point->value / flow->zero.field[0]->unit,
      .type = point->type,
      .pole = pole,
      .regular = point->type != MFA_NODE_DEGENERATE,
      .goes = {point->type != MFA_NODE_MINIMUM, point->type != MFA_NODE_MAXIMUM}};
}

/* A cap whose rim is level or masked is a hole like any other. */
static bool add_poles(mfa_gradient_field *flow) {
  for (int side = 0; side < 4; side++) {
    const mfa_cap cap = {side / 2, side % 2};
    mfa_pole *pole = &flow->poles[side];
    *pole = (mfa_pole){.node = MFA_NONE, .best_value = {NAN, NAN}};
    pole->closed =
        mfa_cap_is_closed(&flow->zero, cap) && mfa_cap_critical(&flow->zero, cap, 0, &pole->point);
    if (!pole->closed || pole->point.type == MFA_NODE_REGULAR)
      continue;
    mfa_morse_node node = node_of(flow, &pole->point, side);
    node.place.cell[cap.axis] = cap.end ? flow->cells.count[cap.axis] - 1 : 0;
    pole->node = (uint32_t)flow->nodes.count;
    if (!MFA_PUSH(flow->nodes, node))
      return false;
  }
  return true;
}

/* Only the sides of its own cell count. The next span may be so thin that all of it is as near. */
static bool touches_wall(const mfa_cells *cells, mfa_cell_place place, int from_side) {
  for (int side = from_side; side < 4; side++) {
    mfa_cell_place next = place;
    if (fabs(place.at[side / 2] - mfa_side_at(cells, &place, side)) <= MFA_TOUCHING &&
        (!mfa_cells_cross(cells, &next, side) || (side < 2 && touches_wall(cells, next, 2))))
      return true;
  }
  return false;
}

static bool is_faint(const mfa_gradient_field *flow, size_t column, size_t row) {
  const mfa_field *field = flow->zero.field[0];
  const double level = LEVEL * flow->faint * field->unit;
  if (mfa_span_relief(field, column, row) > level)
    return false;
  const mfa_interval hull = mfa_span_hull(field, column, row);
  return hull.high - hull.low <= level;
}

/* A far tail is a plateau too. Its slope fades into the rounding error, so no line would cross it.
 */
static bool add_plateaus(mfa_gradient_field *flow, const mfa_critical_set *set) {
  const size_t columns = flow->cells.spans[0]->count;
  size_t *own = mfa_allocate(columns, sizeof *own);
  mfa_slope slope = MFA_NO_SLOPE;
  bool ok = own != NULL;
  for (size_t i = 0; ok && i < columns; i++)
    own[i] = mfa_field_span(flow, 0, (double)i);
  for (size_t j = 0; ok && j < flow->cells.spans[1]->count; j++)
    for (size_t i = 0, row = mfa_field_span(flow, 1, (double)j); ok && i < columns; i++) {
      mfa_cell_place place;
      if (is_faint(flow, own[i], row) &&
          mfa_cells_locate(&flow->cells, (double[]){(double)i + 0.5, (double)j + 0.5}, &place))
        ok = mfa_flow_add_flat_point(flow, (mfa_flat_point){.place = place, .whole = true}, &slope);
    }
  free(own);
  for (size_t k = 0; ok && k < set->level.count; k++) {
    const double *at = set->level.at[k].at;
    mfa_flat_point flat_point = {.whole = set->level.at[k].whole};
    if (!(flat_point.whole &&
          is_faint(flow, mfa_field_span(flow, 0, at[0]), mfa_field_span(flow, 1, at[1]))) &&
        mfa_cells_locate(&flow->cells, at, &flat_point.place))
      ok = mfa_flow_add_flat_point(flow, flat_point, &slope);
  }
  return ok;
}

static bool add_inner(mfa_gradient_field *flow, const mfa_critical_set *set) {
  mfa_slope slope = MFA_NO_SLOPE;
  bool ok = true;
  for (size_t k = 0; ok && k < set->inner_count; k++) {
    const mfa_critical_point *point = &set->points.at[k];
    mfa_morse_node node = node_of(flow, point, MFA_NO_SIDE);
    double at[2];
    for (int a = 0; a < 2; a++)
      at[a] = mfa_spans_coordinate(flow->cells.spans[a], point->parameters[a]);
    if (!mfa_cells_locate(&flow->cells, at, &node.place))
      continue;
    const bool on_border = touches_wall(&flow->cells, node.place, 0);
    ok = node.regular && !on_border
             ? MFA_PUSH(flow->nodes, node)
             : mfa_flow_add_flat_point(
                   flow, (mfa_flat_point){.place = node.place, .on_border = on_border}, &slope);
  }
  return ok;
}

/* The eigenvector of the flow's derivative along which the field goes that way, of unit length. */
static void find_way(const mfa_slope *slope, const mfa_cell_place *place,
                     const double jet[MFA_FUUU], int sign, double way[2]) {
  double by_x[2], by_y[2];
  mfa_slope_raise(slope, place->at, jet + MFA_FUU, by_x);
  mfa_slope_raise(slope, place->at, jet + MFA_FUV, by_y);
  const double mean = (by_x[0] + by_y[1]) / 2, product = by_x[0] * by_y[1] - by_x[1] * by_y[0];
  const double larger = mean + copysign(sqrt(mean * mean + fabs(product)), mean);
  const double rate = sign * larger > 0 ? larger : product / larger;
  const double first[2] = {by_y[0], rate - by_x[0]}, second[2] = {rate - by_y[1], by_x[1]};
  const double *better = hypot(first[0], first[1]) > hypot(second[0], second[1]) ? first : second;
  for (int a = 0; a < 2; a++)
    way[a] = better[a] / hypot(better[0], better[1]);
}

/* The field is convex along an ascending way as far as the third derivative cannot undo that. The
 * next span has another, so there the slope at the seed is checked. */
static bool seed_saddle(const mfa_gradient_field *flow, const mfa_morse_node *node,
                        mfa_slope *slope, mfa_seed seeds[4]) {
  double jet[MFA_FUUU], ways[2][2], reach[2];
  mfa_slope_jet(flow, &node->place, slope, jet);
  for (int up = 0; up < 2; up++) {
    double *way = ways[up];
    find_way(slope, &node->place, jet, 2 * up - 1, way);
    const double bending =
        (2 * up - 1) * (jet[MFA_FUU] * way[0] * way[0] + 2 * jet[MFA_FUV] * way[0] * way[1] +
                        jet[MFA_FVV] * way[1] * way[1]);
    if (!(bending > 0))
      return false;
    reach[up] = mfa_min(bending / mfa_slope_twist(flow, slope, way) / 2,
                        mfa_min(FIRST_STEP, MFA_FLOW_AIM * flow->spacing));
  }
  for (int k = 0; k < 4; k++) {
    const int sign = k / 2 ? 1 : -1;
    const double *way = ways[k / 2];
    double step = (k % 2 ? -1 : 1) * reach[k / 2];
    bool rises = false;
    for (int retreat = 0; !rises && retreat < MOST_RETREATS; retreat++, step /= 4) {
      seeds[k] = (mfa_seed){{node->place, MFA_NO_SIDE, 0}, MFA_NONE, MFA_NONE, sign};
      const double *at = node->place.at;
      const mfa_walk walk =
          mfa_cells_walk(&flow->cells, &seeds[k].rail.place,
                         (double[]){at[0] + step * way[0], at[1] + step * way[1]}, INFINITY);
      double apart[2];
      mfa_places_apart(&flow->cells, &node->place, &seeds[k].rail.place, apart);
      mfa_slope_jet(flow, &seeds[k].rail.place, slope, jet);
      rises =
          mfa_norm(apart[0], apart[1]) <= flow->spacing &&
          sign * (jet[MFA_F] - node->value) > -MFA_TIE * slope->roundoff[MFA_F] &&
          (walk.wall != MFA_NO_SIDE || sign * (jet[MFA_FU] * apart[0] + jet[MFA_FV] * apart[1]) >
                                           MFA_TIE * (slope->roundoff[MFA_FU] * fabs(apart[0]) +
                                                      slope->roundoff[MFA_FV] * fabs(apart[1])));
    }
    if (!rises)
      return false;
  }
  return true;
}

/* Returns their number, or -1 if the node's derivatives do not give them, or if it is so near a
 * flat point, in place and value, that the rings around that would overlook it. */
static int seed_node(const mfa_gradient_field *flow, const mfa_morse_node *node, mfa_slope *slope,
                     mfa_seed seeds[4]) {
  if (node->pole != MFA_NO_SIDE)
    return 0;
  mfa_slope_load(flow, &node->place, slope);
  if (flow->first_target &&
      mfa_flow_nearest(flow, &node->place, MFA_FLAT_POINT_REACH, node->value,
                       mfa_unseen(flow, MFA_TIE * slope->roundoff[MFA_F]), true))
    return -1;
  if (node->type != MFA_NODE_SADDLE)
    return 0;
  if (!node->along)
    return seed_saddle(flow, node, slope, seeds) ? 4 : -1;
  for (int k = 0; k < 2; k++)
    seeds[k] = (mfa_seed){node->rails[k], MFA_NONE, MFA_NONE, -node->along};
  seeds[2] = (mfa_seed){{node->place, MFA_NO_SIDE, 0}, MFA_NONE, MFA_NONE, node->along};
  return 3;
}

/* The poles come first, so they keep their numbers. */
static bool seed_all(mfa_gradient_field *flow, mfa_seeds *seeds) {
  mfa_slope slope = MFA_NO_SLOPE;
  uint32_t kept = 0;
  bool ok = flow->flat_points.count == 0 || mfa_flow_index(flow);
  for (size_t k = 0; ok && k < flow->nodes.count; k++) {
    mfa_morse_node node = flow->nodes.at[k];
    if (!MFA_RESERVE(*seeds, 4))
      return false;
    const int count = seed_node(flow, &node, &slope, seeds->at + seeds->count);
    if (count < 0) {
      ok = mfa_flow_add_flat_point(
          flow, (mfa_flat_point){.place = node.place, .on_border = node.on_border}, &slope);
      continue;
    }
    for (int m = 0; m < count; m++)
      seeds->at[seeds->count++].node = kept;
    node.goes[0] = node.type != MFA_NODE_MINIMUM;
    node.goes[1] = node.type != MFA_NODE_MAXIMUM;
    flow->nodes.at[kept++] = node;
  }
  flow->nodes.count = kept;
  return ok;
}

bool mfa_flow_find_nodes(mfa_gradient_field *flow, const mfa_critical_set *set, mfa_seeds *seeds) {
  bool ok = add_poles(flow) && add_inner(flow, set) && add_plateaus(flow, set) &&
            mfa_flow_scan_border(flow, seeds);
  const size_t of_poles = seeds->count;
  for (size_t pass = 0, before = SIZE_MAX; ok && pass < MOST_PASSES && flow->nodes.count < before;
       pass++) {
    before = flow->nodes.count;
    seeds->count = of_poles;
    ok = seed_all(flow, seeds);
  }
  return ok && mfa_flow_gather_flat_points(flow, 0);
}
