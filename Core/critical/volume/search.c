/* The tests by which subdivide.h finds the critical points of a volume. */
#include "critical/volume/search.h"

#include "base/solve.h"
#include "critical/cells.h"

#include <string.h>

/* Cells are never smaller than 1e-5 bricks. A search that passes the limits has met a curve or a
 * sheet of critical points, and starts again with cells of 1/16. */
enum { DEEP = 51, SHALLOW = 12, MAX_CELLS = 1 << 14, MAX_UNDECIDED = 256 };
static const int DEPTHS[] = {DEEP, SHALLOW};
/* From this depth on, a cell is given up if the gradient vanishes at two of its corners. */
enum { GIVE_UP_DEPTH = 6 };
enum { CUBES = 3 + 6 * DEEP };

typedef struct box {
  double low[3], high[3];
} box;

typedef struct search {
  mfa_brick brick;
  mfa_cube power, turned;
  const mfa_field *volume;
  const mfa_cube_kernels *kernels;
  const mfa_volume_search *job;
  /* The side of the brick that is searched. Along an axis across it, the gradient's component is
   * replaced by `pull` times the distance from the side. */
  int side;
  double pull;
  mfa_cube *cubes;
  double roundoff[3];
  double radius[3]; /* how far rounding could have moved the end of the latest step */
  mfa_finds *finds;
  size_t first; /* of this brick's finds */
  int cells, undecided, max_depth;
  bool searched, has_power, on_rim, failed;
} search;

enum { DIMENSION = 3 };
typedef const mfa_cube *gradient;
typedef char halves; /* the cubes are too large for the stack, so the search has room for them */
typedef mfa_volume_jet jet;

#include "critical/subdivide.h"

double mfa_find_size(const mfa_find *f) {
  return mfa_max(mfa_max(f->high[0] - f->low[0], f->high[1] - f->low[1]), f->high[2] - f->low[2]);
}

bool mfa_finds_touch(const mfa_find *a, const mfa_find *b) {
  const double reach =
      a->cells && b->cells ? mfa_min(mfa_find_size(a) + mfa_find_size(b), MFA_FIND_REACH) : 0;
  bool touch = a->fixed == b->fixed && !a->cells == !b->cells;
  for (int k = 0; k < 3; k++)
    touch &= a->low[k] - reach <= b->high[k] && b->low[k] - reach <= a->high[k];
  return touch;
}

void mfa_find_absorb(mfa_find *find, const mfa_find *other) {
  for (int a = 0; a < 3; a++) {
    find->low[a] = mfa_min(find->low[a], other->low[a]);
    find->high[a] = mfa_max(find->high[a], other->high[a]);
  }
  if (!find->vanishes && other->vanishes)
    memcpy(find->at, other->at, sizeof find->at);
  find->cells += other->cells;
  find->vanishes |= other->vanishes;
  find->wide |= other->wide;
}

static double place_of_side(const search *s, int axis) { return mfa_side_step(s->side, axis) > 0; }

static void record(search *s, mfa_find find) {
  for (size_t k = s->first; k < s->finds->all.count; k++) {
    mfa_find *known = &s->finds->all.at[k];
    if (mfa_finds_touch(known, &find)) {
      mfa_find_absorb(known, &find);
      return;
    }
  }
  s->failed |= !MFA_PUSH(s->finds->all, find);
}

static mfa_volume_jet jet_at(search *s, const double at[3]) {
  if (!s->has_power)
    mfa_brick_power(s->volume, s->kernels, &s->brick, &s->power);
  s->has_power = true;
  double on_side[3];
  for (int a = 0; a < 3; a++)
    on_side[a] = mfa_side_step(s->side, a) ? place_of_side(s, a) : at[a];
  mfa_volume_jet d;
  s->kernels->jet_at(&s->power, on_side, &d);
  for (int a = 0; s->side != MFA_ITSELF && a < 3; a++)
    for (int b = 0; mfa_side_step(s->side, a) && b < 3; b++) {
      d.gradient[a] = s->pull * (at[a] - on_side[a]);
      d.hessian[a][b] = d.hessian[b][a] = a == b ? s->pull : 0;
    }
  return d;
}

