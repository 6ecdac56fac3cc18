/* Runs the fits and the extractions on the ranks of a communicator, of which there may be just one.
 * There are two ways to divide the work. If each rank holds a subdomain of a grid, it works on that
 * and keeps in step with its neighbours through the halo. If each holds the whole model, they share
 * its tiles. All these calls are collective, and end with the ranks' agreement on the status. */
#pragma once

#include "extract/graph/extract.h"
#include "mfa/contour.h"
#include "parallel/communicator.h"

/* One of these two is in use: the halo is null, or the share is the whole. */
typedef struct mfa_division {
  mfa_halo *halo;
  mfa_share share;
} mfa_division;

/* The subdomain may be null. MFA_INVALID if it is that of other ranks than these. */
mfa_status mfa_divide(mfa_comm *comm, const mfa_subdomain *subdomain, mfa_division *division,
                      mfa_error *error);

/* These are mfa_fit_portion and mfa_interpolant_create_portion. */
mfa_status mfa_distribute_fit(mfa_comm *comm, const mfa_samples *samples,
                              const mfa_fit_options *options, const mfa_extent *given,
                              mfa_model **model, mfa_error *error);
mfa_status mfa_distribute_interpolant(mfa_comm *comm, const mfa_samples *samples,
                                      const mfa_fit_options *options, const mfa_extent *given,
                                      mfa_interpolant **interpolant, mfa_error *error);

/* The rest take options that have been adopted, and ignore their team. */

/* Finds a whole graph, of which nothing is selected yet. The request needs no rules. */
mfa_status mfa_distribute_graph(mfa_comm *comm, mfa_feature feature, mfa_graph_request request,
                                mfa_extract_options options, mfa_graph **graph, mfa_error *error);
/* Selects the arcs that the options ask for. It may be called again with other thresholds. */
mfa_status mfa_distribute_selection(mfa_comm *comm, mfa_graph *graph,
                                    const mfa_extract_options *options, mfa_error *error);
mfa_status mfa_distribute_level_set(mfa_comm *comm, const mfa_interpolant *spline, size_t field,
                                    const double *levels, size_t level_count,
                                    const mfa_extract_options *options, mfa_level_set **set,
                                    mfa_error *error);
mfa_status mfa_distribute_isosurface(mfa_comm *comm, const mfa_field *volume, const double *levels,
                                     size_t level_count, const mfa_extract_options *options,
                                     mfa_isosurface **surface, mfa_error *error);
/* For a field of either dimension. */
mfa_status mfa_distribute_critical_points(mfa_comm *comm, const mfa_field *field,
                                          const mfa_extract_options *options,
                                          mfa_critical_set **set, mfa_error *error);

/* trim.c: leaves a subdomain's graph with its own polylines, and gives their arcs the values of the
 * whole arcs. False for want of memory. */
bool mfa_graph_trim(mfa_graph *graph);
/* meshes.c: makes the components and the totals of an isosurface those of all the subdomains. */
bool mfa_join_subdomains(mfa_isosurface *surface);
