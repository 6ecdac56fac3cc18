/* These are the stages of one extraction of curves, whatever its feature and its method. */
#pragma once

#include "extract/graph/graph.h"
#include "extract/tiles/sweep.h"

typedef struct mfa_graph_request {
  const mfa_feature_rules *feature;
  const mfa_method_rules *method;
  const mfa_extract_options *options;
  const mfa_field *f, *g;
  const mfa_implicit *implicit; /* if set, f and g are its cells */
  const double *levels;         /* in any order, and perhaps repeated */
  size_t level_count;
} mfa_graph_request;

/* Makes a graph, and fills a share of its tiles: tile k is in share k % share.count. Free the graph
 * even on failure. */
mfa_status mfa_graph_sweep(const mfa_graph_request *request, mfa_halo *halo, mfa_share share,
                           mfa_graph **graph, mfa_error *error);
/* Once the graph has all its tiles, this joins them. False for want of memory. */
bool mfa_graph_join(const mfa_graph_request *request, mfa_graph *graph);
/* Then this makes it ready for selection, and writes its warnings. */
bool mfa_graph_finish(const mfa_graph_request *request, mfa_graph *graph);

/* If each span held one span's length of each level's curve. */
double mfa_typical_points(const mfa_job *job);
/* A coarse trial on a few tiles and levels refuses a hopeless job before it takes any memory. */
mfa_status mfa_check_size(const mfa_job *job, mfa_error *error);
mfa_status mfa_too_many_points(const mfa_extract_options *options, mfa_error *error);
