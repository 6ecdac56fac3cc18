/* Solves the points of an isosurface, and fills the caller's arrays. */
#include "base/run.h"
#include "isosurface/signs.h"
#include "isosurface/surface.h"

#include <string.h>

typedef struct writing {
  const mfa_isosurface *surface;
  mfa_isosurface_buffers out;
  const mfa_runtime *runtime;
} writing;

/* A point depends on its vertex alone: one between bricks is solved in the lowest. */
typedef struct placer {
  mfa_sampler sampler;
  mfa_cube coordinate[3]; /* of a curved geometry, less `corner` */
  mfa_edge_lanes lanes[3];
  uint32_t point[3][MFA_EDGE_LANES];
  const writing *job;
  mfa_level level;
  uint32_t origin[3]; /* of the brick, in ticks */
  double corner[3], tangent[3][3], across[3][3];
} placer;

/* The gradients of the three coordinates of a brick, times a common factor that makes them about 1
 * and turns them round. Unlike an inverse, they exist where a curved grid collapses. */
static void find_across(double tangent[3][3], bool mirrored, double across[3][3]) {
  double scaled[3][3], largest = DBL_MIN;
  for (int k = 0; k < 9; k++)
    largest = mfa_max(largest, fabs(tangent[k / 3][k % 3]));
  for (int k = 0; k < 9; k++)
    scaled[k / 3][k % 3] = tangent[k / 3][k % 3] / largest;
  for (int a = 0; a < 3; a++)
    mfa_cross3(scaled[(a + 2 - mirrored) % 3], scaled[(a + 1 + mirrored) % 3], across[a]);
}

static void load_brick(placer *p, const size_t index[3]) {
  const mfa_forest *forest = &p->job->surface->forest;
  const mfa_field *volume = forest->volume;
  const mfa_geometry *geometry = &volume->geometry;
  mfa_sampler_load(forest, index, &p->sampler);
  for (size_t c = 0; geometry->points && c < 3; c++) {
    mfa_brick brick;
    mfa_brick_load(volume, forest->kernels, geometry->points + c * geometry->size, 1, index,
                   &brick);
    mfa_brick_power(volume, forest->kernels, &brick, &p->coordinate[c]);
    p->corner[c] = brick.offset;
  }
  if (geometry->points)
    return;
  double start[3];
  for (int a = 0; a < 3; a++) {
    const double *breaks = volume->bricks[a].breaks + index[a];
    start[a] = breaks[0];
    for (int c = 0; c < 3; c++)
      p->tangent[a][c] = geometry->along[a][c] * (breaks[1] - breaks[0]);
  }
  mfa_geometry_at(geometry, start, p->corner, NULL);
  find_across(p->tangent, geometry->mirrored, p->across);
}

static inline void write_normal(double across[3][3], const mfa_edge_lanes *lanes, size_t k,
                                double *normal) {
  double n[3];
  for (int c = 0; c < 3; c++)
    n[c] = lanes->gradient[0][k] * across[0][c] + lanes->gradient[1][k] * across[1][c] +
           lanes->gradient[2][k] * across[2][c];
  const double square = mfa_dot3(n, n), scale = square > DBL_MIN ? 1 / sqrt(square) : 0;
  for (int c = 0; c < 3; c++)
    normal[c] = n[c] * scale;
  normal[2] += scale == 0; /* the grid is pinched to a point */
}

static void place_straight(placer *p, const mfa_edge_lanes *lanes, const uint32_t *point) {
  const mfa_isosurface_buffers *out = &p->job->out;
  double corner[3], tangent[3][3], across[3][3]; /* copies, which the output cannot overlap */
  memcpy(corner, p->corner, sizeof corner);
  memcpy(tangent, p->tangent, sizeof tangent);
  memcpy(across, p->across, sizeof across);
  for (size_t k = 0; out->points && k < lanes->count; k++) {
    const double t[3] = {lanes->at[0][k], lanes->at[1][k], lanes->at[2][k]};
    for (size_t c = 0; c < 3; c++)
      out->points[3 * (size_t)point[k] + c] =
          corner[c] + (t[0] * tangent[0][c] + t[1] * tangent[1][c] + t[2] * tangent[2][c]);
  }
  for (size_t k = 0; out->normals && k < lanes->count; k++)
    write_normal(across, lanes, k, out->normals + 3 * (size_t)point[k]);
}

