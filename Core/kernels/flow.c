/* One step up the gradient, for lines that each have a polynomial of their own. A narrow crest
 * makes the flow stiff, so the step is linearly implicit: Rodas3, of Sandu et al. (1997). */
#include "kernels/jet.h"

#include <float.h>

/* In spans: the error of a step across its line, as the embedded method of order 2 estimates it. */
#define TOLERANCE 4e-5
/* Of its length: the error of a step along its line, which does no harm by itself. */
#define ALONG 0.2
/* In spans: a step aims this far past the side of its cell, and may end the second number past it.
 * The span's polynomial is still good there. */
#define PAST 3e-4
#define FURTHEST 4e-3
/* In a direction that repels, the method is accurate only up to this step times the rate. */
#define MOST_GROWTH 0.8
/* Of its distance from a node: a step may not be longer, or it could pass over a small hill. */
#define CLEARANCE 0.8

typedef struct pair {
  vec x, y;
} pair;

typedef struct state {
  vec jet[MFA_FUUU];
  pair flow;
  pair by_x, by_y; /* its derivatives */
} state;

INLINE vec dot(pair a, pair b) { return a.x * b.x + a.y * b.y; }
INLINE pair added(pair a, vec times, pair b) {
  return (pair){a.x + times * b.x, a.y + times * b.y};
}
INLINE pair pair_at(const mfa_flow_row rows[2], int lane) {
  return (pair){load(rows[0] + lane), load(rows[1] + lane)};
}
INLINE void store_pair(mfa_flow_row rows[2], int lane, pair a) {
  store(rows[0] + lane, a.x), store(rows[1] + lane, a.y);
}
INLINE pair choose_pair(mask m, pair a, pair b) {
  return (pair){choose(m, a.x, b.x), choose(m, a.y, b.y)};
}

/* As polynomial_jet, with the coefficients of each lane. */
INLINE void lane_jet(int p, int orders, const mfa_flow_row *power, int lane, pair at, vec *jet) {
  vec column[3][MFA_MAX_ORDER];
  UNROLL
  for (int j = 0; j <= p; j++) {
    vec row[MFA_MAX_ORDER];
    UNROLL
    for (int i = 0; i <= p; i++)
      row[i] = load(power[j * (p + 1) + i] + lane);
    taylor_shift(p, orders, at.x - 0.5, row);
    UNROLL
    for (int a = 0; a <= orders; a++)
      column[a][j] = row[a];
  }
  UNROLL
  for (int a = 0; a <= orders; a++) {
    taylor_shift(p, orders - a, at.y - 0.5, column[a]);
    UNROLL
    for (int b = 0; a + b <= orders; b++)
      jet[jet_index(a, b)] = column[a][b] * (a == 2 || b == 2 ? 2.0 : 1.0);
  }
}

INLINE pair raise(vec metric[3][MFA_FUU], int by, vec x, vec y) {
  return (pair){metric[0][by] * x + metric[1][by] * y, metric[1][by] * x + metric[2][by] * y};
}

/* The flow's derivatives need two orders. */
INLINE state state_at(int p, bool curved, int orders, const mfa_flow_lanes *l, int lane, pair at) {
  state s;
  vec metric[3][MFA_FUU], *f = s.jet;
  lane_jet(p, orders, l->power, lane, at, f);
  UNROLL
  for (int c = 0; c < 3; c++)
    if (curved)
      lane_jet(MFA_METRIC_DEGREE, orders - 1, l->metric[c], lane, at, metric[c]);
    else
      metric[c][MFA_F] = load(l->metric[c][0] + lane);
  s.flow = raise(metric, MFA_F, f[MFA_FU], f[MFA_FV]);
  if (orders < 2)
    return s;
  s.by_x = raise(metric, MFA_F, f[MFA_FUU], f[MFA_FUV]);
  s.by_y = raise(metric, MFA_F, f[MFA_FUV], f[MFA_FVV]);
  if (curved) {
    s.by_x = added(s.by_x, splat(1), raise(metric, MFA_FU, f[MFA_FU], f[MFA_FV]));
    s.by_y = added(s.by_y, splat(1), raise(metric, MFA_FV, f[MFA_FU], f[MFA_FV]));
  }
  return s;
}

/* How far it is to just past the side of the cell, in a direction of unit length. */
INLINE vec room(vec at, vec direction, vec low, vec high) {
  return (choose(less(direction, splat(0)), at - low, high - at) + PAST) /
         (vabs(direction) + DBL_EPSILON);
}

