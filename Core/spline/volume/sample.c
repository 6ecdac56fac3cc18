/* Evaluates a volume at points, and on a grid. */
#include "base/array.h"
#include "base/run.h"
#include "spline/columns.h"
#include "spline/volume/volume.h"

#include <string.h>

typedef struct place {
  size_t first[3];
  double basis[3][3][MFA_MAX_ORDER];
} place;

static void find_place(const mfa_volume *volume, const double uvw[3], int orders, place *p) {
  for (int a = 0; a < 3; a++) {
    const double t = mfa_axis_confine(&volume->axis[a], false, uvw[a]);
    p->first[a] = mfa_axis_first(&volume->axis[a], t);
    mfa_axis_basis(&volume->axis[a], p->first[a], t, orders, p->basis[a]);
  }
}

/* By two axes, each of which may be -1 for none. */
static double derivative(const mfa_volume *volume, const place *p, int by, int and_by) {
  const double *along[3];
  for (int a = 0; a < 3; a++)
    along[a] = p->basis[a][(a == by) + (a == and_by)];
  return mfa_contract3(volume->axis, p->first, volume->values, 1, along);
}

mfa_volume_jet mfa_volume_evaluate(const mfa_volume *volume, const double uvw[3]) {
  place p;
  find_place(volume, uvw, 3, &p);
  mfa_volume_jet jet = {.value = derivative(volume, &p, -1, -1)};
  for (int a = 0; a < 3; a++) {
    jet.gradient[a] = derivative(volume, &p, a, -1);
    for (int b = 0; b <= a; b++)
      jet.hessian[a][b] = jet.hessian[b][a] = derivative(volume, &p, a, b);
  }
  return jet;
}

void mfa_volume_values(const mfa_volume *volume, const double *parameters, size_t count,
                       double *values, size_t stride) {
  for (size_t k = 0; k < count; k++, parameters += 3) {
    place p;
    find_place(volume, parameters, 1, &p);
    values[k * stride] =
        mfa_mask_holds3(&volume->mask, parameters) ? derivative(volume, &p, -1, -1) : NAN;
  }
}

void mfa_volume_position(const mfa_volume *volume, const double uvw[3], double xyz[3]) {
  double within[3];
  for (int a = 0; a < 3; a++)
    within[a] = mfa_axis_confine(&volume->axis[a], false, uvw[a]);
  mfa_solid_evaluate(&volume->solid, volume->axis, within, xyz, NULL);
}

mfa_status mfa_volume_check_metric(int64_t metric, mfa_error *error) {
  if (metric == MFA_METRIC_LONGITUDE_LATITUDE)
    return MFA_FAIL(error, MFA_INVALID,
                    "the metric of longitude and latitude needs a slice, and this is a volume");
  return metric == MFA_METRIC_SURFACE || metric == MFA_METRIC_PARAMETERS
             ? MFA_OK
             : MFA_FAIL(error, MFA_INVALID, "the metric is unknown");
}

/* The nets that are sampled: the values, and the coordinates of a curved geometry. Along a row of
 * the grid, each is a curve, and so are its derivatives by v and by w. */
enum { NETS = 4, CURVES = 3 };

typedef struct sampling {
  const mfa_volume *volume;
  mfa_sample_buffers out;
  size_t count[3];
  mfa_column *columns[3];
  size_t nets, curves;
} sampling;

static void find_curves(const sampling *job, const mfa_column *v, const mfa_column *w,
                        double *curves) {
  const mfa_volume *volume = job->volume;
  const mfa_axis *axis = volume->axis;
  const size_t width = axis[0].count;
  memset(curves, 0, job->nets * job->curves * width * sizeof *curves);
  for (size_t n = 0; n < job->nets; n++) {
    const double *net = n ? volume->solid.nets + (n - 1) * volume->solid.size : volume->values;
    for (size_t c = 0; c < job->curves; c++, curves += width)
      for (size_t k = 0; k <= (size_t)axis[2].degree; k++)
        for (size_t j = 0; j <= (size_t)axis[1].degree; j++) {
          const double weight = v->basis[c == 1][j] * w->basis[c == 2][k];
          const double *row = net + ((w->first + k) * axis[1].count + v->first + j) * width;
          for (size_t i = 0; i < width; i++)
            curves[i] += weight * row[i];
        }
  }
}

