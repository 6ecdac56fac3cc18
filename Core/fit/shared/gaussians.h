/* Places the nodes of a smoothed grid along one axis, and gives each its Gaussian weights. */
#pragma once

#include "grid/layout.h"

/* Where the Gaussian is cut off, in standard deviations: at 4e-6 of its height. */
#define MFA_SMOOTHING_REACH 5.0

typedef struct mfa_gaussians {
  size_t lines;    /* of the whole grid */
  size_t count;    /* of the nodes */
  double stride;   /* in samples */
  double start;    /* likewise, of the first node; one lies at each end of the domain */
  size_t last;     /* the whole grid's node that is on its last line, or SIZE_MAX */
  size_t taps;     /* samples under each node's Gaussian */
  size_t *first;   /* of them */
  double *weights; /* `taps` for each node, which sum to 1 */
  size_t nodes_before, lines_before; /* that a subdomain leaves out */
} mfa_gaussians;

/* The most samples that a faithful fit has to a span. */
double mfa_widest_stride(double sigma);

/* Of the whole grid, even if the layout is a subdomain. Free them even on failure, which is for
 * want of memory. */
bool mfa_gaussians_create(const mfa_layout *grid, const mfa_fit_options *options, int axis,
                          mfa_gaussians *made);
void mfa_gaussians_free(mfa_gaussians *along);
/* Turns a run of nodes into the run of lines that they need. */
void mfa_gaussians_reach(const mfa_gaussians *along, size_t *first, size_t *end);
/* Keeps only a run of nodes, for samples that start at a line. */
void mfa_gaussians_crop(mfa_gaussians *along, size_t first, size_t end, size_t line);

/* In lines of the whole grid. */
static inline double mfa_node_place(const mfa_gaussians *along, size_t node) {
  node += along->nodes_before;
  return node == along->last ? (double)(along->lines - 1)
                             : along->start + (double)node * along->stride;
}

/* The sample before a node. */
static inline size_t mfa_line_before(const mfa_gaussians *along, size_t node) {
  return mfa_min_size((size_t)mfa_node_place(along, node), along->lines - 2) - along->lines_before;
}

/* From the parameters of the lines to those of the nodes. */
void mfa_gaussians_place(const mfa_gaussians *along, const double *lines, double *nodes);

/* The variance, in spans squared, with which a B-spline blurs control values that are samples. */
static inline double mfa_spline_variance(int degree) { return (degree + 1) / 12.0; }
