/* Weighs each arc by the whole branch or loop that it is part of, among the arcs of its class.
 * Documentation/significance.md has the rules. */
#include "base/numeric.h"
#include "base/run.h"
#include "base/sets.h"
#include "base/sort.h"
#include "curves/graph.h"

#include <string.h>

/* Equal weights are told apart by where they are, and not by the order of a sum's terms. */
#define TIE_BREAK 1e-9

typedef struct edge {
  uint32_t vertex[2];
  uint32_t arc;
  bool runs_on[2]; /* that end is only a seam, or the edge of a subdomain */
  bool is_in_tree;
  double length, weight, chance, result;
} edge;

/* The tree hangs from one end of its heaviest path, the trunk. Each branch goes down from its `top`
 * by the `heavy` children. */
typedef struct vertex {
  uint32_t degree, edge; /* to its parent; until then, the exclusive or of all its edges */
  uint32_t parent, heavy, tip, top, level;
  bool is_root;
  double height; /* the weight from here down to the tip */
  double depth;  /* the length from here up to the root */
  double branch; /* the weight of its whole branch */
  double loop;   /* that of the heaviest loop that hangs here */
} vertex;

typedef struct forest {
  edge *edges;
  vertex *vertices;
  uint32_t *order; /* children come before their parents; the roots are left out */
  size_t edge_count, vertex_count, ordered;
} forest;

/* Makes one edge of the pieces of an arc. `whole` then leads from each piece to that edge. */
static void join_pieces(forest *f, uint32_t *whole, uint32_t *first) {
  memset(first, 0xff, f->vertex_count * sizeof *first);
  for (uint32_t k = 0; k < 2 * f->edge_count; k++) {
    const uint32_t at = f->edges[k / 2].vertex[k % 2];
    if (f->edges[k / 2].runs_on[k % 2] && first[at] != MFA_NONE)
      mfa_sets_join(whole, first[at], k / 2);
    first[at] = k / 2;
  }
  for (uint32_t k = 0; k < f->edge_count; k++) {
    edge *piece = &f->edges[k], *all = &f->edges[mfa_sets_find(whole, k)];
    if (piece == all)
      continue;
    all->length += piece->length, all->weight += piece->weight, all->chance += piece->chance;
    for (int side = 0; side < 2; side++)
      if (!piece->runs_on[side]) {
        all->vertex[all->runs_on[1]] = piece->vertex[side];
        all->runs_on[all->runs_on[1]] = false;
      }
  }
}

static bool span(forest *f, const uint32_t *whole) {
  uint32_t *sets = mfa_sets_create(f->vertex_count);
  mfa_keyed *list = mfa_allocate(f->edge_count, sizeof *list);
  bool ok = sets && list;
  size_t count = 0;
  for (uint32_t k = 0; ok && k < f->edge_count; k++) {
    edge *e = &f->edges[k];
    if (whole[k] != k)
      continue;
    if (e->runs_on[0] && e->runs_on[1]) /* a plain loop */
      e->vertex[1] = e->vertex[0];
    e->weight *= 1 + TIE_BREAK * e->chance;
    list[count++] = (mfa_keyed){mfa_key_of(e->length > 0 ? -e->weight / e->length : 0), k};
  }
  ok = ok && mfa_sort_keyed(list, count);
  for (size_t k = 0; ok && k < count; k++) {
    edge *e = &f->edges[list[k].index];
    e->is_in_tree = mfa_sets_join(sets, e->vertex[0], e->vertex[1]);
  }
  free(sets), free(list);
  return ok;
}

/* Takes the leaves off until only the roots are left. A tree that has none marked gets any. */
static void hang(forest *f) {
  vertex *all = f->vertices;
  for (uint32_t k = 0; k < f->vertex_count; k++)
    all[k] = (vertex){
        .parent = MFA_NONE, .heavy = MFA_NONE, .tip = k, .top = k, .is_root = all[k].is_root};
  for (uint32_t k = 0; k < 2 * f->edge_count; k++)
    if (f->edges[k / 2].is_in_tree) {
      vertex *end = &all[f->edges[k / 2].vertex[k % 2]];
      end->degree++, end->edge ^= k / 2;
    }
  f->ordered = 0;
  for (uint32_t k = 0; k < f->vertex_count; k++)
    for (uint32_t at = k; all[at].degree == 1 && !all[at].is_root; at = all[at].parent) {
      vertex *leaf = &all[at];
      const edge *e = &f->edges[leaf->edge];
      vertex *parent = &all[leaf->parent = e->vertex[e->vertex[0] == at]];
      leaf->degree = 0, parent->degree--, parent->edge ^= leaf->edge;
      f->order[f->ordered++] = at;
      if (parent->heavy == MFA_NONE || leaf->height + e->weight > parent->height)
        parent->height = leaf->height + e->weight, parent->heavy = at, parent->tip = leaf->tip;
    }
}

