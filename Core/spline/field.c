#include "spline/field.h"

#include "base/array.h"
#include "base/numeric.h"
#include "spline/net.h"

#include <string.h>

/* Of the spans whose control values start from `first` to `last`. */
static mfa_interval hull_of(const mfa_field *field, const size_t first[2], const size_t last[2]) {
  const size_t end[2] = {last[0] + (size_t)field->axis[0].degree + 1,
                         last[1] + (size_t)field->axis[1].degree + 1};
  mfa_interval hull = {INFINITY, -INFINITY};
  for (size_t j = first[1]; j < end[1]; j++) {
    const double *row = field->values + j * field->axis[0].count;
    mfa_interval own = {row[first[0]], row[first[0]]};
    for (size_t i = first[0] + 1; i < end[0]; i++)
      own = (mfa_interval){mfa_min(own.low, row[i]), mfa_max(own.high, row[i])};
    hull = (mfa_interval){mfa_min(hull.low, own.low), mfa_max(hull.high, own.high)};
  }
  return hull;
}

mfa_interval mfa_window_hull(const mfa_field *field, size_t u, size_t v) {
  return hull_of(field, (size_t[]){u, v}, (size_t[]){u, v});
}

mfa_extent mfa_field_controls(const mfa_field *field, mfa_extent spans) {
  for (int a = 0; a < 2; a++) {
    const mfa_spans *all = &field->spans[a];
    spans.first[a] = all->basis[spans.first[a]].first;
    spans.end[a] = all->basis[mfa_min_size(spans.end[a], all->count) - 1].first +
                   (size_t)field->axis[a].degree + 1;
  }
  return spans;
}

static bool find_hulls(mfa_field *field, double largest) {
  const size_t columns = mfa_field_blocks(field, 0), count = columns * mfa_field_blocks(field, 1);
  if (!MFA_NEW(field->blocks, count))
    return false;
  field->hull = (mfa_interval){INFINITY, -INFINITY};
  for (size_t k = 0; k < count; k++) {
    const size_t from[2] = {k % columns * MFA_TILE_SPANS, k / columns * MFA_TILE_SPANS};
    field->blocks[k] = (mfa_interval){INFINITY, -INFINITY};
    if (!mfa_extent_has(&field->subdomain.near, from[0], from[1], 0))
      continue;
    size_t first[2], last[2];
    for (int a = 0; a < 2; a++) {
      const mfa_spans *spans = &field->spans[a];
      first[a] = spans->basis[from[a]].first;
      last[a] = spans->basis[mfa_min_size(from[a] + MFA_TILE_SPANS, spans->count) - 1].first;
    }
    field->blocks[k] = hull_of(field, first, last);
    field->hull.low = mfa_min(field->hull.low, field->blocks[k].low);
    field->hull.high = mfa_max(field->hull.high, field->blocks[k].high);
  }
  field->largest = mfa_max(largest, mfa_max(field->hull.high, -field->hull.low));
  field->unit = mfa_unit_near(field->largest);
  return true;
}

static mfa_status copy_geometry(const mfa_field *sibling, mfa_field *field, mfa_error *error) {
  for (int a = 0; a < 2; a++)
    if (!mfa_axis_equal(&sibling->axis[a], &field->axis[a]))
      return MFA_FAIL(error, MFA_INVALID, "the net's knots are not those of its sibling");
  mfa_geometry *geometry = &field->geometry;
  *geometry = sibling->geometry;
  memcpy(geometry->axis, field->axis, sizeof geometry->axis);
  const size_t size = field->axis[0].count * field->axis[1].count;
  return !geometry->points ||
                 (geometry->points = mfa_duplicate(geometry->points, size, 3 * sizeof(double)))
             ? MFA_OK
             : MFA_NO_MEMORY(error);
}

