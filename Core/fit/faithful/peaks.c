/* A peak is a sample, or a pit, that none of its neighbours along the axes outdoes and that is at
 * most two samples wide along one axis. The rim of a plateau is none. */
#include "base/array.h"
#include "base/numeric.h"
#include "base/run.h"
#include "fit/faithful/stages.h"
#include "model/field.h"

/* A smooth peak is missed by less than this share of its trusted correction, and is left alone. */
#define NEAR_ENOUGH 0.1
/* Its summit may lie between samples, and above them by up to this share. */
#define BETWEEN_SAMPLES 1.0

typedef struct peak {
  size_t index[3]; /* of the sample */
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
  *found = (peak){{at[0], at[1], at[2]},
                  mfa_join_index(own, draft->count),
                  above ? 1 : -1,
                  moving_weight(draft, at),
                  0};
  return true;
}

static mfa_status find_in_band(void *data, size_t band) {
  const reaching *r = data;
  const mfa_draft *draft = r->draft;
  const size_t *count = draft->scheme->grid->count;
  const double *f = draft->samples;
  peak found;
  const size_t end = mfa_min_size((band + 1) * MFA_BAND, count[1] * count[2]);
  size_t at[3], back[3], on[3];
  mfa_split_index(band * MFA_BAND * count[0], count, at);
  for (size_t row = band * MFA_BAND; row < end; row++) {
    for (int a = 1; a < 3; a++) {
      back[a] = at[a] > 0 ? mfa_stride(count, a) : 0;
      on[a] = at[a] + 1 == count[a] ? 0 : mfa_stride(count, a);
    }
    for (size_t n = row * count[0]; at[0] < count[0]; at[0]++, n++) {
      double low = f[n], high = f[n];
      back[0] = at[0] > 0, on[0] = at[0] + 1 < count[0];
      for (int a = 0; a < 3; a++) {
        low = mfa_min(low, mfa_min(f[n - back[a]], f[n + on[a]]));
        high = mfa_max(high, mfa_max(f[n - back[a]], f[n + on[a]]));
      }
      if ((f[n] > low) != (f[n] < high) && (!draft->known || draft->known[n]) &&
          find_peak(draft, at, f[n] > low, &found) && !MFA_PUSH(r->bands[band], found))
        return MFA_OUT_OF_MEMORY;
    }
    at[0] = 0;
    if (++at[1] == count[1])
      at[1] = 0, at[2]++;
  }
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

static mfa_status measure_band(void *data, size_t band) {
  const reaching *r = data;
  const mfa_draft *draft = r->draft;
  for (size_t k = 0; k < r->bands[band].count; k++) {
    peak *p = &r->bands[band].at[k];
    const double value = p->sign * sample(draft, p->index);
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
  *plain = p->sign * mfa_max(p->sign * *plain, p->sign * sample(draft, p->index));
}

static mfa_status reach(reaching *r, size_t bands, mfa_error *error) {
  const mfa_runtime *runtime = r->draft->scheme->runtime;
  const double progress = r->draft->progress[1];
  MFA_TRY(mfa_run(runtime, bands, find_in_band, r, progress, progress, error));
  for (int round = 1; round <= MFA_PEAK_ROUNDS; round++) {
    MFA_TRY(mfa_run(runtime, bands, measure_band, r, progress, progress, error));
    for (size_t band = 0; band < bands; band++)
      for (size_t k = 0; k < r->bands[band].count; k++)
        move(r->draft, &r->bands[band].at[k]);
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
