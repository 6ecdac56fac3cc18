/* Makes contours, isosurfaces, Jacobi sets and ridge-valley graphs. */
#include "api/product.h"
#include "base/options.h"
#include "contour/set.h"
#include "distribute/distribute.h"
#include "isosurface/surface.h"

/* A graph with more points than this is not kept, since it would then take as much memory again as
 * its output. A contour is never kept: it has no classes, and is found as fast as it is written. */
enum { MOST_KEPT_POINTS = 1 << 24 };
/* Of the range: how exactly a spline's is known. */
#define RANGE_ACCURACY 1e-7

static mfa_status prepare_curves(mfa_making *m) {
  const bool certified = m->request.method != MFA_TRACING;
  const bool of_two = m->request.product == MFA_MAKE_JACOBI_SET,
             apart = of_two && m->inputs[1].kind != MFA_INPUT_NONE;
  m->intake.choice_count = of_two && !apart ? 2 : 1;
  m->intake.draws_curves = true;
  m->intake.spreads[0] = m->intake.spreads[1] = certified && !apart;
  return mfa_settle_fit(m, m->request.product == MFA_MAKE_CONTOUR && certified);
}

static mfa_status make_graph(mfa_making *m, const mfa_writing *w,
                             const mfa_extract_options *options) {
  const mfa_request *r = &m->request;
  const mfa_feature feature = (mfa_feature)r->product;
  mfa_derived *derived = &m->kept->derived;
  const double key[] = {r->method, r->steps_per_span, r->classification, r->accuracy,
                        r->connection_factor};
  MFA_TRY(mfa_check_derived(m, derived->graph, key, sizeof key / sizeof *key));
  const bool is_repeated = derived->graph;
  const mfa_graph_request request = {.f = w->fields[0]->spline,
                                     .g = w->fields[1] ? w->fields[1]->spline : NULL,
                                     .levels = r->isovalues,
                                     .level_count = r->isovalue_count};
  if (!is_repeated)
    MFA_TRY(mfa_distribute_graph(m->comm, feature, request, *options, &derived->graph, m->error));
  mfa_graph *graph = derived->graph;
  mfa_messages_add_lines(&m->result->messages, &graph->warning, is_repeated);
  mfa_status status = mfa_distribute_selection(m->comm, graph, options, m->error);
  const bool drains =
      !m->keeps || feature == MFA_CONTOUR || graph->curves.summary.point_count > MOST_KEPT_POINTS;
  if (status == MFA_OK)
    status = mfa_write_curves(w, feature, graph, drains, NULL);
  if (drains || status != MFA_OK)
    mfa_derived_free(derived);
  return status;
}

/* The minimum length is a share of the diagonal, which is then measured on the sphere too. */
static mfa_status measure_in_degrees(mfa_making *m, mfa_writing *w, mfa_extract_options *options) {
  mfa_bounding_box box;
  MFA_TRY(mfa_source_check_degrees(w->source, &box, m->error));
  const double east = box.high[0] - box.low[0], north = box.high[1] - box.low[1];
  if (hypot(east, north) > 0)
    options->min_length *=
        hypot(east * cos((box.low[1] + north / 2) * MFA_DEGREE), north) / hypot(east, north);
  w->block->in_degrees = true;
  return MFA_OK;
}

static mfa_status make_curves(mfa_making *m, mfa_writing *w) {
  MFA_TRY(mfa_get_fields(m, w));
  mfa_extract_options options = mfa_options_of(m, w), checked;
  MFA_TRY(mfa_options_adopt(&options, &checked, m->error));
  if (w->source->dimension == 2 && checked.metric == MFA_METRIC_LONGITUDE_LATITUDE)
    MFA_TRY(measure_in_degrees(m, w, &checked));
  if (w->source->dimension == 2 && !w->source->in_place)
    return make_graph(m, w, &checked);
  const mfa_request *r = &m->request;
  mfa_messages *messages = &m->result->messages;
  mfa_level_set *set = NULL;
  mfa_isosurface *surface = NULL;
  /* Closing a surface and dropping its small parts need all of it on each rank. */
  const bool is_whole =
      w->source->dimension == 3 && (w->source->is_periodic || r->minimum_area > 0);
  mfa_comm alone, *comm = is_whole ? &alone : m->comm;
  (void)mfa_comm_open(NULL, &alone, NULL);
  MFA_TRY(w->source->in_place
              ? mfa_distribute_level_set(comm, w->source->in_place, 0, r->isovalues,
                                         r->isovalue_count, &checked, &set, m->error)
              : mfa_distribute_isosurface(comm, w->fields[0]->spline, r->isovalues,
                                          r->isovalue_count, &checked, &surface, m->error));
  mfa_messages_add_lines(messages, set ? &set->warning : &surface->warning, false);
  const mfa_status status = w->source->dimension == 3
                                ? mfa_write_surface(w, surface, set, is_whole, r)
                                : mfa_write_curves(w, MFA_CONTOUR, NULL, false, set);
  mfa_level_set_free(set);
  mfa_isosurface_free(surface);
  return status;
}

