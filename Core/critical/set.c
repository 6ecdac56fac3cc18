/* The critical points of a whole field, after Ma et al., "Critical Point Extraction from
 * Multivariate Functional Approximation". */
#include "critical/set.h"
#include "base/numeric.h"
#include "base/run.h"
#include "critical/cap.h"
#include "critical/search.h"
#include "features/features.h"
#include "spline/bricks.h"

/* Each point is kept as an unresolved cell, so that those which two spans both find are merged. */
typedef struct row_result {
  mfa_unresolved_cells cells;
  mfa_level_points level;
  size_t searched;
} row_result;

typedef struct finding {
  const mfa_zero *zero;
  mfa_metric_kind metric;
  mfa_extent near;
  row_result *rows; /* of those spans */
} finding;

/* Unresolved cells of different levels are not merged. */
enum { REGULAR, UNRESOLVED };
/* In rounding errors: a gradient this small is 0. The search gives up at the same size. */
enum { VANISHES_WITHIN = 8 };
/* Of the largest control value: a step from one to the next that no rounding could turn round. */
#define CLEAR_STEP (256 * MFA_CONTROL_ROUNDING)
/* Of the Hessian's square. */
#define DAMPING 1e-2
/* In spans: the side of the largest cell that the search leaves undecided beside a slope. */
#define LONGEST_MOVE (1.0 / 32)

static bool keep(const mfa_zero *zero, const mfa_span *span, const mfa_criticals *found,
                 mfa_unresolved_cells *cells) {
  bool ok = true;
  for (size_t k = 0; ok && k < found->points.count; k++) {
    const mfa_critical *c = &found->points.at[k];
    /* The radius must survive the addition of the span's index. */
    const double r = c->radius + DBL_EPSILON * (double)(span->index[0] + span->index[1]);
    mfa_unresolved_cell unresolved = {
        .box = {{c->at[0] - r, c->at[1] - r}, {c->at[0] + r, c->at[1] + r}}, .type = c->type};
    mfa_unresolved_place(&unresolved, span->index, REGULAR);
    /* A degenerate one is among the unresolved too, with its box. */
    ok = c->type == MFA_NODE_DEGENERATE || MFA_PUSH(*cells, unresolved);
  }
  for (size_t k = 0; ok && k < found->unresolved.count; k++) {
    mfa_unresolved_cell unresolved = found->unresolved.at[k];
    if (mfa_zero_cover(zero, span->index, &unresolved.box).cover == MFA_COVER_NONE)
      continue;
    unresolved.type = MFA_NODE_DEGENERATE;
    unresolved.cells =
        mfa_zero_owns_span(zero, span->index[0], span->index[1]) ? unresolved.cells : 0;
    mfa_unresolved_place(&unresolved, span->index, UNRESOLVED);
    ok = MFA_PUSH(*cells, unresolved);
  }
  return ok;
}

/* Newton's method across a curve of critical points. The damping keeps it from wandering along. */
static void settle(const mfa_zero *zero, const mfa_span *span, double at[2]) {
  const double *roundoff = span->field[0].roundoff;
  const double low[2] = {mfa_max(at[0] - LONGEST_MOVE, 0), mfa_max(at[1] - LONGEST_MOVE, 0)};
  const double high[2] = {mfa_min(at[0] + LONGEST_MOVE, 1), mfa_min(at[1] + LONGEST_MOVE, 1)};
  for (int step = 0; step < MFA_DESCENT_STEPS; step++) {
    double j[MFA_FUUU];
    zero->algebra->jet(span->evaluator.power[0], at[0], at[1], j);
    const double size = fabs(j[MFA_FUU]) + fabs(j[MFA_FUV]) + fabs(j[MFA_FVV]);
    if ((fabs(j[MFA_FU]) <= roundoff[MFA_FU] && fabs(j[MFA_FV]) <= roundoff[MFA_FV]) || size == 0)
      return;
    const double xx = j[MFA_FUU] / size, xy = j[MFA_FUV] / size, yy = j[MFA_FVV] / size;
    const double a = xx * xx + xy * xy + DAMPING, b = xy * (xx + yy),
                 c = xy * xy + yy * yy + DAMPING;
    const double x = xx * j[MFA_FU] + xy * j[MFA_FV], y = xy * j[MFA_FU] + yy * j[MFA_FV];
    const double per = 1 / (size * (a * c - b * b));
    at[0] = mfa_clamp(at[0] - per * (c * x - b * y), low[0], high[0]);
    at[1] = mfa_clamp(at[1] - per * (a * y - b * x), low[1], high[1]);
  }
}

