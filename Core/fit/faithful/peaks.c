/* A peak is a sample, or a pit, that none of its neighbours along the axes outdoes and that is at
 * most two samples wide along one axis. The rim of a plateau is none. */
#include "base/array.h"
#include "base/numeric.h"
#include "base/run.h"
#include "fit/faithful/stages.h"
#include "spline/field.h"

/* A smooth peak is missed by less than this share of its trusted correction, and is left alone. */
#define NEAR_ENOUGH 0.1
/* Its summit may lie between samples, and above them by up to this share. */
#define BETWEEN_SAMPLES 1.0

typedef struct peak {
  size_t index[3]; /* of the sample */
  size_t control;  /* the control point that has most weight there */
  double sign;
  double value;  /* the sample's, times that */
  double smooth; /* the size of that control point's trusted correction */
  double weight; /* of that one and of those that move with it */
  double move;
} peak;

typedef MFA_ARRAY(peak) peaks;

typedef struct reaching {
  const mfa_draft *draft;
  peaks *bands;
} reaching;

static size_t own_control(const mfa_design *design, size_t line) {
  const mfa_row *row = &design->rows[line];
  size_t best = 0;
  for (size_t k = 1; k <= (size_t)design->axis.degree; k++)
    best = row->weight[k] > row->weight[best] ? k : best;
  return row->first + best;
}

static double weight_at(const mfa_design *design, size_t line, size_t control) {
  const size_t k = control - design->rows[line].first;
  return k <= (size_t)design->axis.degree ? design->rows[line].weight[k] : 0;
}

static double sample(const mfa_draft *draft, const size_t at[3]) {
  return mfa_draft_sample(draft, mfa_join_index(at, draft->scheme->grid->count));
}

/* Whether a run of equal samples along an axis ends within two, and not only at the border. */
static bool is_narrow(const mfa_draft *draft, const size_t at[3], int axis) {
  size_t width = 1, ends = 0, other[3] = {at[0], at[1], at[2]};
  for (int side = 0; side < 2; side++)
    for (size_t k = 1; k <= 2; k++, width++) {
      other[axis] = side ? at[axis] + k : at[axis] - k;
      if (other[axis] >= draft->scheme->grid->count[axis])
        break;
      if (sample(draft, other) != sample(draft, at)) {
        ends++;
        break;
      }
    }
  return width <= 2 && ends > 0;
}

/* The weight at a sample of the control points of the equal samples around it. */
static double moving_weight(const mfa_draft *draft, const size_t at[3]) {
  const mfa_design *design = draft->scheme->design;
  const size_t layers = mfa_draft_dimension(draft) == 3 ? 3 : 1;
  double sum = 0;
  for (size_t k = 0; k < 9 * layers; k++) {
    const size_t other[3] = {at[0] + k % 3 - 1, at[1] + k / 3 % 3 - 1, at[2] + k / 9 - layers / 2};
    if (other[0] >= design[0].count || other[1] >= design[1].count || other[2] >= design[2].count ||
        sample(draft, other) != sample(draft, at))
      continue;
    double weight = 1;
    for (int a = 0; a < 3; a++)
      weight *= weight_at(&design[a], at[a], own_control(&design[a], other[a]));
    sum += weight;
  }
  return sum;
}

static bool find_peak(const mfa_draft *draft, const size_t at[3], bool above, peak *found) {
  bool narrow = false;
  for (int a = 0; a < mfa_draft_dimension(draft); a++)
    narrow |= is_narrow(draft, at, a);
  if (!narrow)
    return false;
  size_t own[3];
  for (int a = 0; a < 3; a++)
    own[a] = own_control(&draft->scheme->design[a], at[a]);
  const size_t control = mfa_join_index(own, draft->count);
  const double sign = above ? 1 : -1;
  *found = (peak){{at[0], at[1], at[2]},    control, sign, sign * sample(draft, at), 0,
                  moving_weight(draft, at), 0};
  return true;
}

enum { STANDS_OUT = 1, SINKS_IN = 2, RUN = 256 };

/* For a run of samples: whether each is above any of its neighbours, and below any. Those lie so
 * many places back and on along each axis. */
