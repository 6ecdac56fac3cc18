/* Samples a field on a grid, for the discrete pipeline. */
#include "base/array.h"
#include "base/numeric.h"
#include "base/run.h"
#include "spline/surface.h"

#include <string.h>

/* In spans: how far from a pole its gradient is taken. */
#define BESIDE_POLE 1e-4

/* Along a row of the grid, the field is a curve, and so are its derivatives by v and by w. The
 * three coordinates of a curved geometry are sampled in the same way, which makes four nets. */
enum { NETS = 4 };

/* One line of the grid. */
typedef struct line {
  double at;
  size_t first;                   /* control point */
  double basis[2][MFA_MAX_ORDER]; /* and its derivative */
} line;

typedef struct sampling {
  const mfa_field *field;
  mfa_sample_buffers out;
  size_t count[3];
  line *lines[3];
  size_t nets, curves; /* of each net */
  double inner[2][2];  /* a surface's domain, less its poles */
} sampling;

static line line_at(const mfa_field *field, int a, int ratio, bool evenly, size_t index) {
  const mfa_spans *spans = &field->spans[a];
  if (a >= field->dimension)
    return (line){.basis = {{1}}};
  const double coordinate = (double)index / ratio, t = coordinate / (double)spans->count;
  line made = {.at = evenly ? (1 - t) * spans->breaks[0] + t * spans->breaks[spans->count]
                            : mfa_spans_parameter(spans, coordinate)};
  made.first = mfa_axis_first(&field->axis[a], made.at);
  mfa_axis_basis(&field->axis[a], made.first, made.at, 2, made.basis);
  return made;
}

static void find_curves(const sampling *job, const line *v, const line *w, double *curves) {
  const mfa_field *field = job->field;
  const mfa_axis *axis = field->axis;
  const size_t width = axis[0].count;
  memset(curves, 0, job->nets * job->curves * width * sizeof *curves);
  for (size_t n = 0; n < job->nets; n++) {
    const double *net = n ? field->geometry.points + (n - 1) * field->geometry.size : field->values;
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

/* The value of one net, and then its derivatives if there are curves for them. */
static inline void read_curves(const sampling *job, const double *curves, const line *u, size_t net,
                               double jet[4]) {
  const mfa_axis *axis = &job->field->axis[0];
  for (size_t d = 0; d < job->curves + (job->curves > 1); d++) {
    const double *curve = curves + (net * job->curves + (d > 1 ? d - 1 : 0)) * axis->count;
    double sum = 0;
    for (size_t k = 0; k <= (size_t)axis->degree; k++)
      sum += u->basis[d == 1][k] * curve[u->first + k];
    jet[d] = sum;
  }
}

/* At a pole, the limit is taken from a step inside. */
static void write_gradient_on_surface(const sampling *job, size_t at, double u, double v, double fu,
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

static void write_gradient_in_volume(const sampling *job, size_t at, const double by[3],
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

static void sample_point(const sampling *job, const double *curves, const line *u,
                         const double uvw[3], size_t at) {
  const mfa_field *field = job->field;
  double f[4] = {NAN, NAN, NAN, NAN};
  if (!field->mask.valid || mfa_mask_holds3(&field->mask, uvw))
    read_curves(job, curves, u, 0, f);
  if (job->out.values)
    job->out.values[at] = f[0];
  if (!job->out.points && job->curves == 1)
    return;
  double xyz[3] = {0}, tangent[3][3] = {{0}};
  if (job->nets == 1)
    mfa_geometry_at(&field->geometry, uvw, xyz, tangent);
  for (size_t c = 0; c + 1 < job->nets; c++) {
    double x[4] = {0};
    read_curves(job, curves, u, c + 1, x);
    xyz[c] = x[0];
    for (int a = 0; a < 3; a++)
      tangent[a][c] = x[a + 1];
  }
  if (job->out.points)
    memcpy(job->out.points + 3 * at, xyz, sizeof xyz);
  if (job->curves > 1 && field->dimension == 3)
    write_gradient_in_volume(job, at, f + 1, tangent);
  else if (job->curves > 1)
    write_gradient_on_surface(job, at, uvw[0], uvw[1], f[1], f[2]);
}

/* A slice is a row of a surface, or a layer of a volume. */
static mfa_status sample_slice(void *data, size_t slice) {
  const sampling *job = data;
  double *curves =
      mfa_allocate(job->nets * job->curves * job->field->axis[0].count, sizeof *curves);
  if (!curves)
    return MFA_OUT_OF_MEMORY;
  const size_t rows = job->field->dimension == 3 ? job->count[1] : 1;
  for (size_t row = slice * rows; row < (slice + 1) * rows; row++) {
    const line *v = &job->lines[1][row % job->count[1]], *w = &job->lines[2][row / job->count[1]];
    find_curves(job, v, w, curves);
    for (size_t i = 0; i < job->count[0]; i++)
      sample_point(job, curves, &job->lines[0][i], (double[]){job->lines[0][i].at, v->at, w->at},
                   row * job->count[0] + i);
  }
  free(curves);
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
  sampling job = {.field = field, .out = mfa_sample_buffers_defaults()};
  MFA_TRY(mfa_adopt(&job.out, sizeof job.out, buffers, "set of buffers", error));
  job.curves = job.out.gradients || job.out.squared_gradients ? (size_t)field->dimension : 1;
  job.nets = field->geometry.points && (job.out.points || job.curves > 1) ? NETS : 1;
  if (field->dimension == 2 || job.curves > 1)
    MFA_TRY(mfa_surface_check(field, job.out.metric, error));
  for (int k = 0; field->dimension == 2 && k < 4; k++) {
    const mfa_spans *spans = &field->spans[k / 2];
    const double step = mfa_surface_is_pinched(field, (mfa_metric_kind)job.out.metric, k / 2, k % 2)
                            ? BESIDE_POLE
                            : 0;
    job.inner[k / 2][k % 2] =
        mfa_spans_parameter(spans, k % 2 ? (double)spans->count - step : step);
  }
  bool ok = true;
  for (int a = 0; ok && a < 3; a++) {
    job.count[a] = a < field->dimension ? field->spans[a].count * (size_t)ratio + 1 : 1;
    ok = MFA_NEW(job.lines[a], job.count[a]) != NULL;
    for (size_t k = 0; ok && k < job.count[a]; k++)
      job.lines[a][k] = line_at(field, a, ratio, job.out.evenly, k);
  }
  const mfa_status status =
      ok ? mfa_run(runtime, job.count[field->dimension - 1], sample_slice, &job, 0, 1, error)
         : MFA_NO_MEMORY(error);
  for (int a = 0; a < 3; a++)
    free(job.lines[a]);
  return status;
}
