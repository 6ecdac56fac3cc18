/* Chains the parts of curves into polylines, and numbers their points. */
#include "contour/set.h"

/* Only a polyline that is `ours` is numbered. Returns how many points it has. */
static size_t follow(mfa_level_set *set, mfa_sheet_part *first, size_t level, bool ours) {
  mfa_graph_summary *summary = &set->curves;
  mfa_contour_line line = {.slot = summary->connectivity_count,
                           .first_id = summary->point_count,
                           .component = first->component,
                           .level = (uint16_t)level,
                           .undecided = first->undecided};
  mfa_sheet_part *part = first;
  do {
    part->arc = ours ? (uint32_t)set->polylines.count : MFA_NONE;
    part->id = line.first_id + line.points;
    part->slot = line.slot + line.points;
    part->is_chained = true;
    line.points += mfa_own_points(part);
    line.length += part->length;
    part = part->next;
  } while (part && part != first);
  line.is_loop = part || first->is_loop;
  if (ours) {
    set->polylines.at[set->polylines.count++] = line;
    summary->point_count += line.points;
    summary->connectivity_count += line.points + line.is_loop;
  }
  return line.points;
}

/* Each rank takes a run of whole polylines, with about the same number of points. */
bool mfa_make_polylines(mfa_level_set *set, mfa_share share) {
  size_t total = 0, before = 0;
  for (size_t s = 0; s < set->sheets.count; s++)
    for (size_t k = 0; k < set->sheets.at[s].part_count; k++) {
      mfa_sheet_part *part = &set->sheets.at[s].parts[k];
      part->arc = MFA_NONE;
      part->is_chained = part->component == MFA_NONE;
      total += part->is_chained ? 0 : mfa_own_points(part);
    }
  for (int loops = 0; loops < 2; loops++)
    for (size_t s = 0; s < set->sheets.count; s++)
      for (size_t k = 0; k < set->sheets.at[s].part_count; k++) {
        mfa_sheet_part *part = &set->sheets.at[s].parts[k];
        if (part->is_chained || (part->continues && !loops))
          continue;
        if (!MFA_RESERVE(set->polylines, 1))
          return false;
        before +=
            follow(set, part, set->sheets.at[s].level, before * share.count / total == share.index);
      }
  set->curves.arc_count = set->polylines.count;
  return true;
}