static bool is_level(const search *s, const double slope[3], double within) {
  return fabs(slope[0]) <= within * s->roundoff[0] && fabs(slope[1]) <= within * s->roundoff[1] &&
         fabs(slope[2]) <= within * s->roundoff[2];
}

/* One step of Newton's method; `radius` is how far the rounding error could move its end. */
static void step_from(const search *s, mfa_volume_jet *d, double at[3], double radius[3]) {
  double inverse[3][3];
  const double determinant = mfa_adjugate3(d->hessian, inverse);
  for (int a = 0; a < 3; a++) {
    at[a] -= mfa_dot3(inverse[a], d->gradient) / determinant;
    radius[a] = roundoff_of(s, inverse[a]) / fabs(determinant) + 4 * DBL_EPSILON;
  }
}

/* Grown by a fraction of each side. False for a place that is not a number. */
static bool holds(const double low[3], const double high[3], double growth, const double at[3]) {
  bool inside = true;
  for (int a = 0; a < 3; a++)
    inside &= fabs(at[a] - (low[a] + high[a]) / 2) <= (0.5 + growth) * (high[a] - low[a]);
  return inside;
}

static bool newton_step(search *s, double at[3], jet *derivatives) {
  *derivatives = jet_at(s, at);
  step_from(s, derivatives, at, s->radius);
  return is_level(s, derivatives->gradient, 1);
}

static bool stays_near(const box *b, const double at[3]) { return holds(b->low, b->high, 0.5, at); }

static void record_point(search *s, const double at[3], jet *derivatives) {
  const double *radius = s->radius;
  mfa_find find = {.vanishes = true};
  double eigenvalues[3];
  mfa_eigenvalues3(derivatives->hessian, eigenvalues);
  for (int a = 0; a < 3; a++) {
    if (at[a] < -radius[a] || at[a] > 1 + radius[a])
      return;
    find.at[a] = mfa_clamp(at[a], 0, 1);
    find.low[a] = find.at[a] - radius[a], find.high[a] = find.at[a] + radius[a];
    find.index += eigenvalues[a] < 0;
  }
  record(s, find);
}

/* True if every matrix within the bounds is regular, so that the map is one-to-one on the cell.
 * That holds if the leading minors are positive with the least diagonal, and the largest other
 * entries turned negative. */
static bool is_one_to_one(mfa_interval step[3][3], const double roundoff[3]) {
  double worst[3][3], unused[3][3];
  for (int k = 0; k < 9; k++) {
    const mfa_interval x = mfa_widened(step[k / 3][k % 3], roundoff[k / 3]);
    worst[k / 3][k % 3] = k % 4 ? -mfa_max(x.high, -x.low) : mfa_max(x.low, -x.high);
  }
  return worst[0][0] > 0 && worst[0][0] * worst[1][1] > worst[0][1] * worst[1][0] &&
         mfa_adjugate3(worst, unused) > 0;
}

static void find_turn(const search *s, gradient g, double turn[3][3]) {
  double slope[3][3] = {{0}}, largest = DBL_MIN;
  for (int k = 0; k < 9; k++) {
    for (int corner = 0; corner < 8; corner++)
      slope[k / 3][k % 3] +=
          (corner >> k % 3 & 1 ? 1 : -1) * g[k / 3].c[mfa_cube_corner(s->volume->degree, corner)];
    largest = mfa_max(largest, fabs(slope[k / 3][k % 3]));
  }
  for (int k = 0; k < 9; k++) /* or else the ninth powers in a determinant could underflow */
    slope[k / 3][k % 3] /= largest;
  (void)mfa_adjugate3(slope, turn);
}

static bool excludes_when_turned(search *s, gradient g, const double weight[3], double roundoff,
                                 mfa_interval step[3]) {
  s->kernels->combine(g, weight, 3, &s->turned);
  if (mfa_excludes_zero(s->kernels->range(&s->turned), roundoff))
    return true;
  s->kernels->steps(&s->turned, step);
  return false;
}

static int count_level_corners(const search *s, gradient g) {
  int count = 0;
  for (int k = 0; k < 8; k++) {
    const int at = mfa_cube_corner(s->volume->degree, k);
    count += is_level(s, (double[]){g[0].c[at], g[1].c[at], g[2].c[at]}, MFA_FLAT_WITHIN);
  }
  return count;
}

static void restart(search *s) {
  s->finds->all.count = s->first;
  s->undecided = 0;
}

