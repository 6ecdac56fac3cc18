#include "domain/contacts.h"

#include "base/sets.h"

/* Of a box's diagonal: the gap that rounding may leave between two. */
#define GAP 1e-4
/* Of their range: blocks whose values differ by more than this at most of the places that they
 * share are separate things. A coarse grid and a fine one differ by their errors. */
#define DISAGREEMENT 0.05
/* The mean cosine between the normals on the two sides of a contact. Faces of a box have 0. */
#define LEAST_COSINE 0.5
/* Of the probes of both: if this many lie in the other block, the two cover the same ground. */
#define ALL_COVERED 0.95
/* The share of the rim from one probe to the next. It is near the golden section, so the first few
 * probes are spread evenly. */
#define PROBE_STRIDE (5.0 / 13)
enum { MOST_PROBES = 64 };

typedef struct numbered_box {
  mfa_bounding_box box; /* first, so that they can be sorted by their lowest x */
  size_t number;
} numbered_box;

static int compare_pairs(const void *first, const void *second) {
  const mfa_pair_of *a = first, *b = second;
  return MFA_ORDER2(a->first, b->first, a->second, b->second);
}

bool mfa_find_touching(const mfa_bounding_box *given, size_t count, mfa_pairs *pairs) {
  numbered_box *boxes = mfa_allocate(count, sizeof *boxes);
  bool ok = boxes != NULL;
  size_t kept = 0;
  for (size_t k = 0; ok && k < count; k++) {
    const double gap = GAP * mfa_distance3(given[k].low, given[k].high);
    boxes[kept] = (numbered_box){given[k], k};
    for (size_t c = 0; c < 3; c++)
      boxes[kept].box.low[c] -= gap, boxes[kept].box.high[c] += gap;
    kept += isfinite(gap) != 0;
  }
  if (ok)
    qsort(boxes, kept, sizeof *boxes, mfa_compare_doubles);
  for (const numbered_box *a = boxes; ok && a < boxes + kept; a++)
    for (const numbered_box *b = a + 1; ok && b < boxes + kept && b->box.low[0] <= a->box.high[0];
         b++) {
      bool touch = true;
      for (size_t c = 1; c < 3; c++)
        touch &= a->box.low[c] <= b->box.high[c] && b->box.low[c] <= a->box.high[c];
      ok = !touch || MFA_PUSH(*pairs, (mfa_pair_of){mfa_min_size(a->number, b->number),
                                                    mfa_max_size(a->number, b->number)});
    }
  free(boxes);
  if (pairs->count > 0)
    qsort(pairs->at, pairs->count, sizeof *pairs->at, compare_pairs);
  return ok;
}

/* What probing the rim of each of two pieces in the other has found. */
typedef struct probing {
  mfa_piece *from, *in;
  bool swapped;
  double tried, met, inside, cosines;
  size_t compared;
  double differences[4 * MOST_PROBES]; /* two for each probe of each piece */
  mfa_pairs points;
} probing;

static double value_at(const mfa_piece *piece, size_t id) {
  return mfa_scalar_value(mfa_piece_field(piece)->array, id, mfa_piece_field(piece)->component);
}

static bool is_on_cells(const mfa_piece *piece) {
  return mfa_piece_field(piece)->array->on == MFA_ON_CELLS;
}

static double value_in(const mfa_piece *piece, const mfa_hit *hit) {
  double value = is_on_cells(piece) ? value_at(piece, hit->element.cell) : 0;
  for (size_t m = 0; !is_on_cells(piece) && m < hit->element.corners; m++)
    value += hit->weight[m] * value_at(piece, hit->element.point[m]);
  return value;
}

static void compare(probing *p, double ours, double theirs) {
  if (isfinite(ours - theirs))
    p->differences[p->compared++] = fabs(ours - theirs);
}

