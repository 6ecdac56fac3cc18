#include "slice/slice.h"

#include "base/run.h"
#include "spline/model.h"

/* Nodes along each side of the part of the plane for which one box of the volume is fitted, and the
 * lines around that box which its spline depends on, where the samples are smooth. */
enum { TILE = 32, MARGIN = 6 };
/* Of a cell: a plane that leaves a layer by less, from one side to the other, lies in it. */
#define LEVEL 1e-6

/* The geometric mean of the gaps, which favours the part that has the most of them. */
static double usual_gap(const double *lines, size_t count) {
  double sum = 0;
  for (size_t k = 1; k < count; k++)
    sum += log(lines[k] - lines[k - 1]);
  return exp(sum / (double)(count - 1));
}

static bool find_straight(const mfa_source *source, mfa_straight *volume) {
  const mfa_field *field = source->fields->spline;
  const mfa_layout *grid = &source->unfitted.layout;
  if (field && field->geometry.points)
    return false;
  memcpy(volume->start, field ? field->geometry.origin : grid->frame[0], sizeof volume->start);
  memcpy(volume->along, field ? field->geometry.along : grid->frame + 1, sizeof volume->along);
  for (int a = 0; a < 3; a++) {
    const double *lines = field ? field->spans[a].breaks : grid->at[a];
    const size_t count = field ? field->spans[a].count + 1 : grid->count[a];
    volume->domain[a][0] = lines[0], volume->domain[a][1] = lines[count - 1];
    volume->spacing[a] = usual_gap(lines, count) / mfa_samples_per_span(source);
    for (int c = 0; field && c < 3; c++)
      volume->start[c] -= field->geometry.start[a] * volume->along[a][c];
  }
  mfa_dual_frame(volume->along, volume->dual);
  return true;
}

/* The axis whose parameter is the same all over the plane, and that parameter; or else -1. */
static int find_level_axis(const mfa_slicing *job, const mfa_straight *volume, double *at) {
  double rate[3], rest = 0;
  for (int k = 0; k < 3; k++) {
    rate[k] = mfa_dot3(volume->along[k], job->normal);
    rest += (job->origin[k] - volume->start[k]) * job->normal[k];
  }
  for (int axis = 0; axis < 3; axis++) {
    double tilt = 0, height = rest;
    for (int a = (axis + 1) % 3; a != axis; a = (a + 1) % 3) {
      tilt += fabs(rate[a]) * (volume->domain[a][1] - volume->domain[a][0]);
      height -= rate[a] * (volume->domain[a][0] + volume->domain[a][1]) / 2;
    }
    if (tilt < LEVEL * fabs(rate[axis]) * volume->spacing[axis])
      return *at = height / rate[axis], axis;
  }
  return -1;
}

typedef struct sampling {
  const mfa_slicing *job;
  mfa_plane_grid grid;
  mfa_fit_options options; /* of the boxes, each of which is fitted by one thread */
  size_t nodes, tiles[2];
  double **values; /* of each field, at each of the grid's places */
  mfa_pool pool;
} sampling;

/* The next of a tile's places that is in the volume, from the k-th on. */
static bool next_place(const sampling *s, size_t tile, size_t *k, size_t *place) {
  for (; *k < (size_t)2 * TILE * TILE; ++*k) {
    const size_t i = tile % s->tiles[0] * TILE + *k % TILE,
                 j = tile / s->tiles[0] * TILE + *k / TILE % TILE;
    *place = *k / TILE / TILE * s->nodes + j * s->grid.count[0] + i;
    if (i < s->grid.count[0] && j < s->grid.count[1] && !isnan(s->grid.places[*place][0]))
      return true;
  }
  return false;
}

static mfa_status sample_tile(void *data, size_t tile) {
  const sampling *s = data;
  double box[3][2] = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
  for (size_t k = 0, n; next_place(s, tile, &k, &n); k++)
    for (int a = 0; a < 3; a++)
      box[a][0] = mfa_min(box[a][0], s->grid.places[n][a]),
      box[a][1] = mfa_max(box[a][1], s->grid.places[n][a]);
  if (box[0][0] > box[0][1])
    return MFA_OK;
  mfa_solid solid;
  const mfa_status status = mfa_solid_create(s->job, &s->options, box, MARGIN, &solid, NULL);
  for (size_t field = 0; status == MFA_OK && field < solid.count; field++)
    for (size_t k = 0, n; next_place(s, tile, &k, &n); k++)
      mfa_field_values(solid.fields[field].spline, s->grid.places[n], 1, &s->values[field][n], 1);
  mfa_solid_free(&solid);
  return status;
}

