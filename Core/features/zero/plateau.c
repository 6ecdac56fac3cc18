#include "features/zero/plateau.h"

#include "base/numeric.h"

/* How far a plateau is moved, in steps. Its outline then passes just outside its last samples, and
 * keeps an island of one sample and a strait of two. */
#define DEPTH 0.4
/* Of the step, and of the values' size: a move of less might be lost in a span's rounding error. */
#define LEAST_OF_STEP 1e-9
#define LEAST_OF_VALUE 1e-11
/* A plateau counts as above the level, like any tie, so its outline faces the lower ground. It
 * faces the higher if that rim is this many times longer, as a sea's is. */
enum { CLEARLY_LONGER = 2 };

typedef struct search {
  const mfa_field *field;
  const double *levels;
  size_t count;
  mfa_plateaus *found;
  MFA_ARRAY(size_t) open;
  mfa_extent near; /* spans */
  /* For a subdomain: the control points that shape its own curves, and those whose neighbours are
   * exact. */
  mfa_extent shaping, sure;
  bool runs_out; /* a plateau has one of the first, and one that is not of the second */
} search;

typedef struct rim {
  size_t length[2]; /* below and above */
  double sum[2];    /* of the steps */
} rim;

static bool is_at_level(const mfa_field *field, double value, double level) {
  return fabs(value - level) <=
         MFA_CONTROL_ROUNDING * (field->local_rounding ? fabs(level) : field->largest);
}

static double flat_relief(const mfa_field *field) {
  return 2 * MFA_CONTROL_ROUNDING * field->largest;
}

/* The place of the level that both values are at, or SIZE_MAX. */
static size_t level_of(const search *s, double low, double high) {
  if (fabs(high - low) > flat_relief(s->field))
    return SIZE_MAX;
  size_t k = mfa_search(s->levels, s->count, low);
  k += k + 1 < s->count && s->levels[k + 1] - low < low - s->levels[k];
  return is_at_level(s->field, low, s->levels[k]) && is_at_level(s->field, high, s->levels[k])
             ? k
             : SIZE_MAX;
}

/* The first and the last control point of a periodic axis are one, so a step goes past the other.
 */
static size_t beside(const mfa_field *field, int axis, size_t index, bool after) {
  const size_t last = field->axis[axis].count - 1;
  if (index != (after ? last : 0))
    return after ? index + 1 : index - 1;
  return !field->spans[axis].periodic ? index : after ? 1 : last - 1;
}

static size_t twin_of(const mfa_field *field, int axis, size_t index) {
  const size_t last = field->axis[axis].count - 1;
  return field->spans[axis].periodic && (index == 0 || index == last) ? last - index : index;
}

/* Makes the control points at the level that `start` is joined to members of the next plateau. */
static bool flood(search *s, size_t start, double level, rim *r) {
  const size_t width = s->field->axis[0].count;
  uint32_t *member = s->found->member;
  member[start] = (uint32_t)s->found->list.count + 1;
  bool shapes = false, leaves = false;
  for (size_t n = start;; n = s->open.at[--s->open.count]) {
    const size_t i = n % width, j = n / width;
    shapes |= mfa_extent_has(&s->shaping, i, j, 0);
    leaves |= !mfa_extent_has(&s->sure, i, j, 0);
    s->runs_out |= shapes && leaves;
    const size_t twin[2] = {twin_of(s->field, 0, i), twin_of(s->field, 1, j)};
    const size_t around[6] = {n - i + twin[0],
                              twin[1] * width + i,
                              n - i + beside(s->field, 0, i, false),
                              n - i + beside(s->field, 0, i, true),
                              beside(s->field, 1, j, false) * width + i,
                              beside(s->field, 1, j, true) * width + i};
    for (int way = 0; way < 6; way++) {
      const size_t m = around[way];
      const double value = s->field->values[m];
      if (!is_at_level(s->field, value, level)) {
        r->length[value > level]++;
        r->sum[value > level] += fabs(value - level) / s->field->unit;
      } else if (!member[m]) {
        member[m] = member[start];
        if (!MFA_PUSH(s->open, m))
          return false;
      }
    }
    if (s->open.count == 0)
      return true;
  }
}

/* A step of 0 leaves a plateau alone. That is so of a constant field, which has no outline, and of
 * a `small` plateau that is only a tie on a slope. */
static bool add_plateau(search *s, size_t start, size_t k, bool small) {
  const mfa_field *field = s->field;
  const double level = s->levels[k];
  rim r = {0};
  if (!flood(s, start, level, &r))
    return false;
  const int side = r.length[1] > CLEARLY_LONGER * r.length[0];
  mfa_plateau plateau = {.level = level, .sign = side ? 1 : -1};
  if (r.length[side] > 0 && !(small && r.length[side] <= CLEARLY_LONGER * r.length[!side])) {
    const double size = field->local_rounding
                            ? mfa_max(fabs(level), MFA_LEAST_LOCAL * field->largest)
                            : field->largest;
    plateau.step =
        mfa_max(r.sum[side] / (double)r.length[side] * field->unit, LEAST_OF_VALUE * size);
    const double least = mfa_max(LEAST_OF_STEP * plateau.step, LEAST_OF_VALUE * size);
    /* A move down takes the outline to where f is higher. */
    plateau.room[0] = k + 1 < s->count ? mfa_max((s->levels[k + 1] - level) / 2, least) : INFINITY;
    plateau.room[1] = k > 0 ? mfa_max((level - s->levels[k - 1]) / 2, least) : INFINITY;
  }
  s->found->at_level[k] = 1;
  return MFA_PUSH(s->found->list, plateau);
}

