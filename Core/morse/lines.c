/* Keeps a line in each lane of the kernel. A lane's arithmetic is its own, so a line does not
 * depend on its company. */
#include "morse/lines.h"

#include <string.h>

/* In spans: the longest step, the first, and the shortest. */
#define LONGEST_STEP 0.2
#define FIRST_STEP 0.03
#define SHORTEST_STEP 1e-12
/* Of its distance from a node: a step may not be longer, or it could pass over a small hill. */
#define CLEARANCE 0.8

typedef struct batch {
  mfa_flow_lanes lanes;
  mfa_runner runners[MFA_MAX_WIDTH];
  uint32_t loaded[MFA_MAX_WIDTH][2];           /* the span in each lane */
  const mfa_target *targets[MFA_MAX_WIDTH][2]; /* the first of its cell, and their end */
  bool moved[MFA_MAX_WIDTH];
} batch;

/* The kernel always ascends, so it is given the field times the line's sign. */
static void load_lane(batch *t, int lane) {
  mfa_runner *r = &t->runners[lane];
  const mfa_zero *zero = &r->flow->zero;
  const double sign = r->seed->sign;
  mfa_flow_row *power = t->lanes.power;
  for (int j = 0; j <= zero->degree; j++)
    for (int i = 0; i <= zero->degree; i++)
      (*power++)[lane] = sign * r->slope.power[j * MFA_MAX_ORDER + i];
  for (int c = 0; c < 3; c++) {
    t->lanes.roundoff[c][lane] = r->slope.roundoff[c];
    for (int k = 0; k < (zero->metric.control ? MFA_METRIC_TERMS : 1); k++)
      t->lanes.metric[c][k][lane] = r->slope.metric[c][k];
  }
  memcpy(t->loaded[lane], r->slope.span, sizeof r->slope.span);
}

static void place_lane(batch *t, int lane, double x, double y) {
  const mfa_gradient_field *flow = t->runners[lane].flow;
  t->lanes.at[0][lane] = x, t->lanes.at[1][lane] = y;
  double nearest = 1;
  for (const mfa_target *n = t->targets[lane][0]; n < t->targets[lane][1]; n++)
    if (n->flat_point == MFA_NONE && !flow->nodes.at[n->node].along)
      nearest = mfa_min(nearest, mfa_square(n->at[0] - x) + mfa_square(n->at[1] - y));
  t->lanes.clearance[lane] = mfa_max(CLEARANCE * sqrt(nearest), SHORTEST_STEP);
  t->moved[lane] = true;
}

static void enter_cell(batch *t, int lane) {
  mfa_runner *r = &t->runners[lane];
  const mfa_gradient_field *flow = r->flow;
  const mfa_strip *strips[2] = {mfa_strip_of(&flow->cells, &r->place, 0),
                                mfa_strip_of(&flow->cells, &r->place, 1)};
  mfa_slope_load(flow, &r->place, &r->slope); /* a slide may have looked into another span */
  if (strips[0]->span != t->loaded[lane][0] || strips[1]->span != t->loaded[lane][1])
    load_lane(t, lane);
  for (int a = 0; a < 2; a++)
    t->lanes.low[a][lane] = strips[a]->low, t->lanes.high[a][lane] = strips[a]->high;
  t->targets[lane][0] = mfa_targets_in(flow, r->place.cell, &t->targets[lane][1]);
  place_lane(t, lane, r->place.at[0], r->place.at[1]);
}

static void begin(batch *t, int lane, const mfa_seed *seed, mfa_outcome *outcome) {
  mfa_runner *r = &t->runners[lane];
  mfa_runner_start(r, seed, outcome);
  t->loaded[lane][0] = MFA_NONE;
  t->lanes.step[lane] = mfa_min(FIRST_STEP, MFA_FLOW_AIM * t->lanes.longest);
  if (seed->rail.side != MFA_NO_SIDE)
    mfa_runner_slide(r, seed->rail.side, seed->rail.way);
  if (r->outcome)
    enter_cell(t, lane);
}

