#include "distribute/plan.h"

#include "fit/faithful/stages.h"
#include "fit/interpolating/interpolant.h"
#include "fit/shared/gaussians.h"
#include "spline/field.h"

/* Extrapolation and the limiter reach any distance, so the ranks take those a step at a time
 * together. What comes between them has a reach, within which the cut end of the lines spoils the
 * net. */
static size_t ghost_lines(int degree, int dimension) {
  return mfa_tile_side(dimension) + mfa_faithful_reach(degree);
}

static const char *why_not_local(const mfa_samples *whole, const mfa_fit_options *options) {
  if (options->smoothing_distance > 0)
    return "the smoothing is a distance";
  return options->method == MFA_FIT_LEAST_SQUARES
             ? "only the faithful and the interpolating fit are local"
         : whole->points || whole->triangles || whole->coarser ? "it is not one straight grid"
         : whole->closure != MFA_CLOSE_AUTOMATIC && whole->closure != MFA_CLOSE_NONE
             ? "it may close on itself"
             : NULL;
}

/* Where the spans part, between ranks whose samples part at a line. */
static size_t parting(size_t line, size_t lines, size_t spans, size_t side) {
  const size_t nearest = (line * spans / lines + side / 2) / side * side;
  return line == lines ? spans : mfa_min_size(nearest, (spans - 1) / side * side);
}

static mfa_status plan_axis(const mfa_fit_options *options, int a, mfa_gaussians *nodes,
                            mfa_plan *plan, mfa_error *error) {
  const int dimension = mfa_layout_dimension(&plan->whole), degree = mfa_degree_along(options, a);
  const size_t lines = plan->whole.count[a], side = mfa_tile_side(dimension);
  if (!mfa_gaussians_create(&plan->whole, options, a, nodes) ||
      !MFA_NEW(plan->node_at[a], nodes->count))
    return MFA_NO_MEMORY(error);
  plan->node_count[a] = nodes->count;
  mfa_gaussians_place(nodes, plan->whole.at[a], plan->node_at[a]);
  const size_t spans = plan->portion.spans[a] = mfa_faithful_spans(plan->node_count[a], degree);
  mfa_extent *own = &plan->portion.subdomain.own;
  own->first[a] = parting(plan->given.first[a], lines, spans, side);
  own->end[a] = parting(plan->given.end[a], lines, spans, side);
  if (own->first[a] == own->end[a])
    return MFA_FAIL(error, MFA_NEEDS_WHOLE,
                    "the whole grid is needed: a rank has too little of it");
  const mfa_extent wide =
      mfa_extent_widened(*own, ghost_lines(degree, dimension), plan->node_count);
  plan->samples.first[a] = plan->portion.first[a] = plan->nodes.first[a] = wide.first[a];
  plan->samples.end[a] = plan->nodes.end[a] = wide.end[a];
  if (options->smoothing > 0)
    mfa_gaussians_reach(nodes, &plan->samples.first[a], &plan->samples.end[a]);
  return MFA_OK;
}

mfa_status mfa_plan_subdomain(const mfa_samples *whole, const mfa_fit_options *options,
                              const mfa_extent *given, mfa_plan *plan, mfa_error *error) {
  if (why_not_local(whole, options))
    return MFA_FAIL(error, MFA_NEEDS_WHOLE, "the whole grid is needed: %s",
                    why_not_local(whole, options));
  MFA_TRY(mfa_layout_create(whole, options, &plan->whole, error));
  for (int a = 0; a < 3; a++)
    if (!given || given->first[a] > given->end[a] || given->end[a] > plan->whole.count[a])
      return MFA_FAIL(error, MFA_INVALID, "the rank's samples along %c are not within the grid",
                      "uvw"[a]);
  const int dimension = mfa_layout_dimension(&plan->whole);
  mfa_subdomain *window = &plan->portion.subdomain;
  plan->given = *given;
  if (options->method ==
      MFA_FIT_INTERPOLATING) { /* its last cells end at the next rank's samples */
    plan->samples = mfa_extent_widened(*given, MFA_MARGIN + 1, plan->whole.count);
    return MFA_OK;
  }
  plan->node_count[2] = plan->portion.spans[2] = 1;
  plan->samples.end[2] = plan->nodes.end[2] = window->own.end[2] = 1;
  for (int a = 0; a < dimension; a++) {
    mfa_gaussians nodes;
    const mfa_status status = plan_axis(options, a, &nodes, plan, error);
    mfa_gaussians_free(&nodes);
    MFA_TRY(status);
  }
  window->near = mfa_extent_widened(window->own, mfa_tile_side(dimension), plan->portion.spans);
  return mfa_check_spans(plan->portion.spans, dimension, error);
}