/* That of a surface's element, from its diagonals if it has four corners. */
static void find_normal(const mfa_piece *piece, const mfa_element *e, double normal[3]) {
  const size_t ends[4] = {0, e->corners - 1, 1, 2};
  double corner[4][3];
  for (size_t k = 0; k < 4; k++)
    mfa_point_at(piece->block, e->point[ends[k]], corner[k]);
  for (size_t c = 0; c < 3; c++)
    corner[0][c] -= corner[1][c], corner[2][c] -= corner[3][c];
  mfa_cross3(corner[0], corner[2], normal);
  (void)mfa_make_unit(normal);
}

/* Looks for the centre of a facet's element in the other piece, which then overlaps this one. */
static void probe_centre(probing *p, mfa_hit *ours, double facet[3][3], double reach) {
  double centre[3] = {0}, corner[3], unused[3];
  for (size_t m = 0; m < ours->element.corners; m++) {
    ours->weight[m] = 1 / (double)ours->element.corners;
    mfa_point_at(p->from->block, ours->element.point[m], corner);
    for (size_t c = 0; c < 3; c++)
      centre[c] += ours->weight[m] * corner[c];
  }
  const double inward = mfa_simplex_distance(facet, p->from->dimension, centre, false, unused);
  mfa_hit theirs;
  if (!mfa_piece_locate(p->in, centre, mfa_min(reach, inward / 2), &theirs))
    return;
  p->inside++;
  compare(p, value_in(p->from, ours), value_in(p->in, &theirs));
}

/* Returns whether the facet lies on the other piece. */
static bool probe_facet(probing *p, const mfa_facet *facet) {
  double corner[3][3], normal[2][3], nearest[3];
  for (size_t k = 0; k < 3; k++)
    mfa_point_at(p->from->block, facet->point[k], corner[k]);
  const double reach = MFA_SAME_PLACE_WITHIN * mfa_distance3(corner[0], corner[1]);
  mfa_hit ours = {.element = mfa_elements_of(p->from->block)}, theirs;
  p->tried += reach > 0;
  if (!(reach > 0) || !mfa_piece_locate(p->in, corner[1], reach, &theirs) ||
      !mfa_piece_locate(p->in, corner[0], reach, &theirs))
    return false;
  mfa_seek_element(p->from->block, facet->element, &ours.element);
  find_normal(p->from, &ours.element, normal[0]);
  find_normal(p->in, &theirs.element, normal[1]);
  p->cosines += p->from->dimension == 3 ? 1 : fabs(mfa_dot3(normal[0], normal[1]));
  p->met++;
  if (!is_on_cells(p->from))
    compare(p, value_at(p->from, facet->point[0]), value_in(p->in, &theirs));
  size_t heaviest = 0;
  for (size_t m = 1; m < theirs.element.corners; m++)
    heaviest = theirs.weight[m] > theirs.weight[heaviest] ? m : heaviest;
  const size_t ids[2] = {facet->point[0], theirs.element.point[heaviest]};
  mfa_point_at(p->in->block, ids[1], nearest);
  if (mfa_distance3(corner[0], nearest) <= reach)
    p->in->failed |= !MFA_PUSH(p->points, (mfa_pair_of){ids[p->swapped], ids[!p->swapped]});
  probe_centre(p, &ours, corner, reach);
  return true;
}

/* The facets are taken in a scattered order, until enough of them have met the other piece. */
static void probe(probing *p, mfa_piece *from, mfa_piece *in, bool swapped) {
  p->from = from, p->in = in, p->swapped = swapped;
  mfa_piece_find_rim(from);
  const size_t count = from->rim.count;
  size_t stride = (size_t)((double)count * PROBE_STRIDE) + 1;
  while (mfa_gcd(stride, count) > 1 && count > 0)
    stride++;
  for (size_t k = 0, met = 0; k < count && met < MOST_PROBES; k++)
    met += probe_facet(p, &from->rim.at[k * stride % count]);
}