static bool keep_level(const mfa_zero *zero, const mfa_span *span, const mfa_criticals *found,
                       mfa_level_points *level) {
  bool ok = true;
  for (int k = 0; ok && found->level_parts >> k; k++) {
    if (!(found->level_parts >> k & 1))
      continue;
    double at[2] = {found->level[k][0], found->level[k][1]};
    if (!found->all_level)
      settle(zero, span, at);
    ok = MFA_PUSH(
        *level, (mfa_level_point){{(double)span->index[0] + at[0], (double)span->index[1] + at[1]},
                                  found->all_level});
  }
  return ok;
}

enum { RISES = 1, FALLS = 2, ALONG_V = 2 /* shifts those two */ };

/* The ways in which the control values of one column and of a row of spans clearly go. */
static unsigned find_ways(const mfa_field *field, size_t column, size_t first_row, bool has_next) {
  const size_t width = field->axis[0].count;
  const double *c = field->values + first_row * width + column,
               margin = CLEAR_STEP * field->largest;
  mfa_interval step[2] = {{c[has_next] - c[0], c[has_next] - c[0]}, {INFINITY, -INFINITY}};
  for (int j = 0; j < field->axis[1].degree; j++, c += width) {
    const double next[2] = {c[width + has_next] - c[width], c[width] - c[0]};
    for (int a = 0; a < 2; a++)
      step[a] = (mfa_interval){mfa_min(step[a].low, next[a]), mfa_max(step[a].high, next[a])};
  }
  unsigned ways = 0;
  for (int a = 0; a < 2; a++)
    ways |= (unsigned)(RISES * (step[a].low > margin) | FALLS * (step[a].high < -margin))
            << a * ALONG_V;
  return ways;
}

/* A span whose control values all rise or all fall along one axis has no critical point. That is
 * most spans, and they need not be loaded. `ways` has those of the latest columns. */
static bool is_sloped(const mfa_zero *zero, size_t i, size_t j, size_t end,
                      uint8_t ways[MFA_MAX_ORDER], size_t *known) {
  const mfa_field *field = zero->field[0];
  const size_t first = mfa_zero_basis(zero, 0, i)->first,
               last = first + (size_t)field->axis[0].degree;
  for (size_t k = mfa_max_size(*known, first); k <= last; k++)
    ways[k % MFA_MAX_ORDER] =
        (uint8_t)find_ways(field, k, mfa_zero_basis(zero, 1, j)->first, k < end);
  *known = last + 1;
  unsigned all = ways[last % MFA_MAX_ORDER] | RISES | FALLS;
  for (size_t k = first; k < last; k++)
    all &= ways[k % MFA_MAX_ORDER];
  return all;
}