void mfa_plan_free(mfa_plan *plan) {
  mfa_layout_free(&plan->whole);
  for (int a = 0; a < 3; a++)
    free(plan->node_at[a]);
}

static size_t overlap(const mfa_extent *x, const mfa_extent *y) {
  size_t size = 1;
  for (int a = 0; a < 3; a++) {
    const size_t first = mfa_max_size(x->first[a], y->first[a]);
    size *= mfa_max_size(mfa_min_size(x->end[a], y->end[a]), first) - first;
  }
  return size;
}

mfa_status mfa_plan_join(mfa_plan *plan, mfa_halo *halo, mfa_error *error) {
  plan->portion.subdomain.rank = (int)halo->rank;
  plan->portion.subdomain.ranks = (int)halo->ranks;
  mfa_gathered gathered;
  const bool ok = mfa_halo_gather(halo, &plan->given, 1, sizeof plan->given, &gathered);
  const mfa_extent *all = gathered.at;
  size_t total = 0, twice = 0;
  for (size_t k = 0; ok && k < gathered.count; k++) {
    total += overlap(&all[k], &all[k]);
    twice += k == gathered.first ? 0 : overlap(&all[k], &plan->given);
  }
  free(gathered.at);
  if (!ok)
    return MFA_NO_MEMORY(error);
  return total == plan->whole.total && twice == 0
             ? MFA_OK
             : MFA_FAIL(error, MFA_INVALID, "each sample must be given to exactly one rank");
}

mfa_samples mfa_plan_samples(const mfa_plan *plan, mfa_samples whole) {
  for (int a = 0; a < mfa_layout_dimension(&plan->whole); a++) {
    *(a < 2 ? &whole.count[a] : &whole.w.count) = plan->samples.end[a] - plan->samples.first[a];
    *(a < 2 ? &whole.at[a] : &whole.w.at) += plan->samples.first[a];
  }
  return whole;
}

mfa_subgrid mfa_plan_subgrid(const mfa_plan *plan, mfa_halo *halo, bool of_nodes) {
  mfa_subgrid s = {.halo = halo, .own = of_nodes ? plan->portion.subdomain.own : plan->given};
  for (int a = 0; a < 3; a++) {
    s.count[a] = of_nodes ? plan->node_count[a] : plan->whole.count[a];
    s.at[a] = of_nodes ? plan->node_at[a] : plan->whole.at[a];
    s.first[a] = (of_nodes ? plan->nodes : plan->samples).first[a];
    s.end[a] = (of_nodes ? plan->nodes : plan->samples).end[a];
    if (of_nodes && s.own.end[a] == plan->portion.spans[a]) /* a line may follow the last span */
      s.own.end[a] = s.count[a];
    s.own.first[a] -= s.first[a];
    s.own.end[a] -= s.first[a];
  }
  return s;
}

static double largest_own(const mfa_portion *portion, const mfa_model *model,
                          const double *values) {
  size_t count[3], first[3], end[3];
  for (int a = 0; a < 3; a++) {
    count[a] = model->axis[a].count;
    first[a] = portion->subdomain.own.first[a] - portion->first[a];
    end[a] = portion->subdomain.own.end[a] - portion->first[a] + (size_t)model->axis[a].degree;
  }
  double largest = 0;
  for (size_t k = first[2]; k < end[2]; k++)
    for (size_t j = first[1]; j < end[1]; j++)
      for (size_t i = first[0]; i < end[0]; i++)
        largest = mfa_max(largest, fabs(values[mfa_join_index((size_t[]){i, j, k}, count)]));
  return largest;
}

bool mfa_plan_mark(const mfa_plan *plan, mfa_halo *halo, mfa_model *model) {
  mfa_portion portion = plan->portion;
  for (int a = 0; a < mfa_layout_dimension(&plan->whole); a++) {
    const size_t degree = (size_t)model->axis[a].degree;
    if (!MFA_NEW(model->whole_breaks[a], portion.spans[a] + 1 + 2 * degree))
      return false;
    mfa_faithful_knots(plan->node_at[a], plan->node_count[a], (int)degree, model->whole_breaks[a]);
    portion.breaks[a] = model->whole_breaks[a] + degree;
  }
  for (size_t k = 0; k < model->field_count; k++) {
    mfa_model_field *field = &model->fields[k];
    portion.largest = largest_own(&portion, model, field->values);
    if (!mfa_halo_reduce(halo, MFA_MOST, &portion.largest, 1))
      return false;
    field->portion = portion;
    field->net.portion = &field->portion;
  }
  return true;
}
