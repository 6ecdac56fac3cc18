/* Joins the curves of blocks that were fitted apart, and those that meet at a fold. */
#include "base/sets.h"
#include "mfa/extract.h"
#include "output/redraw.h"
#include "output/totals.h"

/* An end of an arc on the border of its block. */
typedef struct end {
  double key[5]; /* its family, its level and its position, by which ends are sorted */
  mfa_part_name name;
  double outward[3], reach;
  size_t component;
  size_t rank, part, line, is_last; /* where it is */
  size_t partner;                   /* plus 1, or 0 */
} end;
enum { FAMILY, LEVEL, POSITION };
typedef MFA_ARRAY(end) ends;

static bool has_seams(const mfa_part *part) { return part->reach > 0 || part->reaches; }

static bool list_ends(const mfa_halo *halo, const mfa_part *part, size_t index, ends *list) {
  const mfa_dataset *data = &part->block->data;
  const uint8_t *types = mfa_array_data(part->block, MFA_ON_POINTS, "NodeType");
  const double *levels = mfa_array_data(part->block, MFA_ON_CELLS, "Isovalue"),
               *points = data->points.data;
  const int32_t *components = mfa_array_data(part->block, MFA_ON_CELLS, "ComponentId");
  for (size_t k = 0; k < 2 * data->lines.count; k++) {
    const size_t line = k / 2, is_last = k % 2, cell = data->vertex_count + line;
    const int64_t *id = data->lines.ids + data->lines.offsets[line + is_last] - is_last;
    const double *at = points + 3 * id[0], *before = points + 3 * id[is_last ? -1 : 1];
    end own = {{(double)part->family, levels ? levels[cell] : 0, at[0], at[1], at[2]},
               mfa_name_part(halo, part),
               {at[0] - before[0], at[1] - before[1], at[2] - before[2]},
               part->reach,
               (size_t)components[cell],
               halo->rank,
               index,
               line,
               is_last,
               0};
    if (part->reaches) { /* the two halves of a fold are like two blocks that face each other */
      const double reach = part->reaches[*id];
      own.name = (mfa_part_name){0, reach > 0};
      own.reach = fabs(reach);
      memcpy(own.outward, (double[]){copysign(1, reach), 0, 0}, sizeof own.outward);
    }
    if (types[*id] == MFA_NODE_END && own.reach > 0 && !MFA_PUSH(*list, own))
      return false;
  }
  return true;
}

static int compare_ends(const void *first, const void *second) {
  const end *a = first, *b = second;
  int order = mfa_compare_runs(a->key, b->key, sizeof a->key / sizeof *a->key);
  order = order ? order : mfa_compare_part_names(&a->name, &b->name);
  return order ? order : mfa_compare_runs(a->outward, b->outward, 3);
}

/* The distance between two ends, and their numbers. */
typedef struct candidate {
  double numbers[3];
} candidate;

static int compare_candidates(const void *a, const void *b) { return mfa_compare_runs(a, b, 3); }

/* The nearest are paired first. An end must face its partner, which a copy of its curve does not.
 * The first of two is led to the second, whose partner is itself. Returns the loops that this
 * closes, or SIZE_MAX for want of memory. */
static size_t pair_ends(end *all, size_t count, uint32_t *components) {
  double widest = 0;
  for (size_t k = 0; k < count; k++)
    widest = mfa_max(widest, all[k].reach);
  MFA_ARRAY(candidate) near = {0};
  bool ok = true;
  for (const end *a = all; a < all + count; a++)
    for (const end *b = a + 1;
         ok && b < all + count && mfa_compare_runs(a->key, b->key, POSITION) == 0 &&
         b->key[POSITION] - a->key[POSITION] <= widest;
         b++) {
      const double distance = mfa_distance3(a->key + POSITION, b->key + POSITION);
      if (mfa_compare_part_names(&a->name, &b->name) != 0 &&
          distance <= mfa_max(a->reach, b->reach) && mfa_dot3(a->outward, b->outward) < 0)
        ok = MFA_PUSH(near, (candidate){{distance, (double)(a - all), (double)(b - all)}});
    }
  if (near.count > 0)
    qsort(near.at, near.count, sizeof *near.at, compare_candidates);
  size_t loops = 0;
  for (size_t k = 0; k < near.count; k++) {
    end *a = &all[(size_t)near.at[k].numbers[1]], *b = &all[(size_t)near.at[k].numbers[2]];
    if (a->partner || b->partner)
      continue;
    a->partner = b->partner = (size_t)(b - all) + 1;
    loops += !mfa_sets_join(components, (uint32_t)a->component, (uint32_t)b->component);
  }
  free(near.at);
  return ok ? loops : SIZE_MAX;
}

