/* The knots of the faithful fit, and each control point's weights. The correction of full order is
 * a quasi-interpolant's: the blossom of a polynomial through nearby samples, less the plain value.
 */
#include "base/array.h"
#include "base/numeric.h"
#include "fit/faithful/stages.h"

/* A control point this near a sample, in gaps to its neighbours, takes that sample as its plain
 * value. Rounding in the lines then neither blunts a peak nor tilts the edge of a plateau. */
#define SNAP 0.25
/* A smoothed fit keeps the plain net, which must then hold a plane by itself. */
#define SNAP_IF_SMOOTHED 1e-9
/* Of the distance between two samples: a control point this near the middle takes the inner one. */
#define MIDWAY 1e-6
/* Extrapolated lines continue the ratio of the last two spacings, up to this. */
#define MOST_GRADING 1.5
/* A stencil has at least this many samples to either side. That is more than a low degree needs,
 * but gives two fifth differences to judge by, and a border as exact as the interior. */
enum { LEAST_REACH = 3 };

void mfa_faithful_knots(const double *at, size_t lines, int degree, double *knots) {
  const size_t p = (size_t)degree, spans = mfa_faithful_spans(lines, degree);
  for (size_t k = 1; k < spans; k++)
    knots[p + k] = p % 2 ? at[k] : at[k - 1] + (at[k] - at[k - 1]) / 2;
  for (size_t k = 0; k <= p; k++) {
    knots[k] = at[0];
    knots[p + spans + k] = at[lines - 1];
  }
}

/* One control point. Lengths are taken from its Greville abscissa, over the axis's mean spacing. */
typedef struct unresolved {
  const double *at;
  size_t lines;
  double origin, unit, snap;
  size_t before, after;            /* lines of the whole grid that lie beyond these */
  double blossom[MFA_MAX_STENCIL]; /* of each power, at its knots; 0 above the degree */
} unresolved;

static void find_blossoms(const mfa_axis *axis, size_t index, unresolved *s) {
  const int p = axis->degree;
  s->blossom[0] = 1;
  for (int k = 1; k <= p; k++) /* the elementary symmetric functions */
    for (int r = k; r > 0; r--)
      s->blossom[r] += s->blossom[r - 1] * ((axis->knots[index + (size_t)k] - s->origin) / s->unit);
  for (int r = 1; r <= p; r++)
    s->blossom[r] /= mfa_binomials[p][r];
}

/* The blossom of each Lagrange polynomial of a stencil. */
static void add_stencil(const unresolved *s, size_t first, size_t size, double *weight) {
  const double *x = s->at + first;
  for (size_t k = 0; k < size; k++) {
    double power[MFA_MAX_STENCIL] = {1};
    for (size_t m = 0, degree = 0; m < size; m++) {
      if (m == k)
        continue;
      const double root = (x[m] - s->origin) / s->unit, scale = s->unit / (x[k] - x[m]);
      for (size_t r = ++degree + 1; r-- > 0;)
        power[r] = ((r ? power[r - 1] : 0) - root * power[r]) * scale;
    }
    for (size_t r = 0; r < size; r++)
      weight[k] += power[r] * s->blossom[r];
  }
}

/* The first of `size` samples that start `back` before `middle`, moved in from the border. */
static size_t window(const unresolved *s, size_t middle, size_t back, size_t size) {
  return mfa_min_size(middle - mfa_min_size(middle, back), s->lines - size);
}

static void add_corrections(const unresolved *s, size_t p, size_t nearest, mfa_rule *rule) {
  rule->centre = window(s, nearest, 1, 3) + 1;
  add_stencil(s, rule->centre - 1, 3, rule->quadratic);
  rule->bending = s->blossom[2] / 2;

  const size_t reach = mfa_max_size((p + 1) / 2, LEAST_REACH);
  rule->size = mfa_min_size(2 * reach + 1, s->lines);
  rule->first = window(s, nearest, reach, rule->size);
  add_stencil(s, rule->first, rule->size, rule->weight);
  rule->spacing = (s->at[rule->centre + 1] - s->at[rule->centre - 1]) / 2 / s->unit;
}