static mfa_status fill_field(const mfa_field *sibling, const mfa_net *net, mfa_field *field,
                             mfa_error *error) {
  field->degree = net->degree[0] > net->degree[1] ? net->degree[0] : net->degree[1];
  field->sample_rounding = net->sample_rounding;
  field->fit_error = net->fit_error;
  field->local_rounding = net->local_rounding;
  const mfa_portion *portion = net->portion;
  field->subdomain = portion ? portion->subdomain : MFA_WHOLE_DOMAIN;
  double ends[4];
  for (size_t a = 0; a < 2; a++) {
    if (!(field->knots[a] = mfa_duplicate(net->knots[a], net->knot_count[a], sizeof(double))))
      return MFA_NO_MEMORY(error);
    field->axis[a] = (mfa_axis){net->degree[a], net->count[a], field->knots[a]};
    double *part = field->domain + 2 * a;
    part[0] = net->domain ? net->domain[2 * a] : net->knots[a][0];
    part[1] = net->domain ? net->domain[2 * a + 1] : net->knots[a][net->count[a]];
    if (!mfa_spans_create(&field->axis[a], NULL, part[0], part[1], field->degree, &field->spans[a]))
      return MFA_NO_MEMORY(error);
    const bool whole[2] = {part[0] == net->knots[a][0], part[1] == net->knots[a][net->count[a]]};
    field->spans[a].periodic = net->periodic[a] && whole[0] && whole[1];
    for (size_t end = 0; end < 2; end++)
      field->pole[a][end] = net->pole[a][end] && whole[end] && !net->periodic[a];
    ends[2 * a] = net->knots[a][0], ends[2 * a + 1] = net->knots[a][net->count[a]];
    if (portion && !mfa_spans_embed(portion, (int)a, &field->spans[a]))
      return MFA_NO_MEMORY(error);
    for (size_t end = 0; portion && end < 2; end++)
      ends[2 * a + end] = part[end] = portion->breaks[a][end * portion->spans[a]];
  }
  field->values = mfa_duplicate(net->values, net->count[0] * net->count[1], sizeof(double));
  if (!field->values || !find_hulls(field, portion ? portion->largest : 0))
    return MFA_NO_MEMORY(error);
  MFA_TRY(mfa_mask_create(net, &field->mask, error));
  if (!sibling && !net->points && net->frame)
    return mfa_geometry_on_frame(field->axis, ends, net->frame, &field->geometry, error);
  return sibling ? copy_geometry(sibling, field, error)
                 : mfa_geometry_create(field->axis, net->points, &field->geometry, error);
}

mfa_status mfa_field_create(const mfa_net *net, mfa_field **field, mfa_error *error) {
  return mfa_field_create_sibling(NULL, net, field, error);
}

mfa_status mfa_field_create_sibling(const mfa_field *sibling, const mfa_net *net, mfa_field **field,
                                    mfa_error *error) {
  *field = NULL;
  mfa_net ours;
  MFA_TRY(mfa_net_adopt(net, &ours, error));
  if (mfa_net_dimension(&ours) == 3)
    return MFA_FAIL(error, MFA_UNSUPPORTED,
                    "the net is a volume; take a slice of it, or use mfa_volume_create");
  mfa_field *made = mfa_allocate_zeroed(1, sizeof *made);
  if (!made)
    return MFA_NO_MEMORY(error);
  const mfa_status status = fill_field(sibling, &ours, made, error);
  if (status == MFA_OK)
    *field = made;
  else
    mfa_field_free(made);
  return status;
}

void mfa_field_free(mfa_field *field) {
  if (!field)
    return;
  for (int a = 0; a < 2; a++) {
    free(field->knots[a]);
    mfa_spans_free(&field->spans[a]);
  }
  free(field->values);
  free(field->blocks);
  free(field->geometry.points);
  mfa_mask_free(&field->mask);
  free(field);
}

static double confined(const mfa_field *field, int axis, double t) {
  return mfa_axis_confine(&field->axis[axis], field->spans[axis].periodic, t);
}

