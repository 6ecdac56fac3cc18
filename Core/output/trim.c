/* A fit covers a little more than its input: the mask of a mesh has steps, and a folded grid is
 * continued past its fold. This cuts the curves back to the input's own domain. */
#include "features/zero/span.h"
#include "output/output.h"
#include "output/redraw.h"
#include "output/totals.h"

/* Of a segment: an end that would be this near a point is that point. */
#define AT_POINT 1e-6
enum { HALVINGS = 40 };

typedef struct trimming {
  mfa_source *source;
  mfa_block *curves;
  const mfa_zero *zero; /* of the curves, unless they are those of an interpolant */
  double fold;          /* its parameter */
} trimming;

/* While curves are trimmed, their parameters are their last array. */
static double *parameters_of(const mfa_block *curves) {
  return (double *)curves->arrays.at[curves->arrays.count - 1].data;
}

/* Whether the domain holds the place that is so far along the way from one point to another. */
static bool holds(const trimming *t, int64_t from, int64_t to, double part, bool loosely) {
  const mfa_fold *fold = &t->source->fold;
  if (fold->is_found) {
    const double *across = parameters_of(t->curves) + 1 - fold->along;
    const double at = across[2 * from] + part * (across[2 * to] - across[2 * from]);
    return fold->at_end ? at <= t->fold : at >= t->fold;
  }
  const double *points = t->curves->data.points.data, *a = points + 3 * from, *b = points + 3 * to;
  double xyz[3];
  for (size_t c = 0; c < 3; c++)
    xyz[c] = a[c] + part * (b[c] - a[c]);
  return mfa_outline_holds(&t->source->outline, xyz, loosely);
}

static void add_end(const trimming *t, mfa_redrawing *r, int64_t inner, int64_t outer) {
  double low = 0, high = 1;
  for (int k = 0; k < HALVINGS; k++)
    *(holds(t, inner, outer, (low + high) / 2, false) ? &low : &high) = (low + high) / 2;
  uint8_t *types = mfa_array_data(t->curves, MFA_ON_POINTS, "NodeType");
  if (low > AT_POINT)
    mfa_redraw_between(r, inner, outer, low);
  else if (types[inner] == MFA_NODE_REGULAR)
    types[inner] = MFA_NODE_END;
}

/* A loop starts at a point outside, if it has one, so that it is not cut at its first point too. */
static void cut_line(const trimming *t, mfa_redrawing *r, size_t line) {
  const mfa_polylines *lines = &t->curves->data.lines;
  const int64_t *ids = lines->ids + lines->offsets[line];
  const size_t last = (size_t)(lines->offsets[line + 1] - lines->offsets[line]) - 1;
  const uint8_t *types = mfa_array_data(t->curves, MFA_ON_POINTS, "NodeType");
  size_t first_out = 0;
  while (first_out <= last && !r->is_gone[ids[first_out]])
    first_out++;
  const bool is_cut = first_out <= last;
  const size_t shift =
      is_cut && ids[0] == ids[last] && types[ids[0]] == MFA_NODE_REGULAR ? first_out : 0;
  for (size_t k = 0; k <= last; k++) {
    const int64_t id = ids[shift ? (k + shift) % last : k];
    const int64_t before = k == 0 ? id : ids[shift ? (k + shift - 1) % last : k - 1];
    if (r->is_gone[id] != r->is_gone[before])
      add_end(t, r, r->is_gone[id] ? before : id, r->is_gone[id] ? id : before);
    if (r->is_gone[id])
      mfa_redraw_line(r, line, true);
    else
      mfa_redraw_point(r, id);
  }
  mfa_redraw_line(r, line, is_cut);
}

/* A new end lies on a chord. This moves it along the outline onto the curve itself, by the secant
 * method, unless the two are nearly parallel there. */
static void refine_end(const trimming *t, size_t id, double level) {
  enum { STEPS = 8, FIRST_FIELD = 2 };
  const double first_step = 1e-4, furthest = 0.25; /* of the edge, and in spans */
  double *xyz = (double *)t->curves->data.points.data + 3 * id, ends[2][2], uv[2] = {0},
         at[2] = {0}, start[2] = {0};
  double part = mfa_outline_edge(&t->source->outline, xyz, ends), step = first_step, h = 0;
  mfa_span span;
  span.index[0] = span.index[1] = SIZE_MAX;
  for (int k = 0; k < STEPS && fabs(step) > DBL_EPSILON; k++, part += step) {
    for (int a = 0; a < 2; a++) {
      const mfa_spans *spans = mfa_zero_axis(t->zero, a);
      uv[a] = ends[0][a] + mfa_clamp(part, 0, 1) * (ends[1][a] - ends[0][a]);
      at[a] = mfa_spans_confine(spans, mfa_spans_coordinate(spans, uv[a]));
      start[a] = k == 0 ? at[a] : start[a];
    }
    const double before = h;
    h = mfa_zero_probe(t->zero, level, at, &span).h;
    step = k == 0 ? step : h == before ? 0 : step * h / (before - h);
  }
  const bool is_found = mfa_norm(at[0] - start[0], at[1] - start[1]) < furthest;
  for (int a = 0; !is_found && a < 2; a++)
    uv[a] = mfa_spans_parameter(mfa_zero_axis(t->zero, a), at[a] = start[a]);
  mfa_field_place(t->zero->field[0], uv, xyz);
  ((double *)mfa_array_data(t->curves, MFA_ON_POINTS, "Residual"))[id] =
      fabs(mfa_zero_probe(t->zero, level, at, &span).h) * t->zero->residual_unit;
  for (int k = 0; k < t->zero->field_count; k++)
    mfa_field_values(t->zero->field[k], uv, 1,
                     (double *)t->curves->arrays.at[FIRST_FIELD + k].data + id, 1);
}

