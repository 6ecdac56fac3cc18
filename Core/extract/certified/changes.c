/* Encloses the places on a span at which a label changes along the curve. */
#include "extract/certified/steps.h"

/* In spans: the length of curve in each of the first boxes. */
#define FIRST_LENGTH 0.14
/* A first box with a longer half side is all but certain to be split. */
#define FIRST_RADIUS 0.1
/* The limit on work where the curves are probably ripple, and will be dropped. */
enum { FAINT_BOXES = 256 };
/* Of the critical points and unresolved cells on a span. Around any others, the search does the
 * work. */
enum { MAX_SPARED = 16 };
/* In spans. The centre of such a box is far nearer still to the change. */
#define LOCATED 1e-8
/* A side is cut unless the other is this many times as long. */
#define SLENDER 2.0

typedef struct search {
  const mfa_zero *zero;
  const mfa_span *span;
  const mfa_enclosure *enclosure;
  mfa_span_graph *graph;
  mfa_boxes *queue;           /* is never emptied, so its room caps the work */
  mfa_box spared[MAX_SPARED]; /* where there is no need to look */
  size_t spared_count;
} search;

static void spare(search *s, const mfa_box *box, mfa_sizes by) {
  const double x = mfa_max(by.x, MFA_BESIDE_SINGULAR), y = mfa_max(by.y, MFA_BESIDE_SINGULAR);
  if (s->spared_count < MAX_SPARED)
    s->spared[s->spared_count++] =
        (mfa_box){{box->low[0] - x, box->low[1] - y}, {box->high[0] + x, box->high[1] + y}};
}

static void find_spared(search *s) {
  const mfa_feature_rules *rules = s->zero->rules;
  for (size_t k = 0; k < s->graph->criticals.points.count; k++) {
    mfa_critical *critical = &s->graph->criticals.points.at[k];
    const double *at = critical->at;
    if (critical->type == MFA_NODE_DEGENERATE)
      continue;
    if (rules->constant_labels)
      critical->steady = rules->constant_labels(s->zero, s->span, at);
    spare(s, &(mfa_box){{at[0], at[1]}, {at[0], at[1]}}, critical->steady);
  }
  for (size_t k = 0; k < s->graph->unresolved_cells.count; k++) {
    const mfa_box *box = &s->graph->unresolved_cells.at[k].box;
    if (mfa_box_size(box) <= MFA_TINY)
      spare(s, box, (mfa_sizes){0, 0});
    else if (mfa_box_size(box) <= MFA_POINT_SIZE) /* it will be drawn as spokes */
      s->graph->failed |= !MFA_PUSH(s->graph->cover, *box);
  }
}

static bool is_spared(const search *s, const double centre[2], const double radius[2]) {
  double outside = INFINITY;
  for (size_t k = 0; k < s->spared_count; k++) {
    const mfa_box *box = &s->spared[k];
    outside = mfa_min(
        outside, mfa_max(mfa_max(box->low[0] - centre[0], centre[0] - box->high[0]) + radius[0],
                         mfa_max(box->low[1] - centre[1], centre[1] - box->high[1]) + radius[1]));
  }
  return outside <= 0;
}

/* Appends a box, cut in two along the axes whose flag is set. All four places are written, since a
 * branch here would be mispredicted as often as not. */
static inline void add_parts(mfa_boxes *queue, const double centre[2], const double radius[2],
                             bool columns, bool rows) {
  static const double shrink[] = {1, 0.5};
  static const double shift[2][2][2][4] = {{{{0}}, {{0}, {-1, 1}}},
                                           {{{-1, 1}}, {{-1, 1, -1, 1}, {-1, -1, 1, 1}}}};
  const size_t first = queue->count;
  for (int a = 0; a < 2; a++) {
    const double half = radius[a] * shrink[a ? rows : columns], middle = centre[a];
    for (size_t k = 0; k < 4; k++) {
      queue->centre[a][first + k] = middle + shift[columns][rows][a][k] * half;
      queue->radius[a][first + k] = half;
    }
  }
  queue->count = first + ((size_t)1 << (columns + rows));
}

static void set_aside(mfa_span_graph *graph, mfa_unresolved_cells *list, const double centre[2],
                      const double radius[2]) {
  graph->failed |=
      !mfa_unresolved_add(list, &(mfa_box){{centre[0] - radius[0], centre[1] - radius[1]},
                                           {centre[0] + radius[0], centre[1] + radius[1]}});
}

/* One beside a singular point is left out by its place alone. Whether its box is spared too depends
 * on the way to it, and so on the step. */
static void note_change(const search *s, int label, const double centre[2],
                        const double radius[2]) {
  if (!is_spared(s, centre, (double[]){0, 0}))
    set_aside(s->graph, &s->graph->changes[label], centre, radius);
}

/* A box can also shrink to a sliver at its own side, with no zero in it. That gets another look. */
static bool is_located(const mfa_boxes *queue, size_t k, const double centre[2],
                       const double radius[2]) {
  if (mfa_max(radius[0], radius[1]) > LOCATED)
    return false;
  bool inside = true;
  for (int a = 0; a < 2; a++)
    inside &= queue->radius[a][k] <= 2 * LOCATED ||
              fabs(centre[a] - queue->centre[a][k]) + 2 * radius[a] < queue->radius[a][k];
  return inside;
}

