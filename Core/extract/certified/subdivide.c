/* Subdivides one span until its curves are proved, after Alberti and Mourrain. */
#include "base/numeric.h"
#include "extract/certified/roots.h"
#include "extract/certified/steps.h"
#include "features/zero/span.h"
#include <string.h>

/* Cells of about 1/32 span. Few get this deep, so slower tests can be afforded from here on. */
enum { DEEP = 10 };
/* Multiple curves are looked for only this often, since a search costs several splits. Two levels
 * past DEEP, and every second pair from then on, the cells are square. */
enum { SEARCH_PERIOD = 4, SEARCH_PHASE = 2 };
/* A cell may be this many times as long as wide. Thinner ones multiply along a slanted curve. */
#define THIN 6.0
/* A deep cell is cut on its longer side, unless the slope varies this much more along the other. */
#define LOPSIDED 4.0
/* In rounding errors: h is multiplied out again for a cell on which it has fallen to this, well
 * before the rounding that it has from the whole span could make a tie. */
#define FADED 1e6
/* In sizes of a cell: how far from a critical point its branches may seem to be one. */
#define CONVERGING 4.0
/* Of a cell's width: a cut stays this far from a critical point, so that its cell can be proved. */
#define CLEARANCE (1.0 / 8)
/* Each of a split's `order` rounds of interpolation rounds two products. */
enum { ROUNDINGS_PER_ROUND = 2 };

typedef struct subdivision {
  const mfa_zero *zero;
  const mfa_span *span;
  mfa_span_graph *graph;
  size_t patch_size;
  double *transposed; /* the patch of the latest cell */
  int cells, max_depth;
} subdivision;

/* How far the slope stays from zero. That counts only beyond the rounding error, and only if h must
 * change by more than the rounding error before the slope can vanish. A tie at a singular point
 * just outside the cell would otherwise reach into it. With bending b, h changes by slope^2 / 2b on
 * the way. */
static double sure_slope(const mfa_survey *survey, int axis, double roundoff) {
  const mfa_interval step = survey->bounds.step[axis];
  const double least = fabs(survey->crossing[axis]);
  return least > MFA_SLOPE_ROUNDOFF * roundoff &&
                 least * least > 2 * MFA_SLOPE_ROUNDOFF * roundoff * (step.high - step.low)
             ? least
             : 0;
}

/* A curve whose slope is from -a to b passes its ends by at most a b / (a + b) times its run. */
static double sway_of(mfa_interval slope) {
  return slope.low < 0 && slope.high > 0 ? slope.low * slope.high / (slope.low - slope.high) : 0;
}

static bool pair_if_monotone(subdivision *s, const mfa_cell *cell, const mfa_survey *survey) {
  const double slope[2] = {sure_slope(survey, 0, cell->roundoff),
                           sure_slope(survey, 1, cell->roundoff)};
  const int best = slope[1] > slope[0];
  if (slope[best] == 0)
    return false;
  const int axis = best ? cell->rows : 1 - cell->rows, sign = survey->crossing[best] > 0 ? 1 : -1;
  const double roundoff = MFA_SLOPE_ROUNDOFF * cell->roundoff, *low = cell->box.low,
               *high = cell->box.high;
  const mfa_interval step = survey->bounds.step[1 - best];
  const double sway =
      slope[1 - best] > 0 ? 0 : sway_of((mfa_interval){step.low - roundoff, step.high + roundoff});
  mfa_pair_monotone(s->graph, cell, axis, sign,
                    sway * (high[axis] - low[axis]) /
                        ((slope[best] - roundoff) * (high[1 - axis] - low[1 - axis])));
  return true;
}

/* For a cell whose pieces have no known slope. */
static void cover_whole(subdivision *s, const mfa_cell *cell) {
  s->graph->failed |= s->zero->rules->class_bits && !MFA_PUSH(s->graph->cover, cell->box);
}

