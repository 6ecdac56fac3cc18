/* A line that the flow presses against a wall slides along it. The border's nodes are all the
 * extrema along the walls, so a slide is monotone until it meets one. */
#include "morse/runner.h"

/* In spans: how often a slide looks whether the flow leaves the wall, and how well it then finds
 * the place. */
#define STEP (1.0 / 16)
enum { HALVINGS = 8, MORE_HALVINGS = 40 };
/* In spans: a node this far behind is not yet passed. */
#define BEHIND 1e-7
/* Steps that turn back, or stay in a corner. */
enum { MOST_IDLE = 24 };

typedef struct reading {
  double value,
      slope; /* along the wall's axis, and 0 within the rounding error; for a line that ascends */
  bool leaves;
} reading;

static reading read_at(mfa_runner *r, const mfa_cell_place *place, int side) {
  const int n = side / 2;
  double jet[MFA_FUUU], heading[2], doubt[2];
  mfa_slope_jet(r->flow, place, r->slope, jet);
  mfa_slope_raise(r->slope, place->at, jet + MFA_FU, heading);
  mfa_slope_raise(
      r->slope, place->at,
      (double[]){n ? 0 : r->slope->roundoff[MFA_FU], n ? r->slope->roundoff[MFA_FV] : 0}, doubt);
  const double along = r->seed->sign * jet[MFA_FV - n];
  return (reading){jet[MFA_F], fabs(along) > r->slope->roundoff[MFA_FV - n] ? along : 0,
                   r->seed->sign * (side % 2 ? -1 : 1) * heading[n] > doubt[n]};
}

/* The first node on the way to `to` that the field rises to along the wall. */
static const mfa_target *node_ahead(const mfa_runner *r, int side, int way, double to) {
  const int n = side / 2, a = 1 - n;
  const mfa_target *end, *first = NULL;
  for (const mfa_target *t = mfa_targets_in(r->flow, r->place.cell, &end); t < end; t++)
    if (t->flat_point == MFA_NONE && t->node != r->seed->node &&
        r->flow->nodes.at[t->node].along == r->seed->sign && t->at[n] == r->place.at[n] &&
        way * (t->at[a] - r->place.at[a]) >= -BEHIND && way * (to - t->at[a]) >= 0)
      first = t, to = t->at[a];
  return first;
}

static bool has_changed(const reading *at, int way, bool left) {
  return at->slope * way < 0 || (at->leaves && !left);
}

/* Moves back to where the flow starts to leave the wall, or the field to fall along it. That is at
 * a flat point, whose value the line must then meet. */
static reading find_change(mfa_runner *r, int side, int way, bool left, mfa_cell_place *place) {
  double *t = &place->at[1 - side / 2], from = r->place.at[1 - side / 2];
  reading found = read_at(r, place, side);
  for (int k = 0; k < (found.slope * way < 0 ? MORE_HALVINGS : HALVINGS); k++) {
    const double to = *t;
    *t = (from + to) / 2;
    const reading middle = read_at(r, place, side);
    if (has_changed(&middle, way, left))
      found = middle;
    else
      from = *t, *t = to;
  }
  return found;
}

/* Whether the line has ended in the pole, or passed over it. It slides round a saddle that it is
 * past. */
static bool meets_pole(mfa_runner *r, const mfa_pole *pole) {
  const int sign = r->seed->sign, up = sign > 0;
  if (pole->node != MFA_NONE) {
    const mfa_morse_node *node = &r->flow->nodes.at[pole->node];
    if (pole->node == r->seed->node || (node->goes[up] && sign * (r->value - node->value) > 0))
      return false;
    mfa_runner_end(r, pole->node, MFA_NONE, node->regular);
    return true;
  }
  if (!(sign * (pole->best_value[up] - r->value) > 0))
    return false;
  r->place = pole->best[up];
  mfa_runner_pin(r);
  return true;
}

/* At the end of a cell: goes on to the next wall, if there is one. */
static bool pass_joint(mfa_runner *r, int *side, int *way) {
  const mfa_cells *cells = &r->flow->cells;
  const int a = 1 - *side / 2, ahead = 2 * a + (*way > 0);
  const bool at_cut = cells->cut[a] && r->place.cell[a] == (*way > 0 ? cells->count[a] - 1 : 0);
  mfa_cell_place next = r->place;
  if (!mfa_cells_cross(cells, &next, ahead)) {
    *way = *side % 2 ? -1 : 1;
    *side = ahead;
    mfa_runner_pin(r);
    return true;
  }
  if (at_cut)
    mfa_runner_pin(r);
  r->place = next;
  const bool reflex = mfa_cells_cross(cells, &next, *side);
  if (at_cut || reflex)
    mfa_runner_pin(r);
  return !reflex;
}

/* The first step is taken in any case, or a line could touch the wall for ever. */
void mfa_runner_slide(mfa_runner *r, int side, int way) {
  const mfa_gradient_field *flow = r->flow;
  mfa_runner_pin(r);
  const mfa_pole *pole = mfa_pole_beyond(flow, &r->place, side);
  if (pole && meets_pole(r, pole))
    return;
  const double step = mfa_min(STEP, flow->spacing);
  reading here = read_at(r, &r->place, side);
  for (int idle = 0, given = way; !mfa_runner_arrives(r) && mfa_runner_persists(r); given = 0) {
    const int a = 1 - side / 2, uphill = given || here.slope == 0 ? (way ? way : 1)
                                         : here.slope > 0         ? 1
                                                                  : -1;
    idle += uphill == -way;
    way = uphill;
    const double end = mfa_side_at(&flow->cells, &r->place, 2 * a + (way > 0));
    mfa_cell_place next = r->place;
    next.at[a] = way > 0 ? mfa_min(next.at[a] + step, end) : mfa_max(next.at[a] - step, end);
    const mfa_target *node = node_ahead(r, side, way, next.at[a]);
    if (node && flow->nodes.at[node->node].type != MFA_NODE_SADDLE) {
      mfa_runner_end(r, node->node, MFA_NONE, true);
      return;
    }
    next.at[a] = node ? node->at[a] : next.at[a];
    const bool left = here.leaves;
    here = read_at(r, &next, side);
    if (has_changed(&here, way, left) && !node)
      here = find_change(r, side, way, left, &next);
    idle += next.at[a] == r->place.at[a];
    r->place = next;
    mfa_runner_note(r, here.value);
    if (next.at[a] == end && !here.leaves) {
      if (!pass_joint(r, &side, &way))
        return;
      here = read_at(r, &r->place, side);
    }
    if (idle > MOST_IDLE) {
      mfa_runner_stop(r);
      return;
    }
    if (here.leaves) {
      mfa_runner_pin(r);
      return;
    }
  }
}
