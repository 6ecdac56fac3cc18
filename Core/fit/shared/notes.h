/* A stage of the fit whose effect may reach any distance works in rounds. After each, a subdomain
 * tells its neighbours which entries it has changed. On a whole grid these functions do nothing. */
#pragma once

#include "grid/layout.h"

/* The note's index counts from the subdomain's first line. False for want of memory. */
static inline bool mfa_notes_add(mfa_notes *notes, const mfa_layout *grid, mfa_note note) {
  for (int a = 0; a < 3; a++)
    note.index[a] += grid->whole.first[a];
  return !grid->whole.halo || MFA_PUSH(*notes, note);
}

/* Replaces them by the neighbours' notes of the entries that we hold, of which there are `count`.
 */
static inline bool mfa_notes_trade(mfa_notes *notes, const mfa_layout *grid,
                                   const size_t count[3]) {
  const size_t *first = grid->whole.first;
  const mfa_extent held = {{first[0], first[1], first[2]},
                           {first[0] + count[0], first[1] + count[1], first[2] + count[2]}};
  const bool ok = !grid->whole.halo || grid->whole.halo->trade(grid->whole.halo, &held, notes);
  for (size_t k = 0; k < 3 * notes->count; k++)
    notes->at[k / 3].index[k % 3] -= first[k % 3];
  return ok;
}