static void place_curved(placer *p, const mfa_edge_lanes *lanes, const uint32_t *point) {
  const mfa_forest *forest = &p->job->surface->forest;
  const mfa_isosurface_buffers *out = &p->job->out;
  for (size_t first = 0; first < lanes->count; first += MFA_JET_LANES) {
    double at[3][MFA_JET_LANES], jet[3][MFA_CUBE_JET][MFA_JET_LANES];
    for (int a = 0; a < 3; a++)
      memcpy(at[a], lanes->at[a] + first, sizeof at[a]);
    for (int c = 0; c < 3; c++)
      forest->kernels->jet(&p->coordinate[c], at, jet[c]);
    for (size_t k = first; k < mfa_min_size(first + MFA_JET_LANES, lanes->count); k++) {
      for (size_t c = 0; c < 3; c++) {
        if (out->points)
          out->points[3 * (size_t)point[k] + c] = p->corner[c] + jet[c][MFA_VALUE][k - first];
        for (int a = 0; a < 3; a++)
          p->tangent[a][c] = jet[c][MFA_SLOPES + a][k - first];
      }
      find_across(p->tangent, forest->volume->geometry.mirrored, p->across);
      if (out->normals)
        write_normal(p->across, lanes, k, out->normals + 3 * (size_t)point[k]);
    }
  }
}

static void flush(placer *p, int axis) {
  const mfa_forest *forest = &p->job->surface->forest;
  const mfa_field *volume = forest->volume;
  const mfa_isosurface_buffers *out = &p->job->out;
  mfa_edge_lanes *lanes = &p->lanes[axis];
  const uint32_t *point = p->point[axis];
  if (lanes->count == 0)
    return;
  for (size_t k = lanes->count; k % MFA_MAX_WIDTH; k++) {
    for (int a = 0; a < 3; a++)
      lanes->at[a][k] = lanes->at[a][k - 1];
    lanes->length[k] = lanes->length[k - 1];
  }
  forest->kernels->solve(&p->sampler.power, axis, p->level.value - p->sampler.brick.offset,
                         p->level.tie, p->sampler.doubt, lanes);
  if (volume->geometry.points)
    place_curved(p, lanes, point);
  else
    place_straight(p, lanes, point);
  for (size_t k = 0; out->residuals && k < lanes->count; k++)
    out->residuals[point[k]] = lanes->residual[k] * volume->unit;
  for (size_t k = 0; out->parameters && k < lanes->count; k++)
    for (int a = 0; a < 3; a++)
      out->parameters[3 * (size_t)point[k] + (size_t)a] =
          mfa_brick_parameter(volume, a, p->sampler.brick.index[a], lanes->at[a][k]);
  lanes->count = 0;
}

static void flush_all(placer *p) {
  for (int axis = 0; axis < 3; axis++)
    flush(p, axis);
}

static void go_to_brick(placer *p, const mfa_subforest *subforest, const uint32_t at[3],
                        bool first) {
  const uint32_t size = mfa_brick_ticks(&p->job->surface->forest);
  size_t index[3];
  for (int a = 0; a < 3; a++) {
    const size_t end = subforest->corner[a] + (at[a] + size - 1) / size;
    index[a] = end - (end > 0);
    p->origin[a] = (uint32_t)(index[a] - subforest->corner[a]) * size; /* which may wrap around */
  }
  if (!first && memcmp(index, p->sampler.brick.index, sizeof index) == 0)
    return;
  flush_all(p);
  load_brick(p, index);
}

