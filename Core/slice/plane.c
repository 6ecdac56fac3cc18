/* Lays a grid on the part of a plane that lies in a volume, as fine as the volume is, and finds the
 * volume's parameters at its points. */
#include "slice/slice.h"

enum { FEWEST_GAPS = 16, NEWTON_STEPS = 20 };
/* A few thin cells must not make the whole grid finer than this many nodes. */
#define MOST_NODES 0x1p22
/* Of an axis: a Newton step that has arrived. */
#define ARRIVED 1e-12

/* The part of the plane that the volume may cover, and its cells there. */
typedef struct reach {
  double low[2], high[2];
  double log_spacing[2], cells;
} reach;

/* The first axis is as near as can be to that of x, or on a plane across x to that of y. */
static void set_frame(const mfa_slicing *job, double frame[3][3]) {
  const double *normal = job->normal;
  const int first = fabs(normal[0]) > mfa_max(fabs(normal[1]), fabs(normal[2]));
  const double height = mfa_dot3(job->origin, normal);
  for (int c = 0; c < 3; c++)
    frame[0][c] = height * normal[c], frame[1][c] = (c == first) - normal[first] * normal[c];
  mfa_normalise3(frame[1]);
  mfa_cross3(normal, frame[1], frame[2]);
}

static double height_of(const mfa_slicing *job, const double xyz[3]) {
  return mfa_dot3(job->normal, (double[]){xyz[0] - job->origin[0], xyz[1] - job->origin[1],
                                          xyz[2] - job->origin[2]});
}

/* Adds the part of the plane that is in a cell with straight edges. False if there is none. Bit a
 * of a corner's number is its side along axis a. */
static bool add_cut(const mfa_slicing *job, const mfa_plane_grid *grid, double corners[8][3],
                    reach *r) {
  bool any = false;
  for (int edge = 0; edge < 24; edge++) {
    const double *from = corners[edge % 8], *to = corners[edge % 8 ^ 1 << edge / 8];
    const double before = height_of(job, from), after = height_of(job, to);
    if (before > 0 || after < 0)
      continue;
    const double part = before < after ? before / (before - after) : 0;
    for (int a = 0; a < 2; a++) {
      const double start = mfa_dot3(from, grid->frame[a + 1]),
                   t = start + part * (mfa_dot3(to, grid->frame[a + 1]) - start);
      r->low[a] = mfa_min(t, r->low[a]), r->high[a] = mfa_max(t, r->high[a]);
    }
    any = true;
  }
  return any;
}

/* A step of the grid should cross about one cell with these edges. */
static void add_spacing(const mfa_plane_grid *grid, double edges[3][3], reach *r) {
  double dual[3][3], rate[2];
  mfa_dual_frame(edges, dual);
  for (int a = 0; a < 2; a++)
    rate[a] = mfa_norm3((double[]){mfa_dot3(dual[0], grid->frame[a + 1]),
                                   mfa_dot3(dual[1], grid->frame[a + 1]),
                                   mfa_dot3(dual[2], grid->frame[a + 1])});
  if (isfinite(log(rate[0] * rate[1]))) /* or else the cell has collapsed */
    r->log_spacing[0] -= log(rate[0]), r->log_spacing[1] -= log(rate[1]), r->cells++;
}

static void measure_straight(const mfa_slicing *job, const mfa_straight *volume,
                             const mfa_plane_grid *grid, reach *r) {
  double corners[8][3], edges[3][3];
  for (int c = 0; c < 3; c++) {
    for (int k = 0; k < 8; k++) {
      corners[k][c] = volume->start[c];
      for (int a = 0; a < 3; a++)
        corners[k][c] += volume->domain[a][k >> a & 1] * volume->along[a][c];
    }
    for (int a = 0; a < 3; a++)
      edges[a][c] = volume->spacing[a] * volume->along[a][c];
  }
  if (add_cut(job, grid, corners, r))
    add_spacing(grid, edges, r);
}

static void control_point(const mfa_geometry *geometry, size_t index, double xyz[3]) {
  for (size_t c = 0; c < 3; c++)
    xyz[c] = geometry->points[c * geometry->size + index];
}

