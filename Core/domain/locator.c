#include "domain/locator.h"

enum { LEAF_SIZE = 4, DEEPEST_UNEVEN_SPLIT = 64 };
/* Of an edge's length: one that leaves the span of the edges before it by less adds no direction.
 */
#define DEGENERATE 1e-13

typedef struct mfa_locator_node {
  mfa_bounding_box box;
  uint32_t first, count; /* of its elements */
  uint32_t second;       /* its second child, whose sibling follows this node; 0 for a leaf */
} node;

/* Projects onto the span of the corners by Gram-Schmidt. NaN if they are degenerate. */
static double project(double corners[][3], size_t count, const double place[3], double *weight) {
  double q[4][3], r[4][4];
  for (size_t k = 1; k <= count; k++) {
    double *v = q[k - 1];
    for (size_t c = 0; c < 3; c++)
      v[c] = (k < count ? corners[k][c] : place[c]) - corners[0][c];
    const double length = sqrt(mfa_dot3(v, v));
    for (size_t m = 0; m + 1 < k; m++) {
      r[m][k - 1] = mfa_dot3(q[m], v);
      for (size_t c = 0; c < 3; c++)
        v[c] -= r[m][k - 1] * q[m][c];
    }
    r[k - 1][k - 1] = sqrt(mfa_dot3(v, v));
    if (k < count && !(r[k - 1][k - 1] > DEGENERATE * length))
      return NAN;
    for (size_t c = 0; k < count && c < 3; c++)
      v[c] /= r[k - 1][k - 1];
  }
  weight[0] = 1;
  for (size_t k = count - 1; k > 0; k--) {
    weight[k] = r[k - 1][count - 1];
    for (size_t m = k + 1; m < count; m++)
      weight[k] -= r[k - 1][m - 1] * weight[m];
    weight[k] /= r[k - 1][k - 1];
    weight[0] -= weight[k];
  }
  return r[count - 1][count - 1];
}

/* If the projection is outside, the nearest place is on a face opposite a negative weight. */
double mfa_simplex_distance(double corners[][3], size_t count, const double place[3], bool bounded,
                            double *weight) {
  double inner[4] = {0}, best = INFINITY;
  const double projected = project(corners, count, place, inner);
  memcpy(weight, inner, count * sizeof *weight);
  for (size_t out = 0; count > 1 && out < count; out++) {
    if (!isnan(projected) && !(bounded && inner[out] < 0))
      continue;
    double face[3][3], own[3];
    for (size_t k = 0; k + 1 < count; k++)
      memcpy(face[k], corners[k + (k >= out)], sizeof *face);
    const double distance = mfa_simplex_distance(face, count - 1, place, bounded, own);
    for (size_t k = 0; distance < best && k < count; k++)
      weight[k] = k == out ? 0 : own[k - (k > out)];
    best = mfa_min(distance, best);
  }
  return best < INFINITY ? best : projected;
}

/* A grid's cell is cut into simplices, each of which goes from its first corner to its last along
 * the axes in some order. The weights are then made multilinear, so they do not depend on that. */
static double cell_distance(double points[8][3], size_t dimension, const double place[3],
                            double weight[8]) {
  static const uint8_t paths[6][4] = {{0, 1, 3, 7}, {0, 2, 3, 7}, {0, 1, 5, 7},
                                      {0, 4, 5, 7}, {0, 2, 6, 7}, {0, 4, 6, 7}};
  double best = INFINITY, along[3] = {0};
  for (size_t s = 0; s < (dimension == 3 ? 6 : dimension); s++) {
    double corners[4][3], own[4];
    for (size_t k = 0; k <= dimension; k++)
      memcpy(corners[k], points[paths[s][k]], sizeof *corners);
    const double distance = mfa_simplex_distance(corners, dimension + 1, place, true, own);
    for (size_t a = 0; distance < best && a < dimension; a++) {
      along[a] = 0;
      for (size_t k = 0; k <= dimension; k++)
        along[a] += paths[s][k] >> a & 1 ? own[k] : 0;
    }
    best = mfa_min(distance, best);
  }
  for (size_t m = 0; m < (size_t)1 << dimension; m++)
    weight[m] = (m & 1 ? along[0] : 1 - along[0]) * (m & 2 ? along[1] : 1 - along[1]) *
                (m & 4 ? along[2] : 1 - along[2]);
  return best;
}

bool mfa_try_element(const mfa_block *block, size_t number, const double place[3], mfa_hit *hit) {
  mfa_hit own = {.element = mfa_elements_of(block)};
  mfa_seek_element(block, number, &own.element);
  double points[8][3];
  memset(points, 0, 3 * sizeof *points);
  for (size_t m = 0; m < own.element.corners; m++)
    mfa_point_at(block, own.element.point[m], points[m]);
  own.distance = mfa_is_grid(block)
                     ? cell_distance(points, (size_t)mfa_dimension_of(block), place, own.weight)
                     : mfa_simplex_distance(points, 3, place, true, own.weight);
  if (!(own.distance <= hit->distance))
    return false;
  *hit = own;
  return true;
}

