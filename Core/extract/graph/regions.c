/* Weighs each curve of a Jacobi set by the smaller of the two regions beside it. A region's weight
 * is the integral of abs(h), which is the area that its outline encloses in the (f, g) plane.
 *
 * Arcs and pieces of the rim each have two sides, one for each sign of h. A region is a union of
 * sides of one sign. Sides are joined where they meet, and where they follow each other on one of
 * some straight lines, which ties the outline of a region to those of its holes. */
#include "extract/graph/regions.h"

#include "base/run.h"
#include "base/sets.h"
#include "extract/graph/rim.h"

/* An outline has gaps where curves end at an undecided region. Those are closed by straight lines
 * in the (f, g) plane, through the mean of all its loose ends. */
enum { SWEPT, GAP, LOOSE = GAP + 2, LOOSE_COUNT = LOOSE + 2, SUMS };
_Static_assert((int)SUMS <= (int)MFA_SET_SUMS, "ranks must be able to add all the sums");
typedef struct sums {
  double of[SUMS];
} sums;

/* A side ends here, or starts here if the surplus is negative. */
typedef struct joint {
  mfa_key place;
  uint32_t side;
  int32_t surplus;
  bool is_shared;
  double values[2];
} joint;
enum { SIGN_BIT = 63, KIND_BIT = 60, CORNER = 1, POST = 2 };

enum { NEGATIVE = 1, POSITIVE = 2, EITHER = 3 };
typedef struct crossing {
  double at;
  uint32_t sides;        /* the first of two */
  uint8_t before, after; /* the signs that face each way */
} crossing;
typedef MFA_ARRAY(crossing) crossings;

/* On each, the parameter of one axis is fixed. */
typedef struct lines {
  MFA_ARRAY(double) at;
  crossings *on;
} lines;

typedef struct regions {
  const mfa_graph *graph;
  double own[2][2]; /* the least and the greatest parameter of this rank */
  mfa_ids parent;
  MFA_ARRAY(sums) sums;
  MFA_ARRAY(joint) joints;
  lines across[2];
  double *swept; /* by each polyline */
  bool failed;
} regions;

static uint32_t add_sides(regions *r) {
  for (int k = 0; k < 2 && !r->failed; k++) {
    const uint32_t side = (uint32_t)r->parent.count;
    r->failed = !MFA_PUSH(r->parent, side) || !MFA_PUSH(r->sums, (sums){{0}});
  }
  return (uint32_t)r->parent.count - 2;
}

static void join_sides(regions *r, uint32_t a, uint32_t b, unsigned signs) {
  for (uint32_t sign = 0; sign < 2; sign++)
    if (signs >> sign & 1)
      mfa_sets_join(r->parent.at, a + sign, b + sign);
}

static void add_joint(regions *r, joint j) {
  j.place.word[0] |= (uint64_t)(j.side % 2) << SIGN_BIT;
  r->failed |= !MFA_PUSH(r->joints, j);
}

/* Both ends of a periodic axis are one place. */
static joint joint_at(const regions *r, uint64_t kind, const double at[2], uint32_t side) {
  joint j = {{{kind << KIND_BIT}}, .side = side};
  for (int a = 0; a < 2; a++) {
    const mfa_spans *spans = mfa_zero_axis(&r->graph->zero, a);
    const double t =
        spans->periodic && at[a] == spans->breaks[spans->count] ? *spans->breaks : at[a];
    memcpy(&j.place.word[1 + a], &t, sizeof t);
    j.is_shared |= at[a] == r->own[a][0] || at[a] == r->own[a][1];
  }
  return j;
}

/* They come nearly in order. */
static void add_crossing(regions *r, crossings *line, crossing c) {
  r->failed |= !MFA_PUSH(*line, c);
  if (r->failed)
    return;
  for (size_t k = line->count - 1; k > 0 && line->at[k - 1].at > c.at; k--)
    line->at[k] = line->at[k - 1], line->at[k - 1] = c;
}

