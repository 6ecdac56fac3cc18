/* The public calls that work on one field or one set of samples, and may take a team. Each opens a
 * communicator on its team, and hands over to distribute/. */
#include "base/options.h"
#include "critical/set.h"
#include "distribute/distribute.h"
#include "extract/tracing/tracing.h"
#include "mfa/morse.h"

/* A volume is a field with three axes. Only the public interface has a type for it. */
static const mfa_field *field_of(const mfa_volume *volume) { return (const mfa_field *)volume; }

static mfa_status begin(const mfa_extract_options *given, mfa_extract_options *options,
                        mfa_comm *comm, mfa_error *error) {
  MFA_TRY(mfa_options_adopt(given, options, error));
  return mfa_comm_open_team(&options->team, comm, error);
}

static mfa_status extract(mfa_comm *comm, mfa_feature feature, mfa_graph_request request,
                          const mfa_extract_options *options, mfa_graph **graph, mfa_error *error) {
  MFA_TRY(mfa_distribute_graph(comm, feature, request, *options, graph, error));
  const mfa_status status = mfa_distribute_selection(comm, *graph, options, error);
  if (status != MFA_OK) {
    mfa_graph_free(*graph);
    *graph = NULL;
  }
  return status;
}

mfa_status mfa_extract(mfa_feature feature, const mfa_field *f, const mfa_field *g,
                       const double *levels, size_t level_count, const mfa_extract_options *given,
                       mfa_graph **graph, mfa_error *error) {
  *graph = NULL;
  mfa_extract_options options;
  mfa_comm comm;
  MFA_TRY(begin(given, &options, &comm, error));
  const mfa_graph_request request = {.f = f, .g = g, .levels = levels, .level_count = level_count};
  return extract(&comm, feature, request, &options, graph, error);
}

mfa_status mfa_contour(const mfa_field *field, const double *levels, size_t level_count,
                       const mfa_extract_options *options, mfa_graph **graph, mfa_error *error) {
  return mfa_extract(MFA_CONTOUR, field, NULL, levels, level_count, options, graph, error);
}

mfa_status mfa_jacobi_set(const mfa_field *f, const mfa_field *g,
                          const mfa_extract_options *options, mfa_graph **graph, mfa_error *error) {
  return mfa_extract(MFA_JACOBI_SET, f, g, NULL, 0, options, graph, error);
}

mfa_status mfa_ridge_valley(const mfa_field *field, const mfa_extract_options *options,
                            mfa_graph **graph, mfa_error *error) {
  return mfa_extract(MFA_RIDGE_VALLEY, field, NULL, NULL, 0, options, graph, error);
}

mfa_status mfa_trace_implicit(const mfa_implicit *model, mfa_feature feature, const double *levels,
                              size_t level_count, const mfa_extract_options *given,
                              mfa_graph **graph, mfa_error *error) {
  *graph = NULL;
  mfa_implicit ours = mfa_implicit_defaults();
  mfa_extract_options options;
  mfa_comm comm;
  MFA_TRY(mfa_adopt(&ours, sizeof ours, model, "implicit model", error));
  MFA_TRY(begin(given, &options, &comm, error));
  options.method = MFA_TRACING;
  mfa_field *cells = NULL;
  mfa_status status = mfa_implicit_cells(&ours, &cells, error);
  if (status != MFA_OK) /* the other ranks must hear of this too */
    return mfa_comm_agree(&comm, status, error);
  const mfa_graph_request request = {
      .f = cells, .g = cells, .implicit = &ours, .levels = levels, .level_count = level_count};
  if ((status = extract(&comm, feature, request, &options, graph, error)) == MFA_OK)
    (*graph)->cells = cells;
  else
    mfa_field_free(cells);
  return status;
}

mfa_status mfa_critical_points(const mfa_field *field, const mfa_extract_options *given,
                               mfa_critical_set **set, mfa_error *error) {
  *set = NULL;
  mfa_extract_options options;
  mfa_comm comm;
  MFA_TRY(begin(given, &options, &comm, error));
  return mfa_distribute_critical_points(&comm, field, &options, set, error);
}

mfa_status mfa_interpolant_contour(const mfa_interpolant *interpolant, size_t field,
                                   const double *levels, size_t level_count,
                                   const mfa_extract_options *given, mfa_level_set **set,
                                   mfa_error *error) {
  *set = NULL;
  mfa_extract_options options;
  mfa_comm comm;
  MFA_TRY(begin(given, &options, &comm, error));
  return mfa_distribute_level_set(&comm, interpolant, field, levels, level_count, &options, set,
                                  error);
}

