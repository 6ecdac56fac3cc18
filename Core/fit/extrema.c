#include "fit/extrema.h"

#include "base/array.h"
#include "base/numeric.h"

/* A ripple is at least two spans long, so this many samples to a span find its crests. */
enum { SAMPLES_PER_SPAN = 2 };
/* Values of a model that differ by less than this, over its unit, are equal. */
#define MODEL_ROUNDING 1e-12

typedef struct counting {
  const double *values; /* NaN is missing too */
  const uint8_t *known;
  size_t width, height;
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
    const size_t i = n % c->width, j = n / c->width;
    for (size_t k = 0; k < 9; k++) {
      const size_t x = i + k % 3 - 1, y = j + k / 3 - 1, m = y * c->width + x;
      if (x >= c->width || y >= c->height || isnan(c->values[m]) || (c->known && !c->known[m]))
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

static bool count(counting c, size_t *extrema) {
  bool ok = MFA_NEW_ZEROED(c.seen, c.width * c.height) != NULL;
  for (size_t j = 1; j + 1 < c.height; j++)
    for (size_t n = j * c.width + 1; ok && n + 1 < (j + 1) * c.width; n++) {
      unsigned around = 0;
      if (!lies_between(&c, n, 1) && !lies_between(&c, n, c.width) && !c.seen[n] &&
          !isnan(c.values[n]) && (!c.known || c.known[n]))
        ok = explore(&c, n, &around);
      *extrema += around == HIGHER || around == LOWER;
    }
  free(c.seen);
  free(c.open.at);
  return ok;
}

static mfa_status count_in_field(const mfa_field *field, double unit, const mfa_runtime *runtime,
                                 size_t *extrema, mfa_error *error) {
  counting c = {.width = SAMPLES_PER_SPAN * mfa_field_spans(field, 0, NULL) + 1,
                .height = SAMPLES_PER_SPAN * mfa_field_spans(field, 1, NULL) + 1,
                .equal = MODEL_ROUNDING * unit};
  mfa_sample_buffers buffers = mfa_sample_buffers_defaults();
  if (!(c.values = MFA_NEW(buffers.values, c.width * c.height)))
    return MFA_NO_MEMORY(error);
  mfa_status status = mfa_field_sample(field, SAMPLES_PER_SPAN, &buffers, runtime, error);
  if (status == MFA_OK && !count(c, extrema))
    status = MFA_NO_MEMORY(error);
  free(buffers.values);
  return status;
}

mfa_status mfa_count_extrema(const mfa_data *grid, const mfa_runtime *runtime, mfa_model *model,
                             mfa_error *error) {
  for (size_t k = 0; k < model->field_count; k++) {
    const mfa_survey *survey = &grid->surveys[k];
    mfa_fit_report *report = &model->fields[k].report;
    const counting samples = {.values = survey->values,
                              .known = survey->known,
                              .width = grid->layout.count[0],
                              .height = grid->layout.count[1]};
    if (!count(samples, &report->sample_extrema))
      return MFA_NO_MEMORY(error);
    mfa_net net = model->fields[k].net;
    net.points = NULL;
    mfa_field *field;
    MFA_TRY(mfa_field_create(&net, &field, error));
    const mfa_status status =
        count_in_field(field, survey->unit, runtime, &report->model_extrema, error);
    mfa_field_free(field);
    MFA_TRY(status);
  }
  return MFA_OK;
}
