/* A volume's polynomial on one brick. */
#include "spline/bricks.h"

#include "base/array.h"

#include <string.h>

uint32_t mfa_unknown_sides(const mfa_field *volume, const size_t index[3]) {
  uint32_t unknown = 0;
  for (int a = 0; a < 3; a++)
    if (!volume->bricks[a].periodic)
      unknown |= (index[a] == 0 ? mfa_sides_towards(a, 0) : 0) |
                 (index[a] + 1 == volume->bricks[a].count ? mfa_sides_towards(a, 1) : 0);
  size_t other[3];
  for (int side = 0; volume->mask.valid && side < MFA_SIDES; side++)
    unknown |= (uint32_t)!mfa_brick_across(volume, index, side, other) << side;
  return unknown;
}

void mfa_brick_load(const mfa_field *volume, const mfa_cube_kernels *kernels, const double *net,
                    double unit, const size_t index[3], mfa_brick *brick) {
  mfa_net_window from = {.corner = net, .scale = 1 / unit};
  size_t middle = 0;
  for (size_t a = 0, step = 1; a < 3; step *= volume->axis[a++].count) {
    from.corner += volume->bricks[a].basis[index[a]].first * step;
    from.step[a] = step;
    from.degree[a] = volume->axis[a].degree;
    middle += (size_t)from.degree[a] / 2 * step;
  }
  from.offset = from.corner[middle];
  memmove(brick->index, index, sizeof brick->index);
  brick->offset = from.offset * from.scale;
  brick->range = kernels->gather(&from, &brick->window);
}

static const mfa_span_basis *basis_of(const mfa_field *volume, const mfa_brick *brick, int axis) {
  return &volume->bricks[axis].basis[brick->index[axis]];
}

void mfa_brick_bezier(const mfa_field *volume, const mfa_cube_kernels *kernels,
                      const mfa_brick *brick, mfa_cube *bezier) {
  const double *matrix[3];
  for (int a = 0; a < 3; a++)
    matrix[a] = basis_of(volume, brick, a)->matrix;
  kernels->transform(&brick->window, matrix, bezier);
}

void mfa_brick_power(const mfa_field *volume, const mfa_cube_kernels *kernels,
                     const mfa_brick *brick, mfa_cube *power) {
  const double *matrix[3];
  for (int a = 0; a < 3; a++)
    matrix[a] = basis_of(volume, brick, a)->taylor;
  kernels->transform(&brick->window, matrix, power);
}

double mfa_brick_given_roundoff(const mfa_field *volume, const mfa_brick *brick) {
  const double largest = volume->largest / volume->unit;
  const double near =
      mfa_max(fabs(brick->offset) + mfa_brick_size(brick), MFA_LEAST_LOCAL * largest);
  return MFA_CONTROL_ROUNDING * (volume->local_rounding ? near : largest);
}

/* Each of three transforms sums p + 1 products whose weights add up to 1, and are themselves
 * rounded. The rest is for the splits, and for the rounding of a point's coordinates. */
double mfa_brick_made_roundoff(const mfa_field *volume, const mfa_brick *brick) {
  return 16 * volume->degree * DBL_EPSILON * mfa_brick_size(brick) + volume->jump / volume->unit;
}

mfa_cube *mfa_allocate_cubes(size_t count, void **memory) {
  *memory = mfa_allocate(count + 1, sizeof(mfa_cube));
  return *memory ? (mfa_cube *)mfa_align(*memory) : NULL;
}

mfa_status mfa_volume_kernels(const mfa_field *volume, mfa_isa isa,
                              const mfa_cube_kernels **kernels, mfa_error *error) {
  mfa_kernels all;
  MFA_TRY(mfa_kernels_select(isa, &all, error));
  *kernels = &all.cube[volume->degree];
  return MFA_OK;
}
