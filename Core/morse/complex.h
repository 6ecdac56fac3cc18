/* Holds a Morse-Smale complex: its lines, its critical points and their pairs. */
#pragma once

#include "mfa/morse.h"
#include "morse/lines.h"

/* Less than any persistence. */
#define MFA_NEVER (-1.0)

typedef struct mfa_line {
  uint32_t node[2], flat_point[2]; /* its start and its end */
  const double *points; /* the parameters of each, and then its value over the field's unit */
  uint32_t count;
  bool ascends, proved;
  bool on_border; /* all of it */
  bool in_tree;   /* it joined two parts of the graph of its direction */
  double joined;  /* if so, the persistence of the pair that this made, or MFA_NEVER */
  double weight;  /* the largest threshold that keeps it, or MFA_NEVER */
} mfa_line;

/* What pairing needs to know of a node, in any dimension. */
typedef struct mfa_complex_node {
  double value;
  uint32_t part; /* the connected part of the domain that it lies in */
  bool regular;
  bool is_wide; /* it is a level place, with lines from several of its points */
  bool goes[2]; /* the field goes on from it, down and up */
} mfa_complex_node;

struct mfa_complex {
  const mfa_field *field;
  mfa_gradient_field flow; /* these two are a surface's */
  MFA_ARRAY(mfa_trail) trails;
  struct mfa_volume_flow *in_volume;

  mfa_complex_node *nodes; /* the summary has their count */
  MFA_ARRAY(mfa_line) lines;
  size_t max_points;
  bool has_points; /* the lines do */

  mfa_complex_point *points; /* by id */
  uint32_t *id_of;           /* by node */
  MFA_ARRAY(mfa_pair) pairs;
  size_t unjoined; /* extrema that no line leads to the others of their part of the domain */
  mfa_complex_summary summary;
  mfa_warning warning;
};

/* A difference in value, over the field's unit, that is of no account beside its range. */
static inline double mfa_faint_of(const mfa_field *field) {
  return 2e-10 * (field->hull.high - field->hull.low) / field->unit;
}

static inline const double *mfa_line_point_at(const mfa_complex *morse, const mfa_line *line,
                                              size_t k) {
  return line->points + k * (size_t)(morse->field->dimension + 1);
}
static inline void mfa_point_parameters(const mfa_complex_point *point, double parameters[3]) {
  parameters[0] = point->parameters[0], parameters[1] = point->parameters[1];
  parameters[2] = point->w;
}

/* What the complex tells of a field's critical points. It starts out as all zeros. */
typedef struct mfa_persistence {
  double *of, range;                   /* one for each point, and that of the field */
  bool *on_border;                     /* likewise */
  MFA_ARRAY(mfa_complex_point) border; /* the extrema there that are not among those points */
} mfa_persistence;

/* Free it even on failure, which is as for mfa_morse_smale. */
mfa_status mfa_find_persistence(const mfa_field *field, const mfa_critical_set *set,
                                const mfa_extract_options *given, mfa_persistence *found,
                                mfa_error *error);
void mfa_persistence_free(mfa_persistence *found);

/* As mfa_morse_smale, but its lines have no points, and those that change no pair may be missing.
 */
mfa_status mfa_find_pairs(const mfa_field *field, const mfa_extract_options *given,
                          mfa_complex **morse, mfa_error *error);

/* Fails if the field has a crease along any axis; there is a bit for each. */
mfa_status mfa_refuse_creases(unsigned axes, mfa_error *error);
/* Describes the failure of a complex with too many points. */
mfa_status mfa_refuse_size(const mfa_complex *morse, mfa_error *error);

/* surface.c and volume/stages.c: find the nodes, the lines and the pairs. They search for the
 * critical points if the set is null. */
mfa_status mfa_connect_surface(mfa_complex *morse, const mfa_critical_set *set,
                               const mfa_extract_options *options, mfa_error *error);
mfa_status mfa_connect_volume(mfa_complex *morse, const mfa_critical_set *set,
                              const mfa_extract_options *options, mfa_error *error);
/* The id of one of that set's points, or MFA_NONE. */
uint32_t mfa_volume_id_of(const mfa_complex *morse, const mfa_critical_set *set, size_t index);
mfa_status mfa_volume_basins(const mfa_complex *morse, int ratio, int32_t *const ids[2],
                             const mfa_runtime *runtime, mfa_error *error);
void mfa_volume_flow_free(struct mfa_volume_flow *flow);

/* owners.c, for surfaces: ids are MFA_NONE where there is none, and the last two are false for want
 * of memory. */
/* The nearest point within so many spans. */
uint32_t mfa_complex_id_at(const mfa_complex *morse, const double uv[2], double reach);
typedef struct mfa_flow_start {
  double parameters[2];
  bool ascends;
} mfa_flow_start;
/* The extremum that each place flows to. */
bool mfa_complex_owners_at(const mfa_complex *morse, const mfa_flow_start *places, size_t count,
                           uint32_t *ids);
/* By id: the extremum that gets the basin of each when it is cancelled. That has a lower id. */
bool mfa_complex_heirs(const mfa_complex *morse, uint32_t *heirs);

/* pairs.c: pairs the points, which are still in the order of their nodes, and then numbers them. It
 * uses only the graph of nodes and lines, so it serves any dimension. False for want of memory. */
bool mfa_complex_pair(mfa_complex *morse);
/* loops.c: sets the thresholds of a volume's saddles. The points are still by node. */
bool mfa_complex_keep_loops(mfa_complex *morse, bool ascending);
/* on_border.c: marks the lines that lie wholly on the border. They must have their points. */
void mfa_complex_mark_border(mfa_complex *morse);
/* weights.c: those of the lines in one direction. The points are still by node. `roots` marks the
 * extrema that outlive all others that they are joined to. */
bool mfa_complex_weigh(mfa_complex *morse, bool ascending, const bool *roots);
