/* Samples a field on a grid, for the discrete pipeline. */
#include "base/array.h"
#include "base/numeric.h"
#include "base/run.h"
#include "model/field.h"

typedef struct column {
  double at;
  size_t first;
  double basis[2][MFA_MAX_ORDER];
} column;

typedef struct sampling {
  const mfa_field *field;
  mfa_sample_buffers out;
  int ratio;
  size_t width;
  column *columns;
} sampling;

static column column_at(const sampling *job, int axis, size_t index) {
  const mfa_field *field = job->field;
  const mfa_spans *spans = &field->spans[axis];
  const double coordinate = (double)index / job->ratio, t = coordinate / (double)spans->count;
  column result = {.at = job->out.evenly
                             ? (1 - t) * spans->breaks[0] + t * spans->breaks[spans->count]
                             : mfa_spans_parameter(spans, coordinate)};
  result.first = mfa_axis_first(&field->axis[axis], result.at);
  mfa_axis_basis(&field->axis[axis], result.first, result.at, 2, result.basis);
  return result;
}

static void write_gradient(const sampling *job, size_t at, double fu, double fv) {
  const mfa_geometry *g = &job->field->geometry;
  const double su = fu / g->unit[0], sv = fv / g->unit[1], skew = 1 - g->cosine * g->cosine;
  const double up = (su - g->cosine * sv) / skew, vp = (sv - g->cosine * su) / skew;
  if (job->out.squared_gradients)
    job->out.squared_gradients[at] = up * su + vp * sv;
  const double plain[3] = {fu, fv, 0};
  for (size_t k = 0; job->out.gradients && k < 3; k++)
    job->out.gradients[3 * at + k] =
        g->affine ? up * g->along[0][k] / g->unit[0] + vp * g->along[1][k] / g->unit[1] : plain[k];
}

static mfa_status sample_row(void *data, size_t j) {
  const sampling *job = data;
  const mfa_field *field = job->field;
  const size_t count = field->axis[0].count;
  const column row = column_at(job, 1, j);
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
    const column *c = &job->columns[i];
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
      write_gradient(job, at, fu, fv);
    if (job->out.points)
      mfa_geometry_map(&field->geometry, c->at, row.at, job->out.points + 3 * at);
  }
  free(curve);
  return MFA_OK;
}

mfa_status mfa_field_sample(const mfa_field *field, int ratio, const mfa_sample_buffers *buffers,
                            const mfa_runtime *runtime, mfa_error *error) {
  if (ratio < 1 || ratio > MFA_MAX_STEPS_PER_SPAN)
    return MFA_FAIL(error, MFA_INVALID, "the sampling ratio is %d; it must be from 1 to %d", ratio,
                    MFA_MAX_STEPS_PER_SPAN);
  sampling job = {field, mfa_sample_buffers_defaults(), ratio,
                  field->spans[0].count * (size_t)ratio + 1, NULL};
  MFA_TRY(mfa_adopt(&job.out, sizeof job.out, buffers, "set of buffers", error));
  if (!MFA_NEW(job.columns, job.width))
    return MFA_NO_MEMORY(error);
  for (size_t i = 0; i < job.width; i++)
    job.columns[i] = column_at(&job, 0, i);
  const mfa_status status =
      mfa_run(runtime, field->spans[1].count * (size_t)ratio + 1, sample_row, &job, 0, 1, error);
  free(job.columns);
  return status;
}
