#include "pieces/sweep.h"

#include "base/numeric.h"
#include "pieces/edges.h"
#include "pieces/singular.h"
#include "pieces/strands.h"
#include "pieces/subdivide.h"
#include "pieces/trace.h"

#include <string.h>

/* Labels are read at least this often, so that coarse steps find the same class changes. */
enum { LABEL_STEPS = 16 };
/* Automatic spacing looks at least this often for a bend, and this often for the edge of a mask. */
enum { BEND_STEPS = 4, MASK_STEPS = 16 };
/* h this small beside its terms is more likely the error of a fit than a feature of the data. */
#define CANCELLED 2e-3
/* Ripple makes zeros only where the rest of h is smaller, so h is then below twice the ripple. */
#define FAINT 2.5

struct mfa_bench {
  mfa_tile tile;
  mfa_sketch sketch;
  mfa_placement placement;
  double stack[];
};

typedef struct sweep {
  mfa_span span;
  mfa_job *job;
  const mfa_zero *zero;
  mfa_tile *tile;
  uint16_t level;
  size_t from[2], to[2]; /* the tile's spans */
  size_t start[2];       /* one less where a neighbour decides the edges that the tile starts at */
  mfa_sketch *sketch;
  mfa_placement *placement;
  double *stack;
  /* Edges on their way to the next span: left of it, and under each column. */
  mfa_edge *left, *under[MFA_TILE_SPANS + 1];
  mfa_edge *right, *top; /* being decided; they then change places with those */
  mfa_edge edges[MFA_TILE_SPANS + 4];
} sweep;

static bool wall_before(const sweep *s, int axis, size_t index) {
  return s->zero->joint[axis][index] == MFA_WALL;
}

/* Labels the sites, and ties the vertices on them to them. */
static bool add_sites(sweep *s) {
  mfa_sketch *sketch = s->sketch;
  const mfa_evaluator *e = &s->span.evaluator;
  for (size_t k = 0; k < sketch->sites.count; k++) {
    mfa_site site = sketch->sites.at[k];
    double middle[2];
    for (int a = 0; a < 2; a++)
      middle[a] = e->origin[a] + e->width[a] * (site.box.low[a] + site.box.high[a]) / 2;
    if (mfa_box_size(&site.box) <= MFA_POINT_SIZE && !mfa_zero_holds(s->zero, middle))
      continue;
    for (size_t v = 0; v < sketch->vertices.count; v++) {
      const mfa_vertex *vertex = &sketch->vertices.at[v];
      if (vertex->contact && vertex->node != MFA_NONE &&
          mfa_box_near(&site.box, vertex->at, 4 * DBL_EPSILON))
        s->tile->nodes.at[vertex->node].site = (uint32_t)s->tile->sites.count;
    }
    mfa_describe_site(s->zero, &s->span, sketch, &site);
    mfa_site_place(&site, s->span.index, s->level);
    if (!MFA_PUSH(s->tile->sites, site))
      return false;
  }
  return true;
}

/* From the sketch to strands. `mask_nodes` is 0 unless the span is partly masked. */
static bool draw(sweep *s, size_t mask_nodes) {
  const mfa_zero *zero = s->zero;
  const bool traced = s->job->options->method == MFA_TRACING;
  const bool automatic = s->job->options->steps_per_span == 0;
  /* Two points for each node of the mask let no hole slip between them. */
  const double steps = automatic && mask_nodes > 0
                           ? mfa_max(MASK_STEPS, 2 * (double)mask_nodes)
                           : mfa_max(s->job->options->steps_per_span, 2 * (double)mask_nodes);
  const double dense = traced || zero->feature == MFA_CONTOUR ? steps : mfa_max(steps, LABEL_STEPS);
  const mfa_spacing spacing = {1 / (dense > 0 ? dense : BEND_STEPS), automatic, traced};
  const mfa_stranding how = {s->level, !traced, steps > 0 ? 1 / steps : INFINITY, automatic};
  const size_t first = s->tile->strands.count;
  if (s->sketch->failed || !mfa_place(zero, &s->span, s->sketch, spacing, s->placement))
    return false;
  if (s->span.on_outline)
    mfa_span_measure_outline(zero, &s->span, &s->placement->lanes, s->placement->count);
  if (!mfa_add_strands(zero, &s->span, s->sketch, s->placement, &how, s->tile) ||
      (mask_nodes > 0 && !mfa_tile_clip(zero, s->tile, first)))
    return false;
  mfa_tile_measure(zero, s->tile, first);
  return true;
}