static bool are_separate(const probing *p) {
  if (p->inside > 0 && p->inside >= ALL_COVERED * p->tried)
    return true;
  double range[2] = {INFINITY, -INFINITY}, largest = 0;
  for (size_t k = 0; k < p->compared; k++)
    largest = mfa_max(largest, p->differences[k]);
  if (largest == 0)
    return false;
  p->in->failed |=
      mfa_known_range(p->from->block, mfa_piece_field(p->from), range, NULL) != MFA_OK ||
      mfa_known_range(p->in->block, mfa_piece_field(p->in), range, NULL) != MFA_OK;
  size_t disagreeing = 0;
  for (size_t k = 0; k < p->compared; k++)
    disagreeing += p->differences[k] > DISAGREEMENT * (range[1] - range[0]);
  return 2 * disagreeing > p->compared;
}

/* Keeps only the separate ones among the pairs, and lists those that overlap. */
static bool sort_out(mfa_piece *pieces, mfa_pairs *pairs, mfa_groups *groups) {
  const size_t count = pairs->count;
  pairs->count = 0;
  for (size_t k = 0; k < count; k++) {
    const mfa_pair_of pair = pairs->at[k];
    mfa_piece *a = &pieces[pair.first], *b = &pieces[pair.second];
    if (a->dimension != b->dimension || is_on_cells(a) != is_on_cells(b) ||
        strcmp(mfa_piece_field(a)->name, mfa_piece_field(b)->name) != 0)
      continue;
    probing p = {0};
    probe(&p, a, b, false);
    probe(&p, b, a, true);
    const bool separate = are_separate(&p);
    const bool overlaps = !separate && p.met > 0 && p.cosines >= LEAST_COSINE * p.met;
    if (separate)
      pairs->at[pairs->count++] = pair;
    if (!overlaps || !MFA_PUSH(groups->overlaps, (mfa_overlap){pair, p.points})) {
      free(p.points.at);
      a->failed |= overlaps;
    }
    if (a->failed || b->failed)
      return false;
  }
  return true;
}

/* Blocks that are listed together most likely belong together, so those are joined first. */
static int compare_overlaps(const void *first, const void *second) {
  const mfa_pair_of *a = first, *b = second;
  return MFA_ORDER2(a->second - a->first, b->second - b->first, a->first, b->first);
}

static void join_unless_separate(uint32_t *sets, mfa_pair_of pair, const mfa_pairs *separate) {
  const uint32_t a = mfa_sets_find(sets, (uint32_t)pair.first),
                 b = mfa_sets_find(sets, (uint32_t)pair.second);
  for (size_t k = 0; a != b && k < separate->count; k++) {
    const uint32_t c = mfa_sets_find(sets, (uint32_t)separate->at[k].first),
                   d = mfa_sets_find(sets, (uint32_t)separate->at[k].second);
    if ((a == c && b == d) || (a == d && b == c))
      return;
  }
  mfa_sets_join(sets, a, b);
}

bool mfa_find_groups(mfa_piece *pieces, size_t count, mfa_groups *groups) {
  mfa_bounding_box *boxes = mfa_allocate(count, sizeof *boxes);
  mfa_pairs separate = {0};
  for (size_t k = 0; boxes && k < count; k++)
    boxes[k] = pieces[k].bounds;
  const bool ok = boxes && mfa_find_touching(boxes, count, &separate) &&
                  sort_out(pieces, &separate, groups) && (groups->group = mfa_sets_create(count));
  if (ok && groups->overlaps.count > 0)
    qsort(groups->overlaps.at, groups->overlaps.count, sizeof(mfa_overlap), compare_overlaps);
  for (size_t k = 0; ok && k < groups->overlaps.count; k++)
    join_unless_separate(groups->group, groups->overlaps.at[k].pieces, &separate);
  for (uint32_t k = 0; ok && k < count; k++)
    groups->group[k] = mfa_sets_find(groups->group, k);
  free(boxes);
  free(separate.at);
  return ok;
}

void mfa_groups_free(mfa_groups *groups) {
  for (size_t k = 0; k < groups->overlaps.count; k++)
    free(groups->overlaps.at[k].points.at);
  free(groups->overlaps.at);
  free(groups->group);
}