/* The reciprocal of the time in which the line goes about that far. */
INLINE vec rate_for(const state *s, pair direction, vec speed, vec length) {
  const vec gain = direction.x * dot(direction, s->by_x) + direction.y * dot(direction, s->by_y);
  const vec mean = (s->by_x.x + s->by_y.y) / 2, half_gap = (s->by_x.x - s->by_y.y) / 2;
  const vec repelling = mean + vsqrt(vmax(half_gap * half_gap + s->by_x.y * s->by_y.x, splat(0)));
  return vmax(vmax(speed / length + gain / 2, speed / length / 2), repelling * (1 / MOST_GROWTH));
}

INLINE pair solve(const pair inverse[2], pair right) {
  return (pair){dot(inverse[0], right), dot(inverse[1], right)};
}

/* A step on one vector of lanes, between its stages. */
typedef struct attempt {
  state start;
  vec length, rate;
  pair inverse[2], lag, k, end; /* the latest stage, and where it leads */
} attempt;

INLINE void choose_length(const mfa_flow_lanes *l, int lane, attempt *a) {
  const pair at = pair_at(l->at, lane), low = pair_at(l->low, lane), high = pair_at(l->high, lane);
  const state *s = &a->start;
  const vec speed = vsqrt(dot(s->flow, s->flow)) + DBL_MIN, per_speed = 1 / speed;
  const pair direction = {s->flow.x * per_speed, s->flow.y * per_speed};
  const pair aside = added(at, splat(-1), pair_at(l->node, lane));
  const vec clearance = vmax(CLEARANCE * vsqrt(dot(aside, aside)), splat(MFA_SHORTEST_STEP));
  a->length =
      vmin(vmin(load(l->step + lane), clearance),
           vmin(room(at.x, direction.x, low.x, high.x), room(at.y, direction.y, low.y, high.y)));
  a->rate = rate_for(s, direction, speed, a->length);
}

INLINE void take_first_stages(pair at, attempt *a) {
  const state *s = &a->start;
  const vec xx = 2 * a->rate - s->by_x.x, yy = 2 * a->rate - s->by_y.y;
  const vec per = 1 / (xx * yy - s->by_x.y * s->by_y.x);
  a->inverse[0] = (pair){yy * per, s->by_y.x * per};
  a->inverse[1] = (pair){s->by_x.y * per, xx * per};
  const pair k1 = solve(a->inverse, s->flow),
             k2 = solve(a->inverse, added(s->flow, 4 * a->rate, k1));
  a->end = added(at, splat(2), k1), a->lag = added(k1, splat(-1), k2);
}

/* The third stage, and then the fourth. */
INLINE void take_stage(pair flow, attempt *a) {
  a->k = solve(a->inverse, added(flow, a->rate, a->lag));
  a->end = added(a->end, splat(1), a->k), a->lag = added(a->lag, splat(-8.0 / 3), a->k);
}

/* Moves the lanes that go along their chords, and thins their points as mfa_runner_note does. */
INLINE void move_on(mask goes, pair end, vec gone, mfa_flow_lanes *l, int lane) {
  const pair at = pair_at(l->at, lane), chord = added(end, splat(-1), at);
  const pair drift = pair_at(l->drift, lane), further = added(drift, splat(1), chord);
  const vec path = load(l->path + lane), longer = path + gone, straight = dot(further, further);
  const mask strays = less(splat(l->spacing * l->spacing), straight) |
                      less(splat(4 * MFA_DEVIATION * MFA_DEVIATION), longer * longer - straight);
  l->kept |= mask_bits(goes & strays & less(splat(0), path)) << lane;
  store(l->path + lane, choose(goes, choose(strays, gone, longer), path));
  store_pair(l->drift, lane, choose_pair(goes, choose_pair(strays, chord, further), drift));
  store_pair(l->start, lane, at), store_pair(l->end, lane, end);
  store_pair(l->at, lane, choose_pair(goes, end, at));
}

