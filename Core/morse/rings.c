/* Finds where lines leave a flat point. Each ray from it is followed until the field has clearly
 * changed, and a line starts on each that changed sooner or more than its two neighbours. */
#include "base/run.h"
#include "morse/gradient_field.h"

enum { RAYS = 32, FLAT_POINTS_PER_TASK = 64, REFINEMENTS = 24 };
/* In cells: how far along a shore a piece of ground is followed. A slanted shore is a staircase. */
enum { SHORE_REACH = 3 };
/* In spans. The last is only for the middle of a level span. */
static const double RADII[] = {1.0 / 128, 1.0 / 32, 1.0 / 8, 1.0 / 2, 1};
enum { RINGS = sizeof RADII / sizeof *RADII };

typedef struct ray {
  mfa_cell_place place;
  double change;
  int ring;        /* on which it has changed clearly, or else RINGS */
  bool is_blocked; /* a wall has stopped it before that, so it says nothing of the field */
} ray;

typedef struct search {
  mfa_gradient_field *flow;
  size_t first;
  mfa_seeds *found; /* by task */
  bool *searched;
} search;

/* The rays along the axes are exact, so that they can follow a wall. */
static ray probe_along(const mfa_gradient_field *flow, const mfa_flat_point *flat_point,
                       const double way[2], int ring, mfa_slope *slope) {
  ray found = {.place = flat_point->place};
  double to[2];
  for (int a = 0; a < 2; a++) {
    const double radius = RADII[ring] * mfa_field_scale(flow, &flat_point->place, a);
    to[a] = flat_point->place.at[a] + (fabs(way[a]) < MFA_SAME_POINT ? 0 : radius * way[a]);
  }
  const mfa_walk walk = mfa_cells_walk(&flow->cells, &found.place, to, INFINITY);
  found.change = mfa_slope_value(flow, &found.place, slope) - flat_point->value;
  found.ring =
      fabs(found.change) > MFA_CLEARLY * mfa_max(flat_point->tie, MFA_TIE * slope->roundoff[MFA_F])
          ? ring
          : RINGS;
  found.is_blocked = found.ring == RINGS && walk.wall != MFA_NO_SIDE;
  return found;
}

static void find_way(double number, double way[2]) {
  way[0] = cos(2 * MFA_PI * number / RAYS), way[1] = sin(2 * MFA_PI * number / RAYS);
}

static ray probe(const mfa_gradient_field *flow, const mfa_flat_point *flat_point, double number,
                 int ring, mfa_slope *slope) {
  double way[2];
  find_way(number, way);
  return probe_along(flow, flat_point, way, ring, slope);
}

/* Grows with the change in that direction, and the sooner that comes. */
static bool is_steeper(const ray *a, const ray *b, int sign) {
  if (a->is_blocked || b->is_blocked)
    return !a->is_blocked;
  const int rank_a = (RINGS - a->ring) * (sign * a->change > 0 ? 1 : -1);
  const int rank_b = (RINGS - b->ring) * (sign * b->change > 0 ? 1 : -1);
  return rank_a != rank_b ? rank_a > rank_b : rank_a != 0 && sign * a->change > sign * b->change;
}

static bool has_risen(const ray *r, int sign) { return r->ring < RINGS && sign * r->change > 0; }

/* A sector that rises may be narrower than the rays are apart, and faint on the first ring. */
static ray refine(const mfa_gradient_field *flow, const mfa_flat_point *flat_point, double number,
                  ray best, int sign, mfa_slope *slope) {
  const int first_ring = best.ring % RINGS;
  for (int ring = first_ring; !has_risen(&best, sign);) {
    for (int k = 0; k < 2 * REFINEMENTS && !has_risen(&best, sign); k++) {
      const double other = number + ldexp(k % 2 ? -0.5 : 0.5, -k / 2);
      const ray tried = probe(flow, flat_point, other, ring, slope);
      if (!tried.is_blocked && (best.is_blocked || sign * tried.change > sign * best.change))
        best = tried, number = other;
    }
    if (has_risen(&best, sign) || fabs(best.change) >= flow->faint ||
        ++ring == RINGS - !flat_point->whole)
      break;
    best = probe(flow, flat_point, number, ring, slope);
  }
  /* It must not have crossed a trench on its way. */
  for (int ring = first_ring; has_risen(&best, sign) && ring < best.ring; ring++)
    if (sign * probe(flow, flat_point, number, ring, slope).change < -flow->faint)
      best.ring = RINGS;
  return best;
}