/* The new points are the last ones. */
static void refine_ends(const trimming *t, size_t count) {
  const mfa_dataset *data = &t->curves->data;
  const double *levels = mfa_array_data(t->curves, MFA_ON_CELLS, "Isovalue");
  for (size_t k = 0; k < 2 * data->lines.count; k++) {
    const size_t id =
        (size_t)data->lines.ids[data->lines.offsets[k / 2 + k % 2] - (int64_t)(k % 2)];
    if (id + count >= data->points.count)
      refine_end(t, id, levels ? levels[data->vertex_count + k / 2] : 0);
  }
}

/* Sets `any` if some curve had to be cut. */
static bool cut(const trimming *t, bool *any) {
  const size_t count = t->curves->data.points.count;
  bool *is_gone = mfa_allocate(count, sizeof *is_gone);
  if (!is_gone)
    return false;
  for (size_t k = 0; k < count; k++)
    *any |= is_gone[k] = !holds(t, (int64_t)k, (int64_t)k, 0, true);
  mfa_redrawing r = {.curves = t->curves, .is_gone = is_gone};
  for (size_t line = 0; *any && line < t->curves->data.lines.count; line++)
    cut_line(t, &r, line);
  if (*any)
    mfa_redraw_finish(&r);
  if (t->zero && t->source->has_outline && !t->curves->pool.failed)
    refine_ends(t, r.points.count);
  free(is_gone);
  return !t->curves->pool.failed;
}

/* Of the step across it: an end that is this near a fold lies on it. */
#define ON_FOLD 1e-3

static bool join_across_fold(trimming *t, mfa_halo *halo) {
  const mfa_source *source = t->source;
  const mfa_fold *fold = &source->fold;
  const mfa_association on = source->chosen.list.at[0].array->on;
  const size_t a = fold->along, b = 1 - a;
  const double line = mfa_fold_line(source->block, fold, on), *at = source->lines[b];
  const size_t before = mfa_min_size((size_t)line, source->line_count[b] - 2);
  const double step = at[before + 1] - at[before];
  t->fold = at[before] + (line - (double)before) * step;
  double *reaches;
  if ((fold->is_whole && !cut(t, &(bool){false})) ||
      !MFA_NEW_ZEROED(reaches, t->curves->data.points.count))
    return false;
  const double *uv = parameters_of(t->curves);
  for (size_t k = 0; k < t->curves->data.points.count; k++, uv += 2)
    if (fabs(uv[b] - t->fold) <= ON_FOLD * step)
      reaches[k] = mfa_fold_reach(source->block, fold, on,
                                  mfa_search(source->lines[a], source->line_count[a], uv[a]));
  mfa_part part = {t->curves, true, .reaches = reaches};
  const bool ok = mfa_join_at_seams(halo, &(mfa_parts){&part, 1, 1}, t->curves);
  free(reaches);
  return ok;
}

mfa_status mfa_trim_curves(const mfa_writing *w, const mfa_zero *zero, double **parameters) {
  mfa_source *source = w->source;
  mfa_block *curves = w->block;
  if (!source->has_outline && !source->fold.is_found)
    return MFA_OK;
  const mfa_array own = {"Parameters", MFA_ON_POINTS, MFA_FLOAT64, *parameters, .components = 2};
  if (*parameters) {
    const mfa_array array = mfa_without_gaps(own, curves->data.points.count);
    mfa_add_borrowed(curves, &array);
  }
  MFA_TRY(mfa_pool_status(&curves->pool, w->error));
  if (source->has_outline && !source->outline.plan &&
      !mfa_outline_create(source->block, &source->outline)) {
    mfa_outline_free(&source->outline);
    return MFA_NO_MEMORY(w->error);
  }
  trimming t = {source, curves, zero, 0};
  bool changed = source->fold.is_found;
  if (!(source->has_outline ? cut(&t, &changed) : join_across_fold(&t, w->halo)) ||
      !mfa_halo_any(w->halo, &changed) || (changed && !mfa_count_again(w->halo, curves)))
    return MFA_NO_MEMORY(w->error);
  if (*parameters) {
    *parameters = parameters_of(curves);
    curves->data.array_count = --curves->arrays.count;
  }
  return MFA_OK;
}
