/* The regions between the curves of a Jacobi set. */
#pragma once

#include "extract/graph/graph.h"

/* Gives each arc a weight. This uses the halo. False for want of memory. */
bool mfa_weigh_regions(const mfa_graph *graph, const mfa_runtime *runtime, double *weights);
