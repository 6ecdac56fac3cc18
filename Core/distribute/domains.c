#include "distribute/domains.h"

#include "base/sets.h"
#include "domain/join.h"

/* In spans: how far apart the ends of a curve may be where two blocks meet. Samples on cells leave
 * a gap of one span. */
enum { MODEL_REACH = 1, SAMPLE_REACH = 3 };

/* The nested grids of a volume are joined unless that takes more samples than this. */
#define MOST_NESTED_SAMPLES 0x1p26

/* What becomes of an entry of the census. */
typedef struct fate {
  bool is_fetched, is_joined;
  double reach;
  size_t family;
  const mfa_block *whole; /* if it was fetched from other ranks */
  mfa_block *merged;      /* that, if it came in pieces */
} fate;

typedef struct sorting {
  mfa_halo *halo;
  const mfa_intake *intake;
  mfa_domains *domains;
  mfa_error *error;
  mfa_pool pool;
  mfa_census census;
  fate *fates;
  mfa_arrivals arrivals;
  mfa_piece *pieces; /* of the entries that were fetched and have the field */
  size_t *entry_of, piece_count;
  mfa_groups groups;
} sorting;

static void loosen(sorting *s, size_t k, size_t family, double spans) {
  const mfa_census_entry *entry = &s->census.entries[k];
  s->fates[k].family = family;
  s->fates[k].reach = spans * mfa_distance3(entry->bounds.low, entry->bounds.high) /
                      sqrt(2 * mfa_max(entry->cells, 1));
}

static void leave_volumes_apart(sorting *s) {
  mfa_say(&s->domains->warnings, MFA_CODE_VOLUMES_APART, NULL, 0, 0,
          "Blocks of a volume touch, but each is taken by itself: slices and isosurfaces end "
          "at the seams, and are counted so. Blocks are joined only if they are samples that "
          "make one grid, or nested grids that are not too fine.");
}

/* Samples that touch are fetched, to be joined. Models cannot be, so only their curves are. */
static bool find_touching(sorting *s) {
  const mfa_census_entry *entries = s->census.entries;
  const size_t count = s->census.entry_count;
  uint32_t *families = mfa_pool_keep(&s->pool, mfa_sets_create(count));
  mfa_bounding_box *boxes;
  mfa_pairs pairs = {0};
  if (!families || !MFA_TAKE(&s->pool, boxes, count))
    return false;
  for (size_t k = 0; k < count; k++)
    boxes[k] = entries[k].bounds;
  const bool ok = mfa_find_touching(boxes, count, &pairs);
  for (size_t k = 0; k < pairs.count; k++) {
    const size_t a = pairs.at[k].first, b = pairs.at[k].second;
    if (entries[a].is_volume && entries[b].is_volume &&
        (entries[a].is_model || entries[b].is_model)) {
      leave_volumes_apart(s);
    } else if (entries[a].is_volume == entries[b].is_volume &&
               entries[a].is_model == entries[b].is_model) {
      s->fates[a].is_fetched = s->fates[b].is_fetched = true;
      mfa_sets_join(families, (uint32_t)a, (uint32_t)b);
    }
  }
  for (uint32_t k = 0; k < count; k++)
    if (s->fates[k].is_fetched && entries[k].is_model) {
      s->fates[k].is_fetched = false;
      loosen(s, k, mfa_sets_find(families, k), MODEL_REACH);
    }
  free(pairs.at);
  return ok;
}

/* Gives every rank all of each block that is to be fetched. One whose pieces cannot be merged stays
 * by itself, and its fault is reported then. */
