/* Writes the five outputs of a Morse-Smale complex, which Documentation/morse-smale.md describes.
 */
#include "output/output.h"

/* The PairType of the diagram's diagonal, and of its line at the threshold. */
enum { DIAGONAL = MFA_PAIR_RANGE + 1 };

/* By the stability theorem, no change of up to the fit's error removes a pair above twice that. */
static void mark_in_data(const mfa_writing *w, mfa_association on, const double *persistence) {
  const double error = w->fields[0]->errors[1];
  uint8_t *in_data = isnan(error) ? NULL : mfa_add_plain(w->block, on, "InData", MFA_UINT8);
  for (size_t k = 0, count = mfa_count_of(w->block, on); in_data && k < count; k++)
    in_data[k] = persistence[k] > 2 * error;
}

static mfa_status write_separatrices(const mfa_writing *w, const mfa_skeleton *skeleton,
                                     bool are_outlines) {
  const mfa_skeleton_summary *size = mfa_skeleton_summarise(skeleton);
  mfa_block *block = w->block;
  mfa_skeleton_buffers out = mfa_skeleton_buffers_defaults();
  out.points = mfa_add_points(block, MFA_FLOAT64, size->point_count);
  out.node_types = mfa_add_plain(block, MFA_ON_POINTS, "NodeType", MFA_UINT8);
  out.values = mfa_add_field(w, 0);
  out.parameters = mfa_add_parameters(w);
  mfa_add_lines(block, size->arc_count, size->connectivity_count, &out.offsets, &out.connectivity);
  out.ascending =
      mfa_add_array(block, MFA_ON_CELLS, "SeparatrixType", MFA_INT32, 1, MFA_ROLE_SCALARS);
  if (are_outlines)
    out.basin_ids = mfa_add_array(block, MFA_ON_CELLS, "BasinIds", MFA_INT32, 2, 0);
  else
    out.persistence = mfa_add_plain(block, MFA_ON_CELLS, "Persistence", MFA_FLOAT64);
  out.certified = mfa_add_plain(block, MFA_ON_CELLS, "Certified", MFA_UINT8);
  out.on_border = mfa_add_plain(block, MFA_ON_CELLS, "OnBorder", MFA_UINT8);
  MFA_TRY(mfa_pool_status(&block->pool, w->error));
  MFA_TRY(mfa_skeleton_write(skeleton, &out, w->runtime, w->error));
  mfa_note_classes(block, MFA_ON_CELLS, "SeparatrixType");
  return mfa_place_on_input(w, out.parameters);
}

static mfa_status write_kept_points(const mfa_writing *w, const mfa_complex *morse,
                                    const mfa_skeleton *skeleton, const mfa_request *request,
                                    mfa_basins *basins) {
  const size_t count = mfa_skeleton_summarise(skeleton)->kept_points,
               width = (size_t)w->source->dimension;
  mfa_block *block = w->block;
  double *positions = mfa_add_points(block, MFA_FLOAT64, block->data.vertex_count = count);
  uint8_t *types = mfa_add_plain(block, MFA_ON_POINTS, "NodeType", MFA_UINT8);
  double *persistence = mfa_add_plain(block, MFA_ON_POINTS, "Persistence", MFA_FLOAT64);
  uint8_t *on_border = mfa_add_plain(block, MFA_ON_POINTS, "OnBorder", MFA_UINT8);
  int64_t *partners = mfa_add_plain(block, MFA_ON_POINTS, "PartnerId", MFA_INT64);
  uint8_t *certified = mfa_add_plain(block, MFA_ON_POINTS, "Certified", MFA_UINT8);
  int32_t *indices =
      width == 3 ? mfa_add_plain(block, MFA_ON_POINTS, "MorseIndex", MFA_INT32) : NULL;
  int64_t *parents = mfa_add_plain(block, MFA_ON_POINTS, "ParentId", MFA_INT64);
  double *areas =
      request->basins ? mfa_add_plain(block, MFA_ON_POINTS, "BasinArea", MFA_FLOAT64) : NULL;
  double *parameters = mfa_add_parameters(w);
  MFA_TRY(mfa_pool_status(&block->pool, w->error));
  if (areas)
    MFA_TRY(mfa_basin_areas(w, morse, skeleton, request->sampling_ratio, basins, areas));
  for (size_t k = 0; k < count; k++) {
    const mfa_complex_point *point = mfa_complex_point_at(morse, k);
    memcpy(positions + 3 * k, point->position, sizeof point->position);
    double own[3];
    mfa_point_parameters(point, own);
    if (parameters)
      memcpy(parameters + width * k, own, width * sizeof *own);
    if (indices)
      indices[k] = point->index;
    parents[k] = point->parent < (int64_t)count ? point->parent : -1;
    types[k] = (uint8_t)point->type;
    persistence[k] = point->persistence;
    on_border[k] = point->on_border;
    partners[k] = point->partner < (int64_t)count ? point->partner : -1;
    certified[k] = point->certified;
  }
  mark_in_data(w, MFA_ON_POINTS, persistence);
  double *values = mfa_add_field(w, 0);
  for (size_t k = 0; values && k < count; k++)
    values[k] = mfa_complex_point_at(morse, k)->value;
  MFA_TRY(mfa_pool_status(&block->pool, w->error));
  return mfa_place_on_input(w, parameters);
}

