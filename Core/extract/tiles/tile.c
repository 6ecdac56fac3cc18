#include "extract/tiles/tile.h"

#include "base/numeric.h"

#include <string.h>

void mfa_tile_free(mfa_tile *tile) {
#define RELEASE(array) free((array).at);
  MFA_EACH_TILE_ARRAY(RELEASE, tile)
  *tile = (mfa_tile){0};
}

void mfa_tile_clear(mfa_tile *tile) {
#define EMPTY(array) (array).count = 0;
  MFA_EACH_TILE_ARRAY(EMPTY, tile)
  tile->counts = (mfa_span_counts){0};
}

static void *move(char **next, const void *from, size_t bytes) {
  void *to = *next;
  *next += (bytes + 7) / 8 * 8;
  return from && bytes > 0 ? memcpy(to, from, bytes) : to;
}

bool mfa_tile_settle(mfa_tile *tile, mfa_arena *arena) {
  size_t bytes = 0;
#define MEASURE(array) bytes += (array).count * sizeof *(array).at + 7;
  MFA_EACH_TILE_ARRAY(MEASURE, tile)
  char *next = mfa_arena_take(arena, bytes, &tile->block);
  if (!next)
    return false;
#define MOVE(array)                                                                                \
  (array).capacity = (array).count;                                                                \
  (array).at = move(&next, (array).at, (array).count * sizeof *(array).at);
  MFA_EACH_TILE_ARRAY(MOVE, tile)
  return true;
}

/* Appends the known runs of a polyline. */
static bool add_known_runs(const mfa_zero *zero, mfa_tile *tile, mfa_polyline whole) {
  const uint32_t end = whole.first + whole.count;
  for (uint32_t from = whole.first, to; from < end; from = to + 1) {
    for (to = from; to < end && mfa_zero_holds(zero, tile->points.at[to].at);)
      to++;
    if (to - from < 2 && to - from < whole.count)
      continue;
    if (!MFA_RESERVE(tile->nodes, 2) || !MFA_RESERVE(tile->polylines, 1))
      return false;
    mfa_polyline run = whole;
    run.first = from;
    run.count = to - from;
    if (from > whole.first)
      run.node[0] = mfa_tile_node(tile, whole.level, MFA_NODE_REGULAR);
    if (to < end)
      run.node[1] = mfa_tile_node(tile, whole.level, MFA_NODE_REGULAR);
    tile->polylines.at[tile->polylines.count++] = run;
  }
  return true;
}

bool mfa_tile_clip(const mfa_zero *zero, mfa_tile *tile, size_t first) {
  const size_t end = tile->polylines.count;
  if (first == end)
    return true;
  for (size_t k = first; k < end; k++)
    if (!add_known_runs(zero, tile, tile->polylines.at[k]))
      return false;
  const size_t runs = tile->polylines.count - end;
  memmove(tile->polylines.at + first, tile->polylines.at + end, runs * sizeof *tile->polylines.at);
  tile->polylines.count = first + runs;
  return true;
}

/* In the zero function's unit of length, where the geometry is not affine. */
static double mapped_length(const mfa_zero *zero, const mfa_point *a, const mfa_point *b) {
  const mfa_geometry *geometry = &zero->field[0]->geometry;
  double from[3], to[3];
  mfa_geometry_map(geometry, a->at[0], a->at[1], from);
  mfa_geometry_map(geometry, b->at[0], b->at[1], to);
  if (zero->in_degrees)
    return mfa_arc_between(from, to) / zero->length_unit;
  for (int k = 0; k < 3; k++)
    to[k] = (to[k] - from[k]) / zero->length_unit;
  return sqrt(mfa_dot3(to, to));
}

static mfa_measures measure_mapped(const mfa_zero *zero, const mfa_point *p, size_t count) {
  mfa_measures sums = {0};
  for (size_t k = 1; k < count; k++) {
    const double step = mapped_length(zero, &p[k - 1], &p[k]),
                 inner = k > 1 ? p[k - 1].residual : 0;
    sums.length += step, sums.strength += step * (p[k - 1].strength + p[k].strength) / 2;
    sums.error_sum += inner, sums.error_max = mfa_max(sums.error_max, inner);
  }
  return sums;
}

