/* This is the gradient field in which separatrices are integrated, with the nodes where they end.
 * Values are over the field's unit. Arrays with two entries are by direction: down, then up. */
#pragma once

#include "critical/set.h"
#include "morse/cells.h"

/* The field on one span. */
typedef struct mfa_slope {
  _Alignas(64) double power[MFA_FIELD_PATCH]; /* less the offset */
  uint32_t span[2];
  double offset, roundoff[MFA_FUU];
  int metric_degree;                  /* 0 if it is flat */
  double metric[MFA_METRIC_TERMS][3]; /* the inverse's xx, xy and yy, up to a factor; also powers */
} mfa_slope;

#define MFA_NO_SLOPE ((mfa_slope){.span = {MFA_NONE, MFA_NONE}})

/* In rounding errors: values that are equal, and a slope that is none. */
enum { MFA_TIE = 64 };
/* In ties: a change that the rings around a flat point see. */
enum { MFA_CLEARLY = 4 };

/* In spans: a node this near the side of its cell is on it. */
#define MFA_TOUCHING 1e-7

/* In spans: any point of a level place is this near one of its flat points. */
#define MFA_FLAT_POINT_REACH 0.6

/* A place on a wall, and a way along that. */
typedef struct mfa_rail {
  mfa_cell_place place;
  int side, way;
} mfa_rail;

typedef struct mfa_morse_node {
  mfa_cell_place place;
  double value;
  mfa_node_type type;
  int pole;          /* the side of the domain whose cap holds it, or MFA_NO_SIDE */
  int along;         /* 1 or -1 if it is a maximum or a minimum along the border, and else 0 */
  mfa_rail rails[2]; /* if so, the two ways from it */
  bool regular;
  bool on_border;
  bool goes[2];   /* the field goes on from it in that direction */
  uint32_t rings; /* how many of its flat points were searched for lines */
} mfa_morse_node;

/* A point of a level place, or any other at which derivatives do not tell where lines start. Flat
 * points that are near each other and equal in value make one node. */
typedef struct mfa_flat_point {
  mfa_cell_place place;
  double value, tie;
  uint32_t node;
  uint32_t towards; /* the next flat point on the way to the node's own, which has MFA_NONE */
  bool whole;       /* it is the middle of a span that is level all over */
  bool on_border;
} mfa_flat_point;

/* A node or a flat point, in one of the cells that it touches. */
typedef struct mfa_target {
  double at[2];
  double basin[2]; /* of an inner extremum: the half axes of an ellipse on which it is concave */
  uint32_t node, flat_point;
} mfa_target;

/* A pole that lines pass over, or end in. */
typedef struct mfa_pole {
  bool closed;
  uint32_t node; /* MFA_NONE if it is not critical */
  mfa_critical_point point;
  mfa_cell_place best[2]; /* on the cap's rim */
  double best_value[2];
} mfa_pole;

/* The start of a line. It slides first if its rail has a side. */
typedef struct mfa_seed {
  mfa_rail rail;
  uint32_t node, flat_point;
  int sign;
} mfa_seed;

typedef MFA_ARRAY(mfa_seed) mfa_seeds;

typedef struct mfa_gradient_field {
  mfa_zero zero;
  mfa_cells cells;
  const mfa_flow_kernels *kernels;
  double faint;    /* a difference in value that is of no account beside the range */
  double spacing;  /* in spans: the longest segment of a line */
  bool pairs_only; /* the lines are not drawn, so those that change no pair may be left out */
  MFA_ARRAY(mfa_morse_node) nodes;
  MFA_ARRAY(mfa_flat_point) flat_points;
  mfa_target *targets;
  uint32_t *first_target; /* of each cell, and then the count */
  size_t indexed[2];      /* the numbers of nodes and of flat points when the targets were listed */
  mfa_pole poles[4];      /* by side */
} mfa_gradient_field;

/* A difference from a flat point that its rings may overlook. What is that near belongs to it. */
static inline double mfa_unseen(const mfa_gradient_field *flow, double tie) {
  return mfa_max(2 * MFA_CLEARLY * tie, flow->faint);
}

/* slope.c */
/* The distance over which the field can change, in lengths of a place's span: 1 unless that is
 * thin. */
double mfa_field_scale(const mfa_gradient_field *flow, const mfa_cell_place *place, int axis);
/* The field's own span at a span coordinate. A metric that varies may have halved it. */
size_t mfa_field_span(const mfa_gradient_field *flow, int axis, double coordinate);
/* Loads the span of a place, unless the slope has it. */
void mfa_slope_load(const mfa_gradient_field *flow, const mfa_cell_place *place, mfa_slope *slope);
void mfa_slope_jet(const mfa_gradient_field *flow, const mfa_cell_place *place, mfa_slope *slope,
                   double jet[MFA_FUUU]);
double mfa_slope_value(const mfa_gradient_field *flow, const mfa_cell_place *place,
                       mfa_slope *slope);
/* The direction of a gradient, in the span's coordinates. */
void mfa_slope_raise(const mfa_slope *slope, const double at[2], const double gradient[2],
                     double direction[2]);
/* A bound on the third derivative all over the span, along any vectors that these sides enclose. */
double mfa_slope_twist(const mfa_gradient_field *flow, const mfa_slope *slope,
                       const double sides[2]);

/* targets.c */
bool mfa_flow_index(mfa_gradient_field *flow);
/* The nearest target within `reach` spans whose value is within `tie` of the given one. */
const mfa_target *mfa_flow_nearest(const mfa_gradient_field *flow, const mfa_cell_place *place,
                                   double reach, double value, double tie, bool flat_points_only);

static inline const mfa_target *mfa_targets_in(const mfa_gradient_field *flow,
                                               const uint32_t cell[2], const mfa_target **end) {
  const uint32_t *first = flow->first_target + mfa_cell_index(&flow->cells, cell);
  *end = flow->targets + first[1];
  return flow->targets + first[0];
}

static inline double mfa_target_value(const mfa_gradient_field *flow, const mfa_target *target) {
  return target->flat_point == MFA_NONE ? flow->nodes.at[target->node].value
                                        : flow->flat_points.at[target->flat_point].value;
}

/* The pole whose cap a wall is the rim of, or null. */
static inline const mfa_pole *mfa_pole_beyond(const mfa_gradient_field *flow,
                                              const mfa_cell_place *place, int side) {
  const uint32_t outermost = side % 2 ? flow->cells.count[side / 2] - 1 : 0;
  return flow->poles[side].closed && place->cell[side / 2] == outermost ? &flow->poles[side] : NULL;
}

/* These are false for want of memory. */
/* nodes.c: all nodes and flat points, and the seeds of the regular nodes. */
bool mfa_flow_find_nodes(mfa_gradient_field *flow, const mfa_critical_set *set, mfa_seeds *seeds);
/* border.c: adds those of the walls. Only the poles get their seeds here. */
bool mfa_flow_scan_border(mfa_gradient_field *flow, mfa_seeds *seeds);
/* flat_points.c */
bool mfa_flow_add_flat_point(mfa_gradient_field *flow, mfa_flat_point flat_point, mfa_slope *slope);
/* Makes nodes of the flat points from `first` on. */
bool mfa_flow_gather_flat_points(mfa_gradient_field *flow, size_t first);
/* rings.c: adds the seeds of those flat points. */
mfa_status mfa_flow_search_rings(mfa_gradient_field *flow, size_t first, const mfa_runtime *runtime,
                                 double progress, mfa_seeds *seeds, mfa_error *error);