static void take_step(mfa_runner *r, const mfa_flow_lanes *lanes, int lane) {
  const mfa_walk walk = mfa_cells_walk(&r->flow->cells, &r->place,
                                       (double[]){lanes->end[0][lane], lanes->end[1][lane]},
                                       r->flow->spacing - lanes->longest);
  if (walk.jumped) {
    const mfa_cell_place after = r->place;
    r->place = walk.before;
    mfa_runner_pin(r);
    r->place = after;
    mfa_runner_pin(r);
  }
  if (walk.wall != MFA_NO_SIDE)
    mfa_runner_slide(r, walk.wall, 0);
}

/* Takes up what the kernel found. */
static void advance(batch *t, int lane) {
  mfa_runner *r = &t->runners[lane];
  const mfa_flow_lanes *lanes = &t->lanes;
  if (t->moved[lane]) {
    t->moved[lane] = false;
    mfa_runner_note(r, r->slope.offset + r->seed->sign * lanes->value[lane]);
    if (t->targets[lane][0] < t->targets[lane][1] && mfa_runner_arrives(r))
      return;
  }
  if (lanes->level >> lane & 1 || lanes->step[lane] < SHORTEST_STEP) {
    mfa_runner_stop(r);
    return;
  }
  if (lanes->stays >> lane & 1 && r->patience > 1) { /* as most steps do */
    r->patience--;
    r->place.at[0] = lanes->end[0][lane], r->place.at[1] = lanes->end[1][lane];
    place_lane(t, lane, lanes->end[0][lane], lanes->end[1][lane]);
    return;
  }
  if (lanes->taken >> lane & 1)
    take_step(r, lanes, lane);
  const bool checks = r->patience == 1; /* which may move it */
  if (r->outcome && mfa_runner_persists(r) && (checks || lanes->taken >> lane & 1))
    enter_cell(t, lane);
}

static bool hand_in(const mfa_runner *r, mfa_outcome *outcome, mfa_trail *trail) {
  if (!trail || r->trail.count == 0)
    return !r->failed;
  if (r->failed || !MFA_RESERVE(*trail, r->trail.count))
    return false;
  outcome->first = (uint32_t)trail->count;
  outcome->count = (uint32_t)r->trail.count;
  memcpy(trail->at + trail->count, r->trail.at, r->trail.count * sizeof *trail->at);
  trail->count += r->trail.count;
  return true;
}

bool mfa_follow(const mfa_gradient_field *flow, const mfa_seed *seeds, size_t count,
                mfa_outcome *outcomes, mfa_trail *trail) {
  /* A little of the spacing is left for steps that end in a narrower span. */
  batch t = {.lanes = {.longest = mfa_min(0.97 * flow->spacing, LONGEST_STEP)}};
  for (int lane = 0; lane < MFA_MAX_WIDTH; lane++)
    t.runners[lane] = (mfa_runner){.slope = MFA_NO_SLOPE, .flow = flow, .records = trail != NULL};
  bool ok = true;
  for (size_t next = 0, running = 1; ok && running > 0;) {
    running = 0;
    for (int lane = 0; lane < MFA_MAX_WIDTH; lane++) {
      mfa_runner *r = &t.runners[lane];
      if (r->outcome)
        advance(&t, lane);
      while (!r->outcome && (r->seed || next < count)) {
        ok = ok && (!r->seed || hand_in(r, &outcomes[r->seed - seeds], trail));
        r->seed = NULL;
        if (next < count)
          begin(&t, lane, &seeds[next], &outcomes[next]), next++;
      }
      running += r->outcome != NULL;
    }
    flow->kernels->step[flow->zero.metric.control != NULL](&t.lanes);
  }
  for (int lane = 0; lane < MFA_MAX_WIDTH; lane++)
    free(t.runners[lane].trail.at);
  for (size_t k = 0; ok && k < count; k++)
    outcomes[k].points = outcomes[k].count ? trail->at + outcomes[k].first : NULL;
  return ok;
}