/* `passed` is the number of lines up to the segment's start, and becomes that up to its end. */
static void cross_lines(regions *r, int axis, const double from[2], const double to[2],
                        size_t *passed, crossing forward) {
  const lines *l = &r->across[axis];
  for (;;) {
    const bool rises = *passed < l->at.count && l->at.at[*passed] <= to[axis];
    if (!rises && !(*passed > 0 && l->at.at[*passed - 1] > to[axis]))
      return;
    const size_t line = rises ? (*passed)++ : --*passed;
    const double part = (l->at.at[line] - from[axis]) / (to[axis] - from[axis]);
    const bool is_forward = rises == axis;
    add_crossing(r, &l->on[line],
                 (crossing){from[!axis] + part * (to[!axis] - from[!axis]), forward.sides,
                            is_forward ? forward.before : forward.after,
                            is_forward ? forward.after : forward.before});
  }
}

static size_t lines_up_to(const lines *l, double t) {
  return l->at.count > 0 && l->at.at[0] <= t ? mfa_search(l->at.at, l->at.count, t) + 1 : 0;
}

static void cross_polyline(regions *r, int a, const mfa_point *points, size_t count,
                           uint32_t sides) {
  const lines *l = &r->across[a];
  for (size_t k = 1, passed = lines_up_to(l, points->at[a]); k < count && l->at.count > 0; k++) {
    const double low = passed > 0 ? l->at.at[passed - 1] : -INFINITY,
                 high = passed < l->at.count ? l->at.at[passed] : INFINITY;
    while (k + 1 < count && low <= points[k].at[a] && points[k].at[a] < high)
      k++;
    cross_lines(r, a, points[k - 1].at, points[k].at, &passed,
                (crossing){0, sides, POSITIVE, NEGATIVE});
  }
}

/* Crosses the lines of one axis with a tile's polylines, and with those of v also measures them. */
static void add_tile(regions *r, size_t t, int axis) {
  const mfa_tile *tile = &r->graph->tiles[t];
  const mfa_curves *curves = &r->graph->curves;
  for (size_t k = 0, index = curves->first_polyline[t]; k < tile->polylines.count; k++, index++) {
    const mfa_polyline *line = &tile->polylines.at[k];
    if (curves->polylines.at[index].node[0] == MFA_NONE)
      continue;
    cross_polyline(r, axis, tile->points.at + line->first, line->count,
                   2 * curves->polylines.at[index].arc);
    double swept = 0, from[2], to[2];
    for (size_t n = 1; axis == 1 && n < line->count; n++) {
      mfa_values_at(tile, line->first + n - 1, from), mfa_values_at(tile, line->first + n, to);
      swept += mfa_swept(from, to);
    }
    r->swept[index] += swept;
  }
}

/* No two rows of tiles meet the same line of v. */
static mfa_status add_tile_row(void *data, size_t row) {
  regions own = *(const regions *)data;
  for (size_t k = 0; k < own.graph->tile_columns; k++)
    add_tile(&own, row * own.graph->tile_columns + k, 1);
  return own.failed ? MFA_OUT_OF_MEMORY : MFA_OK;
}

static void add_curves(regions *r, const mfa_runtime *runtime, int32_t *surplus,
                       uint32_t *sides_at) {
  const mfa_graph *graph = r->graph;
  const mfa_curves *curves = &graph->curves;
  r->failed |= mfa_run(runtime, graph->tile_count / graph->tile_columns, add_tile_row, r, 0, 0,
                       NULL) != MFA_OK;
  add_tile(r, graph->tile_count, 1);
  for (size_t t = 0; r->across[0].at.count > 0 && t <= graph->tile_count; t++)
    add_tile(r, t, 0);
  for (size_t k = 0; k < curves->polylines.count; k++) {
    const mfa_graph_polyline *listed = &curves->polylines.at[k];
    if (listed->node[0] == MFA_NONE)
      continue;
    surplus[listed->node[0]]--, surplus[listed->node[1]]++;
    sums *sides = r->sums.at + 2 * (size_t)listed->arc;
    sides[0].of[SWEPT] -= r->swept[k], sides[1].of[SWEPT] += r->swept[k];
  }
  memset(sides_at, 0xff, curves->nodes.count * sizeof *sides_at);
  for (uint32_t k = 0; k < 2 * curves->arcs.count; k++) {
    const uint32_t index = curves->arcs.at[k / 2].node[k % 2], sides = k - k % 2;
    const mfa_graph_node *node = &curves->nodes.at[index];
    if (sides_at[index] != MFA_NONE)
      join_sides(r, sides, sides_at[index], EITHER);
    else if (surplus[index] != 0 || node->shared)
      for (uint32_t sign = 0; sign < 2; sign++) {
        joint j = {mfa_node_identity(curves, index), sides + sign,
                   sign ? surplus[index] : -surplus[index], .is_shared = node->shared};
        mfa_values_at(mfa_node_tile(node), node->point, j.values);
        add_joint(r, j);
      }
    sides_at[index] = sides;
  }
}

