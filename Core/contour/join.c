/* Joins the sheets at the points that they share, and then the ranks at those that they share. */
#include "base/numeric.h"
#include "base/sets.h"
#include "contour/set.h"

/* What is summed over the parts of a component, in the order of a contact's sums. */
enum { LENGTH, UNDECIDED };

typedef struct seen_joint {
  mfa_joint *joint;
  mfa_sheet *sheet;
} seen_joint;

typedef struct component {
  double sum[2];
  uint32_t kept; /* its place among those that are kept, or MFA_NONE */
} component;

typedef struct joining {
  const mfa_contouring *job;
  mfa_level_set *set;
  size_t part_count, points, border_points, triangles;
  size_t images;    /* points that repeat another at the far side of a periodic box */
  uint32_t *parent; /* of the parts, and then their components */
  MFA_ARRAY(seen_joint) between_ranks;
  MFA_ARRAY(component) components;
  MFA_ARRAY(mfa_key) names;
  mfa_contacts contacts;
} joining;

static size_t hash_of(const mfa_key *key) {
  uint64_t hash = 0;
  for (int k = 0; k < 4; k++)
    hash = (hash + key->word[k]) * 0x9E3779B97F4A7C15U;
  return hash >> 24;
}

/* A curve goes on from the last point of one part to the first of the other. */
static void link_parts(seen_joint a, seen_joint b) {
  mfa_sheet_part *parts[2];
  parts[a.joint->is_last] = &a.sheet->parts[a.joint->part];
  parts[!a.joint->is_last] = &b.sheet->parts[b.joint->part];
  parts[0]->ends[0] = parts[1]->ends[1] = false;
  if (!a.joint->on_open_seam)
    parts[1]->next = parts[0], parts[0]->continues = true;
}

/* Finds the first joint that is at the same place of the domain, and the first that is also on the
 * same side of the picture. If there is none of the latter, it lists this one. */
static void look_up(seen_joint ours, seen_joint *table, size_t mask, seen_joint *first,
                    seen_joint *same) {
  size_t slot = hash_of(&ours.joint->key) & mask;
  *first = *same = (seen_joint){0};
  for (; table[slot].joint && !same->joint; slot = (slot + 1) & mask) {
    if (mfa_compare_keys(table[slot].joint, ours.joint) != 0)
      continue;
    *first = first->joint ? *first : table[slot];
    if (!ours.sheet->node_types || table[slot].joint->far_sides == ours.joint->far_sides)
      *same = table[slot];
  }
  if (!same->joint)
    table[slot] = ours;
}

/* Also numbers the points of a surface. */
static bool join_sheet(joining *j, mfa_sheet *sheet, seen_joint *table, size_t mask) {
  sheet->first_point = j->points, sheet->first_triangle = j->triangles;
  j->points += sheet->point_count - sheet->joint_count;
  j->triangles += sheet->triangle_count;
  for (size_t k = 0; sheet->node_types && k < sheet->point_count; k++)
    j->border_points += sheet->node_types[k] == MFA_NODE_END;
  for (size_t k = 0; k < sheet->joint_count; k++) {
    const seen_joint ours = {&sheet->joints[k], sheet};
    seen_joint first, same;
    look_up(ours, table, mask, &first, &same);
    ours.joint->is_copy = same.joint != NULL;
    ours.joint->id = same.joint ? same.joint->id : (uint32_t)j->points++;
    if (!first.joint) {
      if (ours.joint->between_ranks && !MFA_PUSH(j->between_ranks, ours))
        return false;
      continue;
    }
    j->images += !same.joint;
    mfa_sets_join(j->parent, (uint32_t)first.sheet->first_part + first.joint->part,
                  (uint32_t)sheet->first_part + ours.joint->part);
    if (sheet->node_types)
      j->border_points -= sheet->node_types[ours.joint->point] == MFA_NODE_END;
    else
      link_parts(first, ours);
  }
  return true;
}

static bool join_own(joining *j) {
  mfa_sheets *sheets = &j->set->sheets;
  size_t joints = 0, size = 1;
  for (size_t k = 0; k < sheets->count; k++) {
    sheets->at[k].first_part = j->part_count;
    j->part_count += sheets->at[k].part_count;
    joints += sheets->at[k].joint_count;
  }
  while (size <= joints + joints / 4)
    size *= 2;
  seen_joint *table = mfa_allocate_zeroed(size, sizeof *table);
  bool ok = table && (j->parent = mfa_sets_create(j->part_count));
  for (size_t k = 0; ok && k < sheets->count; k++)
    ok = join_sheet(j, &sheets->at[k], table, size - 1);
  free(table);
  return ok;
}

/* A set's least member comes first, so each part's parent has its component by then. */
static bool find_components(joining *j) {
  for (size_t s = 0; s < j->set->sheets.count; s++)
    for (uint32_t k = 0; k < j->set->sheets.at[s].part_count; k++) {
      const size_t n = j->set->sheets.at[s].first_part + k;
      mfa_sheet_part *part = &j->set->sheets.at[s].parts[k];
      const mfa_key name = {{part->name, k}};
      const bool is_new = j->parent[n] == n;
      part->component = j->parent[n] = is_new ? (uint32_t)j->names.count : j->parent[j->parent[n]];
      if (is_new && (!MFA_PUSH(j->names, name) || !MFA_PUSH(j->components, (component){0})))
        return false;
      if (mfa_compare_keys(&name, &j->names.at[part->component]) < 0)
        j->names.at[part->component] = name;
      j->components.at[part->component].sum[LENGTH] += part->length;
      j->components.at[part->component].sum[UNDECIDED] += part->undecided;
    }
  return true;
}

