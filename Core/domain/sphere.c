#include "domain/sphere.h"

#include "grid/mend.h"

/* In degrees. The longitudes around a cell that holds a pole gain 360, so those of one of its edges
 * differ by 90 or more. Only few edges of a grid are like that, and they lie far north or south. */
#define WIDE_EDGE 80
#define POLAR 70
#define MOST_WIDE 0.1

static bool is_sound(const double p[3]) {
  return fabs(p[0]) + fabs(p[1]) + fabs(p[2]) < MFA_HUGE_COORDINATE;
}

bool mfa_contains_pole(const mfa_block *grid, mfa_map *map) {
  size_t count[3], wide = 0, polar = 0;
  mfa_squeeze(grid, count);
  mfa_bounding_box box = MFA_NO_BOUNDS;
  for (size_t n = 0; n < count[0] * count[1]; n++) {
    double p[3], q[3];
    mfa_point_at(grid, n, p);
    if (!is_sound(p))
      continue;
    mfa_bounds_add(&box, p, p);
    if (fabs(p[1]) > MFA_HIGHEST_LATITUDE || box.low[2] < box.high[2])
      return false;
    for (size_t a = 0; a < 2; a++) {
      if ((a ? n / count[0] : n % count[0]) == 0)
        continue;
      mfa_point_at(grid, n - (a ? count[0] : 1), q);
      const bool is_wide = is_sound(q) && fabs(remainder(p[0] - q[0], 360)) > WIDE_EDGE;
      wide += is_wide;
      polar += is_wide && mfa_min(fabs(p[1]), fabs(q[1])) > POLAR;
    }
  }
  const double low = box.low[0], high = box.high[0];
  *map = (mfa_map){low >= 0 && high <= 360      ? 0
                   : low >= -180 && high <= 180 ? -180
                                                : low,
                   box.low[2]};
  return polar > 0 && (double)wide < MOST_WIDE * (double)(count[0] * count[1]) && high - low <= 361;
}

mfa_block *mfa_lift_to_sphere(const mfa_block *grid) {
  mfa_block *lifted = mfa_block_create();
  if (!lifted)
    return NULL;
  mfa_copy_frame(lifted, grid);
  memcpy(lifted->flags, grid->flags, sizeof grid->flags);
  for (size_t k = 0; k < grid->arrays.count; k++)
    mfa_add_borrowed(lifted, &grid->arrays.at[k]);
  double *points = mfa_add_points(lifted, MFA_FLOAT64, grid->data.points.count);
  for (size_t n = 0; points && n < grid->data.points.count; n++) {
    double *p = points + 3 * n;
    mfa_point_at(grid, n, p);
    const double lon = p[0] * MFA_DEGREE, lat = is_sound(p) ? p[1] * MFA_DEGREE : NAN;
    p[0] = cos(lat) * cos(lon) / MFA_DEGREE;
    p[1] = cos(lat) * sin(lon) / MFA_DEGREE;
    p[2] = sin(lat) / MFA_DEGREE;
  }
  return mfa_block_or_null(lifted);
}

void mfa_lower_to_map(mfa_block *output, mfa_map map) {
  double *p = (double *)output->data.points.data;
  for (size_t n = 0; n < output->data.points.count; n++, p += 3) {
    const double lon = atan2(p[1], p[0]) / MFA_DEGREE;
    p[1] = atan2(p[2], hypot(p[0], p[1])) / MFA_DEGREE;
    p[0] = lon - 360 * floor((lon - map.west) / 360);
    p[2] = map.height;
  }
}
