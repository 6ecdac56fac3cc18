#include "grid/mend.h"

#include "base/array.h"
#include "base/error.h"
#include "base/numeric.h"
#include "base/sets.h"

#include <string.h>

/* An edge is torn if it is this many times as long as the next on its line, and turns from it by
 * more than the angle with this cosine. */
#define TORN 10.0
#define TURNED 0.5
/* Of the coordinates: a difference that their rounding alone may make. */
#define ROUNDING (64 * DBL_EPSILON)
/* Of the step beside them: points that are one. */
#define SAME_POINT 1e-3
/* A part that is torn off is astray if it has less than this share of the points. */
#define SMALL_PART 0.2

typedef struct grid {
  double (*at)[3];
  size_t count[2], step[2], total;
  uint8_t *broken;
  const uint8_t *unused; /* may be null */
} grid;

static size_t index_along(const grid *g, size_t n, int a) { return n / g->step[a] % g->count[a]; }

static bool has_next(const grid *g, size_t n, int a) {
  return index_along(g, n, a) + 1 < g->count[a];
}

/* From a point to the next along an axis. False unless both are there and sound. */
static bool edge_at(const grid *g, size_t n, int a, double edge[3]) {
  if (!has_next(g, n, a) || g->broken[n] || g->broken[n + g->step[a]])
    return false;
  for (int c = 0; c < 3; c++)
    edge[c] = g->at[n + g->step[a]][c] - g->at[n][c];
  return true;
}

/* For how many of its two neighbours on the line an edge is far longer, and turns more than given.
 */
static int count_tears(const grid *g, size_t n, int a, double cosine) {
  double edge[3], other[3];
  int tears = 0;
  if (!edge_at(g, n, a, edge))
    return 0;
  const double square = mfa_dot3(edge, edge);
  if (square < mfa_square(ROUNDING) * mfa_dot3(g->at[n], g->at[n])) /* as between a pole's points */
    return 0;
  for (int side = index_along(g, n, a) == 0; side < 2; side++)
    if (edge_at(g, side ? n + g->step[a] : n - g->step[a], a, other)) {
      const double own = mfa_dot3(other, other);
      tears +=
          square > TORN * TORN * own && mfa_dot3(edge, other) < cosine * sqrt(square) * sqrt(own);
    }
  return tears;
}

static bool may_be_longitudes(const grid *g, double *west) {
  double low = INFINITY, high = -INFINITY, latitude = 0;
  for (size_t n = 0; n < g->total; n++)
    if (!g->broken[n]) {
      low = mfa_min(low, g->at[n][0]);
      high = mfa_max(high, g->at[n][0]);
      latitude = mfa_max(latitude, fabs(g->at[n][1]));
    }
  *west = low >= 0 && high <= 360 ? 0 : low >= -180 && high <= 180 ? -180 : low;
  bool jumps = false;
  for (size_t k = 0; high - low > 180 && high - low <= 361 && latitude <= MFA_HIGHEST_LATITUDE &&
                     k < 2 * g->total;
       k++) {
    double edge[3];
    jumps |= edge_at(g, k / 2, k % 2 != 0, edge) && fabs(edge[0]) > 180 &&
             count_tears(g, k / 2, k % 2 != 0, 1) > 0;
  }
  return jumps;
}

/* Along each row, and from the row before at the first column that both have. */
static void unwrap(const grid *g) {
  for (size_t row = 0; row < g->total; row += g->count[0]) {
    double last = NAN, shift = NAN;
    for (size_t n = row; n < row + g->count[0]; n++)
      if (!g->broken[n]) {
        double *x = g->at[n];
        last = *x += isnan(last) ? 0 : 360 * round((last - *x) / 360);
        if (isnan(shift) && row > 0 && !g->broken[n - g->count[0]])
          shift = 360 * round((g->at[n - g->count[0]][0] - *x) / 360);
      }
    for (size_t n = row; n < row + g->count[0] && !isnan(shift); n++)
      g->at[n][0] += shift;
  }
}

static double distance(const grid *g, size_t n, size_t m) {
  return mfa_distance3(g->at[n], g->at[m]);
}

