/* A peak is a sample, or a pit, that none of its four neighbours outdoes and that is at most two
 * samples wide along one axis. The rim of a plateau is none. */
#include "base/array.h"
#include "base/numeric.h"
#include "base/run.h"
#include "fit/faithful/stages.h"
#include "model/field.h"

/* A peak and a pit beside it pull against each other, so one round is not enough. */
enum { ROUNDS = 4 };
/* A smooth peak is missed by less than this share of its trusted correction, and is left alone. */
#define NEAR_ENOUGH 0.1
/* Its summit may lie between samples, and above them by up to this share. */
#define BETWEEN_SAMPLES 1.0

typedef struct peak {
  size_t index[2]; /* of the sample */
  size_t control;  /* the control point that has most weight there */
  double sign;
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

static bool in_grid(const mfa_draft *draft, size_t i, size_t j) {
  return i < draft->scheme->grid->count[0] && j < draft->scheme->grid->count[1];
}

static double sample(const mfa_draft *draft, size_t i, size_t j) {
  return draft->samples[j * draft->scheme->grid->count[0] + i];
}

/* Whether a run of equal samples along an axis ends within two, and not only at the border. */
static bool is_narrow(const mfa_draft *draft, size_t i, size_t j, size_t axis) {
  size_t width = 1, ends = 0;
  for (int side = 0; side < 2; side++)
    for (size_t k = 1; k <= 2; k++, width++) {
      const size_t step = side ? k : -k, x = i + (axis ? 0 : step), y = j + (axis ? step : 0);
      if (!in_grid(draft, x, y))
        break;
      if (sample(draft, x, y) != sample(draft, i, j)) {
        ends++;
        break;
      }
    }
  return width <= 2 && ends > 0;
}

static bool find_peak(const mfa_draft *draft, size_t i, size_t j, peak *found) {
  const mfa_design *design = draft->scheme->design;
  const double value = sample(draft, i, j);
  bool above = false, below = false;
  for (size_t y = j - (j > 0); y <= j + 1; y++)
    for (size_t x = i - (i > 0); x <= i + 1; x++)
      if ((x == i || y == j) && in_grid(draft, x, y)) {
        above |= value > sample(draft, x, y);
        below |= value < sample(draft, x, y);
      }
  if (above == below || !(is_narrow(draft, i, j, 0) || is_narrow(draft, i, j, 1)))
    return false;
  *found = (peak){{i, j},
                  own_control(&design[1], j) * draft->count[0] + own_control(&design[0], i),
                  above ? 1 : -1,
                  0,
                  0};
  for (size_t y = j - (j > 0); y <= j + 1; y++)
    for (size_t x = i - (i > 0); x <= i + 1; x++)
      if (in_grid(draft, x, y) && sample(draft, x, y) == value)
        found->weight += weight_at(&design[0], i, own_control(&design[0], x)) *
                         weight_at(&design[1], j, own_control(&design[1], y));
  return true;
}

/* A quick test that rules out nearly all samples. */
static bool lies_between(const mfa_draft *draft, size_t i, size_t j, size_t axis) {
  const size_t x = axis == 0, y = axis == 1;
  return in_grid(draft, i - x, j - y) && in_grid(draft, i + x, j + y) &&
         mfa_minmod(sample(draft, i + x, j + y) - sample(draft, i, j),
                    sample(draft, i, j) - sample(draft, i - x, j - y)) != 0;
}

static mfa_status find_in_band(void *data, size_t band) {
  const reaching *r = data;
  const mfa_draft *draft = r->draft;
  const size_t *count = draft->scheme->grid->count;
  peak found;
  for (size_t j = band * MFA_BAND; j < mfa_min_size((band + 1) * MFA_BAND, count[1]); j++)
    for (size_t i = 0; i < count[0]; i++)
      if ((!draft->known || draft->known[j * count[0] + i]) && !lies_between(draft, i, j, 0) &&
          !lies_between(draft, i, j, 1) && find_peak(draft, i, j, &found) &&
          !MFA_PUSH(r->bands[band], found))
        return MFA_OUT_OF_MEMORY;
  return MFA_OK;
}

static double height(const mfa_draft *draft, const peak *p, const mfa_row *const row[2]) {
  const mfa_design *design = draft->scheme->design;
  return p->sign * mfa_contract((mfa_axis[]){design[0].axis, design[1].axis},
                                (size_t[]){row[0]->first, row[1]->first}, draft->control, 1,
                                row[0]->weight, row[1]->weight);
}

/* The spline's greatest height near a peak, by a parabola along each axis through the points midway
 * to the neighbours. Beside a cliff it lies off the sample, and to aim there would overshoot. */
static double summit(const mfa_draft *draft, const peak *p) {
  const mfa_scheme *scheme = draft->scheme;
  const mfa_row *const own[2] = {&scheme->design[0].rows[p->index[0]],
                                 &scheme->design[1].rows[p->index[1]]};
  const double centre = height(draft, p, own);
  double rise = 0;
  for (int a = 0; a < 2; a++) {
    if (p->index[a] == 0 || p->index[a] + 1 == scheme->design[a].count)
      continue;
    double side[2];
    for (size_t e = 0; e < 2; e++) {
      const mfa_row *row[2] = {own[0], own[1]};
      row[a] = &scheme->midway[a].rows[p->index[a] - 1 + e];
      side[e] = height(draft, p, row);
    }
    const double slope = fabs(side[1] - side[0]) / 2, bend = 2 * centre - side[0] - side[1];
    const double t = bend > slope ? slope / bend : 1;
    rise += t * (slope - t * bend / 2);
  }
  return centre + rise;
}

static mfa_status measure_band(void *data, size_t band) {
  const reaching *r = data;
  const mfa_draft *draft = r->draft;
  for (size_t k = 0; k < r->bands[band].count; k++) {
    peak *p = &r->bands[band].at[k];
    const double value = p->sign * sample(draft, p->index[0], p->index[1]);
    const double miss = value - summit(draft, p), rounding = MFA_CONTROL_ROUNDING * fabs(value);
    const double smooth = fabs(draft->trusted[p->control]);
    const double short_by = mfa_max(miss - NEAR_ENOUGH * smooth - rounding, 0);
    const double over_by = mfa_max(-miss - BETWEEN_SAMPLES * smooth - rounding, 0);
    const double raised = mfa_max(p->sign * draft->control[p->control] - value, 0);
    p->move = p->sign * mfa_max((short_by - over_by) / p->weight, -raised);
  }
  return MFA_OK;
}

static void move(const mfa_draft *draft, const peak *p) {
  draft->control[p->control] += p->move;
  /* On an uneven grid the plain value falls short of the sample, and the guard would too. */
  double *plain = &draft->plain[p->control];
  *plain = p->sign * mfa_max(p->sign * *plain, p->sign * sample(draft, p->index[0], p->index[1]));
}

static mfa_status reach(reaching *r, size_t bands, mfa_error *error) {
  const mfa_runtime *runtime = r->draft->scheme->runtime;
  const double progress = r->draft->progress[1];
  MFA_TRY(mfa_run(runtime, bands, find_in_band, r, progress, progress, error));
  for (int round = 1; round <= ROUNDS; round++) {
    MFA_TRY(mfa_run(runtime, bands, measure_band, r, progress, progress, error));
    for (size_t band = 0; band < bands; band++)
      for (size_t k = 0; k < r->bands[band].count; k++)
        move(r->draft, &r->bands[band].at[k]);
  }
  return MFA_OK;
}

mfa_status mfa_reach_peaks(const mfa_draft *draft, mfa_error *error) {
  const size_t bands = mfa_bands(draft->scheme->grid->count[1]);
  reaching r = {draft, NULL};
  if (!MFA_NEW_ZEROED(r.bands, bands))
    return MFA_NO_MEMORY(error);
  const mfa_status status = reach(&r, bands, error);
  for (size_t band = 0; band < bands; band++)
    free(r.bands[band].at);
  free(r.bands);
  return status;
}
