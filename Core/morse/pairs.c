/* Persistence pairs. Lines join the maxima in descending order of their starts, and each join pairs
 * its start with the lower of the two highest maxima; likewise for minima. That is a pairing for
 * any set of lines, and the right one if each only rises. Of equal values, the earlier node counts
 * as the higher. */
#include "base/sets.h"
#include "morse/complex.h"

/* Sorts by key, and then by the numbers. */
typedef struct entry {
  double key;
  uint32_t first, second;
} entry;

typedef struct pairing {
  mfa_complex *morse;
  const mfa_complex_node *nodes;
  size_t count;
  entry *order;     /* room for the lines, or the nodes */
  uint32_t *top;    /* by set: its most extreme node that is an extremum, or MFA_NONE */
  uint32_t *latest; /* by node: the start of the last line that ended there */
  uint32_t *lines;  /* by node: how many of its lines count, in the direction that has most */
  bool *roots[2], *doubted;
} pairing;

static int compare_entries(const void *a, const void *b) {
  const entry *x = a, *y = b;
  return x->key != y->key ? (x->key > y->key) - (x->key < y->key)
                          : MFA_ORDER2(x->first, y->first, x->second, y->second);
}

static bool outdoes(const pairing *p, uint32_t a, uint32_t b, bool up) {
  if (a == MFA_NONE || b == MFA_NONE)
    return b == MFA_NONE;
  const double rise = p->nodes[a].value - p->nodes[b].value;
  return (rise == 0 ? a < b : rise > 0) == up;
}

static double persistence_of(const mfa_complex *morse, const mfa_pair *pair) {
  return mfa_max(morse->points[pair->upper].value - morse->points[pair->lower].value, 0);
}

static void give(mfa_complex *morse, int64_t node, const mfa_pair *pair) {
  mfa_complex_point *point = &morse->points[node];
  if (point->partner >= 0 && point->persistence >= persistence_of(morse, pair))
    return;
  point->persistence = persistence_of(morse, pair);
  point->partner = pair->lower + pair->upper - node;
  point->certified = pair->certified;
}

/* A plateau that is a minimum can join maxima too, but keeps its own persistence. */
static bool add_join(pairing *p, mfa_line *line, uint32_t extremum) {
  const uint32_t saddle = line->node[0];
  const bool up = line->ascends;
  const mfa_pair pair = {up ? saddle : extremum, up ? extremum : saddle,
                         up ? MFA_PAIR_MAXIMUM : MFA_PAIR_MINIMUM,
                         p->nodes[extremum].regular && !p->doubted[saddle]};
  line->joined = persistence_of(p->morse, &pair);
  give(p->morse, extremum, &pair);
  if (p->nodes[saddle].goes[!up])
    give(p->morse, saddle, &pair);
  return MFA_PUSH(p->morse->pairs, pair);
}

static size_t sort_lines(pairing *p, bool up) {
  size_t count = 0;
  for (uint32_t k = 0; k < p->count; k++) {
    p->top[k] = p->nodes[k].goes[up] ? MFA_NONE : k;
    p->latest[k] = MFA_NONE;
    p->doubted[k] = false;
  }
  for (uint32_t k = 0; k < p->morse->lines.count; k++) {
    const mfa_line *line = &p->morse->lines.at[k];
    if (line->ascends != up)
      continue;
    p->order[count++] = (entry){(up ? -1 : 1) * p->nodes[line->node[0]].value,
                                up ? line->node[0] : ~line->node[0], k};
    p->doubted[line->node[0]] |= !line->proved;
  }
  qsort(p->order, count, sizeof *p->order, compare_entries);
  return count;
}