static mfa_rule make_rule(const mfa_axis *axis, size_t index, unresolved s) {
  if (index == 0 || index + 1 == axis->count || axis->degree == 1) {
    const size_t own = axis->degree == 1 || index == 0 ? index : s.lines - 1;
    return (mfa_rule){.base = own, .first = own};
  }
  s.origin = mfa_axis_greville(axis, index);
  const double gap = mfa_min(s.origin - mfa_axis_greville(axis, index - 1),
                             mfa_axis_greville(axis, index + 1) - s.origin);
  mfa_rule rule = {.base = mfa_search(s.at, s.lines - 1, s.origin), .gap = gap / s.unit};
  rule.part = (s.origin - s.at[rule.base]) / (s.at[rule.base + 1] - s.at[rule.base]);
  const bool upper = fabs(rule.part - 0.5) < MIDWAY ? 2 * index + s.before < axis->count + s.after
                                                    : rule.part > 0.5;
  const size_t nearest = rule.base + upper;
  if (fabs(s.at[nearest] - s.origin) <= s.snap * gap) {
    rule.base = nearest;
    rule.part = 0;
  }
  find_blossoms(axis, index, &s);
  add_corrections(&s, (size_t)axis->degree, nearest, &rule);
  return rule;
}

bool mfa_rules_create(const mfa_axis *axis, const mfa_layout *grid, int a, bool smoothed,
                      mfa_rules *rules) {
  const mfa_subgrid *whole = &grid->whole;
  const size_t lines = grid->count[a], all = whole->halo ? whole->count[a] : lines;
  const double *at = grid->at[a], *all_at = whole->halo ? whole->at[a] : at;
  *rules = (mfa_rules){.sample_count = lines, .count = axis->count};
  if (!MFA_NEW(rules->at, axis->count) || !MFA_NEW_ZEROED(rules->per_length, lines))
    return false;
  const unresolved s = {.at = at,
                        .lines = lines,
                        .unit = (all_at[all - 1] - all_at[0]) / (double)(all - 1),
                        .before = whole->first[a],
                        .after = all - whole->first[a] - lines,
                        .snap = smoothed ? SNAP_IF_SMOOTHED : SNAP};
  for (size_t i = 0; i < axis->count; i++)
    rules->at[i] = make_rule(axis, i, s);
  for (size_t k = 0; k < lines; k++)
    for (size_t r = 1; r <= MFA_DOUBT_ORDER && k + r < lines; r++)
      rules->per_length[k][r - 1] = (double)r * s.unit / (at[k + r] - at[k]);
  return true;
}

/* The weights of the lines in one control value of the axis, as a blossom of the spline that goes
 * on past the border. */
static void restrict_rule(const mfa_axis *longer, const unresolved *s, const double *knots,
                          double weight[MFA_END_LINES]) {
  const size_t first = mfa_axis_first(longer, s->unit / 4);
  double share[MFA_MAX_ORDER];
  mfa_axis_blossom(longer, first, knots, longer->degree, share);
  for (size_t k = 0; k <= (size_t)longer->degree; k++) {
    const mfa_rule rule = make_rule(longer, first + k, *s);
    for (size_t m = 0; m < rule.size; m++)
      weight[rule.first + m] += share[k] * rule.weight[m];
  }
}

void mfa_end_create(int degree, const double *at, size_t lines, bool high, mfa_end *end) {
  *end = (mfa_end){0};
  if (degree == 1 || lines < 2 * (size_t)MFA_MAX_STENCIL)
    return;
  double *own = end->at + MFA_END_EXTENSION;
  for (size_t k = 0; k < MFA_MAX_STENCIL; k++)
    own[k] = high ? at[lines - 1] - at[lines - 1 - k] : at[k] - at[0];
  const double shrink = mfa_clamp(own[1] / (own[2] - own[1]), 1 / MOST_GRADING, MOST_GRADING);
  for (size_t k = MFA_END_EXTENSION; k-- > 0;)
    end->at[k] = end->at[k + 1] - shrink * (end->at[k + 2] - end->at[k + 1]);

  double knots[2][MFA_END_LINES + 2 * MFA_MAX_ORDER];
  mfa_faithful_knots(own, MFA_MAX_STENCIL, degree, knots[0]);
  mfa_faithful_knots(end->at, MFA_END_LINES, degree, knots[1]);
  const mfa_axis longer = {degree, mfa_faithful_spans(MFA_END_LINES, degree) + (size_t)degree,
                           knots[1]};
  const unresolved s = {.at = end->at, .lines = MFA_END_LINES, .unit = own[1]};
  for (; end->count < (size_t)degree; end->count++) {
    end->depth[end->count] =
        mfa_axis_greville(&(mfa_axis){degree, 0, knots[0]}, end->count) / own[1];
    restrict_rule(&longer, &s, knots[0] + end->count + 1, end->weight[end->count]);
  }
}