/* False if the span is wholly masked. */
static bool is_known(const sweep *s, size_t *mask_nodes) {
  const mfa_evaluator *e = &s->span.evaluator;
  const double high[2] = {e->origin[0] + e->width[0], e->origin[1] + e->width[1]};
  const mfa_cover cover = mfa_zero_cover(s->zero, e->origin, high, mask_nodes);
  *mask_nodes = cover == MFA_COVER_SOME ? *mask_nodes : 0;
  return cover != MFA_COVER_NONE;
}

static void find_criticals(sweep *s) {
  for (int which = 0; which < s->zero->field_count; which++)
    s->sketch->failed |= !mfa_find_criticals(s->zero, &s->span, which, &s->sketch->criticals);
}

static mfa_cell whole_span(sweep *s, mfa_edge *const edges[2][2]) {
  mfa_cell cell = {.box = {{0, 0}, {1, 1}},
                   .sign = edges[0][0]->sign,
                   .rows = 1,
                   .noise = s->span.noise,
                   .even_noise = s->span.even_noise};
  for (int side = 0; side < 4; side++) {
    const int axis = side / 2, end = side % 2;
    const mfa_edge *edge = edges[axis][end];
    cell.side[axis][end] =
        (mfa_side){(uint32_t)s->sketch->vertices.count, (uint32_t)edge->count, edge->noise};
    cell.noise = mfa_max(cell.noise, edge->noise);
    for (int k = 0; k < edge->count; k++) {
      const uint32_t vertex = mfa_sketch_vertex(s->sketch, axis ? edge->at[k] : end,
                                                axis ? end : edge->at[k], MFA_NODE_REGULAR);
      s->sketch->vertices.at[vertex].node = edge->node + (uint32_t)k;
    }
  }
  return cell;
}

static bool note_if_faint(sweep *s, double largest) {
  const mfa_ripple ripple = mfa_span_ripple(s->zero, &s->span);
  const mfa_faint_span faint = {{(uint32_t)s->span.index[0], (uint32_t)s->span.index[1]},
                                largest < FAINT * ripple.steady};
  return !(largest < FAINT * ripple.any) || MFA_PUSH(s->tile->faint, faint);
}

static bool certify_span(sweep *s, mfa_edge *const edges[2][2], size_t mask_nodes) {
  const mfa_zero *zero = s->zero;
  mfa_sketch *sketch = s->sketch;
  mfa_sketch_clear(sketch);
  if (!mfa_sketch_reserve(sketch, 4 * (size_t)MFA_MAX_ROOTS))
    return false;
  const mfa_cell cell = whole_span(s, edges);
  const mfa_interval range = zero->patch->range(s->span.h);
  const double largest = mfa_max(range.high, -range.low);
  const bool flat = largest <= mfa_flat_limit(zero, cell.noise);
  s->tile->tally.spans++;
  s->tile->tally.cancelled_spans += !flat && largest < CANCELLED * s->span.scale;
  if (sketch->vertices.count == 0 && (range.low > cell.noise || range.high < -cell.noise))
    return true;
  s->tile->tally.flat_spans += flat;

  mfa_span_prepare(zero, &s->span);
  if (zero->feature == MFA_RIDGE_VALLEY && !flat)
    find_criticals(s);
  mfa_subdivide(zero, &s->span, cell, s->stack, sketch);
  if (mfa_side_noise(&cell, 0) > 0)
    mfa_mark_creased_corners(zero, &s->span, sketch);
  if (zero->feature == MFA_JACOBI_SET && !flat) {
    find_criticals(s);
    mfa_insert_criticals(sketch);
  } else if (zero->feature == MFA_CONTOUR && !flat && sketch->sites.count > 0) {
    mfa_span_differentiate(zero, &s->span);
    find_criticals(s);
  }
  return !sketch->failed &&
         (sketch->pieces.count == 0 || (note_if_faint(s, largest) && draw(s, mask_nodes))) &&
         add_sites(s);
}

/* Gives an edge's crossings nodes, and lists them if a neighbouring tile shares the edge. */
static bool add_nodes(sweep *s, mfa_edge *edge, mfa_ids *shared) {
  const size_t count = (size_t)edge->count;
  edge->node = (uint32_t)s->tile->nodes.count;
  if (!MFA_RESERVE(s->tile->nodes, count) || (shared && !MFA_RESERVE(*shared, count)))
    return false;
  for (size_t k = 0; k < count; k++) {
    const uint32_t node = mfa_tile_node(s->tile, s->level, MFA_NODE_REGULAR);
    if (shared)
      shared->at[shared->count++] = node;
  }
  return true;
}

