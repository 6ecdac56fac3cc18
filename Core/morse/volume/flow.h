/* Holds what the stages of a volume's complex share. Regular critical points and their lines come
 * from the spline itself. Where derivatives decide nothing, a lattice of samples takes over. Arrays
 * with two entries are by direction: down, then up. */
#pragma once

#include "critical/volume/search.h"
#include "morse/complex.h"
#include "morse/volume/places.h"

/* In bricks. It is less than the jump by which a cut is told, even with one brick to a period. */
#define MFA_LONGEST_STEP 0.39

typedef struct mfa_volume_node {
  mfa_path_point point;
  mfa_spot spot;
  mfa_complex_node graph;
  int index;
  bool on_border;
} mfa_volume_node;

/* The start of a line. It leaves a saddle in the given way, and any other place with the flow. */
typedef struct mfa_start {
  mfa_spot spot;
  double way[3];
  uint32_t node; /* the saddle, or MFA_NONE */
  bool up;
} mfa_start;
typedef MFA_ARRAY(mfa_start) mfa_starts;

typedef struct mfa_arrival {
  uint32_t node; /* MFA_NONE if the line got stuck */
  mfa_spot last;
  double value;
  const mfa_path_point *points; /* with both its ends */
  size_t count;
  bool on_border; /* all of it */
} mfa_arrival;

/* A sample of the lattice that no neighbour outdoes, and where the flow goes from it. */
typedef struct mfa_summit {
  uint32_t sample;
  uint32_t owner;  /* the extremum that it belongs to */
  uint32_t onward; /* the sample beside which its line got stuck, if it goes on from there */
  mfa_arrival line;
} mfa_summit;

typedef struct mfa_watershed {
  uint8_t *way;     /* by sample: the side to which it drains */
  uint32_t *summit; /* by sample */
  MFA_ARRAY(mfa_summit) summits;
} mfa_watershed;

/* It covers the undecided bricks, and those beside them, with 2^shift samples along each axis. */
typedef struct mfa_sample_lattice {
  int shift;
  size_t count;
  mfa_ids bricks;
  uint32_t *slot;        /* by brick: its place in that list, or MFA_NONE */
  uint32_t (*across)[6]; /* by slot: the slot across each face, or MFA_NONE */
  double *levels;        /* by sample; rounded, so that those of a level place are equal */
  mfa_watershed sheds[2];
} mfa_sample_lattice;

typedef struct mfa_volume_flow {
  const mfa_field *volume;
  const mfa_cube_kernels *kernels;
  bool in_space;   /* the gradient is taken there, and not in the parameters */
  double longest;  /* of a step, in bricks */
  bool *undecided; /* by brick */
  MFA_ARRAY(mfa_volume_node) nodes;
  uint32_t *node_of;                /* by critical point, or MFA_NONE */
  uint32_t *targets, *first_target; /* the regular extrema that touch each brick */
  mfa_sample_lattice lattice;
  MFA_ARRAY(mfa_path) paths; /* they own the points of all lines */
  size_t point_count;
} mfa_volume_flow;

/* nodes.c: adds the regular nodes and the starts of their lines, and marks the bricks of those
 * that are ties as undecided. False for want of memory. */
bool mfa_find_volume_nodes(mfa_volume_flow *flow, const mfa_critical_set *set,
                           const mfa_finds *border, mfa_starts *starts);

/* follow.c */
/* The way in which the field curves most in one direction, without moving along some axes. False
 * if it curves the other way only. */
bool mfa_find_way_out(const mfa_volume_flow *flow, const mfa_spot *spot, const mfa_volume_jet *jet,
                      bool up, unsigned held, double way[3]);
/* Gives the extremum that a spot is known to flow to, or MFA_NONE. */
typedef struct mfa_shortcut {
  uint32_t (*look_up)(const void *data, const mfa_spot *spot);
  const void *data;
} mfa_shortcut;
/* Adds the line's points to the path. That and the shortcut may be null. False for want of memory.
 */
bool mfa_follow_line(const mfa_volume_flow *flow, mfa_gauge *gauge, const mfa_start *start,
                     const mfa_shortcut *shortcut, mfa_path *path, mfa_arrival *arrival);

/* stages.c: follows many on the threads. */
mfa_status mfa_follow_lines(mfa_complex *morse, const mfa_starts *starts,
                            const mfa_runtime *runtime, double progress, mfa_arrival **arrivals,
                            mfa_error *error);

/* lattice.c */
/* Samples the field, and finds the way from each sample to a summit in both directions. */
mfa_status mfa_lattice_create(mfa_volume_flow *flow, const mfa_runtime *runtime, mfa_error *error);
/* Twice the axis, plus 1 for its high end, is a side. A summit drains to none. */
enum { MFA_LATTICE_SIDES = 6 };
/* These two give MFA_NONE outside the lattice. */
uint32_t mfa_lattice_next(const mfa_sample_lattice *lattice, uint32_t sample, int side);
uint32_t mfa_lattice_nearest(const mfa_volume_flow *flow, const mfa_spot *spot);
mfa_spot mfa_lattice_spot(const mfa_volume_flow *flow, uint32_t sample);

static inline uint32_t mfa_lattice_owner(const mfa_volume_flow *flow, uint32_t sample, bool up) {
  const mfa_watershed *shed = &flow->lattice.sheds[up];
  return sample == MFA_NONE ? MFA_NONE : shed->summits.at[shed->summit[sample]].owner;
}

/* level.c: gives each summit its owner, which may be a new node. */
mfa_status mfa_settle_summits(mfa_complex *morse, bool up, const mfa_runtime *runtime,
                              mfa_error *error);
/* Adds the line from a saddle to the complex. It goes on through the lattice from a sample, unless
 * that is MFA_NONE. */
mfa_status mfa_add_volume_line(mfa_complex *morse, uint32_t saddle, bool up, mfa_arrival line,
                               uint32_t sample, mfa_error *error);
/* passes.c: adds the saddles that only the lattice shows, with their lines. */
mfa_status mfa_add_passes(mfa_complex *morse, bool up, mfa_error *error);

static inline bool mfa_add_irregular_node(mfa_volume_flow *flow, const mfa_spot *spot, double value,
                                          int index) {
  mfa_volume_node node = {.point.value = value,
                          *spot,
                          {value, .goes = {index > 0, index < 3}},
                          index,
                          mfa_spot_is_on_border(flow->volume, spot)};
  mfa_spot_parameters(flow->volume, spot, node.point.parameters);
  return MFA_PUSH(flow->nodes, node);
}
