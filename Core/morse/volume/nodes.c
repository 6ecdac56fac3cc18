/* Makes nodes of a volume's regular critical points, inside it and on its border. A point is an
 * extremum if the field goes on from it in no direction, and joins extrema if those directions fall
 * into several parts. On the border, they are told by the octants around the point. Bricks that
 * touch only along an edge are not connected there. */
#include "morse/volume/flow.h"

#include <string.h>

/* Sets of octants have a bit for each. These are at the low end of each axis. */
static const unsigned LOW[3] = {0x55, 0x33, 0x0F};
enum { ALL_OCTANTS = 0xFF };

typedef struct target {
  uint32_t brick, node;
} target;

typedef struct listing {
  mfa_gauge gauge;
  mfa_volume_flow *flow;
  mfa_starts *starts;
  MFA_ARRAY(target) targets;
} listing;

typedef struct critical {
  mfa_path_point point;
  unsigned fixed; /* the axes across its part of the border */
  int falling;    /* of the others, those along which it is a maximum */
  mfa_spot spots[8];
  mfa_volume_jet jet;
} critical;

static unsigned mirrored(unsigned octants, int axis) {
  return (octants & LOW[axis]) << (1 << axis) | (octants >> (1 << axis) & LOW[axis]);
}

/* The part of a set that its first octant is connected to. Only some can cross each axis. */
static unsigned first_part(unsigned octants, const unsigned crosses[3]) {
  unsigned part = octants & -octants;
  for (unsigned before = 0; part != before;) {
    before = part;
    for (int a = 0; a < 3; a++)
      part |= mirrored(part & crosses[a], a) & octants;
  }
  return part;
}

static bool add_start(listing *l, const mfa_spot *spot, const double way[3], double sign, bool up) {
  return MFA_PUSH(*l->starts, (mfa_start){*spot,
                                          {sign * way[0], sign * way[1], sign * way[2]},
                                          (uint32_t)l->flow->nodes.count,
                                          up});
}

/* Adds the starts of the lines in one direction, and tells whether the field goes on in that. */
static bool add_starts(listing *l, const critical *c, unsigned octants, bool up, bool *goes) {
  unsigned rising[3] = {0};
  for (int a = 0; a < 3; a++)
    if (c->fixed >> a & 1)
      rising[a] = (c->jet.gradient[a] > 0) == up ? mirrored(LOW[a], a) : LOW[a];
  const unsigned crosses[3] = {rising[1] | rising[2], rising[2] | rising[0], rising[0] | rising[1]};
  unsigned inward = octants & (rising[0] | crosses[0]);
  const int along = up ? 3 - __builtin_popcount(c->fixed) - c->falling : c->falling;
  *goes = inward || along > 0;
  if (along == 1 && !inward) {
    const mfa_spot *spot = &c->spots[__builtin_ctz(octants)];
    double way[3] = {0};
    if (!mfa_find_way_out(l->flow, spot, &c->jet, up, c->fixed, way))
      l->flow->undecided[mfa_brick_number(l->flow->volume, spot->brick)] = true;
    return add_start(l, spot, way, 1, up) && add_start(l, spot, way, -1, up);
  }
  if (along > 0 || first_part(inward, crosses) == inward)
    return true;
  for (; inward; inward &= ~first_part(inward, crosses)) {
    const int octant = __builtin_ctz(inward);
    double way[3];
    for (int a = 0; a < 3; a++)
      way[a] = rising[a] >> octant & 1
                   ? mfa_brick_width(l->flow->volume, a, c->spots[octant].brick[a]) *
                         (octant >> a & 1 ? 1 : -1)
                   : 0;
    if (!add_start(l, &c->spots[octant], way, 1, up))
      return false;
  }
  return true;
}

static bool add_targets(listing *l, const critical *c, unsigned octants) {
  const size_t first = l->targets.count;
  for (; octants; octants &= octants - 1) {
    const target own = {
        (uint32_t)mfa_brick_number(l->flow->volume, c->spots[__builtin_ctz(octants)].brick),
        (uint32_t)l->flow->nodes.count};
    bool is_new = true;
    for (size_t k = first; k < l->targets.count; k++)
      is_new &= l->targets.at[k].brick != own.brick;
    if (is_new && !MFA_PUSH(l->targets, own))
      return false;
  }
  return true;
}