/* Decides one of the current span's edges. */
static bool decide(sweep *s, int axis, int end, int first_sign, int last_sign, mfa_edge *edge,
                   size_t *wall_edges) {
  const size_t line = s->span.index[axis] + (size_t)end;
  *wall_edges += mfa_decide_edge(s->zero, &s->span, axis, end, first_sign, last_sign, edge);
  mfa_ids *shared = NULL;
  if (!wall_before(s, axis, line) && (line == s->from[axis] || line == s->to[axis]))
    shared = &s->tile->border[axis][line == s->to[axis]];
  return edge->count == 0 || add_nodes(s, edge, shared);
}

static void set_clear(mfa_edge *edge, int sign) {
  edge->sign = sign;
  edge->count = 0;
  edge->noise = 0;
}

/* A span before the tile is visited only for the one edge, or corner, that the tile needs of it.
 * Its owner's arithmetic is repeated exactly, so both tiles get the same crossings. */
static bool visit(sweep *s, size_t i, size_t j) {
  const mfa_zero *zero = s->zero;
  mfa_span *span = &s->span;
  mfa_edge *left = s->left, *under = s->under[i - s->start[0]], *right = s->right, *top = s->top;
  const bool in[2] = {i >= s->from[0], j >= s->from[1]};
  const bool own[2] = {wall_before(s, 0, i), wall_before(s, 1, j)};
  mfa_span_load(zero, i, j, s->job->levels[s->level], span);
  mfa_span_build(zero, span);

  const int upper_right = mfa_corner_sign(zero, span, 1, 1);
  int upper_left = 1, lower_right = 1;
  if (in[0])
    upper_left = own[0] ? mfa_corner_sign(zero, span, 0, 1) : mfa_edge_last_sign(left);
  if (in[1])
    lower_right = own[1] ? mfa_corner_sign(zero, span, 1, 0) : mfa_edge_last_sign(under);
  set_clear(right, upper_right);
  set_clear(top, upper_right);
  size_t wall_edges = 0, mask_nodes;
  bool ok = (!in[1] || decide(s, 0, 1, lower_right, upper_right, right, &wall_edges)) &&
            (!in[0] || decide(s, 1, 1, upper_left, upper_right, top, &wall_edges));
  if (ok && in[0] && in[1]) {
    const int lower_left = !own[0]   ? left->sign
                           : !own[1] ? under->sign
                                     : mfa_corner_sign(zero, span, 0, 0);
    ok = (!own[0] || decide(s, 0, 0, lower_left, upper_left, left, &wall_edges)) &&
         (!own[1] || decide(s, 1, 0, lower_left, lower_right, under, &wall_edges));
    if (ok && is_known(s, &mask_nodes)) {
      const size_t flat_before = s->tile->tally.flat_spans;
      ok = certify_span(s, (mfa_edge *const[2][2]){{left, right}, {under, top}}, mask_nodes);
      s->tile->tally.wall_edges += s->tile->tally.flat_spans == flat_before ? wall_edges : 0;
    }
  }
  s->left = right;
  s->right = left;
  s->under[i - s->start[0]] = top;
  s->top = under;
  return ok;
}

static mfa_status trace(sweep *s, size_t i, size_t j) {
  size_t mask_nodes;
  mfa_span_load(s->zero, i, j, s->job->levels[s->level], &s->span);
  if (!is_known(s, &mask_nodes))
    return MFA_OK;
  mfa_sketch_clear(s->sketch);
  MFA_TRY(mfa_trace_span(s->zero, &s->span, s->job->options, s->sketch, &s->tile->tally));
  return s->sketch->vertices.count == 0 || draw(s, mask_nodes) ? MFA_OK : MFA_OUT_OF_MEMORY;
}

static const double *range_of(const sweep *s, size_t i, size_t j) {
  const mfa_field *field = s->zero->field[0];
  return field->range[j * field->spans[0].count + i];
}

static mfa_status sweep_row(sweep *s, size_t j, bool by_range) {
  const double level = s->job->levels[s->level];
  const size_t points_before = s->tile->points.count;
  for (size_t i = s->start[0]; i < s->to[0]; i++) {
    if (by_range && !mfa_span_may_reach(s->zero->field[0], range_of(s, i, j), level, level)) {
      set_clear(s->left, range_of(s, i, j)[0] > level ? 1 : -1);
      set_clear(s->under[i - s->start[0]], s->left->sign);
    } else if (s->job->options->method == MFA_TRACING) {
      MFA_TRY(trace(s, i, j));
    } else if (!visit(s, i, j)) {
      return MFA_OUT_OF_MEMORY;
    }
  }
  const size_t added = s->tile->points.count - points_before;
  if (added > 0 && atomic_fetch_add(&s->job->points, added) + added > s->job->options->max_points)
    return MFA_TOO_LARGE;
  return MFA_OK;
}

