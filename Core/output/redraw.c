#include "output/redraw.h"

#include "mfa/extract.h"
#include "output/output.h"

struct mfa_new_line {
  size_t old_line, end; /* of its ids */
  bool measure;
};

struct mfa_new_point {
  size_t old_point, towards;
  double part, xyz[3];
  mfa_node_type type;
};

void mfa_redraw_point(mfa_redrawing *r, int64_t id) {
  r->curves->pool.failed |= !MFA_PUSH(r->ids, id);
}

static void add_point(mfa_redrawing *r, struct mfa_new_point point) {
  mfa_redraw_point(r, (int64_t)(r->curves->data.points.count + r->points.count));
  r->curves->pool.failed |= !MFA_PUSH(r->points, point);
}

void mfa_redraw_copy(mfa_redrawing *r, int64_t id, const double xyz[3]) {
  add_point(r, (struct mfa_new_point){
                   (size_t)id, (size_t)id, 0, {xyz[0], xyz[1], xyz[2]}, MFA_NODE_REGULAR});
}

void mfa_redraw_between(mfa_redrawing *r, int64_t from, int64_t to, double part) {
  const double *points = r->curves->data.points.data, *a = points + 3 * from, *b = points + 3 * to;
  struct mfa_new_point point = {(size_t)from, (size_t)to, part, {0}, MFA_NODE_END};
  for (size_t c = 0; c < 3; c++)
    point.xyz[c] = a[c] + part * (b[c] - a[c]);
  add_point(r, point);
}

void mfa_redraw_line(mfa_redrawing *r, size_t old_line, bool measure) {
  const size_t start = r->lines.count > 0 ? r->lines.at[r->lines.count - 1].end : 0;
  if (r->ids.count < start + 2)
    r->ids.count = start;
  else
    r->curves->pool.failed |=
        !MFA_PUSH(r->lines, (struct mfa_new_line){old_line, r->ids.count, measure});
}

/* The old points and then the new ones get their numbers, or -1 if they are dropped. */
typedef struct numbering {
  int64_t *of;
  size_t old_points, points, vertices;
} numbering;

static bool number_points(const mfa_redrawing *r, numbering *n) {
  const mfa_dataset *data = &r->curves->data;
  n->old_points = data->points.count;
  if (!MFA_NEW_ZEROED(n->of, n->old_points + r->points.count))
    return false;
  for (size_t k = 0; k < data->vertex_count; k++)
    n->vertices += (size_t)(n->of[k] = !(r->is_gone && r->is_gone[k]));
  for (size_t k = 0; k < r->ids.count; k++)
    n->of[r->ids.at[k]] = 1;
  for (size_t k = 0; k < n->old_points + r->points.count; k++)
    n->of[k] = n->of[k] ? (int64_t)n->points++ : -1;
  return true;
}

static void fill_new_point(const mfa_array *to, size_t id, const mfa_array *from,
                           const struct mfa_new_point *point) {
  mfa_copy_tuples(to, id, from, point->old_point, 1);
  for (size_t c = 0; point->part > 0 && mfa_has_fractions(from) && c < from->components; c++) {
    const double first = mfa_value(from, point->old_point, c);
    mfa_store(to, id, c, first + point->part * (mfa_value(from, point->towards, c) - first));
  }
}

/* Gives an array of the points or the cells new memory, with the tuples of the new ones. */
static void renew(const mfa_redrawing *r, const numbering *n, mfa_array *array) {
  mfa_block *curves = r->curves;
  const bool on_points = array->on == MFA_ON_POINTS;
  const size_t vertices = curves->data.vertex_count;
  mfa_array next = mfa_without_gaps(*array, on_points ? n->points : n->vertices + r->lines.count);
  if (!(next.data = mfa_block_take(curves, next.count, mfa_tuple_size(&next))))
    return;
  for (size_t k = 0; k < (on_points ? n->old_points : vertices); k++)
    if (n->of[k] >= 0)
      mfa_copy_tuples(&next, (size_t)n->of[k], array, k, 1);
  for (size_t k = 0; on_points && k < r->points.count; k++)
    if (n->of[n->old_points + k] >= 0)
      fill_new_point(&next, (size_t)n->of[n->old_points + k], array, &r->points.at[k]);
  for (size_t k = 0; !on_points && k < r->lines.count; k++)
    mfa_copy_tuples(&next, n->vertices + k, array, vertices + r->lines.at[k].old_line, 1);
  mfa_pool_drop(&curves->pool, array->data);
  *array = next;
}

static void replace(mfa_redrawing *r, const numbering *numbers) {
  mfa_block *curves = r->curves;
  mfa_dataset *data = &curves->data;
  renew(r, numbers, &data->points);
  for (size_t k = 0; k < curves->arrays.count; k++)
    if (curves->arrays.at[k].on != MFA_ON_WHOLE)
      renew(r, numbers, &curves->arrays.at[k]);
  data->vertex_count = numbers->vertices;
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
    const int64_t id = numbers->of[numbers->old_points + k];
    if (id < 0)
      continue;
    memcpy(points + 3 * id, r->points.at[k].xyz, sizeof r->points.at[k].xyz);
    types[id] = (uint8_t)r->points.at[k].type;
  }
  offsets[0] = 0;
  for (size_t k = 0, n = 0; k < r->lines.count; k++) {
    double length = 0;
    for (const size_t start = n; n < r->lines.at[k].end; n++) {
      ids[n] = numbers->of[r->ids.at[n]];
      const double *to = points + 3 * ids[n], *from = n > start ? points + 3 * ids[n - 1] : to;
      length += curves->in_degrees ? mfa_arc_between(from, to) : mfa_distance3(from, to);
    }
    offsets[k + 1] = (int64_t)n;
    if (lengths && r->lines.at[k].measure)
      lengths[data->vertex_count + k] = length;
  }
}

void mfa_redraw_finish(mfa_redrawing *r) {
  numbering numbers = {0};
  r->curves->pool.failed = r->curves->pool.failed || !number_points(r, &numbers);
  if (!r->curves->pool.failed)
    replace(r, &numbers);
  free(numbers.of);
  free(r->ids.at);
  free(r->lines.at);
  free(r->points.at);
}