/* The cells of a curved volume's control net stand for its spans. This lists the parameters at the
 * middle of each that the plane cuts. */
typedef struct seed {
  double at[3];
} seed;
typedef MFA_ARRAY(seed) seeds;

static bool measure_curved(const mfa_slicing *job, const mfa_plane_grid *grid, reach *r,
                           seeds *found) {
  const mfa_geometry *geometry = &job->source->fields->spline->geometry;
  const size_t count[3] = {geometry->axis[0].count, geometry->axis[1].count,
                           geometry->axis[2].count};
  uint8_t *sides = mfa_allocate(geometry->size, 1);
  double corners[8][3], edges[3][3];
  for (size_t n = 0; sides && n < geometry->size; n++) {
    control_point(geometry, n, *corners);
    sides[n] = (uint8_t)((height_of(job, *corners) >= 0) | (height_of(job, *corners) <= 0) << 1);
  }
  size_t offset[8];
  for (size_t k = 0; k < 8; k++)
    offset[k] = mfa_join_index((size_t[]){k & 1, k >> 1 & 1, k >> 2}, count);
  bool ok = sides;
  for (size_t n = 0, index[3]; ok && n + offset[7] < geometry->size; n++) {
    unsigned met = 0;
    for (size_t k = 0; k < 8; k++)
      met |= sides[n + offset[k]];
    if (met != 3 ||
        (mfa_split_index(n, count, index), index[0] + 1 == count[0] || index[1] + 1 == count[1]))
      continue;
    for (size_t k = 0; k < 8; k++)
      control_point(geometry, n + offset[k], corners[k]);
    seed middle;
    for (int a = 0; a < 3; a++) {
      middle.at[a] = (mfa_axis_greville(&geometry->axis[a], index[a]) +
                      mfa_axis_greville(&geometry->axis[a], index[a] + 1)) /
                     2;
      for (int c = 0; c < 3; c++)
        edges[a][c] =
            (corners[1 << a][c] - corners[0][c] + corners[7][c] - corners[7 ^ 1 << a][c]) / 2 /
            mfa_samples_per_span(job->source);
    }
    add_cut(job, grid, corners, r), add_spacing(grid, edges, r);
    ok = MFA_PUSH(*found, middle);
  }
  free(sides);
  return ok;
}

static void point_of(const mfa_plane_grid *grid, size_t index, double xyz[3]) {
  const size_t nodes = grid->count[0] * grid->count[1],
               place[2] = {index % grid->count[0], index % nodes / grid->count[0]};
  memcpy(xyz, grid->frame[0], sizeof grid->frame[0]);
  for (int a = 0; a < 2; a++)
    for (int c = 0; c < 3; c++)
      xyz[c] += (grid->first[a] + ((double)place[a] + (index < nodes ? 0 : 0.5)) * grid->step[a]) *
                grid->frame[a + 1][c];
}

static void locate_in_straight(const mfa_straight *volume, const double xyz[3], double at[3]) {
  const double offset[3] = {xyz[0] - volume->start[0], xyz[1] - volume->start[1],
                            xyz[2] - volume->start[2]};
  bool inside = true;
  for (int a = 0; a < 3; a++) {
    const double *ends = volume->domain[a], t = mfa_dot3(volume->dual[a], offset);
    at[a] = mfa_clamp(t, ends[0], ends[1]);
    inside &= fabs(at[a] - t) <= MFA_ON_SIDE * (ends[1] - ends[0]);
  }
  at[0] = inside ? at[0] : NAN;
}

