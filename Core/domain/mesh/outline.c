#include "domain/mesh/outline.h"

/* Of a triangle's perimeter: the width of a crack, and the rounding of a distance. */
#define CRACK 3e-5
#define ROUNDING 1e-10

static void project(const mfa_mesh_outline *outline, const double xyz[3], double place[3]) {
  place[0] = mfa_dot3(xyz, outline->axes[0]);
  place[1] = mfa_dot3(xyz, outline->axes[1]);
  place[2] = 0;
}

bool mfa_outline_create(const mfa_block *mesh, mfa_mesh_outline *outline) {
  mfa_block *plan = outline->plan = mfa_block_create();
  double *points = plan ? mfa_add_points(plan, MFA_FLOAT64, mesh->data.points.count) : NULL;
  if (!points)
    return false;
  for (size_t k = 0; k < mesh->data.points.count; k++) {
    double xyz[3];
    mfa_point_at(mesh, k, xyz);
    project(outline, xyz, points + 3 * k);
  }
  plan->data.triangle_count = mesh->data.triangle_count;
  plan->data.triangles = mesh->data.triangles;
  outline->latest.element = mfa_elements_of(plan);
  mfa_seek_element(plan, 0, &outline->latest.element);
  return mfa_locator_build(plan, 0, &outline->locator);
}

void mfa_outline_free(mfa_mesh_outline *outline) {
  mfa_locator_free(&outline->locator);
  mfa_block_free(outline->plan);
  outline->plan = NULL;
}

static bool is_near(const mfa_mesh_outline *outline, double share) {
  const double *points = outline->plan->data.points.data;
  const size_t *id = outline->latest.element.point;
  double perimeter = 0;
  for (size_t k = 0; k < 3; k++)
    perimeter += mfa_distance3(points + 3 * id[k], points + 3 * id[(k + 1) % 3]);
  return outline->latest.distance <= share * perimeter;
}

/* The next point of a curve is often in the same triangle, which then spares the search. */
bool mfa_outline_holds(mfa_mesh_outline *outline, const double xyz[3], bool loosely) {
  double place[3];
  project(outline, xyz, place);
  mfa_hit *hit = &outline->latest;
  hit->distance = INFINITY;
  (void)mfa_try_element(outline->plan, hit->element.number, place, hit);
  if (!is_near(outline, ROUNDING))
    (void)mfa_locate(&outline->locator, place, hit);
  return is_near(outline, loosely ? CRACK : ROUNDING);
}

double mfa_outline_edge(mfa_mesh_outline *outline, const double xyz[3], double ends[2][2]) {
  (void)mfa_outline_holds(outline, xyz, false);
  const double *weight = outline->latest.weight, *points = outline->plan->data.points.data;
  size_t far = 0;
  for (size_t k = 1; k < 3; k++)
    far = weight[k] < weight[far] ? k : far;
  for (size_t k = 0; k < 2; k++)
    memcpy(ends[k], points + 3 * outline->latest.element.point[(far + 1 + k) % 3], sizeof ends[k]);
  return weight[(far + 2) % 3];
}