static void add_rim_piece(regions *r, const mfa_rim_piece *piece) {
  const uint32_t sides = add_sides(r), side = sides + piece->is_positive;
  if (r->failed)
    return;
  r->sums.at[side].of[SWEPT] = piece->swept;
  for (int end = 0; end < 2; end++) {
    joint j = piece->node[end] == MFA_NONE
                  ? joint_at(r, CORNER, piece->at[end], side)
                  : (joint){mfa_node_identity(&r->graph->curves, piece->node[end]), .side = side};
    j.surplus = 2 * end - 1;
    memcpy(j.values, piece->values[end], sizeof j.values);
    add_joint(r, j);
  }
  for (int a = 0; a < 2; a++)
    cross_lines(r, a, piece->at[0], piece->at[1],
                &(size_t){lines_up_to(&r->across[a], piece->at[0][a])},
                (crossing){0, sides, piece->is_positive ? POSITIVE : NEGATIVE, 0});
}

/* A line along v is needed only where regions can run around the domain along u. */
static void lay_lines(regions *r, int axis) {
  const double offset = 0.41421356237309503; /* which no symmetry of the data has */
  const mfa_spans *spans = mfa_zero_axis(&r->graph->zero, axis);
  const mfa_extent *own = &mfa_zero_subdomain(&r->graph->zero)->own;
  const size_t each = mfa_lines_per_span(spans), end = mfa_min_size(own->end[axis], spans->count);
  r->own[axis][0] = spans->breaks[own->first[axis]], r->own[axis][1] = spans->breaks[end];
  lines *l = &r->across[axis];
  for (size_t k = own->first[axis] * each; k < (axis ? end * each : spans->periodic); k++)
    r->failed |= !MFA_PUSH(l->at, mfa_spans_parameter(spans, ((double)k + offset) / (double)each));
  r->failed |= !MFA_NEW_ZEROED(l->on, l->at.count);
}

/* A post lets either sign pass: on to the next rank, over a seam, or onto a line that crosses. */
static void add_posts(regions *r, int axis) {
  const lines *l = &r->across[axis], *other = &r->across[!axis];
  for (size_t k = 0; k < l->at.count; k++) {
    for (int end = 0; end < 2; end++) {
      const uint32_t sides = add_sides(r);
      double at[2];
      at[axis] = l->at.at[k], at[!axis] = r->own[!axis][end];
      add_crossing(r, &l->on[k], (crossing){end ? INFINITY : -INFINITY, sides, EITHER, EITHER});
      for (uint32_t sign = 0; sign < 2; sign++)
        add_joint(r, joint_at(r, POST, at, sides + sign));
    }
    for (size_t n = 0; axis == 1 && n < other->at.count; n++) {
      const uint32_t sides = add_sides(r);
      add_crossing(r, &l->on[k], (crossing){other->at.at[n], sides, EITHER, EITHER});
      add_crossing(r, &other->on[n], (crossing){l->at.at[k], sides, EITHER, EITHER});
    }
  }
}

static void join_along(regions *r, const lines *l) {
  for (const crossings *line = l->on; line < l->on + l->at.count; line++)
    for (size_t k = 1; k < line->count; k++)
      join_sides(r, line->at[k - 1].sides, line->at[k].sides,
                 line->at[k - 1].after & line->at[k].before);
}

static void add_loose_ends(regions *r, const joint *j, double surplus) {
  double *sum = r->sums.at[mfa_sets_find(r->parent.at, j->side)].of;
  for (int k = 0; k < 2; k++)
    sum[GAP + k] += surplus * j->values[k], sum[LOOSE + k] += fabs(surplus) * j->values[k];
  sum[LOOSE_COUNT] += fabs(surplus);
}

