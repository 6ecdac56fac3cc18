/* Measures the lines of a session's second input against the fields of its first. */
#include "api/product.h"

/* A grid is fitted as for a contour, unless the lines are ours and came from another fit. */
static mfa_status prepare(mfa_making *m) {
  bool of_another_fit = false;
  for (size_t k = 0; k < m->inputs[1].count; k++) {
    const mfa_dataset *lines = &m->inputs[1].blocks[k]->data;
    of_another_fit |= mfa_find_array(lines, MFA_ON_WHOLE, "NumberOfLoops") &&
                      !mfa_find_array(lines, MFA_ON_WHOLE, MFA_INTERPOLATING_NAME);
  }
  if (!mfa_halo_any(m->halo, &of_another_fit))
    return MFA_NO_MEMORY(m->error);
  m->intake.choice_count = m->request.feature == MFA_JACOBI_SET ? 2 : 1;
  return mfa_settle_fit(m, m->request.feature == MFA_CONTOUR && !of_another_fit);
}

typedef struct segments {
  MFA_ARRAY(double) points;
  MFA_ARRAY(int64_t) ids; /* two for each; a vertex is paired with itself */
  size_t blocks;
} segments;

static mfa_status add_segments(const mfa_block *block, segments *all, mfa_error *error) {
  const mfa_dataset *data = &block->data;
  const mfa_polylines *lines = &data->lines;
  const int64_t first = (int64_t)all->points.count / 3;
  MFA_TRY(mfa_block_check(block, error));
  if (mfa_is_grid(block) || data->triangle_count > 0)
    return MFA_FAIL(
        error, MFA_INVALID,
        "the Curves input has cells that are not lines; check the order of the two inputs");
  if (!MFA_RESERVE(all->points, 3 * data->points.count + 1))
    return MFA_NO_MEMORY(error);
  mfa_read_doubles(&data->points, MFA_ALL_COMPONENTS, all->points.at + all->points.count);
  all->points.count += 3 * data->points.count;
  bool ok = true;
  for (size_t k = 0; k < 2 * data->vertex_count; k++)
    ok = ok && MFA_PUSH(all->ids, first + (int64_t)k / 2);
  for (size_t k = 0; k < lines->count; k++) {
    const int64_t step = lines->offsets[k + 1] - lines->offsets[k] > 1;
    for (int64_t n = lines->offsets[k] + step; n < lines->offsets[k + 1]; n++)
      ok = ok && MFA_PUSH(all->ids, first + lines->ids[n - step]) &&
           MFA_PUSH(all->ids, first + lines->ids[n]);
  }
  all->blocks++;
  return ok ? MFA_OK : MFA_NO_MEMORY(error);
}

/* Lines that lie in the blocks of a joined domain are put together. */
static mfa_status list_segments(const mfa_making *m, segments *ours) {
  const mfa_input *input = &m->inputs[1];
  for (size_t k = 0; input->kind >= MFA_INPUT_BLOCKS && k < input->count; k++) {
    bool is_member = false;
    for (size_t n = 0; n < m->domain->member_count; n++)
      is_member |= m->domain->members[n] == input->blocks[k]->data.id;
    if (is_member)
      MFA_TRY(add_segments(input->blocks[k], ours, m->error));
  }
  const mfa_block *block = NULL;
  if (ours->blocks == 0)
    MFA_TRY(mfa_find_second(m, &block));
  return block ? add_segments(block, ours, m->error) : MFA_OK;
}

static mfa_status measure(const mfa_making *m, const mfa_writing *w, segments *ours,
                          mfa_gathered all[2], mfa_metrics *metrics) {
  const mfa_request *r = &m->request;
  MFA_TRY(list_segments(m, ours));
  if (!mfa_halo_gather(m->halo, ours->points.at, ours->points.count / 3, 3 * sizeof(double),
                       &all[0]))
    return MFA_NO_MEMORY(m->error);
  for (size_t k = 0; k < ours->ids.count; k++)
    ours->ids.at[k] += (int64_t)all[0].first;
  if (!mfa_halo_gather(m->halo, ours->ids.at, ours->ids.count / 2, 2 * sizeof(int64_t), &all[1]))
    return MFA_NO_MEMORY(m->error);
  const mfa_lines lines = {sizeof lines,        all[0].at,
                           all[0].count,        all[1].at,
                           all[1].count,        r->isovalue_count > 0 ? r->isovalues[0] : 0,
                           r->exclude_boundary, r->metric};
  return mfa_measure(r->feature, w->fields[0]->spline, w->fields[w->fields[1] != NULL]->spline,
                     &lines, metrics, m->error);
}

/* The measures are the arrays of a grid that has one point. */
static mfa_status make(mfa_making *m, mfa_writing *w) {
  MFA_TRY(mfa_get_fields(m, w));
  segments ours = {0};
  mfa_gathered all[2] = {{0}};
  mfa_metrics metrics;
  const mfa_status status = measure(m, w, &ours, all, &metrics);
  free(ours.points.at), free(ours.ids.at), free(all[0].at), free(all[1].at);
  MFA_TRY(status);
  static const char *const names[] = {"MaxError", "MeanError", "Loops", "Components"};
  const double values[] = {metrics.max_error, metrics.mean_error, (double)metrics.loops,
                           (double)metrics.components};
  mfa_block *block = w->block;
  block->data.count[0] = block->data.count[1] = block->data.count[2] = 1;
  for (size_t k = 0; k < sizeof names / sizeof *names; k++)
    if (mfa_add_plain(block, MFA_ON_POINTS, names[k], k < 2 ? MFA_FLOAT64 : MFA_INT64))
      mfa_store(&block->arrays.at[k], 0, 0, values[k]);
  mfa_add_fit_errors(w);
  return MFA_OK;
}

const mfa_product_rules mfa_measures_product = {1, true, false, prepare, make, NULL};
