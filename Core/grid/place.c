/* From a grid as programs store it to the positions of its samples. */
#include "base/array.h"
#include "base/numeric.h"
#include "grid/mend.h"
#include "grid/numbers.h"
#include "mfa/grid.h"

#include <string.h>

/* Of the step to the plane before: two faces of a volume that are this near are in one place. */
#define SAME_FACE 1e-2

typedef struct placing {
  mfa_positions shown; /* first, so that the caller's pointer is this one */
  mfa_samples samples;
  mfa_mending mending;
  size_t count[3]; /* of samples, along the axes that have several */
  double *at[3], frame[4][3], *points;
  uint8_t *broken;
} placing;

size_t mfa_take_midpoints(double *numbers, size_t size, size_t step, size_t count) {
  if (count < 2)
    return size;
  size_t kept = 0;
  for (size_t k = 0; k < size; k++)
    if (k / step % count + 1 < count)
      numbers[kept++] = (numbers[k] + numbers[k + step]) / 2;
  return kept;
}

/* A map across Greenwich or the date line may have longitudes that jump by 360 once. */
static void unwrap_longitudes(double *at, size_t count, mfa_mending *mending) {
  enum { TURN = 360 };
  size_t jump = 0, rises = 0, falls = 0;
  double low = at[0], high = at[0];
  for (size_t k = 1; k < count; k++) {
    const double step = at[k] - at[k - 1], rest = remainder(step, TURN);
    jump = step != rest ? k : jump;
    rises += rest > 0, falls += rest < 0;
    low = mfa_min(at[k], low), high = mfa_max(at[k], high);
  }
  if (jump == 0 || count < 3 || mfa_max_size(rises, falls) < count - 1 || low < -TURN / 2.0 ||
      high > mfa_min(low + TURN, TURN))
    return;
  const double shift = copysign(TURN, at[jump - 1] - at[jump]);
  for (size_t k = jump; k < count; k++)
    at[k] += shift;
  mending->unwrapped = true;
  mending->west = low >= 0 ? 0 : high <= TURN / 2.0 ? -TURN / 2.0 : low;
}

/* Whether a straight grid's y could be a latitude. */
static bool may_be_map(const mfa_grid *grid) {
  bool within = grid->coordinates[1] && !grid->direction;
  for (size_t k = 0; within && k < grid->count[1]; k++)
    within = fabs(grid->coordinates[1][k]) <= MFA_HIGHEST_LATITUDE;
  return within;
}

/* The parameters are the grid's own coordinates, negated if they descend. */
static mfa_status place_straight(const mfa_grid *grid, placing *p, mfa_error *error) {
  if (grid->origin)
    memcpy(p->frame[0], grid->origin, sizeof p->frame[0]);
  for (size_t a = 0, slot = 0; a < 3; a++) {
    size_t count = grid->count[a];
    double *at = mfa_allocate(count, sizeof *at);
    if (!at)
      return MFA_NO_MEMORY(error);
    for (size_t k = 0; k < count; k++)
      at[k] = grid->coordinates[a] ? grid->coordinates[a][k] : (double)k;
    if (a == 0 && may_be_map(grid))
      unwrap_longitudes(at, count, &p->mending);
    if (grid->on_cells)
      count = mfa_take_midpoints(at, count, 1, count);
    const double sign = at[count - 1] < at[0] ? -1 : 1;
    for (size_t c = 0; c < 3; c++) {
      const double direction = grid->direction ? grid->direction[3 * c + a] : c == a;
      if (count > 1)
        p->frame[1 + slot][c] = sign * direction;
      else
        p->frame[0][c] += at[0] * direction;
    }
    for (size_t k = 0; k < count; k++)
      at[k] *= sign;
    if (count > 1)
      p->at[slot++] = at;
    else
      free(at);
  }
  p->samples.frame = (const double *)p->frame;
  p->samples.w.along = p->at[2] ? p->frame[3] : NULL;
  return MFA_OK;
}

static mfa_status read_points(const mfa_grid *grid, size_t total, double *points,
                              mfa_error *error) {
  enum { CHUNK = 256 };
  for (size_t c = 0; c < 3; c++) {
    mfa_reader reader;
    MFA_TRY(mfa_reader_open(&grid->points[c], grid->count, &reader, error));
    for (size_t first = 0; first < total; first += CHUNK) {
      double chunk[CHUNK];
      const size_t count = mfa_min_size(CHUNK, total - first);
      mfa_reader_read(&reader, first, count, chunk);
      for (size_t k = 0; k < count; k++)
        points[3 * (first + k) + c] = chunk[k];
    }
  }
  return MFA_OK;
}