static bool make_room(const search *s) {
  mfa_plateaus *found = s->found;
  return (found->member ||
          MFA_NEW_ZEROED(found->member, s->field->axis[0].count * s->field->axis[1].count)) &&
         (found->at_level || MFA_NEW_ZEROED(found->at_level, s->count));
}

static bool search_span(search *s, size_t i, size_t j) {
  const mfa_field *field = s->field;
  const size_t width = field->axis[0].count;
  const size_t start = field->spans[1].basis[j].first * width + field->spans[0].basis[i].first;
  const double first = field->values[start];
  if (level_of(s, first, first) == SIZE_MAX || (s->found->member && s->found->member[start]))
    return true;
  const mfa_interval hull = mfa_span_hull(field, i, j);
  const size_t k = level_of(s, hull.low, hull.high);
  if (k == SIZE_MAX)
    return true;
  return make_room(s) && add_plateau(s, start, k, false);
}

static bool search_spans(search *s) {
  const mfa_field *field = s->field;
  for (size_t j = s->near.first[1]; j < s->near.end[1]; j++)
    for (size_t i = s->near.first[0]; i < s->near.end[0]; i++)
      if (mfa_span_relief(field, i, j) <= flat_relief(field) && !search_span(s, i, j))
        return false;
  return true;
}

/* Where there is a sea, there are bays and lakes at its level that are too narrow for a flat span.
 */
static bool search_squares(search *s) {
  const size_t width = s->field->axis[0].count, height = s->field->axis[1].count;
  const double *c = s->field->values;
  for (size_t j = 0; j + 1 < height; j++)
    for (size_t n = j * width; n + 1 < (j + 1) * width; n++) {
      const size_t k = s->found->member[n] ? SIZE_MAX : level_of(s, c[n], c[n + width + 1]);
      if (k != SIZE_MAX && s->found->at_level[k] && level_of(s, c[n + 1], c[n + width]) == k &&
          !add_plateau(s, n, k, true))
        return false;
    }
  return true;
}

static bool share_levels(const search *s, mfa_halo *halo) {
  if (!halo)
    return true;
  double *any = mfa_allocate_zeroed(s->count, sizeof *any);
  for (size_t k = 0; any && s->found->at_level && k < s->count; k++)
    any[k] = s->found->at_level[k];
  bool ok = any && mfa_halo_reduce(halo, MFA_MOST, any, s->count);
  for (size_t k = 0; ok && k < s->count; k++)
    if (any[k] > 0 && (ok = make_room(s)))
      s->found->at_level[k] = 1;
  free(any);
  return ok;
}

bool mfa_find_plateaus(const mfa_field *field, const double *levels, size_t count, mfa_halo *halo,
                       mfa_plateaus *plateaus) {
  enum { SHAPING = 3 }; /* spans; an outline's unresolved cells reach less far */
  const size_t spans[3] = {field->spans[0].count, field->spans[1].count, 1};
  search s = {.field = field,
              .levels = levels,
              .count = count,
              .found = plateaus,
              .near = mfa_extent_widened(field->subdomain.near, 0, spans)};
  if (field->subdomain.ranks > 0) {
    s.shaping = mfa_field_controls(field, mfa_extent_widened(field->subdomain.own, SHAPING, spans));
    s.sure = mfa_field_controls(field, s.near);
  }
  plateaus->levels = levels;
  plateaus->level_count = count;
  const bool ok = count == 0 || (search_spans(&s) && share_levels(&s, halo) &&
                                 (!plateaus->at_level || search_squares(&s)));
  free(s.open.at);
  return ok &&
         (!s.runs_out || mfa_halo_give_up(halo, "a plateau at a level runs from rank to rank"));
}

void mfa_plateaus_free(mfa_plateaus *plateaus) {
  free(plateaus->member);
  free(plateaus->at_level);
  free(plateaus->list.at);
}

static const mfa_plateau *plateau_at(const mfa_plateaus *plateaus, size_t n, double level) {
  const mfa_plateau *plateau =
      plateaus->member[n] ? &plateaus->list.at[plateaus->member[n] - 1] : NULL;
  return plateau && plateau->level == level && plateau->step > 0 ? plateau : NULL;
}

double mfa_plateau_move(const mfa_field *field, const mfa_plateaus *plateaus, double level,
                        size_t i, size_t j) {
  const size_t width = field->axis[0].count;
  i = mfa_min_size(i, twin_of(field, 0, i));
  j = mfa_min_size(j, twin_of(field, 1, j));
  const mfa_plateau *p = plateau_at(plateaus, j * width + i, level);
  if (p)
    return mfa_clamp(-p->sign * DEPTH * p->step, -p->room[0], p->room[1]);
  const double rise = field->values[j * width + i] - level;
  const size_t x[3] = {beside(field, 0, i, false), i, beside(field, 0, i, true)},
               y[3] = {beside(field, 1, j, false), j, beside(field, 1, j, true)};
  for (int k = 0; k < 9; k++)
    if ((p = plateau_at(plateaus, y[k / 3] * width + x[k % 3], level)) && p->sign * rise > 0)
      return mfa_clamp(p->sign * p->step - rise, -p->room[0], p->room[1]);
  return 0;
}