mfa_status mfa_fit_portion(const mfa_samples *samples, const mfa_fit_options *options,
                           const mfa_team *team, const mfa_extent *given, mfa_model **model,
                           mfa_error *error) {
  *model = NULL;
  mfa_comm comm;
  MFA_TRY(mfa_comm_open_team(team, &comm, error));
  return mfa_distribute_fit(&comm, samples, options, given, model, error);
}

mfa_status mfa_interpolant_create_portion(const mfa_samples *samples,
                                          const mfa_fit_options *options, const mfa_team *team,
                                          const mfa_extent *given, mfa_interpolant **interpolant,
                                          mfa_error *error) {
  *interpolant = NULL;
  mfa_comm comm;
  MFA_TRY(mfa_comm_open_team(team, &comm, error));
  return mfa_distribute_interpolant(&comm, samples, options, given, interpolant, error);
}

mfa_status mfa_volume_contour(const mfa_volume *volume, const double *levels, size_t level_count,
                              const mfa_extract_options *given, mfa_isosurface **surface,
                              mfa_error *error) {
  *surface = NULL;
  mfa_extract_options options;
  mfa_comm comm;
  MFA_TRY(begin(given, &options, &comm, error));
  return mfa_distribute_isosurface(&comm, field_of(volume), levels, level_count, &options, surface,
                                   error);
}

/* The rest of the calls for volumes are those for fields. */

mfa_status mfa_volume_create(const mfa_volume *sibling, const mfa_net *net, mfa_volume **volume,
                             mfa_error *error) {
  mfa_field *field;
  const mfa_status status = mfa_field_of_net(field_of(sibling), net, 3, &field, error);
  *volume = (mfa_volume *)field;
  return status;
}

void mfa_volume_free(mfa_volume *volume) { mfa_field_free((mfa_field *)volume); }

mfa_volume_jet mfa_volume_evaluate(const mfa_volume *volume, const double uvw[3]) {
  return mfa_field_hessian(field_of(volume), uvw);
}

void mfa_volume_values(const mfa_volume *volume, const double *parameters, size_t count,
                       double *values, size_t stride) {
  mfa_field_values(field_of(volume), parameters, count, values, stride);
}

void mfa_volume_position(const mfa_volume *volume, const double uvw[3], double xyz[3]) {
  mfa_field_place(field_of(volume), uvw, xyz);
}

bool mfa_volume_range(const mfa_volume *volume, double range[2]) {
  return mfa_field_range(field_of(volume), range);
}

size_t mfa_volume_spans(const mfa_volume *volume, int axis, const double **breaks) {
  return mfa_field_spans(field_of(volume), axis, breaks);
}

mfa_status mfa_volume_sample(const mfa_volume *volume, int ratio, const mfa_sample_buffers *buffers,
                             const mfa_runtime *runtime, mfa_error *error) {
  return mfa_field_sample(field_of(volume), ratio, buffers, runtime, error);
}

bool mfa_volume_suits_image(const mfa_volume *volume) {
  return mfa_field_suits_image(field_of(volume));
}

bool mfa_volume_image_frame(const mfa_volume *volume, int ratio, double origin[3],
                            double spacing[3], double direction[9]) {
  return mfa_field_image_frame(field_of(volume), ratio, origin, spacing, direction);
}

mfa_status mfa_volume_morse_smale(const mfa_volume *volume, const mfa_extract_options *options,
                                  mfa_complex **morse, mfa_error *error) {
  *morse = NULL;
  return volume ? mfa_morse_smale(field_of(volume), options, morse, error)
                : MFA_FAIL(error, MFA_INVALID, "there is no volume");
}

mfa_status mfa_volume_critical_points(const mfa_volume *volume, const mfa_extract_options *options,
                                      mfa_volume_criticals **set, mfa_error *error) {
  mfa_critical_set *made = NULL;
  const mfa_status status = volume ? mfa_critical_points(field_of(volume), options, &made, error)
                                   : MFA_FAIL(error, MFA_INVALID, "there is no volume");
  *set = (mfa_volume_criticals *)made;
  return status;
}

const mfa_critical_summary *mfa_volume_criticals_summarise(const mfa_volume_criticals *set) {
  return mfa_critical_summarise((const mfa_critical_set *)set);
}

const mfa_volume_critical *mfa_volume_criticals_at(const mfa_volume_criticals *set, size_t index) {
  const mfa_critical_set *own = (const mfa_critical_set *)set;
  return index < own->in_volume.count ? &own->in_volume.at[index] : NULL;
}

void mfa_volume_criticals_free(mfa_volume_criticals *set) {
  mfa_critical_free((mfa_critical_set *)set);
}