static mfa_status write_points(const writing *job, const mfa_subforest *subforest,
                               const mfa_mesh *mesh) {
  const mfa_forest *forest = &job->surface->forest;
  const uint32_t size = mfa_brick_ticks(forest);
  const double per_tick = 1.0 / size, value = forest->levels[subforest->level];
  placer p;
  p.job = job;
  p.level = mfa_forest_level(forest, subforest->level);
  p.lanes[0].count = p.lanes[1].count = p.lanes[2].count = 0;
  unsigned pulses = 0;
  bool first = true;
  for (size_t k = 0; k < mesh->vertices.count; k++) {
    const uint32_t point = mesh->point[k], *v = mesh->vertices.at[k].at;
    if (point < mesh->first_point)
      continue;
    const uint32_t at[3] = {v[0] & ~MFA_FLAG, v[1] & ~MFA_FLAG, v[2]};
    if (first || at[0] - p.origin[0] - 1 >= size || at[1] - p.origin[1] - 1 >= size ||
        at[2] - p.origin[2] - 1 >= size)
      go_to_brick(&p, subforest, at, first);
    first = false;
    const uint32_t bits = at[0] | at[1] | at[2], half = bits & -bits;
    const int axis = (at[1] & half ? 1 : 0) + (at[2] & half ? 2 : 0);
    mfa_edge_lanes *lanes = &p.lanes[axis];
    for (int a = 0; a < 3; a++)
      lanes->at[a][lanes->count] = ((at[a] & ~half) - p.origin[a]) * per_tick;
    lanes->length[lanes->count] = 2 * half * per_tick;
    p.point[axis][lanes->count++] = point;
    if (job->out.values)
      job->out.values[point] = value;
    if (job->out.node_types)
      job->out.node_types[point] = v[MFA_BORDER] & MFA_FLAG ? MFA_NODE_END : MFA_NODE_REGULAR;
    if (lanes->count == MFA_EDGE_LANES) {
      flush(&p, axis);
      MFA_TRY(mfa_pulse(job->runtime, 0, &pulses));
    }
  }
  flush_all(&p);
  return MFA_OK;
}

static void write_triangles(const writing *job, const mfa_subforest *subforest,
                            const mfa_mesh *mesh) {
  const mfa_isosurface *surface = job->surface;
  const mfa_isosurface_buffers *out = &job->out;
  const mfa_triangle *triangles = mesh->triangles.at;
  const size_t first = mesh->first_triangle, count = mesh->triangles.count;
  const size_t mirrored = surface->forest.volume->geometry.mirrored;
  for (size_t k = 0; out->triangles && k < count; k++) {
    int64_t *ids = out->triangles + 3 * (first + k);
    ids[0] = mesh->point[triangles[k].vertex[0]];
    ids[1] = mesh->point[triangles[k].vertex[1 + mirrored]];
    ids[2] = mesh->point[triangles[k].vertex[2 - mirrored]];
  }
  const uint32_t *component = surface->component + mesh->first_part;
  for (size_t k = 0; out->component_ids && k < count; k++)
    out->component_ids[first + k] = (int32_t)component[mesh->part[triangles[k].vertex[0]]];
  const double level = surface->forest.levels[subforest->level];
  for (size_t k = 0; out->levels && k < count; k++)
    out->levels[first + k] = level;
  if (!out->certified)
    return;
  memset(out->certified + first, 1, count);
  for (size_t k = 0; k < mesh->undecided.count; k++) {
    const mfa_run_of_triangles run = mesh->undecided.at[k];
    memset(out->certified + first + run.first, 0, run.end - run.first);
  }
}

static mfa_status write_subforest(void *data, size_t k) {
  const writing *job = data;
  const mfa_isosurface *surface = job->surface;
  const mfa_subforest *subforest = &surface->forest.subforests.at[surface->first + k];
  write_triangles(job, subforest, &surface->meshes[surface->first + k]);
  return write_points(job, subforest, &surface->meshes[surface->first + k]);
}

mfa_status mfa_isosurface_write(const mfa_isosurface *surface,
                                const mfa_isosurface_buffers *buffers, const mfa_runtime *runtime,
                                mfa_error *error) {
  writing job = {surface, mfa_isosurface_buffers_defaults(), runtime};
  MFA_TRY(mfa_adopt(&job.out, sizeof job.out, buffers, "set of buffers", error));
  return mfa_run(runtime, surface->end - surface->first, write_subforest, &job, 0, 1, error);
}