void mfa_field_evaluate(const mfa_field *field, double u, double v, double jet[MFA_JET_SIZE]) {
  const double uv[2] = {confined(field, 0, u), confined(field, 1, v)};
  size_t first[2];
  double basis[2][4][MFA_MAX_ORDER];
  for (int a = 0; a < 2; a++) {
    first[a] = mfa_axis_first(&field->axis[a], uv[a]);
    mfa_axis_basis(&field->axis[a], first[a], uv[a], 4, basis[a]);
  }
  for (int order = 0; order <= 3; order++)
    for (int by_v = 0; by_v <= order; by_v++)
      *jet++ = mfa_contract(field->axis, first, field->values, 1, basis[0][order - by_v],
                            basis[1][by_v]);
}

void mfa_field_values(const mfa_field *field, const double *parameters, size_t count,
                      double *values, size_t stride) {
  size_t first[2] = {0, 0};
  for (size_t k = 0; k < count; k++) {
    const double *uv = parameters + 2 * k;
    double basis[2][1][MFA_MAX_ORDER];
    for (int a = 0; a < 2; a++) {
      const mfa_axis *axis = &field->axis[a];
      const double t = confined(field, a, uv[a]), *span = axis->knots + first[a] + axis->degree;
      if (!(span[0] <= t && t < span[1]))
        first[a] = mfa_axis_first(axis, t);
      mfa_axis_basis(axis, first[a], t, 1, basis[a]);
    }
    values[k * stride] =
        mfa_mask_holds(&field->mask, uv[0], uv[1])
            ? mfa_contract(field->axis, first, field->values, 1, basis[0][0], basis[1][0])
            : NAN;
  }
}

void mfa_field_position(const mfa_field *field, double u, double v, double xyz[3]) {
  mfa_geometry_map(&field->geometry, confined(field, 0, u), confined(field, 1, v), xyz);
}

double mfa_field_locate(const mfa_field *field, const double xyz[3], bool near, double uv[2]) {
  return mfa_geometry_locate(&field->geometry, field->domain, xyz, near, uv);
}

size_t mfa_field_spans(const mfa_field *field, int axis, const double **breaks) {
  const mfa_spans *spans = &field->spans[axis != 0];
  if (breaks)
    *breaks = spans->breaks;
  return spans->count;
}

bool mfa_field_is_affine(const mfa_field *field, double origin[3], double du[3], double dv[3]) {
  const mfa_geometry *geometry = &field->geometry;
  if (geometry->points)
    return false;
  if (origin)
    mfa_geometry_map(geometry, 0, 0, origin);
  if (du)
    memcpy(du, geometry->along[0], sizeof geometry->along[0]);
  if (dv)
    memcpy(dv, geometry->along[1], sizeof geometry->along[1]);
  return true;
}

bool mfa_field_jumps(const mfa_field *field, int axis, size_t before, size_t after, int up_to) {
  const mfa_axis *across = &field->axis[axis];
  /* The spans' first control points differ by the knot's multiplicity. */
  const bool seam = after <= before;
  const int lowest = seam ? 0 : across->degree + 1 - (int)(after - before);
  if (lowest > up_to)
    return false;
  double left[4][MFA_MAX_ORDER], right[4][MFA_MAX_ORDER];
  const double at = across->knots[after + (size_t)across->degree];
  mfa_axis_basis(across, before, seam ? across->knots[across->count] : at, up_to + 1, left);
  mfa_axis_basis(across, after, at, up_to + 1, right);
  const size_t step = axis ? field->axis[0].count : 1, next = axis ? 1 : field->axis[0].count;
  for (size_t line = 0; line < field->axis[1 - axis].count; line++)
    for (int order = lowest < 0 ? 0 : lowest; order <= up_to; order++) {
      const double *c = field->values + line * next;
      double jump = 0, gain = 0;
      for (size_t k = 0; k <= (size_t)across->degree; k++) {
        jump += right[order][k] * c[(after + k) * step] - left[order][k] * c[(before + k) * step];
        gain += fabs(right[order][k]) + fabs(left[order][k]);
      }
      if (fabs(jump) > gain * MFA_CONTROL_ROUNDING * field->largest)
        return true;
    }
  return false;
}
