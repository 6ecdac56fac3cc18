/* Leads curves through the critical points of their fields. */
#include "base/sets.h"
#include "extract/certified/certified.h"
#include "extract/certified/steps.h"

static mfa_box box_around(const mfa_critical *critical) {
  const double *at = critical->at, r = MFA_ON_PIECE * critical->radius;
  return (mfa_box){{at[0] - r, at[1] - r}, {at[0] + r, at[1] + r}};
}

static bool reaches_edge(const mfa_box *box) {
  return mfa_min(box->low[0], box->low[1]) <= 0 || mfa_max(box->high[0], box->high[1]) >= 1;
}

/* h vanishes at a critical point, so it is on the piece whose strip and bracket hold it. If none
 * does, it is in an unresolved cell or the mask, or on a knot line whose other side has the curve.
 */
static void insert(mfa_sweep *s, mfa_critical *critical) {
  mfa_span_graph *span_graph = s->graph;
  double best = MFA_ON_PIECE * critical->radius;
  mfa_piece *holder = NULL;
  for (size_t k = 0; k < span_graph->pieces.count; k++) {
    const double distance =
        mfa_distance_to_piece(span_graph, &span_graph->pieces.at[k], critical->at);
    if (distance < best) {
      best = distance;
      holder = &span_graph->pieces.at[k];
    }
  }
  const mfa_box box = box_around(critical);
  if (holder)
    critical->vertex =
        mfa_span_graph_split(span_graph, holder, critical->at[0], critical->at[1], critical->type)
            ->from;
  else if (!reaches_edge(&box) &&
           mfa_zero_cover(s->zero, s->span.index, &box).cover == MFA_COVER_ALL) {
    /* Whatever else has happened to it is then counted as undecided. */
    bool in_unresolved = false;
    for (size_t k = 0; k < span_graph->unresolved_cells.count; k++)
      in_unresolved |=
          mfa_box_near(&span_graph->unresolved_cells.at[k].box, critical->at, critical->radius);
    span_graph->failed |=
        !in_unresolved && !mfa_unresolved_add(&span_graph->unresolved_cells, &box);
  }
}

void mfa_insert_criticals(mfa_sweep *s) {
  mfa_span_graph *span_graph = s->graph;
  mfa_criticals *found = &span_graph->criticals;
  for (int which = 0; which < s->zero->field_count; which++) {
    span_graph->failed |= !mfa_find_criticals(s->zero, &s->span, which, found);
    /* A degenerate one is too vague to be a node, but the alignment may change at it. */
    for (size_t k = 0; k < found->unresolved.count; k++)
      span_graph->failed |=
          !mfa_unresolved_add(&span_graph->changes[1], &found->unresolved.at[k].box);
  }
  for (size_t k = 0; k < found->points.count && mfa_span_graph_reserve(span_graph, 1); k++)
    if (found->points.at[k].type != MFA_NODE_DEGENERATE)
      insert(s, &found->points.at[k]);
}

bool mfa_note_twins(mfa_sweep *s) {
  for (size_t k = 0; k < s->graph->criticals.points.count; k++) {
    const mfa_critical *critical = &s->graph->criticals.points.at[k];
    mfa_unresolved_cell twin = {.box = box_around(critical)};
    if (critical->vertex == MFA_NONE || !reaches_edge(&twin.box))
      continue;
    twin.node = s->graph->vertices.at[critical->vertex].node;
    mfa_unresolved_place(&twin, s->span.index, (uint32_t)critical->field);
    if (!MFA_PUSH(s->tile->twins, twin))
      return false;
  }
  return true;
}

bool mfa_merge_twins(mfa_graph *graph) {
  mfa_unresolved_cells twins = {0};
  bool ok = true;
  for (size_t t = 0; t < graph->tile_count; t++)
    for (size_t k = 0; ok && k < graph->tiles[t].twins.count; k++) {
      mfa_unresolved_cell twin = graph->tiles[t].twins.at[k];
      twin.node = mfa_sets_find(graph->parent, (uint32_t)graph->first_node[t] + twin.node);
      ok = MFA_PUSH(twins, twin);
    }
  uint32_t *first = ok ? mfa_unresolved_cluster(twins.at, twins.count, graph->zero.spans[0]) : NULL;
  ok = first != NULL;
  for (size_t k = 0; ok && k < twins.count; k++)
    if (twins.at[k].node != twins.at[first[k]].node)
      graph->curves.nodes.at[twins.at[k].node].type = MFA_NODE_REGULAR;
  free(first);
  free(twins.at);
  return ok;
}