static void end_polylines_at(mfa_span_graph *graph, const mfa_cell *cell) {
  for (int side = 0; side < 4; side++) {
    const mfa_side run = cell->side[side / 2][side % 2];
    for (uint32_t k = 0; k < run.count; k++)
      graph->vertices.at[run.first + k].contact = true;
  }
}

/* The one along which the slope varies most, unless the cell would grow too thin. Deep cells are
 * near a singular point or a double curve, and take its shape, however thin that is. */
static int choose_axis(const mfa_cell *cell, const mfa_bounds *bounds) {
  const mfa_box *box = &cell->box;
  const double width = box->high[0] - box->low[0], height = box->high[1] - box->low[1];
  const double within = bounds->step[0].high - bounds->step[0].low,
               between = bounds->step[1].high - bounds->step[1].low;
  if (cell->depth >= DEEP ? within < LOPSIDED * between && between < LOPSIDED * within
                          : width > THIN * height || height > THIN * width)
    return height >= width;
  return between > within ? cell->rows : 1 - cell->rows;
}

/* A little off centre, to miss lines of symmetry, and well clear of the critical points. */
static double choose_cut(const mfa_span_graph *graph, const mfa_cell *cell, int axis) {
  static const double choices[] = {0.4871, 0.3529, 0.6447};
  const double low = cell->box.low[axis], width = cell->box.high[axis] - low;
  for (size_t c = 0; c < sizeof choices / sizeof *choices; c++) {
    bool clear = true;
    for (size_t k = 0; k < graph->criticals.points.count; k++) {
      const double *at = graph->criticals.points.at[k].at;
      clear &= fabs(at[axis] - low - choices[c] * width) > CLEARANCE * width ||
               !mfa_box_near(&cell->box, at, 0);
    }
    if (clear)
      return choices[c];
  }
  return choices[0];
}

/* Shares out the crossings, and finds those on the cut once for both halves. */
static void cut(subdivision *s, const mfa_cell *cell, int axis, double t, const double *line,
                mfa_cell half[2]) {
  const int other = 1 - axis;
  const mfa_box *box = &cell->box;
  double at[2], roots[MFA_MAX_ROOTS];
  at[axis] = box->low[axis] + t * (box->high[axis] - box->low[axis]);
  half[0].box.high[axis] = half[1].box.low[axis] = at[axis];

  /* Parity gives the signs at the cut's ends. A fresh evaluation might contradict the border. */
  int sign[2];
  for (int end = 0; end < 2; end++) {
    const mfa_side side = cell->side[other][end];
    uint32_t before = mfa_side_passed(s->graph, cell, other, end, at[axis]);
    /* A crossing at a mask's very edge goes to the half that leaves the edge above the level, as
     * on a knot line. Rounding then has no say in whether a curve along it is drawn. */
    if (cell->may_be_masked && fabs(line[end ? s->zero->order - 1 : 0]) <= cell->roundoff &&
        mfa_side_sign(cell, other, end, before) < 0) {
      const uint32_t fewer = mfa_side_passed(s->graph, cell, other, end, at[axis] - MFA_SAME_POINT),
                     more = mfa_side_passed(s->graph, cell, other, end, at[axis] + MFA_SAME_POINT);
      before = more - fewer == 1 ? more + fewer - before : before;
    }
    half[0].side[other][end].count = before;
    half[1].side[other][end] = (mfa_side){side.first + before, side.count - before, side.roundoff};
    sign[end] = mfa_side_sign(cell, other, end, before);
  }
  half[1].sign = sign[0];

  /* The halves' rounding error may yet be lowered, and the crossings must hold for them too. */
  double roundoff = half[0].even_roundoff;
  for (int end = 0; end < 2; end++) { /* a side's ties matter only if the cut ends in one */
    const double given = cell->side[other][end].roundoff;
    if (fabs(line[end ? s->zero->order - 1 : 0]) <= mfa_flat_limit(s->zero, given))
      roundoff = mfa_max(roundoff, given);
  }
  bool tied;
  const int count = mfa_roots(s->zero, line, roundoff, sign[0], sign[1], roots, &tied);
  half[0].side[axis][1] = half[1].side[axis][0] =
      (mfa_side){(uint32_t)s->graph->vertices.count, (uint32_t)count, tied ? roundoff : 0};
  for (int k = 0; k < count; k++) {
    at[other] = box->low[other] + roots[k] * (box->high[other] - box->low[other]);
    mfa_span_graph_vertex(s->graph, at[0], at[1], MFA_NODE_REGULAR);
  }
}

