#include "surface.h"

mfa_status try_fit_on(const surface *on, function3 f, const void *data,
                      const mfa_fit_options *options, mfa_model **model, mfa_error *error) {
  const size_t total = on->count[0] * on->count[1];
  double *points = malloc(4 * total * sizeof *points);
  *model = NULL;
  if (!points) { /* a test of failing allocations counts this one too */
    *error = (mfa_error){.message = "out of memory"};
    return MFA_OUT_OF_MEMORY;
  }
  double *values = points + 3 * total;
  for (size_t j = 0, k = 0; j < on->count[1]; j++)
    for (size_t i = 0; i < on->count[0]; i++, k++) {
      on->place(on->shape, (double)i, (double)j, points + 3 * k);
      values[k] = f(data, points + 3 * k);
    }
  mfa_samples samples = mfa_samples_defaults();
  memcpy(samples.count, on->count, sizeof on->count);
  samples.points = points;
  samples.field_count = 1;
  samples.values = (const double *[]){values};
  samples.closure = on->closure;
  mfa_fit_options faithful = mfa_fit_defaults();
  faithful.method = MFA_FIT_FAITHFUL;
  const mfa_status status = mfa_fit(&samples, options ? options : &faithful, model, error);
  free(points);
  return status;
}

mfa_field *fit_on(const surface *on, function3 f, const void *data,
                  const mfa_fit_options *options) {
  mfa_model *model;
  mfa_error error;
  if (try_fit_on(on, f, data, options, &model, &error) != MFA_OK)
    fail_msg("%s", error.message);
  return take_field(model);
}

static void place_on_globe(const void *shape, double i, double j, double xyz[3]) {
  const globe *g = shape;
  const double lon = 2 * M_PI * (g->transposed ? j : i) / (double)g->longitudes;
  const double from_pole =
      M_PI * ((g->transposed ? i : j) + g->gap) / ((double)g->latitudes - 1 + 2 * g->gap);
  xyz[0] = sin(from_pole) * cos(lon);
  xyz[1] = sin(from_pole) * sin(lon);
  xyz[2] = g->southward ? cos(from_pole) : -cos(from_pole);
}

surface globe_surface(const globe *g) {
  surface on = {.place = place_on_globe, .shape = g};
  on.count[g->transposed] = g->longitudes + g->repeats;
  on.count[!g->transposed] = g->latitudes;
  return on;
}

census count_criticals(const mfa_field *field) {
  mfa_critical_set *set;
  assert_ok(mfa_critical_points(field, NULL, &set, NULL));
  census found = {.undecided = mfa_critical_summarise(set)->undecided_cells};
  const mfa_critical_point *point;
  for (size_t k = 0; (point = mfa_critical_at(set, k)); k++)
    if (point->type != MFA_NODE_DEGENERATE)
      found.kinds[point->type - MFA_NODE_MINIMUM]++;
  mfa_critical_free(set);
  return found;
}
