/* The components of a graph's kept arcs, and its counts, over all the ranks that hold subdomains.
 */
#include "base/numeric.h"
#include "base/sets.h"
#include "curves/graph.h"

/* This rank's. The isolated points come first. */
typedef struct components {
  MFA_ARRAY(mfa_key) names;
  double *lengths;
  mfa_contacts contacts;
} components;

static void free_components(components *found) {
  free(found->names.at);
  free(found->lengths);
  free(found->contacts.at);
}

static bool name_components(mfa_curves *curves, uint32_t *parent, uint32_t *of_root,
                            components *found) {
  for (size_t k = 0; k < curves->output_nodes.count; k++)
    if (!MFA_PUSH(found->names, curves->store->name_node(curves, curves->output_nodes.at[k])))
      return false;
  for (size_t k = 0; k < curves->arcs.count; k++) {
    mfa_arc *arc = &curves->arcs.at[k];
    arc->component = of_root[arc->node[0]] = of_root[arc->node[1]] = MFA_NONE;
    if (arc->kept)
      mfa_sets_join(parent, arc->node[0], arc->node[1]);
  }
  const mfa_graph_polyline *listed = curves->polylines.at;
  for (size_t t = 0; t < curves->batch_count; t++)
    for (size_t k = 0; k < mfa_batch_end(curves, t) - curves->first_polyline[t]; k++, listed++) {
      mfa_arc *arc = listed->node[0] == MFA_NONE ? NULL : &curves->arcs.at[listed->arc];
      const bool in_order = t + 1 < curves->batch_count; /* of their names */
      if (!arc || !arc->kept || (in_order && arc->component != MFA_NONE))
        continue;
      uint32_t *component = &of_root[mfa_sets_find(parent, arc->node[0])];
      if (*component == MFA_NONE) {
        *component = (uint32_t)found->names.count;
        if (!MFA_PUSH(found->names, curves->store->name_polyline(curves, t, k)))
          return false;
      } else if (!in_order) {
        const mfa_key name = curves->store->name_polyline(curves, t, k);
        if (mfa_compare_keys(&name, &found->names.at[*component]) < 0)
          found->names.at[*component] = name;
      }
      arc->component = *component;
    }
  return true;
}

/* Gives each kept arc its component among this rank's, and each of those its whole length. */
static bool find_components(mfa_curves *curves, mfa_halo *halo, components *found) {
  uint32_t *parent = mfa_sets_create(curves->nodes.count), *of_root = NULL;
  bool ok = parent && MFA_NEW(of_root, curves->nodes.count) &&
            name_components(curves, parent, of_root, found) &&
            MFA_NEW_ZEROED(found->lengths, found->names.count);
  free(parent);
  free(of_root);
  const mfa_arc *arcs = curves->arcs.at;
  for (size_t k = 0; ok && k < curves->arcs.count; k++)
    if (arcs[k].kept)
      found->lengths[arcs[k].component] += arcs[k].length;
  for (size_t end = 0; ok && halo && end < 2 * curves->arcs.count; end++) {
    const mfa_arc *arc = &arcs[end / 2];
    if (arc->kept && curves->nodes.at[arc->node[end % 2]].shared)
      ok = MFA_PUSH(found->contacts,
                    (mfa_contact){.place = curves->store->identify_node(curves, arc->node[end % 2]),
                                  .name = found->names.at[arc->component],
                                  .of_set = {found->lengths[arc->component]},
                                  .of_place = 1,
                                  .set = arc->component,
                                  .member = arc->node[end % 2]});
  }
  ok = ok && mfa_unite(halo, &found->contacts);
  for (size_t k = 0; ok && k < found->contacts.count; k++)
    found->lengths[found->contacts.at[k].set] = found->contacts.at[k].of_set[0];
  return ok;
}

bool mfa_curves_drop_short(mfa_curves *curves, double shortest, mfa_halo *halo) {
  components found = {0};
  const bool ok = find_components(curves, halo, &found);
  for (size_t k = 0; ok && k < curves->arcs.count; k++) {
    mfa_arc *arc = &curves->arcs.at[k];
    arc->kept = arc->kept && found.lengths[arc->component] >= shortest;
  }
  free_components(&found);
  return ok;
}

typedef struct census {
  size_t nodes, arcs, inner_points, junctions;
  double error_sum, error_max;
} census;

static void count_node(const mfa_curves *curves, census *c, const mfa_graph_node *node) {
  const double error = curves->store->residual_at(node);
  c->nodes++;
  c->error_sum += error;
  c->error_max = mfa_max(c->error_max, error);
}

/* Leaves each node's valence among the kept arcs. One that ranks share is counted by the first. */
static census take_census(mfa_curves *curves, const mfa_contacts *contacts) {
  const mfa_arc *arcs = curves->arcs.at;
  mfa_graph_node *nodes = curves->nodes.at;
  census c = {0};
  for (size_t k = 0; k < curves->output_nodes.count; k++)
    count_node(curves, &c, &nodes[curves->output_nodes.at[k]]);
  for (size_t k = 0; k < curves->arcs.count; k++)
    nodes[arcs[k].node[0]].valence = nodes[arcs[k].node[1]].valence = 0;
  for (size_t k = 0; k < curves->arcs.count; k++) {
    if (!arcs[k].kept)
      continue;
    for (int side = 0; side < 2; side++) {
      mfa_graph_node *node = &nodes[arcs[k].node[side]];
      if (++node->valence == 1 && !node->shared)
        count_node(curves, &c, node);
      c.junctions += node->valence == 3 && !node->shared;
    }
    c.arcs++;
    c.inner_points += arcs[k].segments - 1;
    c.error_sum += arcs[k].error_sum;
    c.error_max = mfa_max(c.error_max, arcs[k].error_max);
  }
  for (size_t k = 0; k < contacts->count; k++)
    if (contacts->at[k].is_first) {
      count_node(curves, &c, &nodes[contacts->at[k].member]);
      c.junctions += contacts->at[k].of_place >= 3;
    }
  return c;
}

static bool summarise(mfa_curves *curves, mfa_halo *halo, census c) {
  mfa_graph_summary *summary = &curves->summary;
  if (!mfa_halo_add(halo, (size_t *[]){&c.nodes, &c.arcs, &c.inner_points, &c.junctions, NULL}) ||
      !mfa_halo_reduce(halo, MFA_SUM, &c.error_sum, 1) ||
      !mfa_halo_reduce(halo, MFA_MOST, &c.error_max, 1))
    return false;
  summary->junctions = c.junctions;
  summary->loops = c.arcs + summary->components - c.nodes;
  if (c.error_max > 0) {
    summary->max_error = c.error_max * curves->residual_unit;
    summary->mean_error = c.error_sum / (double)(c.nodes + c.inner_points) * curves->residual_unit;
  }
  return true;
}

bool mfa_curves_count(mfa_curves *curves, mfa_halo *halo) {
  components found = {0};
  const bool ok = find_components(curves, halo, &found) &&
                  MFA_NEW(curves->components, found.names.count) &&
                  mfa_number_unions(halo, &found.contacts, found.names.at, found.names.count,
                                    curves->components, &curves->summary.components) &&
                  summarise(curves, halo, take_census(curves, &found.contacts));
  free_components(&found);
  return ok;
}
