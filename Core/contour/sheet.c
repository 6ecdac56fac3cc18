/* Packs a tile's points and simplices into a sheet: in connected parts, with a list of the points
 * that other tiles may have too. */
#include "base/numeric.h"
#include "base/sets.h"
#include "contour/tile.h"

#include <string.h>

/* Of the longest segment: an optional point this near to the one before, or within the tolerance,
 * is left out. A tie leaves dozens of them in one place. */
#define NEGLIGIBLE 1e-4

/* Moves through a sheet's memory; without any, it only measures. */
typedef struct carving {
  char *memory;
  size_t used;
} carving;

static void *carve(carving *c, size_t count, size_t item_size) {
  void *start = c->memory && count > 0 ? c->memory + c->used : NULL;
  c->used += (count * item_size + 7) / 8 * 8;
  return start;
}

static bool allocate(const mfa_tile_work *w, mfa_sheet *s) {
  const size_t points = s->point_count, on_surface = w->dimension == 3 ? points : 0;
  carving c = {0};
  for (int pass = 0; pass < 2; pass++) {
    size_t block;
    if (pass == 1 && !(c.memory = mfa_arena_take(&w->job->set->arena, c.used, &block)))
      return false;
    c.used = 0;
    s->parameters = carve(&c, points, (size_t)w->dimension * sizeof(double));
    s->positions = carve(&c, w->job->spline->coordinate_count ? points : 0, 3 * sizeof(double));
    s->residuals = carve(&c, points, sizeof *s->residuals);
    s->parts = carve(&c, s->part_count, sizeof *s->parts);
    s->joints = carve(&c, s->joint_count, sizeof *s->joints);
    s->normals = carve(&c, on_surface, 3 * sizeof(double));
    s->node_types = carve(&c, on_surface, 1);
    s->part_of_point = carve(&c, on_surface, sizeof *s->part_of_point);
    s->certified = carve(&c, s->triangle_count, 1);
    s->triangles = carve(&c, s->triangle_count, 3 * sizeof *s->triangles);
  }
  return true;
}

static uint64_t name_of(const mfa_tile_work *w, size_t level, uint32_t cell) {
  uint64_t name = level;
  for (int a = 2; a >= 0; a--)
    name = name * mfa_cell_count(w->job->spline, a) + w->cells.first[a] +
           (size_t)mfa_index_of_cell(cell, a);
  return name;
}

static inline bool lies_across(uint64_t key, int axis) {
  return !(key >> (MFA_KEY_AXES + axis) & 1);
}

static inline bool is_joint(const mfa_tile_work *w, uint64_t key) {
  bool on_surface = false;
  for (int a = 0; a < w->dimension; a++) {
    const size_t at = mfa_key_coordinate(key, a);
    on_surface |=
        lies_across(key, a) & ((at == 0) | (at == (size_t)(w->block.cells[a] * w->job->divisions)));
  }
  return on_surface; /* no key is all ones, so it lies across no axis */
}

/* Returns whether the point is on the border of the grid. */
static bool make_joint(const mfa_tile_work *w, size_t level, uint64_t key, mfa_joint *joint) {
  const mfa_contouring *job = w->job;
  const mfa_closing *closing = &job->spline->closing;
  const size_t n = (size_t)job->divisions;
  bool on_border = false;
  joint->key.word[3] = (uint64_t)level << 16 | key >> MFA_KEY_AXES;
  for (int a = 0; a < w->dimension; a++) {
    const size_t at = w->cells.first[a] * n + mfa_key_coordinate(key, a);
    const bool at_end =
        lies_across(key, a) && (at == 0 || at == mfa_cell_count(job->spline, a) * n);
    const bool on_seam = at_end && closing->periodic[a];
    joint->key.word[a] = on_seam ? 0 : at;
    joint->on_open_seam |= on_seam && !closing->closed[a];
    joint->far_sides |= (uint8_t)((on_seam && !closing->closed[a] && at > 0) << a);
    joint->between_ranks |= lies_across(key, a) && !at_end &&
                            (at == job->own.first[a] * n || at == job->own.end[a] * n);
    on_border |= at_end && !on_seam;
  }
  return on_border;
}

/* Gives each point a label. A triangle hands on the least label of its corners, and labels that
 * meet are one part. Returns the number of parts, which come in the order of their first triangles.
 * `first` gets those, and `part` the part of each label. */