static bool add_peaks(const mfa_gradient_field *flow, uint32_t index, const ray rays[RAYS],
                      mfa_slope *slope, mfa_seeds *seeds) {
  const mfa_flat_point *flat_point = &flow->flat_points.at[index];
  for (int sign = -1; sign <= 1; sign += 2) {
    bool any = false;
    for (int k = 0; k <= RAYS; k++) {
      ray best = rays[k % RAYS];
      /* On a ring that is the same all round, the first ray will do. */
      const bool peak = k == RAYS ? !any
                                  : is_steeper(&best, &rays[(k + RAYS - 1) % RAYS], sign) &&
                                        !is_steeper(&rays[(k + 1) % RAYS], &best, sign);
      /* Beside a wall, a valley may be narrower than any refinement shows. */
      const bool along_wall =
          flat_point->on_border && k < RAYS && k % (RAYS / 4) == 0 && has_risen(&best, sign);
      /* A level line between two slopes may have a cusp beside it that goes the other way. */
      const bool is_level_line = peak && best.ring == RINGS && !best.is_blocked &&
                                 has_risen(&rays[(k + RAYS - 1) % RAYS], -sign) &&
                                 has_risen(&rays[(k + 1) % RAYS], -sign);
      if (is_level_line)
        best = probe(flow, flat_point, k, 0, slope);
      else if (!(peak || along_wall) || best.ring == RINGS)
        continue;
      any = true;
      best = refine(flow, flat_point, k, best, sign, slope);
      if (has_risen(&best, sign) &&
          !MFA_PUSH(*seeds,
                    (mfa_seed){{best.place, MFA_NO_SIDE, 0}, flat_point->node, index, sign}))
        return false;
    }
  }
  return true;
}

/* The search may have missed what is faint beside a flat point. So a ray whose change is faint goes
 * on, and if that turns it round, it counts both ways. */
static bool search_ring(const mfa_gradient_field *flow, uint32_t index, mfa_slope *slope,
                        mfa_seeds *seeds) {
  const mfa_flat_point *flat_point = &flow->flat_points.at[index];
  const int rings = RINGS - !flat_point->whole;
  ray first[RAYS], further[RAYS];
  bool turned = false;
  for (int k = 0; k < RAYS; k++) {
    double way[2];
    find_way(k, way);
    int ring = 0;
    do
      first[k] = probe_along(flow, flat_point, way, ring++, slope);
    while (first[k].ring == RINGS && ring < rings);
    for (further[k] = first[k]; fabs(further[k].change) < flow->faint && ring < rings;)
      further[k] = probe_along(flow, flat_point, way, ring++, slope);
    turned |= further[k].ring < RINGS && (further[k].change > 0) != (first[k].change > 0);
  }
  return add_peaks(flow, index, first, slope, seeds) &&
         (!turned || add_peaks(flow, index, further, slope, seeds));
}

/* Whether other flat points see all that this one would: an earlier one in the same place, or those
 * of all the cells around a level span. */
static bool is_covered(const mfa_gradient_field *flow, uint32_t index) {
  const mfa_flat_point *flat_point = &flow->flat_points.at[index];
  const mfa_target *end;
  for (const mfa_target *t = mfa_targets_in(flow, flat_point->place.cell, &end); t < end; t++)
    if (t->flat_point < index && t->node == flat_point->node &&
        flow->flat_points.at[t->flat_point].on_border >= flat_point->on_border &&
        mfa_norm(t->at[0] - flat_point->place.at[0], t->at[1] - flat_point->place.at[1]) < RADII[0])
      return true;
  bool covered = flat_point->whole;
  mfa_nearby near = mfa_nearby_start(&flow->cells, &flat_point->place, 1);
  while (covered && mfa_nearby_next(&flow->cells, &near)) {
    covered = !mfa_cell_is_known(&flow->cells, near.cell);
    for (const mfa_target *t = mfa_targets_in(flow, near.cell, &end); t < end; t++)
      covered |= t->node == flat_point->node;
  }
  return covered;
}

/* A bit for each way, down and up, in which the field may leave a flat point's value in a cell. */
static unsigned ways_in(const mfa_gradient_field *flow, const mfa_flat_point *flat_point,
                        const uint32_t cell[2]) {
  const mfa_field *field = flow->zero.field[0];
  const mfa_interval hull =
      mfa_span_hull(field, mfa_field_span(flow, 0, flow->cells.strips[0][cell[0]].span),
                    mfa_field_span(flow, 1, flow->cells.strips[1][cell[1]].span));
  return (unsigned)(hull.low / field->unit < flat_point->value - flat_point->tie) |
         (unsigned)(hull.high / field->unit > flat_point->value + flat_point->tie) << 1;
}

/* Whether the field is level as far as the rays reach, as it is all along the border of a sea. */
static bool is_level_around(const mfa_gradient_field *flow, const mfa_flat_point *flat_point) {
  const double scale = mfa_max(mfa_field_scale(flow, &flat_point->place, 0),
                               mfa_field_scale(flow, &flat_point->place, 1));
  mfa_nearby near =
      mfa_nearby_start(&flow->cells, &flat_point->place, RADII[RINGS - 1 - !flat_point->whole]);
  bool is_level = scale == 1;
  while (is_level && mfa_nearby_next(&flow->cells, &near))
    is_level = ways_in(flow, flat_point, near.cell) == 0;
  return is_level;
}