static bool has_given_up(const search *s) {
  return s->max_depth == DEEP && (s->cells > MAX_CELLS || s->undecided > MAX_UNDECIDED);
}

static void note_search(search *s) { s->searched = true; }

static mfa_interval range_of(const search *s, gradient g, int component) {
  return s->kernels->range(&g[component]);
}

static bool is_hopeless(const search *s, gradient g, const mfa_interval range[3], int depth) {
  (void)range;
  return depth % 3 == 0 &&
         (depth == s->max_depth ||
          (depth >= GIVE_UP_DEPTH && count_level_corners(s, g) >= (s->on_rim ? 1 : 2)));
}

static void leave_unresolved(search *s, const box *b, int depth) {
  mfa_find find = {.cells = 1, .index = -1, .wide = s->on_rim};
  memcpy(find.low, b->low, sizeof find.low);
  memcpy(find.high, b->high, sizeof find.high);
  s->undecided += depth > SHALLOW;
  record(s, find);
}

static void split(const search *s, gradient g, int axis, int depth, halves *room,
                  gradient half[2]) {
  (void)room;
  mfa_cube *cubes = s->cubes + 3 + 6 * depth;
  for (int k = 0; k < 3; k++)
    s->kernels->split(&g[k], axis, MFA_OFF_CENTRE, cubes + k, cubes + 3 + k);
  half[0] = cubes, half[1] = cubes + 3;
}

/* Looks for a place in a box of undecided cells at which the gradient vanishes. */
static void look_into(search *s, mfa_find *find) {
  double radius[3];
  for (int a = 0; a < 3; a++)
    find->at[a] = (find->low[a] + find->high[a]) / 2;
  for (int step = 0; step < MFA_DESCENT_STEPS && holds(find->low, find->high, 0.5, find->at);
       step++) {
    mfa_volume_jet d = jet_at(s, find->at);
    if ((find->vanishes = is_level(s, d.gradient, 2 * MFA_FLAT_WITHIN)))
      return;
    step_from(s, &d, find->at, radius);
  }
}

static bool is_beside_plateau(const search *s) {
  for (int side = 0; side < MFA_SIDES; side++) {
    size_t index[3];
    if (!mfa_brick_across(s->volume, s->brick.index, side, index))
      continue;
    mfa_brick other;
    mfa_brick_load(s->volume, s->kernels, s->volume->values, s->volume->unit, index, &other);
    if (mfa_brick_is_flat(s->volume, &other))
      return true;
  }
  return false;
}

/* The matrix that gives the Bezier form of the field along an axis, or that of its slope. Across
 * the side that is searched, the field has its value on that side. */
static const double *matrix_of(const search *s, int axis, bool is_slope, double *room) {
  const size_t index = s->brick.index[axis];
  const double *matrix = s->volume->bricks[axis].basis[index].matrix;
  const int step = mfa_side_step(s->side, axis);
  for (int k = 0; step && k < MFA_CUBE_LAYER; k++)
    room[k] = matrix[k - k % MFA_CUBE_ROW + (step > 0 ? s->volume->degree : 0)];
  return step ? room : is_slope ? s->job->bases.matrix[axis][index] : matrix;
}

static void pull_to_side(search *s, int axis) {
  const int stride = mfa_cube_step(axis), degree = s->volume->degree;
  for (int k = 0; k < (degree + 1) * MFA_CUBE_LAYER; k++)
    s->cubes[axis].c[k] =
        s->pull * ((double)(k / stride % MFA_MAX_ORDER) / degree - place_of_side(s, axis));
  s->roundoff[axis] = MFA_CONTROL_ROUNDING * s->pull;
}