void mfa_polyline_measure(const mfa_zero *zero, const mfa_point *points, mfa_polyline *polyline) {
  const mfa_geometry *geometry = &zero->field[0]->geometry;
  const mfa_point *p = points + polyline->first;
  const double unit[2] = {geometry->unit[0] / zero->length_unit,
                          geometry->unit[1] / zero->length_unit};
  const mfa_measures sums = geometry->affine && !zero->in_degrees
                                ? zero->lane->measure(p, polyline->count, unit, geometry->cosine)
                                : measure_mapped(zero, p, polyline->count);
  polyline->length = sums.length * zero->length_unit;
  polyline->strength = sums.length > 0 ? (float)(sums.strength / sums.length) : 0;
  polyline->error_sum = (float)sums.error_sum, polyline->error_max = (float)sums.error_max;
  polyline->end_error[0] = p[0].residual;
  polyline->end_error[1] = p[polyline->count - 1].residual;
}

void mfa_tile_measure(const mfa_zero *zero, mfa_tile *tile) {
  for (size_t k = 0; k < tile->polylines.count; k++) {
    mfa_polyline *polyline = &tile->polylines.at[k];
    mfa_polyline_measure(zero, tile->points.at, polyline);
    tile->nodes.at[polyline->node[0]].point = polyline->first;
    tile->nodes.at[polyline->node[1]].point = polyline->first + polyline->count - 1;
  }
}

bool mfa_tile_split(const mfa_zero *zero, mfa_tile *tile, mfa_arena *arena,
                    bool (*test)(const void *data, const mfa_point ends[2]), const void *data) {
  mfa_tile cut = {.nodes.count = tile->nodes.count};
  bool ok = MFA_RESERVE(cut.nodes, 1) && cut.nodes.at;
  if (ok)
    memcpy(cut.nodes.at, tile->nodes.at, tile->nodes.count * sizeof *cut.nodes.at);
  for (size_t k = 0; ok && k < tile->polylines.count; k++) {
    mfa_polyline rest = tile->polylines.at[k];
    const mfa_point *points = tile->points.at;
    for (uint32_t at = rest.first + 1; ok && at + 1 < rest.first + rest.count; at++) {
      if (test(data, points + at - 1) == test(data, points + at) ||
          !(ok = MFA_RESERVE(cut.nodes, 1)))
        continue;
      mfa_polyline part = rest;
      part.node[1] = rest.node[0] = mfa_tile_node(&cut, rest.level, MFA_NODE_REGULAR);
      part.count = at + 1 - rest.first;
      rest.first = at, rest.count -= part.count - 1;
      ok = MFA_PUSH(cut.polylines, part);
    }
    ok = ok && MFA_PUSH(cut.polylines, rest);
  }
  mfa_tile settled = cut;
  if ((ok = ok && mfa_tile_settle(&settled, arena))) {
    tile->nodes = settled.nodes, tile->polylines = settled.polylines;
    mfa_tile_measure(zero, tile);
  }
  mfa_tile_free(&cut);
  return ok;
}

double mfa_tile_length(const mfa_zero *zero, const mfa_tile *tile) {
  double length = 0;
  for (size_t k = 0; k < tile->polylines.count; k++) {
    const mfa_point *p = tile->points.at + tile->polylines.at[k].first;
    for (uint32_t m = 1; m < tile->polylines.at[k].count; m++) {
      double step[2];
      for (int a = 0; a < 2; a++)
        step[a] = mfa_spans_coordinate(mfa_zero_axis(zero, a), p[m].at[a]) -
                  mfa_spans_coordinate(mfa_zero_axis(zero, a), p[m - 1].at[a]);
      length += mfa_norm(step[0], step[1]);
    }
  }
  return length;
}