/* The furthest vertex from any other is an end of the heaviest path. */
static void find_branches(forest *f) {
  vertex *all = f->vertices;
  hang(f);
  for (size_t k = 0; k < f->vertex_count; k++)
    if (all[k].parent == MFA_NONE)
      all[all[k].tip].is_root = true;
  hang(f);
  for (size_t k = f->ordered; k-- > 0;) {
    vertex *child = &all[f->order[k]];
    const vertex *parent = &all[child->parent];
    const edge *e = &f->edges[child->edge];
    const bool goes_on = parent->heavy == f->order[k];
    child->top = goes_on ? parent->top : child->top;
    child->branch = goes_on ? parent->branch : child->height + e->weight;
    child->level = parent->level + 1, child->depth = parent->depth + e->length;
  }
}

static double length_between(const vertex *all, const uint32_t ends[2]) {
  const vertex *a = &all[ends[0]], *b = &all[ends[1]];
  while (a->top != b->top) {
    const vertex **lower = all[a->top].level > all[b->top].level ? &a : &b;
    *lower = &all[all[(*lower)->top].parent];
  }
  return all[ends[0]].depth + all[ends[1]].depth - 2 * mfa_min(a->depth, b->depth);
}

/* Walks in from one end of a trunk. Wherever a loop outweighs all that was passed, the passed part
 * is a spur of that loop. */
static void weigh_end(forest *f, const vertex *root, bool from_tip) {
  const vertex *all = f->vertices, *at = from_tip ? &all[root->tip] : root, *done = at;
  for (double loops = 0;; at = &all[from_tip ? at->parent : at->heavy]) {
    const double passed = mfa_max(loops, from_tip ? at->height : root->height - at->height);
    while (at->loop > passed && done != at) {
      const vertex *next = &all[from_tip ? done->parent : done->heavy];
      f->edges[(from_tip ? done : next)->edge].result = passed;
      done = next;
    }
    loops = mfa_max(loops, at->loop);
    if ((from_tip ? at->parent : at->heavy) == MFA_NONE)
      return;
  }
}

static void weigh_edges(forest *f, const uint32_t *whole) {
  vertex *all = f->vertices;
  for (uint32_t k = 0; k < f->edge_count; k++) {
    edge *e = &f->edges[k];
    if (e->is_in_tree || whole[k] != k)
      continue;
    e->result = e->weight * (e->length > 0 ? 1 + length_between(all, e->vertex) / e->length : 0);
    for (int side = 0; side < 2; side++)
      all[e->vertex[side]].loop = mfa_max(all[e->vertex[side]].loop, e->result);
  }
  for (size_t k = 0; k < f->ordered; k++) {
    const vertex *child = &all[f->order[k]];
    if (all[child->top].is_root)
      continue;
    f->edges[child->edge].result = mfa_max(child->branch, child->loop);
    all[child->parent].loop = mfa_max(all[child->parent].loop, child->loop);
  }
  for (const vertex *root = all; root < all + f->vertex_count; root++) {
    if (!root->is_root)
      continue;
    double most = mfa_max(root->height, root->loop);
    for (uint32_t at = root->heavy; at != MFA_NONE; at = all[at].heavy)
      most = mfa_max(most, all[at].loop);
    for (uint32_t at = root->heavy; at != MFA_NONE; at = all[at].heavy)
      f->edges[all[at].edge].result = most;
    weigh_end(f, root, false);
    weigh_end(f, root, true);
  }
}

static bool weigh(edge *edges, size_t count, size_t vertex_count) {
  forest f = {edges, .edge_count = count, .vertex_count = vertex_count};
  uint32_t *whole = mfa_sets_create(count);
  bool ok = whole && MFA_NEW_ZEROED(f.vertices, vertex_count) && MFA_NEW(f.order, vertex_count);
  if (ok)
    join_pieces(&f, whole, f.order);
  if ((ok = ok && span(&f, whole))) {
    find_branches(&f);
    weigh_edges(&f, whole);
    for (uint32_t k = 0; k < count; k++)
      edges[k].result = edges[mfa_sets_find(whole, k)].result;
  }
  free(whole), free(f.vertices), free(f.order);
  return ok;
}

/* The arcs of one class. Its vertices are some of the graph's nodes. */
typedef struct class_graph {
  MFA_ARRAY(edge) edges;
  mfa_ids nodes;
} class_graph;

static bool list_arcs(const mfa_curves *curves, size_t label, uint32_t *vertex_of, class_graph *c) {
  memset(vertex_of, 0xff, curves->nodes.count * sizeof *vertex_of);
  for (uint32_t k = 0; k < curves->arcs.count; k++) {
    const mfa_arc *arc = &curves->arcs.at[k];
    if (arc->label != label)
      continue;
    edge e = {.arc = k, .length = arc->length, .weight = arc->length * arc->strength};
    for (int side = 0; side < 2; side++) {
      uint32_t *at = &vertex_of[arc->node[side]];
      if (*at == MFA_NONE && !MFA_PUSH(c->nodes, arc->node[side]))
        return false;
      e.vertex[side] = *at = *at == MFA_NONE ? (uint32_t)c->nodes.count - 1 : *at;
    }
    if (!MFA_PUSH(c->edges, e))
      return false;
  }
  return true;
}