static uint32_t label_parts(const mfa_simplices *triangles, uint32_t *label, uint32_t *first,
                            uint32_t *part) {
  uint32_t labels = 0, parts = 0;
  for (uint32_t k = 0; k < triangles->count; k++) {
    const uint32_t *vertex = triangles->at[k].vertex;
    const uint32_t own[3] = {label[vertex[0]], label[vertex[1]], label[vertex[2]]};
    uint32_t least = own[0] < own[1] ? own[0] : own[1];
    least = own[2] < least ? own[2] : least;
    if (least == MFA_NONE)
      least = part[labels] = labels, first[labels++] = k;
    bool meet = false;
    for (int v = 0; v < 3; v++)
      meet |= (own[v] != least) & (own[v] != MFA_NONE), label[vertex[v]] = least;
    for (int v = 0; meet && v < 3; v++)
      mfa_sets_join(part, least, own[v] == MFA_NONE ? least : own[v]);
  }
  for (uint32_t k = 0; k < labels; k++) /* a set is named by its least member */
    if (part[k] == k)
      first[parts] = first[k], part[k] = parts++;
    else
      part[k] = part[part[k]];
  return parts;
}

/* The joints come last, so that the ids of the other points follow from their places. */
static bool pack_surface(mfa_tile_work *w, mfa_sheet *sheet) {
  const uint32_t count = sheet->point_count = (uint32_t)w->points.count;
  if (!mfa_clear_table(&w->scratch, 5 * (size_t)count))
    return false;
  uint32_t *order = w->scratch.at, *place = order + count, *label = place + count,
           *first = label + count, *part = first + count, inner = 0;
  for (uint32_t k = 0; k < count; k++) {
    const bool joins = is_joint(w, w->points.at[k].key);
    place[k] = joins ? count - 1 - (k - inner) : inner;
    order[place[k]] = k;
    inner += !joins;
  }
  const mfa_simplex *simplices = w->simplices.at;
  sheet->joint_count = count - inner;
  sheet->triangle_count = (uint32_t)w->simplices.count;
  sheet->part_count = label_parts(&w->simplices, label, first, part);
  if (!allocate(w, sheet))
    return false;
  for (uint32_t k = 0; k < sheet->part_count; k++)
    sheet->parts[k] = (mfa_sheet_part){.name = name_of(w, sheet->level, simplices[first[k]].cell)};
  const int turn = w->job->spline->mirrored ? 2 : 0;
  uint32_t *corners = sheet->triangles;
  uint8_t *certified = sheet->certified;
  for (const mfa_simplex *s = simplices; s < simplices + w->simplices.count; s++) {
    *corners++ = place[s->vertex[turn]];
    *corners++ = place[s->vertex[1]];
    *corners++ = place[s->vertex[2 - turn]];
    *certified++ = !s->undecided;
  }
  for (uint32_t k = 0; k < count; k++) {
    const mfa_tile_point *point = &w->points.at[order[k]];
    bool ends = point->place.on_mask;
    sheet->part_of_point[k] = part[label[order[k]]];
    if (k >= inner) {
      mfa_joint *joint = &sheet->joints[k - inner];
      *joint = (mfa_joint){.point = k, .part = sheet->part_of_point[k]};
      ends |= make_joint(w, sheet->level, point->key, joint);
    }
    sheet->node_types[k] = ends ? MFA_NODE_END : MFA_NODE_REGULAR;
  }
  mfa_place_points(w, order, sheet);
  return true;
}

/* The tile's curves, as runs of its points. */
typedef struct walking {
  mfa_tile_work *w;
  uint32_t *leaving, *arriving; /* the segment at each point */
  uint32_t *order, count;
  MFA_ARRAY(mfa_sheet_part) parts;
} walking;

static bool is_negligible(const mfa_tile_work *w, uint32_t point, uint32_t before) {
  const mfa_tile_point *a = &w->points.at[point], *b = &w->points.at[before];
  if (!a->place.optional)
    return false;
  double sum = 0;
  for (int k = 0; k < 2; k++)
    sum += mfa_square(a->place.at[k] - b->place.at[k] +
                      (mfa_index_of_cell(a->cell, k) - mfa_index_of_cell(b->cell, k)));
  return sum < mfa_square(mfa_min(w->job->tolerance, NEGLIGIBLE * w->job->longest));
}

/* Until they are named, parts have the number of their first segment as their name. */
static bool walk_from(walking *walk, uint32_t start) {
  const mfa_tile_work *w = walk->w;
  mfa_sheet_part part = {.name = UINT64_MAX, .first = walk->count};
  uint32_t at = walk->order[walk->count++] = start;
  while (walk->leaving[at] != MFA_NONE) {
    const mfa_simplex *segment = &w->simplices.at[walk->leaving[at]];
    part.name = mfa_min_size(part.name, walk->leaving[at]);
    part.undecided |= segment->undecided;
    walk->leaving[at] = MFA_NONE;
    at = segment->vertex[1];
    if (at != start && !is_negligible(w, at, walk->order[walk->count - 1]))
      walk->order[walk->count++] = at;
  }
  part.count = walk->count - part.first;
  part.is_loop = at == start;
  part.ends[0] = part.ends[1] = !part.is_loop;
  return MFA_PUSH(walk->parts, part);
}