/* A sample on a cell is broken if any of its corners is. */
static mfa_status mend(const mfa_grid *grid, const size_t corners[2], placing *p,
                       mfa_error *error) {
  const bool on_cells = grid->on_cells;
  uint8_t *unused = NULL;
  if (!MFA_NEW(p->broken, corners[0] * corners[1]) ||
      (grid->missing && !MFA_NEW(unused, corners[0] * corners[1])))
    return MFA_NO_MEMORY(error);
  if (unused)
    memset(unused, 1, corners[0] * corners[1]);
  for (size_t k = 0; unused && k < p->count[0] * p->count[1]; k++)
    for (size_t m = 0; !grid->missing[k] && m < (on_cells ? 4 : 1); m++)
      unused[(k / p->count[0] + m / 2) * corners[0] + k % p->count[0] + m % 2] = 0;
  const mfa_status status =
      mfa_mend_points(p->points, corners, unused, p->broken, &p->mending, error);
  free(unused);
  MFA_TRY(status);
  for (size_t k = 0; on_cells && k < p->count[0] * p->count[1]; k++) {
    const uint8_t *own = &p->broken[k / p->count[0] * corners[0] + k % p->count[0]];
    p->broken[k] = own[0] || own[1] || own[corners[0]] || own[corners[0] + 1];
  }
  p->shown.broken = p->mending.replaced > 0 ? p->broken : NULL;
  return MFA_OK;
}

/* Whether the last plane across an axis lies on the first. `step` and `size` count numbers. */
static bool closes(const double *points, size_t size, size_t step, size_t count) {
  for (size_t start = 0; start < size; start += step * count)
    for (size_t first = start; first < start + step; first += 3) {
      const double *last = &points[first + (count - 1) * step];
      if (!(mfa_distance3(last, &points[first]) <= SAME_FACE * mfa_distance3(last, last - step)))
        return false;
    }
  return true;
}

static mfa_status place_curvilinear(const mfa_grid *grid, placing *p, mfa_error *error) {
  const bool solid = p->count[2] > 1;
  const size_t total = grid->count[0] * grid->count[1] * grid->count[2];
  const size_t corners[3] = {p->count[0] + grid->on_cells, p->count[1] + grid->on_cells,
                             p->count[2] + (grid->on_cells && solid)};
  if (total != corners[0] * corners[1] * corners[2])
    return MFA_FAIL(error, MFA_INVALID,
                    "too few samples: the grid is one cell thick along two of its axes");
  if (!(p->points = mfa_allocate(total, 3 * sizeof *p->points)))
    return MFA_NO_MEMORY(error);
  MFA_TRY(read_points(grid, total, p->points, error));
  if (!solid)
    MFA_TRY(mend(grid, corners, p, error));
  for (size_t a = 0, step = 3, size = 3 * total; a < 3; step *= p->count[a++]) {
    p->shown.is_closed_volume |= solid && closes(p->points, size, step, corners[a]);
    if (grid->on_cells)
      size = mfa_take_midpoints(p->points, size, step, corners[a]);
  }
  p->samples.points = p->points;
  return MFA_OK;
}

static mfa_status place(const mfa_grid *grid, placing *p, mfa_error *error) {
  size_t samples[3], axes = 0;
  for (int a = 0; a < 3; a++) {
    samples[a] = grid->count[a] - (grid->on_cells && grid->count[a] > 1);
    if (samples[a] > 1)
      p->count[axes++] = samples[a];
  }
  if (axes < 2 || samples[0] == 0 || samples[1] == 0 || samples[2] == 0)
    return MFA_FAIL(error, MFA_INVALID,
                    "too few samples: the grid has %zu x %zu x %zu, but a 2D or 3D field is needed",
                    samples[0], samples[1], samples[2]);
  MFA_TRY(grid->points[0].data ? place_curvilinear(grid, p, error)
                               : place_straight(grid, p, error));
  for (int a = 0; a < 2; a++)
    p->samples.count[a] = p->count[a], p->samples.at[a] = p->at[a];
  p->samples.w.count = axes == 3 ? p->count[2] : 0;
  p->samples.w.at = p->at[2];
  return MFA_OK;
}

mfa_status mfa_grid_place(const mfa_grid *given, mfa_positions **positions, mfa_error *error) {
  *positions = NULL;
  mfa_grid grid = mfa_grid_defaults();
  MFA_TRY(mfa_adopt(&grid, sizeof grid, given, "grid", error));
  placing *p = mfa_allocate(1, sizeof *p);
  if (!p)
    return MFA_NO_MEMORY(error);
  *p = (placing){.shown = {.samples = &p->samples, .mending = &p->mending},
                 .samples = mfa_samples_defaults(),
                 .mending = mfa_mending_defaults(),
                 .count = {1, 1, 1}};
  const mfa_status status = place(&grid, p, error);
  if (status == MFA_OK)
    *positions = &p->shown;
  else
    mfa_positions_free(&p->shown);
  return status;
}

void mfa_positions_free(mfa_positions *positions) {
  placing *p = (placing *)positions;
  if (!p)
    return;
  for (int a = 0; a < 3; a++)
    free(p->at[a]);
  free(p->points);
  free(p->broken);
  free(p);
}