/* A point of the border that is no extremum and joins none is left out. */
static bool add_node(listing *l, const critical *c, unsigned octants) {
  mfa_volume_node node = {c->point,
                          c->spots[__builtin_ctz(octants)],
                          {c->point.value, .regular = true},
                          c->falling,
                          c->fixed != 0};
  bool *goes = node.graph.goes;
  const size_t before = l->starts->count;
  if (!add_starts(l, c, octants, false, &goes[0]) || !add_starts(l, c, octants, true, &goes[1]))
    return false;
  const bool is_extremum = !goes[0] || !goes[1];
  if (c->fixed && !is_extremum && l->starts->count == before)
    return true;
  if (c->fixed)
    node.index = is_extremum ? 3 * goes[0] : 1 + l->starts->at[before].up;
  return (!is_extremum || add_targets(l, c, octants)) && MFA_PUSH(l->flow->nodes, node);
}

/* A point is a tie if it lies where its part of the border ends, or has no slope across that. */
static bool add_critical(listing *l, critical c) {
  unsigned known = mfa_spots_around(l->flow->volume, c.point.parameters, c.spots);
  if (!known)
    return true;
  c.jet = mfa_gauge_at(&l->gauge, &c.spots[__builtin_ctz(known)]);
  c.point.value = c.fixed ? c.jet.value : c.point.value;
  bool is_tie = c.falling < 0;
  for (int a = 0; a < 3; a++)
    is_tie |= c.fixed >> a & 1
                  ? fabs(c.jet.gradient[a]) <= MFA_TIE * l->gauge.noise * l->gauge.per[a]
                  : mirrored(known, a) != known;
  for (; is_tie && known; known &= known - 1)
    l->flow->undecided[mfa_brick_number(l->flow->volume, c.spots[__builtin_ctz(known)].brick)] =
        true;
  for (unsigned part; known; known &= ~part)
    if (!add_node(l, &c,
                  part = first_part(known, (unsigned[]){ALL_OCTANTS, ALL_OCTANTS, ALL_OCTANTS})))
      return false;
  return true;
}

static bool index_targets(listing *l) {
  mfa_volume_flow *flow = l->flow;
  const size_t bricks = mfa_brick_count(flow->volume);
  if (!MFA_NEW_ZEROED(flow->first_target, bricks + 1) || !MFA_NEW(flow->targets, l->targets.count))
    return false;
  for (size_t k = 0; k < l->targets.count; k++)
    flow->first_target[l->targets.at[k].brick]++;
  for (size_t b = 0; b < bricks; b++)
    flow->first_target[b + 1] += flow->first_target[b];
  for (size_t k = l->targets.count; k-- > 0;)
    flow->targets[--flow->first_target[l->targets.at[k].brick]] = l->targets.at[k].node;
  return true;
}

bool mfa_find_volume_nodes(mfa_volume_flow *flow, const mfa_critical_set *set,
                           const mfa_finds *border, mfa_starts *starts) {
  const mfa_field *volume = flow->volume;
  listing l = {.flow = flow, .starts = starts};
  mfa_gauge_start(volume, flow->kernels, &l.gauge);
  bool ok = MFA_NEW(flow->node_of, set->in_volume.count) != NULL;
  for (size_t k = 0; ok && k < set->in_volume.count; k++) {
    const mfa_volume_critical *point = &set->in_volume.at[k];
    critical c = {.point.value = point->value / volume->unit, .falling = point->index};
    memcpy(c.point.parameters, point->parameters, sizeof point->parameters);
    const size_t before = flow->nodes.count;
    ok = add_critical(&l, c);
    flow->node_of[k] = flow->nodes.count > before ? (uint32_t)before : MFA_NONE;
  }
  for (size_t k = 0; ok && k < border->all.count; k++) {
    const mfa_find *find = &border->all.at[k];
    critical c = {.fixed = find->fixed, .falling = find->index};
    for (int a = 0; a < 3; a++)
      c.point.parameters[a] = mfa_spans_parameter(&volume->bricks[a], find->at[a]);
    ok = find->cells || add_critical(&l, c);
  }
  ok = ok && index_targets(&l);
  free(l.targets.at);
  return ok;
}
