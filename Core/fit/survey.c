#include "fit/survey.h"

#include "base/array.h"
#include "base/error.h"
#include "base/numeric.h"

#include <string.h>

/* An extreme that is this many times the others' range away from them deserves a warning. */
#define SUSPECT_GAP 20
#define HUGE_FILL 1e15

typedef struct extremes {
  double low, high;
  size_t count;
} extremes;

/* A failed exchange leaves its numbers as they were, and is noticed at the survey's last. */
typedef struct sample_set {
  const double *values;
  size_t count;
  mfa_crew *crew;
} sample_set;

/* Of the values strictly between two bounds. */
static extremes find_extremes(const sample_set *set, double above, double below) {
  extremes found = {INFINITY, -INFINITY, 0};
  for (size_t k = 0; k < set->count; k++) {
    const double x = set->values[k];
    if (__builtin_expect(x >= found.low && x <= found.high, 1)) {
      found.count++;
    } else if (x > above && x < below) {
      found.low = mfa_min(found.low, x);
      found.high = mfa_max(found.high, x);
      found.count++;
    }
  }
  double ends[2] = {-found.low, found.high};
  (void)mfa_crew_reduce(set->crew, MFA_MOST, ends, 2);
  return (extremes){-ends[0], ends[1], found.count};
}

static bool is_empty(const extremes *found) { return found->low > found->high; }

/* -999, 9999, -9999.9 and the like, the limits of short integers, and huge numbers. */
static bool is_customary_fill(double x) {
  const double size = fabs(x), nines = log10(floor(size) + 1);
  return size >= HUGE_FILL || (size >= 999 && fabs(nines - round(nines)) < 1e-12) ||
         size == 32767 || size == 32768 || x == 65535 || size == 2147483647 || size == 2147483648.0;
}

/* A cheap test that spares nearly all fields a second pass: a few samples lie near each extreme. */
static bool may_be_apart(const sample_set *set, double extreme, double range) {
  bool near = false;
  for (size_t k = 0; k < set->count && !near; k += set->count / 4096 | 1)
    near = set->values[k] != extreme && fabs(set->values[k] - extreme) < range / 2;
  return mfa_crew_any(set->crew, &near) && !near;
}

/* Moves a bound in past the extreme on its side, if that is a fill value. */
static bool drop_fill(const sample_set *set, int side, bool detect, double bound[2], extremes *all,
                      mfa_fit_report *report) {
  const double extreme = side ? all->high : all->low;
  if (is_empty(all) || !may_be_apart(set, extreme, all->high - all->low))
    return false;
  const extremes rest = find_extremes(set, side ? bound[0] : extreme, side ? extreme : bound[1]);
  const double gap = side ? extreme - rest.high : rest.low - extreme, range = rest.high - rest.low;
  const double needed = fabs(extreme) >= HUGE_FILL ? 1e3 * mfa_max(rest.high, -rest.low) : range;
  if (detect && is_customary_fill(extreme) && (is_empty(&rest) || gap > needed)) {
    report->fill_value = bound[side] = extreme;
    *all = rest;
    return true;
  }
  if (range > 0 && gap > SUSPECT_GAP * range)
    report->suspect_value = extreme;
  return false;
}

static double *without_missing(const double *values, size_t count, const mfa_fit_options *options) {
  double *copy = mfa_duplicate(values, count, sizeof *values);
  for (size_t m = 0; copy && m < options->missing_value_count; m++) {
    /* A value that is typed in double precision must match data stored in single. */
    const double typed = options->missing_values[m];
    const double single =
        fabs(typed) <= FLT_MAX * (1 + 1e-6) ? (float)mfa_clamp(typed, -FLT_MAX, FLT_MAX) : typed;
    for (size_t k = 0; k < count; k++)
      copy[k] = copy[k] == typed || copy[k] == single ? NAN : copy[k];
  }
  return copy;
}

bool mfa_survey_take(const double *values, size_t count, const mfa_fit_options *options,
                     mfa_crew *crew, mfa_survey *survey) {
  mfa_fit_report *report = &survey->report;
  if (options->missing_value_count > 0 &&
      !(values = survey->copy = without_missing(values, count, options)))
    return false;
  double bound[2] = {-INFINITY, INFINITY};
  const sample_set set = {values, count, crew};
  extremes all = find_extremes(&set, bound[0], bound[1]);
  report->fill_value = report->suspect_value = NAN;
  /* A file may use several fill values, and the larger hides the smaller. */
  for (int round = 0; round < 4; round++) {
    const int larger = all.high > -all.low;
    if (!drop_fill(&set, larger, options->detect_fill, bound, &all, report) &&
        !drop_fill(&set, !larger, options->detect_fill, bound, &all, report))
      break;
  }
  survey->values = values;
  survey->low = is_empty(&all) ? 0 : all.low;
  survey->high = is_empty(&all) ? 0 : all.high;
  survey->unit = mfa_unit_near(mfa_max(survey->high, -survey->low));
  report->range = survey->high - survey->low;
  report->low = survey->low;
  report->high = survey->high;
  report->known = all.count;
  report->missing = count - all.count;
  bool lacks_any = report->missing > 0;
  if (!mfa_crew_any(crew, &lacks_any))
    return false;
  if (!lacks_any)
    return true;
  if (!MFA_NEW(survey->known, count))
    return false;
  for (size_t k = 0; k < count; k++)
    survey->known[k] = values[k] > bound[0] && values[k] < bound[1];
  return true;
}

mfa_status mfa_find_known(const double *values, size_t count, const mfa_fit_options *options,
                          uint8_t *known, mfa_error *error) {
  mfa_fit_options ours = mfa_fit_defaults();
  if (options)
    MFA_TRY(mfa_adopt(&ours, sizeof ours, options, "set of options", error));
  mfa_survey survey = {0};
  const bool ok = mfa_survey_take(values, count, &ours, NULL, &survey);
  for (size_t k = 0; ok && k < count; k++)
    known[k] = !survey.known || survey.known[k];
  free(survey.known);
  free(survey.copy);
  return ok ? MFA_OK : MFA_NO_MEMORY(error);
}

static bool follows(const mfa_survey *f, const mfa_survey *g, size_t count, double start,
                    double slope) {
  /* The line itself comes from rounded samples, and either field may have been rounded on its way
   * to the other. */
  const double spare = 4, of_g = spare * (mfa_max(f->rounding, g->rounding) + DBL_EPSILON),
               of_f = of_g * fabs(slope);
  for (size_t n = 0; n < count; n++) {
    const bool known = !f->known || f->known[n];
    if (known != (!g->known || g->known[n]))
      return false;
    /* Only the rounding near a sample counts, so that two tails are told apart. */
    const double rise = f->values[n] - f->low, share = rise / (f->high - f->low);
    const double allowed = of_f * (fabs(f->values[n]) + fabs(f->low) + share * fabs(f->high)) +
                           of_g * (fabs(g->values[n]) + fabs(start) + fabs(slope * rise));
    if (known && !(fabs(start + slope * rise - g->values[n]) <= allowed))
      return false;
  }
  return true;
}

bool mfa_is_rescaled(const mfa_survey *f, const mfa_survey *g, size_t count, mfa_crew *crew,
                     double *start, double *slope) {
  for (int falls = 0; falls < 2 && f->low < f->high && g->low < g->high; falls++) {
    *start = falls ? g->high : g->low;
    *slope = (falls ? -1 : 1) * (g->high - g->low) / (f->high - f->low);
    bool strays = !follows(f, g, count, *start, *slope);
    if (mfa_crew_any(crew, &strays) && !strays)
      return true;
  }
  return false;
}