MFA_WIDE_WHERE_POSSIBLE static void compare(const double *f, size_t count, const size_t back[3],
                                            const size_t on[3], uint8_t *restrict relief) {
  const double *const near[6] = {f - back[0], f + on[0],   f - back[1],
                                 f + on[1],   f - back[2], f + on[2]};
  for (size_t n = 0; n < count; n++) {
    double low = f[n], high = f[n];
    for (int k = 0; k < 6; k++)
      low = mfa_min(low, near[k][n]), high = mfa_max(high, near[k][n]);
    relief[n] = (f[n] > low ? STANDS_OUT : 0) | (f[n] < high ? SINKS_IN : 0);
  }
}

/* For a run along u whose samples all have their neighbours on the same sides. */
static bool find_in_run(const mfa_draft *draft, const size_t first[3], size_t length, peaks *list) {
  const size_t *count = draft->scheme->grid->count, start = mfa_join_index(first, count);
  size_t back[3], on[3], candidates = 0;
  for (int a = 0; a < 3; a++) {
    back[a] = first[a] > 0 ? mfa_stride(count, a) : 0;
    on[a] = first[a] + 1 < count[a] ? mfa_stride(count, a) : 0;
  }
  uint8_t relief[RUN], places[RUN];
  compare(draft->samples + start, length, back, on, relief);
  for (size_t k = 0; k < length; k++) {
    places[candidates] = (uint8_t)k;
    candidates += relief[k] == STANDS_OUT || relief[k] == SINKS_IN;
  }
  for (const uint8_t *k = places; k < places + candidates; k++) {
    peak found;
    if ((!draft->known || draft->known[start + *k]) &&
        find_peak(draft, (size_t[]){first[0] + *k, first[1], first[2]}, relief[*k] == STANDS_OUT,
                  &found) &&
        !MFA_PUSH(*list, found))
      return false;
  }
  return true;
}

static mfa_status find_in_band(void *data, size_t band) {
  const reaching *r = data;
  const size_t *count = r->draft->scheme->grid->count;
  const size_t end = mfa_min_size((band + 1) * MFA_BAND, count[1] * count[2]);
  for (size_t row = band * MFA_BAND; row < end; row++)
    for (size_t i = 0, length; i < count[0]; i += length) {
      length = i == 0 || i + 1 == count[0] ? 1 : mfa_min_size(RUN, count[0] - 1 - i);
      if (!find_in_run(r->draft, (size_t[]){i, row % count[1], row / count[1]}, length,
                       &r->bands[band]))
        return MFA_OUT_OF_MEMORY;
    }
  for (size_t k = 0; k < r->bands[band].count; k++) /* apart, so that the reads overlap */
    r->bands[band].at[k].smooth = fabs(r->draft->trusted[r->bands[band].at[k].control]);
  return MFA_OK;
}

static double height(const mfa_draft *draft, const peak *p, const mfa_row *const row[3]) {
  const mfa_design *design = draft->scheme->design;
  const size_t first[3] = {row[0]->first, row[1]->first, row[2]->first};
  const double *const weights[3] = {row[0]->weight, row[1]->weight, row[2]->weight};
  const mfa_axis axis[3] = {design[0].axis, design[1].axis, design[2].axis};
  if (!mfa_has_usual_degrees(axis[0].degree, axis[1].degree, axis[2].degree))
    return p->sign * mfa_contract3(axis, first, draft->control, 1, weights);
  const mfa_axis usual[2] = {{MFA_USUAL_DEGREE, axis[0].count, NULL},
                             {MFA_USUAL_DEGREE, axis[1].count, NULL}};
  return p->sign * mfa_contract(usual, first, draft->control, 1, weights[0], weights[1]);
}

/* The spline's greatest height near a peak, by a parabola along each axis through the points midway
 * to the neighbours. Beside a cliff it lies off the sample, and to aim there would overshoot. */
