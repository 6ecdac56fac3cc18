/* Finds the saddles of level and degenerate places. Two neighbouring samples of the lattice that
 * belong to different extrema are a pass between those. It becomes a saddle if no higher saddle or
 * pass has joined them. */
#include "base/sets.h"
#include "base/sort.h"
#include "morse/volume/flow.h"

/* From a sample to the next one along an axis, or to a regular extremum in its brick. */
typedef struct pass {
  uint32_t owner[2];
  uint32_t sample[2]; /* both are MFA_NONE for a regular saddle, and the second for an extremum */
} pass;

typedef struct crossing {
  mfa_gauge gauge;
  mfa_complex *morse;
  mfa_volume_flow *flow;
  bool up;
  double sign;
  MFA_ARRAY(pass) passes;
  MFA_ARRAY(mfa_keyed) order;
} crossing;

static bool add(crossing *c, pass p, double height) {
  return MFA_PUSH(c->order, (mfa_keyed){mfa_key_of(-height), c->passes.count}) &&
         MFA_PUSH(c->passes, p);
}

/* The lowest height along a pass, from its ends, its middle, and the parabola through those. */
static double lowest_of(crossing *c, const pass *p, mfa_spot *lowest) {
  const mfa_spot from = mfa_lattice_spot(c->flow, p->sample[0]),
                 to = p->sample[1] == MFA_NONE ? c->flow->nodes.at[p->owner[1]].spot
                                               : mfa_lattice_spot(c->flow, p->sample[1]);
  double way[3], height[4], share[4] = {0, 0.5, 1}, least = INFINITY;
  mfa_step_between(c->flow->volume, &from, &to, way);
  *lowest = from;
  for (int k = 0; k < 4; k++) {
    if (k == 3) {
      const double bend = height[0] - 2 * height[1] + height[2];
      share[k] = bend > 0 ? 0.5 - (height[2] - height[0]) / (4 * bend) : 0;
      if (!(share[k] > 0 && share[k] < 1))
        break;
    }
    mfa_spot spot = from;
    mfa_spot_move(c->flow->volume, &spot,
                  (double[]){share[k] * way[0], share[k] * way[1], share[k] * way[2]}, 4);
    if ((height[k] = c->sign * mfa_gauge_at(&c->gauge, &spot).value) < least)
      least = height[k], *lowest = spot;
  }
  return least;
}

/* A pass counts as lower by its doubt, so that it does not take the place of a regular saddle. */
static bool add_pass(crossing *c, pass p, double doubt) {
  mfa_spot unused;
  return add(c, p, lowest_of(c, &p, &unused) - doubt - mfa_faint_of(c->flow->volume));
}

static bool list_saddles(crossing *c) {
  const mfa_line *lines = c->morse->lines.at;
  bool ok = true;
  for (size_t k = 1; ok && k < c->morse->lines.count; k++)
    if (lines[k].ascends == c->up && lines[k - 1].ascends == c->up &&
        lines[k].node[0] == lines[k - 1].node[0])
      ok = add(c, (pass){{lines[k - 1].node[1], lines[k].node[1]}, {MFA_NONE, MFA_NONE}},
               c->sign * c->flow->nodes.at[lines[k].node[0]].point.value);
  return ok;
}

/* A small hill on a plateau may lie between the samples, so each extremum has a pass of its own. */
static bool list_passes(crossing *c) {
  const mfa_volume_flow *flow = c->flow;
  bool ok = true;
  for (uint32_t k = 0; ok && k < flow->lattice.count; k++)
    for (int side = 1; ok && side < MFA_LATTICE_SIDES; side += 2) {
      const uint32_t next = mfa_lattice_next(&flow->lattice, k, side);
      const pass p = {{mfa_lattice_owner(flow, k, c->up), mfa_lattice_owner(flow, next, c->up)},
                      {k, next}};
      ok = next == MFA_NONE || p.owner[0] == p.owner[1] || add_pass(c, p, 0);
    }
  for (uint32_t k = 0; ok && k < flow->nodes.count; k++) {
    const mfa_volume_node *node = &flow->nodes.at[k];
    const uint32_t sample =
        node->graph.goes[c->up] ? MFA_NONE : mfa_lattice_nearest(flow, &node->spot);
    const pass p = {{mfa_lattice_owner(flow, sample, c->up), k}, {sample, MFA_NONE}};
    ok = sample == MFA_NONE || p.owner[0] == k ||
         add_pass(c, p, fabs(node->point.value - flow->lattice.levels[sample]));
  }
  return ok;
}

static mfa_status add_saddle(crossing *c, const pass *p, mfa_error *error) {
  mfa_volume_flow *flow = c->flow;
  mfa_spot spot;
  const double value = c->sign * lowest_of(c, p, &spot);
  const uint32_t saddle = (uint32_t)flow->nodes.count;
  if (!mfa_add_irregular_node(flow, &spot, value, 1 + c->up))
    return MFA_NO_MEMORY(error);
  for (int k = 0; k < 2; k++) {
    const bool goes_on = p->sample[k] != MFA_NONE;
    const mfa_arrival start = {p->owner[k], .points = &flow->nodes.at[saddle].point, .count = 1,
                               .on_border = goes_on || flow->nodes.at[p->owner[k]].on_border};
    MFA_TRY(mfa_add_volume_line(c->morse, saddle, c->up, start, p->sample[k], error));
  }
  return MFA_OK;
}

mfa_status mfa_add_passes(mfa_complex *morse, bool up, mfa_error *error) {
  crossing c = {.morse = morse, .flow = morse->in_volume, .up = up, .sign = up ? 1 : -1};
  if (c.flow->lattice.count == 0)
    return MFA_OK;
  mfa_gauge_start(c.flow->volume, c.flow->kernels, &c.gauge);
  uint32_t *sets = mfa_sets_create(c.flow->nodes.count);
  mfa_status status =
      sets && list_saddles(&c) && list_passes(&c) && mfa_sort_keyed(c.order.at, c.order.count)
          ? MFA_OK
          : MFA_NO_MEMORY(error);
  for (size_t k = 0; status == MFA_OK && k < c.order.count; k++) {
    const pass *p = &c.passes.at[c.order.at[k].index];
    if (mfa_sets_join(sets, p->owner[0], p->owner[1]) && p->sample[0] != MFA_NONE)
      status = add_saddle(&c, p, error);
  }
  free(sets), free(c.passes.at), free(c.order.at);
  return status;
}
