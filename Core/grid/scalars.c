#include "grid/scalars.h"

#include "base/array.h"
#include "base/error.h"
#include "base/numeric.h"
#include "mfa/grid.h"

/* An extreme that is this many times the others' range away from them deserves a warning. */
#define SUSPECT_GAP 20
#define HUGE_FILL 1e15

typedef struct extremes {
  double low, high;
  size_t count;
} extremes;

enum { CHUNK = 1024, LANES = 16 };

/* A failed exchange leaves its numbers as they were, and is noticed at the field's last. */
typedef struct sample_set {
  const mfa_scalars *scalars;
  size_t count;
  mfa_halo *halo;
} sample_set;

static size_t total_of(const mfa_scalars *scalars) {
  return scalars->reader.count[0] * scalars->reader.count[1] * scalars->reader.count[2];
}

/* Gives NaN for the samples that the caller has marked as missing. */
static void read_unmarked(const mfa_scalars *scalars, size_t first, size_t count, double *out) {
  mfa_reader_read(&scalars->reader, first, count, out);
  for (size_t k = 0; scalars->hidden && k < count; k++)
    out[k] = scalars->hidden[first + k] ? NAN : out[k];
  for (size_t m = 0; m < scalars->missing_value_count; m++) {
    /* A value that is typed in double precision must match data stored in single. */
    const double typed = scalars->missing_values[m];
    const double single =
        fabs(typed) <= FLT_MAX * (1 + 1e-6) ? (float)mfa_clamp(typed, -FLT_MAX, FLT_MAX) : typed;
    for (size_t k = 0; k < count; k++)
      out[k] = out[k] == typed || out[k] == single ? NAN : out[k];
  }
}

void mfa_scalars_read(const mfa_scalars *scalars, size_t first, size_t count, double *out) {
  read_unmarked(scalars, first, count, out);
  const double above = scalars->bound[0], below = scalars->bound[1];
  for (size_t k = 0; scalars->lacks_any && k < count; k++)
    out[k] = out[k] > above && out[k] < below ? out[k] : NAN;
}

