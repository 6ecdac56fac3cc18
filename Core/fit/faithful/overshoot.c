/* The limiter's check that no span passes its ceiling. Branch and bound on its Bezier coefficients
 * finds the share of the excess that may stay: the least of (ceiling - base) / excess. */
#include "base/numeric.h"
#include "fit/faithful/limiter.h"

#include <string.h>

/* Of each axis. The cells' coefficients are then within about 1e-4 of a peak's height of its
 * values. */
enum { HALVINGS = 5 };
/* The search ends once it is this near the best share. */
#define SPARE 1e-3
/* Taking back a peak deepens a pit beside it, and the other way round. So that this dies out, later
 * cuts take a little more than they must; and in the end, all. */
#define MARGIN 0.005
enum { LAST_GENTLE_ROUND = 64 };
/* Within the samples' range, and away from plateaus, a rough peak may pass its ceiling by this
 * share of its excess. To hold it exactly would take most of the fit's time. */
#define SLACK 0.03
enum { PLATEAU_SIZE = 4 };

/* Two polynomials on a span. On a surface, each is the first layer of its cube. */
typedef struct pair {
  mfa_cube part[2];
} pair;

/* In a window, the control values less the ceiling are a base plus an excess. In a search, the
 * first part is the room under the ceiling. */
enum { BASE, ROOM = BASE, EXCESS };

typedef struct search {
  const mfa_scheme *scheme;
  const size_t *span;
  int dimension, degree;
  size_t size; /* of the layers that are in use, or on a surface the rows */
  const mfa_patch_kernels *patch;
  const mfa_field_kernels *field;
  const mfa_cube_kernels *cube;
  double share;
} search;

static void transform(const search *s, const mfa_cube *net, mfa_cube *bezier) {
  const double *matrix[3] = {0};
  for (int a = 0; a < s->dimension; a++)
    matrix[a] = s->scheme->spans[a].basis[s->span[a]].matrix;
  if (s->dimension == 3)
    s->cube->transform(net, matrix, bezier);
  else
    s->field->transform(net->c, matrix[0], matrix[1], bezier->c);
}

static mfa_interval range_of(const search *s, const mfa_cube *form) {
  return s->dimension == 3 ? s->cube->range(form) : s->patch->range(form->c);
}

static void halve(const search *s, const mfa_cube *form, int depth, mfa_cube *first,
                  mfa_cube *second) {
  _Alignas(64) double turned[MFA_FIELD_PATCH];
  if (s->dimension == 3) {
    s->cube->split(form, 2 - depth % 3, 0.5, first, second);
  } else {
    s->patch->transpose(form->c, turned);
    s->patch->split(turned, 0.5, first->c, second->c);
  }
}

static bool fits(const search *s, const pair *cell, mfa_cube *left) {
  if (s->dimension == 3)
    s->cube->combine(cell->part, (double[]){1, -s->share}, 2, left);
  else
    s->field->combine(1, cell->part[ROOM].c, -s->share, cell->part[EXCESS].c, left->c);
  return range_of(s, left).low >= 0;
}

static void lower_to(search *s, const pair *cell, int k) {
  if (s->share * cell->part[EXCESS].c[k] > cell->part[ROOM].c[k])
    s->share = (1 - SPARE) * cell->part[ROOM].c[k] / cell->part[EXCESS].c[k];
}

static void visit(search *s, const pair *cell, int depth) {
  pair half[2];
  for (int corner = 0; corner < 1 << s->dimension; corner++) /* these coefficients are values */
    lower_to(s, cell, mfa_cube_corner(s->degree, corner));
  if (fits(s, cell, half[0].part))
    return;
  if (depth == HALVINGS * s->dimension) {
    for (int layer = 0; layer < (int)s->size; layer += MFA_CUBE_LAYER)
      for (int j = 0; j <= s->degree; j++)
        for (int i = 0; i <= s->degree; i++)
          lower_to(s, cell, layer + j * MFA_CUBE_ROW + i);
    return;
  }
  for (int k = 0; k < 2; k++)
    halve(s, &cell->part[k], depth, &half[0].part[k], &half[1].part[k]);
  visit(s, &half[0], depth + 1);
  visit(s, &half[1], depth + 1);
}

