/* Finds a field's least and greatest value, by branch and bound on its Bezier coefficients. */
#include "spline/bricks.h"

/* Of the control values' range: the search ends once nothing can beat the best value by this. */
#define TOLERANCE 1e-7
/* The smallest cells are 1/4096 of a span. Only the edge of a mask keeps the search going so far.
 */
enum { CUTS_PER_AXIS = 12 };
/* Only a curve or a sheet of extrema needs more cuts than this in a brick of a volume, and then any
 * place on it will do. */
enum { MOST_CUTS = 512 };
/* Of a cell's side: one that only touches the area of a mask's node does not cover it. */
#define TOUCHING 1e-6

typedef struct search {
  const mfa_field *field;
  mfa_kernels kernels;
  double sign, best, tolerance; /* over the field's unit, with the sign as the way up */
  double offset;                /* that was taken off the current brick's coefficients */
  int cuts;
} search;

/* A part of a surface's span, in parameters. A volume has no need of it. */
typedef struct box {
  double low[2], high[2];
} box;

/* A surface's coefficients are the first layer of a cube. */
static double top_of(const search *s, const mfa_cube *cell) {
  const int degree = s->field->degree;
  const mfa_interval range = s->field->dimension == 3 ? s->kernels.cube[degree].range(cell)
                                                      : s->kernels.patch[degree + 1].range(cell->c);
  return s->sign * (s->offset + (s->sign > 0 ? range.high : range.low));
}

/* Cuts take the axes in turn. A surface is cut along v first, and transposed for the next cut. */
static void split(const search *s, const mfa_cube *cell, int depth, mfa_cube half[2]) {
  const int degree = s->field->degree;
  if (s->field->dimension == 3) {
    s->kernels.cube[degree].split(cell, depth % 3, 0.5, &half[0], &half[1]);
    return;
  }
  _Alignas(64) double parts[2][MFA_FIELD_PATCH];
  s->kernels.patch[degree + 1].split(cell->c, 0.5, parts[0], parts[1]);
  for (int k = 0; k < 2; k++)
    s->kernels.patch[degree + 1].transpose(parts[k], half[k].c);
}

static mfa_cover cover_of(const mfa_field *field, const box *b) {
  const double x = TOUCHING * (b->high[0] - b->low[0]), y = TOUCHING * (b->high[1] - b->low[1]);
  return field->dimension == 3
             ? MFA_COVER_ALL
             : mfa_mask_cover(&field->mask, (double[]){b->low[0] + x, b->low[1] + y},
                              (double[]){b->high[0] - x, b->high[1] - y})
                   .cover;
}

static void visit(search *s, const mfa_cube *cell, double top, const box *b, int depth) {
  const mfa_field *field = s->field;
  const mfa_cover cover = cover_of(field, b);
  const bool smallest = depth == CUTS_PER_AXIS * field->dimension;
  if (cover == MFA_COVER_NONE)
    return;
  for (int k = 0; k < 1 << field->dimension && (cover == MFA_COVER_ALL || smallest); k++)
    s->best = mfa_max(s->best, s->sign * (s->offset + cell->c[mfa_cube_corner(field->degree, k)]));
  if (smallest || top <= s->best + s->tolerance || (field->dimension == 3 && ++s->cuts > MOST_CUTS))
    return;
  mfa_cube half[2];
  split(s, cell, depth, half);
  const double tops[2] = {top_of(s, &half[0]), top_of(s, &half[1])};
  const int axis = 1 - depth % 2;
  for (int turn = 0; turn < 2; turn++) {
    const int upper = turn != (tops[1] > tops[0]);
    box part = *b;
    (upper ? part.low : part.high)[axis] = b->low[axis] + (b->high[axis] - b->low[axis]) / 2;
    visit(s, &half[upper], tops[upper], &part, depth + 1);
  }
}

static bool may_beat(const search *s, mfa_interval hull) {
  return (s->sign > 0 ? hull.high : -hull.low) / s->field->unit > s->best + s->tolerance;
}

/* These two are false if the brick cannot hold a better value. */
static bool load_from_surface(const search *s, const size_t index[3], mfa_cube *bezier) {
  const mfa_field *field = s->field;
  if (!may_beat(s, mfa_span_hull(field, index[0], index[1])))
    return false;
  const mfa_span_basis *u = &field->spans[0].basis[index[0]], *v = &field->spans[1].basis[index[1]];
  _Alignas(64) double window[MFA_FIELD_PATCH] = {0};
  for (size_t y = 0; y <= (size_t)field->axis[1].degree; y++)
    for (size_t x = 0; x <= (size_t)field->axis[0].degree; x++)
      window[y * MFA_MAX_ORDER + x] =
          field->values[(v->first + y) * field->axis[0].count + u->first + x] / field->unit;
  s->kernels.field[field->degree].transform(window, u->matrix, v->matrix, bezier->c);
  return true;
}

static bool load_from_volume(search *s, const size_t index[3], mfa_cube *bezier) {
  const mfa_field *field = s->field;
  const mfa_cube_kernels *kernels = &s->kernels.cube[field->degree];
  if (!mfa_brick_is_known(field, index))
    return false;
  mfa_brick brick;
  mfa_brick_load(field, kernels, field->values, field->unit, index, &brick);
  s->offset = brick.offset;
  if (!may_beat(s, (mfa_interval){(brick.offset + brick.range.low) * field->unit,
                                  (brick.offset + brick.range.high) * field->unit}))
    return false;
  mfa_brick_bezier(field, kernels, &brick, bezier);
  return true;
}

static void visit_tile(search *s, size_t tile) {
  const mfa_field *field = s->field;
  if (!may_beat(s, field->tile_range[tile]))
    return;
  const mfa_extent bricks = mfa_tile_bricks(field, tile);
  size_t index[3] = {bricks.first[0], bricks.first[1], bricks.first[2]};
  do {
    mfa_cube bezier;
    const double *u = field->bricks[0].breaks + index[0], *v = field->bricks[1].breaks + index[1];
    s->cuts = 0;
    if (field->dimension == 3 ? load_from_volume(s, index, &bezier)
                              : load_from_surface(s, index, &bezier))
      visit(s, &bezier, top_of(s, &bezier), &(box){{u[0], v[0]}, {u[1], v[1]}}, 0);
  } while (mfa_next_brick(&bricks, index));
}

bool mfa_field_range(const mfa_field *field, double range[2]) {
  const mfa_interval hull = field->hull;
  size_t extreme[2] = {0};
  for (size_t k = 0; k < mfa_field_tile_count(field); k++) {
    extreme[0] = field->tile_range[k].low == hull.low ? k : extreme[0];
    extreme[1] = field->tile_range[k].high == hull.high ? k : extreme[1];
  }
  for (int end = 0; end < 2; end++) {
    search s = {.field = field,
                .sign = end ? 1 : -1,
                .best = -INFINITY,
                .tolerance = mfa_max(TOLERANCE * (hull.high - hull.low),
                                     MFA_CONTROL_ROUNDING * field->largest) /
                             field->unit};
    (void)mfa_kernels_select(MFA_ISA_BEST, &s.kernels, NULL);
    visit_tile(&s, extreme[end]); /* a good value early on rules out nearly all the rest */
    for (size_t k = 0; k < mfa_field_tile_count(field); k++)
      if (k != extreme[end])
        visit_tile(&s, k);
    if (s.best == -INFINITY)
      return false;
    range[end] = mfa_clamp(s.sign * s.best * field->unit, hull.low, hull.high);
  }
  return true;
}