static mfa_status finish_curves(mfa_making *m) {
  mfa_block *totals = m->result->totals[0];
  const mfa_parts *parts = &m->result->parts[0];
  return !totals || (mfa_sum_parts(m->halo, parts, totals) &&
                     mfa_join_at_seams(m->halo, parts, totals))
             ? MFA_OK
             : MFA_NO_MEMORY(m->error);
}

const mfa_product_rules mfa_curves_product = {1,           true,         true, prepare_curves,
                                              make_curves, finish_curves};

static mfa_status prepare_contour(mfa_making *m) {
  MFA_TRY(prepare_curves(m));
  if (!(m->request.minimum_area >= 0 && isfinite(m->request.minimum_area)))
    return MFA_FAIL(m->error, MFA_INVALID, "the minimum area must be a number from 0 on");
  m->intake.spreads[1] &= m->request.minimum_area == 0;
  m->intake.takes_volumes = true;
  m->intake.keeps_layers = m->request.method != MFA_TRACING;
  m->intake.in_place = m->intake.keeps_layers && m->intake.options.method == MFA_FIT_INTERPOLATING;
  return MFA_OK;
}

static void widen(double range[2], double low, double high) {
  range[0] = mfa_min(low, range[0]), range[1] = mfa_max(high, range[1]);
}

/* A spline's range takes a search, which is needless if the outermost levels both have contours. A
 * smooth peak may rise past the samples' range, so the levels that are drawn count too. */
static mfa_status make_contour(mfa_making *m, mfa_writing *w) {
  MFA_TRY(make_curves(m, w));
  double wanted[2] = {INFINITY, -INFINITY}, drawn[2] = {INFINITY, -INFINITY};
  for (size_t k = 0; k < m->request.isovalue_count; k++)
    widen(wanted, m->request.isovalues[k], m->request.isovalues[k]);
  const double *levels = mfa_array_data(w->block, MFA_ON_CELLS, "Isovalue");
  for (size_t k = 0, cells = mfa_count_of(w->block, MFA_ON_CELLS);
       k < cells && (drawn[0] > wanted[0] || drawn[1] < wanted[1]); k++)
    widen(drawn, levels[k], levels[k]);
  widen(m->reach, drawn[0], drawn[1]);
  if (drawn[0] > wanted[0] || drawn[1] < wanted[1])
    widen(m->reach, mfa_source_range(w->source)[0], mfa_source_range(w->source)[1]);
  return MFA_OK;
}

/* A level that one block lacks may be in another, so this waits for them all. */
static mfa_status finish_contour(mfa_making *m) {
  MFA_TRY(finish_curves(m));
  double ends[2] = {-m->reach[0], m->reach[1]}, first = 0;
  if (!mfa_halo_reduce(m->halo, MFA_MOST, ends, 2))
    return MFA_NO_MEMORY(m->error);
  const double low = -ends[0], high = ends[1], slack = RANGE_ACCURACY * (high - low);
  size_t outside = 0;
  for (size_t k = 0; low <= high && k < m->request.isovalue_count; k++) {
    const double level = m->request.isovalues[k];
    if ((level < low - slack || level > high + slack) && outside++ == 0)
      first = level;
  }
  if (outside == 0)
    return MFA_OK;
  /* Enough digits to tell the level from the nearer end. */
  const double gap = mfa_min(fabs(first - low), fabs(first - high));
  const int digits = (int)mfa_clamp(2 + log10(fabs(first) / gap), FLT_DIG, DBL_DECIMAL_DIG);
  mfa_messages *messages = &m->result->messages;
  mfa_say(messages, MFA_CODE_LEVEL_OUT_OF_RANGE, NULL, first, (double)outside,
          "There is no contour at %.*g%s: the field ranges from %.*g to %.*g.", digits, first,
          outside > 1 ? mfa_pool_text(&messages->pool, " or at %zu more levels", outside - 1) : "",
          digits, low, digits, high);
  return MFA_OK;
}

const mfa_product_rules mfa_contour_product = {
    1, true, true, prepare_contour, make_contour, finish_contour};
