/* Tells the user what could not be decided, and why. */
#include "graph/graph.h"

static const char *const WHY_FLAT[] = {
    "the field equals the level there (it is constant, or has a plateau at that level)",
    "the two gradients are parallel everywhere there (a field is constant, or is a function of "
    "the other)",
    "the slope is the same all along each contour there (the field is constant, radially "
    "symmetric, or a function of one coordinate)"};

static const char *const WHY_CANCELLED[] = {
    "", "one field is nearly a function of the other",
    "the field is nearly radially symmetric, or nearly a function of one coordinate"};

void mfa_graph_explain(mfa_graph *graph) {
  const mfa_feature feature = graph->zero.feature;
  mfa_warning *warning = &graph->warning;
  mfa_tally sum = {0};
  for (size_t t = 0; t < graph->tile_count; t++) {
    const mfa_tally *tally = &graph->tiles[t].tally;
    sum.spans += tally->spans;
    sum.flat_spans += tally->flat_spans;
    sum.cancelled_spans += tally->cancelled_spans;
    sum.wall_edges += tally->wall_edges;
  }
  if (graph->traced) /* it makes no sites */
    graph->summary.undecided_cells += sum.flat_spans;
  if (sum.flat_spans > 0)
    mfa_warn(warning,
             "The field is degenerate on %zu spans, which are left undecided and without curves: "
             "to within rounding, %s.",
             sum.flat_spans, WHY_FLAT[feature]);
  else if (graph->undecided_regions > 0)
    mfa_warn(warning,
             "Undecided regions: %zu. The field is degenerate there: the zero set is a double or "
             "multiple curve, or has detail finer than rounding or the cap on work allows. No "
             "curves are drawn in them, and arcs end at them.",
             graph->undecided_regions);
  if (graph->rippled_spans > 0)
    mfa_warn(
        warning,
        "The samples do not determine the curves on %zu spans, so none are drawn there: %s, or "
        "changes too fast for the grid. Smoothing or a higher degree may resolve them.",
        graph->rippled_spans, WHY_CANCELLED[feature]);
  if (graph->undecided_points > 0)
    mfa_warn(warning,
             "Undecided points: %zu. The field is degenerate there to within rounding, so each is "
             "drawn as one node, and the arcs that meet it have Certified = 0.",
             graph->undecided_points);
  if (4 * sum.cancelled_spans > 3 * (sum.spans - sum.flat_spans))
    mfa_warn(warning,
             "On most spans %s, so the curves follow the error of the fit more than the data.",
             WHY_CANCELLED[feature]);
  if (sum.wall_edges > 0)
    mfa_warn(warning, "The curve lies on the border along %zu span edges; it is included there.",
             sum.wall_edges);
  if (graph->traced ? graph->zero.inner_walls > 0 : graph->ends_at_walls > 0)
    mfa_warn(warning,
             "The zero function can jump across %zu knot lines, and arcs end where it does, with "
             "NodeType 6. Unbroken curves need a model without overlays, whose degree is at least "
             "a knot's multiplicity + %d.",
             graph->zero.inner_walls, (int)feature);
  if (feature == MFA_RIDGE_VALLEY && !graph->zero.field[0]->geometry.affine)
    mfa_warn(warning, "The geometry is not affine, so ridges are measured in the parameter plane, "
                      "not in physical length.");
}