/* Takes the step or not, by the state `e` at its end, and chooses the next one's length. */
INLINE void judge(const attempt *a, state e, mfa_flow_lanes *l, int lane) {
  const state s = a->start;
  const vec one = splat(1), length = a->length, wanted = load(l->step + lane);
  const pair low = pair_at(l->low, lane), high = pair_at(l->high, lane);
  const pair end = a->end, k4 = a->k, chord = added(end, -one, pair_at(l->at, lane));
  const vec squared = dot(chord, chord), gone = vsqrt(squared);
  const vec across = vabs(k4.x * chord.y - k4.y * chord.x);
  const vec error = vmax(across / (TOLERANCE * gone), vabs(dot(k4, chord)) / (ALONG * squared));
  const vec past = vmax(vmax(low.x - end.x, end.x - high.x), vmax(low.y - end.y, end.y - high.y));
  const pair roundoff = pair_at(l->roundoff + MFA_FU, lane);
  const vec doubt = -dot(roundoff, (pair){vabs(chord.x), vabs(chord.y)});
  const vec first = dot(chord, (pair){s.jet[MFA_FU], s.jet[MFA_FV]});
  const vec last = dot(chord, (pair){e.jet[MFA_FU], e.jet[MFA_FV]});
  const vec rise = e.jet[MFA_F] - s.jet[MFA_F] + load(l->roundoff[MFA_F] + lane);
  /* The cubic with that rise and those slopes is then monotone, by Fritsch and Carlson. Any number
   * that is not finite fails. */
  const mask rises = at_most(doubt, first) & at_most(doubt, last) &
                     at_most(vmax(vmax(first, last) + doubt, splat(0)), 3 * rise);
  const mask good = rises & at_most(error, one) & at_most(past, splat(FURTHEST)) &
                    at_most(gone, splat(l->longest));
  const vec change = vmin(0.85 / vsqrt(vsqrt(error + DBL_MIN)), splat(2.5));
  const vec grown = choose(less(change, one), length * change, vmax(length * change, wanted));
  const vec shrunk = length * choose(less(splat(0.25), change), vmin(change, splat(0.7)), one / 4);
  const vec next = choose(good, vmin(grown, splat(MFA_FLOW_AIM * l->longest)), shrunk);
  const vec patience = load(l->patience + lane);
  const pair aside = added(end, -one, pair_at(l->node, lane));
  const mask level =
      at_most(vabs(s.jet[MFA_FU]), roundoff.x) & at_most(vabs(s.jet[MFA_FV]), roundoff.y);
  const mask left =
      level | less(next, splat(MFA_SHORTEST_STEP)) | at_most(patience, one) |
      (good & (less(splat(0), past) | at_most(dot(aside, aside), load(l->reach + lane))));
  store(l->step + lane, next);
  store(l->value + lane, s.jet[MFA_F]);
  store(l->patience + lane, choose(left, patience, patience - 1));
  l->good |= mask_bits(good) << lane, l->level |= mask_bits(level) << lane;
  l->left |= mask_bits(left) << lane;
  move_on(good & (mask)~left, end, gone, l, lane);
}

#define EACH_VECTOR(lane)                                                                          \
  NO_UNROLL                                                                                        \
  for (int(lane) = 0; (lane) < MFA_MAX_WIDTH; (lane) += WIDTH)

/* Each stage waits for the one before it, so the vectors take them in turns. */
INLINE void step(int p, bool curved, mfa_flow_lanes *l) {
  attempt all[MFA_MAX_WIDTH / WIDTH];
  l->kept = l->left = l->good = l->level = 0;
  EACH_VECTOR (lane)
    all[lane / WIDTH].start = state_at(p, curved, 2, l, lane, pair_at(l->at, lane));
  EACH_VECTOR (lane)
    choose_length(l, lane, &all[lane / WIDTH]);
  EACH_VECTOR (lane)
    take_first_stages(pair_at(l->at, lane), &all[lane / WIDTH]);
  NO_UNROLL
  for (int stage = 3; stage <= 4; stage++)
    EACH_VECTOR (lane)
      take_stage(state_at(p, curved, 1, l, lane, all[lane / WIDTH].end).flow, &all[lane / WIDTH]);
  EACH_VECTOR (lane)
    judge(&all[lane / WIDTH], state_at(p, curved, 1, l, lane, all[lane / WIDTH].end), l, lane);
}

#define DEFINE_ONE(name, p, curved)                                                                \
  static void name##_##p(mfa_flow_lanes *lanes) { step(p, curved, lanes); }
#define DEFINE(p) DEFINE_ONE(flat, p, false) DEFINE_ONE(curved, p, true)
#define EACH_DEGREE(apply) apply(2) apply(3) apply(4) apply(5) apply(6) apply(7)
EACH_DEGREE(DEFINE)

#define LIST(p) [p] = {{flat_##p, curved_##p}},
const mfa_flow_kernels MFA_TABLE(flow)[MFA_MAX_DEGREE + 1] = {EACH_DEGREE(LIST)};
