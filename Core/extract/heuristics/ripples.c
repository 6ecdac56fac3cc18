/* Removes the curves that are only the ripple of a fit. One faint span proves nothing, since a true
 * curve can be weak; but ripple fills an area, with curves in nearly every span. */
#include "base/numeric.h"
#include "extract/heuristics/heuristics.h"
#include "features/zero/ripple.h"

/* h this small beside its terms is more likely the error of a fit than a feature of the data. */
#define CANCELLED 2e-3
/* Even beside a true curve on a fine grid, h is seldom this small beside its terms. */
#define VANISHED 1e-4
/* Of the terms of h, in the outermost spans. */
#define BORDER_ERROR 0.05

/* Of the nine spans around a faint one. A single curve crosses at most five. */
enum { CROWDED = 6 };
/* Such an area frays at its edge, so faint spans this near it go too. */
enum { FRINGE = 3 };
enum { FAINT = 1, STEADY = 2, DROPPED = 4 };

/* Whether the fit ends there, and does not go on across a seam or a pole. */
static bool is_border(const mfa_zero *zero, int axis, int end) {
  return !mfa_zero_axis(zero, axis)->periodic &&
         !(zero->capped[axis][end] && mfa_zero_axis(zero, 1 - axis)->periodic);
}

bool mfa_is_cancelled(const mfa_span *span, double largest) {
  return largest < CANCELLED * span->scale;
}

bool mfa_weigh_span(mfa_sweep *s, double largest) {
  const mfa_zero *zero = s->zero;
  mfa_span_counts *counts = &s->tile->counts;
  const double scale = s->span.scale;
  const bool drawn = s->graph->pieces.count > 0, cancelled = mfa_is_cancelled(&s->span, largest);
  const mfa_ripple ripple = drawn || cancelled ? mfa_span_ripple(zero, &s->span) : (mfa_ripple){0};
  const bool explained = largest < MFA_WITHIN_RIPPLE * (ripple.any + ripple.rounding);
  counts->cancelled_spans += cancelled && (explained || !ripple.known);
  counts->drawn_spans += drawn;
  counts->rounded_spans += drawn && largest < ripple.rounding;
  s->graph->is_faint = explained && largest < VANISHED * scale;
  if (!drawn || !(zero->field[0]->local_rounding || zero->field[1]->local_rounding))
    return true;
  const mfa_faint_span span = {{(uint32_t)s->span.index[0], (uint32_t)s->span.index[1]},
                               s->graph->is_faint || largest < MFA_WITHIN_RIPPLE * ripple.steady};
  /* At the border the fit has another error, which no jumps tell. */
  bool faint = span.steady || largest < MFA_WITHIN_RIPPLE * ripple.any;
  for (int a = 0; a < 2; a++)
    faint |= largest < BORDER_ERROR * scale &&
             ((span.index[a] == 0 && is_border(zero, a, 0)) ||
              (span.index[a] + 1 == mfa_zero_axis(zero, a)->count && is_border(zero, a, 1)));
  return !faint || MFA_PUSH(s->tile->faint, span);
}

static size_t width_of(const mfa_ripples *map) { return map->spans.end[0] - map->spans.first[0]; }

static uint8_t *state_of(const mfa_ripples *map, size_t i, size_t j) {
  return &map->state[(j - map->spans.first[1]) * width_of(map) + i - map->spans.first[0]];
}

static uint8_t *state_at(const mfa_ripples *map, const double at[2]) {
  return state_of(map, mfa_spans_index(mfa_zero_axis(map->zero, 0), at[0]),
                  mfa_spans_index(mfa_zero_axis(map->zero, 1), at[1]));
}

/* Of the span that lies some steps from another; null beyond the border. */
static uint8_t *state_beside(const mfa_ripples *map, size_t i, size_t j, int x, int y) {
  const double at[2] = {(double)i + x + 0.5, (double)j + y + 0.5};
  if (mfa_spans_confine(mfa_zero_axis(map->zero, 0), at[0]) != at[0] ||
      mfa_spans_confine(mfa_zero_axis(map->zero, 1), at[1]) != at[1])
    return NULL;
  return state_at(map, at);
}

/* Spans beyond the border count as faint, so that a strip along it is an area too. */
static bool is_crowded(const mfa_zero *zero, const mfa_ripples *map, size_t i, size_t j) {
  size_t faint = 0;
  for (int k = 0; k < 9; k++) {
    const uint8_t *state = state_beside(map, i, j, k % 3 - 1, k / 3 - 1);
    const int axis = !state_beside(map, i, j, 0, k / 3 - 1);
    faint += state ? (*state & STEADY) != 0 : is_border(zero, axis, (axis ? k / 3 : k % 3) > 1);
  }
  return faint >= CROWDED;
}

