/* Extracts curves on the ranks. This is also where a feature and a method are chosen. */
#include "distribute/distribute.h"
#include "extract/certified/certified.h"
#include "extract/tracing/tracing.h"
#include "features/features.h"

#define PACK(array)                                                                                \
  ok = ok && mfa_parcel_add(&ours, (array).at, (array).count * sizeof *(array).at);
#define UNPACK(array) (array).at = mfa_parcel_next(&next, (array).count * sizeof *(array).at);

/* Gives every rank the tiles that the others have swept. */
static bool share_tiles(mfa_comm *comm, mfa_graph *graph) {
  mfa_parcel ours = {0};
  mfa_gathered all = {0};
  bool ok = true;
  for (size_t t = comm->rank; t < graph->tile_count; t += comm->ranks) {
    ok = ok && mfa_parcel_add(&ours, &graph->tiles[t], sizeof *graph->tiles);
    MFA_EACH_TILE_ARRAY(PACK, &graph->tiles[t])
  }
  ok = ok && mfa_halo_gather(&comm->halo, ours.at, ours.count, 1, &all);
  free(ours.at);
  char *next = all.at;
  for (size_t rank = 0; rank < comm->ranks; rank++)
    for (size_t t = rank; ok && t < graph->tile_count; t += comm->ranks) {
      mfa_tile *tile = mfa_parcel_next(&next, sizeof *tile);
      MFA_EACH_TILE_ARRAY(UNPACK, tile)
      if (rank != comm->rank && (ok = mfa_tile_settle(tile, &graph->arena)))
        graph->tiles[t] = *tile;
    }
  free(all.at);
  return ok;
}

static mfa_status find(mfa_comm *comm, mfa_feature feature, mfa_graph_request *request,
                       mfa_extract_options *options, mfa_graph **graph, mfa_error *error) {
  if (options->method != MFA_CERTIFIED && options->method != MFA_TRACING)
    return MFA_FAIL(error, MFA_INVALID, "the method is unknown");
  request->method = options->method == MFA_TRACING ? &mfa_tracing_rules : &mfa_certified_rules;
  request->options = options;
  if (request->method->adopt_options)
    MFA_TRY(request->method->adopt_options(options, error));
  MFA_TRY(mfa_find_feature(feature, &request->feature, error));
  mfa_division division;
  MFA_TRY(mfa_divide(comm, request->f ? &request->f->subdomain : NULL, &division, error));
  MFA_TRY(mfa_graph_sweep(request, division.halo, division.share, graph, error));
  return (division.share.count == 1 || share_tiles(comm, *graph)) &&
                 mfa_graph_join(request, *graph) && mfa_graph_trim(*graph) &&
                 mfa_graph_finish(request, *graph)
             ? MFA_OK
             : MFA_NO_MEMORY(error);
}

mfa_status mfa_distribute_graph(mfa_comm *comm, mfa_feature feature, mfa_graph_request request,
                                mfa_extract_options options, mfa_graph **graph, mfa_error *error) {
  *graph = NULL;
  const mfa_status status =
      mfa_comm_agree(comm, find(comm, feature, &request, &options, graph, error), error);
  if (status != MFA_OK) {
    mfa_graph_free(*graph);
    *graph = NULL;
  }
  return status;
}

mfa_status mfa_distribute_selection(mfa_comm *comm, mfa_graph *graph,
                                    const mfa_extract_options *options, mfa_error *error) {
  const mfa_field *f = graph->zero.field[0];
  const mfa_selection selection = {
      graph->zero.rules->selects_classes ? options->classes : MFA_ALL_CLASSES,
      options->min_strength, options->min_length * f->geometry.diagonal,
      graph->zero.rules->weighing == MFA_UNWEIGHED ? 0 : options->min_significance,
      options->absolute_thresholds};
  mfa_division division;
  MFA_TRY(mfa_divide(comm, &f->subdomain, &division, error));
  const bool ok = mfa_curves_select(&graph->curves, selection, division.halo, division.share);
  return mfa_comm_agree(comm, ok ? MFA_OK : MFA_NO_MEMORY(error), error);
}