static mfa_status fit_plane(sampling *s, mfa_model **model) {
  const mfa_source *source = s->job->source;
  mfa_samples samples = mfa_samples_defaults();
  double *rounding, *at;
  samples.field_count = source->chosen.list.count;
  samples.rounding = MFA_TAKE(&s->pool, rounding, samples.field_count);
  for (size_t k = 0; rounding && k < samples.field_count; k++)
    rounding[k] = source->fields->spline ? source->fields[k].spline->sample_rounding
                                         : source->unfitted.fields[k].rounding;
  for (int a = 0; a < 2; a++) {
    samples.at[a] = MFA_TAKE(&s->pool, at, samples.count[a] = s->grid.count[a]);
    for (size_t k = 0; at && k < samples.count[a]; k++)
      at[k] = s->grid.first[a] + (double)k * s->grid.step[a];
  }
  MFA_TRY(mfa_pool_status(&s->pool, s->job->error));
  samples.frame = *s->grid.frame;
  samples.values = (const double *const *)s->values;
  samples.closure = MFA_CLOSE_NONE;
  mfa_fit_options options = mfa_fit_defaults();
  options.method = MFA_FIT_FAITHFUL, options.detect_fill = false;
  options.runtime = s->job->options.runtime, options.runtime.progress = NULL;
  return mfa_fit(&samples, &options, model, s->job->error);
}

/* The fit has measured its error at the nodes. This adds that between them. */
static mfa_status check_centres(const sampling *s, const double *wanted, mfa_model_field *fitted) {
  mfa_net net = fitted->net;
  mfa_field *field;
  net.points = net.frame = NULL;
  MFA_TRY(mfa_field_of_net(NULL, &net, 2, &field, s->job->error));
  mfa_fit_report *report = &fitted->report;
  double count = (double)report->known,
         squares = count * mfa_square(report->rms_error / field->unit);
  for (size_t n = 0; n < s->nodes; n++) {
    const size_t index[2] = {n % s->grid.count[0], n / s->grid.count[0]};
    double at[2], value;
    for (int a = 0; a < 2; a++)
      at[a] = s->grid.first[a] + ((double)index[a] + 0.5) * s->grid.step[a];
    mfa_field_values(field, at, 1, &value, 1);
    const double error = fabs(value - wanted[n]);
    if (!isnan(error) && index[0] + 1 < s->grid.count[0] && index[1] + 1 < s->grid.count[1])
      report->max_error = mfa_max(error, report->max_error),
      squares += mfa_square(error / field->unit), count++;
  }
  report->rms_error = sqrt(squares / mfa_max(count, 1)) * field->unit;
  mfa_field_free(field);
  return MFA_OK;
}

static mfa_status sample_and_fit(sampling *s, mfa_model **model) {
  const mfa_slicing *job = s->job;
  const size_t fields = job->source->chosen.list.count;
  s->nodes = s->grid.count[0] * s->grid.count[1];
  bool is_inside = false;
  for (size_t n = 0; n < s->nodes; n++)
    is_inside |= !isnan(s->grid.places[n][0]);
  if (!is_inside)
    return MFA_OK;
  MFA_TAKE(&s->pool, s->values, fields);
  for (size_t k = 0; s->values && k < fields && MFA_TAKE(&s->pool, s->values[k], 2 * s->nodes); k++)
    for (size_t n = 0; n < 2 * s->nodes; n++)
      s->values[k][n] = NAN;
  MFA_TRY(mfa_pool_status(&s->pool, job->error));
  for (int a = 0; a < 2; a++)
    s->tiles[a] = (s->grid.count[a] - 1) / TILE + 1;
  s->options.runtime = (mfa_runtime){0};
  const mfa_status status =
      mfa_run(&job->options.runtime, s->tiles[0] * s->tiles[1], sample_tile, s, 0, 1, job->error);
  if (status == MFA_INVALID || status == MFA_TOO_LARGE)
    return MFA_FAIL(job->error, status,
                    "the values are too large to fit, or the grid lines too unevenly spaced");
  MFA_TRY(status);
  MFA_TRY(fit_plane(s, model));
  for (size_t k = 0; k < fields; k++)
    MFA_TRY(check_centres(s, s->values[k] + s->nodes, &(*model)->fields[k]));
  return MFA_OK;
}

mfa_status mfa_slice(const mfa_slicing *job, mfa_model **model) {
  mfa_straight volume;
  double at;
  *model = NULL;
  const bool is_straight = find_straight(job->source, &volume);
  const int axis = is_straight ? find_level_axis(job, &volume, &at) : -1;
  if (axis >= 0) {
    const double *ends = volume.domain[axis], inside = mfa_clamp(at, ends[0], ends[1]);
    return fabs(at - inside) <= MFA_ON_SIDE * (ends[1] - ends[0])
               ? mfa_slice_across(job, &volume, axis, inside, model)
               : MFA_OK;
  }
  sampling s = {job, .options = job->options};
  const mfa_status status = mfa_plane_grid_create(job, is_straight ? &volume : NULL, &s.grid)
                                ? sample_and_fit(&s, model)
                                : MFA_NO_MEMORY(job->error);
  free(s.grid.places);
  mfa_pool_free(&s.pool);
  return status;
}
