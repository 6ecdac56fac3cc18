/* Encloses the places on a span at which a label changes along the curve. */
#include "extract/certified/steps.h"

#include <string.h>

/* In spans: the length of curve in each of the first boxes, if there is one piece. The more pieces
 * a span has, the less smooth it is, and the shorter its boxes are, down to the second length. */
#define LONGEST_FIRST 0.42
#define SHORTEST_FIRST 0.14
/* Of that length: a first box with a longer half side is all but certain to be split. */
#define FIRST_RADIUS 0.71
/* The limit on work where the curves are probably ripple, and will be dropped. */
enum { FAINT_BOXES = 512 };
/* Of the critical points and unresolved cells on a span. Around any others, the search does the
 * work. */
enum { MAX_SPARED = 16 };
/* A side is cut unless the other is this many times as long. */
#define SLENDER 2.0

/* Of a box's run: the margin that is tried around its points. A sway of so many margins, on both
 * sides together, costs less than the try. */
#define MARGIN 0.05
#define NOT_WORTH_A_TRY 10
enum { BOTH_LABELS = 3 };

typedef struct search {
  const mfa_zero *zero;
  const mfa_span *span;
  const mfa_enclosure *enclosure;
  mfa_span_graph *graph;
  mfa_boxes *queue;           /* is never emptied, so its room caps the work */
  mfa_box spared[MAX_SPARED]; /* where there is no need to look */
  size_t spared_count;
  double first_length;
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
                             bool columns, bool rows, int labels) {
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
  memset(queue->labels + first, labels, 4);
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

static void refine(search *s, int label, const mfa_narrowed *found) {
  mfa_boxes *queue = s->queue;
  for (uint64_t left = found->left; left; left &= left - 1) {
    const int bit = __builtin_ctzll(left);
    const double centre[2] = {found->centre[0][bit], found->centre[1][bit]};
    const double r[2] = {found->radius[0][bit], found->radius[1][bit]};
    const bool cut = !(found->shrunk >> bit & 1);
    if (is_spared(s, centre, r))
      continue;
    if (found->settled >> bit & 1)
      note_change(s, label, centre, r);
    else if (queue->count >= (s->graph->is_faint ? (size_t)FAINT_BOXES : (size_t)MFA_MAX_BOXES))
      set_aside(s->graph, &s->graph->doubts, centre, r);
    else
      add_parts(queue, centre, r, cut & (r[1] <= SLENDER * r[0]), cut & (r[0] <= SLENDER * r[1]),
                1 << label);
  }
}

static inline void add_first_box(const search *s, mfa_box box) {
  mfa_span_graph *graph = s->graph;
  const double most = FIRST_RADIUS * s->first_length;
  const double centre[2] = {(box.low[0] + box.high[0]) / 2, (box.low[1] + box.high[1]) / 2};
  const double r[2] = {box.high[0] - centre[0] + MFA_SAME_POINT,
                       box.high[1] - centre[1] + MFA_SAME_POINT};
  if (graph->queue->count >= MFA_MAX_BOXES)
    set_aside(graph, &graph->doubts, centre, r);
  else
    add_parts(graph->queue, centre, r, r[0] > most, r[1] > most, BOTH_LABELS);
}

/* The curve may pass the box around some of its points, along its bracket. Its sway bounds by how
 * much, but loosely. So a narrow margin is tried, which holds if h avoids 0 on the box's side. */
typedef struct margins {
  mfa_segments sides; /* the low and the high one of each box */
  double furthest[MFA_MAX_WIDTH];
} margins;

static void check_margins(const search *s, int axis, margins *m) {
  if (m->sides.count == 0)
    return;
  const unsigned holds = s->zero->patch->avoids(s->span->h, 1 - axis, &m->sides,
                                                mfa_flat_limit(s->zero, s->span->roundoff));
  for (size_t k = 0; k < m->sides.count; k += 2) {
    mfa_box box;
    box.low[1 - axis] = m->sides.from[k], box.high[1 - axis] = m->sides.to[k];
    box.low[axis] = (holds >> k & 1 ? m->sides.at : m->furthest)[k];
    box.high[axis] = (holds >> k & 2 ? m->sides.at : m->furthest)[k + 1];
    add_first_box(s, box);
  }
  m->sides.count = 0;
}

/* The piece's bracket runs along an axis. */
static void widen(const search *s, mfa_box box, const mfa_piece *piece, double step,
                  margins by_axis[2]) {
  const int axis = piece->bracket.across[1] != 0;
  const double sign = piece->bracket.across[axis], run = box.high[1 - axis] - box.low[1 - axis];
  const double limit[2] = {sign * piece->bracket.low[0], sign * piece->bracket.high[0]};
  const double sway = piece->sway * mfa_min(step, run), margin = MARGIN * run;
  const double low = mfa_max(box.low[axis] - sway, limit[sign < 0]),
               high = mfa_min(box.high[axis] + sway, limit[sign > 0]);
  if (box.low[axis] - low + (high - box.high[axis]) <= NOT_WORTH_A_TRY * margin) {
    box.low[axis] = low, box.high[axis] = high;
    add_first_box(s, box);
    return;
  }
  margins *m = &by_axis[axis];
  for (int end = 0; end < 2; end++, m->sides.count++) {
    m->sides.at[m->sides.count] =
        end ? mfa_min(box.high[axis] + margin, high) : mfa_max(box.low[axis] - margin, low);
    m->sides.from[m->sides.count] = box.low[1 - axis],
    m->sides.to[m->sides.count] = box.high[1 - axis];
    m->furthest[m->sides.count] = end ? high : low;
  }
  if (m->sides.count == MFA_MAX_WIDTH)
    check_margins(s, axis, m);
}

static void cover_piece(const search *s, const mfa_placement *placement, size_t index,
                        margins by_axis[2]) {
  const mfa_piece *piece = &s->graph->pieces.at[index];
  const mfa_route *route = &placement->routes.at[index];
  const double *x = placement->lanes.x, *y = placement->lanes.y, chord = mfa_chord(s->graph, piece);
  const int each = 1 + (int)(chord / route->step / (1 + (int)(chord / s->first_length)));
  uint32_t lane = piece->from, next = route->first;
  while (lane != piece->to) {
    mfa_box box = {{x[lane], y[lane]}, {x[lane], y[lane]}};
    for (int k = 0; (k < each || next == MFA_NONE) && lane != piece->to; k++) {
      lane = next == MFA_NONE ? piece->to : next;
      next = next == MFA_NONE ? next : placement->next[next];
      box = (mfa_box){{mfa_min(box.low[0], x[lane]), mfa_min(box.low[1], y[lane])},
                      {mfa_max(box.high[0], x[lane]), mfa_max(box.high[1], y[lane])}};
    }
    widen(s, box, piece, route->step, by_axis);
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
  s.first_length = mfa_max(LONGEST_FIRST / sqrt((double)graph->pieces.count), SHORTEST_FIRST);
  find_spared(&s);
  queue->count = 0;
  for (size_t k = 0; k < graph->cover.count; k++)
    add_first_box(&s, graph->cover.at[k]);
  margins by_axis[2] = {0};
  for (size_t k = 0; k < graph->pieces.count; k++)
    if (graph->pieces.at[k].sway < INFINITY)
      cover_piece(&s, sweep->placement, k, by_axis);
  check_margins(&s, 0, &by_axis[0]), check_margins(&s, 1, &by_axis[1]);
  for (size_t first = 0, end; first < queue->count; first = end) {
    /* Whole vectors if there are any, since more boxes may come to fill the last. */
    const size_t waiting = mfa_min_size(queue->count - first, MFA_MAX_NARROWED);
    end = first + (waiting < MFA_MAX_WIDTH ? waiting : waiting - waiting % MFA_MAX_WIDTH);
    mfa_narrowed found[2];
    s.zero->point->narrow(&s.span->evaluator, enclosure, queue, first, end, found);
    for (int label = 0; label < s.zero->rules->searched_labels; label++)
      refine(&s, label, &found[label]);
  }
}