/* Of the many lines from a plateau, one to each node counts. The rest get no weight. */
static bool join(pairing *p, bool up) {
  uint32_t *sets = mfa_sets_create(p->count), run = 0;
  const size_t count = sort_lines(p, up);
  bool ok = sets != NULL;
  for (size_t k = 0; ok && k < count; k++) {
    mfa_line *line = &p->morse->lines.at[p->order[k].second];
    const uint32_t start = line->node[0], end = line->node[1];
    const bool repeated = p->nodes[start].is_wide && p->latest[end] == start;
    p->latest[end] = start;
    run = (k > 0 && p->order[k - 1].first == p->order[k].first ? run : 0) + !repeated;
    p->lines[start] = run > p->lines[start] ? run : p->lines[start];
    line->joined = MFA_NEVER;
    line->weight = repeated ? MFA_NEVER : 0;
    const uint32_t a = p->top[mfa_sets_find(sets, start)], b = p->top[mfa_sets_find(sets, end)];
    line->in_tree = mfa_sets_join(sets, start, end);
    if (!line->in_tree)
      continue;
    const uint32_t elder = outdoes(p, a, b, up) ? a : b, younger = elder == a ? b : a;
    p->top[mfa_sets_find(sets, start)] = elder;
    if (younger == MFA_NONE)
      continue;
    p->morse->points[younger].parent = elder;
    ok = add_join(p, line, younger);
  }
  for (uint32_t k = 0; ok && k < p->count; k++)
    p->roots[up][k] = p->top[mfa_sets_find(sets, k)] == k;
  free(sets);
  return ok;
}

/* Of the roots of one connected part of the domain, the lowest and the highest are a pair. There
 * are others only if a line was missed, and they are paired as those are. */
static bool pair_part(pairing *p, const entry *roots, size_t count) {
  mfa_complex *morse = p->morse;
  uint32_t best[2] = {MFA_NONE, MFA_NONE};
  for (size_t k = 0; k < 2 * count; k++)
    if (p->roots[k % 2][roots[k / 2].first] && outdoes(p, roots[k / 2].first, best[k % 2], k % 2))
      best[k % 2] = roots[k / 2].first;
  if (best[0] == MFA_NONE || best[1] == MFA_NONE)
    return true;
  const mfa_pair whole = {best[0], best[1], MFA_PAIR_RANGE,
                          p->nodes[best[0]].regular && p->nodes[best[1]].regular};
  give(morse, best[0], &whole);
  give(morse, best[1], &whole);
  bool ok = MFA_PUSH(morse->pairs, whole);
  for (size_t k = 0; ok && k < count; k++) {
    const uint32_t node = roots[k].first;
    if (node == best[0] || node == best[1])
      continue;
    const mfa_pair rest = p->roots[1][node] ? (mfa_pair){best[0], node, MFA_PAIR_MAXIMUM, false}
                                            : (mfa_pair){node, best[1], MFA_PAIR_MINIMUM, false};
    give(morse, node, &rest);
    morse->unjoined++;
    ok = MFA_PUSH(morse->pairs, rest);
  }
  return ok;
}

static bool pair_roots(pairing *p) {
  bool ok = true;
  size_t count = 0;
  for (uint32_t k = 0; k < p->count; k++)
    if (p->roots[0][k] || p->roots[1][k])
      p->order[count++] = (entry){p->nodes[k].part, k, 0};
  qsort(p->order, count, sizeof *p->order, compare_entries);
  for (size_t from = 0, k = 1; ok && k <= count; k++)
    if (k == count || p->order[k].key != p->order[from].key) {
      ok = pair_part(p, p->order + from, k - from);
      from = k;
    }
  return ok;
}

/* On a torus, two inner saddles that join nothing make its handles, and never die. In a volume,
 * such a saddle pairs with another, which the lines do not tell. */
