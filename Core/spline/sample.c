/* Samples a field on a grid, for the discrete pipeline. */
#include "base/array.h"
#include "base/numeric.h"
#include "base/run.h"
#include "spline/columns.h"
#include "spline/surface.h"

#include <string.h>

/* In spans: how far from a pole its gradient is taken. */
#define BESIDE_POLE 1e-4

typedef struct sampling {
  const mfa_field *field;
  mfa_sample_buffers out;
  int ratio;
  size_t width;
  mfa_column *columns;
  double inner[2][2]; /* the domain, less its poles */
} sampling;

static mfa_column column_at(const sampling *job, int axis, size_t index) {
  return mfa_column_at(&job->field->axis[axis], &job->field->spans[axis], job->ratio,
                       job->out.evenly, index);
}

/* At a pole, the limit is taken from a step inside. */
static void write_gradient(const sampling *job, size_t at, double u, double v, double fu,
                           double fv) {
  const mfa_metric_kind metric = (mfa_metric_kind)job->out.metric;
  const mfa_field *field = job->field;
  double uv[2] = {u, v}, gradient[3];
  for (int a = 0; a < 2; a++)
    uv[a] = mfa_clamp(uv[a], job->inner[a][0], job->inner[a][1]);
  if ((uv[0] != u || uv[1] != v) && !isnan(fu)) {
    double jet[MFA_JET_SIZE];
    mfa_field_evaluate(field, uv[0], uv[1], jet);
    fu = jet[MFA_FU], fv = jet[MFA_FV];
  }
  const mfa_surface_jet surface = mfa_surface_at(&field->geometry, metric, uv[0], uv[1]);
  mfa_surface_gradient(&surface, fu, fv, gradient);
  if (job->out.squared_gradients)
    job->out.squared_gradients[at] = mfa_dot3(gradient, gradient);
  if (!job->out.gradients)
    return;
  if (metric == MFA_METRIC_LONGITUDE_LATITUDE) {
    double east[3], north[3];
    mfa_cross3((double[]){0, 0, 1}, surface.by[MFA_F], east);
    mfa_normalise3(east);
    mfa_cross3(surface.by[MFA_F], east, north);
    mfa_normalise3(north);
    const double eastward = mfa_dot3(gradient, east), northward = mfa_dot3(gradient, north);
    gradient[0] = eastward, gradient[1] = northward, gradient[2] = 0 * eastward;
  }
  memcpy(job->out.gradients + 3 * at, gradient, sizeof gradient);
}

static mfa_status sample_row(void *data, size_t j) {
  const sampling *job = data;
  const mfa_field *field = job->field;
  const size_t count = field->axis[0].count;
  const mfa_column row = column_at(job, 1, j);
  /* The control values of f and of its v derivative along this row. */
  double *curve = mfa_allocate_zeroed(2 * count, sizeof *curve);
  if (!curve)
    return MFA_OUT_OF_MEMORY;
  for (size_t k = 0; k <= (size_t)field->axis[1].degree; k++)
    for (size_t i = 0; i < count; i++) {
      curve[i] += row.basis[0][k] * field->values[(row.first + k) * count + i];
      curve[count + i] += row.basis[1][k] * field->values[(row.first + k) * count + i];
    }
  for (size_t i = 0, at = j * job->width; i < job->width; i++, at++) {
    const mfa_column *c = &job->columns[i];
    const double start = mfa_mask_holds(&field->mask, c->at, row.at) ? 0 : NAN;
    double f = start, fu = start, fv = start;
    for (size_t k = 0; k <= (size_t)field->axis[0].degree; k++) {
      f += c->basis[0][k] * curve[c->first + k];
      fu += c->basis[1][k] * curve[c->first + k];
      fv += c->basis[0][k] * curve[count + c->first + k];
    }
    if (job->out.values)
      job->out.values[at] = f;
    if (job->out.gradients || job->out.squared_gradients)
      write_gradient(job, at, c->at, row.at, fu, fv);
    if (job->out.points)
      mfa_geometry_map(&field->geometry, c->at, row.at, job->out.points + 3 * at);
  }
  free(curve);
  return MFA_OK;
}

mfa_status mfa_check_ratio(int ratio, mfa_error *error) {
  if (ratio < 1 || ratio > MFA_MAX_STEPS_PER_SPAN)
    return MFA_FAIL(error, MFA_INVALID, "the sampling ratio is %d; it must be from 1 to %d", ratio,
                    MFA_MAX_STEPS_PER_SPAN);
  return MFA_OK;
}

mfa_status mfa_field_sample(const mfa_field *field, int ratio, const mfa_sample_buffers *buffers,
                            const mfa_runtime *runtime, mfa_error *error) {
  MFA_TRY(mfa_check_ratio(ratio, error));
  MFA_TRY(mfa_require_whole(&field->subdomain, "sampling", error));
  sampling job = {.field = field,
                  .out = mfa_sample_buffers_defaults(),
                  .ratio = ratio,
                  .width = field->spans[0].count * (size_t)ratio + 1};
  MFA_TRY(mfa_adopt(&job.out, sizeof job.out, buffers, "set of buffers", error));
  MFA_TRY(mfa_surface_check(field, job.out.metric, error));
  for (int k = 0; k < 4; k++) {
    const mfa_spans *spans = &field->spans[k / 2];
    const double step = mfa_surface_is_pinched(field, (mfa_metric_kind)job.out.metric, k / 2, k % 2)
                            ? BESIDE_POLE
                            : 0;
    job.inner[k / 2][k % 2] =
        mfa_spans_parameter(spans, k % 2 ? (double)spans->count - step : step);
  }
  if (!MFA_NEW(job.columns, job.width))
    return MFA_NO_MEMORY(error);
  for (size_t i = 0; i < job.width; i++)
    job.columns[i] = column_at(&job, 0, i);
  const mfa_status status =
      mfa_run(runtime, field->spans[1].count * (size_t)ratio + 1, sample_row, &job, 0, 1, error);
  free(job.columns);
  return status;
}