static double summit(const mfa_draft *draft, const peak *p) {
  const mfa_scheme *scheme = draft->scheme;
  const mfa_row *own[3];
  for (int a = 0; a < 3; a++)
    own[a] = &scheme->design[a].rows[p->index[a]];
  const double centre = height(draft, p, own);
  double rise = 0;
  for (int a = 0; a < 3; a++) {
    if (p->index[a] == 0 || p->index[a] + 1 == scheme->design[a].count)
      continue;
    double side[2];
    for (size_t e = 0; e < 2; e++) {
      const mfa_row *row[3] = {own[0], own[1], own[2]};
      row[a] = &scheme->midway[a].rows[p->index[a] - 1 + e];
      side[e] = height(draft, p, row);
    }
    const double slope = fabs(side[1] - side[0]) / 2, bend = 2 * centre - side[0] - side[1];
    const double t = bend > slope ? slope / bend : 1;
    rise += t * (slope - t * bend / 2);
  }
  return centre + rise;
}

/* Peaks are too sparse for the processor to foresee which rows of the net it will need. GCC would
 * drop a call that only fetches. */
enum { AHEAD = 6 };
static inline __attribute__((always_inline)) void fetch_ahead(const mfa_draft *draft,
                                                              const peak *p) {
  const mfa_design *design = draft->scheme->design;
  const size_t last = mfa_draft_size(draft) - 1, across = (size_t)design[0].axis.degree + 1;
  size_t first[3];
  for (int a = 0; a < 3; a++)
    first[a] = design[a].rows[p->index[a]].first;
  size_t n = mfa_join_index(first, draft->count);
  for (int j = 0; j <= design[1].axis.degree + 1; j++, n += draft->count[0]) {
    __builtin_prefetch(draft->control + mfa_min_size(n, last));
    __builtin_prefetch(draft->control + mfa_min_size(n + across, last));
  }
}

static mfa_status measure_band(void *data, size_t band) {
  const reaching *r = data;
  const mfa_draft *draft = r->draft;
  for (size_t k = 0; k < r->bands[band].count; k++) {
    peak *p = &r->bands[band].at[k];
    fetch_ahead(draft, &r->bands[band].at[mfa_min_size(k + AHEAD, r->bands[band].count - 1)]);
    const double value = p->value, smooth = p->smooth;
    const double miss = value - summit(draft, p), rounding = MFA_CONTROL_ROUNDING * fabs(value);
    const double short_by = mfa_max(miss - NEAR_ENOUGH * smooth - rounding, 0);
    const double over_by = mfa_max(-miss - BETWEEN_SAMPLES * smooth - rounding, 0);
    const double raised = mfa_max(p->sign * draft->control[p->control] - value, 0);
    p->move = p->sign * mfa_max((short_by - over_by) / p->weight, -raised);
  }
  return MFA_OK;
}

static void move(const mfa_draft *draft, const peak *p, int round) {
  draft->control[p->control] += p->move;
  /* On an uneven grid the plain value falls short of the sample, and the limiter would too. */
  double *plain = &draft->plain[p->control];
  if (round == MFA_PEAK_ROUNDS)
    *plain = p->sign * mfa_max(p->sign * *plain, p->value);
}

static mfa_status reach(reaching *r, size_t bands, mfa_error *error) {
  const mfa_runtime *runtime = r->draft->scheme->runtime;
  const double progress = r->draft->progress[1];
  MFA_TRY(mfa_run(runtime, bands, find_in_band, r, progress, progress, error));
  for (int round = 1; round <= MFA_PEAK_ROUNDS; round++) {
    MFA_TRY(mfa_run(runtime, bands, measure_band, r, progress, progress, error));
    for (size_t band = 0; band < bands; band++)
      for (size_t k = 0; k < r->bands[band].count; k++)
        move(r->draft, &r->bands[band].at[k], round);
  }
  return MFA_OK;
}

mfa_status mfa_reach_peaks(const mfa_draft *draft, mfa_error *error) {
  const size_t bands = mfa_bands(draft->scheme->grid->total / draft->scheme->grid->count[0]);
  reaching r = {draft, NULL};
  if (!MFA_NEW_ZEROED(r.bands, bands))
    return MFA_NO_MEMORY(error);
  const mfa_status status = reach(&r, bands, error);
  for (size_t band = 0; band < bands; band++)
    free(r.bands[band].at);
  free(r.bands);
  return status;
}