static int compare_parts(const void *a, const void *b) {
  const uint64_t x = ((const mfa_sheet_part *)a)->name, y = ((const mfa_sheet_part *)b)->name;
  return (x > y) - (x < y);
}

static bool find_runs(walking *walk) {
  mfa_tile_work *w = walk->w;
  for (uint32_t k = 0; k < w->simplices.count; k++) {
    const uint32_t *vertex = w->simplices.at[k].vertex;
    walk->leaving[vertex[0]] = walk->arriving[vertex[1]] = k;
  }
  for (int loops = 0; loops < 2; loops++)
    for (uint32_t k = 0; k < w->points.count; k++)
      if (walk->leaving[k] != MFA_NONE &&
          (loops ? !w->points.at[k].place.optional : walk->arriving[k] == MFA_NONE) &&
          !walk_from(walk, k))
        return false;
  if (walk->parts.count > 1)
    qsort(walk->parts.at, walk->parts.count, sizeof *walk->parts.at, compare_parts);
  for (size_t n = 0; w->job->spline->mirrored && n < walk->parts.count; n++) {
    uint32_t *first = walk->order + walk->parts.at[n].first,
             *last = first + walk->parts.at[n].count;
    for (; first < --last; first++) {
      const uint32_t kept = *first;
      *first = *last, *last = kept;
    }
  }
  return true;
}

static double length_of(const mfa_tile_work *w, const mfa_sheet *sheet,
                        const mfa_sheet_part *part) {
  const bool in_degrees = w->job->options.metric == MFA_METRIC_LONGITUDE_LATITUDE;
  double length = 0, before[3] = {0};
  const double size = w->job->spline->diagonal, scale = 1 / size; /* so that no square overflows */
  for (uint32_t n = 0; n < part->count + part->is_loop; n++) {
    const size_t k = part->first + (n < part->count ? n : 0);
    double at[3], sum = 0;
    mfa_sheet_position(w->job->set, sheet, k, at);
    for (int c = 0; c < 3; c++)
      sum += mfa_square((at[c] - before[c]) * scale);
    length += n == 0 ? 0 : in_degrees ? mfa_arc_between(before, at) * scale : sqrt(sum);
    memcpy(before, at, sizeof at);
  }
  return length * size;
}

/* Counts the joints, and lists them if the sheet has room. */
static void list_ends(const walking *walk, mfa_sheet *sheet) {
  sheet->joint_count = 0;
  for (uint32_t n = 0; n < 2 * walk->parts.count; n++) {
    const mfa_sheet_part *part = &walk->parts.at[n / 2];
    const uint32_t point = part->first + n % 2 * (part->count - 1);
    const uint64_t key = walk->w->points.at[walk->order[point]].key;
    if (part->is_loop || !is_joint(walk->w, key))
      continue;
    if (sheet->joints) {
      mfa_joint *joint = &sheet->joints[sheet->joint_count];
      *joint = (mfa_joint){.point = point, .part = n / 2, .is_last = n % 2};
      make_joint(walk->w, sheet->level, key, joint);
    }
    sheet->joint_count++;
  }
}

static bool pack_curves(walking *walk, mfa_sheet *sheet) {
  mfa_tile_work *w = walk->w;
  if (!mfa_clear_table(&w->scratch, 3 * w->points.count))
    return false;
  walk->leaving = w->scratch.at;
  walk->arriving = walk->leaving + w->points.count;
  walk->order = walk->arriving + w->points.count;
  if (!find_runs(walk))
    return false;
  sheet->point_count = walk->count;
  sheet->part_count = (uint32_t)walk->parts.count;
  list_ends(walk, sheet);
  if (!allocate(w, sheet))
    return false;
  list_ends(walk, sheet);
  mfa_place_points(w, walk->order, sheet);
  for (size_t n = 0; n < walk->parts.count; n++) {
    mfa_sheet_part *part = &sheet->parts[n];
    *part = walk->parts.at[n];
    part->name = name_of(w, sheet->level, w->simplices.at[part->name].cell);
    part->length = length_of(w, sheet, part);
  }
  return true;
}

bool mfa_make_sheet(mfa_tile_work *w, size_t level, mfa_sheet *sheet) {
  *sheet = (mfa_sheet){.level = level, .undecided_cells = w->undecided_cells};
  if (w->dimension == 3)
    return pack_surface(w, sheet);
  walking walk = {.w = w};
  const bool ok = pack_curves(&walk, sheet);
  free(walk.parts.at);
  return ok;
}