static void finish_saddles(pairing *p) {
  mfa_complex *morse = p->morse;
  const mfa_field *field = morse->field;
  const bool has_handles =
      field->dimension == 2 && field->spans[0].periodic && field->spans[1].periodic;
  double low = INFINITY, high = -INFINITY;
  for (size_t k = 0; k < p->count; k++)
    low = mfa_min(low, morse->points[k].value), high = mfa_max(high, morse->points[k].value);
  morse->summary.range = p->count ? high - low : 0;
  for (size_t k = 0; k < p->count; k++) {
    mfa_complex_point *point = &morse->points[k];
    if (point->type == MFA_NODE_DEGENERATE && p->nodes[k].goes[0] && p->lines[k] > 1 &&
        (point->partner >= 0 || !p->nodes[k].is_wide))
      point->type = MFA_NODE_SADDLE;
    const bool is_single = point->type == MFA_NODE_SADDLE && point->partner < 0;
    if (is_single && !point->on_border && has_handles)
      point->persistence = morse->summary.range;
    point->threshold = point->persistence;
    if (is_single && field->dimension == 3)
      point->persistence = NAN;
    if (field->dimension == 2)
      point->index = point->type == MFA_NODE_DEGENERATE ? -1 : (int)point->type - MFA_NODE_MINIMUM;
  }
}

static bool number(pairing *p) {
  mfa_complex *morse = p->morse;
  mfa_complex_point *by_node = morse->points;
  for (uint32_t k = 0; k < p->count; k++)
    p->order[k] = (entry){-by_node[k].threshold, k, 0};
  qsort(p->order, p->count, sizeof *p->order, compare_entries);
  const bool ok = MFA_NEW(morse->points, p->count) && MFA_NEW(morse->id_of, p->count);
  for (uint32_t id = 0; ok && id < p->count; id++)
    morse->id_of[p->order[id].first] = id;
  for (size_t k = 0; ok && k < p->count; k++) {
    by_node[k].partner = by_node[k].partner < 0 ? -1 : (int64_t)morse->id_of[by_node[k].partner];
    by_node[k].parent = by_node[k].parent < 0 ? -1 : (int64_t)morse->id_of[by_node[k].parent];
    morse->points[morse->id_of[k]] = by_node[k];
  }
  for (size_t k = 0; ok && k < morse->pairs.count; k++) {
    mfa_pair *pair = &morse->pairs.at[k];
    pair->lower = morse->id_of[pair->lower], pair->upper = morse->id_of[pair->upper];
  }
  free(by_node);
  morse->summary.pair_count = morse->pairs.count;
  return ok;
}

static void warn(mfa_complex *morse) {
  size_t irregular = 0;
  for (size_t k = 0; k < morse->summary.point_count; k++)
    irregular += !morse->nodes[k].regular;
  morse->summary.warning = morse->warning.text;
  if (irregular > 0)
    mfa_warn(
        &morse->warning, MFA_CODE_IRREGULAR_POINTS, (double)irregular, 0,
        "%zu places are plateaus, level borders or degenerate points. Each counts as one critical "
        "point, whose lines were found by sampling. Their pairs and arcs have Certified = 0.",
        irregular);
  if (morse->unjoined > 0)
    mfa_warn(&morse->warning, MFA_CODE_UNJOINED_EXTREMA, (double)morse->unjoined, 0,
             "No line was found from %zu extrema to the others, so their persistence is too large. "
             "They have Certified = 0.",
             morse->unjoined);
}

bool mfa_complex_pair(mfa_complex *morse) {
  const size_t count = morse->summary.point_count;
  pairing p = {.morse = morse, .nodes = morse->nodes, .count = count};
  bool ok = MFA_NEW(p.order, mfa_max_size(count, morse->lines.count)) && MFA_NEW(p.top, count) &&
            MFA_NEW(p.latest, count) && MFA_NEW_ZEROED(p.lines, count) &&
            MFA_NEW(p.roots[0], count) && MFA_NEW(p.roots[1], count) && MFA_NEW(p.doubted, count);
  ok = ok && join(&p, false) && join(&p, true) && pair_roots(&p);
  if (ok)
    finish_saddles(&p);
  for (int up = 0; morse->field->dimension == 3 && up < 2; up++)
    ok = ok && mfa_complex_keep_loops(morse, up);
  ok = ok && mfa_complex_weigh(morse, false, p.roots[0]) &&
       mfa_complex_weigh(morse, true, p.roots[1]) && number(&p);
  warn(morse);
  free(p.order);
  free(p.top);
  free(p.latest);
  free(p.lines);
  free(p.roots[0]);
  free(p.roots[1]);
  free(p.doubted);
  return ok;
}