/* False if a slope has one sign all over the side. */
static bool find_slopes(search *s) {
  const mfa_field *volume = s->volume;
  const double given = mfa_brick_given_roundoff(volume, &s->brick);
  mfa_interval step[3];
  s->kernels->steps(&s->brick.window, step);
  for (int a = 0; a < 3; a++)
    if (!mfa_side_step(s->side, a) && mfa_excludes_zero(step[a], MFA_FLAT_WITHIN * given))
      return false;
  const double made = mfa_brick_made_roundoff(volume, &s->brick);
  s->pull = mfa_brick_size(&s->brick);
  for (int a = 0; a < 3; a++) {
    if (mfa_side_step(s->side, a)) {
      pull_to_side(s, a);
      continue;
    }
    const double *matrix[3];
    double room[3][MFA_CUBE_LAYER];
    for (int k = 0; k < 3; k++)
      matrix[k] = matrix_of(s, k, k == a, room[k]);
    s->kernels->transform(&s->brick.window, matrix, s->cubes + a);
    const mfa_span_basis *basis = &volume->bricks[a].basis[s->brick.index[a]];
    s->roundoff[a] = given * basis->gain[1] + made * basis->terms[1];
    if (mfa_excludes_zero(s->kernels->range(s->cubes + a), s->roundoff[a]))
      return false;
  }
  return true;
}

static void move_to_brick(const search *s, mfa_find *find) {
  find->brick = mfa_brick_number(s->volume, s->brick.index);
  for (int a = 0; a < 3; a++) {
    const double start = (double)s->brick.index[a], rounding = DBL_EPSILON * start;
    if (mfa_side_step(s->side, a))
      find->fixed |= 1U << a, find->at[a] = place_of_side(s, a);
    find->at[a] += start, find->low[a] += start - rounding, find->high[a] += start + rounding;
  }
}

static void search_side(search *s, int side) {
  s->side = side;
  if (!find_slopes(s))
    return;
  s->first = s->finds->all.count;
  s->searched = false;
  s->on_rim = count_level_corners(s, s->cubes) > 0 && is_beside_plateau(s);
  search_span(s, s->cubes, (box){{0, 0, 0}, {1, 1, 1}});
  s->finds->searched += s->searched;
  for (size_t k = s->first; k < s->finds->all.count; k++) {
    mfa_find *find = &s->finds->all.at[k];
    if (find->cells && !find->wide && mfa_find_size(find) <= MFA_WIDEST_POINT)
      look_into(s, find);
    move_to_brick(s, find);
    s->job->undecided[find->brick] |= find->cells > 0;
  }
}

/* A side is a face, an edge or a corner of the border if the known bricks around it change across
 * each axis that it is not along. */
static bool is_part_of_border(uint32_t unknown, int side) {
  uint32_t around = 1U << MFA_ITSELF;
  for (int a = 0; a < 3; a++)
    around = mfa_sides_with(around, a, mfa_side_step(side, a));
  bool changes = side != MFA_ITSELF;
  for (int a = 0; a < 3; a++) {
    const int step = mfa_side_step(side, a), stride = mfa_side_stride(a);
    const uint32_t across = step < 0 ? unknown << stride : unknown >> stride;
    changes &= !step || ((unknown ^ across) & around & ~mfa_sides_towards(a, step > 0)) != 0;
  }
  return changes;
}

static void search_brick(search *s, const size_t index[3]) {
  bool *undecided = &s->job->undecided[mfa_brick_number(s->volume, index)];
  const uint32_t unknown = s->job->on_border ? mfa_unknown_sides(s->volume, index) : 0;
  if (s->job->on_border && (!unknown || *undecided))
    return;
  mfa_brick_load(s->volume, s->kernels, s->volume->values, s->volume->unit, index, &s->brick);
  s->has_power = false;
  if (mfa_brick_is_flat(s->volume, &s->brick))
    s->finds->flat++, s->finds->searched++, *undecided = true;
  else if (!s->job->on_border)
    search_side(s, MFA_ITSELF);
  for (int side = 0; unknown && !*undecided && side < MFA_SIDES; side++)
    if (is_part_of_border(unknown, side))
      search_side(s, side);
}

bool mfa_search_tile(const mfa_volume_search *job, size_t tile, mfa_finds *finds) {
  const mfa_field *volume = job->volume;
  void *memory;
  search s = {.volume = volume,
              .kernels = job->kernels,
              .job = job,
              .cubes = mfa_allocate_cubes(CUBES, &memory),
              .finds = finds};
  const mfa_extent bricks = mfa_tile_bricks(volume, tile);
  size_t index[3] = {bricks.first[0], bricks.first[1], bricks.first[2]};
  s.failed = !memory;
  for (bool more = true; more && !s.failed; more = mfa_next_brick(&bricks, index))
    if (mfa_brick_is_known(volume, index))
      search_brick(&s, index);
  free(memory);
  return !s.failed;
}
