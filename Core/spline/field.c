/* Makes a field from a caller's net, and answers questions about its structure. */
#include "spline/field.h"

#include "base/array.h"
#include "kernels/kernels.h"
#include "spline/net.h"

#include <string.h>

/* In spans: the edge of a mask that is this near a knot is taken to lie on it. */
#define ON_KNOT 1e-6

/* The range of the control values on the spans whose first ones run from `first` to `last`. */
static mfa_interval hull_of(const mfa_field *field, const size_t first[3], const size_t last[3]) {
  const mfa_axis *axis = field->axis;
  const size_t end = last[0] + (size_t)axis[0].degree + 1;
  mfa_interval hull = {INFINITY, -INFINITY};
  for (size_t k = first[2]; k <= last[2] + (size_t)axis[2].degree; k++)
    for (size_t j = first[1]; j <= last[1] + (size_t)axis[1].degree; j++) {
      const double *row = field->values + (k * axis[1].count + j) * axis[0].count;
      mfa_interval own = {row[first[0]], row[first[0]]};
      for (size_t i = first[0] + 1; i < end; i++)
        own = (mfa_interval){mfa_min(own.low, row[i]), mfa_max(own.high, row[i])};
      hull = (mfa_interval){mfa_min(hull.low, own.low), mfa_max(hull.high, own.high)};
    }
  return hull;
}

