#include "output/redraw.h"

#include "mfa/extract.h"
#include "output/output.h"

struct mfa_new_line {
  size_t old_line, end; /* of its ids */
  bool measure;
};

struct mfa_new_point {
  size_t old_point;
  double xyz[3];
};

void mfa_redraw_point(mfa_redrawing *r, int64_t id) {
  r->curves->pool.failed |= !MFA_PUSH(r->ids, id);
}

void mfa_redraw_copy(mfa_redrawing *r, int64_t id, const double xyz[3]) {
  mfa_redraw_point(r, (int64_t)(r->curves->data.points.count + r->points.count));
  r->curves->pool.failed |=
      !MFA_PUSH(r->points, (struct mfa_new_point){(size_t)id, {xyz[0], xyz[1], xyz[2]}});
}

void mfa_redraw_line(mfa_redrawing *r, size_t old_line, bool measure) {
  const size_t start = r->lines.count > 0 ? r->lines.at[r->lines.count - 1].end : 0;
  if (r->ids.count < start + 2)
    r->ids.count = start;
  else
    r->curves->pool.failed |=
        !MFA_PUSH(r->lines, (struct mfa_new_line){old_line, r->ids.count, measure});
}

/* Gives an array of the points or the cells new memory, with the tuples of the new ones. */
static void renew(const mfa_redrawing *r, mfa_array *array) {
  mfa_block *curves = r->curves;
  const bool on_points = array->on == MFA_ON_POINTS;
  const size_t kept = on_points ? array->count : curves->data.vertex_count,
               added = on_points ? r->points.count : r->lines.count;
  mfa_array next = mfa_without_gaps(*array, kept + added);
  if (!(next.data = mfa_block_take(curves, next.count, mfa_tuple_size(&next))))
    return;
  mfa_copy_tuples(&next, 0, array, 0, kept);
  for (size_t k = 0; k < added; k++)
    mfa_copy_tuples(&next, kept + k, array,
                    on_points ? r->points.at[k].old_point : kept + r->lines.at[k].old_line, 1);
  mfa_pool_drop(&curves->pool, array->data);
  *array = next;
}

static void replace(mfa_redrawing *r) {
  mfa_block *curves = r->curves;
  mfa_dataset *data = &curves->data;
  const size_t old_points = data->points.count;
  renew(r, &data->points);
  for (size_t k = 0; k < curves->arrays.count; k++)
    if (curves->arrays.at[k].on != MFA_ON_WHOLE)
      renew(r, &curves->arrays.at[k]);
  mfa_pool_drop(&curves->pool, data->lines.offsets);
  mfa_pool_drop(&curves->pool, data->lines.ids);
  int64_t *offsets, *ids;
  mfa_add_lines(curves, r->lines.count, r->ids.count, &offsets, &ids);
  if (curves->pool.failed)
    return;
  double *points = (double *)data->points.data,
         *lengths = mfa_array_data(curves, MFA_ON_CELLS, "Length");
  uint8_t *types = mfa_array_data(curves, MFA_ON_POINTS, "NodeType");
  for (size_t k = 0; k < r->points.count; k++) {
    memcpy(points + 3 * (old_points + k), r->points.at[k].xyz, sizeof r->points.at[k].xyz);
    types[old_points + k] = MFA_NODE_REGULAR;
  }
  offsets[0] = 0;
  for (size_t k = 0, n = 0; k < r->lines.count; k++) {
    double length = 0;
    for (const size_t start = n; n < r->lines.at[k].end; n++) {
      ids[n] = r->ids.at[n];
      length += n > start ? mfa_distance3(points + 3 * ids[n - 1], points + 3 * ids[n]) : 0;
    }
    offsets[k + 1] = (int64_t)n;
    if (lengths && r->lines.at[k].measure)
      lengths[data->vertex_count + k] = length;
  }
}

void mfa_redraw_finish(mfa_redrawing *r) {
  if (!r->curves->pool.failed)
    replace(r);
  free(r->ids.at);
  free(r->lines.at);
  free(r->points.at);
}