/* A whole border may be a pole, if the lines that start there are not torn from it. */
static bool is_pole(const grid *g, int a, int end) {
  const size_t first = end ? (g->count[1 - a] - 1) * g->step[1 - a] : 0;
  bool pole = g->count[1 - a] > 1;
  for (size_t k = 0, n = first; pole && k < g->count[a]; k++, n += g->step[a]) {
    const size_t inner = end ? n - g->step[1 - a] : n + g->step[1 - a];
    pole = distance(g, n, first) <= SAME_POINT * distance(g, n, inner) &&
           count_tears(g, end ? inner : n, 1 - a, TURNED) == 0;
  }
  return pole;
}

/* Whole lines in the same place are left for the fit to refuse, since their samples may be sound.
 */
static bool is_doubled(const grid *g, int a, size_t line) {
  bool same = true;
  for (size_t k = 0, n = line * g->step[a]; same && k < g->count[1 - a]; k++, n += g->step[1 - a])
    same = distance(g, n, n + g->step[a]) == 0;
  return same;
}

enum { SUSPECT = 1, ASTRAY = 2 };

static void mark_collapsed(const grid *g, uint8_t *marks) {
  for (int a = 0; a < 2; a++) {
    const bool pole[2] = {is_pole(g, a, 0), is_pole(g, a, 1)};
    for (size_t line = 0; line + 1 < g->count[a]; line++)
      for (size_t k = pole[0], doubled = is_doubled(g, a, line);
           !doubled && k + pole[1] < g->count[1 - a]; k++) {
        const size_t n = line * g->step[a] + k * g->step[1 - a], m = n + g->step[a];
        if (g->at[n][0] == g->at[m][0] && g->at[n][1] == g->at[m][1] && g->at[n][2] == g->at[m][2])
          marks[n] = marks[m] = ASTRAY;
      }
  }
}

/* Under land, the points on both sides of a tear are given up, as far as the fit would feel it. */
static void mark_torn_unused(const grid *g, uint8_t *marks) {
  enum { REACH = 3 };
  for (size_t k = 0; g->unused && k < 2 * g->total; k++) {
    const int a = k % 2 != 0;
    if (count_tears(g, k / 2, a, TURNED) == 0)
      continue;
    for (size_t m = 0, n = k / 2; m < REACH && g->unused[n]; m++) {
      marks[n] = ASTRAY;
      n -= index_along(g, n, a) > 0 ? g->step[a] : 0;
    }
    for (size_t m = 0, n = k / 2 + g->step[a]; m < REACH && g->unused[n]; m++) {
      marks[n] = ASTRAY;
      n += has_next(g, n, a) ? g->step[a] : 0;
    }
  }
  for (size_t n = 0; g->unused && n < g->total; n++)
    g->broken[n] |= marks[n] >= ASTRAY;
}

/* A point with two torn edges is astray, and so is a small part that tears cut off. */
static bool mark_torn(const grid *g, uint8_t *marks) {
  uint32_t *parent = NULL, *size = NULL;
  bool any = false;
  for (size_t k = 0; k < 2 * g->total && !any; k++)
    any = count_tears(g, k / 2, k % 2 != 0, TURNED) > 0;
  const bool ok = !any || ((parent = mfa_sets_create(g->total)) && MFA_NEW_ZEROED(size, g->total));
  for (size_t k = 0; ok && any && k < 2 * g->total; k++) {
    const size_t n = k / 2, m = n + g->step[k % 2];
    double edge[3];
    if (count_tears(g, n, k % 2 != 0, TURNED) > 0)
      marks[n] += SUSPECT, marks[m] += SUSPECT;
    else if (edge_at(g, n, k % 2 != 0, edge))
      mfa_sets_join(parent, (uint32_t)n, (uint32_t)m);
  }
  for (uint32_t n = 0; ok && any && n < g->total; n++)
    size[mfa_sets_find(parent, n)]++;
  for (uint32_t n = 0; ok && any && n < g->total; n++)
    if (marks[n] && size[mfa_sets_find(parent, n)] < SMALL_PART * (double)g->total)
      size[mfa_sets_find(parent, n)] = 0;
  for (uint32_t n = 0; ok && any && n < g->total; n++)
    marks[n] = size[mfa_sets_find(parent, n)] == 0 ? ASTRAY : marks[n];
  free(parent);
  free(size);
  return ok;
}

