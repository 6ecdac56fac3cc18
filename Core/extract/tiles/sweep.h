/* Works through the spans of one tile. */
#pragma once

#include "extract/tiles/method.h"

#include <stdatomic.h>

enum { MFA_MAX_WORKSPACES = 256 };
/* The share of an extraction's progress that sweeping has; writing has the rest. */
#define MFA_SWEEP_SHARE 0.9

/* Memory that a thread takes for one tile and then leaves for the next. */
typedef struct mfa_workspace mfa_workspace;

typedef struct mfa_job {
  const mfa_zero *zero;
  const mfa_method_rules *method;
  const mfa_extract_options *options;
  const double *levels; /* one dummy level for the features that have none */
  size_t level_count;
  size_t tiles[2], origin[2]; /* the first span of the first */
  mfa_arena *arena;           /* for the results */
  atomic_size_t swept;        /* tiles */
  atomic_size_t points;       /* placed so far, by all threads */
  _Atomic(mfa_workspace *) idle[MFA_MAX_WORKSPACES];
} mfa_job;

/* MFA_TOO_LARGE once the job passes max_points; MFA_INVALID for a non-finite implicit model;
 * MFA_CANCELLED. */
mfa_status mfa_sweep_tile(mfa_job *job, size_t index, mfa_tile *tile);
/* Frees the workspaces. */
void mfa_job_finish(mfa_job *job);