static void refine(search *s, int label, size_t first, size_t end) {
  mfa_boxes *queue = s->queue;
  mfa_narrowed found;
  s->zero->point->narrow(&s->span->evaluator, s->enclosure, label, queue, first, end, &found);
  for (uint64_t left = found.left; left; left &= left - 1) {
    const int bit = __builtin_ctzll(left);
    const double centre[2] = {found.centre[0][bit], found.centre[1][bit]};
    const double r[2] = {found.radius[0][bit], found.radius[1][bit]};
    const bool cut = !(found.shrunk >> bit & 1);
    if (is_spared(s, centre, r))
      continue;
    if (found.settled >> bit & 1 || is_located(queue, first + (size_t)bit, centre, r))
      note_change(s, label, centre, r);
    else if (queue->count >= (s->graph->is_faint ? (size_t)FAINT_BOXES : (size_t)MFA_MAX_BOXES))
      set_aside(s->graph, &s->graph->doubts, centre, r);
    else
      add_parts(queue, centre, r, cut & (r[1] <= SLENDER * r[0]), cut & (r[0] <= SLENDER * r[1]));
  }
}

static inline void add_first_box(mfa_span_graph *graph, mfa_box box) {
  const double centre[2] = {(box.low[0] + box.high[0]) / 2, (box.low[1] + box.high[1]) / 2};
  const double r[2] = {box.high[0] - centre[0] + MFA_SAME_POINT,
                       box.high[1] - centre[1] + MFA_SAME_POINT};
  if (graph->queue->count >= MFA_MAX_BOXES)
    set_aside(graph, &graph->doubts, centre, r);
  else
    add_parts(graph->queue, centre, r, r[0] > FIRST_RADIUS, r[1] > FIRST_RADIUS);
}

/* Widens the box around some points of a piece to hold the curve between them. The piece's bracket
 * runs along an axis. */
static mfa_box widened(mfa_box box, const mfa_piece *piece, double step) {
  const int axis = piece->bracket.across[1] != 0;
  const double sign = piece->bracket.across[axis];
  const double limit[2] = {sign * piece->bracket.low[0], sign * piece->bracket.high[0]};
  const double sway = piece->sway * mfa_min(step, box.high[1 - axis] - box.low[1 - axis]);
  box.low[axis] = mfa_max(box.low[axis] - sway, limit[sign < 0]);
  box.high[axis] = mfa_min(box.high[axis] + sway, limit[sign > 0]);
  return box;
}

static void cover_piece(mfa_span_graph *graph, const mfa_placement *placement, size_t index) {
  const mfa_piece *piece = &graph->pieces.at[index];
  const mfa_route *route = &placement->routes.at[index];
  const double *x = placement->lanes.x, *y = placement->lanes.y, chord = mfa_chord(graph, piece);
  const int each = 1 + (int)(chord / route->step / (1 + (int)(chord / FIRST_LENGTH)));
  uint32_t lane = piece->from, next = route->first;
  while (lane != piece->to) {
    mfa_box box = {{x[lane], y[lane]}, {x[lane], y[lane]}};
    for (int k = 0; (k < each || next == MFA_NONE) && lane != piece->to; k++) {
      lane = next == MFA_NONE ? piece->to : next;
      next = next == MFA_NONE ? next : placement->next[next];
      box = (mfa_box){{mfa_min(box.low[0], x[lane]), mfa_min(box.low[1], y[lane])},
                      {mfa_max(box.high[0], x[lane]), mfa_max(box.high[1], y[lane])}};
    }
    add_first_box(graph, widened(box, piece, route->step));
  }
}

void mfa_find_changes(const mfa_sweep *sweep, const mfa_enclosure *enclosure) {
  mfa_span_graph *graph = sweep->graph;
  if (!graph->queue && !MFA_NEW(graph->queue, 1)) {
    graph->failed = true;
    return;
  }
  mfa_boxes *queue = graph->queue;
  search s;
  s.zero = sweep->zero, s.span = &sweep->span, s.enclosure = enclosure;
  s.graph = graph, s.queue = queue, s.spared_count = 0;
  find_spared(&s);
  queue->count = 0;
  for (size_t k = 0; k < graph->cover.count; k++)
    add_first_box(graph, graph->cover.at[k]);
  for (size_t k = 0; k < graph->pieces.count; k++)
    if (graph->pieces.at[k].sway < INFINITY)
      cover_piece(graph, sweep->placement, k);
  const size_t first_boxes = queue->count;
  for (int label = 0; label < s.zero->rules->searched_labels; label++) {
    queue->count = first_boxes;
    for (size_t first = 0, end; first < queue->count; first = end) {
      /* Whole vectors if there are any, since more boxes may come to fill the last. */
      const size_t waiting = mfa_min_size(queue->count - first, MFA_MAX_NARROWED);
      end = first + (waiting < MFA_MAX_WIDTH ? waiting : waiting - waiting % MFA_MAX_WIDTH);
      refine(&s, label, first, end);
    }
  }
}