/* Draws an arc on to where its end is led, unless it is there already. */
static void lead_end(mfa_redrawing *r, int64_t id, const double *target, size_t line) {
  mfa_block *curves = r->curves;
  if (!target)
    return;
  ((uint8_t *)mfa_array_data(curves, MFA_ON_POINTS, "NodeType"))[id] = MFA_NODE_REGULAR;
  ((uint8_t *)mfa_array_data(curves, MFA_ON_CELLS, "Certified"))[curves->data.vertex_count + line] =
      0;
  if (mfa_compare_runs(target, (const double *)curves->data.points.data + 3 * id, 3) != 0)
    mfa_redraw_copy(r, id, target);
}

static bool lead(const end *all, size_t count, size_t rank, size_t part, mfa_block *curves) {
  const mfa_polylines lines = curves->data.lines;
  const double **targets = mfa_allocate_zeroed(2 * lines.count, sizeof *targets);
  if (!targets)
    return false;
  for (const end *own = all; own < all + count; own++)
    if (own->partner && own->rank == rank && own->part == part)
      targets[2 * own->line + own->is_last] = all[own->partner - 1].key + POSITION;
  mfa_redrawing r = {.curves = curves};
  for (size_t k = 0; k < lines.count; k++) {
    lead_end(&r, lines.ids[lines.offsets[k]], targets[2 * k], k);
    for (int64_t n = lines.offsets[k]; n < lines.offsets[k + 1]; n++)
      mfa_redraw_point(&r, lines.ids[n]);
    lead_end(&r, lines.ids[lines.offsets[k + 1] - 1], targets[2 * k + 1], k);
    mfa_redraw_line(&r, k, targets[2 * k] || targets[2 * k + 1]);
  }
  mfa_redraw_finish(&r);
  free(targets);
  return !curves->pool.failed;
}

static bool join(const mfa_halo *halo, end *all, size_t count, const mfa_parts *parts,
                 mfa_block *totals) {
  int64_t *components = mfa_array_data(totals, MFA_ON_WHOLE, "NumberOfComponents"),
          *loops = mfa_array_data(totals, MFA_ON_WHOLE, "NumberOfLoops");
  const size_t before = (size_t)*components;
  uint32_t *sets = mfa_pool_keep(&totals->pool, mfa_sets_create(before)), *ids;
  qsort(all, count, sizeof *all, compare_ends);
  const size_t closed = sets ? pair_ends(all, count, sets) : SIZE_MAX;
  if (closed == SIZE_MAX || !MFA_TAKE(&totals->pool, ids, before))
    return false;
  *loops += (int64_t)closed;
  *components = 0;
  for (uint32_t k = 0; k < before; k++)
    ids[k] = mfa_sets_find(sets, k) == k ? (uint32_t)(*components)++ : ids[mfa_sets_find(sets, k)];
  for (size_t k = 0; k < parts->count; k++) {
    mfa_block *curves = parts->at[k].block;
    int32_t *own = mfa_array_data(curves, MFA_ON_CELLS, "ComponentId");
    for (size_t n = 0, cells = mfa_count_of(curves, MFA_ON_CELLS); n < cells; n++)
      own[n] = (int32_t)ids[own[n]];
    if (has_seams(&parts->at[k]) && !lead(all, count, halo->rank, k, curves))
      return false;
  }
  return true;
}

bool mfa_join_at_seams(mfa_halo *halo, const mfa_parts *parts, mfa_block *totals) {
  ends ours = {0};
  mfa_gathered all = {0};
  bool ok = true;
  for (size_t k = 0; k < parts->count; k++)
    ok = ok && (!has_seams(&parts->at[k]) || list_ends(halo, &parts->at[k], k, &ours));
  ok = ok && mfa_halo_gather(halo, ours.at, ours.count, sizeof *ours.at, &all) &&
       (all.count == 0 || join(halo, all.at, all.count, parts, totals));
  free(ours.at);
  free(all.at);
  return ok;
}
