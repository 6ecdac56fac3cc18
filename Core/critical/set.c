/* The critical points of a whole field, after Ma et al., "Critical Point Extraction from
 * Multivariate Functional Approximation". */
#include "base/numeric.h"
#include "base/options.h"
#include "base/run.h"
#include "critical/search.h"
#include "features/features.h"

struct mfa_critical_set {
  mfa_critical_summary summary;
  mfa_warning warning;
  MFA_ARRAY(mfa_critical_point) points;
};

/* Each point is kept as a site, so that those which two spans both find are merged. */
typedef struct row_result {
  mfa_sites sites;
  size_t searched;
} row_result;

typedef struct finding {
  mfa_zero zero;
  row_result *rows;
} finding;

static bool keep(const mfa_span *span, const mfa_criticals *found, mfa_sites *sites) {
  for (size_t k = 0; k < found->points.count + found->unresolved.count; k++) {
    mfa_site site = {.type = MFA_NODE_DEGENERATE};
    if (k < found->points.count) {
      const mfa_critical *c = &found->points.at[k];
      if (c->type == MFA_NODE_DEGENERATE)
        continue; /* it is among the unresolved too, with its box */
      /* The radius must survive the addition of the span's index. */
      const double r = c->radius + DBL_EPSILON * (double)(span->index[0] + span->index[1]);
      site = (mfa_site){.box = {{c->at[0] - r, c->at[1] - r}, {c->at[0] + r, c->at[1] + r}},
                        .type = c->type};
    } else {
      site.box = found->unresolved.at[k - found->points.count].box;
      site.cells = found->unresolved.at[k - found->points.count].cells;
    }
    mfa_site_place(&site, span->index, 0);
    if (!MFA_PUSH(*sites, site))
      return false;
  }
  return true;
}

static mfa_status search_row(void *data, size_t j) {
  const finding *job = data;
  const mfa_zero *zero = &job->zero;
  mfa_criticals found = {0};
  mfa_span span;
  bool ok = true;
  for (size_t i = 0; ok && i < mfa_zero_axis(zero, 0)->count; i++) {
    mfa_span_load(zero, i, j, 0, &span);
    if (mfa_zero_cover(zero, span.index, &MFA_WHOLE_SPAN).cover == MFA_COVER_NONE)
      continue;
    mfa_span_differentiate(zero, &span);
    mfa_span_prepare(zero, &span);
    found.points.count = 0;
    ok = mfa_find_criticals(zero, &span, 0, &found) && keep(&span, &found, &job->rows[j].sites);
    job->rows[j].searched += found.searched;
  }
  mfa_criticals_free(&found);
  return ok ? MFA_OK : MFA_OUT_OF_MEMORY;
}

static mfa_critical_point describe(const mfa_field *field, const mfa_site *site) {
  mfa_critical_point point = {.type = site->type};
  double *uv = point.parameters, jet[MFA_JET_SIZE];
  for (size_t a = 0; a < 2; a++)
    uv[a] = mfa_spans_parameter(&field->spans[a], (site->box.low[a] + site->box.high[a]) / 2);
  mfa_field_position(field, uv[0], uv[1], point.position);
  mfa_field_evaluate(field, uv[0], uv[1], jet);
  point.value = jet[MFA_F];

  /* The Hessian along u and at right angles to it. */
  const double *unit = field->geometry.unit, c = field->geometry.cosine, s = sqrt(1 - c * c);
  const double uu = jet[MFA_FUU] / unit[0] / unit[0], mixed = jet[MFA_FUV] / unit[0] / unit[1];
  const double xy = (mixed - c * uu) / s;
  const double yy = (jet[MFA_FVV] / unit[1] / unit[1] - 2 * c * mixed + c * c * uu) / (s * s);
  const double gap = hypot((uu - yy) / 2, xy);
  point.eigenvalues[0] = (uu + yy) / 2 - gap;
  point.eigenvalues[1] = (uu + yy) / 2 + gap;
  return point;
}

