#include "certified/passed.h"

#include "base/sets.h"
#include "certified/certified.h"

static mfa_box box_around(const mfa_critical *critical) {
  const double *at = critical->at, r = MFA_ON_PIECE * critical->radius;
  return (mfa_box){{at[0] - r, at[1] - r}, {at[0] + r, at[1] + r}};
}

static bool reaches_edge(const mfa_box *box) {
  return mfa_min(box->low[0], box->low[1]) <= 0 || mfa_max(box->high[0], box->high[1]) >= 1;
}

/* h vanishes at a critical point, so it is on the piece whose strip and bracket hold it. If none
 * does, it is in a site or the mask, or on a knot line whose other side has the curve. */
static void insert(mfa_sweep *s, mfa_critical *critical) {
  mfa_sketch *sketch = s->sketch;
  double best = MFA_ON_PIECE * critical->radius;
  mfa_piece *holder = NULL;
  for (size_t k = 0; k < sketch->pieces.count; k++) {
    const double distance = mfa_distance_to_piece(sketch, &sketch->pieces.at[k], critical->at);
    if (distance < best) {
      best = distance;
      holder = &sketch->pieces.at[k];
    }
  }
  const mfa_box box = box_around(critical);
  if (holder)
    critical->vertex =
        mfa_sketch_split(sketch, holder, critical->at[0], critical->at[1], critical->type)->from;
  else if (!reaches_edge(&box) &&
           mfa_zero_cover(s->zero, s->span.index, &box).cover == MFA_COVER_ALL) {
    /* Whatever else has happened to it is then counted as undecided. */
    bool in_site = false;
    for (size_t k = 0; k < sketch->sites.count; k++)
      in_site |= mfa_box_near(&sketch->sites.at[k].box, critical->at, critical->radius);
    sketch->failed |= !in_site && !mfa_sites_add(&sketch->sites, &box);
  }
}

void mfa_insert_criticals(mfa_sweep *s) {
  mfa_sketch *sketch = s->sketch;
  mfa_criticals *found = &sketch->criticals;
  for (int which = 0; which < s->zero->field_count; which++) {
    sketch->failed |= !mfa_find_criticals(s->zero, &s->span, which, found);
    /* A degenerate one is too vague to be a node, but the alignment may change at it. */
    for (size_t k = 0; k < found->unresolved.count; k++)
      sketch->failed |= !mfa_sites_add(&sketch->changes[1], &found->unresolved.at[k].box);
  }
  for (size_t k = 0; k < found->points.count && mfa_sketch_reserve(sketch, 1); k++)
    if (found->points.at[k].type != MFA_NODE_DEGENERATE)
      insert(s, &found->points.at[k]);
}

bool mfa_note_twins(mfa_sweep *s) {
  for (size_t k = 0; k < s->sketch->criticals.points.count; k++) {
    const mfa_critical *critical = &s->sketch->criticals.points.at[k];
    mfa_site twin = {.box = box_around(critical)};
    if (critical->vertex == MFA_NONE || !reaches_edge(&twin.box))
      continue;
    twin.node = s->sketch->vertices.at[critical->vertex].node;
    mfa_site_place(&twin, s->span.index, (uint32_t)critical->field);
    if (!MFA_PUSH(s->tile->twins, twin))
      return false;
  }
  return true;
}

bool mfa_merge_twins(mfa_graph *graph) {
  mfa_sites twins = {0};
  bool ok = true;
  for (size_t t = 0; t < graph->tile_count; t++)
    for (size_t k = 0; ok && k < graph->tiles[t].twins.count; k++) {
      mfa_site twin = graph->tiles[t].twins.at[k];
      twin.node = mfa_sets_find(graph->parent, (uint32_t)graph->first_node[t] + twin.node);
      ok = MFA_PUSH(twins, twin);
    }
  uint32_t *first = ok ? mfa_sites_cluster(twins.at, twins.count, graph->zero.spans[0]) : NULL;
  ok = first != NULL;
  for (size_t k = 0; ok && k < twins.count; k++)
    if (twins.at[k].node != twins.at[first[k]].node)
      graph->nodes.at[twins.at[k].node].type = MFA_NODE_REGULAR;
  free(first);
  free(twins.at);
  return ok;
}
