/* Tells the user what could not be decided, and why. */
#include "extract/graph/graph.h"
#include "features/zero/ripple.h"

static bool add_up(mfa_graph *graph, mfa_span_counts *sum, size_t *doubtful) {
  for (size_t t = 0; t < graph->tile_count; t++) {
    const mfa_span_counts *counts = &graph->tiles[t].counts;
    if (!mfa_graph_owns_tile(graph, t))
      continue;
    sum->spans += counts->spans;
    sum->flat_spans += counts->flat_spans;
    sum->cancelled_spans += counts->cancelled_spans;
    sum->drawn_spans += counts->drawn_spans;
    sum->rounded_spans += counts->rounded_spans;
    sum->rough_spans += counts->rough_spans;
    sum->wall_edges += counts->wall_edges;
  }
  for (size_t k = 0; k < graph->curves.arcs.count; k++)
    *doubtful += graph->curves.arcs.at[k].doubtful;
  return mfa_halo_add(graph->halo,
                      (size_t *[]){&sum->spans, &sum->flat_spans, &sum->cancelled_spans,
                                   &sum->drawn_spans, &sum->rounded_spans, &sum->rough_spans,
                                   &sum->wall_edges, doubtful, &graph->undecided_regions,
                                   &graph->undecided_points, &graph->rippled_spans,
                                   &graph->curves.summary.undecided_cells, NULL}) &&
         mfa_halo_any(graph->halo, &graph->has_level_crests);
}

bool mfa_graph_explain(mfa_graph *graph) {
  const mfa_feature_rules *rules = graph->zero.rules;
  mfa_warning *warning = &graph->warning;
  mfa_span_counts sum = {0};
  size_t doubtful = 0;
  bool all_ripple = false;
  if (!add_up(graph, &sum, &doubtful) ||
      (rules->why_cancelled && sum.drawn_spans > 0 &&
       !mfa_find_all_ripple(&graph->zero, graph->halo, &all_ripple)))
    return false;
  if (sum.flat_spans > 0)
    mfa_warn(warning, MFA_CODE_FLAT_SPANS, (double)sum.flat_spans, 0,
             "The field is degenerate on %zu spans, which are left undecided and without curves: "
             "to within rounding, %s.",
             sum.flat_spans, rules->why_flat);
  else if (graph->undecided_regions > 0)
    mfa_warn(warning, MFA_CODE_UNDECIDED_REGIONS, (double)graph->undecided_regions, 0,
             "Undecided regions: %zu. The field is degenerate there: the zero set is a double or "
             "multiple curve, or has detail finer than rounding or the limit on work allows. No "
             "curves are drawn in them, and arcs end at them.",
             graph->undecided_regions);
  if (graph->rippled_spans > 0)
    mfa_warn(
        warning, MFA_CODE_RIPPLED_SPANS, (double)graph->rippled_spans, 0,
        "The samples do not determine the curves on %zu spans, so none are drawn there: %s, or "
        "changes too fast for the grid. Smoothing or a higher degree may resolve them.",
        graph->rippled_spans, rules->why_cancelled);
  if (graph->has_level_crests)
    mfa_warn(warning, MFA_CODE_LEVEL_CRESTS, 0, 0,
             "Only the lines on which the gradient vanishes are drawn on those spans, as "
             "ridges and valleys with Certified = 0.");
  if (graph->undecided_points > 0)
    mfa_warn(warning, MFA_CODE_UNDECIDED_POINTS, (double)graph->undecided_points, 0,
             "Undecided points: %zu. The field is degenerate there to within rounding, so each is "
             "drawn as one node, and the arcs that meet it have Certified = 0.",
             graph->undecided_points);
  if (doubtful > 0)
    mfa_warn(warning, MFA_CODE_UNPROVED_CLASSES, (double)doubtful, 0,
             "The class of %zu arcs is not proved, so they have Certified = 0: along a part of "
             "each, a quantity whose sign decides it is 0, or too nearly so.",
             doubtful);
  if (rules->why_cancelled && sum.drawn_spans > 0 &&
      (all_ripple || 4 * sum.cancelled_spans > 3 * (sum.spans - sum.flat_spans)))
    mfa_warn(warning, MFA_CODE_MOSTLY_FIT_ERROR, 0, 0,
             "For the most part %s, so the curves follow the error of the fit more than the data.",
             rules->why_cancelled);
  if (4 * sum.rounded_spans > sum.drawn_spans)
    mfa_warn(warning, MFA_CODE_MOSTLY_ROUNDING, (double)sum.rounded_spans, (double)sum.drawn_spans,
             "On %zu of the %zu spans with curves, the rounding of the samples is enough to make "
             "them, so they follow that more than the data. Smoothing or more precise samples may "
             "resolve them.",
             sum.rounded_spans, sum.drawn_spans);
  if (sum.wall_edges > 0)
    mfa_warn(warning, MFA_CODE_CURVE_ON_BORDER, (double)sum.wall_edges, 0,
             "The curve lies on the border along %zu span edges; it is included there.",
             sum.wall_edges);
  if (graph->ends_at_walls > 0)
    mfa_warn(warning, MFA_CODE_JUMPS, (double)graph->zero.inner_walls, 0,
             "The zero function can jump across %zu knot lines, and arcs end where it does, with "
             "NodeType 6. Unbroken curves need a model without overlays, whose degree is at least "
             "a knot's multiplicity + %d.",
             graph->zero.inner_walls, rules->derivatives);
  for (int a = 0; a < 2; a++)
    if (mfa_zero_axis(&graph->zero, a)->periodic && graph->zero.continuity[a][0] == MFA_WALL)
      mfa_warn(
          warning, MFA_CODE_JUMP_AT_SEAM, a, 0,
          "The zero function jumps across the seam along %c, so arcs end there. For a periodic "
          "model, set that when it is fitted.",
          "uv"[a]);
  if (sum.rough_spans > 0)
    mfa_warn(
        warning, MFA_CODE_ROUGH_METRIC, (double)sum.rough_spans, 0,
        "On %zu spans the grid is folded, pinched or too rough for its metric to be followed to "
        "%g%%, so the arcs there have Certified = 0. Smoothing, or the metric Parameters, "
        "avoids that.",
        sum.rough_spans, 100 * MFA_ROUGH_METRIC);
  return true;
}