/* By Newton's method. Returns whether it has found a place that was not known. */
static bool locate_in_curved(const mfa_field *field, const mfa_plane_grid *grid, size_t index,
                             const double from[3]) {
  double wanted[3], at[3], xyz[3], tangent[3][3], dual[3][3], moved = 1, left = 1;
  if (!isnan(grid->places[index][0]))
    return false;
  point_of(grid, index, wanted);
  memcpy(at, from, sizeof at);
  for (int step = 0; step < NEWTON_STEPS && moved > ARRIVED; step++) {
    mfa_geometry_at(&field->geometry, at, xyz, tangent);
    mfa_dual_frame(tangent, dual);
    const double offset[3] = {wanted[0] - xyz[0], wanted[1] - xyz[1], wanted[2] - xyz[2]};
    moved = 0, left = mfa_norm3(offset) / field->geometry.diagonal;
    for (size_t a = 0; a < 3; a++) {
      const double *ends = field->domain + 2 * a,
                   next = mfa_clamp(at[a] + mfa_dot3(dual[a], offset), ends[0], ends[1]);
      moved = mfa_max(moved, fabs(next - at[a]) / (ends[1] - ends[0])), at[a] = next;
    }
  }
  if (left <= MFA_ON_SIDE)
    memcpy(grid->places[index], at, sizeof at);
  return left <= MFA_ON_SIDE;
}

/* Each node that is found is the start for its neighbours, and for the centre after it. */
static bool flood(const mfa_field *field, const mfa_plane_grid *grid, const seeds *starts) {
  const size_t width = grid->count[0], nodes = width * grid->count[1];
  size_t *stack = mfa_allocate(nodes, sizeof *stack), count = 0;
  for (size_t k = 0; stack && k < starts->count; k++) {
    double xyz[3];
    size_t index[2];
    mfa_field_place(field, starts->at[k].at, xyz);
    for (int a = 0; a < 2; a++)
      index[a] = (size_t)mfa_clamp(
          round((mfa_dot3(xyz, grid->frame[a + 1]) - grid->first[a]) / grid->step[a]), 0,
          (double)grid->count[a] - 1);
    if (locate_in_curved(field, grid, index[1] * width + index[0], starts->at[k].at))
      stack[count++] = index[1] * width + index[0];
    while (count > 0) {
      const size_t n = stack[--count], next[4] = {n - (n % width > 0), n + (n % width + 1 < width),
                                                  n - width, n + width};
      locate_in_curved(field, grid, nodes + n, grid->places[n]);
      for (int side = 0; side < 4; side++)
        if (next[side] < nodes && locate_in_curved(field, grid, next[side], grid->places[n]))
          stack[count++] = next[side];
    }
  }
  const bool ok = stack;
  free(stack);
  return ok;
}

static bool lay_out(const reach *r, mfa_plane_grid *grid) {
  double gaps[2];
  for (int a = 0; a < 2; a++)
    gaps[a] = (r->high[a] - r->low[a]) / exp(r->log_spacing[a] / r->cells);
  if (!(mfa_min(gaps[0], gaps[1]) > FLT_EPSILON)) /* it only touches an edge or a corner */
    return true;
  const double share = mfa_min(sqrt(MOST_NODES / (gaps[0] * gaps[1])), 1);
  for (int a = 0; a < 2; a++) {
    grid->count[a] =
        1 + (size_t)mfa_clamp(round(share * gaps[a]), FEWEST_GAPS, MOST_NODES / FEWEST_GAPS);
    grid->first[a] = r->low[a],
    grid->step[a] = (r->high[a] - r->low[a]) / (double)(grid->count[a] - 1);
  }
  return MFA_NEW(grid->places, 2 * grid->count[0] * grid->count[1]);
}

bool mfa_plane_grid_create(const mfa_slicing *job, const mfa_straight *volume,
                           mfa_plane_grid *grid) {
  *grid = (mfa_plane_grid){0};
  set_frame(job, grid->frame);
  reach r = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}, {0, 0}, 0};
  seeds starts = {0};
  if (volume)
    measure_straight(job, volume, grid, &r);
  bool ok =
      (volume || measure_curved(job, grid, &r, &starts)) && (r.cells == 0 || lay_out(&r, grid));
  for (size_t n = 0; ok && n < 2 * grid->count[0] * grid->count[1]; n++) {
    double xyz[3];
    point_of(grid, n, xyz);
    grid->places[n][0] = NAN;
    if (volume)
      locate_in_straight(volume, xyz, grid->places[n]);
  }
  ok = ok && (volume || !grid->places || flood(job->source->fields->spline, grid, &starts));
  free(starts.at);
  return ok;
}