/* A sound point beside a gap, and the step on into the gap if it has a sound one behind it. */
typedef struct shore {
  const double *at;
  double step[3];
  bool sloped;
} shore;

static shore shore_at(const grid *g, size_t line, int a, ptrdiff_t k, ptrdiff_t back) {
  shore s = {0};
  if (k < 0 || k >= (ptrdiff_t)g->count[a])
    return s;
  const size_t n = line + (size_t)k * g->step[a], behind = line + (size_t)(k + back) * g->step[a];
  s.at = g->at[n];
  s.sloped = k + back >= 0 && k + back < (ptrdiff_t)g->count[a] && !g->broken[behind];
  for (int c = 0; s.sloped && c < 3; c++)
    s.step[c] = s.at[c] - g->at[behind][c];
  return s;
}

/* Adds a line's guesses for its points from `from` up to `to`: a cubic between two shores, or else
 * a straight line from one. Each has a weight, in sums[3], that falls with its distance from them.
 */
static void guess_gap(const grid *g, size_t line, int a, size_t from, size_t to,
                      double (*sums)[4]) {
  const shore s[2] = {shore_at(g, line, a, (ptrdiff_t)from - 1, -1),
                      shore_at(g, line, a, (ptrdiff_t)to, 1)};
  const double length = (double)(to - from + 1);
  const bool enough = s[0].at ? s[1].at || s[0].sloped : s[1].at && s[1].sloped;
  for (size_t k = from; k < to && enough; k++) {
    const double away[2] = {(double)(k - from + 1), (double)(to - k)}, t = away[0] / length;
    const double weight = (s[0].at ? pow(away[0], -4) : 0) + (s[1].at ? pow(away[1], -4) : 0);
    double *sum = sums[line + k * g->step[a]];
    for (int c = 0; c < 3; c++) {
      const int only = !s[0].at;
      double x = s[only].at[c] + away[only] * s[only].step[c];
      if (s[0].at && s[1].at) {
        const double chord = s[1].at[c] - s[0].at[c];
        const double early = s[0].sloped ? length * s[0].step[c] - chord : 0,
                     late = s[1].sloped ? length * s[1].step[c] + chord : 0;
        x = s[0].at[c] + t * (chord + (1 - t) * ((1 - t) * early + t * late));
      }
      sum[c] += weight * x;
    }
    sum[3] += weight;
  }
}

/* Replaces the broken points that share a line with sound ones. Returns how many are left. */
static size_t replace_some(const grid *g, double (*sums)[4]) {
  memset(sums, 0, g->total * sizeof *sums);
  for (int a = 0; a < 2; a++)
    for (size_t k = 0; k < g->count[1 - a]; k++)
      for (size_t from = 0, to, line = k * g->step[1 - a]; from < g->count[a]; from = to + 1) {
        for (to = from; to < g->count[a] && g->broken[line + to * g->step[a]];)
          to++;
        if (to > from)
          guess_gap(g, line, a, from, to, sums);
      }
  size_t left = 0;
  for (size_t n = 0; n < g->total; n++) {
    for (int c = 0; c < 3 && sums[n][3] > 0; c++)
      g->at[n][c] = sums[n][c] / sums[n][3];
    left += g->broken[n] &= sums[n][3] == 0;
  }
  return left;
}

static mfa_status replace(const grid *g, size_t count, mfa_error *error) {
  double(*sums)[4] = mfa_allocate(g->total, sizeof *sums);
  if (!sums)
    return MFA_NO_MEMORY(error);
  size_t left = count;
  for (size_t before = left + 1; left > 0 && left < before && 2 * count < g->total;) {
    before = left;
    left = replace_some(g, sums);
  }
  free(sums);
  return left == 0
             ? MFA_OK
             : MFA_FAIL(error, MFA_INVALID,
                        "%zu of the grid's %zu points are not finite, lie in the same place or "
                        "are far astray, so they span no surface. If a reader made them, try it "
                        "without spherical coordinates",
                        count, g->total);
}

