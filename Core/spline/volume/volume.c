#include "spline/volume/volume.h"

#include "base/array.h"
#include "spline/net.h"

#include <string.h>

/* In spans: the edge of a mask that is this near a knot is taken to lie on it. */
#define ON_KNOT 1e-6

/* Whether the mask's plane at an index differs from the one before. */
static bool mask_changes(const mfa_mask *mask, int axis, size_t index) {
  size_t step = 1, outer = 1;
  for (int a = 0; a < 3; a++)
    *(a < axis ? &step : &outer) *= a == axis ? 1 : mask->count[a];
  for (size_t o = 0; o < outer; o++) {
    const uint8_t *here = mask->valid + (o * mask->count[axis] + index) * step,
                  *before = here - step;
    for (size_t k = 0; k < step; k++)
      if (!here[k] != !before[k])
        return true;
  }
  return false;
}

/* A subdomain has no edge of its mask within a span. */
static bool cut_into_bricks(mfa_volume *volume, const mfa_portion *portion, int a) {
  const mfa_mask *mask = &volume->mask;
  mfa_spans *spans = &volume->spans[a], *bricks = &volume->bricks[a];
  double *edges = mfa_allocate(mask->count[a], sizeof *edges);
  size_t count = 0;
  for (size_t k = 1; edges && mask->valid && !portion && k < mask->count[a]; k++) {
    const double at = mfa_spans_coordinate(spans, mask->from[a][k]);
    if (fabs(at - round(at)) > ON_KNOT && mask_changes(mask, a, k))
      edges[count++] = mask->from[a][k];
  }
  const bool ok =
      edges &&
      mfa_spans_create(&volume->axis[a], &(mfa_axis){0, count, edges}, spans->breaks[0],
                       spans->breaks[spans->count], volume->degree, bricks) &&
      (!portion || (mfa_spans_embed(portion, a, spans) && mfa_spans_embed(portion, a, bricks))) &&
      MFA_NEW(volume->mask_node[a], bricks->count);
  free(edges);
  for (size_t k = 0; ok && mask->valid && k < bricks->count; k++)
    volume->mask_node[a][k] = mfa_mask_nearest(mask, a, mfa_brick_parameter(volume, a, k, 0.5));
  volume->tiles[a] = (bricks->count + MFA_BRICK_TILE - 1) / MFA_BRICK_TILE;
  return ok;
}

static mfa_interval range_of_tile(const mfa_volume *volume, size_t tile) {
  const mfa_extent bricks = mfa_tile_bricks(volume, tile);
  size_t from[3], to[3];
  for (int a = 0; a < 3; a++) {
    from[a] = volume->bricks[a].basis[bricks.first[a]].first;
    to[a] = volume->bricks[a].basis[bricks.end[a] - 1].first + (size_t)volume->axis[a].degree;
  }
  mfa_interval range = {INFINITY, -INFINITY};
  if (!mfa_extent_has_tile(&volume->subdomain.near, volume, tile))
    return range;
  for (size_t k = from[2]; k <= to[2]; k++)
    for (size_t j = from[1]; j <= to[1]; j++) {
      const double *row = volume->values + (k * volume->axis[1].count + j) * volume->axis[0].count;
      mfa_interval own = {row[to[0]], row[to[0]]};
      for (size_t i = from[0]; i < to[0]; i++)
        own = (mfa_interval){mfa_min(own.low, row[i]), mfa_max(own.high, row[i])};
      range = (mfa_interval){mfa_min(range.low, own.low), mfa_max(range.high, own.high)};
    }
  return range;
}

/* Where a knot has the full multiplicity, each side ends in a plane of control values. */
static double largest_jump(const mfa_volume *volume, int a, size_t step, size_t size) {
  const mfa_spans *spans = &volume->spans[a];
  double jump = 0;
  for (size_t s = 1; s < spans->count; s++) {
    const size_t after = spans->basis[s].first;
    if (after - spans->basis[s - 1].first <= (size_t)volume->axis[a].degree)
      continue;
    for (size_t start = after * step; start < size; start += step * volume->axis[a].count)
      for (size_t n = start; n < start + step; n++)
        jump = mfa_max(jump, fabs(volume->values[n] - volume->values[n - step]));
  }
  return jump;
}