static mfa_status search_row(void *data, size_t row) {
  const finding *job = data;
  const size_t j = job->near.first[1] + row;
  const mfa_zero *zero = job->zero;
  mfa_criticals found = {0};
  mfa_span span;
  bool ok = true;
  uint8_t ways[MFA_MAX_ORDER] = {0};
  const size_t last_column =
      mfa_zero_basis(zero, 0, job->near.end[0] - 1)->first + (size_t)zero->field[0]->axis[0].degree;
  for (size_t i = job->near.first[0], known = 0; ok && i < job->near.end[0]; i++) {
    if (is_sloped(zero, i, j, last_column, ways, &known))
      continue;
    mfa_span_load(zero, i, j, 0, &span);
    if (mfa_zero_cover(zero, span.index, &MFA_WHOLE_SPAN).cover == MFA_COVER_NONE)
      continue;
    mfa_span_differentiate(zero, &span);
    if (!mfa_may_have_criticals(zero, &span, 0))
      continue;
    mfa_span_prepare(zero, &span);
    found.points.count = 0;
    ok = mfa_find_criticals(zero, &span, 0, &found) &&
         keep(zero, &span, &found, &job->rows[row].cells) &&
         keep_level(zero, &span, &found, &job->rows[row].level);
    job->rows[row].searched += found.searched && mfa_zero_owns_span(zero, i, j);
  }
  mfa_criticals_free(&found);
  return ok ? MFA_OK : MFA_OUT_OF_MEMORY;
}

static mfa_critical_point describe(const finding *job, const mfa_unresolved_cell *unresolved) {
  const mfa_field *field = job->zero->field[0];
  mfa_critical_point point = {.type = unresolved->type};
  double *uv = point.parameters, jet[MFA_JET_SIZE];
  for (int a = 0; a < 2; a++)
    uv[a] = mfa_spans_parameter(mfa_zero_axis(job->zero, a), unresolved->centre[a]);
  mfa_field_position(field, uv[0], uv[1], point.position);
  mfa_field_evaluate(field, uv[0], uv[1], jet);
  point.value = jet[MFA_F];
  const mfa_surface_jet surface = mfa_surface_at(&field->geometry, job->metric, uv[0], uv[1]);
  mfa_surface_eigenvalues(&surface, jet, point.eigenvalues);
  return point;
}

/* Moves the centre of an unresolved cell to where the gradient vanishes. False if no such place is
 * found in it, as in the box around a ring of minima. */
static bool find_vanishing(const mfa_zero *zero, mfa_unresolved_cell *unresolved) {
  double *at = unresolved->centre;
  mfa_span span;
  span.index[0] = span.index[1] = SIZE_MAX;
  for (int step = 0; step < MFA_DESCENT_STEPS && mfa_box_near(&unresolved->box, at, 0); step++) {
    const mfa_probe here = mfa_zero_probe(zero, 0, at, &span);
    const double *g = here.gradient, *roundoff = span.field[0].roundoff;
    if (fabs(g[0]) <= VANISHES_WITHIN * roundoff[MFA_FU] &&
        fabs(g[1]) <= VANISHES_WITHIN * roundoff[MFA_FV])
      return true;
    double within[2], j[MFA_FUUU], move[2];
    mfa_span_within(zero, &span, at, within);
    zero->algebra->jet(span.evaluator.power[0], within[0], within[1], j);
    (void)mfa_newton_step(j, move);
    at[0] += move[0], at[1] += move[1];
  }
  return false;
}

/* Whether an unresolved cluster is drawn as one point. Critical points that are too close for the
 * search to part are one; nothing proves that there is only one in any other. */
static bool is_one_point(const mfa_zero *zero, mfa_unresolved_cell *unresolved) {
  const double size = mfa_box_size(&unresolved->box);
  const mfa_unresolved_cell middle = *unresolved;
  if (size > MFA_POINT_SIZE)
    return false;
  if (find_vanishing(zero, unresolved))
    return true;
  *unresolved = middle;
  return size <= MFA_INSEPARABLE;
}

/* The middle of a ring is critical too, but was found by itself. Unresolved cells come in the order
 * of their rows, and those of a cluster that is a point are in two at most. */
static bool is_regular(const mfa_unresolved_cells *cells, const mfa_unresolved_cell *unresolved) {
  const mfa_unresolved_cell *other = unresolved;
  while (other > cells->at && other[-1].span[1] == unresolved->span[1] &&
         other[-1].span[0] + 1 >= unresolved->span[0])
    other--;
  for (; other < cells->at + cells->count && other->span[1] <= unresolved->span[1] + 1; other++)
    if (other->level == REGULAR && mfa_box_near(&other->box, unresolved->centre, MFA_SAME_POINT))
      return true;
  return false;
}