mfa_interval mfa_window_hull(const mfa_field *field, size_t u, size_t v) {
  return hull_of(field, (size_t[]){u, v, 0}, (size_t[]){u, v, 0});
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

mfa_extent mfa_tile_bricks(const mfa_field *field, size_t tile) {
  const size_t side = mfa_tile_side(field->dimension);
  mfa_extent range;
  for (int a = 0; a < 3; tile /= field->tiles[a++]) {
    range.first[a] = tile % field->tiles[a] * side;
    range.end[a] = mfa_min_size(range.first[a] + side, field->bricks[a].count);
  }
  return range;
}

static bool find_hulls(mfa_field *field) {
  for (int a = 0; a < 3; a++)
    field->tiles[a] = (field->bricks[a].count - 1) / mfa_tile_side(field->dimension) + 1;
  if (!MFA_NEW(field->tile_range, mfa_field_tile_count(field)))
    return false;
  field->hull = (mfa_interval){INFINITY, -INFINITY};
  for (size_t tile = 0; tile < mfa_field_tile_count(field); tile++) {
    const mfa_extent bricks = mfa_tile_bricks(field, tile);
    size_t first[3] = {0}, last[3] = {0};
    for (int a = 0; a < field->dimension; a++) {
      first[a] = field->bricks[a].basis[bricks.first[a]].first;
      last[a] = field->bricks[a].basis[bricks.end[a] - 1].first;
    }
    const mfa_interval own = mfa_extent_has_tile(&field->subdomain.near, field, tile)
                                 ? hull_of(field, first, last)
                                 : (mfa_interval){INFINITY, -INFINITY};
    field->tile_range[tile] = own;
    field->hull.low = mfa_min(field->hull.low, own.low);
    field->hull.high = mfa_max(field->hull.high, own.high);
  }
  field->largest = mfa_max(field->largest, mfa_max(field->hull.high, -field->hull.low));
  field->unit = mfa_unit_near(field->largest);
  return true;
}

/* Whether the mask's plane at an index differs from the one before. */
static bool mask_changes(const mfa_mask *mask, int axis, size_t index) {
  const size_t step = mfa_stride(mask->count, axis);
  for (size_t start = index * step; start < mask->count[0] * mask->count[1] * mask->count[2];
       start += step * mask->count[axis])
    for (size_t k = start; k < start + step; k++)
      if (!mask->valid[k] != !mask->valid[k - step])
        return true;
  return false;
}

/* A subdomain has no edge of its mask within a span. */
static bool cut_into_bricks(mfa_field *volume, const mfa_portion *portion, int a) {
  const mfa_mask *mask = &volume->mask;
  mfa_spans *spans = &volume->spans[a], *bricks = &volume->bricks[a];
  double *edges = mfa_allocate(mask->count[a], sizeof *edges);
  size_t count = 0;
  for (size_t k = 1; edges && mask->valid && !portion && k < mask->count[a]; k++) {
    const double at = mfa_spans_coordinate(spans, mask->from[a][k]);
    if (fabs(at - round(at)) > ON_KNOT && mask_changes(mask, a, k))
      edges[count++] = mask->from[a][k];
  }
  const bool ok = edges &&
                  mfa_spans_create(&volume->axis[a], &(mfa_axis){0, count, edges}, spans->breaks[0],
                                   spans->breaks[spans->count], volume->degree, bricks) &&
                  (!portion || mfa_spans_embed(portion, a, bricks)) &&
                  MFA_NEW(volume->mask_node[a], bricks->count);
  free(edges);
  for (size_t k = 0; ok && mask->valid && k < bricks->count; k++) {
    const double *breaks = bricks->breaks + k;
    volume->mask_node[a][k] = mfa_mask_nearest(mask, a, breaks[0] + (breaks[1] - breaks[0]) / 2);
  }
  return ok;
}

/* At a seam, and where a knot has the full multiplicity, each side ends in a plane of control
 * values. */
static double largest_jump(const mfa_field *volume, int a, size_t step, size_t size) {
  const mfa_spans *spans = &volume->spans[a];
  double jump = 0;
  for (size_t s = !spans->periodic; s < spans->count; s++) {
    const size_t after = spans->basis[s].first, before = (s ? after : volume->axis[a].count) - 1;
    if (s > 0 && after - spans->basis[s - 1].first <= (size_t)volume->axis[a].degree)
      continue;
    for (const double *c = volume->values; c < volume->values + size;
         c += step * volume->axis[a].count)
      for (size_t n = 0; n < step; n++)
        jump = mfa_max(jump, fabs(c[after * step + n] - c[before * step + n]));
  }
  return jump;
}

/* Also sets the two ends of the whole axis, which a subdomain's own knots do not reach. */
static bool add_axis(const mfa_net *net, int a, mfa_field *field, double ends[2]) {
  const mfa_net_axis along = mfa_net_along(net, a);
  mfa_axis *axis = &field->axis[a];
  double *part = field->domain + 2 * (size_t)a;
  *axis = along.axis;
  ends[0] = axis->knots[0], ends[1] = axis->knots[axis->count];
  memcpy(part, along.domain ? along.domain : ends, 2 * sizeof *part);
  if (!(axis->knots = field->knots[a] =
            mfa_duplicate(axis->knots, along.knot_count, sizeof(double))) ||
      !mfa_spans_create(axis, NULL, part[0], part[1], field->degree, &field->spans[a]) ||
      (field->dimension == 3 && !cut_into_bricks(field, net->portion, a)))
    return false;
  field->spans[a].periodic = field->bricks[a].periodic =
      along.periodic && part[0] == ends[0] && part[1] == ends[1];
  for (int end = 0; end < 2; end++)
    field->pole[a][end] = along.pole[end] && part[end] == ends[end] && !along.periodic;
  for (size_t end = 0; net->portion && end < 2; end++)
    ends[end] = part[end] = net->portion->breaks[a][end * net->portion->spans[a]];
  return !net->portion || mfa_spans_embed(net->portion, a, &field->spans[a]);
}

static void inspect_closure(const mfa_net *net, mfa_field *volume) {
  volume->around_poles = net->around_poles;
  for (int a = 0; a < 3; a++) {
    const mfa_spans *spans = &volume->spans[a];
    volume->creased_seam[a] =
        spans->periodic && mfa_field_jumps(volume, a, spans->basis[spans->count - 1].first, 0, 1);
    for (int end = 0; end < 2; end++)
      volume->pole[a][end] &= volume->spans[net->around_poles].periodic;
  }
}

static mfa_status fill_field(const mfa_field *sibling, const mfa_net *net, mfa_field *field,
                             mfa_error *error) {
  const int dimension = field->dimension = mfa_net_dimension(net);
  field->degree =
      (int)mfa_max(mfa_max(net->degree[0], net->degree[1]), mfa_net_along(net, 2).axis.degree);
  field->sample_rounding = net->sample_rounding;
  field->fit_error = net->fit_error;
  field->local_rounding = net->local_rounding;
  field->subdomain = net->portion ? net->portion->subdomain : MFA_WHOLE_DOMAIN;
  field->largest = net->portion ? net->portion->largest : 0;
  field->axis[2] = MFA_FLAT_AXIS;
  field->spans[2].count = 1;
  MFA_TRY(mfa_mask_create(net, &field->mask, error));
  double ends[6];
  size_t size = 1;
  for (int a = 0; a < dimension; size *= field->axis[a++].count) {
    if (!add_axis(net, a, field, ends + 2 * (size_t)a))
      return MFA_NO_MEMORY(error);
    if (sibling && !mfa_axis_equal(&sibling->axis[a], &field->axis[a]))
      return MFA_FAIL(error, MFA_INVALID, "the net's knots are not those of its sibling");
  }
  if (dimension == 2)
    memcpy(field->bricks, field->spans, sizeof field->bricks);
  if (!MFA_NEW(field->values, size + MFA_MAX_WIDTH))
    return MFA_NO_MEMORY(error);
  memcpy(field->values, net->values, size * sizeof(double));
  memset(field->values + size, 0, MFA_MAX_WIDTH * sizeof(double));
  for (size_t a = 0, step = 1; dimension == 3 && a < 3; step *= field->axis[a++].count)
    field->jump = mfa_max(field->jump, largest_jump(field, (int)a, step, size));
  if (!find_hulls(field) ||
      (sibling && !mfa_geometry_copy(&sibling->geometry, field->axis, &field->geometry)))
    return MFA_NO_MEMORY(error);
  if (dimension == 3)
    inspect_closure(net, field);
  if (sibling)
    return MFA_OK;
  return !net->points && net->frame
             ? mfa_geometry_on_frame(dimension, field->axis, ends, net->frame, &field->geometry,
                                     error)
             : mfa_geometry_create(dimension, field->axis, net->points, 0, &field->geometry, error);
}

mfa_status mfa_field_of_net(const mfa_field *sibling, const mfa_net *given, int dimension,
                            mfa_field **field, mfa_error *error) {
  *field = NULL;
  mfa_net net;
  MFA_TRY(mfa_net_adopt(given, &net, error));
  if (dimension == 2 && mfa_net_dimension(&net) == 3)
    return MFA_FAIL(error, MFA_UNSUPPORTED,
                    "the net is a volume; take a slice of it, or use mfa_volume_create");
  if (dimension == 3 && mfa_net_dimension(&net) == 2)
    return MFA_FAIL(error, MFA_INVALID, "the net has no third axis; use mfa_field_create");
  mfa_field *made = mfa_allocate_zeroed(1, sizeof *made);
  const mfa_status status = made ? fill_field(sibling, &net, made, error) : MFA_NO_MEMORY(error);
  if (status == MFA_OK)
    *field = made;
  else
    mfa_field_free(made);
  return status;
}

mfa_status mfa_field_create(const mfa_net *net, mfa_field **field, mfa_error *error) {
  return mfa_field_of_net(NULL, net, 2, field, error);
}

mfa_status mfa_field_create_sibling(const mfa_field *sibling, const mfa_net *net, mfa_field **field,
                                    mfa_error *error) {
  return mfa_field_of_net(sibling, net, 2, field, error);
}

void mfa_field_free(mfa_field *field) {
  if (!field)
    return;
  for (int a = 0; a < 3; a++) {
    free(field->knots[a]);
    free(field->mask_node[a]);
    mfa_spans_free(&field->spans[a]);
    if (field->dimension == 3)
      mfa_spans_free(&field->bricks[a]);
  }
  free(field->values);
  free(field->tile_range);
  free(field->geometry.points);
  mfa_mask_free(&field->mask);
  free(field);
}

size_t mfa_field_spans(const mfa_field *field, int axis, const double **breaks) {
  const mfa_spans *spans = &field->spans[axis == 2 && field->dimension == 3 ? 2 : axis != 0];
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
  const size_t count[3] = {field->axis[0].count, field->axis[1].count, field->axis[2].count},
               step = mfa_stride(count, axis);
  for (size_t line = 0; line < count[0] * count[1] * count[2] / count[axis]; line++)
    for (int order = lowest < 0 ? 0 : lowest; order <= up_to; order++) {
      const double *c = field->values + mfa_first_in_line(count, axis, line);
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