/* The ceiling is 0, or is raised to the base's own Bezier coefficients if the base is `pure`.
 * Returns a negative number if any other base seems to pass it. */
static double search_span(search *s, const pair *window, double *ceiling, bool pure) {
  pair whole;
  transform(s, &window->part[BASE], &whole.part[ROOM]);
  const double highest = range_of(s, &whole.part[ROOM]).high;
  if (highest > *ceiling && !pure)
    return -1;
  *ceiling = mfa_max(*ceiling, highest);
  transform(s, &window->part[EXCESS], &whole.part[EXCESS]);
  for (double *layer = whole.part[ROOM].c; layer < whole.part[ROOM].c + s->size;
       layer += MFA_CUBE_LAYER)
    for (int k = 0; k < (s->degree + 1) * MFA_CUBE_ROW; k++)
      layer[k] = *ceiling - layer[k];
  s->share = 1;
  visit(s, &whole, 0);
  return s->share;
}

static void copy_window(const search *s, const pair *from, pair *to) {
  for (int k = 0; k < 2; k++)
    memcpy(to->part[k].c, from->part[k].c, s->size * sizeof(double));
}

/* Any excess that can stay whole is removed from the window. */
static double share_of_excess(search *s, pair *window, double ceiling) {
  const double share = search_span(s, window, &ceiling, true);
  if (share == 1)
    return share;
  /* The overshoot is nearly always the highest peak's own, and lower ones need not pay for it. */
  pair highest;
  copy_window(s, window, &highest);
  double *base = highest.part[BASE].c, *excess = highest.part[EXCESS].c, top = -INFINITY;
  for (size_t k = 0; k < s->size; k++)
    top = excess[k] > 0 ? mfa_max(top, base[k]) : top;
  bool others = false;
  for (size_t k = 0; k < s->size; k++)
    if (excess[k] > 0 && base[k] < top) {
      base[k] += excess[k];
      excess[k] = 0;
      others = true;
    }
  const double alone = others ? search_span(s, &highest, &ceiling, false) : -1;
  if (alone < share / 2)
    return share;
  copy_window(s, &highest, window);
  return alone;
}

static search search_on(const mfa_draft *draft, const size_t span[3]) {
  const mfa_scheme *scheme = draft->scheme;
  const int dimension = mfa_draft_dimension(draft), degree = scheme->degree;
  return (search){scheme,
                  span,
                  dimension,
                  degree,
                  (size_t)(degree + 1) * (dimension == 3 ? MFA_CUBE_LAYER : MFA_CUBE_ROW),
                  &scheme->kernels.patch[degree + 1],
                  &scheme->kernels.field[degree],
                  &scheme->kernels.cube[degree],
                  1};
}

/* Runs a statement for each control point n of a span, which is entry k of its window. */
#define EACH_ENTRY(count, degree, span)                                                            \
  for (size_t z = 0; z <= (degree)[2]; z++)                                                        \
    for (size_t y = 0; y <= (degree)[1]; y++)                                                      \
      for (size_t k = z * MFA_CUBE_LAYER + y * MFA_CUBE_ROW, last = k + (degree)[0],               \
                  n = mfa_join_index((size_t[]){(span)[0], (span)[1] + y, (span)[2] + z}, count);  \
           k <= last; k++, n++)

/* Returns how many of the plain values are at the ceiling. */
static inline size_t fill_window(const mfa_checking *c, const size_t degree[3],
                                 const size_t span[3], bool up, double ceiling,
                                 pair *restrict window) {
  const double sign = up ? 1 : -1, *control = c->draft->control, *plain = c->draft->plain,
               *bound = c->bound[up];
  size_t level = 0;
  EACH_ENTRY (c->draft->count, degree, span) {
    const double value = sign * control[n];
    window->part[EXCESS].c[k] = mfa_max(value - bound[n], 0);
    window->part[BASE].c[k] = mfa_min(value, bound[n]) - ceiling;
    level += sign * plain[n] == ceiling;
  }
  return level;
}