static bool add_poles(const mfa_zero *zero, mfa_critical_set *set) {
  for (int k = 0; k < 4; k++) {
    const mfa_cap cap = {k / 2, k % 2};
    mfa_critical_point point;
    if (!mfa_cap_is_closed(zero, cap))
      continue;
    const bool known = mfa_cap_critical(zero, cap, 0, &point);
    set->summary.undecided_cells += !known || point.type == MFA_NODE_DEGENERATE;
    if (point.type != MFA_NODE_REGULAR && !MFA_PUSH(set->points, point))
      return false;
  }
  return true;
}

static bool collect(const finding *job, mfa_critical_set *set) {
  mfa_unresolved_cells cells = {0};
  bool ok = true;
  for (size_t j = 0; j < job->near.end[1] - job->near.first[1]; j++) {
    set->summary.searched_spans += job->rows[j].searched;
    for (size_t k = 0; ok && k < job->rows[j].cells.count; k++)
      ok = MFA_PUSH(cells, job->rows[j].cells.at[k]);
    for (size_t k = 0; ok && k < job->rows[j].level.count; k++)
      ok = MFA_PUSH(set->level, job->rows[j].level.at[k]);
  }
  uint32_t *cluster =
      ok ? mfa_unresolved_cluster(cells.at, cells.count, job->zero->spans[0]) : NULL;
  ok = cluster != NULL;
  for (size_t k = 0; ok && k < cells.count; k++) {
    if (cluster[k] != k)
      continue;
    mfa_unresolved_cell *unresolved = &cells.at[k];
    for (int a = 0; a < 2; a++)
      unresolved->centre[a] = (unresolved->box.low[a] + unresolved->box.high[a]) / 2;
    set->summary.undecided_cells += unresolved->cells;
    if (unresolved->level == UNRESOLVED && !is_one_point(job->zero, unresolved))
      continue;
    mfa_unresolved_cell settled = *unresolved;
    mfa_unresolved_settle(&settled, job->zero->spans[0]);
    const mfa_critical_point point = describe(job, &settled);
    if (mfa_zero_owns(job->zero, settled.centre) && mfa_zero_holds(job->zero, point.parameters) &&
        (unresolved->level == REGULAR || !is_regular(&cells, unresolved)))
      ok = MFA_PUSH(set->points, point);
  }
  free(cluster);
  free(cells.at);
  set->inner_count = set->points.count;
  return ok && add_poles(job->zero, set);
}

mfa_status mfa_critical_find(const mfa_zero *zero, const mfa_extract_options *options, double done,
                             mfa_critical_set **set, mfa_error *error) {
  finding job = {.zero = zero, .metric = options->metric, .near = mfa_zero_near(zero, 0)};
  const size_t rows = job.near.end[1] - job.near.first[1];
  mfa_status status = MFA_NEW_ZEROED(*set, 1) && MFA_NEW_ZEROED(job.rows, rows)
                          ? mfa_run(&options->runtime, rows, search_row, &job, 0, done, error)
                          : MFA_NO_MEMORY(error);
  if (status == MFA_OK && !collect(&job, *set))
    status = MFA_NO_MEMORY(error);
  for (size_t j = 0; job.rows && j < rows; j++) {
    free(job.rows[j].cells.at);
    free(job.rows[j].level.at);
  }
  free(job.rows);
  if (status != MFA_OK) {
    mfa_critical_free(*set);
    *set = NULL;
  }
  return status;
}

mfa_status mfa_critical_check(const mfa_field *field, mfa_error *error) {
  for (int a = 0; field && a < field->dimension; a++)
    if (field->axis[a].degree < 2)
      return MFA_FAIL(error, MFA_UNSUPPORTED,
                      "critical points need degree 2 or more; the field has degree 1. Fit it with "
                      "a higher degree");
  return MFA_OK;
}

