/* The certified method's walk through a tile: each edge is decided once, and handed on. */
#include "extract/certified/certified.h"
#include "extract/heuristics/heuristics.h"

#include "extract/certified/simple.h"
#include "extract/certified/steps.h"

#include <string.h>

/* Clamped ends of even knots have up to a tenth of this. */
#define FAR_NOISIER 1e3

typedef struct workspace {
  /* Edges on their way to the next span: left of it, and under each column. */
  mfa_edge *left, *under[MFA_TILE_SPANS + 1];
  mfa_edge *right, *top; /* being decided; they then change places with those */
  mfa_edge edges[MFA_TILE_SPANS + 4];
  bool later[2][MFA_TILE_SPANS + 1]; /* decides the line after each column and row */
  mfa_simples *simples;              /* null unless the feature has levels */
  size_t at[2];  /* the current span as the sweep counts, which may be one before the first */
  double room[]; /* the stack of subdivision, and then the simple spans */
} workspace;

static bool wall_before(const mfa_sweep *s, int axis, size_t index) {
  return index != SIZE_MAX && s->zero->continuity[axis][index] == MFA_WALL;
}

/* Gives the crossings on one of the current span's edges nodes, and lists them if a neighbouring
 * tile shares the edge. */
static bool add_nodes(mfa_sweep *s, int axis, int end, mfa_edge *edge) {
  const workspace *w = s->own;
  const size_t count = (size_t)edge->count, line = w->at[axis] + (size_t)end;
  if (count == 0)
    return true;
  mfa_ids *shared = NULL;
  if ((line == s->from[axis] || line == s->to[axis]) && !wall_before(s, axis, line))
    shared = &s->tile->border[axis][line == s->to[axis]];
  edge->node = (uint32_t)s->tile->nodes.count;
  if (!MFA_RESERVE(s->tile->nodes, count) || (shared && !MFA_RESERVE(*shared, count)))
    return false;
  for (size_t k = 0; k < count; k++) {
    const uint32_t node = mfa_tile_node(s->tile, s->level_index, MFA_NODE_REGULAR);
    if (shared)
      shared->at[shared->count++] = node;
  }
  return true;
}

/* How much the highest derivative in h is amplified on a span, in units that all spans share. */
static double amplification(const mfa_zero *zero, int axis, size_t index) {
  index = mfa_spans_wrap(mfa_zero_axis(zero, axis), index);
  const double *breaks = mfa_zero_axis(zero, axis)->breaks + index;
  const int order = zero->rules->derivatives;
  double gain = zero->spans[0][axis]->basis[index].gain[order] +
                zero->spans[1][axis]->basis[index].gain[order];
  for (int k = 0; k < order; k++)
    gain /= (breaks[1] - breaks[0]) * zero->length[axis];
  return gain;
}

/* What lies on a knot line is decided by the span before it, unless that is far noisier than the
 * one after, as a thin span at the border is. */
static bool later_decides(const mfa_sweep *s, int axis, size_t line) {
  return s->zero->rules->derivatives > 0 && !wall_before(s, axis, line) &&
         amplification(s->zero, axis, line - 1) > FAR_NOISIER * amplification(s->zero, axis, line);
}

/* The span that decides the current one's edge or corner at `end`. That becomes its own view of it.
 */
static const mfa_span *decider(const mfa_sweep *s, int end[2], mfa_span *spare) {
  const workspace *w = s->own;
  size_t index[2];
  bool moved = false;
  for (int a = 0; a < 2; a++) {
    const bool later = end[a] && w->later[a][w->at[a] - s->start[a]];
    index[a] = mfa_spans_wrap(mfa_zero_axis(s->zero, a), w->at[a] + later);
    end[a] -= later;
    moved |= later;
  }
  if (!moved)
    return &s->span;
  mfa_span_load(s->zero, index[0], index[1], s->level, spare);
  mfa_span_build(s->zero, spare);
  return spare;
}

static int corner_sign(const mfa_sweep *s, int x, int y) {
  mfa_span spare;
  int end[2] = {x, y};
  const mfa_span *span = decider(s, end, &spare);
  return mfa_corner_sign(s->zero, span, end[0], end[1]);
}

/* Decides one of the current span's edges. */
static bool decide(mfa_sweep *s, int axis, int end, int first_sign, int last_sign, mfa_edge *edge,
                   size_t *wall_edges) {
  mfa_span spare;
  int view[2] = {axis ? 0 : end, axis ? end : 0};
  const mfa_span *span = decider(s, view, &spare);
  *wall_edges += mfa_decide_edge(s->zero, span, axis, view[axis], first_sign, last_sign, edge);
  return add_nodes(s, axis, end, edge);
}