static bool measure(mfa_volume *volume, size_t size) {
  if (!MFA_NEW(volume->tile_range, mfa_volume_tile_count(volume)))
    return false;
  for (size_t tile = 0; tile < mfa_volume_tile_count(volume); tile++) {
    const mfa_interval range = volume->tile_range[tile] = range_of_tile(volume, tile);
    volume->largest = mfa_max(volume->largest, mfa_max(range.high, -range.low));
  }
  volume->unit = mfa_unit_near(volume->largest);
  for (size_t a = 0, step = 1; a < 3; step *= volume->axis[a++].count)
    volume->jump = mfa_max(volume->jump, largest_jump(volume, (int)a, step, size));
  return true;
}

static bool add_axis(const mfa_net *net, int a, mfa_volume *volume) {
  const mfa_net_axis along = mfa_net_along(net, a);
  const double whole[2] = {along.axis.knots[0], along.axis.knots[along.axis.count]};
  const double *part = along.domain ? along.domain : whole;
  volume->axis[a] = along.axis;
  return (volume->axis[a].knots = volume->knots[a] =
              mfa_duplicate(along.axis.knots, along.knot_count, sizeof(double))) &&
         mfa_spans_create(&volume->axis[a], NULL, part[0], part[1], volume->degree,
                          &volume->spans[a]) &&
         cut_into_bricks(volume, net->portion, a);
}

static mfa_status fill(const mfa_volume *sibling, const mfa_net *net, mfa_volume *volume,
                       mfa_error *error) {
  const size_t size = net->count[0] * net->count[1] * net->w.count;
  volume->local_rounding = net->local_rounding;
  volume->subdomain = net->portion ? net->portion->subdomain : MFA_WHOLE_DOMAIN;
  volume->largest = net->portion ? net->portion->largest : 0;
  volume->degree = (int)mfa_max(mfa_max(net->degree[0], net->degree[1]), net->w.degree);
  MFA_TRY(mfa_mask_create(net, &volume->mask, error));
  for (int a = 0; a < 3; a++) {
    if (!add_axis(net, a, volume))
      return MFA_NO_MEMORY(error);
    if (sibling && !mfa_axis_equal(&sibling->axis[a], &volume->axis[a]))
      return MFA_FAIL(error, MFA_INVALID, "the net's knots are not those of its sibling");
  }
  if (!MFA_NEW(volume->values, size + MFA_MAX_WIDTH))
    return MFA_NO_MEMORY(error);
  memcpy(volume->values, net->values, size * sizeof(double));
  memset(volume->values + size, 0, MFA_MAX_WIDTH * sizeof(double));
  if (!measure(volume, size) || (sibling && !mfa_solid_copy(&sibling->solid, &volume->solid)))
    return MFA_NO_MEMORY(error);
  if (!sibling && !net->points && net->frame)
    return mfa_solid_on_frame(volume->axis, net->frame, &volume->solid, error);
  return sibling ? MFA_OK : mfa_solid_create(volume->axis, net->points, 0, &volume->solid, error);
}

mfa_status mfa_volume_create(const mfa_volume *sibling, const mfa_net *net, mfa_volume **volume,
                             mfa_error *error) {
  *volume = NULL;
  mfa_net ours;
  MFA_TRY(mfa_net_adopt(net, &ours, error));
  if (mfa_net_dimension(&ours) != 3)
    return MFA_FAIL(error, MFA_INVALID, "the net has no third axis; use mfa_field_create");
  mfa_volume *made = mfa_allocate_zeroed(1, sizeof *made);
  const mfa_status status = made ? fill(sibling, &ours, made, error) : MFA_NO_MEMORY(error);
  if (status == MFA_OK)
    *volume = made;
  else
    mfa_volume_free(made);
  return status;
}

void mfa_volume_free(mfa_volume *volume) {
  if (!volume)
    return;
  for (int a = 0; a < 3; a++) {
    free(volume->knots[a]);
    free(volume->mask_node[a]);
    mfa_spans_free(&volume->spans[a]);
    mfa_spans_free(&volume->bricks[a]);
  }
  free(volume->values);
  free(volume->tile_range);
  free(volume->solid.nets);
  mfa_mask_free(&volume->mask);
  free(volume);
}

size_t mfa_volume_spans(const mfa_volume *volume, int axis, const double **breaks) {
  const mfa_spans *spans = &volume->spans[axis == 2 ? 2 : axis != 0];
  if (breaks)
    *breaks = spans->breaks;
  return spans->count;
}
