/* This is a plain graph of curves, which knows nothing of how it was found or of its space.
 * Selecting, counting and writing work on it for any feature, and may be repeated with other
 * thresholds.
 *
 * Polylines are the pieces of curve that the finder made. Chains of them between two nodes are the
 * arcs, each of which is one cell of the output. The points stay with the finder, in batches, until
 * they are written. Functions that return bool fail only for want of memory. */
#pragma once

#include "base/error.h"
#include "base/numeric.h"
#include "mfa/extract.h"
#include "parallel/unite.h"

typedef struct mfa_graph_node {
  const void *batch; /* which holds its point; null if it has none */
  uint32_t point;
  uint32_t valence;
  uint32_t end[2]; /* the first two ends of polylines at it, as 2 * polyline + side */
  uint32_t id;     /* in this rank's output, or MFA_NONE */
  uint16_t level;
  uint8_t type;
  bool alone : 1;     /* it is a point of the feature even if no polyline ends here */
  bool undecided : 1; /* arcs that end here are not certified */
  bool cut : 1;       /* it is drawn in several places, as on a map's date line, so arcs end here */
  bool shared : 1;    /* another subdomain has polylines at it too, so arcs end here */
} mfa_graph_node;

typedef struct mfa_graph_polyline {
  uint32_t node[2]; /* the first is MFA_NONE if the polyline is not in the graph */
  uint32_t segments, arc;
  uint32_t id;     /* of the first point that it writes */
  uint32_t offset; /* of its leading point within the arc */
  /* Its class, the bits of that which it cannot tell, and those that it takes from a neighbour. */
  uint8_t label, unknown, inherits;
  bool reversed : 1, doubtful : 1;
} mfa_graph_polyline;

typedef struct mfa_arc {
  uint32_t node[2];
  union {
    uint32_t end[2];   /* while the graph is made: those of its first and its last polyline */
    uint32_t drawn[2]; /* afterwards: its nodes, or at a cut their copies on its own side */
  };
  uint32_t segments;
  uint32_t component; /* among this rank's */
  uint32_t cell;      /* among the arcs that this rank writes, or MFA_NONE */
  uint16_t level;
  uint8_t label;
  bool certified, kept;
  bool doubtful; /* of its class */
  float error_max, significance;
  uint32_t slot; /* where its point ids start */
  double length, strength, error_sum;
  uint32_t ids[2]; /* of its drawn nodes in the output */
} mfa_arc;

typedef struct mfa_curves mfa_curves;

/* What the graph asks of its finder. */
typedef struct mfa_point_store {
  /* Names are the same on each rank that has the node or the polyline. Components are numbered in
   * the order of their isolated points' names, and then of their polylines' least names. In all
   * batches but the last, the polylines come in the order of their names. */
  mfa_key (*name_node)(const mfa_curves *curves, uint32_t node);
  mfa_key (*name_polyline)(const mfa_curves *curves, size_t batch, size_t index);
  /* Unlike its name, this tells a node from another in the same place. */
  mfa_key (*identify_node)(const mfa_curves *curves, uint32_t node);
  double (*residual_at)(const mfa_graph_node *node);
  /* A number from 0 to 1 that looks random, and depends only on where the node is. */
  double (*chance_at)(const mfa_graph_node *node);
  /* These fill the buffers' entries from point `id` on. The second takes `count` points of a
   * polyline, from its point `first` on, forwards or backwards as the step is 1 or -1. */
  void (*write_node)(const mfa_curves *curves, const mfa_graph_node *node,
                     const mfa_graph_buffers *out, size_t id);
  void (*write_polyline)(const mfa_curves *curves, size_t batch, size_t index, size_t first,
                         ptrdiff_t step, size_t count, const mfa_graph_buffers *out, size_t id);
  /* Frees a batch's points. */
  void (*release)(mfa_curves *curves, size_t batch);
} mfa_point_store;

struct mfa_curves {
  MFA_ARRAY(mfa_graph_node) nodes;
  MFA_ARRAY(mfa_graph_polyline) polylines;
  MFA_ARRAY(mfa_arc) arcs;
  mfa_ids isolated; /* the nodes that are points of the feature by themselves */

  const mfa_point_store *store;
  size_t batch_count;
  size_t *first_polyline; /* of each batch */
  bool is_drained;

  bool reversed; /* arcs are to run against their polylines */
  const double *levels;
  unsigned class_bits, label_of_minimum;
  double residual_unit, strength_unit;
  double full_weight[4]; /* by label: that of an arc whose significance is 1 */

  /* The latest selection. */
  mfa_ids output_nodes; /* by id; the isolated ones are first */
  uint32_t *components; /* the ids of this rank's; the isolated points are the first of them */
  mfa_graph_summary summary;
};

static inline size_t mfa_batch_end(const mfa_curves *curves, size_t batch) {
  return batch + 1 < curves->batch_count ? curves->first_polyline[batch + 1]
                                         : curves->polylines.count;
}

/* In the units of the fields. */
static inline double mfa_arc_strength(const mfa_curves *curves, const mfa_arc *arc) {
  return arc->strength * mfa_min(curves->strength_unit, DBL_MAX);
}
static inline double mfa_arc_weight(const mfa_curves *curves, const mfa_arc *arc) {
  return mfa_square(arc->significance) * curves->full_weight[arc->label];
}

/* Links the polylines into arcs, which have no measures yet. They end where the label changes only
 * if `by_label` is set. */
bool mfa_curves_chain(mfa_curves *curves, bool by_label);

/* Gives each arc the weight of its branch or its loop. This uses the halo. */
bool mfa_curves_weigh_branches(const mfa_curves *curves, const mfa_runtime *runtime, mfa_halo *halo,
                               double *weights);

typedef struct mfa_selection {
  unsigned classes;    /* bit c keeps the arcs whose label is c */
  double min_strength; /* a fraction of the strongest arc's */
  double min_length;   /* of a component, in the units of space */
  double min_significance;
  bool is_absolute; /* the strength and the significance are in the units of the fields */
} mfa_selection;

/* Keeps the arcs that are asked for, counts them, and numbers the points and cells of a share. */
bool mfa_curves_select(mfa_curves *curves, mfa_selection selection, mfa_halo *halo,
                       mfa_share share);
/* Two steps of that. The first drops the components that are too short. The second numbers the
 * components of the kept arcs and of the output nodes so far, and fills in the counts. */
bool mfa_curves_drop_short(mfa_curves *curves, double shortest, mfa_halo *halo);
bool mfa_curves_count(mfa_curves *curves, mfa_halo *halo);

/* Writes the selection. With `drain`, each batch is released once it is written. Progress is
 * reported from `progress` on. */
mfa_status mfa_curves_write(mfa_curves *curves, bool drain, const mfa_graph_buffers *buffers,
                            const mfa_runtime *runtime, double progress, mfa_error *error);
void mfa_curves_free(mfa_curves *curves);