static bool collect(const finding *job, mfa_critical_set *set) {
  mfa_sites sites = {0};
  bool ok = true;
  for (size_t j = 0; j < mfa_zero_axis(&job->zero, 1)->count; j++) {
    set->summary.searched_spans += job->rows[j].searched;
    for (size_t k = 0; ok && k < job->rows[j].sites.count; k++)
      ok = MFA_PUSH(sites, job->rows[j].sites.at[k]);
  }
  uint32_t *cluster = ok ? mfa_sites_cluster(sites.at, sites.count) : NULL;
  ok = cluster != NULL;
  for (size_t k = 0; ok && k < sites.count; k++) {
    if (cluster[k] != k)
      continue;
    const mfa_critical_point point = describe(job->zero.field[0], &sites.at[k]);
    if (mfa_box_size(&sites.at[k].box) > MFA_POINT_SIZE)
      set->summary.undecided_cells += sites.at[k].cells;
    else if (mfa_zero_holds(&job->zero, point.parameters))
      ok = MFA_PUSH(set->points, point);
  }
  free(cluster);
  free(sites.at);
  set->summary.count = set->points.count;
  set->summary.warning = set->warning.text;
  if (set->summary.undecided_cells > 0)
    mfa_warn(&set->warning,
             "The field is degenerate in %zu cells, which are left undecided: it is constant "
             "there, or its critical points form a curve.",
             set->summary.undecided_cells);
  return ok;
}

static mfa_status find_all(finding *job, const mfa_runtime *runtime, mfa_critical_set *set,
                           mfa_error *error) {
  const size_t rows = mfa_zero_axis(&job->zero, 1)->count;
  if (!MFA_NEW_ZEROED(job->rows, rows))
    return MFA_NO_MEMORY(error);
  mfa_status status = mfa_run(runtime, rows, search_row, job, 0, 1, error);
  if (status == MFA_OK && !collect(job, set))
    status = MFA_NO_MEMORY(error);
  for (size_t j = 0; j < rows; j++)
    free(job->rows[j].sites.at);
  free(job->rows);
  return status;
}

mfa_status mfa_critical_points(const mfa_field *field, const mfa_extract_options *given,
                               mfa_critical_set **set, mfa_error *error) {
  *set = NULL;
  mfa_extract_options options;
  MFA_TRY(mfa_options_adopt(given, &options, error));
  if (field && (field->axis[0].degree < 2 || field->axis[1].degree < 2))
    return MFA_FAIL(error, MFA_UNSUPPORTED,
                    "critical points need degree 2 or more; the field has degree 1. Fit it with a "
                    "higher degree");
  mfa_critical_set *made = mfa_allocate_zeroed(1, sizeof *made);
  if (!made)
    return MFA_NO_MEMORY(error);
  finding job;
  mfa_status status =
      mfa_zero_create(mfa_field_itself(), field, NULL, NULL, options.isa, &job.zero, error);
  if (status == MFA_OK)
    status = find_all(&job, &options.runtime, made, error);
  for (int a = 0; status == MFA_OK && a < 2; a++)
    for (size_t k = 1; k < mfa_zero_axis(&job.zero, a)->count; k++)
      if (job.zero.continuity[a][k] != MFA_SMOOTH) {
        mfa_warn(&made->warning,
                 "Repeated knots along %c give the field creases; extrema on them are not found.",
                 "uv"[a]);
        break;
      }
  mfa_zero_free(&job.zero);
  if (status == MFA_OK)
    *set = made;
  else
    mfa_critical_free(made);
  return status;
}

const mfa_critical_summary *mfa_critical_summarise(const mfa_critical_set *set) {
  return &set->summary;
}

const mfa_critical_point *mfa_critical_at(const mfa_critical_set *set, size_t index) {
  return index < set->points.count ? &set->points.at[index] : NULL;
}

void mfa_critical_free(mfa_critical_set *set) {
  if (set)
    free(set->points.at);
  free(set);
}