static bool check_span(const mfa_checking *c, const size_t span[3], bool up, double ceiling,
                       double peak, mfa_findings *found) {
  static const size_t usual[3] = {MFA_USUAL_DEGREE, MFA_USUAL_DEGREE, 0};
  const mfa_draft *draft = c->draft;
  const double sign = up ? 1 : -1, furthest = up ? draft->range.high : -draft->range.low;
  search s = search_on(draft, span);
  pair window;
  memset(window.part[BASE].c, 0, s.size * sizeof(double));
  const double *excess = memset(window.part[EXCESS].c, 0, s.size * sizeof(double));
  const size_t level =
      mfa_has_usual_degrees((int)c->degree[0], (int)c->degree[1], (int)c->degree[2])
          ? fill_window(c, usual, span, up, ceiling, &window)
          : fill_window(c, c->degree, span, up, ceiling, &window);
  const double slack =
      level < PLATEAU_SIZE ? mfa_clamp(furthest - ceiling, 0, SLACK * (peak - ceiling)) : 0;
  double share = share_of_excess(&s, &window, slack);
  if (share == 1)
    return true;
  share *= c->round > LAST_GENTLE_ROUND ? 0 : c->round > 1 ? 1 - MARGIN : 1;
  EACH_ENTRY (draft->count, c->degree, span) {
    if (excess[k] > 0 &&
        !MFA_PUSH(*found, (mfa_finding){n, sign * (c->bound[up][n] + share * excess[k])}))
      return false;
  }
  return true;
}

static mfa_screening screening_of(const mfa_checking *c, size_t j, size_t layer, bool up) {
  static const double flat = 1;
  const mfa_scheme *scheme = c->draft->scheme;
  const size_t *count = c->draft->count;
  const size_t start = (layer * count[1] + j) * count[0];
  const bool solid = mfa_draft_dimension(c->draft) == 3;
  return (mfa_screening){
      c->draft->control + start,
      c->bound[up] + start,
      count[0],
      count[0] * count[1],
      {c->degree[0], c->degree[1], c->degree[2]},
      up ? 1 : -1,
      {scheme->hull[0][0], scheme->hull[0][1]},
      {scheme->hull[1][0] + j, scheme->hull[1][1] + j},
      {solid ? scheme->hull[2][0] + layer : &flat, solid ? scheme->hull[2][1] + layer : &flat},
      {c->spans[0] + MFA_MAX_WIDTH, c->spans[1] + MFA_MAX_WIDTH, c->spans[2] + MFA_MAX_WIDTH}};
}

bool mfa_check_overshoot(const mfa_checking *c, size_t j, size_t layer, const uint8_t *checks,
                         bool up, mfa_findings *found) {
  const mfa_screening row = screening_of(c, j, layer, up);
  const unsigned asked = up ? MFA_CHECK_ABOVE : MFA_CHECK_BELOW;
  for (size_t i = 0; i < c->spans[0];) {
    mfa_screened runs;
    for (runs.count = 0; i < c->spans[0] && runs.count < MFA_SCREENED_RUNS; i += MFA_MAX_WIDTH) {
      runs.first[runs.count] = i;
      runs.count += mfa_asks_for(checks + i, asked);
    }
    c->draft->scheme->kernels.fit->screen(&row, &runs);
    for (size_t r = 0; r < runs.count; r++) {
      unsigned left = 0;
      for (size_t k = 0; k < MFA_MAX_WIDTH; k++)
        left |= (unsigned)(((checks[runs.first[r] + k] & asked) != 0) &
                           (runs.peak[r][k] > runs.ceiling[r][k]))
                << k;
      for (; left; left &= left - 1) {
        const size_t k = (size_t)__builtin_ctz(left);
        if (!check_span(c, (size_t[]){runs.first[r] + k, j, layer}, up, runs.ceiling[r][k],
                        runs.peak[r][k], found))
          return false;
      }
    }
  }
  return true;
}