static mfa_status check_whole(const grid *g, const uint8_t *replaced, mfa_error *error) {
  for (size_t k = 0; k < 2 * g->total; k++)
    if (count_tears(g, k / 2, k % 2 != 0, -TURNED) == 2 &&
        !(replaced[k / 2] && replaced[k / 2 + g->step[k % 2]]) &&
        !(g->unused && g->unused[k / 2] && g->unused[k / 2 + g->step[k % 2]]))
      return MFA_FAIL_AS(
          error, MFA_INVALID, MFA_CODE_TORN_GRID,
          "the grid is torn: its points jump between (%zu, %zu) and the next along %c",
          index_along(g, k / 2, 0), index_along(g, k / 2, 1), "ij"[k % 2]);
  return MFA_OK;
}

/* Whether three points of a border lie on others of it, in mirrored order about some middle. */
static bool has_cut(const grid *g) {
  enum { SLACK = 3, ENOUGH = 3 };
  for (int side = 0; side < 4; side++) {
    const int a = side / 2;
    const size_t line = side % 2 ? (g->count[1 - a] - 1) * g->step[1 - a] : 0, count = g->count[a];
    if (is_pole(g, a, side % 2))
      continue;
    for (size_t sum = count - 1 - mfa_min_size(SLACK, count - 1); sum < count + SLACK; sum++) {
      size_t pairs = 0;
      for (size_t k = sum < count ? 0 : sum - count + 1; 2 * k + 2 < sum; k++) {
        const size_t n = line + k * g->step[a];
        pairs += distance(g, n, line + (sum - k) * g->step[a]) <
                 SAME_POINT * distance(g, n, n + g->step[a]);
      }
      if (pairs >= ENOUGH)
        return true;
    }
  }
  return false;
}

static mfa_status mend(grid *g, uint8_t *marks, mfa_mending *found, mfa_error *error) {
  for (size_t n = 0; n < g->total; n++)
    g->broken[n] =
        !(fabs(g->at[n][0]) + fabs(g->at[n][1]) + fabs(g->at[n][2]) < MFA_HUGE_COORDINATE);
  mark_collapsed(g, marks);
  for (size_t n = 0; n < g->total; n++)
    g->broken[n] |= marks[n] >= ASTRAY;
  if ((found->unwrapped = may_be_longitudes(g, &found->west)))
    unwrap(g);
  mark_torn_unused(g, marks);
  if (!mark_torn(g, marks))
    return MFA_NO_MEMORY(error);
  for (size_t n = g->total; n-- > 0;)
    if ((marks[n] = g->broken[n] |= marks[n] >= ASTRAY)) {
      found->replaced++;
      found->first[0] = index_along(g, n, 0);
      found->first[1] = index_along(g, n, 1);
    }
  if (found->replaced > 0)
    MFA_TRY(replace(g, found->replaced, error));
  MFA_TRY(check_whole(g, marks, error));
  found->has_cut = has_cut(g);
  memcpy(g->broken, marks, g->total);
  return MFA_OK;
}

mfa_status mfa_mend_points(double *points, const size_t count[2], const uint8_t *unused,
                           uint8_t *broken, mfa_mending *mending, mfa_error *error) {
  mfa_mending found = mfa_mending_defaults();
  MFA_TRY(mfa_adopt(&found, sizeof found, mending, "record of mending", error));
  found = mfa_mending_defaults();
  found.size = mending->size;
  grid g = {(double(*)[3])points,
            {count[0], count[1]},
            {1, count[0]},
            count[0] * count[1],
            broken,
            unused};
  if (count[0] == 0 || count[1] == 0 || g.total >= MFA_NONE)
    return MFA_FAIL(error, g.total ? MFA_TOO_LARGE : MFA_INVALID,
                    "a grid of %zu x %zu points cannot be mended", count[0], count[1]);
  uint8_t *marks = mfa_allocate_zeroed(g.total, 1);
  const mfa_status status = marks ? mend(&g, marks, &found, error) : MFA_NO_MEMORY(error);
  free(marks);
  memcpy(mending, &found, mfa_min_size(found.size, sizeof found));
  return status;
}

mfa_status mfa_mend_grid(double *points, const size_t count[2], uint8_t *broken,
                         mfa_mending *mending, mfa_error *error) {
  return mfa_mend_points(points, count, NULL, broken, mending, error);
}