static bool fetch(sorting *s) {
  mfa_parcel ours = {0};
  const mfa_block **pieces =
      mfa_pool_keep(&s->pool, mfa_allocate(s->halo->ranks, sizeof(const mfa_block *)));
  bool ok = pieces != NULL;
  for (size_t k = 0; k < s->census.entry_count; k++)
    if (s->fates[k].is_fetched && s->census.entries[k].own)
      ok = ok && mfa_send_block(s->census.entries[k].own, k, NULL, true, &ours);
  ok = ok && mfa_gather_blocks(s->halo, &ours, &s->arrivals);
  free(ours.at);
  for (size_t k = 0; ok && k < s->census.entry_count; k++) {
    size_t count = 0;
    for (size_t m = 0; s->fates[k].is_fetched && m < s->arrivals.blocks.count; m++)
      if (s->arrivals.labels.at[m] == k)
        pieces[count++] = s->arrivals.blocks.at[m];
    const mfa_status status =
        count > 1 ? mfa_merge_pieces(pieces, count, &s->fates[k].merged, NULL) : MFA_OK;
    s->fates[k].whole = count == 1 ? pieces[0] : s->fates[k].merged;
    s->fates[k].is_fetched &= status == MFA_OK;
    ok = status != MFA_OUT_OF_MEMORY;
  }
  return ok;
}

/* A block that is faulty or lacks the field stays by itself too. */
static bool open_pieces(sorting *s) {
  const mfa_intake *intake = s->intake;
  const mfa_choice named = {.name = intake->name_count > 0 ? intake->names[0] : NULL};
  if (!MFA_TAKE_ZEROED(&s->pool, s->pieces, s->census.entry_count) ||
      !MFA_TAKE(&s->pool, s->entry_of, s->census.entry_count))
    return false;
  for (size_t k = 0; k < s->census.entry_count; k++) {
    if (!s->fates[k].is_fetched)
      continue;
    mfa_piece *piece = &s->pieces[s->piece_count];
    const mfa_status status = mfa_piece_open(
        s->fates[k].whole ? s->fates[k].whole : s->census.entries[k].own,
        intake->choice_count > 0 ? intake->choices : &named, &intake->options, piece, NULL);
    if (status == MFA_OK) {
      s->entry_of[s->piece_count++] = k;
      continue;
    }
    mfa_piece_free(piece);
    *piece = (mfa_piece){0};
    if (status == MFA_OUT_OF_MEMORY)
      return false;
  }
  return true;
}

static uint64_t id_of(const sorting *s, size_t entry) {
  return s->census.rows[s->census.entries[entry].first].id;
}

/* The fit of nested grids has the lines of the finest, and two for each line of the others. */
static double count_nested_samples(const mfa_block *finest) {
  double samples = 1;
  for (size_t a = 0; a < 3; a++) {
    const double *at = finest->data.coordinates[a], spacing = fabs(at[1] - at[0]);
    double lines = 0, longest = 0;
    for (const mfa_block *level = finest; level; level = level->coarser) {
      const size_t count = level->data.count[a];
      at = level->data.coordinates[a];
      lines += (level == finest ? 1 : 2) * (double)count;
      longest = mfa_max(fabs(at[count - 1] - at[0]), longest);
    }
    samples *= mfa_min(lines, longest / spacing);
  }
  return samples;
}

/* Volumes that would be too large together can still be taken one by one. */
static mfa_status join_group(const mfa_group *group, bool is_volume, mfa_block **joined,
                             mfa_error *error) {
  const mfa_status status = mfa_join(group, joined, error);
  if (is_volume && *joined && (*joined)->coarser &&
      count_nested_samples(*joined) > MOST_NESTED_SAMPLES) {
    mfa_block_free(*joined);
    *joined = NULL;
  }
  return is_volume && status == MFA_TOO_LARGE ? MFA_OK : status;
}

static mfa_status add_group(sorting *s, const mfa_group *group) {
  mfa_domains *domains = s->domains;
  mfa_domain domain = {id_of(s, s->entry_of[group->members[0]]),
                       mfa_pool_text(&domains->pool, "%zu joined blocks", group->count),
                       .member_count = group->count, .is_shared = true};
  uint64_t *members;
  if (!(domain.members = MFA_TAKE(&domains->pool, members, group->count)) ||
      !MFA_RESERVE(domains->list, 1))
    return MFA_NO_MEMORY(s->error);
  const bool is_volume = group->all[group->members[0]].dimension == 3;
  MFA_TRY(join_group(group, is_volume, &domain.joined, s->error));
  for (size_t m = 0; m < group->count; m++) {
    const size_t k = s->entry_of[group->members[m]];
    members[m] = id_of(s, k);
    s->fates[k].is_joined = domain.joined != NULL;
    if (!is_volume)
      loosen(s, k, s->census.entry_count + group->members[0], SAMPLE_REACH);
  }
  if ((domain.block = domain.joined))
    domains->list.at[domains->list.count++] = domain;
  else if (is_volume)
    leave_volumes_apart(s);
  else
    mfa_say(&domains->warnings, MFA_CODE_SURFACES_APART, NULL, (double)group->count, 0,
            "%zu blocks make one curved surface but not one grid, as the faces of a cubed sphere "
            "do, so they are fitted apart. Curves are joined where their ends agree, with "
            "Certified = 0, and critical points at the seams may be missed. To avoid that, "
            "resample them onto one grid.",
            group->count);
  return MFA_OK;
}

