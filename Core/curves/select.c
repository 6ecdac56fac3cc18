/* Chooses the arcs to output, and numbers this rank's points and cells. */
#include "base/numeric.h"
#include "curves/graph.h"

/* `selective` is whether anything at all is to be dropped, which the isolated points then are too.
 */
static bool drop_unwanted(mfa_curves *curves, mfa_selection wanted, mfa_halo *halo,
                          bool *selective) {
  double strongest = 0;
  for (size_t k = 0; wanted.min_strength > 0 && k < curves->arcs.count; k++)
    strongest = mfa_max(strongest, curves->arcs.at[k].strength);
  if (!mfa_halo_reduce(halo, MFA_MOST, &strongest, 1))
    return false;
  const double weakest = wanted.min_strength * (wanted.is_absolute ? 1 : strongest);
  for (size_t k = 0; k < curves->arcs.count; k++) {
    mfa_arc *arc = &curves->arcs.at[k];
    const double strength = wanted.is_absolute ? mfa_arc_strength(curves, arc) : arc->strength,
                 significance =
                     wanted.is_absolute ? mfa_arc_weight(curves, arc) : arc->significance;
    arc->kept = (wanted.classes >> arc->label & 1) && !(strength < weakest) &&
                !(significance < wanted.min_significance);
  }
  *selective = (wanted.classes & MFA_ALL_CLASSES) != MFA_ALL_CLASSES || weakest > 0 ||
               wanted.min_length > 0 || wanted.min_significance > 0;
  return !(wanted.min_length > 0) || mfa_curves_drop_short(curves, wanted.min_length, halo);
}

static bool output_node(mfa_curves *curves, uint32_t index) {
  mfa_graph_node *node = &curves->nodes.at[index];
  if (node->id != MFA_NONE)
    return true;
  if (!MFA_PUSH(curves->output_nodes, index))
    return false;
  node->id = (uint32_t)curves->output_nodes.count - 1;
  return true;
}

/* Each rank takes a run of whole arcs, with about the same number of points. */
static bool number_share(mfa_curves *curves, mfa_share share) {
  mfa_graph_summary *summary = &curves->summary;
  size_t before = 0, segments = 0;
  for (size_t k = 0; share.count > 1 && k < curves->arcs.count; k++)
    segments += curves->arcs.at[k].kept ? curves->arcs.at[k].segments : 0;
  for (size_t k = 0; k < curves->arcs.count; k++) {
    mfa_arc *arc = &curves->arcs.at[k];
    const bool ours =
        arc->kept && (segments == 0 || before * share.count / segments == share.index);
    before += arc->kept ? arc->segments : 0;
    arc->cell = ours ? (uint32_t)summary->arc_count++ : MFA_NONE;
    arc->slot = (uint32_t)summary->connectivity_count;
    summary->connectivity_count += ours ? arc->segments + 1 : 0;
    for (int side = 0; ours && side < 2; side++) {
      if (!output_node(curves, arc->drawn[side]))
        return false;
      arc->ids[side] = curves->nodes.at[arc->drawn[side]].id;
    }
  }
  summary->point_count = curves->output_nodes.count;
  for (size_t k = 0; k < curves->polylines.count; k++) {
    mfa_graph_polyline *polyline = &curves->polylines.at[k];
    if (polyline->node[0] == MFA_NONE || curves->arcs.at[polyline->arc].cell == MFA_NONE)
      continue;
    polyline->id = (uint32_t)summary->point_count;
    summary->point_count += polyline->segments - (polyline->offset == 0);
  }
  return true;
}

static void forget_selection(mfa_curves *curves) {
  for (size_t k = 0; k < curves->output_nodes.count; k++)
    curves->nodes.at[curves->output_nodes.at[k]].id = MFA_NONE;
  curves->output_nodes.count = 0;
}

bool mfa_curves_select(mfa_curves *curves, mfa_selection selection, mfa_halo *halo,
                       mfa_share share) {
  forget_selection(curves);
  free(curves->components);
  curves->components = NULL;
  curves->summary = (mfa_graph_summary){.undecided_cells = curves->summary.undecided_cells,
                                        .warning = curves->summary.warning};
  bool selective;
  if (!drop_unwanted(curves, selection, halo, &selective))
    return false;
  for (size_t k = 0; !selective && k < curves->isolated.count; k++)
    if (!output_node(curves, curves->isolated.at[k]))
      return false;
  if (!mfa_curves_count(curves, halo))
    return false;
  if (share.index > 0) /* the isolated points belong to the first share */
    forget_selection(curves);
  curves->summary.isolated_count = curves->output_nodes.count;
  return number_share(curves, share);
}

void mfa_curves_free(mfa_curves *curves) {
  void *const arrays[] = {curves->nodes.at,    curves->polylines.at,    curves->arcs.at,
                          curves->isolated.at, curves->output_nodes.at, curves->first_polyline,
                          curves->components};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
    free(arrays[k]);
}