/* A span before the tile is visited only for the one edge, or corner, that the tile needs of it.
 * `in` says along which axes this one is not. */
static bool visit_simple(mfa_sweep *s, const mfa_simple *simple, const bool in[2]) {
  const workspace *w = s->own;
  mfa_edge *const edges[4] = {w->left, w->right, w->under[w->at[0] - s->start[0]], w->top};
  for (int a = 0; a < 2; a++) {
    mfa_simple_edge(simple, a, 1, edges[2 * a + 1]);
    if (!in[1 - a])
      mfa_clear_edge(edges[2 * a + 1], mfa_edge_last_sign(edges[2 * a + 1]));
    if (!add_nodes(s, a, 1, edges[2 * a + 1]))
      return false;
  }
  if (!in[0] || !in[1])
    return true;
  if (s->options->steps_per_span > 0) { /* even steps are placed as on any other span */
    mfa_span_load(s->zero, w->at[0], w->at[1], s->level, &s->span);
    return mfa_draw_monotone(s, (mfa_edge *const[2][2]){{edges[0], edges[1]}, {edges[2], edges[3]}},
                             !(simple->batch->turned >> simple->lane & 1),
                             simple->batch->falls >> simple->lane & 1 ? -1 : 1);
  }
  return mfa_draw_simple(s, simple, w->at[0], w->at[1],
                         (uint32_t[]){edges[simple->side[0]]->node, edges[simple->side[1]]->node});
}

static bool is_plain(const mfa_edge *edge) { return edge->count == 0 && edge->roundoff == 0; }

/* Most spans of a smooth field are far from any curve. Bounds on the factors of h show that
 * sooner than their product does. The margin is so wide that the product would give the same
 * signs, so a tile that repeats this span need not go the same way. */
static bool pass_over(mfa_sweep *s, const bool in[2], const bool own[2]) {
  const mfa_zero *zero = s->zero;
  const workspace *w = s->own;
  const size_t column = w->at[0] - s->start[0], row = w->at[1] - s->start[1];
  if (!zero->rules->clearance || s->span.graded || own[0] || own[1] || w->later[0][column] ||
      w->later[1][row] || (in[0] && !is_plain(w->left)) || (in[1] && !is_plain(w->under[column])))
    return false;
  const double h = zero->rules->clearance(zero, &s->span);
  const int sign = h > 0 ? 1 : -1;
  if (h == 0 || !(fabs(h) > mfa_flat_limit(zero, s->span.roundoff)) ||
      mfa_is_cancelled(&s->span, fabs(h)) || (in[0] && w->left->sign != sign) ||
      (in[1] && w->under[column]->sign != sign))
    return false;
  mfa_clear_edge(w->right, sign);
  mfa_clear_edge(w->top, sign);
  s->tile->counts.spans +=
      in[0] && in[1] &&
      mfa_zero_cover(zero, s->span.index, &MFA_WHOLE_SPAN).cover != MFA_COVER_NONE;
  return true;
}

/* Before the tile, the owner's arithmetic is repeated exactly, so both get the same crossings. */
static bool visit_any(mfa_sweep *s, const bool in[2], const bool own[2]) {
  const mfa_zero *zero = s->zero;
  mfa_span *span = &s->span;
  workspace *w = s->own;
  const size_t i = w->at[0], j = w->at[1];
  mfa_edge *left = w->left, *under = w->under[i - s->start[0]], *right = w->right, *top = w->top;
  mfa_span_load(zero, mfa_spans_wrap(mfa_zero_axis(zero, 0), i),
                mfa_spans_wrap(mfa_zero_axis(zero, 1), j), s->level, span);
  if (pass_over(s, in, own))
    return true;
  mfa_span_build(zero, span);

  const int upper_right = corner_sign(s, 1, 1);
  int upper_left = 1, lower_right = 1;
  if (in[0])
    upper_left = own[0] ? corner_sign(s, 0, 1) : mfa_edge_last_sign(left);
  if (in[1])
    lower_right = own[1] ? corner_sign(s, 1, 0) : mfa_edge_last_sign(under);
  mfa_clear_edge(right, upper_right);
  mfa_clear_edge(top, upper_right);
  size_t wall_edges = 0;
  bool ok = (!in[1] || decide(s, 0, 1, lower_right, upper_right, right, &wall_edges)) &&
            (!in[0] || decide(s, 1, 1, upper_left, upper_right, top, &wall_edges));
  if (ok && in[0] && in[1]) {
    const int lower_left = !own[0] ? left->sign : !own[1] ? under->sign : corner_sign(s, 0, 0);
    ok = (!own[0] || decide(s, 0, 0, lower_left, upper_left, left, &wall_edges)) &&
         (!own[1] || decide(s, 1, 0, lower_left, lower_right, under, &wall_edges));
    const mfa_cover cover = mfa_zero_cover(zero, span->index, &MFA_WHOLE_SPAN).cover;
    if (ok && cover != MFA_COVER_NONE) {
      const size_t flat_before = s->tile->counts.flat_spans;
      ok = mfa_certify_span(s, (mfa_edge *const[2][2]){{left, right}, {under, top}},
                            mfa_align(w->room), cover == MFA_COVER_SOME);
      s->tile->counts.wall_edges += s->tile->counts.flat_spans == flat_before ? wall_edges : 0;
    }
  }
  return ok;
}