/* Of the values strictly between two bounds. */
MFA_WIDE_WHERE_POSSIBLE static extremes find_extremes(const sample_set *set, double above,
                                                      double below) {
  double low[LANES], high[LANES], inside[LANES] = {0}, chunk[CHUNK];
  for (size_t m = 0; m < LANES; m++)
    low[m] = INFINITY, high[m] = -INFINITY;
  for (size_t first = 0; first < set->count; first += CHUNK) {
    size_t count = mfa_min_size(CHUNK, set->count - first);
    read_unmarked(set->scalars, first, count, chunk);
    for (; count % LANES; count++)
      chunk[count] = NAN;
    for (size_t k = 0; k < count; k += LANES)
      for (size_t m = 0; m < LANES; m++) {
        const double x = ((chunk[k + m] > above) & (chunk[k + m] < below)) ? chunk[k + m] : NAN;
        low[m] = mfa_min(x, low[m]);
        high[m] = mfa_max(x, high[m]);
        inside[m] += isnan(x) ? 0 : 1;
      }
  }
  double ends[2] = {-INFINITY, -INFINITY}, count = 0;
  for (size_t m = 0; m < LANES; m++)
    ends[0] = mfa_max(ends[0], -low[m]), ends[1] = mfa_max(ends[1], high[m]), count += inside[m];
  (void)mfa_halo_reduce(set->halo, MFA_MOST, ends, 2);
  return (extremes){-ends[0], ends[1], (size_t)count};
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
  for (size_t k = 0; k < set->count && !near; k += set->count / 4096 | 1) {
    double x;
    read_unmarked(set->scalars, k, 1, &x);
    near = x != extreme && fabs(x - extreme) < range / 2;
  }
  return mfa_halo_any(set->halo, &near) && !near;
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

bool mfa_scalars_scan(const mfa_fit_options *options, mfa_halo *halo, mfa_scalars *scalars) {
  mfa_fit_report *report = &scalars->report;
  if (options->missing_value_count > 0 &&
      !(scalars->missing_values =
            mfa_duplicate(options->missing_values, options->missing_value_count, sizeof(double))))
    return false;
  scalars->missing_value_count = options->missing_value_count;
  double *bound = scalars->bound;
  bound[0] = -INFINITY, bound[1] = INFINITY;
  const sample_set set = {scalars, total_of(scalars), halo};
  extremes all = find_extremes(&set, bound[0], bound[1]);
  report->fill_value = report->suspect_value = NAN;
  /* A file may use several fill values, and the larger hides the smaller. */
  for (int round = 0; round < 4; round++) {
    const int larger = all.high > -all.low;
    if (!drop_fill(&set, larger, options->detect_fill, bound, &all, report) &&
        !drop_fill(&set, !larger, options->detect_fill, bound, &all, report))
      break;
  }
  scalars->low = is_empty(&all) ? 0 : all.low;
  scalars->high = is_empty(&all) ? 0 : all.high;
  scalars->unit = mfa_unit_near(mfa_max(scalars->high, -scalars->low));
  report->range = scalars->high - scalars->low;
  report->low = scalars->low;
  report->high = scalars->high;
  report->known = all.count;
  report->missing = set.count - all.count;
  scalars->lacks_any = report->missing > 0;
  return mfa_halo_any(halo, &scalars->lacks_any);
}

bool mfa_scalars_expand(mfa_scalars *scalars) {
  if (scalars->values)
    return true;
  const size_t count = total_of(scalars);
  const double *values = mfa_reader_doubles(&scalars->reader);
  if (!values || scalars->hidden || scalars->missing_value_count > 0) {
    if (!(values = MFA_NEW(scalars->copy, count)))
      return false;
    read_unmarked(scalars, 0, count, scalars->copy);
  }
  if (scalars->lacks_any && !MFA_NEW(scalars->known, count))
    return false;
  for (size_t k = 0; scalars->known && k < count; k++)
    scalars->known[k] = values[k] > scalars->bound[0] && values[k] < scalars->bound[1];
  scalars->values = values;
  return true;
}

bool mfa_scalars_of_doubles(const double *values, size_t count, mfa_halo *halo,
                            mfa_scalars *scalars) {
  scalars->reader = mfa_reader_of_doubles(values, count);
  return mfa_scalars_scan(&(mfa_fit_options){0}, halo, scalars) && mfa_scalars_expand(scalars);
}

void mfa_scalars_free(mfa_scalars *scalars) {
  free(scalars->missing_values);
  free(scalars->known);
  free(scalars->copy);
}

/* Free the field even on failure. */
static mfa_status scan_for_caller(const mfa_fit_options *given, mfa_scalars *scalars,
                                  mfa_error *error) {
  mfa_fit_options options = mfa_fit_defaults();
  if (given)
    MFA_TRY(mfa_adopt(&options, sizeof options, given, "set of options", error));
  return mfa_scalars_scan(&options, NULL, scalars) ? MFA_OK : MFA_NO_MEMORY(error);
}

mfa_status mfa_find_known(const double *values, size_t count, const mfa_fit_options *options,
                          uint8_t *known, mfa_error *error) {
  mfa_scalars scalars = {.reader = mfa_reader_of_doubles(values, count)};
  const mfa_status status = scan_for_caller(options, &scalars, error);
  for (size_t k = 0; status == MFA_OK && k < count; k++)
    known[k] = !scalars.lacks_any || !isnan(mfa_known_value(&scalars, k));
  mfa_scalars_free(&scalars);
  return status;
}

mfa_status mfa_survey_numbers(const mfa_numbers *numbers, size_t count, const uint8_t *hidden,
                              const mfa_fit_options *options, mfa_fit_report *report,
                              mfa_error *error) {
  mfa_scalars scalars = {.hidden = hidden};
  MFA_TRY(mfa_reader_open(numbers, (size_t[]){count, 1, 1}, &scalars.reader, error));
  const mfa_status status = scan_for_caller(options, &scalars, error);
  *report = scalars.report;
  mfa_scalars_free(&scalars);
  return status;
}

static bool follows(const mfa_scalars *f, const mfa_scalars *g, size_t count, double start,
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

bool mfa_is_rescaled(const mfa_scalars *f, const mfa_scalars *g, size_t count, mfa_halo *halo,
                     double *start, double *slope) {
  for (int falls = 0; falls < 2 && f->low < f->high && g->low < g->high; falls++) {
    *start = falls ? g->high : g->low;
    *slope = (falls ? -1 : 1) * (g->high - g->low) / (f->high - f->low);
    bool strays = !follows(f, g, count, *start, *slope);
    if (mfa_halo_any(halo, &strays) && !strays)
      return true;
  }
  return false;
}
