/* Tells which extremum of a complex a place belongs to, and which takes over when that is
 * cancelled. */
#include "base/sets.h"
#include "morse/complex.h"

static bool locate(const mfa_gradient_field *flow, const double uv[2], mfa_cell_place *place) {
  double at[2];
  for (int a = 0; a < 2; a++)
    at[a] = mfa_spans_coordinate(flow->cells.spans[a], uv[a]);
  return mfa_cells_locate(&flow->cells, at, place);
}

uint32_t mfa_complex_id_at(const mfa_complex *morse, const double uv[2], double reach) {
  mfa_cell_place place;
  const mfa_target *target = locate(&morse->flow, uv, &place)
                                 ? mfa_flow_nearest(&morse->flow, &place, reach, 0, INFINITY, false)
                                 : NULL;
  return target ? morse->id_of[target->node] : MFA_NONE;
}

bool mfa_complex_owners_at(const mfa_complex *morse, const mfa_flow_start *places, size_t count,
                           uint32_t *ids) {
  mfa_seed *seeds = mfa_allocate(count, sizeof *seeds);
  mfa_outcome *ends = mfa_allocate(count, sizeof *ends);
  size_t known = 0;
  for (size_t k = 0; seeds && k < count; k++) {
    seeds[known] =
        (mfa_seed){{.side = MFA_NO_SIDE}, MFA_NONE, MFA_NONE, places[k].ascends ? 1 : -1};
    ids[k] = locate(&morse->flow, places[k].parameters, &seeds[known].rail.place)
                 ? (uint32_t)known++
                 : MFA_NONE;
  }
  const bool ok =
      seeds && ends && (known == 0 || mfa_follow(&morse->flow, seeds, known, ends, NULL));
  for (size_t k = 0; ok && k < count; k++) {
    const uint32_t node = ids[k] == MFA_NONE ? MFA_NONE : ends[ids[k]].node;
    ids[k] = node == MFA_NONE || morse->nodes[node].goes[places[k].ascends] ? MFA_NONE
                                                                            : morse->id_of[node];
  }
  free(seeds), free(ends);
  return ok;
}

typedef struct join {
  double persistence;
  const mfa_line *line;
} join;

static int compare_joins(const void *a, const void *b) {
  const join *x = a, *y = b;
  return MFA_ORDER2(x->persistence, y->persistence, x->line, y->line);
}

/* Pairs are cancelled from the least persistent on. Each joins two sets of extrema, and the one
 * with the lower id, which is the more persistent, is left. */
static bool find_heirs(const mfa_complex *morse, bool up, join *joins, uint32_t *heirs) {
  const size_t nodes = morse->summary.point_count;
  uint32_t *sets = mfa_sets_create(nodes), *best = mfa_allocate(nodes, sizeof *best);
  size_t count = 0;
  for (size_t k = 0; best && k < nodes; k++)
    best[k] = morse->nodes[k].goes[up] ? MFA_NONE : morse->id_of[k];
  for (const mfa_line *line = morse->lines.at; line < morse->lines.at + morse->lines.count; line++)
    if (line->ascends == up && line->in_tree)
      joins[count++] = (join){line->joined, line};
  qsort(joins, count, sizeof *joins, compare_joins);
  const bool ok = sets && best;
  for (size_t k = 0; ok && k < count; k++) {
    const uint32_t *ends = joins[k].line->node, a = best[mfa_sets_find(sets, ends[0])],
                   b = best[mfa_sets_find(sets, ends[1])];
    const uint32_t elder = a < b ? a : b, younger = a < b ? b : a;
    mfa_sets_join(sets, ends[0], ends[1]);
    best[mfa_sets_find(sets, ends[0])] = elder;
    if (younger != MFA_NONE && younger != elder)
      heirs[younger] = elder;
  }
  free(sets), free(best);
  return ok;
}

bool mfa_complex_heirs(const mfa_complex *morse, uint32_t *heirs) {
  join *joins = mfa_allocate(morse->lines.count, sizeof *joins);
  for (size_t id = 0; id < morse->summary.point_count; id++)
    heirs[id] = MFA_NONE;
  const bool ok =
      joins && find_heirs(morse, false, joins, heirs) && find_heirs(morse, true, joins, heirs);
  free(joins);
  return ok;
}
