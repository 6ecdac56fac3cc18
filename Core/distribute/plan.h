/* Which lines of a spread grid a rank fits, and what it tells its neighbours meanwhile. */
#pragma once

#include "base/array.h"
#include "fit/shared/spans.h"
#include "grid/data.h"

/* Nodes are the lines that the faithful fit gets: the samples', unless smoothing thins them. */
typedef struct mfa_plan {
  mfa_layout whole; /* of the samples */
  size_t node_count[3];
  double *node_at[3];
  mfa_extent given, samples, nodes; /* those two are needed */
  mfa_portion portion;              /* but for its breaks and largest value */
} mfa_plan;

/* The plan starts as all zeros. Free it even on failure, which is that of mfa_portion_needs. */
mfa_status mfa_plan_subdomain(const mfa_samples *whole, const mfa_fit_options *options,
                            const mfa_extent *given, mfa_plan *plan, mfa_error *error);
void mfa_plan_free(mfa_plan *plan);
/* Collective: checks that the ranks' plans cover the grid, and tells the subdomain its rank. */
mfa_status mfa_plan_join(mfa_plan *plan, mfa_crew *crew, mfa_error *error);

/* Cuts the whole grid's samples down to the needed ones. */
mfa_samples mfa_plan_samples(const mfa_plan *plan, mfa_samples whole);
/* Of the samples, or of the nodes. */
mfa_subgrid mfa_plan_subgrid(const mfa_plan *plan, mfa_crew *crew, bool of_nodes);
/* Collective: makes a finished model's nets subdomains. */
bool mfa_plan_mark(const mfa_plan *plan, mfa_crew *crew, mfa_model *model);

/* Lines that a rank fits beyond its own. */
size_t mfa_ghost_lines(int degree, int dimension);

/* New values for an entry of an array over a rank's lines or control points. */
typedef struct mfa_note {
  size_t index[3];
  double value[2];
} mfa_note;

typedef MFA_ARRAY(mfa_note) mfa_notes;

/* Keeps a note if another rank may hold its entry. False for want of memory. */
bool mfa_notes_add(mfa_notes *notes, const mfa_layout *grid, int degree, mfa_note note);
/* Collective: replaces them by the other ranks' notes of the entries that this one holds. */
bool mfa_notes_trade(mfa_notes *notes, const mfa_layout *grid, const size_t count[3]);