/* The value of one net, and then its three derivatives if there are curves for them. */
static void read_curves(const sampling *job, const double *curves, const mfa_column *u, size_t net,
                        double jet[4]) {
  const mfa_axis *axis = &job->volume->axis[0];
  for (size_t d = 0; d < (job->curves > 1 ? 4U : 1U); d++) {
    const double *curve = curves + (net * job->curves + (d > 1 ? d - 1 : 0)) * axis->count;
    jet[d] = 0;
    for (size_t k = 0; k <= (size_t)axis->degree; k++)
      jet[d] += u->basis[d == 1][k] * curve[u->first + k];
  }
}

static void write_gradient(const sampling *job, size_t at, const double by[3],
                           double tangent[3][3]) {
  double dual[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, gradient[3];
  if (job->out.metric == MFA_METRIC_SURFACE)
    mfa_dual_frame(tangent, dual);
  for (int c = 0; c < 3; c++)
    gradient[c] = by[0] * dual[0][c] + by[1] * dual[1][c] + by[2] * dual[2][c];
  if (job->out.squared_gradients)
    job->out.squared_gradients[at] = mfa_dot3(gradient, gradient);
  if (job->out.gradients)
    memcpy(job->out.gradients + 3 * at, gradient, sizeof gradient);
}

static void sample_point(const sampling *job, const double *curves, const mfa_column *u,
                         const double uvw[3], size_t at) {
  const mfa_volume *volume = job->volume;
  double f[4] = {NAN, NAN, NAN, NAN}, xyz[3] = {0}, tangent[3][3] = {{0}};
  if (mfa_mask_holds3(&volume->mask, uvw))
    read_curves(job, curves, u, 0, f);
  if (job->out.values)
    job->out.values[at] = f[0];
  if (!job->out.points && job->curves == 1)
    return;
  if (job->nets == 1)
    mfa_solid_evaluate(&volume->solid, volume->axis, uvw, xyz, tangent);
  for (size_t c = 0; c + 1 < job->nets; c++) {
    double x[4] = {0};
    read_curves(job, curves, u, c + 1, x);
    xyz[c] = x[0];
    for (int a = 0; a < 3; a++)
      tangent[a][c] = x[a + 1];
  }
  if (job->out.points)
    memcpy(job->out.points + 3 * at, xyz, sizeof xyz);
  if (job->curves > 1)
    write_gradient(job, at, f + 1, tangent);
}

static mfa_status sample_layer(void *data, size_t k) {
  const sampling *job = data;
  double *curves =
      mfa_allocate(job->nets * job->curves * job->volume->axis[0].count, sizeof *curves);
  if (!curves)
    return MFA_OUT_OF_MEMORY;
  const mfa_column *w = &job->columns[2][k];
  size_t at = k * job->count[0] * job->count[1];
  for (const mfa_column *v = job->columns[1]; v < job->columns[1] + job->count[1]; v++) {
    find_curves(job, v, w, curves);
    for (const mfa_column *u = job->columns[0]; u < job->columns[0] + job->count[0]; u++)
      sample_point(job, curves, u, (double[]){u->at, v->at, w->at}, at++);
  }
  free(curves);
  return MFA_OK;
}

mfa_status mfa_volume_sample(const mfa_volume *volume, int ratio, const mfa_sample_buffers *buffers,
                             const mfa_runtime *runtime, mfa_error *error) {
  MFA_TRY(mfa_check_ratio(ratio, error));
  MFA_TRY(mfa_require_whole(&volume->subdomain, "sampling", error));
  sampling job = {.volume = volume, .out = mfa_sample_buffers_defaults()};
  MFA_TRY(mfa_adopt(&job.out, sizeof job.out, buffers, "set of buffers", error));
  job.curves = job.out.gradients || job.out.squared_gradients ? CURVES : 1;
  job.nets = volume->solid.nets && (job.out.points || job.curves > 1) ? NETS : 1;
  if (job.curves > 1)
    MFA_TRY(mfa_volume_check_metric(job.out.metric, error));
  bool ok = true;
  for (int a = 0; ok && a < 3; a++) {
    job.count[a] = volume->spans[a].count * (size_t)ratio + 1;
    ok = MFA_NEW(job.columns[a], job.count[a]) != NULL;
    for (size_t k = 0; ok && k < job.count[a]; k++)
      job.columns[a][k] =
          mfa_column_at(&volume->axis[a], &volume->spans[a], ratio, job.out.evenly, k);
  }
  const mfa_status status =
      ok ? mfa_run(runtime, job.count[2], sample_layer, &job, 0, 1, error) : MFA_NO_MEMORY(error);
  for (int a = 0; a < 3; a++)
    free(job.columns[a]);
  return status;
}
