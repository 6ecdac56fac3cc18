/* Keeps a line in each lane of the kernel. A lane's arithmetic is its own, so a line does not
 * depend on its company. */
#include "morse/lines.h"

#include <string.h>

/* In spans: the longest step, and the first. */
#define LONGEST_STEP 0.2
#define FIRST_STEP 0.03
/* In spans: where a node is said to be if the cell has none. */
#define FAR_AWAY 1e3

/* Lines converge, so the slopes of a square of spans with this side are kept. */
enum { KEPT_SPANS = 16 };

typedef struct batch {
  mfa_flow_lanes lanes;
  mfa_runner runners[MFA_MAX_WIDTH];
  uint32_t loaded[MFA_MAX_WIDTH][2]; /* the span in each lane */
  double offset[MFA_MAX_WIDTH];      /* of its values */
  mfa_slope (*slopes)[KEPT_SPANS];
  bool is_alone[MFA_MAX_WIDTH]; /* the kernel may move the line, and thin its points */
} batch;

static void recall_slope(batch *t, mfa_runner *r) {
  const mfa_cells *cells = &r->flow->cells;
  r->slope = &t->slopes[mfa_strip_of(cells, &r->place, 1)->span % KEPT_SPANS]
                       [mfa_strip_of(cells, &r->place, 0)->span % KEPT_SPANS];
  mfa_slope_load(r->flow, &r->place, r->slope);
}

/* The kernel always ascends, so it is given the field times the line's sign. */
static void load_lane(batch *t, int lane) {
  mfa_runner *r = &t->runners[lane];
  const mfa_zero *zero = &r->flow->zero;
  const double sign = r->seed->sign;
  mfa_flow_row *power = t->lanes.power;
  for (int j = 0; j <= zero->degree; j++)
    for (int i = 0; i <= zero->degree; i++)
      (*power++)[lane] = sign * r->slope->power[j * MFA_MAX_ORDER + i];
  for (int c = 0; c < 3; c++) {
    t->lanes.roundoff[c][lane] = r->slope->roundoff[c];
    for (int k = 0; k < (zero->metric.control ? MFA_METRIC_TERMS : 1); k++)
      t->lanes.metric[c][k][lane] = r->slope->metric[k][c];
  }
  t->offset[lane] = r->slope->offset;
  memcpy(t->loaded[lane], r->slope->span, sizeof r->slope->span);
}

/* Tells the kernel of the nearest node in the cell. Returns whether the line can end nowhere else
 * in it. */
static bool show_node(mfa_flow_lanes *lanes, int lane, const mfa_runner *r) {
  const mfa_target *end, *first = mfa_targets_in(r->flow, r->place.cell, &end);
  const mfa_target *nearest = &(const mfa_target){.at = {FAR_AWAY, FAR_AWAY}};
  double least = INFINITY;
  for (const mfa_target *t = first; t < end; t++) {
    const double squared =
        mfa_square(t->at[0] - r->place.at[0]) + mfa_square(t->at[1] - r->place.at[1]);
    if (t->flat_point == MFA_NONE && !r->flow->nodes.at[t->node].along && squared < least)
      nearest = t, least = squared;
  }
  lanes->node[0][lane] = nearest->at[0], lanes->node[1][lane] = nearest->at[1];
  lanes->reach[lane] =
      mfa_square(mfa_max(mfa_max(nearest->basin[0], nearest->basin[1]), MFA_AT_SADDLE));
  return end - first == (least < INFINITY);
}

/* Notes the place that a line has come to. Unless it ends there, the kernel takes it from there. */
static void hand_over(batch *t, int lane) {
  mfa_runner *r = &t->runners[lane];
  mfa_flow_lanes *lanes = &t->lanes;
  recall_slope(t, r);
  mfa_runner_note(r, mfa_slope_value(r->flow, &r->place, r->slope));
  if (mfa_runner_arrives(r))
    return;
  if (memcmp(r->slope->span, t->loaded[lane], sizeof r->slope->span) != 0)
    load_lane(t, lane);
  for (int a = 0; a < 2; a++) {
    const mfa_strip *strip = mfa_strip_of(&r->flow->cells, &r->place, a);
    lanes->low[a][lane] = strip->low, lanes->high[a][lane] = strip->high;
    lanes->at[a][lane] = r->place.at[a], lanes->drift[a][lane] = r->drift[a];
  }
  lanes->path[lane] = r->path, lanes->patience[lane] = (double)r->patience;
  /* A place that was passed over for its value is not the one that is held. */
  t->is_alone[lane] = show_node(lanes, lane, r) && (!r->records || r->held_value == r->value);
  if (!t->is_alone[lane])
    lanes->reach[lane] = INFINITY;
}

static double value_in(const batch *t, int lane) {
  return t->offset[lane] + t->runners[lane].seed->sign * t->lanes.value[lane];
}

