/* Plans which lines of a spread grid a rank fits, and how many ghost layers it needs for that. */
#pragma once

#include "base/array.h"
#include "fit/shared/solve.h"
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
mfa_status mfa_plan_join(mfa_plan *plan, mfa_halo *halo, mfa_error *error);

/* Cuts the whole grid's samples down to the needed ones. */
mfa_samples mfa_plan_samples(const mfa_plan *plan, mfa_samples whole);
/* Of the samples, or of the nodes. */
mfa_subgrid mfa_plan_subgrid(const mfa_plan *plan, mfa_halo *halo, bool of_nodes);
/* Collective: makes a finished model's nets subdomains. */
bool mfa_plan_mark(const mfa_plan *plan, mfa_halo *halo, mfa_model *model);
