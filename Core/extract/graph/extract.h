/* One extraction, whatever its feature and method. */
#pragma once

#include "extract/graph/graph.h"
#include "extract/tiles/sweep.h"

typedef struct mfa_request {
  const mfa_feature_rules *feature;
  const mfa_method_rules *method;
  const mfa_extract_options *options; /* set by mfa_run_stages */
  const mfa_field *f, *g;
  const mfa_implicit *implicit; /* if set, f and g are its cells */
  const double *levels;         /* in any order, and perhaps repeated */
  size_t level_count;
} mfa_request;

mfa_status mfa_run_stages(mfa_request request, mfa_extract_options options, mfa_graph **result,
                          mfa_error *error);

/* If each span held one span's length of each level's curve. */
double mfa_typical_points(const mfa_job *job);
/* A coarse trial on a few tiles and levels refuses a hopeless job before it takes any memory. */
mfa_status mfa_check_size(const mfa_job *job, mfa_error *error);
mfa_status mfa_too_many_points(const mfa_extract_options *options, mfa_error *error);
