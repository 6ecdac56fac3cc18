/* The interpolating fit as an ordinary model: degree 3, with a double knot at each line of nodes.
 * A node has two control points along each axis, which are the inner Bezier coefficients of the
 * cells around it. */
#include "base/array.h"
#include "base/numeric.h"
#include "base/run.h"
#include "fit/interpolating/block.h"
#include "fit/shared/solve.h"

#include <string.h>

typedef struct filling {
  const mfa_interpolant *spline;
  mfa_kernels kernels;
  mfa_extent cells;
  mfa_model *model;
} filling;

static bool make_axes(const mfa_interpolant *spline, mfa_model *model) {
  for (int a = 0; a < spline->dimension; a++) {
    const mfa_node_axis *axis = &spline->axis[a];
    if (!MFA_NEW(model->knots[a], 2 * axis->count + 4))
      return false;
    for (size_t k = 0; k < 2 * axis->count + 4; k++)
      model->knots[a][k] = axis->at[mfa_max_size(k / 2, 1) - 1];
    model->axis[a] = (mfa_axis){3, 2 * axis->count, model->knots[a]};
    model->mask_count[a] = spline->outline ? spline->outline->mask_count[a] : axis->count;
    if (!(model->mask_at[a] =
              mfa_duplicate(spline->outline ? spline->outline->mask_at[a] : axis->at,
                            model->mask_count[a], sizeof(double))))
      return false;
  }
  memcpy(model->periodic, spline->closing.periodic, sizeof model->periodic);
  memcpy(model->pole, spline->closing.pole, sizeof model->pole);
  model->around_poles = spline->closing.around;
  return true;
}

static bool make_arrays(const mfa_interpolant *spline, bool allow_frame, mfa_model *model) {
  const size_t size = mfa_model_size(model);
  const size_t mask_size =
      model->mask_count[0] * model->mask_count[1] * mfa_max_size(model->mask_count[2], 1);
  for (size_t k = 0; k < spline->field_count; k++) {
    mfa_model_field *field = &model->fields[k];
    if (!MFA_NEW(field->values, size))
      return false;
    const uint8_t *outline = spline->outline ? spline->outline->fields[k].mask : NULL;
    if (outline ? !(field->mask = mfa_duplicate(outline, mask_size, 1))
                : spline->fields[k].has_gaps && !MFA_NEW(field->mask, mask_size))
      return false;
    field->variable = k;
    field->net.local_rounding = true;
    field->net.sample_rounding = spline->given.fields[k].rounding;
    field->report = spline->reports[k];
  }
  memcpy(model->frame, spline->frame, sizeof model->frame);
  if (allow_frame && spline->coordinate_count == 0)
    return true;
  if (!MFA_NEW_ZEROED(model->points, 3 * size))
    return false;
  if (!spline->grid->layout.coordinates[0])
    mfa_place_on_frame(&spline->grid->layout, model);
  return true;
}

/* The control value of a node that lies towards a corner. The knots are clamped, so at an end it
 * lies on the node. Far from all known samples, any value will do. */
static double control_value(const mfa_node_block *block, const mfa_channel *channel,
                            const int index[3], int corner) {
  const mfa_nodes *nodes = &block->nodes;
  const ptrdiff_t n = mfa_block_place(block, index[0], index[1], index[2]);
  if (isnan(nodes->term[0][n]))
    return channel->scalars.low / 2 + channel->scalars.high / 2;
  double reach[MFA_TERMS + 1] = {1}, sum = 0;
  for (int a = 0; a < block->spline->dimension; a++) {
    const int after = corner >> a & 1;
    const bool at_end =
        block->first[a] + (size_t)index[a] == (after ? block->spline->axis[a].count - 1 : 0);
    const double own = at_end ? 0 : nodes->along[a].width[index[a] - !after] / (after ? 3 : -3);
    for (int m = 0; m < 1 << a; m++)
      reach[m | 1 << a] = reach[m] * own;
  }
  for (int m = 1; m < MFA_TERMS && nodes->term[m]; m++)
    sum += reach[m] * nodes->term[m][n];
  return (nodes->term[0][n] + sum) * channel->unit;
}

/* For a field, or else for a coordinate. */
static void fill_node(const filling *f, const mfa_node_block *block, const mfa_channel *channel,
                      mfa_model_field *field, const int index[3]) {
  const mfa_interpolant *spline = f->spline;
  size_t node[3], lines[3], count[3];
  for (int a = 0; a < 3; a++) {
    node[a] = block->first[a] + (size_t)index[a];
    lines[a] = spline->axis[a].count, count[a] = f->model->axis[a].count;
    if (index[a] == block->cells[a] && node[a] + 1 < lines[a])
      return; /* the next block has it */
  }
  if (field && field->mask && !spline->outline)
    field->mask[mfa_join_index(node, lines)] = mfa_block_knows(block, index[0], index[1], index[2]);
  for (unsigned corner = 0; corner < 1U << spline->dimension; corner++) {
    const size_t n =
        mfa_join_index((size_t[]){2 * node[0] + (corner & 1), 2 * node[1] + (corner >> 1 & 1),
                                  2 * node[2] + (corner >> 2)},
                       count);
    const double value = control_value(block, channel, index, (int)corner);
    if (field)
      field->values[n] = value;
    for (size_t c = 0; !field && c < 3; c++)
      f->model->points[3 * n + c] += value * channel->direction[c];
  }
}

static mfa_status fill_block(void *data, size_t index) {
  const filling *f = data;
  const mfa_interpolant *spline = f->spline;
  const mfa_extent cells = mfa_block_extent(spline, &f->cells, index);
  mfa_node_block block;
  if (!mfa_node_block_create(spline, &f->kernels, &block))
    return MFA_OUT_OF_MEMORY;
  for (size_t n = 0; n < spline->field_count + spline->coordinate_count; n++) {
    mfa_model_field *field = n < spline->field_count ? &f->model->fields[n] : NULL;
    const mfa_channel *channel =
        field ? &spline->fields[n] : &spline->coordinates[n - spline->field_count];
    mfa_node_block_load(&block, channel, &cells);
    for (int k = 0; k < mfa_block_rows(&block, 2); k++)
      for (int j = 0; j < mfa_block_rows(&block, 1); j++) {
        mfa_node_block_derive(&block, j, k, UINT64_MAX >> (63 - block.cells[0]));
        for (int i = 0; i <= block.cells[0]; i++)
          fill_node(f, &block, channel, field, (int[]){i, j, k});
      }
  }
  free(block.memory);
  return MFA_OK;
}

mfa_status mfa_interpolant_model(const mfa_interpolant *spline, const mfa_fit_options *options,
                                 mfa_model **model, mfa_error *error) {
  filling f = {.spline = spline};
  for (int a = 0; a < 3; a++)
    f.cells.end[a] = mfa_cell_count(spline, a);
  MFA_TRY(mfa_kernels_select(options->isa, &f.kernels, error));
  MFA_TRY(mfa_check_spans(f.cells.end, spline->dimension, error));
  size_t count[3];
  f.model = mfa_model_create(spline->field_count);
  const mfa_status status =
      f.model && make_axes(spline, f.model) && make_arrays(spline, options->allow_frame, f.model)
          ? mfa_run(&options->runtime, mfa_count_blocks(spline, &f.cells, count), fill_block, &f, 0,
                    1, error)
          : MFA_NO_MEMORY(error);
  if (status == MFA_OK)
    mfa_model_finish(*model = f.model);
  else
    mfa_model_free(f.model);
  return status;
}