static void lower_roundoff(const subdivision *s, mfa_cell *cell) {
  const mfa_box *box = &cell->box;
  const double local =
      cell->even_roundoff + mfa_span_local_roundoff(s->zero, s->span, box->low, box->high);
  cell->roundoff =
      mfa_min(cell->roundoff,
              mfa_max(local, mfa_max(mfa_side_roundoff(cell, 0), mfa_side_roundoff(cell, 1))));
}

/* Branches that converge on a round hill look like a multiple curve, but smaller cells part them.
 */
static bool is_near_critical(const mfa_span_graph *graph, const mfa_box *box) {
  bool near = false;
  for (size_t k = 0; k < graph->criticals.points.count; k++)
    near |= graph->criticals.points.at[k].type != MFA_NODE_DEGENERATE &&
            mfa_box_near(box, graph->criticals.points.at[k].at, CONVERGING * mfa_box_size(box));
  return near;
}

/* Near a critical point, h is far smaller than the terms that made the span's coefficients. */
static bool is_faded(const subdivision *s, const mfa_cell *cell, double largest) {
  return cell->depth >= DEEP && cell->depth >= cell->rebuilt_at + SEARCH_PERIOD &&
         s->zero->rules->local_roundoff && largest < FADED * cell->even_roundoff;
}

static void rebuild(const subdivision *s, mfa_cell *cell, double *patch) {
  mfa_span part;
  mfa_span_part(s->zero, s->span, &cell->box, &part);
  memcpy(patch, part.h, s->patch_size * sizeof *patch);
  cell->rows = 1;
  cell->rebuilt_at = cell->depth;
  cell->even_roundoff = part.even_roundoff;
}

static void visit(subdivision *s, mfa_cell *cell, const double *patch, double *slot);

/* The halves' patches go to `slot` and the one after it. The patch may be in `slot` itself. */
static void split(subdivision *s, const mfa_cell *cell, const double *patch, double *slot, int axis,
                  double t, double largest) {
  const mfa_zero *zero = s->zero;
  double *second = slot + s->patch_size;
  zero->patch->split(axis == cell->rows ? patch : s->transposed, t, slot, second);

  const double rounding = ROUNDINGS_PER_ROUND * zero->order * DBL_EPSILON * largest;
  mfa_cell half[2] = {*cell, *cell};
  for (int k = 0; k < 2; k++) {
    half[k].rows = axis;
    half[k].roundoff += rounding;
    half[k].even_roundoff += rounding;
  }
  cut(s, cell, axis, t, second, half);
  visit(s, &half[1], second, second);
  visit(s, &half[0], slot, slot);
}

/* Cuts along the mask's edges until each cell is known or unknown throughout, so that curves end
 * exactly there. False if this one is known, and still to be resolved. */
static bool follow_mask(subdivision *s, mfa_cell *cell, const double *patch, double *slot,
                        double largest) {
  const mfa_coverage known = mfa_zero_cover(s->zero, s->span->index, &cell->box);
  const double low = cell->box.low[known.axis], high = cell->box.high[known.axis];
  const double t = (known.edge - low) / (high - low);
  cell->may_be_masked = known.cover != MFA_COVER_ALL;
  if (known.cover == MFA_COVER_SOME && 0 < t && t < 1)
    split(s, cell, patch, slot, known.axis, t, largest);
  else if (cell->may_be_masked)
    end_polylines_at(s->graph, cell);
  return cell->may_be_masked;
}