static bool join_ranks(joining *j) {
  for (uint32_t k = 0; k < j->between_ranks.count; k++) {
    const seen_joint seen = j->between_ranks.at[k];
    const uint32_t set = seen.sheet->parts[seen.joint->part].component;
    const double *sum = j->components.at[set].sum;
    if (!MFA_PUSH(j->contacts, (mfa_contact){.place = seen.joint->key,
                                             .name = j->names.at[set],
                                             .of_set = {sum[LENGTH], sum[UNDECIDED]},
                                             .of_place = 1,
                                             .set = set,
                                             .member = k}))
      return false;
  }
  if (!mfa_unite(j->job->halo, &j->contacts))
    return false;
  for (size_t k = 0; k < j->contacts.count; k++) {
    const mfa_contact *contact = &j->contacts.at[k];
    const seen_joint seen = j->between_ranks.at[contact->member];
    for (int n = 0; n < 2; n++)
      j->components.at[contact->set].sum[n] = contact->of_set[n];
    seen.sheet->parts[seen.joint->part].ends[seen.joint->is_last] &= contact->of_place < 2;
    if (seen.sheet->node_types && !contact->is_first) { /* another rank counts it */
      j->points--;
      j->border_points -= seen.sheet->node_types[seen.joint->point] == MFA_NODE_END;
    }
  }
  return true;
}

/* Drops the curves that are too short, and gives the parts their final components. */
static bool number_components(joining *j, size_t *total) {
  const double shortest = j->job->options.min_length * j->job->spline->diagonal;
  size_t kept = 0, contacts = 0;
  for (size_t k = 0; k < j->components.count; k++) {
    const bool keeps = !(j->components.at[k].sum[LENGTH] < shortest);
    j->names.at[kept] = j->names.at[k];
    j->components.at[k].kept = keeps ? (uint32_t)kept++ : MFA_NONE;
  }
  for (size_t k = 0; k < j->contacts.count; k++) {
    mfa_contact contact = j->contacts.at[k];
    if ((contact.set = j->components.at[contact.set].kept) != MFA_NONE)
      j->contacts.at[contacts++] = contact;
  }
  j->contacts.count = contacts;
  uint32_t *numbers = j->parent;
  if (!mfa_number_unions(j->job->halo, &j->contacts, j->names.at, kept, numbers, total))
    return false;
  for (size_t s = 0; s < j->set->sheets.count; s++)
    for (size_t k = 0; k < j->set->sheets.at[s].part_count; k++) {
      mfa_sheet_part *part = &j->set->sheets.at[s].parts[k];
      const component *own = &j->components.at[part->component];
      part->undecided = own->sum[UNDECIDED] > 0;
      part->component = own->kept == MFA_NONE ? MFA_NONE : numbers[own->kept];
    }
  return true;
}

static bool count(joining *j, size_t components) {
  mfa_level_set *set = j->set;
  size_t ends = 0, undecided = 0, solved = 0;
  double largest = 0, sum = 0;
  for (size_t s = 0; s < set->sheets.count; s++) {
    const mfa_sheet *sheet = &set->sheets.at[s];
    undecided += sheet->undecided_cells, solved += sheet->point_count;
    largest = mfa_max(largest, sheet->largest_residual), sum += sheet->residual_sum;
    for (size_t k = 0; k < sheet->part_count; k++)
      if (sheet->parts[k].component != MFA_NONE)
        ends += (size_t)sheet->parts[k].ends[0] + sheet->parts[k].ends[1];
  }
  set->surface.triangle_count = j->triangles;
  mfa_halo *halo = j->job->halo;
  if (!mfa_halo_add(halo, (size_t *[]){&j->points, &j->border_points, &j->triangles, &ends,
                                       &undecided, &solved, NULL}) ||
      !mfa_halo_reduce(halo, MFA_MOST, &largest, 1) || !mfa_halo_reduce(halo, MFA_SUM, &sum, 1))
    return false;
  /* An inner edge has two triangles, and the border has as many edges as points. */
  const size_t edges = (3 * j->triangles + j->border_points) / 2;
  set->surface.euler_characteristic = (int64_t)(j->points + j->triangles) - (int64_t)edges;
  set->surface.components = set->curves.components = components;
  set->surface.undecided_cells = set->curves.undecided_cells = undecided;
  set->curves.loops = components - ends / 2; /* curves have no junctions */
  set->curves.max_error = largest * set->unit;
  set->curves.mean_error = sum / (double)mfa_max_size(solved, 1) * set->unit;
  return true;
}

bool mfa_join_sheets(const mfa_contouring *job) {
  joining j = {.job = job, .set = job->set};
  size_t components = 0;
  bool ok = join_own(&j);
  job->set->surface.point_count = j.points;
  j.points -= j.images;
  ok = ok && find_components(&j) && join_ranks(&j) && number_components(&j, &components) &&
       count(&j, components);
  free(j.parent);
  free(j.between_ranks.at);
  free(j.components.at);
  free(j.names.at);
  free(j.contacts.at);
  return ok;
}
