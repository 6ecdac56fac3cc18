/* The paper's metrics for lines from any program. */
#include "base/numeric.h"
#include "base/pool.h"
#include "base/sets.h"
#include "features/features.h"
#include "features/zero/span.h"

/* Other programs write points in single precision. Relative to the largest coordinate. */
#define POSITION_ROUNDING (4 * FLT_EPSILON)
/* Lines that are further than this from the model, relative to its diagonal, are not its lines.
 * Chords of a curved surface lie a little under it. */
#define OFF_DOMAIN 1e-2

typedef struct place {
  double xyz[3];
  size_t index;
} place;

typedef struct measuring {
  mfa_zero zero;
  mfa_lines lines;
  place *places;
  uint32_t *same; /* the first point that coincides with each */
  uint32_t *parent;
  double (*at)[2]; /* span coordinates */
  uint8_t *sides;  /* bit 2 axis + end: on that side of the domain */
  uint64_t *edges;
  bool *counted;
  mfa_pool pool;
} measuring;

static int compare_places(const void *a, const void *b) { return mfa_compare_runs(a, b, 3); }

static int compare_edges(const void *a, const void *b) {
  return MFA_ORDER(*(const uint64_t *)a, *(const uint64_t *)b);
}

static void merge_points(measuring *m) {
  const size_t count = m->lines.point_count;
  for (size_t k = 0; k < count; k++) {
    const double *p = m->lines.points + 3 * k;
    m->places[k] = (place){{p[0], p[1], p[2]}, k};
  }
  qsort(m->places, count, sizeof *m->places, compare_places);
  for (size_t k = 1; k < count; k++)
    if (compare_places(&m->places[k - 1], &m->places[k]) == 0)
      mfa_sets_join(m->same, (uint32_t)m->places[k - 1].index, (uint32_t)m->places[k].index);
}

static mfa_status locate_points(measuring *m, mfa_error *error) {
  const mfa_field *f = m->zero.field[0];
  double uv[2];
  for (size_t k = 0; k < m->lines.point_count; k++) {
    const double *p = m->lines.points + 3 * k;
    if (!(mfa_field_locate(f, p, k > 0, uv) <= OFF_DOMAIN * f->geometry.diagonal))
      return MFA_FAIL(error, MFA_INVALID,
                      "the point (%g, %g, %g) of the lines is not on the model's domain", p[0],
                      p[1], p[2]);
    m->sides[k] = 0;
    for (size_t a = 0; a < 2; a++) {
      const mfa_spans *spans = mfa_zero_axis(&m->zero, (int)a);
      const double width = (f->domain[2 * a + 1] - f->domain[2 * a]) / (double)spans->count;
      const double near =
          mfa_min(m->zero.resolution[a] * (POSITION_ROUNDING / (4 * DBL_EPSILON)), 1e-3 * width);
      m->at[k][a] = mfa_spans_confine(spans, mfa_spans_coordinate(spans, uv[a]));
      for (size_t end = 0; end < 2; end++)
        m->sides[k] |= (uint8_t)((fabs(uv[a] - f->domain[2 * a + end]) <= near) << (2 * a + end));
    }
  }
  return MFA_OK;
}

static mfa_status count(measuring *m, mfa_metrics *metrics, mfa_error *error) {
  const mfa_lines *lines = &m->lines;
  mfa_span span;
  span.index[0] = span.index[1] = SIZE_MAX;
  size_t points = 0, edge_count = 0;
  for (size_t k = 0; k < lines->segment_count; k++) {
    uint32_t end[2];
    for (size_t side = 0; side < 2; side++) {
      const int64_t id = lines->segments[2 * k + side];
      if (id < 0 || (size_t)id >= lines->point_count)
        return MFA_FAIL(error, MFA_INVALID, "segment %zu has a point id out of range", k);
      end[side] = mfa_sets_find(m->same, (uint32_t)id);
    }
    if (lines->exclude_boundary && m->sides[end[0]] & m->sides[end[1]])
      continue;
    for (int side = 0; side < 2; side++)
      if (!m->counted[end[side]]) {
        const double e = fabs(mfa_zero_probe(&m->zero, lines->level, m->at[end[side]], &span).h) *
                         m->zero.residual_unit;
        metrics->max_error = mfa_max(metrics->max_error, e);
        metrics->mean_error += e;
        m->counted[end[side]] = true;
        points++;
      }
    if (end[0] != end[1])
      m->edges[edge_count++] =
          end[0] < end[1] ? (uint64_t)end[0] << 32 | end[1] : (uint64_t)end[1] << 32 | end[0];
  }
  metrics->mean_error /= (double)mfa_max_size(points, 1);
  metrics->components = points;
  qsort(m->edges, edge_count, sizeof *m->edges, compare_edges);
  for (size_t k = 0; k < edge_count; k++) {
    if (k > 0 && m->edges[k] == m->edges[k - 1])
      continue;
    if (mfa_sets_join(m->parent, (uint32_t)(m->edges[k] >> 32), (uint32_t)m->edges[k]))
      metrics->components--;
    else
      metrics->loops++;
  }
  return MFA_OK;
}

static mfa_status measure(measuring *m, mfa_metrics *metrics, mfa_error *error) {
  const size_t n = m->lines.point_count;
  MFA_TRY(mfa_require_whole(&m->zero.field[0]->subdomain, "measuring", error));
  if (n > MFA_MAX_POINTS)
    return MFA_FAIL(error, MFA_TOO_LARGE, "the lines have more points than the limit of %d",
                    MFA_MAX_POINTS);
  if (!mfa_all_finite(m->lines.points, 3 * n) || !isfinite(m->lines.level))
    return MFA_FAIL(error, MFA_INVALID, "a point of the lines, or their level, is not finite");
  mfa_pool *pool = &m->pool;
  m->same = mfa_pool_keep(pool, mfa_sets_create(n));
  m->parent = mfa_pool_keep(pool, mfa_sets_create(n));
  if (!m->same || !m->parent || !MFA_TAKE(pool, m->places, n) || !MFA_TAKE(pool, m->at, n) ||
      !MFA_TAKE(pool, m->sides, n) || !MFA_TAKE(pool, m->edges, m->lines.segment_count) ||
      !MFA_TAKE_ZEROED(pool, m->counted, n))
    return MFA_NO_MEMORY(error);
  merge_points(m);
  MFA_TRY(locate_points(m, error));
  return count(m, metrics, error);
}

mfa_status mfa_measure(mfa_feature feature, const mfa_field *f, const mfa_field *g,
                       const mfa_lines *lines, mfa_metrics *metrics, mfa_error *error) {
  *metrics = (mfa_metrics){0};
  measuring m = {.lines = mfa_lines_defaults()};
  MFA_TRY(mfa_adopt(&m.lines, sizeof m.lines, lines, "set of lines", error));
  const mfa_feature_rules *rules;
  MFA_TRY(mfa_find_feature(feature, &rules, error));
  mfa_extract_options options = mfa_extract_defaults();
  options.metric = (mfa_metric_kind)m.lines.metric;
  mfa_status status = mfa_zero_create(rules, f, g, NULL, &options, &m.zero, error);
  if (status == MFA_OK)
    status = measure(&m, metrics, error);
  mfa_zero_free(&m.zero);
  mfa_pool_free(&m.pool);
  return status;
}