static bool has_earlier(const mfa_gradient_field *flow, uint32_t index, const uint32_t cell[2]) {
  for (const mfa_target *end, *t = mfa_targets_in(flow, cell, &end); t < end; t++)
    if (t->flat_point < index && t->node == flow->flat_points.at[index].node &&
        !flow->flat_points.at[t->flat_point].whole)
      return true;
  return false;
}

/* Whether the ground in a cell is all above a flat point, or all below, and is one piece with
 * ground that an earlier flat point of the node has seen, at most `reach` cells away. */
static bool is_seen(const mfa_gradient_field *flow, uint32_t index, const uint32_t cell[2],
                    int reach, mfa_slope *slope) {
  const mfa_flat_point *flat_point = &flow->flat_points.at[index];
  const unsigned ways = ways_in(flow, flat_point, cell);
  if (ways == 0 || ways == 3 || has_earlier(flow, index, cell))
    return ways != 3;
  if (reach == 0)
    return false;
  mfa_cell_place middle = {.cell = {cell[0], cell[1]}};
  for (int a = 0; a < 2; a++)
    middle.at[a] = (mfa_side_at(&flow->cells, &middle, 2 * a) +
                    mfa_side_at(&flow->cells, &middle, 2 * a + 1)) /
                   2;
  for (int side = 0; side < 4; side++) {
    mfa_cell_place next = middle;
    if (mfa_cells_cross(&flow->cells, &next, side) &&
        ways_in(flow, flat_point, next.cell) == ways &&
        is_seen(flow, index, next.cell, reach - 1, slope) &&
        fabs(mfa_slope_value(flow, &next, slope) - flat_point->value) >
            mfa_unseen(flow, flat_point->tie))
      return true;
  }
  return false;
}

/* The extrema of one piece of higher or lower ground have merged before it meets a plateau, so one
 * line into it gives the pairs. That spares nearly all the flat points along a shore. */
static bool adds_no_pair(const mfa_gradient_field *flow, uint32_t index, mfa_slope *slope) {
  const mfa_flat_point *flat_point = &flow->flat_points.at[index];
  bool seen = !flat_point->whole && !flat_point->on_border;
  mfa_nearby near = mfa_nearby_start(&flow->cells, &flat_point->place, RADII[1]);
  while (seen && mfa_nearby_next(&flow->cells, &near))
    seen = mfa_cell_is_known(&flow->cells, near.cell) &&
           is_seen(flow, index, near.cell, SHORE_REACH, slope);
  return seen;
}

static mfa_status search_some(void *data, size_t task) {
  const search *job = data;
  const size_t from = job->first + task * FLAT_POINTS_PER_TASK;
  mfa_slope slope = MFA_NO_SLOPE;
  for (size_t k = from; k < mfa_min_size(from + FLAT_POINTS_PER_TASK, job->flow->flat_points.count);
       k++) {
    job->searched[k - job->first] =
        !is_covered(job->flow, (uint32_t)k) &&
        !(job->flow->pairs_only && adds_no_pair(job->flow, (uint32_t)k, &slope));
    if (job->searched[k - job->first] &&
        !is_level_around(job->flow, &job->flow->flat_points.at[k]) &&
        !search_ring(job->flow, (uint32_t)k, &slope, &job->found[task]))
      return MFA_OUT_OF_MEMORY;
  }
  return MFA_OK;
}

mfa_status mfa_flow_search_rings(mfa_gradient_field *flow, size_t first, const mfa_runtime *runtime,
                                 double progress, mfa_seeds *seeds, mfa_error *error) {
  const size_t count = flow->flat_points.count - first,
               tasks = (count + FLAT_POINTS_PER_TASK - 1) / FLAT_POINTS_PER_TASK;
  search job = {.flow = flow, .first = first};
  mfa_status status = MFA_NEW_ZEROED(job.found, tasks) && MFA_NEW(job.searched, count)
                          ? mfa_run(runtime, tasks, search_some, &job, progress, progress, error)
                          : MFA_NO_MEMORY(error);
  for (size_t k = 0; status == MFA_OK && k < count; k++)
    flow->nodes.at[flow->flat_points.at[first + k].node].rings += job.searched[k];
  for (size_t task = 0; job.found && task < tasks; task++) {
    for (size_t k = 0; status == MFA_OK && k < job.found[task].count; k++)
      status = MFA_PUSH(*seeds, job.found[task].at[k]) ? MFA_OK : MFA_NO_MEMORY(error);
    free(job.found[task].at);
  }
  free(job.found);
  free(job.searched);
  return status;
}