/* Leaves one joint for each place, and the sums of each region at the side that names it. */
static void join_at_places(regions *r) {
  joint *all = r->joints.at;
  size_t count = 0;
  if (all)
    qsort(all, r->joints.count, sizeof *all, mfa_compare_keys);
  for (size_t k = 0; all && k < r->joints.count; k++)
    if (count > 0 && mfa_compare_keys(&all[count - 1], &all[k]) == 0) {
      mfa_sets_join(r->parent.at, all[count - 1].side, all[k].side);
      all[count - 1].surplus += all[k].surplus;
    } else {
      all[count++] = all[k];
    }
  r->joints.count = count;
  for (uint32_t k = 0; k < r->parent.count; k++)
    if (mfa_sets_find(r->parent.at, k) != k)
      r->sums.at[mfa_sets_find(r->parent.at, k)].of[SWEPT] += r->sums.at[k].of[SWEPT];
  for (size_t k = 0; k < count; k++)
    if (!r->graph->halo || !all[k].is_shared)
      add_loose_ends(r, &all[k], all[k].surplus);
}

/* The first round finds the loose ends between ranks, and the second adds up the regions. */
static bool join_ranks(regions *r) {
  mfa_contacts contacts = {0};
  bool ok = true;
  for (int round = 0; ok && r->graph->halo && round < 2; round++) {
    contacts.count = 0;
    for (uint32_t k = 0; ok && k < r->joints.count; k++) {
      const joint *j = &r->joints.at[k];
      mfa_contact c = {j->place, .of_place = j->surplus,
                       .set = mfa_sets_find(r->parent.at, j->side), .member = k};
      memcpy(c.of_set, &r->sums.at[c.set], sizeof(sums));
      ok = !j->is_shared || MFA_PUSH(contacts, c);
    }
    ok = ok && mfa_unite(r->graph->halo, &contacts);
    for (size_t k = 0; ok && k < contacts.count; k++) {
      const mfa_contact *c = &contacts.at[k];
      if (round == 1)
        memcpy(&r->sums.at[c->set], c->of_set, sizeof(sums));
      else if (c->is_first)
        add_loose_ends(r, &r->joints.at[c->member], c->of_place);
    }
  }
  free(contacts.at);
  return ok;
}

static double area_of(regions *r, uint32_t side) {
  const double *sum = r->sums.at[mfa_sets_find(r->parent.at, side)].of;
  const double closing = sum[GAP] * sum[LOOSE + 1] - sum[GAP + 1] * sum[LOOSE];
  return fabs(sum[SWEPT] + closing / mfa_max(sum[LOOSE_COUNT], 1)) / 2;
}

static bool find_regions(regions *r, const mfa_runtime *runtime, int32_t *surplus,
                         uint32_t *sides_at) {
  for (size_t k = 0; k <= r->graph->curves.arcs.count; k++) /* so that no array is empty */
    add_sides(r);
  lay_lines(r, 0), lay_lines(r, 1);
  if (r->failed)
    return false;
  add_curves(r, runtime, surplus, sides_at);
  mfa_rim rim = {0};
  r->failed |= !mfa_find_rim(r->graph, surplus, &rim);
  for (size_t k = 0; k < rim.count; k++)
    add_rim_piece(r, &rim.at[k]);
  free(rim.at);
  add_posts(r, 0), add_posts(r, 1);
  if (r->failed)
    return false;
  join_along(r, &r->across[0]), join_along(r, &r->across[1]);
  join_at_places(r);
  return join_ranks(r);
}

bool mfa_weigh_regions(const mfa_graph *graph, const mfa_runtime *runtime, double *weights) {
  regions r = {.graph = graph};
  int32_t *surplus = mfa_allocate_zeroed(graph->curves.nodes.count, sizeof *surplus);
  uint32_t *sides_at = mfa_allocate(graph->curves.nodes.count, sizeof *sides_at);
  const bool ok = surplus && sides_at && MFA_NEW_ZEROED(r.swept, graph->curves.polylines.count) &&
                  find_regions(&r, runtime, surplus, sides_at);
  for (uint32_t k = 0; ok && k < graph->curves.arcs.count; k++)
    weights[k] = mfa_min(area_of(&r, 2 * k), area_of(&r, 2 * k + 1));
  for (lines *l = r.across; l < r.across + 2; l++) {
    for (size_t k = 0; l->on && k < l->at.count; k++)
      free(l->on[k].at);
    free(l->on), free(l->at.at);
  }
  free(surplus), free(sides_at), free(r.swept);
  free(r.parent.at), free(r.sums.at), free(r.joints.at);
  return ok;
}
