/* The guard's check that no span passes its ceiling. Branch and bound on its Bezier coefficients
 * finds the share of the excess that may stay: the least of (ceiling - base) / excess. */
#include "base/numeric.h"
#include "fit/faithful/guard.h"

/* Cells of 1/32 span. Their coefficients are within about 1e-4 of a peak's height of its values. */
enum { MAX_DEPTH = 10 };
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

/* A span's control values less its ceiling, in rows of MFA_MAX_ORDER, as a base plus an excess. */
typedef struct window {
  _Alignas(64) double base[MFA_FIELD_PATCH], excess[MFA_FIELD_PATCH];
  double ceiling; /* 0, unless the base's own Bezier coefficients are higher */
} window;

/* The room under the ceiling, and the excess. */
typedef struct pair {
  _Alignas(64) double patch[2][MFA_FIELD_PATCH];
} pair;

typedef struct search {
  const mfa_patch_kernels *patch;
  const mfa_field_kernels *field;
  size_t degree;
  double share;
} search;

static void lower_to(search *s, const pair *cell, size_t k, double factor) {
  if (s->share * cell->patch[1][k] > cell->patch[0][k])
    s->share = factor * cell->patch[0][k] / cell->patch[1][k];
}

static bool fits(const search *s, const pair *cell) {
  _Alignas(64) double left[MFA_FIELD_PATCH];
  s->field->combine(1, cell->patch[0], -s->share, cell->patch[1], left);
  return s->patch->range(left).low >= 0;
}

static void visit(search *s, const pair *cell, int depth) {
  const size_t p = s->degree;
  for (size_t corner = 0; corner < 4; corner++) /* these coefficients are values */
    lower_to(s, cell, p * (corner / 2 * MFA_MAX_ORDER + corner % 2), 1 - SPARE);
  if (fits(s, cell))
    return;
  if (depth == MAX_DEPTH) {
    for (size_t j = 0; j <= p; j++)
      for (size_t i = 0; i <= p; i++)
        lower_to(s, cell, j * MFA_MAX_ORDER + i, 1 - SPARE);
    return;
  }
  pair half[2];
  for (int k = 0; k < 2; k++) {
    _Alignas(64) double turned[MFA_FIELD_PATCH];
    s->patch->transpose(cell->patch[k], turned);
    s->patch->split(turned, 0.5, half[0].patch[k], half[1].patch[k]);
  }
  visit(s, &half[0], depth + 1);
  visit(s, &half[1], depth + 1);
}

/* Returns a negative number if the base alone seems to pass the ceiling. */
static double search_span(const mfa_scheme *scheme, const size_t span[2], window *w, bool pure) {
  search s = {&scheme->kernels.patch[scheme->degree + 1], &scheme->kernels.field[scheme->degree],
              (size_t)scheme->degree, 1};
  const double *u = scheme->spans[0].basis[span[0]].matrix,
               *v = scheme->spans[1].basis[span[1]].matrix;
  pair whole;
  s.field->transform(w->base, u, v, whole.patch[0]);
  s.field->transform(w->excess, u, v, whole.patch[1]);
  const double highest = s.patch->range(whole.patch[0]).high;
  if (highest > w->ceiling && !pure)
    return -1;
  w->ceiling = mfa_max(w->ceiling, highest);
  for (size_t k = 0; k < (s.degree + 1) * MFA_MAX_ORDER; k++)
    whole.patch[0][k] = w->ceiling - whole.patch[0][k];
  visit(&s, &whole, 0);
  return s.share;
}

/* Any excess that can stay whole is removed from the window. */
static double share_of_excess(const mfa_scheme *scheme, const size_t span[2], window *w) {
  const double share = search_span(scheme, span, w, true);
  if (share == 1)
    return share;
  /* The overshoot is nearly always the highest peak's own, and lower ones need not pay for it. */
  double top = -INFINITY;
  for (size_t k = 0; k < MFA_FIELD_PATCH; k++)
    top = w->excess[k] > 0 ? mfa_max(top, w->base[k]) : top;
  window highest = *w;
  bool others = false;
  for (size_t k = 0; k < MFA_FIELD_PATCH; k++)
    if (highest.excess[k] > 0 && highest.base[k] < top) {
      highest.base[k] += highest.excess[k];
      highest.excess[k] = 0;
      others = true;
    }
  const double alone = others ? search_span(scheme, span, &highest, false) : -1;
  if (alone < share / 2)
    return share;
  *w = highest;
  return alone;
}

static bool check_span(const mfa_checking *c, const size_t span[2], bool up, double ceiling,
                       double peak, mfa_findings *found) {
  const mfa_draft *draft = c->draft;
  const double sign = up ? 1 : -1, furthest = up ? draft->range.high : -draft->range.low;
  const size_t width = draft->count[0], corner = span[1] * width + span[0];
  window w = {0};
  size_t level = 0;
  for (size_t j = 0; j <= c->degree[1]; j++)
    for (size_t i = 0; i <= c->degree[0]; i++) {
      const size_t k = j * MFA_MAX_ORDER + i, n = corner + j * width + i;
      const double value = sign * draft->control[n];
      w.excess[k] = mfa_max(value - c->cap[up][n], 0);
      w.base[k] = mfa_min(value, c->cap[up][n]) - ceiling;
      level += sign * draft->plain[n] == ceiling;
    }
  if (level < PLATEAU_SIZE)
    w.ceiling = mfa_clamp(furthest - ceiling, 0, SLACK * (peak - ceiling));
  double share = share_of_excess(draft->scheme, span, &w);
  if (share == 1)
    return true;
  share *= c->round > LAST_GENTLE_ROUND ? 0 : c->round > 1 ? 1 - MARGIN : 1;
  for (size_t j = 0; j <= c->degree[1]; j++)
    for (size_t i = 0; i <= c->degree[0]; i++) {
      const size_t n = corner + j * width + i;
      const double excess = w.excess[j * MFA_MAX_ORDER + i];
      if (excess > 0 &&
          !MFA_PUSH(*found, (mfa_finding){n, sign * (c->cap[up][n] + share * excess)}))
        return false;
    }
  return true;
}

bool mfa_check_overshoot(const mfa_checking *c, size_t i, size_t j, const uint8_t *checks, bool up,
                         mfa_findings *found) {
  const mfa_scheme *scheme = c->draft->scheme;
  const size_t width = c->draft->count[0];
  const mfa_screening row = {c->draft->control + j * width,
                             c->cap[up] + j * width,
                             width,
                             {c->degree[0], c->degree[1]},
                             up ? 1 : -1,
                             {scheme->hull[0][0], scheme->hull[0][1]},
                             {scheme->hull[1][0] + j, scheme->hull[1][1] + j},
                             {c->spans[0] + MFA_MAX_WIDTH, c->spans[1] + MFA_MAX_WIDTH}};
  double ceiling[MFA_MAX_WIDTH], peak[MFA_MAX_WIDTH];
  scheme->kernels.fit->screen(&row, i, ceiling, peak);
  for (size_t k = 0; k < MFA_MAX_WIDTH && i + k < c->spans[0]; k++)
    if (checks[k] & (up ? MFA_CHECK_ABOVE : MFA_CHECK_BELOW) && peak[k] > ceiling[k] &&
        !check_span(c, (size_t[]){i + k, j}, up, ceiling[k], peak[k], found))
      return false;
  return true;
}
