/* Writes a level set straight into the caller's arrays, a sheet at a time. */
#include "base/numeric.h"
#include "base/run.h"
#include "contour/set.h"

#include <string.h>

#define WRITE_FROM 0.9 /* progress */

/* What curves and surfaces have for each point. */
typedef struct point_arrays {
  double *points, *parameters, *values, *residuals;
} point_arrays;

typedef struct writing {
  const mfa_level_set *set;
  point_arrays points;
  mfa_graph_buffers curves;
  mfa_isosurface_buffers surface;
} writing;

static void write_points(const writing *w, const mfa_sheet *sheet, size_t first, size_t count,
                         size_t id) {
  const point_arrays *out = &w->points;
  const size_t width = (size_t)w->set->dimension;
  for (size_t k = 0; out->points && k < count; k++)
    mfa_sheet_position(w->set, sheet, first + k, out->points + 3 * (id + k));
  if (out->parameters && count > 0)
    memcpy(out->parameters + width * id, sheet->parameters + width * first,
           count * width * sizeof(double));
  const double level = w->set->levels[sheet->level], unit = w->set->unit;
  for (size_t k = 0; out->values && k < count; k++)
    out->values[id + k] = level;
  for (size_t k = 0; out->residuals && k < count; k++)
    out->residuals[id + k] = sheet->residuals[first + k] * unit;
}

static void write_polyline(const writing *w, size_t index) {
  const mfa_graph_buffers *out = &w->curves;
  const mfa_contour_line *line = &w->set->polylines.at[index];
  if (out->offsets)
    out->offsets[index] = (int64_t)line->slot;
  if (out->connectivity && line->is_loop)
    out->connectivity[line->slot + line->points] = (int64_t)line->first_id;
  if (out->component_ids)
    out->component_ids[index] = (int32_t)line->component;
  if (out->lengths)
    out->lengths[index] = line->length;
  if (out->certified)
    out->certified[index] = !line->undecided;
  if (out->levels)
    out->levels[index] = w->set->levels[line->level];
}

static mfa_status write_curves(void *data, size_t index) {
  const writing *w = data;
  const mfa_graph_buffers *out = &w->curves;
  const mfa_sheet *sheet = &w->set->sheets.at[index];
  for (size_t n = 0; n < sheet->part_count; n++) {
    const mfa_sheet_part *part = &sheet->parts[n];
    if (part->arc == MFA_NONE)
      continue;
    const size_t count = mfa_own_points(part);
    write_points(w, sheet, part->first, count, part->id);
    for (size_t k = 0; out->connectivity && k < count; k++)
      out->connectivity[part->slot + k] = (int64_t)(part->id + k);
    if (out->node_types) {
      memset(out->node_types + part->id, MFA_NODE_REGULAR, count);
      for (size_t end = 0; end < 2; end++)
        if (part->ends[end])
          out->node_types[part->id + end * (count - 1)] = MFA_NODE_END;
    }
    if (part->slot == w->set->polylines.at[part->arc].slot)
      write_polyline(w, part->arc);
  }
  return MFA_OK;
}

static void write_surface_points(const writing *w, const mfa_sheet *sheet, size_t first,
                                 size_t count, size_t id) {
  write_points(w, sheet, first, count, id);
  if (w->surface.normals && count > 0)
    memcpy(w->surface.normals + 3 * id, sheet->normals + 3 * first, 3 * count * sizeof(double));
  if (w->surface.node_types && count > 0)
    memcpy(w->surface.node_types + id, sheet->node_types + first, count);
}

static mfa_status write_surface(void *data, size_t index) {
  const writing *w = data;
  const mfa_isosurface_buffers *out = &w->surface;
  const mfa_sheet *sheet = &w->set->sheets.at[index];
  const size_t inner = sheet->point_count - sheet->joint_count, first = sheet->first_triangle,
               count = sheet->triangle_count;
  write_surface_points(w, sheet, 0, inner, sheet->first_point);
  for (size_t k = 0; k < sheet->joint_count; k++)
    if (!sheet->joints[k].is_copy)
      write_surface_points(w, sheet, inner + k, 1, sheet->joints[k].id);
  for (size_t k = 0; out->triangles && k < 3 * count; k++) {
    const size_t point = sheet->triangles[k];
    out->triangles[3 * first + k] =
        (int64_t)(point < inner ? sheet->first_point + point : sheet->joints[point - inner].id);
  }
  for (size_t k = 0; out->component_ids && k < count; k++)
    out->component_ids[first + k] =
        (int32_t)sheet->parts[sheet->part_of_point[sheet->triangles[3 * k]]].component;
  if (out->certified && count > 0)
    memcpy(out->certified + first, sheet->certified, count);
  const double level = w->set->levels[sheet->level];
  for (size_t k = 0; out->levels && k < count; k++)
    out->levels[first + k] = level;
  return MFA_OK;
}

mfa_status mfa_level_set_write_curves(const mfa_level_set *set, const mfa_graph_buffers *buffers,
                                      const mfa_runtime *runtime, mfa_error *error) {
  writing w = {.set = set, .curves = mfa_graph_buffers_defaults()};
  MFA_TRY(mfa_adopt(&w.curves, sizeof w.curves, buffers, "set of buffers", error));
  if (set->dimension != 2)
    return MFA_FAIL(error, MFA_INVALID, "the level set is a surface, and has no curves");
  w.points =
      (point_arrays){w.curves.points, w.curves.parameters, w.curves.values[0], w.curves.residuals};
  if (w.curves.offsets)
    w.curves.offsets[set->curves.arc_count] = (int64_t)set->curves.connectivity_count;
  return mfa_run(runtime, set->sheets.count, write_curves, &w, WRITE_FROM, 1, error);
}

mfa_status mfa_level_set_write_surface(const mfa_level_set *set,
                                       const mfa_isosurface_buffers *buffers,
                                       const mfa_runtime *runtime, mfa_error *error) {
  writing w = {.set = set, .surface = mfa_isosurface_buffers_defaults()};
  MFA_TRY(mfa_adopt(&w.surface, sizeof w.surface, buffers, "set of buffers", error));
  if (set->dimension != 3)
    return MFA_FAIL(error, MFA_INVALID, "the level set is of curves, and has no surface");
  w.points =
      (point_arrays){w.surface.points, w.surface.parameters, w.surface.values, w.surface.residuals};
  return mfa_run(runtime, set->sheets.count, write_surface, &w, WRITE_FROM, 1, error);
}