static void drop_around(const mfa_ripples *map, size_t i, size_t j) {
  for (int y = -FRINGE; y <= FRINGE; y++)
    for (int x = -FRINGE; x <= FRINGE; x++) {
      uint8_t *state = state_beside(map, i, j, x, y);
      if (state && *state)
        *state |= DROPPED;
    }
}

static bool is_dropped(const void *data, const mfa_point ends[2]) {
  const mfa_ripples *map = data;
  double middle[2];
  for (int a = 0; a < 2; a++)
    middle[a] = (mfa_spans_coordinate(mfa_zero_axis(map->zero, a), ends[0].at[a]) +
                 mfa_spans_coordinate(mfa_zero_axis(map->zero, a), ends[1].at[a])) /
                2;
  return *state_at(map, middle) & DROPPED;
}

/* Only a faint span is dropped. */
static bool has_dropped(const mfa_ripples *map, const mfa_tile *tile) {
  bool any = false;
  for (const mfa_faint_span *span = tile->faint.at;
       !any && span < tile->faint.at + tile->faint.count; span++)
    any = *state_of(map, span->index[0], span->index[1]) & DROPPED;
  return any;
}

static void drop_polylines(mfa_graph *graph, const mfa_ripples *map, size_t t) {
  const mfa_tile *tile = &graph->tiles[t];
  for (size_t k = 0; k < tile->polylines.count; k++) {
    mfa_graph_polyline *listed = &graph->curves.polylines.at[graph->curves.first_polyline[t] + k];
    if (listed->node[0] == MFA_NONE ||
        !is_dropped(map, &tile->points.at[tile->polylines.at[k].first]))
      continue;
    for (int side = 0; side < 2; side++) {
      graph->curves.nodes.at[listed->node[side]].undecided = true;
      graph->curves.nodes.at[listed->node[side]].alone = false;
    }
    listed->node[0] = MFA_NONE;
  }
}

bool mfa_find_ripples(mfa_graph *graph, mfa_ripples *map) {
  *map = (mfa_ripples){&graph->zero, mfa_zero_near(&graph->zero, FRINGE), NULL, false};
  const mfa_extent *spans = &map->spans;
  for (size_t t = 0; t < graph->tile_count; t++)
    for (size_t k = 0; k < graph->tiles[t].faint.count; k++) {
      if (!map->state &&
          !MFA_NEW_ZEROED(map->state, width_of(map) * (spans->end[1] - spans->first[1])))
        return false;
      const mfa_faint_span *span = &graph->tiles[t].faint.at[k];
      *state_of(map, span->index[0], span->index[1]) = span->steady ? STEADY : FAINT;
    }
  for (size_t t = 0; map->state && t < graph->tile_count; t++)
    for (size_t k = 0; k < graph->tiles[t].faint.count; k++) {
      const mfa_faint_span *span = &graph->tiles[t].faint.at[k];
      if (span->steady && is_crowded(&graph->zero, map, span->index[0], span->index[1])) {
        drop_around(map, span->index[0], span->index[1]);
        map->any = true;
      }
    }
  for (size_t t = 0; map->any && t < graph->tile_count; t++)
    if (has_dropped(map, &graph->tiles[t]) &&
        !mfa_tile_split(&graph->zero, &graph->tiles[t], &graph->arena, is_dropped, map))
      return false;
  return true;
}

bool mfa_drop_ripples(mfa_graph *graph, const mfa_ripples *map, mfa_ids *emptied) {
  if (!map->any)
    return true;
  for (size_t t = 0; t <= graph->tile_count; t++)
    if (t == graph->tile_count || has_dropped(map, &graph->tiles[t]))
      drop_polylines(graph, map, t);
  for (size_t j = map->spans.first[1]; j < map->spans.end[1]; j++)
    for (size_t i = map->spans.first[0]; i < map->spans.end[0]; i++)
      if (*state_of(map, i, j) & DROPPED) {
        graph->rippled_spans += mfa_zero_owns_span(&graph->zero, i, j);
        if (!MFA_PUSH(*emptied, (uint32_t)(j * mfa_zero_axis(&graph->zero, 0)->count + i)))
          return false;
      }
  graph->curves.summary.undecided_cells += graph->rippled_spans;
  mfa_graph_index(graph);
  return true;
}