static void visit(subdivision *s, mfa_cell *cell, const double *patch, double *slot) {
  const mfa_zero *zero = s->zero;
  s->cells += cell->depth > 0; /* the mask's own cuts are bounded by its size */
  if (s->cells > MFA_MAX_CELLS_PER_SPAN ||
      !mfa_span_graph_reserve(s->graph, 2 * (size_t)MFA_MAX_ROOTS))
    return;
  mfa_survey survey;
  zero->patch->survey(patch, s->transposed, &survey);
  const mfa_interval value = survey.bounds.value;
  const uint32_t crossings = mfa_cell_crossings(cell);
  if (crossings == 0 && mfa_excludes_zero(value, cell->roundoff))
    return;
  const double largest = mfa_max(value.high, -value.low);
  if ((cell->may_be_masked && follow_mask(s, cell, patch, slot, largest)) ||
      pair_if_monotone(s, cell, &survey))
    return;
  if (is_faded(s, cell, largest)) {
    rebuild(s, cell, slot);
    visit(s, cell, slot, slot);
    return;
  }
  if (cell->depth >= DEEP)
    lower_roundoff(s, cell);
  if (crossings == 4 && mfa_join_at_critical(zero, cell, patch, s->graph)) {
    cover_whole(s, cell);
    return;
  }
  const mfa_multiplicity multiplicity =
      cell->depth > DEEP && cell->depth % SEARCH_PERIOD == SEARCH_PHASE && !cell->in_trough
          ? mfa_seek_multiple_curve(zero, cell, patch)
          : MFA_SIMPLE;
  if (largest <= mfa_flat_limit(zero, cell->roundoff) || cell->depth == s->max_depth ||
      (multiplicity == MFA_MULTIPLE && !is_near_critical(s->graph, &cell->box))) {
    end_polylines_at(s->graph, cell);
    s->graph->failed |= !mfa_unresolved_add(&s->graph->unresolved_cells, &cell->box);
    return;
  }
  int axis = choose_axis(cell, &survey.bounds);
  if (cell->in_trough || multiplicity == MFA_NEARLY_MULTIPLE) {
    const mfa_trough trough = mfa_examine_trough(zero, cell, patch);
    if (trough.kind == MFA_TROUGH_EMPTY)
      return;
    if (trough.kind == MFA_TROUGH_DIVIDED && mfa_pair_divided(s->graph, cell, &trough)) {
      cover_whole(s, cell);
      return;
    }
    cell->in_trough = trough.kind == MFA_TROUGH_SHORTEN;
    axis = cell->in_trough ? 1 - trough.axis : axis;
  }
  cell->depth++;
  split(s, cell, patch, slot, axis, choose_cut(s->graph, cell, axis), largest);
}

void mfa_subdivide(const mfa_zero *zero, const mfa_span *span, mfa_cell whole, double *stack,
                   mfa_span_graph *graph) {
  const size_t on_edges = graph->vertices.count;
  subdivision s = {zero,  span, graph,        (size_t)(zero->order * MFA_STRIDE(zero->order)),
                   stack, 0,    MFA_MAX_DEPTH};
  mfa_cell first = whole;
  visit(&s, &first, span->h, stack + s.patch_size);
  if (s.cells <= MFA_MAX_CELLS_PER_SPAN)
    return;

  graph->vertices.count = on_edges;
  graph->pieces.count = graph->unresolved_cells.count = graph->cover.count = 0;
  for (size_t k = 0; k < on_edges; k++) {
    graph->vertices.at[k].leaving = MFA_NONE;
    graph->vertices.at[k].contact = false;
  }
  s.cells = 0;
  s.max_depth = MFA_COARSE_DEPTH;
  visit(&s, &whole, span->h, stack + s.patch_size);
}