/* While the tree is built, each element has its centre beside it. */
typedef struct item {
  double centre[3];
  uint32_t number;
} item;

static mfa_bounding_box bounds_of_element(const mfa_block *block, mfa_element *element,
                                          size_t number) {
  mfa_bounding_box box = MFA_NO_BOUNDS;
  mfa_seek_element(block, number, element);
  for (size_t m = 0; m < element->corners; m++) {
    double xyz[3];
    mfa_point_at(block, element->point[m], xyz);
    mfa_bounds_add(&box, xyz, xyz);
  }
  return box;
}

/* Moves the items that are below the middle of their longest side to the front, and counts them. */
static size_t split(item *items, size_t count) {
  mfa_bounding_box box = MFA_NO_BOUNDS;
  for (size_t k = 0; k < count; k++)
    mfa_bounds_add(&box, items[k].centre, items[k].centre);
  size_t axis = 0, front = 0;
  for (size_t c = 1; c < 3; c++)
    axis = box.high[c] - box.low[c] > box.high[axis] - box.low[axis] ? c : axis;
  const double middle = (box.low[axis] + box.high[axis]) / 2;
  for (size_t k = 0; k < count; k++) {
    const item own = items[k];
    items[k] = items[front], items[front] = own;
    front += own.centre[axis] < middle;
  }
  return front;
}

static bool build(mfa_locator *locator, item *items, size_t first, size_t count, int depth) {
  const size_t index = locator->nodes.count;
  node own = {MFA_NO_BOUNDS, (uint32_t)first, (uint32_t)count, 0};
  if (!MFA_PUSH(locator->nodes, own))
    return false;
  if (count <= LEAF_SIZE) {
    mfa_element element = mfa_elements_of(locator->block);
    for (size_t k = first; k < first + count; k++) {
      const mfa_bounding_box box = bounds_of_element(locator->block, &element, items[k].number);
      mfa_bounds_add(&own.box, box.low, box.high);
      locator->elements[k] = items[k].number;
    }
  } else {
    size_t front = depth < DEEPEST_UNEVEN_SPLIT ? split(items + first, count) : 0;
    front = front % count ? front : count / 2;
    if (!build(locator, items, first, front, depth + 1))
      return false;
    own.second = (uint32_t)locator->nodes.count;
    if (!build(locator, items, first + front, count - front, depth + 1))
      return false;
    const node *second = &locator->nodes.at[own.second];
    own.box = locator->nodes.at[index + 1].box;
    mfa_bounds_add(&own.box, second->box.low, second->box.high);
  }
  locator->nodes.at[index] = own;
  return true;
}

bool mfa_locator_build(const mfa_block *block, unsigned left_out, mfa_locator *locator) {
  mfa_element element = mfa_elements_of(block);
  item *items = element.count < MFA_NONE ? mfa_allocate(element.count, sizeof *items) : NULL;
  size_t count = 0;
  for (size_t k = 0; items && k < element.count; k++) {
    const mfa_bounding_box box = bounds_of_element(block, &element, k);
    items[count].number = (uint32_t)k;
    for (size_t c = 0; c < 3; c++)
      items[count].centre[c] = (box.low[c] + box.high[c]) / 2;
    count += !(mfa_flags_of(block, MFA_ON_CELLS, element.cell) & left_out);
  }
  locator->block = block;
  const bool ok = items && MFA_NEW(locator->elements, count) && build(locator, items, 0, count, 0);
  free(items);
  if (!ok)
    mfa_locator_free(locator);
  return ok;
}

static double squared_gap(const mfa_bounding_box *box, const double place[3]) {
  double sum = 0;
  for (size_t c = 0; c < 3; c++)
    sum += mfa_square(mfa_max(mfa_max(box->low[c] - place[c], place[c] - box->high[c]), 0));
  return sum;
}

static bool search(const mfa_locator *locator, const node *here, const double place[3],
                   mfa_hit *hit) {
  bool found = false;
  if (here->second == 0) {
    for (size_t k = here->first; k < here->first + here->count; k++)
      found |= mfa_try_element(locator->block, locator->elements[k], place, hit);
    return found;
  }
  const node *child[2] = {here + 1, locator->nodes.at + here->second};
  const double gap[2] = {squared_gap(&child[0]->box, place), squared_gap(&child[1]->box, place)};
  for (size_t k = 0, side = gap[1] < gap[0]; k < 2; k++, side ^= 1)
    if (gap[side] <= mfa_square(hit->distance))
      found |= search(locator, child[side], place, hit);
  return found;
}

bool mfa_locate(const mfa_locator *locator, const double place[3], mfa_hit *hit) {
  return search(locator, locator->nodes.at, place, hit);
}

void mfa_locator_free(mfa_locator *locator) {
  free(locator->elements);
  free(locator->nodes.at);
  *locator = (mfa_locator){0};
}