/* With many levels, one tile takes too long to go without a chance to cancel. */
static bool is_still_wanted(mfa_job *job) {
  const mfa_runtime *runtime = &job->options->runtime;
  const double done = (double)atomic_load(&job->swept) / (double)(job->tiles[0] * job->tiles[1]);
  return !runtime->progress || runtime->progress(runtime->user, MFA_SWEEP_SHARE * done);
}

static mfa_status sweep_levels(sweep *s) {
  const bool by_range = s->zero->feature == MFA_CONTOUR && !s->zero->implicit;
  double range[2] = {INFINITY, -INFINITY};
  for (size_t j = s->from[1]; by_range && j < s->to[1]; j++)
    for (size_t i = s->from[0]; i < s->to[0]; i++) {
      range[0] = mfa_min(range[0], range_of(s, i, j)[0]);
      range[1] = mfa_max(range[1], range_of(s, i, j)[1]);
    }
  for (size_t k = 0; k < s->job->level_count; k++) {
    if (by_range &&
        !mfa_span_may_reach(s->zero->field[0], range, s->job->levels[k], s->job->levels[k]))
      continue;
    if (k % 16 == 15 && !is_still_wanted(s->job))
      return MFA_CANCELLED;
    s->level = (uint16_t)k;
    for (size_t j = s->start[1]; j < s->to[1]; j++)
      MFA_TRY(sweep_row(s, j, by_range));
  }
  return MFA_OK;
}

static void free_bench(mfa_bench *bench) {
  if (!bench)
    return;
  mfa_tile_free(&bench->tile);
  mfa_sketch_free(&bench->sketch);
  mfa_placement_free(&bench->placement);
  free(bench);
}

static mfa_bench *take_bench(mfa_job *job) {
  mfa_bench *bench = NULL;
  for (size_t k = 0; k < MFA_MAX_BENCHES && !bench; k++)
    bench = atomic_load(&job->idle[k]) ? atomic_exchange(&job->idle[k], NULL) : NULL;
  if (!bench &&
      (bench = mfa_allocate(
           sizeof *bench + (mfa_stack_size(job->zero) + MFA_MAX_WIDTH) * sizeof(double), 1)))
    memset(bench, 0, sizeof *bench);
  return bench;
}

static void leave_bench(mfa_job *job, mfa_bench *bench) {
  for (size_t k = 0; k < MFA_MAX_BENCHES && bench; k++)
    bench = atomic_exchange(&job->idle[k], bench);
  free_bench(bench);
}

void mfa_job_finish(mfa_job *job) {
  for (size_t k = 0; k < MFA_MAX_BENCHES; k++)
    free_bench(atomic_exchange(&job->idle[k], NULL));
}

mfa_status mfa_sweep_tile(mfa_job *job, size_t index, mfa_tile *tile) {
  mfa_bench *bench = take_bench(job);
  if (!bench)
    return MFA_OUT_OF_MEMORY;
  sweep s = {.job = job,
             .zero = job->zero,
             .tile = &bench->tile,
             .sketch = &bench->sketch,
             .placement = &bench->placement,
             .stack = mfa_align(bench->stack)};
  for (int a = 0; a < 2; a++) {
    s.from[a] = (a ? index / job->tiles[0] : index % job->tiles[0]) * MFA_TILE_SPANS;
    s.to[a] = mfa_min_size(s.from[a] + MFA_TILE_SPANS, mfa_zero_axis(job->zero, a)->count);
    s.start[a] =
        s.from[a] - (job->options->method == MFA_CERTIFIED && !wall_before(&s, a, s.from[a]));
  }
  mfa_edge *edge = s.edges;
  s.left = edge++, s.right = edge++, s.top = edge++;
  for (size_t k = 0; k <= MFA_TILE_SPANS; k++)
    s.under[k] = edge++;
  mfa_tile_clear(s.tile);
  mfa_status status = sweep_levels(&s);
  *tile = bench->tile;
  if (status == MFA_OK && !mfa_tile_settle(tile, job->arena, true))
    status = MFA_OUT_OF_MEMORY;
  leave_bench(job, bench);
  atomic_fetch_add(&job->swept, 1);
  return status;
}