/* The nodes are read in a loop of their own, in which their misses of the cache overlap. */
static bool list_class(const mfa_curves *curves, size_t label, class_graph *c) {
  uint32_t *vertex_of = mfa_allocate(curves->nodes.count, sizeof *vertex_of);
  const bool ok = vertex_of && list_arcs(curves, label, vertex_of, c);
  free(vertex_of);
  for (size_t end = 0; ok && end < 2 * c->edges.count; end++) {
    edge *e = &c->edges.at[end / 2];
    const mfa_graph_node *node = &curves->nodes.at[c->nodes.at[e->vertex[end % 2]]];
    e->runs_on[end % 2] = node->type == MFA_NODE_REGULAR;
    e->chance += e->runs_on[end % 2] ? 0 : curves->store->chance_at(node);
  }
  return ok;
}

typedef struct sent_edge {
  mfa_key ends[2];
  edge edge;
} sent_edge;
typedef MFA_ARRAY(sent_edge) sent_edges;

/* Lists the edges of the components that reach another subdomain. */
static bool list_shared(const mfa_curves *curves, const class_graph *c, size_t rank,
                        sent_edges *sent) {
  uint32_t *sets = mfa_sets_create(c->nodes.count + 1); /* the first is of all that are shared */
  bool ok = sets;
  for (uint32_t k = 0; ok && k < c->nodes.count; k++)
    if (curves->nodes.at[c->nodes.at[k]].shared)
      mfa_sets_join(sets, 0, k + 1);
  for (size_t k = 0; ok && k < c->edges.count; k++)
    mfa_sets_join(sets, c->edges.at[k].vertex[0] + 1, c->edges.at[k].vertex[1] + 1);
  for (size_t k = 0; ok && k < c->edges.count; k++) {
    sent_edge s = {.edge = c->edges.at[k]};
    if (mfa_sets_find(sets, s.edge.vertex[0] + 1) != 0)
      continue;
    for (int side = 0; side < 2; side++) {
      const uint32_t node = c->nodes.at[s.edge.vertex[side]];
      s.ends[side] = curves->nodes.at[node].shared ? curves->store->identify_node(curves, node)
                                                   : (mfa_key){{UINT64_MAX, rank, node}};
    }
    ok = MFA_PUSH(*sent, s);
  }
  free(sets);
  return ok;
}

/* Every rank weighs all such components again, whole. */
static bool weigh_shared(const mfa_curves *curves, const class_graph *c, mfa_halo *halo,
                         double *weights) {
  sent_edges ours = {0};
  mfa_gathered all = {0};
  struct {
    mfa_key key;
    size_t end;
  } *ends = NULL;
  edge *edges = NULL;
  bool ok = list_shared(curves, c, halo->rank, &ours) &&
            mfa_halo_gather(halo, ours.at, ours.count, sizeof *ours.at, &all) &&
            MFA_NEW(ends, 2 * all.count) && MFA_NEW(edges, all.count);
  if (ok) {
    const sent_edge *sent = all.at;
    for (size_t k = 0; k < 2 * all.count; k++)
      edges[k / 2] = sent[k / 2].edge, ends[k].key = sent[k / 2].ends[k % 2], ends[k].end = k;
    qsort(ends, 2 * all.count, sizeof *ends, mfa_compare_keys);
    uint32_t count = 0;
    for (size_t k = 0; k < 2 * all.count; k++) {
      count += k == 0 || mfa_compare_keys(&ends[k - 1], &ends[k]) != 0;
      edges[ends[k].end / 2].vertex[ends[k].end % 2] = count - 1;
    }
    ok = weigh(edges, all.count, count);
  }
  for (size_t k = all.first; ok && k < all.count && k < all.first + ours.count; k++)
    weights[edges[k].arc] = edges[k].result;
  free(ours.at), free(all.at), free(ends), free(edges);
  return ok;
}

typedef struct weighing {
  const mfa_curves *curves;
  double *weights;
} weighing;

static mfa_status weigh_class(void *data, size_t label) {
  const weighing *w = data;
  class_graph c = {0};
  const bool ok =
      list_class(w->curves, label, &c) && weigh(c.edges.at, c.edges.count, c.nodes.count);
  for (size_t k = 0; ok && k < c.edges.count; k++)
    w->weights[c.edges.at[k].arc] = c.edges.at[k].result;
  free(c.edges.at), free(c.nodes.at);
  return ok ? MFA_OK : MFA_OUT_OF_MEMORY;
}

bool mfa_curves_weigh_branches(const mfa_curves *curves, const mfa_runtime *runtime, mfa_halo *halo,
                               double *weights) {
  bool ok = mfa_run(runtime, curves->class_bits + 1, weigh_class, &(weighing){curves, weights}, 0,
                    0, NULL) == MFA_OK;
  for (size_t label = 0; ok && halo && label <= curves->class_bits; label++) {
    class_graph c = {0};
    ok = list_class(curves, label, &c) && weigh_shared(curves, &c, halo, weights);
    free(c.edges.at), free(c.nodes.at);
  }
  return ok;
}