/* The levels of AMR are one group, whatever their values. */
static mfa_status join_blocks(sorting *s, bool are_levels) {
  size_t *members;
  if (!find_touching(s) || (s->halo->ranks > 1 && !fetch(s)) || !open_pieces(s) ||
      !MFA_TAKE(&s->pool, members, s->piece_count) ||
      !(are_levels ? MFA_NEW_ZEROED(s->groups.group, s->piece_count) != NULL
                   : mfa_find_groups(s->pieces, s->piece_count, &s->groups)))
    return MFA_NO_MEMORY(s->error);
  for (size_t first = 0; first < s->piece_count; first++) {
    mfa_group group = {s->pieces, &s->groups, 0, members};
    for (size_t k = first; s->groups.group[first] == first && k < s->piece_count; k++)
      if (s->groups.group[k] == first && s->pieces[k].dimension == s->pieces[first].dimension)
        members[group.count++] = k;
    if (group.count > 1)
      MFA_TRY(add_group(s, &group));
  }
  return MFA_OK;
}

static mfa_status sort_blocks(sorting *s, const mfa_input *input) {
  MFA_TRY(mfa_take_census(s->halo, input, s->intake, &s->pool, &s->census, s->error));
  if (!MFA_TAKE_ZEROED(&s->pool, s->fates, s->census.entry_count))
    return MFA_NO_MEMORY(s->error);
  if (s->intake)
    MFA_TRY(join_blocks(s, input->kind == MFA_INPUT_LEVELS));
  for (int shared = 1; shared >= 0; shared--)
    for (size_t k = 0; k < s->census.entry_count; k++) {
      const mfa_census_entry *entry = &s->census.entries[k];
      const mfa_domain domain = {id_of(s, k),
                                 entry->own ? entry->own->data.name : NULL,
                                 entry->own,
                                 .is_shared = shared,
                                 .reach = s->fates[k].reach,
                                 .family = s->fates[k].family};
      if (!s->fates[k].is_joined && (entry->count > 1) == shared && (shared || entry->own) &&
          !MFA_PUSH(s->domains->list, domain))
        return MFA_NO_MEMORY(s->error);
    }
  return mfa_pool_status(&s->domains->pool, s->error);
}

mfa_status mfa_find_domains(mfa_halo *halo, const mfa_input *input, const mfa_intake *intake,
                            mfa_domains *domains, mfa_error *error) {
  if (input->kind < MFA_INPUT_BLOCKS) {
    const mfa_domain only = {.block = input->count > 0 ? input->blocks[0] : NULL,
                             .is_shared = true};
    return MFA_PUSH(domains->list, only) ? MFA_OK : MFA_NO_MEMORY(error);
  }
  sorting s = {.halo = halo, .intake = intake, .domains = domains, .error = error};
  const mfa_status status = sort_blocks(&s, input);
  for (size_t k = 0; k < s.piece_count; k++)
    mfa_piece_free(&s.pieces[k]);
  for (size_t k = 0; s.fates && k < s.census.entry_count; k++)
    mfa_block_free(s.fates[k].merged);
  mfa_groups_free(&s.groups), mfa_arrivals_free(&s.arrivals);
  mfa_pool_free(&s.pool);
  return status;
}

void mfa_domains_free(mfa_domains *domains) {
  for (size_t k = 0; k < domains->list.count; k++)
    mfa_block_free(domains->list.at[k].joined);
  free(domains->list.at);
  mfa_messages_free(&domains->warnings);
  mfa_pool_free(&domains->pool);
  *domains = (mfa_domains){0};
}