/* Each pair is a line from the diagonal up to its birth and death, as TTK draws it. The last line
 * is the diagonal itself, and the one before it runs beside that, at the threshold. */
static mfa_status write_diagram(const mfa_writing *w, const mfa_complex *morse, size_t kept,
                                double threshold) {
  mfa_block *block = w->block;
  const size_t pairs = mfa_complex_summarise(morse)->pair_count, count = pairs > 0 ? pairs + 2 : 0;
  double *positions = mfa_add_points(block, MFA_FLOAT64, 2 * count), low = INFINITY,
         high = -INFINITY;
  int64_t *offsets, *ids;
  mfa_add_lines(block, count, 2 * count, &offsets, &ids);
  uint8_t *node_types = mfa_add_plain(block, MFA_ON_POINTS, "NodeType", MFA_UINT8);
  int32_t *types = mfa_add_array(block, MFA_ON_CELLS, "PairType", MFA_INT32, 1, MFA_ROLE_SCALARS);
  double *births = mfa_add_plain(block, MFA_ON_CELLS, "Birth", MFA_FLOAT64);
  double *deaths = mfa_add_plain(block, MFA_ON_CELLS, "Death", MFA_FLOAT64);
  double *persistence = mfa_add_plain(block, MFA_ON_CELLS, "Persistence", MFA_FLOAT64);
  uint8_t *certified = mfa_add_plain(block, MFA_ON_CELLS, "Certified", MFA_UINT8);
  uint8_t *is_kept = mfa_add_plain(block, MFA_ON_CELLS, "Kept", MFA_UINT8);
  MFA_TRY(mfa_pool_status(&block->pool, w->error));
  offsets[0] = 0;
  for (size_t k = 0; k < count; k++) {
    const mfa_pair *pair = mfa_complex_pair_at(morse, k);
    for (size_t end = 0; end < 2; end++) {
      const mfa_complex_point *point =
          pair ? mfa_complex_point_at(morse, (size_t)(end ? pair->upper : pair->lower)) : NULL;
      const double value = (end ? deaths : births)[k] = point ? point->value : end ? high : low;
      memcpy(positions + 6 * k + 3 * end, (double[]){point ? births[k] : value, value, 0},
             3 * sizeof value);
      node_types[2 * k + end] = (uint8_t)(point ? point->type : MFA_NODE_REGULAR);
      ids[2 * k + end] = (int64_t)(2 * k + end);
    }
    low = mfa_min(births[k], low), high = mfa_max(deaths[k], high);
    offsets[k + 1] = (int64_t)(2 * k + 2);
    types[k] = pair ? (int32_t)pair->type : DIAGONAL;
    persistence[k] = pair ? mfa_max(deaths[k] - births[k], 0) : 0;
    certified[k] = pair && pair->certified;
    is_kept[k] =
        pair && (pair->type == MFA_PAIR_MAXIMUM ? pair->upper : pair->lower) < (int64_t)kept;
  }
  if (pairs > 0) {
    const double above = mfa_min(threshold * mfa_complex_summarise(morse)->range, high - low);
    positions[6 * pairs + 1] += above, positions[6 * pairs + 3] -= above;
  }
  mark_in_data(w, MFA_ON_CELLS, persistence);
  return MFA_OK;
}

static mfa_status write_outlines(const mfa_writing *w, const mfa_complex *morse, double threshold) {
  mfa_simplification choice = mfa_simplification_defaults();
  choice.min_persistence = threshold, choice.lines = MFA_BASIN_OUTLINES;
  mfa_skeleton *outlines;
  MFA_TRY(mfa_complex_simplify(morse, &choice, &outlines, w->error));
  const mfa_status status = write_separatrices(w, outlines, true);
  mfa_skeleton_free(outlines);
  return status;
}

mfa_status mfa_write_complex(const mfa_writing *w, const mfa_complex *morse,
                             const mfa_skeleton *skeleton, int output, const mfa_request *request,
                             mfa_basins *basins) {
  const size_t kept = mfa_skeleton_summarise(skeleton)->kept_points;
  const double threshold = request->minimum_persistence;
  MFA_TRY(output == MFA_SEPARATRICES  ? write_separatrices(w, skeleton, false)
          : output == MFA_KEPT_POINTS ? write_kept_points(w, morse, skeleton, request, basins)
          : output == MFA_DIAGRAM     ? write_diagram(w, morse, kept, threshold)
          : !request->basins          ? MFA_OK
          : output == MFA_BASINS
              ? mfa_write_basins(w, morse, skeleton, request->sampling_ratio, basins)
          : w->source->dimension == 2 ? write_outlines(w, morse, threshold)
                                      : MFA_OK);
  mfa_add_numbers(w->block, "UndecidedCells", MFA_INT64,
                  &(double){(double)mfa_complex_summarise(morse)->undecided_cells}, 1);
  mfa_add_fit_errors(w);
  return mfa_pool_status(&w->block->pool, w->error);
}