static void take_back(batch *t, int lane) {
  mfa_runner *r = &t->runners[lane];
  const mfa_flow_lanes *lanes = &t->lanes;
  r->patience = (size_t)lanes->patience[lane];
  if (!t->is_alone[lane])
    return;
  for (int a = 0; a < 2; a++)
    r->place.at[a] = lanes->at[a][lane], r->drift[a] = lanes->drift[a][lane];
  r->path = r->records ? lanes->path[lane] : 0;
  mfa_runner_hold(r, value_in(t, lane));
}

static void keep_start(batch *t, int lane) {
  mfa_runner *r = &t->runners[lane];
  const mfa_cell_place start = {{r->place.cell[0], r->place.cell[1]},
                                {t->lanes.start[0][lane], t->lanes.start[1][lane]}};
  mfa_runner_keep(r, &start, value_in(t, lane));
}

static void begin(batch *t, int lane, const mfa_seed *seed, mfa_outcome *outcome) {
  mfa_runner *r = &t->runners[lane];
  mfa_runner_start(r, seed, outcome);
  recall_slope(t, r);
  t->loaded[lane][0] = MFA_NONE;
  t->lanes.step[lane] = mfa_min(FIRST_STEP, MFA_FLOW_AIM * t->lanes.longest);
  if (seed->rail.side != MFA_NO_SIDE)
    mfa_runner_slide(r, seed->rail.side, seed->rail.way);
  if (r->outcome)
    hand_over(t, lane);
}

static void take_step(mfa_runner *r, const mfa_flow_lanes *lanes, int lane) {
  const mfa_walk walk = mfa_cells_walk(&r->flow->cells, &r->place,
                                       (double[]){lanes->end[0][lane], lanes->end[1][lane]},
                                       r->flow->spacing - lanes->longest);
  for (int back = 1; walk.cut != MFA_NO_SIDE && back >= 0; back--) { /* a point on each side */
    (void)mfa_cells_cross(&r->flow->cells, &r->place, walk.cut ^ back);
    mfa_runner_pin(r);
  }
  if (walk.wall != MFA_NO_SIDE)
    mfa_runner_slide(r, walk.wall, 0);
}

/* Takes up a step that the kernel has left. */
static void advance(batch *t, int lane) {
  mfa_runner *r = &t->runners[lane];
  const mfa_flow_lanes *lanes = &t->lanes;
  take_back(t, lane);
  recall_slope(t, r);
  if (lanes->level >> lane & 1 || lanes->step[lane] < MFA_SHORTEST_STEP) {
    mfa_runner_stop(r);
    return;
  }
  if (lanes->good >> lane & 1)
    take_step(r, lanes, lane);
  if (r->outcome && mfa_runner_persists(r))
    hand_over(t, lane);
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
  batch t = {
      .lanes = {.longest = mfa_min(0.97 * flow->spacing, LONGEST_STEP), .spacing = flow->spacing}};
  for (int lane = 0; lane < MFA_MAX_WIDTH; lane++)
    t.runners[lane] = (mfa_runner){.flow = flow, .records = trail != NULL};
  double *room = mfa_allocate((size_t)KEPT_SPANS * KEPT_SPANS + 1, sizeof(mfa_slope));
  if (!room)
    return false;
  t.slopes = (mfa_slope(*)[KEPT_SPANS])mfa_align(room);
  for (int k = 0; k < KEPT_SPANS * KEPT_SPANS; k++)
    t.slopes[k / KEPT_SPANS][k % KEPT_SPANS].span[0] = MFA_NONE;
  bool ok = true;
  size_t next = 0;
  for (unsigned running = (1U << MFA_MAX_WIDTH) - 1, left = running; ok && running;
       left = t.lanes.left & running) {
    for (unsigned kept = trail ? t.lanes.kept & running : 0; kept; kept &= kept - 1)
      keep_start(&t, __builtin_ctz(kept));
    for (; left; left &= left - 1) {
      const int lane = __builtin_ctz(left);
      mfa_runner *r = &t.runners[lane];
      if (r->outcome)
        advance(&t, lane);
      while (!r->outcome && (r->seed || next < count)) {
        ok = ok && (!r->seed || hand_in(r, &outcomes[r->seed - seeds], trail));
        r->seed = NULL;
        if (next < count)
          begin(&t, lane, &seeds[next], &outcomes[next]), next++;
      }
      running ^= (unsigned)!r->outcome << lane;
    }
    flow->kernels->step[flow->zero.metric.control != NULL](&t.lanes);
  }
  for (int lane = 0; lane < MFA_MAX_WIDTH; lane++)
    free(t.runners[lane].trail.at);
  free(room);
  for (size_t k = 0; ok && k < count; k++)
    outcomes[k].points = outcomes[k].count ? trail->at + outcomes[k].first : NULL;
  return ok;
}