static mfa_status visit_span(mfa_sweep *s, size_t i, size_t j) {
  workspace *w = s->own;
  const bool in[2] = {i + 1 != s->from[0], j + 1 != s->from[1]};
  const bool own[2] = {wall_before(s, 0, i), wall_before(s, 1, j)};
  w->at[0] = i;
  w->at[1] = j;
  mfa_simple simple;
  const bool is_simple =
      w->simples && !own[0] && !own[1] && mfa_find_simple(s, w->simples, i, j, &simple) &&
      (!in[0] || !in[1] || mfa_zero_cover(s->zero, w->at, &MFA_WHOLE_SPAN).cover == MFA_COVER_ALL);
  const bool ok = is_simple ? visit_simple(s, &simple, in) : visit_any(s, in, own);
  mfa_edge *left = w->left, *under = w->under[i - s->start[0]];
  w->left = w->right;
  w->right = left;
  w->under[i - s->start[0]] = w->top;
  w->top = under;
  return ok ? MFA_OK : MFA_OUT_OF_MEMORY;
}

static void skip_span(mfa_sweep *s, size_t i, int axis, int sign) {
  const workspace *w = s->own;
  mfa_clear_edge(axis ? w->under[i - s->start[0]] : w->left, sign);
}

static size_t stack_room(const mfa_zero *zero) { return mfa_stack_size(zero) + MFA_MAX_WIDTH; }

static size_t room(const mfa_zero *zero) {
  return sizeof(workspace) + (stack_room(zero) + MFA_MAX_WIDTH) * sizeof(double) +
         (zero->rules->has_levels ? sizeof(mfa_simples) : 0);
}

static void start_level(mfa_sweep *s) {
  const workspace *w = s->own;
  if (w->simples)
    mfa_solve_simples(s, w->simples);
}

/* The spans before the tile decide the edges that it starts at, unless those are walls. */
static void start_tile(mfa_sweep *s) {
  workspace *w = s->own;
  for (int a = 0; a < 2; a++)
    s->start[a] -= !wall_before(s, a, s->from[a]);
  memset(w, 0, sizeof *w);
  if (s->zero->rules->has_levels)
    w->simples = (mfa_simples *)mfa_align(w->room + stack_room(s->zero));
  for (int a = 0; a < 2; a++)
    for (size_t k = s->start[a]; k != s->to[a]; k++)
      w->later[a][k - s->start[a]] = later_decides(s, a, k + 1);
  mfa_edge *edge = w->edges;
  w->left = edge++, w->right = edge++, w->top = edge++;
  for (size_t k = 0; k <= MFA_TILE_SPANS; k++)
    w->under[k] = edge++;
}

static bool join(mfa_graph *graph, const mfa_extract_options *options) {
  (void)options;
  mfa_ripples ripples;
  mfa_ids blank = {0};
  const bool ok = mfa_find_ripples(graph, &ripples) && mfa_graph_stitch(graph) &&
                  mfa_cross_walls(graph) && mfa_merge_twins(graph) && mfa_inherit_labels(graph) &&
                  mfa_resolve_unresolved_cells(graph) &&
                  mfa_drop_ripples(graph, &ripples, &blank) &&
                  (!graph->zero.rules->has_level_crests || mfa_draw_level_crests(graph, &blank));
  free(ripples.state), free(blank.at);
  return ok && mfa_graph_close_caps(graph, MFA_SAME_POINT);
}

const mfa_method_rules mfa_certified_rules = {.room = room,
                                              .start_tile = start_tile,
                                              .start_level = start_level,
                                              .visit_span = visit_span,
                                              .skip_span = skip_span,
                                              .fuses = true,
                                              .join = join};
