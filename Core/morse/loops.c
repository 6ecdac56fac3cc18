/* Decides how long the loops of a volume's network last, after Correa, Lindstrom and Bremer,
 * "Topological Spines". Each saddle is an edge between two extrema. As the threshold rises, the
 * edge of each cancelled pair is contracted, and of the edges between two groups of extrema only
 * the highest is kept. Edges that wind differently round a periodic box count as different. */
#include "base/sort.h"
#include "morse/complex.h"

typedef struct edge {
  const mfa_line *line; /* the second of its two */
  uint32_t end[2];      /* each group is named by one of its extrema */
  int64_t winding;      /* from the first end to the second */
  uint32_t next[2];     /* in the list of each end, as twice the edge plus its end */
  uint32_t chained;     /* the next in its bucket */
  bool is_alive;
} edge;

typedef struct group {
  uint32_t first, last, size; /* of its list */
} group;

typedef struct network {
  mfa_complex *morse;
  bool ascending;
  edge *edges;
  group *groups;
  uint32_t *buckets, count;
  double threshold;
} network;

/* The periods by which a line jumps along each axis, packed into one number that can be summed. */
static int64_t winding_of(const mfa_complex *morse, const mfa_line *line) {
  double ends[2][3];
  for (int e = 0; e < 2; e++)
    mfa_point_parameters(&morse->points[line->node[e]], ends[e]);
  int64_t winding = 0;
  for (int a = 0; a < 3; a++) {
    const double period = mfa_spans_extent(&morse->field->spans[a]);
    double before = ends[0][a];
    for (size_t k = 0; mfa_field_is_cut(morse->field, a) && k <= line->count; k++) {
      const double here = k < line->count ? mfa_line_point_at(morse, line, k)[a] : ends[1][a];
      winding += (int64_t)round((before - here) / period) * (INT64_C(1) << 20 * a);
      before = here;
    }
  }
  return winding;
}

/* The same edge, turned so that equal ones look alike. */
static edge turned(edge e) {
  if (e.end[0] < e.end[1] || (e.end[0] == e.end[1] && e.winding >= 0))
    return e;
  return (edge){.end = {e.end[1], e.end[0]}, .winding = -e.winding};
}

/* The link that leads to a living edge like this one, or else the end of its bucket. */
static uint32_t *link_to(const network *n, const edge *e) {
  const edge key = turned(*e);
  const uint64_t hash = key.end[0] * 0x9E3779B97F4A7C15U + key.end[1] * 0xC2B2AE3D27D4EB4FU +
                        (uint64_t)key.winding * 0xD6E8FEB86659FD93U;
  uint32_t *link = &n->buckets[(hash >> 32) * n->count >> 32];
  for (; *link != MFA_NONE; link = &n->edges[*link].chained) {
    const edge other = turned(n->edges[*link]);
    if (other.end[0] == key.end[0] && other.end[1] == key.end[1] && other.winding == key.winding)
      break;
  }
  return link;
}

static void drop(const network *n, edge *e) {
  double *threshold = &n->morse->points[e->line->node[0]].threshold;
  *threshold = mfa_max(*threshold, n->threshold);
  e->is_alive = false;
}

static bool outranks(const network *n, const edge *a, const edge *b) {
  const mfa_complex_node *nodes = n->morse->nodes;
  const double rise = nodes[a->line->node[0]].value - nodes[b->line->node[0]].value;
  return a->line->in_tree != b->line->in_tree ? a->line->in_tree
         : rise != 0                          ? (rise > 0) == n->ascending
                                              : a < b;
}

static void insert(const network *n, edge *e) {
  uint32_t *link = link_to(n, e);
  edge *rival = *link == MFA_NONE ? NULL : &n->edges[*link];
  if ((e->end[0] == e->end[1] && e->winding == 0) || (rival && outranks(n, rival, e))) {
    drop(n, e);
    return;
  }
  e->chained = rival ? rival->chained : MFA_NONE;
  *link = (uint32_t)(e - n->edges);
  if (rival)
    drop(n, rival);
}

static void append(const network *n, group *to, group from) {
  *(to->size ? &n->edges[to->last / 2].next[to->last % 2] : &to->first) = from.first;
  to->last = from.last, to->size += from.size;
}

/* The group with the shorter list goes into the other. */
static void contract(const network *n, edge along) {
  const bool is_second = n->groups[along.end[1]].size < n->groups[along.end[0]].size;
  const uint32_t small = along.end[is_second], large = along.end[!is_second];
  const int64_t shift = is_second ? -along.winding : along.winding;
  for (uint32_t k = n->groups[small].first; k != MFA_NONE; k = n->edges[k / 2].next[k % 2]) {
    edge *e = &n->edges[k / 2];
    if (!e->is_alive || e->end[k % 2] != small)
      continue;
    *link_to(n, e) = e->chained;
    for (int side = 0; side < 2; side++)
      if (e->end[side] == small)
        e->end[side] = large, e->winding += side ? shift : -shift;
    insert(n, e);
  }
  append(n, &n->groups[large], n->groups[small]);
}

/* The lines of a saddle in one direction follow each other. */
static void list_edges(network *n) {
  const mfa_complex *morse = n->morse;
  const mfa_line *first = NULL;
  for (size_t k = 0; k < morse->lines.count; k++) {
    const mfa_line *line = &morse->lines.at[k];
    if (line->ascends != n->ascending)
      continue;
    if (!first || first->node[0] != line->node[0])
      first = line;
    else
      n->edges[n->count++] = (edge){line,
                                    {first->node[1], line->node[1]},
                                    winding_of(morse, line) - winding_of(morse, first),
                                    {MFA_NONE, MFA_NONE},
                                    .is_alive = true};
  }
  memset(n->buckets, 0xff, n->count * sizeof *n->buckets);
  for (uint32_t k = 0; k < 2 * n->count; k++)
    append(n, &n->groups[n->edges[k / 2].end[k % 2]], (group){k, k, 1});
}

bool mfa_complex_keep_loops(mfa_complex *morse, bool ascending) {
  if (!morse->has_points)
    return true;
  network n = {morse, .ascending = ascending};
  mfa_keyed *joins = NULL;
  size_t count = 0;
  bool ok = MFA_NEW(n.edges, morse->lines.count) && MFA_NEW(n.buckets, morse->lines.count) &&
            MFA_NEW_ZEROED(n.groups, morse->summary.point_count) &&
            MFA_NEW(joins, morse->lines.count);
  if (ok)
    list_edges(&n);
  for (size_t k = 0; k < n.count; k++) {
    insert(&n, &n.edges[k]);
    if (n.edges[k].line->in_tree)
      joins[count++] = (mfa_keyed){mfa_key_of(n.edges[k].line->joined), k};
  }
  ok = ok && mfa_sort_keyed(joins, count);
  for (size_t k = 0; ok && k < count; k++) {
    n.threshold = n.edges[joins[k].index].line->joined;
    contract(&n, n.edges[joins[k].index]);
  }
  n.threshold = morse->summary.range;
  for (size_t k = 0; k < n.count; k++)
    if (n.edges[k].is_alive)
      drop(&n, &n.edges[k]);
  free(n.edges), free(n.buckets), free(n.groups), free(joins);
  return ok;
}
