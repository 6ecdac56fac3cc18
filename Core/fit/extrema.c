/* Counts the minima and maxima of samples and of their model. */
#include "base/array.h"
#include "base/numeric.h"
#include "fit/shared/solve.h"
#include "fit/stages.h"
#include "mfa/volume.h"

/* A ripple is at least two spans long, so this many samples to a span find its crests. */
enum { SAMPLES_PER_SPAN = 2 };
/* Values of a model that differ by less than this, over its unit, are equal. */
#define MODEL_ROUNDING 1e-12

typedef struct counting {
  const double *values; /* NaN is missing too */
  const uint8_t *known;
  size_t count[3];
  double equal;
  uint8_t *seen;
  MFA_ARRAY(size_t) open;
} counting;

enum { HIGHER = 1, LOWER = 2, EDGE = HIGHER | LOWER };

/* What lies around the set of equal samples that holds `start`. False for want of memory. */
static bool explore(counting *c, size_t start, unsigned *around) {
  *around = 0;
  c->seen[start] = 1;
  for (size_t n = start;; n = c->open.at[--c->open.count]) {
    size_t at[3];
    mfa_split_index(n, c->count, at);
    const size_t layers = c->count[2] > 1 ? 3 : 1;
    for (size_t k = 0; k < 9 * layers; k++) {
      const size_t to[3] = {at[0] + k % 3 - 1, at[1] + k / 3 % 3 - 1, at[2] + k / 9 - layers / 2};
      const size_t m = mfa_join_index(to, c->count);
      if (to[0] >= c->count[0] || to[1] >= c->count[1] || to[2] >= c->count[2] ||
          isnan(c->values[m]) || (c->known && !c->known[m]))
        *around |= EDGE;
      else if (fabs(c->values[m] - c->values[n]) > c->equal)
        *around |= c->values[m] > c->values[n] ? HIGHER : LOWER;
      else if (!c->seen[m] && (c->seen[m] = 1) && !MFA_PUSH(c->open, m))
        return false;
    }
    if (c->open.count == 0)
      return true;
  }
}

/* A quick test that rules out nearly all samples. */
static bool lies_between(const counting *c, size_t n, size_t step) {
  const double *f = c->values;
  return fabs(mfa_minmod(f[n + step] - f[n], f[n] - f[n - step])) > c->equal;
}

static bool count_in_row(counting *c, size_t row, size_t *extrema) {
  const size_t width = c->count[0], layer = c->count[2] > 1 ? width * c->count[1] : 0;
  for (size_t n = row * width + 1; n + 1 < (row + 1) * width; n++) {
    unsigned around = 0;
    if (!lies_between(c, n, 1) && !lies_between(c, n, width) && !lies_between(c, n, layer) &&
        !c->seen[n] && !isnan(c->values[n]) && (!c->known || c->known[n]) &&
        !explore(c, n, &around))
      return false;
    *extrema += around == HIGHER || around == LOWER;
  }
  return true;
}

static bool count(counting c, size_t *extrema) {
  bool ok = MFA_NEW_ZEROED(c.seen, c.count[0] * c.count[1] * c.count[2]) != NULL;
  const size_t rim = c.count[2] > 1;
  for (size_t k = rim; k + rim < c.count[2]; k++)
    for (size_t j = 1; ok && j + 1 < c.count[1]; j++)
      ok = count_in_row(&c, k * c.count[1] + j, extrema);
  free(c.seen);
  free(c.open.at);
  return ok;
}

/* One of the two is null. */
static mfa_status count_in_spline(const mfa_field *field, const mfa_volume *volume, double unit,
                                  const mfa_runtime *runtime, size_t *extrema, mfa_error *error) {
  counting c = {.count = {1, 1, 1}, .equal = MODEL_ROUNDING * unit};
  for (int a = 0; a < (field ? 2 : 3); a++)
    c.count[a] += SAMPLES_PER_SPAN *
                  (field ? mfa_field_spans(field, a, NULL) : mfa_volume_spans(volume, a, NULL));
  mfa_sample_buffers buffers = mfa_sample_buffers_defaults();
  if (!(c.values = MFA_NEW(buffers.values, c.count[0] * c.count[1] * c.count[2])))
    return MFA_NO_MEMORY(error);
  mfa_status status = field ? mfa_field_sample(field, SAMPLES_PER_SPAN, &buffers, runtime, error)
                            : mfa_volume_sample(volume, SAMPLES_PER_SPAN, &buffers, runtime, error);
  if (status == MFA_OK && !count(c, extrema))
    status = MFA_NO_MEMORY(error);
  free(buffers.values);
  return status;
}

mfa_status mfa_count_extrema(const mfa_data *grid, const mfa_runtime *runtime, mfa_model *model,
                             mfa_error *error) {
  const size_t *lines = grid->layout.count;
  for (size_t k = 0; k < model->field_count; k++) {
    const mfa_scalars *scalars = &grid->fields[k];
    mfa_fit_report *report = &model->fields[k].report;
    const counting samples = {.values = scalars->values,
                              .known = scalars->known,
                              .count = {lines[0], lines[1], lines[2]}};
    if (!count(samples, &report->sample_extrema))
      return MFA_NO_MEMORY(error);
    mfa_net net = model->fields[k].net;
    net.points = net.frame = NULL;
    mfa_field *field = NULL;
    mfa_volume *volume = NULL;
    MFA_TRY(net.w.count ? mfa_volume_create(NULL, &net, &volume, error)
                        : mfa_field_create(&net, &field, error));
    const mfa_status status =
        count_in_spline(field, volume, scalars->unit, runtime, &report->model_extrema, error);
    mfa_field_free(field);
    mfa_volume_free(volume);
    MFA_TRY(status);
  }
  return MFA_OK;
}