unsigned mfa_surface_creases(const mfa_zero *zero) {
  unsigned axes = 0;
  for (int a = 0; a < 2; a++)
    for (size_t k = !mfa_zero_axis(zero, a)->periodic; k < mfa_zero_axis(zero, a)->count; k++)
      axes |= (unsigned)(zero->continuity[a][k] != MFA_SMOOTH) << a;
  return axes;
}

unsigned mfa_volume_creases(const mfa_field *volume) {
  unsigned axes = 0;
  for (int a = 0; a < 3; a++)
    for (size_t k = 0; k < volume->bricks[a].count; k++)
      axes |= (unsigned)mfa_brick_has_crease(volume, a, k) << a;
  return axes;
}

static mfa_status search_surface(const mfa_field *field, const mfa_extract_options *options,
                                 unsigned *creases, mfa_critical_set **set, mfa_error *error) {
  mfa_zero zero;
  mfa_status status = mfa_zero_create(mfa_field_itself(), field, NULL, NULL, options, &zero, error);
  if (status == MFA_OK)
    status = mfa_surface_check(field, options->metric, error);
  if (status == MFA_OK)
    status = mfa_critical_find(&zero, options, 1, set, error);
  if (status == MFA_OK)
    *creases = mfa_surface_creases(&zero);
  mfa_zero_free(&zero);
  return status;
}

static mfa_status search_volume(const mfa_field *volume, const mfa_extract_options *options,
                                unsigned *creases, mfa_critical_set **set, mfa_error *error) {
  MFA_TRY(mfa_surface_check(volume, options->metric, error));
  *creases = mfa_volume_creases(volume);
  return MFA_NEW_ZEROED(*set, 1) ? mfa_critical_search_volume(volume, options, 1, *set, error)
                                 : MFA_NO_MEMORY(error);
}

mfa_status mfa_critical_search(const mfa_field *field, const mfa_extract_options *options,
                               mfa_halo *halo, mfa_critical_set **made, mfa_error *error) {
  unsigned creases = 0;
  MFA_TRY(mfa_critical_check(field, error));
  MFA_TRY((field && field->dimension == 3 ? search_volume : search_surface)(field, options,
                                                                            &creases, made, error));
  mfa_critical_set *set = *made;
  mfa_critical_summary *summary = &set->summary;
  if (!mfa_halo_add(halo, (size_t *[]){&summary->searched_spans, &summary->undecided_cells, NULL}))
    return MFA_NO_MEMORY(error);
  summary->count = set->points.count + set->in_volume.count;
  summary->warning = set->warning.text;
  if (summary->undecided_cells > 0)
    mfa_warn(&set->warning, MFA_CODE_DEGENERATE_CELLS, (double)summary->undecided_cells, 0,
             "The field is degenerate in %zu cells, which are left undecided: it is constant "
             "there, or its critical points form a curve, or are degenerate. Where they may be one "
             "point, that is output with NodeType 4.",
             summary->undecided_cells);
  for (int a = 0; a < 3; a++)
    if (creases >> a & 1)
      mfa_warn(&set->warning, MFA_CODE_CREASES, a, 0,
               "Repeated knots along %c give the field creases; extrema on them are not found.",
               "uvw"[a]);
  return MFA_OK;
}

const mfa_critical_summary *mfa_critical_summarise(const mfa_critical_set *set) {
  return &set->summary;
}

const mfa_critical_point *mfa_critical_at(const mfa_critical_set *set, size_t index) {
  return index < set->points.count ? &set->points.at[index] : NULL;
}

void mfa_critical_free(mfa_critical_set *set) {
  if (!set)
    return;
  free(set->in_volume.at);
  free(set->undecided);
  free(set->points.at);
  free(set->level.at);
  free(set);
}
